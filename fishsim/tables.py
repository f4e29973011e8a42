"""Tidy tables, as every program returns them: a dict of columns, with a row for each observation."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Table = dict[str, NDArray[Any]]  # equal-length columns; NaN or None where a value is missing


def columns(**values: ArrayLike) -> Table:
    """A table from arrays that broadcast together; it has a row for each cell."""
    spread = np.broadcast_arrays(*(np.asarray(value) for value in values.values()))
    return {name: column.flatten() for name, column in zip(values, spread, strict=True)}


def from_rows(rows: Sequence[Mapping[str, object]]) -> Table:
    """A table from rows. A key that a row lacks is a missing value."""
    names = dict.fromkeys(name for row in rows for name in row)
    return {name: _column([row.get(name) for row in rows]) for name in names}


def _column(values: list[object]) -> NDArray[Any]:
    kinds = {type(value) for value in values}
    if len(kinds) == 1 and not kinds & {str, type(None)}:
        return np.array(values)
    if any(issubclass(kind, float) for kind in kinds) and str not in kinds:
        return np.array(values, dtype=float)
    return np.array(values, dtype=object)


def stacked(tables: Iterable[Table]) -> Table:
    """Tables with the same columns, one under another."""
    parts = [table for table in tables if table]
    return {name: np.concatenate([part[name] for part in parts]) for name in (parts[0] if parts else ())}


def plain_columns(table: Table) -> dict[str, list[Any]]:
    """The columns as lists of Python values, with None for what is missing or not finite."""
    plain = {}
    for name, column in table.items():
        if column.dtype.kind == "f":
            plain[name] = np.where(np.isfinite(column), column.astype(object), np.array(None)).tolist()
        elif column.dtype.kind == "O":
            plain[name] = [_plain(value) for value in column]
        else:
            plain[name] = column.tolist()
    return plain


def _plain(value: object) -> object:
    value = value.item() if isinstance(value, np.generic) else value
    return None if isinstance(value, float) and not np.isfinite(value) else value


def rows_of(table: Table) -> list[dict[str, Any]]:
    return [dict(zip(table, row, strict=True)) for row in zip(*plain_columns(table).values(), strict=True)]


def rows_where(table: Table, **wanted: object) -> Table:
    """The rows with these values, without the columns that chose them; no table if there are none."""
    keep = np.logical_and.reduce([table[name] == value for name, value in wanted.items()]) if table else np.False_
    return {name: column[keep] for name, column in table.items() if name not in wanted} if keep.any() else {}


def filled(table: Table) -> Table:
    """The columns that hold anything."""
    return {name: table[name] for name, values in plain_columns(table).items() if any(v is not None for v in values)}


def groups(table: Table, key: str) -> dict[Any, Table]:
    """The rows with each value of this column, in the order in which the values first come."""
    values = dict.fromkeys(table[key].tolist()) if table else {}
    return {value: {name: column[table[key] == value] for name, column in table.items()} for value in values}


def side_by_side(table: Table, across: str, column: str, heading: Callable[[Any], str]) -> Table:
    """A row for each year, and this column once for each value of `across`."""
    years, wide = np.unique(table["year"]), {}
    for value, rows in groups(table, across).items():
        wide[heading(value)] = np.full(len(years), np.nan)
        wide[heading(value)][np.searchsorted(years, rows["year"])] = rows[column]
    return {"year": years, **wide}
