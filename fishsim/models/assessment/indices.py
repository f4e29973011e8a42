"""Abundance indices, lined up with a history's years and ages."""

from typing import NamedTuple

import numpy as np

from fishsim.arrays import Floats, Ints
from fishsim.models.fitting.statistics import correlation

AT_AGE = "numbers_at_age"
ABUNDANCES = ("numbers", "biomass", "spawning_biomass", "exploitable_biomass")  # summed over ages
SUMS = (*ABUNDANCES, "catch", "mean_f")  # all that an index without ages can measure
TIMELESS = ("exploitable_biomass", "catch", "mean_f")  # these are of the whole year, whenever they are sampled


class IndexSeries(NamedTuple):
    """One survey at one age, or one sum over ages."""

    survey: str
    number: int  # of the survey in its file, from 1
    measures: str
    columns: range  # of the history
    start: float  # of sampling, as a share of the year
    end: float
    rows: Ints  # of the history, for the years that have a value
    values: Floats  # one for each of `rows`; or [fit, row] for a batch

    def through(self, years: int) -> "IndexSeries":
        """The values of the history's first so many years."""
        is_kept = self.rows < years
        return self._replace(rows=self.rows[is_kept], values=self.values[..., is_kept])


Surveys = tuple[IndexSeries, ...]


class Observations:
    """Every value of these series along one axis, series by series."""

    def __init__(self, surveys: Surveys) -> None:
        self._surveys = surveys
        self.counts = np.array([len(series.rows) for series in surveys])
        self.series_of = np.arange(len(surveys)).repeat(self.counts)
        self.rows = np.concatenate([series.rows for series in surveys])
        self.is_of = self.series_of == np.arange(len(surveys))[:, None]  # [series, observation]
        values = np.concatenate([series.values for series in surveys], axis=-1)
        self.log_values: Floats = np.log(np.atleast_2d(values))  # [fit, observation]

    def with_values(self, log_values: Floats) -> Surveys:
        """The same series, with a batch of other values, [fit, observation]."""
        pairs = zip(self._surveys, self.is_of, strict=True)
        return tuple(series._replace(values=np.exp(log_values[:, own])) for series, own in pairs)


def resampled_indices(
    observations: Observations, residuals: Floats, weights: Floats, count: int, random: np.random.Generator
) -> Floats:
    """ln(index), [resample, observation]: the fitted values plus residuals drawn from the same series.

    A residual is drawn in proportion to its weight in the fit. Gaps stay as they are.
    """
    fitted = observations.log_values[0] - residuals
    drawn = np.empty((count, len(residuals)))
    for own in observations.is_of:
        drawn[:, own] = random.choice(residuals[own], (count, own.sum()), p=weights[own] / weights[own].sum())
    return np.asarray(fitted + drawn)


def cohort_consistency(younger: IndexSeries, older: IndexSeries) -> tuple[int, float]:
    """How many cohorts a survey saw at one age and the next, and the correlation of their log indices."""
    _, first, second = np.intersect1d(younger.rows + 1, older.rows, return_indices=True)
    if len(first) < 3:
        return len(first), np.nan
    return len(first), float(correlation(np.log(younger.values[first]), np.log(older.values[second])))
