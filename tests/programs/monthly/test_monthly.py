"""`monthly`: its balances, its limits, and cases that can be worked by hand. `reproduce` holds it to the paper."""

import math

import numpy as np
import pytest
import yaml

import fishsim
from fishsim.tables import rows_of
from tests.support import DECKS, column, edited, only, where

SAMPLE = "monthly_anchovy.yaml"
GROWTH = {"asymptotic_length": 20, "k": 0.5, "t0": -1, "weight_coefficient": 0.01, "weight_exponent": 3.1}
SPRAT = {"ages": "0-3", "biomass": 1000, "natural_mortality": 0.9, "growth": GROWTH, "birthdays": {"dec": 1}}
SPRAT |= {"spawning": {"mar-apr": 0.5}, "maturity": [0, 0.5, 1, 1], "eggs_a_gram": 100, "recruit_months": 4}
SPRAT |= {"multipliers": {0.5: 2, 1: 1, 2: 0.5}, "catchability": 0.1}
SQUID = {"constant_biomass": 10_000, "catchability": 0.001}


def model(write, fleets, sprat=None, squid=None, **top):
    stocks = {"sprat": SPRAT | (sprat or {}), "squid": SQUID | (squid or {})}
    fleets = {name: {"stock": "sprat", "boats": 10, "days": 15} | fleet for name, fleet in fleets.items()}
    return write(
        "model.yaml",
        yaml.safe_dump({"years": 3, "days_in_month": 30, "stocks": stocks, "fleets": fleets, **top}, sort_keys=False),
    )


@pytest.fixture(scope="module")
def anchovy():
    return {name: rows_of(table) for name, table in fishsim.run("monthly", DECKS / SAMPLE).tables.items()}


def assert_numbers_balance(rows):
    start, recruits, end, caught, dead = (
        np.array(column(rows, name))
        for name in ("start_number", "recruits", "end_number", "caught_number", "dead_number")
    )
    np.testing.assert_allclose(start + recruits, end + caught + dead, rtol=1e-12)
    follows = np.array([(row["year"], row["month"]) != (1, 1) for row in rows[1:]])
    assert (start[1:] == end[:-1])[follows].all()
    assert caught.any()


def test_numbers_balance_in_every_month_of_every_scenario(anchovy):
    assert_numbers_balance(where(anchovy["monthly"], stock="anchovy"))


@pytest.mark.parametrize("seed", range(10))
def test_no_fleet_passes_its_capacity_or_the_quota(cli, write, seed):
    random = np.random.default_rng(seed)
    fleets = {
        f"fleet{n}": {
            "boats": random.integers(0, 40, 12).tolist(),
            "hold": float(10 ** random.uniform(-2.5, 0)),
            "power": float(random.uniform(0.5, 9)),
        }
        for n in range(3)
    }
    fleets["fleet0"]["switch_to"] = "squid"
    quotas = [0, 5, 50, 300, 1e6]
    path = model(
        write,
        fleets,
        {"closed": {"jun": 1, "jul": 0.3}},
        {"quota": 20},
        scenarios={"all": {"sweep": {"sprat.quota": quotas}}},
    )
    tables = cli.tables("monthly", path)
    for row in tables["fleet_monthly"]:
        fleet = fleets[row["fleet"]]
        assert row["catch"] <= fleet["hold"] * row["boat_days"] * (1 + 1e-12)
        assert row["boat_days"] <= 15 * fleet["boats"][row["month"] - 1]
    assert any(0 < row["catch"] == row["capacity"] for row in tables["fleet_monthly"])
    for row in tables["annual"]:
        assert row["catch"] <= (quotas[row["case"] - 1] if row["stock"] == "sprat" else 20) * (1 + 1e-12)
    assert only(tables["annual"], stock="sprat", case=2, year=1)["catch"] == pytest.approx(5, rel=1e-12)
    assert not any(column(where(tables["monthly"], stock="sprat", month=6), "catch"))
    assert_numbers_balance(where(tables["monthly"], stock="sprat"))


def scalar_months(months, effort, capacity):
    """The paper's steps for SPRAT, an age at a time."""

    def length(age):
        return 20 * (1 - math.exp(-0.5 * (age + 1)))

    def weight(size):
        return 0.01 * size**3.1

    s = math.exp(-0.9)
    sizes = [length(age + 1 / 12) for age in range(4)]
    numbers = [0, 1, s, s * s]
    numbers = [n * 1e9 / sum(n * weight(size) for n, size in zip(numbers, sizes, strict=True)) for n in numbers]
    eggs_each = [0.5 * mature * 100 * weight(length(age + 3 / 12)) for age, mature in enumerate(SPRAT["maturity"])]
    coming, history = [0] * 4, []
    for step in range(months):
        if step % 12 == 11:
            numbers, sizes = [0, *numbers[:-1]], [length(4 / 12), *sizes[:-1]]
        if recruits := coming.pop(0):
            sizes[0] = (numbers[0] * sizes[0] + recruits * length(4 / 12)) / (numbers[0] + recruits)
            numbers[0] += recruits
        biomass = sum(n * weight(size) for n, size in zip(numbers, sizes, strict=True)) / 1e6
        eggs = 0.5 * (step % 12 in (2, 3)) * sum(n * e for n, e in zip(numbers, eggs_each, strict=True))
        coming.append(eggs * 0.002 * np.interp(biomass / 1000, [0.5, 1, 2], [2, 1, 0.5]))
        f = 0.1 * effort
        share = f / (f + 0.9) * (1 - math.exp(-(f + 0.9) / 12))
        kept = min(1, capacity / (biomass * share))
        history.append((biomass, biomass * share * kept))
        numbers = [
            n * (math.exp(-(f + 0.9) / 12) + share * (1 - kept) * math.exp(-0.9 / 12 * (1 - kept))) for n in numbers
        ]
        sizes = [20 - (20 - size) * math.exp(-0.5 / 12) for size in sizes]
    return history


@pytest.mark.parametrize("hold", [100, 0.22])
def test_the_months_equal_a_scalar_simulation(cli, write, hold):
    rows = where(
        cli.tables("monthly", model(write, {"one": {"hold": hold}}, {"egg_survival": 0.002}))["monthly"], stock="sprat"
    )
    expected = scalar_months(36, 5, 150 * hold)
    np.testing.assert_allclose([(row["biomass"], row["catch"]) for row in rows], expected, rtol=1e-10)
    assert any(catch == pytest.approx(150 * hold) for _, catch in expected) == (hold < 1)


def test_two_fleets_share_the_catch_of_one_by_their_effort(cli, write):
    whole = cli.tables("monthly", model(write, {"one": {"boats": 40}}))
    split = cli.tables("monthly", model(write, {"one": {}, "two": {"power": 3}}))
    assert column(where(split["fleet_annual"], fleet="two"), "catch") == pytest.approx(
        0.75 * np.array(column(whole["fleet_annual"], "catch"))
    )


def test_a_fleet_switches_for_the_days_that_season_and_quota_take_from_it(cli, write):
    fleet = {"switch_to": "squid", "switch_share": 0.6, "switch_power": 2}
    tables = cli.tables("monthly", model(write, {"one": fleet}, {"closed": {"jan": 0.5}, "quota": 30}))
    sprat, squid = (where(tables["fleet_monthly"], stock=name, year=2) for name in ("sprat", "squid"))
    fished = [row["month"] for row in sprat if row["boat_days"]]
    assert 2 <= len(fished) < 12
    assert sprat[0]["boat_days"] == 75 > sprat[len(fished) - 1]["boat_days"] - 75
    for own, other in zip(sprat, squid, strict=True):
        assert other["boat_days"] == pytest.approx(150 - own["boat_days"] if own["boat_days"] else 90)
        assert other["catch"] == pytest.approx(10_000 * 0.001 * 2 * other["boat_days"] / 30)


def test_a_tiny_quota_leaves_the_stock_as_no_fishing_does(cli, write):
    scenarios = {"idle": {"one.boats": 0}, "tiny": {"one.boats": 1000, "sprat.quota": 1e-6}}
    idle, tiny = column(
        where(cli.tables("monthly", model(write, {"one": {}}, scenarios=scenarios))["scenarios"], stock="sprat"),
        "final_biomass",
    )
    assert tiny == pytest.approx(idle, rel=1e-7)


def test_a_scenario_in_a_batch_equals_itself_alone(cli, write, anchovy):
    alone = cli.tables("monthly", DECKS / SAMPLE, "--scenario", "fleet_of_1972")["monthly"]
    assert column(alone, "biomass") == pytest.approx(
        column(where(anchovy["monthly"], scenario="fleet_of_1972"), "biomass"), rel=1e-13
    )
    scenarios = {"short": {"sprat.multipliers": {1: 1}}, "own": None, "curve": {"sprat.maximum_recruitment": 1.5}}
    batch = cli.tables("monthly", model(write, {"one": {}}, scenarios=scenarios))["annual"]
    single = cli.tables("monthly", model(write, {"one": {}}, {"multipliers": {1: 1}}))["annual"]
    assert column(where(batch, scenario="short"), "catch") == pytest.approx(column(single, "catch"), rel=1e-13)


def test_halved_and_doubled_starts_follow_an_independent_recomputation(anchovy):
    for scenario, case, means in (
        ("halved", 1, [3.32, 4.68, 4.85]),
        ("halved", 2, [4.06, 5.51, 5.16]),
        ("halved", 3, [2.96, 4.23, 4.64, 4.81]),
        ("doubled", 1, [9.87, 7.32, 5.93, 5.32]),
    ):
        rows = where(anchovy["annual"], scenario=scenario, case=case, stock="anchovy")[: len(means)]
        assert [row["mean_biomass"] / 1e6 for row in rows] == pytest.approx(means, abs=0.01)


def test_heavy_fishing_of_a_constant_stock_is_doubted(cli, write):
    assert "60% of squid" in cli.json("monthly", model(write, {"one": {"stock": "squid", "boats": 100}}))["warnings"][0]


def test_pages_carry_the_labels_and_figures_are_drawn(cli, tmp_path):
    assert (
        "CALIBRATED: egg survival" in cli("run", "monthly", DECKS / SAMPLE, "--years", 2, "--plot", "months.svg").stdout
    )
    assert "Biomass of anchovy" in (tmp_path / "months.svg").read_text()
    for name, words in (
        ("anchovy_egg_survival", "Curve 3"),
        ("fleet_season_and_quota_anchovy_final_catch", "Large boats"),
    ):
        cli("run", "monthly", DECKS / SAMPLE, "--years", 2, "--plot", "one.svg", "--figure", name)
        assert words in (tmp_path / "one.svg").read_text()


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("[0.10, 0.05,", "[0.20, 0.05,", "(spawning): the twelve months' fractions must sum to 1, but sum to 1.1"),
        ("[0.10, 0.05,", "[0.15,", "(spawning): there are 11 values for the 12 months, which start in Jun"),
        ("may: 0.15}", "may: 0.05}", "(birthdays): the twelve months' fractions must sum to 1"),
        ("may: 0.15}", "apr-may: 0.15}", "Apr is given twice"),
        ("sep-may: 0.63", "sep-apr: 0.63", "(availability): there is no value for May"),
        ("0.95, 1, 1, 1]", "0.95, 1, 1]", "(maturity): there are 6 values for the 7 ages"),
        ("days: 18, switch", "days: 32, switch", "(days): must be at most 31"),
        ("switch_to: jack_mackerel", "switch_to: jack_makerel", "did you mean jack_mackerel?"),
        ("switch_to: jack_mackerel", "switch_to: anchovy", "cannot switch both to and from"),
        ("anchovy.start: 0.5", "anchovy.strat: 0.5", "did you mean anchovy.start?"),
        ("anchovy.start: 0.5", "anchovy.ages: 0-5", "all scenarios of a file share this"),
        ("[1.1, 1.05, 1.2]", "[1.1, 0.9]", "the multiplier has no value at a ratio of 0.399 or less"),
        ("[10, 20, 40,", "[10, -20, 40,", "(large.boats): must not be negative"),
        ("length: 15.1", "length: 95.1", "do not rise towards a limit"),
        ("74.1: 0.606", "54.1: 0.606", "must be above the one before"),
        ("weight: 1,", "weight: -3,", "a derived input comes to 0"),
        ("years: 10", "years: 10000", "past the limit"),
    ],
)
def test_bad_input_names_its_key(cli, write, old, new, message):
    error = cli.error("monthly", write("bad.yaml", edited(SAMPLE, old, new)))
    assert message in error
    assert error.startswith(str(write("bad.yaml", "")) + ", line ")
