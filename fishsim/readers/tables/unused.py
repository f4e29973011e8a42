"""Names what an input's tables hold and no setting has used."""

from collections import defaultdict

from fishsim.errors import Notes, listing, quoted
from fishsim.readers.tables.labels import plain_name
from fishsim.readers.tables.table import DataTable

_STOCK_NAMES = ("stock", "fishstock", "fish_stock", "stockkeylabel", "stock_key_label", "stock_code", "species")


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
        if numeric and not all(one.columns_are_named for one in tables):
            names = (quoted(table.header[n]) if table.has_header and table.header[n] else n + 1 for n in numeric)
            notes.warn(table.place(), f"these columns are not used: {listing(names, 40)}")
        for column in (n for n in spare if n not in numeric and plain_name(table.header[n]) in _STOCK_NAMES):
            stocks = list(dict.fromkeys(filter(None, table.texts(column))))
            if len(stocks) > 1:
                doubt = f"the rows of {listing(stocks)} are read as one stock"
                notes.warn(table.place(column=column), f"{doubt}; --where {table.header[column]}={stocks[0]} picks one")
