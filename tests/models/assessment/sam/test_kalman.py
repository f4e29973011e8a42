"""With no fishing and no plus group the model is linear, and a Kalman filter gives its likelihood exactly."""

import numpy as np
import pytest

from fishsim.models.assessment.indices import AT_AGE, IndexSeries
from fishsim.models.assessment.sam.estimate import Estimate
from fishsim.models.assessment.sam.laplace import Density, find_mode
from fishsim.models.assessment.sam.model import Model
from fishsim.models.assessment.sam.one_step import one_step_ahead
from fishsim.models.assessment.sam.structure import Fleet, Structure
from fishsim.models.population.history import History

YEARS, M, LOG_Q, NO_KEYS = 15, 0.3, -1.0, (-1, -1, -1)
PROCESS_SD, SURVEY_SD, DISTANCE = np.array([0.5, 0.1, 0.1]), 0.3, 0.8
LOG_INDEX = 5 - M * np.arange(3) + 0.5 * np.random.default_rng(0).standard_normal((YEARS, 3))


def kalman_filter(prior_variance):
    """The nll, each cell's standardised innovation, and the last year's states with their covariance."""
    step = np.array([[1.0, 0, 0], [1, 0, 0], [0, 1, 0]])
    errors = SURVEY_SD**2 * 0.5 ** (DISTANCE * np.abs(np.subtract.outer(range(3), range(3))))
    mean, covariance, nll, innovations = np.zeros(3), prior_variance * np.eye(3), 0.0, []
    for year, observed in enumerate(LOG_INDEX):
        if year:
            mean = step @ mean - M * np.array([0, 1, 1])
            covariance = step @ covariance @ step.T + np.diag(PROCESS_SD**2)
        miss = observed - (LOG_Q + mean - M / 2)
        root = np.linalg.cholesky(covariance + errors)
        innovations.append(np.linalg.solve(root, miss))
        nll += innovations[-1] @ innovations[-1] / 2 + np.log(root.diagonal() * np.sqrt(2 * np.pi)).sum()
        covariance = np.linalg.inv(np.linalg.inv(covariance) + np.linalg.inv(errors))
        mean = mean + covariance @ np.linalg.solve(errors, miss)
    return nll, np.array(innovations), mean, covariance


@pytest.fixture(scope="module")
def fit():
    history = History.of(range(YEARS), range(1, 4), False, range(1, 4), m=np.full((YEARS, 3), M))
    rows = np.arange(YEARS)
    surveys = tuple(
        IndexSeries("", 1, AT_AGE, range(n, n + 1), 0.5, 0.5, rows, np.exp(LOG_INDEX[:, n])) for n in range(3)
    )
    survey = Fleet((0, 0, 0), (0, 0, 0), NO_KEYS, (0, 0), "ar")
    model = Model(history, surveys, Structure(NO_KEYS, NO_KEYS, (0, 1, 1), (Fleet.unused(3), survey)), {})
    values = {"logFpar": [LOG_Q], "logSdLogObs": np.log([SURVEY_SD]), "logSdLogN": np.log(PROCESS_SD)}
    values["transfIRARdist"] = np.log([DISTANCE])
    theta = np.array([values[name][key] for name, key in model.labels])
    laplace = find_mode(Density.at(model.groups, theta), np.zeros((YEARS, 3)), 1e-20)
    return Estimate(model, theta, laplace.states, np.full(len(theta), True), 0, laplace=laplace)


def test_the_nll_and_the_last_states(fit):
    """The first year's flat prior is the limit of a wide normal one, without that one's constant."""
    wide = 1e10
    nll, _, mean, covariance = kalman_filter(wide)
    assert fit.nll == pytest.approx(nll - 1.5 * np.log(2 * np.pi * wide), abs=1e-7)
    assert fit.states[-1] == pytest.approx(mean, abs=1e-9)
    assert fit.laplace.inverse[-1, :, :3] == pytest.approx(covariance, abs=1e-9)


def test_one_step_ahead_residuals_are_the_standardised_innovations(fit):
    assert one_step_ahead(fit, lambda *_: None).residuals == pytest.approx(kalman_filter(100)[1], abs=1e-6)
