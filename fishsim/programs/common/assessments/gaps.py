"""A catch for a model that takes gaps in it, and that spans the years and ages of its surveys too."""

from typing import NamedTuple

import numpy as np

from fishsim.arrays import Bools, Floats
from fishsim.errors import Notes
from fishsim.readers.at_age.age_table import AgeTable
from fishsim.readers.declarations import Settings

_OF_THE_STOCK = ("m", "weights", "maturity")


class Surveyed(NamedTuple):
    """How far the surveys' values reach."""

    years: range
    first_age: int
    keeps_zero_weights: bool = False  # as SAM does, where the fit is to be SAM's


def spanning_surveys(section: Settings, tables: dict[str, AgeTable], surveyed: Surveyed, notes: Notes) -> AgeTable:
    """The catch, with NaN for what is negative or lies beyond it.

    It reaches back to earlier years and younger ages only if the catch's own files have the biology there, and on to
    later years as far as that biology can be carried.
    """
    catch = tables["catch"]
    biology = [tables[name] for name in _OF_THE_STOCK if name in tables and name not in section]
    first_year, first_age = catch.years[0], catch.ages[0]
    if biology and not section.keys() & set(_OF_THE_STOCK):
        first_year = min(first_year, max(surveyed.years[0], *(table.years[0] for table in biology)))
        first_age = min(first_age, max(surveyed.first_age, *(table.ages[0] for table in biology)))
    last_year = max(catch.years[-1], min([surveyed.years[-1], *(table.years[-1] + 1 for table in biology)]))
    negative = np.argwhere(catch.values < 0)
    if len(negative):
        place = catch.place(catch.years[negative[0, 0]], catch.ages[negative[0, 1]])
        notes.note(place, f"{len(negative)} negative catch(es), the first of them here, are taken as missing")
    catch = catch._replace(values=np.where(catch.values < 0, np.nan, catch.values))
    return catch.spanning(range(first_year, last_year + 1), range(first_age, catch.ages[-1] + 1))


def missing_cells(catch: Floats, columns: range) -> Bools:
    """On these columns, the last of which pools all older ones. That is missing unless only its oldest ages are."""
    is_missing = np.isnan(catch)
    pooled = is_missing[:, columns[-1] :]
    has_gap = pooled[:, 0] | (pooled[:, :-1] & ~pooled[:, 1:]).any(axis=1)
    return np.column_stack([is_missing[:, columns[0] : columns[-1]], has_gap])


def filled_where_not_caught(table: AgeTable, years: range, ages: range, catch: Floats) -> AgeTable:
    """A quantity of the catch has no value where there is none. It is given that of the nearest year, or else age."""
    given = table.spanning(years, ages)
    values = np.where((given.values < 0) & (catch == 0), np.nan, given.values)
    filled = values.copy()
    for lines in (filled.T, filled):
        for line in lines:
            known = np.flatnonzero(~np.isnan(line))
            if 0 < len(known) < len(line):
                line[:] = line[known[np.abs(known - np.arange(len(line))[:, None]).argmin(axis=1)]]
    return given._replace(values=np.where(catch > 0, values, filled))
