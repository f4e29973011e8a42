"""What Python hands over in place of a file: a DataFrame, a mapping, an open file or an earlier result."""

from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from numbers import Number
from pathlib import Path
from typing import Any

import numpy as np

from fishsim import limits
from fishsim.errors import InputError, Notes, Place, quoted
from fishsim.formats import STOCK_KIND
from fishsim.readers.source import Source
from fishsim.readers.tables.rows import HEADER_IN_MEMORY, Row, typed_cell
from fishsim.result import Result
from fishsim.tables import plain_columns

_TABLE_KEYS = ("data", "catch", "stock", "file", "replay", "start", "observation_weights")
_AXES = ("year", "yr", "season", "age")


def is_frame(value: object) -> bool:
    """By its shape, so that pandas need not be imported."""
    return hasattr(value, "columns") and hasattr(value, "shape")


def is_series(value: object) -> bool:
    return hasattr(value, "tolist") and hasattr(getattr(value, "index", None), "tolist")


def has_labels(index: Any) -> bool:
    """Whether a pandas index says more than the rows' positions."""
    return any(name is not None for name in index.names) or index.tolist() != list(range(len(index)))


def _is_column(value: Any) -> bool:
    if hasattr(value, "ndim"):
        return bool(value.ndim == 1)
    is_sequence = isinstance(value, Sequence) and not isinstance(value, str | bytes)
    return is_sequence and not any(isinstance(item, Mapping | list | tuple | np.ndarray) for item in value)


def _holds_columns(mapping: Mapping[Any, Any], key: str | None) -> bool:
    """Settings have a name, a path or a mapping among them; columns have only lists, or a number for every row."""
    lists = [str(name).lower() for name, value in mapping.items() if _is_column(value)]
    if len(lists) < 2 or not all(_is_column(value) or isinstance(value, Number) for value in mapping.values()):
        return False
    return key is None or key in _TABLE_KEYS or (key not in ("where", "draws") and any(axis in lists for axis in _AXES))


class _TableSource(Source):
    holds_table = True

    def __init__(self, name: str, columns: Sequence[tuple[object, Sequence[Any]]]) -> None:
        super().__init__(name, b"")
        self._columns = columns

    @property
    def is_yaml(self) -> bool:
        return False

    def rows(self) -> list[Row]:
        return _rows(self.place, self._columns)


class _SettingsSource(Source):
    def __init__(self, name: str, settings: Mapping[Any, Any]) -> None:
        super().__init__(name, b"")
        self._settings = settings

    @property
    def settings(self) -> Mapping[Any, Any]:
        return self._settings

    @property
    def is_yaml(self) -> bool:
        return True


class ResultSource(Source):
    """A result hands over its stock or curve or, where a table is wanted, its summary."""

    def __init__(self, result: Result, wants_table: bool) -> None:
        super().__init__(f"the result of {result.program}", b"")
        self.result, self.holds_table = result, wants_table

    @cached_property
    def product(self) -> object:
        if self.holds_table:
            return None
        if self.result.saved is None:
            raise InputError(self.place, "this holds neither a stock nor a curve; those come from vpa, sam and recruit")
        if self.result.failure:
            raise InputError(self.place, f"this cannot be used, since it failed: {self.result.failure}")
        return self.result.product and self.result.product()

    @property
    def settings(self) -> Mapping[Any, Any] | None:
        """A curve is its own settings. A stock only says what it is."""
        if self.product is None or isinstance(self.product, Mapping):
            return self.product
        return {"program": STOCK_KIND}

    @cached_property
    def text(self) -> str:
        """What it would save, for a report to show. A result that an earlier release pickled has only this."""
        return "" if self.holds_table or self.result.saved is None else self.result.saved()

    @property
    def is_yaml(self) -> bool:
        return not self.holds_table

    def rows(self) -> list[Row]:
        if "summary" not in self.result.tables:
            problem = "this has no summary by year; pass one of its tables, as result.frame(NAME) gives it"
            raise InputError(self.place, problem)
        return _rows(self.place, list(plain_columns(self.result.tables["summary"]).items()))


def _rows(place: Place, columns: Sequence[tuple[object, Sequence[Any]]]) -> list[Row]:
    for name, values in columns:
        if len(values) != len(columns[0][1]):
            lengths = f"{len(values)} values, but {quoted(str(columns[0][0]))} has {len(columns[0][1])}"
            raise InputError(place._replace(where=f"column {quoted(str(name))}"), f"this has {lengths}")
    limits.enforce(place, sum(len(values) for _, values in columns), limits.TABLE_CELLS, "cells")
    cells = zip(*(map(typed_cell, values) for _, values in columns), strict=True)
    rows = [Row(number, list(row)) for number, row in enumerate(cells) if any(row)]
    return [Row(HEADER_IN_MEMORY, [typed_cell(name) for name, _ in columns]), *rows] if columns else []


def _listed(values: Any) -> list[Any]:
    return list(values.tolist() if hasattr(values, "tolist") else values)


def _frame_columns(frame: Any) -> list[tuple[object, Sequence[Any]]]:
    if not hasattr(frame, "iloc"):  # polars has no index
        return [(name, frame[name].to_list()) for name in frame.columns]
    index, labels = frame.index, frame.columns.tolist()
    if frame.columns.nlevels > 1:  # a pivot puts the value's name above each label
        levels = [level for level in zip(*labels, strict=True) if len(set(level)) > 1]
        labels = [" ".join(map(str, parts)) for parts in zip(*levels, strict=True)] or [label[-1] for label in labels]
    named = index.names if has_labels(index) else []
    rows = [(name, index.get_level_values(n).tolist()) for n, name in enumerate(named) if name not in labels]
    return [*rows, *((label, frame.iloc[:, n].tolist()) for n, label in enumerate(labels))]


def _mapping_columns(mapping: Mapping[Any, Any]) -> Iterable[tuple[object, Sequence[Any]]]:
    length = next(len(values) for values in mapping.values() if _is_column(values))
    return ((name, _listed(values) if _is_column(values) else [values] * length) for name, values in mapping.items())


def _open_file(stream: Any, notes: Notes) -> Source:
    name = getattr(stream, "name", None)
    path = Path(name) if isinstance(name, str) and Path(name).is_file() else None
    place = Place(str(path or "the open file"))
    try:
        content = stream.read(limits.FILE_BYTES + 1)
    except (OSError, ValueError) as error:
        advice = '; open it with the mode "rb"' * isinstance(error, UnicodeError)
        raise InputError(place, f"cannot be read: {error}{advice}") from None
    data = content.encode(errors="replace") if isinstance(content, str) else bytes(content)
    limits.enforce(place, len(data), limits.FILE_BYTES, "or more bytes")
    notes.files += [path] if path else []
    return Source(place.source, data, path)


def source_in_memory(value: Any, notes: Notes, key: str | None = None, wants_table: bool = False) -> Source | None:
    """The value as a source, if it stands for a file. `key` is its setting, or None for a program's input."""
    source = _as_source(value, notes, key, wants_table)
    notes.sources += [source] if source else []
    return source


def _as_source(value: Any, notes: Notes, key: str | None, wants_table: bool) -> Source | None:
    role = f" given as {key}" if key else ""
    if isinstance(value, Result):
        notes.files += value.inputs
        return ResultSource(value, wants_table or key == "data")
    if is_frame(value):
        return _TableSource(f"the DataFrame{role}", _frame_columns(value))
    if isinstance(value, Mapping) and _holds_columns(value, key):
        return _TableSource(f"the columns{role}", list(_mapping_columns(value)))
    if isinstance(value, Mapping) and key is None:
        return _SettingsSource("the settings", value)
    return _open_file(value, notes) if hasattr(value, "read") else None
