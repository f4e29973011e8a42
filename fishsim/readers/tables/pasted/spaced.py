"""A table whose cells are parted by blanks alone, as text copied from a PDF is.

A line whose numbers cannot be put in their columns comes back as one cell, so that it is reported.
"""

import re
from collections import Counter
from itertools import pairwise, takewhile

from fishsim.readers.tables.labels import is_summary
from fishsim.readers.tables.pasted.remarks import remarks_of
from fishsim.readers.tables.pasted.rows import counts_in_order, is_caption, is_numbered
from fishsim.readers.tables.pasted.words import (
    Word,
    as_one,
    is_value,
    pieces_of,
    stems_of_rows,
    with_labels_joined,
    with_thousands_closed,
    words_of,
)
from fishsim.readers.tables.printed import is_gap, is_number, label_of, labels_of
from fishsim.readers.tables.rows import Row


def spaced_rows(lines: dict[int, str]) -> list[Row]:
    lines = {number: with_thousands_closed(line.expandtabs()) for number, line in lines.items()}
    starts = remarks_of(lines)
    rows = _rows({number: line[: starts.get(number)] for number, line in lines.items()})
    width = max((len(row.cells) for row in rows), default=0)
    for row in (row for row in rows if row.number in starts):
        remark = " ".join(lines[row.number][starts[row.number] :].split())
        if len(row.cells) == 1:
            row.cells[0] += f" {remark}"
        else:
            row.cells.extend([*[""] * (width - len(row.cells)), remark])
    return rows


def _rows(lines: dict[int, str]) -> list[Row]:
    words = {number: words_of(line) for number, line in lines.items()}
    stems = stems_of_rows(words.values())
    words = {number: with_labels_joined(own, stems) for number, own in words.items()}
    figures = [number for number, own in words.items() if _is_figures(own)]
    numbered = [number for number in figures if is_numbered(words[number][0].text)]
    body = set(numbered if 2 * len(numbered) >= len(figures) else figures)
    if len(body) > 2 and _is_bare_axis(words[min(body)], words[sorted(body)[1]]):
        body.remove(min(body))
    phrases = {number: pieces_of(line, r"\S+(?: \S+)*") for number, line in lines.items()}
    if _are_cells([phrases[number] for number in body]):
        words |= {number: phrases[number] for number in body}
    rows = []
    for page in _pages(words, body):
        columns = _Columns(page, words, phrases, body)
        header = columns.two_line_header()
        for number in page:
            cells = header.get(number) or (columns.of_figures if number in figures else columns.of_heading)(number)
            rows.append(Row(number, cells or [" ".join(lines[number].split())]))
    return [row for row in rows if any(row.cells)]


def _is_figures(words: list[Word]) -> bool:
    values = sum(map(is_value, words[1:]))
    return values > 0 and 2 * values >= len(words) - 1 and not is_caption(as_one(words).text)


def _is_bare_axis(words: list[Word], below: list[Word]) -> bool:
    """Whether a line is only the columns' ages, years or rates, with nothing over the rows' labels."""
    labels = takewhile(lambda label: label.number is not None, labels_of([word.text for word in words]))
    numbers = [label.number or 0.0 for label in labels]
    steps = [later - earlier for earlier, later in pairwise(numbers)]
    is_even = len(numbers) > 1 and steps[0] != 0 and max(steps) - min(steps) < 0.2 * abs(steps[0])
    return is_even and len(words) < len(below) and (len(numbers) > 2 or words[0].start >= below[0].end or steps[0] == 1)


def _are_cells(lines: list[list[Word]]) -> bool:
    """Whether wide blanks alone part the cells, so that a single blank may stand inside one."""
    counts = {len(phrases) for phrases in lines}
    cells = [phrase.text for phrases in lines for phrase in phrases[1:]]
    return len(counts) == 1 and bool(cells) and all(is_number(cell) or is_gap(cell) for cell in cells)


def _pages(words: dict[int, list[Word]], body: set[int]) -> list[list[int]]:
    """The lines in runs that have columns of their own: a second header starts a new run."""
    pages: list[list[int]] = [[]]
    last_row = 0  # how many lines of this page there are up to its last row of figures
    for number, own in words.items():
        labels = [label_of(word.text) for word in own[1:]]
        is_header = len(labels) > 1 and counts_in_order(labels) and not re.search(r"\d", own[0].text)
        if number in body:
            last_row = len(pages[-1]) + 1
        elif is_header and last_row and any(later > number for later in body):
            pages[-1:] = pages[-1][:last_row], pages[-1][last_row:]
            last_row = 0
        pages[-1].append(number)
    return pages


class _Columns:
    """Where a page's columns stand, if its lines are set out one under another; or else only how many there are."""

    def __init__(
        self, page: list[int], words: dict[int, list[Word]], phrases: dict[int, list[Word]], body: set[int]
    ) -> None:
        self._words = words
        self._phrases = phrases
        self._body = [number for number in page if number in body]
        self._above = [number for number in page if self._body and number < self._body[0]]
        rows = [words[number] for number in self._body]
        self._count = max(Counter(map(len, rows)).items(), key=lambda pair: pair[::-1])[0] if rows else 0
        self._spans = None
        if any(len(phrases[number]) > 1 for number in self._body):
            self._spans = _spans(rows)
            above = [words[number] for number in self._above if _is_figures(words[number])]
            if self._spans and above and len(above[-1]) > len(self._spans):  # a column may have no numbers at all
                self._spans = _spans([*rows, above[-1][1:]])
        if self._spans and len({*map(len, rows)}) > 1 and len(self._spans) > max(map(len, rows)) + len(rows):
            self._spans = None
        if self._spans:
            self._count = len(self._spans)

    def two_line_header(self) -> dict[int, list[str]]:
        """`Year Age Total` over `1 2 3`, where nothing lines up: the second label is the one that spans."""
        if self._spans or len(self._above) < 2:
            return {}
        upper, lower = self._above[-2:]
        labels = [word.text for word in _by_capitals(self._words[upper])]
        numbers = [word.text for word in self._words[lower]]
        if len(labels) < 3 or not all(map(is_numbered, numbers)) or len(labels) + len(numbers) != self._count + 1:
            return {}
        return {upper: [*labels[:2], *[""] * (len(numbers) - 1), *labels[2:]], lower: ["", *numbers]}

    def of_figures(self, number: int) -> list[str] | None:
        words = self._words[number]
        if len(words) == self._count:
            return [word.text for word in words]
        if not self._body or number in self._above:
            return self.of_heading(number)
        if self._spans is None or (not is_value(words[0]) and len(words) == 2 and " " in words[0].text):
            return None
        return self._placed(words, may_share=False)

    def of_heading(self, number: int) -> list[str] | None:
        words, phrases = self._words[number], self._phrases[number]
        if not words or is_caption(as_one(words).text) or (len(words) == 1 and is_value(words[0])):
            return None
        is_nearest = self._above[-1:] == [number]
        is_set_out = self._spans is not None and (len(phrases) > 1 or phrases[0].start >= self._spans[0].end)
        readings = [phrases]
        if is_nearest or _has_numbered_labels(words):
            readings += [words, _by_capitals(words), _by_capitals(words, letters_join=False), _around_numbers(words)]
        for reading in readings:
            if len(reading) == self._count > 1:
                return [word.text for word in reading]
        if self._spans and is_set_out:
            crowded = any(sum(map(is_value, words_of(phrase.text))) > 1 for phrase in phrases)
            return self._placed(words if crowded else phrases, may_share=not crowded)
        if len(words) == self._count - 1 and _has_numbered_labels(words):
            return ["", *(word.text for word in words)]
        return None

    def _placed(self, words: list[Word], may_share: bool) -> list[str] | None:
        """Each word under the column that it overlaps most, or is nearest to."""
        spans = self._spans or []
        cells = [""] * len(spans)
        for word in words:
            column = max(range(len(spans)), key=lambda n: word.overlap(spans[n]))
            if cells[column] and not may_share:
                return None
            cells[column] = f"{cells[column]} {word.text}".strip()
        return cells


def _spans(rows: list[list[Word]]) -> list[Word] | None:
    """The stretches that the rows' words cover, unless two words of one row fall in the same stretch."""
    spans: list[Word] = []
    members: list[list[int]] = []
    for word, row in sorted((word, row) for row, words in enumerate(rows) for word in words):
        if spans and word.start < spans[-1].end:
            spans[-1] = spans[-1]._replace(end=max(word.end, spans[-1].end))
            members[-1].append(row)
        else:
            spans.append(word)
            members.append([row])
    lengths = {len(words) for words in rows}
    if len(lengths) == 1 and len(spans) > max(lengths) and len(rows) > len(spans):
        return None  # full rows that are ragged, and not rows with gaps
    return spans if all(len(set(own)) == len(own) for own in members) else None


def _has_numbered_labels(words: list[Word]) -> bool:
    return sum(is_numbered(word.text) for word in words) > max(1, len(words) // 2 - 1)


def _by_capitals(words: list[Word], letters_join: bool = True) -> list[Word]:
    """`Year Spawning biomass (t) Mean F` has a label at each capital that starts a word, or at each letter too."""
    labels: list[Word] = []
    for word in words:
        last = labels[-1].text if labels else ""
        is_symbol = len(word.text) == 1 < len(last) and (letters_join or is_summary(last))
        is_roman_age = last == "Age" and len(labels) > 1 and re.fullmatch(r"[IVX]+\+?", word.text)
        if labels and (word.text[0].islower() or word.text[0] == "(" or is_symbol or is_roman_age):
            labels[-1] = labels[-1].joined(word)
        else:
            labels.append(word)
    return labels


def _around_numbers(words: list[Word]) -> list[Word]:
    """`Age at entry 0.3 0.4 Grand total` has one label before its numbers, and those of its capitals after them."""
    numbered = [n for n, word in enumerate(words) if is_numbered(word.text)]
    if not numbered or numbered[0] == 0:
        return []
    first, end = numbered[0], numbered[-1] + 1
    return [as_one(words[:first]), *words[first:end], *_by_capitals(words[end:])]
