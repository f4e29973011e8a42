"""Warnings of assumptions that decide the result of a cohort analysis."""

import numpy as np

from fishsim.arrays import Floats
from fishsim.errors import Notes
from fishsim.models.assessment.cohort import Cohorts
from fishsim.programs.vpa.diagnostics import Yearly
from fishsim.programs.vpa.inputs import VpaInput
from fishsim.programs.vpa.solution import Solution

_EARLIER_YEARS, _FEWEST_EARLIER_YEARS = 10, 5
_FAR_IF_FLAT, _FAR_IF_BY_AGE = 2.0, 10.0
_UNCONVERGED = 0.05


def doubt_terminal_selectivity(inputs: VpaInput, solution: Solution, notes: Notes) -> None:
    """Hold the last year's F at each age against that age's earlier F, both as shares of their years' mean F."""
    problem = solution.problem
    f = solution.cohorts.f[: np.flatnonzero(problem.catch.any(axis=1)).max(initial=0) + 1]  # to the last open year
    level = f[:, inputs.mean_f_ages].mean(axis=1)
    years = np.flatnonzero(level[:-1] > 0)[-_EARLIER_YEARS:]
    if inputs.terminal_mean_f is not None or len(years) < _FEWEST_EARLIER_YEARS or not level[-1] > 0:
        return
    is_flat, doubts = not np.ptp(problem.terminal_f), []
    for column in np.flatnonzero((f[-1] == problem.terminal_f) & ((f[years] > 0).sum(axis=0) >= 3)):
        fished = years[f[years, column] > 0]
        ratio = f[-1, column] / level[-1] / np.median(f[fished, column] / level[fished])
        if max(ratio, 1 / ratio) > (_FAR_IF_FLAT if is_flat else _FAR_IF_BY_AGE):
            doubts.append((max(ratio, 1 / ratio), ratio, column, np.median(f[fished, column])))
    if doubts:
        factor, ratio, column, earlier = max(doubts)
        others = ", ".join(str(inputs.data.ages[n]) for _, _, n, _ in doubts if n != column)
        notes.warn(
            inputs.place_of("terminal_f"),
            f"the terminal F at age {inputs.data.ages[column]} is {f[-1, column]:.3g}, where that age had about "
            f"{earlier:.2g} in earlier years, so its last year class may be {factor:.3g} times too "
            f"{'small' if ratio > 1 else 'large'}{f' (age {others} is also far off)' * bool(others)}; "
            "give one mean F with --terminal-selectivity recent, or an F for each age",
        )


def doubt_convergence(inputs: VpaInput, solution: Solution, halved: Cohorts, notes: Notes) -> None:
    """`halved` is the analysis with half the terminal F."""
    could_converge = len(inputs.data.years) > len(inputs.data.ages) + 2
    if inputs.is_oldest_rule_stated or not (inputs.holds_terminal_f and could_converge):
        return
    problem, cohorts, biology = solution.problem, solution.cohorts, solution.biology
    what, sizes = "spawning biomass", [biology.spawning_biomass(one, problem.m) for one in (cohorts, halved)]
    if not (sizes[0] > 0).any():
        what, sizes = "the stock", [one.numbers.sum(axis=1) for one in (cohorts, halved)]
    early = slice(max(len(sizes[0]) // 2, 1))
    change = np.median(np.nan_to_num(relative_change(*sizes))[early])
    if change > _UNCONVERGED:
        ages = inputs.data.ages[: problem.oldest.start][-3:] or inputs.data.ages[:1]
        ways = "--method murphy or " * (problem.plus_group == "separate") + f"--oldest-f-ages {ages[0]}-{ages[-1]}"
        notes.warn(
            inputs.place_of("terminal_f"),
            f"the terminal F also holds at the oldest age in every year, so the analysis never converges: halving "
            f"it raises {what} by {change:.0%} even in the first half of the years; give {ways}, "
            f"{'either of ' * (' or ' in ways)}which converges",
        )


def relative_change(before: Floats, after: Floats) -> Floats:
    return np.asarray(np.abs(after / np.where(before > 0, before, np.nan) - 1))


def doubt_sensitivity(inputs: VpaInput, runs: list[tuple[float, Yearly]], base: Yearly, notes: Notes) -> None:
    """`base` is the analysis itself. A terminal F that sizes have replaced changes nothing, which is no convergence."""
    if runs and inputs.fixed_last_year.all():
        notes.warn(
            inputs.place_of("sensitivity"),
            "the sensitivity runs mean nothing: the last year's numbers are fixed, so its F is not used; "
            "vary terminal_numbers instead",
        )
    elif len(runs) > 0 and all(np.allclose(run["mean_f"], base["mean_f"], rtol=1e-9) for _, run in runs):
        doubt = "the sensitivity runs mean nothing, since they equal the analysis itself"
        notes.warn(inputs.place_of("sensitivity"), f"{doubt}; give other values than the terminal F, and fix no sizes")


def doubt_retrospective(inputs: VpaInput, notes: Notes) -> None:
    if inputs.peels:
        doubt = "Mohn's rho means nothing here: each peel is given the same terminal F, unlike under xsa or adapt"
        notes.warn(inputs.place_of("retrospective"), f"{doubt}, so rho shows only how F has changed, and no bias")
