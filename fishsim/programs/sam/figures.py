"""The figures of `sam`."""

import numpy as np

from fishsim.figures import Bubbles, Chart, Panel, Series, Sheet, biomass_units, plain_title
from fishsim.programs.common.assessments.figures import diagnostic_panels, residual_panels
from fishsim.programs.common.assessments.stock_figures import (
    interval_series,
    mean_f_label,
    retrospective_panels,
    stock_panels,
)
from fishsim.programs.sam.analysis import Analysis
from fishsim.programs.sam.inputs import SamInput
from fishsim.tables import Table, groups, rows_where

_PROCESSES = {"numbers": "ln N", "fishing_mortality": "ln F"}


def figure_names(inputs: SamInput) -> list[str]:
    names = ["biomass", "abundance", "fishing_mortality", "recruitment", "catch", "catch_fit"]
    names += ["catchability", "consistency", "process_residuals", "process_residuals"]
    for _ in inputs.fleet_columns:
        names += ["residuals", "survey_fit", "one_step_ahead"] if inputs.one_step_ahead else ["residuals", "survey_fit"]
    asked_for = {
        "retrospective": inputs.peels,
        "leave_one_out": inputs.leaves_one_out,
        "restarts": inputs.restarts,
        "self_test": inputs.self_tests,
        "comparison": inputs.compares,
    }
    return names + [name for name, is_asked_for in asked_for.items() if is_asked_for]


def sam_figures(analysis: Analysis, tables: dict[str, Table]) -> list[Sheet]:
    inputs = analysis.inputs
    units = biomass_units(inputs.units)
    shown, label = "mean_f", mean_f_label(analysis.history)
    if "spawning_biomass" in analysis.intervals:
        shown, label = "spawning_biomass", f"Spawning biomass ({units})"
    panels = stock_panels(analysis.history, tables, units, "Seen once or not at all")
    panels += [*_catch_fit(analysis, tables, units), *retrospective_panels(tables, shown, label)]
    diagnostics = [
        *residual_panels(tables.get("one_step_ahead", {}), "One-step-ahead residuals", "one_step_ahead"),
        *residual_panels(tables["residuals"]),
        *_process_residuals(tables),
        *diagnostic_panels(tables, units),
        *_restarts(tables),
        *_self_test(tables, shown, label),
        *_comparison(tables, shown, label),
    ]
    subject = plain_title(inputs.title)
    return [
        Sheet(inputs.title, panels),
        Sheet(f"{subject}: the fit to the data" if subject else "The fit to the data", diagnostics),
    ]


def _catch_fit(analysis: Analysis, tables: dict[str, Table], units: str) -> list[Panel]:
    if "catch" not in analysis.intervals:
        return []
    years = tables["summary"]["year"]
    series = [
        Series(years, analysis.intervals["catch"]["estimate"], "Estimated", colour=0),
        *interval_series(tables, "catch"),
        Series(years, analysis.summary["reported_catch"], "Reported", "points", colour=7),
    ]
    return [Chart("Catch in weight", "Year", f"Catch ({units})", series, name="catch_fit")]


def _process_residuals(tables: dict[str, Table]) -> list[Panel]:
    panels: list[Panel] = []
    for name, rows in groups(tables.get("process_residuals", {}), "name").items():
        years, ages = np.unique(rows["year"]), np.array(list(dict.fromkeys(rows["age"])))
        sizes = rows["residual"].reshape(len(years), -1).T
        title = f"Process residuals of {_PROCESSES[name]}"
        panels.append(Bubbles(title, "Year", "Age (years)", years, ages, sizes, name="process_residuals"))
    return panels


def _restarts(tables: dict[str, Table]) -> list[Panel]:
    if not (runs := rows_where(tables.get("restarts", {}), converged=True)):
        return []
    series = [Series(runs["run"], (runs["nll"] - runs["nll"].min()).round(3), style="points")]
    return [
        Chart(
            "Refits from random starting values",
            "Run",
            "Negative log-likelihood, less the lowest",
            series,
            guides=[0],
            name="restarts",
        )
    ]


def _self_test(tables: dict[str, Table], name: str, label: str) -> list[Panel]:
    if not (rows := rows_where(tables.get("self_test", {}), name=name)):
        return []
    series = [
        Series(rows["year"], rows["p5"], "5th to 95th percentile", "band", rows["p95"], 0),
        Series(rows["year"], rows["p50"], "Median of the refits", colour=0),
        Series(rows["year"], rows["truth"], "The original fit", "dashed", colour=7),
    ]
    return [Chart("Self-test", "Year", label, series, name="self_test")]


def _comparison(tables: dict[str, Table], name: str, label: str) -> list[Panel]:
    if not (rows := rows_where(tables.get("comparison", {}), converged=True)):
        return []
    series = [
        Series(rows["rank"], rows["lower_95"], "95% interval", "ranges", rows["upper_95"], 7),
        Series(rows["rank"], rows[name], "Last year", "points", colour=0),
    ]
    return [Chart("The last year under each structure", "Rank by AIC", label, series, name="comparison")]
