"""FORTRAN formats for input, worked out into where each value stands."""

import re
from collections.abc import Iterator
from typing import NamedTuple, NoReturn

from fishsim.errors import InputError, Place, quoted

_ITEM = re.compile(r"([0-9]{0,6})(?:(\()|([FEDGIA])([0-9]{1,4})(?:\.([0-9]{1,3}))?|(X)|(/))|(T[LR]?)([0-9]{1,4})")
_MOST_STEPS = 100_000
_DEEPEST = 20


class Slot(NamedTuple):
    card: int  # from 0, within the case
    start: int
    width: int
    decimals: int | None  # None for a whole number
    is_label: bool = False


class _Item(NamedTuple):
    code: str  # F, I, A, X, T, TL, TR, / or (
    repeats: int = 1
    size: int = 0
    decimals: int | None = None
    inside: tuple["_Item", ...] = ()


def plan_format(text: str, values: int, place: Place) -> tuple[list[Slot], int]:
    """Where each of a case's values stands, and how many cards the case takes.

    If the format ends first, reading goes on from its last outermost group, on a new card.
    """
    items = _parse(text, place)
    restart = max((n for n, item in enumerate(items) if item.code == "("), default=0)
    slots: list[Slot] = []
    card = column = steps = 0
    while True:
        before = len(slots)
        for item in _flatten(items):
            if (steps := steps + 1) > _MOST_STEPS:
                raise InputError(place, f"the format is past the limit of {_MOST_STEPS:,} steps for a case")
            if item.code in "FIA":
                if len(slots) == values:
                    return slots, card + 1
                slots.append(Slot(card, column, item.size, item.decimals, item.code == "A"))
            card += item.code == "/"
            moves = {"/": 0, "T": item.size - 1, "TL": max(column - item.size, 0)}
            column = moves.get(item.code, column + item.size)
        if len(slots) == values:
            return slots, card + 1
        if len(slots) == before:
            raise InputError(place, f"the format has fields for {len(slots)} of the {values} variables")
        items, restart, card, column = items[restart:], 0, card + 1, 0


def _flatten(items: tuple[_Item, ...]) -> Iterator[_Item]:
    for item in items:
        for _ in range(item.repeats):
            yield from _flatten(item.inside) if item.code == "(" else (item,)


def _parse(text: str, place: Place) -> tuple[_Item, ...]:
    body = "".join(text.upper().split())

    def fail(problem: str) -> NoReturn:
        raise InputError(place, f"in the format {quoted(text)}, {problem}")

    if not body.startswith("("):
        body = f"({body})"
    groups: list[tuple[int, list[_Item]]] = [(1, [])]
    at = 1
    while at < len(body):
        if body[at] in ",)":
            at += 1
            if body[at - 1] == ")":
                repeats, items = groups.pop()
                if not items:
                    fail("a pair of brackets is empty")
                if not groups:
                    return tuple(items) if at == len(body) else fail("there is text after the closing bracket")
                groups[-1][1].append(_Item("(", repeats, inside=tuple(items)))
            continue
        match = _ITEM.match(body, at)
        if not match or 0 in (int(number) for number in (match[1], match[4], match[9]) if number):
            fail(f"{quoted(body[at:])} does not open with Fw.d, Ew.d, Iw, Aw, nX, Tn, a slash or a bracket")
        at, repeats = match.end(), int(match[1] or 1)
        if match[2]:
            groups.append((repeats, []))
            if len(groups) > _DEEPEST:
                fail(f"brackets are past the limit of {_DEEPEST} levels")
        elif match[3]:
            code = match[3] if match[3] in "IA" else "F"
            groups[-1][1].append(_Item(code, repeats, int(match[4]), int(match[5] or 0) if code == "F" else None))
        elif match[6]:
            groups[-1][1].append(_Item("X", 1, repeats))
        else:
            groups[-1][1].append(_Item("/", repeats) if match[7] else _Item(match[8], 1, int(match[9])))
    return fail("a bracket is never closed")
