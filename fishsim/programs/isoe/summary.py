"""What a report of `isoe` opens with. Its printout stays as it was in 1976."""

from fishsim.answers import Answer, amount, answer
from fishsim.programs.isoe.analysis import Analysis
from fishsim.tables import Table, groups

_MOST_LINES = 8


def isoe_answer(analysis: Analysis, tables: dict[str, Table]) -> Answer:
    deck, findings = analysis.deck, []
    for number, run in groups(tables["per_recruit"], "run").items():
        which = f"in run {number} ({deck.runs[number - 1].title[0].strip()}), " if len(deck.runs) > 1 else ""
        for m, rows in groups(run, "natural_mortality").items():
            best = int(rows["yield"].argmax())
            policy = (
                f"an exploitation rate of {rows['exploitation_rate'][best]:g} "
                f"from age {rows['age_at_recruitment'][best]}"
            )
            sizes = (
                f"{amount(rows['yield'][best])}, and leaves a spawning "
                f"biomass of {amount(rows['spawning_biomass'][best])}"
            )
            findings.append(f"{which}with M = {m:g}, the highest yield on the grid comes from {policy}. It is {sizes}")
    if len(findings) > _MOST_LINES:
        findings[_MOST_LINES:] = [f"the tables have {len(findings) - _MOST_LINES} more such cases"]
    assumptions = [
        (
            "yield and spawning biomass are for each 1,000 "
            f"{deck.units or 'units of weight'} of recruits, in the same units"
        ),
        "recruitment does not depend on the spawning biomass",
        "all ages from the age at recruitment up have the same F",
    ]
    subject = deck.runs[0].title[0] if len(deck.runs) == 1 else None
    return answer("Yield per recruit", subject, findings, assumptions)
