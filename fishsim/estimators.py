"""The small estimators that the source papers lean on. All of this module's `__all__` is public."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from fishsim.arrays import Floats, stopping_at_overflow
from fishsim.errors import ComputationError, InputError, Place
from fishsim.models.fitting.expression import Expression, exp
from fishsim.models.fitting.least_squares import Problem, fit_least_squares
from fishsim.models.fitting.statistics import linear_regression
from fishsim.models.population.catch import exploitation_rate, fishing_mortality_from_survivors
from fishsim.models.population.growth import von_bertalanffy

__all__ = [
    "cohort_convergence",
    "density_dependent_weights",
    "fit_length_weight",
    "fit_von_bertalanffy",
    "m_from_effort",
    "z_from_mean_length",
]


class VonBertalanffy(NamedTuple):
    asymptotic_length: float
    k: float
    t0: float


class LengthWeight(NamedTuple):
    coefficient: float
    exponent: float


class MortalityIntercepts(NamedTuple):
    z_on_effort: float
    effort_on_z: float


def _pair(function: str, least: int, first: ArrayLike, second: ArrayLike) -> tuple[Floats, Floats]:
    x, y = np.asarray(first, dtype=float), np.asarray(second, dtype=float)
    if x.ndim != 1 or x.shape != y.shape or not np.isfinite([x, y]).all():
        raise InputError(Place(function), "expected two lists of numbers of the same length")
    if len(set(x.tolist())) < least:
        raise InputError(Place(function), f"at least {least} different points are needed")
    return x, y


@stopping_at_overflow()
def fit_von_bertalanffy(ages: ArrayLike, lengths: ArrayLike) -> VonBertalanffy:
    """Unweighted least squares on length. Ages are in years, so `k` is per year."""
    t, observed = _pair("fit_von_bertalanffy", 3, ages, lengths)
    # For a given k the curve is a straight line in exp(-k t), which gives the start.
    lines = {k: linear_regression(observed, np.exp(-k * (t - t.min()))) for k in np.geomspace(0.02, 20, 40) / np.ptp(t)}
    k = min(lines, key=lambda rate: lines[rate].rss)
    limit, shortfall = lines[k].coefficients
    if not limit > 0 > shortfall:
        raise ComputationError("these lengths do not rise towards a limit")
    length, rate, t0, age = map(Expression, ("length", "k", "t0", "age"))
    formula = length * (Expression(1.0) + -exp(rate * (t0 + -age)))
    start = np.array([limit, k, t.min() + np.log(-shortfall / limit) / k])
    fit = fit_least_squares(Problem(formula, ("length", "k", "t0"), {"age": t}, observed), start)
    if fit.failure or fit.estimates[1] <= 0 or np.any(von_bertalanffy(t.max(), *fit.estimates) <= 0):
        raise ComputationError("these lengths do not rise towards a limit")
    return VonBertalanffy(*fit.estimates.tolist())


@stopping_at_overflow()
def fit_length_weight(lengths: ArrayLike, weights: ArrayLike, exponent: float | None = None) -> LengthWeight:
    """W = coefficient x L^exponent, by least squares on logarithms. A given `exponent` is kept."""
    length, weight = _pair("fit_length_weight", 1 if exponent else 2, lengths, weights)
    if min(length.min(), weight.min()) <= 0:
        raise InputError(Place("fit_length_weight"), "lengths and weights must be above 0")
    if exponent is None:
        exponent = float(linear_regression(np.log(weight), np.log(length)).coefficients[1])
    return LengthWeight(float(np.exp(np.log(weight / length**exponent).mean())), exponent)


@stopping_at_overflow()
def z_from_mean_length(mean_length: float, cutoff: float, asymptotic_length: float, k: float) -> float:
    """Total mortality from the mean length of the fish above a cutoff (Beverton and Holt 1956)."""
    if not cutoff < mean_length < asymptotic_length:
        raise InputError(
            Place("z_from_mean_length"),
            "the mean length must lie between the cutoff and the asymptotic length",
        )
    return k * (asymptotic_length - mean_length) / (mean_length - cutoff)


@stopping_at_overflow()
def m_from_effort(effort: ArrayLike, z: ArrayLike) -> MortalityIntercepts:
    """Z at no effort, by each of the two regressions. Effort on Z is the better where effort is the less sure."""
    x, y = _pair("m_from_effort", 3, effort, z)
    intercept, slope = linear_regression(x, y).coefficients
    return MortalityIntercepts(
        float(linear_regression(y, x).coefficients[0]),
        float(-intercept / slope) if np.ptp(y) and slope else np.nan,
    )


@stopping_at_overflow()
def cohort_convergence(f: ArrayLike, m: float) -> Floats:
    """The percentage of a small error in F that one step back along a cohort removes, at a steady F."""
    true = np.maximum(np.asarray(f, dtype=float), 1e-9)
    survivors = np.exp(-true - m) * exploitation_rate(true, m) / exploitation_rate(true * (1 + 1e-6), m)
    earlier = fishing_mortality_from_survivors(exploitation_rate(true, m), survivors, m)
    return np.asarray(100 * (1 - (earlier / true - 1) / 1e-6))


@stopping_at_overflow()
def density_dependent_weights(
    equations: Mapping[int, Mapping[str, float]], ages: Sequence[int], numbers: ArrayLike, weights: ArrayLike
) -> Floats:
    """Weights[year, age] by linear equations in abundance and other weights (Prager and MacCall 1988).

    Each age's equation maps terms to coefficients: `intercept`; `n2`, the numbers at age 2; `w2`, that year's
    weight at age 2; and `previous_w2`, the year before's. A term takes the known weight, or the predicted one
    where `weights` holds NaN. The result is NaN where an age has no equation or a term has no value.
    """
    counts, known = np.asarray(numbers, dtype=float), np.array(weights, dtype=float)
    place = Place("density_dependent_weights")
    if counts.shape != known.shape or counts.shape[1:] != (len(ages),) or not set(equations) <= set(ages):
        raise InputError(place, "numbers and weights need a row for each year and a column for each age")
    predicted = np.full(known.shape, np.nan)
    for year in range(len(known)):
        before = known[year - 1] if year else np.full(len(ages), np.nan)
        for age in sorted(equations):
            terms = {"intercept": 1.0}
            for prefix, values in (("n", counts[year]), ("w", known[year]), ("previous_w", before)):
                terms |= {f"{prefix}{a}": value for a, value in zip(ages, values, strict=True)}
            for name in equations[age].keys() - terms.keys():
                raise InputError(place, f"{name} is not a term; write intercept, or n, w or previous_w and an age")
            column = list(ages).index(age)
            predicted[year, column] = sum(terms[name] * value for name, value in equations[age].items())
            if np.isnan(known[year, column]):
                known[year, column] = predicted[year, column]
    return predicted
