"""SAM's model.cfg and its tables of weights and starts: those that settings name, or else those beside the catch."""

from pathlib import Path

from fishsim.errors import Notes, listing
from fishsim.models.assessment.sam.observations import CellWeights
from fishsim.models.assessment.sam.parameters import Starts
from fishsim.models.assessment.sam.structure import Structure
from fishsim.programs.sam.fleets import SurveyFleet
from fishsim.programs.sam.structure_inputs import starts_that_hold
from fishsim.readers.declarations import Settings
from fishsim.readers.sam.configuration import Configuration
from fishsim.readers.sam.tables import START_COLUMNS, WEIGHT_COLUMNS, read_observation_weights, read_starts
from fishsim.readers.settings import Node
from fishsim.readers.source import Source, open_source
from fishsim.readers.tables.table import DataTable, decimal_mark, read_table


def _folder_of(catch: Source) -> Path | None:
    """The folder that was given, or that of SAM's file of the catch."""
    if catch.is_folder:
        return catch.path
    return catch.folder if catch.name.lower().endswith("cn.dat") else None


def is_sams_folder(catch: Source) -> bool:
    folder = _folder_of(catch)
    return bool(folder and (folder / "cn.dat").is_file())


def _beside_the_catch(section: Settings, key: str, catch: Source, name: str, notes: Notes) -> Source | None:
    """The file that a setting names, unless that is `none`; or else one of this name in the catch's folder."""
    if key in section:
        node = section[key]
        return (
            None if not node.held and isinstance(node.value, str) and node.text().lower() == "none" else node.source()
        )
    folder = _folder_of(catch)
    return open_source(folder / name, notes) if folder and (folder / name).is_file() else None


def read_configuration(section: Settings, catch: Source, notes: Notes) -> Configuration | None:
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
    if table is None:
        return ()
    rows = read_observation_weights(table, {"catch": 0} | {fleet.name: fleet.chosen.number for fleet in fleets})
    sums = {fleet.chosen.number for fleet in fleets if not fleet.is_at_age}
    return tuple((fleet, year, None if fleet in sums else age, weight) for fleet, year, age, weight in rows)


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
