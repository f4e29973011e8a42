"""How far to trust Fmsy: its Monte Carlo error, its value under each curve, and the warnings."""

import numpy as np
import pytest

import fishsim
from fishsim.programs.mse import recruitment
from fishsim.tables import rows_of
from tests.support import only
from tests.truth import TrueStock

STOCK = TrueStock()
RICKER = TrueStock(model="ricker", a=4.0, b=1 / 900)
WIDE_HISTORY = np.r_[np.full(10, 0.05), np.linspace(0.05, 1.2, 20), np.linspace(1.2, 0.1, 20)]
QUICK = {"f": "0:1:0.1", "years": 30, "burn_in": 20, "start": "steady", "workers": 1}
# The standard deviation of 100 seeds itself errs by 7%, and that of 50 by 10%. A median's peak needs the 100, since its
# stated error runs about a tenth high.
SPREAD_TOLERANCE = 0.25


def assessed(stock, levels, sigma, **more):
    """A table by year and age of a stock that was fished at these levels."""
    luck = np.exp(sigma * np.random.default_rng(1).standard_normal(len(levels)))
    numbers = stock.history(list(levels), luck)[0][:-1]
    cells = {
        "year": 1970 + np.arange(len(levels))[:, None],
        "age": np.array(stock.ages),
        "number": numbers,
        "f": np.outer(levels, stock.selectivity),
    }
    cells |= {name: getattr(stock, name) for name in ("m", "weight", "catch_weight", "maturity")}
    return {name: np.broadcast_to(values, numbers.shape).ravel() for name, values in (cells | more).items()}


def run(table, **settings):
    usual = QUICK | {"mean_f_ages": "3-6", "plus_group": True, "blim": 50, "replicates": 100}
    return fishsim.run("mse", table, **usual | settings)


def point(result, name):
    return only(rows_of(result.tables["reference_points"]), name=name)


def warnings_of(result, words):
    return [warning for warning in result.warnings if words in warning]


def stated_over_true_error(table, basis, seeds, **settings):
    """`basis` is the point that Fmsy must equal in most seeds, so that the case is the one intended."""
    results = [run(table, seed=seed, **settings) for seed in range(seeds)]
    fmsy = np.array([point(result, "fmsy")["f"] for result in results])
    stated = np.array([point(result, "fmsy")["f_se"] for result in results])
    assert np.mean(fmsy == [point(result, basis)["f"] for result in results]) > 0.9
    return np.sqrt(np.mean(stated**2)) / fmsy.std(ddof=1)


@pytest.mark.parametrize(("msy_of", "seeds"), [("median-landings", 100), ("mean-catch", 50)])
def test_the_error_of_a_peak_is_its_spread_over_seeds(msy_of, seeds):
    settings = {
        "recruitment": STOCK.curve(),
        "sigma": 0.6,
        "f_cv": 0.2,
        "blim": 1,
        "msy_of": msy_of,
        "mean_f_ages": None,
    }
    ratio = stated_over_true_error(STOCK.table(), "fmsy_uncapped", seeds, **settings)
    assert ratio == pytest.approx(1, abs=SPREAD_TOLERANCE)


def test_the_error_of_a_capped_fmsy_includes_the_luck_of_the_bootstrap(monkeypatch):
    monkeypatch.setattr(recruitment, "_RESAMPLES", 50)  # so that its luck outweighs that of the replicates
    table = assessed(STOCK, WIDE_HISTORY[-15:], 0.5)
    ratio = stated_over_true_error(table, "fp05", 50, curves="ricker", blim=600, replicates=300)
    assert ratio == pytest.approx(1, abs=SPREAD_TOLERANCE)


def test_a_deterministic_fmsy_has_no_error_and_few_replicates_give_none():
    table = assessed(STOCK, WIDE_HISTORY, 0.3)
    assert point(run(table, recruitment=STOCK.curve(), sigma=0, replicates=1), "fmsy")["f_se"] == 0
    assert point(run(table, recruitment=STOCK.curve(), sigma=0.5, replicates=5), "fmsy")["f_se"] is None


@pytest.mark.parametrize("settings", [{"btrigger": 400}, {"ices": True}])
def test_each_curve_alone_is_the_run_with_that_curve(settings):
    table = assessed(RICKER, WIDE_HISTORY, 0.3)
    rows = rows_of(run(table, blim=250, **settings).tables["fmsy_by_curve"])
    assert [row["model"] for row in rows] == ["hockey-stick", "ricker", "beverton-holt"]
    for row in rows:
        alone = run(table, blim=250, curves=row["model"], **settings)
        assert row["fmsy"] == pytest.approx(point(alone, "fmsy")["f"], rel=1e-6)
        assert row["fmsy_se"] == pytest.approx(point(alone, "fmsy")["f_se"], rel=1e-4)
        assert "fmsy_by_curve" not in alone.tables


def test_a_well_known_curve_gives_the_true_fmsy_and_no_warning():
    """The other curves give quite another Fmsy, but the data reject them."""
    result = run(assessed(RICKER, WIDE_HISTORY, 0.05), f="0:1.5:0.05", blim=300, years=100, burn_in=90)
    ricker = only(rows_of(result.tables["fmsy_by_curve"]), model="ricker")
    assert ricker["fmsy"] == pytest.approx(RICKER.msy()[0], rel=0.05)
    assert not result.warnings


def test_an_fmsy_that_hangs_on_the_curve_is_warned_of():
    result = run(assessed(STOCK, WIDE_HISTORY[:25], 0.4), f="0:2:0.1")
    (warning,) = warnings_of(result, "hangs on the choice of curve")
    assert f"it is {point(result, 'fmsy')['f']:.3g} with all the curves" in warning
    assert "--curves " in warning


def test_an_fmsy_beyond_any_f_seen_is_warned_of():
    settings = {"recruitment": STOCK.curve(), "sigma": 0.1}
    lightly_fished = assessed(STOCK, [0.05] * 10 + [0.12] + [0.05] * 10, 0.3)
    (warning,) = warnings_of(run(lightly_fished, **settings), "highest mean F")
    assert "has known is 0.12 (in 1980)" in warning
    assert not warnings_of(run(assessed(STOCK, WIDE_HISTORY, 0.3), **settings), "highest mean F")


def test_landings_above_the_catch_are_warned_of():
    table = assessed(STOCK, WIDE_HISTORY, 0.3, landings_weight=1.5 * np.array(STOCK.catch_weight))
    assert warnings_of(run(table, f=0.3), "the landings weigh 50% more than the whole catch")


def test_a_missing_flim_says_on_which_side_it_lies():
    table = assessed(STOCK, WIDE_HISTORY, 0.3)
    assert warnings_of(run(table, ices=True, curves="ricker", f="0:0.2:0.1"), "as with --f 0:0.4:0.01")
    assert warnings_of(run(table, ices=True, curves="ricker", f="3:4:0.5", blim=600), "even at F = 3; sweep lower")
