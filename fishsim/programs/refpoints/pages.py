"""The printout of `refpoints`."""

from fishsim.answers import Answer, amount, answer, units_words
from fishsim.programs.refpoints.analysis import Analysis
from fishsim.tables import Table, filled, rows_of
from fishsim.writers.printer import page_text, table_lines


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
    assumptions = [f"F is per year; {units_words(inputs.units)}", *inputs.details]
    if not inputs.recruits:
        assumptions.append("recruitment does not depend on the SSB; give --recruitment for Fmsy")
    return answer("Reference points", inputs.title, findings, assumptions)


def refpoints_pages(analysis: Analysis, tables: dict[str, Table]) -> str:
    names = ("reference_points", "curves")
    return page_text(line for name in names for line in table_lines(name.replace("_", " "), filled(tables[name])))
