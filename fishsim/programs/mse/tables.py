"""The tables of `mse`."""

from typing import Any

import numpy as np

from fishsim.models.simulation.harvest_rules import DEFAULTS, FLEET, Rules
from fishsim.programs.mse.analysis import Analysis
from fishsim.tables import Table, columns, from_rows, stacked

_OWN_TO = {
    "f": ("btrigger", "closed_below"),
    "quota": ("lower_quota_level", "upper_quota_level", "lower_quota_proportion"),
}
_ASSESSED = ("fits", "failed_fits", "ssb_bias", "ssb_error_p5", "ssb_error_p95", "f_bias", "f_error_p5", "f_error_p95")
_CHOSEN = ("landings_mean", "landings_p50", "share_closed", "catch_change")


def _rule_columns(rules: Rules) -> Table:
    """A setting that a rule does not have is missing."""
    table: Table = {"rule": np.arange(1, rules.size + 1), "kind": rules.kinds.astype(object), **rules._asdict()}
    for kind, names in _OWN_TO.items():
        table |= {name: np.where(rules.kinds == kind, table[name], np.nan) for name in names}
    table["age_at_recruitment"] = np.array(
        [None if age == FLEET else int(age) for age in rules.age_at_recruitment], object
    )
    return table | {
        name: np.where(table[name] == DEFAULTS[name], np.nan, table[name]) for name in ("max_decrease", "max_increase")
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


def mse_tables(analysis: Analysis) -> dict[str, Table]:
    inputs, rules, years = analysis.inputs, _rule_columns(analysis.rules), analysis.years
    job, numbers = inputs.job, rules["rule"][:, None]
    tables = {
        "rules": rules | {_renamed(name): values for name, values in analysis.statistics.items() if values.ndim == 1},
        "reference_points": _reference_points(analysis, rules),
        "recommendation": _recommendation(analysis, rules),
        "rebuilding": from_rows([analysis.rebuilding] if analysis.rebuilding else []),
    }
    if job.periods:
        ends = np.array([years[period][[0, -1]] for period in job.periods])
        periods = {
            "period": np.array(["short_term", "long_term"], object),
            "first_year": ends[:, 0],
            "last_year": ends[:, 1],
        }
        yearly = _prefixed(analysis, "yearly_")
        assessed = {name: yearly.pop(name) for name in _ASSESSED if name in yearly}
        tables["periods"] = columns(rule=numbers, **periods, **_prefixed(analysis, "period_"))
        tables["yearly"] = columns(rule=numbers, year=years, **yearly)
        if assessed:
            table = columns(rule=numbers, year=years, **assessed)
            tables["assessment"] = {name: values[table["fits"] > 0] for name, values in table.items()}
    tables["trajectories"] = stacked(
        columns(rule=number + 1, replicate=np.arange(1, len(series["f"]) + 1)[:, None], year=years, **series)
        for number, series in analysis.trajectories.items()
    )
    tables |= {
        "curves": from_rows(inputs.recruitment.weights),
        "recruitment": from_rows([inputs.recruitment.joined.settled]),
    }
    tables |= {"observation_errors": _observation_errors(analysis), "settings": _settings(analysis)}
    return {name: table for name, table in tables.items() if table}


def _reference_points(analysis: Analysis, rules: Table) -> Table:
    """Where there are several sweeps of F, each row has the settings that tell its own apart."""
    firsts = [first for first, _ in analysis.points]
    telling = [name for name in Rules._fields[1:] if len({str(value) for value in rules[name][firsts]}) > 1]
    return from_rows(
        [row | {name: rules[name][first] for name in telling} for first, rows in analysis.points for row in rows]
    )


def _recommendation(analysis: Analysis, rules: Table) -> Table:
    if analysis.recommendation is None:
        return {}
    (positions, fresh, confirmed), measure = analysis.recommendation, analysis.inputs.risk_measure
    table = {name: values[positions] for name, values in rules.items()}
    table |= {name: analysis.statistics[name][positions] for name in _CHOSEN} | {
        "risk": analysis.statistics[measure][positions]
    }
    retried = {
        "fresh_landings_mean": fresh["landings_mean"],
        "fresh_risk": fresh[measure],
        "fresh_risk_se": fresh[f"{measure}_se"],
    }
    return table | retried | {"confirmed": confirmed}


def _observation_errors(analysis: Analysis) -> Table:
    if not (feedback := analysis.inputs.feedback):
        return {}
    model, ages = feedback.assessment.observation, feedback.assessment.first_fit.history.ages
    surveys = [
        {"source": one.survey, "first_age": ages[one.columns[0]], "last_age": ages[one.columns[-1]], "sigma": sigma}
        for one, sigma, continues in zip(model.surveys, model.indices.sigma, model.schedule.continues, strict=True)
        if continues
    ]
    catches = zip(ages, model.catch_sigma, strict=True)
    return from_rows(
        surveys + [{"source": "catch", "first_age": age, "last_age": age, "sigma": sigma} for age, sigma in catches]
    )


def _settings(analysis: Analysis) -> Table:
    inputs, job, world = analysis.inputs, analysis.inputs.job, analysis.inputs.job.world
    row: dict[str, Any] = {
        name: getattr(world.chance, name) for name in ("replicates", "seed", "sigma", "rho", "catch_cv")
    }
    row |= {name: getattr(world, name) for name in ("years", "f_cv", "f_phi", "ssb_cv")}
    row |= {"burn_in": job.burn_in, "blim": job.blim, "unfished_ssb": inputs.unfished, "units": world.stock.units}
    row |= {
        "start": "steady" if world.starts_steady else "today",
        "biology": "resampled" if world.biology_years else "mean",
    }
    return from_rows([row | {"assessment": inputs.feedback and inputs.feedback.assessment.method.name}])
