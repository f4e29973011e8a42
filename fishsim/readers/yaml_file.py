"""YAML into settings. Scalars stay text until asked for, so `1e-6` is a number and `no` can be a name."""

import re
from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import Any

import yaml

from fishsim import limits
from fishsim.errors import InputError, Notes, Place, quoted
from fishsim.formats import latest_format
from fishsim.readers.settings import Node, Section, mapping_node
from fishsim.readers.source import Source
from fishsim.readers.thousands import doubtful_list

_NOTHING = ("", "~", "null", "Null", "NULL")
_THOUSANDS_GROUP = re.compile(r"[0-9]{3}(\.[0-9]*)?")


def read_yaml(source: Source, notes: Notes) -> Node:
    if source.settings is not None:
        return mapping_node(source.settings, source.place, notes)
    try:
        return _Builder(source, notes).document()
    except yaml.MarkedYAMLError as error:
        mark = error.problem_mark or error.context_mark
        place = _place(source, source.text.split("\n"), mark, mark, "")
        hint = "; indent with blanks, not tabs" if "\t" in place.line else ""
        raise InputError(place, f"this is not valid YAML: {error.problem}{hint}") from None
    except (yaml.YAMLError, UnicodeError) as error:
        raise InputError(source.place, f"this is not valid YAML: {str(error).splitlines()[0]}") from None


def top_section(root: Node, kind: str, keys: Iterable[str]) -> Section:
    """A file's settings, once its `format` and `program` are found to suit."""
    header = {str(key.value): node for key, node in root.pairs()}
    if "program" in header and (named := header["program"].text()).lower() != kind:
        header["program"].fail(f"this file is for {quoted(named)}, but a {kind} file is needed here")
    latest = latest_format(kind)
    if "format" in header and not 1 <= header["format"].whole() <= latest:
        header["format"].fail(f"this fishsim reads up to format {latest}; a newer file needs a newer release")
    return root.section(["format", "program", *keys])


def kind_of(root: Node) -> str:
    """What the file says that it is for, if it does."""
    return next((str(node.value).lower() for key, node in root.pairs() if key.value == "program"), "")


def _place(source: Source, lines: list[str], start: Any, end: Any, what: str) -> Place:
    if start is None:
        return source.place
    line = lines[start.line] if start.line < len(lines) else ""
    stop = max(end.column, start.column + 1) if end.line == start.line else max(len(line), start.column + 1)
    return Place(source.name, f"line {start.line + 1}", what, line, (start.column, stop))


def _comma_between(before: Node, after: Node) -> str:
    """The comma between two values in brackets or braces, with a blank unless they are typed hard against it."""
    one, other = before.place, after.place
    if one.where == other.where and one.span and other.span and other.span[0] == one.span[1] + 1:
        is_quoted = other.line[other.span[0] : other.span[0] + 1] in ("'", '"')
        return ", " if is_quoted else ","
    return ", "


def _with_their_list(items: list[Node]) -> list[Node]:
    """YAML splits [10,000] itself, so the list's text is put together again to be judged."""
    if len(items) < 2:
        return items
    first, last = items[0].place, items[-1].place
    if first.where == last.where and first.span and last.span:
        first = first._replace(span=(first.span[0], last.span[1]))
    texts = [item.value if isinstance(item.value, str) and "," not in item.value else "..." for item in items]
    commas = ["", *(_comma_between(before, after) for before, after in pairwise(items))]
    if doubtful := doubtful_list("".join(comma + text for comma, text in zip(commas, texts, strict=True)), first):
        return [item._replace(listed_in=doubtful) for item in items]
    return items


def _refuse_split_number(before: Node, key: Node) -> None:
    """In {1: 2,500}, YAML finds the value 2, and then the key 500 with no value."""
    if before.is_number and _THOUSANDS_GROUP.fullmatch(str(key.value)) and before.place.where == key.place.where:
        problem = f"a comma separates entries here, so {key.value} is cut off from {before.value}"
        key.fail(f"{problem}; write a decimal point, and no thousands separator")


class _Builder:
    """Builds nodes from the parser's events, so that depth and size are checked before they can hurt."""

    def __init__(self, source: Source, notes: Notes) -> None:
        self._source, self._notes = source, notes
        text = source.text.replace("\u00a0", " ")  # as text pasted from a web page has
        limits.enforce(source.place, text.count(",") + text.count("\n"), 2 * limits.YAML_VALUES, "lines and commas")
        self._lines = text.split("\n")
        self._events: Iterator[Any] = yaml.parse(text, getattr(yaml, "CSafeLoader", yaml.SafeLoader))
        self._anchors: dict[str, tuple[Node, int]] = {}
        self._size = 0

    def document(self) -> Node:
        roots = []
        for event in self._events:
            if isinstance(event, yaml.DocumentStartEvent):
                root = self._node(next(self._events), "", 0)
                roots += [] if root.value is None else [root]
                if len(roots) > 1:
                    root.fail("a second YAML document starts here; a file holds only one")
        if not roots:
            raise InputError(self._source.place, "the file is empty")
        return Node(roots[0].value, self._source.place, self._notes, self._source.folder)

    def _until(self, closing: type) -> Iterator[Any]:
        while not isinstance(event := next(self._events), closing):
            yield event

    def _count(self, place: Place, size: int) -> None:
        self._size += size
        limits.enforce(place, self._size, limits.YAML_VALUES, "values, with aliases expanded,")

    def _node(self, event: Any, key: str, depth: int) -> Node:
        place = _place(self._source, self._lines, event.start_mark, event.end_mark, key)
        if isinstance(event, yaml.AliasEvent):
            if event.anchor not in self._anchors:
                raise InputError(place, f"the alias *{event.anchor} has no finished anchor before it")
            node, size = self._anchors[event.anchor]
            self._count(place, size)
            return node
        if event.tag and not event.tag.endswith((":str", ":int", ":float", ":bool", ":seq", ":map")):
            raise InputError(place, f"the tag {quoted(event.tag)} is not read")
        limits.enforce(place, depth, limits.YAML_DEPTH, "levels of nesting")
        size_before = self._size
        self._count(place, 1)
        value: Any
        if isinstance(event, yaml.ScalarEvent):
            value = None if not event.style and event.value in _NOTHING else event.value
        elif isinstance(event, yaml.SequenceStartEvent):
            value = [self._node(item, key, depth + 1) for item in self._until(yaml.SequenceEndEvent)]
            if event.flow_style:
                value = _with_their_list(value)
        else:
            value = self._mapping(key, depth + 1)
        node = Node(value, place, self._notes, self._source.folder)
        if event.anchor:
            self._anchors[event.anchor] = node, self._size - size_before
        return node

    def _mapping(self, parent: str, depth: int) -> dict[str, tuple[Place, Node]]:
        own: dict[str, tuple[Place, Node]] = {}
        merged: dict[str, tuple[Place, Node]] = {}
        previous: Node | None = None
        for event in self._until(yaml.MappingEndEvent):
            key = self._node(event, parent, depth)
            if not isinstance(key.value, str):
                key.fail("a key must be a name or a number")
            name = key.value
            node = self._node(next(self._events), f"{parent} {name}" if name[:1].isdigit() else name, depth)
            if previous and node.value is None:
                _refuse_split_number(previous, key)
            previous = node
            if name == "<<":
                for other in reversed(node.items()):
                    merged |= {str(k.value): (k.place, v) for k, v in other.pairs()}
            elif name in own:
                key.fail(f"the key {quoted(name)} is repeated; it is first given on {own[name][0].where}")
            else:
                own[name] = key.place, node
        return merged | own
