"""The labels along one side of a published table, tied to a key column of the result."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from fishsim.programs.diff.comparison import Row, Value
from fishsim.programs.diff.tidy_tables import KEY_COLUMNS, columns_of
from fishsim.readers.tables.labels import bare_name, plain_name
from fishsim.readers.tables.printed import Label, Printed

COUNTERS = ("run", "problem", "option", "replicate", "peel", "case", "iteration", "step", "section")  # by name only
_SYNONYMS = {"season": "year", "yr": "year", "years": "year", "ages": "age", "e": "rate", "m": "natural"}


class Axis(NamedTuple):
    key: str
    labels: dict[int, Label]  # by row, or by column
    values: Mapping[int, Value]  # the key's value for each label that it has
    named: int  # 2 if the table calls it by the key's name, 1 if by a word of that
    known: Sequence[Value]  # all of the key's values in the result

    @property
    def coverage(self) -> float:
        return len(self.values) / len(self.labels)

    @property
    def is_numeric(self) -> bool:
        return any(isinstance(value, float) for value in self.values.values())

    def value(self, position: int) -> Value:
        label = self.labels[position]
        return self.values.get(position, label.text if label.number is None else float(label.number))


def axes_of(labels: dict[int, Label], hint: str, rows: Sequence[Row]) -> list[Axis]:
    """Each key column of the result that has some of these labels among its values. `hint` is what heads them."""
    names = {plain_name(hint), bare_name(hint)}
    words = {_SYNONYMS.get(word, word) for word in plain_name(hint).split("_")}
    axes = []
    for key in columns_of(rows[:1000]):
        if key in names or (key in KEY_COLUMNS and key not in COUNTERS):
            shares_a_word = bool((words - {"at"}) & set(key.split("_")))
            axis = axis_on(key, labels, rows, 2 if key in names | words else int(shares_a_word))
            if axis.values:
                axes.append(axis)
    return axes


def axis_on(key: str, labels: dict[int, Label], rows: Sequence[Row], named: int = 0) -> Axis:
    known = {comparable(value): value for value in dict.fromkeys(row.get(key) for row in rows)}
    found = {label: _value_for(label, known) for label in set(labels.values())}
    values = {position: found[label] for position, label in labels.items() if found[label] is not None}
    return Axis(key, labels, values, named, list(known.values()))


def comparable(value: Value) -> Value:
    return round(value, 9) if isinstance(value, float) else value and plain_name(value)


def _value_for(label: Label, known: dict[Value, Value]) -> Value:
    """A rate may be rounded on either side, and 30% may be kept as 0.3 or as 30."""
    if label.number is None or plain_name(label.text) in known:
        return known.get(plain_name(label.text))
    may_be_percent = label.text.endswith("%") and any(isinstance(value, float) and value > 1 for value in known)
    for number in (label.number, 100 * label.number) if may_be_percent else (label.number,):
        if round(number, 9) in known:
            return known[round(number, 9)]
    near = [
        value
        for value in known.values()
        if isinstance(value, float)
        and any(
            isinstance(n, Printed) and abs(value - label.number) <= n.half_unit <= 0.005 for n in (value, label.number)
        )
    ]
    return near[0] if len(near) == 1 else None
