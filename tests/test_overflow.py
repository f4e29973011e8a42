"""No entry point lets an overflow pass as a result."""

import numpy as np
import pytest

import fishsim
from fishsim.programs import program_named
from tests.support import DECKS, edited


def overflow(*_):
    return np.array(1e300) * 1e300


def test_the_matrices_of_the_api(write):
    deck = write("huge.yaml", edited("isoe_mackerel.yaml", "436.12", "1e200"))
    with pytest.raises((fishsim.ComputationError, fishsim.InputError), match="too large"):
        fishsim.isoe(deck)


def test_an_estimator():
    with pytest.raises(fishsim.ComputationError, match="too large"):
        fishsim.estimators.m_from_effort([1e200, 2e200, 4e200], [1e200, 3e200, 4e200])


@pytest.mark.parametrize(
    ("name", "call"),
    [
        ("isoe_pages", lambda deck: fishsim.run("isoe", deck).pages()),
        ("isoe_punch", lambda deck: fishsim.run("isoe", deck).cards()),
        ("policy_isopleths", lambda deck: fishsim.run("isoe", deck).figures()),
        ("isoe_cards", lambda deck: fishsim.convert("isoe", deck, deck.with_name("cards.dat"))),
        ("yield_per_recruit", fishsim.isoe),
    ],
)
def test_each_later_step(monkeypatch, write, name, call):
    monkeypatch.setitem(program_named("isoe").run.__globals__, name, overflow)
    monkeypatch.setattr("fishsim.api.yield_per_recruit", overflow)
    with pytest.raises(fishsim.ComputationError, match="too large"):
        call(write("deck.dat", (DECKS / "isoe_weights.dat").read_text()))
