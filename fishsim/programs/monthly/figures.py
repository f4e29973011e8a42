"""The figures of `monthly`: the survival multipliers, each scenario's years, and the ends of a sweep."""

from itertools import groupby

import numpy as np

from fishsim.figures import Chart, Panel, Series, Sheet
from fishsim.models.simulation.monthly import History
from fishsim.programs.monthly.inputs import Case, MonthlyInput
from fishsim.programs.monthly.tables import by_year, swept_words
from fishsim.results import Table, rows_where

_MOST_LINES = 8
_MOST_PANELS = 6


def _years(cases: dict[int, Case], name: str, history: History) -> list[Panel]:
    biomass, catch = history.stocks[name]["biomass"], by_year(history.stocks[name]["catch"]).sum(axis=2)
    time, years = np.arange(biomass.shape[1]) / 12, np.arange(1, catch.shape[1] + 1)
    labels = {row: swept_words(case.swept).replace(f"{name}.", "") for row, case in cases.items()}
    panels: list[Panel] = []
    if np.ptp(biomass[list(cases)]):
        lines = [Series(time, biomass[row], label) for row, label in labels.items()]
        panels.append(Chart(f"Biomass of {name}", "Years from the start", "Tonnes", lines))
    if catch[list(cases)].any():
        lines = [Series(years, catch[row], label, "joined") for row, label in labels.items()]
        panels.append(Chart(f"Catch of {name}", "Year", "Tonnes", lines))
    return panels


def _sweep(cases: dict[int, Case], name: str, history: History) -> list[Panel]:
    """The last year against the first swept setting, with lines for the last setting and panels for the rest."""
    first, *others = next(iter(cases.values())).swept
    groups: dict[str, dict[str, list[int]]] = {}
    for row, case in cases.items():
        panel, line = (swept_words({key: case.swept[key] for key in keys}) for keys in (others[:-1], others[-1:]))
        groups.setdefault(panel, {}).setdefault(line, []).append(row)
    values = list(dict.fromkeys(case.swept[first] for case in cases.values()))
    names = [str(value) for value in values] if any(isinstance(value, str) for value in values) else []
    x = {row: values.index(case.swept[first]) + 1 if names else case.swept[first] for row, case in cases.items()}
    panels: list[Panel] = []
    for title, lines in list(groups.items())[:_MOST_PANELS]:
        for key, label, divisor in (("catch", "Catch", 1), ("biomass", "Mean biomass", 12)):
            last = by_year(history.stocks[name][key])[:, -1].sum(axis=1) / divisor
            series = [
                Series(np.array([x[r] for r in rows]), last[rows], line, "joined") for line, rows in lines.items()
            ]
            if np.ptp(last[list(cases)]):
                panels.append(Chart(title, first, f"{label} of {name} in the last year (t)", series, x_names=names))
    return panels


def monthly_figures(found: MonthlyInput, history: History, multipliers: Table) -> list[Sheet]:
    curves: list[Panel] = []
    for name in found.base.stocks:
        if own := rows_where(multipliers, stock=name):
            tables = {n: rows_where(own, curve=n) for n in range(1, min(own["curve"].max(), _MOST_LINES) + 1)}
            lines = [Series(one["ratio"], one["multiplier"], f"Curve {n}", "joined") for n, one in tables.items()]
            curves.append(Chart(f"Egg survival of {name}", "Biomass over that at equilibrium", "Multiplier", lines))
    sheets = [Sheet(found.title or "Density dependence", curves)]
    for scenario, rows in groupby(enumerate(found.cases), lambda pair: pair[1].scenario):
        cases = dict(rows)
        draw = _years if len(cases) <= _MOST_LINES else _sweep
        sheets.append(Sheet(scenario, [panel for name in history.stocks for panel in draw(cases, name, history)]))
    return [sheet for sheet in sheets if sheet.panels]
