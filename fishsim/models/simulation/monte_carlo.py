"""The Monte Carlo error of Fmsy, from the replicates that were already run.

Every F meets the same replicates, so the errors along a sweep are far from independent. Each group of replicates
therefore keeps its pull on the yield and the risk at every F, and whole groups are resampled to give other sweeps that
the simulation might have given. This is a cluster bootstrap of the statistics' influence values (Davison and Hinkley
1997, Bootstrap Methods and their Application, sections 2.7 and 3.8).
"""

from typing import NamedTuple

import numpy as np

from fishsim.arrays import Bools, Floats, Ints
from fishsim.models.simulation.deviates import ErrorModel, Streams
from fishsim.models.simulation.percentiles import row_percentiles
from fishsim.models.simulation.sweeps import RISKS

FEWEST_REPLICATES = 20  # fewer say too little of their own spread
_MOST_GROUPS = 200
_RESAMPLES = 400
_ABOUT_MEDIAN = (45, 55)  # the percentiles between which the density is measured


class Groups(NamedTuple):
    """Sets of replicates that are independent of one another."""

    of_replicate: Ints
    size: int  # how many there are

    def pulls(self, by_replicate: Floats) -> Floats:
        """How far each group moves the mean of `by_replicate[rule, replicate]`, as [rule, group]."""
        deviations = by_replicate - by_replicate.mean(axis=1, keepdims=True)
        sums = [np.bincount(self.of_replicate, row, self.size) for row in deviations]
        return np.array(sums) / len(self.of_replicate)

    def pulls_on_mean(self, series: Floats | Bools) -> Floats:
        """For a series [rule, year, replicate]."""
        return self.pulls(series.mean(axis=1, dtype=float))

    def pulls_on_median(self, series: Floats, median: Floats) -> Floats:
        """A group raises the median by its excess of years above it, over the density there."""
        low, high = row_percentiles(series.reshape(len(series), -1), _ABOUT_MEDIAN).T
        one_over_density = (high - low) / ((_ABOUT_MEDIAN[1] - _ABOUT_MEDIAN[0]) / 100)
        is_above = series > median.astype(series.dtype)[:, None, None]
        return np.asarray(self.pulls_on_mean(is_above) * one_over_density[:, None])


def independent_groups(errors: ErrorModel, are_draws_random: bool) -> Groups:
    """`are_draws_random` says that another seed would draw another set of curves.

    The replicates that share a curve then share its luck, so they go in one group. That carries the error of the
    curves' bootstrap, which more replicates do not lessen.
    """
    labels = np.arange(errors.replicates)
    if are_draws_random:
        labels = Streams(errors, years=1).picks("curve", len(next(iter(errors.draws.values()))))
    _, numbered = np.unique(labels, return_inverse=True)
    of_replicate = numbered % _MOST_GROUPS
    return Groups(of_replicate, int(of_replicate.max()) + 1)


def resampled(values: Floats, pulls: Floats) -> Floats:
    """[resample, F], from a statistic by F and its pulls [F, group]. Every sweep of a run has the same resamples."""
    groups = pulls.shape[1]
    counts = np.random.default_rng(0).multinomial(groups, np.full(groups, 1 / groups), _RESAMPLES)
    return np.asarray(values + np.einsum("rg,fg->rf", counts - 1.0, pulls))


def peaks(f: Floats, yields: Floats) -> Floats:
    """`Sweep.peak` for each row of yields, but the end of the sweep for a peak that lies there or beyond."""
    top = yields.argmax(axis=1)
    middle = np.clip(top, 1, len(f) - 2)
    rows = np.arange(len(yields))
    rise = (yields[rows, middle] - yields[rows, middle - 1]) / (f[middle] - f[middle - 1])
    fall = (yields[rows, middle] - yields[rows, middle + 1]) / (f[middle + 1] - f[middle])
    # A parabola's slope is a straight line, which has those values half way along each gap.
    with np.errstate(all="ignore"):
        vertex = (f[middle - 1] + f[middle]) / 2 + rise / (rise + fall) * (f[middle + 1] - f[middle - 1]) / 2
    return np.asarray(np.where(top == middle, vertex, f[top]))


def caps(f: Floats, risk: Floats) -> Floats:
    """Fp05 for each row of risks: infinite if it lies above the sweep, and the lowest F if it lies below."""
    is_risky = risk >= RISKS["fp05"]
    after = np.maximum(is_risky.argmax(axis=1), 1)
    rows = np.arange(len(risk))
    with np.errstate(all="ignore"):
        share = (RISKS["fp05"] - risk[rows, after - 1]) / (risk[rows, after] - risk[rows, after - 1])
        crossing = f[after - 1] + share * (f[after] - f[after - 1])
    return np.asarray(np.select([is_risky[:, 0], is_risky.any(axis=1)], [f[0], crossing], np.inf))
