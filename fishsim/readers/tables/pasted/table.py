"""A pasted table, with the account of its numbers that are no cells."""

import re
from collections.abc import Collection, Iterable, Sequence
from copy import copy
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple, Self

from fishsim import limits
from fishsim.errors import InputError, Notes, Place, quoted
from fishsim.readers.source import Source
from fishsim.readers.tables.labels import bare_name
from fishsim.readers.tables.layout import Layout
from fishsim.readers.tables.pasted.headers import Heading, heading_text
from fishsim.readers.tables.pasted.lines import pasted_rows
from fishsim.readers.tables.pasted.markup import plain_text
from fishsim.readers.tables.pasted.rows import is_ditto
from fishsim.readers.tables.pasted.structure import Structure, structure_of
from fishsim.readers.tables.printed import holds_number, is_gap, is_number, spelling_in
from fishsim.readers.tables.rows import MEMORY, Row
from fishsim.readers.tables.spelled_numbers import UNSTORED, Mark, marks_shown, value_of
from fishsim.readers.tables.table import DataTable

_WITH_COMPANION = re.compile(r"(?P<value>.*?[0-9%]) ?(?:\((?P<bracketed>[^()]*)\)|(?:\u00b1|\+/-) ?(?P<error>.+))")


class Aside(NamedTuple):
    """Numbers of a table that are passed over, and what they go by."""

    label: str
    numbers: int


def numbers_among(cells: Iterable[str]) -> int:
    return sum(map(holds_number, cells))


class PastedTable(DataTable):
    """A column that the table leaves unnamed has a blank header: none is made up for it."""

    def __init__(self, name: str, found: Structure, delimiter: str, notes: Notes, decimal: Mark | None) -> None:
        header = [heading_text(heading) for heading in found.headings]
        super().__init__(name, Layout(header, found.body, any(header)), delimiter, notes, decimal)
        self.headings: list[Heading] = found.headings
        self.strays = found.strays
        self.asides = [self.aside_of(row) for row in found.remarks]
        self.column_numbers = list(range(1, len(header) + 1))  # as they stand in the file
        self.upright: Self | None = None  # the table that this is the transpose of

    def aside_of(self, line: Row) -> Aside:
        """For a line that is no row of the table."""
        text = " ".join(line.filled)
        return Aside(f"row {line.number} ({quoted(text[:30])})", numbers_among(text.split()))

    def line_of(self, row: int | None, column: int | None) -> str:
        """What `--ignore` takes for this row or column; or for a cell, for its line of the file."""
        if self.upright:
            return self.upright.line_of(column - 1 if column else None, None if row is None else row + 1)
        if row is not None:
            return f"row {self.rows[row].number}"
        assert column is not None
        is_unique = self.header.count(self.header[column]) == 1 and self.header[column] not in self.texts(0)
        return self.column_name(column) if is_unique else f"column {self.column_numbers[column]}"

    def column_name(self, column: int) -> str:
        """What a column goes by in a message, and in `--ignore`."""
        if self.upright and column:
            return self.upright.row_name(column - 1)
        return self.header[column] or f"column {self.column_numbers[column]}"

    def row_name(self, row: int) -> str:
        if self.upright:
            return self.upright.column_name(row + 1)
        return self.rows[row].cells[0] or f"row {self.rows[row].number}"

    def place(self, row: int | None = None, column: int | None = None) -> Place:
        if self.upright:
            return self.upright.place(column - 1 if column else None, None if row is None else row + 1)
        if column is None or self.header[column]:
            return super().place(row, column)
        where = filter(None, [super().place(row).where, self.column_name(column)])
        return Place(self.name, ", ".join(where))

    def names_of(self, column: int) -> list[str]:
        """A column's name, and its name without the heading above it if no other column has that."""
        names = [bare_name(self.header[column])]
        lowest = [_lowest_name(heading) for heading in self.headings]
        return [*names, lowest[column]] if lowest.count(lowest[column]) == 1 else names

    def transposed(self) -> Self:
        turned = copy(self)
        turned.header, *columns = ([name, *self.texts(n)] for n, name in enumerate(self.header))
        turned.headings = [(name,) for name in turned.header]
        turned.rows = [Row(number, cells) for number, cells in zip(self.column_numbers[1:], columns, strict=True)]
        turned.selected = set()
        turned.upright = self
        return turned

    def without(self, rows: Collection[int], columns: Collection[int]) -> Self:
        kept = [n for n in range(len(self.header)) if n not in columns]
        part = copy(self)
        part.header = [self.header[n] for n in kept]
        part.headings = [self.headings[n] for n in kept]
        part.column_numbers = [self.column_numbers[n] for n in kept]
        part.rows = [
            Row(row.number, [row.cells[n] for n in kept]) for at, row in enumerate(self.rows) if at not in rows
        ]
        part.asides = list(self.asides)
        part.selected = set()
        return part

    def with_mark(self, mark: Mark) -> Self:
        settled = copy(self)
        settled._decimal = mark
        return settled

    def is_numeric(self, column: int) -> bool:
        present = [cell for cell in self.texts(column)[:1000] if not is_gap(cell)]
        return 2 * sum(map(is_number, present)) > len(present)

    def _spellings(self, column: int) -> list[str]:
        return [
            spelling for cell in self.texts(column) if "," in cell or "." in cell if (spelling := spelling_in(cell))
        ]

    @cached_property
    def _file_marks(self) -> set[Mark]:
        cells = [*self.header, *(cell for row in self.rows for cell in row.cells)]
        return marks_shown(spelling_in(cell) for cell in cells if "," in cell or "." in cell)

    def _proven_mark(self, column: int) -> Mark | None:
        spellings = [spelling for spelling in self._spellings(column) if re.search("[.,]", spelling)]
        own = marks_shown(spellings)
        if len(own) > 1:  # the cells of the rarer spelling will be reported
            with_commas = sum(marks_shown([spelling]) == {"comma"} for spelling in spellings)
            return "comma" if 2 * with_commas > len(spellings) else "point"
        if own:
            return own.pop()
        if len(self._file_marks) == 1:
            return next(iter(self._file_marks))
        is_plain_csv = self.delimiter == "," and not any("," in spelling for spelling in spellings)
        return "point" if is_plain_csv or not spellings else None

    def mark(self, column: int) -> Mark:
        return self._decimal or self._proven_mark(column) or "point"

    def doubtful_cell(self) -> tuple[int, int] | None:
        """The row and column of a number such as 1,234, if nothing in the table says which mark its separator is."""
        if self._decimal:
            return None
        for column in range(len(self.header)):
            if self.is_numeric(column) and self._proven_mark(column) is None:
                spellings = map(spelling_in, self.texts(column))
                return next(row for row, spelling in enumerate(spellings) if re.search("[.,]", spelling)), column
        return None

    def reading(self, row: int, column: int, mark: Mark) -> str:
        spelling = spelling_in(self.rows[row].cells[column])
        return f"{quoted(spelling)} is read as {value_of(spelling, mark):.15g}"

    def readings(self, row: int, column: int) -> str:
        """The two things that a doubtful cell could be."""
        spelling = spelling_in(self.rows[row].cells[column])
        return f"{quoted(spelling)} could be {value_of(spelling, 'point'):.15g} or {value_of(spelling, 'comma'):.15g}"


def _lowest_name(heading: Heading) -> str:
    names = [name for line in heading if (name := bare_name(line))]
    return names[-1] if names else ""


def read_pasted(source: Source, notes: Notes, sheet: str | None = None, decimal: Mark | None = None) -> PastedTable:
    rows, delimiter = pasted_rows(source, sheet, notes)
    if delimiter == MEMORY or _is_tidy(rows):
        found = _as_it_stands(rows)
    else:
        cleaned = (Row(row.number, [_cleaned(cell) for cell in row.cells]) for row in rows)
        found = structure_of([row for row in cleaned if any(row.cells)], _after_break(source, rows), delimiter == ",")
    limits.enforce(source.place, len(found.headings) * len(found.body), limits.TABLE_CELLS, "cells")
    if not found.body and found.strays:
        problem = "the numbers of this line cannot be put in columns; part the cells with tabs, commas or bars"
        raise InputError(Place(source.name, f"row {found.strays[0].number}"), problem)
    if not found.body:
        problem = "no rows of numbers were found; a row needs a label, and then each number in a cell of its own"
        raise InputError(source.place, problem)
    table = PastedTable(source.name, found, delimiter, notes, decimal)
    _split_off_companions(table)
    _fill_in_dittos(table)
    return table


def _cleaned(cell: str) -> str:
    return cell if cell.startswith((UNSTORED, "# ")) else plain_text(cell)


def _is_tidy(rows: Sequence[Row]) -> bool:
    """Whether the table is as programs write one, with a line of plain names and then rows, which may be all text."""
    if len(rows) < 2 or len(rows[0].cells) < 2:
        return False
    has_plain_names = all(re.fullmatch(r"[a-z][a-z0-9_]*", name) for name in rows[0].cells)
    is_even = all(len(row.cells) == len(rows[0].cells) and row.cells != rows[0].cells for row in rows[1:])
    has_units = not any(map(holds_number, rows[1].cells)) and any(map(is_number, rows[-1].cells))
    return has_plain_names and is_even and not has_units and rows[0].cells[0] not in rows[0].cells[1:]


def _as_it_stands(rows: Sequence[Row]) -> Structure:
    """Only numbers lose their markup, so that text stays equal to a result's own."""
    header: list[Heading] = [(plain_text(name),) if name else () for name in rows[0].cells] if rows else []
    body = []
    for row in rows[1:]:
        cells = [(cell, _cleaned(cell)) for cell in row.cells]
        body.append(Row(row.number, [plain if _is_figure(plain) else cell for cell, plain in cells]))
    return Structure(header, body, [], [])


def _is_figure(cell: str) -> bool:
    return is_gap(cell) or is_number(cell.rstrip("+")) or bool(re.fullmatch(r"[0-9]{4}[-/\u2013][0-9]+", cell))


def _after_break(source: Source, rows: Sequence[Row]) -> set[int]:
    numbers = {row.number for row in rows}
    if source.is_workbook or re.search(r"(?i)<tr[\s>]", source.text):
        return {number for number in numbers if number - 1 not in numbers}
    lines = source.text.split("\n")
    return {number for number in numbers if number > 1 and not lines[number - 2].strip(" \t\f,;")}


def _fill_in_dittos(table: PastedTable) -> None:
    for above, row in pairwise(table.rows):
        for column, cell in enumerate(row.cells):
            if is_ditto(cell) and above.cells[column]:
                row.cells[column] = above.cells[column]


def _split_off_companions(table: PastedTable) -> None:
    """Of `12.3 (1.2)` or `12.3 +/- 1.2`, the first number is the cell."""
    for column in range(1, len(table.header)):
        companions = 0
        for row in table.rows:
            match = _WITH_COMPANION.fullmatch(row.cells[column])
            if match and is_number(match["value"]) and holds_number(match["bracketed"] or match["error"] or ""):
                row.cells[column] = match["value"]
                companions += 1
        if companions:
            table.asides.append(Aside(f"the second number in the cells of {table.column_name(column)}", companions))
