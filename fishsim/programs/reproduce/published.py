"""The papers' tables in golden/published, as scanned and with their errata applied."""

from functools import cache
from pathlib import Path

from fishsim.errors import InputError, Notes
from fishsim.readers.source import open_source
from fishsim.readers.tables.opening import read_table
from fishsim.readers.tables.table import DataTable


@cache
def _errata(folder: Path) -> DataTable:
    notes = Notes()
    return read_table(open_source(folder / "errata.csv", notes), notes)


@cache
def published_table(folder: Path, name: str) -> DataTable:
    """A table by its file's stem. An erratum names its row by the first cell, or the first two."""
    notes = Notes()
    table = read_table(open_source(folder / f"{name}.csv", notes), notes)
    errata = _errata(folder)
    for position, (_, (stem, label, column, scanned, corrected, evidence)) in enumerate(errata.rows):
        if stem == name and not evidence.startswith("suspect"):
            matching = [cells for _, cells in table.rows if label in (cells[0], "/".join(cells[:2]))]
            if len(matching) != 1 or matching[0][table.need([column])] != scanned:
                raise InputError(errata.place(position), "no cell fits this erratum")
            matching[0][table.need([column])] = corrected
    return table
