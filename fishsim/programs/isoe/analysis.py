"""Yield and spawning biomass per recruit, for each run."""

from typing import NamedTuple

from fishsim.errors import Notes
from fishsim.models.population.isoe import IsoeDeck, IsoeResult, yield_per_recruit


class Analysis(NamedTuple):
    deck: IsoeDeck
    results: list[IsoeResult]


def analyse(deck: IsoeDeck, notes: Notes) -> Analysis:
    return Analysis(deck, [yield_per_recruit(run) for run in deck.runs])
