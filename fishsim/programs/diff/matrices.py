"""A table as a paper prints it, held against a result. Its axes are matched to the result's by labels and values."""

import math
import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import product
from typing import NamedTuple

from fishsim.errors import InputError, Notes, Place, listing, quoted, suggestion
from fishsim.programs.diff.comparison import ABSENT, Comparison, Difference, Row, Tolerance, Value, shown
from fishsim.programs.diff.stored_results import StoredResult
from fishsim.programs.diff.tidy_tables import (
    KEY_COLUMNS,
    Choice,
    check_selection,
    columns_of,
    leading_keys,
    selected,
    slices,
)
from fishsim.readers.tables.labels import plain_name
from fishsim.readers.tables.printed import Label, Printed, labels_of, printed_numbers
from fishsim.readers.tables.rows import Row as TextRow
from fishsim.readers.tables.selection import fits_any
from fishsim.readers.tables.table import DataTable

_COUNTERS = ("run", "problem", "option", "replicate", "peel", "case", "iteration", "step", "section")  # by name only
_SYNONYMS = {"season": "year", "yr": "year", "years": "year", "ages": "age", "e": "rate", "m": "natural"}
_MOST_KEYS = 4


class _Axis(NamedTuple):
    """The labels down a published column, or across its header, tied to a key column of the result."""

    key: str
    labels: dict[int, Label]  # by row, or by column
    values: Mapping[int, Value]  # the key's value for each label that it has
    named: int  # 2 if the table calls it by the key's name, 1 if by a word of that

    @property
    def coverage(self) -> float:
        return len(self.values) / len(self.labels)

    def value(self, position: int) -> Value:
        label = self.labels[position]
        return self.values.get(position, label.text if label.number is None else float(label.number))


class _Plan(NamedTuple):
    table: str
    down: dict[int, _Axis]  # by published column
    across: _Axis | None
    quantities: dict[int, str]  # the result's column for each published column of cells
    is_guess: bool = False  # nothing ties the published column to the quantity

    @property
    def axes(self) -> list[_Axis]:
        return [*self.down.values(), *filter(None, [self.across])]

    @property
    def rank(self) -> tuple[bool, int, int]:
        return not self.is_guess, len(self.axes), sum(axis.named for axis in self.axes)

    @property
    def coverage(self) -> float:
        return math.prod(axis.coverage for axis in self.axes)


def compare_published(
    published: StoredResult, result: StoredResult, choice: Choice, tolerance: Tolerance, notes: Notes
) -> Comparison:
    assert published.printed is not None
    printed, tables = published.printed, {k: v for k, v in result.all_tables.items() if k not in ("text", "ages")}
    if choice.table is not None and result.kind != "table":
        if choice.table not in tables:
            problem = f"{quoted(choice.table)} is not in {result.name}; {suggestion(choice.table, tables)}"
            raise InputError(Place("option --table"), problem)
        tables = {choice.table: tables[choice.table]}
    elif (stem := next(iter(published.tables))) in tables:
        tables = {stem: tables[stem]}
    own = {key: wanted for key, wanted in choice.where.items() if printed.look_for([key]) is not None}
    printed.select(own)
    check_selection({key: wanted for key, wanted in choice.where.items() if key not in own}, tables)
    tables = {
        name: selected(rows, choice.where)
        for name, rows in tables.items()
        if choice.where.keys() - own.keys() <= set(columns_of(rows))
    }
    for layout in (printed, _transposed(printed)):
        if plans := [plan for name, rows in tables.items() for plan in _plans(layout, name, rows)]:
            plan = _chosen(plans, choice, result)
            return _compare(layout, plan, tables[plan.table], choice, tolerance, notes)
    raise InputError(printed.place(), f"no numbers could be compared; {_why_not(printed, tables, result)}")


def _transposed(printed: DataTable) -> DataTable:
    """For a table whose rows are quantities."""
    turned = printed.only([])
    turned.header, *columns = ([name, *printed.texts(n)] for n, name in enumerate(printed.header))
    turned.rows = [TextRow(number, cells) for number, cells in enumerate(columns, 2)]
    return turned


def _why_not(printed: DataTable, tables: Mapping[str, Sequence[Row]], result: StoredResult) -> str:
    if not tables:
        return f"{result.name} has no table or matrix with what was asked for"
    spans = {}
    for rows in tables.values():
        for key in (key for key in leading_keys(columns_of(rows)) if key not in _COUNTERS):
            numbers = [value for row in rows if isinstance(value := row.get(key), float)]
            spans[f"{key} {shown(min(numbers))} to {shown(max(numbers))}" if numbers else key] = True
    return (
        f"its rows ({listing(printed.texts(0), 4)}) and columns ({listing(printed.header[1:], 6)}) "
        f"do not match those of {result.name}, which has {listing(spans)}"
    )


def _axes(labels: dict[int, Label], hint: str, rows: Sequence[Row]) -> list[_Axis]:
    """Each key column of the result that has some of these labels among its values."""
    words = {_SYNONYMS.get(word, word) for word in plain_name(hint).split("_")}
    axes = []
    for key in columns_of(rows[:1000]):
        named = 2 if key in (plain_name(hint), *words) else int(bool((words - {"at"}) & set(key.split("_"))))
        if (key in KEY_COLUMNS and key not in _COUNTERS) or key == plain_name(hint):
            known = {_comparable(row.get(key)): row.get(key) for row in rows}
            values = {n: value for n, label in labels.items() if (value := _value_for(label, known)) is not None}
            axes += [_Axis(key, labels, values, named)] * bool(values)
    return axes


def _comparable(value: Value) -> Value:
    return round(value, 9) if isinstance(value, float) else value and plain_name(value)


def _value_for(label: Label, known: dict[Value, Value]) -> Value:
    """A rate may be rounded on either side, and 30% may be kept as 0.3 or as 30."""
    if label.number is None or plain_name(label.text) in known:
        return known.get(plain_name(label.text))
    for number in (label.number, *[100 * label.number] * label.text.endswith("%")):
        if round(number, 9) in known:
            return known[round(number, 9)]
    near = [
        value
        for value in known.values()
        if isinstance(value, float)
        and any(
            isinstance(n, Printed) and abs(value - label.number) <= n.half_unit <= 0.005 for n in (value, label.number)
        )
    ]
    return near[0] if len(near) == 1 else None


def _label_columns(printed: DataTable, header: list[Label], keys: Sequence[str]) -> list[int]:
    """The first columns, as many as tell the rows apart, and any others that have the name of a key."""
    start = int(printed.is_row_count(0) and len(header) > 1 and header[1].name in KEY_COLUMNS)
    columns = [start]
    for column in range(start + 1, min(len(header), _MOST_KEYS)):
        distinct = len({tuple(row.cells[n] for n in columns) for row in printed.rows}) == len(printed)
        if distinct or header[column].number is not None:
            break
        columns.append(column)
    return columns + [n for n, label in enumerate(header) if n not in columns and label.name in keys][:_MOST_KEYS]


def _plans(printed: DataTable, table: str, rows: Sequence[Row]) -> Iterator[_Plan]:
    """Each way of reading the published table as some of these rows."""
    header, names = labels_of(printed.header), columns_of(rows)
    keys = leading_keys(names)
    labelling = _label_columns(printed, header, keys) if rows and len(printed) else []
    row_hint, _, column_hint = re.sub(r"/| by ", "\\\\", printed.header[0]).partition("\\")
    down = {}
    for column in labelling:
        labels = dict(enumerate(labels_of(printed.texts(column))))
        hint = printed.header[column] if column else f"{row_hint} {column_hint}".strip()
        axes = _axes(labels, hint, rows) if hint else _axes(labels, labels[0].prefix, rows)
        if axes or len(set(printed.texts(column))) > 1:
            down[column] = axes
    if not down:
        return
    groups: dict[str | None, dict[int, Label]] = defaultdict(dict)
    for column, label in enumerate(header):
        if column not in labelling and label.text:
            groups[None if label.number is None else label.prefix][column] = label
    bare = groups.pop("", {})
    groups[next((prefix for prefix in ("age", "year") if prefix in groups), "")].update(bare)
    across = [
        axis._replace(labels={n: labels[n] for n in axis.values}) if prefix is None else axis
        for prefix, labels in groups.items()
        if len(labels) > 1 or prefix in ("", "age", "year")
        for axis in _axes(labels, prefix or f"{row_hint} {column_hint}" * bool(column_hint), rows)
    ]
    numeric = [name for name in names if any(isinstance(row.get(name), float) for row in rows)]
    others = [n for n in range(len(header)) if n not in labelling]
    for *chosen, axis in product(*down.values(), [None, *across]):
        plan = _Plan(table, dict(zip(down, filter(None, chosen), strict=True)), axis, {})
        taken = [one.key for one in plan.axes]
        quantities = [name for name in numeric if name not in (*keys, *taken)]
        named = {n: header[n].name for n in others if header[n].name in quantities}
        if len(set(taken)) < len(taken):
            continue
        if axis:
            yield from (plan._replace(quantities=dict.fromkeys(axis.labels, name)) for name in quantities)
        elif named:
            yield plan._replace(quantities=named)
        elif len(cells := [n for n in others if printed.is_numeric(n)]) == 1 and header[cells[0]].number is None:
            yield from (plan._replace(quantities={cells[0]: name}, is_guess=True) for name in quantities)


def _chosen(plans: list[_Plan], choice: Choice, result: StoredResult) -> _Plan:
    """The one plan that fits best. The numbers in the cells play no part in the choice."""
    if choice.column:
        names = dict.fromkeys(name for plan in plans for name in plan.quantities.values())
        if choice.column not in names:
            problem = f"{quoted(choice.column)} does not fit the published table; {suggestion(choice.column, names)}"
            raise InputError(Place("option --column"), problem)
        kept = ({n: name for n, name in plan.quantities.items() if name == choice.column} for plan in plans)
        plans = [plan._replace(quantities=own) for plan, own in zip(plans, kept, strict=True) if own]
    top = max(plan.rank for plan in plans)
    plans = [plan for plan in plans if plan.rank == top]
    best = {name: max(plan.coverage for plan in plans if plan.table == name) for name in {p.table for p in plans}}
    plans = [plan for plan in plans if plan.coverage == best[plan.table] >= max(best.values()) / 2]
    options: dict[str, dict[str, None]] = defaultdict(dict)
    for plan in plans:
        options[plan.table][listing(dict.fromkeys(plan.quantities.values()))] = None
    if len(options) > 1 or any(len(columns) > 1 for columns in options.values()):
        lines = (
            f"\n  --table {table}" + f" --column {' | '.join(columns)}" * (len(columns) > 1)
            for table, columns in options.items()
        )
        raise InputError(
            Place(result.name), f"the published table could hold any of these; choose one:{''.join(lines)}"
        )
    if len(plans) > 1:
        ways = [" by ".join(axis.key for axis in plan.axes) for plan in plans]
        problem = f"the published table could be {' or '.join(ways)}"
        raise InputError(Place(result.name), f"{problem}; write which in its corner, or fix one with --where")
    return plans[0]


def _compare(
    printed: DataTable, plan: _Plan, rows: Sequence[Row], choice: Choice, tolerance: Tolerance, notes: Notes
) -> Comparison:
    keys = [axis.key for axis in plan.axes]
    by_address: dict[tuple[Value, ...], list[Row]] = defaultdict(list)
    for row in rows:
        by_address[tuple(_comparable(row.get(key)) for key in keys)].append(row)
    spare = (n for n in range(len(printed.header)) if n not in (*plan.down, *plan.quantities, *printed.selected))
    comparison = Comparison(tables=[plan.table])
    comparison.passed_over = [printed.header[n] or f"column {n + 1}" for n in spare if any(printed.texts(n))]
    _warn_of_plus_groups(printed, plan, rows, notes)
    for column, quantity in plan.quantities.items():
        for position, number in enumerate(printed_numbers(printed, column)):
            address = [axis.value(position) for axis in plan.down.values()]
            address += [plan.across.value(column)] if plan.across else []
            label = tuple(zip(keys, address, strict=True))
            if not all(fits_any(value, choice.where[key]) for key, value in label if key in choice.where):
                continue
            if number is None:
                comparison.gaps += 1
                continue
            ours = _only_value(by_address.get(tuple(map(_comparable, address)), []), quantity, plan, rows)
            values = (ours, number) if tolerance.published else (number, ours)
            comparison.judge(Difference(plan.table, label, quantity, *values), tolerance)
    return comparison


def _only_value(fitting: Sequence[Row], quantity: str, plan: _Plan, rows: Sequence[Row]) -> Value:
    fitting = [row for row in fitting if quantity in row]
    if len({row[quantity] for row in fitting}) > 1:
        varying = [name for name in columns_of(fitting) if len({row.get(name) for row in fitting}) > 1]
        open_keys = [name for name in varying if name in KEY_COLUMNS] or [name for name in varying if name != quantity]
        advice = f"; choose with {slices(rows, open_keys[:_MOST_KEYS])}" * bool(open_keys)
        raise InputError(Place(f"table {plan.table}"), f"a published cell fits {len(fitting)} of its rows{advice}")
    return fitting[0][quantity] if fitting else ABSENT


def _warn_of_plus_groups(printed: DataTable, plan: _Plan, rows: Sequence[Row], notes: Notes) -> None:
    for axis in plan.axes:
        oldest = max((value for row in rows if isinstance(value := row.get(axis.key), float)), default=0)
        for label in axis.labels.values():
            if label.is_plus_group and label.number is not None and label.number < oldest:
                doubt = f"{quoted(label.text)} is compared with age {label.number:g} alone"
                notes.warn(printed.place(), f"{doubt}, though the result goes on to age {oldest:g}")
