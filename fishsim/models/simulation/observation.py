"""The surveys and catches at age that a simulated stock yields, with the errors that its real assessment showed."""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from fishsim.arrays import Bools, Floats, Ints
from fishsim.models.assessment.indices import Surveys
from fishsim.models.assessment.method import IndexModel, Method
from fishsim.models.population.catch import exploitation_rate
from fishsim.models.population.history import History
from fishsim.models.population.stock import Stock

_LAPSED_YEARS = 3  # a series with no value in so many last years has ended, unless its survey is as seldom made
_RECENT_SURVEYS = 5
_CATCH_YEARS = 10
_HIGHEST_CORRELATION = 0.95
_LEAST_SIGMA = 0.02  # residuals smaller than this are those of exact data, and show no correlation of errors
_TRACE_OF_F = 1e-100  # gives a closed year the selectivity that an index of exploitable biomass needs


class YearOfData(NamedTuple):
    catch: Floats  # [replicate, age]
    log_indices: Floats  # [replicate, series]


class Schedule(NamedTuple):
    """When each series will have values. Years are rows of the history, which the simulated ones follow."""

    continues: Bools
    interval: Ints  # in years
    last_made: Ints  # the last year of its survey
    is_ahead: Bools  # whether the assessment has its value for the year after the last catch

    def is_due(self, row: int) -> Bools:
        """By series. A year in which the real survey has been made keeps its real values."""
        return np.asarray(self.continues & (row > self.last_made) & ((row - self.last_made) % self.interval == 0))


class ObservationModel(NamedTuple):
    """`method` says what each index follows, and `indices` how closely."""

    method: Method
    surveys: Surveys
    indices: IndexModel
    schedule: Schedule
    correlation: float  # of the errors at the ages of one survey in one year
    catch_sigma: Floats  # of ln(catch), by age
    least_f: float = 0.0  # that of the method which is to be given the data

    @property
    def deviates_a_year(self) -> int:
        return 2 * len(self.surveys) + len(self.catch_sigma)

    def year_of_data(self, real: History, stock: Stock, numbers: Floats, f: Floats, deviates: Floats) -> YearOfData:
        """From the true `numbers[replicate, 1, age]` and level of F, and standard normal [replicate, deviate]."""
        log_indices = self.log_indices(true_year(real, stock, numbers, f), deviates)
        caught = numbers * exploitation_rate(stock.f_at_age(np.maximum(f, self.least_f)), stock.m)
        weights = np.broadcast_to(stock.catch_weight, caught.shape)
        return YearOfData(self.reported_catch(caught[:, 0], weights[:, 0], deviates), log_indices)

    def log_indices(self, truth: History, deviates: Floats) -> Floats:
        """[replicate, series], from the true history of one year and standard normal deviates [replicate, deviate].

        An index's error is sigma (sqrt(1 - r) z + sqrt(r) u), where z is its own deviate and u its survey's.
        """
        count = len(self.surveys)
        numbers = [series.number for series in self.surveys]
        own = deviates[:, :count]
        shared = deviates[:, [count + numbers.index(number) for number in numbers]]
        errors = np.sqrt(1 - self.correlation) * own + np.sqrt(self.correlation) * shared
        abundance = log_abundance(self.method, truth, self.surveys)
        return np.asarray(self.indices.intercept + self.indices.slope * abundance + self.indices.sigma * errors)

    def reported_catch(self, caught: Floats, weights: Floats, deviates: Floats) -> Floats:
        """[replicate, age]. The ages err, but the weight of the whole catch is known."""
        sampled = caught * np.exp(self.catch_sigma * deviates[:, -len(self.catch_sigma) :])
        true_weight = (caught * weights).sum(axis=-1, keepdims=True)
        sampled_weight = (sampled * weights).sum(axis=-1, keepdims=True)
        return np.asarray(sampled * true_weight / np.where(sampled_weight > 0, sampled_weight, 1))


def true_year(real: History, stock: Stock, numbers: Floats, f: Floats) -> History:
    """One year of the true stock, as a history with the ages of the `real` one."""
    curve = stock.maturity_curve
    biology: dict[str, Any] = {"m": stock.m, "weight": stock.weight, "maturity": stock.maturity}
    biology["catch_weight"] = stock.catch_weight
    if curve:
        biology["maturity"] = curve.maximum
    biology = {name: np.broadcast_to(values, numbers.shape) for name, values in biology.items()}
    year = History.of(range(1), real.ages, real.plus_group, real.mean_f_ages, **biology)
    f_at_age = stock.f_at_age(np.maximum(f, _TRACE_OF_F))
    return replace(year, number=numbers, f=f_at_age, maturity_decline=curve.decline if curve else 0.0)


def log_abundance(method: Method, truth: History, surveys: Surveys) -> Floats:
    """ln of what each series follows in a true history of one year, [replicate, series]."""
    return method.log_abundance(truth, tuple(series._replace(rows=np.zeros(1, dtype=int)) for series in surveys))


def observation_model(method: Method, history: History, surveys: Surveys, least_f: float) -> ObservationModel:
    """The errors that an assessed history and its surveys show."""
    indices = method.index_model(history, surveys)
    correlation = correlation_within_surveys(indices, np.array([series.number for series in surveys]))
    schedule = schedule_of(surveys, len(history.years))
    return ObservationModel(method, surveys, indices, schedule, correlation, catch_sigma(history), least_f)


def schedule_of(surveys: Surveys, years: int) -> Schedule:
    """A survey keeps the usual interval between its last few years. There are so many `years` up to the last catch."""
    rows = []
    for series in surveys:
        made = np.unique(np.concatenate([other.rows for other in surveys if other.number == series.number]))
        gaps = np.diff(made[-_RECENT_SURVEYS:])
        interval = int(np.median(gaps)) if len(gaps) else 1
        continues = series.rows.max() >= years - max(_LAPSED_YEARS, interval)
        rows.append((continues, interval, made[-1], made[-1] >= years))
    return Schedule(*(np.array(column) for column in zip(*rows, strict=True)))


def correlation_within_surveys(indices: IndexModel, survey_numbers: Ints) -> float:
    """The mean product of standardised residuals, over pairs of one survey's ages in one year."""
    sigmas = np.where(indices.sigma > _LEAST_SIGMA, indices.sigma, np.nan)
    standardised = indices.residuals / sigmas[:, None]
    is_known = (~np.isnan(standardised)).astype(float)
    products = np.nan_to_num(standardised) @ np.nan_to_num(standardised).T
    counts = is_known @ is_known.T
    is_pair = np.triu(survey_numbers == survey_numbers[:, None], 1)
    return float(np.clip(products[is_pair].sum() / max(counts[is_pair].sum(), 1), 0, _HIGHEST_CORRELATION))


def catch_sigma(history: History) -> Floats:
    """By age, from the last years. The fit takes the catch as exact, so its errors show as scatter elsewhere.

    They show in ln F, and twice in the log ratio of a cohort's successive catches (Pope and Shepherd 1982). Each of
    those has other scatter too, so the smaller is taken. The oldest age, which may be a plus group, is in no ratio.
    """
    catch = history.catch_number
    with np.errstate(all="ignore"):
        in_f = _scatter(np.log(history.f))
        in_ratios = _scatter(np.log(catch[1:, 1:-1] / catch[:-1, :-2])) / np.sqrt(2)
    if len(in_ratios) < 2:
        return np.asarray(np.nan_to_num(in_f))
    return np.asarray(np.nan_to_num(np.fmin(in_f, np.r_[in_ratios, in_ratios[-1], in_ratios[-1]])))


def _scatter(logs: Floats) -> Floats:
    """The standard deviation of each column of [year, age] about year and age effects."""
    recent = np.where(np.isfinite(logs), logs, np.nan)[-_CATCH_YEARS:]
    is_usable = (~np.isnan(recent)).sum(axis=0) > 2
    sigmas = np.full(logs.shape[1], np.nan)
    if is_usable.any():
        known = recent[:, is_usable]
        less_age_effects = (known - np.nanmean(known, axis=0))[~np.isnan(known).all(axis=1)]
        year_effects = np.nanmedian(less_age_effects, axis=1, keepdims=True)
        sigmas[is_usable] = np.nanstd(less_age_effects - year_effects, axis=0, ddof=1)
    return sigmas
