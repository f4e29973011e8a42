"""Every number that `vpa` reports."""

from typing import NamedTuple

import numpy as np

from fishsim.arrays import Floats
from fishsim.errors import Notes
from fishsim.models.assessment.cohort import Cohorts
from fishsim.models.assessment.surveys import ExploitationFit, Line, YearClassSurvey, exploitation_fit, power_curve
from fishsim.models.population.catch import exploitation_rate
from fishsim.models.population.stock import Stock
from fishsim.programs.vpa.diagnostics import Yearly, mohns_rho, retrospective_runs, sensitivity_runs, uncertainty
from fishsim.programs.vpa.final_stock import final_stock
from fishsim.programs.vpa.inputs import VpaInput
from fishsim.programs.vpa.mortality_checks import Check, run_mortality_checks
from fishsim.programs.vpa.solution import Solution, mean_f, solve_with_surveys, year_class_sizes


class YearClassFit(NamedTuple):
    survey: YearClassSurvey
    sizes: Floats
    curve: Line  # of ln(size) on ln(index)
    predicted: Floats


class Analysis(NamedTuple):
    inputs: VpaInput
    solution: Solution
    summary: Yearly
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

    @property
    def has_biomass(self) -> bool:
        return not np.isnan(self.stock.weight + self.stock.maturity).any()


def analyse(inputs: VpaInput, notes: Notes) -> Analysis:
    solution = solve_with_surveys(inputs, notes)
    problem, cohorts, biology, _ = solution
    years, level, stock = inputs.data.years, mean_f(inputs, cohorts), final_stock(inputs, solution)
    retrospective, survey, checks = (
        retrospective_runs(inputs, solution),
        inputs.exploitation_survey,
        inputs.mortality_checks,
    )
    mean_m = problem.m[:, inputs.mean_f_ages].mean(axis=1)
    analysis = Analysis(
        inputs=inputs,
        solution=solution,
        summary=_summary(inputs, solution) | {"mean_f": level, "exploitation_rate": exploitation_rate(level, mean_m)},
        biomass=cohorts.numbers * biology.weights,
        selectivity=cohorts.f / np.where(level > 0, level, np.nan)[:, None],
        stock=stock,
        survivor_biomass={
            "biomass": stock.number * stock.weight,
            "spawning_biomass": stock.number * stock.maturity * stock.weight,
        },
        fleet_f={name: share * level for name, share in inputs.fleet_shares.items()},
        sensitivity=sensitivity_runs(inputs, solution),
        retrospective=retrospective,
        mohns_rho=mohns_rho(retrospective),
        uncertainty=uncertainty(inputs, solution),
        exploitation=survey and exploitation_fit(survey, np.array(years), level),
        year_class_fits=[_year_class_fit(inputs, one, cohorts) for one in inputs.year_class_surveys],
        mortality_checks=list(run_mortality_checks(checks, years, level, mean_m)) if checks else [],
    )
    if not analysis.has_biomass:
        notes.warn(None, "spawning biomass is not worked out; for that, give --weights and --maturity")
    return analysis


def _summary(inputs: VpaInput, solution: Solution) -> Yearly:
    """Each year's spawners, beside the recruits that they bore."""
    problem, cohorts, biology, _ = solution
    ages, column = np.array(inputs.data.ages), inputs.recruit_column
    lag, spawners = int(ages[column]), biology.spawners(cohorts, problem.m)

    def borne(values: Floats) -> Floats:
        return np.append(np.where(cohorts.numbers[:, column] > 0, values, np.nan), np.full(lag, np.nan))[lag:]

    with np.errstate(invalid="ignore"):
        return {
            "spawning_biomass": biology.spawning_biomass(cohorts, problem.m),
            "recruits": borne(cohorts.numbers[:, column]),
            "recruit_biomass": borne(cohorts.numbers[:, column] * biology.weights[:, column]),
            "recruit_age": np.full(len(spawners), lag),
            "total_biomass": (cohorts.numbers * biology.weights).sum(axis=1),
            "total_number": cohorts.numbers.sum(axis=1),
            "spawning_number": spawners.sum(axis=1),
            "spawner_mean_age": spawners @ ages / spawners.sum(axis=1),
        }


def _year_class_fit(inputs: VpaInput, survey: YearClassSurvey, cohorts: Cohorts) -> YearClassFit:
    sizes = year_class_sizes(inputs, survey, cohorts)
    return YearClassFit(survey, sizes, *power_curve(survey, sizes))
