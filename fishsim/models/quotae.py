"""QUOTAE: yields under a two-step quota rule (Parrish and MacCall 1978, Appendix II)."""

from dataclasses import dataclass

import numpy as np

from fishsim.arrays import Bools, Floats, Ints
from fishsim.models.catch import SurvivalCurves
from fishsim.models.fishery import BLOCK_CELLS, Fishery, Policies, batches, policies_of
from fishsim.models.quota_input import QuotaDeck, QuotaRun

ANNUAL_SERIES = ("spawning_biomass", "yield", "total_biomass", "recruitment")


@dataclass(frozen=True)
class Breakdown:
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
    """What is kept of each policy's years, with policies along the last axis."""

    def __init__(self, policies: int) -> None:
        self.values = np.zeros((6, policies))
        self.catch, self.truncated, self.final, self.demand, self.failed_year, self.failed_value = self.values
        self.failed_year[:] = -1


def simulate_quotas(deck: QuotaDeck, annual: bool = False) -> list[QuotaResult]:
    """Run every policy of the deck, up to the first run that breaks down.

    Annual series are kept for the runs that ask for them, or for all with `annual`.
    """
    policies = policies_of(deck.runs)
    survival = SurvivalCurves(np.array([run.natural_mortality for run in deck.runs]))
    totals = _Totals(len(policies))
    ends = np.cumsum([run.policy_count for run in deck.runs])
    histories = [
        np.empty((len(ANNUAL_SERIES), run.policy_count, run.years)) if annual or run.annual_output else None
        for run in deck.runs
    ]
    for run, block in batches(deck.runs, policies, BLOCK_CELLS):
        history = (
            np.empty((run.years, len(ANNUAL_SERIES), len(block))) if annual or run.annual_output else None
        )
        with np.errstate(all="ignore"):
            block_totals = _step_years(Fishery(deck, run, block, survival), block, run.years, history)
        totals.values[:, block.position] = block_totals.values
        if history is not None:
            owners = np.searchsorted(ends, block.position, side="right")
            for owner in np.unique(owners):
                kept, mine = histories[owner], owners == owner
                assert kept is not None  # runs of one block agree on whether they keep their years
                kept[:, block.position[mine] - ends[owner]] = history[..., mine].transpose(1, 2, 0)

    results = []
    for run, end, kept in zip(deck.runs, ends, histories, strict=True):
        results.append(_result(run, totals, slice(end - run.policy_count, end), kept))
        if results[-1].breakdown:
            break
    return results


def _step_years(fishery: Fishery, policies: Policies, years: int, history: Floats | None) -> _Totals:
    totals = _Totals(len(policies))
    lowest_ceiling = policies.maximum_recruitment.min()
    whole = np.empty(len(policies))
    for year in range(years):
        fishery.assess()
        recruits = fishery.expected_recruits(year)
        if not (recruits.max() <= lowest_ceiling and recruits.min() >= 0):
            sound = (recruits <= policies.maximum_recruitment) & (recruits >= 0)
            _note_failures(totals, ~sound, year, recruits)
            recruits = np.where(sound, recruits, 0.0)
        fishery.fish()
        totals.catch += fishery.catch
        totals.truncated += np.floor(fishery.catch, out=whole)
        if history is not None:
            history[year] = fishery.spawners, fishery.catch, fishery.total, recruits
        fishery.advance(recruits)
    _note_failures(totals, ~np.isfinite(totals.catch + fishery.total), years - 1, totals.catch * np.nan)
    totals.final[:], totals.demand[:] = fishery.catch, fishery.highest_demand
    return totals


def _note_failures(totals: _Totals, failed: Bools, year: int, recruits: Floats) -> None:
    first = failed & (totals.failed_year < 0)
    totals.failed_year[first], totals.failed_value[first] = year, recruits[first]


def _result(run: QuotaRun, totals: _Totals, cells: slice, history: Floats | None) -> QuotaResult:
    catch, truncated, final, demand, failed_year, failed_value = totals.values[:, cells].reshape(
        6, *run.shape
    )
    breakdown = None
    if failed_year.max() >= 0:
        column, row = (int(index) for index in np.argwhere(failed_year.T >= 0)[0])  # the 1976 order
        year = run.first_year + int(failed_year[row, column])
        breakdown = Breakdown(run.first_age + row, column, year, float(failed_value[row, column]))
    series = () if history is None else history.reshape(-1, *run.shape, run.years)
    return QuotaResult(
        ages_at_recruitment=run.ages_at_recruitment,
        quota_proportions=run.quota_proportions,
        years=np.arange(run.first_year, run.first_year + run.years),
        mean_yield=catch / run.years,
        final_yield=final,
        printed_mean_yield=truncated // run.years,
        capped=demand > 1,
        annual=dict(zip(ANNUAL_SERIES, series, strict=False)),
        breakdown=breakdown,
    )
