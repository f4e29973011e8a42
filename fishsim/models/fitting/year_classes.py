"""How year classes make up a stock: indices from catches, and models of their cycles (MacGregor 1964).

`weights[a]` is the share of a year class's index that counts in the stock `a` years on: S(t) = sum of w(a) Y(t - a).
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fishsim.arrays import Floats, Ints
from fishsim.models.fitting.statistics import correlation
from fishsim.models.fitting.trends import autocorrelations, detrended

_BURN_IN = 200
_BATCH_VALUES = 1_000_000
_FEEDBACK_YEARS = 100


def accumulated(catch: Floats, needed: int) -> Floats:
    """[year, age]: all that is caught of that cohort from then on. NaN if the data end before column `needed`."""
    total = catch.copy()
    total[-1, :needed] = np.nan
    for year in range(len(catch) - 2, -1, -1):
        total[year, :-1] += total[year + 1, 1:]
    return total


def stock_index(catch: Floats, shares: Floats, needed: int) -> Floats:
    """By year: the accumulated catches of each age, at these shares."""
    return np.asarray(accumulated(catch, needed)[:, shares > 0] @ shares[shares > 0])


def year_class_index(catch: Floats, shares: Floats, needed: int) -> Floats:
    """By the year in which a cohort is at the first age: its lifetime catch, each age at its share."""
    return accumulated(np.where(shares > 0, catch * shares, 0), needed)[:, 0]


def apparent_survival(catch: Floats, column: int) -> tuple[Floats, Floats]:
    """Each year's catch from this age up, and the next year's catch of the same fish."""
    return catch[:-1, column:].sum(axis=1), catch[1:, column + 1 :].sum(axis=1)


def catch_ratios(catch: Floats) -> Floats:
    """The geometric mean, over cohorts, of the catch at each age over that a year younger."""
    usable = (catch[1:, 1:] > 0) & (catch[:-1, :-1] > 0)
    logs = np.log(np.where(usable, catch[1:, 1:], 1) / np.where(usable, catch[:-1, :-1], 1))
    return np.where(usable.any(axis=0), np.exp(logs.sum(axis=0) / np.maximum(usable.sum(axis=0), 1)), 0.0)


def weights_from_catch_curve(first_age: int, ratios: Floats, stock_shares: Floats, class_shares: Floats) -> Floats:
    """w(a), the share of a year class's index that counts in the stock index at age a, from age 0.

    A cohort's catches C(a) follow from `ratios`, each C(a + 1)/C(a). Then w(a) is the stock share at a, times the sum
    of C from a on, over the sum of C x the year-class shares. These are MacGregor's (1964) two indices.
    """
    curve = np.cumprod([1.0, *ratios])
    return np.append(np.zeros(first_age), stock_shares * np.cumsum(curve[::-1])[::-1] / (curve @ class_shares))


def fitted_weights(stock: Floats, year_classes: Floats, oldest: int) -> Floats:
    """The weights, none negative, by which earlier year classes best give the stock."""
    from scipy.optimize import nnls

    earlier = np.column_stack([year_classes[oldest - age : -age] for age in range(1, oldest + 1)])
    scale = np.abs(earlier).max() or 1.0
    return np.append(0, nnls(earlier / scale, stock[oldest:] / scale)[0])


def cycle_response(weights: Floats, lengths: Floats | Ints) -> NDArray[np.complex128]:
    """The stock's cycle, as a complex multiple of a cycle of year classes of each length."""
    return np.asarray(np.exp(-2j * np.pi * np.outer(1 / lengths, np.arange(len(weights)))) @ weights)


class Feedback(NamedTuple):
    stock: Floats
    year_classes: Floats
    equilibrium_stock: float
    equilibrium_year_class: float
    cycle_length: float
    amplitude_ratio: float  # from one year to the next; above 1, the cycle grows
    years_to_settle: float  # after which the stock stays within 5% of equilibrium


def feedback(weights: Floats, intercept: float, slope: float, start: float) -> Feedback:
    """Year classes set by the stock alone, from a past that was steady at the stock `start`."""
    oldest, total = len(weights) - 1, weights.sum()
    classes, stock = np.full(oldest + _FEEDBACK_YEARS, start / total), np.empty(_FEEDBACK_YEARS)
    with np.errstate(all="ignore"):
        for year in range(_FEEDBACK_YEARS):
            stock[year] = classes[year : year + oldest] @ weights[:0:-1]
            classes[year + oldest] = max(intercept + slope * stock[year], 0)
        level = float(intercept * total / (1 - slope * total))
    level = level if level > 0 else np.nan
    root = max(np.roots([1, *(-slope * weights[1:])]), key=abs)
    outside = np.flatnonzero(~(np.abs(stock - level) <= 0.05 * level))
    settled = int(outside.max(initial=-1)) + 1 if abs(root) < 1 else _FEEDBACK_YEARS
    length = 2 * np.pi / abs(np.angle(root)) if np.angle(root) else np.nan
    settling = settled if settled < _FEEDBACK_YEARS - 2 * oldest else np.nan
    return Feedback(stock, classes[oldest:], level, level / total, length, abs(root), settling)


def autoregression(values: Floats, order: int) -> Floats:
    """Yule and Walker's coefficients, which are always those of a stationary series."""
    rho, lags = np.append(1, autocorrelations(values, order)), np.arange(order)
    return np.linalg.solve(rho[np.abs(lags[:, None] - lags)], rho[1:])


def null_correlations(
    weights: Floats, memory: Floats, years: int, degrees: tuple[int, int], count: int, random: np.random.Generator
) -> Floats:
    """r between the deviations of stock and year class, where the stock has no effect on year classes.

    These are a normal autoregression with the coefficients `memory`. They need no trend, since it would be removed.
    """
    correlations, length = [], _BURN_IN + len(weights) + years
    for start in range(0, count, batch := max(1, _BATCH_VALUES // length)):
        classes = random.standard_normal((length, min(batch, count - start)))
        for year in range(len(memory), length) if len(memory) else ():
            classes[year] += memory[::-1] @ classes[year - len(memory) : year]
        stock = sum(weight * classes[length - years - age : length - age] for age, weight in enumerate(weights))
        correlations.append(
            correlation(detrended(np.transpose(stock), degrees[0]), detrended(classes[-years:].T, degrees[1]))
        )
    return np.concatenate(correlations)
