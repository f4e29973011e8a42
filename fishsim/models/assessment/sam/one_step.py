"""Residuals that are independent and standard normal if the model is right."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.special import wrightomega

from fishsim.arrays import Bools, Floats
from fishsim.models.assessment.sam.covariance import Precision
from fishsim.models.assessment.sam.estimate import Estimate
from fishsim.models.assessment.sam.laplace import Density, Joint, Laplace, find_mode
from fishsim.models.assessment.sam.model import OBSERVATIONS, Model

_PRIOR_VARIANCE = 100.0  # about 0, of the first year's states and of each missing log value
_TOLERANCE = 1e-7
_HALF_LOG_TWO_PI = 0.5 * np.log(2 * np.pi)


class OneStep(NamedTuple):
    """[year, cell]; NaN where a value is missing, or the data before it leave the states with no mode."""

    residuals: Floats
    log_predicted: Floats


def one_step_ahead(estimate: Estimate, progress: Callable[[int, int], None]) -> OneStep:
    """Each observation against its prediction from all those before it, in the order of years, fleets and ages.

    With L the Laplace nll of the cells so far, D its rise at this cell and h its slope in this log value, the residual
    has the sign of h and solves r^2 + ln r^2 = 2 (D - ln(2 pi)/2 + ln|h|) (Thygesen and others 2017).
    """
    model = estimate.model
    is_present = model.table.is_present
    is_counted = _within_each_fleets_years(model)
    rises, slopes = np.full((2, *is_present.shape), np.nan)
    states = estimate.states[:1]
    with np.errstate(all="ignore"):
        for year in range(len(is_present)):
            states = np.vstack([states[:year], estimate.states[year]])
            data = _DataSoFar(estimate, year + 1, is_counted)
            before = data.mode(states)
            for cell in np.flatnonzero(is_counted[year]).tolist():
                data.add(cell)
                after = data.mode(before.states if before else states)
                if before and after and is_present[year, cell]:
                    rises[year, cell] = after.nll - before.nll
                    slopes[year, cell] = after.target_slopes(OBSERVATIONS)[year, cell]
                before = after
            states = before.states if before else estimate.states[: year + 1]
            progress(year + 1, len(is_present))
        squares = wrightomega(2 * (rises - _HALF_LOG_TWO_PI + np.log(np.abs(slopes))))
        return OneStep(np.sign(slopes) * np.sqrt(squares), model.table.log_values - squares / slopes)


def _within_each_fleets_years(model: Model) -> Bools:
    """The cells that have a value, and the gaps among them."""
    is_counted = np.zeros(model.table.log_values.shape, dtype=bool)
    for fleet in {cell.fleet for cell in model.table.cells}:
        cells = model.table.of_fleet(fleet)
        years = np.flatnonzero(model.table.is_present[:, cells].any(axis=1))
        is_counted[years[0] : years[-1] + 1, cells] = True
    return is_counted


class _DataSoFar:
    """The model of the first so many years, whose last year's cells are added one by one. Later years add nothing."""

    def __init__(self, estimate: Estimate, years: int, is_counted: Bools) -> None:
        self._groups = estimate.model.groups_through(years)
        self._density = Density.at(self._groups, estimate.theta)._replace(first_year_precision=1 / _PRIOR_VARIANCE)
        # A missing value with a prior about 0 acts as an observed 0 that has so much more variance.
        is_missing = ~estimate.model.table.is_present[:years, :, None]
        covariance = self._density.covariances[OBSERVATIONS].matrix()
        self._covariance = covariance + _PRIOR_VARIANCE * is_missing * np.eye(covariance.shape[-1])
        self._is_counted = is_counted[:years].copy()
        self._is_counted[-1] = False
        self._inverse, self._constants = _inverse_of_part(self._covariance, self._is_counted)

    def add(self, cell: int) -> None:
        self._is_counted[-1, cell] = True
        self._inverse = self._inverse.copy()
        self._inverse[-1], self._constants[-1] = _inverse_of_part(self._covariance[-1], self._is_counted[-1])

    def mode(self, start: Floats) -> Laplace | None:
        precisions = list(self._density.precisions)
        precisions[OBSERVATIONS] = Precision(self._inverse, self._constants.sum())
        return find_mode(self._density._replace(precisions=precisions), start, _TOLERANCE)


def _inverse_of_part(covariance: Floats, is_counted: Bools) -> tuple[Floats, Floats]:
    """The precision of the cells that count, and the constant of their negative log density."""
    is_pair = is_counted[..., None] & is_counted[..., None, :]
    part = np.where(is_pair, covariance, np.eye(covariance.shape[-1]))
    constant = 0.5 * np.linalg.slogdet(part)[1] + _HALF_LOG_TWO_PI * is_counted.sum(axis=-1)
    return np.linalg.inv(part) * is_pair, constant


def process_residuals(estimate: Estimate, random: np.random.Generator) -> Floats:
    """[year, state], NaN in the first year: the standardised steps of one draw of all the states given the data.

    The estimates' own steps are too smooth to be standard normal, and a draw's are not (Thygesen and others 2017).
    """
    assert estimate.laplace is not None
    deviates = random.standard_normal((*estimate.states.shape, 1))
    joint = Joint(estimate.laplace.joint.density, estimate.states + estimate.laplace.factor.correlate(deviates)[..., 0])
    standardised = np.full(estimate.states.shape, np.nan)
    for residuals, covariance in zip(joint.residuals, joint.density.covariances, strict=True):
        if residuals.group.states is not None:
            root = np.linalg.cholesky(covariance.correlation)
            independent = np.linalg.solve(root, (residuals.values / covariance.sd).T).T
            standardised[residuals.group.target, residuals.group.states] = independent
    return standardised
