"""A row of a table as text, whatever kind of file it came from."""

import datetime
import re
import unicodedata
from typing import NamedTuple, Self

import numpy as np

WORKBOOK, MEMORY, FROM_R = "workbook", "memory", "R"  # in place of a delimiter
HEADER_IN_MEMORY = -1  # the rows under it count from 0, as pandas's do
BLANKS = " "
_FULL_WIDTH = {code + 0xFEE0: code for code in range(ord("!"), ord("~") + 1)}


class Row(NamedTuple):
    number: int
    cells: list[str]

    @property
    def filled(self) -> list[str]:
        return [cell for cell in self.cells if cell]

    @property
    def length(self) -> int:
        """Up to the last cell that holds anything."""
        return max((number + 1 for number, cell in enumerate(self.cells) if cell), default=0)

    @property
    def is_comment(self) -> bool:
        """A spreadsheet's own #N/A and #DIV/0! open no comment."""
        return bool(re.match(r"#(?![A-Z/]+[!?0]*$)", self.cells[0]))


class Merged(str):
    """A cell that a workbook's merged cell covers."""

    area: str

    @classmethod
    def of(cls, text: str, area: str) -> Self:
        cell = cls(text)
        cell.area = area
        return cell


def tidied(cell: str) -> str:
    """One spelling for characters that look alike. Unicode's own folding would also turn 10³ into 103."""
    return (cell if cell.isascii() else unicodedata.normalize("NFC", cell).translate(_FULL_WIDTH)).strip()


def typed_cell(value: object) -> str:
    """A value of a workbook or a DataFrame, as text that can be read only one way."""
    value = value.item() if isinstance(value, np.generic) else value
    if str(value) in ("nan", "NaT", "<NA>"):
        return ""
    if isinstance(value, float):
        return f"{value:.17e}" if re.fullmatch(r"-?\d+\.\d{3}", repr(value)) else repr(value)  # not 1.234
    if isinstance(value, datetime.date):
        return f"{value.year:04}-{value.month:02}-{value.day:02}"
    return "" if value is None else tidied(str(value))
