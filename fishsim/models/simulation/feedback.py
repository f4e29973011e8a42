"""Full feedback: each year the simulated data are assessed, and the quota is set from a forecast.

A batch of replicates is assessed together, for one rule. Numbers are [replicate, 1, age], as in `HarvestedStocks`.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from fishsim.arrays import Bools, Floats
from fishsim.errors import ComputationError
from fishsim.models.assessment.biomass import Biology
from fishsim.models.assessment.indices import IndexSeries, TunedFits
from fishsim.models.assessment.tuning import FITS_AT_ONCE, Assessment
from fishsim.models.population.history import History
from fishsim.models.population.maturity import Maturity
from fishsim.models.population.stock import Stock, age_one_year
from fishsim.models.simulation.harvest import SERIES, HarvestJob, Record, Statistics, simulator_for, summarise
from fishsim.models.simulation.harvest_rules import FLEET, Rules
from fishsim.models.simulation.harvested_stocks import HarvestedStocks, catch_at, level_for_catch
from fishsim.models.simulation.observation import ObservationModel, biology_in

_RECRUIT_YEARS, _SELECTIVITY_YEARS = 10, 3
_MOST_PASSES = 500
_LEAST_ADAPT_F = 1e-4  # ADAPT finds numbers from F, so a closed year is reported as this trace of fishing
_OBSERVATION_STREAM = 10
_ASSESSED = ("ssb_error", "f_error", "failed")


class FeedbackJob(NamedTuple):
    harvest: HarvestJob
    history: History
    assessment: Assessment
    observation: ObservationModel
    intermediate_years: int  # between the last year of data and the year of the quota

    def batches(self, replicates: int) -> list[slice]:
        """The replicates that are assessed together. They are the same for any number of workers."""
        return [slice(start, min(start + FITS_AT_ONCE, replicates)) for start in range(0, replicates, FITS_AT_ONCE)]


class Estimate(NamedTuple):
    """What an assessment says of its last year, and of the start of the next."""

    numbers: Floats
    selectivity: Floats
    recruits: Floats  # the geometric mean of the last few
    f: Floats
    spawning_biomass: Floats
    is_sound: Bools


class Assessor:
    """Keeps the data of a batch of replicates, and fits them. It knows the stock's mean biology."""

    def __init__(self, job: FeedbackJob, replicates: slice) -> None:
        history, chance = job.history, job.harvest.world.chance
        self._job, self._stock, self._count = job, job.harvest.world.stock, replicates.stop - replicates.start
        self._real_years = len(history.years)
        self._catch = [np.broadcast_to(row, (self._count, len(row))) for row in history.values["catch_number"]]
        self._new_indices: list[Floats] = []  # [replicate, series] for each simulated year
        key = chance.stage, _OBSERVATION_STREAM, replicates.start // FITS_AT_ONCE
        self._random = np.random.default_rng(np.random.SeedSequence(chance.seed, spawn_key=key))
        self.years_assessed = 0
        self._state: Floats | None = None
        self.estimate = self._fit()
        if not self.estimate.is_sound.all():
            raise ComputationError(f"{job.assessment.tuning.method.upper()} does not converge on the stock's real data")

    def observe(self, stocks: HarvestedStocks) -> None:
        """Take this year's surveys and catch at age."""
        model, stock = self._job.observation, stocks.stock
        deviates = self._random.standard_normal((FITS_AT_ONCE, model.deviates_a_year))[: self._count]
        z, is_adapt = stock.f_at_age(stocks.f) + stock.m, self._job.assessment.tuning.method == "adapt"
        weights, maturity = (np.broadcast_to(values, z.shape) for values in (stock.weight, stock.maturity))
        biology = Biology(weights, stock.maturity_curve or Maturity(maturity, np.zeros(1)), 0 * z, 0 * z)
        self._new_indices.append(model.log_indices(stocks.numbers, z, biology, deviates))
        caught = stocks.caught(np.maximum(stocks.f, _LEAST_ADAPT_F * is_adapt))
        self._catch.append(
            model.reported_catch(caught[:, 0], np.broadcast_to(stock.catch_weight, z.shape)[:, 0], deviates)
        )

    def assess_one_more_year(self) -> None:
        """Refit, starting from the last fit."""
        self.years_assessed += 1
        self.estimate = self._fit()

    def _series(self, years: int) -> list[tuple[IndexSeries, Floats]]:
        """Each series so far, with its log indices [replicate, value]."""
        model, extended = self._job.observation, []
        for number, (one, continues) in enumerate(zip(model.tuning.series, model.continues, strict=True)):
            new = [logs[:, number] for logs in self._new_indices[: self.years_assessed]] if continues else []
            logs = np.column_stack([np.broadcast_to(np.log(one.values), (self._count, len(one.values))), *new])
            rows = np.r_[one.rows, np.arange(years - len(new), years)]
            extended.append((one._replace(rows=rows, values=np.ones(len(rows))), logs))
        return extended

    def _extended(self, real: Floats, later: Floats) -> Floats:
        return np.vstack([real, *[later] * self.years_assessed])

    def _fit(self) -> Estimate:
        job, stock, years = self._job, self._stock, self._real_years + self.years_assessed
        catch, m = np.stack(self._catch[:years], axis=1), self._extended(job.history.values["m"], stock.m)
        real, logs = biology_in(job.history), {_name(one): (one, logs) for one, logs in self._series(years)}
        biology = Biology(
            self._extended(real.weights, stock.weight),
            real.maturity._replace(maximum=self._extended(real.maturity.maximum, stock.maturity)),
            self._extended(real.f_before_spawning, stock.f_before_spawning),
            self._extended(real.m_before_spawning, stock.m_before_spawning),
        )
        tuning = job.assessment.tuning.for_refits()
        tuning = tuning._replace(series=tuple(logs[_name(one)][0] for one in tuning.series))
        tuning = tuning.through(years, len(stock.ages) - stock.plus_group)
        if self.years_assessed:
            tuning = tuning._replace(controls=tuning.controls._replace(maxit=_MOST_PASSES))
        model = tuning.model(job.assessment.problem(catch, m, stock.plus_group), biology)
        start = None if self._state is None else self._warm_start(model.first_guess(), catch[:, -1])
        fit = model.fit(np.hstack([logs[_name(one)][1] for one in tuning.series]), start, accelerate=True)
        self._state = fit.state
        return self._estimate(fit, catch, m)

    def _warm_start(self, first_guess: Floats, catch: Floats) -> Floats:
        """ADAPT starts from last year's F. XSA starts from the survivors that last year's fit and this catch leave."""
        assert self._state is not None
        start, stock = self._state, self._stock
        if self._job.assessment.tuning.method == "xsa":
            ages, alive = len(stock.ages) - stock.plus_group, self.estimate.numbers[:, 0] * np.exp(-stock.m)
            survivors = np.maximum(alive - catch * np.exp(-stock.m / 2), alive / 10)[:, ages - 1 :: -1]
            start = np.hstack([start[:, : 1 - ages], np.log(survivors)])
        return np.where(self.estimate.is_sound & np.isfinite(start), start, first_guess)

    def _estimate(self, fit: TunedFits, catch: Floats, m: Floats) -> Estimate:
        stock, ages = self._stock, self._job.history.mean_f_ages
        numbers, f = fit.numbers, fit.f
        for year in range(self._real_years, len(m)) if stock.plus_group else ():  # with no catch, it lives on
            carried = age_one_year(numbers[:, year - 1], f[:, year - 1] + m[year - 1], True)[:, -1]
            numbers[:, year, -1] = np.where(catch[:, year, -1] > 0, numbers[:, year, -1], carried)
        recruits = np.exp(np.log(numbers[:, -_RECRUIT_YEARS:, 0]).mean(axis=1, keepdims=True))
        following = age_one_year(numbers[:, -1:], f[:, -1:] + m[-1], stock.plus_group)
        following[..., 0] += recruits
        mean_ages = slice(ages[0] - stock.ages[0], ages[-1] + 1 - stock.ages[0])
        recent = f[:, -_SELECTIVITY_YEARS:].sum(axis=1, keepdims=True)
        level = recent[..., mean_ages].mean(axis=-1, keepdims=True)
        is_sound = (fit.converged & np.isfinite(following + recent).all(axis=(1, 2)))[:, None]
        return Estimate(
            np.where(is_sound[..., None], following, 1.0),
            np.where(is_sound[..., None] & (level > 0), recent / level, stock.selectivity),
            np.where(is_sound, recruits, 1.0),
            np.where(is_sound, f[:, -1:, mean_ages].mean(axis=-1), 0.0),
            stock.spawning_biomass(numbers[:, -1:], f[:, -1:]),
            is_sound,
        )


def _name(series: IndexSeries) -> tuple[int, range]:
    return series.number, series.columns


def advised_quota(
    stock: Stock, estimate: Estimate, rules: Rules, standing: Sequence[Floats], previous: Floats
) -> Floats:
    """Forecast through the years whose quotas are `standing`, and apply the rule to the year after.

    The forecast has the stock's mean biology, and the estimate's selectivity and mean recruits.
    """
    entry = rules.age_at_recruitment[0]
    stock = stock._replace(selectivity=estimate.selectivity if entry == FLEET else 1.0 * (stock.ages >= entry))
    numbers, f = estimate.numbers, estimate.f
    for quota in standing:
        f, _ = level_for_catch(stock, numbers, quota, rules.max_f)
        numbers = age_one_year(numbers, stock.f_at_age(f) + stock.m, stock.plus_group)
        numbers[..., 0] += estimate.recruits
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
        assessor = Assessor(job, replicates)
        for year in range(world.years):
            if year > job.intermediate_years:
                assessor.assess_one_more_year()
                last, estimate = assessor.years_assessed - 1, assessor.estimate
                series["failed"][0, last] = ~estimate.is_sound[:, 0]
                for name, value in (("ssb", estimate.spawning_biomass), ("f", estimate.f)):
                    ratio = value[:, 0] / series[name][0, last]
                    series[f"{name}_error"][0, last] = np.where(
                        estimate.is_sound[:, 0] & np.isfinite(ratio), ratio - 1, np.nan
                    )
            quota = advised_quota(world.stock, assessor.estimate, rule, quotas[assessor.years_assessed :], stocks.quota)
            is_set = not year and world.first_catch is not None
            quotas.append(
                np.full(quota.shape, world.first_catch)
                if is_set
                else np.where(assessor.estimate.is_sound, quota, stocks.quota)
            )
            stocks.begin_year(year)
            stocks.take_quota(quotas[-1])
            assessor.observe(stocks)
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
