"""Judges the lines of a pasted text that are neither its header nor its rows. Prose may share a line with a row."""

import re
from collections.abc import Sequence
from enum import Enum, auto
from itertools import takewhile

from fishsim.readers.tables.labels import is_calendar_year, is_summary
from fishsim.readers.tables.pasted.rows import is_caption, is_footnote, is_numbered
from fishsim.readers.tables.printed import holds_number, is_gap, is_number, label_of
from fishsim.readers.tables.rows import Row

_REFERENCE = re.compile(
    r"(?i)\b(?:tables?|tab\.|figures?|fig\.|appendix|annex|pages?|pp?\.|vol\.|no\.)"
    r" ?[a-z]?\.?[0-9]+(?:[-.][0-9]+)*[.:]?"
)
_THOUSANDS = re.compile(r"\b10{0,2}(?: 000)+\b")  # a unit, as in "1 000 t"
_REMARK_IN_BRACKETS = re.compile(r"\([^()0-9]*\)")
_LONGEST_ROW = 200  # words; it keeps a very long line from taking quadratic time
_NEAR_YEARS = 10  # a year further than this from the table's is more likely a citation's


class Kind(Enum):
    WORDS = auto()  # nothing in it could be a cell
    REMARK = auto()  # its numbers are named and counted
    STRAY = auto()  # its numbers could be cells


class Prose:
    """Knows what the table's rows look like."""

    def __init__(self, body: list[Row]) -> None:
        self._body = body
        self._top = min((row.number for row in body), default=0)
        labels = [label_of(row.cells[0]).number for row in body[:200] + body[-200:]]
        self._labels = [float(number) for number in labels if number is not None]
        self._has_years = bool(self._labels) and all(1000 <= number <= 2999 for number in self._labels)
        numeric = (n for row in body[:200] for n, cell in enumerate(row.cells) if n and is_number(cell))
        self._columns = sorted(set(numeric))

    def kind_of(self, line: Row, stands_apart: bool, is_before_prose: bool) -> Kind:
        text = " ".join(line.filled)
        words = re.split(r"[\s;|]+", text)
        numbers = sum(map(holds_number, words))
        if not re.search(r"\d", text):
            return Kind.WORDS
        if re.fullmatch(r"[0-9]{1,4}", digits := text.strip("- ")) and (stands_apart or is_before_prose):
            is_lost_cell = self._follows_short_row(line) or (self._has_years and self._is_label(digits))
            return Kind.STRAY if is_lost_cell else Kind.REMARK
        if not is_caption(text):
            is_total = any(map(is_summary, takewhile(lambda word: not holds_number(word), words[:2])))
            if is_total and self._holds_whole_row(words):
                return Kind.STRAY
            if (line.is_comment or is_total) and 2 * numbers >= len(words):
                return Kind.REMARK
            if 2 * numbers > len(words) and not is_footnote(text):
                return Kind.STRAY
            if numbers > 1 and is_numbered(words[0]) and not stands_apart and not self._opens_with_mark(words):
                return Kind.STRAY
        return self._kind_of_sentence(line)

    def _holds_whole_row(self, words: Sequence[str]) -> bool:
        runs = (
            list(takewhile(_is_cell, words[n + 1 : n + _LONGEST_ROW]))
            for n, word in enumerate(words)
            if self._is_label(word)
        )
        return any(len(run) >= len(self._columns) for run in runs)

    def _opens_with_mark(self, words: Sequence[str]) -> bool:
        """Under a table of years, a line that opens with 1 and a word is a footnote."""
        return self._has_years and bool(re.fullmatch(r"[0-9][.)]?", words[0])) and words[1].isalpha()

    def _follows_short_row(self, line: Row) -> bool:
        above = max((row for row in self._body if row.number < line.number), key=lambda row: row.number, default=None)
        return above is not None and any(not above.cells[column] for column in self._columns[-1:])

    def _kind_of_sentence(self, line: Row) -> Kind:
        text = _REMARK_IN_BRACKETS.sub(
            " ", _THOUSANDS.sub("thousand", _REFERENCE.sub("there ", "\t".join(line.filled)))
        )
        words = [word for word in re.split(r"[\s;|=]+|(?<=[^\d\s]):", text) if word]
        is_below = line.number > self._top
        if is_below and len(line.filled) > 1 and any(map(is_number, line.filled[1:])):
            return Kind.STRAY
        kind = Kind.WORDS
        for position, word in enumerate(words):
            run = list(takewhile(_is_cell, words[position : position + _LONGEST_ROW]))
            if sum(map(holds_number, run)) >= max(len(self._columns) + (not is_below), 2):
                return Kind.STRAY
            if not self._is_label(word.rstrip(",:")):
                continue
            later = [other.rstrip(",.") for other in words[position + 1 : position + _LONGEST_ROW]]
            cells = list(takewhile(_is_cell, later))
            is_list_of_labels = (word.endswith(",") or not is_below) and all(map(self._is_label, cells))
            if any(map(holds_number, cells)) and not is_list_of_labels:
                return Kind.STRAY
            if self._has_years and is_below and any(is_number(one) and not is_calendar_year(one) for one in later):
                is_like_row = position == 0 or (is_number(words[-1]) and not words[-1].endswith((".", ")")))
                if is_like_row and not is_footnote(text):
                    return Kind.STRAY
                kind = Kind.REMARK
        return kind

    def _is_label(self, word: str) -> bool:
        """Whether a word could label a row of this table."""
        number = label_of(word).number if word[:1].isdigit() else None
        if number is None or not self._labels:
            return False
        low, high = min(self._labels), max(self._labels)
        reach = max(high - low, _NEAR_YEARS if self._has_years else 1)
        return low - reach <= number <= high + reach


def _is_cell(word: str) -> bool:
    return is_number(word) or (is_gap(word) and word not in ("", "."))
