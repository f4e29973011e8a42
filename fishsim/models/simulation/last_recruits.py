"""The newest year class that an assessment has sized, from whose deviation later recruitment goes on."""

from typing import NamedTuple

import numpy as np

from fishsim.arrays import Floats
from fishsim.models.population.history import History
from fishsim.models.population.stock import Stock, StockDraws


class LastRecruits(NamedTuple):
    number: float  # at the first age
    parents: float  # their spawning biomass; NaN if that is not known
    years_ago: int  # before the stock's year
    log_errors: Floats  # by draw of the stock, or one 0 if it has none


def last_recruits(stock: Stock, history: History | None, draws: StockDraws | None, lag: int) -> LastRecruits | None:
    """None for a stock that has no history, or no such year class."""
    years_ago = stock.assumed_ages
    if history is None or years_ago >= min(len(history.years), len(stock.ages)):
        return None
    number = np.r_[history.number[:, 0], stock.number[0]][-1 - years_ago]
    survivors = stock.number[years_ago]
    if not (number > 0 and survivors > 0 and (years_ago == 0 or history.survivors()[years_ago] > 0)):
        return None
    if years_ago:  # a user or a later survey may have put another number in place of its survivors
        number *= survivors / history.survivors()[years_ago]
    this_year = stock.in_year(0).spawning_biomass(stock.number, (stock.status_quo_f or 0) * stock.selectivity)
    ssb = np.r_[history.spawning_biomass(), this_year]
    parents = ssb[-1 - years_ago - lag] if years_ago + lag < len(ssb) else np.nan
    log_errors = np.zeros(1)
    if draws is not None:
        log_errors = np.log(np.maximum(draws.numbers[:, years_ago] / survivors, 1e-3))
    return LastRecruits(float(number), float(parents), years_ago, log_errors)
