"""Another program's assessment, by year and age: a column for each quantity, or FLR's long export."""

from typing import Any

import numpy as np

from fishsim.arrays import Floats
from fishsim.errors import InputError, Notes, Place, listing
from fishsim.models.population.catch import exploitation_rate
from fishsim.models.population.history import BIOLOGY, TIMING, History
from fishsim.models.population.stock import age_one_year
from fishsim.readers.at_age.age_table import AgeTable
from fishsim.readers.at_age.layouts import is_long, read_age_table
from fishsim.readers.at_age.stacked import quantity_column
from fishsim.readers.fields import MORTALITY, PROPORTION, Range
from fishsim.readers.settings import Section
from fishsim.readers.stocks.saved_assessment import within
from fishsim.readers.tables.labels import plain_name
from fishsim.readers.tables.table import DataTable

_SIZE = Range(0, 1e30)
_QUANTITIES = {
    "number": (_SIZE, "number", "numbers", "n", "stock_n", "stock_number"),
    "f": (MORTALITY, "f", "harvest", "fishing_mortality"),
    "m": (MORTALITY, "m", "natural_mortality"),
    "weight": (_SIZE, "weight", "stock_wt", "stock_weight", "weights", "wt"),
    "maturity": (PROPORTION, "maturity", "mat"),
    "catch_weight": (_SIZE, "catch_weight", "catch_wt", "catch_weights"),
    "landings_weight": (_SIZE, "landings_weight", "landings_wt", "landings_weights"),
    "landed_fraction": (PROPORTION, "landed_fraction", "landed_frac"),
    "f_before_spawning": (PROPORTION, "f_before_spawning", "harvest_spwn", "f_spwn"),
    "m_before_spawning": (PROPORTION, "m_before_spawning", "m_spwn"),
    "catch_number": (_SIZE, "catch_number", "catch_n"),
    "landed_number": (_SIZE, "landed_number", "landings_n"),
    "discarded_number": (_SIZE, "discarded_number", "discards_n"),
}
_NEEDED = ("number", "f", "m", "weight", "maturity")
RECENT_YEARS = 3


def holds_history(table: DataTable) -> bool:
    if not is_long(table) or len(set(table.texts(table.need_years()))) < 2:
        return False
    named = quantity_column(table)
    names = {plain_name(label) for label in (table.header if named is None else set(table.texts(named)))}
    return bool(names.intersection(_QUANTITIES["f"][1:]))


def _tables(table: DataTable) -> dict[str, AgeTable]:
    named, tables = quantity_column(table), {}
    slots = [] if named is None else [plain_name(label) for label in table.labels(named, "which quantity")]
    for quantity, (_, *names) in _QUANTITIES.items():
        if named is None and (column := table.look_for(map(str, names))) is not None:
            tables[quantity] = read_age_table(table, quantity, column)
        elif rows := [row for row, slot in enumerate(slots) if slot in names]:
            tables[quantity] = read_age_table(table.only(rows), quantity, table.need(("data", "value")))
    tables = {name: one for name, one in tables.items() if not np.isnan(one.values).all()}
    if missing := [name for name in _NEEDED if name not in tables]:
        raise InputError(
            table.place(), f"a stock by year and age needs {listing(missing)}; it has {listing(tables, 20)}"
        )
    return tables


def read_history(table: DataTable, section: Section) -> tuple[History, Floats | None, bool]:
    """The years that have an F; the next year's numbers, if there are any; and whether a plus group is marked."""
    tables = _tables(table)
    fished = np.flatnonzero(~np.isnan(tables["f"].values).all(axis=1))
    years, ages = tables["f"].years[fished[0] : fished[-1] + 1], tables["number"].ages

    def cells(name: str, default: Any) -> Floats:
        if name not in tables:
            return np.broadcast_to(default, (len(years), len(ages)))
        is_whole = name in (*_NEEDED, *TIMING)  # the others have no value where nothing was caught
        values = tables[name].cells(years, ages, _QUANTITIES[name][0], name.replace("_", " "), is_whole)  # type: ignore[arg-type]
        return np.where(np.isnan(values), 0 if name.endswith("weight") else default, values)

    values = {name: cells(name, 0.0) for name in (*_NEEDED, *TIMING)}
    values["catch_weight"] = cells("catch_weight", values["weight"])
    values["landings_weight"] = cells("landings_weight", values["catch_weight"])
    values["catch_number"] = catch = cells(
        "catch_number", values["number"] * exploitation_rate(values["f"], values["m"])
    )
    discarded = cells("discarded_number", np.nan)
    landed = cells("landed_number", catch - np.nan_to_num(discarded))
    whole = np.where(np.isnan(discarded), catch, landed + discarded)
    values["landed_fraction"] = cells(
        "landed_fraction", np.clip(np.divide(landed, whole, np.ones(whole.shape), where=whole > 0), 0, 1)
    )
    following = tables["number"].cells([years[-1] + 1], ages, _SIZE, "number", False)[0]
    usual = ages[len(ages) // 3 : len(ages) - (len(ages) > 3)]
    history = History(years, ages, values, within(section["mean_f_ages"], ages) if "mean_f_ages" in section else usual)
    return (
        history,
        None if np.isnan(following[1:]).any() else np.nan_to_num(following),
        tables["number"].marks_plus_group,
    )


def seems_a_plus_group(history: History) -> bool:
    """Whether the oldest age is nearer to the survivors of the two oldest than to those of the age below alone."""
    numbers, z = history.values["number"], history.values["f"] + history.values["m"]
    with np.errstate(all="ignore"):
        alone, pooled = (np.log(age_one_year(numbers, z, plus)[:-1, -1] / numbers[1:, -1]) for plus in (False, True))
    return bool(np.abs(pooled[np.isfinite(alone + pooled)]).sum() < np.abs(alone[np.isfinite(alone + pooled)]).sum())


def mean_columns(history: History, windows: tuple[range, range], place: Place, notes: Notes) -> dict[str, Floats]:
    """The means by age. The fraction landed is weighted by the catch, and unfished years have no selectivity."""
    biology, fishery = history.window(windows[0], (*BIOLOGY, *TIMING)), history.fishery(windows[1])
    if not len(fishery["selectivity"]):
        raise InputError(
            place, f"there is no fishing in {windows[1][0]}-{windows[1][-1]}; give other selectivity_years"
        )
    if skipped := len(windows[1]) - len(fishery["selectivity"]):
        notes.warn(place, f"{skipped} year(s) with no fishing are left out of the selectivity")
    rows = slice(windows[0][0] - history.years[0], windows[0][-1] + 1 - history.years[0])
    if repaired := sum(int((history.values[name][rows] != values).sum()) for name, values in biology.items()):
        notes.warn(place, f"{repaired} weight(s) of 0 are taken as placeholders, and given their age's mean weight")
    catch = fishery["catch_number"]
    return {name: values.mean(axis=0) for name, values in biology.items()} | {
        "selectivity": fishery["selectivity"].mean(axis=0),
        "landed_fraction": np.average(fishery["landed_fraction"], 0, np.where(catch.any(axis=0), catch, 1)),
    }
