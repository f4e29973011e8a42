"""A data frame or a matrix as the header and rows of a table."""

from datetime import date, timedelta

import numpy as np

from fishsim import limits
from fishsim.errors import InputError, Place
from fishsim.readers.r.values import RValue
from fishsim.readers.tables.layout import Layout
from fishsim.readers.tables.rows import Row, tidied, typed_cell

_FIRST_DAY = date(1970, 1, 1)
_MOST_DAYS = 500_000


def layout_of(value: RValue, place: Place) -> Layout:
    """Rows count from 1, as R's do. Row names become the first column."""
    columns = _of_data_frame(value, place) if value.kind == "VEC" else _of_matrix(value, place)
    if len({len(cells) for _, cells in columns}) > 1:
        raise InputError(place, "its columns differ in length; in R, make each a plain vector")
    rows = [Row(number, list(cells)) for number, cells in enumerate(zip(*(c for _, c in columns), strict=True), 1)]
    return Layout([tidied(name) for name, _ in columns], [row for row in rows if row.filled], True)


def _cells(value: RValue) -> list[str]:
    if not value.is_numeric:
        return [tidied(text) for text in value.texts()]
    numbers = value.numbers().ravel(order="F").tolist()
    if "Date" in value.classes:
        return [typed_cell(_FIRST_DAY + timedelta(days)) if abs(days) < _MOST_DAYS else "" for days in numbers]
    return [typed_cell(int(number) if number.is_integer() and abs(number) < 1e15 else number) for number in numbers]


def _of_data_frame(value: RValue, place: Place) -> list[tuple[str, list[str]]]:
    members = value.members()
    limits.enforce(place, sum(int(np.prod(column.shape)) for _, column in members), limits.TABLE_CELLS, "cells")
    columns = [(name, _cells(column)) for name, column in members if column.kind != "VEC"]
    row_names = value.attributes.get("row.names")
    is_counted = row_names is None or (row_names.is_numeric and np.isnan(row_names.numbers()).any())
    return columns if row_names is None or is_counted else [("", _cells(row_names)), *columns]


def _of_matrix(value: RValue, place: Place) -> list[tuple[str, list[str]]]:
    rows, width, *more = value.shape
    limits.enforce(place, int(np.prod(value.shape)), limits.TABLE_CELLS, "cells")
    if any(size > 1 for size in more):
        problem = "this has several units, seasons, areas or iterations"
        raise InputError(place, f"{problem}; give the whole FLStock, in which those can be combined")
    (corner, down), (_, across), *_ = value.labels()
    if len(across) != width:
        raise InputError(place, "this matrix has no column names; in R, give it dimnames for its years and ages")
    cells = _cells(value)
    columns = [(name, cells[number * rows : (number + 1) * rows]) for number, name in enumerate(across)]
    return [(corner, down), *columns] if down else columns
