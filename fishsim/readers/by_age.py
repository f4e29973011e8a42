"""Settings that go by age or by year: one value for all, a list, or a mapping."""

from collections.abc import Sequence

import numpy as np

from fishsim.arrays import Floats
from fishsim.errors import listing
from fishsim.models.maturity import Maturity
from fishsim.readers.fields import NOT_NEGATIVE, PROPORTION, YEAR, Range
from fishsim.readers.settings import Node


def nodes_for(node: Node, keys: Sequence[int], kind: str, complete: bool = True) -> list[Node | None]:
    """The setting of each age or year. Unless `complete`, a mapping may leave some out."""
    if node.is_mapping:
        given = node.by_number(YEAR)
        if given and not set(given) & set(keys):
            node.fail(f"none of these is among the {kind}s, {keys[0]} to {keys[-1]}")
        if spare := [
            key for key in given if key not in keys and not any(given[key] is given.get(k) for k in keys)
        ]:
            given[spare[0]].fail(f"{kind} {spare[0]} is outside the {kind}s, {keys[0]} to {keys[-1]}")
        if complete and (absent := [key for key in keys if key not in given]):
            node.fail(f"there is no value for {kind} {listing(absent)}")
        return [given.get(key) for key in keys]
    items = node.separated()
    if len(items) not in (1, len(keys)):
        node.fail(f"there are {len(items)} values for the {len(keys)} {kind}s, {keys[0]} to {keys[-1]}")
    return [*items] * (len(keys) // len(items))


def values_for(
    node: Node, keys: Sequence[int], kind: str, bounds: Range, default: float | None = None
) -> Floats:
    nodes = nodes_for(node, keys, kind, default is None)
    return np.array([default if item is None else item.number(bounds) for item in nodes], dtype=float)


def read_maturity(node: Node, ages: Sequence[int]) -> Maturity:
    """By age: a proportion, or `{maximum, decline}` for one that falls with total biomass."""
    pairs = []
    for item in filter(None, nodes_for(node, ages, "age")):
        curve = item.section(("maximum", "decline")) if item.is_mapping else None
        pairs.append(
            (curve["maximum"].number(PROPORTION), curve["decline"].number(NOT_NEGATIVE))
            if curve is not None
            else (item.number(PROPORTION), 0.0)
        )
    return Maturity(*np.array(pairs).T)
