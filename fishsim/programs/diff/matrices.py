"""A table as a paper prints it, held against whichever of a result's tables its labels fit."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

from fishsim.errors import InputError, Notes, Place, listing, quoted, suggestion
from fishsim.programs.diff.comparison import Comparison, Row, Tolerance
from fishsim.programs.diff.match import Match
from fishsim.programs.diff.plans import Plan, plans_for
from fishsim.programs.diff.request import Request
from fishsim.programs.diff.stored_results import StoredResult
from fishsim.programs.diff.tidy_tables import (
    PRINTOUT_ONLY,
    check_selection,
    columns_of,
    selected,
)
from fishsim.readers.tables.pasted.table import PastedTable, numbers_among

Tables = Mapping[str, Sequence[Row]]


def tables_of(result: StoredResult) -> Tables:
    return {name: rows for name, rows in result.all_tables.items() if name not in PRINTOUT_ONLY}


def compare_published(
    published: StoredResult, result: StoredResult, request: Request, tolerance: Tolerance, notes: Notes
) -> Comparison:
    assert published.printed is not None
    printed = published.printed.without((), ())
    tables = _tables_asked_for(published, result, request)
    own = {key: wanted for key, wanted in request.where.items() if printed.look_for([key]) is not None}
    printed.select(own)
    left_out = _count_of_cells(published.printed) - _count_of_cells(printed)
    check_selection({key: wanted for key, wanted in request.where.items() if key not in own}, tables)
    tables = {
        name: selected(rows, request.where)
        for name, rows in tables.items()
        if request.where.keys() - own.keys() <= set(columns_of(rows))
    }
    for layout in (printed, printed.transposed()):
        if plans := [plan for name, rows in tables.items() for plan in plans_for(layout, name, rows)]:
            plan = _chosen(plans, request, result, tables)
            comparison = Match(layout, plan, tables[plan.table], tables_of(result), request).compare(tolerance)
            comparison.left_out += left_out
            _warn_of_plus_groups(layout, plan, notes)
            return comparison
    if not tables:
        reason = f"{result.name} has no table or matrix with what was asked for"
    elif not any(printed.header[1:]):
        reason = "its columns have no labels; name them with --header"
    else:
        columns = listing([name or "(blank)" for name in printed.header[1:]], 6)
        reason = (
            f"its rows ({listing(printed.texts(0), 4)}) and columns ({columns}) do not match those of {result.name}"
        )
    raise InputError(printed.place(), f"no numbers could be compared; {reason}")


def _count_of_cells(printed: PastedTable) -> int:
    return sum(numbers_among(row.cells[1:]) for row in printed.rows)


def _tables_asked_for(published: StoredResult, result: StoredResult, request: Request) -> Tables:
    tables = tables_of(result)
    if request.table is not None and result.kind != "table":
        if request.table not in tables:
            problem = f"{quoted(request.table)} is not in {result.name}; {suggestion(request.table, tables)}"
            raise InputError(Place("option --table"), problem)
        return {request.table: tables[request.table]}
    stem = next(iter(published.tables))
    return {stem: tables[stem]} if stem in tables else tables


def _chosen(plans: list[Plan], request: Request, result: StoredResult, tables: Tables) -> Plan:
    """The one plan that fits best."""
    if request.column:
        names = dict.fromkeys(name for plan in plans for name in plan.quantities.values())
        if request.column not in names:
            problem = f"{quoted(request.column)} does not fit the published table; {suggestion(request.column, names)}"
            raise InputError(Place("option --column"), problem)
        kept = ({n: name for n, name in plan.quantities.items() if name == request.column} for plan in plans)
        plans = [plan._replace(quantities=own) for plan, own in zip(plans, kept, strict=True) if own]
    top = max(plan.rank for plan in plans)
    plans = [plan for plan in plans if plan.rank == top]
    best = {name: max(plan.coverage for plan in plans if plan.table == name) for name in {p.table for p in plans}}
    plans = [plan for plan in plans if plan.coverage == best[plan.table] >= max(best.values()) / 2]
    widest = max(plans, key=lambda plan: len(plan.quantities))
    # A table that has only some of the widest's columns is no rival to it.
    plans = [plan for plan in plans if plan.is_guess or not plan.quantities.keys() < widest.quantities.keys()]
    if all(_is_contained(plan, widest, tables) for plan in plans):
        return widest
    options: dict[str, dict[str, None]] = defaultdict(dict)
    for plan in plans:
        options[plan.table][listing(dict.fromkeys(plan.quantities.values()))] = None
    if len(options) > 1 or any(len(columns) > 1 for columns in options.values()):
        lines = ""
        for table, columns in options.items():
            lines += f"\n  --table {table}" + (f" --column {' | '.join(columns)}" if len(columns) > 1 else "")
        raise InputError(Place(result.name), f"the published table could hold any of these; choose one:{lines}")
    ways = [" by ".join(axis.key for axis in plan.axes) for plan in plans]
    problem = f"the published table could be {' or '.join(ways)}"
    raise InputError(Place(result.name), f"{problem}; write which in its top left cell, or fix one with --where")


def _is_contained(plan: Plan, other: Plan, tables: Tables) -> bool:
    """Whether the other plan compares all that this one does, and with the same numbers of the result."""
    if plan is other:
        return True
    keys = [axis.key for axis in plan.axes]
    if keys != [axis.key for axis in other.axes] or not plan.quantities.items() <= other.quantities.items():
        return False
    names = [*keys, *plan.quantities.values()]
    ours, theirs = ({tuple(row.get(name) for name in names) for row in tables[one.table]} for one in (plan, other))
    return ours == theirs


def _warn_of_plus_groups(printed: PastedTable, plan: Plan, notes: Notes) -> None:
    for axis in plan.axes:
        oldest = max((value for value in axis.known if isinstance(value, float)), default=0)
        for label in axis.labels.values():
            if label.is_plus_group and label.number is not None and label.number < oldest:
                doubt = f"{quoted(label.text)} is compared with age {label.number:g} alone"
                notes.warn(printed.place(), f"{doubt}, though the result goes on to age {oldest:g}")
