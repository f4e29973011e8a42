"""ADAPT's search for its unknowns: Gauss-Newton with step halving, on a batch of fits at once."""

import numpy as np

from fishsim.arrays import Bools, Floats, Ints
from fishsim.models.assessment.adapt.controls import AdaptControls
from fishsim.models.assessment.adapt.unknowns import Unknowns
from fishsim.models.assessment.indices import TIMELESS, Observations, Surveys
from fishsim.models.assessment.method import Fit
from fishsim.models.population.history import History

NUDGE = 1e-6
_LONGEST_STEP = 1.0
_HALVINGS = 12
_RECENT_YEARS = 3
_MOST_ROUNDS = 200


def log_abundance(history: History, surveys: Surveys) -> Floats:
    """ln P for each observation, [..., observation].

    P is N exp(-t Z) at the middle t of the survey, times weight and maturity if it measures those, summed over ages.
    Exploitable biomass is SAM's: the sum of N exp(-Z/2) x catch weight x F / sum(F).
    """
    z = history.f + history.m
    parts = []
    for series in surveys:
        cells = ..., series.rows, slice(series.columns.start, series.columns.stop)
        time = 0.5 if series.measures in TIMELESS else (series.start + series.end) / 2
        present = history.number[cells] * np.exp(-time * z[cells])
        if series.measures == "exploitable_biomass":
            selectivity = history.f[cells] / history.f[cells].sum(axis=-1, keepdims=True)
            present = present * history.catch_weight[cells] * selectivity
        if series.measures in ("biomass", "spawning_biomass"):
            present = present * history.weight[cells]
        if series.measures == "spawning_biomass":
            present = present * history.mature()[cells]
        parts.append(present.sum(axis=-1))
    return np.asarray(np.log(np.concatenate(parts, axis=-1)))


class Search:
    """ADAPT set up for one history and its surveys, either of which may be a batch."""

    def __init__(self, history: History, surveys: Surveys, controls: AdaptControls) -> None:
        self._surveys = surveys
        self._controls = controls
        self.unknowns = Unknowns(history, controls)
        self.observations = Observations(surveys)
        self._averaging = (self.observations.is_of / self.observations.counts[:, None]).T  # [observation, series]

    def _centred(self, values: Floats) -> Floats:
        """Less each series' mean, which is how ln q is fitted."""
        return np.asarray(values - (values @ self._averaging)[..., self.observations.series_of])

    def _residuals(self, values: Floats, fits: Ints) -> Floats:
        abundance = log_abundance(self.unknowns.assessed(values, fits), self._surveys)
        return self._centred(self.observations.log_values[fits] - abundance)

    def objective(self, residuals: Floats) -> Floats:
        """The sum of squares; or the sum over series of m/2 (ln(2 pi v) + 1), with v the mean of its m squares."""
        if self._controls.objective == "likelihood":
            return np.asarray((np.log(2 * np.pi * self.variances(residuals)) + 1) @ self.observations.counts / 2)
        return np.asarray((residuals**2).sum(axis=-1))

    def variances(self, residuals: Floats) -> Floats:
        """The mean square residual, [..., series]: its own under likelihood, and otherwise that of all."""
        if self._controls.objective == "likelihood":
            return np.asarray(residuals**2 @ self._averaging + 1e-20)
        return np.asarray((residuals**2).mean(axis=-1, keepdims=True) * np.ones(len(self._surveys)) + 1e-20)

    def slopes(self, values: Floats, fits: Ints) -> Floats:
        """The change in each fitted log index with each unknown, [fit, observation, unknown]."""
        count = values.shape[1]
        nudges = NUDGE * np.vstack([np.zeros(count), np.eye(count)])
        fitted = self._centred(log_abundance(self.unknowns.assessed(values + nudges[:, None], fits), self._surveys))
        return np.asarray((fitted[1:] - fitted[0]).transpose(1, 2, 0) / NUDGE)

    def unseen(self, values: Floats) -> list[int]:
        """The unknowns that no index depends on, going by the first fit."""
        with np.errstate(all="ignore"):
            slopes = self.slopes(values[:1], np.arange(1))[0]
        return list(np.flatnonzero(np.abs(slopes).max(axis=0) < 1e-7).tolist())

    def with_unseen_as_before(self, values: Floats, unseen: list[int]) -> Floats:
        """Values for those unknowns, which cannot change the fit. Each may change the years that set the others."""
        fits = np.arange(len(values))
        with np.errstate(all="ignore"):
            for _ in range(_MOST_ROUNDS):
                before = values
                values = self.unknowns.as_before(before, self.unknowns.assessed(before, fits), unseen, _RECENT_YEARS)
                if np.allclose(values, before, rtol=0, atol=1e-13, equal_nan=True):
                    break
        return values

    def solve(self, start: Floats) -> Fit:
        """Search from `start[fit, unknown]`, until no unknown moves by more than the tolerance."""
        controls = self._controls
        count = len(self.observations.log_values)
        lowest, highest = (np.broadcast_to(bound, (count, bound.shape[1])) for bound in self.unknowns.bounds())
        values = np.clip(start, lowest, highest)
        passes = np.zeros(count, dtype=int)
        with np.errstate(all="ignore"):
            residuals = self._residuals(values, np.arange(count))
            moving = np.flatnonzero(np.isfinite(residuals).all(axis=1))
            while len(moving) and passes.max() < controls.maxit:
                passes[moving] += 1
                before = values[moving]
                step = self._step(
                    before, residuals[moving], moving, before <= lowest[moving], before >= highest[moving]
                )
                trying = moving
                for _ in range(_HALVINGS):
                    trial = np.clip(values[trying] + step, lowest[trying], highest[trying])
                    tried = self._residuals(trial, trying)
                    is_better = self.objective(tried) <= self.objective(residuals[trying])
                    values[trying[is_better]] = trial[is_better]
                    residuals[trying[is_better]] = tried[is_better]
                    tries_again = ~is_better & (np.abs(step).max(axis=1) > controls.tol)
                    if not tries_again.any():
                        break
                    trying = trying[tries_again]
                    step = step[tries_again] / 2
                moving = moving[np.abs(values[moving] - before).max(axis=1) > controls.tol]
            history = self.unknowns.without_traces(self.unknowns.assessed(values, np.arange(count)))
        is_within_bounds = ((values > lowest) & (values < highest)).all(axis=1)
        converged = np.asarray(np.isfinite(residuals).all(axis=1) & is_within_bounds)
        converged[moving] = False
        return Fit(history, self._surveys, residuals, values, converged, passes)

    def _step(self, values: Floats, residuals: Floats, fits: Ints, is_lowest: Bools, is_highest: Bools) -> Floats:
        """Gauss-Newton's step, in the unknowns that are not pressing on a bound."""
        scale = self.variances(residuals)[:, self.observations.series_of] ** -0.5
        slopes = np.nan_to_num(self.slopes(values, fits)) * scale[..., None]
        downhill = ((residuals * scale)[:, None] @ slopes)[:, 0]
        is_free = ~np.where(downhill < 0, is_lowest, is_highest)
        slopes *= is_free[:, None]
        inverse = np.linalg.pinv(slopes.transpose(0, 2, 1) @ slopes, 1e-10, hermitian=True)
        step = (inverse @ (downhill * is_free)[..., None])[..., 0]
        return np.asarray(step * _LONGEST_STEP / np.maximum(np.abs(step).max(axis=1, keepdims=True), _LONGEST_STEP))
