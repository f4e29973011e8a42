"""`--header`, `--rows` and `--ignore`: the user's own word on a published table's labels."""

import re
from collections.abc import Collection

from fishsim.errors import InputError, Place, listing, quoted, suggestion
from fishsim.programs.diff.request import Request
from fishsim.readers.tables.labels import bare_name, plain_name
from fishsim.readers.tables.pasted.table import Aside, PastedTable, numbers_among
from fishsim.readers.tables.printed import is_number, label_of
from fishsim.readers.tables.rows import Row

SKIP = "-"  # in --header and --rows, for a column or row that is to be passed over
_BY_PLACE = re.compile(r"(?i)(?P<kind>row|line|column)s? ?(?P<first>[0-9]{1,7})(?: ?- ?(?P<last>[0-9]{1,7}))?")


def relabelled(table: PastedTable, request: Request, elsewhere: Collection[str] = ()) -> PastedTable:
    """The table under its new labels, less what is passed over. `--ignore` may also name what is `elsewhere`."""
    _check_count(request.header, "header", "columns", [table.column_name(n) for n in range(len(table.header))], table)
    _check_count(request.rows, "rows", "rows", [table.row_name(n) for n in range(len(table))], table)
    named = _renamed(table, request)
    rows = {n for n, label in enumerate(request.rows or []) if label == SKIP}
    columns = {n for n, label in enumerate(request.header or []) if label == SKIP}
    strays = list(table.strays)
    for label in request.ignore:
        own_rows, own_columns = (
            old | new for old, new in zip(_called(table, label), _called(named, label), strict=True)
        )
        own_strays = [row for row in table.strays if row.number in _lines_called(label)]
        if not (own_rows or own_columns or own_strays or plain_name(label) in elsewhere):
            labels = filter(None, [*table.header, *table.texts(0)])
            problem = f"{quoted(label)} is no row or column of {table.name}; {suggestion(label, labels)}"
            raise InputError(Place("option --ignore"), problem)
        rows |= own_rows
        columns |= own_columns
        strays = [row for row in strays if row not in own_strays]
    if len(rows) == len(table) or len(columns) == len(table.header):
        raise InputError(table.place(), "every row or every column is passed over, so nothing is left to compare")
    part = named.without(rows, columns)
    part.strays = strays
    part.asides += _asides(table, rows, columns)
    part.asides += [table.aside_of(row) for row in table.strays if row not in strays]
    return part


def _check_count(labels: list[str] | None, option: str, kind: str, present: list[str], table: PastedTable) -> None:
    if labels is not None and len(labels) != len(present):
        problem = f"it has {len(labels)} names, but {table.name} has {len(present)} {kind}: {listing(present, 20)}"
        raise InputError(Place(f"option --{option}"), problem)


def _renamed(table: PastedTable, request: Request) -> PastedTable:
    named = table.without((), ())
    if request.header is not None:
        named.header = list(request.header)
        named.headings = [(label,) for label in request.header]
        named.has_header = True
        # What was taken for a header of numbers may have been a row.
        pairs = zip(table.header, request.header, strict=True)
        lost = [old for old, new in pairs if is_number(old) and new != SKIP and old not in new]
        if lost:
            named.asides.append(Aside(f"the header that --header replaces ({listing(lost, 3)})", len(lost)))
    if request.rows is not None:
        rows = zip(table.rows, request.rows, strict=True)
        named.rows = [Row(row.number, [label, *row.cells[1:]]) for row, label in rows]
    return named


def _lines_called(label: str) -> range:
    place = _BY_PLACE.fullmatch(label)
    if place is None or place["kind"].lower() == "column":
        return range(0)
    return range(int(place["first"]), int(place["last"] or place["first"]) + 1)


def _called(table: PastedTable, label: str) -> tuple[set[int], set[int]]:
    """The rows and the columns that go by a label, or that stand at a place such as `row 12` or `column 3`."""
    rows = {n for n, row in enumerate(table.rows) if row.cells[0] == label or row.number in _lines_called(label)}
    columns = {n for n, name in enumerate(table.header) if name == label}
    place = _BY_PLACE.fullmatch(label)
    if place and place["kind"].lower() == "column":
        numbers = range(int(place["first"]), int(place["last"] or place["first"]) + 1)
        columns |= {n for n, number in enumerate(table.column_numbers) if number in numbers}
    if rows or columns or place:
        return rows, columns
    rows = {n for n, name in enumerate(table.texts(0)) if _is_same(name, label)}
    columns = {
        n for n, name in enumerate(table.header) if _is_same(name, label) or plain_name(label) in table.names_of(n)
    }
    return rows, columns


def _is_same(name: str, label: str) -> bool:
    """`1928` is also the season 1928-29, and `age5` is also `Age 5`."""
    ours, theirs = label_of(name), label_of(label)
    if ours.number is not None and theirs.number is not None:
        return ours.number == theirs.number and theirs.prefix in (ours.prefix, "")
    return plain_name(label) in {plain_name(name), bare_name(name)} - {""}


def _asides(table: PastedTable, rows: Collection[int], columns: Collection[int]) -> list[Aside]:
    asides = [Aside(table.row_name(n), numbers_among(table.rows[n].cells[1:])) for n in sorted(rows)]
    for column in sorted(columns):
        cells = [cell for n, cell in enumerate(table.texts(column)) if n not in rows]
        if any(cells):
            asides.append(Aside(table.column_name(column), numbers_among(cells)))
    return asides
