"""ADAPT as a `Method`."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from fishsim.arrays import Floats
from fishsim.errors import listing
from fishsim.models.assessment.adapt.controls import AdaptControls
from fishsim.models.assessment.adapt.diagnostics import catchability, doubts_of, standard_errors, survivor_errors
from fishsim.models.assessment.adapt.search import Search, log_abundance
from fishsim.models.assessment.indices import (
    ABUNDANCES,
    AT_AGE,
    IndexSeries,
    Observations,
    Surveys,
    error_scales,
    resampled_residuals,
)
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
from fishsim.models.population.history import History

_REFIT_TOLERANCE = 1e-6


@dataclass(frozen=True)
class Adapt(AdaptControls, Method):
    name = "adapt"
    description = "The controls of ADAPT: objective, selectivity, flat_from, vpa, tol and maxit."
    measures = (AT_AGE, *ABUNDANCES)
    least_f = 1e-4  # it finds numbers from F

    def suited_to(self, history: History) -> Self:
        """By default a plus group is linked to the age below, and a true oldest age has the mean F of three below."""
        super().suited_to(history)
        if self.oldest_f == "linked" and not history.plus_group:
            raise UnfitData("Murphy's linked solution needs an ordinary plus group, and finds its F itself", "method")
        if self.oldest_f and (self.oldest_f == "mean") != bool(self.oldest_f_ages):
            raise UnfitData("oldest_f: mean and oldest_f_ages go together", "oldest_f")
        if self.oldest_f:
            return self
        if history.plus_group and not self.oldest_f_ages:
            return replace(self, oldest_f="linked")
        return replace(self, oldest_f="mean", oldest_f_ages=self.oldest_f_ages or history.ages[-4:-1])

    def idle_controls(self, history: History) -> dict[str, str]:
        """A selectivity leaves no ages to tie."""
        return {"flat_from": "beside a selectivity"} if self.selectivity else {}

    def fewest_points(self, history: History, series: IndexSeries) -> int:
        """Under the likelihood a series also has its own variance to fit."""
        return 3 if self.objective == "likelihood" else 2

    def check_survey(self, history: History, survey: Surveys) -> None:
        """Exploitable biomass goes by the year's selectivity, which a year with no catch does not have."""
        super().check_survey(history, survey)
        for series in (one for one in survey if one.measures == "exploitable_biomass"):
            if closed := [history.years[row] for row in series.rows if not history.catch_number[row].any()]:
                problem = f"nothing was caught in {listing(closed)}, so there is no exploitable biomass to follow"
                raise UnfitData(f"{problem}; write NA for the index there")

    def fit(self, history: History, surveys: Surveys) -> Fit:
        """A cohort that no index sees is given its age's mean F of the years before."""
        search = Search(history, surveys, self)
        fit = search.solve(search.unknowns.first_guess())
        _refuse_empty_cohorts(fit)
        unseen = search.unseen(fit.state)
        return search.solve(search.with_unseen_as_before(fit.state, unseen)) if unseen else fit

    def refit(self, history: History, surveys: Surveys, last: Fit, most_passes: int | None = None) -> Fit:
        """It starts from the last fit's F. Within the same years, an unseen cohort keeps the F that it had."""
        controls = replace(self, tol=max(self.tol, _REFIT_TOLERANCE), maxit=most_passes or self.maxit)
        search = Search(history, surveys, controls)
        if history.years == last.history.years:
            return search.solve(last.state)
        start = search.unknowns.first_guess()
        last_f = last.state[:, : search.unknowns.f_count]
        is_usable = last.converged[:, None] & np.isfinite(last_f)
        start[:, : last_f.shape[1]] = np.where(is_usable, last_f, start[:, : last_f.shape[1]])
        fit = search.solve(start)
        unseen = search.unseen(fit.state)
        return search.solve(search.with_unseen_as_before(fit.state, unseen)) if unseen else fit

    def draws(self, fit: Fit, count: int, seed: int) -> Iterator[Fit]:
        """Refits to resampled residuals, which are raised for the unknowns and catchabilities that have been fitted."""
        seen = Observations(fit.surveys)
        values = len(seen.rows)
        freedom = max(values - len(seen.counts) - fit.state.size, values / 4)
        errors = fit.residuals[0] * np.sqrt(values / freedom)
        fitted = seen.log_values[0] - fit.residuals[0]
        random = np.random.default_rng(seed)
        for done in range(0, count, FITS_AT_ONCE):
            scales = error_scales(np.ones(len(np.unique(seen.rows))), FITS_AT_ONCE, random)
            indices = fitted + scales * resampled_residuals(seen, errors, np.ones(values), FITS_AT_ONCE, random)
            yield self.refit(fit.history, seen.with_values(indices[: count - done]), fit)

    def log_abundance(self, history: History, surveys: Surveys) -> Floats:
        """An index follows the fish that are alive in the middle of its survey."""
        return log_abundance(history, surveys)

    def diagnose(self, fit: Fit) -> Diagnostics:
        """Its standard errors are asymptotic."""
        search = Search(fit.history, fit.surveys, self)
        unseen = search.unseen(fit.state)
        doubts = []
        if fit.converged[0]:
            start = search.unknowns.first_guess() - np.log(SECOND_START) / 2
            start[:, unseen] = fit.state[:, unseen]
            if doubt := second_solution(fit, search.solve(start)):
                doubts.append(f"{doubt}; give a selectivity until the two agree")
        with np.errstate(all="ignore"):
            errors = standard_errors(fit, search, unseen)
            by_series = catchability(fit, search)
            tables = {"survivor_errors": survivor_errors(fit, search, errors)}
            summary = {"objective": float(search.objective(fit.residuals[0])), "criterion": self.objective}
            doubts += doubts_of(fit, search, unseen, errors)
        controls = {name: getattr(self, name) for name in ("flat_from", "vpa", "tol", "maxit", "oldest_f")}
        return Diagnostics(summary | controls, fit.residuals[0], by_series, tables, doubts)

    def was_stopped(self, fit: Fit) -> bool:
        """By `maxit`."""
        return bool(fit.passes[0] == self.maxit)

    def failure(self, fit: Fit) -> str:
        """The oldest ages' F is what the indices least often determine."""
        return not_converged(self, fit, "give flat_from or a selectivity")


def _refuse_empty_cohorts(fit: Fit) -> None:
    with np.errstate(all="ignore"):
        empty = np.flatnonzero(~np.isfinite(log_abundance(fit.history, fit.surveys)[0]))
    if len(empty):
        observations = Observations(fit.surveys)
        series = fit.surveys[observations.series_of[empty[0]]]
        cell = f"age {fit.history.ages[series.columns[0]]} in {fit.history.years[observations.rows[empty[0]]]}"
        problem = f"{series.survey} has a value at {cell}, but the catches give those fish no size"
        raise UnfitData(f"{problem}; trim it with --use-surveys")
