"""Another program's assessment, by year and age, as the input of refpoints, project and recruit."""

import numpy as np
import pytest

import fishsim
from tests.simulated_suite import LEVELS, STOCK, YEARS, history
from tests.support import DECKS, PEERS, needs_peers, numeric_columns, table_text

NUMBERS, CATCH, SPAWNERS = history()
F, AGES = np.outer(LEVELS, STOCK.selectivity), np.arange(1, 9)
SLOTS = {
    "number": "stock.n",
    "f": "harvest",
    "m": "m",
    "weight": "stock.wt",
    "catch_weight": "catch.wt",
    "maturity": "mat",
}


def by_year_and_age(**changes):
    values = {"year": np.array(YEARS)[:, None], "age": AGES, "number": NUMBERS, "f": F, "m": STOCK.m}
    values |= {"weight": STOCK.weight, "catch_weight": STOCK.catch_weight, "maturity": STOCK.maturity} | changes
    return {name: np.broadcast_to(value, F.shape).ravel() for name, value in values.items() if value is not None}


def flr_export():
    wide = by_year_and_age()
    long = {"slot": np.repeat(list(SLOTS.values()), F.size), "data": np.concatenate([wide[name] for name in SLOTS])}
    return long | {name: np.tile(wide[name], len(SLOTS)) for name in ("year", "age")}


def forecast(stock, **settings):
    return fishsim.run("project", stock, **{"mean_f_ages": "3-6", "f": 0.3, "years": 1} | settings)


@pytest.mark.parametrize("stock", [by_year_and_age(), flr_export()], ids=["wide", "flr"])
def test_the_next_year_and_the_pairs(stock, write):
    path = write("stock.csv", table_text(**stock))
    left = NUMBERS[-1] * np.exp(-F[-1] - STOCK.m)
    numbers = np.r_[np.exp(np.log(NUMBERS[:, 0]).mean()), left[:-2], left[-2:].sum()]
    z = 0.3 * np.array(STOCK.selectivity) + STOCK.m
    catch = (numbers * (z - STOCK.m) / z * (1 - np.exp(-z))) @ STOCK.catch_weight
    projection = forecast(path).tables["projection"]
    assert (projection["year"][0], projection["catch"][0]) == (2025, pytest.approx(catch))
    slope, intercept = np.polyfit(SPAWNERS[:-1], np.log(NUMBERS[1:, 0] / SPAWNERS[:-1]), 1)
    fit = fishsim.run("recruit", path, model="ricker", error="lognormal").tables["estimates"]
    assert list(fit["estimate"]) == pytest.approx([np.exp(intercept), -slope], rel=1e-5)


def test_the_windows_choose_the_years():
    doubled = np.where(np.array(YEARS) > 2019, 2, 1)[:, None] * np.array(STOCK.catch_weight)
    old, new = (
        forecast(by_year_and_age(catch_weight=doubled), biology_years=years).tables["projection"]["catch"][0]
        for years in ("2000-2019", "2015-2024")
    )
    assert new == pytest.approx(1.5 * old)
    f = F.copy()
    f[-1, 0] = 2
    by_years = [forecast(by_year_and_age(f=f), selectivity_years=years) for years in ("2020-2023", "2024")]
    assert by_years[0].tables["projection"]["catch"][0] < 0.7 * by_years[1].tables["projection"]["catch"][0]


def test_placeholders_and_unfished_years_are_repaired_and_reported():
    weights, f = np.tile(STOCK.catch_weight, (len(YEARS), 1)), F.copy()
    weights[-1, 2], f[-2] = 0, 0
    result = forecast(by_year_and_age(catch_weight=weights, f=f), plus_group=True)
    assert result.tables["projection"]["catch"] == pytest.approx(
        forecast(by_year_and_age()).tables["projection"]["catch"]
    )
    assert "1 year(s) with no fishing" in result.notes[0]
    assert "weight(s) of 0" in result.notes[1]


@pytest.mark.parametrize(
    ("changes", "settings", "message"),
    [
        ({"maturity": None}, {}, "needs maturity"),
        ({"m": -0.2}, {}, "-0.2"),
        ({}, {"biology_years": "1980-2000"}, "biology_years"),
        ({}, {"mean_f_ages": "3-12"}, "mean_f_ages"),
        ({"f": F * (np.array(YEARS) < 2020)[:, None]}, {}, "no fishing in 2022-2024"),
    ],
)
def test_bad_input(changes, settings, message):
    with pytest.raises(fishsim.InputError, match=message):
        forecast(by_year_and_age(**changes), **settings)


def test_a_saved_stock_can_be_averaged_over_other_years():
    stock = fishsim.run("vpa", DECKS / "vpa_simulated.yaml", leave_one_out=False)
    other = fishsim.run("vpa", DECKS / "vpa_simulated.yaml", leave_one_out=False, average_years=10)
    points = [
        fishsim.run("refpoints", stock, biology_years="2015-2024", selectivity_years="2015-2024"),
        fishsim.run("refpoints", other),
    ]
    # One averages F over mean F, and the other divides their averages.
    assert points[0].tables["reference_points"]["f"] == pytest.approx(
        points[1].tables["reference_points"]["f"], rel=0.02, nan_ok=True
    )


@needs_peers
@pytest.mark.parametrize("stock", ["eqsim_baltic_cod", "eqsim_ple4_plaice"])
def test_the_pairs_are_eqsims(stock):
    folder = PEERS / "harvest" / stock
    theirs = numeric_columns(folder / "sr_pairs.csv")
    ours = fishsim.run("recruit", folder / "stock.csv", model="ricker").tables["predictions"]
    for name in ("year", "spawners", "recruits"):
        assert ours[name] == pytest.approx(theirs[name], rel=1e-5)
