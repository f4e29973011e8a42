"""Sends a result to the files that were asked for."""

from collections.abc import Iterable, Mapping
from pathlib import Path

from fishsim.errors import InputError, Notes, Place
from fishsim.result import Result
from fishsim.writers.files import write_files

PLOT_KINDS = ("png", "svg", "pdf")
MOST_SHEETS = {"png": 12, "svg": 12, "pdf": 300}


def plot_kind(path: Path) -> str:
    kind = path.suffix.lower().removeprefix(".")
    if kind not in PLOT_KINDS:
        raise InputError(Place(str(path)), "a plot's name must end in .png, .svg or .pdf")
    return kind


def write_outputs(
    result: Result,
    wanted: Mapping[str, Path],
    notes: Notes,
    others: Iterable[tuple[Path, str]] = (),
    figure: str | None = None,
) -> None:
    """Write the files for each of `punch`, `save`, `csv` and `plot` that `wanted` holds, and any others."""
    files: list[tuple[Path, str | bytes]] = [*others]
    if "punch" in wanted and result.cards:
        cards = result.cards()
        if not cards and not result.failure:
            notes.warn(
                Place(str(wanted["punch"])),
                "the file is empty, since the input asks for no cards (KARD is 0)",
            )
        files.append((wanted["punch"], cards))
    if "save" in wanted and result.saved and not result.failure:
        files.append((wanted["save"], result.saved()))
    elif "save" in wanted:
        notes.warn(Place(str(wanted["save"])), "not written, since there is no sound result to save")
    if "csv" in wanted:
        from fishsim.writers.tidy import csv_text

        files += [(wanted["csv"] / f"{name}.csv", csv_text(table)) for name, table in result.tables.items() if table]
    if "plot" in wanted:
        files += _plot(result, wanted["plot"], figure, notes)
    write_files(files, notes.files, [wanted["csv"]] if "csv" in wanted else [])


def _plot(result: Result, path: Path, figure: str | None, notes: Notes) -> list[tuple[Path, bytes]]:
    from fishsim.figures import chosen_sheets
    from fishsim.writers.plots import render

    kind = plot_kind(path)
    sheets, most = chosen_sheets(result.figures(), figure, Place("figure")), MOST_SHEETS[kind]
    if not sheets:
        notes.warn(Place(str(path)), "not written, since there is nothing to draw")
        return []
    if len(sheets) > most:
        more = "" if kind == "pdf" else f"; a PDF holds {MOST_SHEETS['pdf']}"
        notes.warn(Place(str(path)), f"only the first {most} of {len(sheets)} figures are drawn{more}")
    return [(path, render(sheets[:most], kind))]
