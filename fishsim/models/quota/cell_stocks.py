"""The fish at age in each cell of a quota simulation: their sums, and their passage to the next year."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from fishsim.arrays import Floats, Ints
from fishsim.models.quota.inputs import QuotaBasis, QuotaDeck, QuotaRun

_SPARE_ROWS = 4  # for the recruits of so many years, before the cohorts have to be copied down


class Biomass(NamedTuple):
    """Sums over the ages, by cell, in the deck's units."""

    at_capture: Floats  # of the sublegal fish, and then of the legal ones, at the weights at which they are caught
    spawning: Floats
    total: Floats
    ages_1_and_2: Floats
    spawning_yearlings: Floats | float  # where their maturity falls with total biomass; otherwise 0

    def basis(self, quota_basis: int) -> Floats:
        """The biomass that a quota is a share of, by its QuotaBasis."""
        return (self.spawning, self.total, self.ages_1_and_2)[quota_basis]


class CellStocks:
    """`numbers[age, cell]` counts fish in units of their weight at the first age.

    Cells are in order of age at recruitment. So at each age the fish are of legal size in the first so many cells,
    and sublegal in the rest, and slices serve where a mask would be slower.
    """

    def __init__(self, deck: QuotaDeck, run: QuotaRun, ages_at_recruitment: Ints, kind: np.dtype[np.floating]) -> None:
        groups = deck.ages_of(run)
        self._ages = ages = np.array([group.age for group in groups])
        weight = np.cumprod([1.0, *(group.annual_growth for group in groups[:-1])])
        self._rows, self._spare_rows = np.empty((_SPARE_ROWS + len(ages), len(ages_at_recruitment)), kind), _SPARE_ROWS
        self.numbers = self._rows[_SPARE_ROWS:]
        self.numbers[:] = ([group.biomass for group in groups] / weight)[:, None]
        self._plus_group_growth = groups[-1].annual_growth
        self._spawning_weight = weight * [group.proportion_spawning for group in groups]
        self._yearlings = None
        if run.density_dependent_maturity and 1 in ages:
            row, (maximum, decline) = 1 - run.first_age, deck.yearling_maturity
            self._yearlings, self._spawning_weight[row] = (row, float(maximum * weight[row]), decline), 0.0
        edges = np.searchsorted(ages_at_recruitment, [*ages, ages[-1] + 1]).tolist()
        self._legal_cells = edges[1:]  # at each age, how many
        capture = weight * [group.growth_to_capture for group in groups]
        others = [self._spawning_weight, weight]
        others += [weight * ((ages == 1) | (ages == 2))] * (run.quota_basis == QuotaBasis.AGES_1_AND_2)
        self._sums = np.empty((2 + len(others), len(ages_at_recruitment)), kind)
        self._weightings = [
            (slice(start, stop), np.array([capture * (ages < entry), capture * (ages >= entry), *others], dtype=kind))
            for entry, (start, stop) in zip(ages, pairwise(edges), strict=True)
            if stop > start
        ]

    def weigh(self) -> Biomass:
        """All the sums come from one matrix product for each age at recruitment. The next call overwrites them."""
        sums, yearlings = self._sums, None
        for cells, weights in self._weightings:
            np.matmul(weights, self.numbers[:, cells], out=sums[:, cells])
        if self._yearlings:
            row, most, decline = self._yearlings
            yearlings = np.exp(sums[3] * -decline)
            yearlings *= most * self.numbers[row]
            sums[2] += yearlings
        return Biomass(sums[:2], sums[2], sums[3], sums[-1], 0.0 if yearlings is None else yearlings)

    def prorate(self, months: Floats, biomass: Biomass) -> Floats:
        """The mean of three months' values, weighted by the spawners of each: ages 3 and up, then 2, then 1.

        `months` is one row for all cells, or a row for each.
        """
        weights = (months[..., 3 - np.clip(self._ages, 1, 3)] * self._spawning_weight).astype(months.dtype)
        weighted = weights @ self.numbers if months.ndim == 1 else np.einsum("ca,ac->c", weights, self.numbers)
        weighted += biomass.spawning_yearlings * months[..., 2]
        return np.asarray(weighted / np.where(biomass.spawning > 0, biomass.spawning, 1))

    def age(self, sublegal_survival: Floats, legal_survival: Floats, recruits: Floats) -> None:
        """Leave the survivors, a year older, with the recruits before them. The last age is a plus group."""
        for fish, legal in zip(self.numbers, self._legal_cells, strict=True):
            fish[:legal] *= legal_survival[:legal]
            fish[legal:] *= sublegal_survival[legal:]
        oldest_survivors = self.numbers[-1] * self._plus_group_growth
        self._make_room_for_recruits()
        self.numbers[0] = recruits
        self.numbers[-1] += oldest_survivors

    def _make_room_for_recruits(self) -> None:
        """Each cohort stays in its row and `numbers` starts a row earlier, so that ageing seldom copies anything."""
        if not self._spare_rows:
            for age in reversed(range(len(self._ages) - 1)):
                self._rows[_SPARE_ROWS + age] = self._rows[age]
            self._spare_rows = _SPARE_ROWS
        self._spare_rows -= 1
        self.numbers = self._rows[self._spare_rows :][: len(self._ages)]
