import math

import pytest
import yaml

from tests.support import DECKS, PEERS, csv_rows, needs_peers, numeric_columns, where

ATLANTIC = DECKS / "atlantic_at_age.csv"
CASES = PEERS / "cases"


def test_no_fishing(cli):
    by_f, by_catch = where(
        cli.tables("project", ATLANTIC, "--f", 0, "--catch", 0, "--recruits", 0, "--plot", "a.svg")["projection"],
        year=2,
    )
    stock = numeric_columns(ATLANTIC)
    assert by_f["catch"] == by_catch["f"] == 0
    assert (
        by_f["total_biomass"]
        == by_catch["total_biomass"]
        == pytest.approx(stock["number"][:-1] @ stock["weight"][1:] * math.exp(-0.3))
    )


def test_an_impossible_catch_gives_the_most_that_can_be_taken(cli):
    stock = numeric_columns(ATLANTIC)
    most = stock["number"] @ stock["weight"]
    assert f"impossible in 1978: the most that can be taken is {most:.7g}" in cli.error(
        "project", ATLANTIC, "--catch", 600, "--first-year", 1978
    )
    assert cli.tables("project", ATLANTIC, "--catch", 0.999 * most, "--years", 1)["projection"][0][
        "catch"
    ] == pytest.approx(0.999 * most)


@needs_peers
@pytest.mark.parametrize("scenario", ["fsq", "tac", "zero", "impossible"])
def test_plaice_forecast(cli, write, scenario):
    case = CASES / "flasher_ple4_stf"
    write("stock.csv", (case / "input.csv").read_text().replace("n_2018", "number"))
    answers = where(csv_rows(case / "answers.csv"), scenario=scenario)
    plan = [{row["target"].replace("fbar", "f"): row["value"]} for row in answers]
    path = write(
        "project.yaml", yaml.safe_dump({"stock": "stock.csv", "plus_group": True, "first_year": 2018, "plan": plan})
    )
    if scenario == "impossible":
        assert "impossible in 2019" in cli.error("project", path)
        return
    for ours, theirs in zip(cli.tables("project", path)["projection"], answers, strict=True):
        found = [ours[key] for key in ("f", "catch", "landings", "spawning_biomass")]
        expected = [float(theirs[key]) for key in ("fbar", "catch", "landings", "ssb")]
        assert found == pytest.approx([0, 0, 0, expected[3]] if float(theirs["value"]) == 0 else expected, rel=1e-6)
