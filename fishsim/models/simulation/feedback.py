"""Full feedback: each year the simulated data are assessed, and the quota is set from a forecast.

A batch of replicates is assessed together, for one rule. Totals are [replicate, 1], as in `ManagedStock`.
"""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from fishsim.arrays import Floats
from fishsim.models.simulation.assessor import Assessment, Assessor
from fishsim.models.simulation.forecast import advised_quota, mean_selectivity, on_scale_of
from fishsim.models.simulation.harvest import SERIES, HarvestJob, Record, Statistics, simulator_for, summarise
from fishsim.models.simulation.operating_model import OperatingModel
from fishsim.models.simulation.rules.rule import Rule

_ASSESSED = ("ssb_error", "f_error", "failed")


class FeedbackJob(NamedTuple):
    harvest: HarvestJob
    assessment: Assessment
    intermediate_years: int  # between the last year of data and the year of the quota
    survival_sigma: Floats  # the process error in ln N, at each age after the first

    def batches(self, replicates: int) -> list[slice]:
        """The replicates that are assessed together. They are the same for any number of workers."""
        size = self.assessment.method.fits_at_once
        return [slice(start, min(start + size, replicates)) for start in range(0, replicates, size)]


def run_batch(key: str, job: FeedbackJob, rule: Rule, replicates: slice) -> Record:
    """One rule's years: assess, set the quota, fish, and observe."""
    model = job.harvest.model
    count = replicates.stop - replicates.start
    series = {name: np.full((1, model.years, count), np.nan) for name in (*SERIES, *_ASSESSED)}
    capped = np.zeros((1, model.years))
    quotas: list[Floats] = []
    true_mean_f: list[Floats] = []
    whole_batch = job.assessment.method.fits_at_once
    random = np.random.default_rng(model.errors.seed_of("observation", replicates.start // whole_batch))
    (of_survival,) = random.spawn(1)  # a stream of its own, which leaves the errors of the data as they are
    with np.errstate(all="ignore"):
        stock = simulator_for(key, job.harvest).managed_stock(rule, replicates, np.dtype(np.float64))
        truth = stock.population
        assessor = Assessor(job.assessment, model.stock, count, random)
        for year in range(model.years):
            if year > job.intermediate_years:
                assessor.assess_one_more_year()
                last = assessor.years_assessed - 1
                true_ssb = series["ssb"][0, last, :, None]
                series["failed"][0, last] = ~assessor.is_sound[:, 0]
                series["ssb_error"][0, last] = _error(assessor, assessor.last_spawning_biomass, true_ssb)
                series["f_error"][0, last] = _error(assessor, assessor.last_f, true_mean_f[last])
            quotas.append(_next_quota(model, rule, assessor, quotas, stock.series_known(year, job.intermediate_years)))

            stock.begin_year(year)
            stock.take_quota(quotas[-1])
            data = assessor.observe(truth.stock, truth.numbers, truth.f)
            if stock.surveys:
                stock.surveys.add(year, data.log_indices)
            true_mean_f.append(truth.f * mean_selectivity(truth.stock))
            capped[:, year] = stock.is_capped.mean()
            for name, values in stock.end_year().items():
                series[name][:, year] = np.transpose(values)
            deviates = of_survival.standard_normal((whole_batch, 1, len(job.survival_sigma)))[:count]
            truth.numbers[..., 1:] *= np.exp(job.survival_sigma * deviates)
    return Record(series, capped, stock.is_unbounded.mean(axis=0))


def _next_quota(
    model: OperatingModel, rule: Rule, assessor: Assessor, quotas: Sequence[Floats], series: Mapping[str, Any]
) -> Floats:
    """For the year after those of `quotas`. A replicate whose fit has failed keeps the last one."""
    shape = assessor.is_sound.shape
    if not quotas and model.first_catch is not None:
        return np.full(shape, model.first_catch)
    last_quota = quotas[-1] if quotas else np.full(shape, model.previous_catch)
    believed = on_scale_of(rule, model.stock, assessor.believed)
    standing = quotas[assessor.years_assessed :]
    advised = advised_quota(
        rule,
        believed,
        assessor.recruits,
        assessor.last_f_at_age,
        standing,
        last_quota,
        is_sound=assessor.is_sound,
        **series,
    )
    return np.where(assessor.is_sound, advised, last_quota)


def _error(assessor: Assessor, estimate: Floats, truth: Floats) -> Floats:
    """Estimate / truth - 1, by replicate; NaN where the fit failed or the truth is 0."""
    ratio = estimate / truth
    return np.where(assessor.is_sound & np.isfinite(ratio), ratio - 1, np.nan)[:, 0]


def run_batches(key: str, job: FeedbackJob, batches: Sequence[tuple[Rule, slice]]) -> list[Record]:
    """A worker's task."""
    return [run_batch(key, job, rule, replicates) for rule, replicates in batches]


def summarise_batches(job: FeedbackJob, parts: Sequence[Record]) -> Statistics:
    """One rule's statistics, with the errors of its assessments' last years and the count of failed fits."""
    series = {name: np.concatenate([part.series[name] for part in parts], axis=-1) for name in parts[0].series}
    sizes = [part.series["f"].shape[-1] for part in parts]
    capped = np.average([part.capped for part in parts], axis=0, weights=sizes)
    unbounded = np.average([part.unbounded for part in parts], axis=0, weights=sizes)
    assessed = {name: series.pop(name)[0] for name in _ASSESSED}
    statistics = summarise(job.harvest, Record(series, capped, unbounded))
    years = range(job.harvest.model.years)
    by_year = [_of_assessments({name: rows[year] for name, rows in assessed.items()}) for year in years]
    for name, value in _of_assessments(assessed).items():
        statistics[name] = np.array([value])
        statistics[f"yearly_{name}"] = np.array([[one[name] for one in by_year]])
    return statistics


def _of_assessments(assessed: dict[str, Floats]) -> dict[str, float]:
    """Values are NaN where there was no fit."""
    failed = assessed["failed"]
    summary: dict[str, float] = {"fits": int(np.sum(~np.isnan(failed))), "failed_fits": int(np.sum(failed == 1))}
    for name in ("ssb", "f"):
        errors = assessed[f"{name}_error"]
        known = errors[~np.isnan(errors)]
        low, median, high = np.percentile(known, (5, 50, 95)) if len(known) else np.full(3, np.nan)
        summary |= {f"{name}_error_p5": low, f"{name}_bias": median, f"{name}_error_p95": high}
    return summary
