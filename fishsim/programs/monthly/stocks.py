"""One stock of the monthly model, with the inputs that follow from its primary ones."""

from typing import NamedTuple

import numpy as np

from fishsim import limits
from fishsim.arrays import Floats
from fishsim.errors import ComputationError, InputError
from fishsim.estimators import fit_length_weight, fit_von_bertalanffy
from fishsim.models.population.growth import GrowthEquation
from fishsim.models.simulation.monthly import Access, AgedStock, ConstantStock
from fishsim.models.simulation.monthly_inputs import (
    ROUNDED,
    Equilibrium,
    LifeHistory,
    Rounding,
    VesselPower,
    aged_stock,
    equilibrium_of,
    expected_catches,
    multiplier_line,
    vessel_power,
)
from fishsim.readers.at_age.settings import values_for
from fishsim.readers.fields import MORTALITY, NOT_NEGATIVE, POSITIVE, PROPORTION, Range
from fishsim.readers.settings import Node, Section
from fishsim.readers.stocks.growth import GROWTH_FIELDS
from fishsim.readers.tables.monthly_series import read_months, values_by_month

ACCESS_KEYS = ("availability", "closed", "quota")
CONSTANT_KEYS = ("constant_biomass", "catchability", "vessel_power", *ACCESS_KEYS)
LIFE_KEYS = (
    *("ages", "biomass", "natural_mortality", "growth", "size_at_age", "birthdays", "spawning", "spawnings_a_year"),
    *("fraction_female", "maturity", "eggs_a_gram", "fecundity_month", "recruit_months", "rounding"),
)
AGED_KEYS = (
    *(*LIFE_KEYS, "start", "egg_survival", "maximum_recruitment", "ratios", "no_recruits_at", "multipliers"),
    *("catchability", "selectivity", "catch_at_age", "vessel_power", *ACCESS_KEYS),
)
AMOUNT = Range(above=0, most=1e15)
_RATIOS = (0.33, 0.67, 1, 1.33, 1.67, 2, 2.33, 2.67, 3)
_SUM_TOLERANCE = 0.005  # twelve shares of 0.083 pass


class Calendar(NamedTuple):
    first_month: int  # January is 0
    days_in_month: float


class Life(NamedTuple):
    history: LifeHistory
    steady: Equilibrium
    fitted: dict[str, float]  # the growth constants, as fitted to sizes at age


class StockInput(NamedTuple):
    stock: AgedStock | ConstantStock
    access: Access
    power: VesselPower | None
    life: Life | None
    figures: dict[str, float]
    catch_at_age: dict[str, tuple[Floats, Floats]]  # by season, the observed and the expected


def is_none(node: Node) -> bool:
    return isinstance(node.value, str) and node.value.strip().lower() == "none"


def _shares(node: Node, calendar: Calendar) -> Floats:
    shares = values_by_month(node, calendar.first_month, PROPORTION, 0.0)
    if abs(shares.sum() - 1) > _SUM_TOLERANCE:
        node.fail(f"the twelve months' fractions must sum to 1, but sum to {shares.sum():.4g}")
    return shares


def _growth(section: Section, rounded: Rounding) -> tuple[GrowthEquation, dict[str, float]]:
    """Constants that `growth` gives stand; the rest are fitted to `size_at_age`."""
    fields = GROWTH_FIELDS
    constants = section["growth"].section(f.name for f in fields) if "growth" in section else Section({}, section.place)
    fitted: dict[str, float] = {}
    exponent = constants.number("weight_exponent", 3.0, fields[-1].bounds)
    if "size_at_age" in section:
        rows = [item.section(("months", "length", "weight")) for item in section["size_at_age"].items()]
        weighed = [[row[key].number(AMOUNT) for key in ("length", "weight")] for row in rows if "weight" in row]
        ages = [r["months"].number(Range(0, 6000)) / 12 for r in rows]
        lengths = [r["length"].number(AMOUNT) for r in rows]
        try:
            fitted = fit_von_bertalanffy(ages, lengths)._asdict()
        except (ComputationError, InputError) as error:
            section["size_at_age"].fail(error.args[-1])
        if weighed:
            length, weight = np.transpose(weighed)
            fitted["weight_coefficient"] = fit_length_weight(length, weight, exponent).coefficient
    elif not constants:
        raise InputError(section.place, "give growth or size_at_age")
    defaults = {name: float(rounded(name, value)) for name, value in fitted.items()} | {"weight_exponent": exponent}
    return GrowthEquation(**constants.record(fields, defaults)), fitted


def read_life(section: Section, calendar: Calendar) -> Life:
    first, last = section["ages"].span(Range(0, limits.AGE))
    if first == last:
        section["ages"].fail("a stock needs at least two ages, such as 0-6")
    ages = range(first, last + 1)
    places = section["rounding"].section(ROUNDED) if "rounding" in section else {}
    rounded = Rounding({name: node.whole(Range(-15, 15)) for name, node in places.items()})
    growth, fitted = _growth(section, rounded)
    spawning = _shares(section["spawning"], calendar)
    peak = int(spawning.argmax())
    if "fecundity_month" in section:
        peak = (one_month(section["fecundity_month"]) - calendar.first_month) % 12
    history = LifeHistory(
        ages,
        growth,
        values_for(section["natural_mortality"], ages, "age", MORTALITY._replace(above=0)),
        section["biomass"].number(AMOUNT),
        _shares(section["birthdays"], calendar),
        spawning,
        section.number("spawnings_a_year", 1.0, Range(above=0, most=1000)),
        section.number("fraction_female", 0.5, Range(above=0, most=1)),
        values_for(section["maturity"], ages, "age", PROPORTION),
        section["eggs_a_gram"].number(AMOUNT),
        peak + 1,
        section["recruit_months"].whole(Range(1, 12 * first + 12)),
        rounded,
    )
    if not history.maturity.any():
        section["maturity"].fail("no age is mature")
    if growth.t0 >= min(first + 1 / 12, history.recruit_months / 12):
        raise InputError(section.place_of("growth"), f"with t0 = {growth.t0:g} the youngest fish have no length")
    with np.errstate(all="ignore"):
        steady = equilibrium_of(history)
    if not all(0 < value < np.inf for value in (*steady.figures.values(), *steady.weight, *steady.fecundity)):
        raise InputError(
            section.place_of("rounding" if places else "growth"),
            "a derived input comes to 0, or overflows; check the units of growth, and any rounding",
        )
    return Life(history, steady, fitted)


def one_month(node: Node) -> int:
    months = read_months(node)
    return months[0] if len(months) == 1 else node.fail("expected one month")


def _rising(nodes: list[Node]) -> Floats:
    values = np.array([node.number(AMOUNT._replace(least=0, above=None)) for node in nodes])
    for number in np.flatnonzero(np.diff(values) <= 0):
        nodes[number + 1].fail(f"must be above the one before, {values[number]:g}")
    return values


def _multipliers(section: Section, life: Life) -> tuple[tuple[Floats, Floats], dict[str, float]]:
    if section.one_of("maximum_recruitment", "multipliers") == "multipliers":
        for key in section.keys() & {"ratios", "no_recruits_at"}:
            section[key].fail("this goes with maximum_recruitment, not with multipliers")
        pairs = section["multipliers"].pairs() or section["multipliers"].fail("expected a multiplier for each ratio")
        values = np.array([value.number(Range(0, 1e6)) for _, value in pairs])
        return (_rising([key for key, _ in pairs]), values), {}
    node = section["maximum_recruitment"]
    a, b = multiplier_line(life.history, life.steady, node.number(Range(1e-6, 1e6)))
    ratios = _rising(section["ratios"].items()) if "ratios" in section else np.array(_RATIOS)
    if a + b * ratios[0] <= 0:
        problem = f"the multiplier has no value at a ratio of {-a / b:.3g} or less, but ratios start at {ratios[0]:g}"
        # b falls in proportion as the maximum rises, and the line needs b x (1 - the first ratio) below 1.
        least = np.ceil(101 * node.number() * b * (1 - ratios[0])) / 100
        advice = f"raise maximum_recruitment to {least:g} or more, or list ratios that start above {-a / b:.3g}"
        node.fail(f"{problem}; {advice}, or give multipliers in its place")
    values = life.history.rounding("multiplier", 1 / (a + b * ratios))
    if "no_recruits_at" in section:
        ratios = np.append(ratios, section["no_recruits_at"].number(Range(above=ratios[-1])))
        values = np.append(values, 0)
    return (ratios, values), {"a": a, "b": b}


def _catch_at_age(node: Node, life: LifeHistory) -> dict[str, tuple[Floats, Floats]]:
    """Each season's catch from the first age up to a fully available one."""
    seasons, survival = {}, life.rounding("survival", np.exp(-life.m))
    for key, value in node.pairs():
        catch = np.array(value.numbers(Range(0, 1e30)))
        if not 2 <= len(catch) <= len(life.ages) or not catch[-1]:
            value.fail(f"expected a catch for each age from {life.ages[0]} to the first that is fully available")
        seasons[key.text()] = catch[:-1], expected_catches(catch[None], survival)[0]
    if len({len(observed) for observed, _ in seasons.values()}) != 1:
        node.fail("every season needs the same ages")
    return seasons


def _read_power(node: Node) -> VesselPower:
    section = node.section(("efficiency", "lines", "standard_hold"))
    points = section["efficiency"].pairs()
    if len(points) < 2:
        section["efficiency"].fail("expected the efficiencies of at least two sizes of hold")
    holds = _rising([key for key, _ in points])
    efficiency = np.array([value.number(AMOUNT) for _, value in points])
    parts = []
    if "lines" in section:
        for item in section["lines"].items():
            first, last = item.span(Range(1, len(points)))
            parts.append(
                slice(first - 1, last) if last > first else item.fail("a line needs two points or more, as in 1-4")
            )
    curve = vessel_power(holds, efficiency, parts or [slice(None)], section["standard_hold"].number(AMOUNT))
    if curve.efficiency(curve.standard_hold) <= 0:
        section["standard_hold"].fail("the fitted lines give this hold no efficiency")
    return curve


def _access(section: Section, calendar: Calendar) -> Access:
    availability, closed, first = np.ones(12), np.zeros(12), calendar.first_month
    if "availability" in section:
        availability = values_by_month(section["availability"], first, Range(0, 100))
    if "closed" in section and not is_none(node := section["closed"]):
        if node.is_mapping or (len(node.items()) == 12 and all(item.is_number for item in node.items())):
            closed = values_by_month(node, first, PROPORTION, 0.0)
        else:
            closed[(np.array(read_months(node)) - first) % 12] = 1
    has_quota = "quota" in section and not is_none(section["quota"])
    return Access(availability, closed, section["quota"].number(NOT_NEGATIVE) if has_quota else np.inf)


def _constant_catchability(node: Node, power: VesselPower | None, calendar: Calendar) -> float:
    """Given, or found from the share of the stock that some boat-months took in a year."""
    if not node.is_mapping:
        return node.number(PROPORTION)
    section, effort = node.section(("annual_share", "days", "effort")), 0.0
    for item in section["effort"].items():
        boats = item.section(("boat_months", "hold", "power"))
        effort += boats["boat_months"].number(AMOUNT) * float(boat_power(boats, "power", power, calendar).mean())
    days = section["days"].number(Range(above=0, most=31))
    return section["annual_share"].number(PROPORTION) / (effort * days / calendar.days_in_month or np.inf)


def boat_power(section: Section, key: str, curve: VesselPower | None, calendar: Calendar) -> Floats:
    """By month: as given, or that of the hold on the stock's curve, or 1."""
    if key in section:
        return values_by_month(section[key], calendar.first_month, Range(0, 1e6))
    if curve is None or "hold" not in section:
        return np.ones(12)
    power = curve.power(values_by_month(section["hold"], calendar.first_month, AMOUNT))
    return power if power.min() > 0 else section["hold"].fail(f"vessel_power gives this hold no power; give {key}")


def _aged_catchability(node: Node, life: LifeHistory, calendar: Calendar) -> float:
    """Given, or found from a standard boat's catch rate on the stock at equilibrium."""
    if not node.is_mapping:
        return node.number(Range(0, 1000))
    section = node.section(("catch_an_hour", "tonnes_a_unit", "hours_a_day", "efficiency"))
    daily = section["catch_an_hour"].number(AMOUNT) * section["hours_a_day"].number(Range(above=0, most=24))
    yearly = daily * section.number("tonnes_a_unit", 1.0, AMOUNT) * 12 * calendar.days_in_month
    return float(life.rounding("catchability", yearly / section.number("efficiency", 1.0, POSITIVE) / life.biomass))


def read_stock(section: Section, life: Life | None, calendar: Calendar) -> StockInput:
    """An age-structured stock if it has a `life`, and otherwise one of constant biomass."""
    power = _read_power(section["vessel_power"]) if "vessel_power" in section else None
    access = _access(section, calendar)
    if life is None:
        catchability = _constant_catchability(section["catchability"], power, calendar)
        constant = ConstantStock(section["constant_biomass"].number(AMOUNT), catchability)
        return StockInput(constant, access, power, None, {"catchability": catchability}, {})
    history, selectivity, seasons = life.history, np.ones(len(life.history.ages)), {}
    if "selectivity" in section and section.one_of("selectivity", "catch_at_age"):
        selectivity = values_for(section["selectivity"], history.ages, "age", Range(0, 100))
    elif "catch_at_age" in section:
        seasons = _catch_at_age(section["catch_at_age"], history)
        young = np.mean([observed / expected for observed, expected in seasons.values()], axis=0)
        selectivity[: len(young)] = history.rounding("selectivity", young)
    catchability = _aged_catchability(section["catchability"], history, calendar)
    curve, line = _multipliers(section, life)
    survival = section.number("egg_survival", life.steady.figures["equilibrium_egg_survival"], PROPORTION)
    by_age = history.rounding("catchability", catchability * selectivity)
    stock = aged_stock(history, life.steady, section.number("start", 1.0, Range(0, 1e6)), by_age, survival, curve)
    return StockInput(
        stock, access, power, life, {"catchability": catchability, "egg_survival": survival, **line}, seasons
    )
