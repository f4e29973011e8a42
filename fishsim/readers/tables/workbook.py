"""An .xlsx workbook's sheet as rows of text."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from typing import Any

from fishsim import limits
from fishsim.errors import InputError, Notes, listing, quoted, suggestion
from fishsim.readers.source import Source
from fishsim.readers.tables.rows import Merged, Row, typed_cell
from fishsim.readers.tables.spelled_numbers import UNSTORED

_UNPACKED_BYTES = 200 * 2**20
_STYLED_CELLS = 100_000_000  # a row is padded out to its last styled cell
_SAVE_AS = "save it as an Excel Workbook (.xlsx) or as CSV"


def workbook_rows(source: Source, sheet: str | None, notes: Notes) -> list[Row]:
    """The rows of the sheet named, or else of the one visible sheet that holds a table."""
    try:
        import openpyxl
    except ImportError:
        problem = 'reading a workbook needs the xlsx extra: pip install ".[xlsx]" in fishsim\'s folder'
        raise InputError(source.place, f"{problem}, or save the sheet as CSV") from None
    try:
        with zipfile.ZipFile(io.BytesIO(source.data)) as archive, warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which hold no data
            _check_archive(source, archive)
            book = openpyxl.load_workbook(io.BytesIO(source.data), read_only=True, data_only=True)
            pages = {page.title: page for page in book.worksheets}
            if sheet is not None and sheet not in pages:
                raise InputError(source.place, f"there is no sheet {quoted(sheet)}; {suggestion(sheet, pages)}")
            cells = {name: _sheet_cells(source, archive, pages[name]) for name in ([sheet] if sheet else pages)}
    except InputError:
        raise
    except Exception as error:  # openpyxl lets through whatever its XML and zip readers raise
        raise InputError(source.place, f"this is not a readable .xlsx workbook: {error}") from None
    tables = [name for name, rows in cells.items() if sum(len(row.filled) > 1 for row in rows) > 1]
    visible = [name for name in tables if pages[name].sheet_state == "visible"] or tables
    if len(visible) > 1:
        raise InputError(source.place, f"several sheets hold tables; choose one with --sheet: {', '.join(visible)}")
    if hidden := [name for name in tables if name not in visible]:
        notes.note(source.place, f"the hidden sheet(s) {listing(hidden)} are passed over; --sheet can name one")
    return cells[visible[0]] if visible else max(cells.values(), key=len, default=[])


def _check_archive(source: Source, archive: zipfile.ZipFile) -> None:
    unpacked = sum(member.file_size for member in archive.infolist())
    limits.enforce(source.place, unpacked, _UNPACKED_BYTES, "bytes, once unpacked,")
    names = archive.namelist()
    if "mimetype" in names and b"opendocument" in archive.read("mimetype"):
        raise InputError(source.place, f"this is an OpenDocument (.ods) spreadsheet; {_SAVE_AS}")
    if "xl/workbook.bin" in names:
        raise InputError(source.place, f"this is a binary (.xlsb) workbook; {_SAVE_AS}")
    if any(name.startswith("Index/") for name in names):
        raise InputError(source.place, f"this is a Numbers spreadsheet; {_SAVE_AS}")
    if "xl/workbook.xml" in names and b"purl.oclc.org/ooxml" in archive.read("xl/workbook.xml"):
        raise InputError(source.place, f"this workbook is in the Strict Open XML format; {_SAVE_AS}")


def _sheet_cells(source: Source, archive: zipfile.ZipFile, page: Any) -> list[Row]:
    page.reset_dimensions()  # some writers record a wrong size
    grid: dict[int, list[str]] = {}
    kept = styled = 0
    for number, values in enumerate(page.iter_rows(values_only=True), 1):
        styled += len(values) + 100
        limits.enforce(source.place, styled, _STYLED_CELLS, "formatted cells")
        if values.count(None) < len(values):
            width = next(n for n in range(len(values), 0, -1) if values[n - 1] is not None)
            kept += width
            limits.enforce(source.place, kept, limits.TABLE_CELLS, "cells")
            grid[number] = [typed_cell(value) for value in values[:width]]
    xml = archive.read(page._worksheet_path)
    unworked = b'fullCalcOnLoad="1"' in archive.read("xl/workbook.xml")
    for number, column, text in (*_unstored_formulas(xml, unworked), *_merged_cells(xml, grid)):
        cells = grid.setdefault(number, [])
        kept += max(0, column + 1 - len(cells))
        limits.enforce(source.place, kept, limits.TABLE_CELLS, "cells")
        cells += [""] * (column + 1 - len(cells))
        cells[column] = text
    return [Row(number, cells) for number, cells in sorted(grid.items()) if any(cells)]


def _unstored_formulas(xml: bytes, unworked: bool) -> Iterator[tuple[int, int, str]]:
    """Formulas that no spreadsheet program has worked out. Scripts store nothing for them, or 0 for all."""
    from xml.etree.ElementTree import iterparse

    from openpyxl.utils.cell import coordinate_to_tuple

    formulas = {}
    for _, cell in iterparse(io.BytesIO(xml)) if re.search(rb"<(?:\w+:)?f[ >/]", xml) else ():
        if cell.tag.endswith("}c") and cell.find("{*}f") is not None and cell.get("t", "n") == "n":
            formulas[cell.attrib["r"]] = cell.findtext("{*}v") or ""
        elif cell.tag.endswith("}row"):
            cell.clear()
    all_zero = unworked and set(formulas.values()) == {"0"}
    for name in (name for name, stored in formulas.items() if all_zero or not stored):
        number, column = coordinate_to_tuple(name)
        yield number, column - 1, UNSTORED + name


def _merged_cells(xml: bytes, grid: dict[int, list[str]]) -> Iterator[tuple[int, int, str]]:
    """The cells that a merged one covers. Those below it repeat its text, since it labels their rows too."""
    from openpyxl.worksheet.cell_range import CellRange

    for name in re.findall(rb'mergeCell ref="([A-Z0-9:]+)"', xml):
        area = CellRange(name.decode())
        first = grid.get(area.min_row, [])[area.min_col - 1 : area.min_col]
        for number in range(area.min_row, area.max_row + 1) if first and first[0] else ():
            for column in range(area.min_col, min(area.max_col, len(grid[number])) + 1) if number in grid else ():
                if (number, column) != (area.min_row, area.min_col):
                    yield number, column - 1, Merged.of(first[0] if column == area.min_col else "", area.coord)
