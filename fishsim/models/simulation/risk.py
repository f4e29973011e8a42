"""QUOTAE's kernel under process and observation error, and the statistics of each policy.

Policies are stepped in blocks that depend on the problem alone, and each block is summarised whole. So results
cannot depend on how blocks are shared out among workers.
"""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fishsim.arrays import Bools, Floats
from fishsim.errors import ComputationError
from fishsim.models.population.recruitment import PRORATED
from fishsim.models.quota.fishery import Fishery, stepping
from fishsim.models.quota.inputs import QuotaDeck, QuotaRun
from fishsim.models.quota.policies import Policies, batches
from fishsim.models.quota.survival_table import SurvivalTable
from fishsim.models.simulation.climate import Climate
from fishsim.models.simulation.deviates import Deviates, ErrorModel, Streams, draw_deviates
from fishsim.models.simulation.percentiles import row_percentiles
from fishsim.models.simulation.statistics import mean_and_error, rule_statistics

PERCENTILES = (5, 25, 50, 75, 95)
STATISTICS = (
    *("mean_yield", "mean_yield_se", *(f"yield_p{p}" for p in PERCENTILES)),
    *("mean_spawning_biomass", *(f"spawning_biomass_p{p}" for p in PERCENTILES)),
    *("yield_change", "share_closed", "risk_per_year", "risk_per_year_se", "risk_ever", "risk_ever_se"),
    *("prob3", "prob3_se", "share_rmax_capped", "share_quota_capped"),
)
_PRORATED_MONTHS = 3
_BLOCK_CELLS = 32_768
_CACHED_VALUES = 300_000  # summarised at once, so that each pass finds the last one's data in cache
_BLOCK_YEARS = 3_000_000  # stock-years on record at once, unless one policy has more

Block = tuple[QuotaRun, Policies]


class RiskJob(NamedTuple):
    deck: QuotaDeck
    errors: ErrorModel
    limit: float
    burn_in: int
    assessment_lag: int = 0  # years by which the biomass that sets the quota is out of date
    earlier_biomass: tuple[float, ...] = ()  # that biomass before the first year, oldest first, where it is known
    climate: Climate | None = None  # in place of the deck's series

    def blocks(self, policies: Policies) -> list[Block]:
        """The policies in groups that are small enough to step, with all their replicates, at once."""
        longest = max(run.years for run in self.deck.runs)
        cells = min(_BLOCK_CELLS, _BLOCK_YEARS // longest)
        return list(batches(self.deck.runs, policies, max(1, cells // self.replicates)))

    @property
    def replicates(self) -> int:
        return 1 if self.errors.is_deterministic else self.errors.replicates

    @property
    def precision(self) -> np.dtype[np.floating]:
        """Single precision errs far less than sampling does, and halves the time. It needs moderate numbers."""
        constants = [*self.deck.curve.formula.constants(), *(v for draws in self.errors.draws.values() for v in draws)]
        moderate = all(
            1e-12 < abs(value) < 1e12 for value in (*constants, sum(g.biomass for g in self.deck.ages)) if value
        )
        single = (
            moderate and not self.errors.is_deterministic and not self.deck.curve.series and len(self.deck.ages) <= 50
        )
        return np.dtype(np.float32 if single else np.float64)


def _drawn_climate(climate: Climate, streams: Streams) -> dict[str, Floats]:
    """By the curve's variable, [year, replicate, month]. QUOTAE prorates three months by its own spawners."""
    drawn = climate.drawn(streams, 0)
    by_variable = {}
    for variable, name in climate.variables.items():
        term = climate.courses[name].term
        is_prorated = variable in PRORATED and len(term.weights) == _PRORATED_MONTHS
        by_variable[variable] = drawn[name] if is_prorated else term.weighted(drawn[name])[..., None]
    return by_variable


class Simulator:
    """A job with its deviates and its table of survival, made once and used for any of its blocks."""

    def __init__(self, job: RiskJob) -> None:
        self.job = job
        runs = job.deck.runs
        longest = max(run.years for run in runs)
        self._table = SurvivalTable((run.natural_mortality for run in runs), job.precision)
        self._deviates: Deviates = draw_deviates(job.errors, longest, job.precision)
        streams = Streams(job.errors._replace(replicates=job.replicates), longest)
        self._climate = _drawn_climate(job.climate, streams) if job.climate else {}

    def years(self, block: Block, replicates: slice, rmax_capped: Floats) -> Iterator[tuple[int, Fishery]]:
        """Step these replicates of each policy, pausing once each year has been fished.

        Cells go by policy and then replicate. Scored years in which RMAX bound are counted into `rmax_capped`.
        """
        run, policies = block
        deviates = self._deviates
        count = len(range(self.job.replicates)[replicates])
        cells = policies.select(np.arange(policies.size).repeat(count))
        parameters = {name: np.tile(values[replicates], policies.size) for name, values in deviates.parameters.items()}
        fishery = Fishery(self.job.deck, run, cells, self._table, parameters)
        largest = np.finfo(self._table.kind).max
        ceilings = np.minimum(policies.maximum_recruitment, largest).astype(self._table.kind)[:, None]
        lowest_ceiling = ceilings.min()

        def tiled(values: NDArray[Any] | None, year: int) -> NDArray[Any] | None:
            return None if values is None else np.tile(values[year, replicates], policies.size)

        lag = self.job.assessment_lag
        assessed: list[Any] = list(self.job.earlier_biomass)
        for year in range(run.years):
            fishery.count_spawners()
            observed = tiled(deviates.environment_year, year)
            drawn = {name: np.tile(rows[year, replicates], (policies.size, 1)) for name, rows in self._climate.items()}
            fishery.spawn(year if observed is None else observed, drawn)
            recruits = fishery.recruits.reshape(-1, count)
            if not recruits.min() >= 0:
                raise self._failure(cells, ~(fishery.recruits >= 0), year, "recruitment is negative or has no value")
            if deviates.recruitment is not None:
                recruits *= deviates.recruitment[year, replicates]
            if recruits.max() > lowest_ceiling:
                over = recruits > ceilings
                if (over & (ceilings == largest)).any():
                    problem = "recruitment grows without limit; cap it with --maximum-recruitment"
                    raise self._failure(cells, np.isinf(fishery.recruits), year, problem)
                if year >= self.job.burn_in:
                    rmax_capped += np.count_nonzero(over, axis=1)
                np.copyto(recruits, ceilings, where=over)
            seen = fishery.quota_basis
            if lag:
                assessed = [*assessed, seen.copy()][-1 - lag :]
                seen = np.broadcast_to(assessed[0], seen.shape).astype(seen.dtype)
            error = tiled(deviates.assessment_error, year)
            fishery.set_quota(seen if error is None else seen * error)
            fishery.take_catch(tiled(deviates.catch_error, year))
            yield year, fishery
            fishery.age_survivors()
        if not np.isfinite(fishery.biomass.total).all():
            raise self._failure(
                cells, ~np.isfinite(fishery.biomass.total), run.years - 1, "biomass grows without limit"
            )

    def _failure(self, cells: Policies, failed: Bools, year: int, problem: str) -> ComputationError:
        cell = int(failed.argmax())
        runs = self.job.deck.runs
        number = int(np.searchsorted(np.cumsum([run.policy_count for run in runs]), cells.position[cell], side="right"))
        policy = (
            f"age at recruitment {cells.age_at_recruitment[cell]}, quota proportion {cells.quota_proportion[cell]:g}"
        )
        return ComputationError(f"run {number + 1}, {policy}, year {runs[number].first_year + year}: {problem}")

    def record(self, block: Block) -> tuple[Floats, Floats, Floats, Floats]:
        """Catch and SSB by [policy, year, replicate], and the counts of capped recruitments and quotas."""
        run, policies = block
        total = self.job.replicates
        catch, ssb = np.empty((2, policies.size, run.years, total), self.job.precision)
        rmax_capped, quota_capped = np.zeros((2, policies.size))
        with stepping():
            for start in range(0, total, _BLOCK_CELLS):
                part = slice(start, start + _BLOCK_CELLS)
                for year, fishery in self.years(block, part, rmax_capped):
                    catch[:, year, part] = fishery.catch.reshape(policies.size, -1)
                    ssb[:, year, part] = fishery.biomass.spawning.reshape(policies.size, -1)
                quota_capped += fishery.capped.reshape(policies.size, -1).sum(axis=1)
        return catch, ssb, rmax_capped, quota_capped

    def statistics(self, block: Block) -> Floats:
        """[policy, statistic], in the order of STATISTICS."""
        catch, ssb, rmax_capped, quota_capped = self.record(block)
        catch = catch[:, self.job.burn_in :]
        ssb = ssb[:, self.job.burn_in :]
        policies, years, replicates = catch.shape
        stride = max(1, _CACHED_VALUES // (years * replicates))
        groups = [slice(start, start + stride) for start in range(0, policies, stride)]
        summaries = np.vstack([self._summarise(catch[group], ssb[group]) for group in groups])
        return np.column_stack([summaries, rmax_capped / (years * replicates), quota_capped / replicates])

    def _summarise(self, catch: Floats, ssb: Floats) -> Floats:
        policies, years, _ = catch.shape
        is_deterministic = self.job.errors.is_deterministic
        columns = [
            *mean_and_error(catch.sum(axis=1).astype(float) / years, is_deterministic),
            row_percentiles(catch.reshape(policies, -1), PERCENTILES),
            (ssb.sum(axis=1).astype(float) / years).mean(axis=1),
            row_percentiles(ssb.reshape(policies, -1), PERCENTILES),
            *rule_statistics(catch, ssb, self.job.limit, is_deterministic).values(),
        ]
        return np.column_stack(columns)


_latest: dict[str, Simulator] = {}


def run_blocks(key: str, job: RiskJob, blocks: Sequence[Block]) -> list[Floats]:
    """A worker's task. `key` names the job, so that a worker draws its deviates only once."""
    simulator = _latest.get(key) or Simulator(job)
    _latest.clear()
    _latest[key] = simulator
    return [simulator.statistics(block) for block in blocks]
