"""Correlations between ages, with their slopes in their parameters.

Each is handed its own parameters, [..., parameter], and returns R[..., age, age] and dR[..., parameter, age, age].
"""

from typing import NamedTuple, Protocol

import numpy as np

from fishsim.arrays import Floats, Ints

_PARALLEL = 0.99


class Correlation(Protocol):
    def at(self, values: Floats) -> tuple[Floats, Floats]:
        """R and dR."""


class Block(NamedTuple):
    """A run of rows whose errors are correlated."""

    rows: slice
    places: Ints  # of its parameters
    correlation: Correlation


class PowersOfRho(NamedTuple):
    """R = rho^power, with rho = tanh(parameter). The powers are |i - j|, or 1 off the diagonal."""

    powers: Ints

    def at(self, values: Floats) -> tuple[Floats, Floats]:
        """The slope of tanh is 1 - rho^2."""
        rho = np.tanh(values)[..., None]
        slopes = self.powers * rho ** np.maximum(self.powers - 1, 0) * (1 - rho**2)
        return rho**self.powers, slopes[..., None, :, :]


class Parallel(NamedTuple):
    """0.99 between all ages, so that selectivity hardly changes."""

    size: int

    def at(self, values: Floats) -> tuple[Floats, Floats]:
        """It has no parameter."""
        return np.where(np.eye(self.size), 1, _PARALLEL), np.zeros((*values.shape, self.size, self.size))


class ByDistance(NamedTuple):
    """R = 0.5^d, where d sums exp(parameter) over the steps from one age to the other."""

    steps: Floats  # [parameter, age, age]: how many of those steps have this parameter

    def at(self, values: Floats) -> tuple[Floats, Floats]:
        """ln R is a sum of parts, each of which is its own slope."""
        parts = np.log(0.5) * np.exp(values)[..., None, None] * self.steps
        matrix = np.exp(parts.sum(axis=-3))
        return matrix, matrix[..., None, :, :] * parts


class Unstructured(NamedTuple):
    """The parameters fill a unit lower-triangular L row by row, and R is L L' with its diagonal scaled to 1."""

    size: int

    def at(self, values: Floats) -> tuple[Floats, Floats]:
        """Let U have the rows of L at unit length.

        L(i, j) then moves row and column i of R by (U(:, j) - U(i, j) R(:, i)) / |L(i)|.
        """
        rows, columns = np.tril_indices(self.size, -1)
        lower = np.broadcast_to(np.eye(self.size), (*values.shape[:-1], self.size, self.size)).copy()
        lower[..., rows, columns] = values
        lengths = np.linalg.norm(lower, axis=-1, keepdims=True)
        unit = lower / lengths
        matrix = unit @ unit.mT
        moved = unit.mT[..., columns, :] - unit[..., rows, columns, None] * matrix[..., rows, :]
        in_row = np.eye(self.size)[rows][:, :, None] * (moved / lengths[..., rows, :])[..., None, :]
        return matrix, in_row + in_row.mT
