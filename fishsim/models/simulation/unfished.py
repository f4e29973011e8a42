"""Where the monthly model takes a stock that nobody fishes, and the egg survival that holds it steady."""

from collections.abc import Sequence

import numpy as np

from fishsim.arrays import Floats
from fishsim.models.simulation.monthly import Access, AgedStock, Scenario, simulate_months

_OPEN = Access(np.ones(12), np.zeros(12), np.inf)
_LOWEST_SURVIVAL = 1e-4  # as a share of the stock's own; the highest is its inverse
_TRIALS = 41
_ROUNDS = 3


def unfished_biomass(stocks: Sequence[AgedStock], years: int) -> Floats:
    """Mean biomass with no fishing, in tonnes, by [stock, year]."""
    scenarios = [Scenario({"stock": stock}, {"stock": _OPEN}, {}) for stock in stocks]
    with np.errstate(all="ignore"):
        biomass = simulate_months(scenarios, years, days_in_month=30.0).stocks["stock"]["biomass"]
        means = biomass.reshape(len(stocks), years, 12).mean(axis=2)
    return np.where(np.isnan(means), np.inf, means)


def steady_egg_survival(stock: AgedStock, years: int) -> float | None:
    """The egg survival at which the unfished stock ends these years at its given biomass; None if there is none.

    A batch of scenarios costs little more than one, so each round tries many values and keeps the two that bracket it.
    """
    survival = float(stock.egg_survival) or _LOWEST_SURVIVAL
    low, high = survival * _LOWEST_SURVIVAL, min(survival / _LOWEST_SURVIVAL, 1.0)
    for _ in range(_ROUNDS):
        trials = np.geomspace(low, high, _TRIALS)
        biomass = unfished_biomass([stock._replace(egg_survival=trial) for trial in trials], years)
        first_above = int(np.argmax(biomass[:, -1] > stock.biomass))
        if first_above == 0:
            return None
        low, high = trials[first_above - 1], trials[first_above]
    return float(np.sqrt(low * high))
