"""The one way to report a fault, or a doubt, together with its place."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

_LONGEST_EXCERPT = 100


class Place(NamedTuple):
    """Where something stands in a user's input."""

    source: str
    where: str = ""
    what: str = ""
    line: str = ""
    span: tuple[int, int] | None = None  # zero-based slice of `line` to underline

    def __str__(self) -> str:
        text = f"{self.source}, {self.where}" if self.where else self.source
        return f"{text} ({self.what})" if self.what else text

    @property
    def marked(self) -> str:
        start, stop = self.span or (0, 0)
        return self.line.ljust(stop)[start:stop]

    def excerpt(self) -> str:
        """The line at fault with its span underlined, or nothing when there is no line."""
        if not self.line:
            return ""
        start, stop = self.span or (0, 0)
        cut = max(0, stop - _LONGEST_EXCERPT)
        shown = "".join(c if c.isprintable() else " " for c in self.line[cut : cut + _LONGEST_EXCERPT])
        start = max(start, cut)
        marks = f"\n  {' ' * (start - cut)}{'^' * (stop - start)}" if self.span else ""
        return f"\n  {shown.rstrip()}{marks}"


class InputError(ValueError):
    """The input cannot be used. The message names the place."""

    def __init__(self, place: Place, problem: str) -> None:
        super().__init__(place, problem)
        self.place = place
        self.problem = problem

    def __str__(self) -> str:
        return f"{self.place}: {self.problem}{self.place.excerpt()}"


class ComputationError(RuntimeError):
    """The input was sound, but the computation could not be finished."""


class FishsimWarning(UserWarning):
    """A doubt about the input or the result, from a function that returns no `Result` to hold it."""


class Reading(NamedTuple):
    """How one piece of input was understood; `fishsim check` lists these."""

    place: Place
    text: str
    value: object


class Notes:
    """What reading and running learn besides the result."""

    def __init__(self, checking: bool = False) -> None:
        self.checking = checking  # whether the readings will be shown
        self.from_command_line = False  # so that a message speaks of options, and not of Python's keywords
        self.warnings: list[str] = []
        self.assumed: list[str] = []  # the notes: what was assumed, left out or counted, and needs no action
        self.hints: list[str] = []  # on using the command, and not on its result
        self.sources: list[Any] = []  # each Source that is opened, for a report to show
        self.readings: list[Reading] = []
        self.progress: Callable[[int, int], None] = lambda done, total: None  # told of a long job
        self.files: list[Path] = []  # inputs, which no output may replace
        self.tables: list[Any] = []  # each DataTable that is read, whose unused columns are named afterwards
        self.given: dict[str, Place] = {}  # the settings that the user gave
        self.asked_for: set[str] = set()  # those that the program has looked at; the rest have no effect
        self.years_read: list[tuple[str, set[int], set[int]]] = []  # a file, its years, and those that are used

    def warn(self, place: Place | None, doubt: str) -> None:
        message = f"{place}: {doubt}" if place else doubt
        if message not in self.warnings[-50:]:
            self.warnings.append(message)

    def note(self, place: Place | None, remark: str) -> None:
        """For what is routine. A warning is kept for what the user should act on."""
        message = f"{place}: {remark}" if place else remark
        if message not in self.assumed[-50:]:
            self.assumed.append(message)

    @contextmanager
    def set_aside(self) -> Iterator[None]:
        """What is said meanwhile is dropped. It is for trying another reading of the input."""
        lists: tuple[list[Any], ...] = (self.warnings, self.assumed, self.readings, self.years_read)
        lengths = list(map(len, lists))
        try:
            yield
        finally:
            for own, length in zip(lists, lengths, strict=True):
                del own[length:]

    def extend(self, other: "Notes") -> None:
        self.warnings += other.warnings
        self.assumed += other.assumed
        self.readings += other.readings
        self.files += other.files
        self.sources += other.sources


def quoted(text: str) -> str:
    """User's text, made short and safe to show on a terminal."""
    shown = "".join(c if c.isprintable() else repr(c)[1:-1] for c in text[:60])
    return f'"{shown}..."' if len(text) > 60 else f'"{shown}"'


def suggestion(word: str, choices: Iterable[str]) -> str:
    """The end of a message about an unknown word: the nearest choice, and all of them."""
    from difflib import get_close_matches

    by_lower = {choice.lower(): choice for choice in choices}
    nearest = get_close_matches(word.lower()[:100], list(by_lower), n=1, cutoff=0.5)
    hint = f"did you mean {by_lower[nearest[0]]}? " if nearest else ""
    return f"{hint}{'The' if hint else 'the'} choices are {listing(by_lower.values(), 40)}"


def listing(items: Iterable[object], most: int = 8) -> str:
    words = [str(item) for item in items]
    rest = f" and {len(words) - most} more" if len(words) > most else ""
    return ", ".join(words[:most]) + rest


def in_runs(numbers: Iterable[int]) -> str:
    """Years or ages, as in "1950-1953, 1960"."""
    runs: list[list[int]] = []
    for number in sorted(numbers):
        if runs and number == runs[-1][-1] + 1:
            runs[-1].append(number)
        else:
            runs.append([number])
    return listing(f"{run[0]}-{run[-1]}" if len(run) > 1 else run[0] for run in runs)
