"""Lines cut at tabs, commas or semicolons. Unlike CSV's own rules, these let no quotation mark swallow a row."""

import re
from collections.abc import Sequence

from fishsim import limits
from fishsim.readers.source import Source
from fishsim.readers.tables.grid import declared_delimiter
from fishsim.readers.tables.labels import is_calendar_year
from fishsim.readers.tables.pasted.rows import is_footnote, is_numbered
from fishsim.readers.tables.printed import is_number
from fishsim.readers.tables.rows import Row, tidied

_BARE_NUMBER = re.compile(r" *-?[0-9][-0-9./]* *")


def delimited_lines(source: Source, delimiter: str) -> list[Row]:
    limits.enforce(source.place, source.text.count(delimiter), limits.TABLE_CELLS, "cells")
    records = _records(source.text, delimiter)
    if declared_delimiter(source.text):
        records = records[1:]
    records = [row for row in records if any(map(str.strip, row.cells)) and not row.cells[0].startswith("```")]
    if delimiter != "\t":
        records = _with_sentences_whole(records, delimiter)
    return [Row(row.number, [tidied(cell) for cell in row.cells]) for row in records]


def _records(text: str, delimiter: str) -> list[Row]:
    if '"' not in text:
        return [Row(number, line.split(delimiter)) for number, line in enumerate(text.split("\n"), 1)]
    end = re.escape(delimiter)
    # A mark that stands alone in its cell is a ditto, and opens nothing.
    quoted = re.compile(rf' *"(?! *[{end}\n])(?P<content>(?:[^"]|"")*+)" *(?=[{end}\n])')
    plain = re.compile(rf"[^{end}\n]*")
    text += "\n"
    rows: list[Row] = []
    cells: list[str] = []
    position, line, first_line = 0, 1, 1
    while position < len(text):
        match = quoted.match(text, position)
        if match and not _holds_cells(match["content"], delimiter):
            cells.append(match["content"].replace('""', '"'))
            line += match[0].count("\n")
        else:
            match = plain.match(text, position)
            assert match is not None
            cells.append(match[0])
        position = match.end() + 1
        if text[match.end()] == "\n":
            rows.append(Row(first_line, cells))
            line += 1
            cells, first_line = [], line
    return rows


def _holds_cells(content: str, delimiter: str) -> bool:
    """Whether what stands between two quotation marks is a piece of the table, and not one cell's text."""
    if "\n" not in content and delimiter != "\t":
        return False
    lines = [line.split(delimiter) for line in content.split("\n")]
    return any(len(cells) > 1 and any(map(_BARE_NUMBER.fullmatch, cells)) for cells in lines)


def _with_sentences_whole(rows: list[Row], delimiter: str) -> list[Row]:
    """A footnote's own commas part no cells."""
    first = next((n for n, row in enumerate(rows) if is_numbered(row.cells[0].strip())), len(rows))
    is_spaced = any(cell.startswith(" ") for row in rows[first : first + 1] for cell in row.cells[1:])
    whole = []
    for position, row in enumerate(rows):
        is_below = position > first and not is_spaced
        if _is_sentence(row.filled, is_below):
            row = Row(row.number, [delimiter.join(row.filled)])
        whole.append(row)
    return whole


def _is_sentence(cells: Sequence[str], goes_by_blanks: bool) -> bool:
    opening, *rest = cells
    if len(opening.split()) < 2 or not rest or not all(cell.startswith(" ") for cell in rest):
        return False
    rest = [cell.strip() for cell in rest]
    if is_footnote(opening):
        return not all(map(is_number, rest)) or rest[-1].endswith(".")
    has_cells = all(map(is_number, rest)) or any(is_number(cell) and not is_calendar_year(cell) for cell in rest)
    return goes_by_blanks and not has_cells and not is_numbered(opening)
