"""The tables of `quotae`."""

from collections.abc import Sequence

import numpy as np

from fishsim.models.quota.inputs import QuotaDeck, QuotaRun
from fishsim.models.quota.policies import Policies
from fishsim.programs.quotae.analysis import Analysis
from fishsim.programs.quotae.pages import curve_heading
from fishsim.tables import Table, columns, from_rows, stacked


def quotae_tables(analysis: Analysis) -> dict[str, Table]:
    deck, results = analysis.deck, analysis.finished
    policies = policy_table(deck.runs[: len(results)], analysis.policies) if results else {}
    for name in ("mean_yield", "final_yield") if results else ():
        policies[name] = np.concatenate([getattr(result, name) for result in results], axis=None)
    annual = stacked(
        columns(
            run=number,
            age_at_recruitment=result.ages_at_recruitment[:, None, None],
            quota_proportion=result.quota_proportions[:, None],
            year=result.years,
            **result.annual,
        )
        for number, result in enumerate(results, 1)
        if result.annual
    )
    tables = {"runs": runs_table(deck, deck.runs[: len(results)]), "policies": policies}
    return (
        tables
        | ({"annual": annual} if annual else {})
        | ({"recruitment": from_rows([deck.settled])} if deck.settled else {})
    )


def runs_table(deck: QuotaDeck, runs: Sequence[QuotaRun]) -> Table:
    bases = ("spawning_biomass", "total_biomass", "ages_1_and_2")
    shown = ("first_year", "years", "natural_mortality", "lower_quota_level", "upper_quota_level")
    shown_too = ("lower_quota_proportion", "sublegal_proportion")
    curve = curve_heading(deck)
    return from_rows(
        [
            {"run": number}
            | {name: getattr(one, name) for name in shown + shown_too}
            | {"quota_basis": bases[one.quota_basis], "recruitment": curve}
            for number, one in enumerate(runs, 1)
        ]
    )


def policy_table(runs: Sequence[QuotaRun], policies: Policies) -> Table:
    """The columns that name each policy, in the deck's order."""
    return {
        "run": np.arange(1, len(runs) + 1).repeat([one.policy_count for one in runs]),
        "age_at_recruitment": policies.age_at_recruitment,
        "quota_proportion": policies.quota_proportion,
    }
