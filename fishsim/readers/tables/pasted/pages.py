"""The pieces of a table that goes on below or beside itself, joined into one."""

from collections import Counter
from dataclasses import dataclass, field
from itertools import pairwise

from fishsim.readers.tables.labels import is_calendar_year, plain_name, year_of
from fishsim.readers.tables.pasted.headers import Heading, headings
from fishsim.readers.tables.pasted.rows import is_numbered
from fishsim.readers.tables.rows import Row


@dataclass
class Page:
    """A header, and the rows under it."""

    header: list[Row]
    rows: list[Row] = field(default_factory=list)

    def repeats_of_corner(self) -> list[int]:
        """The columns at which the header starts again, as in `Year SSB Year SSB`."""
        for line in reversed(self.header):
            if corner := plain_name(line.cells[0]):
                return [n for n, cell in enumerate(line.cells) if n > 1 and plain_name(cell) == corner]
        return []


def _blocks(page: Page) -> list[Page]:
    """The tables that stand side by side on a page."""
    starts = [n for n in page.repeats_of_corner() if _holds_labels(page, n)] or _continued_years(page)
    if not starts:
        return [page]
    blocks = []
    for start, end in pairwise([0, *starts, max(len(row.cells) for row in [*page.header, *page.rows])]):
        header, rows = (
            [Row(row.number, row.cells[start:end]) for row in lines if any(row.cells[start:end])]
            for lines in (page.header, page.rows)
        )
        blocks.append(Page(header, rows))
    return [block for block in blocks if block.rows]


def _column(rows: list[Row], column: int) -> list[str]:
    return [row.cells[column] for row in rows if column < len(row.cells) and row.cells[column]]


def _holds_labels(page: Page, column: int) -> bool:
    first, own = _column(page.rows, 0), _column(page.rows, column)
    return any(map(is_numbered, own)) == any(map(is_numbered, first))


def _continued_years(page: Page) -> list[int]:
    """Columns with no heading whose years take up where those to their left stop."""
    years = [year_of(cell) or 0 for cell in _column(page.rows, 0) if is_calendar_year(cell)]
    starts = []
    for column in range(2, len(page.rows[0].cells) - 1) if len(years) > 1 else ():
        if not _column(page.header, column):
            own = [year_of(cell) or 0 for cell in _column(page.rows, column)]
            if own and own == list(range(years[-1] + 1, years[-1] + 1 + len(own))):
                starts.append(column)
                years = own
    return starts


def joined(pages: list[Page]) -> tuple[list[Heading], list[Row]]:
    """One table from several pages, which may go on with more rows or with more columns."""
    columns: dict[tuple[Heading, int], int] = {}
    rows: list[tuple[int, dict[int, str]]] = []
    for page in (block for whole in pages for block in _blocks(whole)):
        width = max(row.length for row in [*page.header, *page.rows])
        repeats: Counter[Heading] = Counter()
        places: list[int] = []
        for heading in headings(page.header, width):
            repeats[heading] += 1
            key = (heading, repeats[heading]) if places or not columns else next(iter(columns))
            places.append(columns.setdefault(key, len(columns)))
        earlier = {cells[0]: cells for _, cells in rows if cells[0]}
        for row in page.rows:
            cells = dict(zip(places, row.cells, strict=False))
            same = earlier.get(row.cells[0])
            if same is not None and same.keys() & cells.keys() == {0}:
                same.update(cells)
            else:
                rows.append((row.number, cells))
    body = [Row(number, [cells.get(n, "") for n in range(len(columns))]) for number, cells in rows]
    return [heading for heading, _ in columns], body
