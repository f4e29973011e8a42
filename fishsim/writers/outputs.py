"""Sends a result to the files that were asked for."""

from collections.abc import Callable, Iterable, Mapping
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, cast

from fishsim.errors import ComputationError, InputError, Notes, Place
from fishsim.result import Result
from fishsim.writers.files import check_paths, refuse_clashes, write_files

if TYPE_CHECKING:
    from fishsim.figures import Look
    from fishsim.models.assessment.assessed import AssessedStock

PLOT_KINDS = ("png", "svg", "pdf")
_MOST_PAGES = 300
_Maker = Callable[[], str | bytes | None]  # of a file's content; None where a warning says why there is none


def plot_kind(path: Path) -> str:
    kind = path.suffix.lower().removeprefix(".")
    if kind not in PLOT_KINDS:
        raise InputError(Place(str(path)), "a plot's name must end in .png, .svg or .pdf")
    return kind


def check_outputs(wanted: Mapping[str, Path], tables: Iterable[str], inputs: Iterable[Path]) -> None:
    """Refuse, before the work, any of the outputs that could not be written. `tables` are sure to be in the result."""
    if "plot" in wanted:
        plot_kind(wanted["plot"])
    files = [path for output, path in wanted.items() if output != "csv"]
    if "csv" in wanted:
        files += [wanted["csv"] / f"{name}.csv" for name in tables]
    check_paths(files, wanted.get("csv"), inputs)


def write_outputs(
    result: Result,
    wanted: Mapping[str, Path],
    notes: Notes,
    look: "Look | None" = None,
    page: Callable[[], str] | None = None,
) -> list[InputError | ComputationError]:
    """Write each of `punch`, `save`, `csv`, `plot` and `html` that `wanted` holds, and return the faults met.

    A file that fails does not stop the others. `page` makes the HTML, if that is not the usual report.
    """
    faults: list[InputError | ComputationError] = []
    written: list[Path] = []
    if "csv" in wanted:
        try:
            write_files([], folders=[wanted["csv"]])  # first, since other outputs may go in it
        except (InputError, ComputationError) as fault:
            faults.append(fault)
            wanted = {output: path for output, path in wanted.items() if output != "csv"}
    for path, make in _makers(result, wanted, notes, look, page):
        try:
            refuse_clashes([*written, path], ())
            if (content := make()) is not None:
                write_files([(path, content)], notes.files)
                written.append(path)
        except InputError as fault:
            faults.append(fault)
        except ComputationError as fault:
            is_named = str(fault).startswith(str(path))
            faults.append(fault if is_named else ComputationError(f"{path}: not written: {fault}"))
        except MemoryError:
            faults.append(ComputationError(f"{path}: not written: there is not enough memory"))
    return faults


def _makers(
    result: Result, wanted: Mapping[str, Path], notes: Notes, look: "Look | None", page: Callable[[], str] | None
) -> list[tuple[Path, _Maker]]:
    """The numbers come first, in case the disk fills."""
    makers: list[tuple[Path, _Maker]] = []
    if "punch" in wanted:
        makers.append((wanted["punch"], partial(_cards, result, wanted["punch"], notes)))
    if "save" in wanted:
        makers.append((wanted["save"], partial(_saved, result, wanted["save"], notes)))
    if "csv" in wanted:
        from fishsim.writers.tidy import csv_text

        tables = {name: table for name, table in result.tables.items() if table}
        makers += [(wanted["csv"] / f"{name}.csv", partial(csv_text, table)) for name, table in tables.items()]
    if "plot" in wanted:
        makers.append((wanted["plot"], partial(_plot, result, wanted["plot"], look, notes)))
    if "html" in wanted:
        from fishsim.writers.report import report_html

        makers.append((wanted["html"], page or partial(report_html, result)))
    return makers


def _cards(result: Result, path: Path, notes: Notes) -> str | None:
    cards = result.cards() if result.cards else None
    if cards == "" and not result.failure:
        notes.warn(Place(str(path)), "the file is empty, since the input asks for no cards (KARD is 0)")
    return cards


def _saved(result: Result, path: Path, notes: Notes) -> str | None:
    if result.saved and not result.failure:
        product = result.product() if result.product and path.suffix.lower() == ".csv" else None
        if product is None or isinstance(product, Mapping):  # a curve has no form but YAML
            return result.saved()
        from fishsim.writers.flr import flr_text

        return flr_text(cast("AssessedStock", product), Place(str(path)), notes)
    notes.warn(Place(str(path)), "not written, since there is no sound result to save")
    return None


def _plot(result: Result, path: Path, look: "Look | None", notes: Notes) -> bytes | None:
    from fishsim.figures import Look, chosen_sheets, in_pages, main_sheets, rest_words
    from fishsim.writers.plots import render

    kind = plot_kind(path)
    look = look or Look()
    warn = partial(notes.warn, Place(str(path)))
    if not (sheets := chosen_sheets(result.figures(), look.name, Place("figure"))):
        warn("not written, since there is nothing to draw")
        return None
    if kind == "pdf":
        if len(pages := in_pages(sheets)) > _MOST_PAGES:
            warn(f"only the first {_MOST_PAGES} of {len(pages)} pages are drawn")
        return render(pages[:_MOST_PAGES], kind, look, warn)
    shown = main_sheets(sheets)
    if rest := rest_words(sheets, shown, "--figure NAME" if notes.from_command_line else "its name"):
        notes.hints.append(f"{path}: {rest}")
    return render(shown, kind, look, warn, rest)
