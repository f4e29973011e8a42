"""XSA's steps, on numbers small enough to work by hand."""

import math

import numpy as np
import pytest

from fishsim.models.assessment.indices import AT_AGE, IndexSeries, Observations
from fishsim.models.assessment.xsa.calibration import Calibrator
from fishsim.models.assessment.xsa.method import Xsa
from fishsim.models.assessment.xsa.passes import Passes, log_share_present, run_back
from fishsim.models.population.history import History

M = 2 * math.log(2)  # so that exp(M/2) is 2, and exp(M) is 4


def series(column, values, number=1):
    return IndexSeries(
        "trawl", number, AT_AGE, range(column, column + 1), 0, 0, np.arange(len(values)), np.array(values)
    )


@pytest.mark.parametrize(
    ("power", "weights"),
    [
        (3, [0, 0, (37 / 64) ** 3, (7 / 8) ** 3, (63 / 64) ** 3, 1]),  # (1 - (d/4)^3)^3 at d = 5, 4, ..., 0
        (1, [0, 0, 0.25, 0.5, 0.75, 1]),
        (0, [0, 0, 1, 1, 1, 1]),
    ],
)
def test_the_taper(power, weights):
    assert Xsa(tsrange=4, tspower=power).taper(6) == pytest.approx(weights, rel=1e-14)


def test_popes_approximation_runs_each_cohort_back():
    """N = 4 N' + 2 C. The cohorts end at age 2 in each year, and at age 1 in the last."""
    catch = np.array([[30.0, 5], [10, 20]])[..., None]  # [age, year]
    survivors = np.array([[5.0], [10], [100]])
    numbers, f = run_back(survivors, catch, np.full((2, 2, 1), M), is_exact=False)
    assert numbers[..., 0] == pytest.approx(np.array([[4 * 80 + 60, 410], [40, 80]]))
    assert f[..., 0] == pytest.approx(np.log([[380 / 320, 410 / 400], [2, 2]]))


def test_the_exact_equation_runs_each_cohort_back():
    """At F = M = ln 2, a quarter survive, and half of the other three quarters are caught."""
    numbers, f = run_back(np.array([[100.0]]), np.array([[[150.0]]]), np.full((1, 1, 1), math.log(2)), is_exact=True)
    assert (numbers.item(), f.item()) == pytest.approx((400, math.log(2)))


def test_a_survey_sees_the_mean_number_alive_while_it_lasts():
    """Over the second half of a year with Z = ln 4, that is (1/2 - 1/4) / ln 2 of the fish."""
    z = np.array(math.log(4))
    assert np.exp(log_share_present(z, 0.5, 1.0)) == pytest.approx(0.25 / math.log(2))
    assert np.exp(log_share_present(z, 0.5, 0.5)) == pytest.approx(0.5)


def test_constant_catchability_is_a_weighted_mean_and_older_ages_share_the_plateaus():
    """The first series has log ratios 1, 2, 4 under the weights 1/2, 1/2, 1. The second has 3, 3, 3."""
    observations = Observations((series(0, [1, 1, 1]), series(1, [1, 1, 1])))
    calibrator = Calibrator(observations, np.array([0.5, 0.5, 1] * 2), np.array([0, 0]), np.array([False, False]))
    fit = calibrator.calibrate(np.array([[1.0, 2, 4, 3, 3, 3]]).T, np.zeros((6, 1)), with_power=True)
    assert fit.log_q[:, 0] == pytest.approx([2.75, 2.75])
    assert fit.residuals[:, 0] == pytest.approx([-1.75, -0.75, 1.25, 0.25, 0.25, 0.25])
    mean_squares = np.array([(0.5 * 1.75**2 + 0.5 * 0.75**2 + 1.25**2) / 2, 0.25**2])
    assert fit.se[:, 0] ** 2 == pytest.approx(mean_squares * (2 + 1) / (2 - 1))


def test_the_power_model_inverts_the_regression_of_the_index_on_abundance():
    """dn is -3, -1, 1, 3 and dx is -1, -1, 0, 2, so the slope is 20/10, and the residuals 2 dx - dn."""
    calibrator = Calibrator(Observations((series(0, [1] * 4),)), np.ones(4), np.array([0]), np.array([True]))
    fit = calibrator.calibrate(np.array([[0.0, 0, 1, 3]]).T, np.array([[2.0, 4, 6, 8]]).T, with_power=True)
    assert (fit.slope.item(), fit.intercept.item()) == pytest.approx((2, 3))
    assert fit.residuals[:, 0] == pytest.approx([1, -1, -1, 1])
    assert fit.se.item() ** 2 == pytest.approx(4 / 2)
    assert fit.variances[:, 0] == pytest.approx(2 * (1 + 1 / 4 + np.array([1, 1, 0, 4]) / 6))


def test_a_pass_moves_the_survivors_to_the_weighted_mean_of_their_estimates():
    """The stock of Pope's test. Only the youngest cohort is followed: it has 410 fish, and leaves 100."""
    catch = np.array([[30.0, 10], [5, 20]])
    history = History.of(range(2), range(1, 3), False, range(1, 3), catch_number=catch, m=np.full((2, 2), M))
    index = series(0, [380 * math.exp(-0.1), 410 * math.exp(0.1)])  # q is 1, and the residuals are -0.1 and 0.1
    controls = Xsa(tspower=0, min_nse=0.5, fse=2, shk_yrs=1, shk_ages=1)
    after = Passes(history, (index,), controls).one_pass(np.log([[5.0], [10], [100]]), slice(None), True)

    index_weight = (400 / 410) / 0.5**2  # exp(-F) over the least variance, since 0.01 x 3 is less
    mean_f = math.log(380 / 320)  # of age 1, the year before
    z = mean_f + M
    by_shrinkage = 5 * z * math.exp(-z) / (mean_f * (1 - math.exp(-z)))
    mean = (index_weight * (math.log(100) + 0.1) + math.log(by_shrinkage) / 4) / (index_weight + 1 / 4)
    assert after.log_survivors[2, 0] == pytest.approx(mean)
