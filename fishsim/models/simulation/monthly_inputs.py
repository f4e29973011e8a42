"""The monthly model's working inputs, derived from primary ones as Tillman and Paulik (1972) derived them."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from fishsim.arrays import Floats, Real
from fishsim.models.fitting.statistics import linear_regression
from fishsim.models.population.growth import GrowthEquation
from fishsim.models.population.survivorship import survivorship
from fishsim.models.simulation.monthly import GRAMS_A_TONNE, AgedStock

ROUNDED = (
    *("asymptotic_length", "k", "t0", "weight_coefficient", "length", "weight", "fecundity", "survival"),
    *("replacement_biomass", "curve", "multiplier", "selectivity", "catchability"),
)


class Rounding(NamedTuple):
    """The decimal places to which a paper rounded some quantities before going on; -2 is hundreds."""

    places: Mapping[str, int]

    def __call__(self, name: str, value: Any) -> Any:
        return np.round(value, self.places[name]) if name in self.places else value


class LifeHistory(NamedTuple):
    ages: range
    growth: GrowthEquation
    m: Floats
    biomass: float  # at equilibrium, of all ages but the first
    birthdays: Floats  # by month of the model's year
    spawning: Floats  # likewise; they sum to 1
    spawnings_a_year: float
    fraction_female: float
    maturity: Floats
    eggs_a_gram: float
    fecundity_month: int  # from 1
    recruit_months: int
    rounding: Rounding


class Equilibrium(NamedTuple):
    """The unfished stock at the start of the year, and the recruitment that would keep it up."""

    length: Floats  # by age, as are the next four
    weight: Floats
    number: Floats
    spawning_weight: Floats
    fecundity: Floats
    recruits: Floats  # by month
    figures: dict[str, float]


def equilibrium_of(life: LifeHistory) -> Equilibrium:
    """The unfished stock, and the recruits that replace its deaths (Tillman and Paulik 1972).

    Numbers fall by exp(-M) from age to age, and are scaled to `life.biomass`, in tonnes. The first age has the weight
    of a year's deaths. Weights of fish are in grams.
    """
    ages = np.array(life.ages, dtype=float)
    growth = life.growth
    rounded = life.rounding
    weight = rounded("weight", growth.weight(ages + 1 / 12))
    spawning_weight = rounded("weight", growth.weight(ages + life.fecundity_month / 12))
    survival = rounded("survival", np.exp(-life.m))
    adults = np.append(0, survivorship(-np.log(survival[1:])))
    number = adults * life.biomass * GRAMS_A_TONNE / (adults @ weight)
    biomass = number * weight / GRAMS_A_TONNE
    biomass[0] = replacement = rounded("replacement_biomass", biomass @ (1 - survival))
    recruit_weight = rounded("weight", growth.weight(life.recruit_months / 12))
    recruits = replacement * GRAMS_A_TONNE / recruit_weight
    females = life.fraction_female * (biomass @ life.maturity)
    figures = {
        "replacement_biomass": replacement,
        "recruit_length": growth.length(life.recruit_months / 12),
        "recruit_weight": recruit_weight,
        "annual_recruits": recruits,
        "mature_female_biomass": females,
        "equilibrium_egg_survival": recruits / (females * GRAMS_A_TONNE * life.eggs_a_gram * life.spawnings_a_year),
    }
    return Equilibrium(
        rounded("length", growth.length(ages + 1 / 12)),
        weight,
        number,
        spawning_weight,
        rounded("fecundity", life.eggs_a_gram * spawning_weight),
        recruits * np.roll(life.spawning, life.recruit_months),
        {name: float(value) for name, value in figures.items()},
    )


def aged_stock(
    life: LifeHistory,
    steady: Equilibrium,
    start: float,
    catchability: Floats,
    egg_survival: float,
    curve: tuple[Floats, Floats],
) -> AgedStock:
    """The stock, with its numbers and first recruits at `start` times those of equilibrium."""
    growth = life.growth
    return AgedStock(
        start * steady.number,
        steady.length,
        life.m,
        catchability,
        life.fraction_female * life.maturity * steady.fecundity,
        life.birthdays,
        life.spawning * life.spawnings_a_year,
        start * np.resize(steady.recruits, life.recruit_months),
        steady.figures["recruit_length"],
        growth.asymptotic_length,
        growth.k,
        growth.weight_coefficient,
        growth.weight_exponent,
        egg_survival,
        life.biomass,
        *curve,
    )


def multiplier_line(life: LifeHistory, steady: Equilibrium, maximum_recruitment: float) -> tuple[float, float]:
    """a and b of the multiplier 1 / (a + b x ratio), for recruitment of at most this multiple of replacement."""
    b = life.rounding("curve", life.biomass / np.float64(steady.figures["replacement_biomass"] * maximum_recruitment))
    return float(1 - b), float(b)


def expected_catches(catch: Floats, survival: Floats) -> Floats:
    """[season, age] for the ages below the last column, were they as available as it is."""
    return np.asarray(catch[:, -1:] / np.cumprod(survival[: catch.shape[1] - 1][::-1])[::-1])


class VesselPower(NamedTuple):
    """Efficiency against the size of the hold: the lower of some straight lines."""

    lines: Floats  # rows of intercept and slope
    standard_hold: float

    def efficiency(self, hold: Real) -> Floats:
        """The lowest of intercept + slope x hold, with the hold in tonnes."""
        return np.asarray(np.min([intercept + slope * hold for intercept, slope in self.lines], axis=0))

    def power(self, hold: Real) -> Floats:
        """Efficiency over that of the standard hold."""
        return self.efficiency(hold) / self.efficiency(self.standard_hold)


def vessel_power(holds: Floats, efficiency: Floats, parts: list[slice], standard_hold: float) -> VesselPower:
    """A line through each part of the points, by least squares (Tillman and Paulik 1972)."""
    return VesselPower(
        np.array([linear_regression(efficiency[p], holds[p]).coefficients for p in parts]), standard_hold
    )
