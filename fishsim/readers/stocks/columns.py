"""The columns of a stock by age, and a table that has a row for each age."""

from collections.abc import Callable, Mapping
from itertools import pairwise
from typing import Any

import numpy as np

from fishsim.arrays import Floats
from fishsim.errors import InputError, Place
from fishsim.models.population.stock import AT_AGE, Stock
from fishsim.readers.at_age.layouts import AGE_NAMES, ages_in
from fishsim.readers.declarations import BY_AGE, Described, Setting
from fishsim.readers.fields import MORTALITY, PROPORTION, Range
from fishsim.readers.tables.table import DataTable

_SIZE = Range(0, 1e30)
# A setting of a column's name overrides that column.
COLUMN_SETTINGS = (
    Setting("m", BY_AGE, "Natural mortality, in place of the stock's.", bounds=MORTALITY, unit="per year"),
    Setting("maturity", BY_AGE, "The share that spawns, in place of the stock's.", bounds=PROPORTION),
    Setting("selectivity", BY_AGE, "F at each age for an F of 1, in place of the stock's.", bounds=Range(0, 1000)),
    Setting("weight", BY_AGE, "Weight at the start of the year, in place of the stock's.", bounds=_SIZE),
    Setting(
        "number",
        BY_AGE,
        "Numbers at the start of the first year, for all ages or some, as in {2: 47000}.",
        bounds=_SIZE,
    ),
    Setting("catch_weight", BY_AGE, "Weight in the catch.", Described("the stock's, else weight"), _SIZE),
    Setting(
        "landed_fraction",
        BY_AGE,
        "The share of the catch in numbers that is landed.",
        Described("the stock's, else 1"),
        PROPORTION,
    ),
    Setting("landings_weight", BY_AGE, "Weight in the landings.", Described("the stock's, else catch_weight"), _SIZE),
    Setting(
        "f_before_spawning",
        BY_AGE,
        "The share of F that comes before spawning.",
        Described("the stock's, else 0"),
        PROPORTION,
    ),
    Setting(
        "m_before_spawning",
        BY_AGE,
        "The share of M that comes before spawning.",
        Described("the stock's, else 0"),
        PROPORTION,
    ),
    Setting("fecundity", BY_AGE, "The eggs of a mature fish.", bounds=_SIZE),
)
BOUNDS = {setting.name: setting.bounds for setting in COLUMN_SETTINGS}
_OTHER_NAMES = {
    "number": ("numbers", "n", "stock_n"),
    "m": ("natural_mortality",),
    "weight": ("stock_weight", "stock_wt", "wt", "weights"),
    "maturity": ("mat",),
    "selectivity": ("sel", "selection", "partial_recruitment"),
    "catch_weight": ("catch_wt",),
    "landed_fraction": ("landed_frac",),
    "landings_weight": ("landings_wt",),
    "f_before_spawning": ("f_spwn",),
    "m_before_spawning": ("m_spwn",),
    "fecundity": ("eggs",),
}


def stock_of(ages: list[int], columns: Mapping[str, Floats], **details: Any) -> Stock:
    """A column that is not given is NaN."""
    unknown = dict.fromkeys(AT_AGE, np.full(len(ages), np.nan))
    return Stock(np.array(ages), **{**unknown, **columns, **details})


def check_order(ages: list[int], place: Callable[[int], Place]) -> None:
    for row, age in enumerate(ages):
        if age != ages[0] + row:
            raise InputError(place(row), f"expected age {ages[0] + row} here; list each age once, in order")


def read_table_by_age(table: DataTable) -> Stock:
    """Its rows may be in any order."""
    age_column = table.need(AGE_NAMES)
    labels = ages_in(table, age_column)
    ages = [label.age for label in labels]
    order = np.argsort(ages, kind="stable")
    for row, other in pairwise(order.tolist()):
        if ages[row] == ages[other]:
            problem = f"age {ages[row]} is given twice{table.how_to_choose(row, other)}"
            raise InputError(table.place(other, age_column), problem)
    check_order(sorted(ages), lambda row: table.place(order[row], age_column))
    columns = {}
    for name, bounds in BOUNDS.items():
        if (column := table.look_for((name, *_OTHER_NAMES[name]))) is not None:
            columns[name] = table.numbers(column, bounds, True, name)[order]
    return stock_of(sorted(ages), columns, plus_group=any(label.is_plus_group for label in labels))
