"""XSA as a `Method`."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from fishsim.arrays import Floats
from fishsim.errors import listing
from fishsim.models.assessment.indices import AT_AGE, IndexSeries, Surveys
from fishsim.models.assessment.method import (
    FITS_AT_ONCE,
    SECOND_START,
    Diagnostics,
    Fit,
    Method,
    UnfitData,
    not_converged,
    second_solution,
)
from fishsim.models.assessment.xsa.controls import XsaControls
from fishsim.models.assessment.xsa.diagnostics import catchability, doubts_of, survivor_tables
from fishsim.models.assessment.xsa.passes import Passes, log_share_present
from fishsim.models.assessment.xsa.resampling import Resampler
from fishsim.models.assessment.xsa.shrinkage_doubts import doubt_changing_f, doubt_oldest_f, doubt_shrinkage_ages
from fishsim.models.population.history import History

_FEWEST_POWER_POINTS = 5
_REFIT_TOLERANCE = 1e-8  # on a step, which leaves the numbers within 1e-6 of the solution
_RECRUIT_YEARS = 10


@dataclass(frozen=True)
class Xsa(XsaControls, Method):
    name = "xsa"
    description = "The controls of XSA, by FLXSA's names. The defaults are FLXSA's, run to convergence."
    measures = (AT_AGE,)

    def suited_to(self, history: History) -> Self:
        """It needs a plateau within the ages."""
        super().suited_to(history)
        if self.plateau(history) < history.ages[0]:
            problem = f"the plateau starts at age {self.qage} (qage), below the first age, {history.ages[0]}"
            raise UnfitData(problem, self.name)
        return self

    def idle_controls(self, history: History) -> dict[str, str]:
        """Those of a shrinkage that is not used, and a window that leaves nothing out."""
        idle = {} if self.shk_f else dict.fromkeys(("fse", "shk_yrs", "shk_ages"), "without shk_f")
        if self.rage < history.ages[0]:
            idle["shk_n"] = "where no age is as young as rage"
        if self.window >= self.tsrange:
            idle["window"] = f"since the taper already ends after {self.tsrange} years (tsrange)"
        elif self.window >= len(history.years):
            idle["window"] = "while it covers all the years"
        return idle

    def has_power(self, history: History, series: IndexSeries) -> bool:
        """Ages up to `rage` have."""
        return history.ages[series.columns[0]] <= self.rage

    def fewest_points(self, history: History, series: IndexSeries) -> int:
        """The power model needs more."""
        return _FEWEST_POWER_POINTS if self.has_power(history, series) else 2

    def year_weights(self, history: History) -> Floats:
        """The taper, within the window."""
        return self.index_weights(len(history.years))

    def check_survey(self, history: History, survey: Surveys) -> None:
        """A survey must reach down to the plateau, and the plateau must lie above the power ages."""
        plateau = self.plateau(history)
        ages = [history.ages[series.columns[0]] for series in survey]
        if plateau <= self.rage:
            problem = f"its catchability cannot level off at age {plateau} (qage), since ages up to {self.rage}"
            raise UnfitData(f"{problem} (rage) have the power model; make qage greater than rage")
        if ages[-1] > plateau and plateau not in ages:
            older = min(age for age in ages if age > plateau)
            raise UnfitData(f"age {older} takes its catchability from age {plateau} (qage), which this survey lacks")
        super().check_survey(history, survey)

    def usable(self, history: History, surveys: Surveys) -> Surveys:
        """A series needs enough weight under the taper, and one above the plateau needs its survey's q there."""
        taper = self.year_weights(history)
        kept = []
        for series in super().usable(history, surveys):
            weights = taper[series.rows]
            parameters = 2 if self.has_power(history, series) else 1
            if np.count_nonzero(weights) >= self.fewest_points(history, series) and weights.sum() > parameters:
                kept.append(series)
        plateau = self.plateau(history) - history.ages[0]
        anchored = {series.number for series in kept if series.columns[0] == plateau}
        return tuple(series for series in kept if series.columns[0] <= plateau or series.number in anchored)

    def fit(self, history: History, surveys: Surveys) -> Fit:
        """It starts from each cohort's last catch, as FLXSA does."""
        passes = Passes(history, surveys, self)
        unknown = passes.cohorts_without_estimates()
        if len(unknown):
            cells = [(history.years[passes.last_row[n]], history.ages[passes.last_column[n]]) for n in unknown]
            born = listing(year - age for year, age in cells)
            problem = f"no survey or shrinkage gives a size to the year class of {born}"
            advice = self._way_to_a_size(ends_at_oldest_age=cells[0][1] == history.true_ages[-1])
            raise UnfitData(
                f"{problem}, last seen at age {cells[0][1]} in {cells[0][0]}; {advice}, or choose other --years"
            )
        return passes.solve(passes.first_guess())

    def _way_to_a_size(self, ends_at_oldest_age: bool) -> str:
        if not self.shk_f:
            return "turn shk_f on"
        control = "shk_ages" if ends_at_oldest_age else "shk_yrs"
        return "its last catch is 0, so pool more ages" if getattr(self, control) else f"raise {control} above 0"

    def refit(self, history: History, surveys: Surveys, last: Fit, most_passes: int | None = None) -> Fit:
        """With a year more, it starts from the survivors that the last fit and the new catch leave."""
        controls = replace(self, tol=max(self.tol, _REFIT_TOLERANCE), maxit=most_passes or self.maxit)
        passes = Passes(history, surveys, controls)
        start = last.state if history.years == last.history.years else _a_year_on(last, history)
        is_usable = last.converged[:, None] & np.isfinite(start)
        return passes.solve(np.where(is_usable, start, passes.first_guess()), is_near=True)

    def draws(self, fit: Fit, count: int, seed: int) -> Iterator[Fit]:
        """Refits to resampled residuals, in which the targets of shrinkage err too."""
        resampler = Resampler(fit, replace(self, tol=max(self.tol, _REFIT_TOLERANCE)))
        random = np.random.default_rng(seed)
        for done in range(0, count, FITS_AT_ONCE):
            yield resampler.draws(min(FITS_AT_ONCE, count - done), random)

    def log_abundance(self, history: History, surveys: Surveys) -> Floats:
        """An index follows the mean number alive during its survey."""
        z = history.f + history.m
        parts = []
        for series in surveys:
            cells = ..., series.rows, series.columns[0]
            parts.append(np.log(history.number[cells]) + log_share_present(z[cells], series.start, series.end))
        return np.concatenate(parts, axis=-1)

    def diagnose(self, fit: Fit) -> Diagnostics:
        """Its residuals are those of ln N, as FLXSA's are."""
        passes = Passes(fit.history, fit.surveys, self)
        with np.errstate(all="ignore"):
            last = passes.one_pass(fit.state.T, slice(None), with_power=True)
            by_series = catchability(passes, last)
            tables = survivor_tables(fit, passes, last, self.vpa)
        doubts = []
        if fit.converged[0]:
            second = passes.solve(passes.first_guess() + np.log(SECOND_START))
            if doubt := second_solution(fit, second):
                doubts.append(f"{doubt}; strengthen the shrinkage or lower qage until the two agree")
            with np.errstate(all="ignore"):
                doubts += doubt_changing_f(fit, self)
                if self.shk_f:
                    doubts += doubt_oldest_f(fit, passes, last)
                    doubts += doubt_shrinkage_ages(fit, self)
        doubts += doubts_of(fit, by_series, tables["survivor_sources"])
        return Diagnostics(self.controls(), last.calibration.residuals[:, 0], by_series, tables, doubts)

    def was_stopped(self, fit: Fit) -> bool:
        """Published runs often stop at 30 passes."""
        return bool(fit.passes[0] == self.maxit)

    def failure(self, fit: Fit) -> str:
        """Without shrinkage, survivors can sink for ever. Shrinkage to ages that are barely fished can lift them so."""
        fewer_ages = (
            "lower shk_ages if it reaches ages that are little fished, " if self.shk_f and self.shk_ages > 2 else ""
        )
        return not_converged(self, fit, f"{fewer_ages}add shrinkage, or lower qage")


def _a_year_on(last: Fit, history: History) -> Floats:
    """ln S, [fit, cohort], for a history that is one year longer than the last fit's."""
    ages = len(history.true_ages)
    numbers = last.history.survivors()
    numbers[:, 0] = np.exp(np.log(last.history.number[:, -_RECRUIT_YEARS:, 0]).mean(axis=1))
    unfished = numbers * np.exp(-history.m[-1])
    survivors = np.maximum(unfished - history.catch_number[..., -1, :] * np.exp(-history.m[-1] / 2), unfished / 10)
    finished = np.broadcast_to(last.state[:, : 1 - ages], (len(survivors), last.state.shape[1] + 1 - ages))
    return np.hstack([finished, np.log(survivors[:, ages - 1 :: -1])])
