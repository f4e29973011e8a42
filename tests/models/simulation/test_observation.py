"""The data that a simulated stock yields, and what the managers' forecast starts from. Values are worked by hand."""

import numpy as np
import pytest

from fishsim.models.assessment.adapt.method import Adapt
from fishsim.models.assessment.indices import AT_AGE, IndexSeries
from fishsim.models.assessment.method import Fit, IndexModel
from fishsim.models.population.history import History
from fishsim.models.simulation.assessor import Assessment, Assessor
from fishsim.models.simulation.observation import (
    ObservationModel,
    catch_sigma,
    correlation_within_surveys,
    schedule_of,
)


def series(column, number=1, rows=(0, 1)):
    return IndexSeries("trawl", number, AT_AGE, range(column, column + 1), 0, 0, np.array(rows), np.ones(len(rows)))


def history_of(**given):
    years, ages = next(iter(given.values())).shape[-2:]
    ones = np.ones((years, ages))
    usual = {"m": 0.2 * ones, "f": 0 * ones, "weight": ones, "maturity": ones}
    return History.of(range(years), range(1, ages + 1), False, range(1, ages + 1), **(usual | given))


SURVEYS = series(0), series(1), series(0, number=2)
INDICES = IndexModel(np.array([-1.0, -2, -3]), np.array([1, 1, 0.5]), np.array([0.5, 0.25, 1]), np.zeros((3, 2)))
MODEL = ObservationModel(Adapt(), SURVEYS, INDICES, schedule_of(SURVEYS, 2), 0.36, np.array([0.5, 0.25]))


def test_an_index_has_its_own_error_and_one_that_it_shares_with_its_survey():
    """With a correlation of 0.36, the error is sigma (0.8 z + 0.6 u)."""
    truth = history_of(number=np.exp([[[6.0, 4]]]))
    own, shared = [1, -1, 2], [2, 99, -1]  # a survey's deviate stands at its first series
    indices = MODEL.log_indices(truth, np.array([[*own, *shared, 0, 0]]))
    assert indices[0] == pytest.approx([5 + 0.5 * (0.8 + 1.2), 2 + 0.25 * (-0.8 + 1.2), 0 + (1.6 - 0.6)])


def test_the_catch_errs_by_age_and_keeps_its_weight():
    """The deviates double the first age and halve the second: 200 and 25 fish, which weigh the same 300."""
    deviates = np.array([[0] * 6 + [2 * np.log(2), -4 * np.log(2)]])
    assert MODEL.reported_catch(np.array([[100.0, 50]]), np.array([1.0, 4]), deviates)[0] == pytest.approx([200, 25])
    scaled = MODEL.reported_catch(np.array([[100.0, 50]]), np.array([1.0, 1]), deviates)
    assert scaled[0] == pytest.approx(np.array([200, 25]) * 150 / 225)


def test_the_correlation_is_the_mean_product_within_a_survey():
    """The first two series' standardised residuals agree in three years of four. The third is another survey's."""
    residuals = np.array([[0.5, -0.5, 0.5, 0.5], [0.25, -0.25, 0.25, -0.25], [1, -1, 1, 1]])
    numbers = np.array([1, 1, 2])
    assert correlation_within_surveys(INDICES._replace(residuals=residuals), numbers) == pytest.approx(0.5)
    exact = INDICES._replace(residuals=residuals * 1e-9, sigma=INDICES.sigma * 1e-9)
    assert correlation_within_surveys(exact, numbers) == 0


def test_the_catchs_sigma_is_the_scatter_of_ln_f_about_year_and_age_effects():
    """Only the youngest age departs from a separable F, by -0.3, 0 and 0.3."""
    f = np.outer([0.2, 0.4, 0.3], [0.5, 1, 1])
    f[:, 0] *= np.exp([-0.3, 0, 0.3])
    assert catch_sigma(history_of(f=f, catch_number=np.ones((3, 3)))) == pytest.approx([0.3, 0, 0], abs=1e-12)


def test_a_survey_keeps_its_interval_and_one_that_has_lapsed_ends():
    surveys = series(0, 1, range(20)), series(0, 2, range(0, 20, 3)), series(0, 3, range(15))
    schedule = schedule_of(surveys, 20)
    due = [[row for row in range(20, 26) if schedule.is_due(row)[number]] for number in range(3)]
    assert due == [[20, 21, 22, 23, 24, 25], [21, 24], []]


def test_the_forecasts_recruits_are_the_geometric_mean_of_the_last_ten_years():
    recruits = [1e6, 1e6] + [10, 1000] * 5
    history = history_of(number=np.array([[[size, 8] for size in recruits]]), f=np.full((1, 12, 2), 0.3))
    fit = Fit(history, SURVEYS, np.zeros((1, 6)), np.zeros((1, 2)), np.array([True]), np.array([1]))
    stock = history.replicate(0).stock(history.recent_window())
    assessor = Assessor(Assessment(Adapt(), fit, MODEL), stock, 1, np.random.default_rng(0))
    assert assessor.believed.number[0, 0] == pytest.approx([100, 1000 * np.exp(-0.5)])
