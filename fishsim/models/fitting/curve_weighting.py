"""Ricker, Beverton-Holt and hockey-stick curves fitted to resampled pairs, as ICES's EqSim weights them.

One form holds all three: R = a MIN(S, c) exp(-b S) / (1 + d S). Fits are by least squares on ln R, so each curve is
the median of recruitment. Arrays of parameters are [resample, (a, b, c, d)].
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from fishsim.arrays import Floats, Ints
from fishsim.models.fitting.expression import Expression, exp
from fishsim.models.fitting.hockey_stick import best_corner
from fishsim.models.fitting.statistics import correlation
from fishsim.models.population.recruitment import SPAWNERS

CURVES = ("hockey-stick", "ricker", "beverton-holt")  # a tie goes to the first
PARAMETERS = ("a", "b", "c", "d")
_S, _A, _B, _C, _D = (Expression(name) for name in (SPAWNERS, *PARAMETERS))
FORM = _A * Expression("MIN", (_S, _C)) * exp(-_B * _S) / (Expression(1.0) + _D * _S)
_NO_CORNER = 1e19
_LEAST_BEND = 0.05  # of b S or d S at the most spawners seen; a straighter curve would set the stock no limit
_FLATTEST = 1e3  # d S at the fewest


class CurveFits(NamedTuple):
    """By resample."""

    curve: Ints  # in CURVES
    parameters: Floats
    sigma: Floats  # the root mean square residual of the resample
    rho: Floats  # the lag-1 correlation of the original series' residuals


def resampled_counts(pairs: int, resamples: int, seed: int) -> Floats:
    """How often each pair is drawn, [resample, pair]."""
    return np.random.default_rng(seed).multinomial(pairs, np.full(pairs, 1 / pairs), resamples).astype(float)


def best_curves(spawners: Floats, recruits: Floats, counts: Floats, curves: Sequence[str]) -> CurveFits:
    """For each row of `counts`, whichever of these curves has the smallest sigma. Each minimum is global."""
    fitters = dict(zip(CURVES, (_hockey_stick, _ricker, _beverton_holt), strict=True))
    weights, numbers = (
        counts / counts.sum(axis=1, keepdims=True),
        [n for n, name in enumerate(CURVES) if name in curves],
    )
    fits = [_fits(n, fitters[CURVES[n]](spawners, recruits, weights), spawners, recruits, weights) for n in numbers]
    best = np.argmin([one.sigma + 1e-9 * one.curve for one in fits], axis=0), np.arange(len(counts))
    return CurveFits._make(np.array(values)[best] for values in zip(*fits, strict=True))


def breaking_at(corner: float, spawners: Floats, recruits: Floats) -> CurveFits:
    """The one hockey stick with this corner."""
    slope = np.exp(np.log(recruits / np.minimum(spawners, corner)).mean())
    return _fits(
        0, _with(np.array([slope]), c=corner), spawners, recruits, np.full((1, len(spawners)), 1 / len(spawners))
    )


def _with(a: Floats, b: Floats | float = 0.0, c: Floats | float = _NO_CORNER, d: Floats | float = 0.0) -> Floats:
    return np.column_stack(np.broadcast_arrays(a, b, c, d))


def _fits(curve: int, parameters: Floats, spawners: Floats, recruits: Floats, weights: Floats) -> CurveFits:
    a, b, c, d = parameters.T[..., None]
    residuals = np.log(recruits / (a * np.minimum(spawners, c))) + b * spawners + np.log1p(d * spawners)
    rho = np.nan_to_num(correlation(residuals[:, :-1], residuals[:, 1:]))
    sigma = np.sqrt((weights * residuals**2).sum(axis=1))
    return CurveFits(np.full(len(a), curve), parameters, sigma, np.clip(rho, -0.99, 0.99))


def _hockey_stick(spawners: Floats, recruits: Floats, weights: Floats) -> Floats:
    slope, corner = best_corner(spawners, recruits, weights, np.ones(weights.shape), in_logs=True).T
    return _with(slope, c=corner)


def _ricker(spawners: Floats, recruits: Floats, weights: Floats) -> Floats:
    """A regression of ln(R/S) on S."""
    success, mean = np.log(recruits / spawners), weights @ spawners
    centred = spawners - mean[:, None]
    b = -(weights * centred) @ success / np.maximum((weights * centred**2).sum(axis=1), 1e-300)
    b = np.maximum(b, _LEAST_BEND / spawners.max())
    return _with(np.exp(weights @ success + b * mean), b=b)


def _beverton_holt(spawners: Floats, recruits: Floats, weights: Floats) -> Floats:
    """For each d, ln a is a mean; so the search is along ln d alone, on a grid and then by a parabola."""
    grid = np.linspace(np.log(_LEAST_BEND / spawners.max()), np.log(_FLATTEST / spawners.min()), 300)
    logs = np.log(recruits / spawners) + np.log1p(np.exp(grid)[:, None] * spawners)
    logs -= logs.mean(axis=1, keepdims=True)
    misfit = weights @ logs.T**2 - (weights @ logs.T) ** 2
    middle = np.clip(misfit.argmin(axis=1), 1, len(grid) - 2)
    before, at, after = (misfit[np.arange(len(weights)), middle + step] for step in (-1, 0, 1))
    shift = np.clip((before - after) / np.maximum(2 * (before - 2 * at + after), 1e-300), -1, 1)
    d = np.exp(grid[middle] + shift * (grid[1] - grid[0]))
    return _with(np.exp((weights * np.log(recruits / spawners * (1 + d[:, None] * spawners))).sum(axis=1)), d=d)
