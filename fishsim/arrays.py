"""Names for the array types used throughout."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]
Real = Floats | float


def steps(first: float, step: float, count: int) -> Floats:
    """An even grid, rid of binary noise so that 6 x 0.05 is 0.3."""
    return np.asarray(np.round(first + step * np.arange(count), 12) + 0.0)
