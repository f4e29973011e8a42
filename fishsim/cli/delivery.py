"""Hands a result over: its files, and then its printout or JSON."""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

from fishsim.cli.console import Unfinished, emit, terminal_columns
from fishsim.errors import ComputationError, Notes

if TYPE_CHECKING:
    from fishsim.figures import Look
    from fishsim.result import Result


def deliver(
    result: "Result",
    as_json: bool,
    wanted: dict[str, Path],
    notes: Notes,
    look: "Look | None" = None,
    page: Callable[[], str] | None = None,
) -> None:
    """Write the files and print the result. Only then fail, if any of that did or the result says that it did."""
    faults: list[Exception] = []
    if wanted:
        from fishsim.writers.outputs import write_outputs

        faults += write_outputs(result, wanted, notes, look, page)
    try:
        emit(_printout(result, as_json))
    except ComputationError as fault:
        faults.append(fault)
    except SystemExit:  # the reader of a pipe has gone, which must not hide a file that is missing
        if not faults:
            raise
    if result.failure:
        faults.append(ComputationError(result.failure))
    if faults:
        raise Unfinished(*faults)


def _printout(result: "Result", as_json: bool) -> str:
    if as_json:
        from fishsim.writers.tidy import json_text

        return json_text(result)
    from fishsim.writers.printer import page_of_width

    with page_of_width(terminal_columns()):
        return result.pages()
