"""A long table's quantities in each of its sexes, areas, seasons and iterations."""

import re
from collections import defaultdict
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from fishsim.errors import InputError, quoted
from fishsim.readers.at_age.combining import ONE_SEASON
from fishsim.readers.at_age.layouts import AGE_NAMES, SEASON_NAMES, read_age_table
from fishsim.readers.at_age.quantities import in_words
from fishsim.readers.at_age.stock_file import AXES, InParts, StockParts
from fishsim.readers.tables.labels import is_summary
from fishsim.readers.tables.table import DataTable

_COLUMNS = {
    "unit": ("unit", "sex"),
    "area": ("area",),
    "season": SEASON_NAMES,
    "iter": ("iter", "iteration"),
}
_NUMBERED = re.compile(r"(?:[A-Za-z]+[ _.]?)?([0-9]+)(?:\.0)?")  # such as 2, Q2 or season 2
_FOR_EVERY_PART = ("unique", "all")  # as FLR labels a quantity that is not split


class Rows(NamedTuple):
    """Where one quantity stands."""

    table: DataTable
    column: int | None


def _axis_columns(table: DataTable) -> dict[str, int]:
    headers = {name.lower(): column for column, name in enumerate(table.header) if column != table.year_column()}
    found = {axis: [headers[name] for name in names if name in headers] for axis, names in _COLUMNS.items()}
    return {axis: max(columns, key=lambda n: len(set(table.texts(n)))) for axis, columns in found.items() if columns}


def is_in_parts(quantities: Mapping[str, Rows]) -> bool:
    """Whether one of the axes splits a year and age. A season such as 1990-91 beside the year does not."""
    for table, _ in quantities.values():
        keys = [column for column in (table.year_column(), table.look_for(AGE_NAMES)) if column is not None]
        cells = {tuple(row.cells[n] for n in keys) for row in table.rows}
        split = {tuple(row.cells[n] for n in (*keys, *_axis_columns(table).values())) for row in table.rows}
        if len(split) > len(cells):
            return True
    return False


def refuse_one_season(table: DataTable) -> None:
    """For a table that gives rates of mortality."""
    column = _axis_columns(table).get("season")
    if column is None:
        return
    left_out = [label for label in table.passed_over.get(column, []) if _NUMBERED.fullmatch(label)]
    if left_out and all(map(_NUMBERED.fullmatch, table.texts(column))):
        raise InputError(table.place(column=column), f"--where leaves out season {left_out[0]}, but {ONE_SEASON}")


def parts_of(table: DataTable, quantities: Mapping[str, Rows]) -> StockParts:
    columns = _axis_columns(table) if is_in_parts(quantities) else {}
    labels = {axis: _labels(axis, columns.get(axis), quantities) for axis in AXES}
    in_parts = {name: _in_parts(name, rows, columns, labels) for name, rows in quantities.items()}
    for name, rows in quantities.items():
        if rows.table is not table:  # the units of a row that has several quantities could be any one's
            in_parts[name] = in_parts[name]._replace(units=_units(rows.table))
    names = {axis: table.header[columns[axis]] if axis in columns else axis for axis in AXES}
    return StockParts(table.place(), in_parts, labels, names)


def _labels(axis: str, column: int | None, quantities: Mapping[str, Rows]) -> list[str]:
    if column is None:
        return [""]
    tables = [rows.table for rows in quantities.values()]
    by_quantity = [list(dict.fromkeys(table.labels(column, f"which {axis}"))) for table in tables]
    split = [own for own in by_quantity if len(own) > 1 or own[0] not in _FOR_EVERY_PART]
    labels = list(dict.fromkeys(label for own in split for label in own)) or by_quantity[0]
    place, name = tables[0].place(column=column), tables[0].header[column]
    if len(labels) == 1:
        return labels
    for label in labels:
        if is_summary(label) or label.lower() in ("annual", "combined"):
            problem = f"{quoted(label)} seems to hold the sum of the others, and would count twice"
            raise InputError(place, f"{problem}; choose with --where {name}={label}")
    if axis != "season":
        return labels
    numbered = {label: int(match[1]) for label in labels if (match := _NUMBERED.fullmatch(label))}
    if len(numbered) < len(labels):
        advice = f"number them in order if they are parts of one year, or if they are stocks give --where {name}=NAME"
        raise InputError(place, f"the order of these seasons is not known; {advice}")
    return sorted(labels, key=numbered.__getitem__)


def _in_parts(name: str, rows: Rows, columns: Mapping[str, int], labels: Mapping[str, list[str]]) -> InParts:
    table = rows.table
    cells = {axis: table.texts(columns[axis]) if axis in columns else [""] * len(table) for axis in AXES}
    is_split = {axis: len(set(cells[axis])) > 1 for axis in AXES}
    for axis in ("unit", "area", "season"):  # one iteration stands for all, but one sex or season does not
        is_split[axis] |= len(labels[axis]) > 1 and cells[axis][0] not in _FOR_EVERY_PART
    if len(labels["season"]) > 1 and not is_split["season"] and name in ("m", "f", "catch", "stock_number"):
        problem = f"the {in_words(name)} is not given by season, as other quantities are"
        raise InputError(table.place(0, columns["season"]), f"{problem}; give them all by season, or all by year")
    positions = {axis: {label: position for position, label in enumerate(labels[axis])} for axis in AXES}
    by_part = defaultdict(list)
    for row in range(len(table)):
        by_part[tuple(positions[axis][cells[axis][row]] if is_split[axis] else 0 for axis in AXES)].append(row)
    tables = {part: read_age_table(table.only(own), name, rows.column) for part, own in by_part.items()}
    first = next(iter(tables.values()))
    years = range(min(one.years[0] for one in tables.values()), max(one.years[-1] for one in tables.values()) + 1)
    ages = range(min(one.ages[0] for one in tables.values()), max(one.ages[-1] for one in tables.values()) + 1)
    values = np.full((*(len(labels[axis]) if is_split[axis] else 1 for axis in AXES), len(years), len(ages)), np.nan)
    for part, one in tables.items():
        values[part] = one.on(years, ages)
    return InParts(first.spanning(years, ages), values)


def _units(table: DataTable) -> str:
    column = next((n for n, name in enumerate(table.header) if name.lower() == "units"), None)
    if column is None:
        return ""
    stated = set(table.labels(column, "units"))
    return stated.pop() if len(stated) == 1 else ""
