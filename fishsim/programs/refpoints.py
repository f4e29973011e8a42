"""The `refpoints` program: its input, tables, pages and figures."""

from collections.abc import Mapping
from functools import partial
from typing import NamedTuple

import numpy as np

from fishsim.arrays import Floats
from fishsim.errors import Notes
from fishsim.figures import Chart, Series, Sheet
from fishsim.models.reference_points import (
    HIGHEST_F,
    BevertonHolt,
    Function,
    PerRecruit,
    equilibrium,
    reference_points,
    thompson_bell,
)
from fishsim.programs import TABLE_OPTIONS, Option, Program
from fishsim.readers.fields import NOT_NEGATIVE, POSITIVE, Range
from fishsim.readers.program_input import settings_of
from fishsim.readers.settings import Node
from fishsim.readers.source import Source
from fishsim.readers.stock_curve import read_stock_curve
from fishsim.readers.stock_file import STOCK_KEYS, read_stock
from fishsim.results import Result, Table, columns, filled
from fishsim.writers.printer import heading, page_text, table_lines

STOCK_OPTIONS = (
    Option("plus_group", "", "The oldest age holds all older fish. [default: as the stock says, else not]"),
    Option("recruitment", "CURVE", "A saved fit, or a formula in SPOP that gives numbers at the first age."),
    Option("m", "M", "Natural mortality, in place of the stock's: one value, or one for each age."),
    Option("maturity", "P", "Maturity at each age, in place of the stock's."),
    Option("selectivity", "S", "Selectivity at each age, in place of the stock's."),
    Option("f_before_spawning", "P", "The share of F that comes before spawning."),
    Option("m_before_spawning", "P", "The share of M that comes before spawning."),
    *TABLE_OPTIONS,
)
_WHY_NONE = {
    "f0.1": "yield never flattens to a tenth of its first slope",
    "fmax": "yield per recruit keeps rising with F",
    "fmsy": "the steady yield has no peak",
    "fcrash": "no F carries the stock from renewing itself to dying out",
}


class RefpointsInput(NamedTuple):
    title: str
    details: list[str]
    per_recruit: PerRecruit
    top_selectivity: float
    shares: list[float]
    recruits: Function | None
    grid: list[float]


def read(source: Source, options: Mapping[str, Node], notes: Notes) -> RefpointsInput:
    section, given = settings_of(
        source,
        "refpoints",
        (*STOCK_KEYS, "beverton_holt", "recruitment", "spawner_percent", "f"),
        "stock",
        options,
        notes,
    )
    per_recruit: PerRecruit
    if section.one_of("stock", "beverton_holt") == "stock":
        stock = read_stock(section, given, notes)
        title, per_recruit, top = stock.title, partial(thompson_bell, stock), float(stock.selectivity.max())
        details = [
            f"THOMPSON AND BELL, AGES {stock.ages[0]} TO {stock.ages[-1]}",
            f"WITH {'A' if stock.plus_group else 'NO'} PLUS GROUP",
        ]
        details += [
            "F MULTIPLIES THE SELECTIVITY; YIELD IS WHAT IS LANDED",
            f"BIOLOGY IS THE MEAN OF {stock.averaged_years}" * bool(stock.averaged_years),
        ]
    else:
        for key in section.keys() & set(STOCK_KEYS[1:]):
            section[key].fail("this is for a stock at age, and not for beverton_holt")
        stock, title, top, details = (
            None,
            section.line("title", source.name),
            1.0,
            ["BEVERTON AND HOLT, WITH CUBIC GROWTH"],
        )
        per_recruit = _beverton_holt(section["beverton_holt"]).per_recruit
    has_spawners = bool(per_recruit(np.array(0.0))["spawning_biomass"] > 0)
    for key in () if has_spawners else section.keys() & {"recruitment", "spawner_percent"}:
        section[key].fail("this needs fish that spawn: maturity above 0, or age_at_maturity")
    shares = (
        [n.number(Range(above=0, below=100)) for n in section["spawner_percent"].separated()]
        if "spawner_percent" in section
        else [20.0, 30.0, 35.0, 40.0, 50.0] * has_spawners
    )
    if 0.1 in shares:
        section["spawner_percent"].fail("this is a percentage, so write 10 for a tenth")
    recruits = read_stock_curve(section["recruitment"], stock) if "recruitment" in section else None
    grid = [node.number(Range(0, 1000)) for node in section["f"].separated()] if "f" in section else []
    return RefpointsInput(title, details, per_recruit, top, shares, recruits, grid)


def _beverton_holt(node: Node) -> BevertonHolt:
    section = node.section(BevertonHolt._fields)
    weight, k, m = (section[name].number(POSITIVE) for name in ("asymptotic_weight", "k", "m"))
    recruitment = section.number("age_at_recruitment", 0.0, NOT_NEGATIVE)
    capture = section["age_at_capture"].number(NOT_NEGATIVE)
    if capture < recruitment:
        node.notes.warn(
            section["age_at_capture"].place,
            f"fish cannot be caught before they recruit, so {recruitment:g} is used",
        )
    t0 = section["t0"].number(Range(most=recruitment))
    last = section.number("last_age", np.inf, Range(above=max(capture, recruitment)))
    return BevertonHolt(
        weight, k, t0, m, recruitment, capture, last, section.number("age_at_maturity", np.nan, NOT_NEGATIVE)
    )


def _values(found: RefpointsInput, f: Floats) -> dict[str, Floats]:
    each, unfished = found.per_recruit(np.nan_to_num(f)), found.per_recruit(np.array(0.0))["spawning_biomass"]
    values = {
        f"{name}_per_recruit": each[key]
        for name, key in (
            ("yield", "yield"),
            ("catch", "catch"),
            ("spawners", "spawning_biomass"),
            ("biomass", "total_biomass"),
            ("eggs", "eggs"),
        )
    }
    values["share_of_unfished"] = each["spawning_biomass"] / (unfished or np.nan)
    if found.recruits:
        steady = equilibrium(found.per_recruit, found.recruits, np.nan_to_num(f))
        values |= {name: steady[name] for name in ("yield", "spawning_biomass", "recruits")}
    return {"f": f} | {name: np.where(np.isnan(f), np.nan, column) for name, column in values.items()}


def run(found: RefpointsInput, notes: Notes) -> Result:
    points = reference_points(found.per_recruit, found.top_selectivity, found.shares, found.recruits)
    reasons = {name: _WHY_NONE.get(name, "spawners never fall so low") for name, f in points.items() if np.isnan(f)}
    for name, reason in reasons.items():
        notes.warn(None, f"{name} does not exist: {reason} (up to F = {HIGHEST_F / found.top_selectivity:g})")
    named = {"unfished": 0.0, **points}
    reach = 1.5 * np.nanmax(
        [0.4 / found.top_selectivity, *(points.get(name, np.nan) for name in ("f0.1", "fmax", "fmsy", "f30"))]
    )
    step = float(f"{reach / 50:.0e}")
    grid = np.array(found.grid) if found.grid else (step * np.arange(round(reach / step) + 1)).round(12)
    remarks = np.array(
        [f"does not exist: {reasons[name]}" if name in reasons else None for name in named], dtype=object
    )
    tables = {
        "reference_points": columns(
            name=np.array(list(named), dtype=object),
            **_values(found, np.array(list(named.values()))),
            note=remarks,
        ),
        "curves": columns(**_values(found, grid)),
    }
    return Result("refpoints", tables, lambda: _pages(found, tables), lambda: _figures(found, tables))


def _pages(found: RefpointsInput, tables: dict[str, Table]) -> str:
    lines = heading("Reference points", found.title, *found.details)
    return page_text(
        lines + [line for name, table in tables.items() for line in table_lines(name.replace("_", " "), filled(table))]
    )


def _figures(found: RefpointsInput, tables: dict[str, Table]) -> list[Sheet]:
    points, top = tables["reference_points"], tables["curves"]["f"].max()
    curves = _values(found, np.linspace(0, top, 300))
    shares = tuple(f"f{share:g}" for share in found.shares)
    panels = []
    for name, label, marks in (
        ("yield_per_recruit", "Yield per recruit", ("f0.1", "fmax")),
        ("spawners_per_recruit", "Spawning biomass per recruit", shares),
        ("eggs_per_recruit", "Eggs per recruit", ()),
        ("yield", "Steady yield", ("fmsy", "fcrash", "f0.1")),
        ("spawning_biomass", "Steady spawning biomass", ("fmsy", "fcrash", "f0.1")),
    ):
        if name in curves and not np.isnan(curves[name]).all():
            rows = [row for row, point in enumerate(points["name"]) if point in marks and points["f"][row] <= top]
            marked = [
                Series(
                    points["f"][[r]],
                    points[name][[r]],
                    f"{points['name'][r].capitalize()} = {points['f'][r]:.3g}",
                    "points",
                )
                for r in rows
            ]
            panels.append(
                Chart(label, "Fishing mortality", label, [Series(curves["f"], curves[name], colour=7), *marked])
            )
    return [Sheet(found.title, panels)]


PROGRAM = Program(
    read,
    run,
    "samples/atlantic_at_age.csv",
    (
        Option(
            "spawner_percent",
            "P,P",
            "Find F at these percentages of unfished spawners. [default: 20,30,35,40,50]",
        ),
        Option("f", "F,F", "The values of F to tabulate."),
        *STOCK_OPTIONS,
    ),
)
