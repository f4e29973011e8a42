"""How far a cohort analysis can be trusted: other terminal Fs, fewer years, and errors in its inputs."""

from dataclasses import replace

import numpy as np

from fishsim.arrays import Floats
from fishsim.models.assessment.biomass import Biology, delta_variances, simulated_deviation
from fishsim.models.assessment.cohort import CohortInput, Cohorts
from fishsim.programs.vpa.inputs import VpaInput
from fishsim.programs.vpa.solution import Solution, mean_f, solve

Yearly = dict[str, Floats]


def yearly(inputs: VpaInput, biology: Biology, cohorts: Cohorts, m: Floats) -> Yearly:
    """The series by which two analyses are compared."""
    return {
        "mean_f": mean_f(inputs, cohorts),
        "spawning_biomass": biology.spawning_biomass(cohorts, m),
        "first_age_number": cohorts.numbers[..., 0],
    }


def _trial(inputs: VpaInput, solution: Solution, problem: CohortInput) -> Yearly:
    problem, cohorts = solve(inputs, problem)
    return yearly(inputs, solution.biology.through(len(problem.catch)), cohorts, problem.m)


def with_half_the_terminal_f(inputs: VpaInput, solution: Solution) -> Cohorts:
    problem = _unsettled(inputs, solution)
    return solve(replace(inputs, terminal_mean_f=None), replace(problem, terminal_f=problem.terminal_f / 2))[1]


def _unsettled(inputs: VpaInput, solution: Solution) -> CohortInput:
    """The input as calibrated, but with the oldest age's F left to the method again."""
    return replace(solution.problem, oldest_f=inputs.cohorts.oldest_f)


def sensitivity_runs(inputs: VpaInput, solution: Solution) -> list[tuple[float, Yearly]]:
    problem = _unsettled(inputs, solution)
    stated = problem.terminal_f[-1] if inputs.terminal_mean_f is None else problem.terminal_f[inputs.mean_f_ages].mean()
    shape = problem.terminal_f / stated
    return [(f, _trial(inputs, solution, replace(problem, terminal_f=f * shape))) for f in inputs.sensitivity]


def retrospective_runs(inputs: VpaInput, solution: Solution) -> list[Yearly]:
    """The whole analysis first, and then each with one year fewer."""
    problem, count = _unsettled(inputs, solution), len(inputs.data.years)
    return [_trial(inputs, solution, problem.through(count - peel)) for peel in range(inputs.peels + 1) if inputs.peels]


def mohns_rho(runs: list[Yearly]) -> dict[str, float]:
    """The mean relative error of each shortened analysis in its last year."""
    with np.errstate(all="ignore"):
        return {
            name: float(np.mean([run[name][-1] / whole[len(run[name]) - 1] - 1 for run in runs[1:]]))
            for name, whole in (runs[0].items() if runs else ())
        }


def uncertainty(inputs: VpaInput, solution: Solution) -> Yearly:
    """The standard deviation of spawning biomass, by the delta method and by simulation."""
    if not inputs.cvs:
        return {}
    problem, cohorts, biology, _ = solution
    parts, biomass = delta_variances(problem, biology, inputs.cvs), biology.spawning_biomass(cohorts, problem.m)
    deviation, simulated = np.sqrt(sum(parts.values())), np.full(len(biomass), np.nan)
    if inputs.simulations:
        simulated = simulated_deviation(problem, biology, inputs.cvs, inputs.simulations, inputs.seed)
    return {
        "spawning_biomass": biomass,
        "sd": deviation,
        "cv": deviation / np.where(biomass > 0, biomass, np.nan),
        "simulated_sd": simulated,
    } | {f"sd_from_{source}": np.sqrt(variance) for source, variance in parts.items()}
