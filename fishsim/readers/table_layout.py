"""Tells a table's header and data from the titles, units, rules and totals round them."""

import re
from collections import Counter

from fishsim import limits
from fishsim.errors import InputError, Notes, Place, listing
from fishsim.readers.fields import YEAR
from fishsim.readers.spelled_numbers import is_missing, looks_numeric, season_of
from fishsim.readers.table_grid import BLANKS, WORKBOOK, Row

_SUMMARY = re.compile(r"(grand )?(totals?|sum|mean|average|avg)\b|sources?\b|notes?\b", re.IGNORECASE)
_DASHES = re.compile(r":?[-=\u2013\u2014]+:?")
_UNITS = re.compile(r"(?i)[(\[].*[)\]]|[%-]|[kmc]?[tgm]|lbs?|tonnes|tons|pounds|thousands|millions|'?000s|units?|yrs?")


def year_of(cell: str) -> int | None:
    match = re.fullmatch(r"X?(-?[0-9]{1,5})(?:[.,]0{1,2}|\.0{4,})?|([12])[,. \u00a0\u202f']([0-9]{3})", cell)
    year = int(match[1] or match[2] + match[3]) if match else season_of(cell)
    return None if year is None or YEAR.complaint(year) else year


def header_and_body(
    rows: list[Row], delimiter: str, name: str, notes: Notes, keep_totals: bool
) -> tuple[list[str], list[Row], bool]:
    """The header, the rows of data padded to its width, and whether the file itself has that header."""
    rows = _without_margin(rows)
    numeric = [row for row in rows[:500] if any(map(looks_numeric, row.cells))] or rows
    if not numeric:
        return [], [], False
    fill = Counter(len(row.filled) for row in numeric).most_common(1)[0][0]
    header_at, data_at = _find_header(rows, fill)
    if header_at is not None and data_at < len(rows) and _is_rule(rows[data_at]):
        notes.warn(Place(name, f"row {rows[data_at].number}"), "this row of dashes is left out")
        data_at += 1
    body = _without_footer(rows[data_at:], fill, name, notes, keep_totals)
    width = max((_length(row) for row in body), default=0)
    if header_at is None:
        header = [f"column {number}" for number in range(1, width + 1)]
        usual = Counter(len(row.cells) for row in body).most_common(1)[0][0] if body else 0
    else:
        header = rows[header_at].cells
        if delimiter in (BLANKS, "\t") and all(_length(row) == len(header) + 1 for row in body):
            header = ["", *header]  # as R writes row names
        usual = len(header)
    for row in body:
        ragged = delimiter == BLANKS and len(row.cells) != usual
        if ragged or (_length(row) > usual and delimiter != WORKBOOK):
            hint = "; put quotes round numbers that hold commas" if delimiter == "," else ""
            problem = f"the row has {_length(row)} cells, but the table has {usual} columns{hint}"
            raise InputError(Place(name, f"row {row.number}"), problem)
    width = max(width, _length(Row(0, header)))
    limits.enforce(Place(name), width * len(body), limits.TABLE_CELLS, "cells")
    padded = [Row(row.number, (row.cells + [""] * width)[:width]) for row in body]
    return (header + [""] * width)[:width], padded, header_at is not None


def _without_footer(rows: list[Row], fill: int, name: str, notes: Notes, keep_totals: bool) -> list[Row]:
    end = len(rows)
    while end > 1:
        filled = rows[end - 1].filled
        is_remark = fill > 1 and len(filled) == 1 and re.search(r"[^\W\d]{2}", filled[0])
        # Where rows have names, a total is known by its lack of a year.
        pairs = zip(rows[0].cells[:3], rows[end - 1].cells, strict=False)
        undated = any(not last and len(first) >= 4 and year_of(first) for first, last in pairs)
        is_total = _SUMMARY.match(filled[0]) and (looks_numeric(rows[0].filled[0]) or undated)
        if not (is_remark or (is_total and not keep_totals)):
            break
        end -= 1
    if end < len(rows):
        numbers = listing(row.number for row in rows[end:])
        notes.warn(Place(name), f"{len(rows) - end} row(s) of totals or notes are left out: {numbers}")
    return rows[:end]


def _length(row: Row) -> int:
    return max((number + 1 for number, cell in enumerate(row.cells) if cell), default=0)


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
    counts_up = len(labels) > 1 and None not in labels and labels == list(range(labels[0] or 0, (labels[-1] or 0) + 1))
    lacks_corner = len(rows[start].cells) + 1 == len(below.cells) and counts_up
    if ((has_corner and counts_up) or lacks_corner) or (has_corner and not above):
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
    return tuple(looks_numeric(cell) or is_missing(cell) for cell in row.cells[: _length(row)])
