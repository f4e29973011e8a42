"""Abundance indices, lined up with a history's years and ages."""

from typing import NamedTuple

import numpy as np

from fishsim.arrays import Floats, Ints
from fishsim.models.fitting.statistics import correlation

AT_AGE = "numbers_at_age"
ABUNDANCES = ("numbers", "biomass", "spawning_biomass", "exploitable_biomass")  # summed over ages
SUMS = (*ABUNDANCES, "catch", "mean_f")  # all that an index without ages can measure
TIMELESS = ("exploitable_biomass", "catch", "mean_f")  # these are of the whole year, whenever they are sampled
_LEAST_FREEDOM = 8  # with less, some resamples are too wild to refit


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
        self.survey_of = np.array([series.number for series in surveys])[self.series_of]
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

    Gaps stay as they are.
    """
    fitted = observations.log_values[0] - residuals
    return np.asarray(fitted + resampled_residuals(observations, residuals, weights, count, random))


def resampled_residuals(
    observations: Observations, residuals: Floats, weights: Floats, count: int, random: np.random.Generator
) -> Floats:
    """[resample, observation]. Each year of a survey gets the residuals of one of its years, drawn by its weight.

    An error that the survey's ages share in a year is thus kept. An age that the drawn year lacks draws on its own.
    """
    drawn = np.empty((count, len(residuals)))
    for survey in np.unique(observations.survey_of):
        in_survey = observations.survey_of == survey
        year_weights = np.zeros(observations.rows.max() + 1)
        year_weights[observations.rows[in_survey]] = weights[in_survey]
        years = random.choice(len(year_weights), (count, len(year_weights)), p=year_weights / year_weights.sum())
        for series in np.unique(observations.series_of[in_survey]):
            own = observations.is_of[series]
            by_year = np.full(len(year_weights), np.nan)
            by_year[observations.rows[own]] = residuals[own]
            together = by_year[years[:, observations.rows[own]]]
            alone = random.choice(residuals[own], together.shape, p=weights[own] / weights[own].sum())
            drawn[:, own] = np.where(np.isnan(together), alone, together)
    return drawn


def error_scales(year_weights: Floats, count: int, random: np.random.Generator) -> Floats:
    """A factor for each resample's errors, [resample, 1], which gives them the longer tails of Student's t.

    Their size is itself known only from so many years, each counted by its weight.
    """
    freedom = max(year_weights.sum() ** 2 / (year_weights @ year_weights) - 1, _LEAST_FREEDOM)
    return np.asarray(np.sqrt(freedom / random.chisquare(freedom, (count, 1))))


def cohort_consistency(younger: IndexSeries, older: IndexSeries) -> tuple[int, float]:
    """How many cohorts a survey saw at one age and the next, and the correlation of their log indices."""
    _, first, second = np.intersect1d(younger.rows + 1, older.rows, return_indices=True)
    if len(first) < 3:
        return len(first), np.nan
    return len(first), float(correlation(np.log(younger.values[first]), np.log(older.values[second])))
