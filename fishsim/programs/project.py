"""The `project` program: its input, tables, pages and figures."""

import math
import re
from collections.abc import Mapping
from functools import partial
from itertools import product
from typing import NamedTuple

import numpy as np

from fishsim import limits
from fishsim.arrays import Floats
from fishsim.errors import InputError, Notes, quoted
from fishsim.figures import Chart, Series, Sheet
from fishsim.models.projection import ImpossibleCatchError, Targets, project
from fishsim.models.reference_points import Function, reference_points, thompson_bell
from fishsim.models.stock import Stock
from fishsim.programs import Option, Program
from fishsim.programs.refpoints import STOCK_OPTIONS
from fishsim.readers.fields import NOT_NEGATIVE, YEAR, Range
from fishsim.readers.program_input import settings_of
from fishsim.readers.settings import Node, Section
from fishsim.readers.source import Source
from fishsim.readers.stock_curve import read_stock_curve
from fishsim.readers.stock_file import STOCK_KEYS, read_stock
from fishsim.results import Result, Table, columns
from fishsim.writers.printer import heading, page_text, table_lines

_KEYS = (*STOCK_KEYS, "first_year", "years", "f", "catch", "plan", "recruits", "recruitment")
_STATUS_QUO_MULTIPLES = (0, 0.5, 0.75, 1, 1.25, 1.5)
_MOST_ROWS = 200_000
_MOST_LINES = 10


class Target(NamedTuple):
    value: float
    is_catch: bool
    node: Node | None = None


class ProjectInput(NamedTuple):
    stock: Stock
    options: list[list[Target]]  # [option][year]
    recruits: list[float]  # for the years after the first; the last goes on
    curve: Function | None


def read(source: Source, options: Mapping[str, Node], notes: Notes) -> ProjectInput:
    section, given = settings_of(source, "project", _KEYS, "stock", options, notes)
    stock = read_stock(section, given, notes)
    if np.isnan(stock.number).any():
        raise InputError(section.place_of("stock"), "a projection needs the column number: the stock at each age")
    stock = stock._replace(year=section.whole("first_year", stock.year, YEAR))
    for key, other in (
        ("recruits", "recruitment"),
        ("recruitment", "recruits"),
        ("f", "plan"),
        ("catch", "plan"),
        ("f", "catch"),
        ("catch", "f"),
    ):
        if key in options and other not in options:
            section.pop(other, None)
    if "recruits" in section and "recruitment" in section:
        section.one_of("recruits", "recruitment")
    curve = read_stock_curve(section["recruitment"], stock) if "recruitment" in section else None
    recruits = [node.number(NOT_NEGATIVE) for node in section["recruits"].separated()] if "recruits" in section else []
    if not recruits and stock.recruits is None and curve is None:
        notes.warn(section.place, f"with no --recruits, every year has the {stock.number[0]:g} of the first")
    if "plan" in section and section.keys() & {"f", "catch"}:
        section["plan"].fail("give either a plan, or f and catch")
    steps = [node.section(("f", "catch")) for node in section["plan"].items()] if "plan" in section else [section]
    choices = [_targets(step, stock, curve) for step in steps]
    years = section.whole("years", len(steps) if "plan" in section else 3, Range(len(steps), limits.YEARS))
    limits.enforce(section.place_of("plan"), math.prod(map(len, choices)) * years, _MOST_ROWS, "options x years")
    paths = [[*path, *path[-1:] * (years - len(path))] for path in product(*choices)]
    return ProjectInput(
        stock, paths, recruits or [stock.number[0] if stock.recruits is None else stock.recruits], curve
    )


def _targets(step: Section, stock: Stock, curve: Function | None) -> list[Target]:
    found = [Target(_level(node, stock, curve), False, node) for node in step["f"].separated()] if "f" in step else []
    found += (
        [Target(node.number(NOT_NEGATIVE), True, node) for node in step["catch"].separated()] if "catch" in step else []
    )
    if not found and stock.status_quo_f is None:
        raise InputError(step.place, "give the options to try, with --f or --catch")
    return found or [Target(multiple * (stock.status_quo_f or 0), False) for multiple in _STATUS_QUO_MULTIPLES]


def _level(node: Node, stock: Stock, curve: Function | None) -> float:
    if node.is_number:
        return node.number(Range(0, 1000))
    name = node.text().lower().replace("-", "_")
    share = re.fullmatch(r"f([1-9][0-9]?(?:\.[0-9]+)?)", name)
    points = reference_points(
        partial(thompson_bell, stock), stock.selectivity.max(), [float(share[1])] if share else [], curve
    )
    points |= {} if stock.status_quo_f is None else {"status_quo": stock.status_quo_f}
    if name not in points:
        node.fail(f"{quoted(name)} is neither a number nor one of {', '.join(points)} or f30; fmsy needs --recruitment")
    return node.fail(f"{name} does not exist for this stock") if np.isnan(points[name]) else points[name]


def run(found: ProjectInput, notes: Notes) -> Result:
    stock = found.stock
    targets = Targets(*(np.array([[target[n] for target in path] for path in found.options]) for n in (0, 1)))

    def recruits(year: int, parents: Floats | None) -> Floats | float:
        if found.curve and parents is not None:
            return found.curve(parents)
        if found.curve and stock.ages[0]:
            notes.warn(
                None,
                f"the parents of {stock.year + year}'s recruits are not known, so the curve is not used",
            )
        return found.recruits[min(year, len(found.recruits)) - 1]

    try:
        outcome = project(stock, targets, recruits)
    except ImpossibleCatchError as error:
        value, _, node = found.options[error.option][error.year]
        assert node is not None
        year = stock.year + error.year
        node.fail(f"a catch of {value:g} is impossible in {year}: the most that can be taken is {error.most:.7g}")
    spawners = outcome["spawning_biomass"]
    before = np.where(spawners > 0, spawners, np.nan)
    table = columns(
        option=np.arange(1, len(spawners) + 1)[:, None],
        year=stock.year + np.arange(targets.values.shape[1]),
        target=np.where(targets.is_catch, "catch", "f").astype(object),
        **{
            name: outcome[key][:, :-1]
            for name, key in (
                ("f", "f"),
                ("catch", "catch"),
                ("landings", "yield"),
                ("recruits", "recruits"),
                ("total_biomass", "total_biomass"),
                ("spawning_biomass", "spawning_biomass"),
            )
        },
        previous_catch=np.column_stack([np.full(len(spawners), np.nan), outcome["catch"][:, :-2]]),
        next_spawning_biomass=spawners[:, 1:],
        percent_change=100 * (spawners[:, 1:] / before[:, :-1] - 1),
        percent_change_from_start=100 * (spawners[:, 1:] / before[:, :1] - 1),
    )
    return Result("project", {"projection": table}, lambda: _pages(found, table), lambda: _figures(found, outcome))


def _pages(found: ProjectInput, table: Table) -> str:
    stock = found.stock
    recruits = "FROM THE CURVE" if found.curve else ", ".join(f"{number:.6g}" for number in found.recruits)
    details = (
        f"RECRUITS AFTER {stock.year}: {recruits}",
        f"AGE {stock.ages[-1]} IS {'' if stock.plus_group else 'NOT '}A PLUS GROUP",
    )
    averaged = f"BIOLOGY AND SELECTIVITY ARE MEANS OF {stock.averaged_years}" * bool(stock.averaged_years)
    formats = {"f": ".4f", "percent_change": "z.1f", "percent_change_from_start": "z.1f"}
    return page_text(
        heading("Catch options", stock.title, *details, averaged) + table_lines("Projection", table, formats)
    )


def _figures(found: ProjectInput, outcome: dict[str, Floats]) -> list[Sheet]:
    options, count = outcome["f"].shape
    years, spawners = found.stock.year + np.arange(count), outcome["spawning_biomass"]
    shown = range(0, options, math.ceil(options / _MOST_LINES))

    def label(option: int) -> str:
        words = (f"{'catch' if is_catch else 'F'} {value:.4g}" for value, is_catch, _ in found.options[option])
        return ", then ".join(dict.fromkeys(words))

    def against_f(values: Floats) -> list[Series]:
        return [Series(outcome["f"][:, -2], values, style="points")]

    f_label = f"F in {years[-2]}"
    panels = [
        Chart(f"Catch in {years[-2]}, by option", f_label, "Catch", against_f(outcome["catch"][:, -2])),
        Chart(
            f"Spawning biomass in {years[-1]}, by option",
            f_label,
            "Spawning biomass",
            against_f(spawners[:, -1]),
            guides=[spawners[0, 0]],
        ),
        Chart(
            "Catch",
            "Year",
            "Catch",
            [Series(years[:-1], outcome["catch"][n, :-1], label(n), "joined") for n in shown],
        ),
        Chart(
            "Spawning biomass",
            "Year",
            "Spawning biomass",
            [Series(years, spawners[n], label(n), "joined") for n in shown],
        ),
    ]
    return [Sheet(found.stock.title, panels)]


PROGRAM = Program(
    read,
    run,
    "samples/atlantic_at_age.csv --f 0,0.2,f0.1 --catch 50 --recruits 700",
    (
        Option("f", "F,F", "Options by F: numbers, or status_quo, f0.1, fmax, f30, fmsy."),
        Option("catch", "C,C", "Options by catch in weight, discards included."),
        Option("years", "N", "How many years. [default: 3]"),
        Option("first_year", "YEAR", "The year of the stock's numbers."),
        Option("recruits", "N,N", "Recruits in the years after the first. [default: the stock's mean]"),
        *STOCK_OPTIONS,
    ),
)
