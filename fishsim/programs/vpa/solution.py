"""Runs the cohorts back, and again until they agree with any surveys."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from fishsim.arrays import Floats
from fishsim.errors import ComputationError, InputError, Notes, listing
from fishsim.estimators import density_dependent_weights
from fishsim.models.assessment.biomass import Biology
from fishsim.models.assessment.cohort import CohortInput, Cohorts, cohort_analysis
from fishsim.models.assessment.least_squares_f import least_squares_oldest_f
from fishsim.models.assessment.surveys import YearClassSurvey, exploitation_fit, power_curve
from fishsim.models.population.maturity import Maturity
from fishsim.programs.vpa.inputs import VpaInput

_MOST_ROUNDS, _MOST_SPREADS = 500, 5000


class Solution(NamedTuple):
    problem: CohortInput  # as finally run, with any calibrated values
    cohorts: Cohorts
    biology: Biology
    predicted_weights: Floats | None


def mean_f(inputs: VpaInput, cohorts: Cohorts) -> Floats:
    f, numbers = cohorts.f[..., inputs.mean_f_ages], cohorts.numbers[..., inputs.mean_f_ages]
    weights = numbers + 1e-300 if inputs.cohorts.weighted_mean else np.ones(f.shape)
    return np.asarray(np.average(f, -1, weights))


def year_class_sizes(inputs: VpaInput, survey: YearClassSurvey, cohorts: Cohorts) -> Floats:
    if survey.sizes is not None:
        return survey.sizes
    known = cohorts.numbers[:, survey.age - inputs.data.ages[0]]
    return np.append(known, np.full(len(survey.year_classes) - len(known), np.nan))


def solve(inputs: VpaInput, problem: CohortInput) -> tuple[CohortInput, Cohorts]:
    """One analysis, and its input with any F that the method has settled."""
    if inputs.terminal_mean_f is None:
        return _solve_once(inputs, problem)
    level = float(problem.terminal_f[inputs.mean_f_ages].mean())
    for _ in range(_MOST_SPREADS):
        settled, cohorts = _solve_once(inputs, problem)
        spread = level * _recent_selectivity(inputs, problem, cohorts)
        if np.allclose(spread, problem.terminal_f, rtol=1e-7 if inputs.method == "least-squares" else 1e-10, atol=0):
            return settled, cohorts
        problem = replace(problem, terminal_f=spread)
    raise ComputationError("the recent selectivity does not settle; give --terminal-f for each age")


def _solve_once(inputs: VpaInput, problem: CohortInput) -> tuple[CohortInput, Cohorts]:
    if inputs.method == "least-squares":
        _check_fixed(inputs, problem, cohort_analysis(problem))
        problem = replace(problem, oldest_f=least_squares_oldest_f(problem, inputs.fully_recruited))
    return problem, _check_fixed(inputs, problem, cohort_analysis(problem))


def _recent_selectivity(inputs: VpaInput, problem: CohortInput, cohorts: Cohorts) -> Floats:
    """F at age over mean F in the fished years just before the last. An age not caught takes its neighbours'."""
    fished = np.flatnonzero(problem.catch.any(axis=1))
    f = cohorts.f[fished[:-1][-inputs.averaged_years :]]
    by_age = f.sum(axis=0) / np.maximum((f > 0).sum(axis=0), 1)
    if inputs.holds_terminal_f and problem.oldest.start:
        by_age[problem.oldest] = 0  # their F is the terminal F itself, and says nothing
    if not by_age.any():
        raise InputError(inputs.place_of("terminal_selectivity"), "no earlier year has a catch to take it from")
    by_age = np.interp(np.arange(len(by_age)), np.flatnonzero(by_age), by_age[by_age > 0])
    if problem.plus_group == "separate":
        by_age[-2:] = by_age[-2:].mean()
    return np.asarray(np.clip(by_age / by_age[inputs.mean_f_ages].mean(), 1e-9, 100))


def _check_fixed(inputs: VpaInput, problem: CohortInput, cohorts: Cohorts) -> Cohorts:
    for row, column in np.argwhere(np.isnan(cohorts.numbers))[:1]:
        year, age = inputs.data.years[row], inputs.data.ages[column]
        catch = f"{problem.catch[row, column]:g} in {year}, at age {age}"
        fault = f"the year class of {year - age} is fixed too small for its catch of {catch}"
        raise InputError(inputs.place_of(inputs.fixed_by), fault)
    return cohorts


def solve_with_surveys(inputs: VpaInput, notes: Notes) -> Solution:
    problem = inputs.cohorts
    for _ in range(_MOST_ROUNDS):
        settled, cohorts = solve(inputs, problem)
        tuned = _calibrated(inputs, problem, cohorts)
        pairs = (tuned.terminal_f, problem.terminal_f), (tuned.known_numbers, problem.known_numbers)
        if all(np.allclose(np.asarray(new), np.asarray(old), rtol=1e-10, atol=0, equal_nan=True) for new, old in pairs):
            break
        problem = tuned
    else:
        raise ComputationError("the calibration to surveys does not settle")
    data = inputs.data
    if unseen := [
        year - data.ages[0] for year, size in zip(data.years, cohorts.numbers[:, 0], strict=True) if size == 0
    ]:
        notes.warn(
            None,
            f"the year class(es) of {listing(unseen)} were never caught, so their size is unknown and shown as 0",
        )
    return Solution(settled, cohorts, *biology_of(inputs, cohorts))


def _calibrated(inputs: VpaInput, problem: CohortInput, cohorts: Cohorts) -> CohortInput:
    years, ages = inputs.data.years, inputs.data.ages
    known, terminal = np.array(problem.known_numbers), problem.terminal_f
    for survey in inputs.year_class_surveys:
        _, predicted = power_curve(survey, year_class_sizes(inputs, survey, cohorts))
        for born in (born for born, name in inputs.from_surveys.items() if name == survey.name):
            size = predicted[born - survey.year_classes[0]]
            if not 0 < size < np.inf or born + survey.age not in years:
                raise InputError(
                    inputs.place_of("year_classes"),
                    f"{survey.name} gives no size for the year class of {born} within the years of the catch",
                )
            known[born + survey.age - years[0], survey.age - ages[0]] = size
    if inputs.exploitation_survey and inputs.exploitation_survey.sets_terminal_f:
        level = exploitation_fit(inputs.exploitation_survey, np.array(years), mean_f(inputs, cohorts)).predicted_f[-1]
        if not 0 < level < 20:
            raise ComputationError(f"the exploitation index gives a terminal F of {level:.3g}")
        terminal = terminal * level / terminal[inputs.mean_f_ages].mean()
    return replace(problem, known_numbers=known, terminal_f=terminal)


def biology_of(inputs: VpaInput, cohorts: Cohorts) -> tuple[Biology, Floats | None]:
    data = inputs.data
    known, shape = data.biology, data.catch.shape
    weights, predicted = known.get("weights", np.full(shape, np.nan)), None
    if inputs.weight_equations:
        place, padded = (
            inputs.place_of("weight_equations"),
            np.vstack([inputs.earlier_weights * np.nan, cohorts.numbers]),
        )
        try:
            predicted = density_dependent_weights(
                inputs.weight_equations, data.ages, padded, np.vstack([inputs.earlier_weights, weights])
            )[1:]
        except InputError as error:
            raise InputError(place, error.problem) from None
        weights = np.where(np.isnan(weights), predicted, weights)
        for row, column in np.argwhere(~(weights >= 0))[:1]:
            raise InputError(
                place,
                f"neither the weights nor these equations give a weight for {data.years[row]}, age {data.ages[column]}",
            )
    share = (
        known.get("maturity", np.ones(shape)) * known.get("fecundity", 1)
        if known.keys() & {"maturity", "fecundity"}
        else np.full(shape, np.nan)
    )
    timing = (known.get(name, np.zeros(shape)) for name in ("f_before_spawning", "m_before_spawning"))
    return Biology(weights * data.biomass_factor[:, None], Maturity(share, data.maturity_decline), *timing), predicted
