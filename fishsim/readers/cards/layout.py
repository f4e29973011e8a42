"""One card: its fields, read from their columns and punched back into them."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import NamedTuple

from fishsim.errors import InputError, Notes, Place, quoted
from fishsim.readers.cards.fortran_numbers import blank_doubt, read_number, write_number
from fishsim.readers.fields import Field, Record

CARD_COLUMNS = 80
SEQUENCE_COLUMN = 72  # columns 73-80 may number the cards


class Card(NamedTuple):
    source: str
    number: int
    text: str

    def place(self, start: int, stop: int, what: str = "") -> Place:
        columns = f"columns {start + 1}-{stop}" if stop > start + 1 else f"column {stop}"
        return Place(self.source, f"card {self.number}, {columns}", what, self.text, (start, stop))

    def whole(self, what: str = "") -> Place:
        return Place(self.source, f"card {self.number}", what, self.text)


class Layout(NamedTuple):
    name: str
    fields: tuple[Field, ...]
    skip: int = 0  # columns before the first field
    required: int | None = None  # how many fields a card without columns must give; None for all
    check: Callable[[Record], None] | None = None  # raises InputError if the values disagree
    is_likely: Callable[[Record], bool] | None = None  # chooses among the readings of a card without columns

    def spans(self) -> Iterator[tuple[Field, int, int]]:
        start = self.skip
        for field in self.fields:
            yield field, start, start + field.width
            start += field.width

    @property
    def end(self) -> int:
        return self.skip + sum(field.width for field in self.fields)


class CardReading(NamedTuple):
    record: Record
    doubts: list[tuple[Place, str]]
    by_separators: bool = False


def read_columns(card: Card, layout: Layout) -> CardReading:
    """Read a card as the 1976 programs did."""

    def place(name: str) -> Place:
        return next(card.place(start, stop, f.label) for f, start, stop in layout.spans() if f.name == name)

    text = card.text.ljust(layout.end + 1)
    tab = text.find("\t")
    record, doubts = Record(place), []
    stop = layout.skip
    for field in layout.fields:
        start, stop = stop, stop + field.width
        if 0 <= tab < stop:
            record.fail(field.name, "a tab has taken the place of the card's columns")
        columns = text[start:stop]
        value = read_number(columns, field.decimals)
        if value is None:
            record.fail(field.name, not_a_number(columns, field))
        if complaint := field.bounds.complaint(value):
            record.fail(field.name, complaint)
        if " " in columns.lstrip(" ") and (doubt := blank_doubt(columns, field.decimals, value)):
            doubts.append((place(field.name), doubt))
        record[field.name] = value
    if text[stop - 1] != " " and text[stop] in "0123456789.":
        doubts.append((place(field.name), f"the number runs on past its columns, and is read as {value:.10g}"))
    if layout.check:
        layout.check(record)
    return CardReading(record, doubts)


def not_a_number(text: str, field: Field) -> str:
    is_real = field.decimals is None and read_number(text, 0) is not None
    return f"{quoted(text.strip(' '))} is not a {'whole ' if is_real else ''}number"


def lacks_point(place: Place, value: float) -> bool:
    """Whether this value was typed on a card without a point, and so took its field's implied decimals."""
    typed = place.marked.strip()
    return place.where.startswith("card ") and "." not in typed and read_number(typed, 0) != value


def doubt_missing_point(record: Record, name: str, consequence: str, notes: Notes) -> bool:
    """Warn of a doubtful value if its card gave it no decimal point, and return whether that was so."""
    place, value = record.places[name], record[name]
    if not lacks_point(place, value):
        return False
    doubt = f"{quoted(place.marked.strip())} has no decimal point, and is read as {value:g}"
    notes.warn(place, f"{doubt}, {consequence}; type the number with its point")
    return True


def doubt_unusual(record: Record, fields: Iterable[Field], notes: Notes) -> None:
    """Warn of each value outside its usual range, and name a missing point where that is the cause."""
    for field in fields:
        if field.usual and field.name in record and not field.is_usual(record[field.name]):
            low, high = field.usual
            if not doubt_missing_point(record, field.name, f"outside the usual range, {low:g} to {high:g}", notes):
                record.doubt_unusual([field], notes)


def punch(layout: Layout, values: Mapping[str, float], place: Place) -> str:
    """The card that holds these values exactly. `place` is where they came from."""
    card = " " * layout.skip
    for field in layout.fields:
        value = values[field.name]
        text = write_number(value, field.width, field.decimals)
        if text is None:
            raise InputError(
                place._replace(what=field.name),
                f"{value!r} will not fit the {field.width} columns of {field.code} ({field.format})",
            )
        if complaint := field.bounds.complaint(value):
            raise InputError(place._replace(what=field.name), f"on a card, {field.code} {complaint}")
        card += text
    return card
