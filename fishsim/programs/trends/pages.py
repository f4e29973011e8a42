"""The printout of `trends`."""

import numpy as np

from fishsim.answers import Answer, answer
from fishsim.figures import spaced
from fishsim.models.fitting.trends import StrongestLag
from fishsim.programs.trends.analysis import Analysis
from fishsim.tables import Table, filled, groups, rows_of, rows_where
from fishsim.writers.printer import page_text, table_lines

_CHANCE = 0.05
_TITLES = {
    "correlations": "Correlation and regression of y on x",
    "lags": "Correlation of the deviations of y with those of x, lag years later; each p is for that lag alone",
    "periods": "The values in separate periods",
    "recruits_per_spawner": "Recruits per spawner on stock, and the parabola that follows",
    "spawner_weights": "The share of a year class that counts in the stock",
    "no_effect_test": "How often r is as low when the stock has no effect on year classes",
    "cycles": "r when year classes follow a cycle of their own",
    "feedback": "The cycle when the stock alone sets year classes",
    "indices": "Accumulated-age indices",
    "survival": "Apparent survival",
}


def trends_answer(analysis: Analysis, tables: dict[str, Table]) -> Answer:
    inputs, findings = analysis.inputs, []
    for row in rows_of(rows_where(tables.get("correlations", {}), of="deviations")):
        if None not in (row["r"], row["p_value"]):
            adjusted = (
                ""
                if row["adjusted_p_value"] is None
                else f", or {row['adjusted_p_value']:.2g} once serial correlation is allowed for"
            )
            findings.append(
                f"the deviations of {spaced(row['y'])} and {spaced(row['x'])} have r = {row['r']:.2f} "
                f"over {row['n']} years; p is {row['p_value']:.2g}{adjusted}"
            )
        strongest = analysis.relations[row["x"], row["y"]].strongest
        if strongest and (strongest.lags_searched > 1 or strongest.lag != 0):
            findings.append(_lag_in_words(spaced(row["x"]), spaced(row["y"]), strongest))
    if tests := rows_of(tables.get("no_effect_test", {})):
        findings.append(
            "if the stock had no effect on year classes, the probability of an r this low "
            f"would be at most {max(row['p_value'] for row in tests):.2g}"
        )
    if not findings:
        for name, rows in groups(tables.get("trends", {}), "series").items():
            findings.append(f"the trend of {name} explains {np.nan_to_num(rows['r2'][0]):.0%} of its variance")
    if rows := tables.get("survival", {}):
        findings.append(
            f"apparent survival from age {rows['age'][0]} up averages {np.nanmean(rows['survival']):.2f} a year"
        )
    degrees = ", ".join(f"{series.degree} for {name}" for name, series in inputs.series.items())
    assumptions = ["p values are two-sided; the adjusted one allows for serial correlation and for the fitted trend"]
    if degrees:
        assumptions.insert(0, f"each series is in its table's units, and its trend is a polynomial of degree {degrees}")
    return answer("Trends and deviations", inputs.title, findings, assumptions)


def _lag_in_words(x: str, y: str, strongest: StrongestLag) -> str:
    """At lag k, x is taken k years after y."""
    lag = strongest.lag
    if lag == 0:
        order = "neither series leads"
    else:
        leader, follower = (y, x) if lag > 0 else (x, y)
        order = f"{leader} leads {follower} by {abs(lag)} {'year' if abs(lag) == 1 else 'years'}"
    which = f"the strongest of {strongest.lags_searched} lags" if strongest.lags_searched > 1 else "the one lag tried"
    finding = f"{which} is {lag}, where {order}: r = {strongest.r:.2f}"
    if np.isnan(strongest.p_value):
        return f"{finding}, but the years are too few to test it"
    test = f"p is at most {strongest.p_value:.2g} once serial correlation and the search over lags are allowed for"
    verdict = ", so it may well be chance" if strongest.p_value > _CHANCE else ""
    return f"{finding}, and {test}{verdict}"


def trends_pages(analysis: Analysis, tables: dict[str, Table]) -> str:
    inputs, lines = analysis.inputs, list[str]()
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
