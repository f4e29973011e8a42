"""Opens the files of a catch at age, of whatever kind, and finds the surveys that go with them."""

from contextlib import suppress
from pathlib import Path

import numpy as np

from fishsim.errors import InputError, Notes, Place, in_runs, listing
from fishsim.programs.common.assessments.settings import BIOLOGY
from fishsim.readers.at_age.age_table import AgeTable
from fishsim.readers.at_age.discards import as_whole_catch
from fishsim.readers.at_age.lowestoft_suite import is_lowestoft, read_lowestoft, tuning_files_of
from fishsim.readers.at_age.near_limits import clipped_to_one
from fishsim.readers.at_age.stacked import read_whole_stock
from fishsim.readers.at_age.stock_file import StockFile
from fishsim.readers.at_age.suite_names import sams_file, sams_naming
from fishsim.readers.declarations import Settings
from fishsim.readers.r.reading import read_r_stock, surveys_beside
from fishsim.readers.sam.configuration import Configuration
from fishsim.readers.settings import Node
from fishsim.readers.source import Source, open_source
from fishsim.readers.tables.opening import decimal_mark, table_of


def open_catch(section: Settings, needs_surveys: str, notes: Notes) -> Source:
    """If a method is named that `needs_surveys`, and the settings give none, those beside the catch are taken."""
    source = section["catch"].source(folders=True)
    if not needs_surveys or "surveys" in section:
        return source
    if source.is_r_file and (within := surveys_beside(section, source, notes)):
        section["surveys"] = within
        return source
    paths = [] if source.holds_table else tuning_files_of(source)
    if len(paths) != 1:
        names = listing(path.name for path in paths)
        held = f"there are several here ({names})" if paths else "the catch has none with it"
        raise InputError(source.place, f"{needs_surveys} needs surveys, and {held}; name them with --surveys")
    section["surveys"] = Node(str(paths[0]), Place(str(paths[0])), notes)
    return source


def read_catch_files(section: Settings, source: Source, notes: Notes) -> tuple[StockFile, bool]:
    """The catch with whatever else its source holds, and whether its ages have no labels to mark a plus group."""
    files, is_unlabelled = _as_filed(section, source, notes)
    tables = {name: table for name, table in files.tables.items() if name not in ("stock_number", "f")}
    tables = {name: clipped_to_one(table, name, notes) for name, table in tables.items()}
    tables = as_whole_catch(tables, notes)
    if is_unlabelled and "years" not in section:
        tables["catch"] = _without_empty_ends(tables["catch"], notes)
    return files._replace(tables=tables), is_unlabelled


def _without_empty_ends(catch: AgeTable, notes: Notes) -> AgeTable:
    """All the slots of a stock span the same years, so its catch may start late, or end before its survivors."""
    caught = np.flatnonzero(~np.isnan(catch.values).all(axis=1))
    years = catch.years[caught[0] : caught[-1] + 1] if caught.size else catch.years
    if years == catch.years:
        return catch
    notes.note(catch.file, f"there is no catch for {in_runs(set(catch.years) - set(years))}")
    return catch.spanning(years, catch.ages)


def _as_filed(section: Settings, source: Source, notes: Notes) -> tuple[StockFile, bool]:
    if is_lowestoft(source):
        for key in section.keys() & {"where", "sum_over", "sheet"}:
            section[key].fail("this is for a table, and the catch is in Lowestoft files")
        tables = read_lowestoft(source, notes, decimal_mark(section), _survey_paths(section), section.keys())
        is_sams = "configuration" in section.declared  # which reads model.cfg for itself
        return StockFile(source.place, tables, None if is_sams else _configured_plus_group(source, notes)), True
    stated = [setting.name for setting in BIOLOGY if setting.name in section]
    table = read_r_stock(section, source, notes, stated) if source.is_r_file else table_of(section, "catch", source)
    if isinstance(table, StockFile):
        section.note_no_effect("on this object, whose parts are combined without it", "sum_over")
        return table, True
    summed = [table.find(node) for node in section["sum_over"].separated()] if "sum_over" in section else []
    files = read_whole_stock(table, summed, stated)
    return files, len(files.tables) > 1


def _configured_plus_group(source: Source, notes: Notes) -> bool | None:
    """What a model.cfg with SAM's files says of the catch's oldest age."""
    path = sams_file(source, "model.cfg") if sams_naming(source) else None
    with suppress(InputError):  # the reading of the surveys tells of a faulty one
        return Configuration(open_source(path, notes)).catch_has_plus_group() if path else None
    return None


def _survey_paths(section: Settings) -> list[Path]:
    nodes = section["surveys"].items() if "surveys" in section else []
    entries = [node for node in nodes if node.has_key("file")]
    nodes = [*nodes, *(value for entry in entries for key, value in entry.pairs() if key.value == "file")]
    return [node.folder / node.value for node in nodes if isinstance(node.value, str) and not node.held]
