"""A method's controls, as settings or a saved stock give them."""

import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from fishsim.errors import Notes
from fishsim.models.assessment.method import FILE_KINDS, Control, Method
from fishsim.models.population.history import History
from fishsim.readers.at_age.settings import values_for
from fishsim.readers.fields import Range
from fishsim.readers.sam.saved import read_saved_control
from fishsim.readers.settings import Node

_SMALLEST_TOLERANCE = 1e-13  # below which a step is rounding noise
_R_FLAGS = {"T": "true", "F": "false"}


def read_controls(method: Method, node: Node | None, ages: range) -> Method:
    """The method, with the controls of this mapping. FLXSA's names may keep their dots."""
    if node is None:
        return method
    if isinstance(node.value, dict):
        # A section takes a hyphen for an underscore, and so still finds a control that is given in both spellings.
        node = node._replace(value={key.replace(".", "-"): entry for key, entry in node.value.items()})
    return with_controls(method, node.section(method.declared()), ages)


def note_idle_controls(method: Method, node: Node | None, history: History, notes: Notes) -> None:
    """For those that this mapping gives."""
    idle = method.idle_controls(history)
    if node:
        for key, value in node.pairs():
            if reason := idle.get(re.sub("[.-]", "_", str(key.value))):
                notes.note(value.place, f"{key.value} has no effect {reason}")


def with_controls(method: Method, nodes: Mapping[str, Node], ages: range) -> Method:
    stated = {name: _value(node, method.declared()[name], ages) for name, node in nodes.items()}
    if "tol" in stated:
        stated["tol"] = max(stated["tol"], _SMALLEST_TOLERANCE)
    return replace(method, **stated)


def _without_r_spelling(node: Node) -> Node:
    """R has T and F for its flags, and 5L for a whole number."""
    if not isinstance(node.value, str):
        return node
    if re.fullmatch("-?[0-9]+L", node.value):
        return node.like(node.value.removesuffix("L"))
    return node.like(_R_FLAGS[node.value]) if node.value in _R_FLAGS else node


def _value(node: Node, control: Control, ages: range) -> Any:
    if control.kind in FILE_KINDS:
        return read_saved_control(control.kind, node, ages)
    node = _without_r_spelling(node)
    bounds = Range(control.least, control.most)
    among_ages = Range(ages[0], ages[-1])
    match control.kind:
        case "flag":
            return node.flag()
        case "name":
            return node.choice(control.choices)
        case "whole":
            return node.whole(bounds)
        case "age":
            return -1 if node.value == "-1" else node.whole(among_ages)  # -1 is no age
        case "ages":
            first, last = node.span(among_ages)
            return range(first, last + 1)
        case "by_age":
            return tuple(values_for(node, ages, "age", bounds).tolist())
    return node.number(bounds)
