"""`monthly` at ten times the months, and at ten times the scenarios, from reading the input to the tables."""

import tempfile
from pathlib import Path

import fishsim
from tests.benchmarks.timing import ROOT, Figure, in_turns

SWEEP = "scenarios:\n  sweep: {{anchovy.quota: 200000, small.boats: 10, sweep: {{large.boats: {}}}}}\n"


def measure(reference):
    stocks = (ROOT / "decks" / "monthly_anchovy.yaml").read_text().partition("scenarios:")[0]
    with tempfile.TemporaryDirectory() as folder:
        few, many = Path(folder, "few.yaml"), Path(folder, "many.yaml")
        few.write_text(stocks + SWEEP.format(list(range(200))))
        many.write_text(stocks + SWEEP.format([n / 10 for n in range(2000)]))
        base, longer, wider = in_turns(
            lambda: fishsim.run("monthly", few),
            lambda: fishsim.run("monthly", few, years=100),
            lambda: fishsim.run("monthly", many),
            rounds=5,
        )
    yield Figure(
        "monthly, time for 10 times the months",
        longer / base,
        f"{longer:.2f} s for 200 scenarios of 100 years",
        at_most=11,
    )
    yield Figure(
        "monthly, time for 10 times the scenarios", wider / base, f"{wider:.2f} s for 2,000 of 10 years", at_most=11
    )
