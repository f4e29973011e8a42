"""Joins landings and discards at age into the whole catch, with its weights and the fraction landed."""

import numpy as np

from fishsim.arrays import Bools, Floats
from fishsim.errors import Notes, in_runs
from fishsim.models.population.history import RECENT_YEARS
from fishsim.readers.at_age.age_table import AgeTable

_PARTS = ("landed_number", "discarded_number", "discard_weights", "discards", "total_catch")


def as_whole_catch(files: dict[str, AgeTable], notes: Notes) -> dict[str, AgeTable]:
    """`landings` becomes the weight of the whole catch, since that is what the sum of products is held against."""
    tables = {name: table for name, table in files.items() if not np.isnan(table.values).all()}  # FLR's empty slots
    if not tables.keys() & {"catch", "landed_number"}:
        return files | {"catch": files.get("catch") or files["landed_number"]}
    for name in (name for name in files if name not in tables):
        notes.note(files[name].file, f"it has no values for {name.replace('_', ' ')}")
    _note_spare(tables, notes)
    frame = tables.get("catch") or tables["landed_number"]

    def values(name: str) -> Floats:
        return tables[name].on(frame.years, frame.ages) if name in tables else np.full(frame.values.shape, np.nan)

    whole = {name: table for name, table in tables.items() if name not in _PARTS}
    catch, landed, discarded = map(values, ("catch", "landed_number", "discarded_number"))
    if "catch" not in tables:
        discarded = discarded if "discarded_number" in tables else np.zeros(landed.shape)
        catch = landed + discarded
        whole["catch"] = frame._replace(values=catch)
    if tables.keys() & {"landed_number", "discarded_number"}:
        landed = np.where(np.isnan(landed), catch - discarded, landed)
        for row, column in np.argwhere(np.abs(landed + discarded - catch) > 0.02 * np.nanmax(catch, initial=0))[:1]:
            year, age = frame.years[row], frame.ages[column]
            notes.warn(
                frame.place(year, age),
                f"landings and discards do not add up to the catch of {year}, age {age}; check all three files there",
            )
        share = np.clip(np.divide(landed, catch, out=np.ones(catch.shape), where=catch > 0), 0, 1)
        share = with_gaps_filled(frame._replace(values=share), catch > 0, notes)
        whole.setdefault("landed_fraction", frame._replace(values=share))
        if "catch_weights" not in tables and "landings_weights" in tables:
            kept, thrown = values("landings_weights"), values("discard_weights")
            if (np.isnan(thrown) & (share < 1)).any():
                notes.note(frame.file, "where discards have no weights, they are given those of the landings")
            mean = share * np.where(share > 0, kept, 0) + (1 - share) * np.where(np.isnan(thrown), kept, thrown)
            whole["catch_weights"] = tables["landings_weights"]._replace(
                years=frame.years, ages=frame.ages, values=mean
            )
        if (share < 1).any():
            whole.pop("landings", None)
            if {"landings", "discards"} <= tables.keys():
                total, extra = tables["landings"], tables["discards"]
                whole["landings"] = total._replace(values=total.values + extra.on(total.years, extra.ages[:1]))
    return whole | ({"landings": tables["total_catch"]} if "total_catch" in tables else {})


def _note_spare(tables: dict[str, AgeTable], notes: Notes) -> None:
    """Where the whole catch is given, some of its parts tell nothing more."""
    spare = []
    if tables.keys() >= {"discard_weights", "catch_weights"}:
        spare.append("weights of discards (discards.wt)")
    if tables.keys() >= {"catch", "landed_number", "discarded_number"}:
        spare.append("numbers discarded (discards.n), except as a check")
    if "total_catch" in tables and tables.keys() & {"landings", "discards"}:
        spare.append("totals of landings and discards")
    if spare:
        place = (tables.get("catch") or tables["landed_number"]).file
        notes.note(place, f"the whole catch is given, so these are not used: {'; '.join(spare)}")


def with_gaps_filled(share: AgeTable, is_caught: Bools, notes: Notes) -> Floats:
    """A share landed that is not known is that of the years around, or 1 at an age that has none."""
    values = share.values.copy()
    for column, caught in zip(values.T, is_caught.T, strict=True):
        known = np.flatnonzero(~np.isnan(column) & caught)
        gaps = np.flatnonzero(np.isnan(column))
        column[gaps] = np.interp(gaps, known, column[known]) if known.size else 1
    has_gap = np.asarray((np.isnan(share.values) & is_caught).any(axis=1))
    remark = f"in {in_runs(np.array(share.years)[has_gap].tolist())} some of the catch has no landings or discards"
    remark += ", and so has the share landed of the years around"
    if has_gap[-RECENT_YEARS:].any() and (values < 1).any():
        notes.warn(share.file, f"{remark}; fill them in, or give --landed-fraction")
    elif has_gap.any():
        notes.note(share.file, remark)
    return values
