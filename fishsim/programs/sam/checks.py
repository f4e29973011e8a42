"""Holds a model's structure and tables against its data, so that nothing is missing or dropped in silence."""

from collections.abc import Callable
from itertools import groupby

import numpy as np

from fishsim.errors import InputError, Notes, Place, listing
from fishsim.models.assessment.sam.meanings import ages_words, meaning, natural
from fishsim.models.assessment.sam.method import Sam
from fishsim.models.assessment.sam.model import Model
from fishsim.models.assessment.sam.parameters import Label
from fishsim.models.assessment.sam.structure import NONE, Structure
from fishsim.models.population.history import History
from fishsim.programs.sam.fleets import SurveyFleet

PlaceOf = Callable[[str], Place]  # a key of model.cfg, or the setting that stands for it
_KEY_OF = {"logFpar": "keyLogFpar", "logQpow": "keyQpow", "logSdLogObs": "keyVarObs", "transfIRARdist": "keyCorObs"}
_FIELD_OF = {
    "logFpar": "catchabilities",
    "logQpow": "powers",
    "logSdLogObs": "variances",
    "transfIRARdist": "distances",
}


def check_structure(structure: Structure, history: History, surveys: list[SurveyFleet], place_of: PlaceOf) -> None:
    ages = history.ages
    fished = [column for column, key in enumerate(structure.f_states) if key != NONE]
    if not any(ages[column] in history.mean_f_ages for column in fished):
        raise InputError(place_of("fbarRange" if fished else "keyLogFsta"), "no age of mean F has an F")
    for state in range(structure.f_state_count):
        own = [column for column in fished if structure.f_states[column] == state]
        if not (history.catch_number[:, own] > 0).any():
            problem = f"{ages_words(ages[n] for n in own)} has an F of its own, but no catch above 0"
            raise InputError(place_of("keyLogFsta"), f"{problem}; give it -1 for no F, or let it share another age's")
        _need_keys("keyVarF", "the steps in F", structure.f_variances, own[:1], ages, place_of)
    _need_keys("keyVarLogN", "ln N", structure.n_variances, list(range(len(ages))), ages, place_of)

    fleets = [("the catch", structure.fleets[0], fished)]
    for survey in surveys:
        fleet = structure.fleets[survey.chosen.number]
        fleets.append((survey.name, fleet, list(survey.columns)))
        if survey.is_at_age == bool(fleet.follows):
            problem = "is by age, so set -1" if survey.is_at_age else "is a sum over ages, so say what it measures"
            raise InputError(place_of("keyBiomassTreat"), f"{survey.name} {problem}")
        _need_biology(survey.name, fleet.follows, history, place_of("keyBiomassTreat"))
    for name, fleet, columns in fleets:
        _need_keys("keyVarObs", name, fleet.variances, columns, ages, place_of)
        if fleet.correlation == "ar":
            _need_keys("keyCorObs", name, fleet.distances, list(range(columns[0], columns[-1])), ages, place_of)
    if structure.recruitment not in ("random-walk", "mean"):
        _need_biology("a curve of recruitment", "spawning_biomass", history, place_of("stockRecruitmentModelCode"))


def _need_keys(key: str, of: str, keys: tuple[int, ...], columns: list[int], ages: range, place_of: PlaceOf) -> None:
    if lacking := [ages[column] for column in columns if keys[column] == NONE]:
        raise InputError(place_of(key), f"there is no key for {of} at {ages_words(lacking)}, which needs one")


def _need_biology(user: str, follows: str, history: History, place: Place) -> None:
    needs = {
        "weights": (history.weight, ("spawning_biomass", "biomass")),
        "maturity": (history.maturity, ("spawning_biomass",)),
        "catch-weights": (history.catch_weight, ("catch", "exploitable_biomass")),
    }
    for option, (values, kinds) in needs.items():
        if follows in kinds and not (values.sum(axis=1) > 0).all():
            raise InputError(place, f"{user} needs --{option}, with some above 0 in every year")


def note_plus_groups(
    configured: Structure, used: Structure, surveys: list[SurveyFleet], place: Place, notes: Notes
) -> None:
    for survey in surveys:
        before, after = (one.fleets[survey.chosen.number].plus_group for one in (configured, used))
        if before != after and survey.is_at_age and survey.columns[-1] == len(used.f_states) - 1:
            notes.note(place, f"{survey.name} reaches the oldest age, so it has the catch's flag and not its own")


def note_unused(method: Sam, model: Model, used_fleets: set[int], place_of: PlaceOf, notes: Notes) -> None:
    structure, history = method.structure, model.history
    labels = set(model.labels)
    for name, field in _FIELD_OF.items():
        keys = {key for number in used_fleets for key in getattr(structure.fleets[number], field)} - {NONE}
        if idle := sorted(key for key in keys if Label(name, key) not in labels):
            notes.note(place_of(_KEY_OF[name]), f"no observation uses the key {listing(idle)}, which is dropped")
    for name, key, keys in (
        ("logScale", "keyParScaledYA", {key for _, by_age in structure.catch_scales for key in by_age} - {NONE}),
        ("logXtraSd", "keyXtraSd", {cell.key for cell in structure.extra_variances}),
    ):
        if idle := sorted(key for key in keys if Label(name, key) not in labels):
            notes.note(place_of(key), f"no observation uses the key {listing(idle)}, which is dropped")
    if structure.recruitment_breaks and structure.recruitment != "mean":
        notes.note(place_of("constRecBreaks"), "this has no effect unless recruitment is about a mean, which is code 3")

    unfished = [age for age, key in zip(history.ages, structure.f_states, strict=True) if key == NONE]
    if caught := [age for age in unfished if (history.catch_number[:, age - history.ages[0]] > 0).any()]:
        notes.note(place_of("keyLogFsta"), f"the catch of {ages_words(caught)} is not used, since it has no F")
    if idle_starts := [label for label, _ in method.start if label not in labels]:
        names = [
            f"{name} {listing(one.key for one in own)}" for name, own in groupby(idle_starts, lambda one: one.name)
        ]
        notes.warn(
            place_of("start"), f"the model has no {'; '.join(names)}, so those rows are not used; check the indices"
        )
    for label, start in method.start:
        if start.is_fixed and label in labels:
            held = f"{label.name} {label.key} is held at {natural(label, start.value):.4g}"
            notes.note(None, f"the parameter {held} ({meaning(model, label)})")
    _note_idle_weights(method, model, used_fleets, place_of("observation_weights"), notes)


def _note_idle_weights(method: Sam, model: Model, used_fleets: set[int], place: Place, notes: Notes) -> None:
    years = model.history.years
    places = {(cell.fleet, cell.age): number for number, cell in enumerate(model.table.cells)}
    idle = []
    for fleet, year, age, _ in method.observation_weights:
        if fleet >= len(method.structure.fleets):
            raise InputError(
                place, f"there is no fleet {fleet + 1}; they are 1, the catch, to {len(method.structure.fleets)}"
            )
        is_used = (
            year in years
            and (fleet, age) in places
            and not np.isnan(model.table.log_values[year - years[0], places[fleet, age]])
        )
        if not is_used and fleet in used_fleets:
            idle.append(f"fleet {fleet + 1} in {year}" if age is None else f"fleet {fleet + 1} at age {age} in {year}")
    if idle and len(idle) == len(method.observation_weights):
        notes.warn(place, "no weight is for a cell that has an observation; fleets count from 1, which is the catch")
    elif idle:
        notes.note(
            place, f"{len(idle)} weight(s) are for cells with no observation, and are not used: {listing(idle, 3)}"
        )
