"""A table as a paper prints it. `diff` and `reproduce` both read published figures through this."""

import re
from contextlib import suppress
from decimal import Decimal
from itertools import pairwise
from typing import NamedTuple, Self

from fishsim.errors import InputError, Notes, quoted
from fishsim.readers.source import Source
from fishsim.readers.tables.grid import read_grid
from fishsim.readers.tables.labels import ages_of, bare_name, is_age, plain_name, year_of
from fishsim.readers.tables.layout import header_and_body
from fishsim.readers.tables.rows import BLANKS, MEMORY, WORKBOOK, Row
from fishsim.readers.tables.spelled_numbers import Mark, is_missing, looks_numeric, plain_spelling
from fishsim.readers.tables.table import DataTable

_CELL = re.compile(
    r"(?P<bound>[<>\u2264\u2265])?=? *(?P<open>\()?(?P<number>.*?)\)? *[%*\u2020\u2021\u00b9\u00b2\u00b3\u2070-\u2079]*"
)
_LABEL = re.compile(r"(?P<prefix>[^\W\d][^\d]*?)??[ _=]*(?P<number>-?(?:[0-9]*[._,][0-9]+|[0-9]+)) ?(?P<percent>%)?")
_GAPS = ("..", "...", "\u2026", "nd", "n.d.", "*")


class Printed(float):
    """A number that remembers how it was written. A bound such as <0.001 has the relation `<` or `>`."""

    __slots__ = ("digits", "relation")
    digits: str
    relation: str

    @classmethod
    def of(cls, digits: str, relation: str = "") -> Self:
        number = cls(digits)
        number.digits, number.relation = digits, relation
        return number

    @property
    def half_unit(self) -> float:
        """Half a unit of its last digit."""
        return 0.5 * 10.0 ** min(int(Decimal(self.digits).as_tuple().exponent), 300)


class Label(NamedTuple):
    """The head of a row or column, such as `1946-47`, `age5plus`, `F = 0.3` or `scoop`."""

    text: str
    number: Printed | None = None
    prefix: str = ""  # the word before the number
    is_plus_group: bool = False

    @property
    def name(self) -> str:
        return bare_name(self.text)


def labels_of(texts: list[str]) -> list[Label]:
    labels = []
    for text, age in zip(texts, ages_of(texts), strict=True):
        match, year = _LABEL.fullmatch(text.rstrip("*\u2020\u2021")), year_of(text)
        prefix = plain_name(match["prefix"] or "") if match else "age" * text.lower().startswith("age")
        prefix = "" if prefix == "x" else prefix  # as R spells a number in a header
        if "e" in text.lower() and (digits := plain_spelling(text, "point")):
            labels.append(Label(text, Printed.of(digits)))
        elif age and (age.is_plus_group or not match):
            labels.append(Label(text, Printed.of(str(age.age)), prefix, age.is_plus_group))
        elif year is not None and not match:
            labels.append(Label(text, Printed.of(str(year))))
        elif match:
            digits = re.sub("[_,]", ".", match["number"])
            labels.append(Label(text, Printed.of(digits + "e-2" * bool(match["percent"])), prefix))
        else:
            labels.append(Label(text))
    return labels


def printed_number(cell: str, mark: Mark) -> Printed | None:
    """The number or bound in a cell, with or without a footnote mark, a percent sign or brackets."""
    match = _CELL.fullmatch(cell)
    digits = match and plain_spelling(match["number"], mark)
    if not (match and digits):
        return None
    return Printed.of(digits, {"\u2264": "<", "\u2265": ">"}.get(match["bound"], match["bound"] or ""))


def is_gap(cell: str) -> bool:
    return is_missing(cell) or cell.lower() in _GAPS


def printed_column(table: DataTable, column: int) -> list[Printed | str | None]:
    """Each cell as a number, as text if it is none, or as None if it is a gap."""
    cells = table.labels(column)
    mark = table.mark(column) if table.is_numeric(column) else "point"
    values = [None if is_gap(cell) else printed_number(cell, mark) for cell in cells]
    if bracketed := [c for c, value in zip(cells, values, strict=True) if value is not None and c.startswith("(")]:
        table.notes.warn(
            table.place(column=column), f"a number in brackets, such as {bracketed[0]}, is read as positive"
        )
    if table.delimiter in (WORKBOOK, MEMORY):  # these numbers have no written digits, so they get their shortest
        values = [v if v is None else Printed.of(repr(float(v)).removesuffix(".0"), v.relation) for v in values]
    return [cell if value is None and not is_gap(cell) else value for cell, value in zip(cells, values, strict=True)]


def printed_numbers(table: DataTable, column: int) -> list[Printed | None]:
    """As `printed_column`, where every cell must be a number or a gap."""
    numbers = []
    for row, value in enumerate(printed_column(table, column)):
        if isinstance(value, str):
            raise InputError(table.place(row, column), f"{quoted(value)} is not a number, a bound or a gap")
        numbers.append(value)
    return numbers


def read_printed(source: Source, notes: Notes, sheet: str | None = None, decimal: Mark | None = None) -> DataTable:
    rows, delimiter = read_grid(source, sheet, notes)
    if delimiter == BLANKS:
        rows, delimiter = _by_alignment(source, rows)
    data = [row for row in rows if not row.is_comment]
    if (
        delimiter != MEMORY
        and len(data) > 2
        and not any(map(_is_axis, data[:-1]))
        and _is_axis(data[-1])
        and not data[-1].cells[0]
    ):
        rows = [data[-1], *data[:-1]]  # the axis stands under the matrix, as on a graph
        rows = [row for row in rows if row is data[-1] or _is_label(row.cells[0])]
    heads = (row for row, below in pairwise(rows[:100]) if _is_axis(row) and _is_label(below.cells[0]))
    first_data = next((row.number for row in rows if _is_label(row.cells[0]) and len(row.filled) > 1), 0)
    header_row = next((row.number for row in heads if row.number < first_data or row is rows[0]), None)
    layout = header_and_body(rows, delimiter, source.name, notes, header_row=header_row)
    return DataTable(source.name, layout, delimiter, notes, decimal)


def _is_label(cell: str) -> bool:
    return looks_numeric(cell) or is_age(cell) or year_of(cell) is not None


def _is_axis(row: Row) -> bool:
    """Whether a row heads the columns with ages, years or rates."""
    numbers = [label.number for label in labels_of(row.cells[1:]) if label.number is not None]
    in_order = numbers in (sorted(set(numbers)), sorted(set(numbers), reverse=True))
    return len(numbers) > 1 and in_order and not _is_label(row.cells[0]) and not row.is_comment


def _by_alignment(source: Source, rows: list[Row]) -> tuple[list[Row], str]:
    """Where blanks alone separate the cells, a gap shows only in how the others line up under the header."""
    lines = source.text.expandtabs().split("\n")
    words = {row.number: list(re.finditer(r"\S+", lines[row.number - 1])) for row in rows}
    first = next((n for n, row in enumerate(rows) if len(row.cells) > 1 and all(map(_is_label, row.cells[-2:]))), None)
    body = [row for row in rows[(first or 0) + 1 :] if _is_label(row.cells[0])]
    if first is None or not body or len({len(row.cells) for row in body} | {len(rows[first].cells)}) == 1:
        return rows, BLANKS
    edge = max(words[row.number][0].end() for row in body)
    heads = [word for word in words[rows[first].number] if word.start() >= edge and _is_label(word[0])]
    corner = lines[rows[first].number - 1][: heads[0].start()].strip() if heads else ""
    aligned = [Row(rows[first].number, [corner, *(word[0] for word in heads)])]
    with suppress(ValueError):  # unless each number stands under one label, the reader of blanks has its say
        for row in rows[first + 1 :]:
            cells = [row.cells[0], *[""] * len(heads)]
            for word in words[row.number][1:] if row in body else ():
                (under,) = (
                    n for n, head in enumerate(heads, 1) if head.start() < word.end() and word.start() < head.end()
                )
                cells[under] = f"{cells[under]} {word[0]}".strip()
            aligned.append(Row(row.number, cells if row in body else [" ".join(row.cells)]))
        if heads and not _is_label(corner):
            return aligned, "\t"
    return rows, BLANKS
