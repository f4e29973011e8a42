"""The biology that goes with a catch at age: from settings, the catch's own files, or a growth equation."""

from typing import NamedTuple

import numpy as np

from fishsim import limits
from fishsim.arrays import Bools, Floats
from fishsim.errors import InputError, Notes
from fishsim.models.population.history import MOST_LATER_YEARS
from fishsim.programs.common.assessments.gaps import filled_where_not_caught
from fishsim.programs.common.assessments.settings import BIOLOGY
from fishsim.readers.at_age.age_table import AgeTable
from fishsim.readers.at_age.settings import age_table_of, grid_values, is_matrix, names_file, read_maturity
from fishsim.readers.declarations import Settings
from fishsim.readers.fields import Range
from fishsim.readers.idle import account_for_years
from fishsim.readers.settings import Node
from fishsim.readers.stocks.growth import read_growth
from fishsim.readers.tables.selection import read_selection

_OF_THE_CATCH = ("catch_weights", "landings_weights", "landed_fraction")
_FEWEST_LATER_YEARS = 5


class Span(NamedTuple):
    """The part of the catch table that is analysed."""

    years: range
    ages: range
    is_present: Bools  # [year, age of the table]: false past the plus group of a year in which that starts younger
    catch_with_gaps: Floats | None  # for a model that takes them: [year, age of the table], with 0 for a gap


class BiologyReader:
    """Reads each quantity on the catch table's ages. A setting may cover those, or just the ages wanted.

    `values` are [year, age], by the name of their setting. `later` has any rows for the years after the catch.
    """

    def __init__(self, section: Settings, tables: dict[str, AgeTable], span: Span, notes: Notes) -> None:
        self._section = section
        self._tables = tables
        self._span = span
        self._notes = notes
        self._all_ages = tables["catch"].ages
        self.sizes = _sizes_from_growth(section, self._all_ages)
        self.maturity_decline = np.zeros(len(self._all_ages))
        self.values: dict[str, Floats] = {}
        self.later: dict[str, Floats] = {}
        for setting in BIOLOGY:
            self._read(setting.name, setting.bounds)
        for name, stand_in in (("catch_weights", "weights"), ("weights", "catch_weights")):
            self._stand_in(name, stand_in)

    def _stand_in(self, name: str, other: str) -> None:
        if name not in self.values and other in self.values:
            self.values[name] = self.values[other]
            if other in self.later:
                self.later[name] = self.later[other]

    def _read(self, name: str, bounds: Range) -> None:
        if name in self._section:
            self.values[name] = self._from_setting(name, self._section[name], bounds)
        elif name in self.sizes and "weights" not in self._section:
            self.values[name] = np.tile(self.sizes[name], (len(self._span.years), 1))
        elif name in self._tables:
            self.values[name] = self._from_catch_files(name, bounds)

    def _from_setting(self, name: str, node: Node, bounds: Range) -> Floats:
        years = self._span.years
        ages = self._all_ages if self._covers_all_ages(node) else self._span.ages
        columns = slice(ages[0] - self._all_ages[0], ages[-1] - self._all_ages[0] + 1)
        grid = np.full((len(years), len(self._all_ages)), np.nan)
        if names_file(node):
            grid[:, columns] = self._from_own_file(name, node, bounds)
        elif name == "maturity" and not is_matrix(node):
            grid[:, columns], self.maturity_decline[columns] = read_maturity(node, ages)
        else:
            grid[:, columns] = grid_values(node, years, ages, bounds, name)
        return grid

    def _covers_all_ages(self, node: Node) -> bool:
        if names_file(node):
            return False
        if is_matrix(node):
            return len(self._all_ages) in (len(node.items()), len(node.items()[0].items()))
        if node.is_mapping:
            return set(node.by_number(Range(0, limits.AGE))) >= set(self._all_ages)
        return len(node.separated()) != len(self._span.ages)

    def _from_own_file(self, name: str, node: Node, bounds: Range) -> Floats:
        years, ages = self._span.years, self._span.ages
        selection = read_selection(self._section["where"]) if "where" in self._section else None
        table = age_table_of(node, name, years, selection)
        self._take_later_years(name, table, bounds, ages)
        if self._span.catch_with_gaps is not None:
            table = self._over_the_span(name, table)
        may_have_gaps = name == "weights" and "weight_equations" in self._section
        values = table.cells(years, ages, bounds, name, complete=not may_have_gaps)
        if np.array_equal(values, self._tables["catch"].on(years, ages)):
            node.fail("these are the very numbers of the catch; name another column or file")
        return values

    def _from_catch_files(self, name: str, bounds: Range) -> Floats:
        years, ages, is_present, _ = self._span
        table = self._over_the_span(name, self._tables[name])
        if name == "landings_weights" and "landed_fraction" in self._tables:  # fish that are never landed have none
            is_unlanded = self._tables["landed_fraction"].on(table.years, table.ages) == 0
            table = table._replace(values=np.where(is_unlanded, np.nan_to_num(table.values), table.values))
        _refuse_early_gaps(name, table, years, ages)
        table.cells(years, ages, bounds, name)
        given = self._tables[name]
        if np.ptp(given.values, axis=0).any():  # one row for all years has none to spare
            account_for_years(self._notes, given.file.source, range(given.years[0], years[0]), ())
        self._take_later_years(name, given, bounds, self._all_ages)
        return np.where(is_present, table.cells(years, self._all_ages, bounds, name, complete=False), np.nan)

    def _over_the_span(self, name: str, table: AgeTable) -> AgeTable:
        catch = self._span.catch_with_gaps
        if catch is None or name not in _OF_THE_CATCH:
            return self._stretched(table)
        if table.years[-1] + 1 == self._span.years[np.flatnonzero(catch.any(axis=1)).max(initial=0)]:
            table = self._stretched(table, table.years[-1] + 1)
        return filled_where_not_caught(table, self._span.years, self._all_ages, catch)

    def _stretched(self, table: AgeTable, last: int | None = None) -> AgeTable:
        """Biology often lags the catch by a year."""
        last = last or self._span.years[-1]
        if last != table.years[-1] + 1:
            return table
        self._notes.note(table.file, f"this ends in {table.years[-1]}, so that year's values stand for {last} too")
        longer = table.spanning(range(table.years[0], last + 1), table.ages)
        return longer._replace(values=np.vstack([table.values, table.values[-1]]))

    def _take_later_years(self, name: str, table: AgeTable, bounds: Range, ages: range) -> None:
        """Years that the user cut off with `years` are not known to the forecast."""
        last = self._span.years[-1]
        years = range(last + 1, table.years[-1] + 1)
        is_for_forecast = last == self._tables["catch"].years[-1] and 0 < len(years) <= MOST_LATER_YEARS
        is_used = is_for_forecast and name not in ("fecundity", "landed_fraction")
        account_for_years(self._notes, table.file.source, years, years if is_used else ())
        if not is_used:
            return
        self.later[name] = np.full((len(years), len(self._all_ages)), np.nan)
        columns = slice(ages[0] - self._all_ages[0], ages[-1] - self._all_ages[0] + 1)
        self.later[name][:, columns] = table.cells(years, ages, bounds, name, complete=False)


def _refuse_early_gaps(name: str, table: AgeTable, years: range, ages: range) -> None:
    """With the way out, if the later years are whole."""
    gaps = np.argwhere(np.isnan(table.on(years, ages)))
    if gaps.size and gaps[-1, 0] + _FEWEST_LATER_YEARS < len(years):
        year, age = years[gaps[0, 0]], ages[gaps[0, 1]]
        advice = f"fill it in, or assess the later years alone with --years {years[gaps[-1, 0] + 1]}-{years[-1]}"
        place = table.place(year, age) if year in table.years and age in table.ages else table.file
        raise InputError(place, f"the {name} for {year}, age {age}, is missing; {advice}")


def _sizes_from_growth(section: Settings, ages: range) -> dict[str, Floats]:
    """Lengths and weights by age, at the start of the year and in its middle."""
    if "growth" not in section:
        return {}
    equation = read_growth(section["growth"])
    if equation.t0 >= ages[0]:
        section["growth"].fail(f"t0 leaves fish no length at age {ages[0]}")
    start = np.array(ages, dtype=float)
    return {
        "age": np.array(ages),
        "length": equation.length(start),
        "weights": equation.weight(start),
        "catch_length": equation.length(start + 0.5),
        "catch_weights": equation.weight(start + 0.5),
    }
