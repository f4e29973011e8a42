"""The input of `sam`: a history whose catch may have gaps, the surveys, the model, and the diagnostics asked for."""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from fishsim import limits
from fishsim.errors import InputError, Notes, Place, Reading
from fishsim.models.assessment.method import UnfitData
from fishsim.models.assessment.sam.method import Sam
from fishsim.models.assessment.sam.model import Model
from fishsim.models.population.history import History
from fishsim.programs.common.assessments.catch import CatchSource, read_catch
from fishsim.programs.common.assessments.catch_files import open_catch
from fishsim.programs.common.assessments.survey_choice import chosen_surveys
from fishsim.programs.sam.catch_gaps import note_gaps
from fishsim.programs.sam.checks import check_structure, note_plus_groups, note_unused
from fishsim.programs.sam.files import is_sams_own, read_configuration, read_start, read_weights
from fishsim.programs.sam.fleets import reach_of, survey_fleets
from fishsim.programs.sam.settings import THOROUGH
from fishsim.programs.sam.structure_inputs import StructureReader
from fishsim.programs.sam.words import structure_words
from fishsim.readers.declarations import Settings, read_settings
from fishsim.readers.sam.configuration import Configuration
from fishsim.readers.source import Source

_MOST_AGES = 60
_MOST_VALUES = 30_000_000  # years x cells x (cells + parameters), which a fit holds several times over
_MOST_ONE_STEP = 5_000_000  # years x observations
_FEWEST_PEELED_YEARS = 5
_HARDLY_MATURE = 0.2


class SamInput(NamedTuple):
    title: str
    units: str | None
    source: CatchSource
    method: Sam
    model: Model
    fleet_columns: dict[int, range]
    coverage: list[dict[str, Any]]  # what was used of each survey, and what was left out
    peels: int
    one_step_ahead: bool
    leaves_one_out: bool
    restarts: int
    self_tests: int
    compares: bool
    draws: int
    averaged_years: int
    seed: int


def read_sam_input(source: Source, options: Settings, notes: Notes) -> SamInput:
    section = read_settings(source, options, "sam", "catch", notes)
    catch = open_catch(section, "sam", notes)
    configuration = read_configuration(section, catch, notes)
    chosen = list(chosen_surveys(section, notes))
    if configuration and configuration.stated_fleets() == len(chosen) + 1:  # it was written for just those in use
        in_order = enumerate(sorted(chosen, key=lambda one: one.number), 1)
        chosen = [one._replace(number=number, among=len(chosen)) for number, one in in_order]
    surveyed = reach_of(chosen)._replace(keeps_zero_weights=bool(configuration) or is_sams_own(section, catch))
    history, catch_source = read_catch(section, catch, notes, surveyed)
    history = _settled(section, history, catch_source, configuration, notes)
    fleets = survey_fleets(chosen, history, configuration, notes)

    def place_of(key: str) -> Place:
        if key in section or not configuration:
            return section.place_of(key) if key in section.declared else section.place
        return configuration.place_of(key)

    try:
        Sam().suited_to(history)
    except UnfitData as error:
        raise InputError(section.place_of(error.setting), error.problem) from None
    reader = StructureReader(section, history, fleets)
    configured = reader.before_settings(configuration)
    structure = reader.with_settings(configured)
    if configuration and "maxAgePlusGroup" in configuration.keys:
        note_plus_groups(configured, structure, fleets, place_of("maxAgePlusGroup"), notes)
    check_structure(structure, history, fleets, place_of)
    weights = read_weights(section, catch, fleets, notes)
    starts = read_start(section, catch, configured, structure, notes)
    method = Sam(structure, weights, starts, section.value("maxit"))
    # The model's years are those that have data.
    history, surveys = method.peeled(history, tuple(series for fleet in fleets for series in fleet.series), 0)
    model = method.model(history, surveys)
    note_unused(method, model, set(reader.columns(structure)), place_of, notes)
    note_gaps(history, model, catch.place, bool(configuration), notes)
    for part, words in structure_words(model).items():
        notes.readings.append(Reading(Place("the model", what=part), "", words))

    def diagnostic(key: str, **narrower: float) -> Any:
        return section.value(key, THOROUGH[key] if section.value("diagnostics") else 0, **narrower)

    caught_years = int((history.catch_number > 0).any(axis=1).sum())
    most_peels = caught_years - _FEWEST_PEELED_YEARS
    if len(fleets) < 2:
        section.note_no_effect("with one survey", "leave_one_out")
    inputs = SamInput(
        title=section.value("title", catch_source.name),
        units=section.value("units", catch_source.units),
        source=catch_source,
        method=method,
        model=model,
        fleet_columns=reader.columns(structure),
        coverage=[fleet.coverage for fleet in fleets],
        peels=min(diagnostic("retrospective", most=most_peels), most_peels),
        one_step_ahead=bool(diagnostic("one_step_ahead")),
        leaves_one_out=bool(diagnostic("leave_one_out")) and len(fleets) > 1,
        restarts=diagnostic("restarts"),
        self_tests=diagnostic("self_test"),
        compares=section.value("compare"),
        draws=section.value("draws"),
        averaged_years=min(section.value("average_years", most=caught_years), caught_years),
        seed=section.value("seed"),
    )
    _check_size(section, inputs)
    if "weights" in section:
        section.note_no_effect("beside weights", "growth")
    if not catch_source.gives_spawning_biomass:
        only_saved = ("draws", "average_years", "landed_fraction", "landings_weights")
        section.note_no_effect("without the weights and maturity that a saved stock needs", *only_saved)
    return inputs


def _settled(
    section: Settings, history: History, source: CatchSource, configuration: Configuration | None, notes: Notes
) -> History:
    """With its plus group, once what the model cannot take is refused."""
    limits.enforce(section.place_of("ages"), len(history.ages), _MOST_AGES, "ages")
    if np.any(history.maturity_decline):
        section["maturity"].fail("sam cannot let maturity fall with biomass; give it by year and age")
    for key, age in (("minAge", history.ages[0]), ("maxAge", history.ages[-1])):
        if configuration and configuration.age(key) not in (None, age):
            raise InputError(
                configuration.place_of(key), f"the data have {age}; give both $minAge and $maxAge to use fewer ages"
            )
    is_weightless = (history.weight == 0) & (history.maturity > _HARDLY_MATURE) & (history.weight > 0).any(axis=0)
    if is_weightless.any():
        row, column = np.argwhere(is_weightless)[0]
        cells = f"{is_weightless.sum()} stock weight(s) of mature fish are 0, first at age {history.ages[column]}"
        doubt = f"{cells} in {history.years[row]}, so those fish add nothing to the spawning biomass, as in SAM"
        notes.warn(section.place_of("weights"), f"{doubt}; if that means no data, give them a weight")
    if "mean_f_ages" not in section and not source.has_mean_f_ages:
        doubt = f"every mean F here is over ages {history.mean_f_ages[0]}-{history.mean_f_ages[-1]}"
        notes.note(None, f"{doubt}, which --mean-f-ages can change")
    stated = section.value("plus_group", configuration.catch_has_plus_group() if configuration else None)
    if stated is None and source.has_no_plus_group:
        stated = False
    if stated is None and not source.holds_older_fish:
        notes.note(
            None, f"age {history.ages[-1]} is taken as a plus group, as SAM takes it; --no-plus-group says otherwise"
        )
    if configuration and source.holds_older_fish and configuration.age("maxAge") is not None:
        notes.note(configuration.place_of("maxAge"), f"age {history.ages[-1]} holds the catch of all older ages")
    if stated is False and source.holds_older_fish:
        doubt = f"age {history.ages[-1]} holds older fish too, but is taken as a true age"
        notes.warn(section.place_of("plus_group"), f"{doubt}; give --plus-group")
    return replace(history, plus_group=stated is not False)


def _check_size(section: Settings, inputs: SamInput) -> None:
    years, cells = inputs.model.table.log_values.shape
    widest = max(cells, 2 * inputs.model.abundance.state_count)
    sizes = {
        "years": years,
        "cells or states a year": widest,
        "of those and parameters": widest + len(inputs.model.labels),
    }
    section.limit_job(sizes, _MOST_VALUES, "values", ["years", "ages", "use_surveys"])
    if inputs.one_step_ahead:
        sizes = {"years": years, "observations": int(inputs.model.table.is_present.sum())}
        section.limit_job(sizes, _MOST_ONE_STEP, "years x observations, for one-step-ahead residuals,", ["years"])
