"""The printout of `risk`, with matrices laid out as QUOTAE's."""

import numpy as np

from fishsim.answers import Answer, amount, answer, units_words
from fishsim.models.simulation.risk import RiskJob
from fishsim.programs.common.rule_choice import performance_words
from fishsim.programs.quotae.pages import UNITS, curve_heading, policy_matrix
from fishsim.programs.risk.analysis import Analysis
from fishsim.tables import Table
from fishsim.writers.printer import common_width, page_text, page_width, table_lines

_PERCENTAGES = {
    "risk_per_year": "PERCENT OF YEARS WITH SPAWNING BIOMASS UNDER THE LIMIT",
    "risk_ever": "PERCENT OF HISTORIES EVER UNDER THE LIMIT",
    "prob3": "PERCENT OF HISTORIES UNDER THE LIMIT IN THE WORST YEAR",
    "share_closed": "PERCENT OF YEARS CLOSED",
}
_WIDTH, _MARGIN = 8, 8


def rule_words(table: Table, row: int) -> str:
    lower, upper = table["lower_quota_level"][row], table["upper_quota_level"][row]
    steps = [f"no catch below {lower:,.10g}"] * bool(lower)
    steps += [f"{table['lower_quota_proportion'][row]:g} of the excess up to {upper:,.10g}"] * bool(upper > lower)
    steps += [f"{table['quota_proportion'][row]:g} of the biomass{' above that' * bool(upper)}"]
    return f"run {table['run'][row]}: fish from age {table['age_at_recruitment'][row]}; {', then '.join(steps)}"


def _assumptions(job: RiskJob, table: Table) -> list[str]:
    chance = job.chance
    deviates = f"its deviations are lognormal, with sigma {chance.sigma:.4g} and rho {chance.rho:.3g}"
    return [
        units_words(job.deck.units or UNITS),
        f"recruitment follows {job.deck.curve.name or curve_heading(job.deck)}",
        f"its deviations are the fit's residuals, in blocks of {chance.block} years" if chance.residuals else deviates,
        f"the curve is the {'median' if chance.about_median else 'mean'} of recruitment"
        + f", and the mean is {np.exp(chance.sigma**2 / 2):.3g} times that"
        * (chance.about_median and not chance.residuals),
        f"the quota is set from the biomass of {job.assessment_lag} year(s) before" * bool(job.assessment_lag),
        f"{chance.environment_years} observed years of environment are drawn in blocks of {chance.block}"
        * bool(chance.environment_years),
        "the parameters are drawn from the fit's bootstrap" * bool(chance.draws),
        f"the biomass estimate has a CV of {chance.assessment_cv:g}, and the catch taken of {chance.catch_cv:g}",
        (
            f"there are {chance.replicates:,} replicates (seed {chance.seed}), "
            f"and the first {job.burn_in} year(s) are left out"
        ),
        f"the limit of spawning biomass is {amount(job.limit)}",
        f"RMAX capped recruitment in {table['share_rmax_capped'].mean():.3%} of years"
        * bool(table["share_rmax_capped"].any()),
        "there is one natural mortality, and every age from that of recruitment is fished alike",
    ]


def _verdict(analysis: Analysis, table: Table) -> list[str]:
    aims, best, full = analysis.inputs.aims, analysis.best, analysis.on_full_stock
    if aims is None:
        best = int(table["mean_yield"].argmax())
        danger = (
            f"its spawners are under the limit in {table['risk_per_year'][best]:.1%} of years; "
            "--max-risk names a safe rule"
        )
        return [
            f"the highest mean yield, {amount(table['mean_yield'][best])}, is that of {rule_words(table, best)}",
            danger,
        ]
    if best is None:
        return ["no rule is recommended, since none stays within the limits"]
    lines = [f"recommended, {rule_words(table, best)}", performance_words(aims, table, best)]
    for prefix, how in (
        (("full_stock", "on the full stock"), ("fleet", "with the fleet's own selectivity too")) if full else ()
    ):
        risk, landings = full[f"{prefix}_risk"], full[f"{prefix}_mean_yield"]
        verdict = ", which is above the risk allowed" * (risk > aims.limits[aims.risk])
        lines.append(f"{how}, mean landings are {landings:,.6g} and the risk is {risk:.3g}{verdict}")
    return lines


def risk_answer(analysis: Analysis, tables: dict[str, Table]) -> Answer:
    job, table, joined = analysis.job, tables["policies"], analysis.inputs.joined
    settled = [line for line in joined.lines if "of recruitment" not in line] if joined else []
    return answer(
        "Quota rules under random recruitment",
        job.deck.title,
        _verdict(analysis, table),
        _assumptions(job, table) + settled,
    )


def risk_pages(analysis: Analysis, tables: dict[str, Table]) -> str:
    job, table = analysis.job, tables["policies"]
    lines = table_lines(
        "The best rules within the risk, tried again on fresh histories", tables.get("recommendation", {})
    )
    largest = table["mean_yield"].max()
    places = max(0, 3 - int(np.floor(np.log10(largest)))) if largest > 0 else 0
    start = 0
    for number, run in enumerate(job.deck.runs, 1):
        rows, start = slice(start, start + run.policy_count), start + run.policy_count
        rule = f"RUN {number}, QUOTA LEVELS {run.lower_quota_level:.10g} AND {run.upper_quota_level:.10g}"
        rule += f", LOWER PROPORTION {run.lower_quota_proportion:g}"
        matrices = {f"MEAN YIELD OVER {run.years - job.burn_in} YEARS": (table["mean_yield"][rows], places)}
        matrices |= {title: (100 * table[name][rows], 1) for name, title in _PERCENTAGES.items()}
        for title, (values, decimals) in matrices.items():
            width = common_width(_WIDTH, [["", f"{values.max():.{decimals}f}"]])
            across = max((page_width() - _MARGIN) // width, 1)
            for first in range(0, run.shape[1], across):
                strip = values.reshape(run.shape)[:, first : first + across]
                own = run._replace(
                    first_quota_proportion=run.quota_proportions[first], quota_proportion_count=strip.shape[1]
                )
                text = [(f"%{width}.{decimals}f" * len(row)) % tuple(row) for row in strip.tolist()]
                lines += policy_matrix(own, f"{rule}: {title}", text, width)
    return page_text(lines)
