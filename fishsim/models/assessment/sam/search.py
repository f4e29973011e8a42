"""The search for the parameters that make the Laplace nll least."""

from typing import NamedTuple

import numpy as np

from fishsim.arrays import Bools, Floats
from fishsim.models.assessment.sam.information import Information
from fishsim.models.assessment.sam.laplace import Density, Laplace, find_mode
from fishsim.models.assessment.sam.model import Model

_LONGEST_STEP = 1.0  # in any parameter
_SMALL_STEP = 0.5  # below which a change in the gradient says more of the curvature than of how that varies
_SECANTS = 4
_HALVINGS = 12
_NEAR_A_BOUND = 1.5
_LEVEL = 3e-4  # a slope from which the nll can fall by only about half as much again
_JUST_PAST = 1 + 1e-9  # so that rounding cannot leave a parameter short of its bound
_FINEST_MODE = 1e-12
ROUGHEST_MODE = 0.1


class Found(NamedTuple):
    laplace: Laplace
    information: Information
    steps: int
    remaining: float  # the fall in the nll that a further step would promise


class Search:
    """Newton steps on the average information, corrected by the last few changes in the gradient."""

    def __init__(self, model: Model, is_fixed: Bools, tolerance: float, most_steps: int) -> None:
        self._model = model
        self._is_fixed = is_fixed
        self._tolerance = tolerance
        self._most_steps = most_steps

    def evaluate(self, theta: Floats, states: Floats, tolerance: float) -> Laplace | None:
        """None where the states have no mode."""
        try:
            laplace = find_mode(Density.at(self._model.groups, theta), states, tolerance)
        except np.linalg.LinAlgError:
            return None
        return laplace if laplace and np.isfinite(laplace.nll) else None

    def is_free(self, laplace: Laplace) -> Bools:
        """A parameter is held at a bound while the nll falls beyond it, and near one once the nll is level there.

        The slopes of a variance that is almost 0 are mostly rounding, and would mislead the search.
        """
        theta, gradient = laplace.theta, laplace.gradient
        lowest, highest = self._model.lowest, self._model.highest
        is_pressed = ((theta <= lowest) & (gradient > 0)) | ((theta >= highest) & (gradient < 0))
        is_near = np.minimum(theta - lowest, highest - theta) < _NEAR_A_BOUND
        return np.asarray(~(self._is_fixed | is_pressed | (is_near & (np.abs(gradient) < _LEVEL))))

    def is_spent(self, found: Found) -> bool:
        """Whether it has taken all the steps that it may."""
        return found.steps >= self._most_steps

    def run(self, point: Laplace, hessian: Floats | None = None) -> Found:
        """From this point, until a step promises less than the tolerance. A known `hessian` replaces the average."""
        secants: list[tuple[Floats, Floats]] = []
        steps = 0
        while True:
            information = Information(point)
            curvature = information.average() if hessian is None else hessian
            step = self.newton_step(point, corrected(curvature, secants[-_SECANTS:]))
            promised = -0.5 * float(step @ point.gradient)
            if promised < self._tolerance or steps == self._most_steps:
                return Found(point, information, steps, promised)
            steps += 1
            lower = self._step_down(point, information, step, promised)
            if lower is None and not secants:
                return Found(point, information, steps, promised)
            if lower is None or np.abs(lower.theta - point.theta).max() > _SMALL_STEP:
                secants = []
            else:
                secants.append((lower.theta - point.theta, lower.gradient - point.gradient))
            point = lower or point

    def newton_step(self, point: Laplace, curvature: Floats) -> Floats:
        """A variance that is running to 0 has hardly any curvature. It is given enough to hold its step to 1."""
        free = self.is_free(point)
        gradient, matrix = point.gradient[free], curvature[np.ix_(free, free)]
        matrix = matrix + np.diag(np.maximum(np.abs(gradient) / _LONGEST_STEP - matrix.diagonal(), 0))
        values, directions = np.linalg.eigh(matrix)
        along = gradient @ directions
        step = np.zeros(len(free))
        step[free] = -directions @ (along / np.maximum(np.abs(values), np.abs(along) / (2 * _LONGEST_STEP) + 1e-12))
        return step

    def _step_down(self, point: Laplace, information: Information, step: Floats, promised: float) -> Laplace | None:
        """The states need be found only as closely as it takes to see that the nll has fallen."""
        tolerance = float(np.clip(promised**2, _FINEST_MODE, ROUGHEST_MODE))
        step = step * self._share_within_bounds(point.theta, step)
        for _ in range(_HALVINGS):
            within_bounds = np.clip(point.theta + step, self._model.lowest, self._model.highest)
            theta = np.where(self._is_fixed, point.theta, within_bounds)
            trial = self.evaluate(theta, information.mode_after(theta - point.theta), tolerance)
            if trial and trial.nll < point.nll:
                return trial
            step = step / 2
        return None

    def _share_within_bounds(self, theta: Floats, step: Floats) -> float:
        """The whole step is cut short at a bound, since its other parts make up for the part that would cross it."""
        shares = (np.where(step > 0, self._model.highest, self._model.lowest) - theta) / step
        return float(shares[shares > 0].min(initial=1.0)) * _JUST_PAST


def corrected(curvature: Floats, secants: list[tuple[Floats, Floats]]) -> Floats:
    """The BFGS update, for each change in the parameters and the change in the gradient that went with it."""
    for change, turn in secants:
        expected = curvature @ change
        if turn @ change > 0 and expected @ change > 0:
            curvature = (
                curvature + np.outer(turn, turn) / (turn @ change) - np.outer(expected, expected) / (expected @ change)
            )
    return curvature
