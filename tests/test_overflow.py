"""No entry point lets an overflow pass as a result."""

from dataclasses import replace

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
    ("step", "call"),
    [
        ("pages", lambda deck: fishsim.run("isoe", deck).pages()),
        ("cards", lambda deck: fishsim.run("isoe", deck).cards()),
        ("figures", lambda deck: fishsim.run("isoe", deck).figures()),
        ("convert", lambda deck: fishsim.convert("isoe", deck, deck.with_name("cards.dat"))),
        ("analyse", fishsim.isoe),
    ],
)
def test_each_later_step(monkeypatch, write, step, call):
    monkeypatch.setattr("fishsim.programs.isoe.PROGRAM", replace(program_named("isoe"), **{step: overflow}))
    monkeypatch.setattr("fishsim.api.yield_per_recruit", overflow)
    with pytest.raises(fishsim.ComputationError, match="too large"):
        call(write("deck.dat", (DECKS / "isoe_weights.dat").read_text()))
