"""A batch of exact cohort analyses beside a loop that brackets each cell's F."""

import math

import numpy as np
from scipy.optimize import brentq

from fishsim.models.assessment.cohort import CohortInput, cohort_analysis
from fishsim.models.assessment.least_squares_f import least_squares_oldest_f
from fishsim.models.assessment.uncertainty import delta_variances
from fishsim.models.population.history import History
from tests.benchmarks.timing import Figure, in_turns

M, TERMINAL_F = 0.2, 0.5


def by_cell(catch):
    z = M + TERMINAL_F
    numbers = (catch * z / TERMINAL_F / -math.expm1(-z)).tolist()
    for year, row in reversed(list(enumerate(catch.tolist()[:-1]))):
        for age, caught in enumerate(row[:-1]):
            left = numbers[year + 1][age + 1]
            f = brentq(lambda f, c=caught, n=left: n * f / (f + M) * math.expm1(f + M) - c, 0, 10)
            numbers[year][age] = left * math.exp(f + M)
    return numbers


def fished_stock(years):
    random = np.random.default_rng(0)
    catch = 1000 * np.exp(-0.6 * np.arange(10)) * random.lognormal(0, 0.2, (years, 10))
    return CohortInput(catch, np.full(catch.shape, M), np.full(10, TERMINAL_F), np.full(years, np.nan))


def delta_method(given):
    ones = np.ones(given.catch.shape)
    history = History.of(range(len(ones)), range(10), False, range(10), m=given.m, weight=ones, maturity=ones)
    delta_variances(given, history, {"catch": 0.1, "weights": 0.1, "m": 0.1})


def least_squares(given):
    least_squares_oldest_f(given, 7)


def measure(reference):
    catches = 1000 * np.exp(-0.4 * np.arange(10)) * np.random.default_rng(0).lognormal(0, 0.4, (1000, 60, 10))
    given = CohortInput(catches, np.full((60, 10), M), np.full(10, TERMINAL_F), np.full(60, np.nan))
    np.testing.assert_allclose(cohort_analysis(given).numbers[0], by_cell(catches[0]), rtol=1e-9)
    (batch,) = in_turns(lambda: cohort_analysis(given), rounds=5)
    again, loop = in_turns(lambda: cohort_analysis(given), lambda: list(map(by_cell, catches)), rounds=2)
    batch = min(batch, again)
    yield Figure(
        "1,000 exact analyses, speed over a brentq loop's", loop / batch, f"{batch:.3f} s against {loop:.1f} s", 50
    )
    for name, job in (("delta method", delta_method), ("least squares", least_squares)):
        short, long = in_turns(
            *(lambda years=years, job=job: job(fished_stock(years)) for years in (40, 400)), rounds=5
        )
        yield Figure(f"{name}, time for 10 times the years", long / short, f"{long:.2f} s for 400", at_most=12)
