"""A stock's Lowestoft files: those that an index lists, or a folder of them under SAM's or their usual names."""

import re
from collections.abc import Collection
from pathlib import Path

import numpy as np

from fishsim.errors import InputError, Notes, Place, listing
from fishsim.readers.at_age.age_table import AgeTable
from fishsim.readers.at_age.lowestoft import is_lowestoft_file, is_survey_file, read_file, type_code
from fishsim.readers.at_age.lowestoft_index import entries_of, files_of_index, is_index
from fishsim.readers.at_age.quantities import in_words
from fishsim.readers.at_age.suite_names import (
    BY_CODE,
    Naming,
    by_usual_names,
    content_by_name,
    files_in,
    namings_in,
    opening_of,
    openings_in,
    sams_naming,
)
from fishsim.readers.source import Source, open_source
from fishsim.readers.tables.spelled_numbers import Mark

_WITH_DISCARDS = {
    "catch": "landed_number",
    "catch_weights": "landings_weights",
    "whole_catch": "catch",
    "whole_catch_weights": "catch_weights",
}
_BIOLOGY = ("catch_weights", "weights", "m", "maturity", "f_before_spawning", "m_before_spawning")


def is_lowestoft(source: Source) -> bool:
    return source.is_folder or is_lowestoft_file(source) or is_survey_file(source) or is_index(source)


def tuning_files_of(source: Source) -> list[Path]:
    """The files of surveys that a suite holds: those that its index lists, or SAM's, or else any beside it."""
    if not (source.path and is_lowestoft(source)):
        return []
    folder = source.path if source.is_folder else source.folder
    beside = [one.path for one in openings_in(folder) if one.path and is_survey_file(one)]
    naming = sams_naming(source) or Naming()
    own = [path for path in beside if path.name.lower() == naming.of("survey")]
    sams = own or [path for path in beside if path.name.lower() == "survey.dat"]
    if not source.is_folder:
        return _listed_surveys([source] if is_index(source) else []) or sams or beside
    listed = _listed_surveys(_indexes_in(folder))
    if "cn.dat" in files_in(folder):  # which is read in place of any index
        return sams or listed or beside
    return listed or sams or beside


def _listed_surveys(indexes: list[Source]) -> list[Path]:
    paths = dict.fromkeys(entry.path for index in indexes for entry in entries_of(index) if entry.path)
    return [path for path in paths if (opening := opening_of(path)) and is_survey_file(opening)]


def _indexes_in(folder: Path) -> list[Source]:
    """Those that are named as indexes, if any are."""
    indexes = [one for one in openings_in(folder) if is_index(one)]
    return [one for one in indexes if re.search(r"index|ind\.|idx", Path(one.name).name.lower())] or indexes


def read_lowestoft(
    source: Source, notes: Notes, decimal: Mark | None, surveys: Collection[Path] = (), stated: Collection[str] = ()
) -> dict[str, AgeTable]:
    """The tables found, by what they hold. A lone file is taken for the catch.

    `surveys` are read elsewhere, and the `stated` quantities are given by settings.
    """
    used = {path.resolve() for path in surveys}
    if is_survey_file(source):
        raise InputError(source.place, "this is a file of survey indices, and the catch at age is needed here")
    if not (source.is_folder or is_index(source)):
        code, table = read_file(source, notes, "catch", decimal)
        if code is not None and BY_CODE.get(code) not in ("catch", "whole_catch"):
            notes.warn(source.place, f"its type code is {code}, not the 2 of catch in numbers, but it is read as catch")
        beside = [one.path for one in openings_in(source.folder) if source.path and is_survey_file(one)]
        _note_unused(source.place, [path for path in beside if path and path.resolve() not in used], notes)
        return {"catch": table}
    files, passed_over = _files_of_folder(source, notes) if source.is_folder else files_of_index(source, notes)
    if files.keys() & {"discarded_number", "whole_catch"}:
        files = {_WITH_DISCARDS.get(content, content): file for content, file in files.items()}
    tables = {content: read_file(file, notes, in_words(content), decimal)[1] for content, file in files.items()}
    used |= {file.path.resolve() for file in files.values() if file.path}
    folder = source.path if source.path and source.is_folder else source.folder
    neighbours = [one for one in openings_in(folder) if is_lowestoft_file(one) or is_survey_file(one)]
    paths = [*passed_over, *(one.path for one in neighbours)]
    unused = {path.resolve(): path for path in paths if path and path.resolve() not in used}
    for one in neighbours:
        if one.path and one.path.resolve() in unused and not is_survey_file(one):
            _doubt_unread(one, {*tables, *stated}, notes)
    _note_unused(source.place, unused.values(), notes)
    return _with_landed_fraction(tables, notes)


def _doubt_unread(file: Source, known: Collection[str], notes: Notes) -> None:
    """A file under an unusual name may hold biology for which a default is being taken."""
    named = content_by_name(file.name)
    content = named or BY_CODE.get(type_code(file) or 0)
    sign = "name" if named else "type code"
    if content in _BIOLOGY and content not in known:
        doubt = f"this is not read, but its {sign} says {in_words(content)}, which no other file gives"
        notes.warn(file.place, f"{doubt}; if it is this stock's, give --{content.replace('_', '-')} {file.name}")


def _note_unused(place: Place, paths: Collection[Path], notes: Notes) -> None:
    if paths:
        notes.note(place, f"these files are not used: {listing((path.name for path in paths), 30)}")


def _files_of_folder(source: Source, notes: Notes) -> tuple[dict[str, Source], list[Path]]:
    folder = source.path or Path()
    files = files_in(folder)
    if "cn.dat" in files:
        return _files_named(Naming(), files, notes)
    indexes = [one.path for one in _indexes_in(folder) if one.path]
    if len(indexes) == 1:
        return files_of_index(open_source(indexes[0], notes), notes)
    if indexes:
        raise InputError(source.place, f"this has the indexes {listing(path.name for path in indexes)}; name one")
    usual = by_usual_names(files)
    if "catch" in usual:
        return {content: open_source(path, notes) for content, path in usual.items()}, []
    namings = namings_in(folder)
    if not namings:
        raise InputError(
            source.place, "a folder needs SAM's cn.dat, a canum file or one index, but this has none of these"
        )
    if len(namings) > 1:
        catches = [_paths_named(naming, files)["catch"].name for naming in namings]
        advice = "give each stock a folder of its own, or an index that lists its files"
        raise InputError(source.place, f"this has several catches ({listing(catches)}); {advice}")
    return _files_named(namings[0], files, notes)


def _paths_named(naming: Naming, files: dict[str, Path]) -> dict[str, Path]:
    return {content: files[name] for name, content in naming.contents().items() if name in files}


def _files_named(naming: Naming, files: dict[str, Path], notes: Notes) -> tuple[dict[str, Source], list[Path]]:
    """SAM's type codes are often wrong, so its files go by name."""
    others = [path for name, path in files.items() if name.endswith(".dat")]
    return {content: open_source(path, notes) for content, path in _paths_named(naming, files).items()}, others


def _with_landed_fraction(tables: dict[str, AgeTable], notes: Notes) -> dict[str, AgeTable]:
    """Some SAM folders keep the numbers landed in the file meant for their fraction."""
    landed = tables.get("landed_fraction")
    if landed and (landed.values > 1.5).any():
        catch = tables["catch"].on(landed.years, landed.ages)
        if not (landed.values > 1.01 * catch).any():
            notes.note(landed.file, "this holds numbers and not fractions, so it is divided by the catch")
            with np.errstate(all="ignore"):
                share = np.where(catch > 0, np.minimum(landed.values / catch, 1), 1)
            return tables | {"landed_fraction": landed._replace(values=share)}
    return tables
