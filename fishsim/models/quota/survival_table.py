"""Survival as a function of the exploitation rate, tabulated so that a simulation need not solve for F."""

from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from fishsim.arrays import Floats
from fishsim.models.population.catch import exploitation_slope, fishing_mortality

TOLERANCE = 1e-9  # on a survival between 0 and 1
_GRID_BITS = (15, 16, 18)
COARSE_TOLERANCE, _COARSE_GRID_BITS = 1e-7, (12, 14, 16)  # in single precision
_MOST_NODES = 2**23
_FINE_STEPS = 32  # nodes to each one that is solved
# The cubic through two points with given slopes, as weights on (start, its slope, end, its slope).
_T = np.arange(_FINE_STEPS) / _FINE_STEPS
_CUBIC = np.array([(1 + 2 * _T) * (1 - _T) ** 2, _T * (1 - _T) ** 2, _T**2 * (3 - 2 * _T), _T**2 * (_T - 1)])
_CUBIC_SLOPE = np.array([6 * _T * (_T - 1), (1 - _T) * (1 - 3 * _T), 6 * _T * (1 - _T), _T * (3 * _T - 2)])


def survival_at(rates: Floats, m: Floats | float) -> Floats:
    """exp(-Z), where F is solved to catch these shares of the fish."""
    return np.asarray(np.exp(-m - fishing_mortality(rates, m)))


class SurvivalTable:
    """`survival_at` for a few values of M, read off the tangent at the nearest of many even nodes.

    The grid is refined until it is within `TOLERANCE`. Failing that (M below about 0.03, where the curve
    bends sharply, or too many values of M), every look-up goes to the solver.
    """

    def __init__(self, mortalities: Iterable[float], kind: type | np.dtype[Any] = np.float64) -> None:
        self.kind: np.dtype[Any] = np.dtype(kind)
        self._mortalities = sorted(set(mortalities))
        self._bits = 0
        single = self.kind == np.float32
        for bits in _COARSE_GRID_BITS if single else _GRID_BITS:
            if len(self._mortalities) << bits <= _MOST_NODES:
                self._tangents = np.zeros((len(self._mortalities), 2**bits + 1, 2))
                if max(map(_fill, self._tangents, self._mortalities)) <= (COARSE_TOLERANCE if single else TOLERANCE):
                    self._bits, self._tangents = bits, self._tangents.astype(kind, copy=False)
                    break

    def for_mortalities(self, m: Floats) -> Callable[[Floats], Floats]:
        """A function from two rows of rates to survival, where `m` is each cell's M. Each call overwrites the last."""
        if not self._bits:
            return lambda rates: survival_at(rates.astype(float), m).astype(self.kind)
        nodes, size = 2**self._bits, self.kind.itemsize
        lines = self._tangents.view(f"c{2 * size}").reshape(-1)  # as complex numbers, so that one fetch brings both
        # Added to this power of two, a rate is rounded to its nearest node, whose number is then in the last bits.
        rounder = np.array(2.0 ** (np.finfo(self.kind).nmant - self._bits), dtype=self.kind)
        first_nodes = np.searchsorted(self._mortalities, m) * (nodes + 1) if len(self._mortalities) > 1 else 0
        offset = np.array(first_nodes - rounder.view(f"i{size}"), dtype=f"i{size}")
        survival, line = np.empty((2, len(m)), self.kind), np.empty((2, len(m)), lines.dtype)
        nearest = survival.view(offset.dtype)

        def look_up(rates: Floats) -> Floats:
            np.add(rates, rounder, out=survival)
            lines.take(np.add(nearest, offset, out=nearest), out=line, mode="clip")
            return np.asarray(np.add(np.multiply(line.imag, rates, out=survival), line.real, out=survival))

        return look_up


def _fill(tangents: Floats, m: float) -> float:
    """Put each node's intercept and slope in `tangents`, and return the largest error to be expected."""
    nodes = len(tangents) - 1
    intervals = nodes // _FINE_STEPS
    f = fishing_mortality(np.arange(intervals) / intervals, m)
    value, slope = np.zeros((2, intervals + 1))  # both vanish at a rate of 1
    value[:-1] = np.exp(-m - f)
    slope[:-1] = -value[:-1] / exploitation_slope(f, m)
    ends = np.column_stack([value[:-1], slope[:-1] / intervals, value[1:], slope[1:] / intervals])
    # Where survival is all but nil the cubics could dip below zero, so it is taken as nil.
    steep = np.abs(ends[:, 1]) > 2 * ends[:, 0]
    error = max(np.abs(np.diff(slope)).max() * intervals / nodes**2 / 8, value[-2], ends[steep, 0].sum())
    ends[steep] = 0
    slopes = (ends @ (_CUBIC_SLOPE * intervals)).reshape(-1)
    tangents[:-1, 1] = slopes
    slopes *= np.arange(0, 1, 1 / nodes)
    np.subtract((ends @ _CUBIC).reshape(-1), slopes, out=tangents[:-1, 0])
    tangents[nodes - _FINE_STEPS :] = 0
    return float(error)
