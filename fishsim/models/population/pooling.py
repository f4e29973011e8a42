"""One stock by year and age from its parts: the seasons of its year, or its sexes or areas.

Each function takes any of a stock's quantities as [part, ..., year, age], and returns them without the first axis.
"""

import numpy as np

from fishsim.arrays import Bools, Floats, Ints
from fishsim.models.population.catch import exploitation_rate
from fishsim.models.population.stock import alive_at_spawning

Quantities = dict[str, Floats]
_ALL_MATURE = 1.05  # as working groups round it
COUNTS = ("catch", "landed_number", "discarded_number")
OF_THE_STOCK = ("m", "weights", "maturity", "fecundity", "f_before_spawning", "m_before_spawning")
# The count over which each of these is a mean.
_OF_A_COUNT = {
    "catch_weights": "catch",
    "landed_fraction": "catch",
    "landings_weights": "landed_number",
    "discard_weights": "discarded_number",
}


def spawning_seasons(parts: Quantities) -> Bools:
    """[season, ..., year, 1]: those in which the fish of each year are counted as spawners.

    Maturities that add up to no more than 1 are shares of the fish, and all count. Larger sums count the same fish
    more than once, so only the season with the most counts, or the first of several. No fish spawn in a season that
    has no time of spawning.
    """
    some = next(iter(parts.values()))
    maturity = np.nan_to_num(parts.get("maturity", np.zeros(some.shape)))
    if "m_before_spawning" in parts:
        maturity = np.where(np.isnan(parts["m_before_spawning"]), 0, maturity)
    totals = maturity.sum(axis=-1, keepdims=True)
    are_shares = (maturity.sum(axis=0) <= _ALL_MATURE).all(axis=-1, keepdims=True) & totals.any(axis=0)
    return np.asarray(np.where(are_shares, totals > 0, _season_numbers(some) == totals.argmax(axis=0)), bool)


def _season_numbers(values: Floats) -> Ints:
    return np.arange(len(values)).reshape(-1, *[1] * (values.ndim - 1))


def _first_seasons(parts: Quantities) -> Ints:
    """Recruits may arrive after the year has begun."""
    if "stock_number" not in parts:
        return np.zeros(next(iter(parts.values())).shape[1:], int)
    return np.asarray((parts["stock_number"] > 0).argmax(axis=0))


def numbers_by_season(parts: Quantities) -> Floats:
    """Those that F and M leave of the first season's."""
    first = _first_seasons(parts)
    is_present = _season_numbers(parts["m"]) >= first
    z = np.where(is_present, parts["f"] + parts["m"], 0)
    return np.where(is_present, _in_season(parts["stock_number"], first) * np.exp(z - z.cumsum(axis=0)), 0)


def over_seasons(parts: Quantities) -> Quantities:
    """The first season's numbers, with F, M and the catch added up, and the biology of the seasons of spawning.

    Survivors and spawning biomass are then exactly the seasons'. Recruits that arrive late count from their own season.
    """
    some = next(iter(parts.values()))
    first = _first_seasons(parts)
    is_present = _season_numbers(some) >= first
    present = {name: np.where(is_present, parts[name], 0) for name in ("m", "f", *COUNTS) if name in parts}
    whole = _of_the_catch(parts | present) | {name: values.sum(axis=0) for name, values in present.items()}
    if "stock_number" in parts:
        whole["stock_number"] = _in_season(parts["stock_number"], first)

    spawns = spawning_seasons(parts) & is_present
    mature = np.where(spawns, parts.get("maturity", 1.0), 0)
    if "maturity" in parts:
        whole["maturity"] = mature.sum(axis=0)
    # An age that never spawns has the weight that it would spawn at, or else that at which it arrives.
    counted = np.where(spawns.any(axis=0), spawns, _season_numbers(some) == first)
    shares = np.where(mature.sum(axis=0) > 0, mature, counted)
    whole |= {name: _mean(parts[name], shares) for name in parts.keys() & {"weights", "fecundity"}}

    m = present.get("m", np.ones(some.shape))
    # Before a stock is assessed, its catch shows how fishing is spread, once the fish that M has taken are put back.
    f = present.get("f", present.get("catch", np.ones(some.shape)) * np.exp(m.cumsum(axis=0) if "m" in parts else 0))
    for name, rates in (("f_before_spawning", f), ("m_before_spawning", m)):
        within_season = np.where(spawns, parts.get(name, 0.0), 0)
        evenly = (_season_numbers(some) + within_season) / len(some)
        before = rates.cumsum(axis=0) - (1 - within_season) * rates
        whole[name] = _mean(np.clip(_ratio(before, rates.sum(axis=0), evenly), 0, None), shares)
    if parts.keys() >= {"stock_number", "f", "m", "weights", "maturity"}:
        # Fish that spawn in several seasons have no one time, so their weight makes up the trace that a mean loses.
        exact = np.where(mature > 0, spawning_biomass(parts | {"stock_number": numbers_by_season(parts)}), 0)
        factor = _ratio(exact.sum(axis=0), spawning_biomass(whole), 1.0)
        whole["weights"] = whole["weights"] * np.nan_to_num(factor, nan=1.0)
    return whole


def over_groups(parts: Quantities) -> Quantities:
    """Sexes or areas as one stock, with the same numbers, survivors, catch, biomass and spawning biomass.

    Z is the rate at which the sum of the numbers falls, and F its share of the deaths that are caught. Where numbers
    are not known, a quantity of the stock is known only if the groups agree in it.
    """
    whole = _of_the_catch(parts) | {name: parts[name].sum(axis=0) for name in COUNTS if name in parts}
    some = next(iter(parts.values()))
    number = parts.get("stock_number", np.full(some.shape, np.nan))
    whole |= {name: _mean(parts[name], number) for name in (*OF_THE_STOCK, "f") if name in parts}
    if "stock_number" in parts:
        whole["stock_number"] = number.sum(axis=0)
    if not parts.keys() >= {"stock_number", "f", "m"}:
        return whole

    caught = _mean(exploitation_rate(parts["f"], parts["m"]), number)
    dead = _mean(-np.expm1(-parts["f"] - parts["m"]), number)
    z = -np.log1p(-np.minimum(dead, 1 - 1e-15))
    f = _ratio(z * caught, dead, 0.0)
    whole["f"] = np.where(np.isnan(dead), whole["f"], f)
    whole["m"] = np.where(np.isnan(dead), whole["m"], z - f)
    if parts.keys() >= {"weights", "maturity"}:
        spawning_weight = _mean(parts["weights"] * parts["maturity"] * _alive(parts), number)
        maturity = _ratio(spawning_weight, whole["weights"] * _alive(whole), whole["maturity"])
        whole["maturity"] = np.where(np.isnan(maturity), whole["maturity"], maturity)
        # Heavier fish that also survive better can leave a share a trace above 1, which the weight then carries.
        whole["weights"] = whole["weights"] * np.fmax(whole["maturity"], 1)
        whole["maturity"] = np.minimum(whole["maturity"], 1)
    return whole


def spawning_biomass(stock: Quantities) -> Floats:
    """By age, for one part or for the whole."""
    return stock["stock_number"] * stock["weights"] * stock["maturity"] * _alive(stock)


def _alive(stock: Quantities) -> Floats:
    timing = (stock.get(name, 0.0) for name in ("f_before_spawning", "m_before_spawning"))
    return alive_at_spawning(stock["f"], stock["m"], *timing)


def _of_the_catch(parts: Quantities) -> Quantities:
    """The means over what each part caught."""
    caught = parts.get("catch", parts.get("landed_number"))
    if caught is None and parts.keys() >= {"stock_number", "f", "m"}:
        caught = parts["stock_number"] * exploitation_rate(parts["f"], parts["m"])
    means = {}
    for name in parts.keys() & _OF_A_COUNT.keys():
        counts = parts.get(_OF_A_COUNT[name], np.ones(parts[name].shape) if caught is None else caught)
        means[name] = _mean(parts[name], np.nan_to_num(counts))
    return means


def _mean(values: Floats, counts: Floats) -> Floats:
    """Weighted by the counts, or evenly where there are none. If those are not known, the parts must agree."""
    weights = np.where(counts.sum(axis=0) == 0, ~np.isnan(values), counts)
    mean = _ratio(np.where(weights == 0, 0, values * weights).sum(axis=0), weights.sum(axis=0), np.nan)
    return np.where(np.ptp(values, axis=0) == 0, values[0], mean)


def _ratio(top: Floats, bottom: Floats, otherwise: Floats | float) -> Floats:
    """`otherwise` is for a bottom of 0."""
    return np.where(bottom == 0, otherwise, top / np.where(bottom == 0, 1, bottom))


def _in_season(values: Floats, seasons: Ints) -> Floats:
    return np.asarray(np.take_along_axis(values, seasons[None], axis=0)[0])
