"""The `trends` program: its options and pages."""

from typing import TYPE_CHECKING

from fishsim.errors import Notes
from fishsim.programs import TABLE_OPTIONS, Option, Program
from fishsim.programs.trends.analysis import catch_tables, correlation_tables, spawner_tables, trend_tables
from fishsim.programs.trends.inputs import TrendsInput, read_trends_input
from fishsim.results import Result, Table, filled, rows_where
from fishsim.writers.printer import heading, page_text, table_lines

if TYPE_CHECKING:
    from fishsim.figures import Sheet

_TITLES = {
    "correlations": "Correlation and regression of y on x",
    "lags": "Deviations of y with those of x, lag years later",
    "periods": "The values in separate periods",
    "recruits_per_spawner": "Recruits per spawner on stock, and the parabola that follows",
    "spawner_weights": "The share of a year class that counts in the stock",
    "no_effect_test": "How often r is as low when the stock has no effect on year classes",
    "cycles": "r when year classes follow a cycle of their own",
    "feedback": "The cycle when the stock alone sets year classes",
    "indices": "Accumulated-age indices",
    "survival": "Apparent survival",
}


def _pages(found: TrendsInput, tables: dict[str, Table]) -> str:
    tests = "P VALUES ARE TWO-SIDED. THE ADJUSTED ONE ALLOWS FOR SERIAL CORRELATION AND FOR THE FITTED TREND"
    lines = heading("Trends and deviations", found.title, tests)
    for name, series in found.series.items():
        title = f"Trend of {name}, in powers of X = year - {series.years[0] - 1}"
        lines += table_lines(
            title, rows_where(tables["trends"], series=name), {"coefficient": ".6g", "std_error": ".4g"}
        )
        lines += table_lines(f"{name} by year", filled(rows_where(tables["deviations"], series=name)))
    for name, title in _TITLES.items():
        table = tables.get(name, {})
        formats = {
            key: ".3g" if "p_value" in key else ".6g"
            for key in table
            if "p_value" in key or key in ("intercept", "slope")
        }
        lines += table_lines(title, table, formats)
    return page_text(lines)


def run(found: TrendsInput, notes: Notes) -> Result:
    tables, deviations = trend_tables(found, notes)
    tables |= correlation_tables(found, deviations)
    tables |= spawner_tables(found, found.spawners, deviations, notes) if found.spawners else {}
    tables |= catch_tables(found.catch) if found.catch else {}
    present = {name: table for name, table in tables.items() if table}

    def figures() -> "list[Sheet]":
        from fishsim.programs.trends.figures import trends_figures

        return trends_figures(found, deviations, present)

    return Result("trends", present, lambda: _pages(found, present), figures)


PROGRAM = Program(
    read_trends_input,
    run,
    "samples/sardine_indices.csv --periods 1932-1942,1945-1950 --spawner-weights 0,0.5,0.65,0.27,0.11",
    (
        Option("series", "COLUMN", "A column to analyse. May be repeated. [default: all of numbers]", repeats=True),
        Option("stock", "COLUMN", "The spawning stock. [default: by its name]"),
        Option("year_class", "COLUMN", "The year classes, by year of birth. [default: by its name]"),
        Option("pairs", "X:Y", "Two series to correlate. May be repeated.", repeats=True),
        Option("year", "COLUMN", "The years."),
        Option("years", "A-B", "Use these years only."),
        Option("degree", "N", "The degree of the trends. [default: 3]"),
        Option("lags", "N", "The largest lag; or the first and last, as -2,5. [default: up to 5]"),
        Option("periods", "A-B", "Periods in which to correlate the values themselves.", repeats=True),
        Option("catch_at_age", "FILE", "Catches, for indices and survival. INPUT may itself be such a table."),
        Option("spawner_weights", "W,W", "From age 1, the share of a year class that counts in the stock."),
        Option("simulations", "N", "For the test of no effect. [default: 10000]"),
        Option("seed", "K", "[default: 0]"),
        *TABLE_OPTIONS,
    ),
)
