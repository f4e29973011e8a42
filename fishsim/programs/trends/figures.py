"""The figures of `trends`."""

import numpy as np

from fishsim.arrays import Floats
from fishsim.figures import Chart, Panel, Series, Sheet
from fishsim.models.fitting.year_classes import cycle_response
from fishsim.programs.trends.analysis import Deviations, paired, plain_values
from fishsim.programs.trends.inputs import TrendsInput
from fishsim.results import Table, rows_of, rows_where

_PANELS = 6
_FEEDBACK_YEARS = 50


def _line(x: Floats, row: dict[str, float | None], label: str, colour: int) -> list[Series]:
    ends = np.array([x.min(), x.max()])
    intercept, slope = row["intercept"], row["slope"]
    return [] if intercept is None or slope is None else [Series(ends, intercept + slope * ends, label, colour=colour)]


def _trend(name: str, table: Table, doubtful: list[str]) -> Chart:
    rows = rows_where(table, series=name)
    unsure = np.array([status in doubtful for status in rows["status"]])
    series = [
        Series(rows["year"], rows["value"], "Observed", "joined"),
        Series(rows["year"], rows["trend"], "Trend", colour=7),
    ]
    marks = [Series(rows["year"][unsure], rows["value"][unsure], "Doubtful", "best")] * bool(unsure.any())
    return Chart(f"Trend of {name}", "Year", name, series + marks)


def _pair(found: TrendsInput, pair: tuple[str, str], deviations: Deviations, tables: dict[str, Table]) -> list[Panel]:
    (years, x, y), (x_name, y_name) = paired(found, deviations, pair), pair
    (fit,) = rows_of(rows_where(tables["correlations"], x=x_name, y=y_name, of="deviations"))
    lags = rows_where(tables["lags"], x=x_name, y=y_name)
    scaled = [Series(years, v / (v.std() or 1), name, "joined") for name, v in zip(pair, (x, y), strict=True)]
    scatter = [Series(x, y, style="points"), *_line(x, fit, f"r = {fit['r'] or np.nan:.3f}", 7)]
    by_lag = [
        Series(lags["lag"], lags["r"], "Ordinary", "joined"),
        Series(lags["lag"], lags["rank_r"], "By rank", "dashed"),
    ]
    return [
        Chart("Deviations from trend", "Year", "Standard deviations", scaled, False, [0]),
        Chart("One against the other", f"Deviation of {x_name}", f"Deviation of {y_name}", scatter, False, [0]),
        Chart("Correlation by lag", f"Years by which {x_name} follows {y_name}", "r", by_lag, False, [0]),
        _values(found, pair, tables),
    ]


def _values(found: TrendsInput, pair: tuple[str, str], tables: dict[str, Table]) -> Chart:
    years, x, y = paired(found, plain_values(found), pair)
    series = [Series(x, y, style="points", colour=6)]
    for colour, row in enumerate(rows_of(rows_where(tables.get("periods", {}), x=pair[0], y=pair[1]))):
        part = slice(row["first_year"] - years[0], row["last_year"] + 1 - years[0])
        series += [Series(x[part], y[part], style="points", colour=colour)]
        series += _line(x[part], row, f"{row['first_year']}-{row['last_year']}", colour)
    for row in rows_of(tables.get("recruits_per_spawner", {})) if pair == found.spawners else ():
        grid = np.linspace(0, x.max(), 50)
        series.append(Series(grid, grid * (row["intercept"] + row["slope"] * grid), "Parabola", "dashed", colour=6))
    return Chart("The values themselves", pair[0], pair[1], series)


def _cycles(tables: dict[str, Table]) -> list[Panel]:
    cycles, weights = tables["cycles"], np.append(0, tables["spawner_weights"]["weight"])
    observed = tables["correlations"]["r"][:1]
    curve = [Series(cycles["cycle_length"], cycles["r"], "With no effect of the stock", "joined")]
    curve += [Series(cycles["cycle_length"][[0, -1]], observed.repeat(2), "Observed", "dashed")]
    panels: list[Panel] = [
        Chart("Correlation by length of cycle", "Years in a cycle of year classes", "r", curve, False, [0])
    ]
    if "feedback_series" in tables:
        rows = {name: values[:_FEEDBACK_YEARS] for name, values in tables["feedback_series"].items()}
        lines = [
            Series(rows["year"], rows["stock_index"], "Stock"),
            Series(rows["year"], rows["year_class_index"], "Year class"),
        ]
        panels.append(Chart("Year classes set by the stock alone", "Year", "Index", lines))
    for length in dict.fromkeys(cycles["cycle_length"][[int(cycles["r"].argmin()), -1]]):
        time = np.linspace(0, 2 * cycles["cycle_length"][-1], 200)
        wave = np.exp(2j * np.pi * time / length)
        stock = wave * cycle_response(weights, np.array([length])) / weights.sum()
        lines = [Series(time, stock.imag, "Stock"), Series(time, wave.imag, "Year class")]
        panels.append(
            Chart(f"Year classes in a cycle of {length} years", "Year", "Relative deviation", lines, False, [0])
        )
    return panels


def trends_figures(found: TrendsInput, deviations: Deviations, tables: dict[str, Table]) -> list[Sheet]:
    panels: list[Panel] = [_trend(name, tables["deviations"], found.doubtful) for name in found.series]
    if rows := tables.get("survival"):
        lines = [
            Series(rows["year"], rows["survival"], "Apparent", "joined"),
            Series(rows["year"], rows["trend"], "Trend", colour=7),
        ]
        panels.append(
            Chart(f"Survival from age {rows['age'][0]} up", "Year", "Next year's catch over this year's", lines)
        )
    sheets = [Sheet(found.title, panels[n : n + _PANELS]) for n in range(0, len(panels), _PANELS)]
    pairs = [Sheet(f"{y} and {x}", _pair(found, (x, y), deviations, tables)) for x, y in found.pairs]
    cycles = [Sheet("Models of the cycle", _cycles(tables))] if "cycles" in tables else []
    return sheets + pairs[:1] + cycles + pairs[1:]
