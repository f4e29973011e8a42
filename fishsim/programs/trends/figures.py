"""The figures of `trends`."""

import numpy as np

from fishsim.arrays import Floats
from fishsim.figures import Chart, Panel, Series, Sheet, plain_words, spaced
from fishsim.programs.trends.analysis import Analysis, Cycles
from fishsim.programs.trends.inputs import TrendsInput
from fishsim.tables import Table, rows_of, rows_where

_FEEDBACK_YEARS = 50


def _axis(name: str, inputs: TrendsInput) -> str:
    units = inputs.units.get(name, "the table's units")
    return f"{plain_words(name)} ({units})"


def _line(x: Floats, row: dict[str, float | None], label: str, colour: int) -> list[Series]:
    ends = np.array([x.min(), x.max()])
    intercept, slope = row["intercept"], row["slope"]
    return [] if intercept is None or slope is None else [Series(ends, intercept + slope * ends, label, colour=colour)]


def _trend(name: str, table: Table, inputs: TrendsInput) -> Chart:
    rows = rows_where(table, series=name)
    unsure = np.array([status in inputs.doubtful for status in rows["status"]])
    series = [
        Series(rows["year"], rows["value"], "Observed", "joined"),
        Series(rows["year"], rows["trend"], "Trend", colour=7),
    ]
    marks = [Series(rows["year"][unsure], rows["value"][unsure], "Doubtful", "best")] if unsure.any() else []
    return Chart(f"Trend of {spaced(name)}", "Year", _axis(name, inputs), series + marks, name="trend")


def _pair(analysis: Analysis, pair: tuple[str, str], tables: dict[str, Table]) -> list[Panel]:
    (years, x, y), (x_name, y_name) = analysis.relations[pair].deviations, pair
    (fit,) = rows_of(rows_where(tables["correlations"], x=x_name, y=y_name, of="deviations"))
    lags = rows_where(tables["lags"], x=x_name, y=y_name)
    scaled = [
        Series(years, v / (v.std() or 1), plain_words(name), "joined") for name, v in zip(pair, (x, y), strict=True)
    ]
    scatter = [Series(x, y, style="points"), *_line(x, fit, f"r = {fit['r'] or np.nan:.3f}", 7)]
    by_lag = [
        Series(lags["lag"], lags["r"], "Ordinary", "joined"),
        Series(lags["lag"], lags["rank_r"], "By rank", "dashed"),
    ]
    return [
        Chart("Deviations from trend", "Year", "Standard deviations", scaled, False, [0], name="deviations"),
        Chart(
            "One against the other",
            f"Deviation from trend: {_axis(x_name, analysis.inputs)}",
            f"Deviation from trend: {_axis(y_name, analysis.inputs)}",
            scatter,
            False,
            [0],
            name="scatter",
        ),
        Chart(
            "Correlation by lag",
            f"Years by which {spaced(x_name)} follows {spaced(y_name)}",
            "Correlation, r",
            by_lag,
            False,
            [0],
            name="lags",
        ),
        _values(analysis, pair, tables),
    ]


def _values(analysis: Analysis, pair: tuple[str, str], tables: dict[str, Table]) -> Chart:
    years, x, y = analysis.relations[pair].values
    series = [Series(x, y, style="points", colour=6)]
    for colour, row in enumerate(rows_of(rows_where(tables.get("periods", {}), x=pair[0], y=pair[1]))):
        part = slice(row["first_year"] - years[0], row["last_year"] + 1 - years[0])
        series += [Series(x[part], y[part], style="points", colour=colour)]
        series += _line(x[part], row, f"{row['first_year']}-{row['last_year']}", colour)
    if analysis.parabola and pair == analysis.inputs.spawners:
        grid = np.linspace(0, x.max(), 50)
        series.append(Series(grid, analysis.parabola.at(grid), "Parabola", "dashed", colour=6))
    return Chart(
        "The values themselves", _axis(pair[0], analysis.inputs), _axis(pair[1], analysis.inputs), series, name="values"
    )


def _cycles(model: Cycles, tables: dict[str, Table]) -> list[Panel]:
    cycles = tables["cycles"]
    observed = tables["correlations"]["r"][:1]
    curve = [Series(cycles["cycle_length"], cycles["r"], "With no effect of the stock", "joined")]
    curve += [Series(cycles["cycle_length"][[0, -1]], observed.repeat(2), "Observed", "dashed")]
    panels: list[Panel] = [
        Chart(
            "Correlation by length of cycle",
            "Years in a cycle of year classes",
            "Correlation, r",
            curve,
            False,
            [0],
            name="cycle_lengths",
        )
    ]
    if "feedback_series" in tables:
        rows = {name: values[:_FEEDBACK_YEARS] for name, values in tables["feedback_series"].items()}
        lines = [
            Series(rows["year"], rows["stock_index"], "Stock"),
            Series(rows["year"], rows["year_class_index"], "Year class"),
        ]
        panels.append(Chart("Year classes set by the stock alone", "Year", "Index", lines, name="feedback"))
    for length in dict.fromkeys(cycles["cycle_length"][[int(cycles["r"].argmin()), -1]]):
        time = np.linspace(0, 2 * cycles["cycle_length"][-1], 200)
        stock, classes = model.waves(length, time)
        lines = [Series(time, stock, "Stock"), Series(time, classes, "Year class")]
        panels.append(
            Chart(
                f"Year classes in a cycle of {length} years",
                "Year",
                "Relative deviation",
                lines,
                False,
                [0],
                name="cycle",
            )
        )
    return panels


def figure_names(inputs: TrendsInput) -> list[str]:
    names = ["trend" for _ in inputs.series]
    if inputs.catch:
        names.append("survival")
    for _ in inputs.pairs:
        names += ["deviations", "scatter", "lags", "values"]
    if inputs.spawners:
        names += ["cycle_lengths", "feedback", "cycle", "cycle"]
    return names


def trends_figures(analysis: Analysis, tables: dict[str, Table]) -> list[Sheet]:
    inputs = analysis.inputs
    panels: list[Panel] = [_trend(name, tables["deviations"], inputs) for name in inputs.series]
    if rows := tables.get("survival"):
        lines = [
            Series(rows["year"], rows["survival"], "Apparent", "joined"),
            Series(rows["year"], rows["trend"], "Trend", colour=7),
        ]
        panels.append(
            Chart(
                f"Survival from age {rows['age'][0]} up",
                "Year",
                "Next year's catch over this year's",
                lines,
                name="survival",
            )
        )
    sheets = [Sheet(inputs.title, panels)]
    pairs = [Sheet(plain_words(f"{y} and {x}"), _pair(analysis, (x, y), tables)) for x, y in inputs.pairs]
    cycles = [Sheet("Models of the cycle", _cycles(analysis.cycles, tables))] if analysis.cycles else []
    return sheets + pairs[:1] + cycles + pairs[1:]
