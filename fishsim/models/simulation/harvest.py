"""Harvest rules over many random histories, and the statistics of each.

Rules are stepped in blocks that depend on the problem alone, so results cannot depend on how workers share them.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from fishsim.arrays import Floats, Ints
from fishsim.models.simulation.harvest_rules import FLEET, Rules, rules_of
from fishsim.models.simulation.harvested_stocks import HarvestedStocks, World, draw_world
from fishsim.models.simulation.percentiles import row_percentiles
from fishsim.models.simulation.statistics import mean_and_error, rule_statistics

SERIES = ("catch", "landings", "ssb", "recruits", "f")
PERCENTILES = (5, 50, 95)
_REPLICATES_AT_ONCE, _CELLS_AT_ONCE = 1000, 90_000  # cells are replicates x rules x ages, to stay in cache
_UNFISHED_REPLICATES = 1000
_MOST_RECORDED = 8_000_000  # of a series at once, unless one rule has more

Statistics = dict[str, Floats]


class HarvestJob(NamedTuple):
    world: World
    blim: float  # NaN if there is none
    burn_in: int
    periods: tuple[slice, ...] = ()  # of years, to summarise apart; if there are any, each year is summarised too
    rebuilt_at: float = np.nan  # a spawning biomass

    @property
    def first_recorded(self) -> int:
        return 0 if self.periods else self.burn_in

    def blocks(self, rules: Rules) -> list[Ints]:
        """The rules' numbers, in groups that can be stepped together."""
        world = self.world
        at_once = min(world.chance.replicates, _REPLICATES_AT_ONCE) * len(world.stock.ages)
        recorded = world.chance.replicates * (world.years - self.first_recorded)
        size = max(1, min(_CELLS_AT_ONCE // at_once, _MOST_RECORDED // recorded))
        traits = list(zip(rules.kinds, rules.age_at_recruitment == FLEET, strict=True))
        groups = [np.flatnonzero([trait == own for own in traits]) for trait in dict.fromkeys(traits)]
        return [block for group in groups for block in np.array_split(group, -(-len(group) // size))]

    def precision(self, rules: Rules) -> np.dtype[np.floating]:
        """Single precision errs far less than sampling does. It needs moderate numbers, and no F to be solved for."""
        world, chance = self.world, self.world.chance
        drawn = (value for values in chance.draws.values() for value in values)
        sizes = (*world.curve.formula.constants(), *drawn, world.typical_recruits, world.stock.weight.max())
        is_moderate = all(1e-14 < abs(value) < 1e20 for value in sizes if value)
        solves = rules.kinds[0] != "f" or rules.limits_change or chance.catch_cv or world.first_catch is not None
        is_single = is_moderate and chance.replicates > 1 and not (solves or world.environment)
        return np.dtype(np.float32 if is_single else np.float64)


class Record(NamedTuple):
    series: dict[str, Floats]  # [rule, year, replicate]
    capped: Floats  # [rule, year]: the share of histories in which F was held to its cap
    unbounded: Floats  # by rule: the share of histories in which the stock grew without limit


class Simulator:
    """A job with its random draws, which are made once and met by every rule."""

    def __init__(self, job: HarvestJob) -> None:
        self.job, self._draws = job, draw_world(job.world)

    def stocks(self, rules: Rules, replicates: slice, kind: np.dtype[np.floating]) -> HarvestedStocks:
        """These replicates of these rules, ready for their first year."""
        return HarvestedStocks(self.job.world, self._draws, rules, replicates, kind)

    def record(self, rules: Rules, first_year: int = 0, replicates: int | None = None) -> Record:
        """Every year from this one on, of the first so many replicates."""
        world, kind = self.job.world, self.job.precision(rules)
        count = min(replicates or world.chance.replicates, world.chance.replicates)
        series = {name: np.empty((rules.size, world.years - first_year, count), kind) for name in SERIES}
        capped, unbounded = np.zeros((rules.size, world.years - first_year)), np.zeros(rules.size)
        with np.errstate(all="ignore"):
            for start in range(0, count, _REPLICATES_AT_ONCE):
                part = slice(start, min(start + _REPLICATES_AT_ONCE, count))
                stocks = self.stocks(rules, part, kind)
                for year in range(world.years):
                    stocks.begin_year(year)
                    stocks.follow_rule()
                    for name, values in stocks.end_year(year >= first_year).items():
                        series[name][:, year - first_year, part] = values.T
                    if year >= first_year:
                        capped[:, year - first_year] += stocks.is_capped.sum(axis=0)
                unbounded += stocks.is_unbounded.sum(axis=0)
        return Record(series, capped / count, unbounded / count)

    def statistics(self, rules: Rules) -> Statistics:
        """See `summarise`."""
        return summarise(self.job, self.record(rules, self.job.first_recorded))


def summarise(job: HarvestJob, record: Record) -> Statistics:
    """By rule, after the burn-in. Names that start `period_` are [rule, period], and `yearly_` [rule, year]."""
    statistics = _over(job, record, slice(job.burn_in - job.world.years, None))
    if job.periods:
        parts = [_over(job, record, years) for years in job.periods]
        statistics |= {f"period_{name}": np.column_stack([part[name] for part in parts]) for name in parts[0]}
        statistics |= {f"yearly_{name}": values for name, values in _by_year(job, record).items()}
    return statistics | {"share_unbounded": record.unbounded}


def _over(job: HarvestJob, record: Record, years: slice) -> Statistics:
    series, is_certain = (
        {name: values[:, years] for name, values in record.series.items()},
        job.world.chance.replicates == 1,
    )
    statistics: Statistics = {}
    for name, values in series.items():
        mean, error = mean_and_error(values.mean(axis=1).astype(float), is_certain)
        spread = row_percentiles(values.reshape(len(values), -1), PERCENTILES).T
        statistics |= {f"{name}_mean": mean, f"{name}_mean_se": error}
        statistics |= {f"{name}_p{percent}": row for percent, row in zip(PERCENTILES, spread, strict=True)}
    statistics |= rule_statistics(series["catch"], series["ssb"], job.blim, is_certain)
    return statistics | {"share_f_capped": record.capped[:, years].mean(axis=1)}


def _by_year(job: HarvestJob, record: Record) -> Statistics:
    statistics, spawners = {}, record.series["ssb"]
    for name, values in record.series.items():
        spread = row_percentiles(values.reshape(-1, values.shape[-1]), PERCENTILES).T.reshape(-1, *values.shape[:2])
        statistics[f"{name}_mean"] = values.mean(axis=-1, dtype=float)
        statistics |= {f"{name}_p{percent}": rows for percent, rows in zip(PERCENTILES, spread, strict=True)}
    return statistics | {
        "risk": (spawners < job.blim).mean(axis=-1) + 0 * job.blim,
        "share_rebuilt": (spawners >= job.rebuilt_at).mean(axis=-1) + 0 * job.rebuilt_at,
    }


def long_run_unfished(world: World, by_median: bool) -> float:
    """The mean or median spawning biomass with no fishing, once the start is forgotten. It ignores `world.years`."""
    settling = int(np.clip(15 / max(world.stock.m[-1], 1e-9), 100, 1500))
    chance = world.chance._replace(replicates=1 if world.chance.is_certain else _UNFISHED_REPLICATES, catch_cv=0.0)
    idle = world._replace(chance=chance, years=settling + 100, starts_steady=True, first_catch=None, replayed={})
    job = HarvestJob(idle._replace(f_cv=0.0, ssb_cv=0.0), np.nan, settling)
    spawners = Simulator(job).record(rules_of([{"f": 0.0}]), settling).series["ssb"]
    return float(np.median(spawners) if by_median else spawners.mean(dtype=float))


_latest: dict[str, Simulator] = {}


def simulator_for(key: str, job: HarvestJob) -> Simulator:
    """`key` names the job, so that a worker draws its histories only once."""
    simulator = _latest.get(key) or Simulator(job)
    _latest.clear()
    _latest[key] = simulator
    return simulator


def run_blocks(key: str, job: HarvestJob, blocks: Sequence[Rules]) -> list[Statistics]:
    """A worker's task."""
    return [simulator_for(key, job).statistics(rules) for rules in blocks]
