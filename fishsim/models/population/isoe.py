"""ISOE: yield and spawning biomass per recruit (Parrish and MacCall 1978, Appendix I)."""

from dataclasses import dataclass

import numpy as np

from fishsim.arrays import Floats, Ints, steps
from fishsim.errors import ComputationError
from fishsim.models.population.catch import exploitation_rate, fishing_mortality
from fishsim.models.population.growth import GrowthEquation, Schedule, WeightsAtAge
from fishsim.models.population.survivorship import survivorship

RECRUIT_WEIGHT = 1000.0
_BLOCK = 2**15  # numbers worked on at once; keeps the arrays in cache


@dataclass(frozen=True)
class IsoeRun:
    title: tuple[str, str]
    growth: GrowthEquation | WeightsAtAge
    proportion_spawning: tuple[float, ...]  # from `first_age` to `last_age`
    last_age: int
    first_age: int
    last_age_at_recruitment: int
    first_natural_mortality: float
    natural_mortality_step: float
    natural_mortality_count: int
    exploitation_rate_step: float
    exploitation_rate_count: int
    f_before_spawning: tuple[float, ...] = ()  # by age, if any does come first

    @property
    def ages(self) -> Ints:
        return np.arange(self.first_age, self.last_age + 1)


@dataclass(frozen=True)
class IsoeDeck:
    runs: tuple[IsoeRun, ...]
    punch: bool = True
    units: str | None = None  # of yield; None for the 1976 wording


@dataclass(frozen=True)
class IsoeResult:
    """One run's results, for 1000 weight units of recruits at the first age."""

    ages: Ints
    schedule: Schedule
    natural_mortality: Floats
    ages_at_recruitment: Ints
    exploitation_rates: Floats
    fishing_mortality: Floats  # [M, rate]
    yields: Floats  # [M, age at recruitment, rate]
    spawning_biomass: Floats  # [M, age at recruitment, rate]
    unfished_biomass: Floats  # [M, age]

    @property
    def unfished_proportion(self) -> Floats:
        return np.asarray(self.unfished_biomass / self.unfished_biomass.sum(axis=1, keepdims=True))


def yield_per_recruit(run: IsoeRun) -> IsoeResult:
    """Follow a cohort through its life under every M, age at recruitment and exploitation rate."""
    ages = run.ages
    entry_ages = np.arange(run.first_age, run.last_age_at_recruitment + 1)
    m = steps(run.first_natural_mortality, run.natural_mortality_step, run.natural_mortality_count)
    rates = steps(0, run.exploitation_rate_step, run.exploitation_rate_count)
    f = fishing_mortality(rates, m[:, None])
    with np.errstate(all="ignore"):
        schedule = run.growth.schedule(ages)
        weight = RECRUIT_WEIGHT * (schedule.weight / schedule.weight[0])
        catch_weight = weight * schedule.growth_to_capture
        if not np.isfinite(weight.sum() + catch_weight.sum() + schedule.annual_growth.sum()):
            raise ComputationError("the growth figures give weights that are too large to hold")

    grid = np.broadcast_arrays(m[:, None, None], entry_ages[:, None], f[:, None, :])
    cell_m, cell_entry, cell_f = (axis.reshape(-1, 1) for axis in grid)
    yields, spawners = np.empty(len(cell_m)), np.empty(len(cell_m))
    stride = _BLOCK // len(ages)
    for start in range(0, len(cell_m), stride):
        block = slice(start, start + stride)
        fished = ages >= cell_entry[block]
        alive = survivorship(cell_m[block] + fished * cell_f[block])
        yields[block] = (alive * fished) @ catch_weight * exploitation_rate(cell_f[block], cell_m[block])[:, 0]
        if run.f_before_spawning:
            alive = alive * np.exp(-cell_f[block] * fished * run.f_before_spawning)
        spawners[block] = alive @ (weight * run.proportion_spawning)

    unfished = weight * survivorship(np.repeat(m[:, None], len(ages), axis=1))
    shape = grid[0].shape
    return IsoeResult(ages, schedule, m, entry_ages, rates, f, yields.reshape(shape), spawners.reshape(shape), unfished)
