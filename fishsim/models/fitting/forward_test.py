"""Whether environmental terms predict later years: each year is forecast from a fit to the years before it."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from fishsim.arrays import Floats
from fishsim.models.fitting.curve_fitting import CurveFitter, Observations
from fishsim.models.fitting.statistics import serial_correlation
from fishsim.models.population.environment import LinkTest
from fishsim.models.simulation.future_recruits import unbiased_rho

FEWEST_PREDICTED = 5
_TIME = "the year"  # which no term of a user's can be called


class Forecasts(NamedTuple):
    """Of the recruits of each row from `first_row` on."""

    first_row: int
    terms: list[tuple[str, ...]]  # as they were chosen for each
    with_terms: Floats
    without_terms: Floats
    test: LinkTest


def forward_test(
    model: str, lognormal: bool, data: Observations, first_row: int, choose: Callable[[Observations], Sequence[str]]
) -> Forecasts:
    """`choose` picks the terms, and sees the earlier years alone. Errors are on the scale that is fitted."""
    terms = []
    for row in range(first_row, len(data)):
        earlier = data.select(np.arange(row))
        terms.append(tuple(name for name in choose(earlier) if np.ptp(earlier.terms[name]) > 0))
    forecasts = _compared(model, lognormal, data, first_row, terms, ())
    if not (forecasts.test.beats_chance and forecasts.test.has_lasted):
        return forecasts
    # Any series with a trend foretells recruitment that has one, so the terms must add something to the year itself.
    time = np.arange(len(data)) if data.years is None else data.years - data.years[0]
    with_time = replace(data, terms={**data.terms, _TIME: time.astype(float)})
    beside_trend = _compared(model, lognormal, with_time, first_row, terms, (_TIME,)).test
    return forecasts._replace(test=forecasts.test._replace(p_value_with_trend=beside_trend.p_value))


def _compared(
    model: str,
    lognormal: bool,
    data: Observations,
    first_row: int,
    terms: list[tuple[str, ...]],
    always: tuple[str, ...],
) -> Forecasts:
    """Both curves have the terms that are `always` there."""
    with_terms = []
    without_terms = []
    for row, own in enumerate(terms, first_row):
        without_terms.append(_predicted(model, lognormal, data, row, always))
        with_terms.append(_predicted(model, lognormal, data, row, always + own) if own else without_terms[-1])
    scale = np.log if lognormal else np.asarray
    with np.errstate(all="ignore"):
        errors = [scale(data.recruits[: len(plain)]) - scale(plain) for plain in without_terms]
        moves = [scale(own) - scale(plain) for own, plain in zip(with_terms, without_terms, strict=True)]
        test = _tested(errors, moves)
    return Forecasts(first_row, terms, _last_of_each(with_terms), _last_of_each(without_terms), test)


def _predicted(model: str, lognormal: bool, data: Observations, row: int, terms: Sequence[str]) -> Floats:
    """The rows up to this one, from a fit that has no sight of it or of later ones, even for its start."""
    data = data.with_terms(list(terms))
    fitter = CurveFitter(model, lognormal, data.select(np.arange(row)))
    return fitter.predict(fitter.fit().estimates, data.select(np.arange(row + 1)))


def _last_of_each(series: Sequence[Floats]) -> Floats:
    return np.array([values[-1] for values in series])


def _tested(errors: Sequence[Floats], moves: Sequence[Floats]) -> LinkTest:
    """For each fit, the errors of the curve without the terms, and how far the terms move it. The last is the forecast.

    Skill is 1 - (squared error with the terms) / (squared error without them). The p-value is that of Clark and West
    (2007): a one-sided t test of whether the terms move the forecasts towards the truth. Where good and bad years come
    in runs, any slow series can mimic the last residual. So the test is of what that residual does not foretell.
    """
    from scipy.special import stdtr

    gains = []
    for error, move in zip(errors, moves, strict=True):
        rho = max(float(unbiased_rho(np.nan_to_num(serial_correlation(error[:-1])), len(error) - 1)), 0)
        gains.append((error[-1] - rho * error[-2]) * (move[-1] - rho * move[-2]))
    is_known = np.isfinite(gains)
    plain_errors = _last_of_each(errors)[is_known]
    own_moves = _last_of_each(moves)[is_known]
    known_gains = np.array(gains)[is_known]
    count = len(known_gains)
    recent = min(max(count // 3, FEWEST_PREDICTED), count)
    if count < 2 or not known_gains.any():
        return LinkTest(count, 0.0, 1.0, recent, 0.0)
    t = known_gains.mean() / (known_gains.std(ddof=1) / np.sqrt(count))
    recent_skill = _skill(plain_errors[-recent:], own_moves[-recent:])
    return LinkTest(count, _skill(plain_errors, own_moves), float(stdtr(count - 1, -t)), recent, recent_skill)


def _skill(plain_errors: Floats, moves: Floats) -> float:
    return float(1 - ((plain_errors - moves) ** 2).sum() / max((plain_errors**2).sum(), 1e-300))
