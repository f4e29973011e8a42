"""A stock carried forward under catch options."""

import copy
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fishsim.arrays import Floats, Real
from fishsim.errors import ComputationError
from fishsim.models.population.reference_points import HIGHEST_F, top_selectivity_of
from fishsim.models.population.stock import Stock
from fishsim.models.population.year import Population

_MOST_PASSES = 200
_HALVINGS = 55  # of the range of F, which leaves only rounding error


class Targets(NamedTuple):
    """By [option, year]. A target of spawning biomass is for the year after."""

    values: Floats
    kinds: NDArray[np.str_]  # f, f_multiplier, catch, landings or spawning_biomass


class Recruitment(NamedTuple):
    lag: int  # years from spawning to the first age
    # Given the year, from 0, and the spawning biomass that bore its recruits, where that is known.
    numbers: Callable[[int, Floats | None], Real]


def project(
    stock: Stock, targets: Targets, recruitment: Recruitment, survival: Floats | None = None
) -> dict[str, Floats]:
    """Results by [option, year], and `numbers` by [option, year, age], with one year more in which the last F goes on.

    A target that no F can meet gets the nearest F: 0, or one that leaves no selected fish. `survival` is process
    error: factors on the survivors of each year, [year, option, age].
    """
    next_f = np.full(targets.values.shape, np.nan)
    outcome = _Projection(stock, targets, recruitment, next_f, survival).run()
    years = targets.values.shape[1]
    fishes_before_spawning = any(stock.in_year(year).f_before_spawning.any() for year in range(years))
    if fishes_before_spawning and (targets.kinds[:, :-1] == "spawning_biomass").any():
        # The F that leaves an SSB then depends on the next year's F too, so project again until the two agree.
        for _ in range(_MOST_PASSES):
            next_f[:, :-1] = outcome["f"][:, 1:-1]
            outcome = _Projection(stock, targets, recruitment, next_f, survival).run()
            if np.allclose(next_f[:, :-1], outcome["f"][:, 1:-1], rtol=0, atol=1e-10):
                break
    return outcome


class _Projection(NamedTuple):
    stock: Stock
    targets: Targets
    recruitment: Recruitment
    next_f: Floats  # [option, year]: the F expected in the year after; NaN where this year's is taken to go on
    survival: Floats | None

    def run(self) -> dict[str, Floats]:
        stock = self.stock
        options, years = self.targets.values.shape
        population = Population(
            stock.in_year(0),
            numbers=np.broadcast_to(stock.number, (options, len(stock.ages))).copy(),
            last_f_at_age=stock.f_at_age(np.full(options, stock.status_quo_f or 0.0)),
            earlier_ssb=[np.full(options, ssb) for ssb in stock.recent_spawners],
            lag=self.recruitment.lag,
        )
        rows = []
        last_f = np.full(options, stock.status_quo_f or 0.0)
        for year in range(years + 1):
            self._begin(population, year)
            population.fish(partial(self._f_for_targets, population, year, last_f))
            last_f = population.f
            row = {"f": population.f, "recruits": np.full(options, population.recruits), "numbers": population.numbers}
            row["selected_biomass"] = population.selected_biomass()
            row["landable_biomass"] = _as_landed(population).selected_biomass()
            rows.append(row | population.stock.outcome(population.numbers, population.f))
            population.end_year()
            if self.survival is not None and year < years:
                population.numbers *= self.survival[year]
        return {name: np.stack([row[name] for row in rows], axis=1) for name in rows[0]}

    def _begin(self, population: Population, year: int) -> None:
        """The first year's recruits are the stock's own, unless they are assumed and are yet to be spawned."""
        population.stock = self.stock.in_year(year)
        if year > 0 or (self.stock.assumed_ages and self.recruitment.lag == 0):
            population.recruit(partial(self._recruits, year))

    def _recruits(self, year: int, parents: Floats | None) -> Real:
        recruits = self.recruitment.numbers(year, parents)
        if not np.all(np.isfinite(recruits) & (recruits >= 0)):
            raise ComputationError(f"recruitment in {self.stock.year + year} is negative or has no value")
        return recruits

    def _f_for_targets(self, population: Population, year: int, last_f: Floats) -> Floats:
        if year == self.targets.values.shape[1]:
            return last_f
        wanted = self.targets.values[:, year]
        kinds = self.targets.kinds[:, year]
        f = np.where(kinds == "f_multiplier", wanted * last_f, wanted)
        for kind, counted in (("catch", population), ("landings", _as_landed(population))):
            if (is_own := kinds == kind).any():
                f_for_catch, _ = counted.f_for_catch(np.where(is_own, wanted, 0))
                f = np.where(is_own, f_for_catch, f)
        by_ssb = kinds == "spawning_biomass"
        if by_ssb.any():
            f = np.where(by_ssb, self._f_leaving(wanted, population, year), f)
        return f

    def _f_leaving(self, wanted: Floats, population: Population, year: int) -> Floats:
        """The F that leaves this SSB next year, by bisection."""
        low = np.zeros(len(wanted))
        high = np.full(len(wanted), HIGHEST_F / top_selectivity_of(self.stock))
        for _ in range(_HALVINGS):
            middle = (low + high) / 2
            is_above = self._next_ssb(population, year, middle) > wanted
            low = np.where(is_above, middle, low)
            high = np.where(is_above, high, middle)
        return low

    def _next_ssb(self, population: Population, year: int, f: Floats) -> Floats:
        trial = population.copy()
        trial.set_f(f)
        trial.end_year()
        trial.stock = self.stock.in_year(year + 1)
        if trial.recruits_affect_ssb:
            trial.recruit(partial(self._recruits, year + 1))
        next_f = np.where(np.isnan(self.next_f[:, year]), f, self.next_f[:, year])
        trial.fish(lambda: next_f)
        return trial.ssb()


def _as_landed(population: Population) -> Population:
    """The same fish, of whose catch only the landings count."""
    landed = copy.copy(population)
    stock = population.stock
    landed.stock = stock._replace(catch_weight=stock.landed_fraction * stock.landings_weight)
    return landed
