"""The input of `sam`: a history whose catch may have gaps, the surveys, the model, and the diagnostics asked for."""

from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from fishsim import limits
from fishsim.errors import InputError, Notes, Place, Reading, listing
from fishsim.models.assessment.method import UnfitData
from fishsim.models.assessment.sam.meanings import ages_words, runs_of
from fishsim.models.assessment.sam.method import Sam
from fishsim.models.assessment.sam.model import Model
from fishsim.models.assessment.sam.parameters import Starts
from fishsim.models.assessment.sam.structure import Structure
from fishsim.models.population.history import History
from fishsim.programs.common.assessments.catch import CatchSource, open_catch, read_catch
from fishsim.programs.common.assessments.survey_choice import chosen_surveys
from fishsim.programs.sam.checks import check_structure, note_plus_groups, note_unused
from fishsim.programs.sam.fleets import SurveyFleet, reach_of, survey_fleets
from fishsim.programs.sam.settings import THOROUGH
from fishsim.programs.sam.structure_inputs import StructureReader, starts_that_hold
from fishsim.programs.sam.words import structure_words
from fishsim.readers.declarations import Settings, read_settings
from fishsim.readers.sam.configuration import Configuration
from fishsim.readers.sam.tables import START_COLUMNS, WEIGHT_COLUMNS, read_observation_weights, read_starts
from fishsim.readers.settings import Node
from fishsim.readers.source import Source, open_source
from fishsim.readers.tables.table import decimal_mark, read_table

_MOST_AGES = 60
_MOST_VALUES = 30_000_000  # years x cells x (cells + parameters), which a fit holds several times over
_MOST_ONE_STEP = 5_000_000  # years x observations
_FEWEST_PEELED_YEARS = 5
_HARDLY_MATURE = 0.2
_MOST_ZEROS = 0.1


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
    configuration = _configuration(section, catch, notes)
    chosen = list(chosen_surveys(section, notes))
    if configuration and configuration.stated_fleets() == len(chosen) + 1:  # it was written for just those in use
        in_order = enumerate(sorted(chosen, key=lambda one: one.number), 1)
        chosen = [one._replace(number=number, among=len(chosen)) for number, one in in_order]
    folder = _folder_of(catch)
    is_sams = bool(configuration or (folder and (folder / "cn.dat").is_file()))
    surveyed = reach_of(chosen)._replace(keeps_zero_weights=is_sams)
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
    weights = _observation_weights(section, catch, fleets, notes)
    starts = _starts(section, catch, configured, structure, notes)
    method = Sam(structure, weights, starts, section.value("maxit"))
    # The model's years are those that have data.
    history, surveys = method.peeled(history, tuple(series for fleet in fleets for series in fleet.series), 0)
    model = method.model(history, surveys)
    note_unused(method, model, set(reader.columns(structure)), place_of, notes)
    _note_gaps(history, model, catch.place, bool(configuration), notes)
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
        units=section.value("units"),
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


def _folder_of(catch: Source) -> Path | None:
    """The folder that was given, or that of SAM's file of the catch."""
    if catch.is_folder:
        return catch.path
    return catch.folder if catch.name.lower().endswith("cn.dat") else None


def _beside_the_catch(section: Settings, key: str, catch: Source, name: str, notes: Notes) -> Source | None:
    """The file that a setting names, unless that is `none`; or else one of this name in the catch's folder."""
    if key in section:
        node = section[key]
        return (
            None if not node.held and isinstance(node.value, str) and node.text().lower() == "none" else node.source()
        )
    folder = _folder_of(catch)
    return open_source(folder / name, notes) if folder and (folder / name).is_file() else None


def _configuration(section: Settings, catch: Source, notes: Notes) -> Configuration | None:
    """What it says of the ages becomes settings, unless those are given."""
    source = _beside_the_catch(section, "configuration", catch, "model.cfg", notes)
    if source is None:
        return None
    configuration = Configuration(source)
    notes.note(source.place, "this gives the model's structure")
    first, last = configuration.age("minAge"), configuration.age("maxAge")
    if first is not None and last is not None:
        stated = section.value("ages", (first, last))
        if stated != (first, last):
            section["ages"].fail(
                f"{source.name} has keys for the ages {first}-{last}; edit it, or give --configuration none"
            )
        section.setdefault(
            "ages",
            Node(f"{first}-{last}", configuration.place_of("maxAge")._replace(what="$minAge and $maxAge"), notes),
        )
    if span := configuration.mean_f_ages():
        section.setdefault("mean_f_ages", Node(f"{span[0]}-{span[1]}", configuration.place_of("fbarRange"), notes))
    return configuration


def _settled(
    section: Settings, history: History, source: CatchSource, configuration: Configuration | None, notes: Notes
) -> History:
    """With its plus group, once what the model cannot take is refused."""
    limits.enforce(section.place_of("ages"), len(history.ages), _MOST_AGES, "ages")
    if np.any(history.maturity_decline):
        section["maturity"].fail("sam cannot let maturity fall with biomass; give it by year and age")
    for key, age in (("minAge", history.ages[0]), ("maxAge", history.ages[-1])) if configuration else ():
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
    if "mean_f_ages" not in section:
        doubt = f"every mean F here is over ages {history.mean_f_ages[0]}-{history.mean_f_ages[-1]}"
        notes.note(None, f"{doubt}, which --mean-f-ages can change")
    stated = section.value("plus_group", configuration.catch_has_plus_group() if configuration else None)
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


def _table_beside(section: Settings, key: str, catch: Source, name: str, columns: tuple[str, ...], notes: Notes) -> Any:
    """A file that only lies in the folder must have these columns, since it could be of something else."""
    source = _beside_the_catch(section, key, catch, name, notes)
    if source and key not in section:
        header = source.text.lstrip().partition("\n")[0].lower()
        if not all(column in header for column in columns):
            return None
        notes.note(source.place, f"this is used as {key}; --{key.replace('_', '-')} none leaves it out")
        section[key] = Node(source.name, source.place, notes, held=source)
    return source and read_table(source, notes, decimal=decimal_mark(section))


def _observation_weights(section: Settings, catch: Source, fleets: list[SurveyFleet], notes: Notes) -> Any:
    table = _table_beside(section, "observation_weights", catch, "weights.csv", WEIGHT_COLUMNS, notes)
    if table is None:
        return ()
    rows = read_observation_weights(table, {"catch": 0} | {fleet.name: fleet.chosen.number for fleet in fleets})
    sums = {fleet.chosen.number for fleet in fleets if not fleet.is_at_age}
    return tuple((fleet, year, None if fleet in sums else age, weight) for fleet, year, age, weight in rows)


def _starts(section: Settings, catch: Source, configured: Structure, structure: Structure, notes: Notes) -> Starts:
    """A table that only lies in the folder was made for the folder's own structure."""
    is_named = "start" in section
    table = _table_beside(section, "start", catch, "start.csv", START_COLUMNS, notes)
    if table is None:
        return ()
    starts = read_starts(table)
    kept = starts if is_named else starts_that_hold(starts, configured, structure)
    if lost := dict.fromkeys(label.name for label, _ in set(starts) - set(kept)):
        notes.note(table.place(), f"its rows of {listing(sorted(lost))} are not used, since a setting changes those")
    return kept


def _note_gaps(history: History, model: Model, place: Place, is_configured: bool, notes: Notes) -> None:
    catch = history.catch_number[:, [cell.column for cell in model.table.cells[model.table.of_fleet(0)]]]
    years = np.array(history.years)
    is_absent, is_closed = np.isnan(catch).all(axis=1), (catch == 0).all(axis=1)
    if is_absent.any():
        absent = runs_of(years[is_absent].tolist())
        notes.note(None, f"there is no catch for {absent}, so F there rests on the surveys and the years around")
    if is_closed.any():
        closed = runs_of(years[is_closed].tolist())
        doubt = f"the catch of {closed} is 0 at every age, which this model takes as unknown, and not as no fishing"
        notes.warn(place, f"{doubt}; for a closure give each age a small catch, and for an unknown catch write NA")
    others = catch[~(is_absent | is_closed)]
    if gaps := int((~(others > 0)).sum()):
        notes.note(None, f"{gaps} of the other catches at age are missing or 0, and are left out")
    _doubt_zeros(history, place, is_configured, notes)
    stops_short = np.isnan(history.catch_number[:, -1]) & ~is_absent
    era = np.flatnonzero(stops_short)
    if not is_configured and len(era) > 2 and (np.diff(era) == 1).all() and history.plus_group:
        oldest = history.ages[int(np.flatnonzero(~np.isnan(history.catch_number[era]).all(axis=0)).max())]
        doubt = (
            f"in {years[era[0]]}-{years[era[-1]]} the catch stops at age {oldest}, which is taken as a true age there"
        )
        notes.warn(place, f"{doubt}; if it was then the plus group, give --ages {history.ages[0]}-{oldest}")


def _doubt_zeros(history: History, place: Place, is_configured: bool, notes: Notes) -> None:
    """Leaving out an age's smallest catches makes its fish seem more than they are."""
    is_open = (history.catch_number > 0).any(axis=1)
    shares = (history.catch_number[is_open] == 0).mean(axis=0)
    older = np.arange(len(shares)) >= len(shares) // 2
    sparse = np.array(history.ages)[older & (shares > _MOST_ZEROS) & (shares < 1)]
    if sparse.size and not is_configured:
        doubt = f"the catch at {ages_words(sparse.tolist())} is 0 in over {_MOST_ZEROS:.0%} of the years"
        advice = f"pool them, with --ages {history.ages[0]}-{sparse[0] - 1}"
        notes.warn(place, f"{doubt}, and leaving those out makes the old fish seem too many; {advice}")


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
