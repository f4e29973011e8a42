"""The figures of `vpa`."""

import numpy as np

from fishsim.figures import Bubbles, Chart, Panel, Series, Sheet, biomass_units, plain_title
from fishsim.programs.vpa.analysis import Analysis
from fishsim.programs.vpa.inputs import VpaInput
from fishsim.programs.vpa.pages import mean_ages
from fishsim.programs.vpa.tuning_figures import diagnostic_panels, residual_panels
from fishsim.programs.vpa.tuning_inputs import Tuning
from fishsim.programs.vpa.untuned_inputs import Untuned
from fishsim.tables import Table, filled, groups, rows_where


def figure_names(inputs: VpaInput) -> list[str]:
    names = ["biomass", "abundance", "fishing_mortality", "recruitment", "catch"]
    estimator = inputs.estimator
    if isinstance(estimator, Untuned) and estimator.sensitivity:
        names.append("sensitivity")
    if inputs.peels:
        names.append("retrospective")
    if isinstance(estimator, Tuning):
        for _ in {series.survey for series in estimator.surveys}:
            names += ["residuals", "survey_fit"]
        names += ["catchability", "sources", "errors", "consistency"]
        if estimator.leaves_one_out:
            names.append("leave_one_out")
    return names


def vpa_figures(analysis: Analysis, tables: dict[str, Table]) -> list[Sheet]:
    inputs, history, summary = analysis.inputs, analysis.history, tables["summary"]
    years = summary["year"]
    units = biomass_units(inputs.units)
    f_label = f"Mean F, {mean_ages(analysis)} (per year)"
    mortality = [Series(years, summary["mean_f"], colour=0), *_interval(tables, "mean_f")]
    ages = np.array(history.ages)
    panels: list[Panel] = [
        _biomass(tables, units),
        Chart("Fishing mortality", "Year", f_label, mortality, name="fishing_mortality"),
        _recruitment(analysis, tables),
        Bubbles("Catch at age, in numbers", "Year", "Age (years)", years, ages, history.catch_number.T, "catch"),
    ]
    shown, label = ("spawning_biomass", f"Spawning biomass ({units})") if analysis.has_biomass else ("mean_f", f_label)
    if runs := groups(tables.get("sensitivity", {}), "terminal_f"):
        series = [Series(rows["year"], rows[shown], f"Terminal F {f:g}") for f, rows in runs.items()]
        panels.append(Chart("Sensitivity to the terminal F", "Year", label, series, name="sensitivity"))
    if runs := groups(tables.get("retrospective", {}), "peel"):
        series = [Series(rows["year"], rows[shown], f"Data to {rows['year'][-1]}") for rows in runs.values()]
        panels.append(Chart("Retrospective runs", "Year", label, series, name="retrospective"))

    sheets = [Sheet(inputs.title, panels)]
    if diagnostics := [*residual_panels(tables), *diagnostic_panels(tables, units)]:
        subject = plain_title(inputs.title)
        sheets.append(Sheet(f"{subject}: the fit to the surveys" if subject else "The fit to the surveys", diagnostics))
    return sheets


def _recruitment(analysis: Analysis, tables: dict[str, Table]) -> Chart:
    years, recruits = tables["summary"]["year"], tables["summary"]["recruits"]
    age = analysis.inputs.recruit_age
    series = [Series(years, recruits, style="bars", colour=0), *_interval(tables, "recruits", age, 7)]
    if analysis.provisional.any():
        provisional = np.where(analysis.provisional, recruits, np.nan)
        series.append(Series(years, provisional, "Still hangs on the terminal F", "bars", colour=4))
    return Chart("Recruitment", "Year class", f"Number at age {age}, in the catch's units", series, name="recruitment")


def _interval(tables: dict[str, Table], name: str, years_back: int = 0, colour: int = 0) -> list[Series]:
    if not (rows := rows_where(tables.get("intervals", {}), name=name)):
        return []
    years = rows["year"][: -years_back or None]
    low, high = rows["lower_95"][years_back:], rows["upper_95"][years_back:]
    return [Series(years, low, "95% interval", "ranges" if name == "recruits" else "band", high, colour)]


def _biomass(tables: dict[str, Table], units: str) -> Chart:
    summary = filled(tables["summary"])
    years, labels = summary["year"], {"spawning_biomass": "Spawning biomass", "total_biomass": "Total biomass"}
    series = [Series(years, summary[name], label) for name, label in labels.items() if name in summary]
    if not series:
        numbers = [Series(years, summary["total_number"])]
        return Chart("Abundance", "Year", "Number, in the catch's units", numbers, name="abundance")
    if spread := tables.get("uncertainty"):
        low, high = (np.maximum(spread["spawning_biomass"] + sign * spread["sd"], 0) for sign in (-1, 1))
        series.append(Series(years, low, "One standard deviation", "band", high, colour=0))
    return Chart(
        "Biomass", "Year", f"Biomass ({units})", series + _interval(tables, "spawning_biomass"), name="biomass"
    )
