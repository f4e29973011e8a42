"""Another program's assessment, by year and age: a column for each quantity, or FLR's long export."""

from dataclasses import replace

import numpy as np

from fishsim.arrays import Floats, Real
from fishsim.errors import InputError, listing
from fishsim.models.assessment.assessed import AssessedStock
from fishsim.models.population.catch import exploitation_rate
from fishsim.models.population.history import (
    BIOLOGY,
    MOST_LATER_YEARS,
    TIMING,
    WEIGHTS,
    History,
    carried_on,
    usual_mean_f_ages,
)
from fishsim.models.population.stock import age_one_year
from fishsim.readers.at_age.age_table import AgeTable
from fishsim.readers.at_age.layouts import is_long, read_age_table
from fishsim.readers.at_age.stacked import quantity_column
from fishsim.readers.fields import MORTALITY, PROPORTION, Range
from fishsim.readers.settings import Section
from fishsim.readers.stocks.columns import stock_of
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
_STAND_INS = {"landings_weight": "catch_weight"}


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


def read_history(table: DataTable, section: Section) -> tuple[History, Floats | None]:
    """The years that have an F, and the next year's numbers if there are any."""
    tables = _tables(table)
    has_f = np.flatnonzero(~np.isnan(tables["f"].values).all(axis=1))
    years = tables["f"].years[has_f[0] : has_f[-1] + 1]
    ages = tables["number"].ages
    values = _values(tables, years, ages)
    mean_f_ages = within(section["mean_f_ages"], ages) if "mean_f_ages" in section else usual_mean_f_ages(ages)
    later = _later_biology(tables, values, years, ages, table)
    history = History.of(years, ages, False, mean_f_ages, pools_years=False, later=later, **values)
    plus_group = section.flag("plus_group", tables["number"].marks_plus_group or _seems_a_plus_group(history))
    following = tables["number"].cells([years[-1] + 1], ages, _SIZE, "number", False)[0]
    return replace(history, plus_group=plus_group), None if np.isnan(following[1:]).any() else np.nan_to_num(following)


def read_assessed_table(table: DataTable, section: Section) -> AssessedStock:
    """Its biology and selectivity are yet to be averaged."""
    history, following = read_history(table, section)
    if "mean_f_ages" not in section:
        doubt = f"every F here is a mean over ages {history.mean_f_ages[0]}-{history.mean_f_ages[-1]}"
        table.notes.warn(table.place(), f"{doubt}; give the assessment's own with --mean-f-ages")
    stock = stock_of(
        list(history.ages),
        {"number": history.survivors() if following is None else following},
        plus_group=history.plus_group,
        year=history.years[-1] + 1,
        recent_spawners=tuple(history.spawning_biomass()[-max(history.ages[0], 1) :].tolist()),
        later_biology=history.later_biology(),
    )
    return AssessedStock(stock, history)


def _values(tables: dict[str, AgeTable], years: range, ages: range) -> dict[str, Floats]:
    def cells(name: str, default: Real) -> Floats:
        if name not in tables:
            return np.broadcast_to(default, (len(years), len(ages)))
        is_whole = name in (*_NEEDED, *TIMING)  # the others have no value where nothing was caught
        values = tables[name].cells(years, ages, _bounds(name), name.replace("_", " "), is_whole)
        return np.where(np.isnan(values), 0 if name in WEIGHTS else default, values)

    values = {name: cells(name, 0.0) for name in (*_NEEDED, *TIMING)}
    values["catch_weight"] = cells("catch_weight", values["weight"])
    values["landings_weight"] = cells("landings_weight", values["catch_weight"])
    catch = cells("catch_number", values["number"] * exploitation_rate(values["f"], values["m"]))
    discarded = cells("discarded_number", np.nan)
    landed = cells("landed_number", catch - np.nan_to_num(discarded))
    whole = np.where(np.isnan(discarded), catch, landed + discarded)
    share_landed = np.clip(np.divide(landed, whole, np.ones(whole.shape), where=whole > 0), 0, 1)
    return values | {"catch_number": catch, "landed_fraction": cells("landed_fraction", share_landed)}


def _later_biology(
    tables: dict[str, AgeTable], values: dict[str, Floats], years: range, ages: range, table: DataTable
) -> dict[str, Floats]:
    later = {}
    for name in (*BIOLOGY, *TIMING):
        own = (
            tables.get(name) or tables.get(_STAND_INS.get(name, "")) or (tables["weight"] if name in WEIGHTS else None)
        )
        if own is None or own.years[-1] <= years[-1]:
            continue
        given = own.cells(range(years[-1] + 1, own.years[-1] + 1), ages, _bounds(name), name.replace("_", " "), False)
        rows = carried_on(name, values[name], given)
        if len(rows) > MOST_LATER_YEARS:
            table.notes.note(table.place(), f"its biology after {years[-1]}, the last year with an F, is not used")
        elif len(rows):
            later[name] = rows
    return later


def _bounds(name: str) -> Range:
    bounds = _QUANTITIES[name][0]
    assert isinstance(bounds, Range)
    return bounds


def _seems_a_plus_group(history: History) -> bool:
    """Whether the oldest age is nearer to the survivors of the two oldest than to those of the age below alone."""
    z = history.f + history.m
    with np.errstate(all="ignore"):
        alone = np.log(age_one_year(history.number, z, False)[:-1, -1] / history.number[1:, -1])
        pooled = np.log(age_one_year(history.number, z, True)[:-1, -1] / history.number[1:, -1])
    is_known = np.isfinite(alone + pooled)
    return bool(np.abs(pooled[is_known]).sum() < np.abs(alone[is_known]).sum())
