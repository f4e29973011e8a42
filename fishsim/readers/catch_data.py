"""Catch at age with its biology, from any of its sources, lined up and pooled to the ages wanted."""

from typing import NamedTuple

import numpy as np

from fishsim import limits
from fishsim.arrays import Bools, Floats
from fishsim.errors import InputError, Notes, Place
from fishsim.models.growth import GrowthEquation
from fishsim.readers.age_table import AgeTable, read_age_table
from fishsim.readers.by_age import grid_values, names_file, read_maturity, yearly_values
from fishsim.readers.fields import MORTALITY, NOT_NEGATIVE, PROPORTION, Range
from fishsim.readers.isoe_deck import EQUATION
from fishsim.readers.lowestoft import is_lowestoft, read_lowestoft
from fishsim.readers.settings import Section
from fishsim.readers.source import Source
from fishsim.readers.table import table_of

BY_YEAR_AND_AGE = {
    "m": MORTALITY,
    "weights": NOT_NEGATIVE,
    "catch_weights": NOT_NEGATIVE,
    "maturity": PROPORTION,
    "fecundity": NOT_NEGATIVE,
    "f_before_spawning": PROPORTION,
    "m_before_spawning": PROPORTION,
    "landed_fraction": PROPORTION,
    "landings_weights": NOT_NEGATIVE,
}
CATCH_KEYS = (
    "catch",
    "years",
    "ages",
    "growth",
    "landings",
    "under_reporting",
    "sum_of_products",
    "product_decimals",
    *BY_YEAR_AND_AGE,
)


class CatchData(NamedTuple):
    name: str
    years: range
    ages: range
    catch: Floats
    biology: dict[str, Floats]  # [year, age], for those of BY_YEAR_AND_AGE that are known
    maturity_decline: Floats  # [age]
    sizes: dict[str, Floats]  # lengths and weights by age, if they came from a growth equation
    products: dict[str, Floats]  # by year: the catch's calculated weight and mean age, and landings over that weight
    biomass_factor: Floats  # by year
    holds_older_fish: bool  # whether the oldest age is known to be a plus group
    is_suite: bool


def read_catch_data(section: Section, given: Source | None, notes: Notes) -> CatchData:
    source = given or section["catch"].source(folders=True)
    is_suite = is_lowestoft(source)
    tables = (
        read_lowestoft(source, notes) if is_suite else {"catch": read_age_table(table_of(section, "catch", source))}
    )
    table = tables["catch"]
    years, wanted = (_span(section, key, whole) for key, whole in (("years", table.years), ("ages", table.ages)))
    values = table.cells(years, table.ages, NOT_NEGATIVE, "catch", complete=False)
    last = table.ages[0] + _always_there(values) - 1 if is_suite else table.ages[-1]
    if last < wanted[-1]:
        notes.warn(
            source.place,
            f"some years have no catch past age {last}, so that age holds all older fish throughout",
        )
        wanted = range(wanted[0], last + 1)
    table.cells(years, range(table.ages[0], last + 1), NOT_NEGATIVE, "catch")
    if len(years) < 2 or len(wanted) < 2:
        raise InputError(source.place, "a cohort analysis needs at least two years and two ages")
    catch = np.nan_to_num(values)
    if "under_reporting" in section:
        catch /= 1 - yearly_values(section["under_reporting"], years, Range(0, below=1), 0.0)[:, None]

    sizes = _growth(section, table.ages)
    biology, decline = _biology(section, tables, years, wanted, ~np.isnan(values), sizes, notes)
    for name, other in (("catch_weights", "weights"), ("weights", "catch_weights")):
        if name not in biology and other in biology:
            biology[name] = biology[other]
    products = _products(section, tables, years, catch, biology)
    corrected = section.choice("sum_of_products", ("catch", "biomass"), "")
    if corrected and not (products["ratio"] > 0).all():
        year = years[int(np.argmin(products["ratio"] > 0))]
        section["sum_of_products"].fail(f"this needs landings, and catch weights at every age; {year} lacks them")
    catch = catch * products["ratio"][:, None] if corrected == "catch" else catch

    first, top = wanted[0] - table.ages[0], wanted[-1] - table.ages[0]
    pooled = {
        name: np.column_stack([grid[:, first:top], _pool(grid[:, top:], catch[:, top:])])
        for name, grid in biology.items()
    }
    return CatchData(
        name=source.name,
        years=years,
        ages=wanted,
        catch=np.column_stack([catch[:, first:top], catch[:, top:].sum(axis=1)]),
        biology=pooled,
        maturity_decline=decline[first : top + 1],
        sizes=sizes,
        products=products,
        biomass_factor=products["ratio"] if corrected == "biomass" else np.ones(len(years)),
        holds_older_fish=table.marks_plus_group or wanted[-1] < table.ages[-1],
        is_suite=is_suite,
    )


def _span(section: Section, key: str, whole: range) -> range:
    first, last = section[key].span() if key in section else (whole[0], whole[-1])
    if first not in whole or last not in whole:
        section[key].fail(f"the catch covers the {key} {whole[0]} to {whole[-1]}")
    return range(first, last + 1)


def _always_there(values: Floats) -> int:
    """How many ages every year has, where a plus group that moves has left the oldest ones empty."""
    count = int((values.shape[1] - (~np.isnan(values))[:, ::-1].argmax(axis=1)).min())
    rows = np.flatnonzero(np.isnan(values[:, count - 1 :]).any(axis=1))
    is_an_era = len(rows) > 1 and (np.diff(rows) == 1).all() and (rows[0] == 0 or rows[-1] == len(values) - 1)
    return count if is_an_era else values.shape[1]


def _pool(grid: Floats, catch: Floats) -> Floats:
    """The catch-weighted mean of the ages that have values; the first of them where nothing was caught."""
    weights = np.where(np.isnan(grid), 0, catch)
    total = weights.sum(axis=1)
    mean = (np.nan_to_num(grid) * weights).sum(axis=1) / np.maximum(total, 1e-300)
    return np.where((total > 0) & (grid.shape[1] > 1), mean, grid[:, 0])


def _growth(section: Section, ages: range) -> dict[str, Floats]:
    if "growth" not in section:
        return {}
    node = section["growth"]
    equation = GrowthEquation(**node.section(field.name for field in EQUATION.fields).record(EQUATION.fields))
    if equation.t0 >= ages[0]:
        node.fail(f"t0 leaves fish no length at age {ages[0]}")
    start = np.array(ages, dtype=float)
    sizes = (
        equation.length(start),
        equation.weight(start),
        equation.length(start + 0.5),
        equation.weight(start + 0.5),
    )
    return dict(
        zip(
            ("age", "length", "weights", "catch_length", "catch_weights"),
            (np.array(ages), *sizes),
            strict=True,
        )
    )


def _biology(
    section: Section,
    tables: dict[str, AgeTable],
    years: range,
    wanted: range,
    present: Bools,
    sizes: dict[str, Floats],
    notes: Notes,
) -> tuple[dict[str, Floats], Floats]:
    """Each quantity on the catch table's ages. A setting may cover those, or just the ages wanted."""
    all_ages = tables["catch"].ages
    found, decline = {}, np.zeros(len(all_ages))
    for name, bounds in BY_YEAR_AND_AGE.items():
        grid = np.full((len(years), len(all_ages)), np.nan)
        if name in section:
            ages = all_ages if _covers(section, name, all_ages, wanted) else wanted
            part = slice(ages[0] - all_ages[0], ages[-1] - all_ages[0] + 1)
            if name == "maturity" and not names_file(section[name]):
                grid[:, part], decline[part] = read_maturity(section[name], ages)
            else:
                grid[:, part] = grid_values(
                    section[name],
                    years,
                    ages,
                    bounds,
                    name,
                    name != "weights" or "weight_equations" not in section,
                )
        elif name in sizes and "weights" not in section:
            grid[:] = sizes[name]
        elif name in tables:
            table = _stretched(tables[name], years, notes)
            table.cells(years, wanted, bounds, name)
            grid = np.where(present, table.cells(years, all_ages, bounds, name, complete=False), np.nan)
        else:
            continue
        found[name] = grid
    return found, decline


def _covers(section: Section, name: str, all_ages: range, wanted: range) -> bool:
    node = section[name]
    if names_file(node):
        return False
    return (
        set(node.by_number(Range(0, limits.AGE))) >= set(all_ages)
        if node.is_mapping
        else len(node.separated()) != len(wanted)
    )


def _stretched(table: AgeTable, years: range, notes: Notes) -> AgeTable:
    """Biology often lags the catch by a year."""
    if years[-1] != table.years[-1] + 1:
        return table
    source = Place(table.place(table.years[0], table.ages[0]).source)
    notes.warn(source, f"this ends in {table.years[-1]}, so that year's values stand for {years[-1]} too")
    return table._replace(
        years=range(table.years[0], years[-1] + 1), values=np.vstack([table.values, table.values[-1]])
    )


def _products(
    section: Section, tables: dict[str, AgeTable], years: range, catch: Floats, biology: dict[str, Floats]
) -> dict[str, Floats]:
    landings = np.full(len(years), np.nan)
    if "landings" in section:
        landings = yearly_values(section["landings"], years, NOT_NEGATIVE, np.nan)
    elif "landings" in tables:
        landings = tables["landings"].cells(years, tables["landings"].ages[:1], NOT_NEGATIVE, "landings", False)[:, 0]
    with np.errstate(all="ignore"):
        calculated = np.where(catch > 0, catch * biology.get("catch_weights", np.nan), 0).sum(axis=1)
        decimals = section.whole("product_decimals", None, Range(-10, 10))
        return {
            "number": catch.sum(axis=1),
            "mean_age": catch @ np.array(tables["catch"].ages) / catch.sum(axis=1),
            "calculated_weight": calculated,
            "landings": landings,
            "ratio": landings
            / np.where(calculated > 0, calculated if decimals is None else calculated.round(decimals), np.nan),
        }
