"""Settings that go by age or by year: one value for all, a list, or a mapping."""

import re
from collections.abc import Sequence

import numpy as np

from fishsim.arrays import Floats
from fishsim.errors import InputError, listing
from fishsim.models.population.maturity import Maturity
from fishsim.readers.at_age.age_table import AgeTable
from fishsim.readers.at_age.lowestoft import is_lowestoft_file, read_file
from fishsim.readers.at_age.near_limits import clipped_to_one
from fishsim.readers.at_age.quantities import in_words
from fishsim.readers.at_age.stacked import read_quantity, shared_selection
from fishsim.readers.at_age.stock_file import StockFile
from fishsim.readers.fields import NOT_NEGATIVE, PROPORTION, YEAR, Range
from fishsim.readers.idle import account_for_years
from fishsim.readers.r.reading import read_r_stock
from fishsim.readers.settings import Node, Section
from fishsim.readers.tables.opening import TABLE_KEYS, decimal_mark, table_of
from fishsim.readers.tables.selection import Selection
from fishsim.readers.tables.table import YEAR_NAMES


def nodes_for(node: Node, keys: Sequence[int], kind: str, complete: bool = True) -> list[Node | None]:
    """The setting of each age or year. Unless `complete`, a mapping may leave some out."""
    if node.is_mapping:
        by_year = node.by_number(YEAR)
        if by_year and not set(by_year) & set(keys):
            node.fail(f"none of these is among the {kind}s, {keys[0]} to {keys[-1]}")
        if spare := [
            key for key in by_year if key not in keys and not any(by_year[key] is by_year.get(k) for k in keys)
        ]:
            by_year[spare[0]].fail(f"{kind} {spare[0]} is outside the {kind}s, {keys[0]} to {keys[-1]}")
        if complete and (absent := [key for key in keys if key not in by_year]):
            node.fail(f"there is no value for {kind} {listing(absent)}")
        return [by_year.get(key) for key in keys]
    items = node.counted().separated()
    if len(items) not in (1, len(keys)):
        node.fail(f"there are {len(items)} values for the {len(keys)} {kind}s, {keys[0]} to {keys[-1]}")
    return [*items] * (len(keys) // len(items))


def values_for(node: Node, keys: Sequence[int], kind: str, bounds: Range, default: float | None = None) -> Floats:
    nodes = nodes_for(node, keys, kind, default is None)
    return np.array([default if item is None else item.number(bounds) for item in nodes], dtype=float)


def read_maturity(node: Node, ages: Sequence[int]) -> Maturity:
    """By age: a proportion, or `{maximum, decline}` for one that falls with total biomass."""
    pairs = []
    for item in filter(None, nodes_for(node, ages, "age")):
        curve = item.section(("maximum", "decline")) if item.is_mapping else None
        pairs.append(
            (curve["maximum"].number(PROPORTION), curve["decline"].number(NOT_NEGATIVE))
            if curve is not None
            else (item.number(PROPORTION), 0.0)
        )
    return Maturity(*np.array(pairs).T)


def yearly_values(node: Node, years: Sequence[int], bounds: Range, default: float | None = None) -> Floats:
    """As `values_for`, or a table's column, as `{file, column}`. Years that it lacks get the default, if any."""
    if not (node.held or node.has_key("file")):
        return values_for(node, years, "year", bounds, default)
    section = Section({"file": node}, node.place) if node.held else node.section(("file", "column", *TABLE_KEYS))
    table = table_of(section, "file")
    year_column = table.need_years((*YEAR_NAMES, "year_class"))
    is_pair = len(table.header) == 2 and "column" not in section
    column = 1 - year_column if is_pair else table.find(section["column"])
    row_of = table.rows_by_year(year_column)
    numbers = table.numbers(column, bounds, purpose=node.place.what)
    values = np.array([numbers[row_of[year]] if year in row_of else np.nan for year in years])
    account_for_years(node.notes, table.name, (y for y, row in row_of.items() if not np.isnan(numbers[row])), years)
    if default is None and np.isnan(values).any():
        raise InputError(table.place(column=column), f"there is no value for {years[int(np.isnan(values).argmax())]}")
    return np.where(np.isnan(values), np.nan if default is None else default, values)


def names_file(node: Node) -> bool:
    return (
        bool(node.held)
        or node.has_key("file")
        or (isinstance(node.value, str) and bool(re.search(r"[/\\]|\.[A-Za-z]{2,}|^[A-Za-z]", node.value)))
    )


def is_matrix(node: Node) -> bool:
    return node.is_list and all(item.is_list for item in node.items())


def age_table_of(node: Node, quantity: str, years: Sequence[int] = (), shared: Selection | None = None) -> AgeTable:
    """The table by year and age that a setting names, by its path or as `{file}`.

    One with a row for each age holds in all the `years`. `shared` is the choice of rows made for the catch.
    """
    table = clipped_to_one(_named_table(node, quantity, years, shared), quantity, node.notes)
    if years:  # a later year may yet serve a forecast, so the caller answers for those
        account_for_years(node.notes, table.file.source, (year for year in table.years if year <= years[-1]), years)
    return table


def _named_table(node: Node, quantity: str, years: Sequence[int], shared: Selection | None) -> AgeTable:
    keys = ("file", "column", *TABLE_KEYS)
    section = node.section(keys) if node.is_mapping else Section({"file": node}, node.place)
    source = section["file"].source()
    if is_lowestoft_file(source):
        return read_file(source, node.notes, in_words(quantity), decimal_mark(section))[1]
    if source.is_r_file:
        table = read_r_stock(section, source, node.notes, not_needed=())
        if isinstance(table, StockFile):
            return _quantity_of(table, quantity)
    else:
        table = table_of(section, "file", source)
    if shared and "where" not in section:
        table.select(shared_selection(table, shared))
    return read_quantity(table, quantity, table.find(section["column"]) if "column" in section else None, years)


def _quantity_of(stock_file: StockFile, quantity: str) -> AgeTable:
    table = stock_file.tables.get(quantity)
    if table is None or np.isnan(table.values).all():
        raise InputError(stock_file.place, f"this has no {in_words(quantity)}")
    return table


def grid_values(
    node: Node,
    years: Sequence[int],
    ages: Sequence[int],
    bounds: Range,
    quantity: str,
    complete: bool = True,
    shared: Selection | None = None,
) -> Floats:
    """Values[year, age] from a table, or by age, where each age may give its value by year."""
    if names_file(node):
        return age_table_of(node, quantity, years, shared).cells(years, ages, bounds, quantity, complete)
    rows = node.items() if is_matrix(node) else []
    if len(rows) == len(years) != len(ages):  # years by ages, as a table has them
        return np.array([values_for(row, ages, "age", bounds) for row in rows])
    if len(rows) == len(years):
        node.notes.warn(
            node.place,
            "there are as many years as ages, and each inner list is read as one age's years; "
            "a table with a column of years leaves no doubt",
        )
    return np.column_stack([yearly_values(item, years, bounds) for item in filter(None, nodes_for(node, ages, "age"))])
