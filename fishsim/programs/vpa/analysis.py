"""Every number that `vpa` reports."""

from typing import NamedTuple

import numpy as np

from fishsim.arrays import Bools, Floats
from fishsim.errors import Notes
from fishsim.models.assessment.cohort import Cohorts
from fishsim.models.assessment.surveys import ExploitationFit, Line, YearClassSurvey, exploitation_fit, power_curve
from fishsim.models.population.catch import exploitation_rate
from fishsim.models.population.stock import Stock
from fishsim.programs.vpa.diagnostics import (
    Yearly,
    mohns_rho,
    retrospective_runs,
    sensitivity_runs,
    uncertainty,
    with_half_the_terminal_f,
)
from fishsim.programs.vpa.doubts import (
    doubt_convergence,
    doubt_retrospective,
    doubt_sensitivity,
    doubt_terminal_selectivity,
    relative_change,
)
from fishsim.programs.vpa.final_stock import final_stock
from fishsim.programs.vpa.fit_diagnostics import FitDiagnostics, diagnose
from fishsim.programs.vpa.inputs import VpaInput
from fishsim.programs.vpa.mortality_checks import Check, run_mortality_checks
from fishsim.programs.vpa.solution import Solution, mean_f, solve_with_surveys, year_class_sizes
from fishsim.programs.vpa.tuned import (
    Resamples,
    Tuned,
    fit_to_surveys,
    resample,
    tuned_retrospective,
    without_each_survey,
)

_PROVISIONAL = 0.2


class YearClassFit(NamedTuple):
    survey: YearClassSurvey
    sizes: Floats
    curve: Line  # of ln(size) on ln(index)
    predicted: Floats


class Analysis(NamedTuple):
    inputs: VpaInput
    solution: Solution
    summary: Yearly
    terminal_f_effect: Floats  # by year of birth: the share by which half the terminal F would change the recruits
    biomass: Floats  # [year, age]
    selectivity: Floats  # F over mean F
    stock: Stock  # the survivors
    survivor_biomass: dict[str, Floats]  # by age
    fleet_f: Yearly
    sensitivity: list[tuple[float, Yearly]]
    retrospective: list[Yearly]
    mohns_rho: dict[str, float]
    uncertainty: Yearly
    exploitation: ExploitationFit | None
    year_class_fits: list[YearClassFit]
    mortality_checks: list[Check]
    tuned: Tuned | None
    diagnostics: FitDiagnostics | None
    leave_one_out: dict[str, Yearly]
    resamples: Resamples | None

    @property
    def failure(self) -> str | None:
        return self.tuned.failure if self.tuned else None

    @property
    def provisional(self) -> Bools:
        """The year classes that still hang on the terminal F."""
        return self.terminal_f_effect > _PROVISIONAL

    @property
    def has_biomass(self) -> bool:
        return not np.isnan(self.stock.weight + self.stock.maturity).any()


def analyse(inputs: VpaInput, notes: Notes) -> Analysis:
    tuned = inputs.tuning and fit_to_surveys(inputs, inputs.tuning.tuning, notes)
    solution = tuned.solution if tuned else solve_with_surveys(inputs, notes)
    problem, cohorts, biology, _ = solution
    years, level, survey, checks = (
        inputs.data.years,
        mean_f(inputs, cohorts),
        inputs.exploitation_survey,
        inputs.mortality_checks,
    )
    retrospective = tuned_retrospective(inputs, tuned, notes) if tuned else retrospective_runs(inputs, solution)
    halved = None if tuned else with_half_the_terminal_f(inputs, solution)
    is_sound, stated = tuned and not tuned.failure, inputs.tuning
    resamples = resample(inputs, tuned, stated, notes) if is_sound and tuned and stated and stated.resamples else None
    stock = final_stock(inputs, solution, resamples)
    effect = relative_change(cohorts.numbers, halved.numbers) if halved else np.full(cohorts.f.shape, np.nan)
    mean_m = problem.m[:, inputs.mean_f_ages].mean(axis=1)
    analysis = Analysis(
        inputs=inputs,
        solution=solution,
        summary=_summary(inputs, solution) | {"mean_f": level, "exploitation_rate": exploitation_rate(level, mean_m)},
        terminal_f_effect=_borne(inputs, cohorts, effect),
        biomass=cohorts.numbers * biology.weights,
        selectivity=cohorts.f / np.where(level > 0, level, np.nan)[:, None],
        stock=stock,
        survivor_biomass={
            "biomass": stock.number * stock.weight,
            "spawning_biomass": stock.number * stock.maturity * stock.weight,
        },
        fleet_f={name: share * level for name, share in inputs.fleet_shares.items()},
        sensitivity=[] if tuned else sensitivity_runs(inputs, solution),
        retrospective=retrospective,
        mohns_rho=mohns_rho(retrospective),
        uncertainty=uncertainty(inputs, solution),
        exploitation=survey and exploitation_fit(survey, np.array(years), level),
        year_class_fits=[_year_class_fit(inputs, one, cohorts) for one in inputs.year_class_surveys],
        mortality_checks=list(run_mortality_checks(checks, years, level, mean_m)) if checks else [],
        tuned=tuned,
        diagnostics=tuned and diagnose(inputs, tuned, notes),
        leave_one_out=without_each_survey(inputs, tuned, notes)
        if is_sound and tuned and stated and stated.leaves_one_out
        else {},
        resamples=resamples,
    )
    if halved:
        doubt_terminal_selectivity(inputs, solution, notes)
        doubt_convergence(inputs, solution, halved, notes)
        doubt_sensitivity(inputs, analysis.sensitivity, analysis.summary, notes)
        doubt_retrospective(inputs, notes)
    if not analysis.has_biomass:
        notes.warn(None, "spawning biomass is not worked out; for that, give --weights and --maturity")
    return analysis


def _borne(inputs: VpaInput, cohorts: Cohorts, values: Floats) -> Floats:
    """The recruits' values, from [year, age], by their year of birth."""
    column, lag = inputs.recruit_column, inputs.data.ages[inputs.recruit_column]
    return np.append(np.where(cohorts.numbers > 0, values, np.nan)[:, column], np.full(lag, np.nan))[lag:]


def _summary(inputs: VpaInput, solution: Solution) -> Yearly:
    """Each year's spawners, beside the recruits that they bore."""
    problem, cohorts, biology, _ = solution
    ages, column = np.array(inputs.data.ages), inputs.recruit_column
    lag, spawners = int(ages[column]), biology.spawners(cohorts, problem.m)

    with np.errstate(invalid="ignore"):
        return {
            "spawning_biomass": biology.spawning_biomass(cohorts, problem.m),
            "recruits": _borne(inputs, cohorts, cohorts.numbers),
            "recruit_biomass": _borne(inputs, cohorts, cohorts.numbers * biology.weights),
            "recruit_age": np.full(len(spawners), lag),
            "total_biomass": (cohorts.numbers * biology.weights).sum(axis=1),
            "total_number": cohorts.numbers.sum(axis=1),
            "spawning_number": spawners.sum(axis=1),
            "spawner_mean_age": spawners @ ages / spawners.sum(axis=1),
        }


def _year_class_fit(inputs: VpaInput, survey: YearClassSurvey, cohorts: Cohorts) -> YearClassFit:
    sizes = year_class_sizes(inputs, survey, cohorts)
    return YearClassFit(survey, sizes, *power_curve(survey, sizes))
