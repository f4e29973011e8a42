"""What a report of `quotae` opens with. Its printout stays as it was in 1976."""

from fishsim.answers import Answer, amount, answer, units_words
from fishsim.programs.quotae.analysis import Analysis
from fishsim.programs.quotae.figures import rate_label
from fishsim.programs.quotae.pages import UNITS, curve_heading
from fishsim.tables import Table, groups

_MOST_LINES = 8


def quotae_answer(analysis: Analysis, tables: dict[str, Table]) -> Answer:
    deck, units, findings = analysis.deck, analysis.deck.units or UNITS, []
    for number, rows in groups(tables["policies"], "run").items():
        run, best = deck.runs[number - 1], int(rows["mean_yield"].argmax())
        policy = (
            f"{rate_label(run).lower()} {rows['quota_proportion'][best]:g} from age {rows['age_at_recruitment'][best]}"
        )
        highest = f"the highest mean yield over {run.years} years is {amount(rows['mean_yield'][best], units)}"
        which = f"in run {number}, " if len(deck.runs) > 1 else ""
        findings.append(f"{which}{highest}, with the {policy}")
    if len(findings) > _MOST_LINES:
        findings[_MOST_LINES:] = [f"the tables have {len(findings) - _MOST_LINES} more runs"]
    assumptions = [
        units_words(units),
        f"recruitment follows {deck.curve.name or curve_heading(deck)} exactly, with no random deviations",
        "the policy with the highest yield may not be safe; to test it under random recruitment, use fishsim run risk",
        "the stock is known exactly, and all ages from the age at recruitment up have the same F",
    ]
    return answer("Yields under a quota rule", deck.title, findings, assumptions)
