"""What an R file holds that fishsim can read, and the choice of one of those by `--where`."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from fishsim.errors import InputError, Notes, Place, listing, quoted
from fishsim.readers.foreign import ADVICE
from fishsim.readers.r.values import RValue, objects_of
from fishsim.readers.source import Source
from fishsim.readers.tables.labels import plain_name
from fishsim.readers.tables.selection import Selection

STOCK = "FLStock"
INDEX = "FLIndex"
INDICES = "FLIndices"
SAM_DATA = "SAM data list"
SAM_CONFIGURATION = "SAM configuration"
TABLE = "table"
_MOST_LEVELS = 4  # of lists within lists
_MOST_LISTED = 100
_OF_OTHER_PROGRAMS = {
    "Stock Synthesis": {"derived_quants", "timeseries"},  # as r4ss reads its report
    "ASAP": {"N.age", "F.age"},
}


class Found(NamedTuple):
    path: tuple[str, ...]  # the names of the lists that hold it, and then its own
    kind: str  # one of the above, or else words on R's class
    value: RValue

    @property
    def full_name(self) -> str:
        return "$".join(self.path)

    @property
    def names(self) -> list[str]:
        """Those that it can be chosen by. A list's name stands for what it holds."""
        return [self.full_name, *reversed(self.path), *self.value.attribute_texts("name")[:1]]

    def place(self, source: Source, part: str = "") -> Place:
        return Place(source.name, ", ".join(filter(None, (self.full_name, part))))


def _kind_of(value: RValue) -> str | None:
    """Classes that extend FLR's have other names, so those go by their slots."""
    names = set(value.attribute_texts("names"))
    if value.attributes.keys() >= {"catch.n", "stock.wt", "range"}:
        return STOCK
    if value.attributes.keys() >= {"index", "range"}:
        return INDEX
    if names >= {"fleetTypes", "aux", "logobs"}:
        return SAM_DATA
    if names >= {"keyLogFsta", "minAge"}:
        return SAM_CONFIGURATION
    if "data.frame" in value.classes or (value.kind != "VEC" and len(value.shape) in (2, 6)):
        return TABLE
    members = value.members()
    if members and all(member.attributes.keys() >= {"index", "range"} for _, member in members):
        return INDICES
    return next((program for program, own in _OF_OTHER_PROGRAMS.items() if names >= own), None)


def _within(path: tuple[str, ...], value: RValue) -> Iterator[Found]:
    if kind := _kind_of(value):
        yield Found(path, kind, value)
    elif value.kind == "VEC" and len(path) < _MOST_LEVELS:
        members = value.members()
        names = [name or next(iter(member.attribute_texts("name")), "") for name, member in members]
        counts = Counter(names)
        for number, (name, (_, member)) in enumerate(zip(names, members, strict=True), 1):
            yield from _within((*path, name if name and counts[name] == 1 else str(number)), member)
    elif len(path) == 1:
        yield Found(path, f"of the class {value.classes[0]}" if value.classes else "no table", value)


def contents(source: Source, kinds: Sequence[str] = ()) -> list[Found]:
    """Those of these kinds, or else all."""
    objects = objects_of(source.data, source.place)
    found = [one for name, value in objects.items() for one in _within((name,), value)]
    return [one for one in found if one.kind in kinds or not kinds]


def _labels(candidates: list[Found]) -> list[str]:
    """For each, the innermost name that no other has."""
    counts = Counter(name for one in candidates for name in set(one.path))
    return [next((name for name in reversed(one.path) if counts[name] == 1), one.full_name) for one in candidates]


def named(candidates: list[Found], name: str) -> list[Found]:
    """By the most exact of the ways in which any of them has this name."""
    for fitting in (
        [one for one in candidates if name == one.full_name],
        [one for one in candidates if name == one.path[-1]],
        [one for one in candidates if name in one.names],
    ):
        if fitting:
            return fitting
    return [one for one in candidates if plain_name(name) in map(plain_name, one.names)]


def choose(
    source: Source, kinds: Sequence[str], key: str, selection: Selection, notes: Notes
) -> tuple[Found, Selection]:
    """The one object of these kinds, and what is left of the selection, for its rows or parts.

    `--where` names it under this `key`, or under `object`. A plain table is passed over for any other of the kinds.
    """
    candidates = contents(source, kinds)
    if not candidates:
        raise InputError(source.place, _why_none(source, kinds))
    rest = dict(selection)
    for own in (own for own in selection if plain_name(own) in (key, "object")):
        node, *others = selection[own]
        fitting = named(candidates, str(node.value))
        if not fitting and plain_name(own) != "object" and all(one.kind == TABLE for one in candidates):
            continue  # it names a column
        if not fitting:
            choices = listing(_labels(candidates), _MOST_LISTED)
            node.fail(f"{source.name} has no {own} {quoted(str(node.value))}; the choices are {choices}")
        if others:
            others[0].fail(f"give one {own} at a time")
        candidates = fitting
        del rest[own]
    candidates = [one for one in candidates if one.kind != TABLE] or candidates
    if len(candidates) > 1:
        labels = _labels(candidates)
        example = f"{'object' if candidates[0].kind == TABLE else key}={labels[0]}"
        example = f"'{example}'" if {" ", "$"} & set(example) else example
        choices = listing(labels, _MOST_LISTED)
        raise InputError(source.place, f"choose one of these {len(labels)}, as with --where {example}: {choices}")
    if (others_held := len(contents(source)) - 1) > 0:
        notes.note(source.place, f"of its {others_held + 1} objects, {candidates[0].full_name} is read as the {key}")
    return candidates[0], rest


def _why_none(source: Source, kinds: Sequence[str]) -> str:
    held = contents(source)
    for one in held:
        if one.kind in ADVICE:
            return f"this holds results of {one.kind}, which fishsim does not read; {ADVICE[one.kind]}"
    what = listing((f"{one.full_name} ({one.kind})" for one in held), 12) or "nothing that is data"
    return f"this has no {' and no '.join(kinds)}; it holds {what}"
