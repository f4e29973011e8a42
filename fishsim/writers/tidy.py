"""Tables as JSON and as CSV, at full precision."""

import csv
import io
import json

from fishsim.result import Result
from fishsim.tables import Table, plain_columns, rows_of
from fishsim.version import __version__

FORMULA_OPENERS = ("=", "+", "-", "@", "\t", "\r")


def json_text(result: Result) -> str:
    """One JSON object, with a line for each row."""
    encode = json.JSONEncoder(allow_nan=False).encode
    warnings = result.warnings + ([f"failed: {result.failure}"] if result.failure else [])
    head = encode({"program": result.program, "version": __version__, "warnings": warnings, "notes": result.notes})
    tables = ",\n".join(
        f"{encode(name)}: [\n" + ",\n".join(map(encode, rows_of(table))) + "\n]"
        for name, table in result.tables.items()
    )
    return f'{head[:-1]}, "tables": {{\n{tables}\n}}}}\n'


def csv_text(table: Table) -> str:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(map(_harmless, table))
    columns = [
        values if table[name].dtype.kind in "if" else list(map(_harmless, values))
        for name, values in plain_columns(table).items()
    ]
    writer.writerows(zip(*columns, strict=True))
    return text.getvalue()


def _harmless(value: object) -> object:
    """Text that a spreadsheet would run as a formula gets a leading apostrophe."""
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, str) and (value.startswith(FORMULA_OPENERS) or value.lstrip().startswith(FORMULA_OPENERS)):
        return f"'{value}"
    return value
