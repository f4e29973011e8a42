"""Polynomial trends, and correlation between time series (MacGregor 1964). Years run along the last axis."""

import math
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from fishsim.arrays import Bools, Floats
from fishsim.models.fitting.statistics import correlation, correlation_p_value, linear_regression


class Trend(NamedTuple):
    coefficients: Floats  # of 1, X, X², ..., where X is 1 in the first year
    std_errors: Floats
    r2: float
    values: Floats


def detrended(values: Floats, degree: int) -> Floats:
    """What a least-squares polynomial leaves. A series that is itself such a polynomial leaves exactly nothing."""
    basis = np.linalg.qr(np.polynomial.legendre.legvander(np.linspace(-1, 1, values.shape[-1]), degree))[0]
    left = values - values @ basis @ basis.T
    return np.asarray(left * (np.abs(left).max(-1, keepdims=True) > 1e-12 * np.abs(values).max(-1, keepdims=True)))


def polynomial_trend(values: Floats, degree: int) -> Trend:
    """y = c0 + c1 X + c2 X^2 + ..., by least squares, with X = 1 in the first year (MacGregor 1964)."""
    fit = linear_regression(values, *(np.arange(1.0, len(values) + 1) ** power for power in range(1, degree + 1)))
    return Trend(fit.coefficients, fit.std_errors, fit.goodness.r2, values - detrended(values, degree))


def autocorrelations(values: Floats, lags: int) -> Floats:
    """At lags 1 to `lags`, each divided by the whole sum of squares."""
    left = values - values.mean()
    return np.asarray(np.array([left[lag:] @ left[:-lag] for lag in range(1, lags + 1)]) / (left @ left or np.inf))


def effective_count(x: Floats, y: Floats) -> float:
    """How many independent pairs two serially correlated series are worth (Pyper and Peterman 1998)."""
    count = len(x)
    lags = np.arange(1, max(1, count // 5) + 1)
    products = autocorrelations(x, len(lags)) * autocorrelations(y, len(lags)) * count / (count - lags)
    return float(count / max(1, 1 + 2 * products.sum()))


class Association(NamedTuple):
    n: int
    r: float
    p_value: float  # as if the years were independent
    effective_n: float
    adjusted_p_value: float
    rank_r: float
    rank_p_value: float
    intercept: float
    slope: float


def association(x: Floats, y: Floats, trend_terms: int = 0, used: Bools | None = None) -> Association:
    """y on x, in the years `used`. The adjusted test also gives up a degree of freedom for each term of a trend."""
    worth = effective_count(x, y) / len(x)
    x, y = (x, y) if used is None else (x[used], y[used])
    r, rank_r, count = float(correlation(x, y)), float(correlation(_ranks(x), _ranks(y))), len(x)
    line = linear_regression(y, x).coefficients if np.ptp(x) else np.full(2, np.nan)
    plain, adjusted = (correlation_p_value(r, n) for n in (count, worth * count - trend_terms))
    by_rank = np.maximum(correlation_p_value(rank_r, count), 2 / math.factorial(min(count, 100)))  # of all orders
    return Association(count, r, plain, worth * count, adjusted, rank_r, float(by_rank), *line)


class StrongestLag(NamedTuple):
    lag: int
    n: int
    r: float
    lags_searched: int
    p_value: float  # allows for serial correlation, the trend and the search


def strongest_lag(by_lag: Mapping[int, Association]) -> StrongestLag | None:
    """The lag whose correlation is largest in size; None if no lag has one.

    Its adjusted p value is multiplied by the number of lags searched (Bonferroni's bound), which holds however the
    correlations at neighbouring lags depend on each other.
    """
    searched = {lag: one for lag, one in by_lag.items() if np.isfinite(one.r)}
    if not searched:
        return None
    lag = max(searched, key=lambda lag: (abs(searched[lag].r), -abs(lag)))
    best = searched[lag]
    return StrongestLag(lag, best.n, best.r, len(searched), float(np.minimum(best.adjusted_p_value * len(searched), 1)))


def _ranks(values: Floats) -> Floats:
    """Ties share the mean of their ranks. SciPy's would take longer to import than a whole run does."""
    _, position, counts = np.unique(values, return_inverse=True, return_counts=True)
    return np.asarray((counts.cumsum() - (counts - 1) / 2)[position])
