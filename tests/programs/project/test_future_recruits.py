"""What a forecast, or a simulation from today, takes of the recruitment that has been seen."""

import numpy as np
import pytest
from scipy import stats

import fishsim
from tests.support import table_text

M, F, WEIGHT, MATURITY = 0.2, 0.3, [0.2, 0.6, 1.0, 1.5], [0, 0.5, 1, 1]


@pytest.fixture
def stock_with(write):
    def stock(deviations, level=0.3):
        """Recruits are 1,000 times exp(deviation), up to 2024."""
        numbers, rows = np.array([1000.0, 600, 360, 550]), []
        for deviation in deviations:
            numbers[0] = 1000 * np.exp(deviation)
            rows.append(numbers)
            left = numbers * np.exp(-M - level)
            numbers = np.r_[0, left[:2], left[2] + left[3]]
        count = len(rows)
        labels = {"year": np.repeat(range(2025 - count, 2025), 4), "age": ["1", "2", "3", "4+"] * count}
        values = {"number": np.ravel(rows), "f": [level] * 4 * count, "m": [M] * 4 * count}
        return write("stock.csv", table_text(**labels, **values, weight=WEIGHT * count, maturity=MATURITY * count))

    return stock


def noise(count, seed=0):
    deviations = np.random.default_rng(seed).normal(0, 0.5, count)
    return deviations - deviations.mean()


def forecast(path, **settings):
    return fishsim.run("project", path, **{"f": F, "mean_f_ages": "2-3"} | settings)


def test_distant_recruits_have_the_predictive_interval_of_the_past(stock_with):
    deviations = noise(60)
    table = forecast(stock_with(deviations), years=10, start_cv=0).tables["percentiles"]
    half_width = stats.t.ppf(0.95, 59) * deviations.std(ddof=1) * np.sqrt(1 + 1 / 60)
    assert np.log(table["recruits_p95"][3:] / table["recruits_p5"][3:]).mean() / 2 == pytest.approx(
        half_width, rel=0.03
    )
    assert table["spawning_biomass_p95"][-1] > 1.8 * table["spawning_biomass_p5"][-1]


def test_a_sigma_of_0_leaves_the_recruits_as_they_are(stock_with):
    table = forecast(stock_with(noise(30)), start_cv=0, sigma=0).tables["percentiles"]
    assert [*table["recruits_p5"], *table["recruits_p95"]] == pytest.approx([1000] * 6)


def test_the_years_of_the_mean_and_the_warning_that_names_them(stock_with):
    shifted = noise(40) - np.r_[np.zeros(30), np.ones(10)]
    (warning,) = forecast(stock_with(shifted)).warnings
    assert "give --recruitment-years 2015-2024" in warning
    recent = forecast(stock_with(shifted), recruitment_years="2015-2024")
    assert recent.tables["projection"]["recruits"] == pytest.approx(1000 * np.exp(shifted[-10:].mean()))
    assert recent.warnings == []


def test_recruits_that_only_vary_seldom_get_that_warning(stock_with):
    warned = [
        any("--recruitment-years" in one for one in forecast(stock_with(noise(30, seed)), years=1).warnings)
        for seed in range(40)
    ]
    assert sum(warned) < 4


def test_one_ages_number_is_replaced_and_keeps_its_error(stock_with):
    path = stock_with(noise(20))
    usual = forecast(path).tables["numbers"]["value"][:4]
    result = forecast(path, number={2: 50}, start_cv=0.2, maturity=[0, 1, 0, 0])
    assert result.tables["numbers"]["value"][:4] == pytest.approx([usual[0], 50, *usual[2:]])
    assert result.tables["percentiles"]["spawning_biomass_p95"][0] == pytest.approx(30 * np.exp(1.645 * 0.2), rel=0.005)


def simulation(path, **settings):
    usual = {
        "recruitment": "REC=1000*SPOP/(0.001+SPOP)",
        "sigma": 0.5,
        "rho": 0.8,
        "f": F,
        "years": 6,
        "replicates": 4000,
    }
    return fishsim.run("mse", path, **usual | {"mean_f_ages": "2-3", "predicts": "median", "blim": 500} | settings)


@pytest.mark.parametrize(("predicts", "centre"), [("median", 0), ("mean", -0.125)])
def test_mse_goes_on_from_the_last_deviation(stock_with, predicts, centre):
    yearly = simulation(stock_with([*noise(20), -0.9]), start_cv=0, predicts=predicts).tables["yearly"]
    kept = 0.8 ** np.arange(1, 7)
    assert np.log(yearly["recruits_p50"] / 1000) == pytest.approx(centre + kept * (-0.9 - centre), abs=0.03)
    spread = np.log(yearly["recruits_p95"] / yearly["recruits_p50"])
    assert spread == pytest.approx(1.645 * 0.5 * np.sqrt(1 - kept**2), abs=0.05)


def test_mse_recommends_nothing_from_numbers_of_unknown_error(stock_with):
    path = stock_with(noise(20))
    choice = {"max_risk": 0.5, "f": [0.1, 0.2], "replicates": 50, "f_cv": 0.2}
    unknown = simulation(path, **choice)
    assert any("as if they were exact" in warning for warning in unknown.warnings)
    assert "recommendation" not in unknown.tables
    assert "No rule is recommended" in unknown.answer().findings[0]
    stated = simulation(path, start_cv=0.2, **choice)
    assert "recommendation" in stated.tables
    assert not [warning for warning in stated.warnings if "exact" in warning]


ICES = {"ices": True, "mean_f_ages": "2-3", "replicates": 50, "curves": "hockey-stick", "years": 100}


def ssb_points(result):
    table = result.tables["reference_points"]
    return dict(zip(table["name"], table["ssb"], strict=True))


def test_ices_points_stay_those_of_a_steady_state(stock_with):
    path = stock_with(noise(30))
    today = fishsim.run("mse", path, blim=500, start="today", **ICES)
    assert ssb_points(today)["fmsy"] == ssb_points(fishsim.run("mse", path, blim=500, **ICES))["fmsy"]
    assert "steady state" in today.warnings[0]


@pytest.mark.parametrize("blim", [50, 250])
def test_msy_btrigger_is_no_higher_than_todays_stock_surely_is(stock_with, blim):
    """Twenty poor year classes leave a stock far under the one that the curve would hold at Fmsy."""
    path = stock_with([*noise(40), *[-3.0] * 20], level=0.05)
    today = fishsim.run("refpoints", path, mean_f_ages="2-3").tables["last_year"]["spawning_biomass"][0]
    given = ICES | {"recruitment": "REC=1200*SPOP/(500+SPOP)", "sigma": 0.3, "curves": None, "blim": blim}
    assert 1.4 * 50 < today / 1.4 < 1.4 * 250
    assert ssb_points(fishsim.run("mse", path, **given))["msy_btrigger"] == pytest.approx(max(1.4 * blim, today / 1.4))


def persistent():
    """A run of poor years ends a series whose deviations have a correlation of 0.7."""
    deviations = [0.0]
    for shock in np.random.default_rng(3).normal(0, 0.35, 50):
        deviations.append(0.7 * deviations[-1] + shock)
    return [*deviations, -0.8, -0.9, -1.0]


def median_recruits(path, **settings):
    return forecast(path, start_cv=0.1, **settings).tables["percentiles"]["recruits_p50"]


def test_a_number_that_is_replaced_is_the_one_that_recruitment_goes_on_from(stock_with):
    true = persistent()
    survivors = 1000 * np.exp(true[-1] - M - 0.3)
    curve = {"recruitment": "REC=1200*SPOP/(300+SPOP)", "start_cv": 0, "replicates": 200}
    expected = simulation(stock_with(true), **curve).tables["yearly"]["recruits_p50"]
    mended = simulation(stock_with([*true[:-1], 1.3]), number={2: survivors}, **curve).tables["yearly"]["recruits_p50"]
    assert mended == pytest.approx(expected, rel=1e-4)


def test_neither_a_bias_correction_nor_later_recruits_move_the_draws_of_this_years(stock_with):
    path = stock_with(persistent())
    curve = {"recruitment": "REC=1200*SPOP/(300+SPOP)", "predicts": "median", "sigma": 0.5}
    assert median_recruits(path, bias_correct=True, **curve)[0] == pytest.approx(median_recruits(path, **curve)[0])
    stated = median_recruits(path, recruits=400)
    assert stated[0] == pytest.approx(median_recruits(path)[0])
    assert stated[1:] == pytest.approx(400, rel=0.06)


def test_a_few_years_of_the_mean_do_not_narrow_the_spread(stock_with):
    path = stock_with([*noise(40), 0.02, -0.02, 0.02, -0.02, 0.0])
    widths = [
        np.log(table["recruits_p95"][-1] / table["recruits_p5"][-1])
        for years in (None, "2020-2024")
        if (table := forecast(path, start_cv=0, recruitment_years=years).tables["percentiles"])
    ]
    assert widths[1] > widths[0] > 2 * 1.645 * 0.35


def test_first_recruits_that_are_stated_are_not_exact(stock_with):
    table = forecast(stock_with(noise(40)), start_cv=0.1, first_recruits=2000).tables["percentiles"]
    assert table["recruits_p5"][0] < 1200 < 3300 < table["recruits_p95"][0]


def test_the_first_multiplier_is_on_the_last_years_f(stock_with):
    path = stock_with(noise(10))
    path.write_text(
        "\n".join(
            row.replace(",0.3,", ",0.9,") if row.startswith("2024") else row for row in path.read_text().split("\n")
        )
    )
    assert forecast(path, f=None, f_multiplier=0.5).tables["projection"]["f"] == pytest.approx([0.45, 0.225, 0.1125])


def test_a_catch_that_many_draws_cannot_yield_is_warned_of(stock_with):
    result = forecast(stock_with(noise(30)), f=None, catch=800, start_cv=0.5, years=2)
    assert "asks for more fish than there are" in result.warnings[0]
    assert result.tables["percentiles"]["f_p95"][-1] == 50


def test_process_error_in_survival_spreads_next_years_spawners(stock_with):
    """Only age 2 spawns, and it comes from this year's recruits, which are given."""
    given = {"number": [1000, 600, 360, 550], "maturity": [0, 1, 0, 0], "start_cv": 0, "rho": 0}
    yearly = simulation(stock_with(noise(20)), survival_cv=0.2, **given).tables["yearly"]
    assert np.log(yearly["ssb_p95"][1] / yearly["ssb_p5"][1]) == pytest.approx(2 * 1.645 * 0.2, rel=0.05)


def test_mean_recruits_from_fewer_spawners_than_ever_are_warned_of(stock_with):
    path = stock_with(noise(30))
    (warning,) = forecast(path, f=2, years=5, start_cv=0.1).warnings
    assert "recruits are drawn as if they did not depend on it" in warning
    assert forecast(path, years=5, start_cv=0.1).warnings == []


def test_a_poor_run_is_named_beside_the_risks_that_hang_on_an_estimated_rho(stock_with):
    result = simulation(
        stock_with(persistent()), recruitment=None, predicts=None, sigma=None, rho=None, replicates=20, start_cv=0
    )
    assert "Recruitment has lately been poor" in result.answer().findings[-1]


def test_the_answer_says_when_its_risks_are_too_low(stock_with):
    def said(deviations, **settings):
        return " ".join(fishsim.run("project", stock_with(deviations), start_cv=0.2, **settings).pages().split())

    assert "too low" not in said(noise(40), f=F)
    assert "Recent recruitment is only" in said(noise(40) - np.r_[np.zeros(30), np.ones(10)], f=F)
    assert "The SSB falls below any on record" in said(noise(40), f=3, years=6)
