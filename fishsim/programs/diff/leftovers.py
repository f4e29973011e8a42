"""Judges the rows and columns of a published table that match nothing in the result.

A total or another named quantity is passed over. Anything that could be one of the result's cells is not.
"""

import math
import re
from collections.abc import Collection, Mapping, Sequence
from difflib import get_close_matches
from itertools import groupby, takewhile
from statistics import median
from typing import NamedTuple

from fishsim.programs.diff.axes import Axis
from fishsim.programs.diff.comparison import Row, Value, shown
from fishsim.programs.diff.tidy_tables import KEY_COLUMNS, columns_of
from fishsim.readers.tables.labels import is_summary, plain_name
from fishsim.readers.tables.printed import Printed

_QUANTITY_WORDS = (
    *("ssb", "biomass", "catch", "landings", "discards", "weight", "length", "yield", "recruits", "recruitment"),
    *("effort", "index", "rate", "ratio", "proportion", "percent", "number", "numbers", "sd", "se", "cv", "min", "max"),
    *("minimum", "maximum", "range", "source", "sources", "note", "notes", "subtotal", "spawners", "mortality"),
    *("remarks", "remark", "comments", "comment"),
)
_MEASURES = {"biomass", "ssb", "weight", "length", "rate", "ratio", "proportion", "percent", "index", "f"}
_UNITS = re.compile(r"[(\[][^()\[\]]*(?:[^\W\d]|\^|000|%)[^()\[\]]*[)\]]|x ?10\^?[0-9]+")
_OPEN_ENDED = re.compile(r"(?i)\+|\b(?:older|oldest|younger|plus|over|above|remaining|remainder|rest|others?)\b")
_AGE_GROUP = re.compile(
    r"(?i)\b(?:r|rec|recruits?|recruitment|yearlings?|juveniles?|young|yoy|adults?|spawners|(?:im)?mature|old)\b"
)


class Expected(NamedTuple):
    """What the result has in a label's place that nothing else matches."""

    key: str
    value: Value
    is_between: bool = False  # it is just what the labels on either side leave out

    @property
    def label(self) -> str:
        return shown(self.value) if isinstance(self.value, float) else str(self.value)


def quantity_words(tables: Mapping[str, Sequence[Row]]) -> set[str]:
    """The words by which a label shows that it names a quantity."""
    names = {name for rows in tables.values() for name in columns_of(rows[:1]) if name not in KEY_COLUMNS}
    words = {word for name in names for word in name.split("_") if len(word) > 3}
    return (names | words | set(_QUANTITY_WORDS)) - {*KEY_COLUMNS, "first", "last"}


def names_a_quantity(label: str, words: Collection[str]) -> bool:
    name = plain_name(_UNITS.sub("", label))
    if name in words:
        return True
    if re.search(r"\d", name) or _OPEN_ENDED.search(name.replace("_", " ")):
        return False
    return is_summary(name) or any(word in words for word in name.split("_"))


def may_be_ages(label: str) -> bool:
    """Whether a label may stand for one of the ages, as `Recruits` and `All older` may, and `Total` may not."""
    return not is_other_measure(label) and bool(_OPEN_ENDED.search(label.replace("_", " ")) or _AGE_GROUP.search(label))


def is_other_measure(label: str) -> bool:
    """Whether a label names what is measured, as `Exploitation rate, age 4+` does, and not only which fish."""
    return bool(_MEASURES.intersection(plain_name(label).split("_")))


def is_total(label: str) -> bool:
    """Whether a label says no more than that it sums up the others."""
    return all(map(is_summary, plain_name(_UNITS.sub("", label)).split("_")))


def why_it_could_be_a_cell(label: str, expected: Expected | None, words: Collection[str]) -> str | None:
    name = _UNITS.sub("", label).strip()
    could_be_it = expected and (expected.is_between or (expected.key.startswith("age") and may_be_ages(label)))
    if names_a_quantity(label, words) and not could_be_it:
        return None
    if expected:
        return f"it {'stands' if name else 'has no label,'} where the result has {expected.key} {shown(expected.value)}"
    if not re.search(r"\w", name):
        return "it has no label"
    if re.search(r"\d", name):
        return "its label holds a digit, but matches nothing in the result"
    return None


def unmatched_by_place(axis: Axis, labels: Mapping[int, str]) -> dict[int, Expected]:
    """For each of these positions that is off the axis, the result's unmatched value that would stand there."""
    matched = axis.values
    spare = [value for value in axis.known if value is not None and value not in set(matched.values())]
    if not axis.is_numeric:
        return (
            {position: Expected(axis.key, spare[0]) for position in labels if position not in matched} if spare else {}
        )
    numbers = {n: value for n in axis.labels if isinstance(value := axis.value(n), float)}
    order = list(numbers.values())
    direction = -1.0 if order[0] > order[-1] else 1.0
    ranked = sorted(direction * value for value in spare if isinstance(value, float))
    expected: dict[int, Expected] = {}
    for is_on_axis, run in groupby(sorted({*labels, *numbers}), numbers.__contains__):
        positions = list(run)
        if is_on_axis:
            continue
        before = [direction * numbers[n] for n in numbers if n < positions[0]][-1:]
        after = [direction * numbers[n] for n in numbers if n > positions[-1]][:1]
        fitting = [value for value in ranked if all(b < value for b in before) and all(value < a for a in after)]
        if len(order) == 1 and not fitting:  # one label does not show which way the axis runs
            fitting = ranked
        if before and not after and axis.labels[max(numbers)].is_plus_group:
            continue
        if not before:  # count back from the first label that is matched
            positions, fitting = positions[::-1], fitting[::-1]
        is_inside = bool(before and after)
        if not is_inside:  # a total ends the axis, but for what is plainly an age
            own = list(takewhile(lambda n: not is_summary(labels[n]), positions))[: len(fitting)]
            positions = own + [n for n in positions[len(own) :] if may_be_ages(labels[n]) and len(own) < len(fitting)]
        for step, position in enumerate(positions if fitting else []):
            value = direction * fitting[min(step, len(fitting) - 1)]
            expected[position] = Expected(axis.key, value, is_inside and len(positions) == len(fitting))
    return expected


def are_alike(pairs: Sequence[tuple[Value, Value]]) -> bool:
    """Whether most of a published column's numbers are a result's, but for rounding and a power of ten."""
    numbers = [(a, b) for a, b in pairs if isinstance(a, float) and isinstance(b, Printed) and a and b]
    numbers = [(a, b) for a, b in numbers if 1e-30 < a / b < 1e30]
    if len({published for _, published in numbers}) < 2:
        return False
    scale = 10.0 ** round(math.log10(median(ours / published for ours, published in numbers)))
    misses = [(abs(ours / scale - published), published) for ours, published in numbers]
    close = sum(miss <= min(0.005 * abs(own) + own.half_unit, 0.03 * abs(own)) for miss, own in misses)
    return close > 1 and 2 * close >= len(numbers)


def misspelt(name: str, quantities: Collection[str]) -> str | None:
    """The quantity that a column's name is a letter or two from."""
    close = get_close_matches(name, quantities, n=1, cutoff=0.85) if len(name) > 3 else []
    return close[0] if close else None
