"""QUOTAE: yields under a two-step quota rule (Parrish and MacCall 1978, Appendix II)."""

from dataclasses import dataclass
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from fishsim.arrays import Bools, Floats, Ints
from fishsim.models.quota.fishery import Fishery, stepping
from fishsim.models.quota.inputs import QuotaDeck, QuotaRun
from fishsim.models.quota.policies import Policies, batches, policies_of
from fishsim.models.quota.survival_table import SurvivalTable

ANNUAL_SERIES = ("spawning_biomass", "yield", "total_biomass", "recruitment")
BLOCK_CELLS = 8192  # enough to hide the cost of calling numpy, and few enough to stay in cache
_SETTLING_CHECK = 20  # years between looks for stocks that have stopped changing
_DRIFT = 1e-7  # the share by which a settled stock may yet change


class Breakdown(NamedTuple):
    """The first policy of a run whose recruitment passed RMAX, went negative or had no value."""

    age_at_recruitment: int
    proportion_index: int
    year: int
    recruits: float


@dataclass(frozen=True)
class QuotaResult:
    """One run's results, in the deck's units. Matrices are [age at recruitment, quota proportion]."""

    ages_at_recruitment: Ints
    quota_proportions: Floats
    years: Ints
    mean_yield: Floats
    final_yield: Floats
    printed_mean_yield: Floats  # as in 1976: the whole-number mean of the truncated years
    capped: Bools  # whether a quota ever exceeded the stock of legal size
    annual: dict[str, Floats]  # [age, proportion, year] for each of ANNUAL_SERIES, or empty
    breakdown: Breakdown | None


class _Totals:
    """What is kept of each policy's years. The rows of `values` go by the names beside it."""

    def __init__(self, values: Floats) -> None:
        self.values = values
        self.catch, self.truncated, self.final, self.capped, self.failed_year, self.failed_value = values

    def note_failures(self, failed: Bools, year: int, recruits: Floats) -> None:
        first = failed & (self.failed_year == 0)
        self.failed_year[first], self.failed_value[first] = year + 1, recruits[first]


def simulate_quotas(deck: QuotaDeck, annual: bool = False) -> list[QuotaResult]:
    """Run every policy of the deck, up to the first run that breaks down.

    Annual series are kept for the runs that ask for them, or for all with `annual`.
    """
    policies = policies_of(deck.runs)
    survival = SurvivalTable(run.natural_mortality for run in deck.runs)
    totals = _Totals(np.zeros((6, policies.size)))
    ends = list(accumulate(run.policy_count for run in deck.runs))
    histories = {
        number: np.empty((len(ANNUAL_SERIES), run.policy_count, run.years))
        for number, run in enumerate(deck.runs)
        if annual or run.annual_output
    }
    for run, block in batches(deck.runs, policies, BLOCK_CELLS):
        history = np.empty((run.years, len(ANNUAL_SERIES), block.size)) if annual or run.annual_output else None
        with stepping():
            _step_years(deck, run, block, survival, totals, history)
        if history is not None:
            owners = np.searchsorted(ends, block.position, side="right")
            for owner in set(owners.tolist()):
                mine = owners == owner
                histories[owner][:, block.position[mine] - ends[owner]] = history[..., mine].transpose(1, 2, 0)

    years = np.repeat([run.years for run in deck.runs], [run.policy_count for run in deck.runs])
    matrices = np.array([totals.catch / years, totals.final, np.floor(totals.truncated / years)])
    capped, first_failed = totals.capped > 0, np.append(totals.failed_year, 1).nonzero()[0][0]
    results = []
    for number, (run, end) in enumerate(zip(deck.runs, ends, strict=True)):
        shape, cells = run.shape, slice(end - run.policy_count, end)
        mean, final, printed = matrices[:, cells].reshape(3, *shape)
        series = histories[number].reshape(-1, *shape, run.years) if number in histories else ()
        results.append(
            QuotaResult(
                ages_at_recruitment=run.ages_at_recruitment,
                quota_proportions=policies.quota_proportion[cells][: shape[1]],
                years=np.arange(run.first_year, run.first_year + run.years),
                mean_yield=mean,
                final_yield=final,
                printed_mean_yield=printed,
                capped=capped[cells].reshape(shape),
                annual=dict(zip(ANNUAL_SERIES, series, strict=False)),
                breakdown=_breakdown(run, totals, cells) if first_failed < end else None,
            )
        )
        if first_failed < end:
            break
    return results


def _step_years(
    deck: QuotaDeck,
    run: QuotaRun,
    block: Policies,
    survival: SurvivalTable,
    kept: _Totals,
    history: Floats | None,
) -> None:
    """Simulate a block into `kept`. Without an environment, a settled stock is stepped no further."""
    fishery = Fishery(deck, run, block, survival)
    totals = _Totals(np.zeros((6, block.size)))
    ceiling = block.maximum_recruitment.min()
    can_settle = history is None and not deck.curve.series
    for year in range(run.years):
        left = run.years - 1 - year
        before = fishery.stocks.numbers.copy() if can_settle and left and year and left % _SETTLING_CHECK == 0 else None
        fishery.count_spawners()
        fishery.spawn(year)
        if not (fishery.recruits.min() >= 0 and fishery.recruits.max() <= ceiling):
            failed = ~((fishery.recruits <= block.maximum_recruitment) & (fishery.recruits >= 0))
            totals.note_failures(failed, year, fishery.recruits)
            fishery.recruits[failed] = 0
        fishery.set_quota(fishery.quota_basis)
        fishery.take_catch()
        totals.catch += fishery.catch
        totals.truncated += np.floor(fishery.catch, totals.final)
        if history is not None:
            history[year] = fishery.biomass.spawning, fishery.catch, fishery.biomass.total, fishery.recruits
        fishery.age_survivors()
        if before is not None and len(moving := _unsettled(fishery, before, left)) <= 0.8 * block.size:
            going_on = totals.values.take(moving, axis=1)
            _finish(fishery, totals, left, run, kept)
            if not len(moving):
                return
            stock, capped = fishery.stocks.numbers.take(moving, axis=1), fishery.capped[moving]
            block, totals = block.select(moving), _Totals(going_on)
            del fishery  # so that its memory, already in cache, serves again
            fishery = Fishery(deck, run, block, survival)
            fishery.stocks.numbers[:], fishery.capped[:] = stock, capped
    _finish(fishery, totals, 0, run, kept)


def _unsettled(fishery: Fishery, before: Floats, years_left: int) -> Ints:
    """The cells that, changing as they now do, could yet drift by `_DRIFT` or to another printed yield."""
    before /= fishery.stocks.numbers
    before -= 1  # NaN for an empty age that stayed empty, which fmax passes over
    steady = ~(np.fmax.reduce(np.abs(before, out=before)) > _DRIFT / years_left)
    same_print = np.floor(fishery.catch * (1 - _DRIFT)) == np.floor(fishery.catch * (1 + _DRIFT))
    return np.flatnonzero(~(steady & same_print))


def _finish(fishery: Fishery, totals: _Totals, repeats: int, run: QuotaRun, kept: _Totals) -> None:
    """Keep the totals, as they stand once the year just fished has come round `repeats` more times."""
    totals.catch += repeats * fishery.catch
    totals.truncated += repeats * np.floor(fishery.catch)
    totals.final[:], totals.capped[:] = fishery.catch, fishery.capped
    totals.note_failures(~np.isfinite(totals.catch + fishery.biomass.total), run.years - 1, totals.catch * np.nan)
    for row, values in zip(kept.values, totals.values, strict=True):
        row[fishery.policies.position] = values


def _breakdown(run: QuotaRun, totals: _Totals, cells: slice) -> Breakdown:
    years, recruits = (values[cells].reshape(run.shape) for values in (totals.failed_year, totals.failed_value))
    column, row = np.argwhere(years.T)[0].tolist()  # the first in the 1976 order
    year = run.first_year + int(years[row, column]) - 1
    return Breakdown(run.first_age + row, column, year, float(recruits[row, column]))
