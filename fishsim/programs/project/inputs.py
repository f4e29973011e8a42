"""The input of `project`: a stock, its recruits, and the options to try."""

import math
import re
from itertools import product
from typing import NamedTuple

import numpy as np

from fishsim import limits
from fishsim.answers import amount
from fishsim.errors import InputError, Notes, listing, quoted
from fishsim.models.assessment.assessed import AssessedStock
from fishsim.models.population.reference_points import Function, per_recruit_of, reference_points
from fishsim.models.population.stock import Stock, StockDraws
from fishsim.programs.common.joining import Joined, doubt_assumed_recruits, join, read_steady_curve, starting_draws
from fishsim.programs.project.settings import SETTINGS
from fishsim.readers.declarations import Settings, read_settings
from fishsim.readers.settings import Node
from fishsim.readers.source import Source
from fishsim.readers.stocks.stock import note_unused_years, read_assessed

_STATUS_QUO_MULTIPLES = (0, 0.5, 0.75, 1, 1.25, 1.5)
_USUAL_YEARS = 3
_MOST_ROWS = 200_000
_MOST_DRAWN = 1_000_000_000
_MOST_ROWS_AT_AGE = 5_000_000
_KINDS = ("f", "catch", "spawning_biomass")


class Target(NamedTuple):
    value: float
    kind: str
    node: Node | None = None


class ProjectInput(NamedTuple):
    stock: Stock
    draws: StockDraws | None
    options: list[list[Target]]  # [option][year]
    recruits: list[float]  # at the first age, for the years after the first; the last goes on
    stated_recruits: list[float]  # as they were given, at the stock's age of recruits
    joined: Joined | None
    limit: float  # of spawning biomass; NaN if there is none
    f_limit: float


def read_project_input(source: Source, options: Settings, notes: Notes) -> ProjectInput:
    section = read_settings(source, options, "project", "stock", notes)
    _drop_overridden(section, options)
    if "recruits" in section and "recruitment" in section:
        section.one_of("recruits", "recruitment")
    saved = read_assessed(section, notes)
    note_unused_years(saved, section, notes)
    stock = _starting_stock(section, saved)
    joined = None
    if curve := read_steady_curve(section):
        joined = join(stock, saved.history, curve, section["recruitment"].place, notes)
        stock = joined.stock
    stated_recruits = section.value("recruits", [])
    if stated_recruits:
        _doubt_replaced_estimates(section, stock, notes)
    stock, recruits = _at_first_age(stock, stated_recruits)
    if not joined:
        doubt_assumed_recruits(stock, section.place, notes)
        if not recruits and stock.recruits is None:
            notes.note(section.place, f"with no --recruits, every year has the {stock.number[0]:g} of the first")
    section.note_no_effect("here, since recruits depend on SSB and not on eggs", "fecundity")
    typical = stock.number[0] if stock.recruits is None else stock.recruits
    draws = starting_draws(saved, stock)
    return ProjectInput(
        stock=stock,
        draws=draws,
        options=_options(section, stock, draws, joined.curve.in_typical_year if joined else None),
        recruits=recruits or [typical],
        stated_recruits=stated_recruits,
        joined=joined,
        limit=section.value("limit", np.nan),
        f_limit=section.value("f_limit", np.nan),
    )


def _options(section: Settings, stock: Stock, draws: StockDraws | None, curve: Function | None) -> list[list[Target]]:
    """Every combination of the choices for each year. The last year's goes on."""
    if "plan" in section:
        if section.keys() & set(_KINDS):
            section["plan"].fail("give either a plan, or f and catch")
        written = [node.section(_KINDS) for node in section["plan"].items()]
        steps = [Settings(step, step.place, SETTINGS) for step in written]
        usual_years = len(steps)
    else:
        steps = [section]
        usual_years = _USUAL_YEARS
    choices = [_targets(step, stock, curve) for step in steps]
    years = section.value("years", usual_years, least=len(steps))
    _check_size(section, stock, draws, math.prod(map(len, choices)), years)
    return [[*path] + [path[-1]] * (years - len(path)) for path in product(*choices)]


def _check_size(section: Settings, stock: Stock, draws: StockDraws | None, options: int, years: int) -> None:
    keys = ("plan", "years", *_KINDS)
    rows = {"options": options, "years": years}
    ages = {"ages": len(stock.ages)}
    section.limit_job({"years": years}, limits.YEARS, "years to project", ["plan"])
    section.limit_job(rows, _MOST_ROWS, "options x years", keys)
    section.limit_job(rows | ages, _MOST_ROWS_AT_AGE, "rows of numbers at age", keys)
    if draws:
        drawn = {"years": years, "draws": len(draws.numbers), **ages}
        section.limit_job(drawn, limits.VALUES_AT_AGE, "years x draws x ages", ["years", "plan"])
        section.limit_job(rows | drawn, _MOST_DRAWN, "options x years x draws x ages", keys)


def _drop_overridden(section: Settings, options: Settings) -> None:
    """An option replaces the file's settings that it could not stand beside."""
    rivals = set()
    if options.keys() & set(_KINDS):
        rivals |= {*_KINDS, "plan"}
    if options.keys() & {"recruits", "recruitment"}:
        rivals |= {"recruits", "recruitment"}
    for key in rivals - options.keys():
        section.pop(key, None)


def _starting_stock(section: Settings, saved: AssessedStock) -> Stock:
    stock = saved.stock
    if saved.draws is None:
        for key in sorted(section.keys() & {"limit", "f_limit"}):
            advice = "leave out --number" if "number" in section else "save one from sam, or from vpa with --bootstrap"
            section[key].fail(f"a probability needs a stock with draws; {advice}")
    if np.isnan(stock.number).any():
        raise InputError(section.place_of("stock"), "a projection needs the column number: the stock at each age")
    if "first_recruits" in section:
        stock = stock._replace(number=np.r_[section.value("first_recruits"), stock.number[1:]], assumed_ages=0)
    return stock._replace(year=section.value("first_year", stock.year))


def _doubt_replaced_estimates(section: Settings, stock: Stock, notes: Notes) -> None:
    """The recruits of the next few years are in the stock already, if it recruits above its first age."""
    first_age = int(stock.ages[0])
    estimated = range(first_age + stock.assumed_ages, stock.recruit_age or first_age)
    if estimated:
        sizes = listing(f"{amount(stock.number[age - first_age])} at age {age}" for age in estimated)
        doubt = f"this replaces what the assessment estimated for {stock.year}: {sizes}"
        notes.warn(section["recruits"].place, f"{doubt}; to keep that, give --recruitment REC=NUMBER instead")


def _at_first_age(stock: Stock, recruits: list[float]) -> tuple[Stock, list[float]]:
    """Stated recruits, at the first age. If the stock recruits older than that, the first few are in it already."""
    if not recruits or stock.recruit_age is None:
        return stock, recruits
    ahead = stock.recruit_age - int(stock.ages[0])
    at_first_age = [number / stock.survival_to(stock.recruit_age) for number in recruits + recruits[-1:] * ahead]
    numbers = stock.number.copy()
    for row in range(ahead):
        numbers[row] = at_first_age[ahead - 1 - row] * stock.survival_to(int(stock.ages[row]))
    return stock._replace(number=numbers, assumed_ages=0), at_first_age[ahead:]


def _targets(step: Settings, stock: Stock, curve: Function | None) -> list[Target]:
    targets = []
    for kind in _KINDS:
        if kind not in step:
            continue
        for node in step[kind].separated():
            is_named = kind == "f" and not node.is_number
            value = _named_f(node, stock, curve) if is_named else node.number(step.bounds(kind))
            targets.append(Target(value, kind, node))
    if targets:
        return targets
    if stock.status_quo_f is None:
        raise InputError(step.place, "give the options to try, with --f or --catch")
    return [Target(multiple * stock.status_quo_f, "f") for multiple in _STATUS_QUO_MULTIPLES]


def _named_f(node: Node, stock: Stock, curve: Function | None) -> float:
    name = node.text().lower().replace("-", "_")
    percent = re.fullmatch(r"f([1-9][0-9]?(?:\.[0-9]+)?)", name)
    percents = [float(percent[1])] if percent else []
    points = reference_points(per_recruit_of(stock, curve), stock.selectivity.max(), percents, curve)
    if stock.status_quo_f is not None:
        points["status_quo"] = stock.status_quo_f
    if name not in points:
        node.fail(f"{quoted(name)} is neither a number nor one of {', '.join(points)} or f30; fmsy needs --recruitment")
    if np.isnan(points[name]):
        node.fail(f"{name} does not exist for this stock")
    return points[name]
