"""What the surveys of the year after the last catch say of the numbers at the start of that year.

The cohort analysis stays as it is. Each new value is one more estimate of its cohort's ln N, and the estimates are
weighted by one over their variances. The recruits have no earlier estimate but their mean, as in RCT3.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from fishsim.arrays import Floats, Ints
from fishsim.models.assessment.indices import AT_AGE, IndexSeries, Observations, Surveys, resampled_residuals
from fishsim.models.assessment.method import IndexModel, Method
from fishsim.models.population.history import History

FEWEST_EARLIER_VALUES = 5  # from which a series' catchability and error can be told
_LEAST_SD = 1e-6  # so that exact data have a finite weight
_CV_OF_NEXT_F = 0.5  # a judgement: a new quota may well halve F, or raise it by half
_FAR_IN_SDS = 4.0
_FAR_AS_A_FACTOR = 3.0


class NewValue(NamedTuple):
    """One survey's index at one age, in the year after the last catch."""

    series: int  # which of the fitted series it carries on
    value: float


class _Estimate(NamedTuple):
    """What a new value says of its cohort's ln N."""

    source: NewValue
    column: int
    log_number: float
    precision: float
    errors: Floats  # [draw]


class NewestSurvey(NamedTuple):
    """Arrays run over the ages at the start of that year."""

    before: Floats  # the survivors, and the geometric mean of the recruits
    from_surveys: Floats  # NaN where there is no value
    weight: Floats  # the share that the new values have
    values: Ints  # how many there are
    errors: Floats  # [draw, age]: of ln `from_surveys`
    recruit_errors: Floats  # [draw]: of the ln mean recruits, as an estimate of one year's
    outliers: dict[NewValue, float]  # the factor by which each is from all else that is known of its cohort

    @property
    def numbers(self) -> Floats:
        return self._combined(self.before, self.from_surveys)

    def drawn(self, survivors: Floats) -> Floats:
        """Numbers [draw, age], from a bootstrap's survivors."""
        before = survivors.copy()
        if self.values[0]:
            before[:, 0] = self.before[0] * np.exp(self.recruit_errors)
        return self._combined(before, self.from_surveys * np.exp(self.errors))

    def _combined(self, before: Floats, from_surveys: Floats) -> Floats:
        return np.where(self.values > 0, before ** (1 - self.weight) * from_surveys**self.weight, before)


def newest_survey(
    method: Method,
    history: History,
    surveys: Surveys,
    new_values: tuple[NewValue, ...],
    pooled: bool,
    draws: int,
    seed: int,
) -> NewestSurvey:
    """Up to the time of a survey, the fish are taken to die as they did in the last year.

    That year's F is a guess, so a late survey of fished ages counts for little.

    With `pooled` the oldest age keeps its own survivors, and so is no longer the cohort that a survey sees.
    """
    model = method.index_model(history, surveys)
    model = model._replace(sigma=np.maximum(model.sigma, _LEAST_SD))
    logs = np.log(np.where(history.number > 0, history.number, np.nan))
    before = history.survivors(pooled)
    before[0] = np.exp(np.nanmean(logs[:, 0]))
    random = np.random.default_rng([seed, 1])
    drawn_residuals = _drawn_residuals(method, history, surveys, model, draws, random)
    recruit_deviates, f_deviates = random.standard_normal((2, draws))

    estimates = []
    for new_value in new_values:
        number = new_value.series
        series, slope = surveys[number], model.slope[number]
        column = series.columns[0]
        holds_older_fish = pooled and column == len(before) - 1
        if holds_older_fish or not (before[column] > 0 and slope > 0):
            continue
        timing = (series.start + series.end) / 2
        deaths = timing * (history.f[-1, column] + history.m[-1, column])
        log_number = (np.log(new_value.value) - model.intercept[number]) / slope + deaths
        sd_of_deaths = _CV_OF_NEXT_F * timing * history.f[-1, column]
        # All the new values share the error of F, so it must not average out over them.
        variance = (model.sigma[number] / slope) ** 2 + len(new_values) * sd_of_deaths**2
        errors = drawn_residuals[:, number] / slope + sd_of_deaths * f_deviates
        estimates.append(_Estimate(new_value, column, log_number, 1 / variance, errors))

    precision, weighted_logs = np.zeros((2, len(before)))
    weighted_errors = np.zeros((draws, len(before)))
    values = np.zeros(len(before), dtype=int)
    for one in estimates:
        precision[one.column] += one.precision
        weighted_logs[one.column] += one.precision * one.log_number
        weighted_errors[:, one.column] += one.precision * one.errors
        values[one.column] += 1

    spread = np.array([_spread(column) for column in logs.T])
    earlier_precision = spread**-2 + _precision_of_survivors(history, surveys, model)
    known = np.where(values > 0, precision, np.nan)
    return NewestSurvey(
        before=before,
        from_surveys=np.exp(weighted_logs / known),
        weight=precision / (precision + earlier_precision),
        values=values,
        errors=weighted_errors / known,
        recruit_errors=spread[0] * recruit_deviates,
        outliers=dict(_outliers(estimates, before, earlier_precision)),
    )


def _outliers(
    estimates: list[_Estimate], before: Floats, earlier_precision: Floats
) -> Iterator[tuple[NewValue, float]]:
    for one in estimates:
        others = [other for other in estimates if other.column == one.column and other is not one]
        logs = [np.log(before[one.column]), *(other.log_number for other in others)]
        precisions = [earlier_precision[one.column], *(other.precision for other in others)]
        miss = one.log_number - np.average(logs, weights=precisions)
        sd = np.sqrt(1 / one.precision + 1 / sum(precisions))
        if abs(miss) > max(_FAR_IN_SDS * sd, np.log(_FAR_AS_A_FACTOR)):
            yield one.source, float(np.exp(miss))


def _spread(logs: Floats) -> float:
    """How far one more year's ln N may lie from the mean of these."""
    known = logs[np.isfinite(logs)]
    return max(float(known.std(ddof=1)), _LEAST_SD) if len(known) > 1 else np.inf


def _precision_of_survivors(history: History, surveys: Surveys, model: IndexModel) -> Floats:
    """One over the variance of ln N, by age in the next year, from the values that saw each cohort.

    A change in ln survivors changes an earlier ln N by exp(-the F since), so a value counts by the square of that.
    """
    precision = np.zeros(len(history.ages))
    for series, slope, sigma in zip(surveys, model.slope, model.sigma, strict=True):
        for next_column, fishing_since in _living_cohorts(history, series):
            precision[next_column] += (np.exp(-fishing_since) * slope / sigma) ** 2
    return precision


def _living_cohorts(history: History, series: IndexSeries) -> Iterator[tuple[int, float]]:
    """For each value of a cohort that is of a true age in the next year: its column then, and its F since the value."""
    if series.measures != AT_AGE:
        return
    column = series.columns[0]
    for row in series.rows:
        next_column = column + len(history.years) - row
        if next_column < len(history.true_ages):
            yield next_column, history.f[row:, column:].trace()


def _drawn_residuals(
    method: Method, history: History, surveys: Surveys, model: IndexModel, draws: int, random: np.random.Generator
) -> Floats:
    """[draw, series]: one year's errors, each with that of its series' catchability."""
    seen = Observations(surveys)
    weights = method.year_weights(history)[seen.rows]
    drawn = resampled_residuals(seen, model.residuals[seen.series_of, seen.rows], weights, draws, random)
    last_of_each = seen.counts.cumsum() - 1
    return np.asarray(drawn[:, last_of_each] * np.sqrt((seen.counts + 1) / np.maximum(seen.counts - 1, 1)))
