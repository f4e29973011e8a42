"""The year of a stock under a two-step quota rule, for thousands of policies at once.

A cell is one stock under one policy. Cells lie along one axis in order of age at recruitment, so that the
fish of legal size are slices of the biomass array and need no mask. Arrays are reused from year to year.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, fields
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fishsim.arrays import Floats, Ints, Real
from fishsim.models.catch import SurvivalCurves
from fishsim.models.quota_input import QuotaBasis, QuotaDeck, QuotaRun
from fishsim.models.recruitment import PRORATED, TOTAL_BIOMASS

BLOCK_CELLS = 4096  # as many as keep a year's arrays in the processor's cache
# The 1976 program adds these to the legal and sublegal biomass before it divides by them. They shave the
# catch by a hair, which shows in its truncated figures (3999 for a quota of 4000).
_DIVISOR_GUARDS = np.array([[0.01], [0.1]])
_MOST_SUBLEGAL_RATE = 0.5


@dataclass(frozen=True)
class Policies:
    """The rule of each cell."""

    position: Ints  # in the deck's order: by run, then age at recruitment, then proportion
    age_at_recruitment: Ints
    quota_proportion: Floats
    lower_quota_level: Floats
    upper_quota_level: Floats
    lower_quota_proportion: Floats
    sublegal_proportion: Floats
    natural_mortality: Floats
    maximum_recruitment: Floats

    def __len__(self) -> int:
        return len(self.position)

    def select(self, cells: slice | NDArray[Any]) -> "Policies":
        return Policies(*(getattr(self, column.name)[cells] for column in fields(self)))


def policies_of(runs: tuple[QuotaRun, ...]) -> Policies:
    """Every policy of these runs, in the deck's order."""
    counts = [run.policy_count for run in runs]
    return Policies(
        np.arange(sum(counts)),
        np.concatenate([run.ages_at_recruitment.repeat(run.quota_proportion_count) for run in runs]),
        np.concatenate([part for run in runs for part in [run.quota_proportions] * run.shape[0]]),
        *(np.repeat([float(getattr(run, f.name)) for run in runs], counts) for f in fields(Policies)[3:]),
    )


def batches(runs: tuple[QuotaRun, ...], policies: Policies, most: int) -> Iterator[tuple[QuotaRun, Policies]]:
    """Split policies into blocks that one `Fishery` can step, each with a run that gives their structure."""
    kinds: dict[tuple[int, ...], int] = {}
    leaders = [kinds.setdefault(_structure(run), number) for number, run in enumerate(runs)]
    leader_of = np.repeat(leaders, [run.policy_count for run in runs])[policies.position]
    for leader in kinds.values():
        cells = np.flatnonzero(leader_of == leader)
        cells = cells[np.argsort(policies.age_at_recruitment[cells], kind="stable")]
        for block in np.array_split(cells, -(-len(cells) // most)) if len(cells) else ():
            yield runs[leader], policies.select(block)


def _structure(run: QuotaRun) -> tuple[int, ...]:
    return (
        run.years,
        run.first_age,
        run.last_age,
        run.density_dependent_maturity,
        run.quota_basis,
        run.prorated_series > 0,
        run.annual_output > 0,
    )


class Fishery:
    """Call `assess`, `expected_recruits`, `fish` and `advance` once a year, in that order.

    Biomass is in the deck's units, at the start of the year. Every result has one value a cell.
    """

    def __init__(self, deck: QuotaDeck, run: QuotaRun, policies: Policies, survival: SurvivalCurves) -> None:
        groups = deck.ages_of(run)
        ages = np.array([group.age for group in groups])
        cells = len(policies)
        self._deck, self._run, self._policies = deck, run, policies
        self._biomass = np.repeat([[float(group.biomass)] for group in groups], cells, axis=1)
        self._spare = np.empty_like(self._biomass)
        self._growth = np.array([[group.annual_growth] for group in groups])
        self._maturity = np.array([float(group.proportion_spawning) for group in groups])
        self._month_of_age = 3 - np.clip(ages, 1, 3)  # the oldest fish spawn first
        self._yearling_row = 1 - run.first_age if run.density_dependent_maturity and 1 in ages else None
        if self._yearling_row is not None:
            self._maturity[self._yearling_row] = 0.0
        environment = deck.environment.by_variable()
        self._series = {name: np.array(environment[name].rows) for name in deck.curve.series}

        # One product with these weights gives all the sums over ages that a year needs.
        to_capture = np.array([group.growth_to_capture for group in groups])
        young = [(ages == 1) | (ages == 2)] if run.quota_basis == QuotaBasis.AGES_1_AND_2 else []
        self._slices: list[tuple[slice, int, Floats]] = []
        entries, starts = np.unique(policies.age_at_recruitment, return_index=True)
        for entry, start, stop in zip(entries, starts, [*starts[1:], cells], strict=True):
            legal = ages >= entry
            weights = [to_capture * legal, to_capture * ~legal, self._maturity, np.ones(len(ages)), *young]
            self._slices.append((slice(start, stop), int(entry - run.first_age), np.array(weights)))
        self._sums = np.empty((4 + len(young), cells))
        self._catchable = self._sums[:2]
        self.spawners, self.total = self._sums[2:4]
        self._basis = self._sums[2 + run.quota_basis]

        self._sublegal_share = policies.sublegal_proportion * (policies.age_at_recruitment > run.first_age)
        self._levels_cross = bool((policies.upper_quota_level < policies.lower_quota_level).any())
        self._survival_at = survival.for_cells(policies.natural_mortality, (2, cells))
        self._yearlings, self._work, self.quota, self.catch = np.zeros((4, cells))
        self._zeros, self._ones = np.zeros(cells), np.ones(cells)  # faster than scalars in minimum()
        self._divisors = np.empty((2, cells))
        self.rates = np.empty((2, cells))  # exploitation rates of legal and of sublegal fish
        self.highest_demand = np.zeros(cells)  # the largest share of the legal stock that a quota asked for

    def assess(self) -> None:
        """Work out `total` and `spawners`."""
        for cells, _, weights in self._slices:
            np.matmul(weights, self._biomass[:, cells], out=self._sums[:, cells])
        if self._yearling_row is not None:
            maturity, mature = self._deck.yearling_maturity, self._yearlings
            np.exp(np.multiply(self.total, -maturity.decline, out=mature), out=mature)
            mature *= maturity.maximum
            mature *= self._biomass[self._yearling_row]
            self.spawners += mature

    def expected_recruits(self, year: int | Ints, parameters: Mapping[str, Real] | None = None) -> Floats:
        """Next year's recruits by the curve. `year` counts into the series, for all cells or for each."""
        values: dict[str, Real] = {TOTAL_BIOMASS: self.total, **(parameters or {})}
        for name, rows in self._series.items():
            values[name] = self._prorate(rows[year]) if name in PRORATED else rows[year, 0]
        recruits = self._deck.curve.recruits(self.spawners, values)
        return np.broadcast_to(recruits, self.spawners.shape) if recruits.ndim == 0 else recruits

    def _prorate(self, months: Floats) -> Real:
        if not self._run.prorated_series:
            return 0.0
        weights = months[..., self._month_of_age] * self._maturity
        if months.ndim == 1:
            weighted = weights @ self._biomass
        else:
            weighted = np.einsum("ca,ac->c", weights, self._biomass)
        weighted += self._yearlings * months[..., 2]
        return np.asarray(weighted / np.where(self.spawners > 0, self.spawners, 1.0))

    def fish(self, estimate_error: Floats | None = None, catch_error: Floats | None = None) -> None:
        """Set `quota`, and take `catch`. The errors multiply the biomass that is seen and the catch."""
        self._set_quota(self._basis if estimate_error is None else self._basis * estimate_error)
        taken = self.quota if catch_error is None else self.quota * catch_error
        np.add(self._catchable, _DIVISOR_GUARDS, out=self._divisors)
        legal, sublegal = self.rates
        np.multiply(taken, self._sublegal_share, out=sublegal)
        np.multiply(self._divisors[1], _MOST_SUBLEGAL_RATE, out=self._work)
        np.minimum(sublegal, self._work, out=sublegal)
        np.subtract(taken, sublegal, out=legal)
        self.rates /= self._divisors
        np.maximum(self.highest_demand, legal, out=self.highest_demand)
        np.minimum(legal, self._ones, out=legal)
        # The solved F takes just this share of the fish, so the catch needs no F.
        by_size = np.multiply(self.rates, self._catchable, out=self._divisors)
        np.add(by_size[0], by_size[1], out=self.catch)

    def _set_quota(self, biomass: Floats) -> None:
        rule, quota = self._policies, self.quota
        np.minimum(biomass, rule.upper_quota_level, out=quota)
        above = np.subtract(biomass, quota, out=self._work)
        above *= rule.quota_proportion
        quota -= rule.lower_quota_level
        quota *= rule.lower_quota_proportion
        quota += above
        np.maximum(quota, self._zeros, out=quota)
        if self._levels_cross:
            quota *= biomass >= rule.lower_quota_level

    def advance(self, recruits: Floats) -> None:
        """Let the survivors grow a year older, the oldest gathering in the last age."""
        survival = self._survival_at(self.rates)
        old, new = self._biomass, self._spare
        for cells, entry, _ in self._slices:
            old[:entry, cells] *= survival[1, cells]
            old[entry:, cells] *= survival[0, cells]
        np.multiply(old[:-1], self._growth[:-1], out=new[1:])
        if len(new) > 1:
            new[-1] += np.multiply(old[-1], self._growth[-1], out=self._work)
        new[0] = recruits
        self._biomass, self._spare = new, old
