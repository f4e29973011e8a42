"""The input of `project`: a stock, its recruits, and the options to try."""

import math
import re
from functools import partial
from itertools import product
from typing import NamedTuple

import numpy as np

from fishsim import limits
from fishsim.errors import InputError, Notes, quoted
from fishsim.models.population.reference_points import Function, reference_points, thompson_bell
from fishsim.models.population.stock import Stock
from fishsim.programs.project.settings import SETTINGS
from fishsim.readers.declarations import Settings, read_settings
from fishsim.readers.fields import Range
from fishsim.readers.settings import Node
from fishsim.readers.source import Source
from fishsim.readers.stocks.stock import read_stock
from fishsim.readers.stocks.stock_curve import read_stock_curve

_STATUS_QUO_MULTIPLES = (0, 0.5, 0.75, 1, 1.25, 1.5)
_MOST_ROWS = 200_000


class Target(NamedTuple):
    value: float
    is_catch: bool
    node: Node | None = None


class ProjectInput(NamedTuple):
    stock: Stock
    options: list[list[Target]]  # [option][year]
    recruits: list[float]  # for the years after the first; the last goes on
    curve: Function | None


def read_project_input(source: Source, options: Settings, notes: Notes) -> ProjectInput:
    section = read_settings(source, options, "project", "stock", notes)
    stock = read_stock(section, notes)
    if np.isnan(stock.number).any():
        raise InputError(section.place_of("stock"), "a projection needs the column number: the stock at each age")
    stock = stock._replace(year=section.value("first_year", stock.year))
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
    recruits = section.value("recruits", [])
    if not recruits and stock.recruits is None and curve is None:
        notes.warn(section.place, f"with no --recruits, every year has the {stock.number[0]:g} of the first")
    if "plan" in section and section.keys() & {"f", "catch"}:
        section["plan"].fail("give either a plan, or f and catch")
    steps = [node.section(("f", "catch")) for node in section["plan"].items()] if "plan" in section else [section]
    choices = [_targets(Settings(step, step.place, SETTINGS), stock, curve) for step in steps]
    years = section.value("years", len(steps) if "plan" in section else 3, least=len(steps))
    limits.enforce(section.place_of("plan"), math.prod(map(len, choices)) * years, _MOST_ROWS, "options x years")
    paths = [[*path, *path[-1:] * (years - len(path))] for path in product(*choices)]
    return ProjectInput(
        stock, paths, recruits or [stock.number[0] if stock.recruits is None else stock.recruits], curve
    )


def _targets(step: Settings, stock: Stock, curve: Function | None) -> list[Target]:
    targets = (
        [Target(_level(node, step.bounds("f"), stock, curve), False, node) for node in step["f"].separated()]
        if "f" in step
        else []
    )
    targets += (
        [Target(node.number(step.bounds("catch")), True, node) for node in step["catch"].separated()]
        if "catch" in step
        else []
    )
    if not targets and stock.status_quo_f is None:
        raise InputError(step.place, "give the options to try, with --f or --catch")
    return targets or [Target(multiple * (stock.status_quo_f or 0), False) for multiple in _STATUS_QUO_MULTIPLES]


def _level(node: Node, bounds: Range, stock: Stock, curve: Function | None) -> float:
    if node.is_number:
        return node.number(bounds)
    name = node.text().lower().replace("-", "_")
    share = re.fullmatch(r"f([1-9][0-9]?(?:\.[0-9]+)?)", name)
    points = reference_points(
        partial(thompson_bell, stock), stock.selectivity.max(), [float(share[1])] if share else [], curve
    )
    points |= {} if stock.status_quo_f is None else {"status_quo": stock.status_quo_f}
    if name not in points:
        node.fail(f"{quoted(name)} is neither a number nor one of {', '.join(points)} or f30; fmsy needs --recruitment")
    return node.fail(f"{name} does not exist for this stock") if np.isnan(points[name]) else points[name]
