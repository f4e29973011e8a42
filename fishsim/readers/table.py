"""The one table reader: finds the header, and gives columns as numbers or names the cell at fault."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from functools import cached_property

import numpy as np

from fishsim import limits
from fishsim.arrays import Floats, Ints
from fishsim.errors import InputError, Notes, Place, Reading, listing, quoted, suggestion
from fishsim.readers.fields import ANY, YEAR, Range
from fishsim.readers.settings import Node, Section
from fishsim.readers.source import Source
from fishsim.readers.spelled_numbers import Mark, is_missing, looks_numeric, marks_shown, season_of, value_of
from fishsim.readers.table_grid import BLANKS, WORKBOOK, Row, read_grid

TABLE_KEYS = ("sheet", "decimal")
YEAR_NAMES = ("year", "season", "yr", "years")
_SUMMARY = re.compile(r"(grand )?(totals?|sum|mean|average|avg)\b|sources?\b|notes?\b", re.IGNORECASE)
_DASHES = re.compile(r":?[-=\u2013\u2014]+:?")
_UNITS = re.compile(r"(?i)[(\[].*[)\]]|[%-]|[kmc]?[tgm]|lbs?|tonnes|tons|pounds|thousands|millions|'?000s|units?|yrs?")


def plain_name(header: str) -> str:
    """A header as it is matched: lower case, with words joined by underscores."""
    return re.sub(r"[^\w+]+", "_", header.casefold()).strip("_")


def _bare_name(header: str) -> str:
    return plain_name(re.sub(r"\s*[(\[][^)\]]*[)\]]$", "", header))


class DataTable:
    """Columns are addressed by their index, which `find` and `look_for` give."""

    def __init__(
        self,
        source: Source,
        notes: Notes,
        sheet: str | None = None,
        decimal: Mark | None = None,
        keep_totals: bool = False,
    ) -> None:
        self._keep_totals = keep_totals
        self.name, self.notes, self._decimal = source.name, notes, decimal
        rows, self._delimiter = read_grid(source, sheet)
        self.header, self.rows, self.has_header = self._split(_without_margin(rows))
        if not self.rows:
            raise InputError(source.place, "the table has no rows of data")

    def __len__(self) -> int:
        return len(self.rows)

    def _split(self, rows: list[Row]) -> tuple[list[str], list[Row], bool]:
        numeric = [row for row in rows[:500] if any(map(looks_numeric, row.cells))] or rows
        if not numeric:
            return [], [], False
        fill = Counter(len(row.filled) for row in numeric).most_common(1)[0][0]
        header_at, data_at = _find_header(rows, fill)
        if header_at is not None and data_at < len(rows) and _is_rule(rows[data_at]):
            self.notes.warn(Place(self.name, f"row {rows[data_at].number}"), "this row of dashes is left out")
            data_at += 1
        body = self._without_footer(rows[data_at:], fill)
        width = max((_length(row) for row in body), default=0)
        if header_at is None:
            header = [f"column {number}" for number in range(1, width + 1)]
            usual = Counter(len(row.cells) for row in body).most_common(1)[0][0] if body else 0
        else:
            header = rows[header_at].cells
            if self._delimiter in (BLANKS, "\t") and all(_length(row) == len(header) + 1 for row in body):
                header = ["", *header]  # as R writes row names
            usual = len(header)
        for row in body:
            ragged = self._delimiter == BLANKS and len(row.cells) != usual
            if ragged or (_length(row) > usual and self._delimiter != WORKBOOK):
                hint = "; put quotes round numbers that hold commas" if self._delimiter == "," else ""
                problem = f"the row has {_length(row)} cells, but the table has {usual} columns{hint}"
                raise InputError(Place(self.name, f"row {row.number}"), problem)
        width = max(width, _length(Row(0, header)))
        limits.enforce(Place(self.name), width * len(body), limits.TABLE_CELLS, "cells")
        padded = [Row(row.number, (row.cells + [""] * width)[:width]) for row in body]
        return (header + [""] * width)[:width], padded, header_at is not None

    def _without_footer(self, rows: list[Row], fill: int) -> list[Row]:
        end = len(rows)
        while end > 1:
            filled = rows[end - 1].filled
            is_remark = fill > 1 and len(filled) == 1 and re.search(r"[^\W\d]{2}", filled[0])
            # Where rows have names, a total is known by its lack of a year.
            pairs = zip(rows[0].cells[:3], rows[end - 1].cells, strict=False)
            undated = any(not last and len(first) >= 4 and year_of(first) for first, last in pairs)
            is_total = _SUMMARY.match(filled[0]) and (looks_numeric(rows[0].filled[0]) or undated)
            if not (is_remark or (is_total and not self._keep_totals)):
                break
            end -= 1
        if end < len(rows):
            numbers = listing(row.number for row in rows[end:])
            self.notes.warn(Place(self.name), f"{len(rows) - end} row(s) of totals or notes are left out: {numbers}")
        return rows[:end]

    def place(self, row: int | None = None, column: int | None = None) -> Place:
        """The place of a cell, row or column; `row` counts the rows of data from 0."""
        parts = [] if row is None else [f"row {self.rows[row].number}"]
        if column is not None:
            named = self.has_header and self.header[column]
            parts.append(f"column {quoted(self.header[column]) if named else column + 1}")
        return Place(self.name, ", ".join(parts))

    def look_for(self, names: Iterable[str]) -> int | None:
        """The column with the first of these names that is there, whatever its letter case or units."""
        for name in names:
            for simplify in (str, plain_name, _bare_name):
                wanted = name if simplify is str else plain_name(name)
                matches = [n for n, header in enumerate(self.header) if simplify(header) == wanted]
                if len(matches) > 1:
                    numbers = " and ".join(str(n + 1) for n in matches)
                    raise InputError(self.place(), f"columns {numbers} are each called {quoted(name)}")
                if matches:
                    return matches[0]
        return None

    def need(self, names: Sequence[str], asked_at: Place | None = None) -> int:
        column = self.look_for(names)
        if column is None:
            choices = suggestion(names[0], filter(None, self.header))
            subject = self.name if asked_at else "the table"
            raise InputError(asked_at or self.place(), f"{subject} has no column {quoted(names[0])}; {choices}")
        return column

    def find(self, name: Node) -> int:
        """The column that a setting names, by header or by its number from 1."""
        text = name.text()
        if re.fullmatch("[0-9]{1,4}", text) and self.look_for([text]) is None and 0 < int(text) <= len(self.header):
            return int(text) - 1
        return self.need([text], name.place)

    def texts(self, column: int) -> list[str]:
        return [row.cells[column] for row in self.rows]

    def is_numeric(self, column: int) -> bool:
        """Whether most of what the column holds is numbers."""
        present = [cell for cell in self.texts(column)[:1000] if not is_missing(cell)]
        return 2 * sum(map(looks_numeric, present)) > len(present)

    @cached_property
    def _file_marks(self) -> set[Mark]:
        return marks_shown(cell for row in self.rows for cell in row.cells)

    def _mark(self, column: int) -> Mark:
        if self._decimal:
            return self._decimal
        cells = self.texts(column)
        own = marks_shown(cells)
        if len(own) > 1:  # the cells of the rarer spelling will be reported
            return "comma" if sum("," in c for c in cells) > sum("." in c for c in cells) else "point"
        doubtful = next((n for n, cell in enumerate(cells) if re.search("[.,]", cell) and looks_numeric(cell)), None)
        if own or doubtful is None:
            return own.pop() if own else "point"
        cell = cells[doubtful]
        only_points = not any("," in cell for cell in cells) and "comma" not in self._file_marks
        if only_points and self._delimiter not in (";", WORKBOOK):
            if not self._file_marks and self._delimiter != "," and not all("." in cell for cell in cells if cell):
                self.notes.warn(self.place(column=column), f"the point in {cell} is read as a decimal point")
            return "point"
        if len(self._file_marks) == 1:
            return next(iter(self._file_marks))
        if self._delimiter == ",":
            self.notes.warn(self.place(column=column), f"the comma in {cell} is read as a thousands separator")
            return "point"
        raise InputError(
            self.place(doubtful, column),
            f"{quoted(cell)} could be {value_of(cell, 'point') or 0:g} or {value_of(cell, 'comma') or 0:g}; "
            "name the decimal mark with --decimal point or --decimal comma (in YAML, decimal: comma)",
        )

    def numbers(self, column: int, bounds: Range = ANY, complete: bool = False) -> Floats:
        """A column's values, with NaN for those missing unless it must be `complete`."""
        mark, cells = self._mark(column), self.texts(column)
        values = np.full(len(cells), np.nan)
        for row, cell in enumerate(cells):
            value = value_of(cell, mark)
            if value is not None:
                if complaint := bounds.complaint(value):
                    raise InputError(self.place(row, column), complaint)
                values[row] = value
            elif not is_missing(cell):
                hint = f" with a decimal {mark}, as the others are" if looks_numeric(cell) else ""
                raise InputError(self.place(row, column), f"{quoted(cell)} is not a number{hint}")
            elif complete:
                raise InputError(self.place(row, column), "the value is missing")
        self._understood(column, values)
        return values

    def values(self, column: int) -> list[float | str | None]:
        """A column of any kind: numbers where it has them, text elsewhere, and None for what is missing."""
        mark = self._mark(column) if self.is_numeric(column) else "point"

        def read(cell: str) -> float | str | None:
            number = value_of(cell, mark)
            number = season_of(cell) if number is None else number
            return float(number) if number is not None else None if is_missing(cell) else cell.removeprefix("'")

        return [read(cell) for cell in self.texts(column)]

    def _understood(self, column: int, values: Floats) -> None:
        known = values[~np.isnan(values)]
        summary = f"{len(known)} numbers" + (f" from {known.min():.10g} to {known.max():.10g}" if len(known) else "")
        gaps = f", {len(values) - len(known)} missing" if len(known) < len(values) else ""
        self.notes.readings.append(Reading(self.place(column=column), self.rows[0].cells[column], summary + gaps))

    def years(self, column: int) -> Ints:
        """A column of years. A season such as 1946-47 counts as its first year."""
        years = []
        for row, cell in enumerate(self.texts(column)):
            year = year_of(cell)
            if year is None:
                problem = (
                    f"{quoted(cell)} is not a year, or a season such as 1946-47" if cell else "the year is missing"
                )
                raise InputError(self.place(row, column), problem)
            years.append(year)
        self._understood(column, np.array(years, dtype=float))
        return np.array(years)

    def rows_by_year(self, column: int) -> dict[int, int]:
        rows: dict[int, int] = {}
        for row, year in enumerate(self.years(column).tolist()):
            if rows.setdefault(year, row) != row:
                raise InputError(self.place(row, column), f"{year} is also on row {self.rows[rows[year]].number}")
        return rows

    def yearly_rows(self, columns: Sequence[int], first_year: int, needed: int) -> list[tuple[float, ...]]:
        """These columns from `first_year` for as long as they are whole, which must be `needed` years.

        Without a column of years, the first row is taken for `first_year`.
        """
        year_column = self.look_for(YEAR_NAMES)
        if year_column is None:
            self.notes.warn(self.place(), f"there is no year column, so the first row is taken for {first_year}")
        row_of = (
            {first_year + n: n for n in range(len(self))} if year_column is None else self.rows_by_year(year_column)
        )
        values = np.column_stack([self.numbers(column) for column in columns])
        rows: list[tuple[float, ...]] = []
        while (row := row_of.get(first_year + len(rows))) is not None and not np.isnan(values[row]).any():
            rows.append(tuple(values[row].tolist()))
        if len(rows) < needed:
            place = self.place() if row is None else self.place(row, columns[int(np.isnan(values[row]).argmax())])
            raise InputError(place, f"there is no value for {first_year + len(rows)}")
        return rows


def year_of(cell: str) -> int | None:
    match = re.fullmatch(r"X?(-?[0-9]{1,5})(?:[.,]0{1,2}|\.0{4,})?|([12])[,. \u00a0\u202f']([0-9]{3})", cell)
    year = int(match[1] or match[2] + match[3]) if match else season_of(cell)
    return None if year is None or YEAR.complaint(year) else year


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


def table_of(section: Section, key: str, source: Source | None = None) -> DataTable:
    """The table that a setting names, read with the section's `sheet` and `decimal`."""
    marks: dict[str, Mark] = {"point": "point", "comma": "comma"}
    decimal = marks[section["decimal"].choice(marks)] if "decimal" in section else None
    return DataTable(source or section[key].source(), section[key].notes, section.text("sheet", None), decimal)
