"""Which rows of a table belong to which survey. FLR's export of indices also has rows that belong to none."""

import re
import unicodedata
from collections.abc import Iterable
from itertools import combinations

from fishsim.errors import InputError, listing, quoted
from fishsim.readers.at_age.layouts import AGE_NAMES
from fishsim.readers.tables.labels import plain_name
from fishsim.readers.tables.spelled_numbers import is_missing
from fishsim.readers.tables.table import DataTable

SURVEY_NAMES = ("survey", "fleet", "name", "cname", "qname", "series")
TIMING_NAMES = (("start", "alpha", "startf", "timing", "time"), ("end", "beta", "endf", "timing", "time"))
_FLR_DIMENSIONS = ("unit", "season", "area", "iter")


def name_key(name: str) -> str:
    """A survey's name without its letter case, accents, blanks or punctuation. "1-2" stays apart from "12"."""
    letters = "".join(c for c in unicodedata.normalize("NFKD", name.casefold()) if not unicodedata.combining(c))
    words = re.findall(r"[0-9]+|[^\W_]|[+<>]", letters)
    return " ".join(words) or name


def _column_headed(table: DataTable, name: str) -> int | None:
    """Unlike `look_for`, this does not make a column of a similar name look like a slip."""
    return next((n for n, header in enumerate(table.header) if plain_name(header) == name), None)


def is_from_flr(table: DataTable) -> bool:
    return all(_column_headed(table, name) is not None for name in ("slot", "data"))


def rows_of_indices(table: DataTable) -> DataTable:
    """FLR's export stacks the slots of each index. That called `index` is already divided by the effort."""
    column = _column_headed(table, "slot")
    if column is None or not is_from_flr(table) or column in table.selected:
        return table
    slots = table.labels(column, "which of FLR's slots")
    rows = [row for row, slot in enumerate(slots) if plain_name(slot) == "index"]
    others = [slot for slot in dict.fromkeys(slots) if plain_name(slot) != "index"]
    if not rows and len(others) == 1:
        return table
    if not rows:
        problem = f"no row is of the slot index, so this is no export of FLR's indices; it has {listing(others)}"
        raise InputError(table.place(column=column), problem)
    if others:
        table.notes.note(table.place(column=column), f"the slot index is read; these are not used: {listing(others)}")
    return table.only(rows)


def rows_by_survey(table: DataTable) -> dict[str, DataTable]:
    """By name. This is empty if the table names no survey."""
    column = table.look_for(SURVEY_NAMES)
    if column is None:
        return {}
    labels = table.labels(column, "which survey")
    if not any(labels):
        return {}
    if not all(labels):
        raise InputError(table.place(labels.index(""), column), "the survey's name is missing; give it on every row")
    spellings: dict[str, dict[str, list[int]]] = {}
    for row, label in enumerate(labels):
        spellings.setdefault(name_key(label), {}).setdefault(label, []).append(row)
    rows: dict[str, list[int]] = {}
    for alike in spellings.values():
        rows |= _joined(table, column, alike)
    return {name: table.only(rows[name]) for name in sorted(rows, key=lambda name: rows[name][0])}


def _joined(table: DataTable, column: int, spellings: dict[str, list[int]]) -> dict[str, list[int]]:
    """Spellings of one name are one survey, unless their rows show that they are several."""
    if len(spellings) == 1:
        return spellings
    cells = [set(_cells(table.only(rows), _cell_columns(table))) for rows in spellings.values()]
    rows = sorted(row for own in spellings.values() for row in own)
    timings = [table.only(rows).values(n) for n in timing_columns(table)]
    if any(one & other for one, other in combinations(cells, 2)):
        return spellings
    if any(len(set(values) - {None}) > 1 for values in timings):
        return spellings
    remark = f"{listing(map(quoted, spellings))} are taken as one survey, with one catchability"
    table.notes.note(table.place(column=column), remark)
    return {next(iter(spellings)): rows}


def timing_columns(table: DataTable) -> list[int]:
    """Those of the start and the end of sampling, which may be one."""
    columns = (table.look_for(names) for names in TIMING_NAMES)
    return [column for column in columns if column is not None and column != table.year_column()]


def _cell_columns(table: DataTable) -> list[int]:
    return [column for column in (table.year_column(), table.look_for(AGE_NAMES)) if column is not None]


def _cells(table: DataTable, columns: Iterable[int]) -> list[tuple[str, ...]]:
    return [tuple(row.cells[column] for column in columns) for row in table.rows]


def one_series(table: DataTable, name: str, values: int | None) -> DataTable:
    """One survey's rows, which must be of one sex, season, area and iteration, since indices do not add up.

    `values` is the column of the index, if it has just one.
    """
    headed = (_column_headed(table, dimension) for dimension in _FLR_DIMENSIONS)
    dimensions = [n for n in headed if n is not None and n not in (table.year_column(), values)]
    if values is not None and len(set(_cells(table, dimensions))) > 1:  # FLR fills the empty seasons with NA
        filled = [row for row, cell in enumerate(table.texts(values)) if not is_missing(cell)]
        table = table.only(filled) if filled else table
    _refuse_parts(table, name)
    for column in dimensions:
        labels = list(dict.fromkeys(table.labels(column, "one survey's part of the stock")))
        if len(labels) > 1 and column not in table.selected:
            doubt = f"the rows of {listing(labels)} are read as one series of {name}, with one catchability"
            advice = "if they are not alike, give each a name of its own in a column headed survey"
            table.notes.warn(table.place(column=column), f"{doubt}; {advice}")
    return table


def _refuse_parts(table: DataTable, name: str) -> None:
    """The table's own advice would be `--where`, which chooses among the rows of the catch."""
    columns = _cell_columns(table)
    first_row: dict[tuple[str, ...], int] = {}
    for row, cell in enumerate(_cells(table, columns) if columns else []):
        earlier = first_row.setdefault(cell, row)
        apart = table.tells_apart(earlier, row) if earlier != row else []
        if apart:
            header, labels = table.header[apart[0]], list(dict.fromkeys(table.texts(apart[0])))
            problem = f"{', age '.join(cell)} of {name} is given twice, since there are rows for each {header}"
            choice = f"--surveys '{{file: {table.name}, where: {header or apart[0] + 1}={labels[0]}}}'"
            raise InputError(table.place(row), f"{problem} ({listing(labels)}); choose with {choice}")
