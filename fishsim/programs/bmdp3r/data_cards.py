"""BMDP's data cards, under a FORTRAN format or in one of its free forms."""

import re
from collections.abc import Collection, Iterator, Sequence
from itertools import groupby, islice
from typing import NamedTuple

import numpy as np

from fishsim import limits
from fishsim.arrays import Floats
from fishsim.errors import InputError, Notes, Place, listing, quoted
from fishsim.programs.bmdp3r.language import without_sequence_number
from fishsim.readers.cards.fortran_format import Slot
from fishsim.readers.cards.fortran_numbers import blank_doubt, read_number
from fishsim.readers.cards.layout import Card
from fishsim.readers.cards.reader import LOOKALIKES

MOST_LABELS = 2
_MISSING = ("*", "NA", "")
_MOST_DOUBTS = 20


class Cases(NamedTuple):
    values: Floats  # [case, variable]; NaN where missing
    first_cards: list[Card]
    cards_used: int


def read_fixed(
    cards: Sequence[Card],
    most: int | None,
    slots: list[Slot],
    per_case: int,
    names: Sequence[str],
    notes: Notes,
) -> Cases:
    count = len(cards) // per_case if most is None else min(most, len(cards) // per_case)
    if len(cards) % per_case and count != most:
        raise InputError(cards[-1].whole(), f"the data end part of the way through a case of {per_case} cards")
    values = np.full((count, len(slots)), np.nan)
    blank: dict[str, list[int]] = {}
    doubts = 0
    for case in range(count):
        for variable, (slot, name) in enumerate(zip(slots, names, strict=True)):
            if slot.is_label:
                continue
            card, stop = cards[case * per_case + slot.card], slot.start + slot.width
            columns = card.text[slot.start : stop].translate(LOOKALIKES).ljust(slot.width)
            value = None if "\t" in card.text[:stop] else read_number(columns, slot.decimals)
            if value is None or abs(value) > 1e300:
                hint = "; if the cards have lost their columns, use FORMAT IS FREE" * bool(
                    re.search(r"\t|\d[ ,]+\S", card.text[:stop])
                )
                kind = "whole number" if slot.decimals is None else "number"
                raise InputError(
                    card.place(slot.start, stop, name), f"{quoted(columns.strip(' '))} is not a {kind}{hint}"
                )
            if columns.isspace():
                blank.setdefault(name, []).append(card.number)
            elif (
                " " in columns.lstrip()
                and doubts < _MOST_DOUBTS
                and (doubt := blank_doubt(columns, slot.decimals, value))
            ):
                notes.warn(card.place(slot.start, stop, name), doubt)
                doubts += 1
            values[case, variable] = value
    for name, numbers in blank.items():
        notes.warn(None, f"{cards[0].source}: {name} is blank, and so is read as 0, on card(s) {listing(numbers)}")
    return Cases(values, list(cards[: count * per_case : per_case]), count * per_case)


def read_free(
    cards: Sequence[Card], most: int | None, names: Sequence[str], form: str, labels: Collection[str], notes: Notes
) -> Cases:
    """Data in one of `FREE_FORMS`. A variable is a label if it is declared so, or is text in every case."""
    cases: list[list[_Word]] = []
    if form == "CSV" and cards and not any(_is_value(word.text) for word in _csv_words(cards[0])):
        if [word.text.upper() for word in _csv_words(cards[0])] != [name.upper() for name in names]:
            notes.warn(cards[0].whole(), f"this header is passed over, and the columns are read as {listing(names)}")
        cards = [cards[0]._replace(text=""), *cards[1:]]
    for case in islice(_CASES[form](cards, len(names)), most):
        limits.enforce(Place(case[0].card.source), len(cases) * len(names), limits.TABLE_CELLS, "values")
        if len(case) != len(names):
            raise InputError(case[0].card.whole(), f"this case has {len(case)} values for {len(names)} variables")
        cases.append(case)
    columns = dict(zip(names, zip(*cases, strict=True), strict=False))
    texts = [
        name for name, words in columns.items() if name not in labels and not any(_is_value(w.text) for w in words)
    ]
    if texts and len(cases) > 1 and len(texts) + len(labels) <= MOST_LABELS:
        notes.note(None, f"{cards[0].source}: {listing(texts)} is text in every case, and so is taken for a label")
        labels = [*labels, *texts]
    values = [
        [np.nan if name in labels else _value(word, name) for name, word in zip(names, case, strict=True)]
        for case in cases
    ]
    if cases and form in ("STREAM", "SLASH"):
        last = cases[-1][-1]
        if without_sequence_number(last.card.text)[last.span[1] :].strip(" /,"):
            raise InputError(last.card.whole(), f"this card goes on past the {most} cases announced")
    used = cases[-1][-1].card.number - cards[0].number + 1 if cases else 0
    return Cases(np.array(values).reshape(-1, len(names)), [case[0].card for case in cases], used)


class _Word(NamedTuple):
    text: str
    card: Card
    span: tuple[int, int]


def _number(text: str) -> float | None:
    return np.nan if text.upper() in _MISSING else read_number(text, 0) if text.strip("+-.") else None


def _is_value(text: str) -> bool:
    return _number(text) is not None


def _value(word: _Word, name: str) -> float:
    value = _number(word.text)
    if value is None or abs(value) > 1e300:
        raise InputError(word.card.place(*word.span, name), f"{quoted(word.text)} is not a number")
    return value


def _words(card: Card, slashes: bool = False) -> list[_Word]:
    text = without_sequence_number(card.text).translate(LOOKALIKES)
    if re.search(r"^\s*,|,\s*,", text):
        raise InputError(card.whole(), "a value is missing between commas; write * for a missing value")
    pattern = r"'[^']*'|/|[^\s,/]+" if slashes else r"'[^']*'|[^\s,]+"
    return [_Word(word[0], card, word.span()) for word in re.finditer(pattern, text)]


def _csv_words(card: Card) -> list[_Word]:
    cells = re.finditer(r'(?:^|,)\s*("[^"]*"|[^,]*)', " " + card.text.translate(LOOKALIKES))
    return [_Word(cell[1].strip('" \t'), card, (max(cell.start(1) - 1, 0), cell.end(1) - 1)) for cell in cells]


def _free_cases(cards: Sequence[Card], width: int) -> Iterator[list[_Word]]:
    """Each case starts on a new card, and may go on over several."""
    case: list[_Word] = []
    for card in cards:
        words = _words(card)
        if len(case) + len(words) > width:
            carried = f", and the case already has {len(case)} from card {case[0].card.number}" if case else ""
            raise InputError(card.whole(), f"there are {len(words)} values here for {width} variables{carried}")
        case += words
        if len(case) == width:
            yield case
            case = []
    _refuse_unfinished(case, width)


def _stream_cases(cards: Sequence[Card], width: int) -> Iterator[list[_Word]]:
    """One case follows another, wherever the cards break."""
    words = (word for card in cards for word in _words(card))
    while len(case := list(islice(words, width))) == width:
        yield case
    _refuse_unfinished(case, width)


def _slash_cases(cards: Sequence[Card], width: int) -> Iterator[list[_Word]]:
    """A slash ends each case."""
    words = (word for card in cards for word in _words(card, slashes=True))
    return (list(case) for is_slash, case in groupby(words, lambda word: word.text == "/") if not is_slash)


def _csv_cases(cards: Sequence[Card], width: int) -> Iterator[list[_Word]]:
    """A case to a card, with commas between its values. An empty one is missing."""
    return (_csv_words(card) for card in cards if card.text)


def _refuse_unfinished(case: list[_Word], width: int) -> None:
    if case:
        raise InputError(case[0].card.whole(), f"the last case has {len(case)} of its {width} values")


_CASES = {"FREE": _free_cases, "STREAM": _stream_cases, "SLASH": _slash_cases, "CSV": _csv_cases}
FREE_FORMS = tuple(_CASES)
