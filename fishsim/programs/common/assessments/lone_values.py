"""Year classes that rest on one value. A slip in that value leaves no residual, since nothing contradicts it."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from fishsim.answers import amount
from fishsim.arrays import Bools, Floats
from fishsim.errors import listing
from fishsim.models.assessment.indices import AT_AGE, IndexSeries, Surveys
from fishsim.models.population.history import History

_RECENT_YEARS = 10
_FEWEST_RECENT_YEARS = 4
_FALSE_ALARMS = 0.02  # the chance that a sound value fails one of the two comparisons
_LEAST_FACTOR = 2.0


class _Departure(NamedTuple):
    factor: float
    against: str


def lone_value_warnings(history: History, surveys: Surveys, is_provisional: Bools) -> Iterator[str]:
    """The newest year class often rests on one value, so only a value that is out of line is warned of.

    `is_provisional` is by the year in which a cohort is of the first age.
    """
    for series in (one for one in surveys if one.measures == AT_AGE):
        column = series.columns[0]
        for place in np.flatnonzero(series.rows >= column).tolist():
            row = series.rows[place]
            departure = _departure(history, series, place) if is_provisional[row - column] else None
            if departure:
                year, age = history.years[0] + row, history.ages[column]
                value = f"{series.survey} at age {age} in {year}, which is {amount(series.values[place])}"
                size = f"that is {departure.factor:.2g} times {departure.against}"
                advice = "check it, write NA in its place if it is wrong, and give recruit --omit-provisional"
                yield f"the year class of {year - age} rests on one value, {value}; {size}, so {advice}"


def _departure(history: History, series: IndexSeries, place: int) -> _Departure | None:
    """The value is held against its series' last ones, both alone and per fish caught."""
    recent = slice(max(place - _RECENT_YEARS, 0), place + 1)
    logs = np.log(series.values[recent])
    catch = np.append(history.catch_number[:, series.columns[0]], np.nan)[series.rows[recent]]
    log_catch = np.log(np.where(catch > 0, catch, np.nan))
    comparisons = {"what its catch suggests": logs - log_catch, "the usual value of the last years": logs}
    for against, values in comparisons.items():
        if (factor := _factor_beyond_chance(values[-1], values[:-1])) is not None:
            return _Departure(factor, against)
    return None


def _factor_beyond_chance(value: float, earlier: Floats) -> float | None:
    from scipy.special import stdtrit

    earlier = earlier[np.isfinite(earlier)]
    if len(earlier) < _FEWEST_RECENT_YEARS:
        return None
    error = earlier.std(ddof=1) * np.sqrt(1 + 1 / len(earlier))
    limit = max(error * stdtrit(len(earlier) - 1, 1 - _FALSE_ALARMS / 2), np.log(_LEAST_FACTOR))
    miss = value - earlier.mean()
    return float(np.exp(miss)) if abs(miss) > limit else None


def provisional_words(years: range, is_provisional: Bools) -> str:
    """`is_provisional` is by year of birth."""
    born = np.array(years)[is_provisional]
    if not born.size:
        return ""
    if born.size == 1:
        return f"the year class of {born[0]} rests on at most one observation, and is marked provisional"
    return f"the year classes of {listing(born, 6)} each rest on at most one observation, and are marked provisional"
