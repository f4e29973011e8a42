"""Simulates each run's policies, and says what went wrong or was capped."""

from typing import NamedTuple

import numpy as np

from fishsim.errors import Notes, listing
from fishsim.models.quota.inputs import QuotaDeck, QuotaRun
from fishsim.models.quota.policies import Policies, best_cell, policies_of
from fishsim.models.quota.quotae import Breakdown, QuotaResult, simulate_quotas

_FEW_DIGITS = 100


class Analysis(NamedTuple):
    deck: QuotaDeck
    results: list[QuotaResult]  # up to the first run that broke down, and with it
    failure: str | None

    @property
    def finished(self) -> list[QuotaResult]:
        return [result for result in self.results if not result.breakdown]

    @property
    def policies(self) -> Policies:
        return policies_of(self.deck.runs[: len(self.finished)])

    def best_years(self) -> list[tuple[tuple[int, int], QuotaResult]]:
        """Each run's best cell, and the annual series at its proportion. Only figures need this second pass."""
        cells = [best_cell(result.mean_yield) or (0, 0) for result in self.finished]
        narrowed = tuple(
            run._replace(first_quota_proportion=result.quota_proportions[column], quota_proportion_count=1)
            for run, result, (_, column) in zip(self.deck.runs, self.finished, cells, strict=False)
        )
        followed = simulate_quotas(self.deck._replace(runs=narrowed), annual=True) if narrowed else []
        return list(zip(cells, followed, strict=False))


def analyse(deck: QuotaDeck, notes: Notes) -> Analysis:
    analysis = Analysis(deck, *simulate(deck, notes))
    if 0 < max((result.mean_yield.max() for result in analysis.finished), default=0) < _FEW_DIGITS:
        notes.warn(None, "the printout cuts yields to whole numbers, and these are small; use --json or smaller units")
    return analysis


def simulate(deck: QuotaDeck, notes: Notes, annual: bool = False) -> tuple[list[QuotaResult], str | None]:
    """The results of the runs, and why the last of them broke down, if it did."""
    results = simulate_quotas(deck, annual)
    capped = {n: int(r.capped.sum()) for n, r in enumerate(results, 1) if not r.breakdown and r.capped.any()}
    if capped:
        notes.note(
            None,
            f"in some years the quota is above the whole stock of legal size, and is capped at it, under "
            f"{sum(capped.values())} of the policies of run{'s' * (len(capped) > 1)} {listing(capped)}",
        )
    breakdown = results[-1].breakdown
    return results, _explain(len(results), deck.runs[len(results) - 1], breakdown) if breakdown else None


def _explain(number: int, one: QuotaRun, breakdown: Breakdown) -> str:
    recruits = breakdown.recruits
    if np.isnan(recruits):
        problem = "recruitment or biomass has no finite value"
    elif recruits < 0:
        problem = f"recruitment is negative ({recruits:.6g})"
    else:
        limit = f"RMAX, {one.maximum_recruitment:.10g}" if one.has_recruitment_limit else "all bounds"
        problem = f"recruitment of {recruits:.7g} passes {limit}"
    proportion = one.quota_proportions[breakdown.proportion_index]
    policy = f"age at recruitment {breakdown.age_at_recruitment}, quota proportion {proportion:g}"
    kept = "; the results of the earlier runs are kept" if number > 1 else ""
    return f"run {number}, {policy}, year {breakdown.year}: {problem}{kept}"
