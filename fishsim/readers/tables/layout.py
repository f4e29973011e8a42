"""Tells a table's header and data from the titles, units, rules and totals round them."""

import re
from collections import Counter
from typing import NamedTuple

from fishsim import limits
from fishsim.errors import InputError, Notes, Place, listing, quoted
from fishsim.readers.tables.labels import is_age, year_of
from fishsim.readers.tables.rows import BLANKS, HEADER_IN_MEMORY, MEMORY, WORKBOOK, Row
from fishsim.readers.tables.spelled_numbers import is_missing, looks_numeric

_SUMMARY = re.compile(r"(grand )?(totals?|sum|mean|average|avg)\b|sources?\b|notes?\b", re.IGNORECASE)
_DASHES = re.compile(r":?[-=\u2013\u2014]+:?")
_UNITS = re.compile(r"(?i)[(\[].*[)\]]|[%-]|[kmc]?[tgm]|lbs?|tonnes|tons|pounds|thousands|millions|'?000s|units?|yrs?")


class Layout(NamedTuple):
    header: list[str]
    body: list[Row]  # padded to the header's width
    has_header: bool  # or else the columns are only numbered


def header_and_body(grid: list[Row], delimiter: str, name: str, notes: Notes, keep_totals: bool = False) -> Layout:
    in_memory = delimiter == MEMORY
    rows = grid if in_memory else _without_margin([row for row in grid if not row.is_comment])
    header_row = HEADER_IN_MEMORY if in_memory else None
    numeric = [row for row in rows[:500] if any(map(looks_numeric, row.cells))] or rows
    if not numeric:
        return Layout([], [], False)
    fill = Counter(len(row.filled) for row in numeric).most_common(1)[0][0]
    known = next((n for n, row in enumerate(rows) if row.number == header_row), None)
    header_at, data_at = _find_header(rows, fill) if known is None else (known, known + 1)
    above = rows[: data_at if header_at is None else header_at]
    if lost := [row.number for row in above if 2 * sum(map(looks_numeric, row.filled)) > len(row.filled)]:
        doubt = f"the numbers above the table are left out, on row(s) {listing(lost)}"
        notes.warn(Place(name), f"{doubt}; move them under the header if they are data, or else delete them")
    if header_at is not None and data_at < len(rows) and _is_rule(rows[data_at]):
        notes.note(Place(name, f"row {rows[data_at].number}"), "this row of dashes is left out")
        data_at += 1
    body = _without_footer(rows[data_at:], fill, name, notes, keep_totals)
    width = max((row.length for row in body), default=0)
    header = _commented_header(grid, body, width) if header_at is None else rows[header_at].cells
    has_header = header is not None
    if header is None:
        header = [f"column {number}" for number in range(1, width + 1)]
        usual = Counter(len(row.cells) for row in body).most_common(1)[0][0] if body else 0
    else:
        body = _without_repeated_headers(body, header, name, notes)
        if delimiter in (BLANKS, "\t") and all(row.length == len(header) + 1 for row in body):
            header = ["", *header]  # as R writes row names
        usual = len(header)
    for row in body:
        ragged = delimiter == BLANKS and len(row.cells) != usual
        if ragged or (row.length > usual and delimiter != WORKBOOK):
            hint = "; put quotes round numbers that hold commas" if delimiter == "," else ""
            problem = f"the row has {row.length} cells, but the table has {usual} columns{hint}"
            raise InputError(Place(name, f"row {row.number}"), problem)
    width = max(width, Row(0, header).length)
    limits.enforce(Place(name), width * len(body), limits.TABLE_CELLS, "cells")
    padded = [Row(row.number, (row.cells + [""] * width)[:width]) for row in body]
    return Layout((header + [""] * width)[:width], padded, has_header)


def _commented_header(grid: list[Row], body: list[Row], width: int) -> list[str] | None:
    """The last comment above the data that has a name for each column, as numpy and gnuplot write one."""
    for row in reversed([row for row in grid if row.is_comment and body and row.number < body[0].number]):
        cells = [row.cells[0].lstrip("# "), *row.cells[1 : row.length]]
        for names in (cells, re.findall(r"[^\s,;]+", " ".join(cells))):
            names = names[len(names) == width + 1 and not names[0] :]
            if len(names) == width and not looks_numeric(names[0]):
                return names
    return None


def _without_repeated_headers(body: list[Row], header: list[str], name: str, notes: Notes) -> list[Row]:
    """A report repeats its header on each page. Under other labels, what follows is another table."""
    corner, labels = header[0], Row(0, header).filled
    again = [row for row in body if row.cells[0] == corner and (row.filled == labels or _is_word(corner))]
    for row in (row for row in again if row.filled != labels and looks_numeric(body[0].cells[0])):
        problem = "a second table seems to start here; join the two side by side, or put each in its own file"
        raise InputError(Place(name, f"row {row.number}"), problem)
    if repeats := [row.number for row in again if row.filled == labels]:
        notes.note(Place(name), f"the header is repeated on row(s) {listing(repeats)}, which are left out")
    return [row for row in body if row.number not in repeats] if repeats else body


def _is_word(cell: str) -> bool:
    """Whether a cell opens with letters, and yet is no age, year or missing value."""
    return bool(re.match(r"[^\W\d]{2}", cell)) and not (is_age(cell) or is_missing(cell) or year_of(cell))


def _without_footer(rows: list[Row], fill: int, name: str, notes: Notes, keep_totals: bool) -> list[Row]:
    opening = [number for row in rows[:2] if (number := year_of(row.cells[0])) is not None]
    is_numbered = len(opening) == 2 and abs(opening[1] - opening[0]) <= 1  # by year or by age
    end = len(rows)
    while end > 1:
        last = rows[end - 1]
        is_remark = fill > 1 and len(last.filled) == 1 and re.search(r"[^\W\d]{2}", last.filled[0])
        # Where rows have names, a total is known by its lack of a year.
        pairs = zip(rows[0].cells[:3], last.cells, strict=False)
        undated = any(not cell and len(first) >= 4 and year_of(first) for first, cell in pairs)
        is_total = (
            _SUMMARY.match(last.filled[0])
            and (undated or is_age(rows[0].filled[0]) or looks_numeric(rows[0].filled[0]))
        ) or (is_numbered and _is_word(last.filled[0]))
        if not (is_remark or (is_total and not keep_totals)):
            break
        end -= 1
    if end < len(rows):
        named = listing(f"{row.number} ({quoted(row.filled[0][:30])})" for row in rows[end:])
        notes.note(Place(name), f"{len(rows) - end} row(s) of totals or notes are left out: {named}")
    return rows[:end]


def _without_margin(rows: list[Row]) -> list[Row]:
    margin = min((next(n for n, cell in enumerate(row.cells) if cell) for row in rows), default=0)
    return [Row(row.number, row.cells[margin:]) for row in rows] if margin else rows


def _find_header(rows: list[Row], fill: int) -> tuple[int | None, int]:
    """The positions of the header, if there is one, and of the first row of data."""

    def is_data(row: Row) -> bool:
        numbers = sum(map(looks_numeric, row.cells))
        known = numbers + sum(map(is_missing, row.filled))
        return numbers > 0 and (2 * known > len(row.filled) or _shape(row) == usual_shape)

    usual_shape = Counter(map(_shape, rows[-50:])).most_common(1)[0][0]
    start = next((n for n, row in enumerate(rows[:100]) if is_data(row) and len(row.filled) >= min(fill, 2)), None)
    if start is None:
        return 0, 1
    # A header of ages or years looks like data, but for its corner and the lack of a header above it.
    above = [n for n in range(start) if 2 * len(rows[n].filled) > fill or len(rows[n].filled) >= max(fill - 1, 2)]
    above = [n for n in above if not (_is_units(rows[n]) or _is_rule(rows[n]) or all(map(is_missing, rows[n].cells)))]
    corner, below = rows[start].cells[0], rows[min(start + 1, len(rows) - 1)]
    has_corner = not looks_numeric(corner) and not (corner and is_missing(corner))
    labels = [year_of(cell.rstrip("+")) for cell in rows[start].filled[1:]]
    while len(labels) > 2 and labels[-1] is None:  # such as a plus group or a total
        labels.pop()
    counts_up = len(labels) > 1 and None not in labels and labels == list(range(labels[0] or 0, (labels[-1] or 0) + 1))
    lacks_corner = len(rows[start].cells) + 1 == len(below.cells) and counts_up
    is_named = any(cell.lower() in ("age", "year") for cell in rows[start].cells) and not above
    if (has_corner and (counts_up or not above)) or lacks_corner or is_named:
        return start, start + 1
    # A faulty first row of data must be reported, not taken for the header.
    wordy = [n for n in above if not any(map(looks_numeric, rows[n].cells))]
    labelled = wordy or [n for n in above if not looks_numeric(rows[n].cells[0])]
    if not labelled:
        return None, above[0] if above else start
    header = labelled[-1]
    return header, header + 2 if _is_units(rows[header + 1]) or _is_caption(rows[header + 1]) else header + 1


def _is_rule(row: Row) -> bool:
    return all(map(_DASHES.fullmatch, row.filled))


def _is_caption(row: Row) -> bool:
    """Words under some of the headers, with no year or label before them."""
    return not row.cells[0] and all(re.match(r"[^\W\d]", cell) and not is_missing(cell) for cell in row.filled)


def _is_units(row: Row) -> bool:
    cells = row.filled[1:] or row.filled
    units = all(_UNITS.fullmatch(cell) for cell in cells) and (
        len(cells) > 1 or not cells[0].isalpha() or not row.cells[0]
    )
    return units and not any(map(looks_numeric, row.cells)) and not all(map(is_missing, row.cells))


def _shape(row: Row) -> tuple[bool, ...]:
    return tuple(looks_numeric(cell) or is_missing(cell) for cell in row.cells[: row.length])
