"""The figures of `project`."""

import math

import numpy as np

from fishsim.arrays import Floats
from fishsim.figures import Chart, Series, Sheet
from fishsim.programs.project.analysis import Analysis
from fishsim.tables import Table

_MOST_LINES = 10
_WORDS = {"f": "F", "catch": "catch", "spawning_biomass": "spawning biomass"}


def project_figures(analysis: Analysis, tables: dict[str, Table]) -> list[Sheet]:
    inputs, outcome = analysis.inputs, analysis.outcome
    options, count = outcome["f"].shape
    years, spawners = inputs.stock.year + np.arange(count), outcome["spawning_biomass"]
    shown = range(0, options, math.ceil(options / _MOST_LINES))

    def label(option: int) -> str:
        words = (f"{_WORDS[kind]} {value:.4g}" for value, kind, _ in inputs.options[option])
        return ", then ".join(dict.fromkeys(words))

    def against_f(values: Floats) -> list[Series]:
        return [Series(outcome["f"][:, -2], values, style="points")]

    f_label = f"F in {years[-2]}"
    panels = [
        Chart(
            f"Catch in {years[-2]}, by option",
            f_label,
            "Catch",
            against_f(outcome["catch"][:, -2]),
            name="catch_by_option",
        ),
        Chart(
            f"Spawning biomass in {years[-1]}, by option",
            f_label,
            "Spawning biomass",
            against_f(spawners[:, -1]),
            guides=[spawners[0, 0]],
            name="spawning_biomass_by_option",
        ),
        Chart(
            "Catch",
            "Year",
            "Catch",
            [Series(years[:-1], outcome["catch"][n, :-1], label(n), "joined") for n in shown],
            name="catch",
        ),
        Chart(
            "Spawning biomass",
            "Year",
            "Spawning biomass",
            [Series(years, spawners[n], label(n), "joined") for n in shown],
            name="spawning_biomass",
        ),
    ]
    return [Sheet(inputs.stock.title, panels)]
