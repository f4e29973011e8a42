"""Resampled indices, and the line by which a method predicts one."""

import numpy as np
import pytest

from fishsim.models.assessment.adapt.method import Adapt
from fishsim.models.assessment.indices import AT_AGE, IndexSeries, Observations, cohort_consistency, resampled_indices
from fishsim.models.assessment.xsa.method import Xsa
from fishsim.models.population.history import History


def series(log_values, column=0, measures=AT_AGE, columns=None, timing=(0, 0)):
    columns = columns or range(column, column + 1)
    return IndexSeries("trawl", 1, measures, columns, *timing, np.arange(len(log_values)), np.exp(log_values))


def test_a_resample_is_the_fitted_value_plus_a_residual_of_the_same_series():
    """The fitted values are 9 and 21, and 0 and 100."""
    observations = Observations((series([10.0, 20]), series([5.0, 95], 1)))
    drawn = resampled_indices(observations, np.array([1.0, -1, 5, -5]), np.ones(4), 200, np.random.default_rng(0))
    assert [set(column.round(9)) for column in drawn.T] == [{8, 10}, {20, 22}, {-5, 5}, {95, 105}]


def test_a_residual_is_drawn_in_proportion_to_its_weight():
    observations = Observations((series([1.0, 2, 3]),))
    drawn = resampled_indices(
        observations, np.array([1.0, 2, 3]), np.array([0, 1, 3.0]), 4000, np.random.default_rng(0)
    )
    assert np.bincount(drawn.round().astype(int).ravel()) / drawn.size == pytest.approx([0, 0, 0.25, 0.75], abs=0.015)


def test_consistency_pairs_each_age_with_the_next_a_year_later():
    assert cohort_consistency(series([1.0, 2, 3, 9]), series([7.0, 1, 3, 2], 1)) == pytest.approx((3, 0.5))


def test_an_index_model_has_the_catchability_and_the_scatter():
    """ln(index / N) is -2.2, -2 and -1.8."""
    numbers = np.exp([[5.0, 1], [6, 1], [7, 1]])
    history = History.of(range(3), range(1, 3), False, range(1, 3), number=numbers, f=0 * numbers, m=0 * numbers + 0.2)
    constant = Adapt().index_model(history, (series([2.8, 4, 5.2]),))
    assert (*constant.intercept, *constant.slope, *constant.sigma) == pytest.approx((-2, 1, 0.2))
    power = Xsa(rage=1, tspower=0).index_model(history, (series([2.8, 4, 5.2]),))
    assert (*power.intercept, *power.slope, *power.sigma) == pytest.approx((-3.2, 1.2, 0), abs=1e-12)


@pytest.mark.parametrize(
    ("measures", "size"), [("numbers", 70), ("biomass", 2 * 50 + 5 * 20), ("spawning_biomass", 150)]
)
def test_adapt_sums_the_fish_that_are_alive_in_the_middle_of_a_survey(measures, size):
    """Z is ln 4, so half of the 100 and 40 fish are left at mid-year."""
    row = np.ones((1, 2))
    given = {"number": row * [100, 40], "weight": row * [2, 5], "maturity": row * [0.5, 1]}
    history = History.of(range(1), range(1, 3), False, range(1, 3), f=row * np.log(2), m=row * np.log(2), **given)
    index = series([0.0], measures=measures, columns=range(2), timing=(0.25, 0.75))
    assert np.exp(Adapt().log_abundance(history, (index,))) == pytest.approx([size])
