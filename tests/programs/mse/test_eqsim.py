"""`mse` against EqSim's runs. The tolerances are the worst misses of an independent implementation, plus a quarter."""

import json

import numpy as np
import pytest

import fishsim
from fishsim.tables import rows_of
from tests.support import PEERS, column, csv_rows, needs_peers, numeric_columns, only, where

pytestmark = needs_peers
STOCKS = ("eqsim_baltic_cod", "eqsim_ple4_plaice")
FORMULAS = {
    "ricker": "{a}*SPOP*EXP(-{b}*SPOP)",
    "beverton_holt": "{a}*SPOP/(1+{b}*SPOP)",
    "segmented": "{a}*MIN(SPOP,{b})",
}
POINTS = {"fmsy": 0.1, "fmsy_lower": 0.05, "fmsy_upper": 0.05, "fp05": 0.027, "fp50": 0.025}


def settings_of(stock, run):
    folder = PEERS / "harvest" / stock
    given = json.loads((folder / "settings.json").read_text())
    settings = given["runs"][run] | {
        name: given[name] for name in ("biology_years", "selectivity_years", "blim", "plus_group")
    }
    if (curve := settings["recruitment"]) != "bootstrap":
        settings |= {
            "recruitment": FORMULAS[curve["curve"]].format(**curve),
            "sigma": curve["sigma"],
            "predicts": "median",
        }
    return settings | {"stock": str(folder / "stock.csv"), "mean_f_ages": given["fbar_ages"], "f": given["f_grid"]}


@pytest.mark.parametrize("stock", STOCKS)
def test_the_replay(stock):
    folder, run = PEERS / "harvest" / stock, settings_of(stock, "c")
    theirs = numeric_columns(folder / "replay.csv")
    options = {name: run[name] for name in ("recruitment", "btrigger", "blim", "plus_group")}
    result = fishsim.run(
        "mse", folder / "replay_start.csv", replay=folder / "replay.csv", f=theirs["target_f"][0], **options
    )
    for name in ("recruits", "ssb", "f", "catch", "landings"):
        assert result.tables["trajectories"][name] == pytest.approx(theirs[name], rel=1e-6)


@pytest.mark.parametrize("run", "abcdefgh")
@pytest.mark.parametrize("stock", STOCKS)
def test_each_run(stock, run):
    folder, tables = PEERS / "harvest" / stock, fishsim.run("mse", settings_of(stock, run), workers=1).tables
    points, rules = rows_of(tables["reference_points"]), tables["rules"]
    theirs = only(csv_rows(folder / "answers_refpts.csv"), run=run, seed="1")
    for name, tolerance in POINTS.items():
        ours = only(points, name=name + "_uncapped" * name.startswith("fmsy"))["f"]
        assert ours == pytest.approx(float(theirs[name]), rel=1.25 * tolerance), name
    assert only(points, name="fmsy_uncapped")["landings"] == pytest.approx(float(theirs["msy"]), rel=1.25 * 0.034)
    by_f = where(csv_rows(folder / "answers_by_f.csv"), run=run, seed="1")
    risk = np.array(column(by_f, "prob1"), float)
    assert rules["prob1"][risk < 0.1] == pytest.approx(risk[risk < 0.1], abs=1.25 * 0.02)
    for name in ("catch", "landings", "ssb", "recruits"):
        for statistic, tolerance in ((f"{name}_p50", 0.07), (f"{name}_p5", 0.18)):
            values = np.array(column(by_f, statistic), float)
            assert rules[statistic][risk < 0.05] == pytest.approx(values[risk < 0.05], rel=1.25 * tolerance), statistic


@pytest.mark.parametrize("stock", STOCKS)
def test_the_fits_and_their_weights(stock):
    folder = PEERS / "harvest" / stock
    curves = rows_of(fishsim.run("mse", settings_of(stock, "d"), f=0.2, replicates=2).tables["curves"])
    for theirs in csv_rows(folder / "answers_fits.csv"):
        ours = only(curves, model=theirs["curve"].replace("_", "-").replace("segmented", "hockey-stick"))
        assert (
            float(theirs["sigma"]) * 0.99 < ours["sigma"] < float(theirs["sigma"]) * (1 + 1e-5)
        )  # theirs is a local search
        assert ours["weight"] == pytest.approx(
            numeric_columns(folder / "answers_weights.csv")[theirs["curve"]].mean(), abs=0.11
        )
