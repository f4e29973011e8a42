"""The programs. Each is a folder of this package that defines `PROGRAM`, and is imported when it is used."""

from collections.abc import Callable
from dataclasses import dataclass
from importlib import import_module
from typing import TYPE_CHECKING, Any, Generic, TypeVar

from fishsim.errors import InputError, Notes, Place, quoted, suggestion

if TYPE_CHECKING:
    from fishsim.answers import Answer
    from fishsim.figures import Sheet
    from fishsim.readers.declarations import Setting, Settings
    from fishsim.readers.source import Source
    from fishsim.tables import Table

SUMMARIES = {
    "isoe": "Yield and spawning biomass per recruit",
    "quotae": "Yields under a two-step quota rule",
    "bmdp3r": "Nonlinear regression from a BMDP deck",
    "recruit": "Spawner-recruit curves from a table, with environmental terms",
    "vpa": "Cohort analysis of catch at age",
    "sam": "State-space catch at age, with errors in the catch",
    "refpoints": "Reference points from an at-age table",
    "project": "Short-term catch options",
    "risk": "Quota rules under random recruitment",
    "mse": "Harvest rules and stochastic reference points on an age-structured stock",
    "monthly": "Month-by-month stock and fleet simulation",
    "trends": "Trend deviations and lagged correlations",
}
PAPERS = ("parrish1978", "prager1988", "tillman1972", "anderson1978", "macgregor1964")
DECK_PROGRAMS = ("isoe", "quotae", "bmdp3r")
CONVERTED = (*DECK_PROGRAMS, "sam")

Input = TypeVar("Input")
Analysis = TypeVar("Analysis")


@dataclass(repr=False, eq=False)  # a NamedTuple would compile each annotation at every start
class Program(Generic[Input, Analysis]):
    """The steps from an input to a result. An analysis with the attribute `failure` can say that it went wrong."""

    settings: "tuple[Setting, ...]"
    read: "Callable[[Source, Settings, Notes], Input]"
    analyse: "Callable[[Input, Notes], Analysis]"
    tables: "Callable[[Analysis], dict[str, Table]]"
    pages: "Callable[[Analysis, dict[str, Table]], str]"
    figures: "Callable[[Analysis, dict[str, Table]], list[Sheet]]"
    example: str  # what follows `fishsim run NAME` in a command that works on the samples
    answer: "Callable[[Analysis, dict[str, Table]], Answer] | None" = None
    has_pages_of_1976: bool = False  # which nothing may precede
    takes_folder: bool = False
    takes_summary: bool = False  # given an earlier result, it reads the summary by year and not the saved file
    cards: "Callable[[Analysis], str] | None" = None
    saves: str = ""  # what --save writes, if anything
    product: "Callable[[Analysis, Notes], object] | None" = None  # that stock or curve
    convert: "Callable[[Source, Settings, bool, Notes], str] | None" = None  # True: to YAML
    check: "Callable[[Source, Settings, Notes], Input] | None" = None  # if laxer than `read`


def program_named(name: str) -> Program[Any, Any]:
    if name not in SUMMARIES:
        raise InputError(Place("program"), f"{quoted(str(name))} is not known; {suggestion(str(name), SUMMARIES)}")
    program: Program[Any, Any] = import_module(f"{__name__}.{name}").PROGRAM
    return program
