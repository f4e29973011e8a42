"""A group of residuals, r = target - h(L), and what it adds to the joint negative log density J and its derivatives.

The targets are observations, or the states of a later year. Its part of J is r'Wr/2 plus a constant. With A the slopes
of r in the states, it adds A'Wr to the gradient and A'WA + sum((Wr) x Hessian of r) to the Hessian.
"""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from fishsim.arrays import Floats, Real
from fishsim.models.assessment.sam.covariance import Covariance, Precision
from fishsim.models.assessment.sam.links import Link
from fishsim.models.assessment.sam.log_sums import LogSums, combined


class Group(NamedTuple):
    sums: LogSums
    link: Link
    covariance: Covariance
    source: slice  # the years whose states make the predictions
    lag: int = 0  # the years from those to their targets
    states: slice | None = None  # that are the targets
    observed: Floats | None = None  # or else the targets themselves, [year, row]; 0 where there is none

    @property
    def target(self) -> slice:
        return slice(self.source.start + self.lag, self.source.stop + self.lag)

    # The residuals of one year depend on a window of states: the source year's, and then any other target year's.

    def window(self, vector: Floats) -> Floats:
        """[..., year, window], from vector[..., year, state]."""
        if not self.lag:
            return vector[..., self.source, :]
        return np.concatenate([vector[..., self.source, :], vector[..., self.target, :]], axis=-1)

    def add_to_vector(self, vector: Floats, by_window: Floats) -> None:
        """The reverse of `window`."""
        states = vector.shape[-1]
        vector[..., self.source, :] += by_window[..., :states]
        if self.lag:
            vector[..., self.target, :] += by_window[..., states:]

    def matrix_window(self, strips: Floats) -> Floats:
        """[..., year, window, window]."""
        states = strips.shape[-2]
        own = strips[..., self.source, :, :states]
        if not self.lag:
            return own
        window = np.empty((*own.shape[:-2], 2 * states, 2 * states))
        window[..., :states, :states] = own
        window[..., :states, states:] = strips[..., self.source, :, self.lag * states : (self.lag + 1) * states]
        window[..., states:, :states] = window[..., :states, states:].mT
        window[..., states:, states:] = strips[..., self.target, :, :states]
        return window

    def add_to_matrix(self, strips: Floats, by_window: Floats) -> None:
        """The reverse of `matrix_window`."""
        states = strips.shape[-2]
        strips[..., self.source, :, :states] += by_window[..., :states, :states]
        if self.lag:
            later = slice(self.lag * states, (self.lag + 1) * states)
            strips[..., self.source, :, later] += by_window[..., :states, states:]
            strips[..., self.target, :, :states] += by_window[..., states:, states:]


class Residuals:
    """A group at given states[..., year, state] and parameters. Arrays are [..., year, row]."""

    def __init__(self, group: Group, states: Floats, theta: Floats, precision: Precision) -> None:
        self.group = group
        self.precision = precision
        self.sums = group.sums.at(states[..., group.source, :])
        self.link = group.link.at(self.sums.value, theta)
        targets = states[..., group.target, group.states] if group.observed is None else group.observed
        self.values: Floats = targets - self.link.value
        self.weighted = precision.times_vector(self.values)
        self.joint: Floats = 0.5 * (self.values * self.weighted).sum(axis=(-2, -1)) + precision.constant

    @property
    def _first(self) -> Real:
        return 1.0 if self.link.first is None else self.link.first

    @cached_property
    def slopes(self) -> Floats:
        """A, [..., year, row, window]."""
        group, gradient = self.group, self.sums.gradient
        of_source = -gradient if self.link.first is None else -self.link.first[..., None] * gradient
        if group.states is None:
            return of_source
        of_target = np.eye(gradient.shape[-1])[group.states]
        if not group.lag:
            return np.asarray(of_source + of_target)
        return np.concatenate([of_source, np.broadcast_to(of_target, of_source.shape)], axis=-1)

    @cached_property
    def weighted_slopes(self) -> Floats:
        """W A."""
        return self.precision.times(self.slopes)

    def add_gradient(self, gradient: Floats) -> None:
        """A'Wr."""
        self.group.add_to_vector(gradient, combined(self.weighted, self.slopes))

    def add_gauss_newton(self, strips: Floats) -> None:
        """A'WA, which cannot be negative."""
        self.group.add_to_matrix(strips, self.slopes.mT @ self.weighted_slopes)

    def add_curvature(self, strips: Floats) -> None:
        """The rest. A prediction's Hessian is h' x that of L, plus h'' g g', where g is the gradient of L."""
        curvature = self.sums.hessian(self.weighted * self._first)
        if self.link.second is not None:
            gradient = self.sums.gradient
            curvature += (gradient * (self.weighted * self.link.second)[..., None]).mT @ gradient
        strips[..., self.group.source, :, : strips.shape[-2]] -= curvature


class Determinant:
    """What a group adds to the slopes of ln(det H)/2, given the strips of S = H^-1."""

    def __init__(self, residuals: Residuals, inverse: Floats) -> None:
        self.residuals = residuals
        sums, link = residuals.sums, residuals.link
        states = inverse.shape[-2]
        window = residuals.group.matrix_window(inverse)
        own = window[..., :states, :states]
        self.spread: Floats = residuals.weighted_slopes @ window  # W A S
        at_source = self.spread[..., :states]

        # For each row, tr(S x Hessian of L), g'Sg and the Hessian's product with its row of W A S; then the same of h.
        first = 1.0 if link.first is None else link.first
        self._of_sums, trace_slopes = sums.traces(own, residuals.weighted * first)
        traces = first * self._of_sums
        vectors = at_source if link.first is None else link.first[..., None] * at_source
        through_link: Real = 0.0
        self._variance: Real = 0.0
        if link.second is not None and link.third is not None:
            moved = sums.gradient @ own
            self._variance = np.vecdot(moved, sums.gradient)
            traces = traces + link.second * self._variance
            vectors = vectors + (residuals.weighted * link.second)[..., None] * moved
            along = 0.5 * residuals.weighted * (link.second * self._of_sums + link.third * self._variance)
            through_link = combined(along + link.second * np.vecdot(at_source, sums.gradient), sums.gradient)
        self.traces: Floats = -traces  # t, of the residuals
        self._of_source = -(sums.hessians_times(vectors) + 0.5 * trace_slopes + through_link)

    def add_state_slopes(self, slopes: Floats) -> None:
        """b = sum(Hessian of r x its row of W A S) + A'Wt/2 + sum((Wr) x gradient of t)/2."""
        residuals = self.residuals
        slopes[..., residuals.group.source, :] += self._of_source
        residuals.group.add_to_vector(slopes, 0.5 * combined(self.traces, residuals.weighted_slopes))

    def corrections(self, z: Floats) -> Floats:
        """c = t/2 - A z, with z = H^-1 b: how far the determinant moves each residual in effect."""
        residuals = self.residuals
        return np.asarray(0.5 * self.traces - np.vecdot(residuals.slopes, residuals.group.window(z)[..., None, :]))

    def link_slopes(self, z: Floats, weighted_corrections: Floats) -> Real:
        """The slopes of the Laplace nll in the link's parameters, [..., parameter].

        One that only shifts r has the slope dr'W(r + c). One that also changes A adds
        tr(S A'W dA) + sum((Wr) tr(S x change in the Hessian of r))/2 - r'W dA z.
        """
        residuals = self.residuals
        weighted, gradient = residuals.weighted, residuals.sums.gradient
        slopes: Real = 0.0
        for effect, of_value, of_first, of_second in residuals.link.coefficients:
            by_cell = of_value * (weighted + weighted_corrections)
            if of_first is not None:
                spread = np.vecdot(self.spread[..., : z.shape[-1]], gradient)
                moved = np.vecdot(gradient, z[..., residuals.group.source, None, :])
                by_cell += of_first * (spread + weighted * (0.5 * self._of_sums - moved))
            if of_second is not None:
                by_cell += of_second * 0.5 * weighted * self._variance
            slopes = slopes - effect.slopes(by_cell)
        return slopes
