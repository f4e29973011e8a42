"""The surveys and catches at age that a simulated stock yields, with the errors that its real assessment showed."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from fishsim.arrays import Bools, Floats, Ints
from fishsim.models.assessment.adapt import log_abundance
from fishsim.models.assessment.biomass import Biology
from fishsim.models.assessment.indices import IndexSeries
from fishsim.models.assessment.tuning import Tuning
from fishsim.models.population.catch import mean_abundance
from fishsim.models.population.history import History
from fishsim.models.population.maturity import Maturity

_LAPSED_YEARS = 3  # a series with no value in so many last years has ended
_CATCH_YEARS = 10


class ObservationModel(NamedTuple):
    """ln(index) = intercept + slope x ln(abundance) + sigma z, by series."""

    tuning: Tuning
    continues: Bools
    intercept: Floats
    slope: Floats
    sigma: Floats
    correlation: float  # of z between the ages of one survey in one year
    catch_sigma: Floats  # of ln(catch), by age

    @property
    def deviates_a_year(self) -> int:
        return 2 * len(self.sigma) + len(self.catch_sigma)

    def log_indices(self, numbers: Floats, z: Floats, biology: Biology, deviates: Floats) -> Floats:
        """One year's, [replicate, series], from numbers and Z of shape [replicate, 1, age]."""
        series, count = [one._replace(rows=np.zeros(1, int)) for one in self.tuning.series], len(self.sigma)
        surveys = [one.number for one in series]
        own, shared = deviates[:, :count], deviates[:, [count + surveys.index(number) for number in surveys]]
        noise = np.sqrt(1 - self.correlation) * own + np.sqrt(self.correlation) * shared
        present = _log_present(self.tuning, series, numbers, z, biology)
        return np.asarray(self.intercept + self.slope * present + self.sigma * noise)

    def reported_catch(self, caught: Floats, weights: Floats, deviates: Floats) -> Floats:
        """[replicate, age]. The ages err, but the weight of the whole catch is known."""
        reported = caught * np.exp(self.catch_sigma * deviates[:, -len(self.catch_sigma) :])
        true, summed = ((values * weights).sum(axis=-1, keepdims=True) for values in (caught, reported))
        return np.asarray(reported * true / np.where(summed > 0, summed, 1))


def biology_in(history: History) -> Biology:
    """The history's weights, maturity and time of spawning."""
    values, maturity = history.values, Maturity(history.values["maturity"], np.zeros(len(history.ages)))
    return Biology(values["weight"], maturity, values["f_before_spawning"], values["m_before_spawning"])


def observation_model(tuning: Tuning, history: History) -> ObservationModel:
    """Calibrate each series to the assessed history. Only XSA's power ages have a slope other than 1."""
    values, weights = history.values, tuning.year_weights(len(history.years))
    lines, residuals = [], np.full((len(tuning.series), len(history.years)), np.nan)
    for row, one in enumerate(tuning.series):
        present = _log_present(tuning, [one], values["number"], values["f"] + values["m"], biology_in(history))
        index, own = np.log(one.values), weights[one.rows]
        is_power = tuning.is_power(one)
        slope = np.polyfit(present, index, 1, w=np.sqrt(own))[0] if is_power else 1.0
        intercept = np.average(index - slope * present, weights=own)
        residuals[row, one.rows] = misses = index - intercept - slope * present
        variance = np.average(misses**2, weights=own) * len(own) / max(len(own) - 1 - is_power, 1)
        lines.append((intercept, slope, np.sqrt(variance)))
    intercepts, slopes, sigmas = np.array(lines).T
    continues = np.array([one.rows.max() >= len(history.years) - _LAPSED_YEARS for one in tuning.series])
    correlation = _within_surveys(
        residuals / np.maximum(sigmas, 1e-12)[:, None], np.array([s.number for s in tuning.series])
    )
    return ObservationModel(
        tuning, continues, intercepts, slopes, sigmas, correlation, _catch_sigma(values["f"], values["catch_number"])
    )


def _log_present(tuning: Tuning, series: Sequence[IndexSeries], numbers: Floats, z: Floats, biology: Biology) -> Floats:
    """ADAPT counts the fish at the middle of a survey, and XSA takes their mean over it."""
    if tuning.method == "adapt":
        return log_abundance(series, numbers, z, biology)
    parts = []
    for one in series:
        alive, dying = numbers[..., one.rows, one.columns[0]], z[..., one.rows, one.columns[0]]
        parts.append(np.log(alive * mean_abundance((one.end - one.start) * dying)) - one.start * dying)
    return np.concatenate(parts, axis=-1)


def _within_surveys(scaled: Floats, surveys: Ints) -> float:
    """The mean product of scaled residuals [series, year], over pairs of one survey's ages."""
    is_pair, is_known = np.triu(surveys == surveys[:, None], 1), 1.0 * ~np.isnan(scaled)
    products, counts = (np.nan_to_num(values) @ np.nan_to_num(values).T for values in (scaled, is_known))
    return float(np.clip(products[is_pair].sum() / max(counts[is_pair].sum(), 1), 0, 0.95))


def _catch_sigma(f: Floats, catch: Floats) -> Floats:
    """By age, from the last years. The fit takes the catch as exact, so its errors show as scatter elsewhere.

    They show in ln F, and twice in the log ratio of a cohort's successive catches (Pope and Shepherd 1982). Each of
    those has other scatter too, so the smaller is taken. The oldest age, which may be a plus group, is in no ratio.
    """
    with np.errstate(all="ignore"):
        in_f, in_ratios = _scatter(np.log(f)), _scatter(np.log(catch[1:, 1:-1] / catch[:-1, :-2])) / np.sqrt(2)
    by_age = np.r_[in_ratios, [in_ratios[-1]] * 2] if len(in_ratios) > 1 else np.nan
    return np.asarray(np.nan_to_num(np.fmin(in_f, by_age)))


def _scatter(logs: Floats) -> Floats:
    """The standard deviation of each column of [year, age] about year and age effects."""
    recent = np.where(np.isfinite(logs), logs, np.nan)[-_CATCH_YEARS:]
    is_usable = (~np.isnan(recent)).sum(axis=0) > 2
    sigmas = np.full(logs.shape[1], np.nan)
    if is_usable.any():
        known = recent[:, is_usable]
        by_age = (known - np.nanmean(known, axis=0))[~np.isnan(known).all(axis=1)]
        sigmas[is_usable] = np.nanstd(by_age - np.nanmedian(by_age, axis=1, keepdims=True), axis=0, ddof=1)
    return sigmas
