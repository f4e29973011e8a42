"""SAM's model.cfg and its tables of weights and starts: those that settings name, or else those beside the catch."""

from fishsim.errors import Notes, Place, listing
from fishsim.models.assessment.sam.observations import CellWeights
from fishsim.models.assessment.sam.parameters import Starts
from fishsim.models.assessment.sam.structure import Structure
from fishsim.programs.sam.fleets import SurveyFleet
from fishsim.programs.sam.structure_inputs import starts_that_hold
from fishsim.readers.at_age.suite_names import sams_file, sams_naming
from fishsim.readers.declarations import Settings
from fishsim.readers.r.reading import configuration_beside, read_r_configuration, sam_data_of
from fishsim.readers.sam.configuration import Configuration
from fishsim.readers.sam.tables import START_COLUMNS, WEIGHT_COLUMNS, read_observation_weights, read_starts
from fishsim.readers.settings import Node
from fishsim.readers.source import Source, open_source
from fishsim.readers.tables.opening import decimal_mark, read_table
from fishsim.readers.tables.table import DataTable


def is_sams_own(section: Settings, catch: Source) -> bool:
    """Whether the catch is in SAM's folder or its list."""
    if catch.is_r_file:
        return sam_data_of(section, catch) is not None
    return sams_naming(catch) is not None


def _beside_the_catch(section: Settings, key: str, catch: Source, name: str, notes: Notes) -> Source | None:
    """The file that a setting names, unless that is `none`; or else one of this name in the catch's folder."""
    if key in section:
        node = section[key]
        return (
            None if not node.held and isinstance(node.value, str) and node.text().lower() == "none" else node.source()
        )
    path = sams_file(catch, name) if catch.is_folder or sams_naming(catch) else None
    return open_source(path, notes) if path else None


def _configuration(section: Settings, catch: Source, notes: Notes) -> Configuration | None:
    if catch.is_r_file and "configuration" not in section:
        keys = configuration_beside(section, catch, notes)
        if keys is None and sam_data_of(section, catch):
            remark = "it has no configuration, so the model has SAM's defaults; --configuration names one"
            notes.note(catch.place, remark)
        return Configuration(catch, keys) if keys else None
    source = _beside_the_catch(section, "configuration", catch, "model.cfg", notes)
    if source is None:
        return None
    return Configuration(source, read_r_configuration(section, source, notes) if source.is_r_file else None)


def read_configuration(section: Settings, catch: Source, notes: Notes) -> Configuration | None:
    """What it says of the ages becomes settings, unless those are given."""
    configuration = _configuration(section, catch, notes)
    if configuration is None:
        return None
    configuration.refuse_what_is_not_covered()
    notes.note(Place(configuration.name), "this gives the model's structure")
    first, last = configuration.age("minAge"), configuration.age("maxAge")
    if first is not None and last is not None:
        stated = section.value("ages", (first, last))
        if stated != (first, last):
            section["ages"].fail(
                f"{configuration.name} has keys for the ages {first}-{last}; edit it, or give --configuration none"
            )
        section.setdefault(
            "ages",
            Node(f"{first}-{last}", configuration.place_of("maxAge")._replace(what="$minAge and $maxAge"), notes),
        )
    if span := configuration.mean_f_ages():
        section.setdefault("mean_f_ages", Node(f"{span[0]}-{span[1]}", configuration.place_of("fbarRange"), notes))
    return configuration


def _table_beside(
    section: Settings, key: str, catch: Source, name: str, columns: tuple[str, ...], notes: Notes
) -> DataTable | None:
    """A file that only lies in the folder must have these columns, since it could be of something else."""
    source = _beside_the_catch(section, key, catch, name, notes)
    if source and key not in section:
        header = source.text.lstrip().partition("\n")[0].lower()
        if not all(column in header for column in columns):
            return None
        notes.note(source.place, f"this is used as {key}; --{key.replace('_', '-')} none leaves it out")
        section[key] = Node(source.name, source.place, notes, held=source)
    return read_table(source, notes, decimal=decimal_mark(section)) if source else None


def read_weights(section: Settings, catch: Source, fleets: list[SurveyFleet], notes: Notes) -> CellWeights:
    table = _table_beside(section, "observation_weights", catch, "weights.csv", WEIGHT_COLUMNS, notes)
    if table is not None:
        rows = read_observation_weights(table, {"catch": 0} | {fleet.name: fleet.chosen.number for fleet in fleets})
    elif catch.is_r_file and "observation_weights" not in section:
        rows = _weights_in_list(section, catch, fleets, notes)
    else:
        return ()
    sums = {fleet.chosen.number for fleet in fleets if not fleet.is_at_age}
    return tuple((fleet, year, None if fleet in sums else age, weight) for fleet, year, age, weight in rows)


def _weights_in_list(section: Settings, catch: Source, fleets: list[SurveyFleet], notes: Notes) -> CellWeights:
    """Those of the catch, and of the list's own surveys where they are used."""
    data = sam_data_of(section, catch)
    if data is None:
        return ()
    numbers = {0: 0}
    for fleet in fleets:
        if fleet.chosen.survey.place.source == catch.name:
            numbers[data.fleet_at(fleet.chosen.survey.place)] = fleet.chosen.number
    rows = tuple(
        (numbers[fleet], year, age, weight)
        for fleet, year, age, weight in data.observation_weights()
        if fleet in numbers
    )
    if rows:
        notes.note(data.place, f"its {len(rows)} weights are used; --observation-weights none leaves them out")
    return rows


def read_start(section: Settings, catch: Source, configured: Structure, structure: Structure, notes: Notes) -> Starts:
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
