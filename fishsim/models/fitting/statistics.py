"""Linear regression and correlation, with their tests of significance."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from fishsim.arrays import Bools, Floats, Ints, Real

SINGULAR = 1e-12  # a singular value this far below the largest is rounding noise


class Goodness(NamedTuple):
    """r² about the mean, and the F ratio that follows from it."""

    r2: float
    f_statistic: float
    p_value: float


def f_tail(f: Real, numerator: Real, denominator: Real) -> Floats:
    """The chance of so large a variance ratio, with these degrees of freedom."""
    from scipy.special import fdtrc

    return np.asarray(fdtrc(numerator, denominator, f))


def goodness(observed: Floats, predicted: Floats, parameters: int, weights: Floats | None = None) -> Goodness:
    """As Parrish and MacCall (1978) judge any fit, linear or not. A fit worse than the mean has no F."""
    weights = np.ones(len(observed)) if weights is None else weights
    with np.errstate(all="ignore"):
        total = weights @ (observed - np.average(observed, weights=weights)) ** 2
        r2 = 1 - weights @ (observed - predicted) ** 2 / total if np.ptp(observed) else np.float64("nan")
        freedom = int(np.count_nonzero(weights)) - parameters
        f = r2 / (parameters - 1) / ((1 - r2) / freedom) if parameters > 1 and freedom and r2 >= 0 else np.nan
    return Goodness(float(r2), float(f), float(f_tail(f, parameters - 1, freedom)))


class Decomposition(NamedTuple):
    """A design matrix or Jacobian with its columns scaled to length 1, by its singular values."""

    lengths: Floats
    values: Floats
    directions: Floats  # rows
    loadings: Floats  # of the target on each direction

    @property
    def rank(self) -> int:
        return int(self.kept().sum())

    def kept(self, cutoff: float = SINGULAR) -> Bools:
        """The directions whose singular value is above this share of the largest."""
        return np.asarray(self.values > cutoff * self.values.max(initial=0))

    def solution(self, cutoff: float = SINGULAR) -> Floats:
        """The least-squares coefficients, in the design's own units, using the kept directions only."""
        kept = self.kept(cutoff)
        return np.asarray((self.loadings[kept] / self.values[kept]) @ self.directions[kept] / self.lengths)

    def root_covariance(self) -> Floats:
        """C such that C'C is the (pseudo-)inverse of X'X."""
        kept = self.kept()
        return np.asarray(self.directions[kept] / self.values[kept, None] / self.lengths)

    def undetermined(self) -> Bools:
        """Which coefficients can be traded against others, or changed, without changing the fit."""
        return np.asarray((np.abs(self.directions[~self.kept()]) > 1e-6).any(axis=0))


def decompose(design: Floats, target: Floats) -> Decomposition:
    """The singular values of `design[case, coefficient]`, found by way of QR so that many cases cost little."""
    count = design.shape[1]
    largest = np.abs(design).max(axis=0, initial=0)
    largest[largest < 1e-290] = np.inf
    lengths = np.linalg.norm(design / largest, axis=0)
    lengths = np.where(lengths > 0, lengths, 1) * largest
    triangle = np.zeros((count + 1, count + 1))
    factor = np.linalg.qr(np.column_stack([design / lengths, target]), mode="r")
    triangle[: len(factor)] = factor
    left, values, directions = np.linalg.svd(triangle[:count, :count])
    return Decomposition(lengths, values, directions, triangle[:count, count] @ left)


class LinearFit(NamedTuple):
    coefficients: Floats  # the intercept first
    std_errors: Floats
    predicted: Floats
    rss: float
    goodness: Goodness


def linear_regression(y: ArrayLike, *predictors: ArrayLike) -> LinearFit:
    """Ordinary least squares of y on the predictors, with an intercept."""
    observed = np.asarray(y, dtype=float)
    design = np.column_stack([np.ones(len(observed)), *predictors])
    parts = decompose(design, observed)
    coefficients = parts.solution()
    predicted = design @ coefficients
    rss, freedom = float(((observed - predicted) ** 2).sum()), len(observed) - parts.rank
    errors = np.linalg.norm(parts.root_covariance(), axis=0) * (np.sqrt(rss / freedom) if freedom else np.nan)
    errors[parts.undetermined()] = np.nan
    return LinearFit(coefficients, errors, predicted, rss, goodness(observed, predicted, parts.rank))


def correlation(x: Floats, y: Floats) -> Floats:
    """Pearson's r along the last axis; NaN where either series is constant."""
    dx, dy = x - x.mean(axis=-1, keepdims=True), y - y.mean(axis=-1, keepdims=True)
    varies = (np.ptp(x, axis=-1) > 0) & (np.ptp(y, axis=-1) > 0)
    with np.errstate(all="ignore"):
        r = (dx * dy).sum(axis=-1) / np.sqrt((dx**2).sum(axis=-1)) / np.sqrt((dy**2).sum(axis=-1))
    return np.where(varies, np.clip(r, -1, 1), np.nan)


def correlation_p_value(r: float, count: float) -> float:
    """Two-sided, by Student's t on `count` - 2 degrees of freedom."""
    if not count > 2 or np.isnan(r):
        return np.nan
    return 0.0 if abs(r) == 1 else float(f_tail(r**2 * (count - 2) / (1 - r**2), 1, count - 2))


def significant_correlation(count: int) -> float:
    """The size of correlation whose two-sided p-value is 0.05."""
    from scipy.special import stdtrit

    t = stdtrit(count - 2, 0.975)
    return float(t / np.sqrt(count - 2 + t**2))


def serial_correlation(values: Floats, years: Ints | None = None) -> float:
    """The lag-1 autocorrelation about the mean. With `years`, only neighbouring years make a pair."""
    deviations = values - values.mean()
    neighbours = np.ones(len(values) - 1, dtype=bool) if years is None else np.diff(years) == 1
    if not neighbours.any() or not (spread := deviations @ deviations) > 0:
        return np.nan
    products = (deviations[:-1] * deviations[1:])[neighbours]
    return float(np.clip(products.mean() * (len(values) - 1) / spread, -1, 1))
