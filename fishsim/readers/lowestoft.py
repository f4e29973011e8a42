"""Lowestoft files: one alone, a suite under an index, or a SAM folder."""

import re
from pathlib import Path

import numpy as np

from fishsim import limits
from fishsim.errors import InputError, Notes, Place, Reading, quoted
from fishsim.readers.age_table import AgeTable
from fishsim.readers.settings import NUMBER
from fishsim.readers.source import Source, open_source

# What each file holds: its type code, its usual name, and its name in a SAM folder.
_CONTENTS = {
    "landings": (1, "caton", "la.dat"),
    "catch": (2, "canum", "cn.dat"),
    "catch_weights": (3, "weca", "cw.dat"),
    "weights": (4, "west", "sw.dat"),
    "m": (5, "natmor", "nm.dat"),
    "maturity": (6, "matprop", "mo.dat"),
    "f_before_spawning": (7, "fprop", "pf.dat"),
    "m_before_spawning": (8, "mprop", "pm.dat"),
    "landed_fraction": (None, None, "lf.dat"),
    "landings_weights": (None, None, "lw.dat"),
}
_LAYOUTS = {1: "a row for each year", 2: "one row", 3: "one value", 5: "a value for each year"}
_MOST_CELLS = 50_000
_OPENING = 20_000  # characters, by which the kind of file is known


def _lines(text: str) -> list[tuple[int, list[str]]]:
    """The words of each line after the title that has any, with its number."""
    lines = text.split("\n")
    first = next((n for n, line in enumerate(lines) if line.strip()), 0)
    untitled = all(NUMBER.fullmatch(word) for word in lines[first].split()) and first > 0
    words = (re.findall(r"[^\s,;]+", re.split(r"[#!]|<-", line)[0]) for line in lines)
    return [(number, row) for number, row in enumerate(words, 1) if row and number > first + (not untitled)]


def _wholes(words: list[str], count: int) -> list[int] | None:
    leading = words[:count]
    alone = len(words) == count or (len(words) > count and not NUMBER.fullmatch(words[count]))
    return list(map(int, leading)) if alone and all(re.fullmatch("[0-9]{1,5}", word) for word in leading) else None


def _is_index(source: Source) -> bool:
    lines = _lines(source.text[:_OPENING])
    return len(lines) > 1 and _wholes(lines[0][1], 1) is not None and not NUMBER.fullmatch(lines[1][1][0])


def is_lowestoft(source: Source) -> bool:
    if source.path and source.path.is_dir():
        return True
    if source.data.startswith((b"PK\3\4", b"\xd0\xcf")):
        return False
    head = [words for _, words in _lines(source.text[:_OPENING])[:4]]
    shaped = [_wholes(words, count) is not None for words, count in zip(head, (2, 2, 2, 1), strict=False)]
    return shaped == [True] * 4 or (sum(shaped) == 3 and bool(shaped[0]) and head[0][0] == "1") or _is_index(source)


def read_lowestoft(source: Source, notes: Notes) -> dict[str, AgeTable]:
    """The tables found, by what they hold. A lone file is taken for the catch."""
    if source.path and source.path.is_dir():
        files = _files(source.path)
        if "cn.dat" in files:  # SAM's type codes are often wrong, so its files go by name
            named = {content: files[name] for content, (_, _, name) in _CONTENTS.items() if name in files}
            return {content: read_file(open_source(path, notes), notes)[1] for content, path in named.items()}
        indexes = [path for name, path in files.items() if re.search("index|ind\\.|\\.idx$", name)]
        if len(indexes) != 1:
            raise InputError(source.place, "this folder has neither SAM's cn.dat nor a single Lowestoft index file")
        source = open_source(indexes[0], notes)
    if _is_index(source):
        return _read_suite(source, notes)
    code, table = read_file(source, notes)
    if code != _CONTENTS["catch"][0]:
        notes.warn(source.place, f"its type code is {code}, not the 2 of catch in numbers, but it is read as catch")
    return {"catch": table}


def _files(folder: Path) -> dict[str, Path]:
    try:
        return {path.name.lower(): path for path in sorted(folder.iterdir()) if path.is_file()}
    except OSError:
        return {}


def _read_suite(index: Source, notes: Notes) -> dict[str, AgeTable]:
    by_code = {code: content for content, (code, _, _) in _CONTENTS.items()}
    beside, lines = _files(index.folder), index.text.split("\n")
    found: dict[str, AgeTable] = {}
    for number, words in _lines(index.text[:_OPENING])[1:9]:  # any later slots hold tuning data and results
        if words[0].strip("*"):
            name = re.split(r"#|<-|\s{2,}|\t", lines[number - 1].strip())[0].strip().replace("\\", "/")
            place = Place(index.name, f"line {number}", line=lines[number - 1])
            path = index.folder / name  # an index made on Windows may name another case or folder
            source = open_source(
                beside.get(path.name.lower(), path) if path.parent == index.folder or ":" in name else path,
                notes,
                place,
            )
            code, table = read_file(source, notes)
            if code in by_code and by_code[code] in found:
                raise InputError(place, f"this file has the type code {code}, and so has one before it")
            found |= {by_code[code]: table} if code in by_code else {}
    for content, (_, usual, _) in _CONTENTS.items():
        unlisted = [path for path in beside.values() if path.stem.lower() == usual]
        if content not in found and len(unlisted) == 1:
            notes.warn(index.place, f"{unlisted[0].name} is not in the index, but lies beside it and is used")
            found[content] = read_file(open_source(unlisted[0], notes), notes)[1]
    if "catch" not in found:
        raise InputError(index.place, "no file of the index has the type code 2, catch in numbers")
    return found


def read_file(source: Source, notes: Notes) -> tuple[int, AgeTable]:
    """A file's type code and its values."""
    limits.enforce(source.place, len(source.text), limits.LOWESTOFT_CHARACTERS, "characters")
    lines, header = _lines(source.text), []
    for position, (count, what) in enumerate(
        (
            (2, "1 and a type code"),
            (2, "the first and last year"),
            (2, "the first and last age"),
            (1, "a layout code"),
        )
    ):
        number, words = lines[position] if position < len(lines) else (position + 2, [])
        values = _wholes(words, count)
        if (
            values is None
            or (position in (1, 2) and values[1] < values[0])
            or (position == 3 and values[0] not in _LAYOUTS)
        ):
            raise InputError(Place(source.name, f"line {number}", line=" ".join(words)), f"expected {what} here")
        header += values
    _, code, first_year, last_year, first_age, last_age, layout = header
    years, ages = range(first_year, last_year + 1), range(first_age, last_age + 1)
    limits.enforce(source.place, last_age, limits.AGE, "as an age")
    limits.enforce(source.place, len(years) * len(ages), _MOST_CELLS, "years x ages")
    shape = (len(years) if layout in (1, 5) else 1, len(ages) if layout in (1, 2) else 1)
    cells = _cells(source, lines[4:], shape, years, notes)
    values_read = np.array([[_value(source, *cell) for cell in row] for row in cells])
    summary = f"{first_year}-{last_year}, ages {first_age}-{last_age}, {_LAYOUTS[layout]}"
    notes.readings.append(Reading(Place(source.name, "lines 2-5", f"type code {code}"), "", summary))

    def place(year: int, age: int) -> Place:
        number, _ = cells[min(year - first_year, shape[0] - 1)][min(age - first_age, shape[1] - 1)]
        return Place(source.name, f"line {number}")

    return code, AgeTable(years, ages, np.array(np.broadcast_to(values_read, (len(years), len(ages)))), place)


def _cells(
    source: Source, lines: list[tuple[int, list[str]]], shape: tuple[int, int], years: range, notes: Notes
) -> list[list[tuple[int, str]]]:
    """Each value's line number and text. A row may run over several lines, but starts on a new one."""
    rows: list[list[tuple[int, str]]] = [[]]
    if shape[1] == 1 and sum(len(words) for _, words in lines) == shape[0]:
        lines = [(number, [word]) for number, words in lines for word in words]
    widths = {len(words) for _, words in lines[: shape[0]]}
    has_spare_columns = bool(widths) and min(widths) > shape[1] and len(widths) == 1
    if has_spare_columns and [words[0] for _, words in lines[: shape[0]]] == list(map(str, years)):
        lines = [(number, words[1:]) for number, words in lines]  # each row opens with its year
    elif has_spare_columns:
        notes.warn(source.place, f"its rows have {min(widths)} values, and only the first {shape[1]} are used")
    for position, (number, words) in enumerate(lines):
        rows[-1] += [(number, word) for word in (words[: shape[1]] if has_spare_columns else words)]
        if len(rows[-1]) > shape[1] or (len(rows[-1]) < shape[1] and len(lines) == shape[0]):
            first = rows[-1][0][0]
            count = sum(cell[0] == first for cell in rows[-1])
            problem = f"the row for {years[len(rows) - 1]} has {count} values, not {shape[1]}"
            raise InputError(Place(source.name, f"line {first}"), problem)
        if len(rows[-1]) == shape[1]:
            if len(rows) == shape[0]:
                if spare := [n for n, later in lines[position + 1 :] if NUMBER.fullmatch(later[0])]:
                    notes.warn(
                        Place(source.name, f"line {spare[0]}"),
                        f"{len(spare)} row(s) past the last year are not used",
                    )
                return rows
            rows.append([])
    raise InputError(source.place, f"the file ends before its values for {years[len(rows) - 1]}")


def _value(source: Source, number: int, word: str) -> float:
    text = word.upper().replace("D", "E")
    if not NUMBER.fullmatch(text) and text not in ("NA", "NAN"):
        raise InputError(Place(source.name, f"line {number}"), f"{quoted(word)} is not a number")
    return np.nan if text == "NA" or float(text) == -1 else float(text)
