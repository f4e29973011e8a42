"""One plan, carried out. Each of the published table's numbers is compared, passed over or reported."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from functools import cached_property

from fishsim.errors import InputError, Place, quoted
from fishsim.programs.diff.axes import comparable
from fishsim.programs.diff.comparison import (
    ABSENT,
    Comparison,
    Difference,
    Rename,
    Row,
    Tolerance,
    Unmatched,
    Value,
)
from fishsim.programs.diff.leftovers import (
    Expected,
    are_alike,
    may_be_ages,
    misspelt,
    quantity_words,
    unmatched_by_place,
    why_it_could_be_a_cell,
)
from fishsim.programs.diff.plans import MOST_KEYS, Address, Plan
from fishsim.programs.diff.quantities import quantity_akin
from fishsim.programs.diff.request import Request
from fishsim.programs.diff.tidy_tables import (
    KEY_COLUMNS,
    columns_of,
    leading_keys,
    slices,
)
from fishsim.readers.tables.labels import is_summary
from fishsim.readers.tables.pasted.table import Aside, PastedTable, numbers_among
from fishsim.readers.tables.printed import holds_number, labels_of, printed_column
from fishsim.readers.tables.selection import fits_any


class Match:
    def __init__(
        self,
        printed: PastedTable,
        plan: Plan,
        rows: Sequence[Row],
        tables: Mapping[str, Sequence[Row]],
        request: Request,
    ) -> None:
        self._printed = printed
        self._plan = plan
        self._rows = rows
        self._request = request
        self._tables = tables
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
                address = (*self._row_address(row), *self._plan.column_address(column))
                if not all(
                    fits_any(value, self._request.where[key]) for key, value in address if key in self._request.where
                ):
                    self._comparison.left_out += isinstance(number, float)
                elif number is None:
                    self._comparison.gaps += 1
                elif isinstance(number, str):
                    problem = f"{quoted(number)} is not a number, a bound such as <0.1, or an empty cell"
                    self._report(self._printed.place(row, column), problem, self._printed.line_of(row, column))
                else:
                    ours = self._value_at(address, quantity)
                    values = (ours, number) if tolerance.published else (number, ours)
                    cells.append(Difference(self._plan.table, address, quantity, *values))
        self._comparison.judge_all(cells, tolerance)
        return self._comparison

    def _row_address(self, row: int) -> Address:
        return tuple((axis.key, axis.value(row)) for axis in self._plan.down.values())

    def _rename(self, row: int | None, column: int | None, label: str | None) -> Rename | None:
        table = self._printed.upright or self._printed
        if self._printed.upright:
            row, column = (column - 1 if column else None), (None if row is None else row + 1)
        if label and row is not None:
            return Rename("rows", table.rows[row].number, label)
        return Rename("header", table.column_numbers[column], label) if label and column is not None else None

    def _report(self, place: Place, problem: str, ignore: str, rename: Rename | None = None) -> None:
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
                    self._judge_row(row, label.text, expected.get(row), may_rename=column == 0)
        # A label such as `Mean of 1950` holds a year of the result, but is not that year.
        for axis in self._plan.down.values():
            for row in axis.values:
                if row not in left and axis.is_numeric and is_summary(axis.labels[row].prefix):
                    left.add(row)
                    self._judge_row(row, axis.labels[row].text, None, may_rename=False)
        return [row for row in range(len(printed)) if row not in left]

    def _judge_row(self, row: int, label: str, expected: Expected | None, may_rename: bool) -> None:
        printed = self._printed
        count = numbers_among(cell for n, cell in enumerate(printed.rows[row].cells) if n not in self._plan.down)
        doubt = why_it_could_be_a_cell(label, expected, self._words)
        if not doubt and row in self._overrunning_rows:
            doubt = "it has more numbers than the table has columns"
        if count and doubt:
            place = printed.place(row)._replace(what=quoted(label) if label and not printed.upright else "")
            likely = _likely_label(label, expected) if may_rename else None
            self._report(
                place, _not_compared(count, doubt), printed.line_of(row, None), self._rename(row, None, likely)
            )
        elif count:
            self._comparison.pass_over([Aside(printed.row_name(row), count)])

    @cached_property
    def _overrunning_rows(self) -> set[int]:
        """Words before a row's label push its last number past the header, into a column of its own."""
        unheaded = (self._printed.texts(n) for n, name in enumerate(self._printed.header) if n and not name)
        filled = ([row for row, cell in enumerate(cells) if holds_number(cell)] for cells in unheaded)
        return {rows[0] for rows in filled if len(rows) == 1}

    def _judge_other_columns(self, rows: Sequence[int]) -> None:
        printed, plan = self._printed, self._plan
        others = [n for n in range(len(printed.header)) if n not in (*plan.down, *plan.quantities, *printed.selected)]
        counts = {n: sum(holds_number(printed.rows[row].cells[n]) for row in rows) for n in others}
        expected = {}
        if plan.across:
            expected = unmatched_by_place(plan.across, {n: printed.header[n] for n in others if counts[n]})
        foreign = self._columns_of_another_table(others)
        for column in others:
            doubt, likely = self._doubt_of_column(column, expected.get(column), rows)
            if doubt and counts[column] and column not in foreign and not printed.is_row_count(column):
                rename = self._rename(None, column, likely)
                place = printed.place(column=column)
                self._report(place, _not_compared(counts[column], doubt), printed.line_of(None, column), rename)
            elif any(printed.texts(column)):
                self._comparison.pass_over([Aside(printed.column_name(column), counts[column])])

    def _doubt_of_column(
        self, column: int, expected: Expected | None, rows: Sequence[int]
    ) -> tuple[str | None, str | None]:
        """Why a column could hold cells, and what it would then be called."""
        label = self._printed.header[column]
        if self._plan.across is None and self._request.column is None:
            doubt, likely = self._own_quantity(column, rows)
            if likely:
                return doubt, likely
        return why_it_could_be_a_cell(label, expected, self._words), _likely_label(label, expected)

    def _own_quantity(self, column: int, rows: Sequence[int]) -> tuple[str, str | None]:
        """A quantity of the result's table that no other column has matched, and that this one may be."""
        label, name = self._printed.header[column], self._printed.names_of(column)[0]
        names = columns_of(self._rows[:1])
        taken = {*leading_keys(names), *(axis.key for axis in self._plan.axes), *self._plan.quantities.values()}
        spare = [own for own in names if own not in taken and any(isinstance(r.get(own), float) for r in self._rows)]
        if name not in self._words and (likely := misspelt(name, spare)):
            return f"its label is nearly the result's {likely}", likely
        numbers = printed_column(self._printed, column)
        found = {row: own[0] for row in rows[:200] if len(own := self._rows_at(self._row_address(row))) == 1}
        for quantity in spare:
            if are_alike([(own.get(quantity), numbers[row]) for row, own in found.items()]):
                return f"its numbers are like the result's {quantity}, but its label is not", quantity
        likely = quantity_akin(label, spare)
        return f"its label may mean the result's {likely}", likely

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

    def _rows_at(self, address: Address) -> list[Row]:
        keys = tuple(key for key, _ in address)
        if keys not in self._indices:
            self._indices[keys] = defaultdict(list)
            for row in self._rows:
                self._indices[keys][tuple(comparable(row.get(key)) for key in keys)].append(row)
        return self._indices[keys].get(tuple(comparable(value) for _, value in address), [])

    def _value_at(self, address: Address, quantity: str) -> Value:
        fitting = [row for row in self._rows_at(address) if quantity in row]
        if len({row[quantity] for row in fitting}) > 1:
            varying = [name for name in columns_of(fitting) if len({row.get(name) for row in fitting}) > 1]
            open_keys = [name for name in varying if name in KEY_COLUMNS] or [n for n in varying if n != quantity]
            advice = f"; choose with {slices(self._rows, open_keys[:MOST_KEYS])}" if open_keys else ""
            problem = f"a published cell fits {len(fitting)} of its rows{advice}"
            raise InputError(Place(f"table {self._plan.table}"), problem)
        return fitting[0][quantity] if fitting else ABSENT


def _likely_label(label: str, expected: Expected | None) -> str | None:
    is_spoiled_label = len(label.split()) <= 2 or may_be_ages(label)
    return expected.label if expected and is_spoiled_label else None


def _not_compared(count: int, reason: str) -> str:
    return f"its {'number was' if count == 1 else f'{count:,} numbers were'} not compared, since {reason}"
