"""Decks as they come out of a scan or a web page."""

import os
import re
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.support import GOLDEN, RICKER, column, edited, sample

CALIFORNIA = sample("quotae_california.dat")
EXPECTED = (GOLDEN / "quotae_california.ricker-nonlinear.out").read_text()
WARMTH = ("--recruitment", "REC=1000*EXP(ENV(1))")
# One age, so each year's recruits are 1000 exp(ENV(1)). The environment cards follow.
THREE_YEARS = [
    " 1",
    "2001   3   1   1   2   2   0   1   0   0",
    " 900000.      0.      0. .50 .00 .00 .10 .00   1",
    " 1000.   .50   1.2   1.1",
    " 1000.   1.0   1.1  1.05",
]


def squeezed(text):
    return "".join(" ".join(line.split()) + "\n" for line in text.splitlines())


@pytest.mark.skipif("FISHSIM_PAPERS" not in os.environ, reason="FISHSIM_PAPERS is not set")
@pytest.mark.parametrize(
    ("program", "pattern", "golden"),
    [
        ("isoe", r"^2 NUMBER OF RUNS.*?(?=^APPENDIX II\.)", "isoe_rockfish.out"),
        ("quotae", r"^4 NUMBER OF RUNS.*?(?=^APPENDIX III\.)", "quotae_transport.out"),
        ("quotae", r"^TYP$.*?^APPENDIX III\.", "quotae_transport.out"),
    ],
)
def test_the_bulletins_decks_run_as_pasted(cli, write, program, pattern, golden):
    bulletin = (Path(os.environ["FISHSIM_PAPERS"]) / "parrish1978.txt").read_text()
    deck = write("deck", re.search(pattern, bulletin, re.MULTILINE | re.DOTALL)[0])
    # The scan misreads a letter of the titles.
    assert cli("run", program, deck).stdout.replace(" OFG ", " DFG ") == (GOLDEN / golden).read_text()


@settings(max_examples=15)
@given(st.lists(st.integers(0, 3), min_size=11, max_size=11), st.booleans())
def test_empty_lines_between_any_cards_are_passed_over(cli, write, gaps, is_squeezed):
    lines = (squeezed(CALIFORNIA) if is_squeezed else CALIFORNIA).splitlines()
    deck = "".join(line + "\n" * (1 + gap) for line, gap in zip(lines, gaps, strict=True))
    assert cli("run", "quotae", write("deck", deck), *RICKER).stdout == EXPECTED


@settings(max_examples=15)
@given(st.lists(st.integers(0, 2), min_size=11, max_size=11))
def test_empty_lines_do_not_displace_titles(cli, write, gaps):
    lines = sample("isoe_rockfish.dat").splitlines()
    gaps[0] = 1  # so that the deck has no valid reading with every line as a card
    deck = "".join(line + "\n" * (1 + gap) for line, gap in zip(lines, gaps, strict=True))
    assert cli("run", "isoe", write("deck", deck)).stdout == (GOLDEN / "isoe_rockfish.out").read_text()


def test_a_blank_title_among_empty_lines(cli, write):
    lines = sample("isoe_rockfish.dat").splitlines()
    lines[2] = ""
    plain = cli("run", "isoe", write("plain", "\n".join(lines))).stdout
    lines[4] += "\n"
    assert cli("run", "isoe", write("spaced", "\n".join(lines))).stdout == plain


@pytest.mark.parametrize(
    "deck",
    [
        "\n".join([*THREE_YEARS, "     1.0", "", "     2.0"]),
        squeezed("\n".join([*THREE_YEARS, "     1.0", "", "     2.0"])),
        "\n\n".join([*THREE_YEARS, "     1.0", "", "     2.0"]),
        "\n\n".join([*THREE_YEARS, "     1.0", "", "     2.0"]).replace("\n\n", "\n", 1),
        "\n".join([THREE_YEARS[0], "", *THREE_YEARS[1:], "     1.0", "", "     2.0"]),
    ],
)
def test_a_blank_environment_card_is_still_zero(cli, write, deck):
    annual = cli.tables("quotae", write("deck", deck), *WARMTH)["annual"]
    assert column(annual, "recruitment") == pytest.approx([2718.28, 1000, 7389.06], abs=0.01)


def test_an_empty_line_that_leaves_a_card_over_is_named(cli, write):
    deck = write("deck", "\n".join([*THREE_YEARS, "     1.0", "", "     2.0", "     3.0"]))
    assert "card 7 (environment card): this line is empty" in cli("run", "quotae", deck, *WARMTH).stderr


def test_a_missing_card_is_not_made_up_from_empty_lines(cli, write):
    deck = "\n\n".join([*THREE_YEARS, "     1.0"]) + "\n     2.0"
    assert "the environment card for 2003 is missing" in cli.error("quotae", write("deck", deck), *WARMTH)


def test_a_heading_and_numbers_that_touch(cli, write):
    deck = "TYPICAL\nINPUT\n\n" + squeezed(sample("quotae_transport.dat")).replace("900000. 0. 0.", "900000.0.0.")
    assert all(text in deck for text in ("\n143011.00 ", "\n01.00 ", "900000.0.0."))
    result = cli("run", "quotae", write("deck", deck))
    assert result.stdout == (GOLDEN / "quotae_transport.out").read_text()
    assert 'from "TYPICAL", is taken for a heading' in result.stderr
    assert "BPOP=14301, PS=1," in result.stderr
    assert result.stderr.count("warning") < 25


def test_numbers_that_touch_and_could_be_cut_two_ways_are_refused(cli, write):
    deck = squeezed(CALIFORNIA).replace("900000. 20000. 40000.", "900000. 2.54000.", 1)
    assert "card 3 (quota card): the card has lost its columns" in cli.error("quotae", write("deck", deck), *RICKER)


def test_every_faulty_card_is_named_at_once(cli, write):
    deck = edited("quotae_california.dat", ".50 .00", ".5O .00").replace("1.282", "l.282").replace("1.057", "1,O57")
    message = cli.error("quotae", write("deck", deck.replace("\n", "\n\n", 2)), *RICKER)
    assert "3 cards need mending" in message
    assert re.findall(r"card (\d+)", message) == ["5", "8", "11"]
