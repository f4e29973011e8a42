"""The words of a line whose cells are parted by blanks, each with the columns that it covers."""

import re
from collections import Counter
from collections.abc import Iterable
from itertools import pairwise
from typing import NamedTuple

from fishsim.readers.tables.pasted.markup import plain_text
from fishsim.readers.tables.pasted.rows import is_ditto, is_numbered
from fishsim.readers.tables.printed import MONTH, NOTE_IN_BRACKETS, UNIT, holds_number, is_gap
from fishsim.readers.tables.rows import tidied

# Words that belong to the word before them, and words that belong to the one after.
_TRAILING = re.compile(rf"{UNIT}|{MONTH}|{NOTE_IN_BRACKETS}|[*\u2020\u2021]*|[x\u00d7\u00b1=]|[x\u00d7]? ?10\^.*")
_LEADING = re.compile(r"\+|.*(?:[<>\u2264\u2265\u00b1=]|[0-9] [x\u00d7])")
_NARROW = "[\u00a0\u2007\u2009\u200a\u202f]"
_GROUPED = re.compile(rf"(?<![0-9.,])[0-9]{{1,3}}(?:{_NARROW}[0-9]{{3}})+(?![0-9])")


class Word(NamedTuple):
    start: int
    end: int
    text: str

    def joined(self, other: "Word") -> "Word":
        return Word(self.start, other.end, f"{self.text} {other.text}".strip())

    def overlap(self, other: "Word") -> int:
        """Negative for words that are apart."""
        return min(self.end, other.end) - max(self.start, other.start)


def with_thousands_closed(line: str) -> str:
    """Among ordinary blanks, a thin or unbreakable one groups digits. An apostrophe does too, and parts no words."""
    if line.isascii() or " " not in line.strip():
        return line
    return _GROUPED.sub(lambda number: re.sub(_NARROW, "'", number[0]), line)


def pieces_of(line: str, pattern: str) -> list[Word]:
    return [Word(found.start(), found.end(), plain_text(tidied(found[0]))) for found in re.finditer(pattern, line)]


def words_of(line: str) -> list[Word]:
    """A number keeps its unit, bound and footnote mark."""
    words: list[Word] = []
    pieces = pieces_of(line, r"(?:<[a-z][^<>]*>|\((?i:ages?) [-0-9+\u2013]+\)|[x\u00d7] ?10 (?=[^\x00-\x7f])|\S)+")
    for word in pieces:
        last = words[-1] if words and word.start - words[-1].end <= 1 else None
        if last is None:
            words.append(word)
            continue
        follows_number = last.text[-1:].isdigit() or not word.text or word.text == "="
        is_plus_of_age = word.text == "+" and (len(words) == 1 or word is pieces[-1] or not is_numbered(words[0].text))
        is_second_corner = word.text == words[0].text  # in `Year 1 2 Year 1 2`, it is no unit
        is_trailing = follows_number and not is_second_corner and (_TRAILING.fullmatch(word.text) or is_plus_of_age)
        if is_trailing or _LEADING.fullmatch(last.text):
            words[-1] = last.joined(word)
        else:
            words.append(word)
    return [word for word in words if word.text]


def is_value(word: Word) -> bool:
    return holds_number(word.text) or is_gap(word.text) or is_ditto(word.text)


def stems_of_rows(lines: Iterable[list[Word]]) -> set[str]:
    """Words such as `Age` that open most rows, each time before another number."""
    figures = [words for words in lines if len(words) > 2 and all(map(is_value, words[1:]))]
    openings = {(words[0].text, words[1].text) for words in figures if not is_value(words[0])}
    counts = Counter(stem for stem, _ in openings)
    return {stem for stem, count in counts.items() if count > 1 and 2 * count >= len(figures)}


def with_labels_joined(words: list[Word], row_stems: set[str]) -> list[Word]:
    """`Age 1 Age 2` is two labels, and the words that open a row of figures are one."""
    labels = {(word.text.lower(), following.text) for word, following in pairwise(words) if not is_value(word)}
    before_numbers = Counter(stem for stem, following in labels if is_numbered(following))
    joined: list[Word] = []
    for word in words:
        last = joined[-1].text if joined else ""
        is_stem = before_numbers[last.lower()] > 1 or (len(joined) == 1 and last in row_stems)
        if is_stem:
            joined[-1] = joined[-1].joined(word)
        else:
            joined.append(word)
    opening = next((n for n, word in enumerate(joined) if is_value(word)), 0)
    if opening > 1 and all(map(is_value, joined[opening:])):
        return [as_one(joined[:opening]), *joined[opening:]]
    return joined


def as_one(words: list[Word]) -> Word:
    return Word(words[0].start, words[-1].end, " ".join(word.text for word in words))
