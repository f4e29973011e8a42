"""The life table of one recruit. Ages run along the last axis of every array."""

import numpy as np

from fishsim.arrays import Floats


def survivorship(z: Floats, plus_group: bool = False) -> Floats:
    """Numbers alive at the start of each age, for one fish at the first, under total mortality `z`.

    With `plus_group` the last age also holds all older fish, dying at that age's rate.
    """
    alive = np.ones(z.shape)
    alive[..., 1:] = np.exp(-np.cumsum(z[..., :-1], axis=-1))
    if plus_group:
        alive[..., -1] /= -np.expm1(-z[..., -1])
    return alive
