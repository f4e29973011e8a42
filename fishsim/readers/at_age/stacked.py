"""One table that holds several quantities by year and age, as FLR exports a whole stock."""

from collections.abc import Collection, Sequence

from fishsim.errors import InputError, listing, quoted
from fishsim.models.population.pooling import COUNTS
from fishsim.readers.at_age.age_table import AgeTable
from fishsim.readers.at_age.combining import combined
from fishsim.readers.at_age.layouts import AGE_NAMES, is_long, read_age_table
from fishsim.readers.at_age.quantities import NAMES, in_words, names_of, quantity_named
from fishsim.readers.at_age.stock_file import TOTALS, StockFile
from fishsim.readers.at_age.table_parts import Rows, is_in_parts, parts_of, refuse_one_season
from fishsim.readers.tables.labels import plain_name
from fishsim.readers.tables.selection import Selection
from fishsim.readers.tables.table import DataTable

_QUANTITY_COLUMNS = ("slot", "qname", "quantity", "variable", "label", "name", "type", "parameter")
_RESULTS = ("stock_number", "f")  # a new assessment needs them only to weight its parts


def quantity_column(table: DataTable) -> int | None:
    """The column that names each row's quantity, where there is more than one."""
    for column in (n for n, header in enumerate(table.header) if plain_name(header) in _QUANTITY_COLUMNS):
        labels = set(table.texts(column))
        if len(labels) > 1 and any(map(quantity_named, labels)):
            return column
    return None


def _rows_by_name(table: DataTable, column: int) -> dict[str, list[int]]:
    rows: dict[str, list[int]] = {}
    for row, label in enumerate(table.labels(column, "which quantity")):
        rows.setdefault(plain_name(label), []).append(row)
    return rows


def read_quantity(table: DataTable, quantity: str, column: int | None = None, years: Sequence[int] = ()) -> AgeTable:
    """One quantity, from a table that may hold others too."""
    if (named := quantity_column(table)) is not None:
        rows = _rows_by_name(table, named)
        name = next((name for name in names_of(quantity) if name in rows), None)
        if name is None:
            problem = f"none of these is known for the {in_words(quantity)}: {listing(rows, 30)}"
            raise InputError(table.place(column=named), f"{problem}; choose with where: {table.header[named]}=NAME")
        table = table.only(rows[name])
    if quantity == "m":
        refuse_one_season(table)
    return read_age_table(table, quantity, column, years)


def shared_selection(table: DataTable, selection: Selection) -> Selection:
    """What of the catch's `--where` applies to another table: its stock or its area, but not its quantity."""
    return {
        key: wanted
        for key, wanted in selection.items()
        if table.look_for([key]) is not None
        and plain_name(key) not in _QUANTITY_COLUMNS
        and not any(quantity_named(str(node.value)) for node in wanted)
    }


def read_whole_stock(table: DataTable, summed: Collection[int], not_needed: Collection[str]) -> StockFile:
    """The catch, and all else that the table holds if it is a whole stock's."""
    column = quantity_column(table)
    found = _in_columns(table, not_needed) if column is None else _in_stacked_rows(table, column, not_needed)
    if "m" in found:
        refuse_one_season(table)
    only_adds_up = found.keys() <= {*COUNTS, *TOTALS.values(), *_RESULTS}
    has_parts = not only_adds_up and is_in_parts(found)
    if not has_parts:
        found = {name: rows for name, rows in found.items() if name not in _RESULTS}
    if column is not None:
        _note_spare_rows(table, column, found)
    if only_adds_up or (summed and not has_parts):
        tables = {name: read_age_table(rows.table, name, rows.column, summed=summed) for name, rows in found.items()}
        return StockFile(table.place(), tables)
    return combined(parts_of(table, found), table.notes, is_assessed=False)


def _note_spare_rows(table: DataTable, column: int, found: dict[str, Rows]) -> None:
    used = {label for rows in found.values() for label in rows.table.texts(column)}
    if spare := [quoted(label) for label in dict.fromkeys(table.texts(column)) if label not in used]:
        table.notes.note(table.place(column=column), f"these are not used: {listing(spare, 30)}")


def _in_columns(table: DataTable, not_needed: Collection[str]) -> dict[str, Rows]:
    found = {"catch": Rows(table, None)}
    if is_long(table) and table.look_for(["catch_n", "catch_number"]) is not None:  # elsewhere `weight` may be tonnes
        for quantity in (name for name in NAMES if name not in ("catch", *not_needed)):
            if (column := table.look_for(NAMES[quantity])) is not None:
                found[quantity] = Rows(table, column)
    return found


def _in_stacked_rows(table: DataTable, column: int, not_needed: Collection[str]) -> dict[str, Rows]:
    rows, age_column = _rows_by_name(table, column), table.look_for(AGE_NAMES)
    found = {}
    for name, total in TOTALS.items():
        part = table.only(rows.get(name, []))
        if age_column is not None and set(part.texts(age_column)) == {"all"}:
            part.rows = [
                row._replace(cells=[*row.cells[:age_column], "0", *row.cells[age_column + 1 :]]) for row in part.rows
            ]
            found[total] = Rows(part, None)
            del rows[name]
    for quantity in (quantity for quantity in NAMES if quantity not in not_needed):
        for name in [name for name in NAMES[quantity] if name in rows][:1]:
            found[quantity] = Rows(table.only(rows[name]), None)
    if not found.keys() & {"catch", "landed_number"}:
        problem = f"none of these is known for the catch in numbers: {listing(rows, 30)}"
        raise InputError(table.place(column=column), f"{problem}; choose with --where {table.header[column]}=NAME")
    return found
