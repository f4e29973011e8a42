"""Names what an input's tables hold and no setting has used."""

from collections import defaultdict

from fishsim.errors import Notes, listing, quoted
from fishsim.readers.tables.labels import plain_name
from fishsim.readers.tables.table import DataTable

_STOCK_NAMES = ("stock", "fishstock", "fish_stock", "stockkeylabel", "stock_key_label", "stock_code", "species")
_LIKENESS_OF_A_SLIP = 0.8


def warn_of_unused(notes: Notes) -> None:
    """A file may be read for several settings, so this waits until all of them are read."""
    by_file: dict[tuple[object, ...], list[DataTable]] = defaultdict(list)
    for table in notes.tables:
        by_file[table.identity].append(table)
    notes.tables.clear()
    for tables in by_file.values():
        table, used = tables[0], set[int]().union(*(one.used for one in tables))
        spare = [n for n in range(len(table.header)) if n not in used and not table.is_row_count(n)]
        numeric = [n for n in spare if table.is_numeric(n)]
        for column in numeric:
            table.account_for(column, "not used", "nothing")
        _name_unused(table, numeric, set[str]().union(*(one.missed for one in tables)), notes)
        _name_other_rows(tables, notes)
        for column in (n for n in spare if n not in numeric and plain_name(table.header[n]) in _STOCK_NAMES):
            stocks = list(dict.fromkeys(filter(None, table.texts(column))))
            if len(stocks) > 1:
                doubt = f"the rows of {listing(stocks)} are read as one stock"
                notes.warn(table.place(column=column), f"{doubt}; --where {table.header[column]}={stocks[0]} picks one")


def _name_unused(table: DataTable, columns: list[int], missed: set[str], notes: Notes) -> None:
    """A column is only noted, unless its name looks like a slip for one of the `missed`, whose default then holds."""
    from difflib import get_close_matches

    routine: list[object] = []
    for column in columns:
        header = table.header[column] if table.has_header else ""
        meant = get_close_matches(plain_name(header), sorted(missed), n=1, cutoff=_LIKENESS_OF_A_SLIP)
        if meant and not any(map(str.isdigit, header)):  # age1 is no slip for age
            doubt = f"this column is not used; if it is meant for {meant[0]}, head it {quoted(meant[0])}"
            notes.warn(table.place(column=column), doubt)
        else:
            routine.append(quoted(header) if header else column + 1)
    if routine:
        notes.note(table.place(), f"these columns are not used: {listing(routine, 40)}")


def _name_other_rows(readings: list[DataTable], notes: Notes) -> None:
    """The rows that `where` leaves out every time that the file is read."""
    table = readings[0]
    for column, values in table.passed_over.items():
        if never := [value for value in values if all(value in one.passed_over.get(column, ()) for one in readings)]:
            notes.note(table.place(), f"the rows whose {table.header[column]} is {listing(never)} are left out")
