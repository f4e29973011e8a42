"""Pasted text cut into cells, by whatever separates the numbers of most of its lines."""

import re
from html.parser import HTMLParser

from fishsim import limits
from fishsim.errors import Notes
from fishsim.readers.source import Source
from fishsim.readers.tables.grid import declared_delimiter, read_grid
from fishsim.readers.tables.pasted.delimited import delimited_lines
from fishsim.readers.tables.pasted.spaced import spaced_rows
from fishsim.readers.tables.rows import BLANKS, Row, tidied

_BARS = "|\u2502\u2503\u2551\u00a6"
_RULE = re.compile(rf"[-=_+:~\s{_BARS}\u2500-\u257f]*[-=_\u2500-\u257f]{{2}}[-=_+:~\s{_BARS}\u2500-\u257f]*")
_TEX_RULE = re.compile(r"\\(?:hline|(?:top|mid|bottom)rule|c(?:line|midrule)\S*|(?:begin|end)\{.*)")
_SAMPLE_LINES = 400
_WIDEST_SPAN = 1000


def pasted_rows(source: Source, sheet: str | None, notes: Notes) -> tuple[list[Row], str]:
    """The lines that hold anything but a rule, as cells with their markup, and what separated the cells."""
    if source.holds_table or source.settings is not None or source.is_workbook:
        return read_grid(source, sheet, notes)
    text = source.text
    word_count = len(re.split(rf"[\s,;&{_BARS}]+", text, maxsplit=limits.TABLE_CELLS))
    limits.enforce(source.place, word_count, limits.TABLE_CELLS, "or more cells")
    if re.search(r"(?i)<tr[\s>]", text):
        return _html_rows(text), "|"
    lines = {
        number: line
        for number, line in enumerate(text.replace("\f", "").split("\n"), 1)
        if line.strip() and not (_RULE.fullmatch(line) or line.startswith("```"))
    }
    delimiter = declared_delimiter(text) or _delimiter(list(lines.values())[:_SAMPLE_LINES])
    if delimiter == BLANKS:
        return spaced_rows(lines), delimiter
    if delimiter == "|":
        return _between_bars(lines), delimiter
    if delimiter == "&":
        return _tex_rows(lines), "|"
    return [row for row in delimited_lines(source, delimiter) if not _RULE.fullmatch("".join(row.cells))], delimiter


def _delimiter(lines: list[str]) -> str:
    lines = [re.sub(r'"[^",;\t][^"\t]*"', "0", line) for line in lines]
    # Prose has commas and semicolons too, so only lines of figures have a say.
    figures = [line for line in lines if _is_figures(line)] or [line for line in lines if re.search(r"\d", line)]
    figures = figures or lines
    for delimiter, pattern in (("|", f"[{_BARS}]"), ("\t", r"\S.*\t|\t.*\t"), ("&", "&(?![a-z#0-9]+;)"), (";", ";")):
        if 2 * sum(bool(re.search(pattern, line)) for line in figures) >= len(figures):
            return delimiter
    with_commas = [line for line in figures if "," in line]
    spaced = [line for line in figures if re.search(r"[0-9][^,]* [^,]*[0-9]", line)]
    has_csv_header = any(re.search(r"[^\s\d],\S|^,|[0-9],[^\s\d]|[0-9], [-0-9.]+(?:,|$)", line) for line in lines)
    if 2 * len(with_commas) >= len(figures) and (2 * len(spaced) < len(figures) or has_csv_header):
        return ","
    return BLANKS


def _is_figures(line: str) -> bool:
    """Whether a line has two numbers or more, and no more words than numbers."""
    numbers = len(re.findall(r"[0-9]+(?:\.[0-9]+)?", line))
    return numbers >= max(2, len(re.findall(r"[^\W\d]{2,}", re.sub(r"<[^<>]*>", "", line))))


def _between_bars(lines: dict[int, str]) -> list[Row]:
    """A bar at the edge of most lines is the table's frame, and not a blank cell."""
    split = {number: re.split(rf"(?<!\\)[{_BARS}]", line.strip()) for number, line in lines.items()}
    barred = [cells for cells in split.values() if len(cells) > 1]
    is_framed = 2 * sum(not cells[0] for cells in barred) > len(barred)
    rows = []
    for number, cells in split.items():
        if is_framed and len(cells) > 2 and not cells[0]:
            cells = cells[1:] if cells[-1] else cells[1:-1]
        rows.append(Row(number, [tidied(cell) for cell in cells]))
    return [row for row in rows if any(row.cells)]


def _tex_rows(lines: dict[int, str]) -> list[Row]:
    rows = []
    for number, line in lines.items():
        cells = []
        for cell in re.split(r"(?<!\\)&", _TEX_RULE.sub("", line).strip().removesuffix("\\\\")):
            span = re.fullmatch(r"\s*\\multicolumn\{([0-9]{1,2})\}\{[^{}]*\}\{(.*)\}\s*", cell)
            cells += [tidied(span[2]), *[""] * (int(span[1]) - 1)] if span else [tidied(cell)]
        rows.append(Row(number, cells))
    return [row for row in rows if any(row.cells)]


class _HtmlTable(HTMLParser):
    """Collects the rows of a page's tables. A cell that spans several is followed, or underlain, by blank ones."""

    def __init__(self) -> None:
        super().__init__()
        self.rows: list[list[str]] = []
        self._covered: set[tuple[int, int]] = set()
        self._open_cell: int | None = None

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag == "tr":
            self.rows.append([])
            self._open_cell = None
        elif tag in ("td", "th") and self.rows:
            self._open(dict(attrs))
        elif tag in ("sup", "br"):
            self.handle_data(f"<{tag}>")

    def _open(self, attributes: dict[str, str | None]) -> None:
        row, cells = len(self.rows), self.rows[-1]
        while (row, len(cells)) in self._covered:
            cells.append("")
        across, down = (_span(attributes.get(name)) for name in ("colspan", "rowspan"))
        self._covered |= {(row + below, len(cells) + right) for below in range(1, down) for right in range(across)}
        self._open_cell = len(cells)
        cells += [""] * across

    def handle_endtag(self, tag: str) -> None:
        if tag == "sup":
            self.handle_data("</sup>")
        elif tag in ("td", "th", "tr", "table"):
            self._open_cell = None

    def handle_data(self, data: str) -> None:
        if self._open_cell is not None:
            self.rows[-1][self._open_cell] += data


def _span(text: str | None) -> int:
    return max(1, min(int(text), _WIDEST_SPAN)) if text and re.fullmatch("[0-9]{1,9}", text) else 1


def _html_rows(text: str) -> list[Row]:
    table = _HtmlTable()
    table.feed(text)
    table.close()
    rows = (Row(number, [tidied(" ".join(cell.split())) for cell in row]) for number, row in enumerate(table.rows, 1))
    return [row for row in rows if any(row.cells)]
