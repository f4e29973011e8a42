"""One stock by year and age from its parts: the seasons of its year, or its sexes or areas.

Each function takes any of a stock's quantities as [part, ..., year, age], and returns them without the first axis.
"""

import numpy as np

from fishsim.arrays import Floats, Ints
from fishsim.models.population.catch import exploitation_rate
from fishsim.models.population.stock import alive_at_spawning

Quantities = dict[str, Floats]
COUNTS = ("catch", "landed_number", "discarded_number")
OF_THE_STOCK = ("m", "weights", "maturity", "fecundity", "f_before_spawning", "m_before_spawning")
# The count over which each of these is a mean.
_OF_A_COUNT = {
    "catch_weights": "catch",
    "landed_fraction": "catch",
    "landings_weights": "landed_number",
    "discard_weights": "discarded_number",
}


def spawning_seasons(parts: Quantities) -> list[int]:
    """Those in which some fish are mature, and for which a time of spawning is given."""
    spawns = parts["maturity"] > 0
    if "m_before_spawning" in parts:
        spawns = spawns & ~np.isnan(parts["m_before_spawning"])
    return [season for season, cells in enumerate(spawns) if cells.any()]


def over_seasons(parts: Quantities, spawning: int) -> Quantities:
    """The first season's numbers, with F, M and the catch added up, and the biology of the `spawning` season.

    Survivors and spawning biomass are then exactly the seasons'. Recruits that arrive late count from their own season.
    """
    some = next(iter(parts.values()))
    first = (parts["stock_number"] > 0).argmax(axis=0) if "stock_number" in parts else np.zeros(some.shape[1:], int)
    seasons = np.arange(len(some)).reshape(-1, *[1] * first.ndim)
    present = {name: np.where(seasons >= first, parts[name], 0) for name in ("m", "f", *COUNTS) if name in parts}
    whole = _of_the_catch(parts | present) | {name: values.sum(axis=0) for name, values in present.items()}
    if "stock_number" in parts:
        whole["stock_number"] = _in_season(parts["stock_number"], first)
    for name in parts.keys() & {"weights", "maturity", "fecundity"}:
        whole[name] = _in_season(parts[name], np.maximum(first, spawning))
    if "maturity" in parts:
        whole["maturity"] = np.where(first > spawning, 0, whole["maturity"])
    # Before a stock is assessed, the catch shows how its fishing is spread over the year.
    fishing = present.get("f", present.get("catch", np.ones(some.shape)))
    for name, rates in (("f_before_spawning", fishing), ("m_before_spawning", present.get("m", np.ones(some.shape)))):
        within_season = np.where(first > spawning, 0, parts[name][spawning]) if name in parts else 0.0
        evenly = (spawning + within_season) / len(some)
        before = rates[:spawning].sum(axis=0) + within_season * rates[spawning]
        whole[name] = _ratio(before, rates.sum(axis=0), evenly)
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
