"""The Laplace approximation: nll = J + ln(det H)/2 - n ln(2 pi)/2, at the n states that make J least."""

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from fishsim.arrays import Floats
from fishsim.models.assessment.sam.band import Factor, empty_strips
from fishsim.models.assessment.sam.covariance import CovarianceAt, Precision
from fishsim.models.assessment.sam.residuals import Determinant, Group, Residuals

_MOST_STEPS = 100
_HALVINGS = 25
_LONGEST_STEP = 3.0  # in any ln N or ln F
_ROUNDING = 1e-12  # of J, as a share of it


class Density(NamedTuple):
    """The joint density of the states and the data, at given parameters."""

    groups: Sequence[Group]
    theta: Floats  # [..., parameter]
    precisions: Sequence[Precision]
    covariances: Sequence[CovarianceAt]
    first_year_precision: float = 0.0  # of a prior about 0 for the first year's states, which otherwise have none

    @classmethod
    def at(cls, groups: Sequence[Group], theta: Floats) -> "Density":
        """With each group's errors as these parameters give them."""
        covariances = [group.covariance.at(theta) for group in groups]
        return cls(groups, theta, [covariance.precision for covariance in covariances], covariances)


class Joint:
    """J and its derivatives at states[..., year, state]."""

    def __init__(self, density: Density, states: Floats) -> None:
        self.density = density
        self.states = states
        pairs = zip(density.groups, density.precisions, strict=True)
        self.residuals = [Residuals(group, states, density.theta, precision) for group, precision in pairs]
        prior = 0.5 * density.first_year_precision * np.square(states[..., 0, :]).sum(axis=-1)
        self.value: Floats = prior + sum(residuals.joint for residuals in self.residuals)

    @cached_property
    def gradient(self) -> Floats:
        gradient = np.zeros(self.states.shape)
        gradient[..., 0, :] = self.density.first_year_precision * self.states[..., 0, :]
        for residuals in self.residuals:
            residuals.add_gradient(gradient)
        return gradient

    def hessian(self, is_exact: bool = True) -> Floats:
        """As strips. Unless it `is_exact`, it lacks the part that can be negative."""
        strips = empty_strips(self.states, max(1, *(group.lag for group in self.density.groups)))
        count = self.states.shape[-1]
        strips[..., 0, :, :count] = self.density.first_year_precision * np.eye(count)
        for residuals in self.residuals:
            residuals.add_gauss_newton(strips)
            if is_exact:
                residuals.add_curvature(strips)
        return strips


def find_mode(density: Density, start: Floats, tolerance: float) -> "Laplace | None":
    """Newton's method, until a step would lower J by less than the `tolerance`. None if it finds no minimum."""
    joint = Joint(density, start)
    for _ in range(_MOST_STEPS):
        if not np.isfinite(joint.value):
            return None
        exact = Factor.of(joint.hessian())
        factor = exact or Factor.of(joint.hessian(is_exact=False))
        if factor is None:
            return None
        step = -factor.solve(joint.gradient)
        fall = -0.5 * np.vdot(step, joint.gradient)
        if exact and fall < tolerance:
            return Laplace(joint, exact, step)
        lower = _step_down(joint, step * min(1, _LONGEST_STEP / np.abs(step).max()))
        if lower is None:  # at the corner of a hockey stick, or in the noise of rounding
            return Laplace(joint, exact, 0 * step) if exact else None
        joint = lower
    return None


def _step_down(joint: Joint, step: Floats) -> Joint | None:
    for halving in range(_HALVINGS):
        trial = Joint(joint.density, joint.states + step / 2**halving)
        slack = 0 if halving else _ROUNDING * abs(joint.value)
        if trial.value < joint.value + slack:
            return trial
    return None


class Laplace:
    """The approximation and its slopes. `step` is what remains to the mode, and is allowed for to first order."""

    def __init__(self, joint: Joint, factor: Factor, step: Floats) -> None:
        self.joint = joint
        self.factor = factor
        self.theta = joint.density.theta
        self.states: Floats = joint.states + step
        self._step = step

    @cached_property
    def inverse(self) -> Floats:
        """The strips of H^-1, which is the covariance of the states for known parameters."""
        return self.factor.inverse()

    @cached_property
    def _determinants(self) -> list[Determinant]:
        return [Determinant(residuals, self.inverse) for residuals in self.joint.residuals]

    @cached_property
    def _state_slopes(self) -> Floats:
        """b, the slope of ln(det H)/2 in the states."""
        slopes = np.zeros(self.states.shape)
        for determinant in self._determinants:
            determinant.add_state_slopes(slopes)
        return slopes

    @cached_property
    def nll(self) -> float:
        at_states = self.joint.value + self.factor.half_log_determinant() - self.states.size * np.log(2 * np.pi) / 2
        return float(at_states + np.vdot(self._step, 0.5 * self.joint.gradient + self._state_slopes))

    @cached_property
    def _z(self) -> Floats:
        return self.factor.solve(self._state_slopes) - self._step

    def target_slopes(self, group: int) -> Floats:
        """The slopes of the nll in a group's observations, W(r + c)."""
        residuals = self.joint.residuals[group]
        return residuals.precision.times_vector(residuals.values + self._determinants[group].corrections(self._z))

    @cached_property
    def gradient(self) -> Floats:
        """The exact slopes of the nll, [..., parameter].

        A parameter of W has tr[dW (M - W^-1)]/2, with the second moments M = r r' + r c' + c r' + A S A'.
        """
        gradient = np.zeros(self.theta.shape)
        for determinant, covariance in zip(self._determinants, self.joint.density.covariances, strict=True):
            residuals = determinant.residuals
            corrections = determinant.corrections(self._z)
            weighted = residuals.weighted
            weighted_corrections = residuals.precision.times_vector(corrections)
            gradient += determinant.link_slopes(self._z, weighted_corrections)

            diagonal = weighted * (residuals.values + corrections) + weighted_corrections * residuals.values
            diagonal += np.vecdot(determinant.spread, residuals.slopes)
            left = right = None
            if residuals.group.covariance.blocks:
                left = _beside(determinant.spread, weighted, weighted_corrections)
                right = _beside(residuals.weighted_slopes, weighted + weighted_corrections, weighted)
            gradient += covariance.slopes(diagonal, left, right)
        return gradient


def _beside(matrix: Floats, *columns: Floats) -> Floats:
    return np.concatenate([matrix, *(column[..., None] for column in columns)], axis=-1)
