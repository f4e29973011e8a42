"""QUOTAE's year, in the five steps of docs/quotae.md (Parrish and MacCall 1978, Appendix II).

A cell is one stock under one policy, and thousands are stepped at once. Every array has one value a cell. Biomass
is in the deck's units, at the start of the year.
"""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager

import numpy as np

from fishsim.arrays import Floats, Ints
from fishsim.models.population.recruitment import SPAWNERS, TOTAL_BIOMASS, clear_extinct
from fishsim.models.quota.cell_stocks import CellStocks
from fishsim.models.quota.inputs import QuotaDeck, QuotaRun
from fishsim.models.quota.policies import Policies
from fishsim.models.quota.survival_table import SurvivalTable

# The 1976 program adds these to the sublegal and the legal biomass before it divides by them. They shave the
# catch by a hair, which shows in its truncated figures (3999 for a quota of 4000).
# They shrink with a stock that starts below `_FULL_GUARD_BIOMASS`, whose large units would make them matter.
_GUARDS = np.array([[0.1], [0.01]])
_FULL_GUARD_BIOMASS = 1000.0
_MOST_SUBLEGAL_RATE = 0.5


@contextmanager
def stepping() -> Iterator[None]:
    """The setting in which to step a `Fishery`. Callers check the results for overflow themselves."""
    with np.errstate(all="ignore"):
        yield


class Fishery:
    """Call the five steps once a year, in order. `parameters` gives each cell its own values for the curve's."""

    def __init__(
        self,
        deck: QuotaDeck,
        run: QuotaRun,
        policies: Policies,
        table: SurvivalTable,
        parameters: Mapping[str, Floats] | None = None,
    ) -> None:
        kind = table.kind
        self.policies, self._run = policies.in_precision(kind), run
        self.stocks = CellStocks(deck, run, policies.age_at_recruitment, kind)
        self.recruits, self.quota, self.catch, self._no_catch = np.zeros((4, policies.size), kind)
        self.rates = np.zeros((2, policies.size), kind)  # of exploitation: of the sublegal fish, then of the legal
        self.capped = np.zeros(policies.size, dtype=bool)  # whether a quota has ever passed the legal stock
        self._own_parameters = {name: values.astype(kind) for name, values in (parameters or {}).items()}
        self._curve = deck.curve.with_free(self._own_parameters)
        series = deck.environment.by_variable()
        self._environment = {name: np.array(series[name].rows, dtype=kind) for name in deck.curve.series}
        self._sublegal_share = self.policies.sublegal_proportion * (policies.age_at_recruitment > run.first_age)
        self._levels_cross = bool((policies.upper_quota_level < policies.lower_quota_level).any())
        starting_biomass = sum(group.biomass for group in deck.ages_of(run))
        self._guards = (_GUARDS * np.clip(starting_biomass / _FULL_GUARD_BIOMASS or 1, 1e-20, 1)).astype(kind)
        self._survival_at = table.for_mortalities(policies.natural_mortality)

    def count_spawners(self) -> None:
        """Step 1. Spawning biomass is the sum of biomass x the share that spawns."""
        self.biomass = self.stocks.weigh()

    def spawn(self, year: int | Ints, drawn: Mapping[str, Floats] | None = None) -> None:
        """Step 2. The curve gives next year's recruits. `year` counts into the series, for all cells or for each.

        `drawn` takes the place of the series, with each variable as [cell, month].
        """
        variables = {SPAWNERS: self.biomass.spawning, TOTAL_BIOMASS: self.biomass.total, **self._own_parameters}
        for name, rows in self._environment.items():
            months = drawn[name] if drawn else rows[year % len(rows)]
            if months.shape[-1] == 1:
                variables[name] = months[..., 0]
            elif self._run.prorated_series:
                variables[name] = self.stocks.prorate(months, self.biomass)
            else:
                variables[name] = np.zeros_like(self.biomass.spawning)
        self.recruits[:] = self._curve.evaluate(variables)
        if not self.biomass.spawning.min() > 0:
            self.recruits[:] = clear_extinct(self.recruits, self.biomass.spawning) + 0.0

    @property
    def quota_basis(self) -> Floats:
        """The biomass that a quota is a share of."""
        return self.biomass.basis(self._run.quota_basis)

    def set_quota(self, seen: Floats) -> None:
        """Step 3. No catch below the lower level, one proportion of the excess up to the upper, and another above.

        `seen` is `quota_basis` as the manager knows it.
        """
        rule = self.policies
        up_to_upper = np.minimum(seen, rule.upper_quota_level)
        quota = (up_to_upper - rule.lower_quota_level) * rule.lower_quota_proportion
        quota += (seen - up_to_upper) * rule.quota_proportion
        self.quota = np.maximum(quota, self._no_catch)
        if self._levels_cross:
            self.quota *= seen >= rule.lower_quota_level

    def take_catch(self, catch_error: Floats | None = None) -> None:
        """Step 4. A share comes from sublegal fish, up to half of them, and the rest from legal ones, up to all.

        The error multiplies the catch.
        """
        wanted = self.quota if catch_error is None else self.quota * catch_error
        available = self.biomass.at_capture + self._guards
        taken = sublegal, legal = self.rates
        np.minimum(wanted * self._sublegal_share, available[0] * _MOST_SUBLEGAL_RATE, out=sublegal)
        remainder = wanted - sublegal
        self.capped |= remainder > available[1]
        np.minimum(remainder, available[1], out=legal)
        taken /= available
        caught = self.rates * self.biomass.at_capture
        self.catch = caught[0] + caught[1]

    def age_survivors(self) -> None:
        """Step 5. Each rate gives an F, and so the survivors, who grow a year older. The recruits join them."""
        sublegal, legal = self._survival_at(self.rates)
        self.stocks.age(sublegal, legal, self.recruits)
