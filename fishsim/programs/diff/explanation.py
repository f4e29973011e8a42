"""Words a failure to compare: how the table was read, what the result has, and what to try next."""

import csv
import io
from collections.abc import Iterator, Sequence

from fishsim.errors import InputError, listing
from fishsim.programs.diff.advice import Advice
from fishsim.programs.diff.comparison import Comparison, Row, shown
from fishsim.programs.diff.matrices import tables_of
from fishsim.programs.diff.published import Pair
from fishsim.programs.diff.request import Options
from fishsim.programs.diff.tidy_tables import columns_of, leading_keys
from fishsim.programs.recipes import shell_word
from fishsim.readers.tables.pasted.table import PastedTable

_ORDER = ("table", "column", "where", "header", "rows", "ignore", "scale", "decimal", "sheet", "atol", "rtol")
_MOST_UNMATCHED, _FIRST_ROWS, _WIDEST_CELL, _MOST_COLUMNS = 8, 2, 40, 20


def unmatched_error(comparison: Comparison) -> InputError:
    first, *others = comparison.unmatched
    lines = [first.problem + first.place.excerpt()]
    lines += [f"{one.place}: {one.problem}" for one in others[: _MOST_UNMATCHED - 1]]
    if len(others) >= _MOST_UNMATCHED:
        lines.append(f"There are {len(others) - _MOST_UNMATCHED + 1:,} more like these.")
    if comparison.numbers:
        lines.append(f"The other {comparison.numbers:,} numbers have {len(comparison.differences):,} difference(s).")
    lines.append("Correct the table, name its columns with --header, or skip a row or column with --ignore.")
    return InputError(first.place._replace(line=""), "\n".join(lines))


def explained(error: InputError, pair: Pair, options: Options, advice: list[Advice], is_command: bool) -> InputError:
    lines = [error.problem + error.place.excerpt(), "", f"{pair.published.name} was read as:", *_as_read(pair.table)]
    tables = tables_of(pair.result)
    wanted = [options.get("table"), *(one.options.get("table") for one in advice)]
    names = [name for name in tables if name in wanted] or list(tables)
    lines += ["", f"{pair.result.name} has:", *(f"  {name}: {_labels(tables[name])}" for name in names if tables[name])]
    if len(names) < len(tables):
        lines.append(f"  and also {listing([name for name in tables if name not in names], 30)}")
    if not advice:
        lines += ["", "None of these has numbers like the table's. To compare anyway, replace each NAME in:"]
        name = names[0] if names else "NAME"
        own = columns_of(tables.get(name, []))
        keys = leading_keys(own)[:1] or ["year"]
        header = [*keys, *["NAME"] * (len(pair.table.header) - 1)]
        advice = [Advice({"table": name if len(names) == 1 else "NAME", "header": header}, False)]
    elif advice[0].goes_by_numbers:
        lines += ["", "The numbers are most like these. Check that they are what the table means, and try:"]
    else:
        lines += ["", "Try:"]
    for one in advice:
        lines.append(f"  {_command(pair, one.options) if is_command else _call(one.options)}")
        if one.unchecked:
            count = sum(aside.numbers for aside in one.unchecked)
            labels = [aside.label for aside in one.unchecked]
            lines.append(f"That leaves {count:,} number(s) unchecked, and they may be wrong: {listing(labels, 12)}.")
    return InputError(error.place._replace(line=""), "\n".join(lines))


def _as_read(table: PastedTable) -> Iterator[str]:
    def line(name: str, cells: Sequence[str]) -> str:
        texts = ["".join(c if c.isprintable() else " " for c in cell[:_WIDEST_CELL]) for cell in cells]
        rest = " | ..." if len(cells) > _MOST_COLUMNS else ""
        return f"  {name:<8}{' | '.join(texts[:_MOST_COLUMNS])}{rest}".rstrip()

    yield line("header", [name or "(blank)" for name in table.header] if table.has_header else ["(none was found)"])
    for row in table.rows[:_FIRST_ROWS]:
        yield line(f"row {row.number}", row.cells)
    labels = [label[:_WIDEST_CELL] or "(blank)" for label in table.texts(0)]
    yield line("labels", [", ".join(labels[:3]), "...", labels[-1]] if len(labels) > 5 else labels).replace(" |", ",")


def _labels(rows: Sequence[Row]) -> str:
    names = columns_of(rows)
    keys = leading_keys(names)
    spans = []
    for key in keys:
        values = list(dict.fromkeys(value for row in rows if (value := row.get(key)) is not None))
        numbers = [value for value in values if isinstance(value, float)]
        if len(numbers) == len(values) > 3:
            spans.append(f"{key} {shown(min(numbers))} to {shown(max(numbers))}")
        else:
            spans.append(f"{key} ({listing((shown(v) if isinstance(v, float) else v[:30] for v in values), 4)})")
    quantities = listing(names[len(keys) :], 12)
    return f"{quantities}, by {' and '.join(spans)}" if spans else quantities


def _given(options: Options) -> Iterator[tuple[str, object]]:
    for name in _ORDER:
        value = options.get(name)
        is_default = (name, value) in (("scale", 1), ("atol", 0), ("rtol", 0))
        if value is not None and not is_default:
            yield name, value


def _command(pair: Pair, options: Options) -> str:
    words = ["fishsim", "diff", *("-" if side.name == "standard input" else side.name for side in pair.sides)]
    for name, value in _given(options):
        if not isinstance(value, list | tuple):
            words += [f"--{name}", str(value)]
        elif name in ("header", "rows"):
            line = io.StringIO()
            csv.writer(line, lineterminator="").writerow(value)
            words += [f"--{name}", line.getvalue()]
        else:
            words += [word for item in value for word in (f"--{name}", str(item))]
    if options.get("published"):
        words.append("--published")
    return " ".join(map(shell_word, words))


def _call(options: Options) -> str:
    return f"fishsim.diff(first, second, {', '.join(f'{name}={value!r}' for name, value in _given(options))})"
