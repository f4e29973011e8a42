"""Numbers that once changed between one program and the next. The right values are from separate simulations."""

from pathlib import Path

import numpy as np
import pytest
import yaml

import fishsim
from fishsim.tables import rows_of
from tests.support import DATA, DECKS, only
from tests.truth import TrueStock

STOCKS = DATA / "engines"
CURVE = "REC=1.2e5*SPOP/(4e4+SPOP)"
DETERMINISTIC = {"sigma": 0, "replicates": 1, "blim": 1, "trajectories": 1}


def fmsy(result):
    return only(rows_of(result.tables["reference_points"]), name="fmsy")


def said(lines, words):
    return any(words in line for line in lines)


def test_recruits_of_age_0_come_from_this_years_ssb():
    xsa = {"qage": 5, "shk_ages": 3, "rage": -1}
    stock = fishsim.run("vpa", STOCKS / "age_0", plus_group=True, mean_f_ages="3-6", method="xsa", xsa=xsa)
    options = {"recruitment": CURVE, "f": 0, "years": 2}
    forecast = fishsim.run("project", stock, **options).tables["projection"]
    simulated = fishsim.run("mse", stock, **options, **DETERMINISTIC).tables["trajectories"]
    assert (forecast["recruits"][0], simulated["recruits"][0]) == pytest.approx((64_612, 64_612), abs=1)
    options = {"recruitment": CURVE, "catch": 20_000, "years": 4}
    quota = fishsim.run("mse", stock, **options, **DETERMINISTIC).tables["trajectories"]
    assert quota["recruits"] == pytest.approx(1.2e5 * quota["ssb"] / (4e4 + quota["ssb"]), rel=1e-9)
    assert quota["catch"] == pytest.approx([20_000] * 4)


def test_a_forecast_uses_the_weights_that_are_given_for_its_year():
    adapt = {"flat_from": 4, "vpa": True}
    stock = fishsim.run(
        "vpa", STOCKS / "later_weights", method="adapt", plus_group=True, mean_f_ages="4-5", adapt=adapt
    )
    forecast = fishsim.run("project", stock, f=0.3, years=1)
    assert forecast.tables["projection"]["spawning_biomass"][0] == pytest.approx(4985.8, rel=1e-3)
    assert "2021 has the values that were given for it" in forecast.pages()
    simulated = fishsim.run("mse", stock, f=0.3, years=2, recruitment="REC=5000", **DETERMINISTIC)
    assert simulated.tables["trajectories"]["ssb"][0] == pytest.approx(4985.8, rel=1e-3)


@pytest.fixture(scope="module")
def recruiting_at_2():
    return fishsim.run("vpa", STOCKS / "recruit_age_2" / "vpa.yaml")


def test_a_formula_gives_recruits_at_the_stocks_recruit_age(recruiting_at_2):
    formula = "REC=8000*SPOP/(3000+SPOP)"
    steady = fmsy(fishsim.run("refpoints", recruiting_at_2, recruitment=formula))
    assert (steady["f"], steady["yield"]) == (pytest.approx(0.365, abs=5e-4), pytest.approx(4669, abs=0.5))
    for lag in (None, 2):
        simulated = fishsim.run("mse", recruiting_at_2, recruitment=formula, recruit_lag=lag, **DETERMINISTIC)
        assert fmsy(simulated)["landings"] == pytest.approx(4669, abs=0.5)


def test_stated_recruits_are_reported_at_the_age_that_they_were_given_for(recruiting_at_2):
    result = fishsim.run("project", recruiting_at_2, recruits=7000, f="status_quo")
    assert "are 7,000 at age 2" in result.pages()
    assert only(rows_of(result.tables["numbers"]), year=2027, age=2)["value"] == pytest.approx(7000)


@pytest.mark.parametrize(("program", "options"), [("quotae", {}), ("risk", {"sigma": 0})])
def test_a_formula_that_does_not_say_what_it_gives_is_warned_of_where_it_once_gave_biomass(program, options):
    def best_yield(**more):
        formula = "REC=7000*SPOP/(3000+SPOP)"
        result = fishsim.run(program, STOCKS / "format_1_stock.yaml", recruitment=formula, **options, **more)
        return result.tables["policies"]["mean_yield"].max(), said(result.warnings, "--recruits-in biomass")

    assert best_yield() == (pytest.approx(4160, abs=1), True)
    assert best_yield(recruits_in="numbers") == (pytest.approx(4160, abs=1), False)
    assert best_yield(recruits_in="biomass") == (pytest.approx(7036, abs=1), False)


def test_a_curve_above_ages_that_were_fished_unevenly_is_warned_of():
    def with_recruits_at(age):
        xsa = {"fse": 1, "qage": 6, "shk_ages": 3, "shk_yrs": 3, "vpa": True}
        options = {"plus_group": True, "mean_f_ages": "4-7", "method": "xsa", "xsa": xsa, "leave_one_out": False}
        stock = fishsim.run("vpa", STOCKS / "young_fished", recruit_age=age, **options)
        return fishsim.run("refpoints", stock, recruitment=fishsim.run("recruit", stock, model="beverton-holt"))

    assert said(with_recruits_at(3).warnings, "run vpa with --recruit-age 1")
    as_advised = with_recruits_at(1)
    assert not as_advised.warnings
    assert (fmsy(as_advised)["f"], fmsy(as_advised)["yield"]) == pytest.approx((0.270, 65_755), rel=2e-3)


def rebuilding(**settings):
    aim = {"rebuild_by": 6, "rebuild_to": 150_000, "rebuild_chance": 0.9}
    usual = {"recruitment": CURVE, "predicts": "median", "sigma": 0.5, "blim": 90_000, "years": 6}
    return fishsim.run("mse", STOCKS / "depleted.csv", **aim, **usual, **settings)


@pytest.mark.parametrize(
    ("settings", "at_f_019"),
    [({}, 0.89), ({"age_at_recruitment": 1}, 0.27), ({"max_decrease": 0.15, "previous_catch": 70_000}, 0.002)],
)
def test_the_probability_of_rebuilding_under_a_rules_settings(settings, at_f_019):
    result = rebuilding(f=0.19, **settings)
    sampling_error = np.sqrt(at_f_019 * (1 - at_f_019) * (1 / 1000 + 1 / 1500))
    assert result.tables["yearly"]["share_rebuilt"][-1] == pytest.approx(at_f_019, abs=3 * sampling_error)


@pytest.mark.parametrize(
    "settings",
    [
        {"age_at_recruitment": 1},
        {"max_decrease": 0.4, "previous_catch": 50_000},
        {"btrigger": 120_000, "closed_below": 40_000},
    ],
)
def test_the_f_that_rebuilds_does_so_under_the_rules_own_settings(settings):
    f = rebuilding(f=0.3, **settings).tables["rebuilding"]["f"][0]
    probability = rebuilding(f=[f, f + 0.002], **settings).tables["yearly"]["share_rebuilt"].reshape(2, -1)[:, -1]
    assert probability[0] >= 0.9 > probability[1]


def test_rebuilding_keeps_the_selectivity_of_a_rule_on_catch():
    by_catch, by_f = (rebuilding(age_at_recruitment=1, **rule) for rule in ({"catch": 9000}, {"f": 0.3}))
    assert by_catch.tables["rebuilding"]["f"] == by_f.tables["rebuilding"]["f"]
    assert "(from age 1)" in by_catch.pages()


def test_a_catch_that_may_not_fall_fast_enough_is_named_as_the_cause():
    result = rebuilding(f=0.3, max_decrease=0.15, previous_catch=70_000)
    plan = only(rows_of(result.tables["rebuilding"]))
    assert (plan["f"], plan["chance_unfished"]) == (None, 1)
    assert said(result.warnings, "give a larger --max-decrease")


@pytest.mark.parametrize("fishery", [{"selectivity": [0.05, 0.1, 0.3, 0.5, 0.8, 1, 1, 1]}, {"age_at_recruitment": 5}])
def test_f_has_one_scale_in_the_rule_the_truth_and_the_assessment(fishery):
    """XSA's shrinkage towards a flat selectivity leaves a small error, even on exact data."""
    stock = fishsim.run("vpa", DECKS / "vpa_simulated.yaml", leave_one_out=False)
    exact = {"assessment": "xsa", "survey_cv": 0, "catch_at_age_cv": 0}
    options = {"f": 0.3, "recruitment": "REC=50000", "years": 15, "burn_in": 10}
    rules = fishsim.run("mse", stock, **exact, **options, **fishery, **DETERMINISTIC).tables["rules"]
    assert rules["realised_f_mean"][0] == pytest.approx(0.3, abs=0.015)
    assert abs(rules["f_bias"][0]) < 0.05


@pytest.mark.parametrize(
    ("program", "options"),
    [
        ("refpoints", {}),
        ("project", {"spawning_biomass": 100_000, "years": 5}),
        ("mse", {"blim": 36_000, "replicates": 100, "catch": [10_000, 60_000], "f": "0:0.7:0.05"}),
    ],
)
def test_a_sound_run_has_no_warning(program, options):
    curve = {"recruitment": "REC=70000*SPOP/(25000+SPOP)"} | ({"sigma": 0.5} if program == "mse" else {})
    result = fishsim.run(program, DECKS / "simulated" / "stock.csv", mean_f_ages="3-6", **curve, **options)
    assert not result.warnings


def test_year_classes_that_are_assumed_come_from_the_curve_in_every_draw(cli, write):
    """Both of the youngest ages are assumed, and only they spawn. So every draw has an SSB of 2 x the curve's 100."""
    fishsim.run("vpa", DECKS / "vpa_simulated.yaml", leave_one_out=False, bootstrap=50).save("stock.yaml")
    saved = yaml.safe_load(Path("stock.yaml").read_text())
    saved["ages"][1]["assumed"] = True
    saved["recent_spawners"] *= 2
    saved["draws"]["recent_spawners"] = [row * 2 for row in saved["draws"]["recent_spawners"]]
    stock = write("unseen.yaml", yaml.safe_dump(saved))
    options = {"recruitment": "REC=100", "f": 0, "years": 2, "m": 1e-9, "weight": 1, "maturity": [1, 1] + [0] * 6}
    forecast = fishsim.run("project", stock, sigma=0, **options).tables["percentiles"]
    simulated = fishsim.run("mse", stock, sigma=0, blim=1, replicates=50, **options).tables["yearly"]
    assert (forecast["spawning_biomass_p50"][0], simulated["ssb_p50"][0]) == pytest.approx((200, 200))


def test_the_short_cut_first_sees_the_ssb_under_the_last_years_f():
    truth = TrueStock(f_before=0.5)
    levels = [0.2] * 15 + [0.9]
    stock = fishsim.run("vpa", truth.catch_table(levels), **truth.assessment(levels), mean_f_ages="3-6")
    seen = truth.spawners(truth.history(levels)[0][-1], 0.9)
    options = {"recruitment": truth.curve(), "f": 0.4, "btrigger": 5000, "years": 2}
    assert fishsim.run("mse", stock, **options, **DETERMINISTIC).tables["trajectories"]["f"][0] == pytest.approx(
        0.4 * seen / 5000
    )
