"""A Lowestoft tuning file, or SAM's survey.dat: for each survey a name, three lines of header and a row a year."""

import re
from typing import NamedTuple

import numpy as np

from fishsim import limits
from fishsim.arrays import Floats
from fishsim.errors import InputError, Notes, Place, Reading, quoted
from fishsim.models.assessment.indices import AT_AGE
from fishsim.readers.at_age.age_table import MOST_CELLS
from fishsim.readers.settings import NUMBER
from fishsim.readers.source import Source

_YEARS = re.compile(r"[0-9]{4} [0-9]{4}(?: [^-0-9.].*)?")
_MISSING = ("", "NA", "NAN", "N/A", "-", ".")
_HEADER_LINES = 4


class Survey(NamedTuple):
    name: str
    place: Place
    years: range
    ages: range | None  # None for a sum over all ages
    values: Floats  # [year, age], or one column for a sum; NaN, 0 or less where there is none
    timing: tuple[float, float] | None  # the start and end of sampling, as shares of the year
    measures: str = AT_AGE  # empty for a sum that does not say of what
    plus_group: bool = False  # whether its oldest age is marked as holding all older fish


class _Line(NamedTuple):
    number: int
    text: str
    words: list[str]


def _lines(text: str) -> list[_Line]:
    """Commas separate values, unless some stand between digits on lines that blanks or semicolons divide."""
    has_decimal_commas = bool(re.search(r"(?m)^[ \t]*1[ \t;]+[01][ \t;]+[0-9,]*[ \t;]*[01],[0-9]", text)) or bool(
        re.search(r"(?m)^[ \t]*[0-9]+(?:,[0-9]+)?(?:[ \t;]+[0-9]+,[0-9]+)+[ \t;]*$", text)
        and not re.search(r"[0-9]\.[0-9]", text)
    )
    lines = []
    for number, line in enumerate(text.split("\n"), 1):
        data = re.split(r"[#!]", line)[0].strip(" \t,;")
        cells = re.split(r"[,;]", data.replace(",", ".") if has_decimal_commas else data)
        if data:
            lines.append(_Line(number, line, [word.strip('"') for cell in cells for word in cell.split() or [""]]))
    return lines


def _opens_survey(lines: list[_Line], at: int) -> bool:
    """Whether the lines after this one are a survey's years and its codes and timing."""
    if at + _HEADER_LINES > len(lines) or not _YEARS.fullmatch(" ".join(lines[at + 1].words)):
        return False
    codes = lines[at + 2].words
    return (
        len(codes) >= 4 and all(map(NUMBER.fullmatch, codes[:4])) and all(word in ("0", "1", "2") for word in codes[:2])
    )


def is_tuning_file(source: Source) -> bool:
    lines = [] if source.is_binary else _lines(source.text[:2000])
    return any(_opens_survey(lines, at) for at in range(3))


def read_tuning_file(source: Source, notes: Notes) -> list[Survey]:
    """Every survey, whatever count the file gives. The index is each value over the row's effort."""
    limits.enforce(source.place, len(source.text), limits.LOWESTOFT_CHARACTERS, "characters")
    lines = _lines(source.text)
    starts = [at for at in range(len(lines)) if _opens_survey(lines, at)]
    if not starts or starts[0] > 2:
        raise InputError(source.place, "expected a survey's name, years, timing and ages near the top of a tuning file")
    return [_survey(source, lines[at:end], notes) for at, end in zip(starts, [*starts[1:], len(lines)], strict=True)]


def _survey(source: Source, lines: list[_Line], notes: Notes) -> Survey:
    name = " ".join(lines[0].text.strip(' \t,;"').split())

    def place(line: _Line) -> Place:
        return Place(source.name, f"line {line.number}", f"survey {name}")

    (first, last), (start, end) = map(int, lines[1].words[:2]), map(float, lines[2].words[2:4])
    if not re.fullmatch(r"-1 -1|[0-9]{1,3} [0-9]{1,3}", " ".join(lines[3].words[:2])):
        raise InputError(place(lines[3]), "expected the first and last age here, or -1 -1 for an index of biomass")
    youngest, oldest = map(int, lines[3].words[:2])
    for line, is_sound, wanted in (
        (lines[1], first <= last, "the first year, and then the last"),
        (lines[2], 0 <= start <= end <= 1, "the start and then the end of sampling, from 0 to 1"),
        (lines[3], youngest <= oldest, "the first age, and then the last"),
    ):
        if not is_sound:
            raise InputError(place(line), f"expected {wanted}")
    years, ages, rows = range(first, last + 1), range(youngest, oldest + 1), lines[_HEADER_LINES:]
    limits.enforce(place(lines[1]), len(years) * len(ages), MOST_CELLS, "years x ages")
    if len(rows) < len(years):
        raise InputError(place(lines[1]), f"there are {len(rows)} rows for the {len(years)} years {first} to {last}")
    for at, line in enumerate(rows[len(years) :], len(years)):
        if any(_YEARS.fullmatch(" ".join(later.words)) for later in rows[at + 1 : at + 2]):
            raise InputError(
                place(line), "a new survey seems to start here, but its line of timing is not 1 1 START END"
            )
    if spare := [line for line in rows[len(years) :] if NUMBER.fullmatch(line.words[0])]:
        doubt = f"{len(spare)} row(s) past the last year are not used"
        notes.warn(place(spare[0]), f"{doubt}; to use them, change {last} on line {lines[1].number}")
    skipped = int([line.words[0] for line in rows[: len(years)]] == list(map(str, years)))  # a column of years
    table = np.array([_row(line.words[skipped:], len(ages) + 1, place(line)) for line in rows[: len(years)]])
    effort = np.where(table[:, :1] > 0, table[:, :1], np.nan)
    summary = (
        f"{first}-{last}, {'spawning biomass' if youngest < 0 else f'ages {youngest}-{oldest}'}, {start:g}-{end:g}"
    )
    notes.readings.append(Reading(place(lines[0]), "", summary))
    kind = (None, "spawning_biomass") if youngest < 0 else (ages, AT_AGE)
    return Survey(name, place(lines[0]), years, kind[0], table[:, 1:] / effort, (start, end), kind[1])


def _row(words: list[str], count: int, place: Place) -> list[float]:
    if len(words) < count:
        raise InputError(place, f"expected the effort and {count - 1} value(s), but the row has {len(words)} in all")
    texts = [word.upper().replace("D", "E") for word in words[:count]]
    for word, text in zip(words, texts, strict=False):
        if text not in _MISSING and not (NUMBER.fullmatch(text) and abs(float(text)) < 1e100):
            raise InputError(place, f"{quoted(word)} is not a number")
    return [np.nan if text in _MISSING else float(text) for text in texts]
