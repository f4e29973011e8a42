"""The tables of `risk`."""

from typing import Any

import numpy as np

from fishsim.programs.common.environment.across import by_scenario, cost_of, environment_table
from fishsim.programs.common.rule_choice import USUAL_RISK
from fishsim.programs.quotae.tables import policy_table, runs_table
from fishsim.programs.risk.analysis import Analysis, Trajectory
from fishsim.tables import Table, columns, from_rows, stacked

_NAMES = ("run", "age_at_recruitment", "quota_proportion")
_RULE = ("lower_quota_level", "upper_quota_level", "lower_quota_proportion")
_ERRORS = ("replicates", "seed", "sigma", "rho", "assessment_cv", "catch_cv")


def risk_tables(analysis: Analysis) -> dict[str, Table]:
    job = analysis.job
    deck = analysis.job.deck
    policies = policies_table(analysis)
    settings = {name: getattr(job.errors, name) for name in _ERRORS} | {"limit": job.limit, "burn_in": job.burn_in}
    settings["assessment_lag"] = job.assessment_lag
    tables = {
        "policies": policies,
        "runs": runs_table(deck, deck.runs),
        "settings": from_rows([settings]),
        "recruitment": from_rows([deck.settled] if deck.settled else []),
        "recommendation": _recommendation(analysis, policies | dict(analysis.over_scenarios)),
        "trajectories": _trajectories(analysis),
    }
    if analysis.scenarios:
        each = analysis.scenarios.items()
        tables["policies"] = by_scenario({name: policies_table(one) for name, one in each})
        tables["trajectories"] = by_scenario({name: _trajectories(one) for name, one in each})
        tables["scenarios"] = from_rows(scenario_rows(analysis))
    if outlook := analysis.inputs.outlook:
        tables["environment"] = environment_table(outlook, max(run.years for run in deck.runs))
    return {name: table for name, table in tables.items() if table}


def policies_table(analysis: Analysis) -> Table:
    """Of one scenario."""
    policies = policy_table(analysis.job.deck.runs, analysis.policies)
    return policies | {name: getattr(analysis.policies, name) for name in _RULE} | analysis.statistics


def scenario_rows(analysis: Analysis) -> list[dict[str, Any]]:
    """How the chosen policy fares under each scenario, and what it gives up there. Policies count from 1."""
    inputs = analysis.inputs
    chosen = analysis.chosen
    rows = []
    for name, one in analysis.scenarios.items():
        table = policies_table(one)
        is_allowed = inputs.aims.met_by(table) if inputs.aims else table[inputs.risk_measure] <= USUAL_RISK
        own = {key: table[key][chosen] for key in (*_NAMES, "mean_yield", "yield_p50", "risk_per_year", "prob3")}
        cost = cost_of(chosen, table[analysis.objective], is_allowed)
        rows.append({"scenario": name, **own, "within_limits": bool(is_allowed[chosen]), **cost})
    return rows


def _trajectories(analysis: Analysis) -> Table:
    return stacked(_trajectory(one, policies_table(analysis)) for one in analysis.trajectories)


def _recommendation(analysis: Analysis, policies: Table) -> Table:
    if analysis.recommendation is None:
        return {}
    (positions, fresh, confirmed) = analysis.recommendation
    measure = analysis.inputs.risk_measure
    return {name: policies[name][positions] for name in (*_NAMES, *_RULE, "mean_yield")} | {
        "risk": policies[measure][positions],
        "fresh_mean_yield": fresh["mean_yield"],
        "fresh_risk": fresh[measure],
        "fresh_risk_se": fresh[f"{measure}_se"],
        "confirmed": confirmed,
        **{name: policies[name][positions] for name in ("yield_p50", "share_closed", "yield_change")},
        **{name: np.where(confirmed, value, np.nan) for name, value in analysis.on_full_stock.items()},
    }


def _trajectory(trajectory: Trajectory, policies: Table) -> Table:
    position, years, series = trajectory
    keys: dict[str, Any] = {name: policies[name][position] for name in _NAMES}
    return columns(**keys, replicate=np.arange(1, len(series["yield"]) + 1)[:, None], year=years, **series)
