"""An age-structured stock in the simpler terms of ISOE and QUOTAE."""

import numpy as np

from fishsim.models.fitting.expression import Expression
from fishsim.models.population.growth import WeightsAtAge
from fishsim.models.population.isoe import IsoeRun
from fishsim.models.population.recruitment import Curve
from fishsim.models.population.stock import Stock
from fishsim.models.quota.inputs import AgeGroup

ENTRY_AGES = 5  # tried by default
_MOST_ADDED_AGES = 100


def single_m(stock: Stock) -> float:
    """M where the fishery bears: its mean over ages, weighted by selectivity."""
    return float(np.round(np.average(stock.m, weights=stock.selectivity), 12))


def first_deck_row(stock: Stock) -> int:
    """The decks' recruits arrive a year after spawning, so age 0 is left out of them."""
    return int(stock.ages[0] == 0)


def isoe_run(stock: Stock) -> IsoeRun:
    """ISOE has no plus group, so one is drawn out into ages of the same weight until few fish are left."""
    m = single_m(stock)
    added = min(int(np.ceil(np.log(1e4) / max(m, 1e-9))), _MOST_ADDED_AGES) if stock.plus_group else 0
    rows = np.minimum(np.arange(first_deck_row(stock), len(stock.ages) + added + 1), len(stock.ages) - 1)
    first = int(stock.ages[rows[0]])
    growth = WeightsAtAge(first, tuple(stock.weight[rows].tolist()), tuple(stock.catch_weight[rows].tolist()))
    last_entry = min(first + ENTRY_AGES - 1, int(stock.ages[-1]))
    return IsoeRun(
        (stock.title, ""),
        growth,
        tuple(stock.maturity[rows[:-1]].tolist()),
        first + len(rows) - 2,
        first,
        last_entry,
        m,
        0.0,
        1,
        0.04,
        20,
    )


def age_groups(stock: Stock) -> list[AgeGroup]:
    """Each age's own M is folded into its growth, so that the unfished stock is kept exactly."""
    growth = np.append(stock.weight[1:], stock.weight[-1] * stock.plus_group) / np.maximum(stock.weight, 1e-300)
    columns = (
        stock.number * stock.weight,
        stock.maturity * np.exp(-stock.m_before_spawning * stock.m),
        growth * np.exp(single_m(stock) - stock.m),
        stock.catch_weight / np.maximum(stock.weight, 1e-300),
    )
    return list(map(AgeGroup, stock.ages.tolist(), *(column.tolist() for column in columns)))[first_deck_row(stock) :]


def as_recruit_biomass(curve: Curve, stock: Stock) -> Curve:
    """The curve in QUOTAE's terms: the weight of the recruits as they reach its first age."""
    row = first_deck_row(stock)
    per_number = float(stock.weight[row] * np.exp(-stock.m[:row].sum()))
    factor = per_number if curve.recruits_in == "numbers" else per_number / float(stock.weight[0])
    lag = curve.lag if curve.lag is None else curve.lag + row
    if factor == 1:
        return curve
    return curve._replace(form=Expression(factor) * curve.form, name="", heading="", lag=lag, recruits_in="biomass")
