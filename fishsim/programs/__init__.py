"""The programs. Each is a module of this package that defines `PROGRAM`, and is imported when it is used."""

from collections.abc import Callable, Mapping
from importlib import import_module
from typing import TYPE_CHECKING, Any, Generic, NamedTuple, TypeVar

from fishsim.errors import InputError, Notes, Place, quoted, suggestion

if TYPE_CHECKING:
    from fishsim.readers.settings import Node
    from fishsim.readers.source import Source
    from fishsim.results import Result

SUMMARIES = {
    "isoe": "Yield and spawning biomass per recruit",
    "quotae": "Yields under a two-step quota rule",
    "bmdp3r": "Nonlinear regression from a BMDP deck",
    "recruit": "Spawner-recruit curves from a table, with environmental terms",
    "vpa": "Cohort analysis of catch at age",
    "refpoints": "Reference points from an at-age table",
    "project": "Short-term catch options",
    "risk": "Quota rules under random recruitment",
    "monthly": "Month-by-month stock and fleet simulation",
    "trends": "Trend deviations and lagged correlations",
}
PAPERS = ("parrish1978", "prager1988", "tillman1972", "anderson1978", "macgregor1964")
DECK_PROGRAMS = ("isoe", "quotae", "bmdp3r")

Input = TypeVar("Input")


class Option(NamedTuple):
    """A setting that the command line can give. `name` is its key in YAML."""

    name: str
    metavar: str  # empty for a switch
    help: str
    repeats: bool = False  # it may be given several times
    joins: bool = False  # it takes a list between commas, and so do its repeats


TABLE_OPTIONS = (
    Option("sheet", "NAME", "The workbook's sheet."),
    Option("decimal", "MARK", "point or comma, where the table leaves it in doubt."),
    Option("where", "KEY=VALUE", "Use only the rows with this value in this column. May be repeated.", repeats=True),
)


class Program(NamedTuple, Generic[Input]):
    read: "Callable[[Source, Mapping[str, Node], Notes], Input]"
    run: "Callable[[Input, Notes], Result]"
    example: str  # what follows `fishsim run NAME` in a command that works on the samples
    options: tuple[Option, ...] = ()
    takes_folder: bool = False
    punches: bool = False
    saves: str = ""  # what --save writes, if anything
    convert: "Callable[[Source, Mapping[str, Node], bool, Notes], str] | None" = None  # True: to YAML
    check: "Callable[[Source, Mapping[str, Node], Notes], Input] | None" = None  # if laxer than `read`


def program_named(name: str) -> Program[Any]:
    if name not in SUMMARIES:
        raise InputError(Place("program"), f"{quoted(name)} is not known; {suggestion(name, SUMMARIES)}")
    program: Program[Any] = import_module(f"{__name__}.{name}").PROGRAM
    return program
