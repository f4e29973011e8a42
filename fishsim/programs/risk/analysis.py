"""Simulating every policy, choosing a rule, and following chosen ones year by year."""

import uuid
from contextlib import closing
from typing import Any

import numpy as np

from fishsim.arrays import Floats, Ints
from fishsim.errors import Notes
from fishsim.models.population.catch import fishing_mortality
from fishsim.models.quota.fishery import stepping
from fishsim.models.quota.policies import Policies, policies_of
from fishsim.models.simulation.risk import STATISTICS, RiskJob, Simulator, run_blocks
from fishsim.programs import workers
from fishsim.programs.quotae import policy_table
from fishsim.programs.risk.inputs import RiskInput
from fishsim.results import Table, columns

RULE = ("lower_quota_level", "upper_quota_level", "lower_quota_proportion")
_WORTH_SHARING = 5_000_000  # stock-years; fewer are done before workers could start
_CANDIDATES = 20


def prepare(found: RiskInput) -> RiskJob:
    job = RiskJob(found.deck, found.chance, found.limit, found.burn_in)
    if not found.limit_is_share:
        return job
    idle = (
        policies_of(found.deck.runs[:1])
        .select(slice(1))
        ._replace(quota_proportion=np.zeros(1), lower_quota_proportion=np.zeros(1))
    )
    _, spawners, _, _ = Simulator(job).record((found.deck.runs[0], idle))
    return job._replace(limit=found.limit * float(spawners[:, found.burn_in :].mean(dtype=float)))


def simulate(found: RiskInput, job: RiskJob, policies: Policies, notes: Notes) -> Table:
    """The statistics of these policies, in their order."""
    blocks = job.blocks(policies)
    work = job.replicates * sum(run.years * block.size for run, block in blocks)
    cores = found.workers or (workers.default_workers() if work > _WORTH_SHARING else 1)
    per_chunk = -(-found.chunk_size // blocks[0][1].size) if found.chunk_size else -(-len(blocks) // (50 * cores))
    chunks = [blocks[start : start + per_chunk] for start in range(0, len(blocks), per_chunk)]
    key = uuid.uuid4().hex
    tasks = [(key, job, chunk) for chunk in chunks]
    outcomes = (
        workers.on_cluster(run_blocks, tasks, found.scheduler)
        if found.scheduler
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


def policies_table(found: RiskInput, job: RiskJob, notes: Notes) -> Table:
    policies = policies_of(found.deck.runs)
    return (
        policy_table(found.deck.runs)
        | {name: getattr(policies, name) for name in RULE}
        | simulate(found, job, policies, notes)
    )


def ranked(table: Table, measure: str, max_risk: float) -> Ints:
    """The policies within the risk, best yield first."""
    allowed = np.flatnonzero(table[measure] <= max_risk)
    return allowed[np.lexsort((table[measure][allowed], -table["mean_yield"][allowed]))]


def recommend(found: RiskInput, job: RiskJob, table: Table, notes: Notes) -> tuple[Table, int | None]:
    """The best policies within the risk, down to the first that stays within it on fresh histories.

    The best of many is apt to have been lucky, which is why it is tried again.
    """
    assert found.max_risk is not None
    measure, best = found.risk_measure, ranked(table, found.risk_measure, found.max_risk)[:_CANDIDATES]
    if not len(best):
        notes.warn(
            None, f"no policy keeps {measure} within {found.max_risk:g}; the lowest is {table[measure].min():.3g}"
        )
        return {}, None
    again = job._replace(chance=job.chance._replace(stage=1))
    fresh = simulate(found, again, policies_of(found.deck.runs).select(best), notes)
    confirmed = fresh[measure] <= found.max_risk
    if not confirmed.any():
        notes.warn(
            None, f"none of the best {len(best)} policies stays within the risk on fresh histories; use more replicates"
        )
    tried = slice(confirmed.argmax() + 1 if confirmed.any() else None)
    rows = {name: table[name][best] for name in ("run", "age_at_recruitment", "quota_proportion", *RULE, "mean_yield")}
    rows |= {"risk": table[measure][best], "fresh_mean_yield": fresh["mean_yield"], "fresh_risk": fresh[measure]}
    rows |= {"fresh_risk_se": fresh[f"{measure}_se"], "confirmed": confirmed}
    return {name: values[tried] for name, values in rows.items()}, int(
        best[confirmed.argmax()]
    ) if confirmed.any() else None


def follow(simulator: Simulator, table: Table, position: int, replicates: int) -> tuple[Ints, dict[str, Floats]]:
    """One policy's years, and its series by [replicate, year] for the first so many replicates."""
    deck = simulator.job.deck
    run, policy = deck.runs[table["run"][position] - 1], policies_of(deck.runs).select(slice(position, position + 1))
    rows = []
    with stepping():
        for _, fishery in simulator.years((run, policy), slice(replicates), np.zeros(1)):
            rows.append(
                np.array(
                    [
                        fishery.spawners,
                        fishery.total,
                        fishery.recruits,
                        fishery.quota,
                        fishery.catch,
                        *fishery.rates[::-1],
                    ],
                    dtype=float,
                )
            )
    names = (
        "spawning_biomass",
        "total_biomass",
        "recruitment",
        "quota",
        "yield",
        "exploitation_rate",
        "sublegal_exploitation_rate",
    )
    series = dict(zip(names, np.transpose(rows, (1, 2, 0)), strict=True))
    series["fishing_mortality"] = fishing_mortality(series["exploitation_rate"], run.natural_mortality)
    return run.first_year + np.arange(run.years), series


def trajectories(simulator: Simulator, table: Table, position: int, replicates: int) -> Table:
    years, series = follow(simulator, table, position, replicates)
    keys: dict[str, Any] = {name: table[name][position] for name in ("run", "age_at_recruitment", "quota_proportion")}
    return columns(**keys, replicate=np.arange(1, len(series["yield"]) + 1)[:, None], year=years, **series)
