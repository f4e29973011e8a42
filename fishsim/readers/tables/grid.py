"""A spreadsheet or delimited file as rows of text, before any of them is taken for a header."""

import csv
import io
import re

from fishsim import limits
from fishsim.errors import InputError, Notes, Place
from fishsim.readers.source import Source
from fishsim.readers.tables.rows import BLANKS, MEMORY, WORKBOOK, Row, tidied

_DELIMITERS = "\t;|,"  # a comma is last, since it is also found in numbers
_SAMPLE_LINES = 200


def read_grid(source: Source, sheet: str | None, notes: Notes) -> tuple[list[Row], str]:
    """The rows that hold anything, comments among them, and what separated their cells."""
    if source.holds_table or source.settings is not None:
        return source.rows(), MEMORY
    if source.data.startswith(b"PK\3\4"):
        from fishsim.readers.tables.workbook import workbook_rows

        return workbook_rows(source, sheet, notes), WORKBOOK
    if source.data.startswith(b"\xd0\xcf\x11\xe0"):
        problem = "this is an old .xls workbook, or one with a password"
        raise InputError(source.place, f"{problem}; save it as a plain .xlsx or as CSV")
    delimiter = declared_delimiter(source.text) or _delimiter(source.text)
    return delimited_rows(source, delimiter), delimiter


def declared_delimiter(text: str) -> str | None:
    """The one that a first line such as `sep=;` names, as spreadsheets allow."""
    declared = re.match(r'"?sep=(.)"?\n', text)
    return declared[1] if declared else None


def delimited_rows(source: Source, delimiter: str) -> list[Row]:
    text, skipped = source.text, 0
    if declared_delimiter(text):
        text, skipped = text.partition("\n")[2], 1
    separators = text.count(delimiter) if delimiter != BLANKS else sum(1 for _ in re.finditer(r"\S ", text))
    limits.enforce(source.place, separators, limits.TABLE_CELLS, "cells")
    if delimiter == BLANKS:
        text = re.sub(r"(?m)[ \t]+$|^[ \t]+", "", re.sub(r"[ \t]+", " ", text))
    rows, number = [], 1
    try:
        reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
        for cells in reader:
            row = Row(number + skipped, [tidied(cell) for cell in cells])
            if any(row.cells) and not row.cells[0].startswith("```"):
                rows.append(row)
            if reader.line_num - number > 10:
                raise csv.Error("a quotation mark is never closed")
            number = reader.line_num + 1
    except (csv.Error, ValueError) as error:
        raise InputError(
            Place(source.name, f"row {number + skipped}"), f"cannot be split into cells: {error}"
        ) from None
    return rows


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
