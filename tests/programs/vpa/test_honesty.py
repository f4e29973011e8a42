"""The warnings of a doubtful fit, year classes on one value, and the surveys of the year after the last catch."""

import io

import numpy as np
import pytest
import yaml

import fishsim
from fishsim.programs.common.assessments.reruns import peel_errors
from tests.coverage.stocks import CASES, MEAN_F_AGES, YEARS, Case, TrueStock
from tests.simulated_suite import LEVELS, STOCK, history
from tests.simulated_suite import YEARS as EXACT_YEARS
from tests.support import PEERS, needs_peers

XSA = {"method": "xsa", "xsa": {"tol": 1e-5}, "leave_one_out": False}
ADAPT = {"method": "adapt", "leave_one_out": False}
PROGRAMS = [("vpa", XSA), ("vpa", ADAPT), ("sam", {})]
EACH_METHOD = pytest.mark.parametrize(("program", "settings"), PROGRAMS, ids=["xsa", "adapt", "sam"])


def assess(stock, folder, program="vpa", **settings):
    return fishsim.run(program, stock.write(folder), plus_group=True, mean_f_ages=MEAN_F_AGES, **settings)


def clean():
    return TrueStock(CASES["clean"], 1)


def warned(result, words):
    return [warning for warning in result.warnings if words in warning]


def printed(result):
    return " ".join(result.pages().split())


def last_interval(result, name):
    table = result.tables["intervals"]
    row = np.flatnonzero(table["name"] == name)[-1]
    return table["lower_95"][row], table["upper_95"][row]


@EACH_METHOD
def test_a_sound_stock_has_no_warning_and_no_provisional_year_class(tmp_path, program, settings):
    result = assess(clean(), tmp_path, program, retrospective=3, **settings)
    assert not result.warnings
    assert not result.tables["summary"]["provisional"].any()


@EACH_METHOD
def test_a_survey_whose_catchability_has_changed(tmp_path, program, settings):
    stock = clean()
    stock.indices["Autumn"][YEARS >= 2018] *= 2.5
    result = assess(stock, tmp_path, program, **settings)
    assert warned(result, "the residuals of Autumn are one-sided from 2018 on")
    assert "so its error may be larger than any interval shows" in printed(result)


@pytest.mark.parametrize(
    ("program", "settings", "advice"),
    [("vpa", XSA | {"xsa": {"qage": 3}}, "raise qage"), ("sam", {}, "--shared-catchability")],
    ids=["xsa", "sam"],
)
def test_an_age_that_lacks_the_catchability_it_is_given(tmp_path, program, settings, advice):
    stock = clean()
    stock.indices["Autumn"][:, -1] /= 3
    (warning,) = warned(assess(stock, tmp_path, program, **settings), "Autumn are one-sided, with a mean of")
    assert "at age 5" in warning
    assert advice in warning


@pytest.mark.parametrize(("program", "settings"), PROGRAMS[1:], ids=["adapt", "sam"])
def test_catches_that_go_unreported_give_a_large_rho(tmp_path, program, settings):
    stock = TrueStock(Case("Hard fished", f_before=0.7, f_last=0.7), 1)
    stock.catch[-6:] /= 4
    assert warned(assess(stock, tmp_path, program, retrospective=4, **settings), "which is beyond 0.2")


def test_sam_warns_of_year_effects_until_it_allows_for_them(tmp_path):
    stock = TrueStock(CASES["year-effects"], 1)
    plain, advised = (assess(stock, tmp_path, "sam", survey_correlation=name) for name in ("none", "ar"))
    assert warned(plain, "give --survey-correlation ar")
    assert not advised.warnings


@pytest.mark.parametrize(("case", "change"), [("f-falling", "fall"), ("f-rising", "rise")])
def test_shrinkage_that_hides_a_trend_is_warned_of_and_drawn(tmp_path, case, change):
    stock = TrueStock(CASES[case], 1)
    result = assess(stock, tmp_path, bootstrap=125, **XSA)
    (warning,) = warned(result, f"hides a {change} in F")
    assert "fishsim run sam" in warning
    low, high = last_interval(result, "mean_f")
    assert low < stock.mean_f[-1] < high


def test_with_exact_surveys_the_interval_still_has_the_error_of_shrinkage(tmp_path, monkeypatch):
    monkeypatch.setattr("tests.coverage.stocks.SURVEY_SD", 0.0)
    stock = clean()
    low, high = last_interval(assess(stock, tmp_path, bootstrap=125, **XSA), "mean_f")
    assert low < stock.mean_f[-1] < high


@pytest.mark.parametrize("settings", [XSA, ADAPT], ids=["xsa", "adapt"])
@pytest.mark.parametrize("slip", [0.1, 1, 10])
def test_a_year_class_on_one_value_is_marked_and_a_slip_is_warned_of(tmp_path, settings, slip):
    stock = clean()
    stock.indices["Spring"][-1, 0] *= slip
    result = assess(stock, tmp_path, use_surveys=1, **settings)
    summary = result.tables["summary"]
    assert list(summary["year"][summary["provisional"]]) == [2023]
    assert bool(warned(result, "the year class of 2023 rests on one value, Spring at age 1 in 2024")) == (slip != 1)


def test_recruit_omits_that_year_class_from_a_result_and_from_a_saved_stock(tmp_path):
    result = assess(clean(), tmp_path, use_surveys=1, **XSA)
    result.save(tmp_path / "stock.yaml")
    expected = fishsim.run("recruit", result, model="ricker", years="2000-2022").tables["estimates"]["estimate"]
    for source in (result, tmp_path / "stock.yaml"):
        curve = fishsim.run("recruit", source, model="ricker", omit_provisional=True)
        assert curve.tables["estimates"]["estimate"] == pytest.approx(expected)
        assert warned(fishsim.run("recruit", source, model="ricker"), "each rests on one value or none")


@needs_peers
def test_an_oldest_f_far_below_its_target():
    haddock = PEERS / "unanswered" / "haddock_nea"
    result = fishsim.run("vpa", haddock, plus_group=True, mean_f_ages="4-7", **XSA | {"xsa": {"fse": 1, "qage": 6}})
    assert warned(result, "far below its shrinkage target")


NUMBERS, CATCH, _ = history()
NEXT_YEAR = np.r_[
    2000, (NUMBERS[-1] * np.exp(-LEVELS[-1] * np.array(STOCK.selectivity) - STOCK.m))[:6]
]  # at the ages 1 to 7
EXACT = {"xsa": {"vpa": True, "qage": 5, "shk_f": False, "tspower": 0, "tsrange": 100}, "adapt": {"vpa": True}}


def with_a_later_survey(method, last_row=NEXT_YEAR, sd=0.0, **settings):
    """A survey of 1 January whose index is the numbers over 100."""
    index = np.vstack([NUMBERS[:, :7], last_row]) / 100
    index *= np.exp(sd * np.random.default_rng(0).standard_normal(index.shape))
    header = ["Surveys", "101", "Winter", f"{EXACT_YEARS[0]} {EXACT_YEARS[-1] + 1}", "1 1 0 0", "1 7"]
    text = "\n".join([*header, *(" ".join(map(str, [1, *row])) for row in index)])
    catch = {"year": EXACT_YEARS} | {f"age{age}": values for age, values in enumerate(CATCH.T, 1)}
    controls = {"tol": 1e-4} if sd else EXACT[method]
    settings = STOCK.biology() | {method: controls} | settings
    return fishsim.run("vpa", catch, method=method, surveys=io.StringIO(text), **settings)


@pytest.mark.parametrize("method", EXACT)
def test_the_newest_survey_sizes_the_newest_year_class(method):
    tables = with_a_later_survey(method).tables
    assert tables["survivors"]["value"][:7] == pytest.approx(NEXT_YEAR, rel=1e-5)
    assert not tables["survivors"]["assumed"].any()
    assert (tables["summary"]["recruits"][-1], tables["summary"]["provisional"][-1]) == (pytest.approx(2000), True)
    assert tables["surveys"]["outside"][0] == 0


@pytest.mark.parametrize("method", EXACT)
def test_it_moves_the_survivors_and_leaves_the_history(method):
    usual, doubled = (with_a_later_survey(method, NEXT_YEAR * [1, factor, 1, 1, 1, 1, 1], 0.2) for factor in (1, 2))
    assert list(doubled.tables["numbers"]["value"]) == list(usual.tables["numbers"]["value"])
    ratios = doubled.tables["survivors"]["value"] / usual.tables["survivors"]["value"]
    rows = usual.tables["residuals"]
    old, new = (np.average(rows["residual"] ** 2, weights=rows["year_weight"] * (rows["age"] == age)) for age in (1, 2))
    # The cohort's two values are weighted by their variances. Its F so far, and the mean numbers, count a little too.
    assert np.log2(ratios[1]) == pytest.approx(old / (old + new), abs=0.05)
    assert np.delete(ratios, 1) == pytest.approx(1)


def test_the_draws_of_those_recruits_have_the_surveys_error():
    saved = yaml.safe_load(with_a_later_survey("adapt", sd=0.1, bootstrap=125).saved())
    assert np.log(saved["draws"]["numbers"])[:, 0].std() == pytest.approx(0.1, rel=0.3)


def test_stated_recruits_and_stated_years_go_before_the_newest_survey():
    assert with_a_later_survey("xsa", sd=0.1, next_recruits=777).tables["survivors"]["value"][0] == pytest.approx(777)
    tables = with_a_later_survey("xsa", sd=0.1, years=f"{EXACT_YEARS[0]}-{EXACT_YEARS[-1]}").tables
    assert tables["survivors"]["assumed"][0]
    assert "newest_survey" not in tables


def test_a_slip_in_the_newest_survey_is_warned_of():
    usual, slipped = (with_a_later_survey("adapt", NEXT_YEAR * [1, 1, 1, slip, 1, 1, 1], 0.2) for slip in (1, 10))
    assert not warned(usual, "far from all else")
    assert warned(slipped, "far from all else that is known of their year classes: Winter at age 4 (")


def test_a_late_survey_does_not_take_a_closure_for_a_larger_stock():
    timing, f = 0.9, np.outer(LEVELS, STOCK.selectivity[:7])
    index = np.vstack([NUMBERS[:, :7], NEXT_YEAR]) * np.exp(-timing * (np.vstack([f, np.zeros(7)]) + STOCK.m[:7]))
    index[:-1] *= np.exp(0.1 * np.random.default_rng(0).standard_normal(f.shape))
    header = ["Surveys", "101", "Autumn", f"{EXACT_YEARS[0]} {EXACT_YEARS[-1] + 1}", f"1 1 {timing} {timing}", "1 7"]
    text = "\n".join([*header, *(" ".join(map(str, [1, *row])) for row in index)])
    catch = {"year": EXACT_YEARS} | {f"age{age}": values for age, values in enumerate(CATCH.T, 1)}
    table = fishsim.run("vpa", catch, method="adapt", surveys=io.StringIO(text), **STOCK.biology()).tables
    newest = table["newest_survey"]
    assert (newest["from_surveys"][3:] / NEXT_YEAR[3:] > 1.2).all()
    assert newest["number"][3:] == pytest.approx(newest["before"][3:], rel=0.03)


def test_shrinkage_to_ages_that_are_little_fished(tmp_path):
    stock = clean()
    usual, advised = (assess(stock, tmp_path, ages="1-7", **XSA | {"xsa": {"shk_ages": ages}}) for ages in (5, 2))
    assert warned(usual, "of which the youngest are little fished")
    assert not warned(advised, "little fished")


def test_sam_says_when_noisy_catches_hide_the_steps_of_f(tmp_path):
    steady, varied = (TrueStock(Case("Noisy", catch_sd=0.25, f_before=before), 3) for before in (0.4, 1.2))
    steady.catch = steady.catch / steady.f * steady.f.mean(axis=0)  # as if F had never moved
    hidden = assess(steady, tmp_path, "sam")
    assert warned(hidden, "hardly show how far F moves")
    assert "an F that may be too smooth" in printed(hidden)
    assert not warned(assess(varied, tmp_path, "sam"), "hardly show how far F moves")


def test_a_closed_year_has_no_part_in_the_rho_of_f():
    whole = {"mean_f": np.array([0.4, 0.5, 0.0, 0.3])}
    peels = [{"mean_f": np.array([0.4, 0.5, 0.0])}, {"mean_f": np.array([0.4, 0.6])}]
    assert peel_errors([whole, *peels])["mean_f"] == pytest.approx([0.2])


def test_sam_says_when_noisy_catches_make_it_lag_a_trend_in_f(tmp_path):
    noisy, exact = (TrueStock(Case("Rising", catch_sd=sd, f_before=0.25, f_last=0.8), 0) for sd in (0.3, 0))
    assert warned(assess(noisy, tmp_path, "sam"), "it may be higher than its interval shows")
    assert not warned(assess(exact, tmp_path, "sam"), "how far F moves in a year")
