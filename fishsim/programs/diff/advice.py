"""The options to try next, when a published table could not be compared. Each set is tried before it is offered."""

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from fishsim.errors import InputError, Notes
from fishsim.programs.diff.comparison import Comparison, Value
from fishsim.programs.diff.likeness import Likeness, likeliest
from fishsim.programs.diff.matrices import tables_of
from fishsim.programs.diff.published import Pair, compare_pair
from fishsim.programs.diff.relabelling import SKIP, relabelled
from fishsim.programs.diff.request import Options, read_request
from fishsim.programs.diff.tidy_tables import selected
from fishsim.readers.tables.pasted.rows import is_numbered
from fishsim.readers.tables.pasted.table import PastedTable, numbers_among

_MOST_PARTS = 4
_MOST_IGNORED = 8
_KEPT = ("sheet", "decimal", "rtol", "atol", "published")


class Advice(NamedTuple):
    options: Options
    goes_by_numbers: bool  # or else by the labels alone


def advice_for(pair: Pair, options: Options) -> list[Advice]:
    """One set of options, or one for each table where several stand one under another."""
    parts = _parts(pair.table)
    if len(parts) == 1 and (mended := _mended(pair, options)):
        return [Advice(_with_tolerance(mended[0]), False)]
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
            advice.append(Advice(_with_tolerance(found), True))
    return advice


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
    """These options, with a label for each unmatched column that has a likely one, and the rest passed over."""
    comparison = _attempt(pair, options)
    if comparison is None:
        return None
    if not comparison.unmatched:
        return options, comparison
    request = read_request(options, Notes())
    header = list(request.header or pair.table.header)
    ignore = list(request.ignore)
    for unmatched in comparison.unmatched:
        if unmatched.rename and unmatched.rename[1] not in header:
            header[unmatched.rename[0] - 1] = unmatched.rename[1]
        elif unmatched.ignore not in ignore:
            ignore.append(unmatched.ignore)
    is_renamed = header != list(request.header or pair.table.header)
    mended = {**options, "ignore": ignore or None, "header": header if is_renamed else request.header}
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
            trials = [_mended(pair, one) for one in _spellings(_filled_in(likeness, layout), layout, pair, options)]
            if table.doubtful_cell() and not any(trials):
                marked = {**options, "decimal": "point"}
                trials = [_mended(pair, one) for one in _spellings(likeness, layout, pair, marked)]
            if tried := list(filter(None, trials)):
                # The table's own labels come first, unless they leave cells out or mean something else.
                return max(tried, key=lambda trial: (trial[1].like_in_size, trial[1].numbers))[0]
    return None


def _filled_in(likeness: Likeness, layout: PastedTable) -> Likeness:
    """An unnamed column among those of ages 1, 2 and 4 is age 3, however wrong its numbers are."""
    steps = Counter(
        (quantity, address[:-1], address[-1][0], value - column)
        for column, (quantity, address) in likeness.targets.items()
        if address and isinstance(value := address[-1][1], float)
    )
    if not steps or max(steps.values()) < 2:
        return likeness
    quantity, shared, key, offset = max(steps, key=lambda step: steps[step])
    targets = dict(likeness.targets)
    for column in range(likeness.label_column + 1, max(targets)):
        if column not in targets and not layout.header[column] and layout.is_numeric(column):
            targets[column] = (quantity, (*shared, (key, column + offset)))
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
    labels = [SKIP] * len(layout.header)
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
