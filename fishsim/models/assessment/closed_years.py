"""Murphy's link across years in which the two oldest groups were not fished.

After such a gap the plus group holds several cohorts that joined it unseen. Their total is known from the catch
that follows, and the selectivity of the years around shares it out. Arrays are [..., year, age].
"""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from fishsim.arrays import Bools, Floats
from fishsim.models.population.catch import shared_fishing_mortality

_SELECTIVITY_YEARS = 3


class Gap(NamedTuple):
    """By row: the last year in which the oldest groups were fished, and the next."""

    last_open: int
    reopened: int


def _oldest_fished(catch: Floats) -> Bools:
    return np.asarray(catch[..., -2:].reshape(-1, catch.shape[-2], 2).any(axis=(0, 2)))


def gaps_in(catch: Floats) -> list[Gap]:
    """Each run of years with no catch of the two oldest groups, between years that have some."""
    fished = np.flatnonzero(_oldest_fished(catch)).tolist()
    return [Gap(last, then) for last, then in pairwise(fished) if then > last + 1]


def selectivity_before(gap: Gap, catch: Floats, f: Floats) -> Floats:
    """F at age over the plus group's, [..., age], in the open years just before the gap's last; or else after it."""
    fished = np.flatnonzero(_oldest_fished(catch))
    years = fished[fished < gap.last_open][-_SELECTIVITY_YEARS:]
    mean = f[..., years if len(years) else fished[fished > gap.last_open][:_SELECTIVITY_YEARS], :].mean(axis=-2)
    relative = mean / np.maximum(mean[..., -2:].max(axis=-1, keepdims=True), 1e-300)
    relative[..., -2:] = 1
    return np.where(relative > 0, np.clip(relative, 1e-9, 1e3), 1.0)


def f_before_gap(gap: Gap, catch: Floats, m: Floats, numbers: Floats, f: Floats, selectivity: Floats) -> Floats:
    """F at age in the last open year, [..., age], such that the survivors make up the plus group on reopening.

    `numbers` and `f` hold the later years. The result is NaN for an age that does not join the plus group unfished.
    """
    year, plus = gap.last_open, catch.shape[-1] - 1
    pool, lasting = numbers[..., gap.reopened, plus].copy(), np.zeros(catch[..., year, :].shape)
    for first in range(plus - (gap.reopened - year), plus + 1):
        path = [(year + n, min(first + n, plus)) for n in range(max(-first, 0), gap.reopened - year)]
        caught = [n for n, cell in enumerate(path) if catch[(..., *cell)].any()]
        if caught:
            last = (..., *path[caught[-1]])
            survival = np.exp(-sum(m[(..., *cell)] for cell in path[caught[-1] + 1 :]))
            if last[1] == year:
                lasting[..., first] = survival
            else:  # caught again within the gap, so its size is settled already
                pool -= numbers[last] * np.exp(-f[last] - m[last]) * survival
    usable = pool > 0
    level = shared_fishing_mortality(
        catch[..., year, :] * lasting, np.where(usable, pool, 1), m[..., year, :], selectivity
    )
    return np.where(usable[..., None] & (lasting > 0), level[..., None] * selectivity, np.nan)
