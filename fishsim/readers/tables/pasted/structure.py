"""Tells a pasted table's header and rows from its captions, footnotes and page breaks."""

import re
from itertools import pairwise
from typing import NamedTuple

from fishsim.readers.tables.labels import is_summary
from fishsim.readers.tables.pasted.headers import Heading
from fishsim.readers.tables.pasted.pages import Page, joined
from fishsim.readers.tables.pasted.prose import Kind, Prose
from fishsim.readers.tables.pasted.rows import counts_in_order, is_caption, is_ditto, is_numbered
from fishsim.readers.tables.printed import holds_number, is_number, labels_of
from fishsim.readers.tables.rows import Row

_CORNER = re.compile(r"(?i)(?:age|year|season|yr|month|rate|quantity)s?\b[^0-9]*")


class Structure(NamedTuple):
    headings: list[Heading]
    body: list[Row]  # as wide as the header
    strays: list[Row]  # lines of numbers that fit no columns
    remarks: list[Row]  # page numbers, and totals that fit no columns


def structure_of(rows: list[Row], after_break: set[int], has_commas: bool) -> Structure:
    """`after_break` holds the numbers of the rows that follow an empty line."""
    return _Reader(_without_margin(rows), after_break, has_commas).read()


def _without_margin(rows: list[Row]) -> list[Row]:
    starts = [row.cells.index(row.filled[0]) for row in rows if len(row.filled) > 1]
    margin = min(starts, default=0)
    if not margin:
        return rows
    return [Row(row.number, row.filled if any(row.cells[:margin]) else row.cells[margin:]) for row in rows]


def _has_numbers(row: Row) -> bool:
    return any(map(is_number, row.cells[1:]))


def _is_prose(row: Row) -> bool:
    return len(row.cells) == 1 or is_caption(row.filled[0]) or row.is_comment


def _uncommented(row: Row, below: Row | None) -> Row:
    """A comment with a name for each column of the numbers under it is their header, as numpy writes one."""
    if below is None or not is_numbered(below.cells[0]):
        return row
    cells = [row.cells[0].lstrip("# "), *row.cells[1:]]
    for names in (cells, cells[1:], re.findall(r"[^\s,;]+", " ".join(cells))):
        if len(names) == len(below.cells) and names[0] and not is_numbered(names[0]):
            return Row(row.number, names)
    return row


class _Reader:
    def __init__(self, rows: list[Row], after_break: set[int], has_commas: bool) -> None:
        self._rows = rows
        self._has_commas = has_commas
        figures = [row for row in rows if _has_numbers(row) and not _is_prose(row)]
        is_double_spaced = 2 * sum(row.number in after_break for row in figures) > len(figures) > 2
        self._after_break = set() if is_double_spaced else after_break
        self._pages: list[Page] = []
        self._waiting: list[Row] = []  # lines that may be a header
        self._is_broken = False  # whether prose or an empty line has come since the last row
        self._strays: list[Row] = []
        self._remarks: list[Row] = []

    def read(self) -> Structure:
        for position, row in enumerate(self._rows):
            below = self._rows[position + 1] if position + 1 < len(self._rows) else None
            if row.is_comment and not self._pages and not self._waiting:
                row = _uncommented(row, below)
            row = self._as_last_line_of_blocks(row)
            if row.number in self._after_break or _is_prose(row):
                self._break()
            if _is_prose(row):
                continue
            if self._is_heading(row, below):
                self._waiting.append(row)
            else:
                self._add(row)
        self._keep_waiting_rows()
        pages = [page for page in self._pages if page.header or not self._is_prose_above_table(page)]
        if len(pages) == 1:
            _find_other_axis(pages[0])
        columns, body = joined(pages)
        self._judge_other_lines(body)
        return Structure(columns, body, sorted(self._strays), sorted(self._remarks))

    def _break(self) -> None:
        """Words above an empty line are no header, but a line of ages or years still is."""
        self._is_broken = True
        if not any(map(_has_numbers, self._waiting)):
            self._keep_waiting_rows()

    def _keep_waiting_rows(self) -> None:
        """Lines that turn out to head nothing are rows, if they may hold numbers."""
        for row in self._waiting:
            if self._pages and any(map(holds_number, row.cells[1:])) and not self._repeats_header(row):
                self._pages[-1].rows.append(row)
        self._waiting = []

    def _repeats_header(self, row: Row) -> bool:
        return any(row.filled == line.filled for page in self._pages for line in page.header)

    def _judge_other_lines(self, body: list[Row]) -> None:
        """No line is dropped unread: each that is not in the table is judged as prose."""
        placed = [*self._strays, *self._remarks, *body]
        numbers = {row.number for row in placed}
        numbers |= {row.number for page in self._pages for row in [*page.header, *page.rows]}
        others = [(row, below) for row, below in pairwise([*self._rows, None]) if row and row.number not in numbers]
        prose = Prose(body)
        for row, below in others:
            if self._repeats_header(row) or " ".join(row.filled).split() in self._header_words():
                continue
            stands_apart = row.number in self._after_break or below is None or below.number in self._after_break
            kind = prose.kind_of(row, stands_apart, _is_prose(below or row))
            if kind is not Kind.WORDS:
                (self._strays if kind is Kind.STRAY else self._remarks).append(row)

    def _as_last_line_of_blocks(self, row: Row) -> Row:
        """Where tables stand side by side, the last may be a row short, which single blanks do not show."""
        words = row.cells[0].split()
        if len(row.cells) == 1 and self._pages and len(words) in self._pages[-1].repeats_of_corner():
            return Row(row.number, words) if all(map(is_numbered, words)) else row
        return row

    def _header_words(self) -> list[list[str]]:
        return [" ".join(line.filled).split() for page in self._pages for line in page.header]

    def _is_heading(self, row: Row, below: Row | None) -> bool:
        corner = row.cells[0]
        if self._repeats_header(row):
            return True
        if not self._pages and any(cell.lower() in ("year", "season") for cell in row.cells[1:]):
            return True
        if is_numbered(corner) and not re.fullmatch(r"(?i)[a-z]+", corner):
            return False
        if self._pages and any(map(is_ditto, row.cells)):
            return False
        if not _has_numbers(row):
            return True
        labels = labels_of(row.cells[1:])
        has_cells = any(label.number is None and is_number(label.text) for label in labels)
        if below is None or has_cells or re.search(r"\d", corner):
            return False
        in_order = counts_in_order(labels)
        if self._pages and self._pages[-1].header:
            corners = {line.cells[0] for line in self._pages[-1].header}
            return corner in corners and (bool(corner) or (self._is_broken and in_order))
        heads_numbered_rows = is_numbered(below.cells[0]) or not below.cells[0]
        has_axis = any(counts_in_order(labels_of(line.cells[1:])) for line in self._waiting[-1:])
        if not self._waiting or (_CORNER.fullmatch(corner) and not has_axis):
            return (in_order or heads_numbered_rows) and not (self._pages and is_summary(corner))
        return (not corner or heads_numbered_rows) and self._is_under_a_span(row, in_order)

    def _is_under_a_span(self, row: Row, in_order: bool) -> bool:
        """Whether the line above leaves some of this one's numbers without a heading of their own."""
        above = self._waiting[-1].cells + [""] * len(row.cells)
        over = [above[n] for n, cell in enumerate(row.cells) if n and is_number(cell)]
        are_small_counts = all(re.fullmatch(r"[0-9]{1,2}", cell) for cell in row.cells if is_number(cell))
        return (in_order or are_small_counts) and (not all(over) or len(set(over)) < len(over))

    def _add(self, row: Row) -> None:
        if self._opens_page():
            self._pages.append(Page(self._header_lines()))
            self._waiting = []
        self._keep_waiting_rows()
        self._pages[-1].rows.append(row)
        self._is_broken = False

    def _opens_page(self) -> bool:
        if not self._pages:
            return True
        header = self._pages[-1].header
        if not header:
            return any(len(line.filled) > 1 for line in self._waiting)
        if all(any(line.filled == own.filled for own in header) for line in self._waiting):
            return False
        corners = {line.cells[0] for line in header} - {""}
        return any(_has_numbers(line) or (line.cells[0] in corners and len(line.filled) > 1) for line in self._waiting)

    def _header_lines(self) -> list[Row]:
        """A title may fill the first cell of a line, or in CSV several, where a header's upper line leaves it blank."""
        lines = [
            line for line in self._waiting if len(line.filled) > 1 or not line.cells[0] or line is self._waiting[-1]
        ]
        if self._has_commas:
            whole = [n for n, line in enumerate(lines) if line.cells[0] and len(line.filled) > 1]
            if len(whole) > 1 and not re.match(r"[(\[]", lines[whole[-1]].cells[1]):
                return lines[whole[-2] + 1 :]
        return lines

    def _is_prose_above_table(self, page: Page) -> bool:
        """Commas can give a sentence the look of a row."""
        if page is self._pages[-1]:
            return False
        for row in page.rows:
            is_sentence = not is_numbered(row.cells[0]) and sum(map(holds_number, row.cells)) <= 1
            (self._remarks if is_sentence else self._strays).append(row)
        return True


def _find_other_axis(page: Page) -> None:
    """The labels may stand under the matrix, as on a graph; or over a single row that has no label."""
    first, last = page.rows[0], page.rows[-1]
    if any(len(line.filled) > 1 for line in page.header) or len(page.rows) < 2:
        return
    if not last.cells[0] and counts_in_order(labels_of(last.cells)):
        page.header = [page.rows.pop()]
        return
    numbers = [label.number for label in labels_of(first.cells)]
    if len(page.rows) == 2 and all(a is not None and b == a + 1 for a, b in pairwise(numbers)) and len(numbers) > 2:
        corner = page.header[-1].filled[0] if page.header else ""
        page.header = [Row(first.number, [corner, *first.cells])]
        page.rows = [Row(last.number, ["value", *last.cells])]
