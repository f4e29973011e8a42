"""Another program's assessment, by year and age: an FLStock, FLR's long export, or a column for each quantity."""

from dataclasses import replace

import numpy as np

from fishsim.arrays import Floats, Real
from fishsim.errors import InputError, Notes, in_runs, listing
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
from fishsim.readers.at_age.age_table import AgeTable
from fishsim.readers.at_age.combining import combined
from fishsim.readers.at_age.discards import with_gaps_filled
from fishsim.readers.at_age.layouts import is_long
from fishsim.readers.at_age.near_limits import most_accepted, without_missing_codes
from fishsim.readers.at_age.stacked import quantity_column
from fishsim.readers.at_age.stock_file import StockFile
from fishsim.readers.at_age.table_parts import Rows, parts_of, refuse_one_season
from fishsim.readers.fields import MORTALITY, PROPORTION, Range
from fishsim.readers.r.reading import read_r_stock
from fishsim.readers.settings import Section
from fishsim.readers.source import Source
from fishsim.readers.stocks.plus_group import shows_plus_group
from fishsim.readers.stocks.saved_assessment import within
from fishsim.readers.tables.labels import plain_name
from fishsim.readers.tables.opening import table_of
from fishsim.readers.tables.table import DataTable

SIZE = Range(0, 1e30)
# By a history's name for it: its range, its name in a `StockFile`, and those that it goes by in a table.
_QUANTITIES: dict[str, tuple[Range, str, tuple[str, ...]]] = {
    "number": (SIZE, "stock_number", ("number", "numbers", "n", "stock_n", "stock_number")),
    "f": (MORTALITY, "f", ("f", "harvest", "fishing_mortality")),
    "m": (MORTALITY, "m", ("m", "natural_mortality")),
    "weight": (SIZE, "weights", ("weight", "stock_wt", "stock_weight", "weights", "wt")),
    "maturity": (PROPORTION, "maturity", ("maturity", "mat")),
    "catch_weight": (SIZE, "catch_weights", ("catch_weight", "catch_wt", "catch_weights")),
    "landings_weight": (SIZE, "landings_weights", ("landings_weight", "landings_wt", "landings_weights")),
    "landed_fraction": (PROPORTION, "landed_fraction", ("landed_fraction", "landed_frac")),
    "f_before_spawning": (PROPORTION, "f_before_spawning", ("f_before_spawning", "harvest_spwn", "f_spwn")),
    "m_before_spawning": (PROPORTION, "m_before_spawning", ("m_before_spawning", "m_spwn")),
    "catch_number": (SIZE, "catch", ("catch_number", "catch_n")),
    "landed_number": (SIZE, "landed_number", ("landed_number", "landings_n")),
    "discarded_number": (SIZE, "discarded_number", ("discarded_number", "discards_n")),
}
_NEEDED = ("number", "f", "m", "weight", "maturity")
_TRACE = 0.02
_STAND_INS = {"landings_weight": "catch_weight"}


def read_assessed_file(section: Section, key: str, source: Source, notes: Notes) -> StockFile | DataTable:
    """A stock by year and age or, if the file holds none, its table."""
    content = read_r_stock(section, source, notes) if source.is_r_file else table_of(section, key, source)
    if isinstance(content, StockFile) or not _holds_history(content):
        return content
    refuse_one_season(content)
    stock_file = combined(parts_of(content, _rows_by_quantity(content)), notes, is_assessed=True)
    number = stock_file.tables.get("stock_number")
    return stock_file._replace(plus_group=True if number and number.marks_plus_group else None)


def _holds_history(table: DataTable) -> bool:
    if not is_long(table) or len(set(table.texts(table.need_years()))) < 2:
        return False
    named = quantity_column(table)
    names = {plain_name(label) for label in (table.header if named is None else set(table.texts(named)))}
    return bool(names.intersection(_QUANTITIES["f"][2]))


def _rows_by_quantity(table: DataTable) -> dict[str, Rows]:
    named, found = quantity_column(table), {}
    slots = [] if named is None else [plain_name(label) for label in table.labels(named, "which quantity")]
    for _, quantity, names in _QUANTITIES.values():
        if named is None and (column := table.look_for(names)) is not None:
            found[quantity] = Rows(table, column)
        elif rows := [row for row, slot in enumerate(slots) if slot in names]:
            found[quantity] = Rows(table.only(rows), table.need(("data", "value")))
    known = {name for *_, names in _QUANTITIES.values() for name in names}
    if named is not None and (
        spare := dict.fromkeys(n for n, slot in zip(table.texts(named), slots, strict=True) if slot not in known)
    ):
        table.notes.note(table.place(column=named), f"these are not used: {listing(spare, 30)}")
    return found


def read_history(stock_file: StockFile, section: Section, notes: Notes) -> tuple[History, Floats | None]:
    """The years that have an F, and the next year's numbers if there are any. A gap is NaN."""
    tables = _tables(stock_file, notes)
    has_f = np.flatnonzero(~np.isnan(tables["f"].values).all(axis=1))
    years = tables["f"].years[has_f[0] : has_f[-1] + 1]
    ages = tables["number"].ages
    bounds = {name: _bounds(name, table, notes) for name, table in tables.items()}
    values = _values(tables, bounds, years, ages, notes)
    if "mean_f_ages" in section:
        mean_f_ages = within(section["mean_f_ages"], ages)
    elif stock_file.mean_f_ages:
        mean_f_ages = range(stock_file.mean_f_ages[0], stock_file.mean_f_ages[1] + 1)
    else:
        mean_f_ages = usual_mean_f_ages(ages)
    later = _later_biology(tables, bounds, values, years, ages, notes)
    history = History.of(years, ages, False, mean_f_ages, pools_years=False, later=later, **values)
    as_filed = shows_plus_group(history) is not False if stock_file.plus_group is None else stock_file.plus_group
    history = replace(history, plus_group=section.flag("plus_group", as_filed))
    _doubt_gaps(history, tables, notes)
    following = tables["number"].cells([years[-1] + 1], ages, SIZE, "number", False)[0]
    return history, None if np.isnan(following[1:]).any() else np.nan_to_num(following)


def _tables(stock_file: StockFile, notes: Notes) -> dict[str, AgeTable]:
    given = {
        name: without_missing_codes(stock_file.tables[own], own, notes)
        for name, (_, own, _) in _QUANTITIES.items()
        if own in stock_file.tables
    }
    tables = {name: table for name, table in given.items() if not np.isnan(table.values).all()}
    missing = [name for name in _NEEDED if name not in tables]
    if "catch_number" in tables and {"number", "f"} <= set(missing):
        problem = "this stock has not been assessed, since it has no numbers and no F"
        raise InputError(stock_file.place, f"{problem}; give it to vpa or sam first, with --save stock.yaml")
    if missing:
        problem = f"a stock by year and age needs {listing(missing)}"
        raise InputError(stock_file.place, f"{problem}; it has {listing(tables, 20)}")
    for name in (name for name in TIMING if name not in tables and name in given):
        notes.note(given[name].file, f"its {name.replace('_', ' ')} is empty, and is taken as 0")
    return tables


def _bounds(name: str, table: AgeTable, notes: Notes) -> Range:
    bounds = _QUANTITIES[name][0]
    if name in ("maturity", *TIMING):
        most = most_accepted(table, name, notes)
        return bounds._replace(most=most) if table.values[~np.isnan(table.values)].max() <= most else bounds
    return bounds


def _values(
    tables: dict[str, AgeTable], bounds: dict[str, Range], years: range, ages: range, notes: Notes
) -> dict[str, Floats]:
    def given(name: str) -> Floats:
        return tables[name].cells(years, ages, bounds[name], name.replace("_", " "), complete=False)

    def of_the_catch(name: str, default: Real) -> Floats:
        """These have no value where nothing was caught."""
        if name not in tables:
            return np.broadcast_to(default, (len(years), len(ages)))
        values = given(name)
        return np.where(np.isnan(values), 0 if name in WEIGHTS else default, values)

    values = {name: given(name) for name in (*_NEEDED, *TIMING) if name in tables}
    for name in values.keys() & {"weight", *TIMING}:  # fish that never spawn need neither
        values[name] = np.where(np.isnan(values[name]) & (values["maturity"] == 0), 0, values[name])
    values["catch_weight"] = of_the_catch("catch_weight", values["weight"])
    values["landings_weight"] = of_the_catch("landings_weight", values["catch_weight"])
    catch = of_the_catch("catch_number", values["number"] * exploitation_rate(values["f"], values["m"]))
    discarded = of_the_catch("discarded_number", np.nan)
    landed = of_the_catch("landed_number", np.nan)
    if _are_placeholders(discarded, landed, catch):
        remark = "its discards are all but 0, and so are taken as the catch less the landings"
        notes.note(tables["discarded_number"].file, remark)
        discarded = np.full(catch.shape, np.nan)
    landed = np.where(np.isnan(landed), catch - discarded, landed)
    whole = np.where(np.isnan(discarded), catch, landed + discarded)
    share = np.clip(np.divide(landed, whole, np.ones(whole.shape), where=whole != 0), 0, 1)
    share = of_the_catch("landed_fraction", share)
    if not tables.keys() & {"landed_number", "discarded_number", "landed_fraction"}:
        return values | {"catch_number": catch, "landed_fraction": np.ones(catch.shape)}
    frame = tables["f"].spanning(years, ages)._replace(values=share)
    return values | {"catch_number": catch, "landed_fraction": with_gaps_filled(frame, catch > 0, notes)}


def _are_placeholders(discarded: Floats, landed: Floats, catch: Floats) -> bool:
    """Whether the landings fall short of the catch, and the discards do not fill the gap.

    A catch that a model has fitted differs from the landings too, but in both directions.
    """
    is_known = ~np.isnan(discarded + landed + catch)
    gaps = (catch - landed)[is_known]
    unlanded = gaps[gaps > 0].sum()
    is_one_sided = -gaps[gaps < 0].sum() < _TRACE * unlanded and unlanded > 1e-4 * catch[is_known].sum()
    return bool(is_one_sided and discarded[is_known].sum() < _TRACE * unlanded)


def _doubt_gaps(history: History, tables: dict[str, AgeTable], notes: Notes) -> None:
    lacking = [name for name in (*_NEEDED, *TIMING) if np.isnan(getattr(history, name)).any()]
    if not lacking:
        return
    row, column = np.argwhere(np.isnan(getattr(history, lacking[0])))[0]
    years = np.array(history.years)[np.isnan(history.spawning_biomass())].tolist()
    what = " and ".join(name.replace("_", " ") for name in lacking)
    doubt = f"with gaps in the {what}, there is no spawning biomass for {in_runs(years)}"
    place = tables[lacking[0]].place(history.years[row], history.ages[column])
    notes.warn(place, f"{doubt}; fill them if a recruitment curve is to be fitted to those years too")


def _later_biology(
    tables: dict[str, AgeTable],
    bounds: dict[str, Range],
    values: dict[str, Floats],
    years: range,
    ages: range,
    notes: Notes,
) -> dict[str, Floats]:
    later = {}
    for name in (*BIOLOGY, *TIMING):
        stand_ins = (name, _STAND_INS.get(name), "weight" if name in WEIGHTS else None)
        own = next((one for one in stand_ins if one in tables), None)
        if own is None or tables[own].years[-1] <= years[-1]:
            continue
        after = range(years[-1] + 1, tables[own].years[-1] + 1)
        rows = carried_on(
            name, values[name], tables[own].cells(after, ages, bounds[own], name.replace("_", " "), False)
        )
        if len(rows) > MOST_LATER_YEARS:
            notes.note(tables[own].file, f"its biology after {years[-1]}, the last year with an F, is not used")
        elif len(rows) and not np.isnan(rows).any():
            later[name] = rows
    return later
