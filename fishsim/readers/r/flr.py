"""FLR's stocks and indices. Each slot is an array by age, year, unit, season, area and iteration."""

from collections.abc import Collection, Mapping

import numpy as np

from fishsim import limits
from fishsim.errors import InputError, Notes, Place, Reading, listing, quoted
from fishsim.models.assessment.indices import AT_AGE
from fishsim.readers.at_age.age_table import MOST_CELLS, AgeTable
from fishsim.readers.at_age.combining import ONE_SEASON, combined
from fishsim.readers.at_age.stock_file import AXES, TOTALS, InParts, StockFile, StockParts
from fishsim.readers.at_age.tuning_file import Survey
from fishsim.readers.r.contents import Found
from fishsim.readers.r.values import RValue
from fishsim.readers.source import Source
from fishsim.readers.tables.labels import age_of, plain_name, year_of
from fishsim.readers.tables.selection import Selection, fits_any

_DIMENSIONS = ("age", "year", "unit", "season", "area", "iter")
_SLOTS = {
    "catch.n": "catch",
    "landings.n": "landed_number",
    "discards.n": "discarded_number",
    "catch.wt": "catch_weights",
    "landings.wt": "landings_weights",
    "discards.wt": "discard_weights",
    "stock.n": "stock_number",
    "stock.wt": "weights",
    "harvest": "f",
    "m": "m",
    "mat": "maturity",
    "harvest.spwn": "f_before_spawning",
    "m.spwn": "m_before_spawning",
    **TOTALS,
}
_FEWEST_AGES = 3  # among so few, cohorts may grow because they are still recruiting to the survey
_HEAP = 0.25  # in ln index; a plus group gains more than this unless Z is above 1.5
Labels = dict[str, list[str]]  # along each dimension


def read_flstock(
    found: Found, source: Source, selection: Selection, notes: Notes, not_needed: Collection[str] | None = None
) -> StockFile:
    """With `not_needed`, it is read for a new assessment, to which settings give those quantities."""
    stock, place = found.value, found.place(source)
    slots = {slot: stock.attributes[slot] for slot in _SLOTS if slot in stock.attributes}
    all_labels = [_labels(value, found.place(source, f"slot {slot}")) for slot, value in slots.items()]
    labels = {name: max((own[name] for own in all_labels), key=len) for name in _DIMENSIONS}
    chosen = _chosen(labels, selection, place)
    if chosen["season"] != labels["season"]:
        raise InputError(place, f"--where leaves out a season, but {ONE_SEASON}")
    _note_left_out(labels, chosen, place, notes)
    quantities = {
        _SLOTS[slot]: _in_parts(value, labels, chosen, found.place(source, f"slot {slot}"), notes)
        for slot, value in slots.items()
        if _SLOTS[slot] not in (not_needed or ())
    }
    if not_needed is None:
        notes.note(place, "its slots catch, landings, discards, stock and discards.wt are not used")
    else:
        replaced = [slot for slot in slots if _SLOTS[slot] in not_needed]
        remark = f"these slots are not used: {listing(['stock', *replaced, 'stock.n', 'harvest'], 20)}"
        if any(len(chosen[axis]) > 1 for axis in ("unit", "area", "season")):
            remark += ", but for the last two to weight its parts"
        notes.note(place, remark)
    parts = StockParts(place, quantities, {axis: chosen[axis] for axis in AXES}, {axis: axis for axis in AXES})
    stated = stock.attributes["range"].named_numbers()
    ages = quantities["catch"].table.ages
    name = next(iter(stock.attribute_texts("name")), "").strip()
    return combined(parts, notes, is_assessed=not_needed is None)._replace(
        plus_group=_plus_group(stated, ages),
        mean_f_ages=_mean_f_ages(stated, ages, place, notes),
        title=found.path[-1] if len(found.path) > 1 or name in ("", "NA") else " ".join(name.split()),
    )


def _labels(quant: RValue, place: Place) -> Labels:
    names = quant.labels()
    if not quant.is_numeric or [len(labels) for _, labels in names] != list(quant.shape) or len(names) != 6:
        raise InputError(place, "this is no FLQuant, with labels along six dimensions")
    if 0 in quant.shape:
        raise InputError(place, "this FLQuant is empty")
    if plain_name(names[0][0]).startswith("len"):
        raise InputError(place, "this is by length, and fishsim works by age")
    return {name: labels for name, (_, labels) in zip(_DIMENSIONS, names, strict=True)}


def _chosen(labels: Labels, selection: Selection, place: Place) -> Labels:
    chosen = dict(labels)
    for key, wanted in selection.items():
        name = {"sex": "unit", "iteration": "iter"}.get(plain_name(key), plain_name(key))
        if name not in _DIMENSIONS[1:]:
            wanted[0].fail(f"{place.where} has no {quoted(key)}; choose by {listing(_DIMENSIONS[1:])}")
        for node in wanted:
            if not any(fits_any(label, [node]) for label in labels[name]):
                node.fail(f"{place.where} has no {key} {node.value}; the choices are {listing(labels[name], 30)}")
        chosen[name] = [label for label in labels[name] if fits_any(label, wanted)]
    return chosen


def _note_left_out(labels: Labels, chosen: Labels, place: Place, notes: Notes) -> None:
    for name, own in chosen.items():
        if left_out := [label for label in labels[name] if label not in own]:
            notes.note(place, f"{name} {listing(left_out)} is left out")


def _in_parts(quant: RValue, labels: Labels, chosen: Labels, place: Place, notes: Notes) -> InParts:
    """`labels` are those of the whole object. A slot may have one iteration for all."""
    own = _labels(quant, place)
    values = quant.numbers()
    for axis, name in list(enumerate(_DIMENSIONS))[1:]:
        if name == "iter" and len(own[name]) == 1:
            continue
        if len(own[name]) != len(labels[name]):
            raise InputError(place, f"this has {len(own[name])} of {name}, and other slots have {len(labels[name])}")
        kept = set(chosen[name])
        values = values.compress([label in kept for label in labels[name]], axis)
    if np.isinf(values).any():
        notes.note(place, f"{np.isinf(values).sum()} infinite value(s) are taken as missing")
        values = np.where(np.isinf(values), np.nan, values)
    given_years = [year_of(label) for label in chosen["year"]]
    years = _run_of(given_years, "years", place, allows_gaps=True)
    ages = _ages(own["age"], place) or range(1)
    limits.enforce(place, len(years) * len(ages), MOST_CELLS, "years x ages")
    by_part = values.transpose(2, 4, 3, 5, 1, 0)
    grid = np.full((*by_part.shape[:4], len(years), len(ages)), np.nan)
    grid[..., [years.index(year or 0) for year in given_years], :] = by_part
    units = next(iter(quant.attribute_texts("units")), "")
    known = values[~np.isnan(values)]
    summary = f"{known.size} numbers from {known.min():.10g} to {known.max():.10g}" if known.size else "nothing"
    notes.readings.append(Reading(place, units, summary))
    return InParts(AgeTable(years, ages, grid[0, 0, 0, 0], lambda year, age: place), grid, units)


def _ages(labels: list[str], place: Place) -> range | None:
    """None for a sum over ages."""
    if len(labels) == 1 and not labels[0].isdecimal():
        return None
    ages = (age_of(label) for label in labels)
    return _run_of([age.age if age else None for age in ages], "ages", place)


def _run_of(numbers: list[int | None], what: str, place: Place, allows_gaps: bool = False) -> range:
    known = [number for number in numbers if number is not None]
    steps = np.diff(known)
    if len(known) < len(numbers) or (steps < 1).any() or ((steps > 1).any() and not allows_gaps):
        raise InputError(place, f"its {what} must be whole numbers that rise one by one")
    return range(known[0], known[-1] + 1)


def _plus_group(stated: Mapping[str, float], ages: range) -> bool | None:
    """FLR leaves NA there until it is told. A higher age may be left from before older ones were cut off or pooled."""
    return True if stated.get("plusgroup", np.nan) <= ages[-1] else None


def _mean_f_ages(stated: Mapping[str, float], ages: range, place: Place, notes: Notes) -> tuple[int, int] | None:
    first, last = stated.get("minfbar", np.nan), stated.get("maxfbar", np.nan)
    if np.isnan(first + last):
        return None
    if first in ages and last in ages and first <= last:
        return int(first), int(last)
    notes.note(place, f"its ages of mean F, {first:g}-{last:g}, are not among its ages, and are not used")
    return None


def read_flindex(index: RValue, name: str, place: Place, selection: Selection, notes: Notes) -> Survey:
    place = place._replace(what=f"survey {name}")
    labels = _labels(index.attributes["index"], place)
    chosen = _chosen(labels, selection, place) if "iter" not in selection or len(labels["iter"]) > 1 else labels
    for axis in (axis for axis in AXES if len(chosen[axis]) > 1):
        advice = f"choose one with surveys: {{file: FILE, where: {{{axis}: {chosen[axis][0]}}}}}"
        raise InputError(place, f"this index has {len(chosen[axis])} of {axis} ({listing(chosen[axis])}); {advice}")
    _note_left_out(labels, chosen, place, notes)

    def slot(slot_name: str) -> AgeTable:
        return _in_parts(index.attributes[slot_name], labels, chosen, place._replace(what=slot_name), notes).table

    table = slot("index")
    if np.isnan(table.values).all() and index.attributes.keys() >= {"catch.n", "effort"}:
        notes.note(place, "its index is empty, so that is taken as catch.n over effort")
        effort = slot("effort").values
        table = table._replace(values=slot("catch.n").values / np.where(effort > 0, effort, np.nan))
    else:
        notes.note(
            Place(place.source, place.where), "each survey is its index; index.var, catch.n and effort are not used"
        )
    stated = index.attributes["range"].named_numbers()
    kind = " ".join(index.attribute_texts("type")).lower()
    timing = _timing(stated, labels["season"], chosen["season"][0], place)
    if ages := _ages(labels["age"], place):
        if "biomass" in kind or "FLIndexBiomass" in index.classes:
            raise InputError(place, f"its type is {quoted(kind)}, but an index by age must be in numbers")
        plus_group = bool(_plus_group(stated, ages)) and _is_heaped(table, place, notes)
        return Survey(name, place, table.years, ages, table.values, timing, AT_AGE, plus_group)
    summed = _summed_ages(stated)
    return Survey(name, place, table.years, summed, table.values, timing, _measure(index, kind), presumed="biomass")


def _is_heaped(index: AgeTable, place: Place, notes: Notes) -> bool:
    """FLIndex() calls every oldest age a plus group unasked, so the values must bear it out.

    In a plus group, a cohort's index falls less than it did the year before.
    """
    logs = np.log(np.where(index.values > 0, index.values, np.nan))
    steps = (logs[1:, 1:] - logs[:-1, :-1]).T[-2:]
    medians = [np.median(known) for step in steps if (known := step[~np.isnan(step)]).size]
    is_heaped = len(medians) == 2 and medians[1] > min(medians[0], 0) + _HEAP and len(index.ages) > _FEWEST_AGES
    if not is_heaped:
        remark = f"age {index.ages[-1]} is taken as a true age: it is marked as a plus group, but so FLR marks any"
        notes.note(place, f"{remark}, and its values fall as one cohort's do")
    return bool(is_heaped)


def _timing(stated: Mapping[str, float], seasons: list[str], season: str, place: Place) -> tuple[float, float] | None:
    if len(seasons) > 1:
        return seasons.index(season) / len(seasons), (seasons.index(season) + 1) / len(seasons)
    start, end = stated.get("startf", np.nan), stated.get("endf", np.nan)
    if np.isnan(start + end):
        return None
    if not 0 <= start <= end <= 1:
        raise InputError(place, f"its startf and endf are {start:g} and {end:g}, and must run from 0 to 1, in order")
    return start, end


def _summed_ages(stated: Mapping[str, float]) -> range | None:
    first, last = stated.get("min", np.nan), stated.get("max", np.nan)
    return range(int(first), int(last) + 1) if 0 <= first <= last <= limits.AGE else None


def _measure(index: RValue, kind: str) -> str:
    """Empty for the type "biomass", which FLSAM takes for the spawners' and other packages for the whole stock's."""
    if "ssb" in kind or "spawn" in kind:
        return "spawning_biomass"
    if "FLIndexBiomass" in index.classes:
        return "biomass"
    return "numbers" if kind.startswith("number") else ""
