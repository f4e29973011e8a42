"""The one table reader: gives columns as numbers, or names the cell at fault."""

import re
from collections.abc import Iterable, Sequence
from functools import cached_property

import numpy as np

from fishsim.arrays import Floats, Ints
from fishsim.errors import InputError, Notes, Place, Reading, quoted, suggestion
from fishsim.readers.fields import ANY, Range
from fishsim.readers.settings import Node, Section
from fishsim.readers.source import Source
from fishsim.readers.spelled_numbers import Mark, is_missing, looks_numeric, marks_shown, season_of, value_of
from fishsim.readers.table_grid import WORKBOOK, read_grid
from fishsim.readers.table_layout import header_and_body, year_of

TABLE_KEYS = ("sheet", "decimal")
YEAR_NAMES = ("year", "season", "yr", "years")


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
        self.name, self.notes, self._decimal = source.name, notes, decimal
        rows, self._delimiter = read_grid(source, sheet)
        self.header, self.rows, self.has_header = header_and_body(rows, self._delimiter, self.name, notes, keep_totals)
        if not self.rows:
            raise InputError(source.place, "the table has no rows of data")

    def __len__(self) -> int:
        return len(self.rows)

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


def table_of(section: Section, key: str, source: Source | None = None) -> DataTable:
    """The table that a setting names, read with the section's `sheet` and `decimal`."""
    marks: dict[str, Mark] = {"point": "point", "comma": "comma"}
    decimal = marks[section["decimal"].choice(marks)] if "decimal" in section else None
    return DataTable(source or section[key].source(), section[key].notes, section.text("sheet", None), decimal)
