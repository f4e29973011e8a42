"""An age-structured stock in the simpler terms of ISOE and QUOTAE."""

from typing import NamedTuple

import numpy as np

from fishsim.models.population.catch import exploitation_rate
from fishsim.models.population.equilibrium import equilibrium_spawners
from fishsim.models.population.growth import WeightsAtAge
from fishsim.models.population.isoe import IsoeRun
from fishsim.models.population.reference_points import Function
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
        tuple((stock.maturity * np.exp(-stock.m_before_spawning * stock.m))[rows[:-1]].tolist()),
        first + len(rows) - 2,
        first,
        last_entry,
        m,
        0.0,
        1,
        0.04,
        20,
        tuple(stock.f_before_spawning[rows[:-1]].tolist()) * bool(stock.f_before_spawning.any()),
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


def recruit_weight(stock: Stock) -> float:
    """The biomass that one recruit at the stock's first age brings to QUOTAE's."""
    row = first_deck_row(stock)
    return float(stock.weight[row] * np.exp(-stock.m[:row].sum()))


class Loss(NamedTuple):
    """At the F that QUOTAE finds best for an age at recruitment: its steady state over the full stock's."""

    age_at_recruitment: int
    yield_ratio: float  # of the two best yields, each at its own F
    spawner_ratio: float  # per recruit


def conversion_losses(stock: Stock, recruits: Function) -> list[Loss]:
    """Thompson and Bell's model with knife-edge selectivity, on the stock as it is and as QUOTAE holds it.

    QUOTAE keeps the numbers at each age. But it finds the catch with one M, lands all of it, and counts spawners
    before fishing and without age 0.
    """
    f, row, losses = np.geomspace(1e-3, 3, 200), first_deck_row(stock), []
    for entry in stock.ages[row:][:ENTRY_AGES].tolist():
        full = stock._replace(selectivity=1.0 * (stock.ages >= entry), maturity_curve=None)
        held = full._replace(maturity=full.maturity * (stock.ages > 0), f_before_spawning=0 * full.m)
        alive = full.steady_numbers(f)
        true = full.outcome(alive, f)
        caught = alive * exploitation_rate(full.f_at_age(f), single_m(stock)) @ full.catch_weight
        pairs = (caught, held.spawning_biomass(alive, 0.0)), (true["yield"], true["spawning_biomass"])
        with np.errstate(all="ignore"):
            sizes = [equilibrium_spawners(recruits, spawners) / spawners for _, spawners in pairs]
            simple, exact = (np.nan_to_num(size * landed) for size, (landed, _) in zip(sizes, pairs, strict=True))
            best = simple.argmax()
            losses.append(Loss(entry, float(simple[best] / exact.max()), float(pairs[0][1][best] / pairs[1][1][best])))
    return losses
