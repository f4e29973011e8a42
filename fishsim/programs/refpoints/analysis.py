"""Finds the reference points, and the curves on which they lie."""

from typing import NamedTuple

import numpy as np

from fishsim.arrays import Floats
from fishsim.errors import Notes
from fishsim.models.population.reference_points import HIGHEST_F, equilibrium, reference_points
from fishsim.programs.common.environment.steady_states import Row
from fishsim.programs.common.f_seen import doubt_fmsy_beyond_f_seen
from fishsim.programs.refpoints.inputs import RefpointsInput, years_ahead

_WHY_NONE = {
    "f0.1": "yield never flattens to a tenth of its first slope",
    "fmax": "yield per recruit keeps rising with F",
    "fmsy": "the steady yield has no peak",
    "fcrash": "the stock replaces itself at every F, or at none",
}
_SMOOTH_POINTS = 300
_DECADE = 10


class Analysis(NamedTuple):
    inputs: RefpointsInput
    names: list[str]  # of the points, from `unfished` on
    missing: dict[str, str]  # why each point that does not exist does not
    at_points: dict[str, Floats]
    on_grid: dict[str, Floats]
    status: dict[str, float]  # of the last year of a history
    by_environment: list[Row]
    by_scenario: list[Row]

    def smooth_curves(self) -> dict[str, Floats]:
        """The grid's span in many steps, which only figures need."""
        return _values(self.inputs, np.linspace(0, self.on_grid["f"].max(), _SMOOTH_POINTS))


def analyse(inputs: RefpointsInput, notes: Notes) -> Analysis:
    points = reference_points(inputs.per_recruit, inputs.top_selectivity, inputs.shares, inputs.recruits)
    missing = {
        name: _WHY_NONE.get(name, "SSB per recruit never falls so low") for name, f in points.items() if np.isnan(f)
    }
    for name, reason in missing.items():
        notes.note(None, f"{name} does not exist: {reason} (up to F = {HIGHEST_F / inputs.top_selectivity:g})")
    advice = "check it against F0.1 and F40%, and try another curve"
    doubt_fmsy_beyond_f_seen(points.get("fmsy", np.nan), inputs.history, advice, notes)
    reach = 1.5 * np.nanmax(
        [0.4 / inputs.top_selectivity, *(points.get(name, np.nan) for name in ("f0.1", "fmax", "fmsy", "f30"))]
    )
    step = float(f"{reach / 50:.0e}")
    grid = np.array(inputs.grid) if inputs.grid else (step * np.arange(round(reach / step) + 1)).round(12)
    at_points = _values(inputs, np.array([0.0, *points.values()]))
    if "fcrash" in points:
        for name in at_points.keys() & {"yield", "spawning_biomass", "recruits"}:
            at_points[name][1 + list(points).index("fcrash")] *= 0  # by its definition; the solver leaves a trace
    names = ["unfished", *points]
    return Analysis(
        inputs, names, missing, at_points, _values(inputs, grid), _status(inputs), *_in_other_climates(inputs)
    )


def _in_other_climates(inputs: RefpointsInput) -> tuple[list[Row], list[Row]]:
    """Over each series' past range, and by scenario and decade."""
    outlook, steady = inputs.outlook, inputs.steady_states
    if not (outlook and steady):
        return [], []
    years = years_ahead(outlook)
    decades = [years[start : start + _DECADE] for start in range(0, len(years), _DECADE)]
    return steady.by_series(outlook), steady.by_scenario(outlook, decades) if outlook.has_scenarios else []


def _status(inputs: RefpointsInput) -> dict[str, float]:
    history = inputs.history
    if history is None:
        return {}
    return {
        "year": history.years[-1],
        "spawning_biomass": float(history.spawning_biomass()[-1]),
        "mean_f": float(history.mean_f()[-1]),
    }


def _values(inputs: RefpointsInput, f: Floats) -> dict[str, Floats]:
    each = inputs.per_recruit(np.nan_to_num(f))
    unfished = inputs.per_recruit(np.array(0.0))["spawning_biomass"]
    values = {
        f"{name}_per_recruit": each[key]
        for name, key in (
            ("yield", "yield"),
            ("catch", "catch"),
            ("spawners", "spawning_biomass"),
            ("biomass", "total_biomass"),
            ("eggs", "eggs"),
        )
    }
    values["share_of_unfished"] = each["spawning_biomass"] / (unfished or np.nan)
    if inputs.recruits:
        steady = equilibrium(inputs.per_recruit, inputs.recruits, np.nan_to_num(f))
        values |= {name: steady[name] for name in ("yield", "spawning_biomass", "recruits")}
    return {"f": f} | {name: np.where(np.isnan(f), np.nan, column) for name, column in values.items()}
