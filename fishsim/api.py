"""The public Python API. docs/api.md describes it."""

import warnings
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Literal

from fishsim.arrays import stopping_at_overflow
from fishsim.errors import ComputationError, FishsimWarning, Notes
from fishsim.models.population.isoe import IsoeResult, yield_per_recruit
from fishsim.models.quota.quotae import QuotaResult
from fishsim.programs import jobs, program_named
from fishsim.programs.diff import compare_files
from fishsim.programs.diff.comparison import Comparison
from fishsim.programs.quotae.analysis import simulate
from fishsim.readers.source import Location
from fishsim.result import Result
from fishsim.samples import copy_samples


def _pass_on(notes: Notes) -> None:
    for warning in notes.warnings:
        warnings.warn(warning, FishsimWarning, stacklevel=3)


def run(program: str, source: object, /, **options: object) -> Result:
    """Run a program, as `fishsim run` does, and return its Result.

    From catches to reference points::

        stock = fishsim.run("vpa", catch, method="murphy", m=0.5, terminal_f=1, weights=w, maturity=p)
        curve = fishsim.run("recruit", stock, model="ricker")
        points = fishsim.run("refpoints", stock, recruitment=curve)
        points.frame("reference_points")  # a pandas DataFrame
        points.warnings                   # read these before you rely on it
        points.plot("yield")              # a matplotlib Figure

    `program` is one of::

        isoe       yield and spawning biomass per recruit, from a deck or a stock
        quotae     yields under a two-step quota rule, from a deck or a stock
        bmdp3r     nonlinear regression, from a BMDP deck
        vpa        cohort analysis, from catch at age: a row for each year and a column for each age
        sam        state-space catch at age, from the same and surveys, or a folder of SAM's
        recruit    spawner-recruit curves, from columns of spawners and recruits, or a result of vpa
        refpoints  reference points, from a result of vpa or a row for each age
        project    catch options, from the same
        mse        harvest rules and stochastic reference points, from the same
        risk       quota rules under random recruitment, from a deck or a stock
        monthly    stocks and fleets month by month, from settings
        trends     trend deviations and lagged correlations, from columns by year

    `source` is a path, an open file, a DataFrame, a mapping of columns, a mapping of settings as YAML would
    give them, or an earlier Result.

    `options` are the program's settings, which `fishsim.settings(program)` lists. They override those of the
    source. One that goes by age or by year takes a number, a list, an array, a Series or a mapping; one that names
    a file takes whatever `source` does.

    Bad input raises InputError, whose text names the place. `fishsim.examples(folder)` copies inputs to try.
    """
    return jobs.run_program(program, source, options, Notes())


def check(program: str, source: object, /, **options: object) -> Result:
    """Read an input as `run` would, without running it. The table `fields` shows how each value was understood."""
    return jobs.check_input(program, source, options, Notes())


class SettingList(tuple[dict[str, str], ...]):
    """A dict for each setting, with its `name`, `type`, `range`, `unit`, `default` and `help`."""

    def __repr__(self) -> str:
        lines = []
        for row in self:
            details = [row["type"], row["range"], row["unit"]]
            if row["default"]:
                details.append(f"default: {row['default']}")
            lines += [f"{row['name']} ({'; '.join(filter(None, details))})", f"    {row['help']}"]
        return "\n".join(lines)

    def _repr_html_(self) -> str:
        from fishsim.writers.notebook import html_table

        return html_table(self[0], [list(row.values()) for row in self])


def settings(program: str) -> SettingList:
    """The settings that a program takes, with the common ones first. Print the list to read it."""
    return SettingList(
        {
            "name": one.name,
            "type": one.kind.words,
            "range": one._replace(unit="").limits,
            "unit": one.unit,
            "default": one.default_words,
            "help": one.help,
        }
        for one in sorted(program_named(program).settings, key=lambda one: not one.common)
    )


def convert(program: str, source: object, output: Location, /, **options: object) -> None:
    """Write a deck as YAML, or YAML as a deck, by the output's name."""
    notes = Notes()
    jobs.convert_input(program, source, output, options, notes)
    _pass_on(notes)


def isoe(source: object) -> list[IsoeResult]:
    """Yield and spawning biomass per recruit, as arrays, for each run of a deck or YAML file."""
    notes = Notes()
    deck = jobs.read_input("isoe", source, {}, notes)
    _pass_on(notes)
    with stopping_at_overflow():
        return [yield_per_recruit(one) for one in deck.runs]


def quotae(source: object, recruitment: object = None, *, annual: bool = False) -> list[QuotaResult]:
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
    first: object,
    second: object,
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
    header: str | Sequence[str] | None = None,
    rows: str | Sequence[str] | None = None,
    ignore: str | Sequence[str] | None = None,
) -> Comparison:
    """Compare two results, or a result and a published table, cell by cell, as `fishsim diff` does."""
    notes = Notes()
    options = {"rtol": rtol, "atol": atol, "scale": scale, "published": bool(published)}
    choices = {"table": table, "column": column, "where": where or None, "sheet": sheet, "decimal": decimal}
    labels = {"header": header, "rows": rows, "ignore": ignore or None}
    comparison = compare_files(first, second, {**options, **choices, **labels}, notes)
    _pass_on(notes)
    return comparison


def examples(folder: Location) -> list[Path]:
    """Copy the sample inputs and golden files into a folder, and return their paths."""
    return copy_samples(Path(folder))
