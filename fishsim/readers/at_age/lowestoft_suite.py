"""A stock's Lowestoft files: those that an index lists, or a folder of them under SAM's or their usual names."""

import re
from collections.abc import Collection, Iterator
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import numpy as np

from fishsim.errors import InputError, Notes, Place, listing
from fishsim.readers.at_age.age_table import AgeTable
from fishsim.readers.at_age.lowestoft import (
    OPENING,
    is_even_table,
    is_lowestoft_file,
    is_survey_file,
    lines_after_title,
    read_file,
    type_code,
    whole_numbers,
)
from fishsim.readers.at_age.quantities import in_words
from fishsim.readers.settings import NUMBER
from fishsim.readers.source import Source, open_source
from fishsim.readers.tables.spelled_numbers import Mark


class _Known(NamedTuple):
    code: int | None
    usual_name: str | None
    sam_name: str | None


# Beside discards, FLR gives the landings the codes 2 and 3, and the whole catch 24 to 26.
_CONTENTS = {
    "landings": _Known(1, "caton", "la.dat"),
    "catch": _Known(2, "canum", "cn.dat"),
    "catch_weights": _Known(3, "weca", "cw.dat"),
    "weights": _Known(4, "west", "sw.dat"),
    "m": _Known(5, "natmor", "nm.dat"),
    "maturity": _Known(6, "matprop", "mo.dat"),
    "f_before_spawning": _Known(7, "fprop", "pf.dat"),
    "m_before_spawning": _Known(8, "mprop", "pm.dat"),
    "discards": _Known(21, None, None),
    "discarded_number": _Known(22, None, None),
    "discard_weights": _Known(23, None, None),
    "total_catch": _Known(24, None, None),
    "whole_catch": _Known(25, None, None),
    "whole_catch_weights": _Known(26, None, None),
    "landed_fraction": _Known(None, None, "lf.dat"),
    "landings_weights": _Known(None, None, "lw.dat"),
}
_BY_CODE = {known.code: content for content, known in _CONTENTS.items() if known.code}
_WITH_DISCARDS = {
    "catch": "landed_number",
    "catch_weights": "landings_weights",
    "whole_catch": "catch",
    "whole_catch_weights": "catch_weights",
}
_BIOLOGY = ("catch_weights", "weights", "m", "maturity", "f_before_spawning", "m_before_spawning")
_FILE_NAME = re.compile(r"\*+|.*\w\.[A-Za-z][A-Za-z0-9]{1,3}")
_MOST_NEIGHBOURS = 300


def _is_index(source: Source) -> bool:
    lines = [] if source.is_binary else lines_after_title(source.text[:OPENING])
    if len(lines) < 2 or is_even_table(lines) or is_survey_file(source):
        return False
    named = sum(bool(_FILE_NAME.fullmatch(line.words[0])) for line in lines)
    return 2 * named > len(lines) or (
        whole_numbers(lines[0], 1) is not None and not NUMBER.fullmatch(lines[1].words[0])
    )


def is_lowestoft(source: Source) -> bool:
    return source.is_folder or is_lowestoft_file(source) or is_survey_file(source) or _is_index(source)


def tuning_files_of(source: Source) -> list[Path]:
    """The files of surveys that a suite holds: those that its index lists, or SAM's, or else any beside it."""
    if not (source.path and is_lowestoft(source)):
        return []
    folder = source.path if source.is_folder else source.folder
    openings = list(_openings(folder))
    beside = [one.path for one in openings if one.path and is_survey_file(one)]
    indexes = [one for one in openings if _is_index(one)] if source.is_folder else [source] * _is_index(source)
    names = {"survey.dat"} | {
        re.split(r"[/\\]", line.strip())[-1].lower() for one in indexes for line in one.text.split("\n")
    }
    return [path for path in beside if path.name.lower() in names] or beside


def read_lowestoft(
    source: Source, notes: Notes, decimal: Mark | None, surveys: Collection[Path] = (), stated: Collection[str] = ()
) -> dict[str, AgeTable]:
    """The tables found, by what they hold. A lone file is taken for the catch.

    `surveys` are read elsewhere, and the `stated` quantities are given by settings.
    """
    used = {path.resolve() for path in surveys}
    if is_survey_file(source):
        raise InputError(source.place, "this is a file of survey indices, and the catch at age is needed here")
    if not (source.is_folder or _is_index(source)):
        code, table = read_file(source, notes, "catch", decimal)
        if code not in (None, _CONTENTS["catch"].code, _CONTENTS["whole_catch"].code):
            notes.warn(source.place, f"its type code is {code}, not the 2 of catch in numbers, but it is read as catch")
        beside = [one.path for one in _openings(source.folder) if source.path and is_survey_file(one)]
        _note_unused(source.place, [path for path in beside if path and path.resolve() not in used], notes)
        return {"catch": table}
    files, passed_over = _files_of_folder(source, notes) if source.is_folder else _files_of_index(source, notes)
    if files.keys() & {"discarded_number", "whole_catch"}:
        files = {_WITH_DISCARDS.get(content, content): file for content, file in files.items()}
    tables = {content: read_file(file, notes, in_words(content), decimal)[1] for content, file in files.items()}
    used |= {file.path.resolve() for file in files.values() if file.path}
    folder = source.path if source.path and source.is_folder else source.folder
    neighbours = [one for one in _openings(folder) if is_lowestoft_file(one) or is_survey_file(one)]
    paths = [*passed_over, *(one.path for one in neighbours)]
    unused = {path.resolve(): path for path in paths if path and path.resolve() not in used}
    for one in neighbours:
        if one.path and one.path.resolve() in unused and not is_survey_file(one):
            _doubt_unread(one, {*tables, *stated}, notes)
    _note_unused(source.place, unused.values(), notes)
    return _with_landed_fraction(tables, notes)


def _doubt_unread(file: Source, known: Collection[str], notes: Notes) -> None:
    """A file under an unusual name may hold biology for which a default is being taken."""
    content = _BY_CODE.get(type_code(file) or 0)
    if content in _BIOLOGY and content not in known:
        doubt = f"this is not read, but its type code says {in_words(content)}, which no other file gives"
        notes.warn(file.place, f"{doubt}; if it is this stock's, give --{content.replace('_', '-')} {file.name}")


def _note_unused(place: Place, paths: Collection[Path], notes: Notes) -> None:
    if paths:
        notes.note(place, f"these files are not used: {listing((path.name for path in paths), 30)}")


def _files(folder: Path) -> dict[str, Path]:
    try:
        return {path.name.lower(): path for path in sorted(folder.iterdir()) if path.is_file()}
    except OSError:
        return {}


def _openings(folder: Path) -> Iterator[Source]:
    """The first lines of each text file in a folder."""
    for path in list(_files(folder).values())[:_MOST_NEIGHBOURS]:
        with suppress(OSError, InputError), path.open("rb") as stream:
            opening = Source(str(path), stream.read(2000), path)
            if opening.text:
                yield opening


def _files_of_folder(source: Source, notes: Notes) -> tuple[dict[str, Source], list[Path]]:
    folder = source.path or Path()
    files = _files(folder)
    if "cn.dat" in files:  # SAM's type codes are often wrong, so its files go by name
        named = {content: files[known.sam_name] for content, known in _CONTENTS.items() if known.sam_name in files}
        others = [path for name, path in files.items() if name.endswith(".dat")]
        return {content: open_source(path, notes) for content, path in named.items()}, others
    indexes = [one.path for one in _openings(folder) if one.path and _is_index(one)]
    indexes = [path for path in indexes if re.search(r"index|ind\.|idx", path.name.lower())] or indexes
    if len(indexes) == 1:
        return _files_of_index(open_source(indexes[0], notes), notes)
    by_name = _by_usual_names(files, ())
    if indexes or "catch" not in by_name:
        held = f"the indexes {listing(path.name for path in indexes)}; name one" if indexes else "none of these"
        raise InputError(source.place, f"a folder needs SAM's cn.dat, a canum file or one index, but this has {held}")
    return {content: open_source(path, notes) for content, path in by_name.items()}, []


def _by_usual_names(files: dict[str, Path], files_present: Collection[str]) -> dict[str, Path]:
    named = {
        content: [path for path in files.values() if path.stem.lower() == known.usual_name]
        for content, known in _CONTENTS.items()
    }
    return {content: paths[0] for content, paths in named.items() if len(paths) == 1 and content not in files_present}


def _locate(name: str, index: Source, beside: dict[str, Path]) -> Path | None:
    """An index may have been written in another folder, or on Windows, where letter case is free."""
    path = index.folder / name
    with suppress(OSError, ValueError):
        return path if path.is_file() else _files(path.parent).get(path.name.lower()) or beside.get(path.name.lower())
    return None


def _files_of_index(index: Source, notes: Notes) -> tuple[dict[str, Source], list[Path]]:
    """The files by what they hold, and those that hold something else, such as surveys or results."""
    beside, lines = _files(index.folder), lines_after_title(index.text[:OPENING])
    files: dict[str, Source] = {}
    passed_over, absent = [], []
    for line in lines[not _FILE_NAME.fullmatch(lines[0].words[0]) :]:
        if not line.words[0].strip("*"):
            continue
        name = re.split(r"\s{2,}|\t", line.text.strip(" \t,;"))[0].strip("\"'").replace("\\", "/")
        place = Place(index.name, f"line {line.number}", line=line.text)
        if (path := _locate(name, index, beside)) is None:
            absent.append((place, name))
            continue
        source = open_source(path, notes, place)
        code = None if is_survey_file(source) else type_code(source)
        usual = (content for content, known in _CONTENTS.items() if path.stem.lower().endswith(known.usual_name or "/"))
        content = next(usual, None) if code is None else _BY_CODE.get(code)
        if content in files and path != files[content].path:
            raise InputError(place, f"this file has the type code {code}, and so has {files[content].name}")
        files |= {content: source} if content else {}
        passed_over += [] if content else [path]
    listed = [source.path for source in files.values()]
    for content, path in _by_usual_names(beside, files).items():
        if path not in listed and not (content in _WITH_DISCARDS and f"whole_{content}" in files):
            doubt = f"{path.name} is not in the index, but lies beside it and is used"
            notes.warn(index.place, f"{doubt}; list it there, or move it away")
            files[content] = open_source(path, notes)
    for place, name in absent:
        if not files.keys() & {"catch", "whole_catch"}:
            raise InputError(place, f"cannot read {name}: there is no such file, and no other holds the catch")
        notes.warn(place, f"{name} is not there, and is passed over; correct its name, or take it out of the index")
    if not files.keys() & {"catch", "whole_catch"}:
        raise InputError(index.place, "no file of the index has the type code 2, catch in numbers")
    return files, passed_over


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
