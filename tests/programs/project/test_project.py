import math

import numpy as np
import pytest
import yaml

import fishsim
from tests.support import DECKS, PEERS, column, csv_rows, needs_peers, numeric_columns, where
from tests.truth import TrueStock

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


@pytest.mark.parametrize("first_age", [0, 1, 2])
@pytest.mark.parametrize("f_before", [0, 0.6])
def test_the_f_that_leaves_a_spawning_biomass(first_age, f_before):
    truth = TrueStock(first_age=first_age, f_before=f_before, maturity=(0.1 * bool(first_age), 0.4, 0.9, 1, 1, 1))
    start = truth.history([0.3] * 30)[0][-1]
    settings = {"recruitment": truth.curve(), "spawning_biomass": 600, "years": 4}
    result = fishsim.run("project", truth.table(start), **settings)
    rows = result.tables["projection"]
    assert rows["next_spawning_biomass"] == pytest.approx([600] * 4)
    numbers = result.tables["numbers"]["value"].reshape(5, 6)
    assert [
        truth.spawners(n, f) for n, f in zip(numbers[1:], [*rows["f"][1:], rows["f"][-1]], strict=True)
    ] == pytest.approx([600] * 4)
    assert rows["catch"] == pytest.approx([truth.landings(n, f) for n, f in zip(numbers, rows["f"], strict=False)])


def test_a_spawning_biomass_out_of_reach():
    truth = TrueStock()
    stock, curve = truth.table(truth.history([0.9] * 30)[0][-1]), truth.curve()
    closed = truth.history([0.9] * 30 + [0] * 9)[2][31:]
    with pytest.raises(
        fishsim.InputError,
        match=f"no F gives a spawning biomass of 600 in 3: with no fishing it is {closed[1]:.5g}"[:-1],
    ):
        fishsim.run("project", stock, recruitment=curve, spawning_biomass=600, years=2)
    with pytest.raises(fishsim.InputError, match="the hardest fishing still leaves"):
        fishsim.run("project", stock, recruitment=curve, spawning_biomass=1e-3)
    slowly = fishsim.run("project", stock, recruitment=curve, spawning_biomass=600, years=8)
    assert list(slowly.tables["projection"]["f"] > 0) == list(closed > 600)
    assert slowly.tables["projection"]["next_spawning_biomass"][-1] == pytest.approx(600)
    assert "the fishery closes until it can" in slowly.notes[0]


def test_an_option_that_runs_out_of_fish_leaves_the_others(cli):
    job = "project", ATLANTIC, "--recruits", 0, "--catch", 300
    assert "impossible in 2" in cli.error(*job)
    result = cli.json(*job, "--f", 0.1)
    assert [catch is None for catch in column(result["tables"]["projection"], "catch")] == [False] * 4 + [True] * 2
    assert "option 2 has no results from then on" in result["warnings"][0]


def test_a_stock_of_one_plus_group_counts_only_its_new_fish_as_recruits():
    one = {"age": ["1+"], "m": [0.2], "weight": [1], "maturity": [1], "selectivity": [1], "number": [100]}
    projection = fishsim.run("project", one, f=0.3, recruits=40, years=2).tables["projection"]
    assert (projection["recruits"][1], projection["total_biomass"][1]) == pytest.approx((40, 40 + 100 * np.exp(-0.5)))
