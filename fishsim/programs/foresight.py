"""Refuses, before the work starts, an output that could not be delivered after it.

A program tells what it will give by `TABLES` in its settings.py and `figure_names` in its figures.py. If some
inputs leave it nothing to save, `check_saving` in its saved.py refuses them.
"""

from collections.abc import Callable, Mapping
from importlib import import_module
from pathlib import Path
from typing import Any, TypeVar

from fishsim.errors import Notes, Place
from fishsim.writers.outputs import check_outputs

_Input = TypeVar("_Input")


def read_for_outputs(
    name: str, read: Callable[[], _Input], outputs: Mapping[str, Path], figure: str | None, notes: Notes
) -> _Input:
    """The program's input, once the outputs are found to suit it."""
    tables = sure_tables(name)
    check_outputs(outputs, tables, ())  # reading may fit curves, so it waits too
    inputs = read()
    check_outputs(outputs, tables, notes.files)  # only now are all the inputs known
    if "save" in outputs and (check_saving := _declared(name, "saved", "check_saving")):
        check_saving(inputs)
    if figure is not None and (names := possible_figures(name, inputs)) is not None:
        from fishsim.figures import known_name

        known_name(figure, names, Place("option --figure"))
    return inputs


def sure_tables(name: str) -> tuple[str, ...]:
    """The tables that every result of the program has."""
    return _declared(name, "settings", "TABLES") or ()


def possible_figures(name: str, inputs: object) -> list[str] | None:
    """Every figure that this input could give, though its results may leave some out. None if it is not declared."""
    from fishsim.figures import numbered

    figure_names = _declared(name, "figures", "figure_names")
    return numbered(figure_names(inputs)) if figure_names else None


def _declared(name: str, file: str, attribute: str) -> Any:
    package = import_module(f"fishsim.programs.{name}")
    is_one_file = not hasattr(package, "__path__")
    return getattr(package if is_one_file else import_module(f"{package.__name__}.{file}"), attribute, None)
