"""Two results in fishsim's own form, compared. Rows are matched by what they describe, not by their order."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence

from fishsim.errors import InputError, Place, listing, quoted, suggestion
from fishsim.programs.diff.comparison import ABSENT, PRESENT, Comparison, Difference, Row, Tolerance, Value, shown
from fishsim.programs.diff.printout import TEXT, TITLES
from fishsim.programs.diff.request import Request
from fishsim.programs.diff.stored_results import StoredResult
from fishsim.readers.tables.labels import plain_name
from fishsim.readers.tables.pasted.table import Aside
from fishsim.readers.tables.selection import Selection, fits_any

_Address = tuple[tuple[tuple[str, Value], ...], str, int]  # the row's keys, the column, and which repeat

# The columns that say what a row is about, as opposed to what was found.
KEY_COLUMNS = (
    *("run", "problem", "scenario", "paper", "claim", "model", "error", "parameter", "name", "series", "period"),
    *("natural_mortality", "age_at_recruitment", "exploitation_rate", "quota_proportion", "option", "replicate"),
    *("fleet", "peel", "year", "month", "age", "lag", "case", "iteration", "step", "card", "line", "terminal_f"),
    *("year_class", "other", "f", "stock", "setting", "curve", "season", "hold", "x", "y", "of", "power"),
    *("cycle_length", "year_classes", "section", "survey", "source", "index_age", "without", "rule", "basis"),
)
PRINTOUT_ONLY = (TEXT, TITLES, "ages")  # what a printout has and JSON has not


def columns_of(rows: Sequence[Row]) -> list[str]:
    return list(dict.fromkeys(name for row in rows for name in row))


def leading_keys(names: Sequence[str]) -> list[str]:
    """The key columns, but for any that follow other values in their table. An F that has a name is a value."""
    values = (n for n, name in enumerate(names) if name not in KEY_COLUMNS or (name == "f" and n > 0))
    return list(names[: next(values, len(names))])


def has_own_form(lone: StoredResult, result: StoredResult, request: Request) -> bool:
    """Whether a single table has only columns of one of the result's, or is one of them with columns added."""
    ((stem, rows),) = lone.tables.items()
    names = set(columns_of(rows))
    tables = {name: set(columns_of(table)) for name, table in result.all_tables.items()}
    tables = {request.table: tables[request.table]} if request.table in tables else tables
    is_twin = result.kind == "table" and (
        result.is_matrix == lone.is_matrix is True or next(iter(tables.values())) <= names
    )
    return is_twin or any(names <= own for own in tables.values()) or (stem in tables and tables[stem] <= names)


def selected(rows: Sequence[Row], where: Selection) -> list[Row]:
    return [row for row in rows if all(fits_any(row[key], wanted) for key, wanted in where.items() if key in row)]


def check_selection(where: Selection, tables: Mapping[str, Sequence[Row]]) -> None:
    """Each key must be a column of some table, and each value must be found in it."""
    for key, wanted in where.items():
        values = list(dict.fromkeys(row[key] for rows in tables.values() for row in rows if key in row))
        if not values:
            names = dict.fromkeys(name for rows in tables.values() for name in columns_of(rows))
            keys = [name for name in names if name in KEY_COLUMNS]
            wanted[0].fail(f"no table has the column {quoted(key)}; {suggestion(key, keys or names)}")
        for node in (node for node in wanted if not any(fits_any(value, [node]) for value in values)):
            node.fail(f"no row has {key}={node.value}; the choices are {listing(map(shown, values), 30)}")


def compare_tidy(first: StoredResult, second: StoredResult, request: Request, tolerance: Tolerance) -> Comparison:
    if (first.kind == "punch") != (second.kind == "punch"):
        raise InputError(Place(f"{first.name} and {second.name}"), "a punch file can be compared only with another")
    comparison = Comparison()
    partial = _partial_side(first, second, request.published)
    printed = {first.kind, second.kind} > {"printout"}
    pairs = dict(_paired_tables(first, second, request.table))
    both = {name: [*(pair[0] or ()), *(pair[1] or ())] for name, pair in pairs.items()}
    check_selection(request.where, both)
    names = {name: columns_of(rows) for name, rows in both.items()}
    if request.column and not any(request.column in own for own in names.values()):
        choices = dict.fromkeys(name for own in names.values() for name in own[len(leading_keys(own)) :])
        raise InputError(
            Place("option --column"), f"{quoted(request.column)} is not there; {suggestion(request.column, choices)}"
        )
    ignored = {plain_name(label) for label in request.ignore}
    skipped: Counter[str] = Counter()
    for name, pair in pairs.items():
        if not {*request.where, *filter(None, [request.column])} <= set(names[name]):
            continue
        if name in ignored or (name == TITLES and "title" in ignored):
            skipped[name] += _count_of_numbers(pair[1] or pair[0] or [])
            continue
        if pair[0] is None or pair[1] is None:
            sides = (ABSENT if rows is None else PRESENT for rows in pair)
            comparison.differences.append(Difference(name, (), "", *sides))
            continue
        if name != TITLES:
            comparison.tables.append(name)
        rows = selected(pair[0], request.where), selected(pair[1], request.where)
        is_lone = (first, second)[tolerance.published].kind == "table"
        if is_lone:
            published = tolerance.published
            comparison.left_out += _count_of_numbers(pair[published] or []) - _count_of_numbers(rows[published])
        cells = []
        for label, column, values in paired_cells(name, rows, partial, 1 - tolerance.published if is_lone else None):
            if request.column not in (None, column) or column in ignored:
                if is_lone or column in ignored:
                    skipped[column] += isinstance(values[tolerance.published], float)
            elif partial is not None and values[partial] is None:
                comparison.gaps += 1
            elif not (printed and set(values) == {0.0, None}):  # a printout shows a length that is not known as 0
                cells.append(Difference(name, label, column, *values))
        comparison.judge_all(cells, tolerance)
    comparison.pass_over(Aside(*pair) for pair in skipped.items())
    if "table" not in (first.kind, second.kind):
        _refuse_idle_ignores(request.ignore, pairs.keys() | {column for own in names.values() for column in own})
        if request.table is None and request.column is None and first.kind != second.kind:
            listed = {**first.listed, **second.listed}
            lone_tables = (name for name in listed if name not in pairs)
            comparison.pass_over(Aside(f"table {name}", _count_of_numbers(listed[name])) for name in lone_tables)
    return comparison


def _count_of_numbers(rows: Sequence[Row]) -> int:
    keys = leading_keys(columns_of(rows))
    return sum(isinstance(value, float) for row in rows for name, value in row.items() if name not in keys)


def _refuse_idle_ignores(ignore: Sequence[str], names: set[str]) -> None:
    for label in ignore:
        if plain_name(label) not in names:
            problem = f"{quoted(label)} is no table or column of the results; {suggestion(label, sorted(names))}"
            raise InputError(Place("option --ignore"), problem)


def _partial_side(first: StoredResult, second: StoredResult, published: bool) -> int | None:
    """Which of the two, if either, holds only a selection of the other's cells."""
    if published:
        return 1
    sides = first, second
    for index in (1, 0):
        one, other = sides[index], sides[1 - index]
        if one.kind == "table":
            rows = next(iter(one.tables.values()))
            names = set(columns_of(rows))
            same = [table for table in other.tables.values() if set(columns_of(table)) == names]
            if not same and (other.kind != "table" or names < set(columns_of(next(iter(other.tables.values()))))):
                return index
            if same and (index == 1 or other.kind != "table") and _gaps(rows) > _gaps(same[0]):
                return index
    kinds = first.kind, second.kind
    return kinds.index("printout") if set(kinds) == {"printout", "tables"} else None


def _gaps(rows: Sequence[Row]) -> int:
    return sum(value is None for row in rows for value in row.values())


def _paired_tables(
    first: StoredResult, second: StoredResult, chosen: str | None
) -> Iterator[tuple[str, tuple[Sequence[Row] | None, Sequence[Row] | None]]]:
    if "table" in (first.kind, second.kind):
        lone, other = (second, first) if second.kind == "table" else (first, second)
        ((stem, rows),), tables = lone.tables.items(), other.all_tables
        name = next(iter(tables)) if other.kind == "table" else chosen or _table_like(stem, rows, other)
        if name not in tables:
            raise InputError(
                Place("option --table"), f"{quoted(name)} is not in {other.name}; {suggestion(name, tables)}"
            )
        yield name, (tables[name], rows) if lone is second else (rows, tables[name])
        return
    sides = first.tables, second.tables
    names = list(dict.fromkeys([*first.tables, *second.tables]))
    if first.kind != second.kind:  # only the printout's matrices and tables have a counterpart
        printout, other = (first, second) if first.kind == "printout" else (second, first)
        names = [name for name in printout.tables if name not in PRINTOUT_ONLY]
        names += [name for name in printout.listed if name in other.tables and name not in names]
        sides = first.all_tables, second.all_tables
    if chosen is not None and chosen not in names:
        raise InputError(Place("option --table"), f"{quoted(chosen)} is in neither; {suggestion(chosen, names)}")
    for name in names if chosen is None else [chosen]:
        yield name, (sides[0].get(name), sides[1].get(name))


def _table_like(stem: str, rows: Sequence[Row], result: StoredResult) -> str:
    names = set(columns_of(rows))
    fitting = [name for name, table in result.all_tables.items() if names <= set(columns_of(table))]
    if stem in result.all_tables or not fitting:
        return stem
    if len(fitting) > 1:
        raise InputError(Place(result.name), f"several tables fit; choose one with --table: {', '.join(fitting)}")
    return fitting[0]


def _cells(rows: Sequence[Row], keys: Sequence[str]) -> dict[_Address, Value]:
    cells: dict[_Address, Value] = {}
    seen: Counter[object] = Counter()
    for row in rows:
        label = tuple((key, round(v, 9) if isinstance(v := row.get(key), float) else v) for key in keys)
        for column, value in row.items():
            if column not in keys:
                seen[label, column] += 1
                cells[label, column, seen[label, column]] = value
    return cells


def paired_cells(
    name: str, pair: tuple[Sequence[Row], Sequence[Row]], partial: int | None, result: int | None = None
) -> Iterator[tuple[tuple[tuple[str, Value], ...], str, tuple[Value, Value]]]:
    """Each cell's row, its column and its two values. Rows are known by the key columns that both sides have.

    Beside a single table, whose columns may stand in any order, only the `result` says which are keys.
    """
    names = columns_of(pair[0]), columns_of(pair[1])
    leading = [leading_keys(own) for own in names]
    if result is not None:
        leading = [leading[result if partial is None else 1 - partial] or leading[1 - result][:1]]
    keys = [key for key in names[0] if key in names[1] and any(key in own for own in leading)]
    sides = _cells(pair[0], keys), _cells(pair[1], keys)
    if partial is not None:
        _refuse_vague_rows(name, sides[partial], sides[1 - partial], keys, pair[1 - partial])
    for address in {**sides[0], **sides[1]} if partial is None else sides[partial]:
        label, column, repeat = address
        row = (*label, ("number", float(repeat))) if repeat > 1 or not keys else label
        yield row, column, (sides[0].get(address, ABSENT), sides[1].get(address, ABSENT))


def _refuse_vague_rows(
    name: str, partial: dict[_Address, Value], whole: dict[_Address, Value], keys: list[str], rows: Sequence[Row]
) -> None:
    for label, column, repeat in partial:
        if (label, column, repeat + 1) in whole and (label, column, repeat + 1) not in partial:
            lacking = {key: {row.get(key) for row in rows} for key in columns_of(rows) if key in KEY_COLUMNS}
            if open_keys := [key for key, values in lacking.items() if key not in keys and len(values) > 1]:
                problem = f"each published row fits several; add the column {' or '.join(open_keys)}"
                raise InputError(Place(f"table {name}"), f"{problem}, or choose with {slices(rows, open_keys)}")


def slices(rows: Sequence[Row], keys: Sequence[str]) -> str:
    """The choices of `--where` that these rows leave open."""
    values = {key: dict.fromkeys(row.get(key) for row in rows) for key in keys}
    return " and ".join(f"--where {key}=VALUE, of {listing(map(shown, own), 12)}" for key, own in values.items())
