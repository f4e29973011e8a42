"""Every number that `vpa` reports."""

from typing import NamedTuple

import numpy as np

from fishsim.arrays import Bools, Floats
from fishsim.errors import Notes
from fishsim.models.assessment.assessed import AssessedStock
from fishsim.models.assessment.survey_regressions import Line, YearClassSurvey, power_curve
from fishsim.models.assessment.year_classes import by_birth_of_cohorts
from fishsim.models.population.history import History
from fishsim.programs.common.assessments.reruns import Yearly, mohns_rho
from fishsim.programs.common.assessments.summary import by_year_of_birth, mean_m, summary_of, survivor_biomass
from fishsim.programs.vpa.final_stock import final_stock
from fishsim.programs.vpa.inputs import VpaInput
from fishsim.programs.vpa.mortality_checks import Check, run_mortality_checks
from fishsim.programs.vpa.plus_group import doubt_plus_group
from fishsim.programs.vpa.solution import solve_with_surveys, year_class_sizes
from fishsim.programs.vpa.tuned import TunedRuns, fit_to_surveys, tuned_runs
from fishsim.programs.vpa.tuning_inputs import Tuning
from fishsim.programs.vpa.untuned import UntunedRuns, untuned_runs
from fishsim.programs.vpa.weight_equations import predicted_weights, with_gaps_filled

_PROVISIONAL = 0.2


class YearClassFit(NamedTuple):
    survey: YearClassSurvey
    sizes: Floats
    curve: Line  # of ln(size) on ln(index)
    predicted: Floats


class Analysis(NamedTuple):
    """It has either `untuned` or `tuned`."""

    inputs: VpaInput
    history: History
    untuned: UntunedRuns | None
    tuned: TunedRuns | None
    summary: Yearly
    terminal_f_effect: Floats  # by year of birth: the share by which half the terminal F would change the recruits
    biomass: Floats  # [year, age]
    selectivity: Floats  # F over mean F
    predicted_weights: Floats | None
    assessed: AssessedStock
    survivor_biomass: dict[str, Floats]  # by age
    fleet_f: Yearly
    retrospective: list[Yearly]
    mohns_rho: dict[str, float]
    year_class_fits: list[YearClassFit]
    mortality_checks: list[Check]

    @property
    def failure(self) -> str | None:
        return self.tuned.failure if self.tuned else None

    @property
    def provisional(self) -> Bools:
        """By year of birth: the year classes that still hang on the terminal F, or that rest on one value."""
        if self.tuned:
            marks = by_birth_of_cohorts(self.history, self.tuned.provisional)
            return np.asarray(marks & np.isfinite(self.summary["recruits"]))
        return self.terminal_f_effect > _PROVISIONAL

    @property
    def has_biomass(self) -> bool:
        return not np.isnan(self.assessed.stock.weight + self.assessed.stock.maturity).any()


def analyse(inputs: VpaInput, notes: Notes) -> Analysis:
    untuned, tuned = None, None
    if isinstance(inputs.estimator, Tuning):
        fit = fit_to_surveys(inputs, inputs.estimator)
        history, weights = _with_predicted_weights(inputs, fit.history.replicate(0))
        tuned = tuned_runs(inputs, inputs.estimator, fit, history, notes)
        retrospective = tuned.retrospective
        terminal_f_effect = np.full(history.f.shape, np.nan)
    else:
        solution = solve_with_surveys(inputs.estimator, notes)
        history, weights = _with_predicted_weights(inputs, solution.history)
        untuned = untuned_runs(inputs.estimator, solution._replace(history=history), inputs.peels, inputs.seed, notes)
        retrospective = untuned.retrospective
        terminal_f_effect = untuned.terminal_f_effect

    if inputs.guesses_plus_group:
        doubt_plus_group(inputs, history, notes)
    assessed = final_stock(inputs, history, tuned, notes)
    mean_f = history.mean_f()
    checks = inputs.mortality_checks
    analysis = Analysis(
        inputs=inputs,
        history=history,
        untuned=untuned,
        tuned=tuned,
        summary=_summary(inputs, history, tuned),
        terminal_f_effect=by_year_of_birth(history, inputs.recruit_age, terminal_f_effect),
        biomass=history.number * history.weight,
        selectivity=history.f / np.where(mean_f > 0, mean_f, np.nan)[:, None],
        predicted_weights=weights,
        assessed=assessed,
        survivor_biomass=survivor_biomass(assessed.stock),
        fleet_f={name: share * mean_f for name, share in inputs.fleet_shares.items()},
        retrospective=retrospective,
        mohns_rho=mohns_rho(retrospective),
        year_class_fits=[_year_class_fit(survey, history) for survey in inputs.year_class_surveys],
        mortality_checks=list(run_mortality_checks(checks, history.years, mean_f, mean_m(history))) if checks else [],
    )
    if not analysis.has_biomass:
        notes.note(None, "spawning biomass is not worked out; for that, give --weights and --maturity")
    return analysis


def _summary(inputs: VpaInput, history: History, tuned: TunedRuns | None) -> Yearly:
    """Recruits that the newest survey has sized stand beside their parents too."""
    summary = summary_of(history, inputs.recruit_age)
    newest = tuned.newest if tuned else None
    if newest and newest.values[0] and inputs.recruit_column == 0 and 0 < inputs.recruit_age <= len(history.years):
        summary["recruits"][-inputs.recruit_age] = newest.numbers[0]
    return summary


def _with_predicted_weights(inputs: VpaInput, history: History) -> tuple[History, Floats | None]:
    equations = inputs.weight_equations
    if equations is None:
        return history, None
    factor = inputs.source.weight_factor
    predicted = predicted_weights(equations, history, factor)
    return with_gaps_filled(history, predicted * factor[:, None], equations.place), predicted


def _year_class_fit(survey: YearClassSurvey, history: History) -> YearClassFit:
    sizes = year_class_sizes(survey, history)
    return YearClassFit(survey, sizes, *power_curve(survey, sizes))
