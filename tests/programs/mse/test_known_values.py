"""Stocks that QUOTAE cannot hold. The right values are those of a separate age-structured simulation."""

import numpy as np
import pytest

import fishsim
from tests.support import PEERS

LONG_RUN = {"years": 100, "burn_in": 50, "replicates": 2000}
REAL_STOCKS = PEERS.parent / "faults" / "advice" / "risk-understated"


def test_the_best_yield_from_each_age_when_the_young_die_fast():
    stock = {"age": range(1, 7), "m": [1.5, 0.4, 0.2, 0.2, 0.2, 0.2], "weight": [0.25, 0.6, 1, 1.4, 1.8, 2.4]}
    stock |= {"maturity": [0, 0.3, 0.7, 1, 1, 1], "selectivity": 1}
    options = {"recruitment": "1200*SPOP/(100+SPOP)", "sigma": 0, "replicates": 1, "age_at_recruitment": [1, 2, 3]}
    points = fishsim.run("mse", stock, plus_group=True, **options).tables["reference_points"]
    assert points["landings"][points["name"] == "fmsy_uncapped"] == pytest.approx([122.38, 127.07, 141.95], abs=0.005)


def test_the_risk_with_a_lag_of_three_years():
    stock = {"age": range(3, 9), "m": 0.4, "weight": 1 + 0.3 * np.arange(6), "maturity": 1, "selectivity": 1}
    stock["number"] = 1000 * np.exp(-0.6 * np.arange(6))
    curve = {"model": "ricker", "parameters": {"a": 5, "b": 0.0007}, "predicts": "median", "sigma": 0.6, "rho": 0.3}
    rules = fishsim.run(
        "mse", stock, plus_group=True, recruitment=curve, blim=1000, quota_proportion=0.55, **LONG_RUN
    ).tables["rules"]
    assert rules["prob1"][0] == pytest.approx(0.072, abs=3 * 5**0.5 * rules["prob1_se"][0])  # theirs had 500 replicates


@pytest.mark.skipif(not REAL_STOCKS.is_dir(), reason="the real stocks are not beside FISHSIM_PEER_DATA")
@pytest.mark.parametrize(
    ("stock", "rule", "name", "right"),
    [
        ("her", {"quota_proportion": 0.4, "age_at_recruitment": 3}, "prob1", 0.21),
        ("her", {"quota_proportion": 0.4}, "prob1", 0.29),
        ("her", {"quota_proportion": 0.6, "age_at_recruitment": 5}, "prob1", 0.055),
        ("cod", {"quota_proportion": 0.6}, "landings_mean", 207_126),
    ],
)
def test_herring_and_cod(stock, rule, name, right):
    options = {"recruitment": REAL_STOCKS / f"{stock}k.yaml", "blim": 800_000, "ssb_cv": 0.2, **rule, **LONG_RUN}
    rules = fishsim.run("mse", REAL_STOCKS / f"{stock}.yaml", **options).tables["rules"]
    assert rules[name][0] == pytest.approx(right, abs=3 * 5**0.5 * rules[f"{name}_se"][0])
