"""Uncertainty that a user states for the numbers of a stock that has no draws."""

from statistics import NormalDist

import numpy as np

from fishsim.models.assessment.assessed import AssessedStock
from fishsim.models.population.stock import StockDraws
from fishsim.readers.declarations import NUMBER, Described, Setting, Settings
from fishsim.readers.fields import Range

START_CV = Setting(
    "start_cv",
    NUMBER,
    "For a stock with no draws: the standard deviation of ln(true / estimated) numbers. 0 says that they are exact.",
    Described("not known"),
    Range(0, 2),
)
_DRAWS = 500


def with_start_error(assessed: AssessedStock, section: Settings) -> AssessedStock:
    """Every age errs alike, so that the SSB has this error too. The draws are evenly spaced quantiles."""
    if "start_cv" not in section or np.isnan(assessed.stock.number).any():
        return assessed
    if assessed.draws:
        section.note_no_effect("on a stock that has draws of its own", "start_cv")
        return assessed
    stock = assessed.stock
    quantiles = np.array([NormalDist().inv_cdf((rank + 0.5) / _DRAWS) for rank in range(_DRAWS)])
    factors = np.exp(section.value("start_cv") * quantiles)[:, None]
    is_estimated = np.arange(len(stock.ages)) >= stock.assumed_ages
    numbers = stock.number * np.where(is_estimated, factors, 1)
    return assessed._replace(draws=StockDraws(numbers, np.array(stock.recent_spawners) * factors))
