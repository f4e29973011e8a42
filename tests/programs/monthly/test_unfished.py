import re

import pytest

from tests.support import DECKS, column

HERRING = """years: 25
stocks:
  herring:
    ages: 0-8
    biomass: 100000
    natural_mortality: 0.3
    growth: {asymptotic_length: 30, k: 0.4, t0: -0.5, weight_coefficient: 0.008}
    birthdays: {jan: 1}
    spawning: {mar: 1}
    maturity: [0, 0, 0.5, 1, 1, 1, 1, 1, 1]
    eggs_a_gram: 400
    recruit_months: 10
    catchability: 0.01
"""


@pytest.mark.parametrize("curve", ["maximum_recruitment: 3", "multipliers: {0.5: 1.5, 1: 1, 2: 0.5}"])
def test_a_drifting_stock_is_told_the_egg_survival_that_holds_it(cli, write, curve):
    result = cli.json("monthly", write("a.yaml", f"{HERRING}    {curve}\n"))
    (warning,) = result["warnings"]
    assert f"in year 25 it averages {result['tables']['annual'][-1]['mean_biomass']:,.0f} t" in warning
    advice = re.search(r"egg_survival: \S+", warning)[0]
    held = cli.json("monthly", write("b.yaml", f"{HERRING}    {curve}\n    {advice}\n"), "--years", 50)
    assert held["warnings"] == []
    assert column(held["tables"]["annual"], "mean_biomass")[24] == pytest.approx(100_000, rel=0.01)


def test_level_multipliers_are_told_to_fall(cli, write):
    (warning,) = cli.json("monthly", write("a.yaml", HERRING + "    multipliers: {0.5: 1, 1: 1, 2: 1}\n"))["warnings"]
    assert "any egg_survival to hold it for long; give multipliers that fall" in warning


def test_drift_is_found_under_fishing_and_in_a_short_run(cli, write):
    fished = f"{HERRING}    maximum_recruitment: 3\nfleets: {{trawlers: {{boats: 40, days: 20}}}}\n"
    (warning,) = cli.json("monthly", write("a.yaml", fished), "--years", 2)["warnings"]
    assert "with no fishing, herring does not stay at its biomass of 100,000 t" in warning


def test_the_papers_stock_stays_and_has_no_warning(cli):
    result = cli("run", "monthly", DECKS / "monthly_anchovy.yaml", "--scenario", "halved")
    assert result.stderr == ""
    assert re.search(r"With no fishing, anchovy would average 4,[89]\d\d,\d\d\d t", result.stdout)  # the paper's 4.9


def test_the_refusal_of_a_low_maximum_says_what_would_do(cli, write):
    message = cli.error("monthly", write("a.yaml", f"{HERRING}    maximum_recruitment: 1.3\n"))
    least = float(re.search(r"raise maximum_recruitment to (\S+) or more", message)[1])
    cli("check", "monthly", write("b.yaml", f"{HERRING}    maximum_recruitment: {least}\n"))
    cli.error("monthly", write("c.yaml", f"{HERRING}    maximum_recruitment: {0.97 * least}\n"))
