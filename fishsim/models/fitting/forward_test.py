"""Whether environmental terms predict later years: each year is forecast from a fit to the years before it."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from fishsim.arrays import Floats
from fishsim.models.fitting.curve_fitting import CurveFitter, Observations
from fishsim.models.fitting.statistics import serial_correlation
from fishsim.models.population.environment import LinkTest
from fishsim.models.simulation.future_recruits import unbiased_rho

FEWEST_PREDICTED = 5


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
    with_terms = []
    without_terms = []
    for row in range(first_row, len(data)):
        earlier = data.select(np.arange(row))
        terms.append(tuple(name for name in choose(earlier) if np.ptp(earlier.terms[name]) > 0))
        without_terms.append(_predicted(model, lognormal, data, row, ()))
        with_terms.append(_predicted(model, lognormal, data, row, terms[-1]) if terms[-1] else without_terms[-1])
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

    plain_errors, own_moves = _last_of_each(errors), _last_of_each(moves)
    gains = []
    for error, move in zip(errors, moves, strict=True):
        rho = max(float(unbiased_rho(np.nan_to_num(serial_correlation(error[:-1])), len(error) - 1)), 0)
        gains.append((error[-1] - rho * error[-2]) * (move[-1] - rho * move[-2]))
    is_known = np.isfinite(gains)
    plain_errors, own_moves, known_gains = plain_errors[is_known], own_moves[is_known], np.array(gains)[is_known]
    count = len(known_gains)
    if count < 2 or not known_gains.any():
        return LinkTest(count, 0.0, 1.0)
    skill = 1 - ((plain_errors - own_moves) ** 2).sum() / (plain_errors**2).sum()
    t = known_gains.mean() / (known_gains.std(ddof=1) / np.sqrt(count))
    return LinkTest(count, float(skill), float(stdtr(count - 1, -t)))
