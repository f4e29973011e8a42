"""A table as a paper prints it, held against a result. Each of its numbers is compared, passed over or reported."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

from fishsim.errors import InputError, Notes, Place, listing, quoted, suggestion
from fishsim.programs.diff.axes import comparable
from fishsim.programs.diff.comparison import ABSENT, Comparison, Difference, Row, Tolerance, Unmatched, Value, shown
from fishsim.programs.diff.leftovers import (
    misspelt,
    names_a_quantity,
    quantity_words,
    unmatched_by_place,
    why_it_could_be_a_cell,
    words_for,
)
from fishsim.programs.diff.plans import MOST_KEYS, Address, Plan, plans_for
from fishsim.programs.diff.request import Request
from fishsim.programs.diff.stored_results import StoredResult
from fishsim.programs.diff.tidy_tables import (
    KEY_COLUMNS,
    PRINTOUT_ONLY,
    check_selection,
    columns_of,
    selected,
    slices,
)
from fishsim.readers.tables.labels import is_summary
from fishsim.readers.tables.pasted.table import Aside, PastedTable, numbers_among
from fishsim.readers.tables.printed import holds_number, labels_of, printed_column
from fishsim.readers.tables.selection import fits_any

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
            comparison = _Match(layout, plan, tables[plan.table], result, request).compare(tolerance)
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
    raise InputError(Place(result.name), f"{problem}; write which in its corner, or fix one with --where")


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


class _Match:
    """One plan, carried out."""

    def __init__(
        self, printed: PastedTable, plan: Plan, rows: Sequence[Row], result: StoredResult, request: Request
    ) -> None:
        self._printed = printed
        self._plan = plan
        self._rows = rows
        self._request = request
        self._tables = tables_of(result)
        self._words = quantity_words(self._tables)
        self._indices: dict[tuple[str, ...], dict[tuple[Value, ...], list[Row]]] = {}
        self._comparison = Comparison(tables=[plan.table])

    def compare(self, tolerance: Tolerance) -> Comparison:
        rows = self._rows_to_compare()
        self._judge_other_columns(rows)
        cells = []
        for column, quantity in self._plan.quantities.items():
            numbers = printed_column(self._printed, column)
            for row in rows:
                number = numbers[row]
                down = tuple((axis.key, axis.value(row)) for axis in self._plan.down.values())
                address = (*down, *self._plan.column_address(column))
                if not all(
                    fits_any(value, self._request.where[key]) for key, value in address if key in self._request.where
                ):
                    self._comparison.left_out += isinstance(number, float)
                elif number is None:
                    self._comparison.gaps += 1
                elif isinstance(number, str):
                    problem = f"{quoted(number)} is not a number, a bound or a gap"
                    self._report(self._printed.place(row, column), problem, self._printed.line_of(row, column))
                else:
                    ours = self._value_at(address, quantity)
                    values = (ours, number) if tolerance.published else (number, ours)
                    cells.append(Difference(self._plan.table, address, quantity, *values))
        self._comparison.judge_all(cells, tolerance)
        return self._comparison

    def _report(self, place: Place, problem: str, ignore: str, rename: tuple[int, str] | None = None) -> None:
        self._comparison.unmatched.append(Unmatched(place, problem, ignore, rename))

    def _rows_to_compare(self) -> list[int]:
        """A year or a name that the result lacks is compared too, and is a difference."""
        printed = self._printed
        left: set[int] = set()
        for column, axis in self._plan.down.items():
            texts = printed.texts(column)
            filled = {n: text for n, text in enumerate(texts) if any(map(holds_number, printed.rows[n].cells))}
            expected = unmatched_by_place(axis, filled)
            for row, label in axis.labels.items():
                if row in axis.values or row in left:
                    continue
                if axis.is_numeric:
                    usual = {axis.labels[n].prefix for n in list(axis.values)[:20]}
                    is_on_axis = label.number is not None and label.prefix in {*usual, "", axis.key}
                else:
                    is_on_axis = bool(label.text) and not is_summary(label.text)
                if not is_on_axis:
                    left.add(row)
                    self._judge_row(row, label.text, axis.key, expected.get(row))
        # A label such as `Mean of 1950` holds a year of the result, but is not that year.
        for axis in self._plan.down.values():
            for row in axis.values:
                if row not in left and axis.is_numeric and is_summary(axis.labels[row].prefix):
                    left.add(row)
                    self._judge_row(row, axis.labels[row].text, axis.key, None)
        return [row for row in range(len(printed)) if row not in left]

    def _judge_row(self, row: int, label: str, key: str, expected: Value) -> None:
        printed = self._printed
        count = numbers_among(cell for n, cell in enumerate(printed.rows[row].cells) if n not in self._plan.down)
        doubt = why_it_could_be_a_cell(label, words_for(key, expected), self._words)
        if count and doubt:
            place = printed.place(row)._replace(what=quoted(label) if label and not printed.upright else "")
            self._report(place, _not_compared(count, doubt), printed.line_of(row, None))
        elif count:
            self._comparison.pass_over([Aside(printed.row_name(row), count)])

    def _judge_other_columns(self, rows: Sequence[int]) -> None:
        printed, plan = self._printed, self._plan
        others = [n for n in range(len(printed.header)) if n not in (*plan.down, *plan.quantities, *printed.selected)]
        counts = {n: sum(holds_number(printed.rows[row].cells[n]) for row in rows) for n in others}
        expected = {}
        if plan.across:
            expected = unmatched_by_place(plan.across, {n: printed.header[n] for n in others if counts[n]})
        foreign = self._columns_of_another_table(others)
        for column in others:
            doubt, likely = self._doubt_of_column(column, expected.get(column))
            if doubt and counts[column] and column not in foreign and not printed.is_row_count(column):
                rename = (printed.column_numbers[column], likely) if likely and not printed.upright else None
                place = printed.place(column=column)
                self._report(place, _not_compared(counts[column], doubt), printed.line_of(None, column), rename)
            elif any(printed.texts(column)):
                self._comparison.pass_over([Aside(printed.column_name(column), counts[column])])

    def _doubt_of_column(self, column: int, expected: Value) -> tuple[str | None, str | None]:
        """Why a column could hold cells, and what it would then be called."""
        label, across = self._printed.header[column], self._plan.across
        name = self._printed.names_of(column)[0]
        names = columns_of(self._rows[:1])
        if across is None and name not in self._words and name not in names:
            unmatched = [own for own in names if own not in (*KEY_COLUMNS, *self._plan.quantities.values())]
            if self._request.column is None and (likely := misspelt(name, unmatched)):
                return f"its label is nearly the result's {likely}", likely
        if across is None or expected is None or names_a_quantity(label, self._words):
            return why_it_could_be_a_cell(label, None, self._words), None
        likely = shown(expected) if isinstance(expected, float) else str(expected)
        is_spoiled_label = len(label.split()) <= 2
        doubt = why_it_could_be_a_cell(label, words_for(across.key, expected), self._words)
        return doubt, likely if is_spoiled_label else None

    def _columns_of_another_table(self, columns: Sequence[int]) -> set[int]:
        """Columns by age cannot be cells of a table that the user has named and that has no ages."""
        if self._request.table is None:
            return set()
        labels = labels_of([self._printed.header[n] for n in columns])
        keys = {name for rows in self._tables.values() for name in columns_of(rows[:1]) if name in KEY_COLUMNS}
        by_key = defaultdict(set)
        for column, label in zip(columns, labels, strict=True):
            if label.number is not None and label.prefix in keys - set(columns_of(self._rows)):
                by_key[label.prefix].add(column)
        return {column for group in by_key.values() if len(group) > 1 for column in group}

    def _value_at(self, address: Address, quantity: str) -> Value:
        keys = tuple(key for key, _ in address)
        if keys not in self._indices:
            self._indices[keys] = defaultdict(list)
            for row in self._rows:
                self._indices[keys][tuple(comparable(row.get(key)) for key in keys)].append(row)
        found = self._indices[keys].get(tuple(comparable(value) for _, value in address), [])
        fitting = [row for row in found if quantity in row]
        if len({row[quantity] for row in fitting}) > 1:
            varying = [name for name in columns_of(fitting) if len({row.get(name) for row in fitting}) > 1]
            open_keys = [name for name in varying if name in KEY_COLUMNS] or [n for n in varying if n != quantity]
            advice = f"; choose with {slices(self._rows, open_keys[:MOST_KEYS])}" if open_keys else ""
            problem = f"a published cell fits {len(fitting)} of its rows{advice}"
            raise InputError(Place(f"table {self._plan.table}"), problem)
        return fitting[0][quantity] if fitting else ABSENT


def _not_compared(count: int, reason: str) -> str:
    return f"its {'number was' if count == 1 else f'{count:,} numbers were'} not compared, since {reason}"


def _warn_of_plus_groups(printed: PastedTable, plan: Plan, notes: Notes) -> None:
    for axis in plan.axes:
        oldest = max((value for value in axis.known if isinstance(value, float)), default=0)
        for label in axis.labels.values():
            if label.is_plus_group and label.number is not None and label.number < oldest:
                doubt = f"{quoted(label.text)} is compared with age {label.number:g} alone"
                notes.warn(printed.place(), f"{doubt}, though the result goes on to age {oldest:g}")
