"""The input of `refpoints`: a stock at age, or Beverton and Holt's parameters."""

from functools import partial
from typing import Any, NamedTuple

import numpy as np

from fishsim.answers import span
from fishsim.errors import Notes
from fishsim.models.population.equilibrium import equilibrium_spawners
from fishsim.models.population.history import History
from fishsim.models.population.recruitment import Curve
from fishsim.models.population.reference_points import (
    BevertonHolt,
    Function,
    PerRecruit,
    per_recruit_of,
    thompson_bell,
    top_selectivity_of,
)
from fishsim.programs.common.curve_doubts import shape_doubts
from fishsim.programs.common.environment.outlook import Outlook
from fishsim.programs.common.environment.steady_states import SteadyStates
from fishsim.programs.common.environment.words import NO_TERM, tell_of_environment
from fishsim.programs.common.joining import join, read_steady_curve
from fishsim.programs.common.stock_settings import note_unused_numbers
from fishsim.programs.common.stock_words import f_label, stock_assumptions
from fishsim.readers.declarations import Settings, read_settings
from fishsim.readers.fields import NOT_NEGATIVE, POSITIVE, Range
from fishsim.readers.settings import Node
from fishsim.readers.source import Source
from fishsim.readers.stocks.stock import STOCK_SETTINGS, note_unused_years, read_assessed

_YEARS_OF_A_TREND = 30


class RefpointsInput(NamedTuple):
    title: str
    details: list[str]
    per_recruit: PerRecruit
    top_selectivity: float
    shares: list[float]
    recruits: Function | None
    grid: list[float]
    settled: dict[str, Any]  # how the curve was joined to the stock
    units: str | None
    f_label: str
    history: History | None
    outlook: Outlook | None
    steady_states: SteadyStates | None  # with an outlook


def read_refpoints_input(source: Source, options: Settings, notes: Notes) -> RefpointsInput:
    section = read_settings(source, options, "refpoints", "stock", notes)
    per_recruit: PerRecruit
    stock = None
    history = None
    if section.one_of("stock", "beverton_holt") == "stock":
        assessed = read_assessed(section, notes)
        stock = assessed.stock
        history = assessed.history
        note_unused_numbers(section, stock, notes)
        note_unused_years(assessed, section, notes)
        title = stock.title
        per_recruit = partial(thompson_bell, stock)
        top = top_selectivity_of(stock)
        details = [f"the model is Thompson and Bell's, over ages {span(stock.ages.tolist())}; yield is what is landed"]
        details += stock_assumptions(stock, is_steady=True)
    else:
        for key in section.keys() & {setting.name for setting in STOCK_SETTINGS} - {"title", "units"}:
            section[key].fail("this is for a stock at age, and not for beverton_holt")
        title = section.line("title", source.name)
        per_recruit = _beverton_holt(section["beverton_holt"]).per_recruit
        top = 1.0
        details = ["the model is Beverton and Holt's, with cubic growth"]
    shares = section.value("spawner_percent")
    if not per_recruit(np.array(0.0))["spawning_biomass"] > 0:
        for key in section.keys() & {"recruitment", "spawner_percent"}:
            section[key].fail("this needs fish that spawn: maturity above 0, or age_at_maturity")
        shares = []
    if 0.1 in shares:
        section["spawner_percent"].fail("this is a percentage, so write 10 for a tenth")
    first_year = stock.year if stock else 1
    if "environment" in section:
        first_year = section.value("first_year", first_year)
    curve, outlook = read_steady_curve(section, first_year)
    if curve and outlook:
        if not section.flag("bias_correct"):
            section.note_no_effect("on a steady state, without --bias-correct", "environment_scatter")
        curve = _in_its_environment(curve, outlook, details, notes)
    elif curve:
        details.append(NO_TERM)
    settled = {}
    if curve and stock:
        past = outlook.as_observed if outlook else None
        joined = join(stock, history, curve, section["recruitment"].place, notes, climate=past)
        curve = joined.curve
        settled = joined.settled
        details += joined.lines
        per_recruit = per_recruit_of(stock, curve.in_typical_year)
    elif curve:
        curve = _for_beverton_holt(curve, per_recruit, section["recruitment"])
    if stock and stock.maturity_curve and not curve:
        doubt = "maturity falls as this stock grows, but is held at that of its last years"
        notes.warn(section.place, f"{doubt}; give --recruitment to find it at each steady state")
    recruits = curve.in_typical_year if curve else None
    steady_states = None
    if curve and outlook:
        under = partial(per_recruit_of, stock) if stock else partial(_whatever_the_curve, per_recruit)
        steady_states = SteadyStates(curve, under, top)
    return RefpointsInput(
        title,
        details,
        per_recruit,
        top,
        shares,
        recruits,
        section.value("f", []),
        settled,
        stock.units if stock else section.value("units"),
        f_label(stock),
        history,
        outlook,
        steady_states,
    )


def _whatever_the_curve(per_recruit: PerRecruit, recruits: Function) -> PerRecruit:
    return per_recruit


def years_ahead(outlook: Outlook) -> range:
    """Those of a file of scenarios, or else the usual number for a trend."""
    first = outlook.climates[0].first_year
    return outlook.years(outlook.last_year + 1 - first if outlook.last_year else _YEARS_OF_A_TREND)


def _in_its_environment(curve: Curve, outlook: Outlook, details: list[str], notes: Notes) -> Curve:
    """At the one level that is asked for, or else at the past's mean."""
    years = years_ahead(outlook) if outlook.changes_with_time else None
    if years:
        outlook.check_covers(years)
    tell_of_environment(outlook, curve, years, False, notes)
    if not outlook.has_scenarios:
        return curve
    if years or len(outlook.climates) > 1:
        details.append("the main reference points are those of the past's mean environment")
        return curve
    (climate,) = outlook.in_steady_state().climates
    details.append(f'every reference point is that of the scenario "{climate.name}"')
    return climate.curve_in(curve, climate.first_year)


def _for_beverton_holt(curve: Curve, per_recruit: PerRecruit, node: Node) -> Curve:
    if curve.recruits_in == "biomass":
        node.fail("the curve gives recruits in weight, but the recruits here have none")
    spawners = per_recruit(np.array(0.0))["spawning_biomass"]
    if by_steepness := curve.by_steepness:
        parameters = by_steepness.parameters(float(spawners) * by_steepness.r0)
        curve = curve._replace(parameters={**curve.parameters, **parameters})
    unfished = float(equilibrium_spawners(curve.in_typical_year, spawners))
    for doubt in shape_doubts(curve, *[unfished if unfished > 0 else 1.0] * 2):
        node.notes.warn(node.place, doubt)
    return curve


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
