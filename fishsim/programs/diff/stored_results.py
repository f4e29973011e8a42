"""Any stored result read back as addressed cells: a printout, a punch file, JSON, or CSV."""

import json
from pathlib import Path
from typing import Any

from fishsim import limits
from fishsim.errors import InputError, Notes, Place
from fishsim.models.comparison import StoredResult, Value
from fishsim.readers.printout import Rows, is_punch, read_printout, read_punch
from fishsim.readers.source import Location, Source, open_source
from fishsim.readers.table import DataTable, plain_name


def read_stored(location: Location, notes: Notes) -> StoredResult:
    name = str(location)
    if location != "-" and Path(location).is_dir():
        files = sorted(path for path in Path(location).iterdir() if path.suffix.lower() == ".csv")
        kind, tables = "tables", {path.stem: _table_rows(open_source(path, notes), notes) for path in files}
    else:
        kind, tables = _read_file(open_source(location, notes), notes)
    rows = (row for table in tables.values() for row in table)
    if not any(isinstance(value, float) for row in rows for value in row.values()):
        raise InputError(Place(name), "there are no numbers here to compare")
    return StoredResult(name, kind, tables)


def _read_file(source: Source, notes: Notes) -> tuple[str, Rows]:
    ending = Path(source.name).suffix.lower()
    if ending in (".csv", ".tsv", ".xlsx"):
        return "table", {Path(source.name).stem: _table_rows(source, notes)}
    if ending == ".json" or source.text.lstrip().startswith("{"):
        limits.enforce(source.place, source.text.count(","), limits.TABLE_CELLS, "values")
        return "tables", _json_rows(source)
    word_count = len(source.text.replace("-", " ").split(maxsplit=limits.TABLE_CELLS))
    limits.enforce(source.place, word_count, limits.TABLE_CELLS, "or more words and numbers")
    return ("punch", read_punch(source.text)) if is_punch(source.text) else ("printout", read_printout(source.text))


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


def _table_rows(source: Source, notes: Notes) -> list[dict[str, Value]]:
    table = DataTable(source, notes, keep_totals=True)
    columns = {plain_name(name) or f"column {n + 1}": table.values(n) for n, name in enumerate(table.header)}
    if len(columns) < len(table.header):
        raise InputError(source.place, "two columns have the same name")
    return [dict(zip(columns, map(_value, row), strict=True)) for row in zip(*columns.values(), strict=True)]
