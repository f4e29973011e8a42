"""The figures of `risk`: the frontier, fan charts, and isopleths with the risk over them."""

import numpy as np

from fishsim.figures import Chart, Panel, Series, Sheet
from fishsim.models.quota.policies import best_cell
from fishsim.programs.common.policy_figures import policy_isopleths
from fishsim.programs.quotae.figures import rate_label
from fishsim.programs.quotae.pages import UNITS
from fishsim.programs.risk.analysis import Analysis
from fishsim.programs.risk.inputs import RiskInput
from fishsim.programs.risk.pages import rule_words
from fishsim.programs.risk.tables import policies_table
from fishsim.tables import Table

_CONTOURS = (0.05, 0.2, 0.5)


def figure_names(inputs: RiskInput) -> list[str]:
    fans = ["yield", "spawning_biomass"] * max(len(inputs.trajectories), 1)
    return ["frontier", *fans, *("isopleths" for _ in inputs.deck.runs)]


def risk_figures(analysis: Analysis, tables: dict[str, Table]) -> list[Sheet]:
    inputs = analysis.inputs
    job = analysis.job
    table = policies_table(analysis)
    best = analysis.best
    units = inputs.deck.units or UNITS
    title = inputs.deck.title or "Quota rules under random recruitment"
    if analysis.scenarios and job.climate:
        title += f', under "{job.climate.name}"'
    risk = table[inputs.risk_measure]
    yields = table[analysis.objective]
    aims = inputs.aims
    yield_label = "Mean yield" if analysis.objective == "mean_yield" else "Median yield"
    when = {"risk_per_year": "in a year", "risk_ever": "ever", "prob3": "in the worst year"}[inputs.risk_measure]
    risk_label = f"P(SSB < {job.limit:,.6g}), {when}"
    frontier = analysis.frontier()
    series = [
        Series(risk, yields, "Policies", "points", colour=5),
        Series(risk[frontier], yields[frontier], "Frontier", colour=7),
    ]
    series += [] if best is None else [Series(risk[[best]], yields[[best]], "Recommended", "best")]
    allowed = [(aims.limits[aims.risk], "Risk allowed")] if aims else []
    most = max([1.5 * risk[frontier].max(), *(2 * level for level, _ in allowed), 0.01])
    beyond = f" ({np.count_nonzero(risk > most):,} riskier policies are not shown)" if (risk > most).any() else ""
    trade_off = Chart(
        f"Yield against risk{beyond}",
        risk_label,
        f"{yield_label} ({units})",
        series,
        from_zero=False,
        name="frontier",
        marks=allowed,
        x_most=most,
        stretches_low_x=True,
    )
    sheets = [Sheet(title, [trade_off])]
    for position, years, percentiles, first_replicate in analysis.fans():
        fans = []
        for name, guides in (("yield", ()), ("spawning_biomass", (job.limit,))):
            low, lower, median, upper, high = percentiles[name]
            bands = [Series(years, low, "5-95%", "band", high, 5), Series(years, lower, "25-75%", "band", upper, 0)]
            lines = [
                Series(years, median, "Median", colour=0),
                Series(years, first_replicate[name], "One replicate", "dashed", colour=6),
            ]
            words = name.replace("_", " ").capitalize()
            fans.append(
                Chart(
                    f"{words} and its limit" if guides else words,
                    "Year",
                    f"{words} ({units})",
                    bands + lines,
                    guides=guides,
                    name=name,
                )
            )
        sheets.append(Sheet(rule_words(table, position).capitalize(), fans))

    panels: list[Panel] = []
    levels = (aims.limits[aims.risk],) if aims else _CONTOURS
    for number, run in enumerate(inputs.deck.runs, 1):
        mean, probability = (values[table["run"] == number].reshape(run.shape) for values in (yields, risk))
        mark = best_cell(mean, aims.met_by(table)[table["run"] == number].reshape(run.shape) if aims else None)
        rule = f"levels {run.lower_quota_level:,.10g} and {run.upper_quota_level:,.10g}"
        rule += f", lower proportion {run.lower_quota_proportion:g}"
        panel = policy_isopleths(
            f"Run {number}: {rule}",
            rate_label(run),
            run.quota_proportions,
            run.ages_at_recruitment,
            mean,
            mark,
            "isopleths",
            "Best within the limits" if aims else "Highest yield",
        )
        panels.append(panel._replace(overlay=(probability, levels, risk_label)))
    return [*sheets, Sheet(f"{yield_label} ({units}) and risk", panels)]
