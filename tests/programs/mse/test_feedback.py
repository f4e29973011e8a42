"""Full feedback, on a simulated stock that is assessed from exact data or from noisy ones."""

import io

import numpy as np
import pytest

import fishsim
from fishsim.models.simulation import assessor
from tests.simulated_suite import STOCK, YEARS, history, tuning_text
from tests.support import DECKS

EXACT = {"xsa": {"vpa": True, "qage": 5, "shk_f": False, "tspower": 0, "tsrange": 100}, "adapt": {"vpa": True}}
NUMBERS, CATCH, _ = history()


def exactly_tuned(method):
    table = {"year": YEARS} | {f"age{age}": values for age, values in enumerate(CATCH.T, 1)}
    settings = STOCK.biology() | {method: EXACT[method], "leave_one_out": False, "mean_f_ages": "3-6"}
    return fishsim.run("vpa", table, method=method, surveys=io.StringIO(tuning_text(NUMBERS)), **settings)


@pytest.fixture(scope="module")
def stock():
    return fishsim.run("vpa", DECKS / "vpa_simulated.yaml", leave_one_out=False)


@pytest.mark.parametrize("method", EXACT)
@pytest.mark.parametrize(
    "rule",
    [
        {"f": 0.5, "btrigger": 60000, "max_increase": 0.1},
        {"quota_proportion": 0.4, "lower_quota_level": 20000},
        {"f": 0.3, "age_at_recruitment": 1, "first_catch": 9000, "assessment_lag": 0},
    ],
    ids=["f", "quota", "no lag"],
)
def test_with_perfect_data_it_is_perfect_knowledge(method, rule, monkeypatch):
    """No data can foretell recruits, so they are constant, and the forecast's mean is of the last year alone."""
    monkeypatch.setattr(assessor, "RECRUIT_YEARS", 1)
    options = rule | {
        "recruitment": f"REC={NUMBERS[-1, 0]}",
        "sigma": 0,
        "replicates": 1,
        "blim": 1,
        "years": 12,
        "trajectories": 1,
    }
    tuned = exactly_tuned(method)
    known = fishsim.run("mse", tuned, **options).tables
    assessed = fishsim.run("mse", tuned, assessment=method, **options).tables
    for name in ("catch", "ssb", "f"):  # ADAPT counts fish at the middle of a survey, and these were means over it
        assert assessed["trajectories"][name] == pytest.approx(
            known["trajectories"][name], rel=1e-6 if method == "xsa" else 2e-3
        )
    assert assessed["rules"]["failed_fits"][0] == 0
    assert abs(assessed["assessment"]["ssb_bias"]).max() < 2e-3


@pytest.mark.parametrize("method", EXACT)
def test_with_perfect_data_it_settles_where_perfect_knowledge_does(method):
    options = {
        "recruitment": STOCK.curve(),
        "sigma": 0,
        "replicates": 1,
        "f": 0.3,
        "years": 70,
        "burn_in": 69,
        "blim": 1,
    }
    rules = fishsim.run("mse", exactly_tuned(method), assessment=method, **options).tables["rules"]
    assert (rules["ssb_mean"][0], rules["landings_mean"][0]) == pytest.approx(STOCK.steady(0.3), rel=1e-3)


@pytest.mark.parametrize("method", EXACT)
def test_a_closed_fishery_is_still_assessed(method):
    options = {"recruitment": STOCK.curve(), "sigma": 0, "replicates": 1, "blim": 1, "years": 14, "trajectories": 1}
    tables = fishsim.run(
        "mse", exactly_tuned(method), assessment=method, f=0.3, btrigger=120_000, closed_below=120_000, **options
    ).tables
    assert tables["trajectories"]["catch"][0] == 0 < tables["trajectories"]["catch"][-1]
    assert tables["rules"]["failed_fits"][0] == 0
    assert abs(tables["assessment"]["ssb_bias"]).max() < 0.01


def test_the_errors_are_those_of_the_real_fit(stock):
    result = fishsim.run("mse", stock, assessment="xsa", f=0.4, blim=15000, years=10, replicates=250)
    errors, rules = result.tables["observation_errors"], result.tables["rules"]
    is_catch = errors["source"] == "catch"
    assert errors["sigma"][~is_catch].mean() == pytest.approx(0.3, abs=0.03)  # as the sample was made
    assert errors["sigma"][is_catch].mean() == pytest.approx(0.05, abs=0.02)
    assert (rules["fits"][0], rules["failed_fits"][0]) == (250 * 8, 0)
    intervals = fishsim.run("vpa", DECKS / "vpa_simulated.yaml", leave_one_out=False, bootstrap=500).tables["intervals"]
    cv = intervals["cv"][intervals["name"] == "spawning_biomass"][-1]
    assert (rules["ssb_error_p95"][0] - rules["ssb_error_p5"][0]) / (2 * 1.645) == pytest.approx(cv, rel=0.35)
    noisier = fishsim.run("mse", stock, assessment="xsa", f=0.4, blim=15000, years=10, replicates=250, survey_cv=0.6)
    assert noisier.tables["rules"]["ssb_error_p95"][0] > 1.5 * rules["ssb_error_p95"][0]


def test_failed_fits_are_counted_and_keep_the_last_quota(stock, monkeypatch):
    monkeypatch.setattr(assessor, "MOST_PASSES", 2)
    result = fishsim.run("mse", stock, assessment="xsa", f=0.3, blim=15000, years=6, replicates=5, trajectories=1)
    assert result.tables["rules"]["failed_fits"][0] == result.tables["rules"]["fits"][0] == 20
    catches = result.tables["trajectories"]["catch"].reshape(5, 6)
    assert catches[:, 2:] == pytest.approx(np.tile(catches[:, 1:2], 4))
    assert "20 of the 20 assessments did not converge" in " ".join(result.warnings)


def test_the_same_digits_on_any_workers_and_by_the_other_method(stock):
    options = {"f": [0.2, 0.4], "blim": 15000, "years": 4, "replicates": 130}
    one, two = (fishsim.run("mse", stock, assessment="xsa", workers=n, **options) for n in (1, 2))
    assert one.to_json() == two.to_json()
    other = fishsim.run("mse", stock, assessment="adapt", **options | {"replicates": 20}).tables["rules"]
    assert other["landings_p50"] == pytest.approx(one.tables["rules"]["landings_p50"], rel=0.15)


def test_an_error_is_not_counted_twice(stock):
    with pytest.raises(fishsim.InputError, match="keyword f_cv: this stands for the assessment's error"):
        fishsim.run("mse", stock, assessment="xsa", f=0.3, f_cv=0.2)
