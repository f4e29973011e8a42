"""A row of a table as text, whatever kind of file it came from."""

import re
import unicodedata
from typing import NamedTuple, Self

WORKBOOK = "workbook"  # in place of a delimiter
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
