"""How the mode moves with the parameters, and a cheap stand-in for the Hessian of the nll."""

import numpy as np

from fishsim.arrays import Floats
from fishsim.models.assessment.sam.laplace import Laplace
from fishsim.models.assessment.sam.residuals import Residuals


class Information:
    """Each parameter has a column q: the slope of r for one of a link, and -d(W^-1) W r for one of W.

    The slope of J's gradient in that parameter is then A'Wq, plus dA'Wr if it changes A.
    """

    def __init__(self, laplace: Laplace) -> None:
        self._laplace = laplace
        count = len(laplace.theta)
        self._is_of_link = np.zeros(count, dtype=bool)
        self._squares = np.zeros((count, count))  # Q'WQ
        self._pulls = np.zeros((count, *laplace.states.shape))  # A'WQ
        self._turns = np.zeros(self._pulls.shape)  # dA'Wr
        for residuals, covariance in zip(laplace.joint.residuals, laplace.joint.density.covariances, strict=True):
            columns = -covariance.working_residuals(residuals.values, residuals.weighted)
            self._add_link(residuals, columns)
            self._squares += columns.reshape(-1, count).T @ residuals.precision.times(columns).reshape(-1, count)
            residuals.group.add_to_vector(self._pulls, (columns.mT @ residuals.weighted_slopes).swapaxes(0, 1))

    def _add_link(self, residuals: Residuals, columns: Floats) -> None:
        for effect, of_value, of_first, _ in residuals.link.coefficients:
            self._is_of_link |= effect.design.any(axis=(0, 1))
            columns -= np.asarray(of_value)[..., None] * effect.design
            if of_first is not None:
                turned = (effect.design * (of_first * residuals.weighted)[..., None]).mT @ residuals.sums.gradient
                self._turns[:, residuals.group.source] -= turned.swapaxes(0, 1)

    def average(self) -> Floats:
        """The average information, Q'(W - W A H^-1 A'W)Q: halved for the parameters of W, and 0 between the kinds."""
        whitened = self._laplace.factor.whiten(np.moveaxis(self._pulls, 0, -1))
        matrix = self._squares - whitened.T @ whitened
        is_same_kind = self._is_of_link == self._is_of_link[:, None]
        return np.asarray(matrix * is_same_kind * np.where(self._is_of_link, 1, 0.5))

    def mode_after(self, change: Floats) -> Floats:
        """The states, to first order, after this change in the parameters."""
        return self._laplace.states + self.mode_move(change)

    def mode_move(self, change: Floats) -> Floats:
        """How far that change moves them."""
        return -self._laplace.factor.solve(np.tensordot(change, self._pulls + self._turns, 1))

    def mode_slopes(self) -> Floats:
        """The slopes of the mode in each parameter, [year, state, parameter]."""
        return -self._laplace.factor.solve(np.moveaxis(self._pulls + self._turns, 0, -1))
