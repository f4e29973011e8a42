"""A stock's figures at age, and its year: the catch, spawners and survivors that any numbers at age give."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from fishsim.arrays import Floats, Ints, Real
from fishsim.models.population.catch import exploitation_rate
from fishsim.models.population.maturity import Maturity, YearlingMaturity
from fishsim.models.population.survivorship import survivorship

AT_AGE = (
    *("number", "m", "weight", "maturity", "selectivity", "catch_weight", "landed_fraction", "landings_weight"),
    *("f_before_spawning", "m_before_spawning", "fecundity"),
)


class StockDraws(NamedTuple):
    """Bootstrap replicates of an assessment's end, along the first axis."""

    numbers: Floats  # [draw, age]
    recent_spawners: Floats  # [draw, year]


class Stock(NamedTuple):
    """Arrays run over `ages`, along their last axis. F at age is `selectivity` times the level of F."""

    ages: Ints
    m: Floats
    weight: Floats  # at the start of the year
    maturity: Floats
    selectivity: Floats
    catch_weight: Floats
    landed_fraction: Floats  # of the catch in numbers; the rest is discarded, and dies
    landings_weight: Floats
    f_before_spawning: Floats
    m_before_spawning: Floats
    fecundity: Floats  # eggs of a mature fish; NaN if not known
    number: Floats  # at the start of `year`; NaN if not known
    plus_group: bool = False
    year: int = 1
    title: str = ""
    units: str | None = None
    status_quo_f: float | None = None
    recruits: float | None = None  # a typical year's, at the first age
    recent_spawners: tuple[float, ...] = ()  # spawning biomass in the years up to `year`, oldest first
    averaged_years: str | None = None
    maturity_curve: Maturity | None = None  # where it falls with total biomass; `maturity` is then the recent mean
    assumed_ages: int = 0  # how many of the youngest have a `number` that is a typical year's, and no estimate
    recruit_age: int | None = None  # if above the first, which is kept for its spawners
    younger_m: tuple[float, ...] = ()  # of the ages just below the first
    mean_f_ages: range | None = None  # over which the level of F is a mean, if that is known
    later_biology: tuple[Mapping[str, Floats], ...] = ()  # for `year` and those after: any fields that are known

    def in_year(self, elapsed: int) -> "Stock":
        """The stock with any biology that is known for so many years after `year`, in place of its means."""
        if elapsed >= len(self.later_biology):
            return self
        known: dict[str, Any] = dict(self.later_biology[elapsed])
        return self._replace(**known)

    def from_age(self, age: int) -> "Stock":
        """Without the younger ages, of which only M is kept."""
        first = age - int(self.ages[0])
        cut: dict[str, Any] = {name: getattr(self, name)[first:] for name in ("ages", *AT_AGE)}
        curve = self.maturity_curve and Maturity(*(values[first:] for values in self.maturity_curve))
        return self._replace(
            maturity_curve=curve if curve and curve.decline.any() else None,
            younger_m=(*self.younger_m, *self.m[:first].tolist()),
            later_biology=tuple({name: row[first:] for name, row in year.items()} for year in self.later_biology),
            **cut,
        )

    @property
    def yearling_maturity(self) -> YearlingMaturity | None:
        """The curve as QUOTAE takes it, if only age 1 has one."""
        if self.maturity_curve is None or self.ages[self.maturity_curve.decline > 0].tolist() != [1]:
            return None
        return YearlingMaturity(*(float(values[self.ages == 1][0]) for values in self.maturity_curve))

    def f_at_age(self, f: Floats) -> Floats:
        """F x selectivity, [..., age]. Each age lies together in memory, which is what makes many stocks fast."""
        return np.asarray(np.multiply(f[..., None], self.selectivity, order="F"))

    def spawners(self, numbers: Floats, f_at_age: Real) -> Floats:
        """The mature fish that live to spawn, [..., age]: N x maturity x exp(-pF F - pM M)."""
        curve = self.maturity_curve
        maturity = self.maturity if curve is None else curve.at(total(numbers, self.weight))
        fished = f_at_age if self.f_before_spawning.any() else 0.0
        return numbers * (maturity * alive_at_spawning(fished, self.m, self.f_before_spawning, self.m_before_spawning))

    def spawning_biomass(self, numbers: Floats, f_at_age: Real) -> Floats:
        """The weight of `spawners`, [...]."""
        return total(self.spawners(numbers, f_at_age), self.weight)

    def outcome(self, numbers: Floats, f: Floats) -> dict[str, Floats]:
        """A year's totals for `numbers[..., age]` fished at the levels `f[...]`, in the units of numbers x weight.

        The catch at age is N F/Z (1 - exp(-Z)), and `yield` is the part that is landed. Spawning biomass is counted
        at the time of spawning, and total biomass at the start of the year.
        """
        by_age = self.f_at_age(f)
        caught = numbers * exploitation_rate(by_age, self.m)
        mature = self.spawners(numbers, by_age)
        return {
            "catch": total(caught, self.catch_weight),
            "yield": total(caught, self.landed_fraction * self.landings_weight),
            "spawning_biomass": total(mature, self.weight),
            "total_biomass": total(numbers, self.weight),
            "eggs": total(mature, self.fecundity),
        }

    def steady_numbers(self, f: Floats) -> Floats:
        """Numbers [..., age] for one recruit a year, under the levels `f[...]`."""
        return survivorship(self.m + f[..., None] * self.selectivity, self.plus_group)

    def unfished_spawners(self, recruits: float) -> float:
        """The spawning biomass that this many recruits a year give with no fishing."""
        return float(self.spawning_biomass(recruits * self.steady_numbers(np.array(0.0)), 0.0))

    def survival_to(self, age: int) -> float:
        """Numbers at an age for each fish at the first: through M and the status quo's F or, if younger, M alone."""
        if age < self.ages[0]:
            return float(np.exp(sum(self.younger_m[age - self.ages[0] :])))
        return float(np.exp(-(self.m + (self.status_quo_f or 0) * self.selectivity)[: age - self.ages[0]].sum()))


def with_typical_recruits(stock: Stock, sizes: Floats, stated: float | None = None) -> Stock:
    """Fill the youngest ages, whose year classes have not yet been seen, from the geometric mean of `sizes`."""
    typical = float(np.exp(np.log(sizes[sizes > 0]).mean())) if sizes.any() else 0.0
    if stated is not None:
        typical = stated / stock.survival_to(stock.recruit_age or int(stock.ages[0]))
    unseen = int((stock.number > 0).argmax()) if stock.number.any() else 1
    numbers = stock.number.copy()
    numbers[:unseen] = typical * np.exp(-np.r_[0, stock.m.cumsum()][:unseen])
    return stock._replace(number=numbers, recruits=typical, assumed_ages=unseen if stated is None else 0)


def total(numbers: Floats, weights: Floats) -> Floats:
    """The sum over ages of numbers x weights."""
    return np.asarray(np.einsum("...a,...a->...", numbers, weights))


def alive_at_spawning(f: Real, m: Floats, f_before: Real, m_before: Real) -> Floats:
    """The share of the fish alive at the start of the year that live to spawn.

    exp(-pF F - pM M), where pF and pM are the shares of the year's F and M that come before spawning. All four
    broadcast.
    """
    return np.asarray(np.exp(-f_before * f - m_before * m))


def age_one_year(numbers: Floats, z: Floats, plus_group: bool) -> Floats:
    """Next year's numbers, [..., age], with none yet at the first age.

    N(a + 1) = N(a) exp(-Z(a)). A plus group also keeps its own survivors.
    """
    left = numbers * np.exp(-z)
    older = np.empty_like(left)
    older[..., 0], older[..., 1:] = 0, left[..., :-1]
    if plus_group:
        older[..., -1] += left[..., -1]
    return older
