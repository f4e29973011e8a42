"""A stock carried forward under catch options, with the same year as the reference points have."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fishsim.arrays import Floats
from fishsim.errors import ComputationError
from fishsim.models.population.catch import fishing_level
from fishsim.models.population.reference_points import HIGHEST_F
from fishsim.models.population.stock import Stock, age_one_year


class Targets(NamedTuple):
    """By [option, year]. A target of spawning biomass is for the year after."""

    values: Floats
    kinds: NDArray[np.str_]  # f, catch or spawning_biomass


class Recruitment(NamedTuple):
    lag: int  # years from spawning to the first age
    # Given the year, from 0, and the spawning biomass that bore its recruits, where that is known.
    numbers: Callable[[int, Floats | None], Floats | float]


def project(stock: Stock, targets: Targets, recruitment: Recruitment) -> dict[str, Floats]:
    """Results by [option, year], and `numbers` by [option, year, age], with one year more in which the last F goes on.

    Each year is `Stock.outcome` and then `age_one_year`. A target that no F can meet gets the nearest F: 0, or one
    that leaves no selected fish.
    """
    outcome = _years(stock, targets, recruitment, np.full(targets.values.shape, np.nan))
    # With fishing before spawning, the F that leaves a biomass depends on the next year's F too.
    is_tied = stock.f_before_spawning.any() and (targets.kinds[:, :-1] == "spawning_biomass").any()
    next_f = outcome["f"][:, 1:].copy()
    next_f[:, -1] = np.nan
    for _ in range(200 * int(is_tied)):
        outcome = _years(stock, targets, recruitment, next_f)
        if np.allclose(next_f[:, :-1], outcome["f"][:, 1:-1], rtol=0, atol=1e-10):
            break
        next_f[:, :-1] = outcome["f"][:, 1:-1]
    return outcome


def _years(stock: Stock, targets: Targets, recruitment: Recruitment, next_f: Floats) -> dict[str, Floats]:
    (options, years), lag = targets.values.shape, recruitment.lag
    numbers = np.broadcast_to(stock.number, (options, len(stock.ages))).copy()
    spawners = [np.full(options, biomass) for biomass in stock.recent_spawners]
    rows: list[dict[str, Floats]] = []
    for year in range(years + 1):
        survivors = numbers[:, 0].copy() if year else 0.0  # none, but in a plus group of one age
        parents = spawners[-lag] if 0 < lag <= len(spawners) else None
        for _ in range(200):  # recruits of age 0 depend on this year's spawning, and that on this year's F
            if year or (stock.assumed_ages and lag == 0 and parents is not None):
                numbers[:, 0] = survivors + recruitment.numbers(year, parents)
            if not (np.isfinite(numbers) & (numbers >= 0)).all():
                raise ComputationError(f"recruitment in {stock.year + year} is negative or has no value")
            f = _level(stock, numbers, targets, year) if year < years else rows[-1]["f"]
            if year < years and (by_biomass := targets.kinds[:, year] == "spawning_biomass").any():
                ahead = _next_spawners(stock, recruitment, numbers, spawners, year, next_f[:, year])
                f = np.where(by_biomass, _f_leaving(targets.values[:, year], ahead, stock), f)
            outcome = stock.outcome(numbers, f)
            if lag or (parents is not None and np.allclose(parents, outcome["spawning_biomass"], rtol=1e-12, atol=0)):
                break
            parents = outcome["spawning_biomass"]
        spawners.append(outcome["spawning_biomass"])
        rows.append({"f": f, "recruits": numbers[:, 0] - survivors, "numbers": numbers, **outcome})
        numbers = age_one_year(numbers, stock.m + f[:, None] * stock.selectivity, stock.plus_group)
    return {name: np.stack([row[name] for row in rows], axis=1) for name in rows[0]}


def _level(stock: Stock, numbers: Floats, targets: Targets, year: int) -> Floats:
    by_catch, wanted = targets.kinds[:, year] == "catch", targets.values[:, year]
    biomass = numbers * stock.catch_weight
    possible = np.minimum(wanted * by_catch, biomass @ (stock.selectivity > 0) * (1 - 1e-9))
    return np.where(by_catch, fishing_level(possible, biomass, stock.selectivity, stock.m), wanted)


def _next_spawners(
    stock: Stock, recruitment: Recruitment, numbers: Floats, earlier: list[Floats], year: int, next_f: Floats
) -> Callable[[Floats], Floats]:
    """Next year's spawning biomass as a function of this year's F, which goes on where `next_f` is NaN."""

    def spawning(fish: Floats, f: Floats) -> Floats:
        return stock.spawning_biomass(fish, stock.f_at_age(f))

    def after(f: Floats) -> Floats:
        known, lag, then = [*earlier, spawning(numbers, f)], recruitment.lag, np.where(np.isnan(next_f), f, next_f)
        older = age_one_year(numbers, stock.m + f[:, None] * stock.selectivity, stock.plus_group)
        parents = spawning(older, then) if lag == 0 else known[-lag] if lag <= len(known) else None
        older[:, 0] += recruitment.numbers(year + 1, parents)
        return spawning(older, then)

    return after


def _f_leaving(wanted: Floats, spawners_after: Callable[[Floats], Floats], stock: Stock) -> Floats:
    low, high = np.zeros(len(wanted)), np.full(len(wanted), HIGHEST_F / stock.selectivity.max())
    for _ in range(55):
        middle = (low + high) / 2
        is_above = spawners_after(middle) > wanted
        low, high = np.where(is_above, middle, low), np.where(is_above, high, middle)
    return low
