"""A last column of remarks, in a table whose cells are parted by blanks. Its words are one cell."""

from collections import Counter
from itertools import takewhile

from fishsim.readers.tables.pasted.rows import heads_remarks, is_caption, is_ditto, is_numbered
from fishsim.readers.tables.pasted.words import Word, is_value, words_of


def remarks_of(lines: dict[int, str]) -> dict[int, int]:
    """Where the remark starts on each line that has one, the header among them."""
    headers: dict[int, list[Word]] = {}
    rows: dict[int, tuple[list[Word], int]] = {}  # each with the line of its header
    for number, line in lines.items():
        ending = "".join(line.split()[-1:]).strip("*_")
        words = words_of(line) if headers or heads_remarks(ending) else []
        if len(words) < 2 or is_caption(line):
            continue
        if headers and is_numbered(words[0].text) and is_value(words[1]):
            rows[number] = words, max(headers)
        elif len(words) > 2 and heads_remarks(ending) and ending[0].isupper() == words[0].text[0].isupper():
            headers[number] = words
    counts = Counter(_count_of_cells(words) for words, _ in rows.values())
    usual = min(counts, key=lambda count: (-counts[count], count), default=0)
    starts = {}
    for number, (words, header) in rows.items():
        starts[header] = headers[header][-1].start
        if (start := _start_of_remark(words, headers[header], usual)) is not None:
            starts[number] = start
    return starts


def _count_of_cells(words: list[Word]) -> int:
    """The label, and the values that follow it."""
    return 1 + len(list(takewhile(is_value, words[1:])))


def _start_of_remark(words: list[Word], header: list[Word], usual_count: int) -> int | None:
    count = _count_of_cells(words)
    if count == len(words) and not is_ditto(words[-1].text):
        return None
    last_heading, remarks = header[-2:]
    is_set_out = remarks.start - last_heading.end > 1
    # A remark may open with a number, which only its place can show.
    if usual_count == len(header) - 1:
        count = min(count, usual_count)
    if is_set_out:
        count = next((n for n, word in enumerate(words[:count]) if word.start >= remarks.start), count)
    if count == len(words) or (is_set_out and words[count].start < last_heading.end):
        return None
    return words[count].start
