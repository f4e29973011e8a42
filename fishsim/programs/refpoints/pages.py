"""The printout of `refpoints`."""

from collections.abc import Iterator

from fishsim.answers import Answer, amount, answer, units_words
from fishsim.programs.common.environment.across import MOST_IN_WORDS
from fishsim.programs.common.environment.steady_states import steady_state_words
from fishsim.programs.refpoints.analysis import Analysis
from fishsim.tables import Table, filled, rows_of
from fishsim.writers.printer import page_text, table_lines

_TITLES = {
    "reference_points": "Reference points",
    "steady_states": "Steady states under each scenario",
    "by_environment": "Steady states over the past range of each series",
    "curves": "Curves",
}


def refpoints_answer(analysis: Analysis, tables: dict[str, Table]) -> Answer:
    inputs = analysis.inputs
    findings = []
    points = {row["name"]: row for row in rows_of(tables["reference_points"]) if row["f"] is not None}
    if msy := points.get("fmsy"):
        sizes = f"{amount(msy['yield'], inputs.units)} from a spawning biomass of {amount(msy['spawning_biomass'])}"
        findings.append(f"Fmsy is {msy['f']:.3g}, and gives a steady yield of {sizes}")
    names = (
        {"f0.1": "F0.1", "fmax": "Fmax"}
        | {f"f{share:g}": f"F{share:g}%" for share in inputs.shares}
        | {"fcrash": "Fcrash"}
    )
    findings.append(", ".join(f"{label} is {points[name]['f']:.3g}" for name, label in names.items() if name in points))
    findings += [f"there is no {name.capitalize()}: {reason}" for name, reason in analysis.missing.items()]
    if (status := analysis.status) and status["spawning_biomass"] >= 0:
        ssb = amount(status["spawning_biomass"], inputs.units)
        findings.append(f"in {status['year']} the SSB was {ssb}, and mean F was {status['mean_f']:.3g}")
    findings += _in_other_climates(analysis)
    assumptions = [f"F is per year; {units_words(inputs.units)}", *inputs.details]
    if not inputs.recruits:
        assumptions.append("recruitment does not depend on the SSB; give --recruitment for Fmsy")
    return answer("Reference points", inputs.title, findings, assumptions)


def _in_other_climates(analysis: Analysis) -> Iterator[str]:
    units = analysis.inputs.units
    for name in dict.fromkeys(row["series"] for row in analysis.by_environment):
        lowest, *_, highest = (row for row in analysis.by_environment if row["series"] == name)
        ends = (f"at {amount(row['value'])}, {steady_state_words(row, units)}" for row in (lowest, highest))
        yield f"if {name} stayed at an end of its past range: {'; '.join(ends)}"
    last_periods = {row["scenario"]: row for row in analysis.by_scenario}
    for name, row in list(last_periods.items())[:MOST_IN_WORDS]:
        when = f", at the mean climate of {row['first_year']}-{row['last_year']}" if "first_year" in row else ""
        yield f'under "{name}"{when}, {steady_state_words(row, units)}'


def refpoints_pages(analysis: Analysis, tables: dict[str, Table]) -> str:
    shown = (table_lines(title, filled(tables.get(name, {}))) for name, title in _TITLES.items())
    return page_text(line for lines in shown for line in lines)
