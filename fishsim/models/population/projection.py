"""A stock carried forward under catch options, with the same year as the reference points have."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from fishsim.arrays import Bools, Floats
from fishsim.errors import ComputationError
from fishsim.models.population.catch import fishing_level
from fishsim.models.population.stock import Stock, age_one_year


class ImpossibleCatchError(Exception):
    def __init__(self, option: int, year: int, most: float) -> None:
        self.option, self.year, self.most = option, year, most


class Targets(NamedTuple):
    """By [option, year]."""

    values: Floats
    is_catch: Bools


def project(
    stock: Stock, targets: Targets, recruits: Callable[[int, Floats | None], Floats | float]
) -> dict[str, Floats]:
    """Results by [option, year], and one year more, in which the last F goes on.

    `recruits` is given the year, from 0, and the spawning biomass that bore its recruits, where that is known.
    """
    options, years = targets.values.shape
    lag = int(stock.ages[0])
    numbers = np.tile(stock.number, (options, 1))
    spawners = [np.full(options, biomass) for biomass in stock.recent_spawners]
    rows: list[dict[str, Floats]] = []
    for year in range(years + 1):
        survivors = numbers[:, 0].copy() if year else 0.0  # none, but in a plus group of one age
        parents = spawners[-lag] if 0 < lag <= len(spawners) else None
        for _ in range(200):  # recruits of age 0 depend on this year's spawning, and that on this year's F
            if year:
                numbers[:, 0] = survivors + recruits(year, parents)
            if not (np.isfinite(numbers) & (numbers >= 0)).all():
                raise ComputationError(f"recruitment in {stock.year + year} is negative or has no value")
            f = _level(stock, numbers, targets, year) if year < years else rows[-1]["f"]
            outcome = stock.outcome(numbers, f)
            if lag or (parents is not None and np.allclose(parents, outcome["spawning_biomass"], rtol=1e-12, atol=0)):
                break
            parents = outcome["spawning_biomass"]
        spawners.append(outcome["spawning_biomass"])
        rows.append({"f": f, "recruits": numbers[:, 0] - survivors, **outcome})
        numbers = age_one_year(numbers, stock.m + f[:, None] * stock.selectivity, stock.plus_group)
    return {name: np.column_stack([row[name] for row in rows]) for name in rows[0]}


def _level(stock: Stock, numbers: Floats, targets: Targets, year: int) -> Floats:
    by_catch, wanted = targets.is_catch[:, year], targets.values[:, year]
    biomass = numbers * stock.catch_weight
    most = biomass @ (stock.selectivity > 0)
    for option in np.flatnonzero(by_catch & (wanted > 0) & (wanted >= most * (1 - 1e-9))):
        raise ImpossibleCatchError(int(option), year, float(most[option]))
    return np.where(by_catch, fishing_level(wanted * by_catch, biomass, stock.selectivity, stock.m), wanted)
