"""A deck of cards, read in order: by columns if that gives a valid deck, otherwise by separators."""

from collections.abc import Callable
from contextlib import suppress
from typing import TypeVar

from fishsim import limits
from fishsim.errors import InputError, Notes, Place
from fishsim.readers.cards.layout import Card
from fishsim.readers.cards.reader import CardReader
from fishsim.readers.source import Source

_Deck = TypeVar("_Deck")


def cards_of(source: Source) -> list[Card]:
    """The file's lines as cards, less the blank ones at either end."""
    limits.enforce(source.place, source.text.count("\n"), limits.CARDS, "cards")
    cards = [Card(source.name, n, line.rstrip()) for n, line in enumerate(source.text.split("\n"), 1)]
    longest = max(cards, key=lambda card: len(card.text))
    place = Place(source.name, f"card {longest.number}")
    limits.enforce(place, len(longest.text), limits.CARD_CHARACTERS, "characters")
    filled = [card.number for card in cards if card.text]
    if not filled:
        raise InputError(source.place, "the deck is empty")
    return cards[filled[0] - 1 : filled[-1]]


def read_deck(source: Source, parse: Callable[[CardReader], _Deck], notes: Notes) -> _Deck:
    """Parse a deck by its columns. If it is not valid so, let cards be read by their separators."""
    cards = cards_of(source)
    # Text pasted from a page often gains an empty line after every card.
    double_spaced = len(cards) > 4 and not any(card.text for card in cards[1::2])
    if double_spaced:
        notes.note(source.place, "every second line is empty; those lines are not taken for cards")
        cards = cards[::2]
    with suppress(InputError):
        reader = CardReader(cards, columns_only=True, checking=notes.checking)
        deck = parse(reader)
        reader.finish()
        notes.extend(reader.notes)
        return deck

    from fishsim.readers.cards.pasted import read_pasted

    return read_pasted(cards, parse, notes)
