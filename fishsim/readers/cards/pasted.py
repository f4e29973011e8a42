"""A deck that is not valid by its columns: one that was retyped, or pasted with a heading and empty lines."""

import re
from collections.abc import Callable
from contextlib import suppress
from itertools import groupby
from typing import Generic, NamedTuple, TypeVar

from fishsim.errors import InputError, Notes, Place, listing, quoted
from fishsim.readers.cards.layout import Card, Layout, read_columns
from fishsim.readers.cards.reader import CardReader
from fishsim.readers.fields import Record

_Deck = TypeVar("_Deck")
_OPENING_NUMBERS = re.compile(r"[-+0-9.,;\s]*")
_FIRST_CARD = re.compile(r"\s*([0-9]|R(EC)?\s*=)", re.IGNORECASE)
_MOST_ON_JOB_CARD = 2
_FEWEST_ON_CONTROL_CARD = 5
_MOST_FAULTS_SHOWN = 20


def _count_opening_numbers(card: Card) -> int:
    opening = _OPENING_NUMBERS.match(card.text)
    return len(re.findall(r"[0-9.]+", opening[0])) if opening else 0


def _may_be_blank(layout: Layout) -> bool:
    try:
        read_columns(Card("", 0, ""), layout)
    except InputError:
        return False
    return True


class _SpacedReader(CardReader):
    """Passes over empty lines, but for those of `blank_cards` that stand where a blank card is valid."""

    def __init__(self, cards: list[Card], columns_only: bool, checking: bool, blank_cards: set[int]) -> None:
        super().__init__(cards, columns_only, checking)
        self._blank_cards = blank_cards
        self.passed_over: list[int] = []

    def _pass_empty_lines(self, may_be_blank: bool) -> None:
        while self._next < len(self._cards) and not (card := self._cards[self._next]).text:
            if may_be_blank and card.number in self._blank_cards:
                return
            self.passed_over.append(card.number)
            self._next += 1

    def title(self, wanted: str) -> str:
        self._pass_empty_lines(may_be_blank=False)
        if self._next < len(self._cards) and _count_opening_numbers(self._cards[self._next]) >= _FEWEST_ON_CONTROL_CARD:
            return ""  # the control card comes next, so this title was one of the empty lines
        return super().title(wanted)

    def read(self, layout: Layout, purpose: str = "") -> Record:
        if layout.fields:
            self._pass_empty_lines(_may_be_blank(layout))
        else:
            self._pass_unread_card()
            return Record()
        return super().read(layout, purpose)

    def _pass_unread_card(self) -> None:
        """A card that is read past may be blank, so it is there only if the next line opens with a number."""
        self._pass_empty_lines(may_be_blank=False)
        if self._next < len(self._cards) and _count_opening_numbers(self._cards[self._next]):
            self._next += 1


class _FaultFinder(_SpacedReader):
    """Goes on past a card that cannot be read, to find the others."""

    def __init__(self, cards: list[Card]) -> None:
        super().__init__(cards, columns_only=False, checking=False, blank_cards=set())
        self.faults: list[InputError] = []

    def read(self, layout: Layout, purpose: str = "") -> Record:
        if self._next == len(self._cards):
            return super().read(layout, purpose)
        try:
            return super().read(layout, purpose)
        except InputError as fault:
            self.faults.append(fault)
            place = fault.place
        stand_in = Record(lambda name: place)
        stand_in.update({field.name: 1 if field.decimals is None else 0.5 for field in layout.fields})
        return stand_in


class _Outcome(NamedTuple, Generic[_Deck]):
    reader: CardReader
    deck: _Deck


def read_pasted(cards: list[Card], parse: Callable[[CardReader], _Deck], notes: Notes) -> _Deck:
    """Read cards by their separators where they need it, and pass over the lines that are no cards."""
    cards = _without_heading(cards, notes)
    failures: list[tuple[CardReader, InputError]] = []

    def attempt(make_reader: Callable[[bool], CardReader]) -> _Outcome[_Deck] | None:
        with suppress(InputError):
            reader = make_reader(True)
            return _Outcome(reader, parse(reader))
        reader = make_reader(False)
        try:
            return _Outcome(reader, parse(reader))
        except InputError as error:
            failures.append((reader, error))
            return None

    def spaced(blank_cards: set[int]) -> _Outcome[_Deck] | None:
        return attempt(lambda columns_only: _SpacedReader(cards, columns_only, notes.checking, blank_cards))

    outcome = attempt(lambda columns_only: CardReader(cards, columns_only, notes.checking))
    if outcome is None and not all(card.text for card in cards):
        outcome = spaced(set())
        if outcome is None or _leaves_numbers(outcome.reader):
            choices = (_within_wide_gaps(cards), _among_close_cards(cards))
            others = (spaced(blank_cards) for blank_cards in choices if blank_cards)
            outcome = next((other for other in others if other and not _leaves_numbers(other.reader)), outcome)
    if outcome is None:
        raise _likeliest_fault(failures, cards, parse)

    reader = outcome.reader
    if isinstance(reader, _SpacedReader):
        doubt = f"{len(reader.passed_over)} empty line(s) are not taken for cards: {listing(reader.passed_over)}"
        for card, name in reader.blank_cards_read:
            doubt += f"; line {card.number} is read as a blank {name}, which is all zeros"
        if reader.blank_cards_read:
            notes.warn(Place(cards[0].source), f"{doubt}; delete the empty lines that are no cards")
        else:
            notes.note(Place(cards[0].source), doubt)
    reader.finish()
    notes.extend(reader.notes)
    return outcome.deck


def _without_heading(cards: list[Card], notes: Notes) -> list[Card]:
    """The cards from the job card on, where words stand above it."""
    first = next((n for n, card in enumerate(cards) if _FIRST_CARD.match(card.text)), 0)
    if first == 0 or _count_opening_numbers(cards[first]) > _MOST_ON_JOB_CARD:
        return cards
    if any("=" in card.text for card in cards[:first]):  # a mistyped recruitment card must not be lost
        return cards
    heading = f"the text above line {cards[first].number}, from {quoted(cards[0].text)},"
    doubt = f"{heading} is taken for a heading, and is not read"
    notes.note(Place(cards[0].source), doubt)
    return cards[first:]


def _within_wide_gaps(cards: list[Card]) -> set[int]:
    """Where cards have an empty line between them, a blank card shows as a wider gap."""
    gaps = (list(lines) for is_empty, lines in groupby(cards, lambda card: not card.text) if is_empty)
    return {card.number for gap in gaps for card in gap[1::2]}


def _among_close_cards(cards: list[Card]) -> set[int]:
    """Where the cards on either side follow their neighbours closely, an empty line is no mere spacing."""
    empty = {card.number for card in cards if not card.text}
    return {number for number in empty if not empty & {number - 2, number + 2}}


def _leaves_numbers(reader: CardReader) -> bool:
    return any(map(_count_opening_numbers, reader.spare_cards()))


def _likeliest_fault(
    failures: list[tuple[CardReader, InputError]], cards: list[Card], parse: Callable[[CardReader], _Deck]
) -> InputError:
    """The fault of the reading that went furthest or, where the rest of the deck is in order, every faulty card."""
    finder = _FaultFinder(cards)
    with suppress(InputError):
        parse(finder)
        if len(finder.faults) > 1 and not _leaves_numbers(finder):
            shown = "\n".join(map(str, finder.faults[:_MOST_FAULTS_SHOWN]))
            return InputError(Place(cards[0].source), f"{len(finder.faults)} cards need mending:\n{shown}")
    reader, error = max(failures, key=lambda failure: (failure[0].cards_taken, not failure[0].blank_cards_read))
    if isinstance(reader, _SpacedReader) and reader.passed_over:
        advice = "Empty lines were passed over; if one of them is a blank card, type its zeros"
        return InputError(error.place, f"{error.problem}. {advice}")
    return error
