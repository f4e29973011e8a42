"""The options to try next, when a published table could not be compared. Each set is tried before it is offered."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from fishsim.errors import InputError, Notes
from fishsim.programs.diff.comparison import Comparison, Row, Value
from fishsim.programs.diff.leftovers import is_other_measure, is_total, may_be_ages, names_a_quantity, quantity_words
from fishsim.programs.diff.likeness import Likeness, likeliest
from fishsim.programs.diff.matrices import tables_of
from fishsim.programs.diff.published import Pair, compare_pair
from fishsim.programs.diff.quantities import quantity_called
from fishsim.programs.diff.relabelling import SKIP, relabelled
from fishsim.programs.diff.request import Options, read_request
from fishsim.programs.diff.tidy_tables import columns_of, selected
from fishsim.readers.tables.pasted.rows import is_numbered
from fishsim.readers.tables.pasted.table import Aside, PastedTable, numbers_among

_MOST_PARTS = 4
_MOST_IGNORED = 8
_KEPT = ("sheet", "decimal", "rtol", "atol", "published")


class Advice(NamedTuple):
    options: Options
    goes_by_numbers: bool  # or else by the labels alone
    unchecked: Sequence[Aside] = ()  # the numbers that the options leave out, totals apart


def advice_for(pair: Pair, options: Options) -> list[Advice]:
    """One set of options, or one for each table where several stand one under another."""
    parts = _parts(pair.table)
    if len(parts) == 1 and (mended := _mended(pair, options)):
        return [_advice(pair, mended[0], False)]
    kept = {name: options[name] for name in _KEPT if options.get(name) is not None}
    request = read_request(options, Notes())
    where = [f"{key}={node.value}" for key, nodes in request.where.items() for node in nodes]
    advice = []
    for outside in parts:
        # The user's own choices stand, unless nothing compares under them.
        own = {**kept, "where": where or None, "ignore": [*request.ignore, *outside] or None}
        found = _by_numbers(pair, own, request.table)
        if not found and (where or request.ignore):
            found = _by_numbers(pair, {**kept, "ignore": outside or None}, request.table)
        if found:
            advice.append(_advice(pair, found, True, outside))
    if not advice and not request.decimal and pair.table.doubtful_cell():
        marked = (_mended(pair, {**options, "decimal": mark}) for mark in ("point", "comma"))
        return [_advice(pair, one[0], False) for one in marked if one]
    return advice


def _advice(pair: Pair, options: Options, goes_by_numbers: bool, other_tables: Sequence[str] = ()) -> Advice:
    comparison = _attempt(pair, options)
    elsewhere = relabelled(pair.table, read_request({"ignore": list(other_tables) or None}, Notes())).asides
    asides = [aside for aside in comparison.asides if aside.numbers and aside not in elsewhere] if comparison else []
    unchecked = [aside for aside in asides if not is_total(aside.label)]
    return Advice(_with_tolerance(options), goes_by_numbers, unchecked)


def _with_tolerance(options: Options) -> Options:
    return options if options.get("atol") or options.get("rtol") else {**options, "atol": "printed"}


def _attempt(pair: Pair, options: Options) -> Comparison | None:
    notes = Notes()
    try:
        comparison = compare_pair(pair, read_request(options, notes), notes)
    except InputError:
        return None
    return comparison if comparison.numbers else None


def _mended(pair: Pair, options: Options) -> tuple[Options, Comparison] | None:
    """These options, with a label for each unmatched row or column that has a likely one, and the rest passed over."""
    comparison = _attempt(pair, options)
    if comparison is None:
        return None
    if not comparison.unmatched:
        return options, comparison
    request = read_request(options, Notes())
    given = {"header": request.header or pair.table.header, "rows": request.rows or pair.table.texts(0)}
    numbers = {"header": pair.table.column_numbers, "rows": [row.number for row in pair.table.rows]}
    labels = {option: list(own) for option, own in given.items()}
    ignore = list(request.ignore)
    for unmatched in comparison.unmatched:
        new = unmatched.rename
        if new and new.label not in labels[new.option] and numbers[new.option].count(new.number) == 1:
            labels[new.option][numbers[new.option].index(new.number)] = new.label
        elif unmatched.ignore not in ignore:
            ignore.append(unmatched.ignore)
    renamed = {option: own for option, own in labels.items() if own != given[option]}
    mended = {**options, "ignore": ignore or None, **renamed}
    comparison = _attempt(pair, mended)
    if comparison is None or comparison.unmatched or len(ignore) > _MOST_IGNORED:
        return None
    return mended, comparison


def _parts(table: PastedTable) -> list[list[str]]:
    """For each table in the file, the values of --ignore that leave it alone. A new one repeats the first label."""
    rows = [row for row in table.rows if is_numbered(row.cells[0]) and numbers_among(row.cells[1:])]
    starts = [n for n, row in enumerate(rows) if row.cells[0] == rows[0].cells[0]]
    spans = [(start, end - 1) for start, end in zip(starts, [*starts[1:], len(rows)], strict=False)]
    are_apart = all(rows[start].number > rows[start - 1].number + 1 for start in starts[1:])
    if not (1 < len(spans) <= _MOST_PARTS and are_apart):
        return [[]]
    top, bottom = table.rows[0].number, table.rows[-1].number
    parts = []
    for first, last in spans:
        outside = (top, rows[first].number - 1), (rows[last].number + 1, bottom)
        parts.append([f"row {low}" if low == high else f"rows {low}-{high}" for low, high in outside if low <= high])
    return parts


def _by_numbers(pair: Pair, options: Options, asked_table: str | None) -> Options | None:
    request = read_request(options, Notes())
    tables = {name: selected(rows, request.where) for name, rows in tables_of(pair.result).items()}
    searches = [{asked_table: tables[asked_table]}, tables] if asked_table in tables else [tables]
    try:
        table = relabelled(pair.table, request)
    except InputError:
        return None
    for search in searches:
        found = [(likeliest(layout, search), layout) for layout in (table, table.transposed())]
        ranked = sorted(((one, layout) for one, layout in found if one), key=lambda item: -item[0].score)
        for likeness, layout in ranked:
            likeness = _filled_in(likeness, layout, tables[likeness.table], quantity_words(tables))
            trials = [_mended(pair, one) for one in _spellings(likeness, layout, pair, options)]
            if table.doubtful_cell() and not any(trials):
                marked = {**options, "decimal": "point"}
                trials = [_mended(pair, one) for one in _spellings(likeness, layout, pair, marked)]
            if tried := list(filter(None, trials)):
                # The table's own labels come first, unless they leave cells out or mean something else.
                return max(tried, key=lambda trial: (trial[1].like_in_size, trial[1].numbers))[0]
    return None


def _filled_in(likeness: Likeness, layout: PastedTable, rows: Sequence[Row], words: set[str]) -> Likeness:
    """A column among or beside those of ages 1 and 2 is age 3, however wrong its numbers are."""
    steps = Counter(
        (quantity, address[:-1], address[-1][0], value - column)
        for column, (quantity, address) in likeness.targets.items()
        if address and isinstance(value := address[-1][1], float)
    )
    if not steps or max(steps.values()) < 2:
        return likeness
    quantity, shared, key, offset = max(steps, key=lambda step: steps[step])
    known = {row.get(key) for row in rows}
    targets = dict(likeness.targets)
    for column in range(likeness.label_column + 1, len(layout.header)):
        target = (quantity, (*shared, (key, column + offset)))
        label = layout.header[column]
        is_free = column not in targets and target not in targets.values() and column + offset in known
        is_another = is_other_measure(label) or (names_a_quantity(label, words) and not may_be_ages(label))
        if is_free and layout.is_numeric(column) and not is_another:
            targets[column] = target
    return likeness._replace(targets=targets)


def _spellings(likeness: Likeness, layout: PastedTable, pair: Pair, kept: Options) -> Iterator[Options]:
    """The options that say a likeness, from the shortest to the one that names every column."""
    addresses = [address for _, address in likeness.targets.values()]
    shared = [condition for condition in addresses[0] if all(condition in address for address in addresses)]
    quantities = {quantity for quantity, _ in likeness.targets.values()}
    asked = read_request(kept, Notes()).where
    where = [f"{key}={node.value}" for key, nodes in asked.items() for node in nodes]
    options = {
        **kept,
        "table": likeness.table if pair.result.kind != "table" else None,
        "where": [*where, *(f"{key}={_text(value)}" for key, value in shared)] or None,
        "scale": _text(likeness.scale) if likeness.scale != 1 else None,
    }
    if likeness.row_labels is None and len(quantities) == 1:
        yield options if quantities == {"value"} else {**options, "column": min(quantities)}
    elif likeness.row_labels is None:
        yield options
    # A column that is called after one of the result's keeps its name, though its numbers are unlike that one's.
    spare = set(columns_of(tables_of(pair.result)[likeness.table])) - quantities - {likeness.key}
    spare -= {key for address in addresses for key, _ in address}
    is_plain = all(list(address) == shared for address in addresses)
    labels = [(is_plain and quantity_called(layout.names_of(n), spare)) or SKIP for n in range(len(layout.header))]
    for column, (quantity, address) in likeness.targets.items():
        labels[column] = " ".join([quantity, *(f"{key}={_text(v)}" for key, v in address if (key, v) not in shared)])
    labels[likeness.label_column] = likeness.key
    if layout.upright:
        if likeness.label_column == 0 and likeness.row_labels is None:
            yield {**options, "rows": _for_every_row(pair.table, layout.upright, dict(enumerate(labels[1:])))}
        return
    by_number = dict(zip(layout.column_numbers, labels, strict=True))
    options["header"] = [by_number.get(number, SKIP) for number in pair.table.column_numbers]
    if likeness.row_labels:
        options["rows"] = _for_every_row(pair.table, layout, {n: _text(v) for n, v in likeness.row_labels.items()})
    yield options


def _for_every_row(whole: PastedTable, part: PastedTable, labels: dict[int, str]) -> list[str]:
    """`--rows` has a place for the rows that `--ignore` takes out, too."""
    by_number = {part.rows[position].number: label for position, label in labels.items()}
    return [by_number.get(row.number, SKIP) for row in whole.rows]


def _text(value: Value) -> str:
    return f"{value:.12g}" if isinstance(value, float) else str(value)
