"""Opens a table, from whatever kind of file, under the settings that say how it is to be read."""

from collections.abc import Mapping

from fishsim.errors import Notes
from fishsim.readers.declarations import TABLE_SETTINGS
from fishsim.readers.r.contents import TABLE, Found, choose
from fishsim.readers.r.tables import layout_of
from fishsim.readers.settings import Node, Section
from fishsim.readers.source import Source
from fishsim.readers.tables.grid import read_grid
from fishsim.readers.tables.layout import header_and_body
from fishsim.readers.tables.rows import FROM_R, WORKBOOK
from fishsim.readers.tables.selection import Selection, selection_of
from fishsim.readers.tables.spelled_numbers import (
    Mark,
)
from fishsim.readers.tables.table import DataTable

TABLE_KEYS = tuple(setting.name for setting in TABLE_SETTINGS)


def read_table(source: Source, notes: Notes, sheet: str | None = None, decimal: Mark | None = None) -> DataTable:
    if source.is_r_file:
        return table_of_r_file(source, {}, notes)
    rows, delimiter = read_grid(source, sheet, notes)
    return DataTable(source.name, header_and_body(rows, delimiter, source.name, notes), delimiter, notes, decimal)


def table_of_r_file(source: Source, selection: Selection, notes: Notes) -> DataTable:
    found, rest = choose(source, (TABLE,), "table", selection, notes)
    return table_of_r_object(found, source, rest, notes)


def table_of_r_object(found: Found, source: Source, selection: Selection, notes: Notes) -> DataTable:
    table = DataTable(source.name, layout_of(found.value, found.place(source)), FROM_R, notes, "point")
    table.select(selection)
    return table


def decimal_mark(section: Mapping[str, Node]) -> Mark | None:
    marks: dict[str, Mark] = {"point": "point", "comma": "comma"}
    return marks[section["decimal"].choice(marks)] if "decimal" in section else None


def table_of(section: Section, key: str, source: Source | None = None) -> DataTable:
    """The table that a setting names, read with the section's `sheet`, `decimal` and `where`."""
    node = section[key]
    source = source or node.source()
    if source.is_r_file:
        section.note_no_effect("on one of R's files", "sheet", "decimal")
        return table_of_r_file(source, selection_of(section), node.notes)
    table = read_table(source, node.notes, section.text("sheet", None), decimal_mark(section))
    if table.delimiter != WORKBOOK:
        section.note_no_effect(f"on {table.name}, which is not a workbook", "sheet")
    table.select(selection_of(section))
    return table
