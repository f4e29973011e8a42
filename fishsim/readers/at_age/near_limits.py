"""Values that working groups keep just past their limits: a share a little above 1, or -1 for one that is missing."""

import numpy as np

from fishsim.arrays import Bools
from fishsim.errors import Notes
from fishsim.models.population.pooling import COUNTS
from fishsim.readers.at_age.age_table import AgeTable
from fishsim.readers.at_age.quantities import in_words

# Past these, a share is more likely a percentage or a month, and is refused. A share of F before spawning is often
# worked out as a ratio of catches, and strays further.
_MOST = {"maturity": 1.05, "landed_fraction": 1.05, "m_before_spawning": 1.05, "f_before_spawning": 1.5}
_MISSING_CODES = (-1, -9, -99, -999, -9999)


def _note(table: AgeTable, cells: Bools, what: str, treatment: str, notes: Notes) -> None:
    row, column = np.argwhere(cells)[0]
    year, age = table.years[row], table.ages[column]
    notes.note(table.place(year, age), f"{cells.sum()} {what}, first in {year} at age {age}, {treatment}")


def _just_above_one(table: AgeTable, quantity: str, treatment: str, notes: Notes) -> Bools:
    cells = (table.values > 1) & (table.values <= _MOST.get(quantity, 1))
    if cells.any():
        what = f"value(s) of {in_words(quantity)} above 1 (up to {table.values[cells].max():.5g})"
        _note(table, cells, what, treatment, notes)
    return np.asarray(cells)


def clipped_to_one(table: AgeTable, quantity: str, notes: Notes) -> AgeTable:
    """For the data of a new assessment."""
    cells = _just_above_one(table, quantity, "are clipped to 1", notes)
    return table._replace(values=np.where(cells, 1, table.values))


def most_accepted(table: AgeTable, quantity: str, notes: Notes) -> float:
    """For another program's assessment, whose spawning biomass would be changed by clipping. It is 1 as a rule."""
    cells = _just_above_one(table, quantity, "are not clipped, so that the SSB stays the assessment's", notes)
    return float(table.values[cells].max(initial=1))


def without_missing_codes(table: AgeTable, quantity: str, notes: Notes) -> AgeTable:
    """Any catch below 0 is one, since a plus group adds up the codes of its ages."""
    cells = table.values < 0 if quantity in COUNTS else np.isin(table.values, _MISSING_CODES)
    if cells.any():
        what = f"value(s) such as {table.values[cells][0]:g} for the {in_words(quantity)}"
        _note(table, cells, what, "are taken as missing", notes)
    return table._replace(values=np.where(cells, np.nan, table.values))
