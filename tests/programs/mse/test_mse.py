"""`mse` by the short cut, against a stock that is simulated one number at a time."""

import math

import numpy as np
import pytest
from scipy.optimize import brentq
from scipy.stats import norm

import fishsim
from fishsim.tables import rows_of
from tests.simulated_suite import STOCK as SIMULATED
from tests.simulated_suite import history
from tests.support import DECKS, only
from tests.truth import TrueStock

STOCK = TrueStock(landed=(0, 0.5, 1, 1, 1, 1))
START = [400 * math.exp(-0.6 * row) for row in range(6)]
SAMPLE = DECKS / "mse_simulated.yaml"
BY_YEAR = {"stock": str(DECKS / "simulated" / "stock.csv"), "mean_f_ages": "3-6"}


def certain(stock=STOCK, numbers=START, **settings):
    usual = {"recruitment": stock.curve(), "sigma": 0, "replicates": 1, "blim": 1}
    return fishsim.run("mse", stock.table(numbers), **usual | settings)


def path(stock=STOCK, **settings):
    return certain(stock, **{"years": 12, "trajectories": 1} | settings).tables["trajectories"]


def point(result, name):
    return only(rows_of(result.tables["reference_points"]), name=name)


def warned(result, words):
    return any(words in warning for warning in result.warnings)


def is_the_history(ours, numbers, spawners, landings):
    return np.allclose(
        [ours["recruits"], ours["ssb"], ours["landings"]], [numbers[:-1, 0], spawners, landings], 1e-6, 0
    )


@pytest.mark.parametrize(
    "stock", [STOCK, STOCK.but(first_age=3, plus_group=False), STOCK.but(first_age=0, m_before=0.3)]
)
def test_the_year_is_the_textbooks(stock):
    numbers, _, spawners, landings = stock.history([0.4] * 12)
    assert is_the_history(path(stock, f=0.4), numbers, spawners, landings)


@pytest.mark.parametrize("stock", [STOCK.but(decline=(0, 1e-3, 0, 0, 0, 0)), STOCK.but(first_age=2, f_before=0.5)])
def test_a_saved_stock_goes_on_as_it_truly_does(stock):
    levels, ages = [0.4] * 20, stock.ages
    saved = fishsim.run("vpa", stock.catch_table(levels), **stock.assessment(levels), mean_f_ages=[ages[2], ages[-1]])
    ours = fishsim.run("mse", saved, recruitment=stock.curve(), sigma=0, replicates=1, f=0.4, years=12, trajectories=1)
    numbers, _, spawners, landings = (values[20:] for values in stock.history([0.4] * 32))
    assert is_the_history(ours.tables["trajectories"], numbers, spawners, landings)


@pytest.mark.parametrize(
    "stock", [STOCK, STOCK.but(f_before=0.6, m_before=0.6, first_age=2), STOCK.but(model="ricker", a=3, b=1e-3)]
)
def test_when_deterministic_it_settles_at_the_msy_of_refpoints(stock):
    fmsy, msy = stock.msy()
    result = certain(stock, None)
    assert (point(result, "fmsy")["f"], point(result, "fmsy")["landings"]) == pytest.approx((fmsy, msy), rel=1e-4)
    steady = fishsim.run("refpoints", stock.table(), recruitment=stock.curve())
    assert point(result, "fmsy")["f"] == pytest.approx(point(steady, "fmsy")["f"], rel=1e-4)
    for name, ends in (("fmsy_lower", (0.01, fmsy)), ("fmsy_upper", (fmsy, 3))):
        assert point(result, name)["f"] == pytest.approx(
            brentq(lambda f: stock.steady(f)[1] - 0.95 * msy, *ends), rel=1e-3
        )
    assert not result.warnings


def test_fmsy_and_its_range_are_capped_at_fp05():
    fmsy, _ = STOCK.msy()
    result = certain(numbers=None, blim=STOCK.steady(0.8 * fmsy)[0])
    assert point(result, "fmsy_uncapped")["f"] == pytest.approx(fmsy, rel=1e-3)
    for name in ("fp05", "fmsy", "fmsy_upper"):
        assert point(result, name)["f"] == pytest.approx(0.8 * fmsy, rel=2e-3)
    assert STOCK.steady(point(result, "fmsy_lower")["f"])[1] == pytest.approx(
        0.95 * STOCK.steady(0.8 * fmsy)[1], rel=1e-3
    )


def test_a_default_blim_that_caps_fmsy_is_warned_of():
    assert warned(certain(STOCK.but(b=5, maturity=(0, 0, 0, 0, 0, 1)), None, blim=None), "by the default Blim")
    assert not certain(numbers=None, blim=None).warnings


def test_a_point_beyond_the_sweep_is_missing():
    result = certain(numbers=None, f="0:0.1:0.02")
    assert point(result, "fmsy")["f"] is None
    assert warned(result, "the sweep of F from 0 to 0.1 does not reach")
    assert warned(certain(numbers=None, f="0:1:0.1", blim="150%"), "no F tried is precautionary")


def test_the_ices_rule_and_the_ramp():
    ices = path(f=0.5, btrigger=900)
    assert ices["f"] == pytest.approx(0.5 * np.minimum(ices["ssb"] / 900, 1))
    unfished = STOCK.steady(0)[0]
    ramp = path(f=0.5, btrigger="40%", closed_below="10%", years=30)
    assert ramp["f"] == pytest.approx(0.5 * np.clip((ramp["ssb"] / unfished - 0.1) / 0.3, 0, 1), rel=1e-5)
    assert 0 < ramp["f"][0] < ramp["f"].max() < 0.5


def test_a_constant_catch_and_the_two_step_quota():
    assert path(catch=60)["catch"] == pytest.approx([60] * 12)
    steps = path(quota_proportion=0.3, lower_quota_level=480, upper_quota_level=600, lower_quota_proportion=0.1)
    assert steps["catch"] == pytest.approx(
        [max(0.1 * (min(s, 600) - 480), 0) + 0.3 * max(s - 600, 0) for s in steps["ssb"]]
    )
    assert steps["ssb"].min() < 480 < 600 < steps["ssb"].max()
    knife_edge = STOCK.but(selectivity=(0, 1, 1, 1, 1, 1))
    assert path(f=0.3, age_at_recruitment=2)["landings"] == pytest.approx(knife_edge.history([0.3] * 12)[3])


def test_limits_on_the_change_in_catch():
    held = path(f=0.6, previous_catch=20, max_increase=0.25, max_decrease=0.2)["catch"]
    assert held[:6] == pytest.approx(20 * 1.25 ** np.arange(1, 7))
    assert path(f=0.05, previous_catch=150, max_decrease=0.2)["catch"][:3] == pytest.approx([120, 96, 76.8])
    free = path(f=0.05, btrigger=5000, previous_catch=150, max_decrease=0.2)
    assert free["catch"] == pytest.approx(path(f=0.05, btrigger=5000)["catch"])
    assert path(f=0.4, max_increase=1e5)["catch"] == pytest.approx(path(f=0.4)["catch"])
    assert path(f=0.4, first_catch=33)["catch"][0] == pytest.approx(33)


def test_an_impossible_quota_and_a_stock_without_limit_are_counted():
    result = certain(catch=1e6, max_f=2, years=10, trajectories=1)
    assert result.tables["trajectories"]["landings"] == pytest.approx(STOCK.history([2] * 10)[3])
    assert result.tables["rules"]["share_f_capped"][0] == 1
    assert warned(result, "quota cannot always be taken")
    endless = certain(recruitment="REC=3*SPOP", f=0.1)
    assert endless.tables["rules"]["share_unbounded"][0] == 1
    assert warned(endless, "grows without limit")


def deviates(column, **settings):
    usual = {"recruitment": "REC=400", "f": 0.3, "replicates": 4000, "trajectory_replicates": 4000, "years": 8}
    return path(**usual | settings)[column].reshape(4000, 8)


def test_the_errors_have_their_stated_sizes():
    logs = np.log(deviates("f", f_cv=0.212, f_phi=0.423) / 0.3)
    assert logs.std(axis=0) == pytest.approx([0.212 / math.sqrt(1 - 0.423**2)] * 8, rel=0.04)
    assert np.corrcoef(logs[:, 3], logs[:, 4])[0, 1] == pytest.approx(0.423, abs=0.04)
    logs = np.log(deviates("recruits", sigma=0.5, rho=0.6, predicts="median")[:, 1:] / 400)
    assert (logs.mean(), logs.std(), logs.max()) == pytest.approx((0, 0.5, 1.5), abs=0.02)
    assert np.corrcoef(logs[:, 3], logs[:, 4])[0, 1] == pytest.approx(0.6, abs=0.04)
    assert deviates("recruits", sigma=0.5)[:, 1:].mean() == pytest.approx(400, rel=0.015)
    first = STOCK.spawners(START, 0)
    assert np.log(deviates("f", btrigger=1e5, ssb_cv=0.2)[:, 0] / (0.3 * first / 1e5)).std() == pytest.approx(
        0.2, rel=0.04
    )
    taken = deviates("catch", f=None, catch=30, catch_cv=0.1)
    assert (taken.mean(), taken.std()) == pytest.approx((30, 3), rel=0.02)


def test_the_risks_of_a_stock_of_one_spawning_age():
    one = {"age": [1, 2], "m": 0.2, "weight": 1, "maturity": [1, 0], "selectivity": [0, 1], "number": 100}
    result = fishsim.run(
        "mse",
        one,
        recruitment="REC=100",
        predicts="median",
        sigma=0.5,
        f=0.1,
        blim=60,
        years=6,
        burn_in=1,
        replicates=20_000,
    )
    rule, chance = only(rows_of(result.tables["rules"])), norm.cdf(math.log(0.6) / 0.5)
    assert rule["prob1"] == pytest.approx(chance, abs=4 * rule["prob1_se"])
    assert rule["prob1_se"] == pytest.approx(math.sqrt(chance * (1 - chance) / 100_000), rel=0.05)
    assert rule["prob2"] == pytest.approx(1 - (1 - chance) ** 5, abs=0.012)
    assert rule["prob3"] == pytest.approx(result.tables["yearly"]["risk"][1:].max())
    assert [rule[f"ssb_p{p}"] for p in (5, 50, 95)] == pytest.approx(
        100 * np.exp(0.5 * norm.ppf([0.05, 0.5, 0.95])), rel=0.015
    )


def test_a_rule_meets_the_same_replicates_in_any_company_and_on_any_workers():
    options = {"replicates": 1200, "years": 30, "burn_in": 25, "biology": "resampled", "btrigger": 21000}
    many = [fishsim.run("mse", SAMPLE, f="0:0.6:0.1", catch=9000, workers=n, chunk_size=n, **options) for n in (1, 2)]
    assert many[0].to_json() == many[1].to_json()
    alone = fishsim.run("mse", SAMPLE, f=0.4, **options).tables["rules"]
    for name in ("landings_mean", "ssb_p5", "prob1"):
        assert alone[name][0] == pytest.approx(many[0].tables["rules"][name][4], rel=1e-5)


def test_resampled_biology_draws_whole_years():
    table = {"year": [1, 1, 2, 2, 3, 3], "age": [1, 2] * 3, "number": 100, "f": 0.2, "m": 0.2, "maturity": [1, 0] * 3}
    table |= {"weight": [1, 1, 2, 2, 7, 7]}
    options = {
        "recruitment": "REC=100",
        "sigma": 0,
        "f": 0.1,
        "mean_f_ages": "1-2",
        "years": 10,
        "trajectories": 1,
        "blim": 1,
    }
    drawn = fishsim.run("mse", table, biology="resampled", biology_years="1-2", **options).tables["trajectories"]["ssb"]
    assert set(drawn.round(3)) == {100, 200}
    assert drawn.mean() == pytest.approx(150, abs=5)
    assert fishsim.run("mse", table, **options).tables["trajectories"]["ssb"] == pytest.approx(1000 / 3)


def test_residuals_and_the_environment():
    curve = {"formula": "400", "scatter": {"sigma": 0.3, "predicts": "median", "residuals": [-0.5, 0, 0.25]}}
    drawn = deviates("recruits", recruitment=curve, sigma=None, deviates="residuals")[:, 1:]
    assert set(np.log(drawn / 400).round(4).ravel()) == {-0.5, 0, 0.25}
    warm = {
        "recruitment": "REC=100*SST",
        "environment": {"annual": [{"name": "sst", "values": list(range(1, 13))}]},
        "f": 0.1,
    }
    assert path(**warm)["recruits"][1:] == pytest.approx(100 * np.arange(1, 12))  # that of the year of spawning
    assert deviates("recruits", **warm, deviates="environment")[:, 1:].mean() == pytest.approx(650, rel=0.02)


def test_the_ices_sequence_is_its_separate_runs():
    common = BY_YEAR | {"blim": 15000, "replicates": 200, "f": "0:1.2:0.04", "biology": "resampled"}
    ices, errors = fishsim.run("mse", common, ices=True), {"f_cv": 0.212, "f_phi": 0.423}
    assert [point(ices, name)["ssb"] for name in ("blim", "bpa", "msy_btrigger")] == pytest.approx(
        [15000, 21000, 21000]
    )
    assert point(ices, "fmsy")["f"] == point(fishsim.run("mse", common, **errors), "fmsy_uncapped")["f"]
    assert point(ices, "fp05")["f"] == point(fishsim.run("mse", common, btrigger=21000, **errors), "fp05")["f"]
    numbers, _, spawners = history()
    logs = np.log(numbers[1:, 0] / np.minimum(spawners[:-1], 15000))
    curve = {"model": "hockey-stick", "parameters": {"a": np.exp(logs.mean()), "b": 15000}, "predicts": "median"}
    broken = fishsim.run("mse", common, recruitment=curve, sigma=logs.std(), rho=np.corrcoef(logs[1:], logs[:-1])[0, 1])
    assert point(ices, "flim")["f"] == pytest.approx(point(broken, "fp50")["f"], rel=1e-3)
    assert point(fishsim.run("mse", common, ices=True, ssb_sigma=0.3), "bpa")["ssb"] == pytest.approx(
        15000 * math.exp(1.645 * 0.3)
    )


def test_msy_btrigger_rises_after_five_years_at_fmsy_or_below():
    levels = [0.6] * 10 + [0.02] * 20  # which leaves a stock that is surely above that percentile
    numbers = SIMULATED.history(levels, np.exp(0.3 * np.random.default_rng(0).standard_normal(30)))[0][:-1]
    cells = {
        "year": np.arange(30)[:, None] + 1990,
        "age": np.arange(1, 9),
        "number": numbers,
        "f": np.outer(levels, SIMULATED.selectivity),
    }
    cells |= {name: getattr(SIMULATED, name) for name in ("m", "weight", "catch_weight", "maturity")}
    table = {name: np.broadcast_to(values, numbers.shape).ravel() for name, values in cells.items()}
    common = {
        "mean_f_ages": "3-6",
        "blim": 10000,
        "replicates": 200,
        "recruitment": SIMULATED.curve(),
        "sigma": 0.3,
        "biology": "mean",
    }
    ices = fishsim.run("mse", table, ices=True, **common)
    at_fmsy = fishsim.run("mse", table, f=point(ices, "fmsy_uncapped")["f"], **common).tables["rules"]
    assert point(ices, "msy_btrigger")["ssb"] == pytest.approx(at_fmsy["ssb_p5"][0], rel=1e-5)
    assert at_fmsy["ssb_p5"][0] > 14000


def test_the_f_that_rebuilds():
    target = STOCK.history([0.23] * 8)[2][-1]
    plan = certain(f=0.1, rebuild_by=8, rebuild_to=target).tables["rebuilding"]
    assert plan["f"][0] == pytest.approx(0.23, abs=0.001)
    assert warned(certain(f=0.1, rebuild_by=3, rebuild_to=1e5), "even with no fishing")
    random = {"sigma": 0.6, "replicates": 500, "rebuild_by": 10, "rebuild_to": 900, "rebuild_chance": 0.8}
    f = certain(f=0.1, **random).tables["rebuilding"]["f"][0]
    chances = certain(f=[f, f + 0.002], **random).tables["yearly"]["share_rebuilt"].reshape(2, -1)[:, 9]
    assert chances[0] >= 0.8 > chances[1]


def test_today_starts_from_the_bootstraps_draws():
    stock = fishsim.run("vpa", DECKS / "vpa_simulated.yaml", bootstrap=250, leave_one_out=False)
    tables = fishsim.run("mse", stock, f=0.3, blim=15000, years=12, replicates=3000).tables
    forecast = fishsim.run("project", stock, f=0.3, years=1).tables["percentiles"]
    for percent in (5, 50, 95):
        assert tables["yearly"][f"ssb_p{percent}"][0] == pytest.approx(
            forecast[f"spawning_biomass_p{percent}"][0], rel=0.015
        )
    assert [list(tables["periods"][name]) for name in ("first_year", "last_year")] == [[2025, 2031], [2029, 2036]]
    means = tables["yearly"]["catch_mean"]
    assert tables["periods"]["catch_mean"] == pytest.approx([means[:5].mean(), means[6:].mean()], rel=1e-5)


def test_a_rule_is_named_and_confirmed():
    result = fishsim.run("mse", SAMPLE, f="0.1:0.9:0.05", btrigger=0, blim=60000, max_risk=0.05, objective="median")
    rules, chosen = result.tables["rules"], rows_of(result.tables["recommendation"])[-1]
    assert chosen["landings_p50"] == rules["landings_p50"][rules["prob1"] <= 0.05].max() < rules["landings_p50"].max()
    assert chosen["confirmed"]
    assert chosen["fresh_landings_mean"] != chosen["landings_mean"]
    assert f"Recommended, rule {chosen['rule']}: F = {chosen['f']:g}." in result.pages()
    unerring = fishsim.run("mse", SAMPLE, f=[0.1, 0.2], btrigger=0, f_cv=0, max_risk=0.05)
    assert warned(unerring, "known exactly")
    assert warned(unerring, "f is the highest tried")


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"f": -1}, "keyword f: .*-1"),
        ({"f": "1:0:0.1"}, "keyword f: write FIRST:LAST:STEP"),
        ({"f": "0:1:1e-9"}, "keyword f: .* rules is past the limit"),
        ({"f": 9}, "keyword f: 9 is above the cap"),
        ({"catch": 10, "btrigger": 5}, "keyword btrigger: this goes with --f"),
        ({"f": 0.1, "btrigger": 5, "closed_below": 9}, "keyword closed_below: this must not be above btrigger"),
        ({"age_at_recruitment": 9}, "keyword age_at_recruitment"),
        ({"f_phi": 1}, "keyword f_phi"),
        ({"years": 10, "burn_in": 10}, "keyword burn_in"),
        ({"recruitment": "bootstrap"}, "keyword recruitment: this stock has no history"),
        ({"recruitment": "REC=0.1*TPOP"}, "keyword recruitment: .* not on TPOP"),
        ({"recruitment": "REC=SPOP*ENV(1)"}, "keyword recruitment: the curve needs ENV"),
        ({"sigma": None}, "--sigma"),
        ({"rho": "estimated"}, "keyword rho: a formula has no residuals"),
        ({"biology": "resampled"}, "keyword biology: only a stock by year and age"),
        ({"assessment": "xsa", "f": 0.2}, "keyword assessment: this needs a stock that vpa tuned"),
        ({"survey_cv": 0.2}, "keyword survey_cv: this goes with --assessment"),
        ({"ices": True, "blim": None}, "keyword ices: give --blim"),
        ({"ices": True, "max_increase": 0.2}, "keyword max_increase"),
        ({"bpa": 5}, "keyword bpa: this goes with --ices"),
        ({"rebuild_by": 30, "years": 10}, "keyword rebuild_by"),
        ({"rebuild_by": 5, "start": "steady"}, "keyword rebuild_by: this needs a start from today"),
        ({"numbers": None, "start": "today"}, "keyword start: .* number at each age"),
        ({"f": 0.1, "trajectories": 2}, "keyword trajectories"),
        ({"replicates": 10**7}, "keyword replicates"),
    ],
)
def test_bad_input_names_its_key(settings, message):
    with pytest.raises(fishsim.InputError, match=message):
        certain(**settings)


def test_an_error_in_f_is_no_error_in_a_quota():
    shocked = {"start_cv": 0, "f_cv": 0.3, "max_risk": 0.5, "years": 20, "replicates": 20, "blim": 1}
    assert warned(fishsim.run("mse", BY_YEAR, quota_proportion=[0.1, 0.2], **shocked), "known exactly")
    assert not warned(fishsim.run("mse", BY_YEAR, f=[0.1, 0.2], **shocked), "known exactly")


def test_ices_caps_fmsy_by_the_fp05_of_the_rule_with_its_trigger():
    """A constant F of 0.6 Fmsy settles at Blim. The advice rule does so at a target that is higher by Btrigger/Blim."""
    true_fmsy, _ = STOCK.msy()
    blim, _ = STOCK.steady(0.6 * true_fmsy)
    result = certain(numbers=None, ices=True, blim=blim, f_cv=0, f_phi=0)
    assert point(result, "fmsy_uncapped")["f"] == pytest.approx(true_fmsy, rel=1e-3)
    for name in ("fp05", "fmsy", "fmsy_upper"):
        assert point(result, name)["f"] == pytest.approx(1.4 * 0.6 * true_fmsy, rel=2e-3)
    assert point(result, "fmsy")["basis"] == "capped at Fp05"


@pytest.mark.parametrize(
    ("settings", "idle"),
    [
        ({"catch": 30, "f_cv": 0.2}, "f_cv"),
        ({"f": 0.2, "f_phi": 0.4}, "f_phi"),
        ({"f": 0.2, "ssb_cv": 0.2}, "ssb_cv"),
        ({"catch": 30, "assessment_lag": 2}, "assessment_lag"),
        ({"f": 0.2, "previous_catch": 50}, "previous_catch"),
    ],
)
def test_a_setting_that_no_rule_uses_is_said_to_have_no_effect(settings, idle):
    assert f"keyword {idle}: this has no effect" in " ".join(certain(years=5, **settings).notes)
    assert np.array_equal(path(**settings)["catch"], path(**settings | {idle: None})["catch"])
