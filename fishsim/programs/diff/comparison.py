"""The verdict on two results: which cells agree, which differ, and which is worst."""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from fishsim.errors import Place, quoted
from fishsim.programs.diff.percentages import is_percent, scale_of_percentages
from fishsim.readers.tables.pasted.table import Aside
from fishsim.readers.tables.printed import Printed

Value = float | str | None
Row = Mapping[str, Value]
ABSENT, PRESENT = "(absent)", "(present)"
TITLE = "title"
_LIKE_SIZE = 20  # a wrong decimal mark is out by a thousand, and a wrong number seldom by this much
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

    @property
    def is_title(self) -> bool:
        return self.column == TITLE and isinstance(self.first, str) and isinstance(self.second, str)

    def __str__(self) -> str:
        if self.is_title:
            return f"the titles differ: {self.first!r} against {self.second!r}"
        keys = dict(self.row)
        parts = [f"run {shown(keys.pop('run'))}"] if "run" in keys else []
        parts.append(f"table {self.table}")
        parts += ["row " + " ".join(f"{key}={shown(value)}" for key, value in keys.items())] if keys else []
        parts += [f"column {self.column}"] if self.column else []
        return f"{', '.join(parts)}: {shown(self.first)} against {shown(self.second)}"


class Unmatched(NamedTuple):
    """Numbers of a published table that could be cells, but could not be compared."""

    place: Place
    problem: str
    ignore: str  # the value of --ignore that would pass them over
    rename: "Rename | None" = None


class Rename(NamedTuple):
    """The label that the place or the numbers of a row or column suggest."""

    option: str  # header or rows
    number: int  # the column's, or the row's, in the file
    label: str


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
    passed_over: list[str] = field(default_factory=list)  # rows and columns that hold no cells, or are ignored
    numbers_passed_over: int = 0
    left_out: int = 0  # a published table's numbers that are outside --where
    worst: Difference | None = None  # the pair furthest apart for its tolerance; None if all are the same
    unmatched: list[Unmatched] = field(default_factory=list, repr=False)
    assumptions: list[str] = field(default_factory=list, repr=False)
    scale: float = field(default=1.0, repr=False)
    ratios: list[float] = field(default_factory=list, repr=False)  # the scale at which each differing pair would agree
    like_in_size: int = field(default=0, repr=False)  # pairs that are of the same order
    roundings: int = field(default=0, repr=False)  # differences that the printed digits explain
    asides: list[Aside] = field(default_factory=list, repr=False)
    _worst_rank: tuple[float, float] = field(default=(0.0, 0.0), repr=False)

    @property
    def equal(self) -> bool:
        return self.numbers > 0 and not self.differences and not self.unmatched

    @property
    def worst_miss(self) -> float:
        return self._worst_rank[1]

    def pass_over(self, asides: Iterable[Aside]) -> None:
        for label, numbers in asides:
            self.asides.append(Aside(label, numbers))
            self.passed_over.append(label)
            self.numbers_passed_over += numbers

    def judge_all(self, cells: Sequence[Difference], tolerance: Tolerance) -> None:
        """Count the cells' pairs of values, and keep those that differ."""
        self.scale = tolerance.scale
        tolerances = {}
        for column, scale in _scales_of_percentages(cells, tolerance).items():
            tolerances[column] = tolerance._replace(scale=scale)
            if scale != tolerance.scale:
                self.assumptions.append(f"the percentages of {column} are multiplied by {scale:g}, to suit the result")
        for cell in cells:
            self.judge(cell, tolerances.get(cell.column, tolerance))

    def judge(self, cell: Difference, tolerance: Tolerance) -> None:
        first, second = tolerance.scaled(cell.first, 0), tolerance.scaled(cell.second, 1)
        if not (isinstance(first, float) and isinstance(second, float)):
            if first != second and not self._is_known_title(cell):
                self.differences.append(cell._replace(first=first, second=second))
            return
        self.numbers += 1
        if abs(first) <= _LIKE_SIZE * abs(second) and abs(second) <= _LIKE_SIZE * abs(first):
            self.like_in_size += 1
        miss = _miss(first, second) if math.isfinite(first - second) else math.inf
        if not miss:
            return
        allowed = max(tolerance.half_unit(cell.first, 0), tolerance.half_unit(cell.second, 1), tolerance.atol)
        allowed += tolerance.rtol * abs(second)
        scaled = cell._replace(first=first, second=second)
        rank = miss / allowed if 0 < allowed < math.inf else math.inf, miss
        if rank > self._worst_rank:
            self.worst, self._worst_rank = scaled, rank
        if miss <= allowed and miss < math.inf:
            return
        self.differences.append(scaled)
        by_digits = tolerance._replace(by_digits={0, 1})
        if miss <= max(by_digits.half_unit(cell.first, 0), by_digits.half_unit(cell.second, 1)):
            self.roundings += 1
        ours, theirs = (first, second) if tolerance.published else (second, first)
        if theirs and miss < math.inf:
            self.ratios.append(tolerance.scale * ours / theirs)

    def _is_known_title(self, cell: Difference) -> bool:
        """A title stands on every page or row, but is one difference."""
        pair = cell.first, cell.second
        return cell.is_title and any(one.is_title and (one.first, one.second) == pair for one in self.differences)


def _scales_of_percentages(cells: Sequence[Difference], tolerance: Tolerance) -> dict[str, float]:
    pairs: dict[str, list[tuple[float, float]]] = defaultdict(list)
    for cell in cells:
        ours, theirs = (cell.first, cell.second) if tolerance.published else (cell.second, cell.first)
        if isinstance(ours, float) and isinstance(theirs, float):
            pairs[cell.column].append((ours, theirs))
    columns = [column for column, own in pairs.items() if any(is_percent(theirs) for _, theirs in own)]
    are_alone = len(columns) == len(pairs)
    return {column: scale_of_percentages(column, pairs[column], tolerance.scale, are_alone) for column in columns}
