"""Forecasts from a state-space fit, against SAM's own."""

import numpy as np
import pytest

import fishsim
from tests.support import DECKS, PEERS, csv_rows

_COLUMNS = {"ssb": "spawning_biomass", "fbar": "f", "catch": "catch", "recruits": "recruits"}
_KINDS = {"f_multiplier": "f_multiplier", "catch_target": "catch", "fbar_target": "f"}
# The standard error of each quantile, in standard deviations and for one draw: sqrt(p (1 - p)) over the normal density.
_QUANTILES = {
    "q025": ("p2_5", 2.67),
    "q25": ("p25", 1.36),
    "median": ("p50", 1.25),
    "q75": ("p75", 1.36),
    "q975": ("p97_5", 2.67),
}


@pytest.mark.skipif(not PEERS.is_dir(), reason="needs FISHSIM_PEER_DATA")
@pytest.mark.parametrize("name", ["cod_ns", "blue_whiting", "saithe_ns"])
def test_quantiles_are_sams_within_sampling_error(name):
    folder = PEERS / "state_space" / name
    steps = csv_rows(folder / "forecast_settings.csv")
    plan = [{kind: float(step[column]) for column, kind in _KINDS.items() if step[column]} for step in steps]
    fit = fishsim.run("sam", folder, draws=2000)
    table = fishsim.run("project", fit, conventions="sam", plan=plan, percentiles=[2.5, 25, 75, 97.5]).tables[
        "percentiles"
    ]
    assert list(table["year"]) == [int(step["year"]) for step in steps]
    for row in csv_rows(folder / "answers_forecast.csv"):
        year = int(row["year"]) - table["year"][0]
        if row["quantity"] == "recruits" and year:  # these jump between ten values, so only the ends are sure
            assert table["recruits_p2_5"][year] == pytest.approx(float(row["q025"]), rel=0.03)
            assert table["recruits_p97_5"][year] == pytest.approx(float(row["q975"]), rel=0.03)
            continue
        sd = np.log(float(row["q975"]) / float(row["q025"])) / 3.92
        for column, (ours, error) in _QUANTILES.items():
            gap = np.log(table[f"{_COLUMNS[row['quantity']]}_{ours}"][year] / float(row[column]))
            assert abs(gap) < 4 * error * sd * np.sqrt(1 / 2000 + 1 / 10_000), (row["year"], row["quantity"], column)


@pytest.fixture(scope="module")
def fit():
    return fishsim.run("sam", DECKS / "sam_noisy.yaml", draws=400)


def test_only_the_median_is_on_target_under_sams_conventions(fit):
    plan = [{"f_multiplier": 1}, {"catch": 15000}, {"f": 0.3}]
    drifting = fishsim.run("project", fit, conventions="sam", plan=plan).tables["percentiles"]
    assert drifting["catch_p50"][1] == pytest.approx(15000)
    assert drifting["f_p50"][2] == pytest.approx(0.3)
    assert drifting["f_p95"][2] > 1.1 * drifting["f_p5"][2]
    own = fishsim.run("project", fit, plan=plan[1:]).tables["percentiles"]
    assert [own["catch_p5"][0], own["f_p95"][1]] == pytest.approx([15000, 0.3])


def test_a_saved_fit_forecasts_as_the_result_does(fit, tmp_path):
    fit.save(tmp_path / "stock.yaml")
    for conventions in ("sam", "fishsim"):
        ours, saved = (
            fishsim.run("project", one, f=0.3, conventions=conventions).tables["percentiles"]
            for one in (fit, tmp_path / "stock.yaml")
        )
        assert saved["next_spawning_biomass_p5"] == pytest.approx(ours["next_spawning_biomass_p5"], rel=1e-9)


def test_the_conventions_refuse_what_they_have_no_place_for(fit):
    with pytest.raises(fishsim.InputError, match="SAM's conventions have no place for this"):
        fishsim.run("project", fit, conventions="sam", recruits=1000)
    with pytest.raises(fishsim.InputError, match="needs a stock that sam has saved"):
        fishsim.run("project", DECKS / "hake.RData", conventions="sam")
