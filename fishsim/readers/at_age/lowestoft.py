"""One Lowestoft file: five lines of header, then values by year and age."""

import re
from typing import NamedTuple

import numpy as np

from fishsim import limits
from fishsim.errors import InputError, Notes, Place, Reading, quoted
from fishsim.readers.at_age.age_table import MOST_CELLS, AgeTable
from fishsim.readers.at_age.tuning_file import are_calendar_years, is_tuning_file
from fishsim.readers.settings import NUMBER
from fishsim.readers.source import Source
from fishsim.readers.tables.spelled_numbers import Mark, marks_shown, value_of

OPENING = 20_000  # characters, by which the kind of file is known
_LAYOUTS = {1: "a row for each year", 2: "one row", 3: "one value", 5: "a value for each year"}
_HEADER = ((2, "the first and last year"), (2, "the first and last age"), (1, "a layout code"))
_MISSING = ("", "NA", "NAN", "N/A", "-", ".")
_CODES_FOR_MISSING = (-1, -9, -99, -999, -9999)


class Line(NamedTuple):
    number: int
    text: str  # less any comment
    words: list[str]


def lines_after_title(text: str) -> list[Line]:
    """The lines that hold anything."""
    lines = text.split("\n")
    first = next((n for n, line in enumerate(lines) if line.strip()), 0)
    untitled = all(NUMBER.fullmatch(word) for word in lines[first].split()) and first > 0
    kept = ((number, re.split(r"[#!]|<-", line)[0]) for number, line in enumerate(lines, 1))
    numbered = (Line(number, line, re.findall(r"[^\s,;]+", line)) for number, line in kept)
    return [line for line in numbered if line.words and line.number > first + (not untitled)]


def whole_numbers(line: Line, count: int) -> list[int] | None:
    """The line's whole numbers, if it has just so many before any words."""
    leading, words = line.words[:count], line.words
    alone = len(words) == count or (len(words) > count and not NUMBER.fullmatch(words[count]))
    return list(map(int, leading)) if alone and all(re.fullmatch("[0-9]{1,5}", word) for word in leading) else None


def _fits(lines: list[Line]) -> list[bool]:
    """Whether each of these lines is as the years, the ages and the layout code should be."""
    return [whole_numbers(line, count) is not None for line, (count, _) in zip(lines, _HEADER, strict=False)]


def _years_line(lines: list[Line]) -> int:
    """Line 2 is free text to some programs, and so may be blank or a comment."""
    return 0 if _fits(lines) == [True] * 3 else 1


def is_even_table(lines: list[Line]) -> bool:
    """A table has as many cells on one line as on the next, which a Lowestoft header never has."""
    return len({len(line.words) for line in lines[:5]}) == 1 and len(lines[0].words) > 1


def is_lowestoft_file(source: Source) -> bool:
    """A header with one faulty line counts, so that the fault is reported."""
    lines = [] if source.is_binary else lines_after_title(source.text[:OPENING])[:5]
    if not lines or is_even_table(lines):
        return False
    fits, code = _fits(lines[_years_line(lines) :]), whole_numbers(lines[0], 2)
    return fits == [True] * 3 or (sum(fits) == 2 and code is not None and code[0] == 1)


def is_survey_file(source: Source) -> bool:
    """A tuning file gives 100 more than its number of fleets, then the first fleet's name and years."""
    lines = [] if source.is_binary else lines_after_title(source.text[:OPENING])[:3]
    count = whole_numbers(lines[0], 1) if len(lines) == 3 else None
    return bool(count and 100 < count[0] < 200 and whole_numbers(lines[2], 2)) or is_tuning_file(source)


def read_file(source: Source, notes: Notes, purpose: str, decimal: Mark | None = None) -> tuple[int | None, AgeTable]:
    """A file's type code, if it has one, and its values."""
    limits.enforce(source.place, len(source.text), limits.LOWESTOFT_CHARACTERS, "characters")
    lines, header = lines_after_title(source.text), []
    start = _years_line(lines)
    for position, (count, what) in enumerate(_HEADER):
        line = lines[start + position] if start + position < len(lines) else Line(position + 3, "", [])
        values = whole_numbers(line, count)
        if values is None or values[-1] < values[0] or (count == 1 and values[0] not in _LAYOUTS):
            place = Place(source.name, f"line {line.number}", line=" ".join(line.words))
            raise InputError(place, f"expected {what} here")
        header += values
    first_year, last_year, first_age, last_age, layout = header
    years, ages = range(first_year, last_year + 1), range(first_age, last_age + 1)
    limits.enforce(source.place, last_age, limits.AGE, "as an age")
    limits.enforce(source.place, len(years) * len(ages), MOST_CELLS, "years x ages")
    shape = (len(years) if layout in (1, 5) else 1, len(ages) if layout in (1, 2) else 1)
    margin = len(re.findall("[,;]", re.split(r"[^\s,;]", lines[start].text)[0]))  # of a spreadsheet's empty columns
    data = _with_spelled_numbers(source, lines[start + 3 :], shape, years, decimal) or [
        line._replace(words=_separated(line.text, margin)) for line in lines[start + 3 :]
    ]
    cells = _cells(source, data, shape, years, notes)
    values_read = np.array([[_value(source, *cell) for cell in row] for row in cells])
    summary = f"{first_year}-{last_year}, ages {first_age}-{last_age}, {_LAYOUTS[layout]}"
    notes.readings.append(Reading(Place(source.name, "lines 2-5", purpose), "", summary))

    def place_of(year: int, age: int) -> Place:
        number, _ = cells[min(year - first_year, shape[0] - 1)][min(age - first_age, shape[1] - 1)]
        return Place(source.name, f"line {number}")

    grid = np.array(np.broadcast_to(values_read, (len(years), len(ages))))
    return type_code(source), AgeTable(years, ages, grid, place_of)


def type_code(source: Source) -> int | None:
    lines = lines_after_title(source.text[:OPENING])
    numbers = whole_numbers(lines[0], 2) if lines and _years_line(lines) else None
    return numbers[1] if numbers else None


def _separated(text: str, margin: int) -> list[str]:
    """A line's values. Nothing between two commas or semicolons is a missing one."""
    cells = re.split(r"[,;]", text.rstrip(" \t,;"))
    cells = cells if "".join(cells[:margin]).strip() else cells[margin:]  # a margin holds nothing
    return [word for cell in cells for word in cell.split() or [""]]


def _with_spelled_numbers(
    source: Source, lines: list[Line], shape: tuple[int, int], years: range, decimal: Mark | None
) -> list[Line] | None:
    """The lines with plain numbers, if the commas of this file are inside its numbers and not between them."""
    lines = [line._replace(words=re.findall(r"[^\s;]+", line.text)) for line in lines]
    used = lines[: shape[0]]
    with_commas = [(line, word) for line in used for word in line.words if "," in word]
    if not with_commas or not all(_is_spelled(word) for _, word in with_commas):
        return None
    if any(len(line.words) > 1 for line, _ in with_commas):
        if any(";;" in line.text.rstrip(" \t;") for line in used):
            lines = [
                line._replace(words=[cell.strip() for cell in line.text.rstrip(" \t;").split(";")]) for line in lines
            ]
    elif shape[1] > 1 or [word.partition(",")[0] for _, word in with_commas] == list(map(str, years)):
        return None
    marks = {decimal} if decimal else marks_shown(word for line in lines for word in line.words)
    if len(marks) != 1:
        line, word = with_commas[0]
        problem = f"the comma in {quoted(word)} could be a decimal mark or could separate thousands"
        advice = "name the decimal mark with --decimal point or --decimal comma"
        raise InputError(Place(source.name, f"line {line.number}"), f"{problem}; {advice}")
    mark = marks.pop()
    return [line._replace(words=[_plain(word, mark) for word in line.words]) for line in lines]


def _is_spelled(word: str) -> bool:
    return value_of(word, "point") is not None or value_of(word, "comma") is not None


def _plain(word: str, mark: Mark) -> str:
    value = None if word.isdigit() else value_of(word, mark)
    return word if value is None else repr(value)


def _cells(
    source: Source, lines: list[Line], shape: tuple[int, int], years: range, notes: Notes
) -> list[list[tuple[int, str]]]:
    """Each value's line number and text. A row may run over several lines, but starts on a new one."""
    rows: list[list[tuple[int, str]]] = [[]]
    if shape[1] == 1 and sum(len(line.words) for line in lines) == shape[0]:
        lines = [line._replace(words=[word]) for line in lines for word in line.words]
    widths = {len(line.words) for line in lines[: shape[0]]}
    has_spare_columns = bool(widths) and min(widths) > shape[1] and len(widths) == 1
    firsts = [line.words[0] for line in lines[: shape[0]]]
    if has_spare_columns and firsts == list(map(str, years)):
        lines = [line._replace(words=line.words[1:]) for line in lines]  # each row opens with its year
        widths = {min(widths) - 1}
    elif are_calendar_years(firsts):
        problem = f"the rows open with the years {firsts[0]} to {firsts[-1]}, and then have {min(widths) - 1} value(s)"
        header = f"the lines above them give {years[0]} to {years[-1]} and {shape[1]} value(s)"
        raise InputError(Place(source.name, f"line {lines[0].number}"), f"{problem}, but {header}; make them agree")
    if has_spare_columns and min(widths) > shape[1]:
        doubt = f"its rows have {min(widths)} values, and only the first {shape[1]} are used"
        notes.warn(source.place, f"{doubt}; check the ages and the layout code above them")
    for position, (number, _, words) in enumerate(lines):
        rows[-1] += [(number, word) for word in (words[: shape[1]] if has_spare_columns else words)]
        if len(rows[-1]) > shape[1] or (len(rows[-1]) < shape[1] and len(lines) == shape[0]):
            first = rows[-1][0][0]
            count = sum(cell[0] == first for cell in rows[-1])
            problem = f"the row for {years[len(rows) - 1]} has {count} values, not {shape[1]}"
            raise InputError(Place(source.name, f"line {first}"), problem)
        if len(rows[-1]) == shape[1]:
            if len(rows) == shape[0]:
                if spare := [later.number for later in lines[position + 1 :] if NUMBER.fullmatch(later.words[0])]:
                    _warn_of_spare_rows(source, spare, shape[0] == len(years), notes)
                return rows
            rows.append([])
    raise InputError(source.place, f"the file ends before its values for {years[len(rows) - 1]}")


def _warn_of_spare_rows(source: Source, numbers: list[int], is_by_year: bool, notes: Notes) -> None:
    doubt = "past the last year are not used; to use them, change the last year"
    if not is_by_year:
        doubt = "are not used, since the layout code makes the first serve every year; for a row a year, make it 1"
    notes.warn(Place(source.name, f"line {numbers[0]}"), f"{len(numbers)} row(s) {doubt}")


def _value(source: Source, number: int, word: str) -> float:
    text = word.upper().replace("D", "E")
    if not NUMBER.fullmatch(text) and text not in _MISSING:
        raise InputError(Place(source.name, f"line {number}"), f"{quoted(word)} is not a number")
    return np.nan if text in _MISSING or float(text) in _CODES_FOR_MISSING else float(text)
