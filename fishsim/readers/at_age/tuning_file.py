"""A Lowestoft tuning file, or SAM's survey.dat: for each survey a name, three lines of header and a row a year."""

import re
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from fishsim import limits
from fishsim.arrays import Floats
from fishsim.errors import InputError, Notes, Place, Reading, quoted
from fishsim.models.assessment.indices import AT_AGE
from fishsim.readers.at_age.age_table import MOST_CELLS
from fishsim.readers.settings import NUMBER
from fishsim.readers.source import Source

_YEARS = re.compile(r"[0-9]{1,4} [0-9]{1,4}(?: [^-0-9.].*)?")
_CALENDAR_YEARS = re.compile(r"[0-9]{4} [0-9]{4}(?: [^-0-9.].*)?")
_AGES = re.compile(r"([0-9]{1,3}) ([0-9]{1,3})(\+?)")
_NO_AGES = ("-1 -1", "NA NA")  # as SAM and FLR write it
_MISSING = ("", "NA", "NAN", "N/A", "-", ".")
_HEADER_LINES = 3  # below the name
_MOST_LINES_ABOVE = 3  # a title, the count of surveys, and the first one's name


class Survey(NamedTuple):
    name: str
    place: Place
    years: range
    ages: range | None  # None for a sum over all ages
    values: Floats  # [year, age], or one column for a sum; NaN, 0 or less where there is none
    timing: tuple[float, float] | None  # the start and end of sampling, as shares of the year
    measures: str = AT_AGE  # empty for a sum that does not say of what
    plus_group: bool = False  # whether its oldest age is marked as holding all older fish
    presumed: str = ""  # what such a sum usually measures in this kind of file
    heading: str = ""  # that of its column, if `measures` was told from it
    tuning_file: Source | None = None  # if it is from one


class _Line(NamedTuple):
    number: int
    text: str
    words: list[str]
    comment_above: tuple[int, str] | None  # the last line that held only a comment, since the line before this


def _lines(text: str) -> list[_Line]:
    """Commas separate values, unless some stand between digits on lines that blanks or semicolons divide."""
    has_decimal_commas = bool(re.search(r"(?m)^[ \t]*1[ \t;]+[01][ \t;]+[0-9,]*[ \t;]*[01],[0-9]", text)) or bool(
        re.search(r"(?m)^[ \t]*[0-9]+(?:,[0-9]+)?(?:[ \t;]+[0-9]+,[0-9]+)+[ \t;]*$", text)
        and not re.search(r"[0-9]\.[0-9]", text)
    )
    lines = []
    comment = None
    for number, line in enumerate(text.split("\n"), 1):
        data = re.split(r"[#!]", line)[0].strip(" \t,;")
        cells = re.split(r"[,;]", data.replace(",", ".") if has_decimal_commas else data)
        if data:
            words = [word.strip('"') for cell in cells for word in cell.split() or [""]]
            lines.append(_Line(number, line, words, comment))
            comment = None
        elif re.search(r"\w", line):
            comment = number, line
    return lines


def _is_value(word: str) -> bool:
    return bool(NUMBER.fullmatch(word)) or word.upper() in _MISSING


def _is_of_values(line: _Line) -> bool:
    """Whether it opens as a row or a count does, and not as a name."""
    return any(line.words) and all(map(_is_value, line.words[:2]))


def _gives_years(line: _Line) -> bool:
    return bool(_YEARS.fullmatch(" ".join(line.words)))


def _opens_header(lines: list[_Line], at: int) -> bool:
    """Whether this line and the next are a survey's years, and its codes and timing."""
    if at + _HEADER_LINES > len(lines) or not _gives_years(lines[at]):
        return False
    words = lines[at + 1].words
    has_codes = all(word.upper() in ("0", "1", "2", "NA") for word in words[:2])
    return len(words) >= 4 and has_codes and all(map(_is_value, words[2:4]))


def is_tuning_file(source: Source) -> bool:
    """One with a faulty header counts, so that the fault is reported."""
    lines = [] if source.is_binary else _lines(source.text[:2000])
    if any(_opens_header(lines, at) for at in range(_MOST_LINES_ABOVE + 1)):
        return True
    if len(lines) <= _MOST_LINES_ABOVE:
        return False
    _, count, name, years = lines[:4]
    is_count = bool(re.fullmatch("1[0-9][0-9]", " ".join(count.words)))  # 100 more than there are surveys
    return is_count and not _is_of_values(name) and years.words[0][:1].isdigit()


def read_tuning_file(source: Source, notes: Notes) -> list[Survey]:
    """Every survey, whatever count the file gives. The index is each value over the row's effort."""
    limits.enforce(source.place, len(source.text), limits.LOWESTOFT_CHARACTERS, "characters")
    lines = _lines(source.text)
    starts: list[int] = []
    for at in range(len(lines)):
        # A survey's ages and its first row can look like years and a timing.
        if _opens_header(lines, at) and not (starts and at < starts[-1] + _HEADER_LINES):
            starts.append(at)
    if not starts or starts[0] > _MOST_LINES_ABOVE:
        _refuse_first_header(source, lines)
    names = [_name(lines, starts, position) for position in range(len(starts))]
    ends = [start - 1 if name.is_a_line else start for start, name in zip(starts, names, strict=True)]
    blocks = zip(names, starts, [*ends[1:], len(lines)], strict=True)
    return [_SurveyReader(source, name, lines[start:end], notes).survey() for name, start, end in blocks]


def _refuse_first_header(source: Source, lines: list[_Line]) -> None:
    if len(lines) < _MOST_LINES_ABOVE + _HEADER_LINES:
        raise InputError(source.place, "expected a survey's name, years, timing and ages near the top of a tuning file")
    line = lines[_MOST_LINES_ABOVE]
    wanted = "the survey's first and last year here, such as 1990 2024"
    if _gives_years(line):
        line = lines[_MOST_LINES_ABOVE + 1]
        wanted = "the survey's timing here, as 1 1 START END"
    raise InputError(Place(source.name, f"line {line.number}", line=line.text), f"expected {wanted}")


class _Name(NamedTuple):
    text: str
    number: int  # of its line in the file
    is_a_line: bool  # among those that hold data, and so not a comment or a blank


def _name(lines: list[_Line], starts: list[int], position: int) -> _Name:
    """The line above the years, even if it opens as a comment does, like "#2 Autumn"."""
    at = starts[position]
    above, comment = lines[at - 1], lines[at].comment_above
    is_free = at > 0
    if is_free and _is_of_values(above):
        is_free = not comment and not (position and _ends_within(lines, starts[position - 1], at - 1))
    if is_free:
        return _Name(_tidy(above.text), above.number, True)
    if comment:
        return _Name(_tidy(comment[1]), comment[0], False)
    return _Name(f"survey {position + 1}", lines[at].number, False)


def _ends_within(lines: list[_Line], start: int, at: int) -> bool:
    """Whether the line `at` is one that the survey from `start` needs."""
    first, last = map(int, lines[start].words[:2])
    return at <= start + _HEADER_LINES + max(last - first, 0)


def _tidy(name: str) -> str:
    return " ".join(name.strip(' \t,;"').split())


class _SurveyReader:
    """One survey, from the line of its years on."""

    def __init__(self, source: Source, name: _Name, lines: list[_Line], notes: Notes) -> None:
        self._source, self._name, self._lines, self._notes = source, name, lines, notes

    def _place(self, number: int) -> Place:
        return Place(self._source.name, f"line {number}", f"survey {self._name.text}")

    def _refusal(self, line: _Line, problem: str) -> InputError:
        return InputError(self._place(line.number), problem)

    def survey(self) -> Survey:
        if len(self._lines) < _HEADER_LINES:
            raise self._refusal(self._lines[-1], "expected the first and last age below this")
        years, timing = self._years(), self._timing()
        ages, plus_group = self._ages()
        width = len(ages) if ages else 1
        limits.enforce(self._place(self._lines[0].number), len(years) * width, MOST_CELLS, "years x ages")
        table = self._table(years, width)
        effort = np.where(table[:, :1] > 0, table[:, :1], np.nan)

        place = self._place(self._name.number)
        summary = [
            f"{years[0]}-{years[-1]}",
            f"ages {ages[0]}-{ages[-1]}" if ages else "a sum over ages",
            f"{timing[0]:g}-{timing[1]:g}" if timing else "no timing",
        ]
        if (effort != 1).any():
            summary.append("divided by its effort")
        self._notes.readings.append(Reading(place, "", ", ".join(summary)))
        survey = Survey(self._name.text, place, years, ages, table[:, 1:] / effort, timing, tuning_file=self._source)
        if ages:
            return survey._replace(plus_group=plus_group)
        return survey._replace(measures="", presumed="spawning_biomass")  # which is SAM's default

    def _years(self) -> range:
        first, last = map(int, self._lines[0].words[:2])
        if last < first:
            raise self._refusal(self._lines[0], "expected the first year, and then the last")
        return range(first, last + 1)

    def _timing(self) -> tuple[float, float] | None:
        words = self._lines[1].words[2:4]
        if any(word.upper() in _MISSING for word in words):
            return None
        start, end = map(float, words)
        if not 0 <= start <= end <= 1:
            raise self._refusal(self._lines[1], "expected the start and then the end of sampling, from 0 to 1")
        return start, end

    def _ages(self) -> tuple[range | None, bool]:
        """With whether the oldest is marked as a plus group."""
        line = self._lines[2]
        text = " ".join(line.words[:2])
        if text.upper() in _NO_AGES:
            return None, False
        match = _AGES.fullmatch(text)
        if not match:
            raise self._refusal(line, "expected the first and last age here, or -1 -1 for an index that has no ages")
        if int(match[2]) < int(match[1]):
            raise self._refusal(line, "expected the first age, and then the last")
        return range(int(match[1]), int(match[2]) + 1), bool(match[3]) or line.words[2:3] == ["+"]

    def _table(self, years: range, width: int) -> Floats:
        """[year, the effort and then each age]."""
        body = self._lines[_HEADER_LINES:]
        rows = body[: len(years)]
        if len(rows) < len(years):
            problem = f"there are {len(rows)} rows for the {len(years)} years {years[0]} to {years[-1]}"
            raise self._refusal(self._lines[0], problem)
        self._tell_of_later_lines(body[len(years) :], years)
        skipped = 1 if self._opens_with_years(rows, years, width) else 0
        table = np.array([_row(line.words[skipped:], width + 1, self._place(line.number)) for line in rows])
        after_last = skipped + 1 + width
        longer = [line for line in rows if any(map(NUMBER.fullmatch, line.words[after_last : after_last + 1]))]
        if longer:
            remark = f"{len(longer)} row(s) have more than the effort and {width} value(s), and the rest are not used"
            if len(longer) == len(rows):  # which is how ages are commonly left out
                self._notes.note(self._place(longer[0].number), remark)
            else:
                self._notes.warn(self._place(longer[0].number), f"{remark}; check them for a stray or split number")
        return table

    def _opens_with_years(self, rows: list[_Line], years: range, width: int) -> bool:
        firsts = [line.words[0] for line in rows]
        if firsts == list(map(str, years)):
            return years[0] > limits.AGE or len(rows[0].words) > width + 1  # 1, 2, 3 could be efforts
        if are_calendar_years(firsts):
            problem = f"the rows open with the years {firsts[0]} to {firsts[-1]}, but line {self._lines[0].number}"
            raise self._refusal(rows[0], f"{problem} gives {years[0]} to {years[-1]}; make them agree")
        return False

    def _tell_of_later_lines(self, later: list[_Line], years: range) -> None:
        for line, following in pairwise(later):
            is_named = not _is_of_values(line) and _gives_years(following)
            if is_named or _CALENDAR_YEARS.fullmatch(" ".join(following.words)):
                problem = "a new survey seems to start here, but its line of timing is not 1 1 START END"
                raise self._refusal(line, problem)
        spare = [line for line in later if NUMBER.fullmatch(line.words[0])]
        if not spare:
            return
        advice = f"to use them, change {years[-1]} on line {self._lines[0].number}"
        if spare != later[: len(spare)]:
            advice = "if they are another survey's, check the lines of its years and its timing"
        doubt = f"{len(spare)} row(s) past the last year are not used"
        self._notes.warn(self._place(spare[0].number), f"{doubt}; {advice}")


def are_calendar_years(words: list[str]) -> bool:
    """Whether three or more words run up year by year, as no column of data does."""
    if len(words) < 3 or not re.fullmatch("[12][0-9]{3}", words[0]):
        return False
    return words == [str(int(words[0]) + step) for step in range(len(words))]


def _row(words: list[str], count: int, place: Place) -> list[float]:
    if len(words) < count:
        raise InputError(place, f"expected the effort and {count - 1} value(s), but the row has {len(words)} in all")
    texts = [word.upper().replace("D", "E") for word in words[:count]]
    for word, text in zip(words, texts, strict=False):
        if text not in _MISSING and not (NUMBER.fullmatch(text) and abs(float(text)) < 1e100):
            raise InputError(place, f"{quoted(word)} is not a number")
    return [np.nan if text in _MISSING else float(text) for text in texts]
