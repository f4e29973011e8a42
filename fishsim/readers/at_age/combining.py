"""Makes one stock of a file's sexes, areas, seasons and iterations, or refuses to where that cannot be right."""

import warnings
from collections.abc import Mapping

import numpy as np

from fishsim.arrays import Bools, Floats
from fishsim.errors import InputError, Notes, Place, listing
from fishsim.models.population.catch import exploitation_rate
from fishsim.models.population.pooling import (
    OF_THE_STOCK,
    Quantities,
    numbers_by_season,
    over_groups,
    over_seasons,
    spawning_biomass,
    spawning_seasons,
)
from fishsim.readers.at_age.age_table import AgeTable
from fishsim.readers.at_age.quantities import in_words
from fishsim.readers.at_age.stock_file import AXES, TOTALS, InParts, StockFile, StockParts
from fishsim.readers.at_age.units import in_common_units, with_instantaneous_f

_RESULTS = ("stock_number", "f")
_FAR_IN_SSB = 0.01
_FAR_IN_CATCH = 0.05
_SHARE_FROM_CATCH = (
    "it has no F by season, so the share of F before spawning is judged from the catch. That is too high, and leaves "
    "the SSB about 3% low at an F of 0.5 and 10% at 1.2; if fishing is even, give --f-before-spawning as that of M"
)
ONE_SEASON = "one season's M, F and catch are no year's; leave this out, and the seasons are added up"


def combined(parts: StockParts, notes: Notes, is_assessed: bool) -> StockFile:
    """Unless `is_assessed`, only the catch and the biology are wanted, and those must be of one iteration."""
    quantities = {name: one for name, one in parts.quantities.items() if not np.isnan(one.values).all()}
    empty = {name: one.table for name, one in parts.quantities.items() if name not in quantities}
    quantities, units = in_common_units(quantities, notes)
    is_whole = all(len(labels) == 1 for labels in parts.labels.values())
    if is_assessed or not is_whole:
        quantities = with_instantaneous_f(quantities, notes)
    if is_whole or not quantities:
        tables = {name: one.table._replace(values=one.values[0, 0, 0, 0]) for name, one in quantities.items()}
        return StockFile(parts.place, empty | tables, units=units)
    if not is_assessed:
        _refuse_iterations(parts, quantities)

    totals = {name: quantities.pop(name) for name in TOTALS.values() if name in quantities}
    frame = _frame(quantities)
    shape = (*(len(parts.labels[axis]) for axis in AXES), len(frame.years), len(frame.ages))
    values = {
        name: np.broadcast_to(one.table._replace(values=one.values).on(frame.years, frame.ages), shape)
        for name, one in quantities.items()
    }
    if shape[1] > 1 and shape[2] > 1:  # fish may move between areas within a year, so those are pooled first
        values = over_groups({name: cells.swapaxes(0, 1) for name, cells in values.items()})
    groups = _by_year(
        parts, {name: cells.reshape(-1, *shape[2:]) for name, cells in values.items()}, is_assessed, notes
    )
    whole = _pooled(parts, groups, notes)
    tables = {name: _as_table(name, _median(cells), frame, quantities) for name, cells in whole.items()}
    for name, one in totals.items():
        tables[name] = one.table._replace(values=_median(one.values.sum(axis=(0, 1, 2))))
    iterations = None
    if is_assessed and len(parts.labels["iter"]) > 1:
        iterations = {name: _cut(cells, frame, tables[name]) for name, cells in whole.items()}
    by_group = None
    if len(next(iter(groups.values()))) > 1:
        by_group = {name: _cut(_median(cells.swapaxes(0, 1)), frame, tables[name]) for name, cells in groups.items()}
    return StockFile(parts.place, empty | tables, units=units, iterations=iterations, groups=by_group)


def _refuse_iterations(parts: StockParts, quantities: Mapping[str, InParts]) -> None:
    for name, one in quantities.items():
        first = np.broadcast_to(one.values[:, :, :, :1], one.values.shape)
        if name not in _RESULTS and not np.array_equal(one.values, first, equal_nan=True):
            labels = parts.labels["iter"]
            problem = f"the {in_words(name)} differs between {len(labels):,} iterations, and an assessment takes one"
            raise InputError(parts.place, f"{problem}; choose it with --where {parts.columns['iter']}={labels[0]}")


def _frame(quantities: Mapping[str, InParts]) -> AgeTable:
    """A table that spans the years and ages of them all."""
    tables = [one.table for one in quantities.values()]
    years = range(min(table.years[0] for table in tables), max(table.years[-1] for table in tables) + 1)
    ages = range(min(table.ages[0] for table in tables), max(table.ages[-1] for table in tables) + 1)
    return tables[0].spanning(years, ages)


def _cut(values: Floats, frame: AgeTable, own: AgeTable) -> Floats:
    return frame._replace(values=values).on(own.years, own.ages)


def _as_table(name: str, values: Floats, frame: AgeTable, quantities: Mapping[str, InParts]) -> AgeTable:
    own = quantities[name].table if name in quantities else frame
    return own._replace(values=_cut(values, frame, own))


def _median(values: Floats) -> Floats:
    """Over the first axis. An iteration that failed has no values."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # of cells that have none in any
        return np.asarray(np.nanmedian(values, axis=0))


def _by_year(parts: StockParts, values: Quantities, is_assessed: bool, notes: Notes) -> Quantities:
    """From [group, season, iteration, year, age], without the seasons."""
    seasons = parts.labels["season"]
    by_season = {name: cells.swapaxes(0, 1) for name, cells in values.items()}
    if len(seasons) == 1:
        return {name: cells[0] for name, cells in by_season.items()}
    spawns = spawning_seasons(by_season)
    when = listing(label for label, own in zip(seasons, spawns, strict=True) if own.any())
    remark = f"its {len(seasons)} seasons are made one year, with the numbers of the first"
    remark += f", and F, M and the catch added up; fish spawn in season {when}"
    if (np.nan_to_num(by_season.get("maturity", 0.0)) * ~spawns).any():
        remark += ", which is the first with the most mature fish"
    notes.note(parts.place, f"{remark}, so stock.wt, mat, harvest.spwn and m.spwn of other seasons are not used")
    whole = over_seasons(by_season)
    if is_assessed and values.keys() >= {"stock_number", "f", "m", "weights", "maturity"}:
        _doubt_one_year(by_season, whole, spawns, parts.place, notes)
    elif "f" not in values and "maturity" in values and np.nan_to_num(whole["f_before_spawning"]).any():
        notes.warn(parts.place, _SHARE_FROM_CATCH)
    return whole


def _doubt_one_year(by_season: Quantities, whole: Quantities, spawns: Bools, place: Place, notes: Notes) -> None:
    """A year with even rates has the seasons' survivors, but not quite their catch."""
    ssb = _ratio_of_sums(spawning_biomass(whole), np.where(spawns, spawning_biomass(by_season), 0).sum(axis=0))
    if abs(ssb - 1) > _FAR_IN_SSB:
        doubt = (
            f"its numbers do not follow from season to season by F and M, so the SSB here is {ssb:.3g} times its own"
        )
        notes.warn(place, f"{doubt}; check that F and M are each season's part of the year's")
    else:
        notes.note(place, "the numbers (stock.n) of later seasons are not used, except as a check")
    yearly = whole["stock_number"] * exploitation_rate(whole["f"], whole["m"])
    seasonal = np.nansum(numbers_by_season(by_season) * exploitation_rate(by_season["f"], by_season["m"]), axis=0)
    weights = whole.get("catch_weights", whole["weights"])
    catch = _ratio_of_sums(yearly * weights, seasonal * weights)
    if abs(catch - 1) > _FAR_IN_CATCH:
        doubt = f"its fishing is so seasonal that the same F over a whole year takes {catch:.3g} times the catch"
        notes.warn(place, f"{doubt}; divide any catch or yield here by that")


def _ratio_of_sums(top: Floats, bottom: Floats) -> float:
    is_known = ~np.isnan(top + bottom)
    return float(top[is_known].sum() / bottom[is_known].sum()) if bottom[is_known].any() else np.nan


def _pooled(parts: StockParts, groups: Quantities, notes: Notes) -> Quantities:
    axes = [axis for axis in ("unit", "area") if len(parts.labels[axis]) > 1]
    if not axes:
        return {name: cells[0] for name, cells in groups.items()}
    what = " and ".join(f"{parts.columns[axis]} {listing(parts.labels[axis])}" for axis in axes)
    choice = " ".join(f"--where {parts.columns[axis]}={parts.labels[axis][0]}" for axis in axes)
    whole = over_groups(groups)
    for name in (name for name in OF_THE_STOCK if name in groups):
        if np.isnan(groups[name]).all(axis=(1, 2, 3)).any():
            problem = f"the {in_words(name)} is missing for one of {what}"
            raise InputError(parts.place, f"{problem}; fill it in, or take another alone, as with {choice}")
    for name in (name for name in OF_THE_STOCK if name in groups and "stock_number" not in groups):
        if (np.isnan(whole[name]) & ~np.isnan(groups[name]).any(axis=0)).any():
            problem = f"the {in_words(name)} differs between {what}, and there are no numbers to weight it by"
            advice = f"give the whole stock's with --{name.replace('_', '-')}, or assess each alone, as with {choice}"
            raise InputError(parts.place, f"{problem}; {advice}")
    notes.note(parts.place, f"{what} are pooled into one stock, which has the sum of their numbers, catch and SSB")
    return whole
