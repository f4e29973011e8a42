"""What every program returns: named tidy tables, and the means to print, draw and save them."""

import warnings as python_warnings
from collections.abc import Callable
from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from fishsim.errors import ComputationError, FishsimWarning, InputError, Notes, Place, listing, quoted, suggestion
from fishsim.tables import Table

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from fishsim.figures import Sheet

_MADE_LATER = ("pages", "figures", "cards", "saved")


@dataclass(frozen=True, repr=False)
class Result:
    """A program's results.

    `tables` holds each table as a dict of numpy arrays, and `frame(name)` gives one as a DataFrame. Read
    `warnings` before you rely on the numbers. `failure` says why they are incomplete, if they are. `pages()` is
    the printout. A result of `vpa`, `recruit` or `bmdp3r` can be passed wherever its saved file can.
    """

    program: str
    tables: dict[str, Table]
    pages: Callable[[], str]
    figures: Callable[[], "list[Sheet]"] = list
    cards: Callable[[], str] | None = None
    saved: Callable[[], str] | None = None
    failure: str | None = None
    warnings: list[str] = field(default_factory=list)
    inputs: tuple[Path, ...] = ()  # the files that it came from, which are never overwritten

    def frame(self, name: str) -> Any:
        """One table as a pandas DataFrame."""
        if name not in self.tables:
            raise InputError(Place("frame"), f"there is no table {quoted(name)}; {suggestion(name, self.tables)}")
        try:
            import pandas as pd
        except ImportError:
            raise ImportError(f"frame() needs pandas; without it, tables[{name!r}] is a dict of arrays") from None
        return pd.DataFrame(self.tables[name]).infer_objects()

    @property
    def figure_names(self) -> list[str]:
        """The names that `plot` takes."""
        from fishsim.figures import named_panels

        return list(named_panels(self.figures()))

    def plot(self, name: str | None = None) -> "Figure":
        """A matplotlib Figure to edit or save: the figure of this name, or else the first page of figures."""
        from fishsim.figures import chosen_sheets
        from fishsim.writers.plots import draw

        sheets = chosen_sheets(self.figures(), name, Place("plot"))
        if not sheets:
            raise ComputationError("there is nothing to draw")
        return draw(sheets[:1])

    def save(self, path: str | PathLike[str]) -> None:
        """Write the stock or curve as YAML, for other programs to read, as `--save` does."""
        if self.saved is None:
            raise InputError(Place("save"), f"{self.program} has no stock or curve to save; see to_csv and to_json")
        if self.failure:
            raise ComputationError(f"there is no sound result to save: {self.failure}")
        self._write("save", path)

    def save_plot(self, path: str | PathLike[str], name: str | None = None) -> None:
        """Write all the figures, or the one of this name, as PNG, SVG or PDF, as `--plot` does."""
        self._write("plot", path, name)

    def to_csv(self, folder: str | PathLike[str]) -> None:
        """Write a CSV file for each table, as `--csv` does."""
        self._write("csv", folder)

    def to_json(self, path: str | PathLike[str] | None = None) -> str:
        """The text that `--json` prints. With a path, it is also written there."""
        from fishsim.writers.files import write_files
        from fishsim.writers.tidy import json_text

        text = json_text(self)
        write_files([] if path is None else [(Path(path), text)], self.inputs)
        return text

    def punch(self, path: str | PathLike[str]) -> None:
        """Write the punched cards of `isoe` or `quotae`, as `--punch` does."""
        if self.cards is None:
            raise InputError(Place("punch"), f"{self.program} punches no cards")
        self._write("punch", path)

    def _write(self, output: str, path: str | PathLike[str], figure: str | None = None) -> None:
        from fishsim.writers.outputs import write_outputs

        notes, known = Notes(), len(self.warnings)
        notes.files += self.inputs
        write_outputs(self, {output: Path(path)}, notes, figure=figure)
        for warning in [*self.warnings[known:], *notes.warnings]:
            python_warnings.warn(warning, FishsimWarning, stacklevel=3)

    def __repr__(self) -> str:
        doubts = f"; {len(self.warnings)} warning(s)" * bool(self.warnings) + "; FAILED" * bool(self.failure)
        return f"<fishsim.Result of {self.program}: {listing(self.tables, 6)}{doubts}>"

    def _repr_html_(self) -> str:
        from fishsim.writers.notebook import result_html

        return result_html(self)

    def __getstate__(self) -> dict[str, Any]:
        """What is otherwise made on demand is made now, so that a pickle needs none of the inputs."""
        made = {name: _Made(make) for name in _MADE_LATER if (make := getattr(self, name))}
        return vars(self) | made


class _Made:
    """A function's result, or the fault that it met."""

    def __init__(self, make: Callable[[], Any]) -> None:
        try:
            self._outcome = make()
        except (InputError, ComputationError) as error:
            self._outcome = error

    def __call__(self) -> Any:
        if isinstance(self._outcome, Exception):
            raise self._outcome
        return self._outcome
