"""The normal errors of one group of residuals: in each year their covariance is s(i) s(j) R(i, j).

A cell that is missing has its row and column deleted, which leaves zeros in the precision W.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from fishsim.arrays import Bools, Floats, Real
from fishsim.models.assessment.sam.correlations import Block
from fishsim.models.assessment.sam.parameters import Effect

_HALF_LOG_TWO_PI = 0.5 * np.log(2 * np.pi)


class Precision(NamedTuple):
    """W, and the part of the negative log density that does not depend on the residuals."""

    matrix: Floats  # [..., year, cell, cell]; or only its diagonal, [..., year, cell, 1]
    constant: Floats  # [...]

    def times(self, columns: Floats) -> Floats:
        """W times columns[..., year, cell, :]."""
        return self.matrix * columns if self.matrix.shape[-1] == 1 else self.matrix @ columns

    def times_vector(self, vector: Floats) -> Floats:
        """W times vector[..., year, cell]."""
        return self.times(vector[..., None])[..., 0]


class Covariance:
    def __init__(self, is_present: Bools, log_sd: Effect, offset: Real = 0.0, blocks: Sequence[Block] = ()) -> None:
        """ln s is the effect plus the `offset`, [year, cell]. Cells in no block are independent."""
        self.is_present = is_present
        self.log_sd = log_sd
        self.offset = offset
        self.blocks = blocks
        if blocks:  # years with the same gaps share the inverse of R
            patterns, self.pattern_of, self.years_with = np.unique(
                is_present, axis=0, return_inverse=True, return_counts=True
            )
            self.pairs_present = patterns[:, :, None] & patterns[:, None, :]

    def at(self, theta: Floats) -> "CovarianceAt":
        """For theta[..., parameter]."""
        return CovarianceAt(self, theta)


class CovarianceAt:
    def __init__(self, covariance: Covariance, theta: Floats) -> None:
        self._own = own = covariance
        self._theta = theta
        log_sd = own.log_sd.values(theta) + own.offset
        self.sd: Floats = np.exp(log_sd)
        cells = log_sd.shape[-1]
        self.correlation: Floats = np.broadcast_to(np.eye(cells), (*theta.shape[:-1], cells, cells)).copy()
        self._correlation_slopes = []
        for block in own.blocks:
            self.correlation[..., block.rows, block.rows], slopes = block.correlation.at(theta[..., block.places])
            self._correlation_slopes.append(slopes)

        constant = ((log_sd + _HALF_LOG_TWO_PI) * own.is_present).sum(axis=(-2, -1))
        scale = (own.is_present / self.sd)[..., None]
        if own.blocks:
            by_pattern = np.where(own.pairs_present, self.correlation[..., None, :, :], np.eye(cells))
            self._inverse = np.linalg.inv(by_pattern) * own.pairs_present
            constant = constant + 0.5 * np.linalg.slogdet(by_pattern)[1] @ own.years_with
            self.precision = Precision(self._inverse[..., own.pattern_of.ravel(), :, :] * (scale * scale.mT), constant)
        else:
            self.precision = Precision(scale * scale, constant)

    def matrix(self) -> Floats:
        """The covariance itself, as if no cell were missing, [..., year, cell, cell]."""
        return np.asarray(self.sd[..., None] * self.sd[..., None, :] * self.correlation[..., None, :, :])

    def slopes(self, weighted_moments: Floats, left: Floats | None, right: Floats | None) -> Floats:
        """The slopes of tr(W M)/2 - ln(det W)/2 in the parameters, for fixed second moments M.

        `weighted_moments` is the diagonal of W M. If there are correlations, W M W is `left` times `right`
        transposed, each [..., year, cell, :].
        """
        own = self._own
        slopes = own.log_sd.slopes(own.is_present - weighted_moments)
        if left is None or right is None:
            return slopes
        inverse = np.einsum("...pij,p->...ij", self._inverse, own.years_with)
        for block, of_correlation in zip(own.blocks, self._correlation_slopes, strict=True):
            sd = self.sd[..., block.rows, None]
            moments = ((left[..., block.rows, :] * sd) @ (right[..., block.rows, :] * sd).mT).sum(axis=-3)
            by_pair = 0.5 * (inverse[..., block.rows, block.rows] - moments)
            slopes[..., block.places] += np.einsum("...kij,...ij->...k", of_correlation, by_pair)
        return slopes

    def working_residuals(self, residuals: Floats, weighted: Floats) -> Floats:
        """For each parameter, the slope of the covariance times W r: [year, cell, parameter]. `weighted` is W r."""
        own = self._own
        design = own.log_sd.design
        if not own.blocks:
            return np.asarray(2 * design * residuals[..., None])
        sd = self.sd[..., None]
        scaled = self.sd * weighted
        columns = design * residuals[..., None] + sd * (self.correlation @ (design * scaled[..., None]))
        for block, of_correlation in zip(own.blocks, self._correlation_slopes, strict=True):
            moved = np.einsum("kij,yj->yik", of_correlation, scaled[:, block.rows])
            columns[:, block.rows, block.places] += sd[:, block.rows] * moved
        return np.asarray(columns)
