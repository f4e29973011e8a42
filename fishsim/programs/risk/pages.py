"""The printout of `risk`, with matrices laid out as QUOTAE's."""

from collections.abc import Iterator

import numpy as np

from fishsim.answers import Answer, amount, answer, counted, units_words
from fishsim.models.simulation.risk import RiskJob
from fishsim.programs.common.environment.across import MOST_IN_WORDS, cost_words, under_all
from fishsim.programs.common.environment.words import NO_TERM
from fishsim.programs.common.joining import Joined
from fishsim.programs.common.rule_choice import performance_words
from fishsim.programs.quotae.pages import UNITS, policy_matrix
from fishsim.programs.risk.analysis import Analysis
from fishsim.programs.risk.tables import policies_table, scenario_rows
from fishsim.tables import Table, filled
from fishsim.writers.printer import common_width, page_text, page_width, table_lines

_PERCENTAGES = {
    "risk_per_year": "PERCENT OF YEARS WITH SPAWNING BIOMASS UNDER THE LIMIT",
    "risk_ever": "PERCENT OF REPLICATES EVER UNDER THE LIMIT",
    "prob3": "PERCENT OF REPLICATES UNDER THE LIMIT IN THE WORST YEAR",
    "share_closed": "PERCENT OF YEARS CLOSED",
}
_WIDTH = 8
_MARGIN = 8


def rule_words(table: Table, row: int) -> str:
    lower = table["lower_quota_level"][row]
    upper = table["upper_quota_level"][row]
    steps = []
    if lower:
        steps.append(f"no catch below {lower:,.10g}")
    if upper > lower:
        steps.append(f"{table['lower_quota_proportion'][row]:g} of the excess up to {upper:,.10g}")
    steps.append(f"{table['quota_proportion'][row]:g} of the biomass{' above that' if upper else ''}")
    return f"run {table['run'][row]}: fish from age {table['age_at_recruitment'][row]}; {', then '.join(steps)}"


def _assumptions(job: RiskJob, joined: Joined | None) -> Iterator[str]:
    errors = job.errors
    yield units_words(job.deck.units or UNITS)
    yield f"recruitment follows {job.deck.curve.name or 'REC=' + job.deck.curve.formula.text(6)}"
    if not job.deck.curve.series:
        yield NO_TERM
    if errors.residuals:
        yield f"its deviations are the fit's residuals, in blocks of {errors.block} years"
    else:
        yield f"its deviations are lognormal, with sigma {errors.sigma:.4g} and rho {errors.rho:.3g}"
    centre = f"the curve is the {'median' if errors.about_median else 'mean'} of recruitment"
    if errors.about_median and not errors.residuals:
        centre += f", and the mean is {np.exp(errors.sigma**2 / 2):.3g} times that"
    yield centre
    if job.assessment_lag:
        yield f"the quota is set from the biomass of {counted(job.assessment_lag, 'year')} before"
    if errors.environment_years:
        yield f"{errors.environment_years} observed years of environment are drawn in blocks of {errors.block}"
    if errors.draws:
        yield "the parameters are drawn from the fit's bootstrap"
    yield f"the biomass estimate has a CV of {errors.assessment_cv:g}, and the catch taken of {errors.catch_cv:g}"
    left_out = f", and the statistics leave out the first {counted(job.burn_in, 'year')}" if job.burn_in else ""
    yield f"there are {errors.replicates:,} replicates (seed {errors.seed}){left_out}"
    yield f"the limit of spawning biomass is {amount(job.limit)}"
    yield "there is one natural mortality, and every age from that of recruitment is fished alike"
    if joined:
        yield from (line for line in joined.lines if "of recruitment" not in line)


def _verdict(analysis: Analysis, table: Table) -> Iterator[str]:
    aims = analysis.inputs.aims
    if analysis.scenarios:
        yield from _under_scenarios(analysis, table)
    elif aims is None:
        highest = int(table["mean_yield"].argmax())
        yield f"the highest mean yield, {amount(table['mean_yield'][highest])}, is that of {rule_words(table, highest)}"
        risk = table["risk_per_year"][highest]
        yield f"its SSB is under the limit in {risk:.1%} of years; give --max-risk to find the best rule within a risk"
    elif analysis.best is None:
        yield "no rule is recommended, since none stays within the limits"
    else:
        yield f"recommended, {rule_words(table, analysis.best)}"
        yield performance_words(aims, table, analysis.best)
        if analysis.job.deck.curve.series:
            yield f"in the worst year the risk is {table['prob3'][analysis.best]:.3g}"
    if aims and (full := analysis.on_full_stock):
        for prefix, how in (("full_stock", "on the full stock"), ("fleet", "with the fleet's own selectivity too")):
            risk = full[f"{prefix}_risk"]
            verdict = ", which is above the risk allowed" if risk > aims.limits[aims.risk] else ""
            yield f"{how}, mean landings are {full[f'{prefix}_mean_yield']:,.6g} and the risk is {risk:.3g}{verdict}"


def _under_scenarios(analysis: Analysis, table: Table) -> Iterator[str]:
    inputs = analysis.inputs
    rows = scenario_rows(analysis)
    everywhere = under_all(len(rows))
    rule = rule_words(table, analysis.chosen)
    if analysis.best is not None:
        yield f"recommended{everywhere}, {rule}"
    elif inputs.aims:
        yield f"no rule is recommended, since none stays within the limits{everywhere}; the lines below are of {rule}"
    elif all(row["within_limits"] for row in rows):
        yield f"the highest mean yield within a risk of 5%{everywhere} is that of {rule}"
    else:
        yield f"no rule is within a risk of 5%{everywhere}, and the lowest risk is that of {rule}"
    for row in rows[:MOST_IN_WORDS]:
        words = f'under "{row["scenario"]}", its mean yield is {amount(row["mean_yield"])}'
        words += f"; the risk is {row['risk_per_year']:.3f} on average, and {row['prob3']:.3f} in the worst year"
        if len(rows) > 1:
            best = f"another rule ({rule_words(table, row['best_rule'] - 1)})" if row["best_rule"] else ""
            words += f"; {cost_words(row, analysis.chosen, best, analysis.objective, inputs.aims)}"
        yield words


def risk_answer(analysis: Analysis, tables: dict[str, Table]) -> Answer:
    job = analysis.job
    findings = _verdict(analysis, policies_table(analysis))
    assumptions = _assumptions(job, analysis.inputs.joined)
    return answer("Quota rules under random recruitment", job.deck.title, findings, assumptions)


def risk_pages(analysis: Analysis, tables: dict[str, Table]) -> str:
    retried = tables.get("recommendation", {})
    lines = table_lines("The best rules within the risk, tried again on fresh replicates", retried)
    lines += table_lines("The chosen rule under each scenario", filled(tables.get("scenarios", {})))
    for name, one in analysis.scenarios.items():
        lines += ["", "", f"UNDER THE SCENARIO: {name}", *_matrices(one.job, policies_table(one))]
    if not analysis.scenarios:
        lines += _matrices(analysis.job, tables["policies"])
    return page_text(lines)


def _matrices(job: RiskJob, table: Table) -> list[str]:
    lines: list[str] = []
    largest = table["mean_yield"].max()
    places = max(0, 3 - int(np.floor(np.log10(largest)))) if largest > 0 else 0
    start = 0
    for number, run in enumerate(job.deck.runs, 1):
        rows = slice(start, start + run.policy_count)
        start = start + run.policy_count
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
    return lines
