"""The tables of `mse`."""

from typing import Any

import numpy as np

from fishsim.models.simulation.rules.own import LIFT_LIMITS, OwnRule
from fishsim.models.simulation.rules.rule import NO_EFFECT
from fishsim.programs.common.environment.across import by_scenario, environment_table
from fishsim.programs.mse.analysis import Analysis
from fishsim.programs.mse.scenario_results import scenario_rows
from fishsim.programs.mse.settings import RULE_SETTINGS
from fishsim.tables import Table, columns, from_rows, stacked

_ASSESSED = ("fits", "failed_fits", "ssb_bias", "ssb_error_p5", "ssb_error_p95", "f_bias", "f_error_p5", "f_error_p95")
_CHOSEN = ("landings_mean", "landings_p50", "share_closed", "catch_change")


def mse_tables(analysis: Analysis) -> dict[str, Table]:
    """With scenarios, those that differ between them have the scenario as their first column."""
    recruitment = analysis.inputs.recruitment
    own = tables_of_scenario(analysis)
    if analysis.scenarios:
        each = {name: tables_of_scenario(one) for name, one in analysis.scenarios.items()}
        own = {key: by_scenario({name: tables[key] for name, tables in each.items()}) for key in own}
        own |= {"scenarios": from_rows(scenario_rows(analysis)), "steady_states": from_rows(analysis.steady_states)}
    outlook = analysis.inputs.outlook
    model = analysis.inputs.job.model
    tables = {
        **own,
        "recommendation": _recommendation(analysis, _rule_columns(analysis)),
        "environment": environment_table(outlook, model.years) if outlook and not model.starts_steady else {},
        "curves": from_rows(recruitment.weights),
        "recruitment": from_rows([recruitment.joined.settled]),
        "observation_errors": _observation_errors(analysis),
        "settings": _settings(analysis),
    }
    return {name: table for name, table in tables.items() if table}


def tables_of_scenario(analysis: Analysis) -> dict[str, Table]:
    """Some may be empty."""
    rules = _rule_columns(analysis)
    overall = {_renamed(name): values for name, values in analysis.statistics.items() if values.ndim == 1}
    return {
        "rules": rules | overall,
        "reference_points": _reference_points(analysis, rules),
        "fmsy_by_curve": _fmsy_by_curve(analysis, rules),
        "rebuilding": _rebuilding(analysis),
        **_from_today(analysis),
        "trajectories": _trajectories(analysis),
    }


def _rule_columns(analysis: Analysis) -> Table:
    """A setting that a rule does not have, or that does nothing, is missing."""
    table: Table = {
        "rule": np.arange(1, len(analysis.rules) + 1),
        "kind": np.array([rule.kind for rule in analysis.rules], object),
    }
    for setting in RULE_SETTINGS:
        table[setting.name] = analysis.setting(setting.name)
    for name, idle in NO_EFFECT.items():
        table[name] = np.where(table[name] == idle, np.nan, table[name])
    ages = [None if np.isnan(age) else int(age) for age in table["age_at_recruitment"]]
    return table | {"age_at_recruitment": np.array(ages, object)} | _own_rule_columns(analysis)


def _own_rule_columns(analysis: Analysis) -> Table:
    own = [rule for rule in analysis.rules if isinstance(rule, OwnRule)]
    if not own:
        return {}
    names = dict.fromkeys(name for rule in own for name in rule.names)
    lifted = analysis.setting(LIFT_LIMITS.name)
    return {
        "formula": np.array([rule.text or None for rule in analysis.rules], object),
        **{name: analysis.setting(name) for name in names},
        LIFT_LIMITS.name: np.where(lifted > 0, lifted, np.nan),
    }


def _renamed(name: str) -> str:
    """`f` is a rule's target, so the F that comes of it has a longer name."""
    return f"realised_{name}" if name.startswith(("f_mean", "f_p")) or name == "f" else name


def _prefixed(analysis: Analysis, prefix: str) -> dict[str, Any]:
    return {
        _renamed(name.removeprefix(prefix)): values
        for name, values in analysis.statistics.items()
        if name.startswith(prefix)
    }


def _from_today(analysis: Analysis) -> dict[str, Table]:
    periods = analysis.inputs.job.periods
    if not periods:
        return {}
    years = analysis.years
    numbers = np.arange(1, len(analysis.rules) + 1)[:, None]
    yearly = _prefixed(analysis, "yearly_")
    assessed = {name: yearly.pop(name) for name in _ASSESSED if name in yearly}
    tables = {
        "periods": columns(
            rule=numbers,
            period=np.array(["short_term", "long_term"], object),
            first_year=np.array([years[period][0] for period in periods]),
            last_year=np.array([years[period][-1] for period in periods]),
            **_prefixed(analysis, "period_"),
        ),
        "yearly": columns(rule=numbers, year=years, **yearly),
    }
    if assessed:
        every_year = columns(rule=numbers, year=years, **assessed)
        tables["assessment"] = {name: values[every_year["fits"] > 0] for name, values in every_year.items()}
    return tables


def _trajectories(analysis: Analysis) -> Table:
    """With each replicate's own environment."""
    if not analysis.trajectories:
        return {}
    model = analysis.inputs.job.model
    count = analysis.inputs.trajectory_replicates
    drawn = model.drawn_climate().items()
    environment = {f"environment_{name}": values[model.years_before :, :count].T for name, values in drawn}
    return stacked(
        columns(
            rule=number + 1, replicate=np.arange(1, count + 1)[:, None], year=analysis.years, **series, **environment
        )
        for number, series in analysis.trajectories.items()
    )


def _telling_settings(analysis: Analysis, rules: Table) -> dict[int, dict[str, Any]]:
    """By each sweep's first rule: the settings that tell it from the other sweeps of F."""
    firsts = [points.first_rule for points in analysis.points]
    others = [setting.name for setting in RULE_SETTINGS if setting.name != "f"]
    telling = [name for name in others if len({str(value) for value in rules[name][firsts]}) > 1]
    return {first: {name: rules[name][first] for name in telling} for first in firsts}


def _reference_points(analysis: Analysis, rules: Table) -> Table:
    settings = _telling_settings(analysis, rules)
    rows = [row | settings[points.first_rule] for points in analysis.points for row in points.rows]
    table = from_rows(rows)
    if table:
        table["f_se"] = table.pop("f_se")  # last, so that the other columns keep their places
    return table


def _fmsy_by_curve(analysis: Analysis, rules: Table) -> Table:
    settings = _telling_settings(analysis, rules)
    rows = []
    for first_rule, curves in analysis.by_curve.items():
        rows += [curve._asdict() | settings[first_rule] for curve in curves]
    return from_rows(rows)


def _recommendation(analysis: Analysis, rules: Table) -> Table:
    if analysis.recommendation is None:
        return {}
    positions, fresh, confirmed = analysis.recommendation
    measure = analysis.inputs.risk_measure
    return {
        **{name: values[positions] for name, values in rules.items()},
        **{name: analysis.over_scenarios[name][positions] for name in _CHOSEN},
        "risk": analysis.over_scenarios[measure][positions],
        "fresh_landings_mean": fresh["landings_mean"],
        "fresh_risk": fresh[measure],
        "fresh_risk_se": fresh[f"{measure}_se"],
        "confirmed": confirmed,
    }


def _rebuilding(analysis: Analysis) -> Table:
    plan = analysis.rebuilding
    if plan is None:
        return {}
    row = {
        "year": plan.aim.year,
        "ssb": analysis.inputs.job.rebuilt_at,
        "chance_wanted": plan.aim.probability,
        "f": plan.rule.level[0],
        "chance": plan.outcome.probability,
        "landings_p50": plan.outcome.median_landings,
        "chance_unfished": plan.probability_unfished,
        "rule": analysis.featured + 1,
    }
    return from_rows([row])


def _observation_errors(analysis: Analysis) -> Table:
    feedback = analysis.inputs.feedback
    if not feedback:
        return {}
    model = feedback.assessment.observation
    ages = feedback.assessment.first_fit.history.ages
    rows = []
    for series, sigma, continues in zip(model.surveys, model.indices.sigma, model.schedule.continues, strict=True):
        if continues:
            first_age = ages[series.columns[0]]
            last_age = ages[series.columns[-1]]
            rows.append({"source": series.survey, "first_age": first_age, "last_age": last_age, "sigma": sigma})
    for age, sigma in zip(ages, model.catch_sigma, strict=True):
        rows.append({"source": "catch", "first_age": age, "last_age": age, "sigma": sigma})
    return from_rows(rows)


def _settings(analysis: Analysis) -> Table:
    inputs = analysis.inputs
    model = inputs.job.model
    row = {
        **{name: getattr(model.errors, name) for name in ("replicates", "seed", "sigma", "rho", "catch_cv")},
        **{name: getattr(model, name) for name in ("years", "f_cv", "f_phi", "ssb_cv")},
        "burn_in": inputs.job.burn_in,
        "blim": inputs.job.blim,
        "unfished_ssb": inputs.unfished,
        "units": model.stock.units,
        "start": "steady" if model.starts_steady else "today",
        "biology": "resampled" if model.biology_years else "mean",
        "assessment": inputs.feedback.assessment.method.name if inputs.feedback else None,
    }
    return from_rows([row])
