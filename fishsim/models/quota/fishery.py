"""The year of a stock under a two-step quota rule, for thousands of policies at once.

A cell is one stock under one policy. Cells lie along one axis in order of age at recruitment, so that the
fish of legal size are slices of the stock and need no mask. The time goes in passes over memory and in calls
to numpy, so every array and view is made once, and all weighted sums come from one matrix product. In calls
such as `multiply(a, b, c)` the last argument receives the result.
"""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from numpy import add, divide, exp, greater, logical_or, matmul, maximum, minimum, multiply, subtract

from fishsim.arrays import Floats, Ints, aligned_empty
from fishsim.models.population.recruitment import PRORATED, SPAWNERS, TOTAL_BIOMASS, clear_extinct
from fishsim.models.quota.inputs import QuotaBasis, QuotaDeck, QuotaRun
from fishsim.models.quota.policies import Policies
from fishsim.models.quota.survival_table import SurvivalTable

BLOCK_CELLS = 8192  # enough to hide the cost of calling numpy, and few enough to stay in cache
# The 1976 program adds these to the legal and sublegal biomass before it divides by them. They shave the
# catch by a hair, which shows in its truncated figures (3999 for a quota of 4000).
# They shrink with a stock that starts below `_FULL_GUARD_BIOMASS`, whose large units would make them matter.
_GUARDS = np.array([0.1, 0.01])  # sublegal, legal
_FULL_GUARD_BIOMASS = 1000.0
_MOST_SUBLEGAL_RATE = 0.5
_SLIDES = 4  # years for which the window of living cohorts can move before they are copied back


@contextmanager
def stepping() -> Iterator[None]:
    """The setting in which to step a `Fishery`. Callers check the results for overflow themselves."""
    with np.errstate(all="ignore"):
        np.setbufsize(16)  # or numpy copies short rows into a buffer, which here costs more than it saves
        yield


class _Window(NamedTuple):
    """Views of the cohorts that are alive in one year."""

    stock: Floats  # [age, cell]
    ages: list[Floats]  # its rows, and then a row of ones that multiplies the constant in each sum
    sums: list[tuple[Floats, Floats, Floats]]  # weights, cohorts and results, for each age at recruitment
    deaths: list[tuple[Floats, Floats]]  # cohorts, and the survival that applies to them


class Fishery:
    """Call `assess`, `spawn`, `fish` and `advance` once a year, in that order.

    Biomass is in the deck's units, at the start of the year. Every result has one value a cell.
    `parameters` gives each cell its own values for those of the curve.

    Each cohort is held as its weight on recruiting, in a row that it keeps as it ages. So growth costs
    nothing (it is in the weights that sum over ages), and nor does ageing (the window moves up a row).
    """

    def __init__(
        self,
        deck: QuotaDeck,
        run: QuotaRun,
        policies: Policies,
        table: SurvivalTable,
        parameters: Mapping[str, Floats] | None = None,
    ) -> None:
        self.policies, self._run = policies, run
        groups = deck.ages_of(run)
        ages = np.array([group.age for group in groups])
        size = np.cumprod([1.0, *(group.annual_growth for group in groups[:-1])])
        guards = _GUARDS * np.clip(sum(group.biomass for group in groups) / _FULL_GUARD_BIOMASS or 1, 1e-20, 1)
        kind, cells = table.kind, policies.size

        def rows(count: int) -> Floats:
            return aligned_empty(count, cells, kind)

        self._mature = size * [group.proportion_spawning for group in groups]
        self._yearling_row = 1 - run.first_age if run.density_dependent_maturity and 1 in ages else None
        others = []  # rows of weights, each with its constant last
        if self._yearling_row is not None:
            self._mature[self._yearling_row] = 0.0
            most = max(deck.yearling_maturity.maximum * size[self._yearling_row], 1e-300)
            others.append([*(-deck.yearling_maturity.decline * size), np.log(most)])
        if run.quota_basis == QuotaBasis.AGES_1_AND_2:
            others.append([*(size * ((ages == 1) | (ages == 2))), 0])
        sums = rows(4 + len(others))
        self._divisors = sums[:2]
        self._sublegal_stock, self._legal_stock, self.spawners, self.total = sums[:4]
        self._yearlings = np.zeros_like(self.total) if self._yearling_row is None else sums[4]
        self._basis = (self.spawners, self.total, sums[-1])[run.quota_basis]

        self._shares = rows(4)
        self._amounts, self.rates = self._shares[:2], self._shares[2:]  # of sublegal, then of legal fish
        self._sublegal, self._legal = self._amounts
        self._catch_weights = np.array([1, 1, *-guards], dtype=kind)
        self.quota, self.catch, self.recruits, self._zeros = rows(4)
        self._zeros.fill(0)
        self.capped, self._over = np.zeros((2, cells), dtype=bool)  # whether a quota passed the legal stock
        rule = rows(5)
        rule[:] = (
            policies.lower_quota_level,
            policies.upper_quota_level,
            policies.lower_quota_proportion,
            policies.quota_proportion,
            policies.sublegal_proportion * (policies.age_at_recruitment > run.first_age),
        )
        self._rule = tuple(rule)
        self._levels_cross = bool((policies.upper_quota_level < policies.lower_quota_level).any())
        self._half = np.array(_MOST_SUBLEGAL_RATE, dtype=kind)
        self._plus_group_growth = np.array(groups[-1].annual_growth, dtype=kind)

        at_capture = size * [group.growth_to_capture for group in groups]
        entries = []
        bounds = np.searchsorted(policies.age_at_recruitment, [*ages, ages[-1] + 1]).tolist()
        for row, (start, stop) in enumerate(pairwise(bounds)):
            if stop > start:
                legal = ages >= ages[row]
                by_size = [*(at_capture * ~legal), guards[0]], [*(at_capture * legal), guards[1]]
                weights = np.array([*by_size, [*self._mature, 0], [*size, 0], *others], dtype=kind)
                entries.append((slice(start, stop), weights))
        survival = rows(2)
        # The first cells recruit at the first age, and have no sublegal fish to look up.
        wanted = (
            both.reshape(-1)[bounds[1] :] for both in (self.rates, np.tile(policies.natural_mortality, 2), survival)
        )
        self._look_up_survival = table.bind(*wanted)
        # At each age the fish are of legal size in the first so many cells, and sublegal in the rest.
        fates = [(age, slice(stop), survival[1, :stop]) for age, stop in enumerate(bounds[1:]) if stop]
        fates += [(age, slice(stop, None), survival[0, stop:]) for age, stop in enumerate(bounds[1:]) if stop < cells]
        cohorts = rows(len(ages) + 1 + _SLIDES)
        self._windows = [
            _Window(
                window[:-1],
                list(window),
                [(weights, window[:, part], sums[:, part]) for part, weights in entries],
                [(window[age, part], share) for age, part, share in fates],
            )
            for window in (cohorts[top : top + len(ages) + 1] for top in range(_SLIDES + 1))
        ]
        self._top = _SLIDES
        self._window = self._windows[self._top]
        self.stock[:] = ([group.biomass for group in groups] / size)[:, None]
        self._window.ages[-1].fill(1)
        self._bind_curve(deck, parameters or {}, 3 - np.clip(ages, 1, 3))  # the oldest fish spawn first

    def _bind_curve(self, deck: QuotaDeck, parameters: Mapping[str, Floats], month_of_age: Ints) -> None:
        kind, environment = self.total.dtype, deck.environment.by_variable()
        self._month_of_age = month_of_age
        self._series = {name: np.array(environment[name].rows, dtype=kind) for name in deck.curve.series}
        self._variables = {name: np.zeros_like(self.total) for name in self._series}
        shared = {name: value for name, value in deck.curve.parameters.items() if name not in parameters}
        own = {name: values.astype(kind) for name, values in parameters.items()}
        arrays = {SPAWNERS: self.spawners, TOTAL_BIOMASS: self.total, **self._variables, **own}
        self._evaluate_curve = deck.curve.form.substitute(shared).bind(arrays, self.recruits)
        self._recruit_bits = self.recruits.view(f"u{kind.itemsize}")

    @property
    def stock(self) -> Floats:
        """The state: [age, cell], as weight on recruiting."""
        return self._window.stock

    def assess(self) -> None:
        """Work out `total` and `spawners`."""
        for weights, cohorts, sums in self._window.sums:
            matmul(weights, cohorts, sums)
        if self._yearling_row is not None:
            mature = exp(self._yearlings, self._yearlings)
            add(self.spawners, multiply(mature, self._window.ages[self._yearling_row], mature), self.spawners)

    def spawn(self, year: int | Ints) -> float:
        """Set next year's `recruits` by the curve. `year` counts into the series, for all cells or for each.

        Returns a recruitment that is negative or not a number if there is one, and otherwise the largest.
        """
        for name, rows in self._series.items():
            self._variables[name][:] = self._prorate(rows[year]) if name in PRORATED else rows[year, 0]
        self._evaluate_curve()
        if not 0 < (extreme := self._extreme_recruits()) < np.inf:
            self.recruits[:] = clear_extinct(self.recruits, self.spawners) + 0.0
            extreme = self._extreme_recruits()
        return extreme

    def _extreme_recruits(self) -> float:
        # Read as unsigned integers, negative numbers and NaN come above all others, so one pass finds them.
        return float(self.recruits[self._recruit_bits.argmax()])

    def _prorate(self, months: Floats) -> Any:
        if not self._run.prorated_series:
            return 0.0
        weights = (months[..., self._month_of_age] * self._mature).astype(months.dtype)
        weighted = weights @ self.stock if months.ndim == 1 else np.einsum("ca,ac->c", weights, self.stock)
        return (weighted + self._yearlings * months[..., 2]) / np.where(self.spawners > 0, self.spawners, 1)

    def fish(self, estimate_error: Floats | None = None, catch_error: Floats | None = None) -> None:
        """Set `quota`, and take `catch`. The errors multiply the biomass that is seen and the catch."""
        lower_level, upper_level, lower_proportion, upper_proportion, sublegal_share = self._rule
        quota, catch, legal, sublegal = self.quota, self.catch, self._legal, self._sublegal
        biomass = self._basis if estimate_error is None else self._basis * estimate_error
        minimum(biomass, upper_level, out=quota)
        upper_step = multiply(subtract(biomass, quota, catch), upper_proportion, catch)
        add(multiply(subtract(quota, lower_level, quota), lower_proportion, quota), upper_step, quota)
        maximum(quota, self._zeros, out=quota)  # several times faster than against a scalar
        if self._levels_cross:
            quota *= biomass >= lower_level

        taken = quota if catch_error is None else quota * catch_error
        multiply(taken, sublegal_share, sublegal)
        minimum(sublegal, multiply(self._sublegal_stock, self._half, legal), out=sublegal)
        subtract(taken, sublegal, legal)
        logical_or(self.capped, greater(legal, self._legal_stock, self._over), self.capped)
        minimum(legal, self._legal_stock, out=legal)
        divide(self._amounts, self._divisors, self.rates)
        # The solved F takes just each rate's share of the fish, so the catch needs no F.
        np.abs(self._catch_weights.dot(self._shares, catch), catch)

    def advance(self) -> None:
        """Let the survivors grow a year older, the oldest gathering in the last age, and add `recruits`."""
        self._look_up_survival()
        stock, ages, _, deaths = self._window
        for cohorts, survival in deaths:
            multiply(cohorts, survival, cohorts)
        if len(stock) > 1:
            oldest, next_oldest = ages[-2], ages[-3]
            add(next_oldest, multiply(oldest, self._plus_group_growth, oldest), next_oldest)
        self._top = self._top - 1 if self._top else _SLIDES
        self._window = self._windows[self._top]
        if self._top == _SLIDES:
            self._window.stock[1:] = stock[:-1]
        self._window.ages[0][:] = self.recruits
        self._window.ages[-1].fill(1)
