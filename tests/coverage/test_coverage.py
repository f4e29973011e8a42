"""The suite's own parts, and a small seeded sample of it."""

import numpy as np
import pytest

from tests.coverage.__main__ import main
from tests.coverage.report import is_too_close_to_call, missed_goals, percentages
from tests.coverage.stocks import CASES, WEIGHT, TrueStock, spawning_biomass
from tests.coverage.trials import METHODS, trial

SAMPLE = 30


def test_the_simulated_catches_add_up_to_the_fish_that_died_of_fishing():
    stock = TrueStock(CASES["clean"], 0)
    deaths = stock.numbers[:-1, :-2] - stock.numbers[1:, 1:-1]
    assert stock.catch[:-1, :-2] == pytest.approx(deaths * (stock.f / (stock.f + stock.m))[:-1, :-2])


def test_a_future_begins_with_the_survivors_and_falls_with_the_catch():
    stock = TrueStock(CASES["clean"], 0)
    left = stock.numbers[-1] * np.exp(-stock.f[-1] - stock.m)
    closed = stock.future_ssb(2, 5, catch=0)
    assert closed[:, 0] == pytest.approx(spawning_biomass(np.r_[0, left[:-2], left[-2:].sum()]))
    assert stock.future_ssb(2, 5, catch=stock.catch[-1] @ WEIGHT)[:, 1].max() < closed[:, 1].min()


def test_a_missed_goal_is_named():
    shares = {"failed": 0, "ssb": 64, "f": 95}
    assert list(missed_goals({("poor-recruitment", "xsa"): shares, ("noisy-catches", "xsa"): shares})) == [
        "Poor recruitment, XSA: the interval of SSB held in 64.0, and the goal is 90"
    ]


def test_the_command_prints_the_tables(capsys):
    assert main(["noisy-catches", "--methods", "xsa", "--stocks", "1", "--workers", "1"]) == 0
    assert capsys.readouterr().out.count("| Noisy catches | XSA |") == 3


@pytest.mark.parametrize("method", METHODS)
def test_a_sample_of_clean_stocks(method):
    """The bounds allow for so few stocks: true intervals miss 6 or more of 30 with a probability of 0.003."""
    shares = percentages([trial("clean", method, seed) for seed in range(SAMPLE)])
    assert min(shares["ssb"], shares["f"]) > 100 * (SAMPLE - 6) / SAMPLE
    assert shares["warned"] < 100 * 6 / SAMPLE
    assert shares["range"] > 75
    assert shares["rebuilding_true"] > 80


@pytest.mark.parametrize(("held", "is_close"), [(87, False), (89, True), (91, True), (93, False)])
def test_a_near_miss_and_a_near_pass_both_get_more_stocks(held, is_close):
    shares = {"failed": 0, "ssb": 96, "f": held, "stocks": 200}
    assert is_too_close_to_call("poor-recruitment", "xsa", shares) == is_close
