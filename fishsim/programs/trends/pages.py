"""The printout of `trends`."""

from fishsim.programs.trends.analysis import Analysis
from fishsim.tables import Table, filled, rows_where
from fishsim.writers.printer import heading, page_text, table_lines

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


def trends_pages(analysis: Analysis, tables: dict[str, Table]) -> str:
    inputs = analysis.inputs
    tests = "P VALUES ARE TWO-SIDED. THE ADJUSTED ONE ALLOWS FOR SERIAL CORRELATION AND FOR THE FITTED TREND"
    lines = heading("Trends and deviations", inputs.title, tests)
    for name, series in inputs.series.items():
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
