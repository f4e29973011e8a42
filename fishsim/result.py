"""What every program returns: named tidy tables, and the means to print, draw and save them."""

import warnings as python_warnings
from collections.abc import Callable
from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from fishsim.errors import ComputationError, FishsimWarning, InputError, Notes, Place, listing, quoted, suggestion
from fishsim.tables import Table

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from fishsim.answers import Answer
    from fishsim.figures import Look, Sheet

_MADE_LATER = ("pages", "figures", "cards", "saved", "product", "answer", "recipe")
Size = tuple[float, float] | str | None


class Input(NamedTuple):
    name: str
    digest: str  # SHA-256
    data: bytes
    text: str  # empty if it is not text


class Recipe(NamedTuple):
    """What would repeat a run."""

    command: str
    defaults: list[tuple[str, str]]  # of the settings that the command does not give
    inputs: list[Input]


@dataclass(frozen=True, repr=False, eq=False)
class Result:
    """A program's results.

    `tables` holds each table as a dict of numpy arrays, and `frame(name)` gives one as a DataFrame. Read
    `warnings` before you rely on the numbers; `notes` holds what was only assumed or left out. `failure` says why
    they are incomplete, if they are. `pages()` is the printout. A result of `vpa`, `sam`, `recruit` or `bmdp3r` can be
    passed wherever its saved file can.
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
    answer: "Callable[[], Answer] | None" = None
    recipe: Callable[[], Recipe] | None = None
    notes: list[str] = field(default_factory=list)
    product: Callable[[], object] | None = None  # the stock or curve itself, for another program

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

    def plot(
        self, name: str | None = None, *, size: Size = None, dpi: float | None = None, title: str | None = None
    ) -> "Figure":
        """A matplotlib Figure to edit or save: the figure of this name, or else the main ones.

        `size` is (width, height) in inches, or text such as "17x12cm". An empty `title` leaves the figure without one.
        """
        from fishsim.figures import chosen_sheets, main_sheets, read_look, rest_words
        from fishsim.writers.plots import draw

        if not (sheets := chosen_sheets(self.figures(), name, Place("plot"))):
            raise ComputationError("there is nothing to draw")
        shown = main_sheets(sheets)
        doubts: list[str] = []
        figure = draw(shown, read_look(name, size, dpi, title), doubts.append, rest_words(sheets, shown, "its name"))
        for doubt in doubts:
            python_warnings.warn(doubt, FishsimWarning, stacklevel=2)
        return figure

    def save(self, path: str | PathLike[str]) -> None:
        """Write the stock or curve as YAML, for other programs to read, as `--save` does.

        A stock whose path ends in `.csv` is written in FLR's long form instead.
        """
        if self.saved is None:
            raise InputError(Place("save"), f"{self.program} has no stock or curve to save; see to_csv and to_json")
        if self.failure:
            raise ComputationError(f"there is no sound result to save: {self.failure}")
        self._write("save", path)

    def save_plot(
        self,
        path: str | PathLike[str],
        name: str | None = None,
        *,
        size: Size = None,
        dpi: float | None = None,
        title: str | None = None,
    ) -> None:
        """Write the figure of this name, or the main ones, as `--plot` does. A PDF holds them all."""
        from fishsim.figures import read_look

        self._write("plot", path, read_look(name, size, dpi, title))

    def to_html(self, path: str | PathLike[str] | None = None) -> str:
        """The self-contained page that `--html` writes. With a path, it is also written there."""
        from fishsim.writers.files import write_files
        from fishsim.writers.report import report_html

        text = report_html(self)
        write_files([] if path is None else [(Path(path), text)], self.inputs)
        return text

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

    def _write(self, output: str, path: str | PathLike[str], look: "Look | None" = None) -> None:
        from fishsim.writers.outputs import check_outputs, write_outputs

        notes, known = Notes(), len(self.warnings)
        notes.files += self.inputs
        check_outputs({output: Path(path)}, self.tables, self.inputs)
        faults = write_outputs(self, {output: Path(path)}, notes, look)
        for warning in [*self.warnings[known:], *notes.warnings]:
            python_warnings.warn(warning, FishsimWarning, stacklevel=3)
        if faults:
            raise faults[0]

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
