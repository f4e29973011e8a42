"""Catch at age with its biology, from any of its sources, as a history of the years and ages wanted."""

from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from fishsim.arrays import Bools, Floats
from fishsim.errors import InputError, Notes, Place, listing
from fishsim.models.population.history import WEIGHTS, History, carried_on, usual_mean_f_ages
from fishsim.programs.common.assessments.biology import BiologyReader, Span
from fishsim.programs.common.assessments.catch_files import read_catch_files
from fishsim.programs.common.assessments.gaps import Surveyed, missing_cells, spanning_surveys
from fishsim.readers.at_age.age_table import AgeTable
from fishsim.readers.at_age.settings import yearly_values
from fishsim.readers.at_age.stock_file import StockFile
from fishsim.readers.declarations import Settings
from fishsim.readers.fields import NOT_NEGATIVE
from fishsim.readers.idle import account_for_years
from fishsim.readers.source import Source

_SAM_TAKES_GAPS = "With surveys, fishsim run sam takes gaps in the catch"
_FIELD_OF_SETTING = {"weights": "weight", "catch_weights": "catch_weight", "landings_weights": "landings_weight"}


class CatchSource(NamedTuple):
    """What reading the catch found besides its history."""

    name: str
    sizes: dict[str, Floats]  # lengths and weights by age, if they came from a growth equation
    first_year: int  # of the next two
    totals: dict[str, Floats]  # by year: the catch's calculated weight and mean age, and landings over that weight
    weight_factor: Floats  # by year: what the sum of products has multiplied every weight by
    holds_older_fish: bool  # whether the oldest age is known to be a plus group
    cannot_mark_plus_group: bool
    given: frozenset[str]  # the quantities of BIOLOGY that are known
    is_from_r: bool  # whether it is one of FLR's or SAM's objects
    has_no_plus_group: bool  # by its own word
    has_mean_f_ages: bool
    units: str | None

    @property
    def gives_spawning_biomass(self) -> bool:
        return "weights" in self.given and bool(self.given & {"maturity", "fecundity"})


def read_catch(
    section: Settings, source: Source, notes: Notes, surveyed: Surveyed | None = None
) -> tuple[History, CatchSource]:
    """The history has a plus group only if the oldest age is known to hold older fish.

    For a model that takes gaps in the catch, it also spans what the surveys do, and a missing catch is NaN.
    """
    files, cannot_mark_plus_group = read_catch_files(section, source, notes)
    tables = files.tables
    caught_years = tables["catch"].years
    if surveyed:
        tables["catch"] = spanning_surveys(section, tables, surveyed, notes)
    table = tables["catch"]
    years = _span(section, "years", table.years)
    ages = _span(section, "ages", table.ages)
    values = table.cells(years, table.ages, NOT_NEGATIVE, "catch", complete=False)
    account_for_years(notes, table.file.source, caught_years, years)
    if not surveyed:
        _refuse_missing_years(table, years, values)
        ages = _ages_of_every_year(table, years, ages, values, notes)
    if len(years) < 2 or len(ages) < 2:
        raise InputError(source.place, "an analysis of catch at age needs at least two years and two ages")

    def by_year(key: str, default: float) -> Floats:
        """A list may go by the years of the catch, where surveys add others."""
        own = range(max(years[0], caught_years[0]), min(years[-1], caught_years[-1]) + 1)
        given = dict(zip(own, yearly_values(section[key], own, section.bounds(key), default), strict=True))
        return np.array([given.get(year, default) for year in years])

    catch = np.nan_to_num(values)
    if "under_reporting" in section:
        catch /= 1 - by_year("under_reporting", 0.0)[:, None]
    span = Span(
        years, ages, np.full(values.shape, True) if surveyed else ~np.isnan(values), catch if surveyed else None
    )
    biology = BiologyReader(section, tables, span, notes)
    if "m" not in biology.values:
        raise InputError(section.place, "natural mortality is not known; give it with --m")
    landings = by_year("landings", np.nan) if "landings" in section else _landings_of_files(tables, years)
    totals = _totals(section, table.ages, catch, biology.values.get("catch_weights"), landings)
    corrected = section.value("sum_of_products")
    factor = _sum_of_products(section, years, totals) if corrected else np.ones(len(years))
    if corrected == "catch":
        catch = catch * factor[:, None]
    weight_factor = factor if corrected == "biomass" else np.ones(len(years))

    holds_older_fish = table.marks_plus_group or bool(files.plus_group) or ages[-1] < table.ages[-1]
    columns = range(ages[0] - table.ages[0], ages[-1] - table.ages[0] + 1)
    fields = _pooled_fields(catch, biology, columns, fills_zeros=not (surveyed and surveyed.keeps_zero_weights))
    if surveyed:
        fields["catch_number"][missing_cells(values, columns)] = np.nan
    history = History.of(years, ages, holds_older_fish, _mean_f_ages(section, ages, files, notes), **fields)
    _note_placeholders(history, source.place, notes)
    given = frozenset(biology.values)
    details = CatchSource(
        name=files.title or source.name,
        sizes=biology.sizes,
        first_year=years[0],
        totals=totals,
        weight_factor=weight_factor,
        holds_older_fish=holds_older_fish,
        cannot_mark_plus_group=cannot_mark_plus_group,
        given=given,
        is_from_r=source.is_r_file and cannot_mark_plus_group,
        has_no_plus_group=files.plus_group is False and not holds_older_fish,
        has_mean_f_ages=files.mean_f_ages is not None,
        units=None if section.keys() & {"weights", "growth"} else files.units,
    )
    return history.with_weights_times(weight_factor), details


def _span(section: Settings, key: str, whole: range) -> range:
    first, last = section.value(key, (whole[0], whole[-1]))
    if first not in whole or last not in whole:
        section[key].fail(f"the catch covers the {key} {whole[0]} to {whole[-1]}")
    return range(first, last + 1)


def _mean_f_ages(section: Settings, ages: range, files: StockFile, notes: Notes) -> range:
    usual = usual_mean_f_ages(ages)
    if files.mean_f_ages and "mean_f_ages" not in section:
        first, last = files.mean_f_ages
        if first in ages and last in ages:
            return range(first, last + 1)
        doubt = f"its ages of mean F, {first}-{last}, are not all among those used, so {usual[0]}-{usual[-1]} are taken"
        notes.warn(files.place, f"{doubt}; give --mean-f-ages")
    first, last = section.value("mean_f_ages", (usual[0], usual[-1]), least=ages[0], most=ages[-1])
    return range(first, last + 1)


def _refuse_missing_years(table: AgeTable, years: range, values: Floats) -> None:
    missing = [year for year, row in zip(years, values, strict=True) if np.isnan(row).all()]
    if not missing:
        return
    runs = [range(before + 1, after) for before, after in pairwise([years[0] - 1, *missing, years[-1] + 1])]
    longest = max(reversed(runs), key=len)
    problem = f"the catch of year {listing(missing, 30)} is missing"
    if len(longest) > 1:
        problem += f"; the longest unbroken run is --years {longest[0]}-{longest[-1]}"
    raise InputError(table.file, f"{problem}. {_SAM_TAKES_GAPS}")


def _ages_of_every_year(table: AgeTable, years: range, wanted: range, values: Floats, notes: Notes) -> range:
    """Where the plus group starts younger in some years, the ages past it are empty."""
    oldest = table.ages[-1] - (~np.isnan(values))[:, ::-1].argmax(axis=1)
    gaps = np.argwhere(np.isnan(values) & (np.array(table.ages) < oldest[:, None]))
    if len(gaps):
        year, age = years[gaps[0, 0]], table.ages[gaps[0, 1]]
        problem = f"the catch for {year}, age {age}, is missing; write 0 if there was none"
        raise InputError(table.place(year, age), f"{problem}. {_SAM_TAKES_GAPS}")
    short = np.flatnonzero(oldest < table.ages[-1])
    if not short.size:
        return wanted
    last = min(int(oldest.min()), wanted[-1])
    early = np.flatnonzero(oldest < wanted[-1])
    is_an_era = len(early) > 1 and (np.diff(early) == 1).all() and (early[0] == 0 or early[-1] == len(years) - 1)
    if early.size and not is_an_era:
        year, age = years[early[0]], int(oldest[early[0]]) + 1
        advice = f"write 0 if there was none, or give --ages {wanted[0]}-{last} if the plus group started younger"
        raise InputError(
            table.place(year, age), f"the catch for {year}, age {age}, is missing; {advice}. {_SAM_TAKES_GAPS}"
        )
    remark = f"in {listing(years[row] for row in short)} the catch stops short of age {table.ages[-1]}"
    notes.warn(table.file, f"{remark}, so age {last} holds all older fish throughout")
    return range(wanted[0], last + 1)


def _landings_of_files(tables: dict[str, AgeTable], years: range) -> Floats:
    if "landings" not in tables:
        return np.full(len(years), np.nan)
    return tables["landings"].cells(years, tables["landings"].ages[:1], NOT_NEGATIVE, "landings", False)[:, 0]


def _totals(
    section: Settings, ages: range, catch: Floats, catch_weights: Floats | None, landings: Floats
) -> dict[str, Floats]:
    with np.errstate(all="ignore"):
        products = catch * (np.nan if catch_weights is None else catch_weights)
        calculated = np.where(catch > 0, products, 0).sum(axis=1)
        decimals = (
            section["product_decimals"].whole(section.bounds("product_decimals"))
            if "product_decimals" in section
            else None
        )
        rounded = calculated if decimals is None else calculated.round(decimals)
        totals = {
            "number": catch.sum(axis=1),
            "mean_age": catch @ np.array(ages) / catch.sum(axis=1),
            "calculated_weight": calculated,
            "landings": landings,
            "ratio": landings / np.where(calculated > 0, rounded, np.nan),
        }
    if np.isnan(totals["ratio"]).all():
        section.note_no_effect("without landings and catch weights", "product_decimals")
    return totals


def _sum_of_products(section: Settings, years: range, totals: dict[str, Floats]) -> Floats:
    """Landings over catch x weight, by year. A year with no catch has its neighbours'."""
    is_needed = totals["number"] > 0
    lacking = is_needed & ~(totals["ratio"] > 0)
    if lacking.any() or not is_needed.any():
        year = years[int(lacking.argmax())]
        section["sum_of_products"].fail(f"this needs landings, and catch weights at every age; {year} lacks them")
    return np.asarray(np.interp(years, np.array(years)[is_needed], totals["ratio"][is_needed]))


def _pooled_fields(catch: Floats, biology: BiologyReader, columns: range, fills_zeros: bool) -> dict[str, Any]:
    """The history's fields on these columns of the catch table, the last of which takes in all older ones."""
    first, last = columns[0], columns[-1]

    def pooled(by_setting: dict[str, Floats], catch: Floats) -> dict[str, Floats]:
        fields = {}
        for setting, grid in by_setting.items():
            name = _FIELD_OF_SETTING.get(setting, setting)
            oldest = _mean_over_catch(grid[:, last:], catch[:, last:], name in WEIGHTS)
            fields[name] = np.column_stack([grid[:, first:last], oldest])
        if "catch_weight" in fields and "landings_weights" not in biology.values:
            fields["landings_weight"] = fields["catch_weight"].copy()
        return fields

    fields = pooled(biology.values, catch)
    placeholders = {name: _fill_zeros(fields[name]) for name in WEIGHTS if name in fields and fills_zeros}
    later = {name: carried_on(name, fields[name], rows) for name, rows in pooled(biology.later, catch[-1:]).items()}
    if "fecundity" in fields:
        fecundity = fields.pop("fecundity")
        fields["maturity"] = fields.get("maturity", 1) * fecundity
        if "maturity" in later:
            later["maturity"] = later["maturity"] * fecundity[-1]
    return fields | {
        "catch_number": np.column_stack([catch[:, first:last], catch[:, last:].sum(axis=1)]),
        "maturity_decline": biology.maturity_decline[first : last + 1],
        "placeholders": placeholders,
        "later": {name: rows for name, rows in later.items() if len(rows)},
    }


def _mean_over_catch(grid: Floats, catch: Floats, is_weight: bool) -> Floats:
    """The catch-weighted mean of the ages that have values; the first of them where nothing was caught."""
    weights = np.where(np.isnan(grid) | (is_weight & (grid == 0)), 0, catch)
    total = weights.sum(axis=1)
    mean = (np.nan_to_num(grid) * weights).sum(axis=1) / np.maximum(total, 1e-300)
    return np.where((total > 0) & (grid.shape[1] > 1), mean, grid[:, 0])


def _fill_zeros(weights: Floats) -> Bools:
    """Interpolate over each age's weights of 0, if it has others, and return where they were."""
    is_placeholder = (weights == 0) & (weights > 0).any(axis=0)
    for column in np.flatnonzero(is_placeholder.any(axis=0)):
        gaps = np.flatnonzero(is_placeholder[:, column])
        known = np.flatnonzero(weights[:, column] > 0)
        weights[gaps, column] = np.interp(gaps, known, weights[known, column])
    return np.asarray(is_placeholder)


def _note_placeholders(history: History, place: Place, notes: Notes) -> None:
    filled = history.placeholders.get("weight", np.False_) | history.placeholders.get("catch_weight", np.False_)
    if filled.any():
        ages = listing(np.array(history.ages)[filled.any(axis=0)])
        remark = f"{filled.sum()} weight(s) of 0, at age {ages}, are taken as placeholders"
        notes.note(place, f"{remark}: they are filled from the years around, and left out of means")
