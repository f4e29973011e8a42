"""A recommended rule, tried on the saved stock itself and not on QUOTAE's simpler copy of it."""

import numpy as np

from fishsim.errors import Notes
from fishsim.models.population.recruitment import TOTAL_BIOMASS
from fishsim.models.quota.inputs import QuotaRun
from fishsim.models.quota.policies import Policies
from fishsim.models.simulation.harvest import HarvestJob, Simulator
from fishsim.models.simulation.harvest_rules import FLEET, rules_of
from fishsim.models.simulation.harvested_stocks import World
from fishsim.models.simulation.risk import RiskJob
from fishsim.programs.risk.inputs import RiskInput

_RULE = ("quota_proportion", "lower_quota_level", "upper_quota_level", "lower_quota_proportion")
_RISKS = {"risk_per_year": "prob1", "risk_ever": "prob2", "prob3": "prob3"}
_MOST_REPLICATES = 2000


def on_full_stock(inputs: RiskInput, job: RiskJob, run: QuotaRun, policy: Policies, notes: Notes) -> dict[str, float]:
    """Risk and mean landings with the rule's own age at recruitment, and with the fleet's selectivity."""
    joined, aims = inputs.joined, inputs.aims
    if not (joined and aims):
        return {}
    curve, stock = joined.curve, joined.stock
    if (
        run.quota_basis
        or run.sublegal_proportion
        or run.has_recruitment_limit
        or TOTAL_BIOMASS in curve.form.variables()
    ):
        doubt = "the recommended rule is not tried on the full stock, which needs a quota on spawners"
        notes.warn(None, f"{doubt}, no sublegal catch, no RMAX and no TPOP; its risk may be far understated")
        return {}
    series = job.deck.environment.by_variable()
    world = World(
        stock._replace(assumed_ages=0),
        curve,
        job.chance._replace(replicates=min(job.replicates, _MOST_REPLICATES)),
        run.years,
        max(stock.recruits or 0, float(stock.number[0]), float(np.nan_to_num(joined.settled["r0"]))),
        environment={name: np.mean(series[name].rows, axis=1) for name in curve.series},
        assessment_lag=job.assessment_lag,
    )
    simulator, outcome = Simulator(HarvestJob(world, job.limit, job.burn_in)), {}
    for prefix, age in (("full_stock", policy.age_at_recruitment[0]), ("fleet", FLEET)):
        rule = {name: getattr(policy, name)[0] for name in _RULE} | {"age_at_recruitment": age}
        statistics = simulator.statistics(rules_of([rule]))
        outcome[f"{prefix}_risk"] = float(statistics[_RISKS[aims.risk]][0])
        outcome[f"{prefix}_mean_yield"] = float(statistics["landings_mean"][0])
    if (risk := outcome["full_stock_risk"]) > aims.limits[aims.risk]:
        doubt = f"on the full stock the recommended rule has a risk of {risk:.3g}, above that allowed"
        notes.warn(None, f"{doubt}, since QUOTAE cannot hold this stock; choose the rule with mse")
    elif (risk := outcome["fleet_risk"]) > aims.limits[aims.risk]:
        doubt = f"the recommended rule is safe only if no fish under age {policy.age_at_recruitment[0]} is caught"
        notes.warn(
            None, f"{doubt}: with the fleet's present selectivity its risk is {risk:.3g}; mse tests rules with that"
        )
    return outcome
