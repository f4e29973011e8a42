"""The figures by which a tuned analysis is judged."""

import numpy as np

from fishsim.figures import Bubbles, Chart, Panel, Series
from fishsim.programs.vpa.tables import residual_matrices
from fishsim.tables import Table, groups, rows_where

_SOURCES = {"f_shrinkage": "Shrinkage to mean F", "p_shrinkage": "Shrinkage to mean numbers"}


def residual_panels(tables: dict[str, Table]) -> list[Panel]:
    panels: list[Panel] = []
    for name, years, ages, values in residual_matrices(tables.get("residuals", {})):
        title = f"Log residuals of {name}"
        if None in ages:
            bars = [Series(years, values[:, 0], style="bars")]
            panels.append(Chart(title, "Year", "ln(observed / fitted)", bars, False, [0], name="residuals"))
        else:
            panels.append(Bubbles(title, "Year", "Age (years)", years, np.array(ages), values.T, name="residuals"))
    return panels


def diagnostic_panels(tables: dict[str, Table], units: str) -> list[Panel]:
    """A survey has the same colour in every panel."""
    if "residuals" not in tables:
        return []
    colours = {name: number for number, name in enumerate([*groups(tables["residuals"], "survey"), *_SOURCES])}

    def by_survey(table: str, column: str) -> list[Series]:
        return [
            Series(rows["age"].astype(int), rows[column], name, "joined", colour=colours[name])
            for name, rows in groups(tables.get(table, {}), "survey").items()
            if rows["age"][0] is not None
        ]

    consistency = "Correlation of log indices, age to age + 1"
    panels = [
        *(_observed_and_fitted(name, rows) for name, rows in groups(tables["residuals"], "survey").items()),
        Chart("Catchability", "Age (years)", "ln q", by_survey("catchability", "log_q"), False, name="catchability"),
        _sources(tables.get("survivor_sources", {}), colours),
        _errors(tables.get("survivor_errors", {})),
        Chart(
            "Consistency along cohorts", "Age (years)", consistency, by_survey("consistency", "r"), name="consistency"
        ),
        _leave_one_out(tables, colours, units),
    ]
    return [panel for panel in panels if panel.series]


def _observed_and_fitted(name: str, residuals: Table) -> Chart:
    series = []
    for colour, (age, rows) in enumerate(groups(residuals, "age").items()):
        years = np.arange(rows["year"][0], rows["year"][-1] + 1)
        fitted = np.full(len(years), np.nan)
        fitted[rows["year"] - years[0]] = rows["fitted"]
        series.append(Series(rows["year"], rows["observed"], style="points", colour=colour))
        series.append(Series(years, fitted, "" if age is None else f"Age {age}", colour=colour))
    title = f"{name}: observed (points) and fitted (lines)"
    return Chart(title, "Year", "Index, in the survey's units", series, False, name="survey_fit", is_logarithmic=True)


def _sources(sources: Table, colours: dict[str, int]) -> Chart:
    ages, series = np.unique(sources.get("age", [])).astype(int), []
    below = np.zeros(len(ages))
    for name, rows in groups(sources, "source").items():
        above = below.copy()
        above[np.searchsorted(ages, rows["age"])] += rows["share"]
        series.append(Series(ages, below, _SOURCES.get(name, name), "bars", above, colours[name]))
        below = above
    return Chart("Where the survivors come from", "Age in the last year", "Share of the weight", series, name="sources")


def _errors(errors: Table) -> Chart:
    labels = {"se_internal": "Internal", "se_external": "External", "se_log_survivors": ""}
    series = [
        Series(errors["age"], errors[name], label, "joined" if name != "se_external" else "dashed", colour=7)
        for name, label in labels.items()
        if name in errors
    ]
    return Chart("Errors of the survivors", "Age in the last year", "Standard error of ln N", series, name="errors")


def _leave_one_out(tables: dict[str, Table], colours: dict[str, int], units: str) -> Chart:
    summary, runs = tables["summary"], tables.get("leave_one_out", {})
    has_biomass = not np.isnan(summary["spawning_biomass"]).all()
    column, label = (
        ("spawning_biomass", f"Spawning biomass ({units})") if has_biomass else ("mean_f", "Mean F (per year)")
    )
    series = [
        Series(summary["year"], rows_where(runs, without=name)[column], f"Without {name}", colour=colours[name])
        for name in groups(runs, "without")
    ]
    if series:
        series.append(Series(summary["year"], summary[column], "All surveys", "dashed", colour=7))
    return Chart("Leaving one survey out", "Year", label, series, name="leave_one_out")
