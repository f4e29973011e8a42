"""The input of an advice sheet: the intermediate year, and the scenarios for the year after."""

from typing import NamedTuple

import numpy as np

from fishsim.answers import amount
from fishsim.errors import InputError, Notes
from fishsim.models.assessment.assessed import AssessedStock
from fishsim.programs.project.settings import POINT_WORDS, POINTS_OF_F, POINTS_OF_SSB, SETTINGS
from fishsim.programs.project.targets import Target, TargetReader
from fishsim.readers.declarations import Settings

_KIND_WORDS = {"f": "F", "catch": "Catch", "landings": "Landings", "spawning_biomass": "SSB"}
_FAR_TAC = 30  # a factor beyond which a catch is not in the stock's units


class Scenario(NamedTuple):
    basis: str
    target: Target


class AdviceInput(NamedTuple):
    points: dict[str, float]
    intermediate: Scenario
    scenarios: list[Scenario]  # all but the advice itself
    previous_tac: float  # NaN if it is not given, as is the next
    previous_advice: float
    tac_of: str  # catch or landings


def read_advice(section: Settings, assessed: AssessedStock, reader: TargetReader, notes: Notes) -> AdviceInput:
    for key in sorted(section.keys() & {"plan", "years", "f_multiplier"}):
        section[key].fail("the advice is for the one year after the intermediate year, and has no use for this")
    points = reader.points.all(assessed._replace(stock=reader.stock))
    _tell_of_missing(points, section, notes)
    intermediate = _intermediate(section, reader)
    previous_tac = section.value("previous_tac", np.nan)
    if "previous_tac" not in section:
        for key in section.keys() & {"tac_changes"}:
            section[key].fail("give the TAC to change, with --previous-tac")
        if "previous_advice" not in section:
            section.note_no_effect("without --previous-tac or --previous-advice", "tac_of")
    _doubt_units(section, reader, notes)
    tac_of = section.value("tac_of")
    scenarios = [*_of_f(points, reader), *_of_ssb(points, reader), *_of_tac(section, previous_tac, tac_of)]
    scenarios += _own(section, reader)
    return AdviceInput(points, intermediate, scenarios, previous_tac, section.value("previous_advice", np.nan), tac_of)


def _tell_of_missing(points: dict[str, float], section: Settings, notes: Notes) -> None:
    if "fmsy" not in points:
        doubt = "there is no advice without Fmsy; give --fmsy, or the file of mse --ices --save as --reference-points"
        notes.warn(section["advice"].place, doubt)
        return
    for name, effect in (("btrigger", "is not reduced for a low SSB"), ("blim", "may leave any SSB")):
        if name not in points:
            notes.note(None, f"with no --{name}, the advice {effect}")


def _doubt_units(section: Settings, reader: TargetReader, notes: Notes) -> None:
    biomass = float(reader.stock.number @ reader.stock.catch_weight)
    for key in ("previous_tac", "previous_advice", "intermediate_catch"):
        if (value := section.value(key)) and not biomass / _FAR_TAC**2 < value < biomass * _FAR_TAC:
            doubt = f"this is {amount(value)}, where the whole stock weighs {amount(biomass, reader.stock.units)}"
            notes.warn(section[key].place, f"{doubt}; give it in the stock's own units")


def _intermediate(section: Settings, reader: TargetReader) -> Scenario:
    stock = reader.stock
    if section.keys() & {"intermediate_f", "intermediate_catch"}:
        key = section.one_of("intermediate_f", "intermediate_catch")
        target = reader.one(section[key], key.removeprefix("intermediate_"))
        return Scenario(target.name.replace("_", " ") or "given", target)
    if stock.status_quo_f is None:
        problem = f"this stock has no status quo F for the intermediate year, {stock.year}"
        raise InputError(section["advice"].place, f"{problem}; give --intermediate-f or --intermediate-catch")
    return Scenario("status quo", Target(stock.status_quo_f, "f"))


def _of_f(points: dict[str, float], reader: TargetReader) -> list[Scenario]:
    rows = {name: Scenario(POINT_WORDS[name], Target(points[name], "f")) for name in POINTS_OF_F if name in points}
    scenarios = [rows[name] for name in ("fmsy", "fmsy_lower", "fmsy_upper") if name in rows]
    scenarios.append(Scenario("F = 0", Target(0.0, "f")))
    scenarios += [rows[name] for name in ("fpa", "flim") if name in rows]
    if reader.stock.status_quo_f is not None:
        scenarios.append(Scenario("Status quo F", Target(reader.stock.status_quo_f, "f")))
    return scenarios


def _of_ssb(points: dict[str, float], reader: TargetReader) -> list[Scenario]:
    return [
        Scenario(f"SSB ({reader.stock.year + 2}) = {POINT_WORDS[name]}", Target(points[name], "spawning_biomass"))
        for name in POINTS_OF_SSB
        if name in points
    ]


def _of_tac(section: Settings, previous: float, kind: str) -> list[Scenario]:
    if np.isnan(previous):
        return []
    changes = dict.fromkeys([0.0, *section.value("tac_changes", [])])
    return [
        Scenario(f"TAC {change:+g}%" if change else "Last TAC", Target(previous * (1 + change / 100), kind))
        for change in changes
    ]


def _own(section: Settings, reader: TargetReader) -> list[Scenario]:
    scenarios = [
        Scenario(f"{_KIND_WORDS[target.kind]} = {target.name or amount(target.value)}", target)
        for target in reader.all_of(section)
    ]
    if "scenarios" not in section:
        return scenarios
    kinds = list(_KIND_WORDS)
    for name, node in section["scenarios"].pairs():
        written = node.section(kinds)
        step = Settings(written, written.place, SETTINGS)
        kind = step.one_of(*kinds)
        scenarios.append(Scenario(" ".join(name.text().split()), reader.one(step[kind], kind)))
    return scenarios
