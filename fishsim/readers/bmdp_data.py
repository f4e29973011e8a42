"""BMDP's data cards, under a FORTRAN format or free."""

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from fishsim.arrays import Floats
from fishsim.errors import InputError, Notes, listing, quoted
from fishsim.readers.bmdp_language import without_sequence_number
from fishsim.readers.card_layout import Card
from fishsim.readers.cards import LOOKALIKES
from fishsim.readers.fortran_format import Slot
from fishsim.readers.fortran_numbers import blank_doubt, read_number

_MISSING = ("*", "NA")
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


def read_free(cards: Sequence[Card], most: int | None, names: Sequence[str]) -> Cases:
    """Each case starts on a new card, and may go on over several."""
    values: list[float] = []
    first_cards: list[Card] = []
    width, used = len(names), 0
    for card in cards:
        if len(values) == (most or -1) * width:
            break
        used += 1
        text = without_sequence_number(card.text).translate(LOOKALIKES)
        if re.search(r"^\s*,|,\s*,", text):
            raise InputError(card.whole(), "a value is missing between commas; write * for a missing value")
        words, filled = list(re.finditer(r"[^\s,]+", text)), len(values) % width
        if filled + len(words) > width:
            carried = f", and the case already has {filled} from card {first_cards[-1].number}" if filled else ""
            raise InputError(card.whole(), f"there are {len(words)} values here for {width} variables{carried}")
        first_cards += [card] if words and not filled else []
        for name, word in zip(names[filled:], words, strict=False):
            value = np.nan if word[0].upper() in _MISSING else read_number(word[0], 0) if word[0].strip("+-.") else None
            if value is None or abs(value) > 1e300:
                raise InputError(card.place(*word.span(), name), f"{quoted(word[0])} is not a number")
            values.append(value)
    if len(values) % width:
        raise InputError(first_cards[-1].whole(), f"the last case has {len(values) % width} of its {width} values")
    return Cases(np.array(values).reshape(-1, width), first_cards, used)
