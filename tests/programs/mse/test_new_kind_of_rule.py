"""The rule of docs/architecture.md needs only its registration."""

import json
import subprocess
import sys

import pytest

from tests.manual import blocks
from tests.support import DECKS, ROOT

# In a process of its own, since the options are declared when mse is first imported.
REGISTER_AND_RUN = """
from fishsim.models.simulation.rules import KINDS
KINDS.append(Escapement)
from fishsim.cli.commands import fishsim
fishsim()
"""


@pytest.fixture
def mse(cli):
    cli("run", "vpa", DECKS / "vpa_simulated.yaml", "--no-leave-one-out", "--save", "stock.yaml")
    (rule,) = (block for block in blocks(ROOT / "docs" / "architecture.md", "python") if "(Rule)" in block)

    def run(*options):
        usual = [
            "run",
            "mse",
            "stock.yaml",
            "--recruitment",
            "REC=50000",
            "--sigma",
            "0",
            "--replicates",
            "1",
            "--blim",
            "1",
            "--years",
            "5",
        ]
        command = [sys.executable, "-c", rule + REGISTER_AND_RUN, *usual, *options]
        return subprocess.run(command, capture_output=True, text=True, check=True).stdout

    return run


def test_it_has_options_columns_and_limits_beside_the_other_kinds(mse):
    options = ("--escapement", "20000,25000", "--f", "0.2", "--trajectories", "2", "--max-increase", "9", "--json")
    tables = json.loads(mse(*options))["tables"]
    assert [(row["kind"], row["escapement"], row["f"], row["max_increase"]) for row in tables["rules"]] == [
        ("f", None, 0.2, 9),
        ("escapement", 20000, None, 9),
        ("escapement", 25000, None, 9),
    ]
    years = tables["trajectories"]
    assert [year["catch"] for year in years] == pytest.approx([year["ssb"] - 20000 for year in years])


def test_it_has_words_and_full_feedback(mse):
    printed = mse("--escapement", "20000", "--assessment", "xsa")
    assert "Rule 1: all the SSB above 20,000." in printed
    assert "0 of 3 fits failed" in " ".join(printed.split())
