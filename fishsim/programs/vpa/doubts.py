"""Warnings of assumptions that decide the result of an analysis from a terminal F."""

from typing import NamedTuple

import numpy as np

from fishsim.errors import Notes
from fishsim.models.population.history import History
from fishsim.programs.common.assessments.reruns import Yearly, relative_change
from fishsim.programs.vpa.solution import Solution
from fishsim.programs.vpa.untuned_inputs import Untuned

_EARLIER_YEARS = 10
_FEWEST_EARLIER_YEARS = 5
_FAR_IF_FLAT = 2.0
_FAR_IF_BY_AGE = 10.0
_UNCONVERGED = 0.05


class _UnusualAge(NamedTuple):
    factor: float  # by which its share of mean F differs from the usual, either way
    is_too_high: bool
    age: int
    terminal_f: float
    earlier_f: float


def doubt_terminal_selectivity(stated: Untuned, solution: Solution, notes: Notes) -> None:
    unusual = [] if stated.terminal_mean_f is not None else _unusual_ages(stated, solution)
    if not unusual:
        return
    worst = max(unusual)
    doubt = (
        f"the terminal F at age {worst.age} is {worst.terminal_f:.3g}, where that age had about "
        f"{worst.earlier_f:.2g} in earlier years, so its last year class may be {worst.factor:.3g} times too "
        f"{'small' if worst.is_too_high else 'large'}"
    )
    if len(unusual) > 1:
        doubt += f" (age {', '.join(str(one.age) for one in unusual if one is not worst)} is also far off)"
    advice = "give one mean F with --terminal-selectivity recent, or an F for each age"
    notes.warn(stated.place_of("terminal_f"), f"{doubt}; {advice}")


def _unusual_ages(stated: Untuned, solution: Solution) -> list[_UnusualAge]:
    """Hold the last year's F at each age against that age's earlier F, both as shares of their years' mean F."""
    problem, history, _ = solution
    last_open = np.flatnonzero(problem.catch.any(axis=1)).max(initial=0)
    f = history.f[: last_open + 1]
    mean_f = f[:, stated.mean_f_columns].mean(axis=1)
    years = np.flatnonzero(mean_f[:-1] > 0)[-_EARLIER_YEARS:]
    if len(years) < _FEWEST_EARLIER_YEARS or not mean_f[-1] > 0:
        return []
    far = _FAR_IF_BY_AGE if np.ptp(problem.terminal_f) else _FAR_IF_FLAT
    unusual = []
    for column, age in enumerate(history.ages):
        fished = years[f[years, column] > 0]
        if f[-1, column] != problem.terminal_f[column] or len(fished) < 3:
            continue
        ratio = f[-1, column] / mean_f[-1] / np.median(f[fished, column] / mean_f[fished])
        factor = max(ratio, 1 / ratio)
        if factor > far:
            unusual.append(_UnusualAge(factor, ratio > 1, age, f[-1, column], np.median(f[fished, column])))
    return unusual


def doubt_convergence(stated: Untuned, solution: Solution, halved: History, notes: Notes) -> None:
    """`halved` is the analysis with half the terminal F."""
    problem, history, _ = solution
    could_converge = len(history.years) > len(history.ages) + 2
    if stated.is_oldest_rule_stated or not (stated.holds_terminal_f and could_converge):
        return
    if (history.spawning_biomass() > 0).any():
        what = "spawning biomass"
        changes = relative_change(history.spawning_biomass(), halved.spawning_biomass())
    else:
        what = "the stock"
        changes = relative_change(history.number.sum(axis=1), halved.number.sum(axis=1))
    change = np.median(np.nan_to_num(changes)[: max(len(changes) // 2, 1)])
    if change <= _UNCONVERGED:
        return
    ages = history.ages[: problem.oldest.start][-3:] or history.ages[:1]
    by_mean = f"--oldest-f-ages {ages[0]}-{ages[-1]}"
    advice = f"give {by_mean}, which converges"
    if problem.plus_group == "separate":
        advice = f"give --method murphy or {by_mean}, either of which converges"
    notes.warn(
        stated.place_of("terminal_f"),
        f"the terminal F also holds at the oldest age in every year, so the analysis never converges: halving "
        f"it raises {what} by {change:.0%} even in the first half of the years; {advice}",
    )


def doubt_sensitivity(stated: Untuned, runs: list[tuple[float, Yearly]], history: History, notes: Notes) -> None:
    """A terminal F that sizes have replaced changes nothing, which is no convergence."""
    if not runs:
        return
    place = stated.place_of("sensitivity")
    if stated.fixed_last_year.all():
        doubt = "the sensitivity runs mean nothing: the last year's numbers are fixed, so its F is not used"
        notes.warn(place, f"{doubt}; vary terminal_numbers instead")
    elif all(np.allclose(run["mean_f"], history.mean_f(), rtol=1e-9) for _, run in runs):
        doubt = "the sensitivity runs mean nothing, since they equal the analysis itself"
        notes.warn(place, f"{doubt}; give other values than the terminal F, and fix no sizes")


def doubt_retrospective(stated: Untuned, notes: Notes) -> None:
    doubt = "Mohn's rho means nothing here: each peel is given the same terminal F, unlike under xsa or adapt"
    notes.warn(
        stated.place_of("retrospective"), f"{doubt}, so rho shows only how F has changed, and is no measure of bias"
    )
