"""Cards taken one at a time, each read by its columns or, where that is allowed, by its separators."""

import re

from fishsim.errors import InputError, Notes, Place, Reading
from fishsim.readers.cards.layout import CARD_COLUMNS, Card, CardReading, Layout, read_columns
from fishsim.readers.fields import Record

# What word processors and PDF readers put in place of blanks and minus signs.
LOOKALIKES = str.maketrans("\u00a0\u2007\u2009\u202f\u2212\u2013", "    --")


class CardReader:
    def __init__(self, cards: list[Card], columns_only: bool, checking: bool) -> None:
        self.notes = Notes(checking)
        self._cards, self._next, self._columns_only = cards, 0, columns_only
        self.blank_cards_read: list[tuple[Card, str]] = []  # each with the name of its layout
        self._loose_series_cards: list[Card] = []

    @property
    def cards_taken(self) -> int:
        return self._next

    def spare_cards(self) -> list[Card]:
        return [card for card in self._cards[self._next :] if card.text]

    def take_if(self, pattern: str) -> Card | None:
        """The next card, if it opens with this pattern."""
        if self._next < len(self._cards) and re.match(pattern, self._cards[self._next].text, re.IGNORECASE):
            self._next += 1
            return self._cards[self._next - 1]
        return None

    def _take(self, wanted: str, start: int, stop: int, label: str) -> Card:
        if self._next == len(self._cards):
            last = self._cards[-1]
            place = Card(last.source, last.number + 1, "").place(start, stop, label)
            raise InputError(place, f"the deck ends too soon: {wanted} is missing")
        self._next += 1
        return self._cards[self._next - 1]

    def title(self, wanted: str) -> str:
        card = self._take(wanted, 0, CARD_COLUMNS, "TITLE")
        title = card.text[:CARD_COLUMNS].rstrip()
        self.notes.readings.append(Reading(card.place(0, CARD_COLUMNS, "TITLE"), title, title))
        return title

    def read(self, layout: Layout, purpose: str = "") -> Record:
        """The next card's values. `purpose` tells this card from others of its layout, in messages."""
        if not layout.fields:  # the card is read past, so a blank one may be left off the end
            self._next = min(self._next + 1, len(self._cards))
            return Record()
        field, start, stop = next(layout.spans())
        card = self._take(f"the {layout.name} {purpose}".rstrip(), start, stop, field.label)
        if not card.text:
            self.blank_cards_read.append((card, layout.name))
        if not card.text.isascii():
            card = card._replace(text=card.text.translate(LOOKALIKES))
        reading = _read_fixed(card, layout) if self._columns_only else _read_either(card, layout)
        for name, value in reading.record.items() if self.notes.checking else ():
            place = reading.record.places[name]
            self.notes.readings.append(Reading(place, place.marked, value))
        if reading.by_separators and layout.skip:
            # There is one of these for each year, and a warning for each would bury the rest.
            self._loose_series_cards.append(card)
            if len(self._loose_series_cards) > 1:
                return reading.record
        for place, doubt in reading.doubts:
            self.notes.warn(place, doubt)
        return reading.record

    def finish(self) -> None:
        if others := self._loose_series_cards[1:]:
            doubt = f"this and {len(others) - 1} more such cards are also read by their separators"
            self.notes.warn(others[0].whole(), f"{doubt}; `fishsim check` shows their values")
        spare = self.spare_cards()
        if not spare:
            return
        doubt = f"{len(spare)} card(s) after the last run are not read; is the number of runs right?"
        self.notes.warn(spare[0].whole(), doubt)
        for card, name in self.blank_cards_read[: len(spare)]:
            doubt = "this line is empty, and is read as a card of zeros, while cards are left over"
            self.notes.warn(card.whole(name), f"{doubt}; if it is no card, delete it")


def _read_fixed(card: Card, layout: Layout) -> CardReading:
    reading = read_columns(card, layout)
    if layout.skip and not card.text[layout.skip : layout.end].strip():
        label = card.text[: layout.skip]
        if len(re.findall(r"(?<![^\s,;])[-+]?[0-9.]+(?![^\s,;])", label)) >= len(layout.fields):
            place = card.place(layout.skip, layout.end, layout.name)
            raise InputError(place, "these columns are blank, and the card's numbers stand before them")
    return reading


def _read_either(card: Card, layout: Layout) -> CardReading:
    """Read a card of a deck that is known to have no valid reading by columns alone."""
    from fishsim.readers.cards.loose import has_lost_columns, read_separated

    lost = has_lost_columns(card, layout)
    try:
        fixed = _read_fixed(card, layout)
    except InputError as column_error:
        try:
            return _with_notice(card, layout, read_separated(card, layout))
        except InputError as separator_error:
            raise (separator_error if lost else column_error) from None

    # A left-justified number is a valid field; one that straddles fields is a sign of shifted columns.
    straddles = any("blank after" not in doubt for _, doubt in fixed.doubts)
    if not (lost or straddles):
        return fixed
    try:
        separated = read_separated(card, layout)
    except InputError:
        if lost and card.text and (fixed.doubts or layout.skip):
            raise
        return fixed
    return fixed if separated.record == fixed.record else _with_notice(card, layout, separated)


def _with_notice(card: Card, layout: Layout, reading: CardReading) -> CardReading:
    values = ", ".join(f"{field.code}={reading.record[field.name]:.10g}" for field in layout.fields)
    place: Place = card.whole(layout.name)
    return reading._replace(
        doubts=[(place, f"not in its columns, so read by its separators as {values}")], by_separators=True
    )
