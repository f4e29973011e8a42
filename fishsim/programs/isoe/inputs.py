"""The input of `isoe`: cards, YAML or a saved stock."""

from dataclasses import replace

from fishsim.errors import Notes
from fishsim.models.population.isoe import IsoeDeck
from fishsim.programs.isoe.deck import isoe_cards, read_isoe_cards
from fishsim.readers.declarations import Settings
from fishsim.readers.source import Source


def read_isoe_input(source: Source, options: Settings, notes: Notes) -> IsoeDeck:
    if source.is_yaml:
        from fishsim.programs.isoe.yaml_form import read_isoe_yaml

        return read_isoe_yaml(source, options, notes)
    for key in options.keys() - {"units", "punch"}:
        options[key].fail("this goes with YAML; `fishsim convert` turns cards into that")
    deck = read_isoe_cards(source, notes)
    return replace(deck, units=options.value("units"), punch=options.flag("punch", deck.punch))


def convert_isoe(source: Source, options: Settings, to_yaml: bool, notes: Notes) -> str:
    from fishsim.programs.isoe.yaml_form import isoe_yaml

    deck = read_isoe_input(source, options, notes)
    return isoe_yaml(deck) if to_yaml else isoe_cards(deck, source.place, notes)
