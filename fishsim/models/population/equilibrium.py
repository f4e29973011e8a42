"""Where a spawner-recruit curve meets a replacement line."""

from collections.abc import Callable

import numpy as np

from fishsim.arrays import Floats

_SPAWNERS = np.geomspace(1e-12, 1e24, 1801)  # any units that a stock is counted in


def recruits_per_spawner(recruits: Callable[[Floats], Floats]) -> tuple[Floats, Floats]:
    """A wide grid of spawners, and R/S at each."""
    with np.errstate(over="ignore"):
        return _SPAWNERS, np.nan_to_num(recruits(_SPAWNERS) / _SPAWNERS, nan=0.0, posinf=np.inf)


def equilibrium_spawners(recruits: Callable[[Floats], Floats], spawners_per_recruit: Floats) -> Floats:
    """The largest S with S = R(S) x spawners per recruit; 0 if the stock dies out, NaN if unbounded."""
    grid, success = recruits_per_spawner(recruits)
    ratio = spawners_per_recruit[..., None]
    with np.errstate(all="ignore"):
        grows = success * ratio >= 1
        last = len(grid) - 1 - grows[..., ::-1].argmax(axis=-1)
        low, high = grid[last], grid[np.minimum(last + 1, len(grid) - 1)]
        for _ in range(52):
            middle = (low + high) / 2
            below = recruits(middle) * spawners_per_recruit >= middle
            low, high = np.where(below, middle, low), np.where(below, high, middle)
    return np.where(grows[..., -1], np.nan, np.where(grows.any(axis=-1), low, 0.0))
