"""The tables of `risk`."""

from typing import Any

import numpy as np

from fishsim.programs.quotae.tables import policy_table, runs_table
from fishsim.programs.risk.analysis import Analysis, Trajectory
from fishsim.tables import Table, columns, from_rows, stacked

_NAMES = ("run", "age_at_recruitment", "quota_proportion")
_RULE = ("lower_quota_level", "upper_quota_level", "lower_quota_proportion")
_ERRORS = ("replicates", "seed", "sigma", "rho", "assessment_cv", "catch_cv")


def risk_tables(analysis: Analysis) -> dict[str, Table]:
    job = analysis.job
    deck = analysis.job.deck
    policies = policy_table(deck.runs, analysis.policies)
    policies |= {name: getattr(analysis.policies, name) for name in _RULE} | analysis.statistics
    settings = {name: getattr(job.errors, name) for name in _ERRORS} | {"limit": job.limit, "burn_in": job.burn_in}
    settings["assessment_lag"] = job.assessment_lag
    tables = {
        "policies": policies,
        "runs": runs_table(deck, deck.runs),
        "settings": from_rows([settings]),
        "recruitment": from_rows([deck.settled] if deck.settled else []),
        "recommendation": _recommendation(analysis, policies),
        "trajectories": stacked(_trajectory(one, policies) for one in analysis.trajectories),
    }
    return {name: table for name, table in tables.items() if table}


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
