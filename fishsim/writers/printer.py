"""Line-printer text. Where FORTRAN would print asterisks or run numbers together, columns widen."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from itertools import repeat
from typing import TYPE_CHECKING

import numpy as np

from fishsim.arrays import Floats
from fishsim.tables import Table, plain_columns

if TYPE_CHECKING:
    from fishsim.answers import Answer, Exhibit

NEW_PAGE = "\f"
PAGE_WIDTH = 132
_PROSE_WIDTH, _NARROWEST = 110, 30
_terminal_width = ContextVar("terminal_width", default=PAGE_WIDTH)


def page_width() -> int:
    return _terminal_width.get()


@contextmanager
def page_of_width(columns: int | None) -> Iterator[None]:
    """Tables and sentences that are laid out within this wrap to fit. The pages of 1976 never do."""
    token = _terminal_width.set(max(columns or PAGE_WIDTH, _NARROWEST))
    try:
        yield
    finally:
        _terminal_width.reset(token)


def real(value: float, width: int, decimals: int) -> str:
    """A number as FORTRAN's Fw.d prints it, but never cut short."""
    text = f"{value:#.{decimals}f}"
    if len(text) == width + 1 and text.lstrip("-").startswith("0."):
        text = text.replace("0.", ".", 1)
    return text.rjust(width)


def decimals(values: Iterable[float], places: int) -> list[str]:
    return [f"{value:#.{places}f}" for value in values]


def axis_labels(first: float, step: float, count: int) -> list[str]:
    """Two decimals of each point, not rounded before, so that a halfway label falls as it did in 1976."""
    return decimals((abs(first + n * step) for n in range(count)), 2)


def truncated(values: Floats) -> Floats:
    """Whole numbers, cut as in 1976. A whole value that rounding left a hair short stays whole."""
    return np.floor(values * (1 + 2e-15))


def aligned(columns: Sequence[Sequence[str]], widths: Sequence[int]) -> list[str]:
    """Lines of right-justified columns, each widened if need be to keep a blank before it."""
    fitted = [
        max(width, max(map(len, column)) + (number > 0))
        for number, (column, width) in enumerate(zip(columns, widths, strict=True))
    ]
    return ["".join(map(str.rjust, row, fitted)) for row in zip(*columns, strict=True)]


def common_width(least: int, rows: Iterable[Sequence[str]]) -> int:
    """One width for all cells that keeps neighbours apart. A row's first cell has blanks before it."""
    return max([least, *(len(cell) + (number > 0) for row in rows for number, cell in enumerate(row))])


def widest_row(matrix: Floats) -> list[str]:
    """The longest number in each column of a matrix of whole numbers that are not negative."""
    return [str(int(value)) for value in matrix.max(axis=0).tolist()]


def whole_width(least: int, matrix: Floats) -> int:
    """The `common_width` of a matrix of whole numbers that are not negative."""
    return least if matrix.max() < 10 ** (least - 1) else common_width(least, [widest_row(matrix)])


def whole_rows(matrix: Floats, width: int) -> list[str]:
    layout = "\n".join([f"%{width}d" * matrix.shape[1]] * len(matrix))
    numbers = matrix.astype(np.int64) if width < 19 else matrix  # integers print faster, where they fit
    return (layout % tuple(numbers.ravel().tolist())).split("\n")


def justified(cells: Iterable[str], width: int) -> str:
    return "".join(cell.rjust(width) for cell in cells)


def page_text(lines: Iterable[str]) -> str:
    return "\n".join([*map(str.rstrip, lines, repeat(" ")), ""])


def _wrap(text: str, width: int, indent: str = "") -> list[str]:
    import textwrap

    text = " ".join(
        word.replace(")*", ") *") if len(word) > width - 2 else word for word in text.split(" ")
    )  # a long formula
    return textwrap.wrap(text, width, subsequent_indent=indent, break_long_words=False, break_on_hyphens=False)


def wrapped(line: str) -> list[str]:
    return _wrap(line, page_width(), "  ") or [""]


def within_terminal(text: str) -> str:
    """Break at a space any line that a narrow terminal would otherwise break anywhere."""
    if (width := page_width()) >= PAGE_WIDTH:
        return text
    return "\n".join("\n".join(wrapped(line.strip())) if len(line) > width else line for line in text.split("\n"))


def answer_lines(answer: "Answer") -> list[str]:
    width = min(page_width(), _PROSE_WIDTH)
    lines = [*_wrap(answer.title, width), "", *(part for line in answer.findings for part in _wrap(line, width))]
    assumed = [part for line in answer.assumptions for part in _wrap(f"- {line}", width, "  ")]
    return [*lines, "", "What was assumed:", *assumed] if assumed else lines


def heading(title: str, *details: str) -> list[str]:
    """The top of a new page."""
    return [NEW_PAGE + title.upper(), *(part for line in details if line for part in wrapped(line))]


def table_lines(title: str, table: Table, formats: Mapping[str, str] | None = None) -> list[str]:
    """A tidy table under its title. `formats` gives the format of any column that needs its own."""
    if not table:
        return []
    columns = []
    for name, values in plain_columns(table).items():
        cells = cell_texts(values, (formats or {}).get(name))
        label = _label(name, max(map(len, cells), default=0))
        columns.append((label, cells, any(isinstance(value, str) for value in values)))
    return _under_title(title, columns)


def exhibit_lines(exhibit: "Exhibit") -> list[str]:
    columns = [
        (_label(name, max(map(len, cells))), list(cells), name in exhibit.texts)
        for name, cells in exhibit.cells.items()
    ]
    footnotes = [part for line in exhibit.footnotes for part in wrapped(line)]
    return _under_title(exhibit.title, columns) + (["", *footnotes] if footnotes else [])


def _under_title(title: str, columns: list[tuple[list[str], list[str], bool]]) -> list[str]:
    """Each column has the lines of its label, its cells, and whether those are words."""
    depth = max(len(label) for label, _, _ in columns)
    blocks = []
    for label, cells, is_text in columns:
        width = max(map(len, [*label, *cells]))
        block = [""] * (depth - len(label)) + label + ["-" * width] + cells
        blocks.append([cell.ljust(width) if is_text else cell.rjust(width) for cell in block])
    return ["", "", *wrapped(title.upper()), "", *_side_by_side(blocks)]


def matrix_lines(
    title: str, corner: str, rows: Iterable[object], columns: Iterable[object], values: Floats, form: str = ""
) -> list[str]:
    """A matrix under its title, with its rows and columns named."""
    table: Table = {corner: np.array(list(rows))} | dict(zip(map(str, columns), values.T, strict=True))
    form = form or even_format(values[np.isfinite(values)].tolist())
    return table_lines(title, table, dict.fromkeys(list(table)[1:], form))


def column_strips(widths: list[int], room: int) -> list[list[int]]:
    """Which columns stand together. Those that overrun the room go on below, after the first column again."""
    strips = [[0]]
    for column, width in enumerate(widths[1:], start=1):
        if len(strips[-1]) > 1 and sum(widths[own] for own in strips[-1]) + width > room:
            strips.append([0])
        strips[-1].append(column)
    return strips


def _side_by_side(blocks: list[list[str]]) -> list[str]:
    gap = "  "  # the last column needs none
    together = column_strips([len(block[0] + gap) for block in blocks], page_width() + len(gap))
    strips = [[blocks[column] for column in columns] for columns in together]
    return [line for strip in strips for line in ["", *map(gap.join, zip(*strip, strict=True))]][1:]


def _label(name: str, width: int) -> list[str]:
    words = name.replace("_", " ").upper()
    return _wrap(words, max(width, 8)) or [""]


def cell_texts(values: list[object], form: str | None) -> list[str]:
    form = form or even_format([value for value in values if isinstance(value, float)])
    words = {None: "-", True: "YES", False: "NO"}
    return [
        format(value, form).upper()
        if isinstance(value, float)
        else words[value]
        if value is None or isinstance(value, bool)
        else " ".join(str(value).split())
        for value in values
    ]


def even_format(values: list[float]) -> str:
    """A format that lines up the points, with five figures for the largest value."""
    largest = max(map(abs, values), default=0.0)
    if largest and not 1e-3 <= largest < 1e12:
        return ".4e"
    places = max(0, 4 - math.floor(math.log10(largest))) if largest else 0
    while places and all(round(value, places - 1) == value for value in values):
        places -= 1
    return f"z.{places}f"
