"""The policies of a deck as flat arrays, and their division into blocks that can be stepped together."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from fishsim.arrays import AnyArray, Bools, Floats, Ints, grid_values
from fishsim.models.quota.inputs import QuotaRun

_TIE = 1e-7  # results closer than this differ by less than the kernels can tell


class Policies(NamedTuple):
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

    @property
    def size(self) -> int:
        return len(self.position)

    def in_precision(self, kind: np.dtype[np.floating]) -> "Policies":
        """With the rule's levels and proportions in single or double precision."""
        rule = (name for name in self._fields if name.endswith(("_level", "_proportion")))
        return self._replace(**{name: getattr(self, name).astype(kind, copy=False) for name in rule})

    def select(self, cells: slice | AnyArray) -> "Policies":
        """These cells only."""
        return Policies._make(column[cells] for column in self)


def policies_of(runs: tuple[QuotaRun, ...]) -> Policies:
    """Every policy of these runs, in the deck's order."""
    counts = [run.policy_count for run in runs]

    def by_cell(name: str, kind: type = float) -> AnyArray:
        return np.array([getattr(run, name) for run in runs], dtype=kind).repeat(counts)

    position = np.arange(sum(counts))
    row, column = np.divmod(
        position - (np.cumsum(counts) - counts).repeat(counts), by_cell("quota_proportion_count", int)
    )
    proportions = grid_values(by_cell("first_quota_proportion"), by_cell("quota_proportion_step"), column)
    return Policies(position, by_cell("first_age", int) + row, proportions, *map(by_cell, Policies._fields[3:]))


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


def best_cell(values: Floats, allowed: Bools | None = None) -> tuple[int, int] | None:
    """The row and column of the largest value; of equals, that of the lightest fishing."""
    ranked = (values if allowed is None else np.where(allowed, values, -np.inf)).T
    column, row = np.unravel_index(np.argmax(ranked >= ranked.max() * (1 - _TIE)), ranked.shape)
    return (int(row), int(column)) if np.isfinite(ranked.max()) else None
