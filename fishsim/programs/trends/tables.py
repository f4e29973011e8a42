"""The tables of `trends`."""

from typing import Any

import numpy as np

from fishsim.programs.trends.analysis import Analysis, Cycles, Survival
from fishsim.programs.trends.catch_data import CatchIndices
from fishsim.tables import Table, columns, from_rows, stacked


def trends_tables(analysis: Analysis) -> dict[str, Table]:
    tables = _series_tables(analysis) | _relation_tables(analysis)
    tables["recruits_per_spawner"] = from_rows([analysis.parabola._asdict()] if analysis.parabola else [])
    tables |= _cycle_tables(analysis.cycles) if analysis.cycles else {}
    if analysis.inputs.catch and analysis.survival:
        tables |= _catch_tables(analysis.inputs.catch, analysis.survival)
    return {name: table for name, table in tables.items() if table}


def _series_tables(analysis: Analysis) -> dict[str, Table]:
    terms, by_year = [], []
    for name, series in analysis.inputs.series.items():
        trend, powers = analysis.trends[name], np.arange(series.degree + 1)
        terms.append(
            columns(series=name, power=powers, coefficient=trend.coefficients, std_error=trend.std_errors, r2=trend.r2)
        )
        values = {"value": series.values, "trend": trend.values, "deviation": analysis.deviations[name]}
        by_year.append(columns(series=name, year=series.years, **values, status=np.array(series.status, dtype=object)))
    return {"trends": stacked(terms), "deviations": stacked(by_year)}


def _relation_tables(analysis: Analysis) -> dict[str, Table]:
    overall, lagged, periods = [], [], []
    for (x, y), relation in analysis.relations.items():
        names = {"x": x, "y": y}
        overall += [names | {"of": kind} | one._asdict() for kind, one in relation.overall.items()]
        for lag, one in relation.by_lag.items():
            lagged.append(
                names | {"lag": lag} | {k: v for k, v in one._asdict().items() if k not in ("intercept", "slope")}
            )
        periods += [names | _ends(period) | one._asdict() for period, one in relation.by_period.items()]
    strongest = [
        {"x": x, "y": y} | relation.strongest._asdict()
        for (x, y), relation in analysis.relations.items()
        if relation.strongest
    ]
    return {
        "correlations": from_rows(overall),
        "lags": from_rows(lagged),
        "strongest_lag": from_rows(strongest),
        "periods": from_rows(periods),
    }


def _ends(period: range) -> dict[str, Any]:
    return {"first_year": period[0], "last_year": period[-1]}


def _cycle_tables(cycles: Cycles) -> dict[str, Table]:
    tables = {
        "spawner_weights": columns(
            age=np.arange(1, len(cycles.weights)), weight=cycles.weights[1:], source=cycles.source
        ),
        "cycles": columns(cycle_length=cycles.lengths, r=cycles.r),
        "no_effect_test": from_rows(cycles.null_tests),
    }
    if cycles.feedback:
        period, line, mean_age, outcome = cycles.feedback
        figures = outcome._asdict()
        series = {"stock_index": figures.pop("stock"), "year_class_index": figures.pop("year_classes")}
        setting = {"intercept": line.intercept, "slope": line.slope, "mean_age": mean_age}
        tables["feedback"] = from_rows([_ends(period) | setting | figures])
        tables["feedback_series"] = columns(year=np.arange(len(outcome.stock)), **series)
    return tables


def _catch_tables(catch: CatchIndices, survival: Survival) -> dict[str, Table]:
    years = sorted({year for values in catch.indices.values() for year in values})
    indices = {f"{name}_index": [values.get(year, np.nan) for year in years] for name, values in catch.indices.items()}
    return {
        "indices": columns(year=years, **indices) if indices else {},
        "survival": columns(year=catch.years[:-1], age=catch.survival_age, **survival._asdict()),
    }
