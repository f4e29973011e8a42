"""Full feedback: each year the simulated data are assessed, and the quota is set from a forecast.

A batch of replicates is assessed together, for one rule. Numbers are [replicate, 1, age], as in `HarvestedStocks`.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from fishsim.arrays import Floats
from fishsim.models.assessment.method import FITS_AT_ONCE
from fishsim.models.population.stock import age_one_year
from fishsim.models.simulation.assessor import Assessment, Assessor
from fishsim.models.simulation.harvest import SERIES, HarvestJob, Record, Statistics, simulator_for, summarise
from fishsim.models.simulation.harvest_rules import FLEET, Rules
from fishsim.models.simulation.harvested_stocks import catch_at, level_for_catch

_OBSERVATION_STREAM = 10
_ASSESSED = ("ssb_error", "f_error", "failed")


class FeedbackJob(NamedTuple):
    harvest: HarvestJob
    assessment: Assessment
    intermediate_years: int  # between the last year of data and the year of the quota

    def batches(self, replicates: int) -> list[slice]:
        """The replicates that are assessed together. They are the same for any number of workers."""
        return [slice(start, min(start + FITS_AT_ONCE, replicates)) for start in range(0, replicates, FITS_AT_ONCE)]


def advised_quota(assessor: Assessor, rules: Rules, standing: Sequence[Floats], previous: Floats) -> Floats:
    """Forecast through the years whose quotas are `standing`, and apply the rule to the year after.

    The forecast has the stock's mean biology, and the estimate's selectivity and mean recruits.
    """
    entry = rules.age_at_recruitment[0]
    stock = assessor.believed
    if entry != FLEET:
        stock = stock._replace(selectivity=1.0 * (stock.ages >= entry))
    numbers, f = stock.number, assessor.last_f
    for quota in standing:
        f, _ = level_for_catch(stock, numbers, quota, rules.max_f)
        numbers = age_one_year(numbers, stock.f_at_age(f) + stock.m, stock.plus_group)
        numbers[..., 0] += assessor.recruits
    seen = stock.spawning_biomass(numbers, 0.0 if rules.kinds[0] == "quota" else stock.f_at_age(f))
    quota = catch_at(stock, numbers, rules.advised_f(seen)) if rules.kinds[0] == "f" else rules.advised_catch(seen)
    return rules.within_limits(quota, previous, seen)


def run_batch(key: str, job: FeedbackJob, rule: Rules, replicates: slice) -> Record:
    """One rule's years. A replicate whose fit fails keeps the quota of the year before."""
    world, count = job.harvest.world, replicates.stop - replicates.start
    series = {name: np.full((1, world.years, count), np.nan) for name in (*SERIES, *_ASSESSED)}
    capped, quotas = np.zeros((1, world.years)), list[Floats]()
    with np.errstate(all="ignore"):
        stocks = simulator_for(key, job.harvest).stocks(rule, replicates, np.dtype(np.float64))
        stream = world.chance.stage, _OBSERVATION_STREAM, replicates.start // FITS_AT_ONCE
        random = np.random.default_rng(np.random.SeedSequence(world.chance.seed, spawn_key=stream))
        assessor = Assessor(job.assessment, world.stock, count, random)
        for year in range(world.years):
            if year > job.intermediate_years:
                assessor.assess_one_more_year()
                last = assessor.years_assessed - 1
                series["failed"][0, last] = ~assessor.is_sound[:, 0]
                for name, value in (("ssb", assessor.last_spawning_biomass), ("f", assessor.last_f)):
                    ratio = value[:, 0] / series[name][0, last]
                    series[f"{name}_error"][0, last] = np.where(
                        assessor.is_sound[:, 0] & np.isfinite(ratio), ratio - 1, np.nan
                    )
            quota = advised_quota(assessor, rule, quotas[assessor.years_assessed :], stocks.quota)
            is_set = not year and world.first_catch is not None
            quotas.append(
                np.full(quota.shape, world.first_catch) if is_set else np.where(assessor.is_sound, quota, stocks.quota)
            )
            stocks.begin_year(year)
            stocks.take_quota(quotas[-1])
            assessor.observe(stocks.stock, stocks.numbers, stocks.f)
            for name, values in stocks.end_year(True).items():
                series[name][:, year] = values.T
            capped[:, year] = stocks.is_capped.mean()
    return Record(series, capped, stocks.is_unbounded.mean(axis=0))


def run_batches(key: str, job: FeedbackJob, batches: Sequence[tuple[Rules, slice]]) -> list[Record]:
    """A worker's task."""
    return [run_batch(key, job, *batch) for batch in batches]


def summarise_batches(job: FeedbackJob, parts: Sequence[Record]) -> Statistics:
    """One rule's statistics, with the errors of its assessments' last years and the count of failed fits."""
    series = {name: np.concatenate([part.series[name] for part in parts], axis=-1) for name in parts[0].series}
    sizes = [part.series["f"].shape[-1] for part in parts]
    capped, unbounded = (
        np.average([getattr(part, name) for part in parts], 0, sizes) for name in ("capped", "unbounded")
    )
    assessed = {name: series.pop(name)[0] for name in _ASSESSED}
    statistics = summarise(job.harvest, Record(series, capped, unbounded))
    failed = assessed.pop("failed")
    for prefix, axis in (("", None), ("yearly_", 1)):
        counts = {"fits": np.sum(~np.isnan(failed), axis=axis), "failed_fits": np.sum(failed == 1, axis=axis)}
        statistics |= {prefix + name: values[None] for name, values in counts.items()}
    for name, errors in assessed.items():
        for prefix, spread in (("", _spread(errors)), ("yearly_", np.array([_spread(row) for row in errors]).T)):
            names = (f"{name}_p5", name.replace("error", "bias"), f"{name}_p95")
            statistics |= {prefix + own: np.asarray(values)[None] for own, values in zip(names, spread, strict=True)}
    return statistics


def _spread(errors: Floats) -> Floats:
    known = errors[~np.isnan(errors)]
    return np.percentile(known, (5, 50, 95)) if len(known) else np.full(3, np.nan)
