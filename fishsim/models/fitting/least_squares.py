"""Nonlinear least squares: Gauss-Newton with step halving, finished by SciPy where that stalls.

Neither method's own word is taken for convergence. A fit has converged when its residuals are orthogonal to
every direction in which the parameters can move the curve (Bates and Watts's relative offset), and it has not
run off to where some parameter has lost its effect.
"""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from fishsim.arrays import Bools, Floats, Real
from fishsim.errors import ComputationError
from fishsim.models.fitting.expression import Expression
from fishsim.models.fitting.statistics import Decomposition, decompose

DEFAULT_ITERATIONS = 50
_CONVERGED, _EXACT = 1e-6, 1e-10  # relative offsets
_SMALL_CHANGES = 5
_NOISE = 1e-13  # of residuals, beside the observations
_MOST_EVALUATIONS = 10_000


class Controls(NamedTuple):
    iterations: int = DEFAULT_ITERATIONS  # fewer than the default is a deliberate cap, which SciPy respects
    halvings: int = 5
    convergence: float = 1e-8  # a relative fall in the sum of squares that counts as small
    tolerance: float = 1e-8  # Gauss-Newton does not step along a direction less independent than this


@dataclass(frozen=True)
class Problem:
    """Find the parameters, called `names` in the formula, that minimise the sum of w (y - f(x))^2 within bounds."""

    formula: Expression
    names: Sequence[str]
    variables: Mapping[str, Real]
    observed: Floats
    weights: Real = 1.0
    lower: Real = -np.inf
    upper: Real = np.inf

    def predict(self, values: Floats) -> Floats:
        """f(x) for each case."""
        predicted = self.formula.evaluate({**self.variables, **dict(zip(self.names, values, strict=True))})
        return np.broadcast_to(predicted, self.observed.shape)

    def slopes(self, values: Floats) -> Floats:
        """The exact derivatives of f, [case, parameter]."""
        named = dict(zip(self.names, values, strict=True))
        _, slopes = self.formula.differentiate({**self.variables, **named}, self.names)
        return np.column_stack([np.broadcast_to(slopes.get(name, 0.0), self.observed.shape) for name in self.names])

    def residuals(self, values: Floats) -> Floats:
        """sqrt(w) (y - f(x)) for each case."""
        return np.asarray(np.sqrt(self.weights) * (self.observed - self.predict(values)))

    def jacobian(self, values: Floats) -> Floats:
        """sqrt(w) x the derivatives of f, [case, parameter]."""
        return np.asarray(np.sqrt(self.weights)[..., None] * self.slopes(values))

    def rss(self, values: Floats) -> float:
        """The weighted residual sum of squares; infinite where f has no value."""
        total = float((self.residuals(values) ** 2).sum())
        return np.inf if np.isnan(total) else total

    def clip(self, values: Floats) -> Floats:
        """The nearest parameters within the bounds."""
        return np.clip(values, self.lower, self.upper)


class Iteration(NamedTuple):
    method: str
    halvings: int | None
    rss: float
    values: Floats


@dataclass(frozen=True)
class Fit:
    estimates: Floats
    std_errors: Floats  # NaN for a parameter at a bound or not determined
    correlations: Floats
    predicted: Floats
    predicted_sd: Floats
    rss: float
    freedom: int
    at_bound: Bools
    undetermined: Bools  # wholly, or so nearly that even the sign is unknown
    iterations: Sequence[Iteration]
    failure: str | None  # why it has not converged


class _Point(NamedTuple):
    values: Floats
    rss: float
    free: Bools
    parts: Decomposition | None  # of the free parameters' Jacobian, where that is finite
    offset: float


def _examine(problem: Problem, values: Floats) -> _Point:
    residuals, jacobian = problem.residuals(values), problem.jacobian(values)
    rss = float(residuals @ residuals)
    pull = residuals @ jacobian
    free = ~(((values <= problem.lower) & ~(pull > 0)) | ((values >= problem.upper) & ~(pull < 0)))
    if not (np.isfinite(rss) and np.isfinite(jacobian[:, free]).all()):
        return _Point(values, np.inf if np.isnan(rss) else rss, free, None, np.inf)
    parts = decompose(jacobian[:, free], residuals)
    gain = float(np.linalg.norm(parts.loadings[parts.kept()]))
    return _Point(values, rss, free, parts, gain / (np.sqrt(rss) + _noise(problem) / _CONVERGED + 1e-300))


def _noise(problem: Problem) -> float:
    return _NOISE * float(np.linalg.norm(np.sqrt(problem.weights) * problem.observed))


def _step(point: _Point, cutoff: float) -> Floats:
    step = np.zeros(len(point.values))
    step[point.free] = point.parts.solution(cutoff) if point.parts else 0
    return step


def _gauss_newton(problem: Problem, point: _Point, controls: Controls, log: list[Iteration]) -> tuple[_Point, bool]:
    """The point reached, and whether the iterations ran out."""
    small_changes = 0
    for _ in range(controls.iterations):
        if point.offset < _EXACT or point.parts is None or small_changes == _SMALL_CHANGES:
            return point, False
        step = _step(point, np.sqrt(controls.tolerance))
        trials = (problem.clip(point.values + step / 2**halvings) for halvings in range(controls.halvings + 1))
        better = next(((n, trial) for n, trial in enumerate(trials) if problem.rss(trial) < point.rss), None)
        if better is None:
            return point, False
        before, point = point, _examine(problem, better[1])
        small_changes = small_changes + 1 if before.rss - point.rss < controls.convergence * before.rss else 0
        log.append(Iteration("gauss-newton", better[0], point.rss, point.values))
    return point, True


def _polish(problem: Problem, point: _Point) -> _Point:
    """Close to a minimum the sum of squares is flat to rounding, so steps are judged by the offset."""
    for _ in range(100):
        if not _EXACT <= point.offset < 1e-3:
            break
        after = _examine(problem, problem.clip(point.values + _step(point, 1e-12)))
        if not (
            after.offset < point.offset and np.sqrt(after.rss) <= np.sqrt(point.rss) * (1 + 1e-9) + _noise(problem)
        ):
            break
        point = after
    return point


def _with_scipy(problem: Problem, start: Floats, by_jacobian: bool) -> _Point:
    from scipy.optimize import least_squares

    lower, upper = (np.broadcast_to(bound, start.shape) for bound in (problem.lower, problem.upper))
    free, values = lower < upper, start.copy()

    def filled(moved: Floats) -> Floats:
        values[free] = moved
        return values

    bounded = np.isfinite([lower[free], upper[free]]).any() or len(problem.observed) < free.sum()
    with suppress(ValueError, np.linalg.LinAlgError):  # a start where the formula has no value
        outcome = least_squares(
            lambda moved: -np.nan_to_num(problem.residuals(filled(moved)), nan=1e150).clip(-1e150, 1e150),
            start[free],
            lambda moved: np.nan_to_num(problem.jacobian(filled(moved))[:, free], posinf=1e150, neginf=-1e150),
            (lower[free], upper[free]),
            method="trf" if bounded else "lm",
            x_scale="jac" if by_jacobian else 1.0,
            max_nfev=max(200, min(_MOST_EVALUATIONS, 20_000_000 // len(problem.observed)) // (5 if bounded else 1)),
            **dict.fromkeys(("ftol", "xtol", "gtol"), 1e-15),
        )
        filled(outcome.x)
    for bound in (lower, upper):  # SciPy stays a hair inside its bounds
        near = np.abs(values - bound) <= 1e-8 * np.maximum(np.abs(values), np.abs(start))
        values[near] = bound[near]
    return _polish(problem, _examine(problem, values))


def _neighbours(problem: Problem, start: Floats) -> Iterator[Floats]:
    """The start, and some points that share none of its coincidences."""
    yield start
    uneven = 1 + 0.3 * np.sin(np.arange(1, len(start) + 1))
    for scale in (1, 1e-2, 1e-4, 1e-7):
        yield problem.clip(np.where(start == 0, 0.1, start) * uneven * scale)


def _fault(problem: Problem, point: _Point, start: Floats) -> str | None:
    if point.parts is None:
        return "the function's derivatives are not finite at the last estimates"
    if point.offset > _CONVERGED:
        return "the sum of squares could still fall"
    if point.parts.rank < point.free.sum() and np.sqrt(point.rss) > _noise(problem):
        elsewhere = (problem.jacobian(values)[:, point.free] for values in _neighbours(problem, start))
        ranks = (decompose(jacobian, problem.observed).rank for jacobian in elsewhere if np.isfinite(jacobian).all())
        if point.free.all() and any(rank > point.parts.rank for rank in ranks):
            return "the estimates lie on a flat ridge or plateau, where the data do not determine them"
    return None


def fit_least_squares(problem: Problem, start: Floats, controls: Controls | None = None) -> Fit:
    """The local minimum of the sum of squares that is reached from `start`, with asymptotic standard errors.

    Each Gauss-Newton step solves J d = r, and is halved until the sum of squares falls, as in BMDP3R. The covariance
    is RSS/(n - p) times the inverse of J'J. A fit that does not converge is returned with its `failure`.
    """
    controls = controls or Controls()
    with np.errstate(all="ignore"):
        point = _examine(problem, start)
        if not np.isfinite(point.rss):
            raise ComputationError("the sum of squares has no finite value at the starting values")
        log = [Iteration("start", None, point.rss, start)]
        point, ran_out = _gauss_newton(problem, point, controls, log)
        capped = ran_out and controls.iterations < DEFAULT_ITERATIONS
        if not capped and (polished := _polish(problem, point)) is not point:
            point = polished
            log.append(Iteration("gauss-newton", 0, point.rss, point.values))
        failure = _fault(problem, point, start)
        if failure and capped:
            failure = f"{failure} after the {controls.iterations} iteration(s) allowed"
        elif failure:
            point = _rescue(problem, point, start)
            failure = _fault(problem, point, start)
            log.append(Iteration("scipy", None, point.rss, point.values))
        return describe_fit(problem, point.values, log, failure)


def _rescue(problem: Problem, stalled: _Point, start: Floats) -> _Point:
    """The lowest point that SciPy reaches; of those as low to rounding, one that has converged."""
    points = [stalled]
    origins = [start, stalled.values, list(_neighbours(problem, start))[1]]
    for number, origin in enumerate(origins):
        points += [_with_scipy(problem, origin, by_jacobian) for by_jacobian in (True, False)]
        lowest = np.sqrt(min(point.rss for point in points)) * (1 + 1e-9) + _noise(problem)
        sound = [point for point in points if np.sqrt(point.rss) <= lowest and not _fault(problem, point, start)]
        if sound and (number or stalled.offset > 1e-3):
            return sound[0]
    return min(points, key=lambda point: point.rss)


def describe_fit(
    problem: Problem, values: Floats, iterations: Sequence[Iteration] = (), failure: str | None = None
) -> Fit:
    """Asymptotic standard errors and correlations at these estimates."""
    with np.errstate(all="ignore"):
        free = (values > problem.lower) & (values < problem.upper)
        slopes = np.nan_to_num(problem.slopes(values), posinf=0, neginf=0) * free
        parts = decompose(np.sqrt(problem.weights)[..., None] * slopes, problem.observed)
        rss, freedom = problem.rss(values), len(problem.observed) - parts.rank
        root, deviation = parts.root_covariance(), np.sqrt(rss / freedom) if freedom > 0 else np.nan
        spread = np.where(parts.undetermined(), np.nan, np.linalg.norm(root, axis=0))
        errors = deviation * spread
        entangled = (errors > np.abs(values)) & (spread * parts.lengths > 100)
        return Fit(
            estimates=values,
            std_errors=errors,
            correlations=np.clip((root / spread).T @ (root / spread), -1, 1),
            predicted=problem.predict(values),
            predicted_sd=deviation * np.linalg.norm(slopes @ root.T, axis=1),
            rss=rss,
            freedom=freedom,
            at_bound=~free,
            undetermined=free & (parts.undetermined() | entangled),
            iterations=iterations,
            failure=failure,
        )
