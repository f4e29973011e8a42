"""The figures of `monthly`: the survival multipliers, each scenario's years, and the ends of a sweep."""

from itertools import groupby

import numpy as np

from fishsim.figures import Chart, Panel, Series, Sheet, plain_words, spaced
from fishsim.programs.monthly.analysis import Analysis
from fishsim.programs.monthly.inputs import Case, MonthlyInput
from fishsim.programs.monthly.tables import swept_words
from fishsim.tables import Table, rows_where

_MOST_LINES = 8


def _years(cases: dict[int, Case], name: str, analysis: Analysis) -> list[Panel]:
    biomass = analysis.history.stocks[name]["biomass"]
    catch = analysis.stock_years[name]["catch"]
    time, years = np.arange(biomass.shape[1]) / 12, np.arange(1, catch.shape[1] + 1)
    labels = {row: plain_words(swept_words(case.swept).replace(f"{name}.", "")) for row, case in cases.items()}
    panels: list[Panel] = []
    if np.ptp(biomass[list(cases)]):
        lines = [Series(time, biomass[row], label) for row, label in labels.items()]
        panels.append(
            Chart(
                f"Biomass of {spaced(name)}", "Years from the start", "Biomass (tonnes)", lines, name=f"{name}_biomass"
            )
        )
    if catch[list(cases)].any():
        lines = [Series(years, catch[row], label, "joined") for row, label in labels.items()]
        panels.append(Chart(f"Catch of {spaced(name)}", "Year", "Catch (tonnes)", lines, name=f"{name}_catch"))
    return panels


def _sweep(cases: dict[int, Case], name: str, analysis: Analysis) -> list[Panel]:
    """The last year against the first swept setting, with lines for the last setting and panels for the rest."""
    first, *others = next(iter(cases.values())).swept
    groups: dict[str, dict[str, list[int]]] = {}
    for row, case in cases.items():
        panel, line = (
            plain_words(swept_words({key: case.swept[key] for key in keys})) for keys in (others[:-1], others[-1:])
        )
        groups.setdefault(panel, {}).setdefault(line, []).append(row)
    values = list(dict.fromkeys(case.swept[first] for case in cases.values()))
    names = [str(value) for value in values] if any(isinstance(value, str) for value in values) else []
    x = {row: values.index(case.swept[first]) + 1 if names else case.swept[first] for row, case in cases.items()}
    panels: list[Panel] = []
    for title, lines in groups.items():
        for key, label in (("catch", "Catch"), ("mean_biomass", "Mean biomass")):
            last = analysis.stock_years[name][key][:, -1]
            series = [
                Series(np.array([x[r] for r in rows]), last[rows], line, "joined") for line, rows in lines.items()
            ]
            if np.ptp(last[list(cases)]):
                panels.append(
                    Chart(
                        title,
                        plain_words(first),
                        f"{label} of {spaced(name)} in the last year (tonnes)",
                        series,
                        x_names=names,
                        name=f"{name}_final_{key}",
                    )
                )
    return panels


def figure_names(inputs: MonthlyInput) -> list[str]:
    names = []
    for scenario, group in groupby(inputs.cases, lambda case: case.scenario):
        cases = list(group)
        if len(cases) <= _MOST_LINES:
            kinds = ["biomass", "catch"]
        else:
            panels = {tuple(case.swept.values())[1:-1] for case in cases}
            kinds = ["final_catch", "final_mean_biomass"] * len(panels)
        names += [f"{scenario}_{stock}_{kind}" for stock in inputs.base.stocks for kind in kinds]
    return names + [f"{name}_egg_survival" for name, stock in inputs.base.stocks.items() if stock.life]


def monthly_figures(analysis: Analysis, tables: dict[str, Table]) -> list[Sheet]:
    inputs, multipliers = analysis.inputs, tables.get("multipliers", {})
    curves: list[Panel] = []
    for name in inputs.base.stocks:
        if own := rows_where(multipliers, stock=name):
            by_curve = {n: rows_where(own, curve=n) for n in range(1, own["curve"].max() + 1)}
            lines = [Series(one["ratio"], one["multiplier"], f"Curve {n}", "joined") for n, one in by_curve.items()]
            curves.append(
                Chart(
                    f"Egg survival of {spaced(name)}",
                    "Biomass / unfished biomass",
                    "Multiplier",
                    lines,
                    name=f"{name}_egg_survival",
                )
            )
    sheets = []
    for scenario, rows in groupby(enumerate(inputs.cases), lambda pair: pair[1].scenario):
        cases = dict(rows)
        draw = _years if len(cases) <= _MOST_LINES else _sweep
        panels = [panel for name in analysis.stock_years for panel in draw(cases, name, analysis)]
        named = [panel._replace(name=f"{scenario}_{panel.name}") for panel in panels]
        sheets.append(Sheet(f"Scenario: {spaced(scenario)}", named))
    return [sheet for sheet in (*sheets, Sheet("Density dependence", curves)) if sheet.panels]
