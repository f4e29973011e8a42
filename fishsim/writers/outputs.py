"""Sends a result to the files that were asked for."""

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING

from fishsim.errors import InputError, Notes, Place
from fishsim.result import Result
from fishsim.writers.files import write_files

if TYPE_CHECKING:
    from fishsim.figures import Look

PLOT_KINDS = ("png", "svg", "pdf")
_MOST_PAGES = 300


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
    look: "Look | None" = None,
) -> None:
    """Write the files for each of `punch`, `save`, `csv`, `plot` and `html` that `wanted` holds, and any others."""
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
        files += _plot(result, wanted["plot"], look, notes)
    if "html" in wanted:
        from fishsim.writers.report import report_html

        files.append((wanted["html"], report_html(result)))
    write_files(files, notes.files, [wanted["csv"]] if "csv" in wanted else [])


def _plot(result: Result, path: Path, look: "Look | None", notes: Notes) -> list[tuple[Path, bytes]]:
    from fishsim.figures import Look, chosen_sheets, in_pages, main_sheets, rest_words
    from fishsim.writers.plots import render

    kind, look = plot_kind(path), look or Look()
    if not (sheets := chosen_sheets(result.figures(), look.name, Place("figure"))):
        notes.warn(Place(str(path)), "not written, since there is nothing to draw")
        return []
    if kind == "pdf":
        if len(pages := in_pages(sheets)) > _MOST_PAGES:
            notes.warn(Place(str(path)), f"only the first {_MOST_PAGES} of {len(pages)} pages are drawn")
        return [(path, render(pages[:_MOST_PAGES], kind, look))]
    shown = main_sheets(sheets)
    rest = rest_words(sheets, shown, "--figure NAME" if notes.from_command_line else "its name")
    notes.hints += [f"{path}: {rest}"] * bool(rest)
    return [(path, render(shown, kind, look, rest))]
