"""A spreadsheet or delimited file as rows of text, before any of them is taken for a header."""

import csv
import io
import re
import unicodedata
import warnings
import zipfile
from typing import NamedTuple

from fishsim import limits
from fishsim.errors import InputError, Place, quoted, suggestion
from fishsim.readers.source import Source

WORKBOOK = "workbook"
BLANKS = " "
_DELIMITERS = "\t;|,"  # a comma is last, since it is also found in numbers
_SAMPLE_LINES = 200
_UNPACKED_BYTES = 200 * 2**20
_FULL_WIDTH = {code + 0xFEE0: code for code in range(ord("!"), ord("~") + 1)}


class Row(NamedTuple):
    number: int
    cells: list[str]

    @property
    def filled(self) -> list[str]:
        return [cell for cell in self.cells if cell]


def read_grid(source: Source, sheet: str | None = None) -> tuple[list[Row], str]:
    """The rows that hold anything, and what separated their cells."""
    if source.data.startswith(b"PK\3\4"):
        return _workbook_rows(source, sheet), WORKBOOK
    if source.data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(source.place, "this is an old .xls workbook; save it as .xlsx or CSV")
    text, skipped = source.text, 0
    if declared := re.match(r'"?sep=(.)"?\n', text):
        delimiter, text, skipped = declared[1], text[declared.end() :], 1
    else:
        delimiter = _delimiter(text)
    separators = text.count(delimiter) if delimiter != BLANKS else sum(1 for _ in re.finditer(r"\S ", text))
    limits.enforce(source.place, separators, limits.TABLE_CELLS, "cells")
    if delimiter == BLANKS:
        text = re.sub(r"(?m)[ \t]+$|^[ \t]+", "", re.sub(r"[ \t]+", " ", text))
    rows, number = [], 1
    try:
        reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
        for cells in reader:
            row = Row(number + skipped, [_tidied(cell) for cell in cells])
            if any(row.cells) and not re.match(r"```|#(?![A-Z/]+[!?0]*$)", row.cells[0]):
                rows.append(row)
            if reader.line_num - number > 10:
                raise csv.Error("a quotation mark is never closed")
            number = reader.line_num + 1
    except (csv.Error, ValueError) as error:
        raise InputError(
            Place(source.name, f"row {number + skipped}"), f"cannot be split into cells: {error}"
        ) from None
    return rows, delimiter


def _tidied(cell: str) -> str:
    """One spelling for characters that look alike. Unicode's own folding would also turn 10³ into 103."""
    return (cell if cell.isascii() else unicodedata.normalize("NFC", cell).translate(_FULL_WIDTH)).strip()


def _delimiter(text: str) -> str:
    lines = [line for line in text[:200_000].split("\n") if line.strip() and not line.startswith("#")]
    lines = [re.sub(r'"[^"]*"', "q", line).strip(" ") for line in lines[:_SAMPLE_LINES]]
    lines = [line for line in lines if re.search(r"\d", line)] or lines
    for delimiter in _DELIMITERS:
        if 2 * sum(delimiter in line for line in lines) > len(lines):
            only_in_numbers = all(not re.search(r"(?<!\d),|,(?!\d)", line) for line in lines)
            spaced = all(re.search(r"\d +-?\d+,\d+$|,\d+ +-?\d", line) for line in lines[-3:])
            header = next((line for line in text[:5000].split("\n") if line.strip()), "")
            if not (delimiter == "," and only_in_numbers and spaced and "," not in header):
                return delimiter
    return BLANKS if 2 * sum(" " in line for line in lines) > len(lines) else ","


def _workbook_rows(source: Source, sheet: str | None) -> list[Row]:
    try:
        import openpyxl
    except ImportError:
        problem = 'reading a workbook needs the xlsx extra: pip install ".[xlsx]" in fishsim\'s folder'
        raise InputError(source.place, f"{problem}, or save the sheet as CSV") from None
    try:
        with zipfile.ZipFile(io.BytesIO(source.data)) as archive:
            unpacked = sum(member.file_size for member in archive.infolist())
        limits.enforce(source.place, unpacked, _UNPACKED_BYTES, "bytes, once unpacked,")
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which hold no data
            book = openpyxl.load_workbook(io.BytesIO(source.data), read_only=True, data_only=True)
            sheets = {page.title: page for page in book.worksheets}
            if sheet is not None and sheet not in sheets:
                raise InputError(source.place, f"there is no sheet {quoted(sheet)}; {suggestion(sheet, sheets)}")
            found = {}
            for name in sheets if sheet is None else [sheet]:
                sheets[name].reset_dimensions()  # some writers record a wrong size
                rows, cells = [], 0
                for number, values in enumerate(sheets[name].iter_rows(values_only=True), 1):
                    cells += len(values) + 1
                    limits.enforce(source.place, cells, limits.TABLE_CELLS, "cells")
                    rows.append(Row(number, [_cell_text(value) for value in values]))
                found[name] = [row for row in rows if any(row.cells)]
    except InputError:
        raise
    except Exception as error:  # openpyxl lets through whatever its XML and zip readers raise
        raise InputError(source.place, f"this is not a readable .xlsx workbook: {error}") from None
    tables = [name for name, rows in found.items() if sum(len(row.filled) > 1 for row in rows) > 1]
    if len(tables) > 1:
        raise InputError(source.place, f"several sheets hold tables; choose one with --sheet: {', '.join(tables)}")
    return found[tables[0]] if tables else max(found.values(), key=len, default=[])


def _cell_text(value: object) -> str:
    if isinstance(value, float):
        return f"{value:.17e}" if re.fullmatch(r"-?\d+\.\d{3}", repr(value)) else repr(value)  # not 1.234
    return "" if value is None else _tidied(str(value))
