"""Monthly series from tables, and months as users name them."""

import re
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from fishsim.arrays import Floats
from fishsim.errors import InputError, quoted
from fishsim.readers.fields import Range
from fishsim.readers.settings import Node, Section
from fishsim.readers.tables.labels import plain_name
from fishsim.readers.tables.opening import TABLE_KEYS, table_of
from fishsim.readers.tables.rows import MEMORY
from fishsim.readers.tables.table import DataTable

MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
MonthlySeries = dict[int, Floats]  # twelve values by year, January first; NaN where missing


def month_of(text: str) -> int | None:
    """From 0, for a number or an English name."""
    word = text.strip().lower().rstrip(".")
    if match := re.fullmatch(r"(?:m|month_?)?(0?[1-9]|1[0-2])(?:[.,]0*)?", word):
        return int(match[1]) - 1
    full = ("january february march april may june july august september october november december").split()  # noqa: SIM905
    return next((number for number, name in enumerate(full) if len(word) >= 3 and name.startswith(word)), None)


def read_months(node: Node) -> list[int]:
    """Months from 0, in order of time, from names, numbers and ranges. A range may pass the new year."""
    months: list[int] = []
    for item in node.separated():
        ends = [month_of(end) for end in re.split(r"[-\u2013]", item.text())]
        if len(ends) > 2 or ends[0] is None or ends[-1] is None:
            item.fail(f"{quoted(str(item.value))} is not a month, or a range such as apr-jun")
        months += [(ends[0] + n) % 12 for n in range((ends[-1] - ends[0]) % 12 + 1)]
    if len(set(months)) < len(months):
        node.fail("a month is given twice")
    return months


def named_tables(node: Node) -> Iterator[tuple[Node, DataTable, str]]:
    """Tables that are each given by their path or as `{file, name}`, with the name for a series that has none."""
    items = [node] if node.is_series else node.items()
    for item in items:
        if item.is_series:
            item.fail("a table is needed here, and not a Series; name its column, as in series.to_frame('sst')")
        section = (
            item.section(("file", "name", *TABLE_KEYS)) if item.is_mapping else Section({"file": item}, item.place)
        )
        table = table_of(section, "file")
        yield item, table, section.text("name", "series" if table.delimiter == MEMORY else Path(table.name).stem)


def read_series(node: Node) -> dict[str, MonthlySeries]:
    by_name: dict[str, MonthlySeries] = {}
    for item, table, default_name in named_tables(node):
        for name, series in monthly_series(table, default_name).items():
            if by_name.setdefault(plain_name(name), series) is not series:
                item.fail(f"two series are called {quoted(name)}")
    return by_name


def is_monthly(table: DataTable) -> bool:
    return table.look_for(["month"]) is not None or any(month_of(header) is not None for header in table.header)


def series_names(table: DataTable, default_name: str) -> list[str]:
    """By row, from any column that names the series."""
    series_column = table.look_for(["series", "variable"])
    names = [default_name] * len(table) if series_column is None else table.labels(series_column, "series")
    spellings: dict[str, str] = {}
    for row, name in enumerate(names):
        if not name:
            raise InputError(table.place(row, series_column), "the series has no name")
        names[row] = spellings.setdefault(plain_name(name), name)
    return names


def monthly_series(table: DataTable, default_name: str) -> dict[str, MonthlySeries]:
    year_column, month_column = table.need_years(), table.look_for(["month"])
    years = table.years(year_column).tolist()
    names = series_names(table, default_name)
    cells: list[tuple[str, int, int, float]] = []  # series, row, month, value
    if month_column is None:
        months = {
            column: month for column, header in enumerate(table.header) if (month := month_of(header)) is not None
        }
        if not months or len(set(months.values())) < len(months):
            raise InputError(
                table.place(), "expected one column for each month (jan, feb, ...), or a column called month"
            )
        for column, month in months.items():
            cells += [
                (names[row], row, month, value)
                for row, value in enumerate(table.numbers(column, purpose=MONTHS[month]))
            ]
    else:
        columns = [n for n in range(len(table.header)) if n not in (year_column, month_column) and table.is_numeric(n)]
        texts = table.labels(month_column, "months")
        for column in (n for n in columns if n not in table.selected and not table.is_row_count(n)):
            for row, (text, value) in enumerate(zip(texts, table.numbers(column, purpose="series"), strict=True)):
                if (month := month_of(text)) is None:
                    raise InputError(table.place(row, month_column), f"{quoted(text)} is not a month")
                cells.append(
                    (
                        names[row] if plain_name(table.header[column]) == "value" else table.header[column],
                        row,
                        month,
                        value,
                    )
                )
    by_name: dict[str, MonthlySeries] = {}
    for name, row, month, value in cells:
        values = by_name.setdefault(name, {}).setdefault(years[row], np.full(12, np.nan))
        if not np.isnan(values[month]):
            raise InputError(table.place(row), f"{MONTHS[month].title()} {years[row]} of {name} is given twice")
        values[month] = value
    return by_name


def values_by_month(node: Node, first_month: int, bounds: Range, default: float | None = None) -> Floats:
    """Twelve values from `first_month` on: one for all, a list in that order, or a mapping such as `{jun-aug: 1}`."""
    if not node.is_mapping:
        values = [item.number(bounds) for item in node.counted().items()]
        if len(values) != 12 and node.is_list:
            node.fail(f"there are {len(values)} values for the 12 months, which start in {MONTHS[first_month].title()}")
        return np.resize(values, 12)
    by_month: dict[int, float] = {}
    for key, value in node.pairs():
        for month in read_months(key):
            if month in by_month:
                key.fail(f"{MONTHS[month].title()} is given twice")
            by_month[month] = value.number(bounds)
    if default is None and len(by_month) < 12:
        node.fail(
            f"there is no value for {', '.join(name.title() for n, name in enumerate(MONTHS) if n not in by_month)}"
        )
    return np.array([by_month.get((first_month + n) % 12, default) for n in range(12)], dtype=float)
