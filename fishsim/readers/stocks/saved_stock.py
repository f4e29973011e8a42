"""The YAML that `vpa --save` writes, in any of its formats."""

from dataclasses import replace
from itertools import takewhile

import numpy as np

from fishsim import limits
from fishsim.errors import Notes
from fishsim.formats import STOCK_KIND
from fishsim.models.assessment.assessed import AssessedStock
from fishsim.models.population.history import BIOLOGY, TIMING, History, Window
from fishsim.models.population.maturity import Maturity, YearlingMaturity
from fishsim.models.population.stock import Stock
from fishsim.readers.fields import MORTALITY, NOT_NEGATIVE, PROPORTION, YEAR, Range
from fishsim.readers.settings import Node, Section
from fishsim.readers.source import Source
from fishsim.readers.stocks.columns import BOUNDS, check_order, stock_of
from fishsim.readers.stocks.saved_assessment import (
    read_assessment,
    read_draws,
    read_intervals,
    read_later_biology,
    read_saved_history,
    within,
)
from fishsim.readers.yaml_file import read_yaml, top_section

_BOUNDS = BOUNDS | {"maturity": Range(0, 1e30)}  # above 1 as an index of fecundity
_CURVE_COLUMNS = {"maturity_maximum": _BOUNDS["maturity"], "maturity_decline": NOT_NEGATIVE}
_FILE_KEYS = (
    *("title", "units", "year", "plus_group", "averaged_years", "status_quo_f", "recruits", "recent_spawners"),
    *("yearling_maturity", "recruit_age", "younger_m", "ages", "later_biology", "history", "assessment", "draws"),
    "intervals",
)


def read_yearling_maturity(node: Node) -> YearlingMaturity:
    curve = node.section(YearlingMaturity._fields)
    return YearlingMaturity(curve["maximum"].number(PROPORTION), curve["decline"].number(NOT_NEGATIVE))


def read_saved_stock(source: Source, notes: Notes) -> AssessedStock:
    top = top_section(read_yaml(source, notes), STOCK_KIND, _FILE_KEYS)
    stock = _stock(top)
    draws, last_year_draws = read_draws(top["draws"], stock) if "draws" in top else (None, None)
    if "history" not in top:
        return AssessedStock(stock, draws=draws)

    history = read_saved_history(top["history"], stock)
    window = None
    if "averaged_years" in top:
        years = within(top["averaged_years"], history.years)
        window = Window(biology=years, fishery=years)
        if top.whole("format", 2) < 3:
            history = _with_its_mean_f(history, years, stock.status_quo_f)
    stock = stock._replace(mean_f_ages=history.mean_f_ages)
    assessed = AssessedStock(stock, history, window, draws=draws, last_year_draws=last_year_draws)
    if "intervals" in top:
        assessed = assessed._replace(intervals=read_intervals(top["intervals"], history))
    if "assessment" in top:
        assessed = read_assessment(top["assessment"], assessed)
    _doubt_means(assessed, top, notes)
    return assessed


def _doubt_means(assessed: AssessedStock, top: Section, notes: Notes) -> None:
    """A run takes either the means or the history, so the two must agree."""
    stock, history, window = assessed.stock, assessed.history, assessed.window
    if history is None or window is None:
        return
    means = history.stock(window)
    uses = "a run that names other years, resamples the biology or fits curves takes the history's"
    if top.whole("format", 2) < 3:  # its placeholders are not marked, so only a factor on every age shows
        factors = means.weight[stock.weight > 0] / stock.weight[stock.weight > 0]
        if factors.size and ((factors > 1.01).all() or (factors < 0.99).all()):
            doubt = f"its history's weights are {factors.mean():.3g} times its own, as sum_of_products once left them"
            notes.warn(top.place, f"{doubt}, and {uses}; run vpa again, and save the stock anew")
        return
    for name in (*BIOLOGY, *TIMING, "selectivity", "landed_fraction"):
        own, mean = getattr(stock, name), getattr(means, name)
        if np.nan_to_num(np.abs(own - mean) > 1e-6 * np.abs(mean)).any():
            doubt = f"{name} under ages is not the mean of the history, and {uses}"
            notes.warn(top.place_of("ages"), f"{doubt}; to change it in every run, give --{name.replace('_', '-')}")


def _with_its_mean_f(history: History, years: range, status_quo_f: float | None) -> History:
    """Format 2 does not say whether mean F is weighted by numbers, but its status quo shows it."""
    weighted = replace(history, weights_mean_f=True)

    def gives_status_quo(one: History) -> bool:
        return bool(np.isclose(one.mean_f()[one.rows(years)].mean(), status_quo_f or 0, rtol=1e-12, atol=0))

    return weighted if gives_status_quo(weighted) and not gives_status_quo(history) else history


def _stock(top: Section) -> Stock:
    rows = [node.section(("age", "assumed", *_BOUNDS, *_CURVE_COLUMNS)) for node in top["ages"].items()]
    ages = [row["age"].whole(Range(0, limits.AGE)) for row in rows]
    check_order(ages, lambda row: rows[row]["age"].place)
    named = [name for name in _BOUNDS if any(name in row for row in rows)]
    stock = stock_of(
        ages,
        {name: np.array([row[name].number(_BOUNDS[name]) for row in rows]) for name in named},
        title=top.line("title", ""),
        units=top.line("units", None),
        averaged_years=top.line("averaged_years", None),
        status_quo_f=top.number("status_quo_f", None, NOT_NEGATIVE),
        recruits=top.number("recruits", None, NOT_NEGATIVE),
        year=top.whole("year", 1, YEAR),
        plus_group=top.flag("plus_group"),
        recent_spawners=tuple(top["recent_spawners"].numbers(NOT_NEGATIVE)) if "recent_spawners" in top else (),
        recruit_age=top.whole("recruit_age", None, Range(ages[0], ages[-1])),
        younger_m=tuple(top["younger_m"].numbers(MORTALITY)) if "younger_m" in top else (),
        assumed_ages=_assumed_ages(rows),
    )
    if top.whole("format", 2) == 1 and not stock.assumed_ages and _has_mean_recruits(stock):
        stock = stock._replace(assumed_ages=1)
    if "later_biology" in top:
        stock = stock._replace(later_biology=read_later_biology(top["later_biology"], stock, _BOUNDS))
    return stock._replace(maturity_curve=_maturity_curve(top, rows, stock))


def _assumed_ages(rows: list[Section]) -> int:
    count = len(list(takewhile(lambda row: row.flag("assumed"), rows)))
    for row in rows[count:]:
        if row.flag("assumed"):
            row["assumed"].fail("only the youngest ages can be assumed")
    return count


def _has_mean_recruits(stock: Stock) -> bool:
    """Format 1 had no mark. A geometric mean stands in both places, and has more digits than a user would give."""
    number = float(stock.number[0])
    return number == stock.recruits and float(f"{number:.10g}") != number


def _maturity_curve(top: Section, rows: list[Section], stock: Stock) -> Maturity | None:
    if any(name in row for row in rows for name in _CURVE_COLUMNS):
        return Maturity(*(np.array([row[name].number(kept) for row in rows]) for name, kept in _CURVE_COLUMNS.items()))
    if "yearling_maturity" not in top:
        return None
    maximum, decline = read_yearling_maturity(top["yearling_maturity"])
    is_yearling = stock.ages == 1
    return Maturity(np.where(is_yearling, maximum, stock.maturity), np.where(is_yearling, decline, 0.0))
