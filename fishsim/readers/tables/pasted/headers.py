"""The lines of a header, joined into one heading for each column."""

import re

from fishsim.readers.tables.printed import label_of
from fishsim.readers.tables.rows import Row

Heading = tuple[str, ...]  # a column's words on each line of the header, from the top


def headings(lines: list[Row], width: int) -> list[Heading]:
    """A heading that stands over several columns, as `Age` does over `1 2 3`, belongs to each of them."""
    grid = [(line.cells + [""] * width)[:width] for line in _without_subtitles(lines)]
    for level in reversed(range(len(grid) - 1)):
        grid[level] = _spread(grid[level], grid[level + 1])
    return [tuple(line[column] for line in grid if line[column]) for column in range(width)]


def heading_text(heading: Heading) -> str:
    """A word that is broken over two lines is made whole."""
    return re.sub(r"(?<=[a-z])-\n(?=[a-z])", "", "\n".join(heading)).replace("\n", " ")


def _is_numbered(cell: str) -> bool:
    return label_of(cell).number is not None


def _without_subtitles(lines: list[Row]) -> list[Row]:
    """Under a line of ages or years, only units are part of the header."""
    axes = [n for n, line in enumerate(lines) if sum(map(_is_numbered, line.cells[1:])) > 1]
    if not axes:
        return lines
    kept = lines[: axes[-1] + 1]
    for line in lines[axes[-1] + 1 :]:
        above = kept[-1].cells
        cells = ["" if n < len(above) and _is_numbered(above[n]) else cell for n, cell in enumerate(line.cells)]
        if line.cells[0] or len(line.filled) > 1:
            kept.append(Row(line.number, cells))
    return kept


def _spread(upper: list[str], lower: list[str]) -> list[str]:
    spread = list(upper)
    for column in range(2, len(upper)):
        continues = lower[column] and lower[column - 1]
        leaves_numbers = _is_numbered(lower[column - 1]) and not re.search(r"[0-9+]", lower[column])
        if not upper[column] and continues and not leaves_numbers:
            spread[column] = spread[column - 1]
    # A heading that is centred over a run of numbers also covers those to its left.
    for column in reversed(range(1, len(upper) - 1)):
        if not spread[column] and _is_numbered(lower[column]) and _is_numbered(lower[column + 1]):
            spread[column] = spread[column + 1]
    return spread
