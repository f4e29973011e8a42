"""The figures of `project`. An option has the same colour in each."""

import numpy as np

from fishsim.arrays import Floats
from fishsim.figures import Chart, Series, Sheet, biomass_units, plain_words
from fishsim.programs.common.stock_words import f_label
from fishsim.programs.project.analysis import Analysis
from fishsim.programs.project.inputs import ProjectInput
from fishsim.programs.project.pages import option_words
from fishsim.tables import Table

_MOST_LINES = 6  # the two colours after these are grey and black


def figure_names(inputs: ProjectInput) -> list[str]:
    return ["catch", "spawning_biomass", "catch_by_option", "spawning_biomass_by_option"]


def project_figures(analysis: Analysis, tables: dict[str, Table]) -> list[Sheet]:
    stock, outcome, spread = analysis.inputs.stock, analysis.outcome, analysis.spread
    (options, count), units, f = outcome["f"].shape, biomass_units(stock.units), outcome["f"][:, -2]
    years, spawners = stock.year + np.arange(count), outcome["spawning_biomass"]
    shown = np.unique(np.linspace(0, options - 1, _MOST_LINES).round().astype(int)).tolist()
    labels = {n: f"{n + 1}: {option_words(analysis, n)}" for n in shown}
    part = f", for {len(shown)} of the {options} options" * (len(shown) < options)

    def by_year(name: str, values: Floats) -> Chart:
        when, series = years[: values.shape[1]], []
        for colour, n in enumerate(shown):
            series.append(Series(when, values[n], labels[n], "joined", colour=colour))
            if spread:
                low, high = (_with_next(spread, name, end)[n] for end in ("p5", "p95"))
                series.append(Series(when, low, "", "band", high, colour))
        title = plain_words(name) + part + ", with 5th to 95th percentiles" * bool(spread)
        return Chart(title, "Year", f"{plain_words(name)} ({units})", series, name=name)

    def by_option(name: str, year: int, values: Floats) -> Chart:
        series = [Series(f, values, "Other options", "points", colour=6)] * bool(part)
        series += [Series(f[[n]], values[[n]], labels[n], "points", colour=colour) for colour, n in enumerate(shown)]
        x_label, words = f"{f_label(stock)}, in {years[-2]}", plain_words(name)
        return Chart(f"{words} in {year}, by option", x_label, f"{words} ({units})", series, name=f"{name}_by_option")

    left = by_option("spawning_biomass", years[-1], spawners[:, -1])
    panels = [
        by_year("catch", outcome["catch"][:, :-1]),
        by_year("spawning_biomass", spawners),
        by_option("catch", years[-2], outcome["catch"][:, -2]),
        left._replace(title=f"{left.title}; that of {years[0]} is dotted", guides=[spawners[0, 0]]),
    ]
    return [Sheet(stock.title, panels)]


def _with_next(spread: dict[str, Floats], name: str, end: str) -> Floats:
    """Spawning biomass runs a year past the catch."""
    values = spread[f"{name}_{end}"]
    return np.hstack([values, spread[f"next_{name}_{end}"][:, -1:]]) if name == "spawning_biomass" else values
