"""A Lowestoft index: the list of a stock's files, each known by its type code or by its name."""

import re
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from fishsim.errors import InputError, Notes, Place
from fishsim.readers.at_age.lowestoft import (
    OPENING,
    is_even_table,
    is_survey_file,
    lines_after_title,
    type_code,
    whole_numbers,
)
from fishsim.readers.at_age.quantities import in_words
from fishsim.readers.at_age.suite_names import BY_CODE, USUAL_NAMES, Naming, by_usual_names, files_in, naming_of
from fishsim.readers.settings import NUMBER
from fishsim.readers.source import Source, open_source

_FILE_NAME = re.compile(r"\*+|.*\w\.[A-Za-z][A-Za-z0-9]{1,3}")
_CATCHES = {"catch", "whole_catch"}


class Entry(NamedTuple):
    place: Place
    name: str
    path: Path | None  # if there is such a file


class _Listed(NamedTuple):
    place: Place
    path: Path
    source: Source
    code: int | None


def is_index(source: Source) -> bool:
    lines = [] if source.is_binary else lines_after_title(source.text[:OPENING])
    if len(lines) < 2 or is_even_table(lines) or is_survey_file(source):
        return False
    named = sum(bool(_FILE_NAME.fullmatch(line.words[0])) for line in lines)
    return 2 * named > len(lines) or (
        whole_numbers(lines[0], 1) is not None and not NUMBER.fullmatch(lines[1].words[0])
    )


def entries_of(index: Source) -> list[Entry]:
    beside, lines = files_in(index.folder), lines_after_title(index.text[:OPENING])
    entries = []
    for line in lines if _FILE_NAME.fullmatch(lines[0].words[0]) else lines[1:]:
        if line.words[0].strip("*"):
            name = re.split(r"\s{2,}|\t", line.text.strip(" \t,;"))[0].strip("\"'").replace("\\", "/")
            place = Place(index.name, f"line {line.number}", line=line.text)
            entries.append(Entry(place, name, _locate(name, index, beside)))
    return entries


def _locate(name: str, index: Source, beside: dict[str, Path]) -> Path | None:
    """An index may have been written in another folder, or on Windows, where letter case is free."""
    path = index.folder / name
    with suppress(OSError, ValueError):
        if path.is_file():
            return path
        return files_in(path.parent).get(path.name.lower()) or beside.get(path.name.lower())
    return None


def files_of_index(index: Source, notes: Notes) -> tuple[dict[str, Source], list[Path]]:
    """The files by what they hold, and those that hold something else, such as surveys or results."""
    entries = entries_of(index)
    listed = [_opened(entry, entry.path, index, notes) for entry in entries if entry.path]
    files: dict[str, Source] = {}
    passed_over = []
    for file, content in zip(listed, _contents(listed, notes), strict=True):
        if content is None:
            passed_over.append(file.path)
        elif files.setdefault(content, file.source).path != file.path:
            problem = f"this file has the type code {file.code}, for the {in_words(content)}, which is also in"
            advice = "correct the code on its second line, or take one of them out of the index"
            raise InputError(file.place, f"{problem} {files[content].name}; {advice}")
    _add_those_beside(index, files, notes)
    for place, name, _ in (entry for entry in entries if not entry.path):
        if not files.keys() & _CATCHES:
            raise InputError(place, f"cannot read {name}: there is no such file, and no other holds the catch")
        notes.warn(place, f"{name} is not there, and is passed over; correct its name, or take it out of the index")
    if not files.keys() & _CATCHES:
        raise InputError(index.place, "no file of the index has the type code 2, catch in numbers")
    return files, passed_over


def _opened(entry: Entry, path: Path, index: Source, notes: Notes) -> _Listed:
    if path.parent != (index.folder / entry.name).parent:
        notes.note(entry.place, f"{entry.name} is not there, so the {path.name} beside the index is taken")
    source = open_source(path, notes, entry.place)
    return _Listed(entry.place, path, source, None if is_survey_file(source) else type_code(source))


def _contents(listed: list[_Listed], notes: Notes) -> list[str | None]:
    """What each file holds. Beside discards, only the codes tell the landings from the whole catch."""
    coded = [BY_CODE.get(file.code or 0) for file in listed]
    if {"discarded_number", "whole_catch"} & set(coded):
        return [
            _usual_content(file) if file.code is None else content for file, content in zip(listed, coded, strict=True)
        ]
    names = [file.path.name.lower() for file in listed]
    namings = {naming for name in names if (naming := naming_of(name, names)) and naming.is_sams}
    naming = namings.pop() if len(namings) == 1 else None
    return [_content(file, listed, naming, notes) for file in listed]


def _usual_content(file: _Listed) -> str | None:
    return next((content for content, stem in USUAL_NAMES.items() if file.path.stem.lower().endswith(stem)), None)


def _content(file: _Listed, listed: list[_Listed], sams: Naming | None, notes: Notes) -> str | None:
    """SAM goes by names and never reads a code, so its codes are often wrong. FLR and Lowestoft go by codes."""
    name, coded = file.path.name.lower(), BY_CODE.get(file.code or 0)
    if sams and name == sams.of("dw") and coded != "discard_weights":
        return None  # SAM's weights of discards, which follow from those of the catch and the landings
    by_sam = sams.contents().get(name) if sams else None
    named = by_sam or _usual_content(file)
    if named is None or named == coded:
        return coded
    if file.code is None:
        return named
    is_copied = any(other.code == file.code and other.path != file.path for other in listed)
    if by_sam or is_copied or coded is None:
        remark = f"{file.path.name} is read as the {in_words(named)}, as its name says"
        notes.note(file.place, f"{remark}; its type code, {file.code}, is not used")
        return named
    doubt = f"{file.path.name} is read as the {in_words(coded)}, as its type code of {file.code} says"
    notes.warn(file.place, f"{doubt}, though its name says {in_words(named)}; correct the code or the name")
    return coded


def _add_those_beside(index: Source, files: dict[str, Source], notes: Notes) -> None:
    listed = [source.path for source in files.values()]
    for content, path in by_usual_names(files_in(index.folder)).items():
        if content not in files and f"whole_{content}" not in files and path not in listed:
            doubt = f"{path.name} is not in the index, but lies beside it and is used"
            notes.warn(index.place, f"{doubt}; list it there, or move it away")
            files[content] = open_source(path, notes)
