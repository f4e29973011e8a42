"""The ways in which a published table's labels can be read as a result's. The numbers in its cells play no part."""

import math
import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import product
from typing import NamedTuple

from fishsim.programs.diff.axes import Axis, axes_of, axis_on
from fishsim.programs.diff.comparison import Row, Value
from fishsim.programs.diff.quantities import quantity_called
from fishsim.programs.diff.tidy_tables import KEY_COLUMNS, columns_of, leading_keys
from fishsim.readers.tables.pasted.table import PastedTable
from fishsim.readers.tables.printed import Label, label_of, labels_of

Address = tuple[tuple[str, Value], ...]
MOST_KEYS = 4
_SPELLED_OUT = re.compile(r"(?P<quantity>\w+)(?P<conditions>(?: \w+=[^\s=]+)+)")


class Plan(NamedTuple):
    table: str
    down: dict[int, Axis]  # by published column
    across: Axis | None
    quantities: dict[int, str]  # the result's column for each published column of cells
    conditions: dict[int, Address]  # what a label such as `catch option=2` adds to its column's address
    is_guess: bool = False  # nothing ties the published column to the quantity

    @property
    def axes(self) -> list[Axis]:
        return [*self.down.values(), *filter(None, [self.across])]

    @property
    def rank(self) -> tuple[bool, bool, int, int]:
        return bool(self.conditions), not self.is_guess, len(self.axes), sum(axis.named for axis in self.axes)

    @property
    def coverage(self) -> float:
        return math.prod(axis.coverage for axis in self.axes)

    def column_address(self, column: int) -> Address:
        if self.across:
            return ((self.across.key, self.across.value(column)),)
        return self.conditions.get(column, ())


def plans_for(printed: PastedTable, table: str, rows: Sequence[Row]) -> Iterator[Plan]:
    """Each way of reading the published table as some of these rows."""
    if not rows or not len(printed):
        return
    header = labels_of(printed.header)
    names = columns_of(rows)
    keys = leading_keys(names)
    numeric = [name for name in names if any(isinstance(row.get(name), float) for row in rows)]
    down = _down_axes(printed, header, keys, rows)
    if not down:
        return
    others = [n for n in range(len(header)) if n not in down and (n > min(down) or header[n].text)]
    across = _across_axes(printed, {n: header[n] for n in others if header[n].text}, rows)
    for *chosen, axis in product(*down.values(), [None, *across]):
        plan = Plan(table, dict(zip(down, filter(None, chosen), strict=True)), axis, {}, {})
        taken = [one.key for one in plan.axes]
        if len(set(taken)) < len(taken):
            continue
        quantities = [name for name in numeric if name not in (*keys, *taken)]
        if axis:
            yield from (plan._replace(quantities=dict.fromkeys(axis.labels, name)) for name in quantities)
            continue
        named = _with_named_columns(plan, printed, [n for n in range(len(header)) if n not in down], quantities, rows)
        cells = [n for n in others if printed.is_numeric(n)]
        if named.quantities:
            yield named
        elif len(cells) == 1 and header[cells[0]].number is None and _may_guess(plan, keys):
            yield from (plan._replace(quantities={cells[0]: name}, is_guess=True) for name in quantities)


def _may_guess(plan: Plan, keys: Sequence[str]) -> bool:
    """A column of any name may be taken for a quantity only where the rows' labels plainly are the result's."""
    return all(axis.key in keys or axis.coverage == 1 for axis in plan.down.values())


def _corner_hints(printed: PastedTable) -> tuple[str, str]:
    """A corner such as `year/age` names the rows, and then the columns."""
    row_hint, _, column_hint = re.sub(r"/| by ", "\\\\", printed.header[0]).partition("\\")
    return row_hint, column_hint


def _first_label_column(printed: PastedTable, header: list[Label], keys: Sequence[str], rows: Sequence[Row]) -> int:
    """The first, unless that only numbers the rows, or holds cells while a later one names each row."""
    if printed.is_row_count(0) and len(header) > 1 and header[1].name in KEY_COLUMNS:
        return 1
    quantities = [name for name in columns_of(rows[:1]) if name not in keys]
    if header[0].number is None and not quantity_called(printed.names_of(0), quantities):
        return 0
    named = (n for n, label in enumerate(header) if label.name in keys or label.name == "season")
    return next((n for n in named if len(set(printed.texts(n))) == len(printed)), 0)


def _down_axes(
    printed: PastedTable, header: list[Label], keys: Sequence[str], rows: Sequence[Row]
) -> dict[int, list[Axis]]:
    """The first columns, as many as tell the rows apart, and any others that have the name of a key."""

    def axes(column: int, has_dittos: bool = False) -> list[Axis]:
        texts = printed.texts(column)
        if has_dittos:
            for row in range(1, len(texts)):
                texts[row] = texts[row] or texts[row - 1]
        labels = dict(enumerate(labels_of(texts)))
        hint = printed.header[column] if column else " ".join(_corner_hints(printed)).strip()
        return axes_of(labels, hint or labels[0].prefix, rows)

    start = _first_label_column(printed, header, keys, rows)
    columns = [start]
    for column in range(start + 1, min(len(header), MOST_KEYS)):
        labelled = [tuple(row.cells[n] for n in columns) for row in printed.rows if row.cells[start]]
        if len(set(labelled)) == len(labelled) or header[column].number is not None:
            break
        if printed.is_numeric(column) and not any(axis.key in keys and axis.coverage > 0.5 for axis in axes(column)):
            break
        columns.append(column)
    columns += [n for n, label in enumerate(header) if n not in columns and label.name in keys][:MOST_KEYS]
    found = {column: axes(column, has_dittos=column != max(columns)) for column in columns}
    return {column: own for column, own in found.items() if own or len(set(printed.texts(column))) > 1}


def _across_axes(printed: PastedTable, header: dict[int, Label], rows: Sequence[Row]) -> list[Axis]:
    """Labels go together if the same words stand before their numbers."""
    groups: dict[str | None, dict[int, Label]] = defaultdict(dict)
    for column, label in header.items():
        groups[None if label.number is None else label.prefix][column] = label
    bare = groups.pop("", {})
    usual: list[str] = [prefix for prefix in ("age", "year", "season") if prefix in groups]
    usual = usual or [prefix for prefix, labels in groups.items() if prefix and len(labels) > 1]
    groups[usual[0] if usual else ""].update(bare)
    row_hint, column_hint = _corner_hints(printed)
    corner = f"{row_hint} {column_hint}" if column_hint else ""
    across = []
    for prefix, labels in groups.items():
        if len(labels) > 1 or prefix in ("", "age", "year", "season") or prefix in KEY_COLUMNS:
            for axis in axes_of(dict(sorted(labels.items())), prefix or corner, rows):
                across.append(axis._replace(labels={n: labels[n] for n in axis.values}) if prefix is None else axis)
    return across


def _with_named_columns(
    plan: Plan, printed: PastedTable, columns: Sequence[int], quantities: Sequence[str], rows: Sequence[Row]
) -> Plan:
    named, conditions = {}, {}
    for column in columns:
        spelled_out = _SPELLED_OUT.fullmatch(printed.header[column])
        if spelled_out and spelled_out["quantity"] in quantities:
            pairs = [condition.split("=") for condition in spelled_out["conditions"].split()]
            if {key for key, _ in pairs} <= set(columns_of(rows)):
                named[column] = spelled_out["quantity"]
                conditions[column] = tuple(
                    (key, axis_on(key, {0: label_of(text)}, rows).value(0)) for key, text in pairs
                )
        elif quantity := quantity_called(printed.names_of(column), quantities):
            named[column] = quantity
    return plan._replace(quantities=named, conditions=conditions)
