"""The figures of `refpoints`: each curve against F, with its points marked."""

import numpy as np

from fishsim.figures import Chart, Series, Sheet
from fishsim.programs.refpoints.analysis import Analysis
from fishsim.tables import Table


def refpoints_figures(analysis: Analysis, tables: dict[str, Table]) -> list[Sheet]:
    points, top = tables["reference_points"], tables["curves"]["f"].max()
    curves = analysis.smooth_curves()
    shares = tuple(f"f{share:g}" for share in analysis.inputs.shares)
    panels = []
    for name, label, marks in (
        ("yield_per_recruit", "Yield per recruit", ("f0.1", "fmax")),
        ("spawners_per_recruit", "Spawning biomass per recruit", shares),
        ("eggs_per_recruit", "Eggs per recruit", ()),
        ("yield", "Steady yield", ("fmsy", "fcrash", "f0.1")),
        ("spawning_biomass", "Steady spawning biomass", ("fmsy", "fcrash", "f0.1")),
    ):
        if name in curves and not np.isnan(curves[name]).all():
            rows = [row for row, point in enumerate(points["name"]) if point in marks and points["f"][row] <= top]
            marked = [
                Series(
                    points["f"][[r]],
                    points[name][[r]],
                    f"{points['name'][r].capitalize()} = {points['f'][r]:.3g}",
                    "points",
                )
                for r in rows
            ]
            panels.append(
                Chart(
                    label, "Fishing mortality", label, [Series(curves["f"], curves[name], colour=7), *marked], name=name
                )
            )
    return [Sheet(analysis.inputs.title, panels)]
