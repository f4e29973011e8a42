"""Follows each stock with no fishing, and warns of one that leaves its given biomass."""

from typing import NamedTuple

import numpy as np

from fishsim.answers import amount
from fishsim.arrays import Floats
from fishsim.errors import Notes
from fishsim.models.simulation.monthly import AgedStock
from fishsim.models.simulation.unfished import steady_egg_survival, unfished_biomass
from fishsim.programs.monthly.inputs import Case, MonthlyInput

_MOST_DRIFT = 0.15  # the given biomass is that of one month, from which a year's mean differs a little
_FEWEST_YEARS, _MOST_YEARS = 25, 100
_MOST_VARIANTS = 200


class Unfished(NamedTuple):
    """Where a stock goes with no fishing."""

    mean_biomass: Floats  # by year
    given_biomass: float


def follow_unfished(inputs: MonthlyInput, notes: Notes) -> dict[str, Unfished]:
    years = min(max(inputs.years, _FEWEST_YEARS), _MOST_YEARS)
    unfished = {}
    for name in inputs.base.stocks:
        variants = _variants(inputs, name)
        if not variants:
            continue
        biomass = unfished_biomass([stock for _, stock in variants], years)
        unfished[name] = Unfished(biomass[0], float(variants[0][1].biomass))
        for (case, stock), end in zip(variants, biomass[:, -1].tolist(), strict=True):
            if abs(end / stock.biomass - 1) > _MOST_DRIFT:
                where = "" if case is inputs.base else f"in scenario {case.scenario}, "
                notes.warn(None, f"{where}{_drift(name, stock, end, years)}; {_advice(stock, years)}")
                break
    return unfished


def _variants(inputs: MonthlyInput, name: str) -> list[tuple[Case, AgedStock]]:
    """The stock as given, and as each scenario changes its biology, started from its given biomass.

    A scenario that sets its own egg survival moves the stock on purpose, and is left out.
    """
    base = inputs.base.stocks[name]
    found: dict[tuple[object, ...], tuple[Case, AgedStock]] = {}
    for case in (inputs.base, *inputs.cases):
        given = case.stocks[name]
        stock, life = given.stock, given.life
        if not isinstance(stock, AgedStock) or life is None or len(found) == _MOST_VARIANTS:
            break
        is_derived = stock.egg_survival == life.steady.figures["equilibrium_egg_survival"]
        if not is_derived and stock.egg_survival != base.figures["egg_survival"]:
            continue
        biology = (id(life), stock.egg_survival, stock.ratios.tobytes(), stock.multipliers.tobytes())
        if biology not in found:
            recruits = np.resize(life.steady.recruits, len(stock.first_recruits))
            found[biology] = case, stock._replace(numbers=life.steady.number, first_recruits=recruits)
    return list(found.values())


def _drift(name: str, stock: AgedStock, end: float, years: int) -> str:
    opening = f"with no fishing, {name} does not stay at its biomass of {amount(float(stock.biomass))} t"
    if not np.isfinite(end):
        return f"{opening}, but grows without limit"
    return f"{opening}: in year {years} it averages {amount(end)} t, or {end / stock.biomass:.3g} times as much"


def _advice(stock: AgedStock, years: int) -> str:
    survival = steady_egg_survival(stock, years)
    if survival is None:
        return "no egg_survival holds it there, so check eggs_a_gram and the multiplier at a ratio of 1"
    path = unfished_biomass([stock._replace(egg_survival=survival)], 2 * years)[0]
    is_away = np.abs(path / stock.biomass - 1) > _MOST_DRIFT
    if is_away[-1]:
        advice = "give multipliers that fall as the ratio rises through 1, such as {0.5: 1.5, 1: 1, 2: 0.5}"
        return f"its density dependence is too weak for any egg_survival to hold it for long; {advice}"
    advice = f"to hold it there, give the stock egg_survival: {survival:.4g} (it is now {stock.egg_survival:.4g})"
    if is_away.any():
        advice += f", with which it settles to within {_MOST_DRIFT:.0%} from year {np.flatnonzero(is_away)[-1] + 2}"
    return advice
