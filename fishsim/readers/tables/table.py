"""The one table reader: gives columns as numbers, or names the cell at fault."""

import re
from collections.abc import Collection, Iterable, Sequence
from copy import copy
from functools import cached_property
from typing import Self

import numpy as np

from fishsim.arrays import Floats, Ints
from fishsim.errors import InputError, Notes, Place, Reading, listing, quoted, suggestion
from fishsim.readers.fields import ANY, Range
from fishsim.readers.idle import account_for_years
from fishsim.readers.settings import Node
from fishsim.readers.tables.labels import bare_name, is_calendar_year, look_like_years, plain_name, year_of
from fishsim.readers.tables.layout import Layout
from fishsim.readers.tables.rows import MEMORY, WORKBOOK, Merged
from fishsim.readers.tables.selection import Selection, fits_any
from fishsim.readers.tables.spelled_numbers import (
    UNSTORED,
    Mark,
    is_missing,
    looks_numeric,
    marks_shown,
    season_of,
    value_of,
)

YEAR_NAMES = ("year", "season", "yr", "years")
_UNNAMED = re.compile(r"|X|\.{3}1|Unnamed: 0|row\.?_?names?|index|column 1", re.IGNORECASE)  # as R and pandas call it


class DataTable:
    """Columns are addressed by their index, which `find` and `look_for` give.

    The table keeps account of the columns that are read, so that the others can be named afterwards.
    """

    def __init__(self, name: str, layout: Layout, delimiter: str, notes: Notes, decimal: Mark | None = None) -> None:
        self.name, self.notes, self.delimiter, self._decimal = name, notes, delimiter, decimal
        self.header, self.rows, self.has_header = layout
        self.used: set[int] = set()
        self.selected: set[int] = set()  # the columns by which the user has chosen rows
        self.passed_over: dict[int, list[str]] = {}  # by such a column, the values of the rows that are left out
        self.missed: set[str] = set()  # the names of columns that were looked for in vain
        if not self.rows:
            raise InputError(Place(name), "the table has no rows of data")
        self.identity = *self.header, len(self.rows), *self.rows[0].cells  # the same each time that a file is read
        for cell in self.header:
            _refuse_unstored(cell, Place(name, "the header"))
        notes.tables.append(self)

    def __len__(self) -> int:
        return len(self.rows)

    def place(self, row: int | None = None, column: int | None = None) -> Place:
        """The place of a cell, row or column; `row` counts the rows of data from 0."""
        parts = (
            [] if row is None else [f"row {self.rows[row].number}" + " (counting from 0)" * (self.delimiter == MEMORY)]
        )
        if column is not None:
            named = self.has_header and self.header[column]
            parts.append(f"column {quoted(self.header[column]) if named else column + 1}")
        return Place(self.name, ", ".join(parts))

    def look_for(self, names: Iterable[str]) -> int | None:
        """The column with the first of these names that is there, whatever its letter case or units."""
        names = list(names)
        for name in names:
            for simplify in (str, plain_name, bare_name):
                wanted = name if simplify is str else plain_name(name)
                matches = [n for n, header in enumerate(self.header) if simplify(header) == wanted]
                if len(matches) > 1:
                    numbers = " and ".join(str(n + 1) for n in matches)
                    raise InputError(self.place(), f"columns {numbers} are each called {quoted(name)}")
                if matches:
                    return matches[0]
        self.missed.update(names)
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

    def labels(self, column: int, purpose: str = "") -> list[str]:
        """A column that says what each row is about."""
        cells = self.texts(column)
        for row, cell in enumerate(cells):
            if cell.startswith(UNSTORED):
                _refuse_unstored(cell, self.place(row, column))
        self.account_for(column, purpose, listing(dict.fromkeys(cells)))
        return cells

    def account_for(self, column: int, purpose: str, summary: str) -> None:
        """Record, for `check`, what a column has served for."""
        self.used.add(column)
        place = self.place(column=column)._replace(what=purpose)
        self.notes.readings.append(Reading(place, self.rows[0].cells[column], summary))

    def only(self, rows: Iterable[int]) -> Self:
        """These rows as a table, which shares this one's account of columns."""
        part = copy(self)
        part.rows = [self.rows[row] for row in rows]
        return part

    def select(self, selection: Selection) -> None:
        """Keep only the rows that have one of the wanted values in each of the columns named."""
        for key, wanted in selection.items():
            column = self.find(wanted[0].like(key))
            cells = self.labels(column, "choice of rows")
            for node in wanted:
                if not any(fits_any(cell, [node]) for cell in set(cells)):
                    choices = listing(dict.fromkeys(cells), 30)
                    node.fail(f"no row of {self.name} has {key}={node.value}; the choices are {choices}")
            kept = {cell for cell in set(cells) if fits_any(cell, wanted)}
            self.passed_over[column] = [cell for cell in dict.fromkeys(cells) if cell not in kept]
            self.rows = [row for row in self.rows if row.cells[column] in kept]
            self.selected.add(column)

    def year_column(self, names: Sequence[str] = YEAR_NAMES) -> int | None:
        """The column of one of these names, or else dates or row names that are years."""
        named = self.look_for(names)
        if named is not None:
            return named
        dated, first = self.look_for(["date", "time"]), self.texts(0)
        if dated is not None and all(map(is_calendar_year, self.texts(dated))):
            return dated
        if not (_UNNAMED.fullmatch(self.header[0]) and all(map(is_calendar_year, first))):
            return None
        # With no header at all, they might be any numbers of four digits.
        steps = np.abs(np.diff([year_of(cell) or 0 for cell in first]))
        return 0 if self.has_header or 2 * (steps == 1).sum() > len(steps) else None

    def likely_year_column(self, names: Sequence[str] = YEAR_NAMES, taken: Collection[int] = ()) -> int | None:
        """As `year_column`, or else the one column whose values look like years, of those that are not `taken`."""
        if (named := self.year_column(names)) is not None:
            return named
        columns = [n for n in range(len(self.header)) if n not in taken and look_like_years(self.texts(n))]
        if len(columns) != 1:
            return None
        self.notes.note(self.place(column=columns[0]), "this is taken for the years, as its values look like them")
        return columns[0]

    def need_years(self, names: Sequence[str] = YEAR_NAMES) -> int:
        column = self.likely_year_column(names)
        return self.need(names) if column is None else column

    def is_row_count(self, column: int) -> bool:
        """Whether a column only numbers the rows, as R and pandas do."""
        if column or not (self.has_header and _UNNAMED.fullmatch(self.header[0])):
            return False
        numbers = [int(cell) if cell.isdecimal() and len(cell) < 10 else -1 for cell in self.texts(0)]
        return min(numbers) >= 0 and len(set(numbers)) == len(numbers)

    def is_numeric(self, column: int) -> bool:
        """Whether most of what the column holds is numbers."""
        present = [cell for cell in self.texts(column)[:1000] if not is_missing(cell)]
        return 2 * sum(map(looks_numeric, present)) > len(present)

    @cached_property
    def _file_marks(self) -> set[Mark]:
        return marks_shown(cell for row in self.rows for cell in row.cells)

    def mark(self, column: int) -> Mark:
        if self._decimal:
            return self._decimal
        cells = self.texts(column)
        own = marks_shown(cells)
        if len(own) > 1:  # the cells of the rarer spelling will be reported
            return "comma" if sum("," in c for c in cells) > sum("." in c for c in cells) else "point"
        doubtful = next((n for n, cell in enumerate(cells) if re.search("[.,]", cell) and _is_number(cell)), None)
        if own or doubtful is None:
            return own.pop() if own else "point"
        cell = cells[doubtful]
        only_points = not any("," in cell for cell in cells) and "comma" not in self._file_marks
        if only_points and self.delimiter not in (";", WORKBOOK, MEMORY):
            if not self._file_marks and self.delimiter != "," and not all("." in cell for cell in cells if cell):
                doubt = f"the point in {cell} is read as a decimal point"
                self.notes.warn(self.place(column=column), f"{doubt}; confirm it with --decimal point, or give comma")
            return "point"
        if len(self._file_marks) == 1:
            return next(iter(self._file_marks))
        if self.delimiter == ",":
            doubt = f"the comma in {cell} is read as a thousands separator"
            self.notes.warn(self.place(column=column), f"{doubt}; confirm it with --decimal point, or give comma")
            return "point"
        raise InputError(
            self.place(doubtful, column),
            f"{quoted(cell)} could be {value_of(cell, 'point') or 0:g} or {value_of(cell, 'comma') or 0:g}; "
            "name the decimal mark with --decimal point or --decimal comma (in YAML, decimal: comma)",
        )

    def numbers(self, column: int, bounds: Range = ANY, complete: bool = False, purpose: str = "") -> Floats:
        """A column's values, with NaN for those missing unless it must be `complete`."""
        mark, cells = self.mark(column), self.texts(column)
        values = np.full(len(cells), np.nan)
        for row, cell in enumerate(cells):
            if isinstance(cell, Merged):
                doubt = f"the merged cells {cell.area} hold one number, and so this one counts as missing"
                self.notes.warn(self.place(row, column), f"{doubt}; unmerge them, and fill in each")
                cell = ""
            value = value_of(cell, mark)
            if value is not None:
                if complaint := bounds.complaint(value):
                    raise InputError(self.place(row, column), complaint)
                values[row] = value
            elif not is_missing(cell):
                _refuse_unstored(cell, self.place(row, column))
                hint = f" with a decimal {mark}, as the others are" if _is_number(cell) else ""
                raise InputError(self.place(row, column), f"{quoted(cell)} is not a number{hint}")
            elif complete:
                raise InputError(self.place(row, column), "the value is missing")
        self._understood(column, values, purpose)
        return values

    def values(self, column: int) -> list[float | str | None]:
        """A column of any kind: numbers where it has them, text elsewhere, and None for what is missing."""
        mark = self.mark(column) if self.is_numeric(column) else "point"

        def read(cell: str) -> float | str | None:
            number = value_of(cell, mark)
            number = season_of(cell) if number is None else number
            return float(number) if number is not None else None if is_missing(cell) else cell.removeprefix("'")

        return [read(cell) for cell in self.labels(column)]

    def _understood(self, column: int, values: Floats, purpose: str) -> None:
        known = values[~np.isnan(values)]
        summary = f"{len(known)} numbers" + (f" from {known.min():.10g} to {known.max():.10g}" if len(known) else "")
        gaps = f", {len(values) - len(known)} missing" if len(known) < len(values) else ""
        self.account_for(column, purpose, summary + gaps)

    def years(self, column: int) -> Ints:
        """A column of years. A season such as 1946-47 counts as its first year, and a date as its year."""
        years = []
        for row, cell in enumerate(self.labels(column, "years")):
            year = year_of(cell)
            if year is None:
                problem = (
                    f"{quoted(cell)} is not a year, or a season such as 1946-47" if cell else "the year is missing"
                )
                raise InputError(self.place(row, column), problem)
            years.append(year)
        self._understood(column, np.array(years, dtype=float), "years")
        return np.array(years)

    def rows_by_year(self, column: int) -> dict[int, int]:
        rows: dict[int, int] = {}
        for row, year in enumerate(self.years(column).tolist()):
            if rows.setdefault(year, row) != row:
                problem = f"{year} is also on row {self.rows[rows[year]].number}"
                raise InputError(self.place(row, column), problem + self.how_to_choose(rows[year], row))
        return rows

    def tells_apart(self, row: int, other: int) -> list[int]:
        """The columns of names, or of a few codes, in which two rows differ."""
        differing = [
            n for n, (a, b) in enumerate(zip(*(self.rows[r].cells for r in (row, other)), strict=True)) if a != b
        ]
        codes = [n for n in differing if not self.is_row_count(n) and self._is_code(n)]
        return [n for n in codes if not (n in self.used and self.is_numeric(n))]

    def _is_code(self, column: int) -> bool:
        cells = self.texts(column)
        return not self.is_numeric(column) or (all(map(str.isdigit, cells)) and 2 * len(set(cells)) <= len(cells))

    def how_to_choose(self, row: int, other: int) -> str:
        """The end of a message about two rows that give the same thing."""
        for column in self.tells_apart(row, other)[:1]:
            name, values = self.header[column], list(dict.fromkeys(self.texts(column)))
            example = f"{name or column + 1}={values[0]}"
            return (
                f"; the column {quoted(name)} tells the rows apart ({listing(values)}), "
                f"so choose with --where {quoted(example) if ' ' in example else example}"
            )
        return ""

    def yearly_rows(self, columns: Sequence[int], first_year: int, needed: int) -> list[tuple[float, ...]]:
        """These columns from `first_year` for as long as they are whole, which must be `needed` years.

        Without a column of years, the first row is taken for `first_year`.
        """
        year_column = self.likely_year_column(taken=columns)
        if year_column is None:
            doubt = f"there is no year column, so the first row is taken for {first_year}"
            self.notes.warn(self.place(), f'{doubt}; add a column headed "year"')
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
        account_for_years(self.notes, self.name, row_of, range(first_year, first_year + len(rows)))
        return rows


def _is_number(cell: str) -> bool:
    return value_of(cell, "point") is not None or value_of(cell, "comma") is not None


def _refuse_unstored(cell: str, place: Place) -> None:
    if cell.startswith(UNSTORED):
        problem = f"cell {cell.removeprefix(UNSTORED)} holds a formula with no stored value"
        raise InputError(place, f"{problem}; open and save the workbook in a spreadsheet program")
