"""How far an analysis from a terminal F can be trusted: other terminal Fs, fewer years, and errors in its inputs."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from fishsim.arrays import Floats
from fishsim.errors import Notes
from fishsim.models.assessment.cohort import CohortInput
from fishsim.models.assessment.survey_regressions import ExploitationFit, exploitation_fit
from fishsim.models.assessment.uncertainty import delta_variances, simulated_deviation
from fishsim.programs.vpa.doubts import (
    doubt_convergence,
    doubt_retrospective,
    doubt_sensitivity,
    doubt_terminal_selectivity,
)
from fishsim.programs.vpa.reruns import Yearly, relative_change, yearly
from fishsim.programs.vpa.solution import Solution, solve
from fishsim.programs.vpa.untuned_inputs import Untuned


class UntunedRuns(NamedTuple):
    stated: Untuned
    solution: Solution
    terminal_f_effect: Floats  # [year, age]: the share by which half the terminal F would change the numbers
    sensitivity: list[tuple[float, Yearly]]
    retrospective: list[Yearly]  # the whole analysis first, and then each with one year fewer
    uncertainty: Yearly
    exploitation: ExploitationFit | None


def untuned_runs(stated: Untuned, solution: Solution, peels: int, seed: int, notes: Notes) -> UntunedRuns:
    history = solution.history
    stated = replace(stated, history=history)  # which has any weights that the numbers gave
    problem = replace(solution.problem, oldest_f=stated.cohorts.oldest_f)  # least squares finds that F afresh
    halved = solve(replace(stated, terminal_mean_f=None), replace(problem, terminal_f=problem.terminal_f / 2)).history
    sensitivity = _sensitivity(stated, problem)
    doubt_terminal_selectivity(stated, solution, notes)
    doubt_convergence(stated, solution, halved, notes)
    doubt_sensitivity(stated, sensitivity, history, notes)
    retrospective = []
    if peels:
        doubt_retrospective(stated, notes)
        shortened = (problem.through(len(history.years) - peel) for peel in range(peels + 1))
        retrospective = [yearly(solve(stated, one).history) for one in shortened]
    survey = stated.exploitation_survey
    return UntunedRuns(
        stated=stated,
        solution=solution,
        terminal_f_effect=relative_change(history.number, halved.number),
        sensitivity=sensitivity,
        retrospective=retrospective,
        uncertainty=_uncertainty(stated, solution, seed) if stated.cvs else {},
        exploitation=exploitation_fit(survey, np.array(history.years), history.mean_f()) if survey else None,
    )


def _sensitivity(stated: Untuned, problem: CohortInput) -> list[tuple[float, Yearly]]:
    if stated.terminal_mean_f is None:
        selectivity = problem.terminal_f / problem.terminal_f[-1]
    else:
        selectivity = problem.terminal_f / problem.terminal_f[stated.mean_f_columns].mean()
    runs = []
    for f in stated.sensitivity:
        solution = solve(stated, replace(problem, terminal_f=f * selectivity))
        runs.append((f, yearly(solution.history)))
    return runs


def _uncertainty(stated: Untuned, solution: Solution, seed: int) -> Yearly:
    """The standard deviation of spawning biomass, by the delta method and by simulation."""
    problem, history, _ = solution
    biomass = history.spawning_biomass()
    variances = delta_variances(problem, history, stated.cvs)
    deviation = np.sqrt(sum(variances.values()))
    simulated = np.full(len(biomass), np.nan)
    if stated.simulations:
        simulated = simulated_deviation(problem, history, stated.cvs, stated.simulations, seed)
    return {
        "spawning_biomass": biomass,
        "sd": deviation,
        "cv": deviation / np.where(biomass > 0, biomass, np.nan),
        "simulated_sd": simulated,
        **{f"sd_from_{source}": np.sqrt(variance) for source, variance in variances.items()},
    }
