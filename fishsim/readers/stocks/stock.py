"""A stock at age: a table with a row for each age, or the YAML that `vpa --save` writes."""

from collections.abc import Callable
from itertools import pairwise, takewhile
from typing import Any

import numpy as np

from fishsim import limits
from fishsim.arrays import Floats
from fishsim.errors import InputError, Notes, Place, listing
from fishsim.formats import STOCK_KIND
from fishsim.models.population.maturity import Maturity, YearlingMaturity
from fishsim.models.population.stock import Stock, age_one_year, with_typical_recruits
from fishsim.readers.at_age.layouts import AGE_NAMES, ages_in
from fishsim.readers.at_age.settings import values_for
from fishsim.readers.declarations import BY_AGE, FILE, FLAG, SPAN, TABLE_SETTINGS, TEXT, TITLE, Described, Setting
from fishsim.readers.fields import MORTALITY, NOT_NEGATIVE, PROPORTION, YEAR, Range
from fishsim.readers.settings import Node, Section
from fishsim.readers.source import Source
from fishsim.readers.stocks.history import RECENT_YEARS, holds_history, mean_columns, read_history, seems_a_plus_group
from fishsim.readers.stocks.saved_assessment import read_assessment, read_draws, read_saved_history, within
from fishsim.readers.tables.table import DataTable, table_of
from fishsim.readers.yaml_file import read_yaml, top_section

_SIZE = Range(0, 1e30)
# A setting of a column's name overrides that column.
_COLUMN_SETTINGS = (
    Setting("m", BY_AGE, "Natural mortality, in place of the stock's.", bounds=MORTALITY, unit="per year"),
    Setting("maturity", BY_AGE, "The share that spawns, in place of the stock's.", bounds=PROPORTION),
    Setting("selectivity", BY_AGE, "F at each age for an F of 1, in place of the stock's.", bounds=Range(0, 1000)),
    Setting("weight", BY_AGE, "Weight at the start of the year, in place of the stock's.", bounds=_SIZE),
    Setting("number", BY_AGE, "Numbers at the start of the first year, in place of the stock's.", bounds=_SIZE),
    Setting("catch_weight", BY_AGE, "Weight in the catch.", Described("the stock's, else weight"), _SIZE),
    Setting(
        "landed_fraction",
        BY_AGE,
        "The share of the catch in numbers that is landed.",
        Described("the stock's, else 1"),
        PROPORTION,
    ),
    Setting("landings_weight", BY_AGE, "Weight in the landings.", Described("the stock's, else catch_weight"), _SIZE),
    Setting(
        "f_before_spawning",
        BY_AGE,
        "The share of F that comes before spawning.",
        Described("the stock's, else 0"),
        PROPORTION,
    ),
    Setting(
        "m_before_spawning",
        BY_AGE,
        "The share of M that comes before spawning.",
        Described("the stock's, else 0"),
        PROPORTION,
    ),
    Setting("fecundity", BY_AGE, "The eggs of a mature fish.", bounds=_SIZE),
)
STOCK_SETTINGS = (
    Setting("plus_group", FLAG, "The oldest age holds all older fish.", Described("as the stock says"), common=True),
    Setting("stock", FILE, "A stock that vpa saved, or a table by age or by year and age. INPUT may be this itself."),
    Setting(
        "mean_f_ages",
        SPAN,
        "For a stock by year and age: the ages of mean F.",
        Described("a saved stock's, else from a third of the way up to the last but one"),
    ),
    Setting("biology_years", SPAN, "The years of M, maturity and weights.", Described("the last three")),
    Setting("selectivity_years", SPAN, "The years of selectivity and discarding.", Described("the last three")),
    *_COLUMN_SETTINGS,
    TITLE,
    Setting("units", TEXT, "The units of numbers x weight, for the headings.", Described("the stock's")),
    *TABLE_SETTINGS,
)
_BOUNDS = {setting.name: setting.bounds for setting in _COLUMN_SETTINGS}
_SAVED_BOUNDS = _BOUNDS | {"maturity": Range(0, 100)}  # above 1 as an index of fecundity
_OTHER_NAMES = {
    "number": ("numbers", "n", "stock_n"),
    "m": ("natural_mortality",),
    "weight": ("stock_weight", "stock_wt", "wt", "weights"),
    "maturity": ("mat",),
    "selectivity": ("sel", "selection", "partial_recruitment"),
    "catch_weight": ("catch_wt",),
    "landed_fraction": ("landed_frac",),
    "landings_weight": ("landings_wt",),
    "f_before_spawning": ("f_spwn",),
    "m_before_spawning": ("m_spwn",),
    "fecundity": ("eggs",),
}
_FILE_KEYS = (
    "title",
    "units",
    "year",
    "plus_group",
    "averaged_years",
    "status_quo_f",
    "recruits",
    "recent_spawners",
    "yearling_maturity",
    "recruit_age",
    "younger_m",
    "ages",
    *("history", "assessment", "draws"),
)
_WINDOW_KEYS = ("mean_f_ages", "biology_years", "selectivity_years")
_CURVE_COLUMNS = {"maturity_maximum": _SAVED_BOUNDS["maturity"], "maturity_decline": NOT_NEGATIVE}


def read_yearling_maturity(node: Node) -> YearlingMaturity:
    curve = node.section(YearlingMaturity._fields)
    return YearlingMaturity(curve["maximum"].number(PROPORTION), curve["decline"].number(NOT_NEGATIVE))


def read_stock(section: Section, notes: Notes) -> Stock:
    """The stock that a program's settings name, with any columns that they override."""
    source = section["stock"].source()
    ages, columns, details = (_from_yaml if source.is_yaml else _from_table)(section, source, notes)
    if details.get("history") and (section.keys() & set(_WINDOW_KEYS) or "selectivity" not in columns):
        _take_means(section, columns, details, source.place, notes)
    for key in () if details.get("history") else sorted(section.keys() & set(_WINDOW_KEYS)):
        section[key].fail("this needs a stock by year and age, or one that this release of vpa saved")
    for name, bounds in _BOUNDS.items():
        if name in section:
            columns[name] = values_for(section[name], ages, "age", bounds)
    for name in ("m", "weight", "maturity", "selectivity"):
        if name not in columns:
            raise InputError(source.place, f"the stock needs {name} at each age; it has {', '.join(['age', *columns])}")
    if not columns["selectivity"].any():
        raise InputError(source.place, "the selectivity is 0 at every age")
    count = len(ages)
    defaults = {
        "catch_weight": columns["weight"],
        "landings_weight": columns.get("catch_weight", columns["weight"]),
        "landed_fraction": np.ones(count),
    }
    defaults |= dict.fromkeys(("f_before_spawning", "m_before_spawning"), np.zeros(count))
    defaults |= dict.fromkeys(("fecundity", "number"), np.full(count, np.nan))
    details |= {"assumed_ages": 0, "draws": None} if "number" in section else {}
    details |= {"maturity_curve": None} if "maturity" in section else {}
    details["title"] = section.line("title", details.get("title") or source.name)
    details["units"] = section.line("units", details.get("units"))
    details["plus_group"] = section.flag("plus_group", details["plus_group"])
    stock = Stock(np.array(ages), **{**defaults, **columns, **details})
    if stock.plus_group and stock.m[-1] == 0:
        raise InputError(
            source.place,
            f"a plus group needs natural mortality above 0, or its fish never die (age {ages[-1]})",
        )
    if stock.history and stock.recruits is None:
        filled = with_typical_recruits(stock, stock.history.values["number"][:, 0])
        stock = stock._replace(recruits=filled.recruits) if "number" in section else filled
    _doubt_zero_weights(stock, source.place, notes)
    return stock


def _take_means(
    section: Section, columns: dict[str, Floats], details: dict[str, Any], place: Place, notes: Notes
) -> None:
    history = details["history"]
    if "mean_f_ages" in section:
        history = history._replace(mean_f_ages=within(section["mean_f_ages"], history.ages))
    usual = details.get("windows") or (history.years[-RECENT_YEARS:],) * 2
    biology, fishery = (
        within(section[key], history.years) if key in section else years
        for key, years in zip(_WINDOW_KEYS[1:], usual, strict=True)
    )
    columns |= mean_columns(history, (biology, fishery), place, notes)
    spans = dict.fromkeys(f"{years[0]}-{years[-1]}" for years in (biology, fishery))
    details |= {"history": history, "windows": (biology, fishery), "averaged_years": " and ".join(spans)}
    details["status_quo_f"] = float(history.mean_f()[-len(usual[1]) :].mean())


def _from_history(section: Section, table: DataTable) -> tuple[list[int], dict[str, Floats], dict[str, Any]]:
    history, following, is_marked = read_history(table, section)
    values, ages = history.values, history.mean_f_ages
    plus_group = section.flag("plus_group", is_marked or seems_a_plus_group(history))
    if "mean_f_ages" not in section:
        doubt = f"every F here is a mean over ages {ages[0]}-{ages[-1]}"
        table.notes.warn(table.place(), f"{doubt}; give the assessment's own with --mean-f-ages")
    survivors = age_one_year(values["number"][-1], values["f"][-1] + values["m"][-1], plus_group)
    details = {"history": history, "plus_group": plus_group, "year": history.years[-1] + 1}
    details["recent_spawners"] = tuple(history.spawning_biomass()[-max(history.ages[0], 1) :].tolist())
    return list(history.ages), {"number": survivors if following is None else following}, details


def _doubt_zero_weights(stock: Stock, place: Place, notes: Notes) -> None:
    for name, use, counts in (
        ("weight", "spawning biomass", stock.maturity > 0),
        ("catch_weight", "the catch", (stock.selectivity > 0) & (stock.ages > 0)),
    ):
        if (ages := stock.ages[counts & (getattr(stock, name) == 0)]).size:
            doubt = f"{name} is 0 at age {listing(ages)}, so those fish add nothing to {use}"
            notes.warn(place, f"{doubt}; if it is a placeholder, give --{name.replace('_', '-')}")


def _check_order(ages: list[int], place: Callable[[int], Place]) -> None:
    for row, age in enumerate(ages):
        if age != ages[0] + row:
            raise InputError(place(row), f"expected age {ages[0] + row} here; list each age once, in order")


def _from_table(section: Section, source: Source, notes: Notes) -> tuple[list[int], dict[str, Floats], dict[str, Any]]:
    table = table_of(section, "stock", source)
    if holds_history(table):
        return _from_history(section, table)
    age_column = table.need(AGE_NAMES)
    labels = ages_in(table, age_column)
    ages = [label.age for label in labels]
    order = np.argsort(ages, kind="stable")
    for row, other in (pair for pair in pairwise(order.tolist()) if ages[pair[0]] == ages[pair[1]]):
        problem = f"age {ages[row]} is given twice{table.how_to_choose(row, other)}"
        raise InputError(table.place(other, age_column), problem)
    _check_order(sorted(ages), lambda row: table.place(order[row], age_column))
    columns = {}
    for name, bounds in _BOUNDS.items():
        if (column := table.look_for((name, *_OTHER_NAMES[name]))) is not None:
            columns[name] = table.numbers(column, bounds, True, name)[order]
    return sorted(ages), columns, {"plus_group": any(label.is_plus_group for label in labels)}


def _from_yaml(section: Section, source: Source, notes: Notes) -> tuple[list[int], dict[str, Floats], dict[str, Any]]:
    top = top_section(read_yaml(source, notes), STOCK_KIND, _FILE_KEYS)
    rows = [node.section(("age", "assumed", *_BOUNDS, *_CURVE_COLUMNS)) for node in top["ages"].items()]
    ages = [row["age"].whole(Range(0, limits.AGE)) for row in rows]
    _check_order(ages, lambda row: rows[row]["age"].place)
    named = [name for name in _BOUNDS if any(name in row for row in rows)]
    details: dict[str, Any] = {
        **{key: top.line(key, None) for key in ("title", "units", "averaged_years")},
        **{key: top.number(key, None, NOT_NEGATIVE) for key in ("status_quo_f", "recruits")},
        "year": top.whole("year", 1, YEAR),
        "plus_group": top.flag("plus_group"),
        "recent_spawners": tuple(top["recent_spawners"].numbers(NOT_NEGATIVE)) if "recent_spawners" in top else (),
        "recruit_age": top.whole("recruit_age", None, Range(ages[0], ages[-1])),
        "younger_m": tuple(top["younger_m"].numbers(MORTALITY)) if "younger_m" in top else (),
        "assumed_ages": len(list(takewhile(lambda row: row.flag("assumed"), rows))),
    }
    for row in rows[details["assumed_ages"] :]:
        if row.flag("assumed"):
            row["assumed"].fail("only the youngest ages can be assumed")
    columns = {name: np.array([row[name].number(_SAVED_BOUNDS[name]) for row in rows]) for name in named}
    if top.whole("format", 2) == 1 and "number" in columns:
        details["assumed_ages"] = details["assumed_ages"] or _has_mean_recruits(
            columns["number"][0], details["recruits"]
        )
    if "history" in top:
        details["history"] = history = read_saved_history(top["history"], range(ages[0], ages[-1] + 1))
        details["windows"] = (within(top["averaged_years"], history.years),) * 2 if "averaged_years" in top else None
        details["assessment"] = read_assessment(top["assessment"], history) if "assessment" in top else None
    if "draws" in top:
        details["draws"] = read_draws(top["draws"], len(ages), len(details["recent_spawners"]))
    return ages, columns, details | {"maturity_curve": _maturity_curve(top, rows, ages, columns)}


def _has_mean_recruits(number: float, typical: float | None) -> int:
    """Format 1 had no mark. A geometric mean stands in both places, and has more digits than a user would give."""
    return int(number == typical and float(f"{number:.10g}") != number)


def _maturity_curve(top: Section, rows: list[Section], ages: list[int], columns: dict[str, Floats]) -> Maturity | None:
    if any(name in row for row in rows for name in _CURVE_COLUMNS):
        return Maturity(*(np.array([row[name].number(kept) for row in rows]) for name, kept in _CURVE_COLUMNS.items()))
    if "yearling_maturity" not in top or "maturity" not in columns:
        return None
    (maximum, decline), is_yearling = read_yearling_maturity(top["yearling_maturity"]), np.array(ages) == 1
    return Maturity(np.where(is_yearling, maximum, columns["maturity"]), decline * is_yearling)
