"""A method's controls, as settings or a saved stock give them."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from fishsim.models.assessment.method import Control, Method
from fishsim.readers.at_age.settings import values_for
from fishsim.readers.fields import Range
from fishsim.readers.settings import Node

_SMALLEST_TOLERANCE = 1e-13  # below which a step is rounding noise


def read_controls(method: Method, node: Node | None, ages: range) -> Method:
    """The method, with the controls of this mapping. FLXSA's names may keep their dots."""
    if node is None:
        return method
    if isinstance(node.value, dict):
        node = node._replace(value={key.replace(".", "_"): entry for key, entry in node.value.items()})
    return with_controls(method, node.section(method.declared()), ages)


def with_controls(method: Method, nodes: Mapping[str, Node], ages: range) -> Method:
    stated = {name: _value(node, method.declared()[name], ages) for name, node in nodes.items()}
    if "tol" in stated:
        stated["tol"] = max(stated["tol"], _SMALLEST_TOLERANCE)
    return replace(method, **stated)


def _value(node: Node, control: Control, ages: range) -> Any:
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
