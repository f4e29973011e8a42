"""QUOTAE's printout and cards, laid out as in 1976."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from fishsim.arrays import Floats
from fishsim.models.quota.inputs import AgeGroup, QuotaDeck, QuotaRun
from fishsim.models.quota.quotae import ANNUAL_SERIES, QuotaResult
from fishsim.programs.quotae.analysis import Analysis
from fishsim.tables import Table
from fishsim.writers.printer import (
    NEW_PAGE,
    aligned,
    axis_labels,
    common_width,
    decimals,
    justified,
    page_text,
    real,
    truncated,
    whole_rows,
    whole_width,
)

_TITLE = "TWO STEP QUOTA SIMULATION MODEL FOR PACIFIC MACKEREL RH PARRISH MAY 18, 1976"
UNITS = "thousands of pounds"
_BASES = ("SPAWNING BIOMASS", "TOTAL BIOMASS", "THE BIOMASS OF AGEI + AGEII")
_INDENT = " " * 19
_WIDTH = 8


def printed_series(run: QuotaRun) -> tuple[str, ...]:
    return ANNUAL_SERIES[: (0, 1, len(ANNUAL_SERIES))[run.annual_output]]


def quotae_pages(analysis: Analysis, tables: dict[str, Table]) -> str:
    deck, results, _ = analysis
    lines = []
    for run, result in zip(deck.runs, results, strict=False):
        lines += _heading(deck, run)
        finished = result.breakdown.proportion_index if result.breakdown else run.quota_proportion_count
        for column in range(finished if run.annual_output else 0):
            for name in printed_series(run):
                lines += _annual(run, result, name, column)
        if result.breakdown:
            lines.append("RECRUITMENT BLEWUP OR FAILED")
            continue
        titles = f"{run.years:4d} YEAR MEAN YIELD", f"YIELD IN {result.years[-1]:4d}"
        for title, matrix in zip(titles, _matrices(result), strict=True):
            width = whole_width(_WIDTH, matrix)
            lines += policy_matrix(run, title, whole_rows(matrix, width), width)
    return page_text(lines)


def _matrices(result: QuotaResult) -> tuple[Floats, Floats]:
    return result.printed_mean_yield, truncated(result.final_yield)


def curve_heading(deck: QuotaDeck) -> str:
    return deck.curve.heading or f"REC={deck.curve.formula.text()}"


@lru_cache(maxsize=8)  # the same in most runs of a deck
def _biology(groups: tuple[AgeGroup, ...]) -> list[str]:
    ages, biomass, *ratios = zip(*groups, strict=True)
    columns = [list(map(str, ages)), decimals(biomass, 0), *(decimals(column, 3) for column in ratios)]
    return aligned(columns, (2, 13, 12, 15, 18))


def _heading(deck: QuotaDeck, run: QuotaRun) -> list[str]:
    lines = [
        f"{NEW_PAGE} {deck.title or _TITLE}",
        f"ALL POP FIGURES IN {(deck.units or UNITS).upper()}",
        f"NATURAL MORTALITY M={real(run.natural_mortality, 4, 2)}",
        f"SIMULATED FOR {run.years:4d} YEARS",
        f"STARTING POPULATION {run.first_year:4d}",
        "MODEL PARAMETERS BY AGE GROUP",
        "AGE    STARTING  PROPORTION     PROPORTION PROPORTION GROWTH",
        "GROUP POPULATION   SPAWNING  ANNUAL GROWTH        TO CAPTURE",
        *_biology(tuple(deck.ages_of(run))),
    ]
    if run.density_dependent_maturity:
        maturity = deck.yearling_maturity
        decline = np.format_float_positional(maturity.decline).removeprefix("0")
        lines += ["", "", f"EXTINCTION CURVE FOR PS(1)={maturity.maximum:g}*EXP(-{decline}*TPOP)"]
    return [
        *lines,
        *("", "", f"QUOTA BASED ON {_BASES[run.quota_basis]}", "", ""),
        f"LOWER QUOTA LEVEL ={real(run.lower_quota_level, 8, 0)}",
        f"LOWER QUOTA PROPORTION={real(run.lower_quota_proportion, 6, 3)}",
        f"UPPER QUOTA LEVEL = {real(run.upper_quota_level, 8, 0)}",
        *("", "", "RECRUITMENT MODEL", "", f" {curve_heading(deck)}", "", ""),
        f"IBT={run.first_age:4d}",
        f"IET={run.last_age_at_recruitment:4d}",
        f"IRUN={run.annual_output:4d}",
        f"ILOGI={run.density_dependent_maturity:4d}",
        f"IENV={run.annual_series:4d}",
        f"IPRO={run.prorated_series:4d}",
        f"IQSET={run.quota_basis:4d}",
        f"RMAX={real(run.maximum_recruitment, 8, 0) if run.has_recruitment_limit else '    NONE'}",
        f"SLP={real(run.sublegal_proportion, 4, 2)}",
        f"MAXA={run.last_age:4d}",
        f"QMIN={real(run.first_quota_proportion, 5, 3)}",
        f"QINC={real(run.quota_proportion_step, 5, 3)}",
        f"NQ={run.quota_proportion_count:4d}",
    ]


def _annual(run: QuotaRun, result: QuotaResult, name: str, column: int) -> list[str]:
    matrix = truncated(result.annual[name][:, column].T)
    labels = [f"{year:4d}" for year in result.years.tolist()]
    if run.quota_proportion_count == 1:
        matrix, labels = np.vstack([matrix, matrix.sum(axis=0) // run.years]), [*labels, "MEAN"]
    width = whole_width(_WIDTH, matrix)
    rate = "EXPLOITATION RATE" if run.sets_exploitation_rate else "UPPER QUOTA PROPORTION"
    title = f"ANNUAL {name.replace('_', ' ').upper()}, {rate} ={real(result.quota_proportions[column], 6, 3)}"
    header = "SEASON" + justified(map(str, result.ages_at_recruitment), width)
    rows = [f"{label:<5} {row}" for label, row in zip(labels, whole_rows(matrix, width), strict=True)]
    return ["", _INDENT + title, "", _INDENT + "AGE AT RECRUITMENT", header, *rows]


def policy_matrix(run: QuotaRun, title: str, rows: Sequence[str], width: int) -> list[str]:
    """A page of one value by policy. `rows` run from the youngest age, in cells of this width."""
    lines = [NEW_PAGE, _INDENT + title, "AGE", "AT", "REC."]
    for age in range(run.last_age_at_recruitment, run.first_age - 1, -1):
        lines += ["", f"{age:2d}".ljust(6) + rows[age - run.first_age]]
    axis = _axis(run.first_quota_proportion, run.quota_proportion_step, run.quota_proportion_count, width)
    name = "EXPLOITATION RATE" if run.sets_exploitation_rate else "QUOTA PROPORTION"
    return [*lines, "", "", " " * 6 + axis, "", " " * 30 + name]


@lru_cache(maxsize=8)
def _axis(first: float, step: float, count: int, width: int) -> str:
    labels = axis_labels(first, step, count)
    return justified(labels, common_width(width, [labels]))


def quotae_punch(analysis: Analysis) -> str:
    from fishsim.writers.punch import punched_rows

    results = analysis.results
    matrices = [matrix for result in results if not result.breakdown for matrix in _matrices(result)]
    return page_text(card for matrix in matrices for row in punched_rows(matrix[::-1]) for card in row)
