"""The advice sheet, against a stock that is stepped one number at a time."""

import numpy as np
import pytest
from scipy.optimize import brentq
from scipy.stats import norm

import fishsim
from tests.support import DECKS, table_text
from tests.truth import TrueStock

TRUE = TrueStock(f_before=0.4, m_before=0.3, landed=(0.2, 0.6, 1, 1, 1, 1))
NUMBERS = [900.0, 400, 200, 90, 40, 30]
RECRUITS, FIRST_F = 800.0, 0.5


def stepped(numbers, f):
    left = np.array(numbers) * np.exp(-np.array(TRUE.m) - f * np.array(TRUE.selectivity))
    return [RECRUITS, *left[:-2], left[-2] + left[-1]]


ADVICE_YEAR = stepped(NUMBERS, FIRST_F)


def ssb_after(f):
    return TRUE.spawners(stepped(ADVICE_YEAR, f), f)


def catch_at(f):
    return np.dot(TRUE.caught(ADVICE_YEAR, f), TRUE.catch_weight)


@pytest.fixture
def advise(write):
    columns = {name: getattr(TRUE, name) for name in ("m", "weight", "catch_weight", "maturity", "selectivity")}
    timing = {"f_before_spawning": [0.4] * 6, "m_before_spawning": [0.3] * 6}
    path = write(
        "stock.csv",
        table_text(age=[1, 2, 3, 4, 5, "6+"], number=NUMBERS, landed_fraction=TRUE.landed, **columns, **timing),
    )

    def run(**settings):
        usual = {"advice": True, "first_year": 2025, "recruits": RECRUITS, "intermediate_f": FIRST_F}
        return fishsim.run("project", path, **usual | settings)

    return run


def rows(result):
    table = result.tables["scenarios"]
    return {basis: {name: values[n] for name, values in table.items()} for n, basis in enumerate(table["basis"])}


def test_above_the_trigger_the_advice_is_fmsy(advise):
    result = advise(fmsy=0.3, btrigger=200, blim=100, previous_tac=150, previous_advice=100)
    basis, row = next(iter(rows(result).items()))
    assert basis == "MSY approach: Fmsy"
    catch, landings = catch_at(0.3), TRUE.landings(ADVICE_YEAR, 0.3)
    landed_f = 0.3 * np.dot(TRUE.selectivity, TRUE.landed) / sum(TRUE.selectivity)
    expected = {"catch": catch, "landings": landings, "discards": catch - landings, "f": 0.3, "f_landings": landed_f}
    expected |= {"f_discards": 0.3 - landed_f, "spawning_biomass": ssb_after(0.3)}
    expected |= {"ssb_change": 100 * (ssb_after(0.3) / TRUE.spawners(ADVICE_YEAR, 0.3) - 1)}
    expected |= {"tac_change": 100 * (catch / 150 - 1), "advice_change": catch - 100}
    assert {name: row[name] for name in expected} == pytest.approx(expected)
    assert result.answer().findings[0] == f"On the MSY approach, the catch in 2026 should be no more than {catch:.4g}."
    assert result.warnings == []


def test_below_the_trigger_f_and_the_ssb_that_sets_it_are_solved_together(advise):
    f = advise(fmsy=0.3, btrigger=900).tables["scenarios"]["f"][0]
    assert f == pytest.approx(0.3 * TRUE.spawners(ADVICE_YEAR, f) / 900, rel=1e-9)
    assert f < 0.97 * 0.3 * TRUE.spawners(ADVICE_YEAR, 0) / 900


def test_the_advice_reaches_blim_or_is_none(advise):
    blim = ssb_after(0.1)
    assert advise(fmsy=0.3, blim=blim).tables["scenarios"]["f"][0] == pytest.approx(0.1)
    closed = advise(fmsy=0.3, blim=1.01 * ssb_after(0))
    assert closed.tables["scenarios"]["catch"][0] == 0
    assert "there should be no catch in 2026" in closed.answer().findings[0]


def test_the_other_rows_and_one_that_cannot_be_reached(advise):
    points = {"fmsy": 0.3, "fmsy_lower": 0.2, "fmsy_upper": 0.4, "fpa": 0.45, "flim": 0.7, "blim": 300, "bpa": 5000}
    own = {"f": "0.8*fmsy", "landings": 90, "spawning_biomass": "1.2*blim", "scenarios": {"Plan": {"catch": 60}}}
    result = advise(previous_tac=150, tac_changes=[-20, 20], **points, **own)

    def f_for(function, wanted):
        return brentq(lambda f: function(f) - wanted, 0, 5)

    expected = {"MSY approach: Fmsy": 0.3, "Fmsy lower": 0.2, "Fmsy upper": 0.4, "F = 0": 0, "Fpa": 0.45, "Flim": 0.7}
    expected |= {"SSB (2027) = Blim": f_for(ssb_after, 300), "SSB (2027) = Bpa": np.nan}
    expected |= {
        name: f_for(catch_at, catch) for name, catch in (("Last TAC", 150), ("TAC -20%", 120), ("TAC +20%", 180))
    }
    expected |= {"F = 0.8*fmsy": 0.24, "Landings = 90": f_for(lambda f: TRUE.landings(ADVICE_YEAR, f), 90)}
    expected |= {"SSB = 1.2*blim": f_for(ssb_after, 360), "Plan": f_for(catch_at, 60)}
    found = rows(result)
    assert list(found) == list(expected)
    assert [row["f"] for row in found.values()] == pytest.approx(list(expected.values()), nan_ok=True)
    assert (
        found["SSB (2027) = Bpa"]["note"]
        == f"cannot be reached: even no fishing leaves only an SSB of {ssb_after(0):.4g}"
    )
    assert result.warnings == []


def test_the_intermediate_year_by_its_catch(advise):
    catch = np.dot(TRUE.caught(NUMBERS, FIRST_F), TRUE.catch_weight)
    table = advise(fmsy=0.3, intermediate_f=None, intermediate_catch=catch).tables["assumptions"]
    values = dict(zip(zip(table["name"], table["year"], strict=True), table["value"], strict=True))
    expected = {("f", 2025): FIRST_F, ("catch", 2025): catch, ("recruits", 2026): RECRUITS}
    expected[("spawning_biomass", 2026)] = TRUE.spawners(ADVICE_YEAR, 0.3)
    assert {key: values[key] for key in expected} == pytest.approx(expected)


def test_the_risk_is_that_of_the_advised_catch_whichever_draw_is_true(advise):
    result = advise(fmsy=0.3, blim=380, start_cv=0.2, sigma=0)

    def f_taking(numbers, catch):
        return brentq(lambda f: np.dot(TRUE.caught(numbers, f), TRUE.catch_weight) - catch, 0, 20)

    def ssb_left(log_error):
        numbers = np.exp(log_error) * np.array(NUMBERS)
        numbers = stepped(numbers, f_taking(numbers, np.dot(TRUE.caught(NUMBERS, FIRST_F), TRUE.catch_weight)))
        f = f_taking(numbers, catch_at(0.3))
        return TRUE.spawners(stepped(numbers, f), f)

    expected = norm.cdf(brentq(lambda error: ssb_left(error) - 380, -0.6, 0.6) / 0.2)
    assert 0.05 < expected < 0.5
    assert result.tables["scenarios"]["risk"][0] == pytest.approx(expected, abs=1 / 500)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"years": 3}, "has no use for this"),
        ({"tac_changes": 10}, "give the TAC to change"),
        ({"intermediate_catch": 100}, "give only one of intermediate_f, intermediate_catch"),
        ({"intermediate_f": None}, "no status quo F for the intermediate year, 2025"),
        ({"intermediate_f": None, "intermediate_catch": 5000}, "a catch of 5000 is impossible in 2025"),
        ({"f": "fpa"}, "give fpa too, with --fpa"),
        ({"advice": False, "f": 0.2}, "this goes with --advice"),
    ],
)
def test_errors(advise, settings, message):
    with pytest.raises(fishsim.InputError, match=message):
        advise(fmsy=0.3, **settings)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({}, "no advice without Fmsy"),
        ({"fmsy": 0.3, "blim": 0.3}, "own units"),
        ({"fmsy": 0.3, "fmsy_upper": 0.2}, "above the fmsy_upper"),
    ],
)
def test_warnings(advise, settings, message):
    (warning,) = advise(**settings).warnings
    assert message in warning


def test_points_pass_from_mse_by_file_or_as_a_result(cli, tmp_path):
    hake = DECKS / "hake.RData"
    found = fishsim.run("mse", hake, ices=True, blim=4000, replicates=30, curves="hockey-stick", years=100)
    points = dict(zip(found.tables["reference_points"]["name"], found.tables["reference_points"]["f"], strict=True))
    found.save(tmp_path / "points.yaml")
    by_file = cli.tables("project", hake, "--advice", "--reference-points", "points.yaml", "--flim", "2")["scenarios"]
    by_file = {row["basis"]: row["f"] for row in by_file}
    assert [by_file["Fpa"], by_file["Fmsy lower"], by_file["Flim"]] == pytest.approx(
        [points["fpa"], points["fmsy_lower"], 2]
    )
    assert rows(fishsim.run("project", hake, advice=True, reference_points=found))["Fpa"]["f"] == points["fpa"]
    assert "means over the ages 2-4" in cli.error(
        "project", hake, "--advice", "--reference-points", "points.yaml", "--mean-f-ages", "3-5"
    )
    assert "give --ices" in cli.error("mse", hake, "--f", "0.3", "--save", "other.yaml")


def test_the_sheet_has_the_sentence_four_graphs_and_its_tables_in_order():
    result = fishsim.run("project", DECKS / "hake.RData", advice=True, fmsy=0.25, btrigger=7000, blim=4000)
    page = result.to_html()
    parts = [
        "On the MSY approach",
        "<img",
        "Assumptions for the intermediate year",
        "Catch scenarios for 2022",
        "Tables in full",
    ]
    assert [page.index(part) for part in parts] == sorted(page.index(part) for part in parts)
    assert page.count("<img") == 4
    lines = {series.label: series.y for series in result.figures()[0].panels[3].series}
    assert [lines["MSY Btrigger"][0], lines["Blim"][0]] == [7000, 4000]


def test_the_graphs_have_the_assessments_own_intervals(tmp_path):
    fit = fishsim.run("sam", DECKS / "hake_inputs.RData", draws=20)
    fit.save(tmp_path / "stock.yaml")
    history = fishsim.run("project", tmp_path / "stock.yaml", advice=True, fmsy=0.25).tables["history"]
    intervals = fit.tables["intervals"]
    for name in ("recruits", "spawning_biomass", "mean_f"):
        assert history[f"{name}_upper"] == pytest.approx(intervals["upper_95"][intervals["name"] == name], rel=1e-6)
