"""The figures of `project`. An option has the same colour in each."""

import numpy as np

from fishsim.arrays import Floats
from fishsim.figures import Chart, Series, Sheet, biomass_units, plain_words
from fishsim.programs.common.stock_words import f_label
from fishsim.programs.project.advice_figures import NAMES, standard_graphs
from fishsim.programs.project.analysis import Analysis
from fishsim.programs.project.inputs import ProjectInput
from fishsim.programs.project.pages import option_words
from fishsim.tables import Table

_MOST_LINES = 6  # the two colours after these are grey and black


def figure_names(inputs: ProjectInput) -> list[str]:
    if inputs.advice:
        return NAMES
    climates = len(inputs.outlook.climates) if inputs.outlook else 1
    return ["catch", "spawning_biomass", "catch_by_option", "spawning_biomass_by_option"] * climates


def project_figures(analysis: Analysis, tables: dict[str, Table]) -> list[Sheet]:
    stock = analysis.inputs.stock
    if analysis.climates:
        sheets = {name: project_figures(one, tables)[0] for name, one in analysis.climates.items()}
        return [sheet._replace(title=f'{stock.title}, under "{name}"') for name, sheet in sheets.items()]
    if analysis.sheet:
        return [Sheet(stock.title, standard_graphs(analysis, analysis.sheet))]
    spread = analysis.spread
    catch = analysis.outcome["catch"]
    ssb = analysis.outcome["spawning_biomass"]
    last_f = analysis.outcome["f"][:, -2]
    options, count = ssb.shape
    years = stock.year + np.arange(count)
    units = biomass_units(stock.units)
    shown = np.unique(np.linspace(0, options - 1, _MOST_LINES).round().astype(int)).tolist()
    labels = {n: f"{n + 1}: {option_words(analysis, n)}" for n in shown}

    def by_year(name: str, values: Floats) -> Chart:
        when = years[: values.shape[1]]
        series = []
        for colour, n in enumerate(shown):
            series.append(Series(when, values[n], labels[n], "joined", colour=colour))
            if spread:
                low = _with_next(spread, name, "p5")[n]
                high = _with_next(spread, name, "p95")[n]
                series.append(Series(when, low, "", "band", high, colour))
        title = plain_words(name)
        if len(shown) < options:
            title += f", for {len(shown)} of the {options} options"
        if spread:
            title += ", with 5th to 95th percentiles"
        return Chart(title, "Year", f"{plain_words(name)} ({units})", series, name=name)

    def by_option(name: str, year: int, values: Floats) -> Chart:
        series = []
        if len(shown) < options:
            series.append(Series(last_f, values, "Other options", "points", colour=6))
        for colour, n in enumerate(shown):
            series.append(Series(last_f[[n]], values[[n]], labels[n], "points", colour=colour))
        x_label = f"{f_label(stock)}, in {years[-2]}"
        words = plain_words(name)
        return Chart(f"{words} in {year}, by option", x_label, f"{words} ({units})", series, name=f"{name}_by_option")

    left = by_option("spawning_biomass", years[-1], ssb[:, -1])
    panels = [
        by_year("catch", catch[:, :-1]),
        by_year("spawning_biomass", ssb),
        by_option("catch", years[-2], catch[:, -2]),
        left._replace(
            title=f"{left.title}; that of {years[0]} is dotted",
            guides=[np.nanmax(ssb[:, 0]) if np.isnan(ssb[0, 0]) else ssb[0, 0]],
        ),
    ]
    return [Sheet(stock.title, panels)]


def _with_next(spread: dict[str, Floats], name: str, end: str) -> Floats:
    """Spawning biomass runs a year past the catch."""
    values = spread[f"{name}_{end}"]
    return np.hstack([values, spread[f"next_{name}_{end}"][:, -1:]]) if name == "spawning_biomass" else values
