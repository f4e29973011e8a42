"""Simulating every policy, choosing a rule, and following chosen ones year by year."""

import uuid
from contextlib import closing
from typing import NamedTuple

import numpy as np

from fishsim.arrays import Bools, Floats, Ints
from fishsim.errors import Notes
from fishsim.models.population.catch import fishing_mortality
from fishsim.models.quota.fishery import stepping
from fishsim.models.quota.inputs import QuotaDeck, QuotaRun
from fishsim.models.quota.policies import Policies, policies_of
from fishsim.models.simulation.risk import PERCENTILES, STATISTICS, RiskJob, Simulator, run_blocks
from fishsim.programs.common import workers
from fishsim.programs.risk.inputs import RiskInput

_WORTH_SHARING = 5_000_000  # stock-years; fewer are done before workers could start
_CANDIDATES = 20
_FAN_REPLICATES = 2000
Statistics = dict[str, Floats]  # by policy


class Recommendation(NamedTuple):
    """The best policies within the risk, down to the first that stays within it on fresh histories."""

    positions: Ints  # in the deck's order
    fresh: Statistics
    confirmed: Bools


class Trajectory(NamedTuple):
    position: int
    years: Ints
    series: dict[str, Floats]  # [replicate, year]


class Fan(NamedTuple):
    position: int
    years: Ints
    percentiles: dict[str, Floats]  # [PERCENTILES, year]
    first_history: dict[str, Floats]


class Analysis(NamedTuple):
    inputs: RiskInput
    job: RiskJob
    policies: Policies
    statistics: Statistics
    recommendation: Recommendation | None
    best: int | None  # the recommended policy's position
    featured: list[int]  # the policies to draw
    trajectories: list[Trajectory]

    def frontier(self) -> Ints:
        """The policies that no other beats in both yield and risk, from the safest up."""
        risk, yields = self.statistics[self.inputs.risk_measure], self.statistics["mean_yield"]
        order = np.lexsort((-yields, risk))
        return order[yields[order] >= np.maximum.accumulate(yields[order])]

    def fans(self) -> list[Fan]:
        """The spread of each featured policy's years. Only figures need this second pass."""
        simulator, fans = Simulator(self.job), []
        for position in self.featured:
            _, years, series = _follow(simulator, self.policies, position, _FAN_REPLICATES)
            shown = {name: series[name] for name in ("yield", "spawning_biomass")}
            spread = {name: np.percentile(values, PERCENTILES, axis=0) for name, values in shown.items()}
            fans.append(Fan(position, years, spread, {name: values[0] for name, values in shown.items()}))
        return fans


def analyse(inputs: RiskInput, notes: Notes) -> Analysis:
    job, policies = _prepare(inputs), policies_of(inputs.deck.runs)
    statistics = _simulate(inputs, job, policies, notes)
    if (capped := statistics["share_rmax_capped"]).any():
        shares = f"{100 * capped.mean():.3g}% of years (at worst {100 * capped.max():.3g}%)"
        notes.warn(None, f"RMAX capped recruitment in {shares}")
    if count := int((statistics["share_quota_capped"] > 0).sum()):
        notes.warn(
            None, f"under {count} policies a quota is at times above the whole stock of legal size, and is capped at it"
        )
    recommendation = None if inputs.max_risk is None else _recommend(inputs, job, policies, statistics, notes)
    best = int(recommendation.positions[-1]) if recommendation and recommendation.confirmed[-1] else None
    if best is not None:
        tried = _run_of(inputs.deck, best).quota_proportions
        if tried.min() < policies.quota_proportion[best] == tried.max():
            notes.warn(None, "the recommended quota proportion is the highest tried, so a higher one may do better")
    featured = int(statistics["mean_yield"].argmax()) if best is None else best
    followed = list(dict.fromkeys(featured if position is None else position for position in inputs.trajectories))
    simulator = Simulator(job) if followed else None
    trajectories = [_follow(simulator, policies, n, inputs.trajectory_replicates) for n in followed if simulator]
    return Analysis(inputs, job, policies, statistics, recommendation, best, followed or [featured], trajectories)


def _run_of(deck: QuotaDeck, position: int) -> QuotaRun:
    return deck.runs[int(np.searchsorted(np.cumsum([run.policy_count for run in deck.runs]), position, side="right"))]


def _prepare(inputs: RiskInput) -> RiskJob:
    job = RiskJob(inputs.deck, inputs.chance, inputs.limit, inputs.burn_in)
    if not inputs.limit_is_share:
        return job
    idle = (
        policies_of(inputs.deck.runs[:1])
        .select(slice(1))
        ._replace(quota_proportion=np.zeros(1), lower_quota_proportion=np.zeros(1))
    )
    _, spawners, _, _ = Simulator(job).record((inputs.deck.runs[0], idle))
    return job._replace(limit=inputs.limit * float(spawners[:, inputs.burn_in :].mean(dtype=float)))


def _simulate(inputs: RiskInput, job: RiskJob, policies: Policies, notes: Notes) -> Statistics:
    """The statistics of these policies, in their order."""
    blocks = job.blocks(policies)
    work = job.replicates * sum(run.years * block.size for run, block in blocks)
    cores = inputs.workers or (workers.default_workers() if work > _WORTH_SHARING else 1)
    per_chunk = -(-inputs.chunk_size // blocks[0][1].size) if inputs.chunk_size else -(-len(blocks) // (50 * cores))
    chunks = [blocks[start : start + per_chunk] for start in range(0, len(blocks), per_chunk)]
    key = uuid.uuid4().hex
    tasks = [(key, job, chunk) for chunk in chunks]
    outcomes = (
        workers.on_cluster(run_blocks, tasks, inputs.scheduler)
        if inputs.scheduler
        else workers.on_cores(run_blocks, tasks, cores)
    )
    values = np.empty((policies.position.max() + 1, len(STATISTICS)))
    notes.progress(0, len(tasks))
    with closing(outcomes):
        for done, (number, results) in enumerate(outcomes, 1):
            for (_, block), result in zip(chunks[number], results, strict=True):
                values[block.position] = result
            notes.progress(done, len(tasks))
    return dict(zip(STATISTICS, values[policies.position].T, strict=True))


def _recommend(
    inputs: RiskInput, job: RiskJob, policies: Policies, statistics: Statistics, notes: Notes
) -> Recommendation | None:
    """The best of many is apt to have been lucky, which is why it is tried again."""
    assert inputs.max_risk is not None
    measure, risk = inputs.risk_measure, statistics[inputs.risk_measure]
    allowed = np.flatnonzero(risk <= inputs.max_risk)
    best = allowed[np.lexsort((risk[allowed], -statistics["mean_yield"][allowed]))][:_CANDIDATES]
    if not len(best):
        notes.warn(None, f"no policy keeps {measure} within {inputs.max_risk:g}; the lowest is {risk.min():.3g}")
        return None
    fresh = _simulate(inputs, job._replace(chance=job.chance._replace(stage=1)), policies.select(best), notes)
    confirmed = fresh[measure] <= inputs.max_risk
    if not confirmed.any():
        notes.warn(
            None, f"none of the best {len(best)} policies stays within the risk on fresh histories; use more replicates"
        )
    tried = slice(confirmed.argmax() + 1 if confirmed.any() else None)
    return Recommendation(best[tried], {name: values[tried] for name, values in fresh.items()}, confirmed[tried])


def _follow(simulator: Simulator, policies: Policies, position: int, replicates: int) -> Trajectory:
    """One policy's years, for the first so many replicates."""
    run, policy = _run_of(simulator.job.deck, position), policies.select(slice(position, position + 1))
    with stepping():
        rows = [
            np.array([f.biomass.spawning, f.biomass.total, f.recruits, f.quota, f.catch, *f.rates[::-1]], dtype=float)
            for _, f in simulator.years((run, policy), slice(replicates), np.zeros(1))
        ]
    names = ("spawning_biomass", "total_biomass", "recruitment", "quota", "yield", "exploitation_rate")
    series = dict(zip((*names, "sublegal_exploitation_rate"), np.transpose(rows, (1, 2, 0)), strict=True))
    series["fishing_mortality"] = fishing_mortality(series["exploitation_rate"], run.natural_mortality)
    return Trajectory(position, run.first_year + np.arange(run.years), series)
