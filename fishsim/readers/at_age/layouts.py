"""Reads a table by year and age: years by ages, ages by years, a row for each cell, or a row for each age."""

from collections.abc import Collection, Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from fishsim import limits
from fishsim.errors import InputError, listing, quoted
from fishsim.readers.at_age.age_table import MOST_CELLS, AgeTable
from fishsim.readers.at_age.quantities import in_words, names_of, quantity_named
from fishsim.readers.tables.labels import (
    Age,
    age_of,
    ages_of,
    bare_name,
    is_age,
    is_calendar_year,
    is_summary,
    year_in_header,
)
from fishsim.readers.tables.table import YEAR_NAMES, DataTable

AGE_NAMES = ("age", "ages")
_ANY_VALUE = ("value", "data")
# Columns that split a year's catch into parts, which add up.
SEASON_NAMES = ("season", "step", "quarter", "qtr", "half", "semester", "month")
_PARTS = (
    *SEASON_NAMES,
    *("area", "region", "division", "subdivision", "fleet", "gear", "metier", "country", "unit", "sex"),
)
_OLDEST_FIRST_AGE = 20


class _Cell(NamedTuple):
    year: int
    age: Age
    row: int
    column: int


def ages_in(table: DataTable, column: int) -> list[Age]:
    labels = table.labels(column, "ages")
    ages = ages_of(labels)
    for row in (row for row, age in enumerate(ages) if age is None):
        raise InputError(table.place(row, column), f"{quoted(labels[row])} is not an age")
    _say_unnumbered_plus_group(table, labels, ages)
    return [age for age in ages if age is not None]


def _say_unnumbered_plus_group(table: DataTable, labels: Sequence[str], ages: Sequence[Age | None]) -> None:
    for label, age in dict(zip(labels, ages, strict=True)).items():
        if age and not age_of(label) and "+" not in label and "plus" not in label.lower():
            table.notes.note(table.place(), f"{quoted(label)} is taken for the plus group, {age.age}+")


def read_age_table(
    table: DataTable,
    quantity: str = "catch",
    column: int | None = None,
    years: Sequence[int] = (),
    summed: Collection[int] = (),
) -> AgeTable:
    """`column` holds the values of a long table, if the user has said which. One with no years holds in `years`.

    A catch is summed over its seasons, areas and fleets, and over the `summed` columns.
    """
    if not table.has_header:
        raise InputError(table.place(), "the table needs a header that gives its ages or its years")
    year_column, age_column = table.year_column(), table.look_for(AGE_NAMES)
    header_years = {n: year for n, label in enumerate(table.header) if (year := year_in_header(label)) is not None}
    if year_column is None and age_column is not None and all(map(is_calendar_year, table.texts(age_column))):
        year_column, age_column = age_column, None  # the corner names the labels beside it
    if year_column is not None and age_column is not None:
        pairs = zip(table.years(year_column).tolist(), ages_in(table, age_column), strict=True)
        column = _value_column(table, quantity, summed) if column is None else column
        cells = [_Cell(year, age, row, column) for row, (year, age) in enumerate(pairs)]
    elif age_column is not None and years and not header_years:
        ages = ages_in(table, age_column)
        column = _value_column(table, quantity, summed) if column is None else column
        cells = [_Cell(year, age, row, column) for year in years for row, age in enumerate(ages)]
    elif age_column is not None or _has_ages_down(table, year_column, header_years):
        if age_column is None and 0 in header_years:
            raise InputError(table.place(), 'the table has a column for each year, but none headed "age"')
        ages = ages_in(table, age_column or 0)
        cells = [_Cell(year, age, row, n) for row, age in enumerate(ages) for n, year in header_years.items()]
    elif year_column is None and age_of(table.header[0]) and not all(map(is_calendar_year, table.texts(0))):
        raise InputError(table.place(), 'the table has a column for each age, but none headed "year"')
    else:
        cells = _years_by_ages(table, year_column or 0)
    if not cells:
        raise InputError(table.place(), f"no ages or years are found in the header: {listing(table.header)}")
    columns = {cell.column for cell in cells}
    if len(columns) > 1:
        _check_other_columns(table, columns)
    return _gathered(table, cells, quantity, summed)


def _has_ages_down(table: DataTable, year_column: int | None, header_years: dict[int, int]) -> bool:
    """Which way round a table is whose corner does not say `age`. Years of two digits look like ages."""
    if any(year > limits.AGE for year in header_years.values()):
        return True
    down = [age_of(label) for label in table.texts(year_column or 0)]
    if not header_years or not all(map(is_age, table.texts(year_column or 0))):
        return False
    if any(age is None or age.is_plus_group for age in down):
        return True
    first_across, first_down = min(header_years.values()), min(age.age for age in down if age)
    padded = any(len(table.header[n]) == 2 and table.header[n].startswith("0") for n in header_years)
    if first_down < first_across and (first_across > _OLDEST_FIRST_AGE or padded):
        reading = f"ages from {first_across} and years from {first_down}"
        if year_column is None:
            problem = f"this could be years from {first_across} and ages from {first_down}, or {reading}"
            raise InputError(table.place(), f'{problem}; write "age" or "year" at the head of the first column')
        table.notes.warn(table.place(), f'this is read as {reading}; if the first column has ages, head it "age"')
    elif year_column is None and first_down <= _OLDEST_FIRST_AGE:
        table.notes.warn(table.place(), 'the first column is taken for years; if it has ages, head it "age"')
    return False


def _years_by_ages(table: DataTable, year_column: int) -> list[_Cell]:
    labels = [label if n != year_column else "" for n, label in enumerate(table.header)]
    ages = ages_of(labels)
    _say_unnumbered_plus_group(table, labels, ages)
    by_column = {n: age for n, age in enumerate(ages) if age}
    for n, age in list(by_column.items()):  # a sum of the older ages, beside those ages
        twins = [other for other, same in by_column.items() if same == Age(age.age, False)]
        if age.is_plus_group and twins and (~np.isnan(table.numbers(n) + table.numbers(twins[0]))).any():
            table.notes.note(table.place(column=n), f"this is not used, since age {age.age} has its own column")
            del by_column[n]
    years = table.years(year_column).tolist()
    return [_Cell(year, age, row, n) for row, year in enumerate(years) for n, age in by_column.items()]


def _check_other_columns(table: DataTable, columns: set[int]) -> None:
    """A total serves as a check. A label with a digit may be a mistyped age or year, and is not passed over."""
    for n, label in enumerate(table.header):
        if n in columns or n in table.used or table.is_row_count(n):
            continue
        if bare_name(label) in ("total", "sum", "all") and table.is_numeric(n):
            with suppress(InputError):  # a faulty total is only named as unused
                totals = table.numbers(n, purpose="check of the row's sum")
                sums = np.nansum([table.numbers(column) for column in sorted(columns)], axis=0)
                for row in np.flatnonzero(np.abs(sums - totals) > 0.01 * np.abs(totals) + len(columns) / 2)[:1]:
                    doubt = f"the row adds up to {sums[row]:.10g}, not {totals[row]:.10g}; the total is not used"
                    table.notes.warn(table.place(row, n), doubt)
        elif not is_summary(label) and any(c.isdigit() or c == "+" for c in label) and table.is_numeric(n):
            raise InputError(table.place(), f"the column {quoted(label)} is neither an age nor a year")


def _value_column(table: DataTable, quantity: str, summed: Collection[int]) -> int:
    keys = {*table.selected, *summed, table.year_column(), table.look_for(AGE_NAMES)}
    candidates = [
        n
        for n, label in enumerate(table.header)
        if not (n in keys or table.is_row_count(n) or bare_name(label) in (*_PARTS, "iter")) and table.is_numeric(n)
    ]
    named = table.look_for((*names_of(quantity), *_ANY_VALUE))
    if named is not None and (named in candidates or not candidates):
        return named
    if len(candidates) != 1:
        columns = listing(quoted(table.header[n]) for n in candidates) or "it has none"
        problem = f"no column of numbers is named for the {in_words(quantity)} ({columns})"
        raise InputError(table.place(), f'{problem}; head one {quoted(names_of(quantity)[0])}, or "value"')
    if quantity_named(table.header[candidates[0]]):
        doubt = f"this is read as the {in_words(quantity)}, though its name says otherwise"
        table.notes.warn(table.place(column=candidates[0]), f"{doubt}; if so, head it {quoted(names_of(quantity)[0])}")
    return candidates[0]


def _parts(table: DataTable, quantity: str, summed: Collection[int]) -> list[int]:
    """The columns over which the rows of one year and age are added up."""
    names = [bare_name(label) for label in table.header]
    for n in (n for n, name in enumerate(names) if name in (*_PARTS, "iter") and n not in table.used):
        if len(set(table.texts(n))) == 1:
            table.labels(n, "the same in every row")
    if quantity not in ("catch", "landed_number", "discarded_number"):
        return []
    parts = [n for n, name in enumerate(names) if n in summed or (name in _PARTS and n != table.year_column())]
    return [n for n in parts if len(set(table.texts(n))) > 1]


def _say_sums(table: DataTable, parts: list[int], summed: Collection[int], by_year: dict[int, set[object]]) -> None:
    for n in parts:
        name, labels = table.header[n], list(dict.fromkeys(table.labels(n, "summed over")))
        for label in (label for label in labels if is_summary(label) or label.lower() in ("annual", "combined")):
            problem = f"{quoted(label)} seems to hold the sum of the others, and would count twice"
            raise InputError(table.place(column=n), f"{problem}; choose with --where {name}={label}")
        if n not in summed:
            advice = f"--sum-over {name} confirms the sum"
            if bare_name(name) not in SEASON_NAMES:  # one season's catch is no year's
                advice = f"--where {name}={labels[0]} would pick one, and {advice}"
            table.notes.warn(table.place(column=n), f"the catch is summed over {listing(labels)}; {advice}")
    most = max(map(len, by_year.values()))
    if short := [year for year, present in by_year.items() if len(present) < most]:
        table.notes.warn(
            table.place(),
            f"{listing(short)} lack(s) some of the {most} parts that other years have; "
            "add their rows, with 0 for no catch",
        )


def _gathered(table: DataTable, cells: list[_Cell], quantity: str, summed: Collection[int]) -> AgeTable:
    given_years, given_ages = {cell.year for cell in cells}, {cell.age.age for cell in cells}
    years, ages = (range(min(labels), max(labels) + 1) for labels in (given_years, given_ages))
    limits.enforce(table.place(), len(years) * len(ages), MOST_CELLS, "years x ages")
    if gaps := [age for age in ages if age not in given_ages]:
        raise InputError(table.place(), f"there is a gap in the ages: age {listing(gaps)} is missing")
    if {0, 99} <= given_years and len(given_years) < len(years) == 100:
        raise InputError(table.place(), "the years run from 99 to 00; write them with four digits")
    purposes = {cell.column: in_words(quantity) for cell in cells}
    if len(purposes) > 1:
        is_by_age = len({(cell.column, cell.age) for cell in cells}) == len(purposes)
        at = {
            c.column: f"at age {c.age.age}{'+' * c.age.is_plus_group}" if is_by_age else f"in {c.year}" for c in cells
        }
        purposes = {column: f"{purpose} {at[column]}" for column, purpose in purposes.items()}
    numbers = {column: table.numbers(column, purpose=purpose) for column, purpose in sorted(purposes.items())}
    parts = _parts(table, quantity, summed)
    sources: dict[tuple[int, int], dict[tuple[str, ...], _Cell]] = {}
    for cell in cells:
        part = tuple(table.rows[cell.row].cells[n] for n in parts)
        labels = sources.setdefault((cell.year, cell.age.age), {})
        earlier = labels.setdefault(part, cell)
        if earlier is cell:
            continue
        # A plus group that moves may have one column for age 4 and another for 4+.
        if earlier.row != cell.row or not np.isnan([numbers[c.column][c.row] for c in (earlier, cell)]).any():
            advice = table.how_to_choose(earlier.row, cell.row)
            if advice and quantity == "catch":
                advice += ", or add them up with --sum-over"
            if quantity == "m" and any(
                bare_name(table.header[n]) in SEASON_NAMES for n in table.tells_apart(earlier.row, cell.row)
            ):
                advice = ", for two seasons; give the whole year's, which is their sum"
            problem = f"{cell.year}, age {cell.age.age}, is given twice{advice}"
            raise InputError(table.place(cell.row, cell.column), problem)
        labels[part] = cell if np.isnan(numbers[earlier.column][earlier.row]) else earlier
    by_year: dict[int, set[object]] = {}
    values = np.full((len(years), len(ages)), np.nan)
    for (year, age), labels in sources.items():
        by_year.setdefault(year, set()).update(labels)
        values[year - years[0], age - ages[0]] = sum(numbers[cell.column][cell.row] for cell in labels.values())
    if any(len(labels) > 1 for labels in sources.values()):
        _say_sums(table, parts, summed, by_year)
    origins = {key: next(iter(labels.values()))[2:] for key, labels in sources.items()}
    plus_group = any(cell.age.is_plus_group for cell in cells)
    return AgeTable(years, ages, values, lambda year, age: table.place(*origins.get((year, age), ())), plus_group)


def holds_ages(table: DataTable) -> bool:
    return table.look_for(AGE_NAMES) is not None or sum(age_of(name) is not None for name in table.header) > 2


def is_long(table: DataTable) -> bool:
    return table.look_for(YEAR_NAMES) is not None and table.look_for(AGE_NAMES) is not None
