"""The four standard graphs of an advice sheet: the stock's history, and its forecast under the advice."""

import numpy as np

from fishsim.arrays import Floats, Ints
from fishsim.figures import Chart, Series, biomass_units
from fishsim.programs.common.stock_words import f_label
from fishsim.programs.project.analysis import Analysis, Sheet
from fishsim.programs.project.settings import POINT_WORDS

NAMES = ["catch", "recruitment", "fishing_mortality", "spawning_biomass"]
_ESTIMATE, _SECOND, _FORECAST = 0, 1, 4  # colours
_POINT_COLOURS = {"fmsy": 1, "btrigger": 1, "fpa": 2, "bpa": 2, "flim": 7, "blim": 7}


def standard_graphs(analysis: Analysis, sheet: Sheet) -> list[Chart]:
    stock = analysis.inputs.stock
    units = biomass_units(stock.units)
    recruits = _bars(analysis, sheet, "recruits", "recruits", 2) + _interval(sheet, "recruits")
    mortality = _line(analysis, sheet, "mean_f", "f", 2) + _points(analysis, sheet, ("fmsy", "fpa", "flim"))
    ssb = _line(analysis, sheet, "spawning_biomass", "spawning_biomass", 3)
    ssb += _points(analysis, sheet, ("btrigger", "bpa", "blim"))
    charts = [
        Chart("Catch", "Year", f"Catch ({units})", _catches(analysis, sheet)),
        Chart("Recruitment", "Year", f"Number at age {stock.ages[0]}", recruits),
        Chart("Fishing mortality", "Year", f_label(stock), mortality),
        Chart("Spawning stock biomass", "Year", f"SSB ({units})", ssb),
    ]
    return [chart._replace(name=name) for chart, name in zip(charts, NAMES, strict=True)]


def _forecast(analysis: Analysis, sheet: Sheet, name: str, count: int) -> tuple[Ints, Floats]:
    """So many years under the advice. Without any, only what no scenario changes."""
    values = analysis.outcome[name][0, : count if sheet.advised else 1]
    return analysis.inputs.stock.year + np.arange(len(values)), values


def _catches(analysis: Analysis, sheet: Sheet) -> list[Series]:
    past = sheet.past
    if not (past and (past["discards"] > 0).any()):
        return _bars(analysis, sheet, "catch", "catch", 2)
    landings = Series(past["year"], np.minimum(past["landings"], past["catch"]), "Landings", "bars", colour=_ESTIMATE)
    discards = Series(past["year"], landings.y, "Discards", "bars", past["catch"], _SECOND)
    return [landings, discards, _bars(analysis, sheet, "catch", "catch", 2)[-1]]


def _bars(analysis: Analysis, sheet: Sheet, name: str, forecast_name: str, count: int) -> list[Series]:
    series = [Series(sheet.past["year"], sheet.past[name], style="bars", colour=_ESTIMATE)] if sheet.past else []
    return [*series, Series(*_forecast(analysis, sheet, forecast_name, count), "Forecast", "bars", colour=_FORECAST)]


def _interval(sheet: Sheet, name: str) -> list[Series]:
    past = sheet.past
    if not past or np.isnan(past[f"{name}_lower"]).all():
        return []
    lower, upper = past[f"{name}_lower"], past[f"{name}_upper"]
    if name == "recruits":
        return [Series(past["year"], lower, "95% interval", "ranges", upper, 7)]
    return [Series(past["year"], lower, "95% interval", "band", upper, _ESTIMATE)]


def _line(analysis: Analysis, sheet: Sheet, name: str, forecast_name: str, count: int) -> list[Series]:
    series = [Series(sheet.past["year"], sheet.past[name], colour=_ESTIMATE)] if sheet.past else []
    years, values = _forecast(analysis, sheet, forecast_name, count)
    series += [*_interval(sheet, name), Series(years, values, "Forecast", "joined", colour=_FORECAST)]
    if analysis.spread and name == "spawning_biomass":
        lower, upper = (
            np.r_[analysis.spread[f"{name}_{end}"][0], analysis.spread[f"next_{name}_{end}"][0, -1]][: len(years)]
            for end in ("p2_5", "p97_5")
        )
        series.append(Series(years, lower, "", "band", upper, _FORECAST))
    return series


def _points(analysis: Analysis, sheet: Sheet, names: tuple[str, ...]) -> list[Series]:
    """Points that coincide share a line."""
    stock, points = analysis.inputs.stock, sheet.stated.points
    years = np.array([sheet.past["year"][0] if sheet.past else stock.year, stock.year + 2], dtype=int)
    by_value: dict[float, list[str]] = {}
    for name in (name for name in names if name in points):
        by_value.setdefault(points[name], []).append(name)
    return [
        Series(
            years, [value] * 2, " = ".join(POINT_WORDS[name] for name in own), "dashed", colour=_POINT_COLOURS[own[0]]
        )
        for value, own in by_value.items()
    ]
