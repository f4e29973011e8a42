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
    return largest_steady_size(lambda spawners: recruits(spawners) * spawners_per_recruit[..., None])


def largest_steady_size(next_generation: Callable[[Floats], Floats]) -> Floats:
    """The largest size that replaces itself, [...]; 0 if none does, NaN if all do.

    `next_generation` takes and gives sizes [..., trial].
    """
    with np.errstate(all="ignore"):
        grows = next_generation(_SPAWNERS) >= _SPAWNERS
        last = len(_SPAWNERS) - 1 - grows[..., ::-1].argmax(axis=-1)
        low, high = _SPAWNERS[last], _SPAWNERS[np.minimum(last + 1, len(_SPAWNERS) - 1)]
        for _ in range(52):
            middle = np.asarray((low + high) / 2)
            below = next_generation(middle[..., None])[..., 0] >= middle
            low, high = np.where(below, middle, low), np.where(below, high, middle)
    return np.where(grows[..., -1], np.nan, np.where(grows.any(axis=-1), low, 0.0))


def steepness(recruits: Callable[[Floats], Floats], unfished_spawners: float) -> float:
    """h = R(0.2 S0) / R(S0): the share of unfished recruitment that a fifth of the spawners give."""
    if not unfished_spawners > 0:
        return np.nan
    fifth, whole = recruits(np.array([0.2, 1]) * unfished_spawners)
    return float(fifth / whole)
