"""A stock, from any of its sources, under the settings that choose its years and override its columns."""

from dataclasses import replace
from typing import Any

import numpy as np

from fishsim.errors import InputError, Notes, Place, in_runs, listing
from fishsim.models.assessment.assessed import AssessedStock
from fishsim.models.population.history import BIOLOGY, RECENT_YEARS, TIMING, History, Window
from fishsim.models.population.reference_points import FREAK_SELECTIVITY
from fishsim.models.population.stock import AT_AGE, Stock, with_typical_recruits
from fishsim.readers.at_age.settings import values_for
from fishsim.readers.at_age.stock_file import StockFile
from fishsim.readers.declarations import FILE, FLAG, SPAN, TABLE_SETTINGS, TEXT, TITLE, Described, Setting
from fishsim.readers.fields import YEAR
from fishsim.readers.settings import Node, Section
from fishsim.readers.source import Source
from fishsim.readers.stocks.assessed_file import read_assessment
from fishsim.readers.stocks.columns import BOUNDS, COLUMN_SETTINGS, read_table_by_age
from fishsim.readers.stocks.gaps import refuse_gaps
from fishsim.readers.stocks.history import read_assessed_file
from fishsim.readers.stocks.plus_group import doubt_plus_group, shows_plus_group
from fishsim.readers.stocks.saved_assessment import within
from fishsim.readers.stocks.saved_stock import read_saved_stock

STOCK_SETTINGS = (
    Setting("plus_group", FLAG, "The oldest age holds all older fish.", Described("as the stock says"), common=True),
    Setting(
        "stock", FILE, "A saved stock, an FLStock, or a table by age or by year and age. INPUT may be this itself."
    ),
    Setting(
        "mean_f_ages",
        SPAN,
        "For a stock by year and age: the ages of mean F.",
        Described("the stock's own, else from a third of the way up to the last but one"),
    ),
    Setting("biology_years", SPAN, "The years of M, maturity and weights.", Described("the last three")),
    Setting("selectivity_years", SPAN, "The years of selectivity and discarding.", Described("the last three")),
    *COLUMN_SETTINGS,
    TITLE,
    Setting("units", TEXT, "The units of numbers x weight, for the headings.", Described("the stock's")),
    *TABLE_SETTINGS,
)
_WINDOW_KEYS = ("mean_f_ages", "biology_years", "selectivity_years")
_NEEDED = ("m", "weight", "maturity", "selectivity")


def note_unused_years(assessed: AssessedStock, section: Section, notes: Notes) -> None:
    """For a program that takes from a table by year and age only its means and its last year."""
    history, window = assessed.history, assessed.window
    if history is None or window is None or history.pools_years:
        return
    used = {*window.biology, *window.fishery, *history.years[-max(RECENT_YEARS, history.ages[0]) :]}
    if spare := set(history.years) - used:
        remark = f"in {in_runs(spare)} only the recruits count, in their mean; the other values there are not used"
        notes.note(Place(section["stock"].text()), remark)


def read_assessed(section: Section, notes: Notes) -> AssessedStock:
    """The stock that a program's settings name, with whatever is known of its history and its assessment."""
    source = section["stock"].source()
    assessed, is_plus_group_known = _from_source(section, source, notes)
    assessed = _with_window(assessed, section, source.place, notes)
    stock = _with_defaults(_overridden(assessed.stock, section), source.place)
    stock = stock._replace(
        title=section.line("title", stock.title or source.name),
        units=section.line("units", stock.units),
        plus_group=section.flag("plus_group", stock.plus_group),
    )
    if stock.plus_group and stock.m[-1] == 0:
        problem = f"a plus group needs natural mortality above 0, or its fish never die (age {stock.ages[-1]})"
        raise InputError(source.place, problem)
    gives_all_numbers = "number" in section and not _gives_some_numbers(section, assessed.stock)
    history = assessed.history
    if history:
        history = replace(history, plus_group=stock.plus_group)
    if history and stock.recruits is None:
        filled = with_typical_recruits(stock, history.number[:, 0])
        stock = stock._replace(recruits=filled.recruits) if gives_all_numbers else filled
    if assessed.draws and not assessed.method and stock.assumed_ages:
        is_unseen = (np.arange(len(stock.ages)) < stock.assumed_ages) & (assessed.draws.numbers == 0)
        numbers = np.where(is_unseen, stock.number, assessed.draws.numbers)
        assessed = assessed._replace(draws=assessed.draws._replace(numbers=numbers))
    if not (is_plus_group_known or "plus_group" in section):
        doubt_plus_group(stock, history, source.place, notes)
    _doubt_zero_weights(stock, source.place, notes)
    if history and history.weights_mean_f:
        notes.note(None, "mean F is weighted by the numbers of the assessment's last years")
    if gives_all_numbers and assessed.draws:
        notes.note(section["number"].place, "these numbers are taken as exact, and the stock's draws are not used")
        assessed = assessed._replace(draws=None, last_year_draws=None)
    assessed = assessed._replace(stock=stock, history=history)
    return (
        _with_some_numbers(assessed, section["number"]) if "number" in section and not gives_all_numbers else assessed
    )


def _gives_some_numbers(section: Section, stock: Stock) -> bool:
    """Whether `number` names only some ages, of a stock that has numbers for the others."""
    node = section["number"]
    return node.is_mapping and len(node.by_number(YEAR)) < len(stock.ages) and not np.isnan(stock.number).any()


def _with_some_numbers(assessed: AssessedStock, node: Node) -> AssessedStock:
    """A number that replaces an estimate keeps that estimate's relative error."""
    stock, draws = assessed.stock, assessed.draws
    stated = values_for(node, stock.ages.tolist(), "age", BOUNDS["number"], np.nan)
    is_stated = ~np.isnan(stated)
    numbers = np.where(is_stated, stated, stock.number)
    if draws:
        errors = np.divide(draws.numbers, stock.number, np.ones(draws.numbers.shape), where=stock.number > 0)
        draws = draws._replace(numbers=np.where(is_stated, numbers * errors, draws.numbers))
        node.notes.note(node.place, "each number that is given keeps the relative error of the one that it replaces")
    assumed_ages = min(stock.assumed_ages, int(is_stated.argmax()))
    return assessed._replace(stock=stock._replace(number=numbers, assumed_ages=assumed_ages), draws=draws)


def _from_source(section: Section, source: Source, notes: Notes) -> tuple[AssessedStock, bool]:
    """The stock, and whether its source settles if the oldest age is a plus group."""
    if isinstance(assessed := source.product, AssessedStock):
        return assessed._replace(stock=_with_landings_unstated(assessed.stock)), True
    if source.is_yaml:
        return read_saved_stock(source, notes), True
    content = read_assessed_file(section, "stock", source, notes)
    if not isinstance(content, StockFile):
        stock = read_table_by_age(content)
        return AssessedStock(stock), stock.plus_group
    assessed = read_assessment(content, section, notes)
    assert assessed.history is not None
    shown = shows_plus_group(assessed.history)
    is_known = shown is not False if content.plus_group else shown is not None
    return assessed._replace(stock=_with_landings_unstated(assessed.stock)), is_known


def _with_landings_unstated(stock: Stock) -> Stock:
    """Landings that have no weights of their own follow the catch's, if those are overridden."""
    if np.array_equal(stock.landings_weight, stock.catch_weight):
        return stock._replace(landings_weight=np.full(len(stock.ages), np.nan))
    return stock


def _with_window(assessed: AssessedStock, section: Section, place: Place, notes: Notes) -> AssessedStock:
    """Only what the settings change is averaged again, so that restating the stock's own years changes nothing."""
    history, stock = assessed.history, assessed.stock
    if history is None:
        for key in sorted(section.keys() & set(_WINDOW_KEYS)):
            section[key].fail("this needs a stock by year and age, or one that this release of vpa saved")
        return assessed
    own = assessed.window or history.recent_window()
    window = _stated_window(section, history, own)
    mean_f_ages = within(section["mean_f_ages"], history.ages) if "mean_f_ages" in section else history.mean_f_ages
    is_new = np.isnan(stock.selectivity).any()
    has_new_fishery = is_new or (window.fishery, mean_f_ages) != (own.fishery, history.mean_f_ages)
    has_new_biology = is_new or window.biology != own.biology
    if not (has_new_fishery or has_new_biology):
        return assessed

    if mean_f_ages != history.mean_f_ages and assessed.window:
        assessed = assessed._replace(
            intervals={name: ends for name, ends in assessed.intervals.items() if name != "mean_f"}
        )
    history = replace(history, mean_f_ages=mean_f_ages)
    refuse_gaps(history, window, section.keys(), place)
    if has_new_fishery:
        _check_fishing(history, window.fishery, place, notes)
    means = history.stock(window)
    stock = stock._replace(averaged_years=means.averaged_years, mean_f_ages=mean_f_ages)
    if has_new_biology:
        _note_placeholders(history, window.biology, place, notes)
        means = _with_landings_unstated(means)
        stock = stock._replace(**{name: getattr(means, name) for name in (*BIOLOGY, *TIMING)})
    if has_new_fishery:
        recent_f = history.mean_f()[-len(own.fishery) :]
        status_quo_f = None if np.isnan(recent_f).any() else float(recent_f.mean())
        stock = stock._replace(
            selectivity=means.selectivity, landed_fraction=means.landed_fraction, status_quo_f=status_quo_f
        )
    return assessed._replace(stock=stock, history=history, window=window)


def _stated_window(section: Section, history: History, window: Window) -> Window:
    if "biology_years" in section:
        with_later = range(history.years[0], history.years[-1] + 1 + history.later_years())
        window = window._replace(biology=within(section["biology_years"], with_later))
    if "selectivity_years" in section:
        window = window._replace(fishery=within(section["selectivity_years"], history.years))
    return window


def _check_fishing(history: History, years: range, place: Place, notes: Notes) -> None:
    closed = int((history.mean_f()[history.rows(years)] == 0).sum())
    if closed == len(years):
        raise InputError(place, f"there is no fishing in {years[0]}-{years[-1]}; give other selectivity_years")
    if closed:
        notes.note(place, f"{closed} year(s) with no fishing are left out of the selectivity")
    selectivity = history.selectivity(years)
    if selectivity.max() > FREAK_SELECTIVITY:
        levels = history.mean_f()[history.rows(years)]
        lightest = np.where(levels > 0, levels, np.inf).argmin()
        doubt = f"F at age {history.ages[selectivity.argmax()]} is {selectivity.max():,.0f} times the mean F"
        cause = f"which was only {levels[lightest]:.2g} in {years[lightest]}"
        notes.warn(place, f"{doubt}, {cause}, so mean F says little; give other --selectivity-years or --mean-f-ages")


def _note_placeholders(history: History, years: range, place: Place, notes: Notes) -> None:
    repaired = 0
    for name, used in history.biology_by_year(years).items():
        given = getattr(history, name)[history.rows(years)]
        repaired += int(((given == 0) & (used[: len(given)] != 0)).sum())
    if repaired:
        notes.note(place, f"{repaired} weight(s) of 0 are taken as placeholders, and given their age's mean weight")


def _overridden(stock: Stock, section: Section) -> Stock:
    """A column that a setting gives holds in every year, even one that has biology of its own."""
    ages = stock.ages.tolist()
    stated: dict[str, Any] = {
        name: values_for(section[name], ages, "age", bounds)
        for name, bounds in BOUNDS.items()
        if name in section and not (name == "number" and _gives_some_numbers(section, stock))
    }
    replaced = set(stated)
    if "catch_weight" in stated and np.isnan(stock.landings_weight).all():
        replaced.add("landings_weight")
    later = tuple({name: row for name, row in year.items() if name not in replaced} for year in stock.later_biology)
    stock = stock._replace(later_biology=later if any(later) else (), **stated)
    if "number" in stated:
        stock = stock._replace(assumed_ages=0)
    if "maturity" in stated:
        stock = stock._replace(maturity_curve=None)
    return stock


def _with_defaults(stock: Stock, place: Place) -> Stock:
    known = [name for name in AT_AGE if not np.isnan(getattr(stock, name)).any()]
    for name in _NEEDED:
        if name not in known:
            raise InputError(place, f"the stock needs {name} at each age; it has {', '.join(['age', *known])}")
    if not stock.selectivity.any():
        raise InputError(place, "the selectivity is 0 at every age")
    catch_weight = stock.catch_weight if "catch_weight" in known else stock.weight
    defaults: dict[str, Any] = {
        "catch_weight": catch_weight,
        "landings_weight": catch_weight,
        "landed_fraction": np.ones(len(stock.ages)),
        **dict.fromkeys(TIMING, np.zeros(len(stock.ages))),
    }
    return stock._replace(**{name: values for name, values in defaults.items() if name not in known})


def _doubt_zero_weights(stock: Stock, place: Place, notes: Notes) -> None:
    for name, use, counts in (
        ("weight", "spawning biomass", stock.maturity > 0),
        ("catch_weight", "the catch", (stock.selectivity > 0) & (stock.ages > 0)),
    ):
        if (ages := stock.ages[counts & (getattr(stock, name) == 0)]).size:
            doubt = f"{name} is 0 at age {listing(ages)}, so those fish add nothing to {use}"
            notes.warn(place, f"{doubt}; if it is a placeholder, give --{name.replace('_', '-')}")
