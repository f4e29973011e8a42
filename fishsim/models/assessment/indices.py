"""Abundance indices, lined up with a table of catch at age."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from fishsim.arrays import Bools, Floats, Ints
from fishsim.models.fitting.statistics import correlation

AT_AGE = "numbers_at_age"
SUMS = ("numbers", "biomass", "spawning_biomass")  # over ages


class IndexSeries(NamedTuple):
    """One survey at one age, or one sum over ages."""

    survey: str
    number: int  # of the survey in its file, from 1
    measures: str
    columns: range  # of the catch
    start: float  # of sampling, as a share of the year
    end: float
    rows: Ints  # of the catch, for the years that have a value
    values: Floats

    def through(self, years: int) -> "IndexSeries":
        """The values of the first so many years of the catch."""
        return self._replace(rows=self.rows[self.rows < years], values=self.values[self.rows < years])


class Observations:
    """Every value of these series along one axis, series by series."""

    def __init__(self, series: Sequence[IndexSeries]) -> None:
        self.counts = np.array([len(one.rows) for one in series])
        self.series_of = np.arange(len(series)).repeat(self.counts)
        self.rows = np.concatenate([one.rows for one in series])
        self.log_values = np.log(np.concatenate([one.values for one in series]))
        self.is_of = self.series_of == np.arange(len(series))[:, None]  # [series, observation]


class TunedFits(NamedTuple):
    """A batch of fits, along the first axis."""

    numbers: Floats  # [fit, year, age]
    f: Floats
    residuals: Floats  # [fit, observation]: ln(observed / fitted index)
    state: Floats  # [fit, unknown]: what the method solves for, from which a similar fit can start
    converged: Bools
    passes: Ints


def resampled_indices(
    observations: Observations, residuals: Floats, weights: Floats, count: int, random: np.random.Generator
) -> Floats:
    """ln(index), [resample, observation]: the fitted values plus residuals drawn from the same series.

    A residual is drawn in proportion to its weight in the fit. Gaps stay as they are.
    """
    drawn = np.empty((count, len(residuals)))
    for own in observations.is_of:
        drawn[:, own] = random.choice(residuals[own], (count, own.sum()), p=weights[own] / weights[own].sum())
    return np.asarray(observations.log_values - residuals + drawn)


def cohort_consistency(younger: IndexSeries, older: IndexSeries) -> tuple[int, float]:
    """How many cohorts a survey saw at one age and the next, and the correlation of their log indices."""
    _, first, second = np.intersect1d(younger.rows + 1, older.rows, return_indices=True)
    if len(first) < 3:
        return len(first), np.nan
    return len(first), float(correlation(np.log(younger.values[first]), np.log(older.values[second])))
