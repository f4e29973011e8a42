import math

import numpy as np
import pytest
from scipy.optimize import least_squares

from fishsim.models.fitting.curve_weighting import CURVES, best_curves, resampled_counts
from fishsim.models.population.recruitment import MIXTURE, in_mixture
from tests.simulated_suite import history


def test_each_curve_is_the_global_minimum():
    numbers, _, spawners = history()
    s, r = spawners[:-1], numbers[1:, 0]
    forms = [lambda a, b: a * np.minimum(s, b), lambda a, b: a * s * np.exp(-s / b), lambda a, b: a * s / (1 + s / b)]
    counts = resampled_counts(len(s), 6, 0)
    sigmas = np.array([best_curves(s, r, counts, [name]).sigma for name in CURVES])
    for form, ours in zip(forms, sigmas, strict=True):
        for weights, sigma in zip(counts / len(s), ours, strict=True):

            def misses(logs, form=form, weights=weights):
                return np.sqrt(weights) * np.log(r / form(*np.exp(logs)))

            cost = min(least_squares(misses, [0.5, start]).cost for start in np.log(np.sort(s)[1::2] + 1))
            assert sigma == pytest.approx(math.sqrt(2 * cost), rel=1e-4)
    assert list(best_curves(s, r, counts, CURVES).model) == [CURVES[n] for n in sigmas.argmin(axis=0)]


@pytest.mark.parametrize("recruits", [lambda s: 50 + 0 * s, lambda s: 2 * s], ids=["flat", "proportional"])
def test_a_tie_goes_to_the_hockey_stick(recruits):
    s = np.linspace(10, 100, 12)
    assert set(best_curves(s, recruits(s), resampled_counts(12, 50, 0), CURVES).model) == {"hockey-stick"}


def test_the_mixture_is_each_of_the_three_curves():
    parameters = in_mixture(np.array(CURVES), a=np.array([2, 2, 300]), b=np.array([40, 0.01, 50]))
    assert MIXTURE.evaluate({"SPOP": 100, **parameters}) == pytest.approx([2 * 40, 200 / math.e, 300 * 100 / 150])
