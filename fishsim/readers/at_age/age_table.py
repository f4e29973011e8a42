"""A quantity by year and age, from whatever file, with the place of each value."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from fishsim.arrays import Floats
from fishsim.errors import InputError, Place
from fishsim.readers.fields import Range

MOST_CELLS = 50_000


class AgeTable(NamedTuple):
    years: range
    ages: range
    values: Floats  # [year, age]; NaN where missing
    place: Callable[[int, int], Place]  # of a year and an age
    marks_plus_group: bool = False

    @property
    def file(self) -> Place:
        return Place(self.place(self.years[0], self.ages[0]).source)

    def on(self, years: Sequence[int], ages: Sequence[int]) -> Floats:
        """The values for these years and ages, unchecked, with NaN for those that it lacks. Leading axes stay."""
        rows, columns = np.array(years) - self.years[0], np.array(ages) - self.ages[0]
        covered = np.outer((rows >= 0) & (rows < len(self.years)), (columns >= 0) & (columns < len(self.ages)))
        return np.where(covered, self.values.take(rows, -2, mode="clip").take(columns, -1, mode="clip"), np.nan)

    def spanning(self, years: range, ages: range) -> "AgeTable":
        """On these years and ages, with NaN for any that it lacks. Those have the place of the nearest cell."""

        def place(year: int, age: int) -> Place:
            return self.place(min(max(year, self.years[0]), self.years[-1]), min(max(age, self.ages[0]), self.ages[-1]))

        return self._replace(years=years, ages=ages, values=self.on(years, ages), place=place)

    def cells(
        self, years: Sequence[int], ages: Sequence[int], bounds: Range, what: str, complete: bool = True
    ) -> Floats:
        """The values for these years and ages, checked. Unless `complete`, those it lacks are NaN."""
        values = self.on(years, ages)
        known = values if complete else values[~np.isnan(values)]
        if not (
            known.size and (bounds.complaint(known.min()) or bounds.complaint(known.max()) or np.isnan(known.sum()))
        ):
            return values
        for (row, column), value in np.ndenumerate(values):
            year, age = years[row], ages[column]
            if year in self.years and age in self.ages:
                problem = ("is missing" if complete else None) if np.isnan(value) else bounds.complaint(value)
                if problem:
                    raise InputError(self.place(year, age), f"the {what} for {year}, age {age}, {problem}")
            elif complete:
                covers = f"it covers {self.years[0]} to {self.years[-1]} and ages {self.ages[0]} to {self.ages[-1]}"
                raise InputError(self.file, f"the table has no {what} for {year}, age {age}; {covers}")
        return values
