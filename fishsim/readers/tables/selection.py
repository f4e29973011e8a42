"""`--where KEY=VALUE`: the choice of some rows of a table."""

import re
from collections.abc import Iterable, Mapping

from fishsim.errors import quoted
from fishsim.readers.settings import NUMBER, Node
from fishsim.readers.tables.labels import plain_name

Selection = dict[str, list[Node]]  # by column, the values of which a row must have one
_END = r"-?(?:[0-9]*\.[0-9]+|[0-9]+)"
_RANGE = re.compile(rf"({_END}) *(?:\.\.|-|\u2013) *({_END})")
_ROUNDING = 1e-9


def read_selection(node: Node) -> Selection:
    """From `KEY=VALUE`, a list of those, or a mapping of each key to one value or several."""
    selection: Selection = {}
    for item in node.items():
        if item.is_mapping:
            for key, values in item.pairs():
                selection.setdefault(key.text(), []).extend(values.items())
            continue
        name, equals, value = map(str.strip, item.text().partition("="))
        if not (name and equals and value):
            item.fail(f"expected KEY=VALUE, such as stock=cod, but found {quoted(item.text())}")
        selection.setdefault(name, []).append(item.like(value))
    return selection


def selection_of(section: Mapping[str, Node]) -> Selection:
    return read_selection(section["where"]) if "where" in section else {}


def fits(value: object, wanted: str) -> bool:
    """Whether a cell holds this name or number, or a number in a range such as 1939-1968 or 0.1..0.5."""
    text = str(value)
    if not NUMBER.fullmatch(text):
        return text == wanted or plain_name(text) == plain_name(wanted) != ""
    ends = [wanted] if NUMBER.fullmatch(wanted) else match.groups() if (match := _RANGE.fullmatch(wanted)) else []
    return bool(ends) and float(ends[0]) - _ROUNDING <= float(text) <= float(ends[-1]) + _ROUNDING


def fits_any(value: object, wanted: Iterable[Node]) -> bool:
    return any(fits(value, str(node.value)) for node in wanted)
