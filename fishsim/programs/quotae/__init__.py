"""The `quotae` program: its input, tables and figures."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

import numpy as np

from fishsim.errors import Notes, listing
from fishsim.models.quota.inputs import QuotaDeck, QuotaRun
from fishsim.models.quota.policies import policies_of
from fishsim.models.quota.quotae import Breakdown, QuotaResult, simulate_quotas
from fishsim.programs import Option, Program
from fishsim.programs.quotae.checks import QuotaRecords, assemble
from fishsim.programs.quotae.deck import quotae_cards, read_quotae_cards
from fishsim.programs.quotae.pages import curve_heading, quotae_pages, quotae_punch
from fishsim.readers.settings import Node
from fishsim.readers.source import Source
from fishsim.readers.stocks.curve import read_curve
from fishsim.results import Result, Table, columns, from_rows, stacked

if TYPE_CHECKING:
    from fishsim.figures import Sheet

RECRUITMENT = Option(
    "recruitment",
    "CURVE",
    "A published curve's name, a formula such as 'REC=0.88*SPOP*EXP(-2.5E-6*SPOP)', or a saved fit. "
    "[default: the input's own, else ricker-transport]",
)
_FEW_DIGITS = 100


def read_records(source: Source, options: Mapping[str, Node], notes: Notes) -> QuotaRecords:
    if source.is_yaml:
        from fishsim.programs.quotae.yaml_form import QUOTAE_KEYS, quotae_settings, read_quotae_section

        return read_quotae_section(quotae_settings(source, "quotae", QUOTAE_KEYS, options, notes))
    records = read_quotae_cards(source, notes)
    if "recruitment" in options:
        records.curve = read_curve(options["recruitment"], records.environment)
        records.curve_place = options["recruitment"].place
    return records


def read(source: Source, options: Mapping[str, Node], notes: Notes) -> QuotaDeck:
    return assemble(read_records(source, options, notes), notes)


def check(source: Source, options: Mapping[str, Node], notes: Notes) -> QuotaDeck:
    """Read a deck whose curve may be left for the command line to name."""
    records = read_records(source, options, notes)
    return assemble(records, notes, needs_series=records.curve is not None)


def convert(source: Source, options: Mapping[str, Node], to_yaml: bool, notes: Notes) -> str:
    from fishsim.programs.quotae.yaml_form import quotae_yaml

    deck = check(source, options, notes)
    return quotae_yaml(deck) if to_yaml else quotae_cards(deck, source.place, notes)


def simulate(deck: QuotaDeck, notes: Notes, annual: bool = False) -> tuple[list[QuotaResult], str | None]:
    """The results of the runs, and why the last of them broke down, if it did."""
    results = simulate_quotas(deck, annual)
    capped = {n: int(r.capped.sum()) for n, r in enumerate(results, 1) if not r.breakdown and r.capped.any()}
    if capped:
        notes.warn(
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


def run(deck: QuotaDeck, notes: Notes) -> Result:
    results, failure = simulate(deck, notes)
    finished = [result for result in results if not result.breakdown]
    if 0 < max((result.mean_yield.max() for result in finished), default=0) < _FEW_DIGITS:
        notes.warn(None, "the printout cuts yields to whole numbers, and these are small; use --json or smaller units")

    def figures() -> "list[Sheet]":
        from fishsim.programs.quotae.figures import quotae_figures

        return quotae_figures(deck, finished)

    return Result(
        "quotae",
        _tables(deck, finished),
        pages=lambda: quotae_pages(deck, results),
        figures=figures,
        cards=lambda: quotae_punch(results),
        failure=failure,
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


def policy_table(runs: tuple[QuotaRun, ...]) -> Table:
    """The columns that name each policy, in the deck's order."""
    if not runs:
        return {}
    policies = policies_of(runs)
    return {
        "run": np.arange(1, len(runs) + 1).repeat([one.policy_count for one in runs]),
        "age_at_recruitment": policies.age_at_recruitment,
        "quota_proportion": policies.quota_proportion,
    }


def _tables(deck: QuotaDeck, results: Sequence[QuotaResult]) -> dict[str, Table]:
    policies = policy_table(deck.runs[: len(results)])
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
    return tables | ({"annual": annual} if annual else {})


PROGRAM = Program(
    read,
    run,
    "samples/quotae_california.dat --recruitment ricker-nonlinear",
    (RECRUITMENT,),
    punches=True,
    convert=convert,
    check=check,
)
