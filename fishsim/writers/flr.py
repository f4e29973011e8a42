"""An assessed stock as CSV in FLR's long form: a row for each slot, age and year."""

import numpy as np

from fishsim.arrays import Floats
from fishsim.errors import InputError, Notes, Place
from fishsim.models.assessment.assessed import AssessedStock
from fishsim.models.population.history import History

_HEADER = "slot,age,year,unit,season,area,iter,data,units"
_RATES = {"harvest": "f", "m": "m"}
_SHARES = ("mat", "harvest.spwn", "m.spwn")


def flr_text(assessed: AssessedStock, place: Place, notes: Notes) -> str:
    history = assessed.history
    if history is None:
        advice = "give mean_f_ages from the recruit age up, or save it as YAML"
        raise InputError(place, f"this stock has no history to write; {advice}")
    lines = [_HEADER]
    for slot, values in _slots(history).items():
        ages = list(map(str, history.ages)) if values.ndim == 2 else ["all"]
        units = "" if slot in _SHARES else _RATES.get(slot, "NA")
        for year, row in zip(history.years, values.reshape(len(history.years), -1).tolist(), strict=True):
            for age, value in zip(ages, row, strict=True):
                lines.append(f"{slot},{age},{year},unique,all,unique,1,{'NA' if np.isnan(value) else value},{units}")
    notes.hints.append(f"{place}: {_what_is_left_out(assessed, history, place.source)}")
    return "\n".join([*lines, ""])


def _slots(history: History) -> dict[str, Floats]:
    landed = history.catch_number * history.landed_fraction
    discarded = history.catch_number - landed
    catch = history.catch_number * history.catch_weight
    landings = landed * history.landings_weight
    discards = np.where(discarded > 0, np.maximum(catch - landings, 0), discarded)
    discard_weight = np.where(discarded > 0, discards / np.where(discarded > 0, discarded, 1), history.catch_weight)
    return {
        "catch": catch.sum(axis=1),
        "catch.n": history.catch_number,
        "catch.wt": history.catch_weight,
        "discards": discards.sum(axis=1),
        "discards.n": discarded,
        "discards.wt": discard_weight,
        "landings": landings.sum(axis=1),
        "landings.n": landed,
        "landings.wt": history.landings_weight,
        "stock": history.total_biomass(),
        "stock.n": history.number,
        "stock.wt": history.weight,
        "m": history.m,
        "mat": history.mature(),
        "harvest": history.f,
        "harvest.spwn": history.f_before_spawning,
        "m.spwn": history.m_before_spawning,
    }


def _what_is_left_out(assessed: AssessedStock, history: History, name: str) -> str:
    first, last = history.mean_f_ages[0], history.mean_f_ages[-1]
    oldest = history.ages[-1] if history.plus_group else "NA"
    path = name.replace("\\", "/")
    loading = f'stock <- as.FLStock(read.csv("{path}"))'
    ranges = f'range(stock)[c("plusgroup", "minfbar", "maxfbar")] <- c({oldest}, {first}, {last})'
    left_out = "the plus group, the ages of mean F or anything after the last year"
    if assessed.method:
        left_out = "the plus group, the ages of mean F, surveys, draws or anything after the last year"
    return f"FLR's form has no place for {left_out}, which a .yaml file keeps. In R, run\n  {loading}; {ranges}"
