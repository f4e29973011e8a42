"""Which year classes of an assessment rest on one value."""

import numpy as np

from fishsim.arrays import Bools, Ints
from fishsim.models.assessment.assessed import AssessedStock
from fishsim.models.assessment.indices import AT_AGE, Surveys
from fishsim.models.assessment.method import Method
from fishsim.models.population.history import History

_STILL_HANGS = 0.2  # the share of an error in its survivors that a year class still shows at the first age


def values_of_cohorts(method: Method, history: History, surveys: Surveys) -> Ints:
    """How many values size each cohort, by the year in which it is of the first age, and for the year after the last.

    A catch counts only where the method does not take it as exact, since otherwise it goes to find an F. A sum over
    ages counts only for a cohort that has no value of its own.
    """
    own, in_sums = np.zeros((2, len(history.years) + 1), dtype=int)
    counted_years = np.append(method.year_weights(history) > 0, True)
    for series in surveys:
        counts = own if series.measures == AT_AGE else in_sums
        rows = series.rows[series.rows < len(counted_years)]
        for column in series.columns:
            cohorts = rows[counted_years[rows]] - column
            counts[cohorts[cohorts >= 0]] += 1
    if not method.takes_catch_as_exact:
        for column in range(len(history.ages)):
            own[np.flatnonzero(history.catch_number[column:, column] > 0)] += 1
    return np.where(own > 0, own, in_sums)


def rests_on_one_value(history: History, values: Ints) -> Bools:
    """Or on none, for the cohorts of `values_of_cohorts`. The catches settle one that is old or well fished."""
    first_rows = np.arange(len(values))
    is_living = len(history.years) - first_rows <= len(history.true_ages)
    fishing = np.array([history.f[row:].trace() for row in first_rows])
    return np.asarray((values <= 1) & is_living & (np.exp(-fishing) > _STILL_HANGS))


def by_birth_of_cohorts(history: History, marks: Bools) -> Bools:
    """Marks of those cohorts, moved to the history's years in which they were born."""
    first_age = history.ages[0]
    return np.append(marks, np.zeros(first_age, dtype=bool))[first_age:][: len(history.years)]


def provisional_in_saved(assessed: AssessedStock) -> Bools | None:
    """By year of birth, for a stock that was fitted to surveys.

    It does not keep how many of a cohort analysis's newest values sized the next year's recruits, so those are marked.
    """
    history, method = assessed.history, assessed.method
    if history is None or method is None:
        return None
    values = values_of_cohorts(method, history, assessed.surveys)
    return by_birth_of_cohorts(history, rests_on_one_value(history, values))
