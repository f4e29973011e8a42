"""Cards that have lost their columns, read by their separators where only one reading is possible."""

import re
from collections.abc import Iterator
from itertools import chain, islice, pairwise, product
from typing import NamedTuple

from fishsim.errors import InputError
from fishsim.readers.cards.fortran_numbers import read_number
from fishsim.readers.cards.layout import CARD_COLUMNS, SEQUENCE_COLUMN, Card, CardReading, Layout, not_a_number
from fishsim.readers.fields import Field, Record

# A minus sign straight after a digit starts a new number: the fields touched.
_WORD = re.compile(r"[^ \t,;](?:[^ \t,;-]|(?<![0-9.])-)*")
_YEAR = re.compile(r"(18|19|20|21)\d\d")
_MONTHS = 12
_MOST_SPLITS = 200
_MOST_GLUED = 3  # numbers in a word; with the next, it keeps every way to cut one within _MOST_SPLITS
_LONGEST_GLUED = 24


class _Word(NamedTuple):
    text: str
    start: int

    @property
    def stop(self) -> int:
        return self.start + len(self.text)

    @property
    def is_number(self) -> bool:
        return any(c.isdigit() for c in self.text) and read_number(self.text, 0) is not None


def _body(card: Card) -> str:
    numbered = len(card.text) <= CARD_COLUMNS and card.text[SEQUENCE_COLUMN - 2 : SEQUENCE_COLUMN] == "  "
    return (card.text[:SEQUENCE_COLUMN] if numbered else card.text).rstrip()


def has_lost_columns(card: Card, layout: Layout) -> bool:
    """Whether the card is spaced as typed or pasted text is, and not as fields are."""
    body = _body(card)
    fields = body[layout.skip : layout.end]
    return "\t" in body[: layout.end] or "," in fields or ";" in fields or "  " not in body[: layout.end]


def read_separated(card: Card, layout: Layout) -> CardReading:
    """The card's one possible reading by separators. An error says why there is none, or several."""
    words = _numbers(card, layout)
    fields = layout.fields
    least = len(fields) if layout.required is None else layout.required
    splits = [words] if least <= len(words) <= len(fields) else list(islice(_splits(words, fields), _MOST_SPLITS))
    sound, errors = _readings(card, layout, splits)
    if not sound and len(words) < least:
        splits = list(islice(_unglued(words), _MOST_SPLITS))
        sound, _ = _readings(card, layout, [split for split in splits if len(split) == len(fields)])
    if errors and not sound:
        raise errors[0]
    if not sound:
        codes = ", ".join(field.code for field in fields)
        raise _lost(card, layout, f"it has {len(words)} numbers for the {len(fields)} fields {codes}")

    likely = [values for values in sound if all(map(Field.is_usual, fields, values))] or list(sound)
    if len(likely) > 1 and layout.is_likely:
        likely = [values for values in likely if layout.is_likely(sound[values].record)] or likely
    if len(likely) > 1 or len(splits) == _MOST_SPLITS:
        rivals = likely if len(likely) > 1 else list(sound)
        differing = (row for row in zip(fields, *rivals[:2], strict=True) if len(set(row[1:])) > 1)
        doubt = next((f"{row[0].code} could be {row[1]:g} or {row[2]:g}" for row in differing), "its numbers touch")
        raise _lost(card, layout, f"{doubt}; give each number its decimal point and a blank on either side")
    return sound[likely[0]]


def _readings(
    card: Card, layout: Layout, splits: list[list[_Word]]
) -> tuple[dict[tuple[float, ...], CardReading], list[InputError]]:
    """The valid readings by their values, and the errors of the rest."""
    sound: dict[tuple[float, ...], CardReading] = {}
    errors = []
    for split in splits:
        for implied in (False, True):
            try:
                reading = _assign(card, layout, split, implied)
                sound.setdefault(tuple(reading.record.values()), reading)
            except InputError as error:
                errors.append(error)
    return sound, errors


def _unglued(words: list[_Word]) -> Iterator[list[_Word]]:
    """Each way to cut the words that nobody would write as one number, such as 01.00 and 900000.0.0."""
    for pieces in product(*(list(islice(_cuts(word), _MOST_SPLITS)) for word in words)):
        yield list(chain.from_iterable(pieces))


def _cuts(word: _Word) -> Iterator[list[_Word]]:
    text = word.text
    if re.fullmatch(r"0[0-9]\.[0-9]*", text):
        yield [_Word("0", word.start), _Word(text[1:], word.start + 1)]
    elif not 1 < text.count(".") <= _MOST_GLUED or len(text) > _LONGEST_GLUED:
        yield [word]
    else:
        first_point = text.index(".")
        for cut in range(first_point + 1, text.index(".", first_point + 1) + 1):
            head = _Word(text[:cut], word.start)
            yield from ([head, *rest] for rest in _cuts(_Word(text[cut:], head.stop)))


def _lost(card: Card, layout: Layout, reason: str) -> InputError:
    return InputError(
        card.whole(layout.name), f"the card has lost its columns, and cannot be read without them: {reason}"
    )


def _numbers(card: Card, layout: Layout) -> list[_Word]:
    body = _body(card)[:1000]
    words = [_Word(match[0], match.start()) for match in _WORD.finditer(body)]
    if layout.skip:
        words = _after_label(words, len(layout.fields))
    else:  # a remark may follow the numbers, but a mistyped number is no remark
        remark = (n for n, word in enumerate(words) if re.match(r"[^\W\d]{2}|[#!(*]|[^\W\d]$", word.text))
        words = words[: next(remark, len(words))]
    gaps = [body[left.stop : right.start] for left, right in pairwise(words)]
    opening = body[: words[0].start] if words and not layout.skip else ""
    if re.search(r"[,;]", opening) or any(len(re.findall(r"[,;]", gap)) > 1 or "\t\t" in gap for gap in gaps):
        raise _lost(card, layout, "a value is missing between its separators")
    if "," in gaps and any(gap and "," not in gap for gap in gaps):
        raise _lost(card, layout, "its commas could be decimal commas; write decimal points")
    return words


def _after_label(words: list[_Word], wanted: int) -> list[_Word]:
    """The fields of a prorated card: its only numbers, or April to June of a year's twelve."""
    first = max((n + 1 for n, word in enumerate(words) if not word.is_number), default=0)
    numbers = words[first:]
    if numbers and _YEAR.fullmatch(numbers[0].text):
        numbers = numbers[1:]
    elif len(numbers) == wanted and any(word.is_number for word in words[:first] if not _YEAR.match(word.text)):
        return words  # the tail of a row of months that holds a mistyped one
    return numbers[3 : 3 + wanted] if len(numbers) == _MONTHS else numbers


def _splits(words: list[_Word], fields: tuple[Field, ...]) -> Iterator[list[_Word]]:
    """Each way to fill the fields by cutting words that are too long for one field."""
    if not words or not fields or len(words) > len(fields):
        if not words and not fields:
            yield []
        return
    word, width = words[0], fields[0].width
    if len(word.text) <= width:
        yield from ([word, *rest] for rest in _splits(words[1:], fields[1:]))
        return
    for length in range(1, width + 1):
        pieces, used = [_Word(word.text[:length], word.start)], length
        for field in fields[1:]:
            piece = word.text[used : used + field.width]
            if not piece:
                break
            pieces.append(_Word(piece, word.start + used))
            used += len(piece)
        # The last piece began in its field's first column, so it ends in the last unless it has a point.
        placed = len(pieces[-1].text) == fields[len(pieces) - 1].width or "." in pieces[-1].text
        if used == len(word.text) and placed:
            yield from ([*pieces, *rest] for rest in _splits(words[1:], fields[len(pieces) :]))


def _assign(card: Card, layout: Layout, words: list[_Word], implied: bool) -> CardReading:
    """Give each field its word. With `implied`, a number without a point takes the field's decimals."""
    result = CardReading(Record(), [])
    for number, field in enumerate(layout.fields):
        word = words[number] if number < len(words) else _Word("", len(card.text))
        place = card.place(word.start, max(word.stop, word.start + 1), field.label)
        value = read_number(word.text, field.decimals if implied or not field.decimals else 0)
        if value is None or (word.text and not word.is_number):
            raise InputError(place, not_a_number(word.text, field))
        result.record.put(field, value, place)
    if layout.check:
        layout.check(result.record)
    return result
