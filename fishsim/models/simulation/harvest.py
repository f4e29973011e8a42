"""Harvest rules run through many replicates of an operating model, by the short cut.

Rules are stepped in blocks that depend on the problem alone, so results cannot depend on how workers share them.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from fishsim.arrays import Floats, Ints
from fishsim.models.simulation.managed_stock import ManagedStock
from fishsim.models.simulation.monte_carlo import Groups
from fishsim.models.simulation.operating_model import OperatingModel
from fishsim.models.simulation.percentiles import row_percentiles
from fishsim.models.simulation.rules.rule import Rule
from fishsim.models.simulation.rules.target_f import TargetF
from fishsim.models.simulation.statistics import mean_and_error, rule_statistics, share_where

SERIES = ("catch", "landings", "ssb", "recruits", "f")
PERCENTILES = (5, 50, 95)
YIELD_PULLS = "pulls_on_yield"  # the names of two statistics that are [rule, group]
RISK_PULLS = "pulls_on_prob1"
_REPLICATES_AT_ONCE = 1000
_CELLS_AT_ONCE = 90_000  # replicates x rules x ages, to stay in cache
_UNFISHED_REPLICATES = 1000
_MOST_RECORDED = 8_000_000  # of a series at once, unless one rule has more

Statistics = dict[str, Floats]


class HarvestJob(NamedTuple):
    model: OperatingModel
    blim: float  # NaN if there is none
    burn_in: int
    periods: tuple[slice, ...] = ()  # of years, to summarise apart; if there are any, each year is summarised too
    rebuilt_at: float = np.nan  # a spawning biomass
    groups: Groups | None = None  # if Fmsy is wanted: their pulls on the next statistic and on Prob1 are then kept
    msy_of: str = "landings_p50"

    @property
    def first_recorded(self) -> int:
        return 0 if self.periods else self.burn_in

    def blocks(self, rules: Sequence[Rule]) -> list[Ints]:
        """The numbers of these single rules, in groups that can be stepped together."""
        model = self.model
        cells = min(model.errors.replicates, _REPLICATES_AT_ONCE) * len(model.stock.ages)
        recorded = model.errors.replicates * (model.years - self.first_recorded)
        size = max(1, min(_CELLS_AT_ONCE // cells, _MOST_RECORDED // recorded))
        alike: dict[object, list[int]] = {}
        for number, rule in enumerate(rules):
            alike.setdefault(number if rule.watches_surveys else rule.family, []).append(number)
        return [block for group in alike.values() for block in np.array_split(group, -(-len(group) // size))]

    def precision(self, rule: Rule) -> np.dtype[np.floating]:
        """Single precision errs far less than sampling does. It needs moderate numbers, and no F to be solved for."""
        model = self.model
        drawn = (value for values in model.errors.draws.values() for value in values)
        sizes = (*model.curve.formula.constants(), *drawn, model.typical_recruits, model.stock.weight.max())
        is_moderate = all(1e-14 < abs(value) < 1e20 for value in sizes if value)
        solves_for_f = not rule.sets_f or rule.limits_change or model.errors.catch_cv or model.first_catch is not None
        needs_double = solves_for_f or model.environment or model.climate or rule.needs_double_precision
        if is_moderate and model.errors.replicates > 1 and not needs_double:
            return np.dtype(np.float32)
        return np.dtype(np.float64)


class Record(NamedTuple):
    series: dict[str, Floats]  # [rule, year, replicate]
    capped: Floats  # [rule, year]: the share of replicates in which F was held to its cap
    unbounded: Floats  # by rule: the share of replicates in which the stock grew without limit


class Simulator:
    """A job with its deviates, which are drawn once and met by every rule."""

    def __init__(self, job: HarvestJob) -> None:
        self.job = job
        self._deviates = job.model.draw()

    def managed_stock(self, rule: Rule, replicates: slice, precision: np.dtype[np.floating]) -> ManagedStock:
        """These replicates, ready for their first year."""
        return ManagedStock(self.job.model, self._deviates, rule, replicates, precision)

    def record(self, rule: Rule, first_year: int = 0, replicates: int | None = None) -> Record:
        """Every year from this one on, of the first so many replicates."""
        model = self.job.model
        precision = self.job.precision(rule)
        count = min(replicates or model.errors.replicates, model.errors.replicates)
        series = {name: np.empty((rule.size, model.years - first_year, count), precision) for name in SERIES}
        capped = np.zeros((rule.size, model.years - first_year))
        unbounded = np.zeros(rule.size)
        with np.errstate(all="ignore"):
            for start in range(0, count, _REPLICATES_AT_ONCE):
                part = slice(start, min(start + _REPLICATES_AT_ONCE, count))
                stock = self.managed_stock(rule, part, precision)
                of_survival = np.random.default_rng(model.errors.seed_of("survival", start // _REPLICATES_AT_ONCE))
                of_surveys = np.random.default_rng(model.errors.seed_of("observation", start // _REPLICATES_AT_ONCE))
                for year in range(model.years):
                    stock.begin_year(year)
                    stock.follow_rule()
                    if stock.surveys and model.surveys:
                        shape = (_REPLICATES_AT_ONCE, model.surveys.observation.deviates_a_year)
                        stock.make_surveys(of_surveys.standard_normal(shape)[: part.stop - start])
                    totals = stock.end_year(is_recorded=year >= first_year)
                    if model.survival_sigma is not None:
                        deviates = of_survival.standard_normal((_REPLICATES_AT_ONCE, 1, len(model.survival_sigma)))
                        stock.population.numbers[..., 1:] *= np.exp(
                            model.survival_sigma * deviates[: part.stop - start]
                        )
                    if year >= first_year:
                        for name, values in totals.items():
                            series[name][:, year - first_year, part] = np.transpose(values)
                        capped[:, year - first_year] += stock.is_capped.sum(axis=0)
                unbounded += stock.is_unbounded.sum(axis=0)
        return Record(series, capped / count, unbounded / count)


def summarise(job: HarvestJob, record: Record) -> Statistics:
    """By rule, after the burn-in. Names that start `period_` are [rule, period], and `yearly_` [rule, year]."""
    statistics = _over(job, record, slice(job.burn_in - job.model.years, None))
    if job.periods:
        parts = [_over(job, record, years) for years in job.periods]
        statistics |= {f"period_{name}": np.column_stack([part[name] for part in parts]) for name in parts[0]}
        statistics |= {f"yearly_{name}": values for name, values in _by_year(job, record).items()}
    if job.groups:
        statistics |= _pulls(job, job.groups, record, statistics[job.msy_of])
    return statistics | {"share_unbounded": record.unbounded}


def _pulls(job: HarvestJob, groups: Groups, record: Record, yields: Floats) -> Statistics:
    years = slice(job.burn_in - job.model.years, None)
    name, average = job.msy_of.split("_")
    series = record.series[name][:, years]
    on_yield = groups.pulls_on_mean(series) if average == "mean" else groups.pulls_on_median(series, yields)
    return {YIELD_PULLS: on_yield, RISK_PULLS: groups.pulls_on_mean(record.series["ssb"][:, years] < job.blim)}


def _over(job: HarvestJob, record: Record, years: slice) -> Statistics:
    series = {name: values[:, years] for name, values in record.series.items()}
    is_deterministic = job.model.errors.replicates == 1
    statistics: Statistics = {}
    for name, values in series.items():
        mean, error = mean_and_error(values.mean(axis=1).astype(float), is_deterministic)
        spread = row_percentiles(values.reshape(len(values), -1), PERCENTILES).T
        statistics |= {f"{name}_mean": mean, f"{name}_mean_se": error}
        statistics |= {f"{name}_p{percent}": row for percent, row in zip(PERCENTILES, spread, strict=True)}
    statistics |= rule_statistics(series["catch"], series["ssb"], job.blim, is_deterministic)
    return statistics | {"share_f_capped": record.capped[:, years].mean(axis=1)}


def _by_year(job: HarvestJob, record: Record) -> Statistics:
    statistics = {}
    for name, values in record.series.items():
        rules, years, replicates = values.shape
        spread = row_percentiles(values.reshape(-1, replicates), PERCENTILES).T.reshape(-1, rules, years)
        statistics[f"{name}_mean"] = values.mean(axis=-1, dtype=float)
        statistics |= {f"{name}_p{percent}": rows for percent, rows in zip(PERCENTILES, spread, strict=True)}
    ssb = record.series["ssb"]
    statistics["risk"] = share_where(np.less, ssb, job.blim, axis=-1)
    statistics["share_rebuilt"] = share_where(np.greater_equal, ssb, job.rebuilt_at, axis=-1)
    return statistics


def long_run_unfished(model: OperatingModel, by_median: bool) -> float:
    """The mean or median SSB with no fishing, once the start is forgotten, and under the past's climate."""
    settling = int(np.clip(15 / max(model.stock.m[-1], 1e-9), 100, 1500))
    replicates = 1 if model.errors.is_deterministic else _UNFISHED_REPLICATES
    unfished = model._replace(
        errors=model.errors._replace(replicates=replicates, catch_cv=0.0),
        years=settling + 100,
        starts_steady=True,
        first_catch=None,
        replayed={},
        climate=model.climate and model.climate.as_observed().in_steady_state(),
        f_cv=0.0,
        ssb_cv=0.0,
    )
    ssb = Simulator(HarvestJob(unfished, np.nan, settling)).record(TargetF(f=0.0), settling).series["ssb"]
    return float(np.median(ssb) if by_median else ssb.mean(dtype=float))


_latest: dict[str, Simulator] = {}


def simulator_for(key: str, job: HarvestJob) -> Simulator:
    """`key` names the job, so that a worker draws its deviates only once."""
    simulator = _latest.get(key) or Simulator(job)
    _latest.clear()
    _latest[key] = simulator
    return simulator


def run_blocks(key: str, job: HarvestJob, blocks: Sequence[Rule]) -> list[Statistics]:
    """A worker's task."""
    simulator = simulator_for(key, job)
    return [summarise(job, simulator.record(block, job.first_recorded)) for block in blocks]
