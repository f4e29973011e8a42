"""The few lines with which a result opens: its answer, in its units, and what was assumed."""

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

# What an input that is no file goes by in a message. That makes no title.
UNNAMED = ("the DataFrame", "the columns", "the settings", "the result of", "the open file", "standard input")


class Exhibit(NamedTuple):
    """A table that is part of the answer, with its cells as they are to be read."""

    title: str
    cells: Mapping[str, Sequence[str]]  # by heading
    texts: Sequence[str] = ()  # the headings of the columns that hold words
    footnotes: Sequence[str] = ()
    stresses_first_row: bool = False


class Answer(NamedTuple):
    title: str
    findings: Sequence[str]  # whole sentences, as are the next
    assumptions: Sequence[str]
    exhibits: Sequence[Exhibit] = ()  # with any, a report is a sheet to table, and all else is its appendix

    def with_notes(self, notes: Iterable[str]) -> "Answer":
        """A note that opens with the name of a file keeps that name's case."""
        lines = [note if ": " in note else note[0].upper() + note[1:] for note in notes]
        return self._replace(assumptions=[*self.assumptions, *(f"{line.removesuffix('.')}." for line in lines)])


def answer(method: str, subject: str | None, findings: Iterable[str], assumptions: Iterable[str]) -> Answer:
    """Empty lines are left out, and the others are made sentences."""
    title = (
        f"{method}: {subject.strip()}" if subject and subject.strip() and not subject.startswith(UNNAMED) else method
    )
    return Answer(title, _sentences(findings), _sentences(assumptions))


def _sentences(lines: Iterable[str]) -> list[str]:
    return [line[0].upper() + line[1:] + "." * (line[-1] != ".") for line in lines if line]


def amount(value: float, units: str | None = None) -> str:
    """Four figures, and all of a larger whole number."""
    if not math.isfinite(value):
        return "unknown"
    text = f"{value:,.0f}" if 1000 <= abs(value) < 1e15 else f"{value:.4g}"
    return f"{text} {_after_a_number(units)}" if units else text


def _after_a_number(units: str) -> str:
    """Thousands of pounds become so many thousand pounds."""
    multiple, found, unit = units.partition("s of ")
    return f"{multiple} {unit}" if found and multiple.lower() in ("thousand", "million", "billion") else units


def counted(count: int, noun: str) -> str:
    """Such as "1 year" and "3 years"."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def span(values: Sequence[int]) -> str:
    return f"{values[0]}-{values[-1]}" if len(values) > 1 else str(values[0])


def units_words(units: str | None) -> str:
    return f"biomass and catch are in {units or 'the units of numbers times weight'}"
