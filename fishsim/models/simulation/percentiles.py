"""Exact percentiles of long rows, found without sorting where that is faster."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from fishsim.arrays import Floats

_WORTH_SPLITTING = 2000  # values in a row
_SAMPLED = 100
_MANY_TIES = 0.08  # as a share of a row


def row_percentiles(values: Floats, percentiles: Sequence[float]) -> Floats:
    """[row, percentile], interpolated as numpy's are."""
    length = values.shape[1]
    if length < _WORTH_SPLITTING:
        return np.asarray(np.percentile(values.astype(float), percentiles, axis=1).T)
    position = np.array(percentiles) / 100 * (length - 1)
    ranks = np.minimum(position.astype(int), length - 2)
    splits = sorted(set(ranks.tolist()))
    ordered = values.copy()
    if _has_many_ties(values):
        _as_sortable(ordered).sort()
    else:
        _split(_as_sortable(ordered), splits)
    # The value of the next rank is the least of those up to the next split.
    ends = dict(pairwise([*splits, length]))
    below = ordered[:, ranks].astype(float)
    above = np.column_stack([ordered[:, rank + 1 : ends[rank] + 1].min(axis=1) for rank in ranks.tolist()])
    return np.asarray(below + (position - ranks) * (above - below))


def _has_many_ties(values: Floats) -> bool:
    """Closed years and constant rules give many equal values, among which splitting is slower than sorting."""
    sample = np.sort(values[:, :: values.shape[1] // _SAMPLED | 1])
    ties = np.count_nonzero(sample[:, 1:] == sample[:, :-1], axis=1)
    return bool(ties.max() > _MANY_TIES * sample.shape[1])


def _as_sortable(values: Floats) -> Floats:
    """The bits of numbers with no minus sign are in the same order as whole numbers, which compare faster."""
    bits = values.view(f"i{values.itemsize}")
    return bits if bits.min() >= 0 else values


def _split(rows: Floats, ranks: list[int]) -> None:
    """Put the value of each rank in its column, with the smaller values before it and the larger after.

    The rows are split about the middle rank, and then each side about its own. numpy does that several times faster
    than it splits about a list of ranks.
    """
    if ranks:
        middle = ranks[len(ranks) // 2]
        rows.partition(middle)
        _split(rows[:, :middle], [rank for rank in ranks if rank < middle])
        _split(rows[:, middle + 1 :], [rank - middle - 1 for rank in ranks if rank > middle])
