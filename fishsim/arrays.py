"""Names for the array types used throughout, and a few aids to working with arrays."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from fishsim.errors import ComputationError

# These are numpy.typing's NDArray, spelt out because importing that module slows a deck's start.
Floats = np.ndarray[tuple[Any, ...], np.dtype[np.float64]]
Ints = np.ndarray[tuple[Any, ...], np.dtype[np.int64]]
Bools = np.ndarray[tuple[Any, ...], np.dtype[np.bool_]]
AnyArray = np.ndarray[tuple[Any, ...], np.dtype[Any]]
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
