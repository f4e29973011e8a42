"""What a quota simulation needs to know: the stock, its environment and the rules to try."""

from collections.abc import Mapping
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from fishsim.arrays import Floats, Ints, steps
from fishsim.models.population.maturity import YearlingMaturity
from fishsim.models.population.recruitment import PRORATED, Curve, annual_variable

NO_LIMIT = 1e300  # stands for RMAX where YAML gives none


class QuotaBasis(IntEnum):
    SPAWNING_BIOMASS = 0
    TOTAL_BIOMASS = 1
    AGES_1_AND_2 = 2


class AgeGroup(NamedTuple):
    age: int
    biomass: float
    proportion_spawning: float
    annual_growth: float
    growth_to_capture: float


class EnvironmentalSeries(NamedTuple):
    """A row a year. A prorated series has three values a row: for spawners aged 3 and up, 2, and 1."""

    name: str
    rows: tuple[tuple[float, ...], ...]


class Environment(NamedTuple):
    annual: tuple[EnvironmentalSeries, ...] = ()
    prorated: tuple[EnvironmentalSeries, ...] = ()
    only_names: bool = False  # those that a formula may use; the values are matched to the curve once it is read

    def by_variable(self) -> dict[str, EnvironmentalSeries]:
        """Each series, under the name by which a recruitment formula reads it."""
        annual = {annual_variable(number): series for number, series in enumerate(self.annual, 1)}
        return annual | dict(zip(PRORATED, self.prorated, strict=False))


class QuotaRun(NamedTuple):
    """The two control cards of one run: a grid of ages at recruitment by upper quota proportions."""

    first_year: int
    years: int
    first_age: int
    last_age_at_recruitment: int
    last_age: int
    annual_output: int
    density_dependent_maturity: int
    annual_series: int
    prorated_series: int
    quota_basis: int
    maximum_recruitment: float
    lower_quota_level: float
    upper_quota_level: float
    natural_mortality: float
    sublegal_proportion: float
    lower_quota_proportion: float
    first_quota_proportion: float
    quota_proportion_step: float
    quota_proportion_count: int

    @property
    def ages_at_recruitment(self) -> Ints:
        return np.arange(self.first_age, self.last_age_at_recruitment + 1)

    @property
    def quota_proportions(self) -> Floats:
        return steps(self.first_quota_proportion, self.quota_proportion_step, self.quota_proportion_count)

    @property
    def shape(self) -> tuple[int, int]:
        return self.last_age_at_recruitment - self.first_age + 1, self.quota_proportion_count

    @property
    def policy_count(self) -> int:
        return (self.last_age_at_recruitment - self.first_age + 1) * self.quota_proportion_count

    @property
    def has_recruitment_limit(self) -> bool:
        return self.maximum_recruitment < NO_LIMIT

    @property
    def sets_exploitation_rate(self) -> bool:
        """Whether the quota is a plain share of total biomass."""
        return self.quota_basis == QuotaBasis.TOTAL_BIOMASS and self.upper_quota_level < 1


class QuotaDeck(NamedTuple):
    ages: tuple[AgeGroup, ...]
    runs: tuple[QuotaRun, ...]
    curve: Curve
    environment: Environment = Environment()
    yearling_maturity: YearlingMaturity = YearlingMaturity()
    title: str | None = None  # None for the 1976 wording
    units: str | None = None
    settled: Mapping[str, object] = {}  # how the curve was joined to a saved stock, if the ages come from one

    def ages_of(self, run: QuotaRun) -> list[AgeGroup]:
        """The ages that this run simulates."""
        return [group for group in self.ages if run.first_age <= group.age <= run.last_age]
