"""A table's column of effort. A catch is divided by it, and an index or a catch rate is not."""

import re

import numpy as np

from fishsim.arrays import Floats
from fishsim.errors import quoted
from fishsim.readers.at_age.age_table import AgeTable
from fishsim.readers.at_age.layouts import AGE_NAMES, read_age_table
from fishsim.readers.tables.labels import plain_name
from fishsim.readers.tables.table import DataTable

CATCH_NAMES = ("catch", "catch_n", "catch_number", "catch_numbers", "catches", "caught", "landings")
_RATE_WORDS = {"index", "indices", "idx", "per", "rate", "density", "mean", "standardised", "standardized"}
_RATE = re.compile(r"[cldnwb]pu[ea]|/")  # cpue and its like, or units such as kg/h


def effort_to_divide_by(table: DataTable, column: int | None, name: str) -> int | None:
    """The column of effort, if the values are to be divided by it. `column` is None if each age has its own."""
    effort = table.look_for(["effort"])
    if effort is None or effort == column:
        return None
    place = table.place(column=effort)
    if column is None:
        remark = "the values at each age are taken as catches, and divided by this"
        table.notes.note(place, f"{remark}; if they are catch rates already, take this column out")
        return effort
    header = table.header[column]
    words = set(re.split(r"_|(?<=[a-z])(?=[0-9])", plain_name(header)))
    if words & _RATE_WORDS or _RATE.search(header.lower()):
        table.account_for(effort, "not used", "nothing")
        remark = f"this is not used, since {quoted(header)} is an index already"
        table.notes.note(place, f'{remark}; only a column of catches, headed "catch", is divided by it')
        return None
    efforts = table.numbers(effort, purpose="effort")
    efforts = efforts[efforts > 0]
    if words & set(CATCH_NAMES) or len(set(efforts)) < 2:  # a steady effort changes only the catchability
        table.notes.note(place, f"{quoted(header)} is divided by this")
        return effort
    doubt = f"{quoted(header)} of {name} is taken as a catch, and divided by this"
    size = f"which runs from {efforts.min():g} to {efforts.max():g}"
    table.notes.warn(place, f'{doubt}, {size}; head it "catch" if that is right, or "cpue" if it is a rate already')
    return effort


def effort_by_row(table: DataTable, effort: int) -> Floats:
    """NaN where it is missing, 0 or negative."""
    values = table.numbers(effort, purpose="effort")
    return np.where(values > 0, values, np.nan)


def effort_by_cell(table: DataTable, effort: int, catches: AgeTable) -> Floats:
    """[year, age], or one column for all ages. In a long table, a year's effort may stand on only one of its rows."""
    years = table.years(table.need_years())
    efforts = effort_by_row(table, effort)
    yearly = np.full((len(catches.years), 1), np.nan)
    for row, year in enumerate(catches.years):
        given = set(efforts[(years == year) & ~np.isnan(efforts)])
        if len(given) == 1:
            yearly[row] = given.pop()
    if table.look_for(AGE_NAMES) is None:
        return yearly
    own = read_age_table(table, "effort", effort).values
    return np.where(np.isnan(own), yearly, np.where(own > 0, own, np.nan))
