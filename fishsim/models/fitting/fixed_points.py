"""Solving x = g(x) for a batch of problems at once. Arrays are [unknown, problem]."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from fishsim.arrays import Bools, Floats, Ints

_MEMORY = 6  # earlier steps from which the next is extrapolated
_LONGEST_LEAP = 0.3
_MOST_ACCELERATED = 150  # passes, after which a problem goes on with plain ones


class FixedPoints(NamedTuple):
    values: Floats  # the last to which g was applied
    converged: Bools
    passes: Ints


def iterate(
    g: Callable[[Floats, Ints, int], Floats],
    start: Floats,
    tolerance: float,
    passes: range,
    accelerate_from: int | None,
) -> FixedPoints:
    """Apply g until nothing moves by more than the tolerance. It is given the values, their problems and the pass.

    From the pass `accelerate_from`, each step is extrapolated from the last few (Anderson 1965). A leap is kept short,
    and is taken only if it goes the way of the plain step, so that it cannot settle where plain passes would leave.
    """
    result = FixedPoints(start.copy(), np.zeros(start.shape[1], dtype=bool), np.zeros(start.shape[1], dtype=int))
    values, active, history = start, np.arange(start.shape[1]), list[Floats]()
    for count, number in enumerate(passes, 1):
        following = g(values, active, number)
        step = following - values
        largest = np.abs(step).max(axis=0)
        going = largest > tolerance  # false for NaN too
        if not going.all() or number == passes[-1]:
            result.values[:, active], result.converged[active], result.passes[active] = (
                values,
                largest <= tolerance,
                count,
            )
            if not going.any():
                break
            active, following, step = active[going], following[:, going], step[:, going]
            history = [earlier[:, going] for earlier in history]
        values = following
        if accelerate_from is not None and 0 <= number - accelerate_from < _MOST_ACCELERATED:
            history = [*history[-_MEMORY:], np.stack([following.T, step.T])]
            values = following + _leap(np.stack(history, axis=2)).T
    return result


def _leap(history: Floats) -> Floats:
    """From [results or steps, problem, pass, unknown]: what to add to the last result, [problem, unknown]."""
    (result_changes, step_changes), step = np.diff(history, axis=2), history[1, :, -1]
    normal = step_changes @ step_changes.transpose(0, 2, 1)
    diagonal = np.einsum("pii->pi", normal)
    diagonal += 1e-10 * diagonal + 1e-300
    leap = -(np.linalg.solve(normal, step_changes @ step[..., None]) * result_changes).sum(axis=1)
    leap *= _LONGEST_LEAP / np.maximum(np.abs(leap).max(axis=1, keepdims=True), _LONGEST_LEAP)
    return np.where((((leap + step) * step).sum(axis=1) > 0)[:, None], leap, 0.0)
