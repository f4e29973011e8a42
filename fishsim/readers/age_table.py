"""Tables of a value by year and age: years by ages, ages by years, or a row for each cell."""

import re
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from fishsim import limits
from fishsim.arrays import Floats
from fishsim.errors import InputError, Place, listing, quoted
from fishsim.readers.fields import Range
from fishsim.readers.table import YEAR_NAMES, DataTable
from fishsim.readers.table_layout import year_of

_AGE = re.compile(
    r"(?:age[ _.-]?(?:group)?|[axc]|wr)?[ _.-]?([0-9]{1,3})(?:[.,]0)?[ _]?(\+|plus|\+gp|\.)?", re.IGNORECASE
)
_VALUE_NAMES = ("value", "catch", "catch_n", "canum", "number", "numbers", "n", "data", "weight")
_MOST_CELLS = 50_000


class AgeTable(NamedTuple):
    years: range
    ages: range
    values: Floats  # [year, age]; NaN where missing
    place: Callable[[int, int], Place]  # of a year and an age
    marks_plus_group: bool = False

    def cells(
        self, years: Sequence[int], ages: Sequence[int], bounds: Range, what: str, complete: bool = True
    ) -> Floats:
        """The values for these years and ages, checked. Unless `complete`, those it lacks are NaN."""
        found = np.full((len(years), len(ages)), np.nan)
        for (row, column), _ in np.ndenumerate(found):
            year, age = years[row], ages[column]
            if year in self.years and age in self.ages:
                found[row, column] = value = self.values[year - self.years[0], age - self.ages[0]]
                problem = ("is missing" if complete else None) if np.isnan(value) else bounds.complaint(value)
                if problem:
                    raise InputError(self.place(year, age), f"the {what} for {year}, age {age}, {problem}")
            elif complete:
                covers = f"it covers {self.years[0]} to {self.years[-1]} and ages {self.ages[0]} to {self.ages[-1]}"
                place = Place(self.place(self.years[0], self.ages[0]).source)
                raise InputError(place, f"the table has no {what} for {year}, age {age}; {covers}")
        return found


def age_of(label: str) -> int | None:
    match = _AGE.fullmatch(label.strip())
    return int(match[1]) if match and int(match[1]) <= limits.AGE else None


def _year_in_header(label: str) -> int | None:
    return year_of(re.sub(r"^[A-Za-z_ .]{1,6}(?=[0-9]{4})", "", label))


def ages_in(table: DataTable, column: int) -> list[int]:
    ages = [age_of(label) for label in table.texts(column)]
    for row in (row for row, age in enumerate(ages) if age is None):
        raise InputError(table.place(row, column), f"{quoted(table.texts(column)[row])} is not an age")
    return [age for age in ages if age is not None]


def marks_plus(labels: Sequence[str]) -> bool:
    return any((match := _AGE.fullmatch(label.strip())) and match[2] for label in labels)


def read_age_table(table: DataTable) -> AgeTable:
    year_column, age_column = table.look_for(YEAR_NAMES), table.look_for(["age", "ages"])
    header_years = {n: year for n, label in enumerate(table.header) if (year := _year_in_header(label)) is not None}
    cells: list[tuple[int, int, int, int]] = []  # year, age, row, column
    if not table.has_header:
        raise InputError(table.place(), "the table needs a header that gives its ages or its years")
    if year_column is not None and age_column is not None:
        labels, value_column = table.texts(age_column), _value_column(table, (year_column, age_column))
        pairs = zip(table.years(year_column).tolist(), ages_in(table, age_column), strict=True)
        cells = [(year, age, row, value_column) for row, (year, age) in enumerate(pairs)]
    elif age_column is not None or any(year > limits.AGE for year in header_years.values()):
        labels = table.texts(age_column or 0)
        cells = [
            (year, age, row, n)
            for row, age in enumerate(ages_in(table, age_column or 0))
            for n, year in header_years.items()
        ]
    else:
        labels, years = table.header, table.years(year_column or 0).tolist()
        ages = {
            n: age for n, label in enumerate(labels) if n != (year_column or 0) and (age := age_of(label)) is not None
        }
        cells = [(year, age, row, n) for row, year in enumerate(years) for n, age in ages.items()]
    if not cells:
        raise InputError(table.place(), f"no ages or years are found in the header: {listing(table.header)}")
    used = {column for *_, column in cells} | {year_column or 0, age_column or 0}
    if unused := [label for n, label in enumerate(table.header) if n not in used and re.search(r"\d|\+|plus", label)]:
        raise InputError(table.place(), f"the column {quoted(unused[0])} is neither an age nor a year")
    return _gathered(table, cells, marks_plus(labels))


def _value_column(table: DataTable, keys: tuple[int, int]) -> int:
    others = [n for n in range(len(table.header)) if n not in keys and table.header[n] and table.is_numeric(n)]
    return others[0] if len(others) == 1 else table.need(_VALUE_NAMES)


def _gathered(table: DataTable, cells: list[tuple[int, int, int, int]], plus: bool) -> AgeTable:
    spans = []
    for kind, found in (("year", {cell[0] for cell in cells}), ("age", {cell[1] for cell in cells})):
        spans.append(range(min(found), max(found) + 1))
        if gaps := [number for number in spans[-1] if number not in found]:
            raise InputError(table.place(), f"there is a gap in the {kind}s: {kind} {listing(gaps)} is missing")
    years, ages = spans
    limits.enforce(table.place(), len(years) * len(ages), _MOST_CELLS, "years x ages")
    numbers = {column: table.numbers(column) for column in sorted({cell[3] for cell in cells})}
    values, origins = np.full((len(years), len(ages)), np.nan), {}
    for year, age, row, column in cells:
        if (year, age) in origins:
            raise InputError(table.place(row, column), f"{year}, age {age}, is given twice")
        origins[year, age] = row, column
        values[year - years[0], age - ages[0]] = numbers[column][row]
    return AgeTable(years, ages, values, lambda year, age: table.place(*origins.get((year, age), ())), plus)
