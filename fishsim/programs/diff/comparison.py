"""Two results compared cell by cell. Rows are matched by what they describe, not by their order."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from fishsim.errors import InputError, Place, quoted, suggestion

Value = float | str | None
Row = Mapping[str, Value]
_Address = tuple[tuple[tuple[str, Value], ...], str, int]  # the row's keys, the column, and which repeat

# The columns that say what a row is about, as opposed to what was found.
KEY_COLUMNS = (
    *("run", "problem", "scenario", "paper", "claim", "model", "error", "parameter", "name", "series", "period"),
    *("natural_mortality", "age_at_recruitment", "exploitation_rate", "quota_proportion", "option", "replicate"),
    *("fleet", "peel", "year", "month", "age", "lag", "case", "iteration", "step", "card", "line", "terminal_f"),
    *("year_class", "other", "f", "stock", "setting", "curve", "season", "hold", "x", "y", "of", "power"),
    *("cycle_length", "year_classes"),
)


class StoredResult(NamedTuple):
    name: str
    kind: str  # printout, punch, tables (a whole result), or table (one file of it)
    tables: Mapping[str, Sequence[Row]]


class Difference(NamedTuple):
    table: str
    row: tuple[tuple[str, Value], ...]  # key columns and their values; empty for a whole table or column
    column: str
    first: Value
    second: Value

    def __str__(self) -> str:
        keys = dict(self.row)
        parts = [f"run {_shown(keys.pop('run'))}"] if "run" in keys else []
        parts.append(f"table {self.table}")
        parts += ["row " + " ".join(f"{key}={_shown(value)}" for key, value in keys.items())] if keys else []
        parts += [f"column {self.column}"] if self.column else []
        return f"{', '.join(parts)}: {_shown(self.first)} against {_shown(self.second)}"


@dataclass
class Comparison:
    """`equal` is true only if some numbers were compared and nothing differs or is missing."""

    differences: list[Difference] = field(default_factory=list)
    numbers: int = 0  # pairs of numbers compared
    gaps: int = 0  # empty cells of a published table, which are passed over
    tables: list[str] = field(default_factory=list)

    @property
    def equal(self) -> bool:
        return self.numbers > 0 and not self.differences


ABSENT = "(absent)"
_PRESENT = "(present)"


def _shown(value: Value) -> str:
    if isinstance(value, float):
        return f"{value:.15g}"
    return "(empty)" if value is None else value if value in (ABSENT, _PRESENT) else quoted(value)


def compare(
    first: StoredResult, second: StoredResult, rtol: float, atol: float, table: str | None, published: bool
) -> Comparison:
    """Numbers agree when |first - second| <= atol + rtol |second|."""
    if (first.kind == "punch") != (second.kind == "punch"):
        raise InputError(Place(f"{first.name} and {second.name}"), "a punch file can be compared only with another")
    comparison = Comparison()
    partial = _partial_side(first, second, published)
    for name, pair in _paired_tables(first, second, table):
        if pair[0] is None or pair[1] is None:
            sides = (ABSENT if rows is None else _PRESENT for rows in pair)
            comparison.differences.append(Difference(name, (), "", *sides))
        else:
            comparison.tables.append(name)
            printed = {first.kind, second.kind} > {"printout"}
            _compare_rows(name, (pair[0], pair[1]), partial, printed, rtol, atol, comparison)
    if not comparison.numbers and not comparison.differences:
        raise InputError(Place(f"{first.name} and {second.name}"), "they have no numbers in common to compare")
    return comparison


def _columns(rows: Sequence[Row]) -> list[str]:
    return list(dict.fromkeys(name for row in rows for name in row))


def _partial_side(first: StoredResult, second: StoredResult, published: bool) -> int | None:
    """Which of the two, if either, holds only a selection of the other's cells."""
    if published:
        return 1
    sides = first, second
    for index in (1, 0):
        one, other = sides[index], sides[1 - index]
        if one.kind == "table":
            rows = next(iter(one.tables.values()))
            names = set(_columns(rows))
            same = [table for table in other.tables.values() if set(_columns(table)) == names]
            if not same and (other.kind != "table" or names < set(_columns(next(iter(other.tables.values()))))):
                return index
            if same and (index == 1 or other.kind != "table") and _gaps(rows) > _gaps(same[0]):
                return index
    kinds = first.kind, second.kind
    return kinds.index("printout") if set(kinds) == {"printout", "tables"} else None


def _gaps(rows: Sequence[Row]) -> int:
    return sum(value is None for row in rows for value in row.values())


def _paired_tables(
    first: StoredResult, second: StoredResult, chosen: str | None
) -> Iterator[tuple[str, tuple[Sequence[Row] | None, Sequence[Row] | None]]]:
    if "table" in (first.kind, second.kind):
        lone, other = (second, first) if second.kind == "table" else (first, second)
        stem, rows = next(iter(lone.tables.items()))
        name = next(iter(other.tables)) if other.kind == "table" else chosen or _table_like(stem, rows, other)
        yield name, (other.tables.get(name), rows) if lone is second else (rows, other.tables.get(name))
        return
    names = list(dict.fromkeys([*first.tables, *second.tables]))
    if first.kind != second.kind:  # only the printout's matrices have a counterpart in tables
        printout = first if first.kind == "printout" else second
        names = [name for name in printout.tables if name not in ("text", "ages")]
    if chosen is not None and chosen not in names:
        raise InputError(Place("option --table"), f"{quoted(chosen)} is in neither; {suggestion(chosen, names)}")
    for name in names if chosen is None else [chosen]:
        yield name, (first.tables.get(name), second.tables.get(name))


def _table_like(stem: str, rows: Sequence[Row], result: StoredResult) -> str:
    names = set(_columns(rows))
    fitting = [name for name, table in result.tables.items() if names <= set(_columns(table))]
    if stem in result.tables or not fitting:
        shared = {name: len(names & set(_columns(table))) for name, table in result.tables.items()}
        return stem if stem in shared or not max(shared.values()) else max(shared, key=lambda name: shared[name])
    if len(fitting) > 1:
        raise InputError(Place(result.name), f"several tables fit; choose one with --table: {', '.join(fitting)}")
    return fitting[0]


def _keys(pair: tuple[Sequence[Row], Sequence[Row]]) -> list[str]:
    """The key columns that both have, leaving out any that only follow other values in their table."""
    leading = []
    for rows in pair:
        names = _columns(rows)
        leading.append(names[: next((n for n, name in enumerate(names) if name not in KEY_COLUMNS), len(names))])
    shared = [name for name in _columns(pair[0]) if name in _columns(pair[1])]
    return [name for name in shared if name in leading[0] or name in leading[1]]


def _cells(rows: Sequence[Row], keys: Sequence[str]) -> dict[_Address, Value]:
    cells: dict[_Address, Value] = {}
    seen: Counter[object] = Counter()
    for row in rows:
        label = tuple((key, round(v, 9) if isinstance(v := row.get(key), float) else v) for key in keys)
        for column, value in row.items():
            if column not in keys:
                seen[label, column] += 1
                cells[label, column, seen[label, column]] = value
    return cells


def _compare_rows(
    name: str,
    pair: tuple[Sequence[Row], Sequence[Row]],
    partial: int | None,
    printed: bool,
    rtol: float,
    atol: float,
    comparison: Comparison,
) -> None:
    keys = _keys(pair)
    sides = _cells(pair[0], keys), _cells(pair[1], keys)
    if partial is not None:
        _refuse_vague_rows(name, sides[partial], sides[1 - partial], keys, pair[1 - partial])
    for address in {**sides[0], **sides[1]} if partial is None else sides[partial]:
        first, second = (side.get(address, ABSENT) for side in sides)
        if partial is not None and sides[partial][address] is None:
            comparison.gaps += 1
            continue
        if isinstance(first, float) and isinstance(second, float):
            comparison.numbers += 1
            agree = math.isfinite(first - second) and abs(first - second) <= atol + rtol * abs(second)
        else:  # a printout shows a length that is not known as 0
            agree = first == second or (printed and {first, second} == {0.0, None})
        if not agree:
            label, column, repeat = address
            row = (*label, ("number", float(repeat))) if repeat > 1 or not keys else label
            comparison.differences.append(Difference(name, row, column, first, second))


def _refuse_vague_rows(
    name: str,
    partial: dict[_Address, Value],
    whole: dict[_Address, Value],
    keys: list[str],
    rows: Sequence[Row],
) -> None:
    for label, column, repeat in partial:
        if (label, column, repeat + 1) in whole and (label, column, repeat + 1) not in partial:
            lacking = [key for key in _columns(rows) if key in KEY_COLUMNS and key not in keys]
            if lacking:
                problem = f"each published row fits several; add the column {' or '.join(lacking)}"
                raise InputError(Place(f"table {name}"), problem)
