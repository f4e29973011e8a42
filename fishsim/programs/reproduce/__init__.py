"""`fishsim reproduce`: runs the samples, and holds their results against the published figures."""

import textwrap
from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from fishsim.arrays import stopping_at_overflow
from fishsim.errors import ComputationError, InputError, Notes, Place, quoted, suggestion
from fishsim.figures import Sheet
from fishsim.models.fitting.expression import Expression
from fishsim.programs import PAPERS
from fishsim.programs.jobs import run_program
from fishsim.programs.reproduce.claims import STATUSES, Cell, Claim, Paper, Pick, fits_claim, read_paper
from fishsim.readers.formula import parse_formula
from fishsim.readers.settings import NUMBER
from fishsim.result import Result
from fishsim.samples import shipped
from fishsim.tables import from_rows
from fishsim.writers.printer import heading, page_text, page_width, wrapped

_REDUCERS: dict[str, Any] = {"max": np.max, "min": np.min, "mean": np.mean, "median": np.median, "sum": np.sum}
_ROUNDING = 1e-9  # a value that is exactly at its tolerance is within it
_SHOWN_CELLS = 4


def _formula(text: str, values: dict[str, Any]) -> Any:
    return parse_formula(text, Place("claim"), {name.upper(): Expression(name) for name in values}).evaluate(values)


class _Samples:
    """A paper's samples, each run once, when it is first needed."""

    def __init__(self, paper: Paper, folder: Path) -> None:
        self._paper, self._folder = paper, folder
        self._results: dict[str, Result | str] = {}

    def result(self, name: str) -> Result:
        if name not in self._results:
            sample = self._paper.samples[name]
            try:
                result = run_program(sample.program, self._folder / sample.file, sample.options, Notes())
                self._results[name] = result.failure or result
            except (InputError, ComputationError) as error:
                self._results[name] = str(error)
        if isinstance(outcome := self._results[name], str):
            raise ComputationError(outcome)
        return outcome

    def value(self, pick: Pick) -> float:
        """NaN if the tables do not hold it."""
        table = self.result(pick.sample).tables.get(pick.table, {})
        if not table or not pick.where.keys() <= table.keys():
            return np.nan
        rows = np.arange(len(next(iter(table.values()))))
        for name, wanted in pick.where.items():
            column = table[name][rows]
            if column.dtype.kind in "if" and all(map(NUMBER.fullmatch, ends := wanted.split("..", 1))):
                rows = rows[(column >= float(ends[0]) - _ROUNDING) & (column <= float(ends[-1]) + _ROUNDING)]
            else:
                rows = rows[np.array([fits_claim(value, wanted) for value in column.tolist()], dtype=bool)]
        numbers = {name: column[rows].astype(float) for name, column in table.items() if column.dtype.kind in "if"}
        values = numbers[pick.column] if pick.column in numbers else _formula(pick.column, numbers)
        if not len(rows) or not (pick.reduce or np.allclose(values, values[0], rtol=_ROUNDING, atol=0)):
            return np.nan
        return float(_REDUCERS[pick.reduce](values) if pick.reduce else values[0])

    @stopping_at_overflow()
    def computed(self, cell: Cell) -> float:
        values = {name: self.value(pick) for name, pick in cell.picks.items()}
        return values["x"] if cell.formula == "x" else float(_formula(cell.formula, values))


def _agrees(cell: Cell, value: float) -> bool:
    if cell.relation != "equals":
        return value > cell.printed if cell.relation == "above" else value < cell.printed
    return abs(value - cell.printed) <= cell.tolerance * (1 + _ROUNDING)


def _both_values(cell: Cell, value: float) -> str:
    relation = "" if cell.relation == "equals" else f"{cell.relation} "
    return f"{cell.label}: printed {relation}{cell.printed:.7g}, here {value:.6g}".removeprefix(": ")


def _judge(paper: str, claim: Claim, samples: _Samples) -> tuple[dict[str, Any], list[dict[str, Any]]]:
    reason = claim.reason
    try:
        values = [samples.computed(cell) for cell in claim.cells]
    except (ComputationError, InputError) as error:
        values, reason = [np.nan] * len(claim.cells), f"The sample does not run: {error}"
    pairs = list(zip(claim.cells, values, strict=True))
    within = [_agrees(cell, value) for cell, value in pairs]
    if claim.rms is not None:
        error_size = float(np.sqrt(np.mean([(value / cell.printed - 1) ** 2 for cell, value in pairs])))
        within, reason = [error_size <= claim.rms] * len(pairs), f"The rms error is {error_size:.1%}. {reason}"
    holds = all(within)
    if claim.status == "differs":  # it must still differ, and by as much as is on record
        as_known = all(
            abs(value - cell.recipe[0]) <= cell.recipe[1] * (1 + _ROUNDING) for cell, value in pairs if cell.recipe
        )
        holds = not holds and as_known and not np.isnan(values).any()
    cells = [
        {
            "paper": paper,
            "claim": claim.name,
            "name": cell.label,
            "relation": cell.relation,
            "printed": cell.printed,
            "computed": value,
            "within": agrees,
        }
        for (cell, value), agrees in zip(pairs, within, strict=True)
    ]
    telling = (
        [pair for pair in pairs if not _agrees(*pair)] if not all(within) else pairs * (len(pairs) <= _SHOWN_CELLS)
    )
    shown = [_both_values(*pair) for pair in telling[:_SHOWN_CELLS]]
    summary = {
        "paper": paper,
        "claim": claim.name,
        "status": claim.status if holds else "failed",
        "cells": len(cells),
        "cells_within": sum(within),
        "sample": claim.sample,
        "tolerance": claim.tolerance,
        "values": "; ".join(shown + ["..."] * (len(telling) > _SHOWN_CELLS)) or None,
        "reason": reason or None,
    }
    return summary, cells


class Reproduction:
    def __init__(self, names: Sequence[str], samples: Path | None = None) -> None:
        for name in set(names) - set(PAPERS):
            raise InputError(Place("paper"), f"{quoted(name)} is not known; {suggestion(name, PAPERS)}")
        if samples and not samples.is_dir():
            raise InputError(Place(str(samples)), "there is no such folder of samples")
        self.papers = [read_paper(shipped("golden") / "published", name) for name in names or PAPERS]
        self._samples = {paper.name: _Samples(paper, samples or shipped("decks")) for paper in self.papers}
        judged = [
            _judge(paper.name, claim, self._samples[paper.name]) for paper in self.papers for claim in paper.claims
        ]
        self.inputs = [path for path in (samples or shipped("decks")).iterdir() if path.is_file()]
        self.rows = [summary for summary, _ in judged]
        self._cells = [cells for _, cells in judged]
        failed = sum(row["status"] == "failed" for row in self.rows)
        self.result = Result(
            "reproduce",
            {"claims": from_rows(self.rows), "cells": from_rows([cell for _, cells in judged for cell in cells])},
            self._pages,
            failure=f"{failed} claim(s) missed their tolerance" if failed else None,
        )

    def tally(self, paper: str | None = None) -> str:
        counts = Counter(row["status"] for row in self.rows if paper in (None, row["paper"]))
        return ", ".join(f"{counts[status]} {status}" for status in (*STATUSES, "failed"))

    def figures(self, paper: Paper) -> list[Sheet]:
        """The first sheets of each sample that redraws one of the paper's figures, under its caption."""
        drawn = []
        for name, sample in paper.samples.items():
            try:
                sheets = self._samples[paper.name].result(name).figures() if sample.figures else []
            except ComputationError:  # its claims say why
                continue
            drawn += [sheet._replace(title=f"{sample.figures}: {sheet.title}") for sheet in sheets[: sample.sheets]]
        return drawn

    def _pages(self) -> str:
        lines = wrapped(f"Of {len(self.rows)} published tables and figures: {self.tally()}.")
        for paper in self.papers:
            lines += [*heading(paper.name, paper.citation), "", f"{'STATUS':<12}{'CELLS':>9}  CLAIM"]
            for row in (row for row in self.rows if row["paper"] == paper.name):
                cells = f"{row['cells_within']}/{row['cells']}" if row["cells"] else "-"
                tolerance = f" [{row['sample']}; tolerance {row['tolerance']}]" if row["sample"] else ""
                lines.append(f"{row['status']:<12}{cells:>9}  {row['claim']}{tolerance}")
                for text in filter(None, (row["values"], row["reason"])):
                    lines += textwrap.wrap(
                        text, min(120, page_width()), initial_indent=" " * 25, subsequent_indent=" " * 25
                    )
            lines += ["", f"{paper.name}: {self.tally(paper.name)}"]
        return page_text([*lines, "", f"In all: {self.tally()}"])

    def html(self) -> str:
        from fishsim.programs.reproduce.web_page import Chapter, Judged, html_report

        claims = (claim for paper in self.papers for claim in paper.claims)
        judged = [Judged(*parts) for parts in zip(self.rows, claims, self._cells, strict=True)]
        chapters = [
            Chapter(
                paper.name,
                paper.citation,
                self.tally(paper.name),
                [one for one in judged if one.summary["paper"] == paper.name],
                self.figures(paper),
            )
            for paper in self.papers
        ]
        return html_report(self.tally(), chapters)
