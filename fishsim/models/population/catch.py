"""Baranov's catch equation, and the solver that turns catches back into fishing mortality.

F and M are instantaneous rates per period and Z = F + M. All arguments broadcast.
"""

from collections.abc import Callable

import numpy as np

from fishsim.arrays import Floats, Real
from fishsim.errors import ComputationError

_MOST_STEPS = 100
_TINY = 1e-300


def mean_abundance(z: Real) -> Floats:
    """(1 - exp(-Z)) / Z: the period's mean numbers for each fish alive at its start."""
    z = np.maximum(z, _TINY)
    return np.asarray(-np.expm1(-z) / z)


def exploitation_rate(f: Real, m: Real) -> Floats:
    """The share of the fish alive at the start of a period that are caught in it.

    E = F/Z (1 - exp(-Z)): Baranov's catch equation. ISOE solves it for F (Parrish and MacCall 1978, Appendix I).
    """
    return np.asarray(f * mean_abundance(f + m))


def exploitation_slope(f: Real, m: Real) -> Floats:
    """dE/dF = M/Z (1 - exp(-Z))/Z + F/Z exp(-Z), for the solvers."""
    z = np.maximum(f + m, _TINY)
    return np.asarray(m / z * mean_abundance(z) + (1 - m / z) * np.exp(-z))


def fishing_mortality(rate: Real, m: Real) -> Floats:
    """The F at which E = F/Z (1 - exp(-Z)) equals `rate`; infinite for a rate of 1 or more."""
    rate = np.asarray(rate, dtype=float)
    share = np.where(rate < 1, rate, 0.0)
    # The rate is below both 1 - exp(-F) and F / Z, so each gives a start below the root.
    start = np.maximum(-np.log1p(-share), m * share / (1 - share))
    f = newton(lambda f: (exploitation_rate(f, m) - share, exploitation_slope(f, m)), start, share)
    return np.where(rate < 1, f, np.inf)


def fishing_mortality_from_survivors(catch: Floats, survivors: Floats, m: Real) -> Floats:
    """The F that takes this catch and leaves these survivors, of whom there must be some.

    It solves C / survivors = F/Z (exp(Z) - 1), Gulland's (1965) step back along a cohort. Both are numbers of fish.
    """
    ratio = catch / survivors

    def miss_and_slope(f: Floats) -> tuple[Floats, Floats]:
        rate, growth = exploitation_rate(f, m), np.exp(f + m)
        return rate * growth - ratio, (rate + exploitation_slope(f, m)) * growth

    return newton(miss_and_slope, np.log1p(ratio * np.exp(-m / 2)), ratio)  # Pope's F is the start


def shared_fishing_mortality(catches: Floats, survivors: Floats, m: Floats, selectivity: Real = 1.0) -> Floats:
    """The one F at which the groups along the last axis give their catches and, between them, the survivors.

    It solves survivors = the sum of C/E exp(-Z), where each group's F is its `selectivity` times the one sought.
    """

    def miss_and_slope(f: Floats) -> tuple[Floats, Floats]:
        by_group = f[..., None] * selectivity
        rate = exploitation_rate(by_group, m)
        left = catches / rate * np.exp(-by_group - m)
        slopes = left * selectivity * (1 + exploitation_slope(by_group, m) / rate)
        return survivors - left.sum(axis=-1), slopes.sum(axis=-1)

    too_low = fishing_mortality_from_survivors(catches.sum(axis=-1), survivors, m.max(axis=-1))
    return newton(miss_and_slope, too_low / np.atleast_1d(selectivity).max(axis=-1), survivors)


def fishing_level(catch: Floats, biomass: Floats, selectivity: Floats, m: Floats) -> Floats:
    """The F that takes this weight of catch from `biomass[..., age]`.

    It solves catch = the sum over ages of biomass x E(F x selectivity, M). Biomass is numbers x weight in the catch,
    and the catch must be less than all that is selected.
    """

    def miss_and_slope(f: Floats) -> tuple[Floats, Floats]:
        by_age = np.multiply(f[..., None], selectivity, order="F")
        taken, slope = (
            biomass * exploitation_rate(by_age, m),
            biomass * selectivity * exploitation_slope(by_age, m),
        )
        return taken.sum(axis=-1) - catch, slope.sum(axis=-1)

    return newton(miss_and_slope, np.zeros(catch.shape), catch)


def newton(miss_and_slope: Callable[[Floats], tuple[Floats, Floats]], start: Floats, size: Real) -> Floats:
    """Newton's method, until the miss is rounding noise beside `size`.

    Every caller's curve bends one way only, so the steps close in on the root from one side.
    """
    f = start
    for _ in range(_MOST_STEPS):
        miss, slope = miss_and_slope(f)
        # Where the curve is nearly flat, a step on rounding noise could land anywhere.
        f = f - (np.abs(miss) > 1e-15 * size) * miss / np.maximum(slope, _TINY)
        if not np.any(np.abs(miss) > 1e-13 * size):
            return f
    raise ComputationError("the catch equation has no solution for these numbers")
