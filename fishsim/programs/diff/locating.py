"""Names the differences between two printouts by table, row and column, where they lie in a ruled table.

The verdict stays with the comparison of the lines, from which nothing escapes.
"""

from collections import defaultdict, deque

from fishsim.programs.diff.comparison import Comparison, Difference, Tolerance, Value
from fishsim.programs.diff.printout import TEXT
from fishsim.programs.diff.stored_results import StoredResult
from fishsim.programs.diff.tidy_tables import paired_cells


def locate(comparison: Comparison, first: StoredResult, second: StoredResult, tolerance: Tolerance) -> None:
    if not (comparison.differences or comparison.worst):
        return
    places: dict[tuple[Value, Value], deque[Difference]] = defaultdict(deque)
    for name in (name for name in first.listed if name in second.listed):
        for row, column, values in paired_cells(name, (first.listed[name], second.listed[name]), None):
            ours, theirs = (tolerance.scaled(value, side) for side, value in enumerate(values))
            if ours != theirs:
                places[ours, theirs].append(Difference(name, row, column, ours, theirs))
    if (worst := comparison.worst) and worst.table == TEXT:
        comparison.worst = next(iter(places[worst.first, worst.second]), worst)
    for position, difference in enumerate(comparison.differences):
        if difference.table == TEXT and (found := places[difference.first, difference.second]):
            comparison.differences[position] = found.popleft()
