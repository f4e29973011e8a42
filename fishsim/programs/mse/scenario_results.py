"""What `mse` says and shows of its scenarios side by side."""

from collections.abc import Iterator
from typing import Any

from fishsim.answers import amount, span
from fishsim.programs.common.environment.across import MOST_IN_WORDS, cost_of, cost_words
from fishsim.programs.common.environment.steady_states import steady_state_words
from fishsim.programs.common.rule_choice import USUAL_RISK
from fishsim.programs.mse.analysis import Analysis


def scenario_rows(analysis: Analysis) -> list[dict[str, Any]]:
    """How the featured rule fares under each scenario, and what it gives up there."""
    inputs = analysis.inputs
    rule = analysis.featured
    rows = []
    for name, one in analysis.scenarios.items():
        statistics = one.statistics
        is_allowed = inputs.aims.met_by(statistics) if inputs.aims else statistics[inputs.safety_measure] <= USUAL_RISK
        row = {"scenario": name, "rule": rule + 1}
        row |= {key: float(statistics[key][rule]) for key in ("landings_mean", "landings_p50", "prob1", "prob3")}
        row |= {"worst_year": one.worst_year(rule), "within_limits": bool(is_allowed[rule])}
        rows.append(row | cost_of(rule, statistics[_objective(analysis)], is_allowed))
    return rows


def _objective(analysis: Analysis) -> str:
    return analysis.inputs.aims.objective if analysis.inputs.aims else "landings_p50"


def scenario_findings(analysis: Analysis, rule_names: list[str]) -> Iterator[str]:
    rule = analysis.featured
    units = analysis.inputs.job.model.stock.units
    rows = scenario_rows(analysis)
    for row in rows[:MOST_IN_WORDS]:
        one = analysis.scenarios[row["scenario"]]
        words = f'under "{row["scenario"]}", rule {rule + 1} has median landings of {_landings(one, units)}'
        worst = f"the worst year ({row['worst_year']})" if row["worst_year"] else "the worst year"
        words += f"; P(SSB < Blim) is {row['prob1']:.3f} on average, and {row['prob3']:.3f} in {worst}"
        if len(rows) > 1 and len(analysis.rules) > 1:
            best = _named(analysis, rule_names, row["best_rule"] - 1) if row["best_rule"] else ""
            words += f"; {cost_words(row, rule, best, _objective(analysis), analysis.inputs.aims)}"
        yield words
    if len(rows) > MOST_IN_WORDS:
        yield f"the table of scenarios has the other {len(rows) - MOST_IN_WORDS}"
    last_periods = {row["scenario"]: row for row in analysis.steady_states}
    for name, row in list(last_periods.items())[:MOST_IN_WORDS]:
        climate = f'the climate of {row["first_year"]}-{row["last_year"]} under "{name}"'
        yield f"if {climate} lasted, with no variation, then {steady_state_words(row, units)}"


def _named(analysis: Analysis, rule_names: list[str], rule: int) -> str:
    """Without the featured rule's formula, which the answer has given."""
    name = rule_names[rule].removeprefix(f"{analysis.rules[analysis.featured].text}, ")
    return f"rule {rule + 1} ({name})"


def _landings(one: Analysis, units: str | None) -> str:
    rule = one.featured
    periods = one.inputs.job.periods
    if not periods:
        return amount(one.statistics["landings_p50"][rule], units)
    early, late = one.statistics["period_landings_p50"][rule]
    short_term, long_term = (span(one.years[period].tolist()) for period in periods)
    return f"{amount(early, units)} in {short_term} and {amount(late)} in {long_term}"
