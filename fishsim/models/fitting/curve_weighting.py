"""Ricker, Beverton-Holt and hockey-stick curves fitted to resampled pairs, as ICES's EqSim weights them.

The curves and their parameters a and b are those of `recruitment.FORMS`. Fits are by least squares on ln R, so each
curve is the median of recruitment. Weights are [resample, pair], and each row sums to 1.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from fishsim.arrays import AnyArray, Floats
from fishsim.models.fitting.hockey_stick import best_corner
from fishsim.models.fitting.statistics import correlation
from fishsim.models.population.recruitment import FORMS, SPAWNERS

CURVES = ("hockey-stick", "ricker", "beverton-holt")  # a tie goes to the first
_TIE = 1e-9  # in sigma
_LEAST_BEND = 0.05  # of b S or S/b at the highest SSB seen; a straighter curve would set the stock no limit
_FLATTEST = 1e3  # Beverton-Holt's S/b at the lowest


class CurveFits(NamedTuple):
    """By resample."""

    model: AnyArray  # one of CURVES
    a: Floats
    b: Floats
    sigma: Floats  # the root mean square residual of the resample
    rho: Floats  # the lag-1 correlation of the original series' residuals


def resampled_counts(pairs: int, resamples: int, seed: int) -> Floats:
    """How often each pair is drawn, [resample, pair]."""
    return np.random.default_rng(seed).multinomial(pairs, np.full(pairs, 1 / pairs), resamples).astype(float)


def best_curves(spawners: Floats, recruits: Floats, counts: Floats, curves: Sequence[str]) -> CurveFits:
    """For each row of `counts`, whichever of these curves has the smallest sigma. Each minimum is global."""
    fitters = {"hockey-stick": _hockey_stick, "ricker": _ricker, "beverton-holt": _beverton_holt}
    weights = counts / counts.sum(axis=1, keepdims=True)
    fits = []
    for model in CURVES:
        if model in curves:
            a, b = fitters[model](spawners, recruits, weights)
            fits.append(_with_scatter(model, a, b, spawners, recruits, weights))
    return best_of(fits)


def best_of(fits: Sequence[CurveFits]) -> CurveFits:
    """For each resample, the fit with the smallest sigma. Each of `fits` is of one curve."""
    best = np.argmin([fit.sigma + _TIE * CURVES.index(fit.model[0]) for fit in fits], axis=0)
    resamples = np.arange(len(best))
    return CurveFits._make(np.array(values)[best, resamples] for values in zip(*fits, strict=True))


def breaking_at(corner: float, spawners: Floats, recruits: Floats) -> CurveFits:
    """The one hockey stick with this corner."""
    slope = np.exp(np.log(recruits / np.minimum(spawners, corner)).mean())
    weights = np.full((1, len(spawners)), 1 / len(spawners))
    return _with_scatter("hockey-stick", np.array([slope]), np.array([corner]), spawners, recruits, weights)


def _with_scatter(model: str, a: Floats, b: Floats, spawners: Floats, recruits: Floats, weights: Floats) -> CurveFits:
    predicted = FORMS[model].evaluate({SPAWNERS: spawners, "a": a[:, None], "b": b[:, None]})
    residuals = np.log(recruits / np.maximum(predicted, 1e-280))
    rho = np.nan_to_num(correlation(residuals[:, :-1], residuals[:, 1:]))
    sigma = np.sqrt((weights * residuals**2).sum(axis=1))
    return CurveFits(np.full(len(a), model), a, b, sigma, np.clip(rho, -0.99, 0.99))


def _hockey_stick(spawners: Floats, recruits: Floats, weights: Floats) -> tuple[Floats, Floats]:
    slope, corner = best_corner(spawners, recruits, weights, np.ones(weights.shape), in_logs=True).T
    return slope, corner


def _ricker(spawners: Floats, recruits: Floats, weights: Floats) -> tuple[Floats, Floats]:
    """A regression of ln(R/S) on S."""
    success = np.log(recruits / spawners)
    mean = weights @ spawners
    centred = spawners - mean[:, None]
    b = -(weights * centred) @ success / np.maximum((weights * centred**2).sum(axis=1), 1e-300)
    b = np.maximum(b, _LEAST_BEND / spawners.max())
    return np.exp(weights @ success + b * mean), b


def _beverton_holt(spawners: Floats, recruits: Floats, weights: Floats) -> tuple[Floats, Floats]:
    """With d = 1/b, ln(a d) is a mean for each d; so the search is along ln d, on a grid and then by a parabola."""
    grid = np.linspace(np.log(_LEAST_BEND / spawners.max()), np.log(_FLATTEST / spawners.min()), 300)
    logs = np.log(recruits / spawners) + np.log1p(np.exp(grid)[:, None] * spawners)
    logs -= logs.mean(axis=1, keepdims=True)
    misfit = weights @ logs.T**2 - (weights @ logs.T) ** 2
    middle = np.clip(misfit.argmin(axis=1), 1, len(grid) - 2)
    before, at, after = (misfit[np.arange(len(weights)), middle + step] for step in (-1, 0, 1))
    shift = np.clip((before - after) / np.maximum(2 * (before - 2 * at + after), 1e-300), -1, 1)
    d = np.exp(grid[middle] + shift * (grid[1] - grid[0]))
    slope = np.exp((weights * np.log(recruits / spawners * (1 + d[:, None] * spawners))).sum(axis=1))
    return slope / d, 1 / d
