"""The figures of `refpoints`: each curve against F, with its points marked."""

import numpy as np

from fishsim.figures import Chart, Series, Sheet, biomass_units
from fishsim.programs.common.environment.figures import steady_state_charts
from fishsim.programs.refpoints.analysis import Analysis
from fishsim.programs.refpoints.inputs import RefpointsInput
from fishsim.tables import Table

_EACH = "units of weight"


def figure_names(inputs: RefpointsInput) -> list[str]:
    names = ["yield_per_recruit", "spawners_per_recruit", "eggs_per_recruit"]
    if inputs.outlook:
        for series in inputs.outlook.climates[0].courses:
            names += [f"fmsy_by_{series}", f"msy_by_{series}"]
    return ["yield", "spawning_biomass", *names] if inputs.recruits else names


def refpoints_figures(analysis: Analysis, tables: dict[str, Table]) -> list[Sheet]:
    inputs = analysis.inputs
    points = tables["reference_points"]
    top = tables["curves"]["f"].max()
    curves = analysis.smooth_curves()
    units = biomass_units(inputs.units)
    panels = []
    shares = tuple(f"f{share:g}" for share in inputs.shares)
    colours = {name: number for number, name in enumerate(("fmsy", "fcrash", "f0.1", "fmax", *shares))}
    for name, title, unit, marks in (
        ("yield", "Equilibrium yield", units, ("fmsy", "fcrash", "f0.1")),
        ("spawning_biomass", "Equilibrium spawning biomass", units, ("fmsy", "fcrash", "f0.1")),
        ("yield_per_recruit", "Yield per recruit", _EACH, ("f0.1", "fmax")),
        ("spawners_per_recruit", "Spawning biomass per recruit", _EACH, shares),
        ("eggs_per_recruit", "Eggs per recruit", "number", ()),
    ):
        if name in curves and not np.isnan(curves[name]).all():
            alive = curves["f"] <= 1.2 * curves["f"][curves[name] > 0].max(initial=0)  # there is nothing past Fcrash
            series = [Series(curves["f"][alive], curves[name][alive], colour=7)]
            for point, f, value in zip(points["name"], points["f"], points[name], strict=True):
                if point in marks and f <= top:
                    label = f"{point.capitalize()}{'%' * (point in shares)} = {f:.3g}"
                    series.append(Series([f], [value], label, "points", colour=colours[point]))
            panels.append(Chart(title, inputs.f_label, f"{title} ({unit})", series, name=name))
    panels += steady_state_charts(tables.get("by_environment", {}), inputs.units)
    return [Sheet(inputs.title, panels)]
