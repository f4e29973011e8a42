"""A recommended rule, tried on the saved stock itself and not on QUOTAE's simpler copy of it."""

import numpy as np

from fishsim.errors import Notes
from fishsim.models.population.recruitment import TOTAL_BIOMASS
from fishsim.models.quota.inputs import QuotaRun
from fishsim.models.quota.policies import Policies
from fishsim.models.simulation.harvest import HarvestJob
from fishsim.models.simulation.operating_model import OperatingModel
from fishsim.models.simulation.risk import RiskJob
from fishsim.models.simulation.rules.rule import FLEET
from fishsim.models.simulation.rules.two_step_quota import TwoStepQuota
from fishsim.programs.common.trials import Trials
from fishsim.programs.risk.inputs import RiskInput

_RISKS = {"risk_per_year": "prob1", "risk_ever": "prob2", "prob3": "prob3"}
_MOST_REPLICATES = 2000


def on_full_stock(inputs: RiskInput, job: RiskJob, run: QuotaRun, policy: Policies, notes: Notes) -> dict[str, float]:
    """Risk and mean landings with the rule's own age at recruitment, and with the fleet's selectivity."""
    joined = inputs.joined
    aims = inputs.aims
    if not (joined and aims):
        return {}
    curve = joined.curve
    stock = joined.stock
    if (
        run.quota_basis
        or run.sublegal_proportion
        or run.has_recruitment_limit
        or TOTAL_BIOMASS in curve.form.variables()
    ):
        doubt = "the recommended rule is not tried on the full stock, which needs a quota on SSB"
        notes.warn(None, f"{doubt}, no sublegal catch, no RMAX and no TPOP; its risk may be far understated")
        return {}
    series = job.deck.environment.by_variable()
    model = OperatingModel(
        stock._replace(assumed_ages=0),
        curve,
        job.errors._replace(replicates=min(job.replicates, _MOST_REPLICATES)),
        run.years,
        max(stock.recruits or 0, float(stock.number[0]), float(np.nan_to_num(joined.settled["r0"]))),
        environment={name: np.mean(series[name].rows, axis=1) for name in curve.series},
        climate=job.climate,
        assessment_lag=job.assessment_lag,
    )
    quota = {parameter.name: getattr(policy, parameter.name) for parameter in TwoStepQuota.parameters}
    rules = [TwoStepQuota(**quota, age_at_recruitment=age) for age in (policy.age_at_recruitment[0], FLEET)]
    statistics = Trials(HarvestJob(model, job.limit, job.burn_in), None, inputs.sharing, notes).statistics(rules)
    outcome = {}
    for number, prefix in enumerate(("full_stock", "fleet")):
        outcome[f"{prefix}_risk"] = float(statistics[_RISKS[aims.risk]][number])
        outcome[f"{prefix}_mean_yield"] = float(statistics["landings_mean"][number])
    if (risk := outcome["full_stock_risk"]) > aims.limits[aims.risk]:
        doubt = f"on the full stock the recommended rule has a risk of {risk:.3g}, above that allowed"
        notes.warn(None, f"{doubt}, since QUOTAE cannot hold this stock; choose the rule with mse")
    elif (risk := outcome["fleet_risk"]) > aims.limits[aims.risk]:
        doubt = f"the recommended rule is safe only if no fish under age {policy.age_at_recruitment[0]} is caught"
        notes.warn(
            None, f"{doubt}: with the fleet's present selectivity its risk is {risk:.3g}; mse tests rules with that"
        )
    return outcome
