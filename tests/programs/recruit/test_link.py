"""The test of an environmental link on later years."""

import numpy as np
import pytest

import fishsim
from tests.coverage.links import CASES, YEARS, fitted, passes

_, BEST_OF_50, _, _, SHARED_TREND, REVERSED, PLANTED, PLANTED_AMONG_50 = CASES
SAMPLE = 10


@pytest.fixture
def data():
    random = np.random.default_rng(5)
    ssb = random.uniform(500, 2000, len(YEARS))
    sst = random.standard_normal(len(YEARS))
    recruits = 2 * ssb * np.exp(-ssb / 1000 + 0.6 * sst + 0.3 * random.standard_normal(len(YEARS)))
    return {"year": YEARS, "ssb": ssb, "rec": recruits, "sst": sst}


def test_the_forecasts_and_their_skill_are_those_of_regressions_on_the_earlier_years(data):
    success = np.log(data["rec"] / data["ssb"])
    design = np.column_stack([np.ones(len(YEARS)), data["ssb"], data["sst"]])

    def forecasts(columns):
        own = design[:, :columns]
        return np.array([own[row] @ np.linalg.lstsq(own[:row], success[:row])[0] for row in range(20, len(YEARS))])

    tables = fishsim.run("recruit", data, term="sst", test_from=2000).tables
    assert tables["forecasts"]["with_terms"] == pytest.approx(data["ssb"][20:] * np.exp(forecasts(3)), rel=1e-5)
    with_terms, without = (((success[20:] - forecasts(columns)) ** 2).sum() for columns in (3, 2))
    assert tables["link_test"]["skill"] == pytest.approx([1 - with_terms / without], rel=1e-5)


def test_no_forecast_depends_on_its_own_year_or_a_later_one(data):
    noise = np.random.default_rng(6).standard_normal((8, len(YEARS)))
    series = {"year": YEARS, "sst": data.pop("sst"), **{f"x{n}": row for n, row in enumerate(noise)}}
    spoiled = data | {"rec": data["rec"] * np.where(YEARS >= 2005, np.exp(3 * noise[0]), 1)}
    first, second = (fishsim.run("recruit", one, environment=series).tables["forecasts"] for one in (data, spoiled))
    is_before = first["year"] <= 2005
    assert (first["with_terms"][is_before] == second["with_terms"][is_before]).all()
    assert (first["with_terms"][~is_before] != second["with_terms"][~is_before]).all()


@pytest.mark.parametrize("case", [PLANTED, PLANTED_AMONG_50], ids=["alone", "among noise"])
def test_a_planted_link_is_found(case):
    assert sum(passes(case, seed) for seed in range(SAMPLE)) >= 6


def test_the_best_of_50_series_of_noise_is_rejected():
    """Its fit is good enough to enter the curve nearly every time. A 5% test passes 3 or more of 10 once in 90."""
    results = [fitted(BEST_OF_50, seed) for seed in range(SAMPLE)]
    assert sum("stepwise" in result.tables for result in results) >= 7
    assert sum(result.tables["link_test"]["passed"][0] for result in results) <= 2


def test_a_curve_whose_link_failed_says_so_when_it_is_saved_and_used():
    result = fitted(BEST_OF_50, 0)
    stock = {"age": [1, 2], "m": 0.4, "weight": [0.5, 1], "maturity": [0, 1], "selectivity": 1}
    notes = fishsim.run("refpoints", stock, recruitment=result).notes
    assert any("though it failed recruit's test" in note for note in notes)
    assert any("not shown to predict later years" in warning for warning in result.warnings)


def test_too_few_years_are_said_to_be_untested(data):
    assert "NOT TESTED" in fishsim.run("recruit", data, term="sst", years="1980-1991").pages()


@pytest.mark.parametrize(
    ("case", "verdict"), [(SHARED_TREND, "once a trend in time is allowed for"), (REVERSED, "has NOT LASTED")]
)
def test_a_link_that_only_seems_to_predict(case, verdict):
    printouts = [" ".join(fitted(case, seed).pages().split()) for seed in range(SAMPLE)]
    assert sum("The environmental link predicts" in pages for pages in printouts) <= 2
    assert any(verdict in pages for pages in printouts)
