"""A single table against a result: its labels as the user gives them, its decimal mark, and then its cells."""

import re
from typing import NamedTuple

from fishsim.errors import InputError, Notes, Place
from fishsim.programs.diff.comparison import Comparison, Tolerance, Unmatched
from fishsim.programs.diff.leftovers import names_a_quantity, quantity_words
from fishsim.programs.diff.matrices import compare_published
from fishsim.programs.diff.relabelling import relabelled
from fishsim.programs.diff.request import Request
from fishsim.programs.diff.stored_results import StoredResult, with_table
from fishsim.programs.diff.tidy_tables import columns_of, compare_tidy, has_own_form
from fishsim.readers.tables.labels import is_summary
from fishsim.readers.tables.pasted.rows import is_numbered
from fishsim.readers.tables.pasted.table import Aside, PastedTable, numbers_among
from fishsim.readers.tables.printed import is_number
from fishsim.readers.tables.spelled_numbers import Mark


class Pair(NamedTuple):
    published: StoredResult
    result: StoredResult
    side: int  # 0 if the published table is A, and 1 if it is B

    @property
    def table(self) -> PastedTable:
        assert self.published.printed is not None
        return self.published.printed

    @property
    def sides(self) -> tuple[StoredResult, StoredResult]:
        return (self.result, self.published) if self.side else (self.published, self.result)


def compare_pair(pair: Pair, request: Request, notes: Notes) -> Comparison:
    """What could not be compared is left in the comparison's `unmatched`."""
    elsewhere = {name for rows in pair.result.all_tables.values() for name in columns_of(rows[:1])}
    table = relabelled(pair.table, request, elsewhere if has_own_form(pair.published, pair.result, request) else ())
    if request.decimal:
        table = table.with_mark(request.decimal)
    doubtful = table.doubtful_cell()
    if doubtful is None:
        return _compare(pair, table, request, notes)
    marks: tuple[Mark, Mark] = ("point", "comma")
    by_point, by_comma = (_compare(pair, table.with_mark(mark), request, notes) for mark in marks)
    cell = table.rows[doubtful[0]].cells[doubtful[1]]
    if by_point.like_in_size != by_comma.like_in_size:
        mark: Mark = "point" if by_point.like_in_size > by_comma.like_in_size else "comma"
        comparison = by_point if mark == "point" else by_comma
        comparison.assumptions.append(f"{table.reading(*doubtful, mark)}, which suits the result's size")
        return comparison
    if by_point.numbers and by_point.differences != by_comma.differences and "," in cell and table.delimiter != ",":
        problem = f"{table.readings(*doubtful)}, and the result's size suits neither"
        raise InputError(table.place(*doubtful), f"{problem}; give --decimal point or --decimal comma")
    return by_point


def _compare(pair: Pair, table: PastedTable, request: Request, notes: Notes) -> Comparison:
    rounded = {n for n, side in enumerate(pair.sides) if n == pair.side or side.kind in ("printout", "punch")}
    tolerance = Tolerance(request.rtol, request.atol, rounded if request.by_digits else set(), request.scale, pair.side)
    pair = pair._replace(published=with_table(pair.published, table))
    if _is_tidy(pair, request):
        pair = Pair(
            _without_totals(pair.published, pair.result), _without_totals(pair.result, pair.published), pair.side
        )
        comparison = compare_tidy(*pair.sides, request, tolerance)
    else:
        comparison = compare_published(pair.published, pair.result, request, tolerance, notes)
    for own in filter(None, (pair.published.printed, pair.result.printed)):
        comparison.pass_over(own.asides)
        for row in own.strays:
            place = Place(own.name, f"row {row.number}", line=" ".join(row.filled))
            problem = "the numbers of this line cannot be put in the table's columns; mark each gap with a dash"
            if len(re.findall(r"[^\W\d]{2,}", place.line)) > 1:
                problem = "this line has both words and what may be a row; give the row a line of its own"
            comparison.unmatched.append(Unmatched(place, problem, f"row {row.number}"))
    bracketed = (cell for row in table.rows for cell in row.cells if cell.startswith("(") and is_number(cell))
    if cell := next(bracketed, None):
        comparison.assumptions.append(f"brackets, as in {cell}, are not taken for a minus sign")
    return comparison


def _is_tidy(pair: Pair, request: Request) -> bool:
    """Whether the table is in the result's own form, so that its rows are matched by their keys."""
    if request.header is not None or pair.result.kind == "punch":
        return pair.result.kind == "punch"
    if not has_own_form(pair.published, pair.result, request):
        return False
    names = columns_of(next(iter(pair.published.tables.values())))
    labels = pair.table.texts(0)
    if pair.result.kind == "table" or all(map(is_numbered, labels)) or not any(map(is_numbered, labels)):
        return True
    # Among years or ages, a label that is blank or a word is judged as a matrix's is, unless the result has such too.
    whole = [rows for rows in pair.result.all_tables.values() if set(names) == set(columns_of(rows))]
    has_such = any(not isinstance(row.get(names[0]), float) for rows in whole for row in rows)
    return has_such or (bool(whole) and all(is_numbered(label) or is_summary(label) for label in labels))


def _without_totals(stored: StoredResult, other: StoredResult) -> StoredResult:
    """Among years or ages, a row of totals is no row of the result, unless the other side has it too."""
    table = stored.printed
    if table is None or 2 * sum(map(is_numbered, table.texts(0))) < len(table):
        return stored
    words = quantity_words(other.all_tables)
    theirs = set(other.printed.texts(0)) if other.printed else set()
    totals = [
        n
        for n, row in enumerate(table.rows)
        if row.cells[0] not in theirs and not is_numbered(row.cells[0]) and names_a_quantity(row.cells[0], words)
    ]
    if not totals:
        return stored
    part = table.without(totals, ())
    part.asides += [Aside(table.row_name(n), numbers_among(table.rows[n].cells[1:])) for n in totals]
    return with_table(stored, part)
