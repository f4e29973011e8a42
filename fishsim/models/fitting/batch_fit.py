"""Many small least-squares fits at once, as a bootstrap or a search over starting values needs."""

from dataclasses import replace

import numpy as np

from fishsim.arrays import Bools, Floats
from fishsim.models.fitting.least_squares import Problem

_MOST_STEPS = 200
_CONVERGED = 1e-6  # relative offset


def batch_predict(problem: Problem, values: Floats) -> Floats:
    """[fit, case], for `values[fit, parameter]`."""
    named = dict(zip(problem.names, values.T[:, :, None], strict=True))
    return np.broadcast_to(
        problem.formula.evaluate({**problem.variables, **named}), (len(values), len(problem.observed))
    )


def fit_batch(
    problem: Problem, starts: Floats, weights: Floats, held: Bools | None = None
) -> tuple[Floats, Floats, Bools]:
    """Levenberg-Marquardt for each row of `starts` and of `weights[fit, case]`.

    Parameters marked in `held` keep their starting values. Returns the estimates, the sums of squares, and
    which fits converged.
    """
    problem = replace(problem, weights=1.0)
    values, count = starts.copy(), starts.shape[1]
    damping, converged = np.full(len(values), 1e-4), np.zeros(len(values), dtype=bool)
    noise = 1e-24 * (weights @ problem.observed**2)
    with np.errstate(all="ignore"):
        rss = np.nan_to_num(_rss(problem, values, weights), nan=np.inf, posinf=np.inf)
        active = np.flatnonzero(np.isfinite(rss))
        for _ in range(_MOST_STEPS):
            if not len(active):
                break
            here, weight = values[active], weights[active]
            normal, pull, lengths = _normal_equations(problem, here, weight, held)
            gain = (pull * _solve(normal + 1e-13 * np.eye(count), pull)).sum(axis=1)
            converged[active] = (gain <= _CONVERGED**2 * rss[active] + noise[active]) & (np.linalg.det(normal) > 1e-11)
            trial = problem.clip(here + _solve(normal + damping[active, None, None] * np.eye(count), pull) / lengths)
            trial_rss = _rss(problem, trial, weight)
            better = trial_rss < rss[active]
            values[active[better]], rss[active[better]] = trial[better], trial_rss[better]
            damping[active] = np.maximum(damping[active] * np.where(better, 0.2, 10), 1e-13)
            active = active[~converged[active] & (damping[active] < 1e10)]
    return values, rss, converged


def _rss(problem: Problem, values: Floats, weights: Floats) -> Floats:
    misses = np.where(weights > 0, problem.observed - batch_predict(problem, values), 0)
    return np.asarray((weights * misses**2).sum(axis=1))


def _normal_equations(
    problem: Problem, values: Floats, weights: Floats, held: Bools | None
) -> tuple[Floats, Floats, Floats]:
    """J'WJ and J'Wr, scaled to a unit diagonal by the lengths returned. A stuck parameter gets no pull."""
    named = dict(zip(problem.names, values.T[:, :, None], strict=True))
    predicted, slopes = problem.formula.differentiate({**problem.variables, **named}, problem.names)
    roots = np.sqrt(weights)
    jacobian = np.stack([roots * slopes[name] for name in problem.names], axis=1)
    jacobian[~np.isfinite(jacobian)] = 0
    pull = np.einsum("fpc,fc->fp", jacobian, np.where(roots > 0, roots * (problem.observed - predicted), 0))
    stuck = ((values <= problem.lower) & (pull < 0)) | ((values >= problem.upper) & (pull > 0))
    stuck |= False if held is None else held
    jacobian[stuck], pull[stuck] = 0, 0
    normal = jacobian @ jacobian.transpose(0, 2, 1) + stuck[:, None] * np.eye(values.shape[1])
    lengths = np.sqrt(np.einsum("fpp->fp", normal)) + 1e-150
    return np.nan_to_num(normal / lengths[:, None] / lengths[:, :, None]), pull / lengths, lengths


def _solve(matrices: Floats, vectors: Floats) -> Floats:
    return np.asarray(np.linalg.solve(matrices, vectors[..., None])[..., 0])
