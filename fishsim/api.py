"""The public Python API. docs/api.md describes it."""

import warnings
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Literal

from fishsim.arrays import stopping_at_overflow
from fishsim.errors import ComputationError, Notes
from fishsim.models.population.isoe import IsoeResult, yield_per_recruit
from fishsim.models.quota.quotae import QuotaResult
from fishsim.programs import jobs
from fishsim.programs.diff import compare_files
from fishsim.programs.diff.comparison import Comparison
from fishsim.programs.quotae import simulate
from fishsim.readers.source import Location
from fishsim.results import Result
from fishsim.samples import copy_samples


class FishsimWarning(UserWarning):
    """A doubt about the input or the result, from a function that returns no `Result` to hold it."""


def _pass_on(notes: Notes) -> None:
    for warning in notes.warnings:
        warnings.warn(warning, FishsimWarning, stacklevel=3)


def run(program: str, source: Location, /, **options: object) -> Result:
    """Run any program, as `fishsim run` does. Options are named as on the command line, with underscores."""
    return jobs.run_program(program, source, options, Notes())


def check(program: str, source: Location, /, **options: object) -> Result:
    """Read an input without running it. The table `fields` shows how each value was understood."""
    return jobs.check_input(program, source, options, Notes())


def convert(program: str, source: Location, output: Location, /, **options: object) -> None:
    """Write a deck as YAML, or YAML as a deck, by the output's name."""
    notes = Notes()
    jobs.convert_input(program, source, output, options, notes)
    _pass_on(notes)


def isoe(source: Location) -> list[IsoeResult]:
    """Yield and spawning biomass per recruit, as arrays, for each run of a deck or YAML file."""
    notes = Notes()
    deck = jobs.read_input("isoe", source, {}, notes)
    _pass_on(notes)
    with stopping_at_overflow():
        return [yield_per_recruit(one) for one in deck.runs]


def quotae(source: Location, recruitment: Location | None = None, *, annual: bool = False) -> list[QuotaResult]:
    """Yields by policy, as arrays, for each run. With `annual`, every run keeps its annual series.

    Raises ComputationError if recruitment passes RMAX; `run` returns the runs before that instead.
    """
    notes = Notes()
    deck = jobs.read_input("quotae", source, {"recruitment": recruitment}, notes)
    with stopping_at_overflow():
        results, failure = simulate(deck, notes, annual)
    _pass_on(notes)
    if failure:
        raise ComputationError(failure.partition(";")[0])
    return results


def diff(
    first: Location,
    second: Location,
    *,
    rtol: float = 0.0,
    atol: float | Literal["printed"] = 0.0,
    table: str | None = None,
    published: bool = False,
    column: str | None = None,
    where: Mapping[str, object] | Sequence[str] | None = None,
    scale: float = 1.0,
    sheet: str | None = None,
    decimal: str | None = None,
) -> Comparison:
    """Compare two stored results cell by cell, as `fishsim diff` does."""
    notes = Notes()
    options = {"rtol": rtol, "atol": atol, "scale": scale, "published": bool(published)}
    choices = {"table": table, "column": column, "where": where or None, "sheet": sheet, "decimal": decimal}
    comparison = compare_files(first, second, options | choices, notes)
    _pass_on(notes)
    return comparison


def examples(folder: Location) -> list[Path]:
    """Copy the sample inputs and golden files into a folder, and return their paths."""
    return copy_samples(Path(folder))
