"""Tables of observation weights and of starting values. Fleets count from 1, the catch, and indices from 0."""

import re
from collections.abc import Mapping

import numpy as np

from fishsim.errors import InputError, quoted, suggestion
from fishsim.models.assessment.sam.observations import CellWeights
from fishsim.models.assessment.sam.parameters import KINDS, Label, Start, Starts
from fishsim.readers.fields import Range
from fishsim.readers.tables.table import DataTable

WEIGHT_COLUMNS = ("fleet", "year", "age", "weight")
START_COLUMNS = ("name", "index", "value")
_FLAGS = {"": False, "0": False, "false": False, "no": False, "1": True, "true": True, "yes": True}


def read_observation_weights(table: DataTable, fleets: Mapping[str, int]) -> CellWeights:
    """Fleet 0 is then the catch. A fleet may also have one of these names. An age of -1 or none is a sum over ages."""
    fleet_column, year_column, age_column, weight_column = (table.need([name]) for name in WEIGHT_COLUMNS)
    by_name = {name.lower(): number for name, number in fleets.items()}
    ages = _whole_numbers(table, age_column, Range(-1), complete=False)
    weights = table.numbers(weight_column, Range(above=0, most=1e12), True, "weight")
    cells: dict[tuple[int, int, int | None], float] = {}
    rows = zip(table.labels(fleet_column, "fleet"), table.years(year_column).tolist(), ages, weights, strict=True)
    for row, (name, year, age, weight) in enumerate(rows):
        number = _without_point(name)
        fleet = by_name.get(name.lower(), int(number) - 1 if number.isdecimal() else -1)
        if fleet < 0:
            hint = f"give its number, from 1 for the catch, or its name; {suggestion(name, fleets)}"
            raise InputError(table.place(row, fleet_column), f"there is no fleet {quoted(name)}; {hint}")
        cell = fleet, year, None if age < 0 else age
        if cell in cells:
            raise InputError(table.place(row, weight_column), "this fleet, year and age has a weight already")
        cells[cell] = float(weight)
    return tuple((*cell, weight) for cell, weight in cells.items())


def read_starts(table: DataTable) -> Starts:
    """The table `parameters` of a fit serves too, with its column estimate."""
    name_column, index_column = table.need(["name"]), table.need(["index"])
    value_column = table.look_for(["estimate"])
    value_column = table.need(["value"]) if value_column is None else value_column
    values = table.numbers(value_column, Range(-100, 100), True, "value")
    indices = _whole_numbers(table, index_column, Range(0), complete=True)
    fixed_column = table.look_for(["fixed"])
    flags = [""] * len(table) if fixed_column is None else table.texts(fixed_column)
    if fixed_column is not None:
        table.account_for(fixed_column, "fixed", "whether each is held at its value")
    starts: dict[Label, Start] = {}
    for row, name in enumerate(table.labels(name_column, "parameter")):
        if name not in KINDS:
            raise InputError(
                table.place(row, name_column), f"{quoted(name)} is not a parameter; {suggestion(name, KINDS)}"
            )
        flag = _without_point(flags[row].lower())
        if flag not in _FLAGS:
            raise InputError(table.place(row, fixed_column), f"expected 1 or 0, but found {quoted(flags[row])}")
        if Label(name, indices[row]) in starts:
            raise InputError(table.place(row, index_column), f"{name} {indices[row]} is given twice")
        starts[Label(name, indices[row])] = Start(float(values[row]), _FLAGS[flag])
    return tuple(starts.items())


def _without_point(text: str) -> str:
    """A data frame writes the whole number 2 as 2.0."""
    return re.sub(r"(?<=\d)\.0+$", "", text)


def _whole_numbers(table: DataTable, column: int, bounds: Range, complete: bool) -> list[int]:
    """A blank is -1."""
    values = np.nan_to_num(table.numbers(column, bounds._replace(most=1e6), complete, table.header[column]), nan=-1)
    if (values % 1).any():
        raise InputError(table.place(int(np.argmax(values % 1 != 0)), column), "expected a whole number")
    return [int(value) for value in values]
