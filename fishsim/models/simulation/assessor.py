"""The assessment within full feedback: it gathers each year's simulated data, and refits to them."""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from fishsim.arrays import Bools, Floats
from fishsim.models.assessment.indices import Surveys
from fishsim.models.assessment.method import FITS_AT_ONCE, Fit, Method
from fishsim.models.population.catch import exploitation_rate
from fishsim.models.population.history import History
from fishsim.models.population.stock import Stock
from fishsim.models.simulation.observation import ObservationModel

RECRUIT_YEARS = 10
MOST_PASSES = 500
_SELECTIVITY_YEARS = 3
_TRACE_OF_F = 1e-100  # gives a closed year the selectivity that an index of exploitable biomass needs


class Assessment(NamedTuple):
    """The assessment that is repeated, and how its data will come."""

    method: Method
    first_fit: Fit  # to the real data
    observation: ObservationModel


class _YearOfData(NamedTuple):
    catch: Floats  # [replicate, age]
    log_indices: Floats  # [replicate, series]


class Assessor:
    """Assesses a batch of replicates. It knows the stock's mean biology, and any that is given for later years.

    Its results are [replicate, 1], or [replicate, 1, age], as those of one rule's simulated stocks are:

    - `believed` is the stock at the start of the year after the data. Its selectivity has a mean of 1 over the ages
      of mean F, and its first age holds `recruits`.
    - `recruits` is the geometric mean of the last few years'.
    - `last_f`, `last_f_at_age` and `last_spawning_biomass` are the estimates for the last year of data.
    - `is_sound` is false where the fit failed, and the others then hold only harmless stand-ins.
    """

    def __init__(self, assessment: Assessment, stock: Stock, replicates: int, random: np.random.Generator) -> None:
        self._method, self._fit, self._observation = assessment
        self._stock = stock
        self._replicates = replicates
        self._random = random
        self._history = self._fit.history
        self._surveys: Surveys = tuple(
            series._replace(values=np.broadcast_to(series.values, (replicates, len(series.rows))))
            for series in self._observation.surveys
        )
        self._waiting: list[_YearOfData] = []
        self.years_assessed = 0
        self._take_estimates()

    def observe(self, stock: Stock, numbers: Floats, f: Floats) -> None:
        """Take one year's surveys and catch at age, from the true `numbers[replicate, 1, age]` and level of F."""
        model = self._observation
        # A whole batch is drawn, so that a replicate's errors do not depend on how many others there are.
        deviates = self._random.standard_normal((FITS_AT_ONCE, model.deviates_a_year))[: self._replicates]
        truth = self._one_year(stock, numbers, stock.f_at_age(np.maximum(f, _TRACE_OF_F)))
        log_indices = model.log_indices(truth, deviates)
        caught = numbers * exploitation_rate(stock.f_at_age(np.maximum(f, self._method.least_f)), stock.m)
        weights = np.broadcast_to(stock.catch_weight, caught.shape)
        self._waiting.append(_YearOfData(model.reported_catch(caught[:, 0], weights[:, 0], deviates), log_indices))

    def _one_year(self, stock: Stock, numbers: Floats, f_at_age: Floats) -> History:
        curve = stock.maturity_curve
        biology: dict[str, Any] = {"m": stock.m, "weight": stock.weight, "maturity": stock.maturity}
        biology["catch_weight"] = stock.catch_weight
        if curve:
            biology["maturity"] = curve.maximum
        biology = {name: np.broadcast_to(values, numbers.shape) for name, values in biology.items()}
        real = self._history
        year = History.of(range(1), real.ages, real.plus_group, real.mean_f_ages, **biology)
        return replace(year, number=numbers, f=f_at_age, maturity_decline=curve.decline if curve else 0.0)

    def assess_one_more_year(self) -> None:
        """Refit with the earliest year of data that has not been used, starting from the last fit."""
        data = self._waiting.pop(0)
        row = len(self._history.years)
        self._history = self._history.followed_by(data.catch, self._stock.in_year(self.years_assessed))
        surveys = list(self._surveys)
        for number in np.flatnonzero(self._observation.schedule.is_due(row)):
            series = surveys[number]
            values = np.column_stack([series.values, np.exp(data.log_indices[:, number])])
            surveys[number] = series._replace(rows=np.append(series.rows, row), values=values)
        self._surveys = tuple(surveys)
        usable = self._method.usable(self._history, self._surveys)
        self._fit = self._method.refit(self._history, usable, self._fit, MOST_PASSES)
        self.years_assessed += 1
        self._take_estimates()

    def _take_estimates(self) -> None:
        history = replace(self._fit.history, weights_mean_f=False, pools_years=True)
        recruits = np.exp(np.log(history.number[:, -RECRUIT_YEARS:, 0]).mean(axis=1))
        numbers = history.survivors()
        numbers[:, 0] += recruits
        selectivity = history.selectivity(history.years[-_SELECTIVITY_YEARS:])
        is_finite = np.isfinite(numbers + history.f[:, -_SELECTIVITY_YEARS:].sum(axis=1)).all(axis=1)
        is_sound = self._fit.converged & is_finite
        has_selectivity = is_sound[:, None] & np.isfinite(selectivity)

        self.is_sound: Bools = self._by_replicate(is_sound)
        self.recruits: Floats = self._by_replicate(np.where(is_sound, recruits, 1.0))
        self.last_f: Floats = self._by_replicate(np.where(is_sound, history.mean_f()[:, -1], 0.0))
        self.last_spawning_biomass: Floats = self._by_replicate(history.spawning_biomass()[:, -1])
        self.last_f_at_age: Floats = self._by_replicate(np.where(is_sound[:, None], history.f[:, -1], 0.0))
        self.believed: Stock = self._stock._replace(
            number=self._by_replicate(np.where(is_sound[:, None], numbers, 1.0)),
            selectivity=self._by_replicate(np.where(has_selectivity, selectivity, self._stock.selectivity)),
            year=self._stock.year + self.years_assessed,
            later_biology=self._stock.later_biology[self.years_assessed :],
        )

    def _by_replicate(self, values: Any) -> Any:
        """The fit to the real data is one, and serves for all."""
        return np.broadcast_to(values[:, None], (self._replicates, 1, *values.shape[1:]))
