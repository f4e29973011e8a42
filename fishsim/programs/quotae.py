"""The `quotae` program: its input, tables and figures."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from fishsim.errors import Notes, listing
from fishsim.figures import Chart, Panel, Series, Sheet
from fishsim.models.quota_input import QuotaDeck, QuotaRun
from fishsim.models.quotae import ANNUAL_SERIES, Breakdown, QuotaResult, simulate_quotas
from fishsim.programs import Option, Program
from fishsim.programs.policy_figures import best_cell, policy_isopleths
from fishsim.readers.curve import read_curve
from fishsim.readers.quotae_checks import QuotaRecords, assemble
from fishsim.readers.quotae_deck import quotae_cards, read_quotae_cards
from fishsim.readers.settings import Node
from fishsim.readers.source import Source
from fishsim.results import Result, Table, columns, from_rows, stacked
from fishsim.writers.quotae_pages import UNITS, curve_heading, quotae_pages, quotae_punch

RECRUITMENT = Option(
    "recruitment",
    "CURVE",
    "A published curve's name, a formula such as 'REC=0.88*SPOP*EXP(-2.5E-6*SPOP)', or a saved fit. "
    "[default: the input's own, else ricker-transport]",
)
_MOST_LINES = 6


def read_records(source: Source, options: Mapping[str, Node], notes: Notes) -> QuotaRecords:
    if source.is_yaml:
        from fishsim.readers.quotae_yaml import QUOTAE_KEYS, read_quotae_section
        from fishsim.readers.yaml_file import read_yaml, top_section

        top = top_section(read_yaml(source, notes), "quotae", QUOTAE_KEYS)
        top.update(options)
        return read_quotae_section(top)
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
    from fishsim.readers.quotae_yaml import quotae_yaml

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
    return Result(
        "quotae",
        _tables(deck, finished),
        pages=lambda: quotae_pages(deck, results),
        figures=lambda: _figures(deck, finished),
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


def _tables(deck: QuotaDeck, results: Sequence[QuotaResult]) -> dict[str, Table]:
    policies = stacked(
        columns(
            run=number,
            age_at_recruitment=result.ages_at_recruitment[:, None],
            quota_proportion=result.quota_proportions,
            mean_yield=result.mean_yield,
            final_yield=result.final_yield,
        )
        for number, result in enumerate(results, 1)
    )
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


def rate_label(one: QuotaRun) -> str:
    return "Exploitation rate" if one.sets_exploitation_rate else "Quota proportion"


def run_title(deck: QuotaDeck, number: int, one: QuotaRun) -> str:
    levels = f"quota levels {one.lower_quota_level:,.10g} and {one.upper_quota_level:,.10g}"
    return f"{deck.title or deck.curve.name or 'Quota simulation'}, run {number}: {levels}"


def _figures(deck: QuotaDeck, results: Sequence[QuotaResult]) -> list[Sheet]:
    if not results:
        return []
    units = deck.units or UNITS
    bests = [best_cell(result.mean_yield) or (0, 0) for result in results]
    # The annual series are those of each run's best proportion, which a second, narrow pass follows.
    narrowed = tuple(
        replace(one, first_quota_proportion=result.quota_proportions[best[1]], quota_proportion_count=1)
        for one, result, best in zip(deck.runs, results, bests, strict=False)
    )
    followed = simulate_quotas(replace(deck, runs=narrowed), annual=True)
    sheets = []
    for number, (one, result, best, years) in enumerate(
        zip(deck.runs, results, bests, followed, strict=False), 1
    ):
        grid = rate_label(one), result.quota_proportions, result.ages_at_recruitment
        first, last, final = result.years[0], result.years[-1], result.final_yield
        panels: list[Panel] = [
            policy_isopleths(f"Mean yield, {first}-{last} ({units})", *grid, result.mean_yield, best),
            policy_isopleths(f"Yield in {last} ({units})", *grid, final, best_cell(final)),
        ]
        shown = sorted({best[0], *range(0, one.shape[0], -(-one.shape[0] // (_MOST_LINES - 1)))})
        for name in (ANNUAL_SERIES[1], ANNUAL_SERIES[0], *ANNUAL_SERIES[2:]):
            words = name.replace("_", " ").capitalize()
            lines = [
                Series(years.years, years.annual[name][row, 0], f"Recruited at age {one.first_age + row}")
                for row in shown
            ]
            title = f"{words} at {rate_label(one).lower()} {years.quota_proportions[0]:g}"
            panels.append(Chart(title, "Year", f"{words} ({units})", lines))
        sheets.append(Sheet(run_title(deck, number, one), panels))
    return sheets


PROGRAM = Program(
    read,
    run,
    "samples/quotae_california.dat --recruitment ricker-nonlinear",
    (RECRUITMENT,),
    punches=True,
    convert=convert,
    check=check,
)
