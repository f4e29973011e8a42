"""Any stored result read back as addressed cells: a printout, a punch file, JSON, or CSV."""

import json
import re
from collections import Counter
from collections.abc import Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import Any, NamedTuple

from fishsim import limits
from fishsim.errors import InputError, Notes, Place
from fishsim.programs.diff.comparison import Row, Value
from fishsim.programs.diff.listed_tables import listed_tables
from fishsim.programs.diff.printout import TEXT, TITLES, Rows, is_punch, read_printout, read_punch
from fishsim.programs.diff.request import Request
from fishsim.readers.in_memory import ResultSource
from fishsim.readers.opening import open_input
from fishsim.readers.source import Source, open_source
from fishsim.readers.tables.grid import read_grid
from fishsim.readers.tables.labels import age_of, plain_name, year_of
from fishsim.readers.tables.layout import header_and_body
from fishsim.readers.tables.pasted.table import PastedTable, read_pasted
from fishsim.readers.tables.printed import labels_of, printed_column
from fishsim.readers.tables.table import DataTable


class StoredResult(NamedTuple):
    name: str
    kind: str  # printout, punch, tables (a whole result), or table (a single one)
    tables: Mapping[str, Sequence[Row]]
    source: Source | None = None
    listed: Mapping[str, Sequence[Row]] = {}  # a printout's ruled tables, whose lines are also in `text`
    printed: PastedTable | None = None  # a single table, as it stands

    @property
    def all_tables(self) -> dict[str, Sequence[Row]]:
        return {**self.listed, **self.tables}

    @property
    def is_workbook(self) -> bool:
        return self.source is not None and (self.source.is_workbook or self.source.holds_table)

    @property
    def is_matrix(self) -> bool:
        return (
            self.printed is not None and sum(label.number is not None for label in labels_of(self.printed.header)) > 1
        )

    @property
    def is_plain_text(self) -> bool:
        """Whether it is text with no sign that fishsim or the 1976 programs printed it."""
        if self.source is None or self.kind not in ("printout", "punch"):
            return False
        text = self.source.text
        has_own_pages = "\f" in text and bool(self.listed or text.startswith("\f"))
        return not has_own_pages and self.tables.keys() <= {TEXT, TITLES, "cards"} and not self.has_own_tables

    @property
    def has_own_tables(self) -> bool:
        """Whether its ruled tables are fishsim's, whose headers are in capitals."""
        text = self.source.text if self.source else ""
        return bool(self.listed) and bool(re.search(r"(?m)^[^a-z\n]*[A-Z][^a-z\n]*\n-+(?:  -+)+ *$", text))


def read_stored(location: object, request: Request, notes: Notes) -> StoredResult:
    if isinstance(location, str | PathLike) and location != "-" and Path(location).is_dir():
        files = sorted(path for path in Path(location).iterdir() if path.suffix.lower() == ".csv")
        stored = StoredResult(str(location), "tables", {path.stem: _own_rows(path, notes) for path in files})
    else:
        stored = _read_file(open_input(location, notes), request, notes)
    rows = (row for table in stored.tables.values() for row in table)
    if not stored.is_plain_text and not any(isinstance(value, float) for row in rows for value in row.values()):
        raise InputError(Place(stored.name), "there are no numbers here to compare")
    return stored


def _read_file(source: Source, request: Request, notes: Notes) -> StoredResult:
    if isinstance(source, ResultSource):
        return StoredResult(source.name, "tables", _json_rows(Source(source.name, source.result.to_json().encode())))
    ending = Path(source.name).suffix.lower()
    if ending in (".csv", ".tsv") or source.is_workbook or source.holds_table:
        return _single_table(source, request, notes)
    if ending == ".json" or source.text.lstrip().startswith("{"):
        limits.enforce(source.place, source.text.count(","), limits.TABLE_CELLS, "values")
        return StoredResult(source.name, "tables", _json_rows(source))
    word_count = len(source.text.replace("-", " ").split(maxsplit=limits.TABLE_CELLS))
    limits.enforce(source.place, word_count, limits.TABLE_CELLS, "or more words and numbers")
    if is_punch(source.text):
        return StoredResult(source.name, "punch", read_punch(source.text), source)
    return StoredResult(source.name, "printout", read_printout(source.text), source, listed_tables(source.text))


def as_table(stored: StoredResult, other: StoredResult, request: Request, notes: Notes) -> StoredResult:
    """Plain text beside a result or a table is a table too."""
    is_asked = request.header is not None or request.rows is not None
    is_wanted = not other.is_plain_text or (is_asked and other.kind != "table")
    if stored.source and stored.is_plain_text and is_wanted and (stored.kind, other.kind) != ("punch", "table"):
        return _single_table(stored.source, request, notes)
    return stored


def _single_table(source: Source, request: Request, notes: Notes) -> StoredResult:
    table = read_pasted(source, notes, request.sheet, request.decimal)
    return with_table(StoredResult(source.name, "table", {}, source), table)


def with_table(stored: StoredResult, table: PastedTable) -> StoredResult:
    columns = {name: list(map(_labelled, printed_column(table, n))) for n, name in enumerate(_names(table))}
    rows = [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]
    return stored._replace(tables={Path(stored.name).stem: rows}, printed=table)


def _labelled(value: Value) -> Value:
    """A season or a plus group as its number."""
    if not isinstance(value, str):
        return value
    age = age_of(value)
    number = age.age if age and age.is_plus_group else year_of(value) if value[0].isdigit() else None
    return _value(value.removeprefix("'")) if number is None else float(number)


def _names(table: DataTable) -> list[str]:
    """A column whose name is blank or taken goes by its place, which is a name that no result has."""
    names = [plain_name(name) for name in table.header]
    counts = Counter(names)
    return [name if name and counts[name] == 1 else f"{name} column {n}".strip() for n, name in enumerate(names, 1)]


def _own_rows(path: Path, notes: Notes) -> list[Row]:
    source = open_source(path, notes)
    grid, delimiter = read_grid(source, None, notes)
    table = DataTable(source.name, header_and_body(grid, delimiter, source.name, notes, True), delimiter, notes)
    columns = {name: table.values(n) for n, name in enumerate(_names(table))}
    return [dict(zip(columns, map(_value, row), strict=True)) for row in zip(*columns.values(), strict=True)]


def _json_rows(source: Source) -> Rows:
    try:
        document = json.loads(source.text, parse_int=float)
    except json.JSONDecodeError as error:
        raise InputError(Place(source.name, f"line {error.lineno}"), f"this is not valid JSON: {error.msg}") from None
    except RecursionError:
        raise InputError(source.place, "this JSON is nested too deeply to be a result") from None
    tables = document.get("tables") if isinstance(document, dict) else None
    if not isinstance(tables, dict):
        raise InputError(source.place, 'this is not a fishsim result: it has no "tables"')
    for name, rows in tables.items():
        if not (isinstance(rows, list) and all(isinstance(row, dict) for row in rows)):
            raise InputError(Place(source.name, f"table {name}"), "expected a list of rows")
    return {name: [{k: _value(v) for k, v in row.items()} for row in rows] for name, rows in tables.items()}


def _value(value: Any) -> Value:
    if isinstance(value, bool):
        return str(value).lower()
    return value if value is None or isinstance(value, float) else " ".join(str(value).split()) or None
