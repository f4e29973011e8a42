"""Closed years, and the assumptions about F that decide a cohort analysis."""

import numpy as np
import pytest

import fishsim
from tests.support import DECKS
from tests.truth import TrueStock

STOCK = TrueStock()
LEVELS = np.linspace(0.7, 0.3, 22).tolist()


def run(levels=LEVELS, stock=STOCK, **settings):
    return fishsim.run("vpa", stock.catch_table(levels), **stock.assessment(levels) | settings)


def truth(levels=LEVELS, stock=STOCK):
    return pytest.approx(stock.history(levels)[0][:-1].ravel(), rel=1e-7)


def closed(years, levels=LEVELS):
    return [0 if row in years else f for row, f in enumerate(levels)]


@pytest.mark.parametrize("years", [[8], [8, 9], [8, 9, 10, 11], [1, 2], [5, 6, 8], [4, 5, 14, 15, 16], [20]], ids=str)
def test_murphy_gives_the_truth_across_closed_years(years):
    assert run(closed(years)).tables["numbers"]["value"] == truth(closed(years))


@pytest.mark.parametrize("settings", [{}, {"oldest_f_ages": "3-4"}], ids=str)
@pytest.mark.parametrize("years", [[8], [8, 9], [8, 9, 10, 11], [20, 21]], ids=str)
def test_a_plus_group_lives_through_closed_years(years, settings):
    levels, stock = closed(years, [0.4] * 22), STOCK.but(maturity=(1,) * 6)
    settings = stock.assessment([0.4]) | {"method": "exact", **settings}
    numbers = fishsim.run("vpa", stock.catch_table(levels), **settings).tables["numbers"]["value"].reshape(22, 6)
    true = stock.history(levels)[0][:-1]
    assert numbers[:, 2:] == pytest.approx(true[:, 2:], rel=1e-7)
    assert numbers[:20] == pytest.approx(true[:20], rel=1e-7)


def test_a_flat_terminal_f_is_warned_of_by_age():
    (warning,) = run(terminal_f=0.3).warnings
    assert "the terminal F at age 1 is 0.3" in warning
    assert 17 < float(warning.partition("may be ")[2].split()[0]) < 23  # the true selectivity is a twentieth
    assert "too small (age 2 is also far off); give one mean F with --terminal-selectivity recent" in warning
    assert not run().warnings
    assert not run(stock=STOCK.but(selectivity=(1,) * 6), terminal_f=0.3).warnings


@pytest.mark.parametrize("settings", [{}, {"method": "exact", "oldest_f_ages": "3-4"}, {"mean_f_ages": "2-3"}], ids=str)
def test_one_mean_f_and_the_recent_selectivity_give_the_truth(settings):
    mean = 0.3 * (0.7 if "mean_f_ages" in settings else 1)
    result = run(terminal_f=mean, terminal_selectivity="recent", sensitivity=0.5, **settings)
    assert result.tables["numbers"]["value"] == truth()
    assert result.tables["sensitivity"]["mean_f"][-1] == pytest.approx(0.5)
    assert not result.warnings
    with pytest.raises(fishsim.InputError, match="give terminal_f just one"):
        run(terminal_selectivity="recent")


def test_a_terminal_f_in_every_year_is_said_not_to_converge():
    (warning,) = run(method="exact").warnings
    assert "never converges" in warning
    assert "give --method murphy or --oldest-f-ages 2-4" in warning
    for settings in ({"oldest_f": "terminal"}, {"pinned_f": LEVELS}, {"oldest_f_ages": "3-4"}):
        assert not run(method="exact", **settings).warnings


def test_year_classes_that_hang_on_the_terminal_f_are_marked_and_can_be_left_out():
    stock, halved = run(), run(terminal_f=[0.15 * s for s in STOCK.selectivity])
    summary = stock.tables["summary"]
    change = halved.tables["summary"]["recruits"] / summary["recruits"] - 1
    assert summary["terminal_f_effect"] == pytest.approx(change, nan_ok=True)
    assert list(summary["provisional"]) == list(change > 0.2)
    assert 2 < (count := summary["provisional"].sum()) < 10
    (warning,) = fishsim.run("recruit", stock).warnings
    assert f"{count} of the 21 year classes" in warning
    assert "give --omit-provisional" in warning
    without = fishsim.run("recruit", stock, omit_provisional=True)
    assert (without.tables["fits"]["n"][0], without.warnings) == (21 - count, [])
    with pytest.raises(fishsim.InputError, match="run vpa with settings that converge"):
        fishsim.run("recruit", run(method="exact"), omit_provisional=True)


def test_diagnostics_that_mean_nothing_say_so():
    assert "sensitivity runs mean nothing" in " ".join(
        fishsim.run("vpa", DECKS / "vpa_prager.yaml", sensitivity=[0.1, 3]).warnings
    )
    assert "sensitivity runs mean nothing" in " ".join(run(sensitivity=0.3).warnings)
    assert not run(sensitivity=[0.3, 0.6]).warnings
    untuned = run(retrospective=3)
    assert "Mohn's rho means nothing here" in untuned.warnings[0]
    assert "MEANS NOTHING" in untuned.pages()


def test_the_delta_method_moves_a_pinned_oldest_f_with_the_terminal_f():
    stock = STOCK.but(plus_group=False)
    result = run(stock=stock, cv={"terminal_f": 0.1}, simulations=0)
    nudged = fishsim.run("vpa", stock.catch_table(LEVELS), **stock.assessment([f * (1 + 1e-6) for f in LEVELS]))
    slope = (result.tables["summary"]["spawning_biomass"] - nudged.tables["summary"]["spawning_biomass"]) / 1e-6
    assert result.tables["uncertainty"]["sd"] == pytest.approx(0.1 * slope, rel=1e-4)


def test_a_lifetime_catch_is_f_over_z_of_its_cohort():
    catch = {"year": [1, 2, 3], "age1": [10, 10, 10], "age2+": [30, 30, 30]}
    numbers = fishsim.run("vpa", catch, m=0.2, terminal_f=0.6, plus_group_is_lifetime_catch=True).tables["numbers"]
    assert numbers["value"][-1] == pytest.approx(30 * 0.8 / 0.6)


def test_a_plus_group_that_is_not_fished_for_a_year_and_a_year_class_of_known_size():
    stock, levels = TrueStock(), [0.3] * 6 + [0.0] + [0.3] * 6
    truth, catch = stock.history(levels)[0][:-1], stock.catch_table(levels)
    for known in ({}, {"year_classes": {2004: truth[5, 0]}}):
        numbers = fishsim.run("vpa", catch, **stock.assessment(levels), **known).tables["numbers"]["value"]
        assert numbers == pytest.approx(truth.ravel(), rel=1e-6)


@pytest.mark.parametrize("years", [20, 160], ids=["dense", "sparse"])
def test_least_squares_recovers_a_flat_selectivity(years):
    stock, levels = TrueStock(plus_group=False), (0.4 + 0.2 * np.sin(np.arange(years))).tolist()
    settings = stock.assessment(levels) | {"method": "least-squares", "fully_recruited_age": 3, "pinned_f": None}
    numbers = fishsim.run("vpa", stock.catch_table(levels), **settings).tables["numbers"]["value"]
    assert numbers == pytest.approx(stock.history(levels)[0][:-1].ravel(), rel=1e-5)


@pytest.mark.parametrize("known", [{}, {"year_classes": {2000: 60}}], ids=["", "with a known year class"])
@pytest.mark.parametrize("year", [0, 1])
def test_a_plus_group_that_is_left_alone_for_a_year(known, year):
    """Its size then is all that the next year's plus group holds, less M."""
    is_fished = np.arange(4) != year
    catch = {"year": range(2001, 2005), "age1": 9, "age2": 8, "age3": 7 * is_fished, "age4+": 6 * is_fished}
    result = fishsim.run("vpa", catch, method="murphy", m=0.2, terminal_f=0.5, **known)
    numbers = result.tables["numbers"]["value"].reshape(4, 4)
    assert numbers[year, 2:].sum() == pytest.approx(numbers[year + 1, 3] * np.exp(0.2))
