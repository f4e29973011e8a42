"""Sets up the forecast as SAM makes it: from the model's last year, with its own years of biology and recruits."""

from typing import Any

import numpy as np

from fishsim.models.assessment.assessed import AssessedStock
from fishsim.models.population.history import BIOLOGY, TIMING, History
from fishsim.models.population.stock import AT_AGE, Stock
from fishsim.models.simulation.drifting_forecast import DriftingForecast
from fishsim.programs.project.recruits import log_recruits
from fishsim.readers.declarations import Settings
from fishsim.readers.stocks.saved_assessment import within

_BIOLOGY_YEARS = 5
_RECRUITMENT_YEARS = 10
_OF_NO_USE = (
    *("advice", "spawning_biomass", "recruitment", "recruits", "first_recruits", "sigma", "number", "selectivity"),
    *("selectivity_years", "plus_group", "first_year"),
)


def model_years(section: Settings, assessed: AssessedStock) -> range:
    """Those of the fit, which may run past the catch. Anything that the conventions have no place for is refused."""
    history = assessed.history
    if not (history and assessed.last_year_draws and assessed.method and assessed.method.forecast_errors()):
        section["conventions"].fail("this needs a stock that sam has saved with its draws")
    for key in (key for key in _OF_NO_USE if key in section and (key != "advice" or section.flag(key))):
        section[key].fail("SAM's conventions have no place for this")
    count = max(len(history.years), *(int(series.rows.max()) + 1 for series in assessed.surveys))
    return range(history.years[0], history.years[0] + count)


def read_forecast(section: Settings, assessed: AssessedStock, count: int) -> tuple[DriftingForecast, range, range]:
    """For so many years; and the years of its mean biology and of its recruits."""
    history, stock = assessed.history, assessed.stock
    years = model_years(section, assessed)
    assert history and assessed.last_year_draws and assessed.method
    errors = assessed.method.forecast_errors()
    assert errors
    averaged = within(section["biology_years"], years) if "biology_years" in section else years[-_BIOLOGY_YEARS:]
    resampled = years[-_RECRUITMENT_YEARS:]
    if "recruitment_years" in section:
        resampled = within(section["recruitment_years"], years)
    recruits = np.resize(np.exp(log_recruits(stock, history)), len(years))
    if len(years) > len(history.years) and (stock.assumed_ages or stock.year < years[-1]):
        recruits[len(history.years) :] = np.exp(np.log(assessed.last_year_draws.last_numbers[:, 0]).mean())
    stocks = [_in_year(year, stock, history, averaged, section) for year in range(years[-1], years[-1] + count + 1)]
    columns = history.columns(history.mean_f_ages)
    forecast = DriftingForecast(stocks, assessed.last_year_draws, recruits[history.rows(resampled)], *errors, columns)
    return forecast, averaged, resampled


def _in_year(year: int, stock: Stock, history: History, averaged: range, section: Settings) -> Stock:
    """Each quantity is the year's own where that is given, and otherwise its mean over the years that have it."""
    biology: dict[str, Any] = {}
    for name in (name for name in (*BIOLOGY, *TIMING, "landed_fraction") if name in AT_AGE and name not in section):
        known = np.vstack([getattr(history, name), *history.later.get(name, ())])
        row = year - history.years[0]
        own = known[history.rows(averaged)]
        biology[name] = known[row] if row < len(known) else (own if len(own) else known[-1:]).mean(axis=0)
    return stock._replace(year=year, later_biology=(), **biology)
