"""A value's names, columns and bounds, declared once for cards, YAML, `check` and messages."""

import math
from collections.abc import Callable, Iterable
from typing import Any, NamedTuple, NoReturn

from fishsim.errors import InputError, Notes, Place


class Range(NamedTuple):
    """The values allowed. `above` and `below` exclude their bound."""

    least: float | None = None
    most: float | None = None
    above: float | None = None
    below: float | None = None

    @property
    def words(self) -> str:
        if self.least is not None and self.most is not None:
            return f"{self.least:g} to {self.most:,.15g}"
        ends = zip(
            ("at least", "above", "at most", "below"), (self.least, self.above, self.most, self.below), strict=True
        )
        return " and ".join(f"{word} {end:,.15g}" for word, end in ends if end is not None)

    def complaint(self, value: float) -> str | None:
        if not math.isfinite(value):
            return "the number is too large to hold"
        if self.least is not None and value < self.least:
            bound = "must not be negative" if self.least == 0 else f"must be at least {self.least:g}"
        elif self.above is not None and value <= self.above:
            bound = f"must be above {self.above:g}"
        elif self.most is not None and value > self.most:
            bound = f"must be at most {self.most:,.15g}"
        elif self.below is not None and value >= self.below:
            bound = f"must be below {self.below:g}"
        else:
            return None
        return f"{bound}, but is {value:.10g}"


ANY = Range()
POSITIVE = Range(above=0)
NOT_NEGATIVE = Range(least=0)
PROPORTION = Range(0, 1)
MORTALITY = Range(0, 20)
YEAR = Range(-9999, 99999)


class Field(NamedTuple):
    code: str  # its name in the FORTRAN
    name: str  # its key in YAML
    meaning: str
    width: int
    decimals: int | None = None  # implied decimal places; None for a whole number
    bounds: Range = ANY
    usual: tuple[float, float] | None = None  # outside this, a value other than 0 earns a warning
    words: tuple[str, ...] = ()  # what YAML says for the codes 0, 1, ...

    @property
    def label(self) -> str:
        return f"{self.code}, {self.meaning}"

    @property
    def format(self) -> str:
        return f"I{self.width}" if self.decimals is None else f"F{self.width}.{self.decimals}"

    def is_usual(self, value: float) -> bool:
        return not self.usual or value == 0 or self.usual[0] <= value <= self.usual[1]


def coded(code: str, name: str, meaning: str, width: int, *words: str) -> Field:
    """A field that picks one of a few choices by number."""
    return Field(code, name, meaning, width, bounds=Range(0, len(words) - 1), words=words)


class _Places(dict[str, Place]):
    """Most places are never asked for, so those of a card are worked out on demand."""

    def __init__(self) -> None:
        self.finders: dict[str | None, Callable[[str], Place]] = {}

    def __missing__(self, name: str) -> Place:
        return (self.finders.get(name) or self.finders[None])(name)


class Record(dict[str, Any]):
    """Values by name, each of which remembers where it was read."""

    def __init__(self, find_place: Callable[[str], Place] | None = None) -> None:
        self.places = _Places()
        if find_place:
            self.places.finders[None] = find_place

    def put(self, field: Field, value: float, place: Place) -> None:
        if complaint := field.bounds.complaint(value):
            raise InputError(place, complaint)
        self[field.name], self.places[field.name] = value, place

    def fail(self, name: str, problem: str) -> NoReturn:
        raise InputError(self.places[name], problem)

    def include(self, other: "Record") -> "Record":
        self.update(other)
        self.places.finders.update(dict.fromkeys(other, other.places.__getitem__))
        return self

    def doubt_unusual(self, fields: Iterable[Field], notes: Notes) -> None:
        for field in fields:
            if field.usual and field.name in self and not field.is_usual(self[field.name]):
                low, high = field.usual
                doubt = f"{self[field.name]:g} is outside the usual range, {low:g} to {high:g}"
                notes.warn(self.places[field.name], f"{doubt}; check its decimal point and its units")


def check_age_order(record: Record) -> None:
    """Both decks give a first age, a last age at recruitment and a last age."""
    first, entry, last = (record[name] for name in ("first_age", "last_age_at_recruitment", "last_age"))
    if entry > last:
        record.fail("last_age_at_recruitment", f"{entry} is above the last age (MAXA), {last}")
    if entry < first:
        record.fail("last_age_at_recruitment", f"{entry} is below the first age (IBT), {first}")


def check_steps(record: Record, stem: str, bounds: Range) -> None:
    """The end of the grid that `first_STEM`, `STEM_step` and `STEM_count` describe must be in bounds."""
    count = record[f"{stem}_count"]
    last = round(record.get(f"first_{stem}", 0) + (count - 1) * record[f"{stem}_step"], 12)
    if complaint := bounds.complaint(last):
        # An option that has changed a sound input is what the user should look at.
        names = [name for name in (f"{stem}_step", f"{stem}_count", f"first_{stem}") if name in record]
        blamed = next((name for name in names if record.places[name].source.startswith("option ")), names[0])
        record.fail(blamed, f"the last of the {count} values of {stem.replace('_', ' ')} {complaint}")


def doubt_idle_step(record: Record, stem: str, notes: Notes) -> None:
    if record[f"{stem}_count"] == 1 and record[f"{stem}_step"]:
        notes.note(record.places[f"{stem}_step"], "this has no effect, since the count is 1")
    if record[f"{stem}_count"] > 1 and record[f"{stem}_step"] == 0:
        notes.warn(
            record.places[f"{stem}_step"], "a step of 0 repeats one value throughout; give a step, or a count of 1"
        )
