"""A stock's figures at age, and the catch and spawners that any numbers at age give."""

from typing import NamedTuple

import numpy as np

from fishsim.arrays import Floats, Ints
from fishsim.models.assessment.biomass import alive_at_spawning
from fishsim.models.population.catch import exploitation_rate
from fishsim.models.quota.inputs import YearlingMaturity


class Stock(NamedTuple):
    """Arrays run over `ages`. F at age is `selectivity` times the level of F."""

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
    recruits: float | None = None  # a typical year's
    recent_spawners: tuple[float, ...] = ()  # spawning biomass in the years up to `year`, oldest first
    averaged_years: str | None = None
    yearling_maturity: YearlingMaturity | None = None

    def outcome(self, numbers: Floats, f: Floats) -> dict[str, Floats]:
        """A year's totals for `numbers[..., age]` fished at the levels `f[...]`, in the units of numbers x weight.

        The catch at age is N F/Z (1 - exp(-Z)), and `yield` is the part that is landed. Spawning biomass is counted
        at the time of spawning, and total biomass at the start of the year.
        """
        by_age = f[..., None] * self.selectivity
        caught = numbers * exploitation_rate(by_age, self.m)
        mature = (
            numbers * self.maturity * alive_at_spawning(by_age, self.m, self.f_before_spawning, self.m_before_spawning)
        )
        return {
            "catch": caught @ self.catch_weight,
            "yield": caught @ (self.landed_fraction * self.landings_weight),
            "spawning_biomass": mature @ self.weight,
            "total_biomass": numbers @ self.weight,
            "eggs": mature @ self.fecundity,
        }


def age_one_year(numbers: Floats, z: Floats, plus_group: bool) -> Floats:
    """Next year's numbers, [..., age], with none yet at the first age.

    N(a + 1) = N(a) exp(-Z(a)). A plus group also keeps its own survivors.
    """
    left, older = numbers * np.exp(-z), np.zeros(np.broadcast_shapes(numbers.shape, z.shape))
    older[..., 1:] = left[..., :-1]
    older[..., -1] += left[..., -1] * plus_group
    return older
