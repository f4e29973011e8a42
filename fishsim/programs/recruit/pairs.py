"""Pairs of spawners and recruits from a table: which columns hold them, and which years belong together."""

import re
from typing import NamedTuple

import numpy as np

from fishsim import limits
from fishsim.answers import counted
from fishsim.arrays import Bools, Floats, Ints
from fishsim.errors import InputError, Notes, Place, in_runs, listing, quoted
from fishsim.models.assessment.year_classes import provisional_in_saved
from fishsim.models.population.history import History
from fishsim.readers.at_age.stock_file import StockFile
from fishsim.readers.declarations import Settings
from fishsim.readers.fields import NOT_NEGATIVE, Range
from fishsim.readers.in_memory import source_in_memory
from fishsim.readers.settings import Node
from fishsim.readers.stocks.history import read_assessed_file, read_history
from fishsim.readers.stocks.saved_stock import read_saved_stock
from fishsim.readers.tables.labels import bare_name, plain_name
from fishsim.readers.tables.opening import read_table
from fishsim.readers.tables.table import YEAR_NAMES, DataTable

_NAMES = {
    "spawners": (
        *("spawners", "spawning_biomass", "ssb", "spawner", "spawning_stock", "stock", "parents", "parent"),
        *("escapement", "s", "p", "stocksize", "stock_size"),
    ),
    "recruits": ("recruits", "recruitment", "recruit_biomass", "recruit", "rec", "returns", "r"),
}
_LIKELY = {
    "spawners": r"(^|_)(ssb|spawn|adult|parent|escapement|totspbio)",
    "recruits": r"(^|_)(recr|rec(_|\d|$)|r_?(age|\d))",
}
# Columns about the spawners or recruits, which are not themselves those.
_ABOUT = r"(^|_)(low|lo|high|hi|upper|lower|ci|se|sd|cv|log|ln|dev|units?|year|per)(_|$)|age$|^age"
_BIRTH_YEAR_NAMES = ("ssb_year", "year_class", "yearclass", "brood_year")
_AGE_NAMES = ("recruit_age", "recruitment_age", "recruitmentage", "rec_age", "recage", "age_at_recruitment")
_VPA_SUMMARY = ("spawning_biomass", "recruits", "recruit_age", "recruit_biomass", "total_biomass")
_AGE = Range(0, limits.AGE)


class Pairs(NamedTuple):
    """By row of the table, less any rows that it repeats."""

    table: DataTable
    spawner_column: int
    recruit_column: int
    has_years: bool
    years: Ints  # or else the rows' positions
    spawners: Floats
    recruits: Floats  # those that each row's spawners bore
    recruit_rows: Ints  # where they stand; -1 if nowhere
    lag: int
    spawning_lag: int | None  # years from spawning to recruitment, where the input tells
    recruit_age: int | None  # where the table has a column of it


def read_data(section: Settings, notes: Notes) -> DataTable:
    """A saved stock, or a table of one by year and age, becomes a summary like that of `vpa`."""
    source = section["data"].source()
    if source.is_yaml and not source.holds_table:
        assessed = read_saved_stock(source, notes)
        if assessed.history is None:
            raise InputError(source.place, "this stock has no history; give the table summary of its assessment")
        stock = assessed.stock
        if stock.units and "units" not in section:
            section["units"] = Node(stock.units, source.place, notes)
        following = np.nan if stock.assumed_ages else stock.number[0]
        provisional = provisional_in_saved(assessed)
        return _summary(assessed.history, following, stock.recruit_age, section, source.place, notes, provisional)
    content = read_assessed_file(section, "data", source, notes)
    if not isinstance(content, StockFile):
        return content
    history, numbers = read_history(content, section, notes)
    remark = "the pairs come from its numbers and SSB, so its catch is not used"
    notes.note(content.place, f"{remark} (catch.n, landings.n, discards.n, catch.wt, landings.wt)")
    unpaired = history.years[len(history.years) - history.ages[0] + bool(numbers is not None and numbers[0]) :]
    if unpaired and "lag" not in section:
        notes.note(content.place, f"the SSB of {in_runs(unpaired)} has no recruits yet, and is not used")
    for key, value in (("units", content.units), ("title", content.title)):
        if value and key not in section:
            section[key] = Node(value, source.place, notes)
    return _summary(history, np.nan if numbers is None else numbers[0] or np.nan, None, section, source.place, notes)


def _summary(
    history: History,
    following: float,
    recruit_age: int | None,
    section: Settings,
    place: Place,
    notes: Notes,
    provisional: Bools | None = None,
) -> DataTable:
    """`following` is the next year's number at the first age. With a lag, each year has its own recruits."""
    age = recruit_age or history.ages[0]
    column = age - history.ages[0]
    recruits = np.where(history.number[:, column] > 0, history.number[:, column], np.nan)

    def by_birth(values: Floats) -> Floats:
        return np.asarray(np.r_[values, [np.nan] * (age + 1)][age:][: len(recruits)])

    summary = {"year": history.years, "spawning_biomass": history.spawning_biomass(), "recruit_age": age}
    if "lag" in section:
        summary["recruit_number"] = recruits
    else:
        summary["recruits"] = by_birth(np.r_[recruits, np.nan if column else following])
        summary["recruit_biomass"] = by_birth(recruits * history.weight[:, column])
        summary["total_biomass"] = history.total_biomass()
        if provisional is not None:
            summary["provisional"] = provisional
    source = source_in_memory(summary, Notes())
    assert source is not None
    source.name, source.place = place.source, place
    return read_table(source, notes)


def read_pairs(section: Settings, table: DataTable) -> Pairs:
    if "year" in section:
        year_column: int | None = table.find(section["year"])
    else:
        named = [table.find(section[key]) for key in _NAMES if key in section]
        year_column = table.likely_year_column(YEAR_NAMES + _BIRTH_YEAR_NAMES, named)
    age_column = table.look_for(_AGE_NAMES)
    columns = _columns(section, table, {year_column, age_column})
    table.used.update(columns)
    if year_column is not None:
        table = _without_repeats(table, year_column)
    spawners, recruits = (table.numbers(n, NOT_NEGATIVE, purpose=key) for key, n in zip(_NAMES, columns, strict=True))
    lag, age = _lag_and_age(section, table, year_column, age_column, columns[1])
    years = np.arange(len(table)) if year_column is None else table.years(year_column)
    if year_column is not None and (lag or "environment" in section):
        table.rows_by_year(year_column)
    elif lag:
        doubt = f"there is no column of years, so the lag of {lag} counts rows: they must be in order, oldest first"
        table.notes.warn(table.place(), f"{doubt}, with no year left out; --year names a column")
    row_of = {year: row for row, year in enumerate(years.tolist())} if lag else {}
    rows = np.array([row_of.get(year + lag, -1) for year in years.tolist()]) if lag else np.arange(len(table))
    recruits = np.where(rows >= 0, recruits[rows], np.nan)
    ages = () if age_column is None else set(table.numbers(age_column, _AGE).tolist())
    stated = int(min(ages)) if len(ages) == 1 and min(ages) % 1 == 0 else None
    return Pairs(table, *columns, year_column is not None, years, spawners, recruits, rows, lag, age, stated)


def _columns(section: Settings, table: DataTable, others: set[int | None]) -> tuple[int, int]:
    numeric = [
        n
        for n in range(len(table.header))
        if n not in others | table.selected and not table.is_row_count(n) and table.is_numeric(n)
    ]

    def known_by_name(key: str) -> int | None:
        exact = [n for name in _NAMES[key] if (n := table.look_for([name])) is not None]
        names = {n: plain_name(table.header[n]) for n in numeric}
        likely = [n for n, name in names.items() if re.search(_LIKELY[key], name) and not re.search(_ABOUT, name)]
        sound = [n for n in exact if n in numeric] or likely * (len(likely) == 1)
        return next(iter(sound or [n for n in exact if bare_name(table.header[n]) != "stock"]), None)

    spawners, recruits = (table.find(section[key]) if key in section else known_by_name(key) for key in _NAMES)
    if spawners is None or recruits is None:
        spare = [n for n in numeric if n not in (spawners, recruits)]
        if len(spare) != [spawners, recruits].count(None):
            headers = listing(filter(None, table.header), 20)
            raise InputError(table.place(), f"name the columns to fit with --spawners and --recruits; it has {headers}")
        spawners, recruits = (spare.pop(0) if column is None else column for column in (spawners, recruits))
        guess = f"{quoted(table.header[spawners])} is taken for spawners"
        guess += f" and {quoted(table.header[recruits])} for recruits"
        table.notes.warn(table.place(), f"{guess}; --spawners and --recruits name them")
    if spawners == recruits:
        raise InputError(table.place(column=spawners), "this cannot be both the spawners and the recruits")
    return spawners, recruits


def _without_repeats(table: DataTable, year_column: int) -> DataTable:
    """A row that is there twice counts once. Rows that only share a year may be those of two stocks."""
    skipped = int(year_column != 0 and table.is_row_count(0))
    first_rows: dict[tuple[str, ...], int] = {}
    for row, (_, cells) in enumerate(table.rows):
        first_rows.setdefault(tuple(cells[skipped:]), row)
    if repeats := len(table) - len(first_rows):
        table.notes.note(table.place(), f"{repeats} row(s) repeat an earlier year's row exactly, and are left out")
        table = table.only(first_rows.values())
    row_of: dict[int, int] = {}
    shared = [
        (row_of[year], row, year)
        for row, year in enumerate(table.years(year_column).tolist())
        if row_of.setdefault(year, row) != row
    ]
    if shared:
        first, second, year = shared[0]
        if set(table.tells_apart(first, second)) - table.selected:
            problem = f"{year} is also on row {table.rows[first].number}{table.how_to_choose(first, second)}"
            raise InputError(table.place(second, year_column), f"{problem}, or name each value that is to be fitted")
        years = listing(dict.fromkeys(year for *_, year in shared))
        table.notes.warn(
            table.place(column=year_column),
            f"{years} is on more than one row, and each row is fitted; "
            "if they are of different stocks, choose one with --where",
        )
    return table


def _lag_and_age(
    section: Settings, table: DataTable, year_column: int | None, age_column: int | None, recruit_column: int
) -> tuple[int, int | None]:
    """How many years the recruits stand below their parents, and their age where it is known."""
    lag, notes = section.value("lag"), table.notes
    by_birth_year = year_column is not None and plain_name(table.header[year_column]) in _BIRTH_YEAR_NAMES
    if age_column is None:
        named = re.search(r"age\W{0,2}([1-9][0-9]?)", table.header[recruit_column].replace("_", " "), re.IGNORECASE)
        if named and lag is None and not by_birth_year:
            doubt = f"these are of age {named[1]}, but are paired with the spawners of the same row"
            advice = f"give --lag {named[1]} if they stand in the year that they recruit, or --lag 0 to confirm it"
            notes.warn(table.place(column=recruit_column), f"{doubt}; {advice}")
        return lag or 0, lag or None
    ages = np.unique(table.numbers(age_column, _AGE, purpose="age of the recruits"))
    ages = ages[~np.isnan(ages)]
    if len(ages) > 1 or (ages % 1).any():
        if lag is None:
            raise InputError(table.place(column=age_column), "the recruits need one whole age; or give --lag")
        return lag, lag or None
    if not len(ages):
        return lag or 0, lag or None
    age, place = int(ages[0]), table.place(column=age_column)
    from_vpa = [name in table.header for name in _VPA_SUMMARY]
    if all(from_vpa):
        table.used.update(range(len(table.header)))  # its other columns are no surprise
        if lag:
            section["lag"].fail("this table's recruits already stand beside the spawners that bore them")
    elif lag is None and age and (all(from_vpa[:3]) or by_birth_year):
        doubt = "the recruits are taken to stand beside the spawners that bore them"
        notes.warn(place, f"{doubt}; give --lag {age} if they stand in the year that they recruit")
    elif lag is None and age:
        later = f"{counted(age, 'year')} later"
        doubt = f"recruits are of age {age}, so each year's spawners are paired with the recruits {later}"
        notes.warn(place, f"{doubt}; give --lag 0 if they already stand beside their parents")
        return age, age
    elif lag not in (None, 0, age):
        notes.warn(
            place,
            f"recruits are of age {age}, but the lag is {lag}; "
            f"give --lag {age}, or --lag 0 if they stand beside their parents",
        )
    return lag or 0, lag or age
