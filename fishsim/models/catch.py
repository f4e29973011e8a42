"""Baranov's catch equation, and the solver that turns catches back into fishing mortality.

F and M are instantaneous rates per period and Z = F + M. All arguments broadcast.
"""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from fishsim.arrays import Floats, Real
from fishsim.errors import ComputationError

_MOST_STEPS = 100
_TINY = 1e-300


def mean_abundance(z: Real) -> Floats:
    """(1 - exp(-Z)) / Z: the period's mean numbers for each fish alive at its start."""
    z = np.maximum(z, _TINY)
    return np.asarray(-np.expm1(-z) / z)


def exploitation_rate(f: Real, m: Real) -> Floats:
    """F / Z (1 - exp(-Z)): the share of the fish alive at the start that are caught."""
    return np.asarray(f * mean_abundance(f + m))


def exploitation_slope(f: Real, m: Real) -> Floats:
    """The derivative of `exploitation_rate` by F."""
    z = np.maximum(f + m, _TINY)
    return np.asarray(m / z * mean_abundance(z) + (1 - m / z) * np.exp(-z))


def fishing_mortality(rate: ArrayLike, m: Real) -> Floats:
    """The F that catches this share of the fish; infinite for a share of 1 or more."""
    rate = np.asarray(rate, dtype=float)
    share = np.where(rate < 1, rate, 0.0)
    # The rate is below both 1 - exp(-F) and F / Z, so each gives a start below the root.
    start = np.maximum(-np.log1p(-share), m * share / (1 - share))
    f = _newton(lambda f: (exploitation_rate(f, m) - share, exploitation_slope(f, m)), start, share)
    return np.where(rate < 1, f, np.inf)


def _newton(miss_and_slope: Callable[[Floats], tuple[Floats, Floats]], start: Floats, size: Real) -> Floats:
    """Newton's method, until the miss is rounding noise beside `size`.

    Each caller starts on the side of the root from which the steps cannot overshoot.
    """
    f = start
    for _ in range(_MOST_STEPS):
        miss, slope = miss_and_slope(f)
        f = f - miss / np.maximum(slope, _TINY)
        if not np.any(np.abs(miss) > 1e-13 * size):
            return f
    raise ComputationError("the catch equation has no solution for these numbers")


class SurvivalCurves:
    """exp(-Z) as a function of the exploitation rate, for a few values of M.

    The function is smooth, so it is solved once on a grid and read off as quadratic pieces. The grid is
    refined until the pieces are within `TOLERANCE` of the solver; failing that (M below about 0.01, where
    the curve bends sharply) every look-up goes to the solver.
    """

    TOLERANCE = 1e-11
    _GRIDS = (2**12, 2**14, 2**16)

    def __init__(self, mortalities: Floats) -> None:
        self.mortalities = np.unique(mortalities)
        self._pieces: Floats | None = None
        for intervals in self._GRIDS:
            if intervals * len(self.mortalities) > 2**22:
                break
            pieces = [self._fit(float(m), intervals) for m in self.mortalities]
            if all(error <= self.TOLERANCE for _, error in pieces):
                self._pieces = np.concatenate([coefficients for coefficients, _ in pieces], axis=1)
                self._intervals = intervals
                break

    @staticmethod
    def _fit(m: float, intervals: int) -> tuple[Floats, float]:
        rates = np.linspace(0, 1, 2 * intervals + 1)
        survival = np.exp(-m - fishing_mortality(rates, m))
        left, middle, half = rates[:-1:2], rates[1::2], 0.5 / intervals
        slope = (survival[1::2] - survival[:-1:2]) / half
        bend = (survival[2::2] - 2 * survival[1::2] + survival[:-1:2]) / (2 * half**2)
        pieces = np.zeros((3, intervals + 1))  # the last piece, for a rate of exactly 1, stays zero
        pieces[:, :-1] = (
            survival[:-1:2] - slope * left + bend * left * middle,
            slope - bend * (left + middle),
            bend,
        )
        # Through three even points, a quadratic errs by at most 0.0642 of the third difference.
        return pieces, 0.0642 * float(np.abs(np.diff(survival, 3)).max())

    def for_cells(self, m: Floats, shape: tuple[int, ...]) -> Callable[[Floats], Floats]:
        """A function from rates of this shape (last axis as `m`) to survival, in a buffer that it reuses."""
        if self._pieces is None:
            return lambda rates: np.exp(-m - fishing_mortality(rates, m))
        constant, linear, square = self._pieces
        offsets = np.searchsorted(self.mortalities, m) * (self._intervals + 1)
        shifted = bool(offsets.any())
        index, survival, term = np.empty(shape, dtype=np.intp), np.empty(shape), np.empty(shape)

        def look_up(rates: Floats) -> Floats:
            np.multiply(rates, self._intervals, out=term)
            np.copyto(index, term, casting="unsafe")
            if shifted:
                np.add(index, offsets, out=index)
            np.multiply(square.take(index, out=survival, mode="clip"), rates, out=survival)
            np.add(survival, linear.take(index, out=term, mode="clip"), out=survival)
            np.multiply(survival, rates, out=survival)
            np.add(survival, constant.take(index, out=term, mode="clip"), out=survival)
            return np.abs(survival, out=survival)  # rounding can carry a survival of 1e-30 below zero

        return look_up
