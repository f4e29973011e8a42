"""Catch at age with its biology, from any of its sources, lined up and pooled to the ages wanted."""

from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

import numpy as np

from fishsim import limits
from fishsim.arrays import Bools, Floats
from fishsim.errors import InputError, Notes, Place, listing
from fishsim.programs.vpa.settings import BIOLOGY, TUNED
from fishsim.readers.at_age.age_table import AgeTable
from fishsim.readers.at_age.discards import as_whole_catch
from fishsim.readers.at_age.lowestoft_suite import is_lowestoft, read_lowestoft, tuning_files_of
from fishsim.readers.at_age.settings import grid_values, is_matrix, names_file, read_maturity, yearly_values
from fishsim.readers.at_age.stacked import read_whole_stock
from fishsim.readers.declarations import Settings
from fishsim.readers.fields import NOT_NEGATIVE, Range
from fishsim.readers.settings import Node
from fishsim.readers.source import Source
from fishsim.readers.stocks.growth import read_growth
from fishsim.readers.tables.selection import read_selection
from fishsim.readers.tables.table import decimal_mark, table_of


class CatchData(NamedTuple):
    name: str
    years: range
    ages: range
    catch: Floats
    biology: dict[str, Floats]  # [year, age], for those of BIOLOGY that are known
    maturity_decline: Floats  # [age]
    sizes: dict[str, Floats]  # lengths and weights by age, if they came from a growth equation
    products: dict[str, Floats]  # by year: the catch's calculated weight and mean age, and landings over that weight
    biomass_factor: Floats  # by year
    holds_older_fish: bool  # whether the oldest age is known to be a plus group
    is_suite: bool
    placeholders: dict[str, Bools]  # [year, age], for each kind of weight: where a 0 has been filled in


def _tables(section: Settings, source: Source, notes: Notes) -> tuple[dict[str, AgeTable], bool]:
    """The catch with whatever else its source holds, and whether that source has no way to mark a plus group."""
    if is_lowestoft(source):
        for key in section.keys() & {"where", "sum_over", "sheet"}:
            section[key].fail("this is for a table, and the catch is in Lowestoft files")
        return as_whole_catch(read_lowestoft(source, notes, decimal_mark(section), _survey_paths(section)), notes), True
    table = table_of(section, "catch", source)
    summed = [table.find(node) for node in section["sum_over"].separated()] if "sum_over" in section else []
    tables = read_whole_stock(table, summed, [setting.name for setting in BIOLOGY if setting.name in section])
    return as_whole_catch(tables, notes), len(tables) > 1


def _survey_paths(section: Settings) -> list[Path]:
    nodes = section["surveys"].items() if "surveys" in section else []
    return [node.folder / node.value for node in nodes if isinstance(node.value, str) and not node.held]


def _refuse_missing_years(table: AgeTable, years: range, values: Floats) -> None:
    missing = [year for year, row in zip(years, values, strict=True) if np.isnan(row).all()]
    if missing:
        first, last = max(pairwise([years[0] - 1, *missing, years[-1] + 1]), key=lambda ends: (ends[1] - ends[0], ends))
        advice = f"; the longest unbroken run is --years {first + 1}-{last - 1}" * (last - first > 2)
        raise InputError(table.file, f"the catch of year {listing(missing, 30)} is missing{advice}")


def _with_moving_plus_group(table: AgeTable, years: range, wanted: range, values: Floats, notes: Notes) -> range:
    """The ages that every year has. Where the plus group starts younger, the ages past it are empty."""
    ends = table.ages[-1] - (~np.isnan(values))[:, ::-1].argmax(axis=1)
    for year, end in zip(years, ends.tolist(), strict=True):
        table.cells([year], range(table.ages[0], end + 1), NOT_NEGATIVE, "catch")
    short, last = np.flatnonzero(ends < table.ages[-1]), int(ends.min())
    if not short.size:
        return wanted
    early = np.flatnonzero(ends < wanted[-1])
    is_an_era = len(early) > 1 and (np.diff(early) == 1).all() and (early[0] == 0 or early[-1] == len(years) - 1)
    if early.size and not is_an_era:
        year, age = years[early[0]], int(ends[early[0]]) + 1
        advice = f"write 0 if there was none, or give --ages {wanted[0]}-{last} if the plus group started younger"
        raise InputError(table.place(year, age), f"the catch for {year}, age {age}, is missing; {advice}")
    doubt = f"in {listing(years[row] for row in short)} the catch stops short of age {table.ages[-1]}"
    notes.warn(table.file, f"{doubt}, so age {min(last, wanted[-1])} holds all older fish throughout")
    return range(wanted[0], min(last, wanted[-1]) + 1)


def _find_surveys(section: Settings, source: Source, notes: Notes) -> None:
    paths = [] if source.holds_table else tuning_files_of(source)
    if len(paths) != 1:
        held = (
            f"there are several here ({listing(path.name for path in paths)})"
            if paths
            else "the catch has none with it"
        )
        raise InputError(source.place, f"{section.value('method')} needs surveys, and {held}; name them with --surveys")
    section["surveys"] = Node(str(paths[0]), Place(str(paths[0])), notes)


def read_catch_data(section: Settings, notes: Notes) -> CatchData:
    source = section["catch"].source(folders=True)
    if section.value("method") in TUNED and "surveys" not in section:
        _find_surveys(section, source, notes)
    tables, is_suite = _tables(section, source, notes)
    table = tables["catch"]
    years, wanted = (_span(section, key, whole) for key, whole in (("years", table.years), ("ages", table.ages)))
    values = table.cells(years, table.ages, NOT_NEGATIVE, "catch", complete=False)
    _refuse_missing_years(table, years, values)
    wanted = _with_moving_plus_group(table, years, wanted, values, notes)
    if len(years) < 2 or len(wanted) < 2:
        raise InputError(source.place, "a cohort analysis needs at least two years and two ages")
    catch = np.nan_to_num(values)
    if "under_reporting" in section:
        catch /= 1 - yearly_values(section["under_reporting"], years, section.bounds("under_reporting"), 0.0)[:, None]

    sizes = _growth(section, table.ages)
    biology, decline = _biology(section, tables, years, wanted, ~np.isnan(values), sizes, notes)
    for name, other in (("catch_weights", "weights"), ("weights", "catch_weights")):
        if name not in biology and other in biology:
            biology[name] = biology[other]
    products = _products(section, tables, years, catch, biology)
    corrected = section.value("sum_of_products")
    if corrected and not (products["ratio"] > 0).all():
        year = years[int(np.argmin(products["ratio"] > 0))]
        section["sum_of_products"].fail(f"this needs landings, and catch weights at every age; {year} lacks them")
    catch = catch * products["ratio"][:, None] if corrected == "catch" else catch

    first, top = wanted[0] - table.ages[0], wanted[-1] - table.ages[0]
    pooled = {
        name: np.column_stack([grid[:, first:top], _pool(grid[:, top:], catch[:, top:], name.endswith("weights"))])
        for name, grid in biology.items()
    }
    placeholders = {name: _fill_zeros(grid) for name, grid in pooled.items() if name.endswith("weights")}
    if (filled := placeholders.get("weights", np.False_) | placeholders.get("catch_weights", np.False_)).any():
        ages = listing(np.array(wanted)[filled.any(axis=0)])
        doubt = f"{filled.sum()} weight(s) of 0, at age {ages}, are taken as placeholders"
        notes.warn(source.place, f"{doubt}: they are filled from the years around, and left out of means")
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
        placeholders=placeholders,
    )


def _span(section: Settings, key: str, whole: range) -> range:
    first, last = section.value(key, (whole[0], whole[-1]))
    if first not in whole or last not in whole:
        section[key].fail(f"the catch covers the {key} {whole[0]} to {whole[-1]}")
    return range(first, last + 1)


def _fill_zeros(weights: Floats) -> Bools:
    """Interpolate over each age's weights of 0, if it has others, and return where they were."""
    is_placeholder = (weights == 0) & (weights > 0).any(axis=0)
    for column in np.flatnonzero(is_placeholder.any(axis=0)):
        gaps, known = np.flatnonzero(is_placeholder[:, column]), np.flatnonzero(weights[:, column] > 0)
        weights[gaps, column] = np.interp(gaps, known, weights[known, column])
    return np.asarray(is_placeholder)


def _pool(grid: Floats, catch: Floats, is_weight: bool) -> Floats:
    """The catch-weighted mean of the ages that have values; the first of them where nothing was caught."""
    weights = np.where(np.isnan(grid) | (is_weight & (grid == 0)), 0, catch)
    total = weights.sum(axis=1)
    mean = (np.nan_to_num(grid) * weights).sum(axis=1) / np.maximum(total, 1e-300)
    return np.where((total > 0) & (grid.shape[1] > 1), mean, grid[:, 0])


def _growth(section: Settings, ages: range) -> dict[str, Floats]:
    if "growth" not in section:
        return {}
    node = section["growth"]
    equation = read_growth(node)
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
    section: Settings,
    tables: dict[str, AgeTable],
    years: range,
    wanted: range,
    present: Bools,
    sizes: dict[str, Floats],
    notes: Notes,
) -> tuple[dict[str, Floats], Floats]:
    """Each quantity on the catch table's ages. A setting may cover those, or just the ages wanted."""
    all_ages = tables["catch"].ages
    by_name, decline = {}, np.zeros(len(all_ages))
    for name, bounds in ((setting.name, setting.bounds) for setting in BIOLOGY):
        grid = np.full((len(years), len(all_ages)), np.nan)
        if name in section:
            ages = all_ages if _covers(section, name, all_ages, wanted) else wanted
            part = slice(ages[0] - all_ages[0], ages[-1] - all_ages[0] + 1)
            if name == "maturity" and not (names_file(section[name]) or is_matrix(section[name])):
                grid[:, part], decline[part] = read_maturity(section[name], ages)
            else:
                grid[:, part] = grid_values(
                    section[name],
                    years,
                    ages,
                    bounds,
                    name,
                    name != "weights" or "weight_equations" not in section,
                    read_selection(section["where"]) if "where" in section else None,
                )
                if names_file(section[name]) and np.array_equal(grid[:, part], tables["catch"].on(years, ages)):
                    section[name].fail("these are the very numbers of the catch; name another column or file")
        elif name in sizes and "weights" not in section:
            grid[:] = sizes[name]
        elif name in tables:
            table = _stretched(tables[name], years, notes)
            if name == "landings_weights" and "landed_fraction" in tables:  # fish that are never landed have none
                unlanded = tables["landed_fraction"].on(table.years, table.ages) == 0
                table = table._replace(values=np.where(unlanded, np.nan_to_num(table.values), table.values))
            table.cells(years, wanted, bounds, name)
            grid = np.where(present, table.cells(years, all_ages, bounds, name, complete=False), np.nan)
        else:
            continue
        by_name[name] = grid
    return by_name, decline


def _covers(section: Settings, name: str, all_ages: range, wanted: range) -> bool:
    node = section[name]
    if names_file(node):
        return False
    if is_matrix(node):
        return len(all_ages) in (len(node.items()), len(node.items()[0].items()))
    return (
        set(node.by_number(Range(0, limits.AGE))) >= set(all_ages)
        if node.is_mapping
        else len(node.separated()) != len(wanted)
    )


def _stretched(table: AgeTable, years: range, notes: Notes) -> AgeTable:
    """Biology often lags the catch by a year."""
    if years[-1] != table.years[-1] + 1:
        return table
    notes.warn(table.file, f"this ends in {table.years[-1]}, so that year's values stand for {years[-1]} too")
    return table._replace(
        years=range(table.years[0], years[-1] + 1), values=np.vstack([table.values, table.values[-1]])
    )


def _products(
    section: Settings, tables: dict[str, AgeTable], years: range, catch: Floats, biology: dict[str, Floats]
) -> dict[str, Floats]:
    landings = np.full(len(years), np.nan)
    if "landings" in section:
        landings = yearly_values(section["landings"], years, section.bounds("landings"), np.nan)
    elif "landings" in tables:
        landings = tables["landings"].cells(years, tables["landings"].ages[:1], NOT_NEGATIVE, "landings", False)[:, 0]
    with np.errstate(all="ignore"):
        calculated = np.where(catch > 0, catch * biology.get("catch_weights", np.nan), 0).sum(axis=1)
        decimals = section.value("product_decimals")
        return {
            "number": catch.sum(axis=1),
            "mean_age": catch @ np.array(tables["catch"].ages) / catch.sum(axis=1),
            "calculated_weight": calculated,
            "landings": landings,
            "ratio": landings
            / np.where(calculated > 0, calculated if decimals is None else calculated.round(decimals), np.nan),
        }
