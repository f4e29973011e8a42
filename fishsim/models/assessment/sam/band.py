"""Symmetric matrices over all years' states, in which a year is tied only to the next few.

They are held as strips, [..., year, state, (reach + 1) x state]: the rows of each year, from its own columns to
those of `reach` years later. A batch is factored as one long matrix.
"""

from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import as_strided
from scipy.linalg import lapack

from fishsim.arrays import Floats


def empty_strips(states: Floats, reach: int) -> Floats:
    """Zeros, for states[..., year, state]. They have one year's columns to spare, which `_diagonals` runs into."""
    return np.zeros((*states.shape, (reach + 2) * states.shape[-1]))


def _diagonals(strips: Floats) -> Floats:
    """A view in which each row starts at the main diagonal, as LAPACK stores a band."""
    states, width = strips.shape[-2:]
    *outer, row, column = strips.strides
    return as_strided(strips, (*strips.shape[:-1], width - states), (*outer, row + column, column))


class Factor(NamedTuple):
    """U of the Cholesky factorisation H = U'U."""

    diagonals: Floats  # [..., year, state, diagonal]

    @classmethod
    def of(cls, strips: Floats) -> "Factor | None":
        """None unless the matrix is positive definite."""
        diagonals = _diagonals(strips).copy()
        _, failed_at = lapack.dpbtrf(diagonals.reshape(-1, diagonals.shape[-1]).T, lower=1, overwrite_ab=1)
        return None if failed_at else cls(diagonals)

    @property
    def _band(self) -> Floats:
        return self.diagonals.reshape(-1, self.diagonals.shape[-1]).T

    def half_log_determinant(self) -> Floats:
        """ln(det H)/2, [...]."""
        return np.asarray(np.log(self.diagonals[..., 0]).sum(axis=(-2, -1)))

    def solve(self, right: Floats) -> Floats:
        """H^-1 times right[..., year, state], or times each of right[year, state, :]."""
        band = self._band
        return np.asarray(lapack.dpbtrs(band, right.reshape(band.shape[1], -1), lower=1)[0].reshape(right.shape))

    def whiten(self, columns: Floats) -> Floats:
        """X, [year x state, column], such that X'X is columns' H^-1 columns."""
        band = self._band
        return np.asarray(lapack.dtbtrs(band, columns.reshape(band.shape[1], -1), uplo="L")[0])

    def correlate(self, deviates: Floats) -> Floats:
        """Standard normal deviates[year, state, :], given the covariance H^-1."""
        band = self._band
        solved = lapack.dtbtrs(band, deviates.reshape(band.shape[1], -1), uplo="L", trans="T")[0]
        return np.asarray(solved.reshape(deviates.shape))

    def inverse(self) -> Floats:
        """The strips of S = H^-1, from the last year back. Nothing outside them is needed.

        With K = U(y, y)^-1 U(y, later), S(y, later) = -K S(later, later), and
        S(y, y) = (U(y, y)' U(y, y))^-1 - S(y, later) K'.
        """
        *_, years, states, width = self.diagonals.shape
        strips = np.zeros((*self.diagonals.shape[:-1], width + states))
        _diagonals(strips)[...] = self.diagonals
        own_inverse = _inverse_of_upper(strips[..., :states])
        gains = np.moveaxis(-own_inverse @ strips[..., states:width], -3, 0)
        own = np.moveaxis(own_inverse @ own_inverse.mT, -3, 0)
        cross = np.empty(gains.shape)
        later = np.zeros((*gains.shape[1:-2], width - states, width - states))
        for year in reversed(range(years)):
            own[year] += np.matmul(gains[year], later, out=cross[year]) @ gains[year].mT
            later = own[year] if width == 2 * states else _with_earlier_year(later, own[year], cross[year])
        return np.moveaxis(np.concatenate([own, cross], axis=-1), 0, -3)


def _with_earlier_year(later: Floats, own: Floats, cross: Floats) -> Floats:
    states = own.shape[-1]
    kept = cross[..., :-states]
    return np.block([[own, kept], [kept.mT, later[..., :-states, :-states]]])


def _inverse_of_upper(upper: Floats) -> Floats:
    """By back substitution, for every year at once."""
    inverse = np.zeros(upper.shape)
    for row in reversed(range(upper.shape[-1])):
        inverse[..., row, row] = 1
        after = slice(row + 1, None)
        inverse[..., row, None, after] = -upper[..., row, None, after] @ inverse[..., after, after]
        inverse[..., row, row:] /= upper[..., row, row, None]
    return inverse
