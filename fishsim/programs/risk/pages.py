"""The printout of `risk`, with matrices laid out as QUOTAE's."""

import numpy as np

from fishsim.models.simulation.risk import RiskJob
from fishsim.programs.common.rule_choice import performance_words
from fishsim.programs.quotae.pages import UNITS, curve_heading, policy_matrix
from fishsim.programs.risk.analysis import Analysis
from fishsim.tables import Table
from fishsim.writers.printer import common_width, heading, page_text, table_lines, wrapped

_PERCENTAGES = {
    "risk_per_year": "PERCENT OF YEARS WITH SPAWNING BIOMASS UNDER THE LIMIT",
    "risk_ever": "PERCENT OF HISTORIES EVER UNDER THE LIMIT",
    "prob3": "PERCENT OF HISTORIES UNDER THE LIMIT IN THE WORST YEAR",
    "share_closed": "PERCENT OF YEARS CLOSED",
}
_WIDTH = 8


def rule_words(table: Table, row: int) -> str:
    lower, upper = table["lower_quota_level"][row], table["upper_quota_level"][row]
    steps = [f"no catch below {lower:,.10g}"] * bool(lower)
    steps += [f"{table['lower_quota_proportion'][row]:g} of the excess up to {upper:,.10g}"] * bool(upper > lower)
    steps += [f"{table['quota_proportion'][row]:g} of the biomass{' above that' * bool(upper)}"]
    return f"run {table['run'][row]}: fish from age {table['age_at_recruitment'][row]}; {', then '.join(steps)}"


def _assumptions(job: RiskJob, table: Table) -> list[str]:
    chance = job.chance
    deviates = f"lognormal deviates with sigma {chance.sigma:.4g} and rho {chance.rho:.3g}"
    lines = [
        f"all figures in {job.deck.units or UNITS}",
        f"recruitment model {curve_heading(job.deck)}",
        f"the fit's residuals, in blocks of {chance.block} years" if chance.residuals else deviates,
        f"the curve is the {'median' if chance.about_median else 'mean'} of recruitment"
        + f", and the mean is {np.exp(chance.sigma**2 / 2):.3g} times that"
        * (chance.about_median and not chance.residuals),
        f"the quota is set from the biomass of {job.assessment_lag} year(s) before" * bool(job.assessment_lag),
        f"{chance.environment_years} observed years of environment, in blocks of {chance.block}"
        * bool(chance.environment_years),
        "parameters drawn from the fit's bootstrap" * bool(chance.draws),
        f"CV of the biomass estimate {chance.assessment_cv:g}, and of the catch {chance.catch_cv:g}",
        f"{chance.replicates} replicates, seed {chance.seed}, first {job.burn_in} year(s) left out",
        f"limit of spawning biomass {job.limit:.7g}",
        f"RMAX capped recruitment in {table['share_rmax_capped'].mean():.3%} of years",
    ]
    return [line.upper() for line in lines]


def _verdict(analysis: Analysis, table: Table) -> list[str]:
    aims, best, full = analysis.inputs.aims, analysis.best, analysis.on_full_stock
    if aims is None or best is None:
        return ["", "no rule is recommended"] * (aims is not None)
    lines = ["", f"recommended, {rule_words(table, best)}", performance_words(aims, table, best)]
    for prefix, how in (
        (("full_stock", "on the full stock"), ("fleet", "with the fleet's own selectivity too")) if full else ()
    ):
        risk, landings = full[f"{prefix}_risk"], full[f"{prefix}_mean_yield"]
        verdict = ", which is above the risk allowed" * (risk > aims.limits[aims.risk])
        lines.append(f"{how}, mean landings are {landings:,.6g} and the risk is {risk:.3g}{verdict}")
    return lines


def risk_pages(analysis: Analysis, tables: dict[str, Table]) -> str:
    job, table, recommendation = analysis.job, tables["policies"], tables.get("recommendation", {})
    joined = analysis.inputs.joined
    settled = [line.upper() for line in joined.lines if "of recruitment" not in line] if joined else []
    lines = heading("Quota rules under random recruitment", job.deck.title or "", *_assumptions(job, table), *settled)
    lines += table_lines("The best rules within the risk, tried again on fresh histories", recommendation)
    lines += [part for line in _verdict(analysis, table) for part in wrapped(line.upper())]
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
            layout = f"%{width}.{decimals}f" * run.shape[1]
            text = [layout % tuple(row) for row in values.reshape(run.shape).tolist()]
            lines += policy_matrix(run, f"{rule}: {title}", text, width)
    return page_text(lines)
