"""Simulating every policy, choosing a rule, and following chosen ones year by year."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from fishsim.arrays import Floats, Ints
from fishsim.errors import ComputationError, Notes
from fishsim.models.population.catch import fishing_mortality
from fishsim.models.quota.fishery import stepping
from fishsim.models.quota.inputs import QuotaDeck, QuotaRun
from fishsim.models.quota.policies import Policies, policies_of
from fishsim.models.simulation.risk import PERCENTILES, STATISTICS, RiskJob, Simulator, run_blocks
from fishsim.programs.common.environment.across import over_scenarios, said_of
from fishsim.programs.common.rule_choice import (
    Recommendation,
    Statistics,
    best_of_the_safest,
    doubt_edges,
    recommend,
)
from fishsim.programs.risk.full_stock import on_full_stock
from fishsim.programs.risk.inputs import RiskInput

_WORTH_SHARING = 5_000_000  # stock-years; fewer are done before workers could start
_FAN_REPLICATES = 2000
_LONG_RUN_YEARS = 300
_LONG_RUN_REPLICATES = 1000


class Trajectory(NamedTuple):
    position: int
    years: Ints
    series: dict[str, Floats]  # [replicate, year]


class Fan(NamedTuple):
    position: int
    years: Ints
    percentiles: dict[str, Floats]  # [PERCENTILES, year]
    first_replicate: dict[str, Floats]


class Analysis(NamedTuple):
    inputs: RiskInput
    job: RiskJob
    policies: Policies
    statistics: Statistics
    recommendation: Recommendation | None
    best: int | None  # the recommended policy's position
    on_full_stock: dict[str, float]  # how that policy fares on the saved stock itself, if the deck stands for one
    featured: list[int]  # the policies to draw
    trajectories: list[Trajectory]
    # With scenarios, the fields above are of that in which the first featured policy is riskiest.
    scenarios: Mapping[str, "Analysis"] = {}
    over_scenarios: Mapping[str, Floats] = {}  # by policy: its worst risks, and the mean of its other statistics
    chosen: int = 0  # the recommended policy, or else the one that the answer speaks of

    @property
    def objective(self) -> str:
        return self.inputs.aims.objective if self.inputs.aims else "mean_yield"

    def frontier(self) -> Ints:
        """The policies that no other beats in both yield and risk, from the safest up."""
        risk = self.statistics[self.inputs.risk_measure]
        yields = self.statistics[self.objective]
        order = np.lexsort((-yields, risk))
        return order[yields[order] >= np.maximum.accumulate(yields[order])]

    def fans(self) -> list[Fan]:
        """The spread of each featured policy's years. Only figures need this second pass."""
        simulator = Simulator(self.job)
        fans = []
        for position in self.featured:
            _, years, series = _follow(simulator, self.policies, position, _FAN_REPLICATES)
            shown = {name: series[name] for name in ("yield", "spawning_biomass")}
            spread = {name: np.percentile(values, PERCENTILES, axis=0) for name, values in shown.items()}
            fans.append(Fan(position, years, spread, {name: values[0] for name, values in shown.items()}))
        return fans


def analyse(inputs: RiskInput, notes: Notes) -> Analysis:
    """Every policy meets every scenario with the same random numbers, and one is chosen for them all."""
    job = _prepare(inputs)
    outlook = inputs.outlook
    jobs = {climate.name: job._replace(climate=climate) for climate in outlook.climates} if outlook else {"": job}
    label = {name: name if len(jobs) > 1 else None for name in jobs}
    policies = policies_of(inputs.deck.runs)
    by_job = {}
    for name, own in jobs.items():
        with said_of(label[name], notes):
            by_job[name] = _simulate(inputs, own, policies, notes)
            _note_caps(by_job[name], notes)
    overall = over_scenarios(list(by_job.values()))

    def afresh(rows: Ints) -> Statistics:
        fresh = [own._replace(errors=own.errors._replace(stage=1)) for own in jobs.values()]
        return over_scenarios([_simulate(inputs, own, policies.select(rows), notes) for own in fresh])

    recommendation = inputs.aims and recommend(inputs.aims, overall, afresh, notes)
    best = recommendation.best if recommendation else None
    has_scenarios = bool(outlook and outlook.has_scenarios)
    chosen = _highest_yield(overall, inputs.risk_measure if has_scenarios else None) if best is None else best
    followed = list(dict.fromkeys(chosen if position is None else position for position in inputs.trajectories))
    analyses = {}
    for name, own in jobs.items():
        simulator = Simulator(own) if followed else None
        trajectories = [_follow(simulator, policies, n, inputs.trajectory_replicates) for n in followed if simulator]
        featured = followed or [chosen]
        analyses[name] = Analysis(inputs, own, policies, by_job[name], recommendation, best, {}, featured, trajectories)
    riskiest = max(analyses.values(), key=lambda one: one.statistics[inputs.risk_measure][chosen])
    full = {}
    if best is not None:
        _doubt_edges(inputs.deck, policies, best, notes)
        policy = policies.select(slice(best, best + 1))
        full = on_full_stock(inputs, riskiest.job, _run_of(inputs.deck, best), policy, notes)
    scenarios = analyses if has_scenarios else {}
    return riskiest._replace(on_full_stock=full, scenarios=scenarios, over_scenarios=overall, chosen=chosen)


def _highest_yield(statistics: Statistics, measure: str | None) -> int:
    """With a measure of risk, among the policies that are within the usual risk or, failing that, the safest."""
    if measure is None:
        return int(statistics["mean_yield"].argmax())
    return best_of_the_safest(statistics[measure], statistics["mean_yield"])


def _note_caps(statistics: Statistics, notes: Notes) -> None:
    if (capped := statistics["share_rmax_capped"]).any():
        shares = f"{100 * capped.mean():.3g}% of years (at worst {100 * capped.max():.3g}%)"
        notes.note(None, f"RMAX capped recruitment in {shares}")
    if count := int((statistics["share_quota_capped"] > 0).sum()):
        notes.note(
            None, f"under {count} policies a quota is at times above the whole stock of legal size, and is capped at it"
        )


def _run_of(deck: QuotaDeck, position: int) -> QuotaRun:
    return deck.runs[int(np.searchsorted(np.cumsum([run.policy_count for run in deck.runs]), position, side="right"))]


def _doubt_edges(deck: QuotaDeck, policies: Policies, best: int, notes: Notes) -> None:
    run = _run_of(deck, best)
    tried = {
        name: getattr(policies, name) for name in ("lower_quota_level", "upper_quota_level", "lower_quota_proportion")
    }
    if np.array_equal(policies.lower_quota_level, policies.upper_quota_level):
        del tried["upper_quota_level"]
    tried |= {"quota_proportion": run.quota_proportions, "age_at_recruitment": run.ages_at_recruitment}
    chosen = {name: getattr(policies, name)[best] for name in tried}
    doubt_edges(chosen, tried, {"age_at_recruitment": {run.first_age, run.last_age}}, notes)


def _prepare(inputs: RiskInput) -> RiskJob:
    ssb_sets_quota = inputs.joined and not any(run.quota_basis for run in inputs.deck.runs)
    earlier = inputs.joined.stock.recent_spawners if inputs.joined and ssb_sets_quota else ()
    limit = inputs.limit * _long_run_unfished(inputs) if inputs.limit_is_share else inputs.limit
    return RiskJob(inputs.deck, inputs.errors, limit, inputs.burn_in, inputs.assessment_lag, earlier)


def _long_run_unfished(inputs: RiskInput) -> float:
    """Run 1's mean spawning biomass with no fishing, once its start is forgotten. An environment comes round again."""
    settling = int(np.clip(15 / max(inputs.deck.runs[0].natural_mortality, 1e-9), 200, 1500))
    run = inputs.deck.runs[0]._replace(years=settling + _LONG_RUN_YEARS)
    errors = inputs.errors._replace(replicates=_LONG_RUN_REPLICATES, assessment_cv=0.0, catch_cv=0.0)
    idle = (
        policies_of((run,)).select(slice(1))._replace(quota_proportion=np.zeros(1), lower_quota_proportion=np.zeros(1))
    )
    climate = inputs.outlook.as_observed.in_steady_state() if inputs.outlook else None
    job = RiskJob(inputs.deck._replace(runs=(run,)), errors, 0, 0, climate=climate)
    try:
        _, ssb, _, _ = Simulator(job).record((run, idle))
    except ComputationError as error:
        raise ComputationError(
            f"{error}. The limit is a share of this unfished stock; give --limit a biomass"
        ) from None
    return float(ssb[:, settling:].mean(dtype=float))


def _simulate(inputs: RiskInput, job: RiskJob, policies: Policies, notes: Notes) -> Statistics:
    """The statistics of these policies, in their order."""
    blocks = job.blocks(policies)
    is_large = job.replicates * sum(run.years * block.size for run, block in blocks) > _WORTH_SHARING
    values = np.empty((policies.position.max() + 1, len(STATISTICS)))
    results = inputs.sharing.run(run_blocks, job, blocks, blocks[0][1].size, is_large, notes)
    for (_, block), result in zip(blocks, results, strict=True):
        values[block.position] = result
    return dict(zip(STATISTICS, values[policies.position].T, strict=True))


def _follow(simulator: Simulator, policies: Policies, position: int, replicates: int) -> Trajectory:
    """One policy's years, for the first so many replicates."""
    run = _run_of(simulator.job.deck, position)
    policy = policies.select(slice(position, position + 1))
    with stepping():
        rows = [
            np.array([f.biomass.spawning, f.biomass.total, f.recruits, f.quota, f.catch, *f.rates[::-1]], dtype=float)
            for _, f in simulator.years((run, policy), slice(replicates), np.zeros(1))
        ]
    names = ("spawning_biomass", "total_biomass", "recruitment", "quota", "yield", "exploitation_rate")
    series = dict(zip((*names, "sublegal_exploitation_rate"), np.transpose(rows, (1, 2, 0)), strict=True))
    series["fishing_mortality"] = fishing_mortality(series["exploitation_rate"], run.natural_mortality)
    return Trajectory(position, run.first_year + np.arange(run.years), series)
