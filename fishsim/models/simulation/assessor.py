"""The assessment within full feedback: it gathers each year's simulated data, and refits to them."""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from fishsim.arrays import Bools, Floats
from fishsim.models.assessment.indices import AT_AGE, Surveys
from fishsim.models.assessment.method import Fit, Method
from fishsim.models.population.history import History
from fishsim.models.population.stock import Stock
from fishsim.models.simulation.fitted_observation import FittedObservationModel
from fishsim.models.simulation.observation import ObservationModel, YearOfData

RECRUIT_YEARS = 10
MOST_PASSES = 500
_SELECTIVITY_YEARS = 3


class Assessment(NamedTuple):
    """The assessment that is repeated, and how its data will come."""

    method: Method
    first_fit: Fit  # to the real data
    observation: ObservationModel | FittedObservationModel


def with_survey_year(history: History, stock: Stock) -> History:
    """With one more year, which has this stock's biology and no catch yet."""
    batch = history.catch_number.shape[:-2]
    longer = history.followed_by(np.full((*(batch or (1,)), len(history.ages)), np.nan), stock)
    return longer if batch else replace(longer, catch_number=longer.catch_number[0])


class Assessor:
    """Assesses a batch of replicates. It knows the stock's mean biology, and any that is given for later years.

    Its results are [replicate, 1], or [replicate, 1, age], as those of one rule's simulated stocks are:

    - `believed` is the stock at the start of the year after the last catch. Its selectivity has a mean of 1 over the
      ages of mean F, and its first age holds `recruits`, unless a survey of that year has seen it.
    - `recruits` is the geometric mean of the last few years'.
    - `last_f`, `last_f_at_age` and `last_spawning_biomass` are the estimates for the last year with a catch.
    - `is_sound` is false where the fit failed, and the others then hold only harmless stand-ins.
    """

    def __init__(self, assessment: Assessment, stock: Stock, replicates: int, random: np.random.Generator) -> None:
        self._method, self._fit, self._observation = assessment
        self._stock = stock
        self._replicates = replicates
        self._random = random
        self._history = self._fit.history  # up to the last catch
        if self._observation.schedule.is_ahead.any():
            self._history = self._history.through(len(self._history.years) - 1)
        self._surveys: Surveys = tuple(
            series._replace(values=np.broadcast_to(series.values, (replicates, len(series.rows))))
            for series in self._observation.surveys
        )
        self._waiting: list[YearOfData] = []
        self.years_assessed = 0
        self._take_estimates()

    def observe(self, stock: Stock, numbers: Floats, f: Floats) -> YearOfData:
        """Take one year's surveys and catch at age, from the true `numbers[replicate, 1, age]` and level of F."""
        model = self._observation
        # A whole batch is drawn, so that a replicate's errors do not depend on how many others there are.
        deviates = self._random.standard_normal((self._method.fits_at_once, model.deviates_a_year))[: self._replicates]
        self._waiting.append(model.year_of_data(self._history, stock, numbers, f, deviates))
        return self._waiting[-1]

    def assess_one_more_year(self) -> None:
        """Refit with the earliest year of data that has not been used, starting from the last fit.

        A survey that the real assessment had for the year after its last catch comes as early here, once it is made.
        """
        schedule = self._observation.schedule
        data = self._waiting.pop(0)
        row = len(self._history.years)
        self._history = self._history.followed_by(data.catch, self._stock.in_year(self.years_assessed))
        self._surveys = _with_values(self._surveys, schedule.is_due(row), row, data)
        self.years_assessed += 1
        history, surveys = self._history, self._surveys
        is_in_time = schedule.is_ahead & schedule.is_due(row + 1)
        if self._waiting and is_in_time.any():
            history = with_survey_year(history, self._stock.in_year(self.years_assessed))
            surveys = _with_values(surveys, is_in_time, row + 1, self._waiting[0])
        self._fit = self._method.update(history, self._method.usable(history, surveys), self._fit, MOST_PASSES)
        self._take_estimates()

    def _next_numbers(self, history: History, recruits: Floats) -> Floats:
        """[fit, age], at the start of the year after `history`: the fit's own, if it has surveys of that year."""
        row = len(history.years)
        if len(self._fit.history.years) == row:
            numbers = history.survivors()
            numbers[:, 0] += recruits
            return numbers
        numbers = self._fit.history.number[:, row].copy()
        ages_seen = [one.columns[0] for one in self._fit.surveys if one.measures == AT_AGE and row in one.rows]
        if 0 not in ages_seen:
            numbers[:, 0] = recruits
        return numbers

    def _take_estimates(self) -> None:
        history = self._fit.history.through(len(self._history.years))
        history = replace(history, weights_mean_f=False, pools_years=True)
        recruits = np.exp(np.log(history.number[:, -RECRUIT_YEARS:, 0]).mean(axis=1))
        numbers = self._next_numbers(history, recruits)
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


def _with_values(surveys: Surveys, is_made: Bools, row: int, data: YearOfData) -> Surveys:
    """With this year's value added to each series that is made."""
    longer = list(surveys)
    for number in np.flatnonzero(is_made):
        series = longer[number]
        values = np.column_stack([series.values, np.exp(data.log_indices[:, number])])
        longer[number] = series._replace(rows=np.append(series.rows, row), values=values)
    return tuple(longer)
