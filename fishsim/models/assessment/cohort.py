"""Cohort analysis: numbers and fishing mortality from catch at age.

Arrays are [..., year, age]. Any leading axes hold a batch of analyses, which are run together.
"""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from fishsim.arrays import Bools, Floats
from fishsim.errors import ComputationError
from fishsim.models.assessment.closed_years import Gap, f_before_gap, gaps_in, selectivity_before
from fishsim.models.population.catch import (
    exploitation_rate,
    fishing_mortality,
    fishing_mortality_from_survivors,
    shared_fishing_mortality,
)

_MOST_ROUNDS = 2000


@dataclass(frozen=True)
class CohortInput:
    catch: Floats
    m: Floats
    terminal_f: Floats  # [..., age], for the last year
    oldest_f: Floats  # [..., year]; NaN where `oldest_rule` is to give it
    oldest_rule: str = "terminal"  # terminal, linked, or mean
    mean_ages: slice | None = None  # those that the mean rule takes
    weighted_mean: bool = False  # by numbers
    plus_group: str = ""  # none; "separate", sharing its F with the age below; or "lifetime", one cohort's catch
    k: Floats | None = None  # N = survivors x exp(M) + k x catch stands in for the catch equation
    monthly_shares: Floats | None = None  # [year, month], to find k from
    known_numbers: Floats | None = None  # [year, age]; NaN but where a cohort's size is fixed
    keep_survivors: bool = True  # whether a cohort outlives its last catch
    pope_at_last_catch: bool = False  # N = k C / (1 - exp(-F)) there too, in place of C/E

    @property
    def cohorts_stand_alone(self) -> bool:
        """Whether each cohort's numbers follow from its own catches, with no F or k taken from the others."""
        return self.oldest_rule == "terminal" and self.monthly_shares is None

    @property
    def oldest(self) -> slice:
        """The ages whose F cannot come from their own survivors: the last, and the one below a plus group."""
        return slice(self.catch.shape[-1] - 1 - (self.plus_group == "separate"), None)

    def through(self, years: int) -> "CohortInput":
        """The same analysis on the first so many years."""
        by_year = {name: getattr(self, name) for name in ("catch", "m", "k", "monthly_shares", "known_numbers")}
        cut = {name: None if values is None else values[..., :years, :] for name, values in by_year.items()}
        return replace(self, oldest_f=self.oldest_f[..., :years], **cut)  # type: ignore[arg-type]


class Cohorts(NamedTuple):
    numbers: Floats  # at the start of each year; NaN from where a fixed cohort is smaller than its catch
    f: Floats
    k: Floats  # [..., year], where found from monthly catches


class _Year(NamedTuple):
    """One year of an analysis, [..., age]. `numbers` and `f` mean something only where `solved`."""

    catch: Floats
    m: Floats
    k: Floats | None
    numbers: Floats
    f: Floats
    solved: Bools


def cohort_analysis(problem: CohortInput) -> Cohorts:
    """Numbers at the start of each year, in the units of the catch, and F per year.

    A cohort starts from N = C/E at its last catch, where F is assumed and E = F/Z (1 - exp(-Z)). Each step back
    solves C = N E with N = survivors x exp(Z) (Gulland 1965; Murphy 1965), or takes N = survivors x exp(M) + k C
    (Pope 1972; Prager and MacCall 1988).
    """
    gaps = gaps_in(problem.catch) if problem.oldest_rule == "linked" and problem.keep_survivors else []
    selectivities = dict.fromkeys(gaps, np.ones(problem.catch.shape[-1]))
    for _ in range(_MOST_ROUNDS):  # the selectivity before a gap comes from the analysis itself
        cohorts = _run_back(problem, selectivities)
        tried, selectivities = selectivities, {gap: selectivity_before(gap, problem.catch, cohorts.f) for gap in gaps}
        if all(np.allclose(tried[gap], selectivities[gap], rtol=1e-11, atol=0) for gap in gaps):
            return cohorts
    raise ComputationError("the selectivity before the closed years does not settle; try --oldest-f-ages")


def _run_back(problem: CohortInput, gaps: dict[Gap, Floats]) -> Cohorts:
    shape = np.broadcast_shapes(
        problem.catch.shape, problem.m.shape, (*problem.terminal_f.shape[:-1], 1, 1), (*problem.oldest_f.shape, 1)
    )
    catch, m = np.broadcast_to(problem.catch, shape), np.broadcast_to(problem.m, shape)
    cohorts = Cohorts(np.zeros(shape), np.zeros(shape), np.full(shape[:-1], np.nan))
    is_fixed = _run_forward(problem, catch, m, cohorts.numbers, cohorts.f)
    for year in reversed(range(shape[-2])):
        this = _from_survivors(problem, cohorts, year, catch[..., year, :], m[..., year, :], is_fixed[year])
        assumed_f = _assumed_f(problem, cohorts, year, this)
        for gap, selectivity in gaps.items():
            if gap.last_open < year < gap.reopened:
                this.numbers[..., -1] = 0  # to be carried on from before the gap
            elif year == gap.last_open:
                linked_f = f_before_gap(gap, catch, m, cohorts.numbers, cohorts.f, selectivity)
                is_pinned = ~np.isnan(problem.oldest_f[..., year, None])
                assumed_f = np.where(np.isnan(linked_f) | is_pinned, assumed_f, linked_f)
        by_pope = problem.pope_at_last_catch and this.k is not None
        share_caught = -np.expm1(-assumed_f) / np.asarray(this.k) if by_pope else exploitation_rate(assumed_f, this.m)
        if problem.plus_group == "lifetime":
            share_caught[..., -1] = assumed_f[..., -1] / (assumed_f[..., -1] + this.m[..., -1])
        cohorts.numbers[..., year, :] = np.where(this.solved, this.numbers, this.catch / share_caught)
        cohorts.f[..., year, :] = np.where(this.solved, this.f, assumed_f * (this.catch > 0))
    if problem.keep_survivors:
        _carry_on(cohorts.numbers, cohorts.f + m, problem.oldest.start + 1)
        if problem.plus_group == "separate":
            _carry_into_plus_group(cohorts.numbers, cohorts.f + m)
    return cohorts


def _from_survivors(
    problem: CohortInput, cohorts: Cohorts, year: int, catch: Floats, m: Floats, is_fixed: Bools
) -> _Year:
    """Solve the ages whose survivors are known from the next year, or whose cohort is fixed."""
    has_next, oldest = year + 1 < cohorts.f.shape[-2], problem.oldest
    survivors = np.zeros(catch.shape)
    if has_next:
        survivors[..., : oldest.start] = cohorts.numbers[..., year + 1, 1 : oldest.start + 1]
    linked = survivors > 0
    k = None if problem.k is None else np.broadcast_to(problem.k[..., year, :], catch.shape)
    if problem.monthly_shares is not None and has_next:
        cohorts.k[..., year] = _seasonal_k(catch * linked, survivors, m, problem.monthly_shares[year])
        k = np.broadcast_to(cohorts.k[..., year, None], catch.shape)
    f = _step_back(catch, np.where(linked, survivors, 1), m, k)
    numbers = np.where(is_fixed, cohorts.numbers[..., year, :], survivors * np.exp(f + m))
    this = _Year(catch, m, k, numbers, np.where(is_fixed, cohorts.f[..., year, :], f), linked | is_fixed)
    if problem.oldest_rule == "linked" and has_next and not is_fixed[-1]:
        this.numbers[..., -1] = cohorts.numbers[..., year + 1, -1] * np.exp(m[..., -1])
        this.solved[..., -1] = ~catch[..., oldest].any(axis=-1)  # unfished, the pool's size needs no F
        this.f[..., -1] = 0
    return this


def _assumed_f(problem: CohortInput, cohorts: Cohorts, year: int, this: _Year) -> Floats:
    """The F from which a cohort starts if it has no known survivors: the terminal F, or that of the oldest's rule."""
    assumed, oldest = np.broadcast_to(problem.terminal_f, this.catch.shape).copy(), problem.oldest
    if year + 1 == cohorts.f.shape[-2]:
        return assumed
    pinned, ruled = problem.oldest_f[..., year], assumed[..., -1]
    if problem.oldest_rule == "mean":
        ruled = _mean_f(problem, this.f, this.numbers, this.solved, ruled)
    elif problem.oldest_rule == "linked":
        pooled, k = cohorts.numbers[..., year + 1, -1], None if this.k is None else this.k[..., -1]
        ruled = _linked_f(this.catch[..., oldest], pooled, this.m[..., oldest], k, ruled)
    ages = slice(None) if problem.oldest_rule == "mean" else oldest
    assumed[..., ages] = np.where(np.isnan(pinned), ruled, pinned)[..., None]
    if problem.mean_ages and not problem.catch[..., year + 1, :].any():
        # A closure ends cohorts that are too young to have the mean F, so they keep the terminal selectivity.
        young, terminal = slice(problem.mean_ages.start), problem.terminal_f
        assumed[..., young] *= terminal[..., young] / terminal[..., problem.mean_ages].mean(axis=-1, keepdims=True)
    return assumed


def _run_forward(problem: CohortInput, catch: Floats, m: Floats, numbers: Floats, f: Floats) -> Bools:
    """Fill in each fixed cohort from where its size is known, and return the cells so filled."""
    years, ages = catch.shape[-2:]
    known = np.zeros((years, ages), dtype=bool)
    for first_year, first_age in () if problem.known_numbers is None else np.argwhere(problem.known_numbers > 0):
        assert problem.known_numbers is not None
        size = problem.known_numbers[first_year, first_age]
        end = max(ages - (problem.plus_group == "separate"), first_age + 1)
        for year, age in zip(range(first_year, years), range(first_age, end), strict=False):
            size = np.where(catch[..., year, age] < size, size, np.nan)
            rate = fishing_mortality(catch[..., year, age] / size, m[..., year, age]) + 0 * size
            numbers[..., year, age], f[..., year, age], known[year, age] = size, rate, True
            size = size * np.exp(-rate - m[..., year, age])
    return known


def _step_back(catch: Floats, survivors: Floats, m: Floats, k: Floats | None) -> Floats:
    if k is None:
        return fishing_mortality_from_survivors(catch, survivors, m)
    return np.asarray(np.log1p(k * catch * np.exp(-m) / survivors))


def _linked_f(catches: Floats, survivors: Floats, m: Floats, k: Floats | None, fallback: Floats) -> Floats:
    """Murphy's link: the two oldest groups share an F, and their survivors are next year's plus group."""
    usable = (survivors > 0) & catches.any(axis=-1)
    catches, survivors = np.where(usable[..., None], catches, 1), np.where(usable, survivors, 1)
    if k is None:
        return np.where(usable, shared_fishing_mortality(catches, survivors, m), fallback)
    return np.where(usable, _step_back(catches.sum(axis=-1), survivors, np.average(m, -1, catches), k), fallback)


def _mean_f(problem: CohortInput, rates: Floats, sizes: Floats, solved: Bools, fallback: Floats) -> Floats:
    """The mean over the solved ages. A mean that also counted the ages it is assigned to would be the same."""
    weights = (solved * (sizes if problem.weighted_mean else 1.0))[..., problem.mean_ages]
    total = (weights * rates[..., problem.mean_ages]).sum(axis=-1)
    return np.where(total > 0, total / np.maximum(weights.sum(axis=-1), 1e-300), fallback)


def _seasonal_k(catch: Floats, survivors: Floats, m: Floats, shares: Floats) -> Floats:
    """The k that gives what a month-by-month analysis of all ages together does (Prager and MacCall 1988)."""
    total, left = catch.sum(axis=-1), np.maximum(survivors.sum(axis=-1), 1e-300)
    natural = np.average(m, -1, catch + 1e-300)
    size = left
    for share in shares[::-1]:
        monthly = natural / len(shares)
        size = size * np.exp(fishing_mortality_from_survivors(total * share, size, monthly) + monthly)
    return np.where(total > 0, (size - left * np.exp(natural)) / np.maximum(total, 1e-300), np.exp(natural / 2))


def _carry_on(numbers: Floats, z: Floats, true_ages: int) -> None:
    """Give a cohort whose last catches were nil the survivors of its last real catch."""
    for age in range(1, true_ages) if not numbers[..., 1:, 1:true_ages].all() else ():
        later = numbers[..., 1:, age]
        np.copyto(later, numbers[..., :-1, age - 1] * np.exp(-z[..., :-1, age - 1]), where=later == 0)


def _carry_into_plus_group(numbers: Floats, z: Floats) -> None:
    """Give a plus group that was not fished the survivors of the two oldest groups."""
    for year in range(1, numbers.shape[-2]) if not numbers[..., 1:, -1].all() else ():
        survivors = (numbers[..., year - 1, -2:] * np.exp(-z[..., year - 1, -2:])).sum(axis=-1)
        numbers[..., year, -1] = np.where(numbers[..., year, -1] == 0, survivors, numbers[..., year, -1])
