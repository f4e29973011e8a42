"""An assessed stock, as it passes from one program to the next and as it is saved."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from fishsim.arrays import Floats
from fishsim.models.assessment.indices import Surveys
from fishsim.models.assessment.method import Method
from fishsim.models.population.history import History, Window
from fishsim.models.population.stock import Stock, StockDraws

_MOST_DRAWN_VALUES = 100_000  # so that the file stays within the limits of YAML


# By any of recruits (at the first age), spawning_biomass and mean_f: the two ends of its 95% interval, [end, year].
Intervals = Mapping[str, Floats]
WITH_INTERVALS = ("recruits", "spawning_biomass", "mean_f")


class LastYearDraws(NamedTuple):
    """Of a model's last year, which may have had surveys only, [draw, age]."""

    last_numbers: Floats
    last_f: Floats


class AssessedStock(NamedTuple):
    """A table by age has only the `stock`. Another program's assessment has a history too, but no method."""

    stock: Stock
    history: History | None = None
    window: Window | None = None  # the years of the history that the stock is the mean of
    method: Method | None = None
    surveys: Surveys = ()
    draws: StockDraws | None = None
    last_year_draws: LastYearDraws | None = None  # from the same draws
    intervals: Mapping[str, Floats] = {}  # over the years of the history


def kept_draws(draws: StockDraws) -> StockDraws:
    """As many draws, and as many of their digits, as a saved file holds: so that saving a stock changes nothing."""
    count = _MOST_DRAWN_VALUES // sum(values.shape[1] for values in draws)
    return StockDraws(*(rounded(values[:count]) for values in draws))


def rounded(values: Floats) -> Floats:
    """To the digits that a saved draw has."""
    return np.array([float(f"{value:.8g}") for value in values.ravel().tolist()]).reshape(values.shape)
