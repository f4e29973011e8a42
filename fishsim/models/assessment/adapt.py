"""ADAPT (Gavaris 1988): the last year's F that makes a cohort analysis follow its indices most closely."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from fishsim.arrays import Bools, Floats, Ints
from fishsim.models.assessment.biomass import Biology
from fishsim.models.assessment.cohort import CohortInput, Cohorts, cohort_analysis
from fishsim.models.assessment.indices import IndexSeries, Observations, TunedFits

_FIRST_F, _HIGHEST_F, _WIDEST_SEARCH = 0.3, 10.0, 12.0  # the last is in ln F, below the first guess
_NUDGE, _LONGEST_STEP, _HALVINGS = 1e-6, 1.0, 12
_TRACE = 1e-12  # of the largest catch; stands for a last catch of 0, so that its cohort can have a size


class AdaptControls(NamedTuple):
    objective: str = "least-squares"  # or likelihood, which gives each series its own variance
    selectivity: tuple[float, ...] = ()  # if given, one multiplier of it is estimated in place of F at each age
    flat_from: int = -1  # if not -1, the ages from this one up share their F
    vpa: bool = False  # the exact catch equation in place of Pope's
    tol: float = 1e-7
    maxit: int = 300


class Adapt:
    """The unknowns are ln F in the last year, at each age below any plus group, or ln of one multiplier.

    `problem` gives the rule for the oldest age, and its catch may be [fit, year, age].
    """

    def __init__(
        self,
        problem: CohortInput,
        biology: Biology,
        series: Sequence[IndexSeries],
        controls: AdaptControls,
        first_age: int,
    ) -> None:
        self.controls, self.observations, self._series, self._biology = controls, Observations(series), series, biology
        catch, ages = problem.catch.reshape(-1, *problem.m.shape).copy(), problem.m.shape[1]
        shared = (
            problem.oldest.start
            if controls.flat_from < 0
            else min(controls.flat_from - first_age, problem.oldest.start)
        )
        self.unknown_of = np.minimum(np.arange(ages), shared) * (not controls.selectivity)  # by age
        self._is_trace = catch[:, -1] == 0
        self._is_trace[:, shared:] &= self._is_trace[:, shared:].all(axis=1, keepdims=True)
        self._is_trace &= not controls.selectivity
        catch[:, -1] += self._is_trace * _TRACE * catch.max()
        self._catch = catch
        k = None if controls.vpa else np.exp(problem.m / 2)
        self._problem = replace(problem, k=k, pope_at_last_catch=not controls.vpa)
        self._shape = np.array(controls.selectivity or np.ones(ages))
        self._averaging = (self.observations.is_of / self.observations.counts[:, None]).T

    def first_guess(self) -> Floats:
        """[fit, unknown]: an F of 0.3, less at an age whose catch is small beside those of earlier years."""
        catch = self._catch
        usual = np.where(self._is_trace, np.maximum(catch.mean(axis=1), catch[:, -1]), catch[:, -1] + 1e-300)
        guess = _FIRST_F / self._shape.max() * np.where(self._is_trace, catch[:, -1] / usual, 1)
        return np.asarray(np.log(guess[:, : self.unknown_of.max() + 1]))

    def cohorts(self, log_f: Floats, fits: Ints) -> Cohorts:
        """The analyses for `log_f[..., fit, unknown]`."""
        catch = self._catch[0] if len(self._catch) == 1 else self._catch[fits]
        terminal = np.maximum(np.exp(log_f)[..., self.unknown_of] * self._shape, 1e-300)
        return cohort_analysis(replace(self._problem, catch=catch, terminal_f=terminal))

    def log_abundance(self, cohorts: Cohorts) -> Floats:
        """ln of what each observation follows, [..., observation]."""
        return log_abundance(self._series, cohorts.numbers, cohorts.f + self._problem.m, self._biology)

    def _centred(self, values: Floats) -> Floats:
        """Less each series' mean, which is how ln q is fitted."""
        return np.asarray(values - (values @ self._averaging)[..., self.observations.series_of])

    def objective(self, residuals: Floats) -> Floats:
        """The sum of squares; or the sum over series of m/2 (ln(2 pi v) + 1), with v the mean of its m squares."""
        if self.controls.objective != "likelihood":
            return np.asarray((residuals**2).sum(axis=-1))
        return np.asarray((np.log(2 * np.pi * self.variances(residuals)) + 1) @ self.observations.counts / 2)

    def variances(self, residuals: Floats) -> Floats:
        """The mean square residual, [..., series]: its own under likelihood, and otherwise that of all."""
        if self.controls.objective == "likelihood":
            return np.asarray(residuals**2 @ self._averaging + 1e-20)
        return np.asarray((residuals**2).mean(axis=-1, keepdims=True) * np.ones(len(self._series)) + 1e-20)

    def slopes(self, log_f: Floats, fits: Ints) -> Floats:
        """The change in each fitted log index with each unknown, [fit, observation, unknown]."""
        trials = log_f + _NUDGE * np.eye(log_f.shape[1] + 1, log_f.shape[1], -1)[:, None]
        fitted = self._centred(self.log_abundance(self.cohorts(trials, fits)))
        return np.asarray((fitted[1:] - fitted[0]).transpose(1, 2, 0) / _NUDGE)

    def fit(self, log_indices: Floats, start: Floats | None = None, accelerate: bool = False) -> TunedFits:
        """Gauss-Newton with step halving, for `log_indices[fit, observation]`. It needs no acceleration."""
        count, controls, guess = len(log_indices), self.controls, self.first_guess()
        lowest, highest = (
            np.broadcast_to(guess - _WIDEST_SEARCH, (count, guess.shape[1])),
            np.log(_HIGHEST_F / self._shape.max()),
        )
        log_f = np.clip(guess if start is None else start, lowest, highest)

        def residuals_at(trial: Floats, fits: Ints) -> Floats:
            return self._centred(log_indices[fits] - self.log_abundance(self.cohorts(trial, fits)))

        active, passes = np.arange(count), np.zeros(count, dtype=int)
        with np.errstate(all="ignore"):
            residuals = residuals_at(log_f, active)
            active = active[np.isfinite(residuals).all(axis=1)]
            while len(active) and passes.max() < controls.maxit:
                passes[active] += 1
                before, trying = log_f[active], active
                step = self._step(before, residuals[active], active, (before <= lowest[active], before >= highest))
                for _ in range(_HALVINGS):
                    trial = np.clip(log_f[trying] + step, lowest[trying], highest)
                    tried = residuals_at(trial, trying)
                    is_better = self.objective(tried) <= self.objective(residuals[trying])
                    log_f[trying[is_better]], residuals[trying[is_better]] = trial[is_better], tried[is_better]
                    again = ~is_better & (np.abs(step).max(axis=1) > controls.tol)
                    trying, step = trying[again], step[again] / 2
                    if not len(trying):
                        break
                active = active[np.abs(log_f[active] - before).max(axis=1) > controls.tol]
            cohorts = self.cohorts(log_f, np.arange(count))
        cohorts.f[:, -1] *= ~self._is_trace
        converged = np.isfinite(residuals).all(axis=1) & ((log_f > lowest) & (log_f < highest)).all(axis=1)
        converged[active] = False
        return TunedFits(cohorts.numbers, cohorts.f, residuals, log_f, converged, passes)

    def _step(self, log_f: Floats, residuals: Floats, fits: Ints, at_bounds: tuple[Bools, Bools]) -> Floats:
        scale = self.variances(residuals)[:, self.observations.series_of] ** -0.5
        slopes = np.nan_to_num(self.slopes(log_f, fits)) * scale[..., None]
        downhill = ((residuals * scale)[:, None] @ slopes)[:, 0]
        is_free = ~np.where(downhill < 0, *at_bounds)
        slopes *= is_free[:, None]
        step = (np.linalg.pinv(slopes.transpose(0, 2, 1) @ slopes, 1e-10, True) @ (downhill * is_free)[..., None])[
            ..., 0
        ]
        return np.asarray(step * _LONGEST_STEP / np.maximum(np.abs(step).max(axis=1, keepdims=True), _LONGEST_STEP))


def log_abundance(series: Sequence[IndexSeries], numbers: Floats, z: Floats, biology: Biology) -> Floats:
    """ln P for each observation, [..., observation], from arrays [..., year, age].

    P is N exp(-t Z) at the middle t of the survey, times weight and maturity if it measures those, summed over ages.
    """
    parts = []
    for one in series:
        cells = ..., one.rows, slice(one.columns.start, one.columns.stop)
        alive = numbers[cells] * np.exp(-(one.start + one.end) / 2 * z[cells])
        if one.measures.endswith("biomass"):
            alive = alive * biology.weights[cells]
        if one.measures == "spawning_biomass":
            alive = alive * biology.maturity.at((numbers * biology.weights).sum(axis=-1))[cells]
        parts.append(alive.sum(axis=-1))
    return np.asarray(np.log(np.concatenate(parts, axis=-1)))
