"""Settings from YAML or from options: values that know their place, and are typed as they are asked for."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple, NoReturn, TypeVar

from fishsim.errors import InputError, Notes, Place, Reading, quoted, suggestion
from fishsim.readers.fields import ANY, YEAR, Field, Range, Record
from fishsim.readers.source import Source, open_source

if TYPE_CHECKING:
    from fishsim.readers.thousands import DoubtfulList

NUMBER = re.compile(r"[-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?")
_GROUPED = re.compile(r"(?<=[0-9])_(?=[0-9]{3})")
_SPAN = re.compile(r"([0-9]{1,6}) *(?:-|\u2013|\.\.|to) *([0-9]{1,6})")
_FLAGS = {
    "true": True,
    "yes": True,
    "on": True,
    "1": True,
    "false": False,
    "no": False,
    "off": False,
    "0": False,
}
_Default = TypeVar("_Default")


class Node(NamedTuple):
    """Text, a list or a mapping; None where YAML has nothing."""

    value: "str | list[Node] | dict[str, tuple[Place, Node]] | None"
    place: Place
    notes: Notes
    folder: Path = Path()  # what a path here is relative to
    held: Source | None = None  # what it names, where that is in memory or already open
    is_series: bool = False  # a pandas Series with labels, which serves as a mapping or as a list
    listed_in: "DoubtfulList | None" = None  # the list that it is from, if a comma there could separate thousands
    is_counted: bool = False  # a list here must have one value, or one for each age or year
    function: "Callable[..., Any] | None" = None  # a rule from Python; no file can give one

    @property
    def is_mapping(self) -> bool:
        return isinstance(self.value, dict)

    @property
    def is_list(self) -> bool:
        return isinstance(self.value, list)

    @property
    def is_number(self) -> bool:
        return isinstance(self.value, str) and bool(NUMBER.fullmatch(_GROUPED.sub("", self.value.strip())))

    def fail(self, problem: str) -> NoReturn:
        raise InputError(self.place, problem)

    def _wrong_kind(self, wanted: str) -> NoReturn:
        kinds = {list: "a list", dict: "a mapping", type(None): "nothing"}
        self.fail(f"expected {wanted}, but found {kinds.get(type(self.value)) or quoted(str(self.value))}")

    def _scalar(self, wanted: str) -> str:
        return self.value.strip() if isinstance(self.value, str) else self._wrong_kind(wanted)

    def _understood(self, value: _Default) -> _Default:
        self.notes.readings.append(Reading(self.place, str(self.value), value))
        return value

    def text(self) -> str:
        return self._understood(self._scalar("text"))

    def _checked(self, bounds: Range) -> float:
        text = self._scalar("a number")
        if not self.is_number:
            hint = "; write a decimal point, and no thousands separator" if "," in text else ""
            self.fail(f"{quoted(text)} is not a number{hint}")
        value = float(text.replace("_", "")) + 0.0
        if complaint := bounds.complaint(value):
            self.fail(complaint)
        return value

    def number(self, bounds: Range = ANY) -> float:
        if self.listed_in:
            self.listed_in.judge(bounds, self.is_counted, self.notes)
        return self._understood(self._checked(bounds))

    def whole(self, bounds: Range = ANY) -> int:
        value = self._checked(bounds)
        if not value.is_integer() or abs(value) > 2**53:
            self.fail(f"{quoted(str(self.value))} is not a whole number of up to 15 digits")
        return self._understood(int(value))

    def flag(self) -> bool:
        word = self._scalar("true or false").lower()
        return self._understood(_FLAGS[word]) if word in _FLAGS else self._wrong_kind("true or false")

    def choice(self, words: Iterable[str]) -> str:
        known = {word.replace("_", "-"): word for word in words}
        text = self._scalar("a name")
        word = known.get(re.sub(r"[_ ]", "-", text.lower()))
        if word is None:
            self.fail(f"{quoted(text)} is not known here; {suggestion(text, known.values())}")
        return self._understood(word)

    def items(self) -> list["Node"]:
        """The members of a list; a lone value counts as a list of one."""
        if self.value is None or self.value == []:
            self.fail("expected at least one value, but found none")
        if self.is_series:
            return [node for _, node in self.pairs()]
        return self.value if isinstance(self.value, list) else [self]

    def numbers(self, bounds: Range = ANY) -> list[float]:
        return [item.number(bounds) for item in self.items()]

    def span(self, bounds: Range = YEAR) -> tuple[int, int]:
        """The first and last of a run of whole numbers, written `1946-1968`, `[1946, 1968]` or `1946`."""
        if isinstance(self.value, str) and (match := _SPAN.fullmatch(self.value.strip())):
            ends = [self.like(match[1]), self.like(match[2])]
        else:
            ends = self.items()
        if len(ends) > 2:
            self.fail("expected a first and a last value, such as 3-6")
        first, last = ends[0].whole(bounds), ends[-1].whole(bounds)
        if last < first:
            self.fail(f"the range runs backwards, from {first} to {last}; write both ends in full")
        return first, last

    def separated(self) -> list["Node"]:
        """As `items`, but text such as an option's may hold several values between commas."""
        if isinstance(self.value, str) and "," in self.value:
            from fishsim.readers.thousands import doubtful_list

            whole = self._replace(listed_in=doubtful_list(self.value.strip(), self.place))
            return [whole.like(part.strip()) for part in self.value.split(",")]
        return self.items()

    def counted(self) -> "Node":
        """The same, for a setting whose lists go by age or by year."""
        value = self.value
        if isinstance(value, list):
            value = [item.counted() for item in value]
        elif isinstance(value, dict):
            value = {key: (place, node.counted()) for key, (place, node) in value.items()}
        return self._replace(value=value, is_counted=True)

    def like(self, text: str, place: Place | None = None) -> "Node":
        """Some text, as if it stood here."""
        return Node(
            text, place or self.place, self.notes, self.folder, listed_in=self.listed_in, is_counted=self.is_counted
        )

    def pairs(self) -> list[tuple["Node", "Node"]]:
        """The keys and values of a mapping whose keys are data, such as ages."""
        if not isinstance(self.value, dict):
            self._wrong_kind("a mapping of keys to values")
        return [(self.like(key, place), node) for key, (place, node) in self.value.items()]

    def by_number(self, bounds: Range) -> dict[int, "Node"]:
        """A mapping keyed by ages or years; a key such as `4-9` stands for each of them."""
        nodes: dict[int, Node] = {}
        for key, node in self.pairs():
            first, last = key.span(bounds)
            for number in range(first, last + 1):
                if nodes.setdefault(number, node) is not node:
                    key.fail(f"{number} is given twice")
        return dict(sorted(nodes.items()))

    def path(self) -> Path:
        return self.folder / self.text().replace("\\", "/")

    def source(self, folders: bool = False) -> Source:
        return self.held or open_source(self.path(), self.notes, self.place, folders)

    def has_key(self, key: str) -> bool:
        return isinstance(self.value, dict) and key in self.value

    def section(self, keys: Iterable[str]) -> "Section":
        """A mapping that may hold only these keys."""
        known, nodes = list(keys), {}
        for key, node in self.pairs():
            name = str(key.value).replace("-", "_")
            if name not in known:
                key.fail(f"unknown key {quoted(str(key.value))}; {suggestion(name, known)}")
            if name in nodes:
                key.fail(f"the key {name} is repeated")
            if node.value is None:
                key.fail(f"{name} has no value; give one, or leave the key out")
            nodes[name] = node
        return Section(nodes, self.place)


class Section(dict[str, Node]):
    """Named settings. Indexing by a key that is not there reports it as missing."""

    def __init__(self, nodes: Mapping[str, Node], place: Place) -> None:
        super().__init__(nodes)
        self.place = place

    def __missing__(self, key: str) -> NoReturn:
        raise InputError(self.place._replace(line=""), f"{key} is missing")

    def number(self, key: str, default: _Default, bounds: Range = ANY) -> float | _Default:
        return self[key].number(bounds) if key in self else default

    def whole(self, key: str, default: _Default, bounds: Range = ANY) -> int | _Default:
        return self[key].whole(bounds) if key in self else default

    def text(self, key: str, default: _Default) -> str | _Default:
        return self[key].text() if key in self else default

    def line(self, key: str, default: _Default) -> str | _Default:
        """Text for a heading, on one line."""
        return " ".join(self[key].text().split()) if key in self else default

    def flag(self, key: str, default: bool = False) -> bool:
        return self[key].flag() if key in self else default

    def choice(self, key: str, words: Iterable[str], default: str) -> str:
        return self[key].choice(words) if key in self else default

    def place_of(self, key: str) -> Place:
        return self[key].place if key in self else self.place._replace(what=key, line="")

    def note_no_effect(self, reason: str, *keys: str) -> None:
        """Say, of each of these that is given, that it has no effect. `reason` ends the sentence."""
        for key in keys:
            if key in self:
                self[key].notes.note(self[key].place, f"this has no effect {reason}")

    def one_of(self, *keys: str) -> str:
        keys_set = [key for key in keys if key in self]
        if len(keys_set) != 1:
            place = self[keys_set[1]].place if keys_set else self.place
            raise InputError(place, f"give {'only ' if keys_set else ''}one of {', '.join(keys)}")
        return keys_set[0]

    def record(self, fields: Sequence[Field], defaults: Mapping[str, Any] | None = None) -> Record:
        """The values of these card fields, under the same bounds as on a card."""
        record = Record()
        for card_field in fields:
            name = card_field.name
            if name not in self and defaults and name in defaults:
                value = defaults[name]
            elif card_field.words == ("false", "true"):
                value = int(self[name].flag())
            elif card_field.words and not self[name].is_number:
                value = card_field.words.index(self[name].choice(card_field.words))
            else:
                value = self[name].whole() if card_field.decimals is None else self[name].number()
            record.put(card_field, value, self.place_of(name))
        return record


def as_yaml_values(fields: Iterable[Field], values: Mapping[str, Any]) -> dict[str, Any]:
    """The inverse of `Section.record`."""
    spelled: dict[str, Any] = {}
    for card_field in fields:
        value = values[card_field.name]
        if card_field.words == ("false", "true"):
            value = bool(value)
        elif card_field.words:
            value = card_field.words[value]
        spelled[card_field.name] = tidy_number(value)
    return spelled


def tidy_number(value: Any) -> Any:
    """A whole float as an int, which reads better in YAML and reads back the same."""
    return int(value) if isinstance(value, float) and value.is_integer() and abs(value) < 1e15 else value


def node_of(value: Any, place: Place, notes: Notes, key: str = "") -> Node:
    """An option, or a value from Python, in the form that YAML gives. `key` is the setting that it is for."""
    if value is None or isinstance(value, str | int | float | PathLike):
        return Node(None if value is None else str(value), place, notes)
    if key == "rule" and callable(value):
        return Node(getattr(value, "__name__", "function"), place, notes, function=value)
    if not isinstance(value, list | tuple | range):
        from fishsim.readers.in_memory import has_labels, is_series, source_in_memory

        if held := source_in_memory(value, notes, key):
            return Node(held.name, place, notes, held=held)
        if is_series(value) and has_labels(value.index):
            if not value.index.is_unique:
                raise InputError(place, "the index of this Series repeats a label")
            return mapping_node(value.dropna().to_dict(), place, notes)._replace(is_series=True)
        if isinstance(value, Mapping):
            return mapping_node(value, place, notes)
        if not getattr(value, "ndim", 0):
            return Node(str(value), place, notes)
    several = len(value) > 1
    items = (
        node_of(item, _within(place, f"item {n}") if several else place, notes, key) for n, item in enumerate(value, 1)
    )
    return Node(list(items), place, notes)


def mapping_node(mapping: Mapping[Any, Any], place: Place, notes: Notes) -> Node:
    places = {key: _within(place, str(key)) for key in mapping}
    return Node({str(k): (places[k], node_of(v, places[k], notes, str(k))) for k, v in mapping.items()}, place, notes)


def _within(place: Place, part: str) -> Place:
    return place._replace(what=f"{place.what}, {part}" if place.what else part)
