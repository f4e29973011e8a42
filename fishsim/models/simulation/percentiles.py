"""Exact percentiles of long rows, without sorting them.

On some processors sorting takes half of a simulation. Here values are counted into bins by their leading bits, and
only the few bins that hold a percentile are sorted.
"""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from fishsim.arrays import Floats, Ints

_DROPPED_BITS = 18  # of a single-precision number, which leaves bins about 2% wide
_BINS = 2 ** (31 - _DROPPED_BITS)
_WORTH_BINNING = 2000


def row_percentiles(values: Floats, percentiles: Sequence[float]) -> Floats:
    """[row, percentile], interpolated as numpy's are."""
    position = np.array(percentiles) / 100 * (values.shape[1] - 1)
    ranks = np.concatenate([np.floor(position), np.ceil(position)]).astype(int)
    can_bin = values.shape[1] >= _WORTH_BINNING and not np.signbit(values).any()
    ranked = _ranked(values, ranks) if can_bin else np.sort(values)[:, ranks]
    below, above = ranked[:, : len(position)].astype(float), ranked[:, len(position) :]
    return np.asarray(below + (position % 1) * (above - below))


def _ranked(values: Floats, ranks: Ints) -> Floats:
    rows = np.arange(len(values))[:, None]
    single = values
    if values.dtype != np.float32:
        limits = np.finfo(np.float32)
        single = np.clip(values, np.sign(values) * limits.tiny, limits.max).astype(np.float32)
    # Rounding up leaves a row's first bin to the zeros, which are often many and need no sorting.
    bins = np.add(single.view(np.uint32), (rows << 31) + 2**_DROPPED_BITS - 1).reshape(-1)
    bins >>= _DROPPED_BITS
    counts = np.bincount(bins, minlength=len(values) * _BINS)
    ends, places = counts.cumsum(), rows * values.shape[1] + ranks
    holding = ends.searchsorted(places, side="right")
    wanted = np.zeros(len(counts), dtype=bool)
    wanted[holding] = True
    wanted[::_BINS] = False
    chosen = np.flatnonzero(wanted.take(bins, mode="wrap"))
    picked = np.append(values.take(chosen), values.dtype.type(0))
    for start, stop in pairwise([*chosen.searchsorted(rows[:, 0] * values.shape[1]).tolist(), len(chosen)]):
        picked[start:stop].sort()
    kept = np.flatnonzero(wanted)
    picked_ends = np.append(counts[kept].cumsum(), 0)[kept.searchsorted(holding)]
    return np.asarray(picked[np.where(wanted[holding], picked_ends - (ends[holding] - places), -1)])
