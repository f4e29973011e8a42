"""Every number that `sam` reports."""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from fishsim.arrays import Bools, Floats
from fishsim.errors import Notes
from fishsim.models.assessment.assessed import AssessedStock
from fishsim.models.assessment.method import Fit, Rows
from fishsim.models.assessment.sam.method import as_fit
from fishsim.models.assessment.sam.one_step import one_step_ahead, process_residuals
from fishsim.models.population.history import History
from fishsim.programs.common.assessments.doubts import Doubt
from fishsim.programs.common.assessments.fit_diagnostics import FitDiagnostics, diagnose
from fishsim.programs.common.assessments.lone_values import lone_value_warnings
from fishsim.programs.common.assessments.reruns import Reruns, Yearly, mohns_rho, peel_errors, rho_of
from fishsim.programs.common.assessments.summary import by_year_of_birth, summary_of, survivor_biomass
from fishsim.programs.common.workers import with_one_thread
from fishsim.programs.sam.comparison import compare
from fishsim.programs.sam.doubts import doubt_f_steps, doubt_parameters, doubts_of_fit, note_first_year_prior
from fishsim.programs.sam.final_stock import final_stock
from fishsim.programs.sam.inputs import SamInput
from fishsim.programs.sam.results import (
    by_observation,
    fitted_values,
    has_catch,
    intervals_of,
    parameter_rows,
    times_seen,
)
from fishsim.programs.sam.trials import SelfTest, self_test, with_restarts
from fishsim.programs.sam.words import structure_words


class Analysis(NamedTuple):
    inputs: SamInput
    fit: Fit
    failure: str | None
    history: History
    structure: dict[str, str]  # in words
    summary: Yearly
    has_catch: Bools  # by year
    intervals: dict[str, Yearly]
    parameters: Rows
    diagnostics: FitDiagnostics
    residuals: dict[str, Any]  # columns, by observation
    selectivity: Floats  # F over mean F, [year, age]
    assessed: AssessedStock  # without its draws
    survivor_biomass: dict[str, Floats]
    restarts: Rows
    # A fit that has failed has none of these.
    state_errors: tuple[Floats, Floats] | None = None  # of ln N and ln F, [year, age]
    process_residuals: Floats | None = None  # [year, state]
    one_step_ahead: dict[str, Any] | None = None
    retrospective: tuple[Yearly, ...] = ()
    mohns_rho: tuple[dict[str, float], ...] = ()  # in each peel's last year, and in the year before
    leave_one_out: dict[str, Yearly] | None = None
    self_test: SelfTest | None = None
    comparison: Rows | None = None
    doubts: tuple[Doubt, ...] = ()

    @property
    def stated_peel_errors(self) -> Yearly:
        """Where the last year has no catch, those of F are for the year before."""
        runs = list(self.retrospective)
        errors = peel_errors(runs)
        if runs and not self.has_catch[-1]:
            errors["mean_f"] = peel_errors(runs, lag=1)["mean_f"]
        return errors

    @property
    def stated_rho(self) -> dict[str, float]:
        return rho_of(self.stated_peel_errors)


def analyse(inputs: SamInput, notes: Notes) -> Analysis:
    with with_one_thread(), np.errstate(all="ignore"):
        analysis = _fitted(inputs, notes)
        if not analysis.failure:
            analysis = _doubted(_diagnosed(analysis, notes), notes)
        if inputs.compares:
            analysis = analysis._replace(comparison=compare(analysis.inputs, analysis.fit, notes))
    if not inputs.source.gives_spawning_biomass:
        notes.note(None, "spawning biomass is not worked out; for that, give --weights and --maturity")
    return analysis


def _fitted(inputs: SamInput, notes: Notes) -> Analysis:
    method, model = inputs.method, inputs.model
    estimate, restarts = method.estimator(has_errors=True).afresh(model), Rows()
    if estimate.lacks_a_prior:
        method = replace(method, first_year_prior=True)
        model = method.model(model.history, model.surveys)
        inputs = inputs._replace(method=method, model=model)
        estimate = method.estimator(has_errors=True).afresh(model)
        note_first_year_prior(model, notes)
    if inputs.restarts:
        estimate, restarts = with_restarts(method, estimate, inputs.restarts, inputs.seed, notes)
    fit = as_fit([estimate], model.history, model.surveys)
    history = fit.history.replicate(0)
    first_age = history.ages[0]
    assessed = final_stock(inputs, estimate)
    reported = np.nansum(history.catch_number * history.catch_weight, axis=1)
    summary = summary_of(history, first_age) | {
        "reported_catch": np.where(has_catch(model) & (reported > 0), reported, np.nan),
        "provisional": by_year_of_birth(history, first_age, times_seen(model)) <= 1,
    }
    return Analysis(
        inputs=inputs,
        fit=fit,
        failure=method.failure(fit) if estimate.fault else None,
        history=history,
        structure=structure_words(model),
        summary=summary,
        has_catch=has_catch(model),
        intervals=intervals_of(estimate),
        parameters=parameter_rows(estimate),
        diagnostics=diagnose(method, fit, notes),
        residuals=fitted_values(estimate),
        selectivity=history.f / history.mean_f()[:, None],
        assessed=assessed,
        survivor_biomass=survivor_biomass(assessed.stock),
        restarts=restarts,
    )


def _doubted(analysis: Analysis, notes: Notes) -> Analysis:
    history, fit = analysis.history, analysis.fit
    doubts = doubts_of_fit(analysis.inputs.method, fit, analysis.stated_peel_errors)
    doubts += doubt_f_steps(fit.kept[0], history.mean_f()[: np.flatnonzero(analysis.has_catch)[-1] + 1])
    provisional = times_seen(fit.kept[0].model)[:, 0] <= 1
    for warning in [*(doubt.warning for doubt in doubts), *lone_value_warnings(history, fit.surveys, provisional)]:
        notes.warn(None, warning)
    return analysis._replace(doubts=tuple(doubts))


def _diagnosed(analysis: Analysis, notes: Notes) -> Analysis:
    inputs, estimate = analysis.inputs, analysis.fit.kept[0]
    model = estimate.model
    doubt_parameters(estimate, analysis.intervals, notes)
    one_step = None
    if inputs.one_step_ahead:
        residuals, log_predicted = one_step_ahead(estimate, notes.progress)
        observed = np.exp(model.table.log_values)
        one_step = by_observation(model, observed=observed, predicted=np.exp(log_predicted), residual=residuals)
    reruns = Reruns(inputs.method, analysis.fit, analysis.history, notes)
    retrospective = reruns.retrospective(inputs.peels)
    return analysis._replace(
        state_errors=model.by_age(estimate.errors.of_states(), unfished=np.nan),
        process_residuals=process_residuals(estimate, np.random.default_rng([inputs.seed, 3])),
        one_step_ahead=one_step,
        retrospective=tuple(retrospective),
        mohns_rho=tuple(mohns_rho(retrospective, lag) for lag in (0, 1)) if retrospective else (),
        leave_one_out=reruns.without_each_survey() if inputs.leaves_one_out else None,
        self_test=self_test(inputs.method, estimate, inputs.self_tests, inputs.seed, notes)
        if inputs.self_tests
        else None,
    )
