"""The verdict on two results: which cells agree, which differ, and which is worst."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from fishsim.errors import quoted
from fishsim.readers.tables.printed import Printed

Value = float | str | None
Row = Mapping[str, Value]
ABSENT, PRESENT = "(absent)", "(present)"
_ROUNDING = 1e-9  # a value that is exactly half a unit out is within it


def shown(value: Value) -> str:
    if isinstance(value, float):
        return f"{value.relation if isinstance(value, Printed) else ''}{value:.15g}"
    return "(empty)" if value is None else value if value in (ABSENT, PRESENT) else quoted(value)


class Difference(NamedTuple):
    table: str
    row: tuple[tuple[str, Value], ...]  # key columns and their values; empty for a whole table or column
    column: str
    first: Value
    second: Value

    def __str__(self) -> str:
        keys = dict(self.row)
        parts = [f"run {shown(keys.pop('run'))}"] if "run" in keys else []
        parts.append(f"table {self.table}")
        parts += ["row " + " ".join(f"{key}={shown(value)}" for key, value in keys.items())] if keys else []
        parts += [f"column {self.column}"] if self.column else []
        return f"{', '.join(parts)}: {shown(self.first)} against {shown(self.second)}"


class Tolerance(NamedTuple):
    """Numbers agree when |first - second| <= atol + rtol |second|, once the published one is scaled."""

    rtol: float
    atol: float
    by_digits: set[int]  # the sides, from 0, half a unit of whose last digit stands for atol
    scale: float
    published: int  # the side that is scaled

    def scaled(self, value: Value, side: int) -> Value:
        if side != self.published or self.scale == 1 or not isinstance(value, float):
            return value
        return Printed.of(f"{value * self.scale:.15g}", value.relation if isinstance(value, Printed) else "")

    def half_unit(self, value: Value, side: int) -> float:
        if side not in self.by_digits or not isinstance(value, Printed) or value.relation:
            return 0.0
        return value.half_unit * (self.scale if side == self.published else 1) * (1 + _ROUNDING)


def _miss(first: float, second: float) -> float:
    """How far apart two numbers are. A number that keeps to a bound is 0 from it."""
    for bound, other in ((first, second), (second, first)):
        if isinstance(bound, Printed) and bound.relation:
            return max(0.0, other - bound if bound.relation == "<" else bound - other)
    return abs(first - second)


@dataclass
class Comparison:
    """`equal` is true only if some numbers were compared and nothing differs or is missing."""

    differences: list[Difference] = field(default_factory=list)
    numbers: int = 0  # pairs of numbers compared
    gaps: int = 0  # empty cells of a published table, which are passed over
    tables: list[str] = field(default_factory=list)
    passed_over: list[str] = field(default_factory=list)  # a published table's columns that hold no cells
    worst: Difference | None = None  # the pair furthest apart for its tolerance; None if all are the same
    ratios: list[float] = field(default_factory=list, repr=False)  # the scale at which each differing pair would agree
    _worst_rank: tuple[float, float] = field(default=(0.0, 0.0), repr=False)

    @property
    def equal(self) -> bool:
        return self.numbers > 0 and not self.differences

    @property
    def worst_miss(self) -> float:
        return self._worst_rank[1]

    def judge(self, cell: Difference, tolerance: Tolerance) -> None:
        """Count a cell's two values, and keep them if they differ."""
        first, second = tolerance.scaled(cell.first, 0), tolerance.scaled(cell.second, 1)
        if not (isinstance(first, float) and isinstance(second, float)):
            self.differences += [cell._replace(first=first, second=second)] * (first != second)
            return
        self.numbers += 1
        miss = _miss(first, second) if math.isfinite(first - second) else math.inf
        if not miss:
            return
        allowed = max(tolerance.half_unit(cell.first, 0), tolerance.half_unit(cell.second, 1), tolerance.atol)
        allowed += tolerance.rtol * abs(second)
        cell, agrees = cell._replace(first=first, second=second), miss <= allowed and miss < math.inf
        rank = miss / allowed if 0 < allowed < math.inf else math.inf, miss
        if rank > self._worst_rank:
            self.worst, self._worst_rank = cell, rank
        if not agrees:
            self.differences.append(cell)
            ours, theirs = (first, second) if tolerance.published else (second, first)
            self.ratios += [tolerance.scale * ours / theirs] if theirs and miss < math.inf else []
