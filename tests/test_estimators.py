import numpy as np
import pytest

import fishsim
from fishsim import estimators


def test_von_bertalanffy():
    ages = np.arange(0.5, 9)
    assert estimators.fit_von_bertalanffy(ages, 436 * (1 - np.exp(-0.24 * (ages + 3)))) == pytest.approx(
        (436, 0.24, -3)
    )
    with pytest.raises(fishsim.ComputationError):
        estimators.fit_von_bertalanffy(ages, ages**2)


def test_length_weight():
    lengths = np.array([10.0, 20, 40])
    assert estimators.fit_length_weight(lengths, 0.01 * lengths**3.2) == pytest.approx((0.01, 3.2))
    assert estimators.fit_length_weight(lengths, 0.01 * lengths**3 * [2, 1, 0.5], exponent=3) == pytest.approx(
        (0.01, 3)
    )


def test_mortality():
    assert estimators.z_from_mean_length(365.05, 337.5, 404.6, 0.221) == pytest.approx(0.317, abs=0.0005)
    assert estimators.m_from_effort([1, 2, 4], [0.5, 0.7, 1.1]) == pytest.approx((0.3, 0.3))
    with pytest.raises(fishsim.InputError, match="between the cutoff"):
        estimators.z_from_mean_length(300, 337.5, 404.6, 0.221)


def test_predicted_weights_stand_in_for_missing_ones():
    equations = {1: {"intercept": 1, "n1": -0.01}, 2: {"previous_w1": 2, "w1": 1}}
    found = estimators.density_dependent_weights(equations, [1, 2], [[10, 5], [20, 5]], [[np.nan, 3], [0.5, np.nan]])
    np.testing.assert_allclose(found, [[0.9, np.nan], [0.8, 2.3]])
