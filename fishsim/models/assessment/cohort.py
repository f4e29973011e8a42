"""Cohort analysis: numbers and fishing mortality from catch at age.

Arrays are [..., year, age]. Any leading axes hold a batch of analyses, which are run together.
"""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from fishsim.arrays import Bools, Floats
from fishsim.errors import ComputationError
from fishsim.models.population.catch import (
    exploitation_rate,
    fishing_mortality,
    fishing_mortality_from_survivors,
    shared_fishing_mortality,
)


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

    @property
    def cohorts_stand_alone(self) -> bool:
        """Whether each cohort's numbers follow from its own catches, with no F or k taken from the others."""
        return self.oldest_rule == "terminal" and self.monthly_shares is None

    def through(self, years: int) -> "CohortInput":
        """The same analysis on the first so many years."""
        by_year = {name: getattr(self, name) for name in ("catch", "m", "k", "monthly_shares", "known_numbers")}
        cut = {name: None if values is None else values[..., :years, :] for name, values in by_year.items()}
        return replace(self, oldest_f=self.oldest_f[..., :years], **cut)  # type: ignore[arg-type]


class Cohorts(NamedTuple):
    numbers: Floats  # at the start of each year; NaN from where a fixed cohort is smaller than its catch
    f: Floats
    k: Floats  # [..., year], where found from monthly catches


def cohort_analysis(given: CohortInput) -> Cohorts:
    shape = np.broadcast_shapes(
        given.catch.shape, given.m.shape, (*given.terminal_f.shape[:-1], 1, 1), (*given.oldest_f.shape, 1)
    )
    catch, m = np.broadcast_to(given.catch, shape), np.broadcast_to(given.m, shape)
    years, ages = shape[-2:]
    numbers, f, found_k = np.zeros(shape), np.zeros(shape), np.full(shape[:-1], np.nan)
    known = _run_forward(given, catch, m, numbers, f)
    oldest = slice(ages - 1 - (given.plus_group == "separate"), None)
    terminal = np.broadcast_to(given.terminal_f, (*shape[:-2], ages))
    for year in reversed(range(years)):
        caught, natural = catch[..., year, :], m[..., year, :]
        survivors = np.zeros(caught.shape)
        if year < years - 1:
            survivors[..., : oldest.start] = numbers[..., year + 1, 1 : oldest.start + 1]
        linked = survivors > 0
        k = None if given.k is None else np.broadcast_to(given.k[..., year, :], caught.shape)
        if given.monthly_shares is not None and year < years - 1:
            found_k[..., year] = _seasonal_k(caught * linked, survivors, natural, given.monthly_shares[year])
            k = np.broadcast_to(found_k[..., year, None], caught.shape)
        rates = _step_back(caught, np.where(linked, survivors, 1), natural, k)
        sizes = survivors * np.exp(rates + natural)
        rates, sizes = (
            np.where(known[year], f[..., year, :], rates),
            np.where(known[year], numbers[..., year, :], sizes),
        )
        solved = linked | known[year]

        # A cohort with no known survivors starts here, from an assumed F.
        assumed = terminal.copy()
        if year < years - 1:
            pinned = given.oldest_f[..., year]
            ruled = terminal[..., -1]
            if given.oldest_rule == "mean":
                ruled = _mean_f(given, rates, sizes, solved, ruled)
                assumed[:] = np.where(np.isnan(pinned), ruled, pinned)[..., None]
            elif given.oldest_rule == "linked":
                pooled = numbers[..., year + 1, -1]
                ruled = _linked_f(
                    caught[..., oldest],
                    pooled,
                    natural[..., oldest],
                    None if k is None else k[..., -1],
                    ruled,
                )
                sizes[..., -1] = np.where(solved[..., -1], sizes[..., -1], pooled * np.exp(natural[..., -1]))
                solved[..., -1] |= ~caught[..., oldest].any(axis=-1)  # unfished, the pool's size needs no F
                rates[..., -1] *= known[year, -1]
            assumed[..., oldest] = np.where(np.isnan(pinned), ruled, pinned)[..., None]
        share = exploitation_rate(assumed, natural)
        if given.plus_group == "lifetime":
            share[..., -1] = assumed[..., -1] / (assumed[..., -1] + natural[..., -1])
        numbers[..., year, :] = np.where(solved, sizes, caught / share)
        f[..., year, :] = np.where(solved, rates, assumed * (caught > 0))
    if given.keep_survivors:
        _carry_on(numbers, f + m, oldest.start + 1)
    return Cohorts(numbers, f, found_k)


def _run_forward(given: CohortInput, catch: Floats, m: Floats, numbers: Floats, f: Floats) -> Bools:
    """Fill in each fixed cohort from where its size is known, and return the cells so filled."""
    years, ages = catch.shape[-2:]
    known = np.zeros((years, ages), dtype=bool)
    for first_year, first_age in () if given.known_numbers is None else np.argwhere(given.known_numbers > 0):
        assert given.known_numbers is not None
        size = given.known_numbers[first_year, first_age]
        end = max(ages - (given.plus_group == "separate"), first_age + 1)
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


def _mean_f(given: CohortInput, rates: Floats, sizes: Floats, solved: Bools, fallback: Floats) -> Floats:
    """The mean over the solved ages. A mean that also counted the ages it is assigned to would be the same."""
    weights = (solved * (sizes if given.weighted_mean else 1.0))[..., given.mean_ages]
    total = (weights * rates[..., given.mean_ages]).sum(axis=-1)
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


def least_squares_oldest_f(given: CohortInput, first_full_age: int) -> Floats:
    """Each year's F at the oldest age that makes ln F most alike over the fully recruited ages.

    This is the alternative of Parrish and MacCall (1978). They give no weights; these are the root of the catch.
    """
    from scipy.optimize import least_squares

    weights = np.sqrt(given.catch[:-1, first_full_age:])
    free = np.isnan(given.oldest_f) & (given.catch[:, -1] > 0)
    free[-1] = False

    def filled(logs: Floats) -> Floats:
        oldest = np.tile(given.oldest_f, (*logs.shape[:-1], 1))
        oldest[..., free] = np.exp(logs)
        return oldest

    def scatter(logs: Floats) -> Floats:
        f = cohort_analysis(replace(given, oldest_f=filled(logs))).f[..., :-1, first_full_age:]
        log_f = np.log(np.where(weights > 0, f, 1))
        means = (weights * log_f).sum(axis=-1, keepdims=True) / np.maximum(weights.sum(axis=-1, keepdims=True), 1e-300)
        return np.asarray(np.sqrt(weights / weights.max()) * (log_f - means)).reshape(*logs.shape[:-1], -1)

    # An oldest F is felt only along its cohort, so years that are a lifetime apart can be nudged together.
    ages, free_years = given.catch.shape[1], np.flatnonzero(free)
    nudges = 1e-5 * (free_years % ages == np.arange(ages)[:, None])
    years_back = free_years - np.arange(len(weights)).repeat(weights.shape[1])[:, None]
    is_felt = (years_back >= 0) & (years_back < ages)

    def slopes(logs: Floats) -> Floats:
        by_trial = (scatter(logs + nudges) - scatter(logs - nudges)).T / 2e-5
        return np.asarray(by_trial[:, free_years % ages] * is_felt)

    if not free.any():
        return given.oldest_f
    start = np.full(free.sum(), np.log(np.clip(given.terminal_f[-1], 1e-3, 10)))
    outcome = least_squares(scatter, start, slopes, np.log([1e-5, 20]), ftol=1e-12, xtol=1e-12, gtol=1e-12)
    if not outcome.success:
        raise ComputationError("the least-squares cohort analysis has not converged")
    return filled(outcome.x)
