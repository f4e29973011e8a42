"""Finds the result's columns whose numbers are most like a published table's.

This only shapes the command that an error suggests. No verdict rests on it.
"""

import math
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from itertools import combinations
from typing import NamedTuple

import numpy as np

from fishsim.arrays import Floats, Ints
from fishsim.programs.diff.axes import Axis, axis_on, comparable
from fishsim.programs.diff.comparison import Row, Value
from fishsim.programs.diff.plans import MOST_KEYS, Address
from fishsim.programs.diff.tidy_tables import KEY_COLUMNS, columns_of, leading_keys
from fishsim.readers.tables.labels import plain_name
from fishsim.readers.tables.pasted.table import PastedTable
from fishsim.readers.tables.printed import Printed, labels_of, printed_column

_MOST_ROWS = 60
_MOST_COLUMNS = 60
_MOST_RESULT_ROWS = 10_000
_MOST_CELLS = 2_000_000
_MOST_FITS = 40  # for a published column, from one way of slicing a table
_FEW_VALUES = 20  # a column with no more than these may pick a slice, though it is no key


class Likeness(NamedTuple):
    score: float
    table: str
    label_column: int
    key: str
    scale: float
    targets: dict[int, tuple[str, Address]]  # for a published column, the quantity and the slice
    row_labels: dict[int, Value] | None = None  # where the rows too must be renamed


class _Fit(NamedTuple):
    score: float
    column: int
    quantity: str
    address: Address
    scale: float


def likeliest(printed: PastedTable, tables: Mapping[str, Sequence[Row]]) -> Likeness | None:
    found = []
    for name, rows in tables.items():
        if 0 < len(rows) <= _MOST_RESULT_ROWS:
            found += [*_by_labels(printed, name, rows), *_by_words(printed, name, rows)]
    return max(found, key=lambda likeness: likeness.score, default=None)


def _published_numbers(printed: PastedTable, column: int) -> tuple[Floats, Floats]:
    """A column's numbers, with NaN for anything else, and half a unit of the last digit of each."""
    cells = [
        cell if isinstance(cell, Printed) and not cell.relation else None for cell in printed_column(printed, column)
    ]
    numbers = np.array([np.nan if cell is None or not math.isfinite(cell) else cell for cell in cells])
    return numbers, np.array([0.0 if cell is None else cell.half_unit for cell in cells])


def _quantities(rows: Sequence[Row]) -> list[str]:
    names = columns_of(rows)
    return [name for name in names[len(leading_keys(names)) :] if any(isinstance(row.get(name), float) for row in rows)]


def _by_labels(printed: PastedTable, table: str, rows: Sequence[Row]) -> Iterator[Likeness]:
    """The rows keep their labels, from one of the first two columns, and each other column is sought."""
    names = columns_of(rows)
    for label_column in range(min(2, len(printed.header))):
        labels = dict(enumerate(labels_of(printed.texts(label_column))))
        has_fractions = any(label.number and not label.number.is_integer() for label in labels.values())
        others = [n for n in range(len(printed.header))[:_MOST_COLUMNS] if n > label_column]
        numbers = {n: _published_numbers(printed, n) for n in others}
        for key in names:
            if key in KEY_COLUMNS or has_fractions:
                axis = axis_on(key, labels, rows)
                if axis.coverage >= 0.5 and len(set(axis.values.values())) > 1:
                    fits = list(_fits(axis, numbers, rows))
                    is_named = key in plain_name(printed.header[label_column]).split("_")
                    for scale in {fit.scale for fit in fits}:
                        score, targets = _most_coherent([fit for fit in fits if fit.scale == scale])
                        score *= 1.05 if is_named else 1.0
                        yield Likeness(score / (1 + label_column), table, label_column, key, scale, targets)


def _most_coherent(fits: list[_Fit]) -> tuple[float, dict[int, tuple[str, Address]]]:
    """Columns come from one run or scenario if one serves for them all, and not each from whichever suits it best."""
    free = _best_of(fits)
    outermost = dict.fromkeys(fit.address[0] for fit in fits if len(fit.address) > 1)
    within = [_best_of([fit for fit in fits if fit.address[:1] == (condition,)]) for condition in outermost]
    whole = [one for one in within if len(one[1]) == len(free[1]) and one[0] > free[0] / 2]
    return max(whole, key=lambda one: one[0], default=free)


def _best_of(fits: list[_Fit]) -> tuple[float, dict[int, tuple[str, Address]]]:
    """Each published column, and each of the result's, is used once."""
    score, targets = 0.0, {}
    taken: list[tuple[str, Address]] = []
    for fit in sorted(fits, key=lambda fit: -fit.score):
        is_free = not any(quantity == fit.quantity and set(address) <= set(fit.address) for quantity, address in taken)
        if fit.column not in targets and is_free:
            targets[fit.column] = (fit.quantity, fit.address)
            taken.append(targets[fit.column])
            score += fit.score
    return score, targets


def _slicings(key: str, rows: Sequence[Row]) -> list[tuple[str, ...]]:
    """The sets of columns that may pick one row for each label, smallest first."""
    counts = {name: len({comparable(row.get(name)) for row in rows}) for name in columns_of(rows) if name != key}
    keys = [name for name in counts if name in KEY_COLUMNS and counts[name] > 1 and name != "f"][:MOST_KEYS]
    subsets = [subset for size in range(len(keys) + 1) for subset in combinations(keys, size)]
    is_sliced = len({row.get(key) for row in rows}) < len(rows)
    others = [(name,) for name in counts if is_sliced and name not in keys and 1 < counts[name] <= _FEW_VALUES]
    return [*subsets, *others] if is_sliced else [()]


def _fits(axis: Axis, numbers: Mapping[int, tuple[Floats, Floats]], rows: Sequence[Row]) -> Iterator[_Fit]:
    positions = list(axis.values)[:_MOST_ROWS]
    index = {value: n for n, value in enumerate(dict.fromkeys(comparable(axis.values[at]) for at in positions))}
    lines = [index[comparable(axis.values[at])] for at in positions]
    quantities = [name for name in _quantities(rows) if name != axis.key]
    rows = [row for row in rows if comparable(row.get(axis.key)) in index]
    values = np.array([[v if isinstance(v := row.get(name), float) else np.nan for name in quantities] for row in rows])
    labels = [index[comparable(row.get(axis.key))] for row in rows]
    for slicing in _slicings(axis.key, rows):
        addresses = [tuple((name, comparable(row.get(name))) for name in slicing) for row in rows]
        slices = {address: n for n, address in enumerate(dict.fromkeys(addresses))}
        shape = len(slices), len(index), len(quantities)
        if not 0 < math.prod(shape) <= _MOST_CELLS:
            continue
        lowest, highest = np.full(shape, np.nan), np.full(shape, np.nan)
        cells = [slices[address] for address in addresses], labels
        np.fmin.at(lowest, cells, values)
        np.fmax.at(highest, cells, values)
        is_single = ~(lowest < highest).any(axis=1, keepdims=True)
        ours = np.where(is_single, lowest, np.nan)[:, lines]
        usable = [address for address in slices if all(value is not None for _, value in address)]
        ours = ours[[slices[address] for address in usable]]
        # Of slices that hold the same numbers, the one that is shortest to say wins.
        brevity = np.array([1 - 0.01 * len(slicing) - 1e-5 * sum(len(str(v)) for _, v in own) for own in usable])
        for column, (theirs, half_units) in numbers.items():
            scores, scales = _scores(ours, theirs[positions, None], half_units[positions, None])
            scores *= brevity[:, None]
            for best in np.argsort(-scores, axis=None, kind="stable")[:_MOST_FITS].tolist():
                at, quantity = divmod(best, len(quantities))
                if scores[at, quantity] > 0:
                    yield _Fit(scores[at, quantity], column, quantities[quantity], usable[at], scales[at, quantity])


def _scores(ours: Floats, theirs: Floats, half_units: Floats) -> tuple[Floats, Floats]:
    """By slice and quantity, how well `ours` [slice, row, quantity] follows a published column, and at what scale."""
    with np.errstate(all="ignore"):
        ratios = np.where((theirs != 0) & (ours / theirs > 0) & np.isfinite(ours / theirs), ours / theirs, np.nan)
        count = np.isfinite(ratios).sum(axis=1)
        scales = 10.0 ** np.round(np.log10(_median(ratios, count)))
        misses = np.abs(ratios / scales[:, None] - 1)
        beyond_rounding = _median(np.maximum(misses - half_units / np.abs(theirs), 0), count)
        # A short column meets some other by chance, so it must meet it more closely.
        is_like = (count > 1) & (beyond_rounding < np.minimum(0.08, 0.002 * count**2))
        is_like &= count > 0.3 * np.count_nonzero(np.nan_to_num(theirs))
        closeness = -np.log10(_median(misses, count) + 1e-4)
        return np.where(is_like, count * closeness * np.where(scales == 1, 1.0, 0.9), 0.0), scales.astype(float)


def _median(values: Floats, count: Ints) -> Floats:
    """The upper median of the `count` numbers along the second axis. numpy's nanmedian is too slow for this many."""
    return np.take_along_axis(np.sort(values, axis=1), count[:, None] // 2, axis=1)[:, 0]


def _by_words(printed: PastedTable, table: str, rows: Sequence[Row]) -> Iterator[Likeness]:
    """Rows that are named at more length than the result's, as `Ricker nonlinear` is for `ricker`."""
    labels = [set(plain_name(text).split("_")) for text in printed.texts(0)[:_MOST_ROWS]]
    numbers = {n: _published_numbers(printed, n) for n in range(1, len(printed.header))[:_MOST_COLUMNS]}
    quantities = _quantities(rows)
    for key in leading_keys(columns_of(rows)):
        names = [plain_name(name) for row in rows if isinstance(name := row.get(key), str)]
        if len(set(names)) < len(rows) or len(rows) > _MOST_ROWS:
            continue
        agreements = {}  # for a published row and one of the result's, the pairs of columns that agree
        for at, words in enumerate(labels):
            fitting = [n for n, name in enumerate(names) if set(name.split("_")) <= words]
            if fitting:
                own = max(fitting, key=lambda n: len(names[n]))
                agreements[at, own] = [
                    (column, quantity)
                    for column, (theirs, half_units) in numbers.items()
                    for quantity in quantities
                    if isinstance(ours := rows[own].get(quantity), float)
                    and abs(ours - theirs[at]) <= 0.005 * abs(ours) + half_units[at] < 0.1 * abs(ours)
                ]
        chosen = {own: at for (at, own), pairs in sorted(agreements.items(), key=lambda item: len(item[1])) if pairs}
        votes = Counter(pair for own, at in chosen.items() for pair in agreements[at, own])
        targets: dict[int, tuple[str, Address]] = {
            column: (quantity, ()) for (column, quantity), count in reversed(votes.most_common()) if count > 1
        }
        if targets:
            row_labels = {at: rows[own][key] for own, at in chosen.items()}
            yield Likeness(3.0 * len(chosen) * len(targets), table, 0, key, 1.0, targets, row_labels)
