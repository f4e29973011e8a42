"""Names for the array types used throughout, and a few aids to working with arrays."""

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np
from numpy.typing import NDArray

from fishsim.errors import ComputationError

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]
Real = Floats | float


def grid_values(first: Real, step: Real, position: Ints) -> Floats:
    """Points of an even grid, rid of binary noise so that 6 x 0.05 is 0.3."""
    return np.asarray((first + step * position).round(12) + 0.0)


def steps(first: float, step: float, count: int) -> Floats:
    return grid_values(first, step, np.arange(count))


@contextmanager
def stopping_at_overflow() -> Iterator[None]:
    """Guards each entry point. An overflow that no model expects would go on to give missing or wrong numbers."""
    try:
        with np.errstate(over="raise"):
            yield
    except (FloatingPointError, OverflowError):
        raise ComputationError("a number grew too large to hold; check the sizes and units of the input") from None
