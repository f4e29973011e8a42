"""What `vpa` hands on is the stock that it assessed, whichever way it travels."""

import numpy as np
import pytest
import yaml

import fishsim
from fishsim.errors import Notes
from fishsim.programs.jobs import read_input
from tests.noisy_suite import NoisyStock
from tests.simulated_suite import LEVELS, STOCK, YEARS, history
from tests.support import DECKS

NUMBERS, CATCH, SPAWNERS = history()
SURVIVAL = np.exp(-np.outer(LEVELS, STOCK.selectivity) - STOCK.m)


def by_year(values, first=YEARS[0]):
    return {"year": range(first, first + len(values))} | {f"age{age}": row for age, row in enumerate(values.T, 1)}


def survivors(numbers, survival):
    left = numbers * survival
    return np.r_[0, left[:-2], left[-2:].sum()]


def tuned(method="adapt", catch=CATCH, numbers=NUMBERS, years=None, **settings):
    """To an exact survey of 1 January."""
    survey = by_year(0.01 * numbers[:, :7]) | {"timing": 0}
    if years:
        survey = {name: np.broadcast_to(values, len(numbers))[years] for name, values in survey.items()}
    exact = {
        "adapt": {"vpa": True, "flat_from": 3},
        "xsa": {"vpa": True, "qage": 5, "shk_f": False, "tspower": 0, "tsrange": 100},
    }
    settings = STOCK.biology() | {method: exact[method], "mean_f_ages": "3-6"} | settings
    return fishsim.run("vpa", by_year(catch), method=method, surveys=survey, **settings)


@pytest.fixture(params=["in memory", "saved"])
def handed(request, tmp_path):
    def hand(result):
        if request.param == "in memory":
            return result
        result.save(tmp_path / "stock.yaml")
        return tmp_path / "stock.yaml"

    return hand


@pytest.mark.parametrize("method", ["adapt", "xsa"])
def test_a_last_year_with_no_catch_has_the_survivors_of_the_year_before(method):
    following = survivors(NUMBERS[-1], SURVIVAL[-1])
    following[0] = 12_345
    numbers = np.vstack([NUMBERS, following])
    result = tuned(method, np.vstack([CATCH, np.zeros(8)]), numbers)
    assert result.tables["numbers"]["value"] == pytest.approx(numbers.ravel(), rel=1e-5)


def test_a_forecast_has_the_weights_that_are_given_for_its_years(handed):
    weights = np.tile(STOCK.weight, (len(YEARS) + 1, 1))
    weights[-1] *= 0.8
    stock = handed(tuned(weights=by_year(weights)))
    as_ever = survivors(NUMBERS[-1], SURVIVAL[-1]) @ (np.array(STOCK.weight) * STOCK.maturity)
    for options, share in (({}, 0.8), ({"biology_years": 2025}, 0.8), ({"weight": list(STOCK.weight)}, 1)):
        table = fishsim.run("project", stock, f=0.3, years=2, **options).tables["projection"]
        assert table["spawning_biomass"][0] == pytest.approx(share * as_ever, rel=1e-5)
    later = [fishsim.run("project", stock, f=0.3, years=2, **own) for own in ({}, {"biology_years": 2025})]
    usual, lighter = (result.tables["projection"]["spawning_biomass"][1] for result in later)
    assert lighter / usual == pytest.approx(0.8)


@pytest.mark.parametrize(
    "options", [{"mean_f_ages": "4-5"}, {"biology_years": "1963-1965"}, {"selectivity_years": "1963-1965"}]
)
def test_restating_a_stocks_own_window_changes_nothing(handed, options):
    stock = handed(fishsim.run("vpa", DECKS / "vpa_prager.yaml"))
    catch = fishsim.run("project", stock, f=0.3, years=1, **options).tables["projection"]["catch"]
    assert catch == pytest.approx([11_469], abs=0.5)


@pytest.mark.parametrize("weighted", [False, True])
def test_another_window_gives_what_vpa_would_have_saved(handed, weighted):
    def forecast(stock, **options):
        return fishsim.run("project", stock, f=0.3, **options).tables["projection"]["catch"]

    def assessed(**settings):
        return fishsim.run(
            "vpa", DECKS / "vpa_simulated.yaml", leave_one_out=False, weighted_mean_f=weighted, **settings
        )

    window = {"mean_f_ages": "2-4", "biology_years": "2019-2024", "selectivity_years": "2019-2024"}
    direct = assessed(mean_f_ages="2-4", average_years=6)
    assert forecast(handed(assessed()), **window) == pytest.approx(forecast(direct), rel=1e-12)


def test_the_sum_of_products_gives_one_scale_throughout(handed):
    """A constant factor on the weights must give the same tonnes as one on the catch in numbers."""
    landings = dict(zip(YEARS, 1.3 * CATCH @ STOCK.catch_weight, strict=True))
    scaled = {way: tuned(landings=landings, sum_of_products=way) for way in ("catch", "biomass")}
    by_catch, by_biomass = (fishsim.run("project", handed(one), f=0.4).tables["projection"] for one in scaled.values())
    for name in ("catch", "landings", "spawning_biomass"):
        assert by_biomass[name] == pytest.approx(by_catch[name], rel=1e-5)
    unscaled = tuned(landings=landings, sum_of_products="biomass", scale_forecast=False)
    measured = fishsim.run("project", handed(unscaled), f=0.4).tables["projection"]
    assert measured["catch"] == pytest.approx(by_catch["catch"] / 1.3, rel=1e-5)


def test_landings_with_no_weights_of_their_own_follow_an_overridden_catch_weight(handed):
    table = fishsim.run("project", handed(tuned()), f=0.3, catch_weight=7).tables["projection"]
    assert table["landings"] == pytest.approx(table["catch"])


@pytest.mark.parametrize(
    "settings",
    [
        {"method": "adapt", "oldest_f": "terminal", "adapt": {"flat_from": 4}},
        {"method": "adapt", "oldest_f_ages": "4-6", "weighted_mean_f": True, "adapt": {"objective": "likelihood"}},
        {"method": "xsa", "xsa": {"rage": 1, "qage": 4, "tsrange": 12}, "use_surveys": "1:1-5"},
    ],
    ids=["terminal", "mean", "xsa"],
)
def test_full_feedback_starts_by_repeating_the_saved_assessment(handed, settings):
    result = fishsim.run("vpa", DECKS / "simulated" / "index.txt", plus_group=True, mean_f_ages="3-6", **settings)
    options = {"assessment": settings["method"], "f": 0.3, "blim": 1, "replicates": 1}
    refit = read_input("mse", handed(result), options, Notes()).feedback.assessment.first_fit
    assert refit.history.spawning_biomass()[0] == pytest.approx(result.tables["summary"]["spawning_biomass"], rel=1e-9)


def test_a_survey_of_every_third_year_stays_one(handed):
    result = fishsim.run(
        "mse", handed(tuned(years=slice(1, None, 3))), assessment="adapt", f=0.3, blim=1, replicates=2, years=4
    )
    assert [note for note in result.notes if "every 3 years" in note]


def test_a_result_is_handed_on_as_an_object(monkeypatch):
    stock = tuned()
    curve = fishsim.run("recruit", stock, model="ricker")
    monkeypatch.setattr("yaml.dump", None)
    monkeypatch.setattr("yaml.parse", None)
    assert fishsim.run("project", stock, f=0.3, recruitment=curve).tables["projection"]["catch"].all()


def test_a_history_too_large_for_a_file_is_said_to_be_left_out(monkeypatch):
    monkeypatch.setattr("fishsim.writers.saved_stock._MOST_HISTORY_CELLS", 100)
    result = tuned()
    assert "history:" not in result.saved()
    assert "is not saved" in result.warnings[-1]


def test_the_sum_of_products_takes_a_closed_year():
    catch = np.vstack([CATCH, np.zeros(8)])
    following = survivors(NUMBERS[-1], SURVIVAL[-1]) + np.eye(8)[0] * 12_345
    landings = dict(zip([*YEARS, 2025], 1.3 * catch @ STOCK.catch_weight, strict=True))
    for way in ("catch", "biomass"):
        result = tuned(catch=catch, numbers=np.vstack([NUMBERS, following]), landings=landings, sum_of_products=way)
        true = 1.3 * following @ (np.array(STOCK.weight) * STOCK.maturity)
        assert result.tables["summary"]["spawning_biomass"][-1] == pytest.approx(true, rel=1e-5)


@pytest.mark.parametrize(("form", "words"), [(3, "weight under ages is not the mean"), (2, "are 2 times its own")])
def test_means_that_are_not_the_historys_get_a_warning(tmp_path, form, words):
    saved = yaml.safe_load(tuned().saved()) | {"format": form}
    assert fishsim.run("refpoints", saved).warnings == []
    for row in saved["ages"]:
        row["weight"] /= 2
    assert words in fishsim.run("refpoints", saved).warnings[0]


def test_recruits_that_replace_an_estimated_year_class_get_a_warning():
    result = fishsim.run("project", tuned(recruit_age=3), f=0.3, recruits=2000)
    assert f"{survivors(NUMBERS[-1], SURVIVAL[-1])[1]:,.0f} at age 2" in " ".join(result.warnings)


def test_numbers_that_the_managers_do_not_know_get_a_warning():
    result = fishsim.run("mse", tuned(), assessment="adapt", f=0.3, blim=1, replicates=1, years=3, number=1000)
    assert "the managers do not know of these numbers" in " ".join(result.warnings)


def test_feedback_goes_on_when_the_taper_leaves_old_cohorts_with_no_estimate():
    controls = {"vpa": True, "qage": 5, "shk_f": False, "tsrange": len(YEARS), "fse": 1}
    stock = tuned("xsa", xsa=controls)
    assert "fse has no effect without shk_f" in " ".join(stock.notes)
    result = fishsim.run("mse", stock, assessment="xsa", f=0.3, blim=1, replicates=1, years=6)
    assert result.tables["rules"]["failed_fits"][0] == 0


def test_an_unread_file_of_biology_that_took_a_default_gets_a_warning(tmp_path):
    folder = NoisyStock(years=12).write(tmp_path)
    (folder / "sw.dat").rename(folder / "stockw.dat")
    settings = {"method": "murphy", "terminal_f": 0.3, "terminal_selectivity": "recent"}
    assert "give --weights" in fishsim.run("vpa", folder, **settings).warnings[0]
    assert fishsim.run("vpa", folder, weights=folder / "stockw.dat", **settings).warnings == []
