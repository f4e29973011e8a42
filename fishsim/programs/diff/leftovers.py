"""Judges the rows and columns of a published table that match nothing in the result.

A total or another named quantity is passed over. Anything that could be one of the result's cells is not.
"""

import re
from collections.abc import Collection, Mapping, Sequence
from difflib import get_close_matches
from itertools import groupby

from fishsim.programs.diff.axes import Axis
from fishsim.programs.diff.comparison import Row, Value, shown
from fishsim.programs.diff.tidy_tables import KEY_COLUMNS, columns_of
from fishsim.readers.tables.labels import is_summary, plain_name

_QUANTITY_WORDS = (
    *("ssb", "biomass", "catch", "landings", "discards", "weight", "length", "yield", "recruits", "recruitment"),
    *("effort", "index", "rate", "ratio", "proportion", "percent", "number", "numbers", "sd", "se", "cv", "min", "max"),
    *("minimum", "maximum", "range", "source", "sources", "note", "notes", "subtotal", "spawners", "mortality"),
)
_UNITS = re.compile(r"[(\[][^()\[\]]*(?:[^\W\d]|\^|000|%)[^()\[\]]*[)\]]|x ?10\^?[0-9]+")
_OPEN_ENDED = re.compile(r"(?i)\+|\b(?:older|plus|over|above)\b|^(?:all |the )?(?:rest|others?)$")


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


def why_it_could_be_a_cell(label: str, expected: str | None, words: Collection[str]) -> str | None:
    """`expected` is what the result has in this label's place that nothing else matches."""
    name = _UNITS.sub("", label).strip()
    if names_a_quantity(label, words):
        return None
    if expected:
        return (
            f"it stands where the result has {expected}"
            if name
            else f"it has no label, where the result has {expected}"
        )
    if not re.search(r"\w", name):
        return "it has no label"
    if re.search(r"\d", name):
        return "its label holds a digit, but matches nothing in the result"
    return None


def unmatched_by_place(axis: Axis, labels: Mapping[int, str]) -> dict[int, Value]:
    """For each of these positions that is off the axis, the result's unmatched value that would stand there."""
    matched = axis.values
    spare = [value for value in axis.known if value is not None and value not in set(matched.values())]
    if not axis.is_numeric:
        return {position: spare[0] for position in labels if position not in matched} if spare else {}
    numbers = {n: value for n in axis.labels if isinstance(value := axis.value(n), float)}
    order = list(numbers.values())
    direction = -1.0 if order[0] > order[-1] else 1.0
    ranked = sorted(direction * value for value in spare if isinstance(value, float))
    expected: dict[int, Value] = {}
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
        for step, position in enumerate(positions):
            is_past_the_end = not (before and after) and (step >= len(fitting) or is_summary(labels[position]))
            if not fitting or is_past_the_end:
                break
            expected[position] = direction * fitting[min(step, len(fitting) - 1)]
    return expected


def words_for(key: str, value: Value) -> str | None:
    return None if value is None else f"{key} {shown(value)}"


def misspelt(name: str, quantities: Collection[str]) -> str | None:
    """The quantity that a column's name is a letter or two from."""
    close = get_close_matches(name, quantities, n=1, cutoff=0.85) if len(name) > 3 else []
    return close[0] if close else None
