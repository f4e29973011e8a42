"""Runs the cohorts back from a terminal F, and again until they agree with any surveys."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from fishsim.arrays import Floats
from fishsim.errors import ComputationError, InputError, Notes, listing
from fishsim.models.assessment.cohort import CohortInput, cohort_analysis
from fishsim.models.assessment.least_squares_f import least_squares_oldest_f
from fishsim.models.assessment.survey_regressions import YearClassSurvey, exploitation_fit, power_curve
from fishsim.models.population.history import History
from fishsim.programs.vpa.untuned_inputs import Untuned

_MOST_CALIBRATIONS = 500
_MOST_SPREADS = 5000


class Solution(NamedTuple):
    problem: CohortInput  # as finally run, with any F or size that has been settled
    history: History
    seasonal_k: Floats  # by year, where it is found from monthly catches


def solve(stated: Untuned, problem: CohortInput) -> Solution:
    """One analysis. `problem` may have fewer years than the history."""
    if stated.terminal_mean_f is None:
        return _solve_once(stated, problem)
    mean_f = float(problem.terminal_f[stated.mean_f_columns].mean())
    tolerance = 1e-7 if stated.method == "least-squares" else 1e-10
    for _ in range(_MOST_SPREADS):
        solution = _solve_once(stated, problem)
        terminal_f = mean_f * _recent_selectivity(stated, problem, solution.history)
        if np.allclose(terminal_f, problem.terminal_f, rtol=tolerance, atol=0):
            return solution
        problem = replace(problem, terminal_f=terminal_f)
    raise ComputationError("the recent selectivity does not settle; give --terminal-f for each age")


def _solve_once(stated: Untuned, problem: CohortInput) -> Solution:
    solution = _run_back(stated, problem)
    if stated.method != "least-squares":
        return solution
    oldest_f = least_squares_oldest_f(problem, stated.fully_recruited_age - stated.history.ages[0])
    return _run_back(stated, replace(problem, oldest_f=oldest_f))


def _run_back(stated: Untuned, problem: CohortInput) -> Solution:
    cohorts = cohort_analysis(problem)
    history = stated.history.through(len(problem.catch))
    if np.isnan(cohorts.numbers).any():
        row, column = np.argwhere(np.isnan(cohorts.numbers))[0]
        year, age = history.years[row], history.ages[column]
        catch = f"{problem.catch[row, column]:g} in {year}, at age {age}"
        fault = f"the year class of {year - age} is given a size too small for its catch of {catch}"
        raise InputError(stated.place_of(stated.fixed_by), fault)
    return Solution(problem, history.assessed(cohorts.numbers, cohorts.f), cohorts.k)


def _recent_selectivity(stated: Untuned, problem: CohortInput, history: History) -> Floats:
    """F at age over mean F in the fished years just before the last. An age not caught takes its neighbours'."""
    fished = np.flatnonzero(problem.catch.any(axis=1))
    f = history.f[fished[:-1][-stated.selectivity_years :]]
    by_age = f.sum(axis=0) / np.maximum((f > 0).sum(axis=0), 1)
    if stated.holds_terminal_f and problem.oldest.start:
        by_age[problem.oldest] = 0  # their F is the terminal F itself, and says nothing
    if not by_age.any():
        raise InputError(stated.place_of("terminal_selectivity"), "no earlier year has a catch to take it from")
    by_age = np.interp(np.arange(len(by_age)), np.flatnonzero(by_age), by_age[by_age > 0])
    if problem.plus_group == "separate":
        by_age[-2:] = by_age[-2:].mean()
    return np.asarray(np.clip(by_age / by_age[stated.mean_f_columns].mean(), 1e-9, 100))


def solve_with_surveys(stated: Untuned, notes: Notes) -> Solution:
    problem = stated.cohorts
    for _ in range(_MOST_CALIBRATIONS):
        solution = solve(stated, problem)
        calibrated = replace(
            problem,
            known_numbers=_sizes_from_surveys(stated, problem, solution.history),
            terminal_f=_terminal_f_from_survey(stated, problem, solution.history),
        )
        if _is_same(calibrated.terminal_f, problem.terminal_f) and _is_same(
            calibrated.known_numbers, problem.known_numbers
        ):
            _doubt_uncaught(solution.history, notes)
            return solution
        problem = calibrated
    raise ComputationError("the calibration to surveys does not settle")


def _is_same(new: Floats | None, old: Floats | None) -> bool:
    return np.allclose(np.asarray(new), np.asarray(old), rtol=1e-10, atol=0, equal_nan=True)


def _doubt_uncaught(history: History, notes: Notes) -> None:
    born = np.array(history.years)[history.number[:, 0] == 0] - history.ages[0]
    if born.size:
        doubt = f"the year class(es) of {listing(born)} were never caught, so their size is unknown and shown as 0"
        notes.warn(None, doubt)


def year_class_sizes(survey: YearClassSurvey, history: History) -> Floats:
    """What a survey's index is regressed on."""
    if survey.sizes is not None:
        return survey.sizes
    known = history.number[:, survey.age - history.ages[0]]
    return np.append(known, np.full(len(survey.year_classes) - len(known), np.nan))


def _sizes_from_surveys(stated: Untuned, problem: CohortInput, history: History) -> Floats:
    known = np.array(problem.known_numbers)
    for born, survey in stated.from_surveys.items():
        _, predicted = power_curve(survey, year_class_sizes(survey, history))
        size = predicted[born - survey.year_classes[0]]
        if not 0 < size < np.inf or born + survey.age not in history.years:
            fault = f"{survey.name} gives no size for the year class of {born} within the years of the catch"
            raise InputError(stated.place_of("year_classes"), fault)
        known[born + survey.age - history.years[0], survey.age - history.ages[0]] = size
    return known


def _terminal_f_from_survey(stated: Untuned, problem: CohortInput, history: History) -> Floats:
    survey = stated.exploitation_survey
    if not (survey and survey.sets_terminal_f):
        return problem.terminal_f
    mean_f = exploitation_fit(survey, np.array(history.years), history.mean_f()).predicted_f[-1]
    if not 0 < mean_f < 20:
        raise ComputationError(f"the exploitation index gives a terminal F of {mean_f:.3g}")
    return np.asarray(problem.terminal_f * mean_f / problem.terminal_f[stated.mean_f_columns].mean())
