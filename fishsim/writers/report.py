"""A result as one page to send to a colleague: the answer, warnings, figures, tables, and what would repeat it."""

from itertools import islice
from pathlib import PurePath

import numpy as np

from fishsim.answers import Answer
from fishsim.figures import named_panels, plain_words
from fishsim.result import Input, Recipe, Result
from fishsim.tables import Table, filled, plain_columns, side_by_side
from fishsim.version import __version__
from fishsim.writers import web
from fishsim.writers.printer import cell_texts, column_strips, even_format
from fishsim.writers.tidy import csv_text
from fishsim.writers.web import Markup, tag

_MOST_FIGURES, _MOST_ROWS, _OPEN_ROWS, _PRINTED_ROWS = 24, 200, 20, 80
_LETTERS_ACROSS = 105  # which fit on a printed page
_MOST_CELLS_TO_DOWNLOAD, _MOST_INPUT_BYTES, _MOST_SHOWN_LETTERS = 100_000, 2_000_000, 20_000
_SHORT_INPUT_LINES, _WIDE_SPREAD = 60, 1000


def report_html(result: Result) -> str:
    answer = result.answer() if result.answer else Answer(f"fishsim {result.program}", [], [])
    failure = [f"The run failed: {result.failure}. Its numbers are not to be relied on."] * bool(result.failure)
    parts = [
        tag("div", *(tag("p", line) for line in [*failure, *answer.findings]), kind="warnings" if failure else "answer")
    ]
    if result.warnings:
        parts.append(tag("div", tag("h2", "Warnings"), web.bullets(result.warnings), kind="warnings"))
    if answer.exhibits:
        return web.page(answer.title, [*parts, *_sheet(result, answer)])
    if answer.assumptions:
        parts += [tag("h2", "What was assumed"), web.bullets(answer.assumptions)]
    if named := named_panels(result.figures()):
        parts += [tag("h2", "Figures"), *web.figures(dict(islice(named.items(), _MOST_FIGURES)))]
        rest = f"These are the first {_MOST_FIGURES} of {len(named)} figures. --plot with a PDF draws them all."
        parts += [tag("p", rest)] * (len(named) > _MOST_FIGURES)
    parts += [tag("h2", "Tables"), *(_table(name, table) for name, table in result.tables.items() if table)]
    return web.page(answer.title, parts + (_recipe(result.recipe()) if result.recipe else []))


def _sheet(result: Result, answer: Answer) -> list[Markup]:
    """The graphs and tables that a meeting needs. The full tables and the inputs follow, but are not printed."""
    parts = web.figures(named_panels(result.figures()), shows_names=False)
    for exhibit in answer.exhibits:
        footnotes = (tag("p", tag("small", line)) for line in exhibit.footnotes)
        table = web.table(exhibit.cells, exhibit.texts)
        kind = "exhibit stressed" if exhibit.stresses_first_row else "exhibit"
        parts.append(tag("section", tag("h2", exhibit.title), table, *footnotes, kind=kind))
    parts += [tag("h2", "What was assumed"), web.bullets(answer.assumptions)]
    tables = [_table(name, table, may_open=False) for name, table in result.tables.items() if table]
    recipe = _recipe(result.recipe()) if result.recipe else []
    return [*parts, tag("div", tag("h2", "Tables in full"), *tables, *recipe, kind="appendix")]


def _table(name: str, whole: Table, may_open: bool = True) -> Markup:
    """Years by ages where the table is that, and in strips of columns where it is wide."""
    is_matrix = list(whole) == ["year", "age", "value"]
    table = side_by_side(whole, "age", "value", "age {}".format) if is_matrix else filled(whole) or whole
    count, rows = (len(next(iter(one.values()))) for one in (whole, table))
    values = plain_columns({key: column[:_MOST_ROWS] for key, column in table.items()})
    form = even_format(whole["value"][np.isfinite(whole["value"])].tolist()) if is_matrix else None
    cells = {plain_words(key): cell_texts(column, form) if form else _cells(column) for key, column in values.items()}
    texts = [plain_words(key) for key, column in values.items() if any(isinstance(value, str) for value in column)]
    notes = [f"The first {_MOST_ROWS} of {rows:,} rows are shown. "] * (rows > _MOST_ROWS)
    is_small = count * len(whole) <= _MOST_CELLS_TO_DOWNLOAD
    link = (
        web.download("Download the whole table as CSV", f"{name}.csv", csv_text(whole).encode(errors="replace"))
        if is_small
        else "--csv writes them all."
    )
    return tag(
        "details",
        tag("summary", f"{plain_words(name)} ({rows:,} row{'s' * (rows != 1)})"),
        *(web.table(strip, texts) for strip in _strips(cells)),
        tag("p", tag("small", *notes, link)),
        open=may_open and (rows <= _OPEN_ROWS or name == "summary"),
        kind="long" * (rows > _PRINTED_ROWS),
    )


def _cells(values: list[object]) -> list[str]:
    """Where sizes differ widely, as those of parameters do, lining up the points would round the small ones to 0."""
    sizes = [abs(value) for value in values if isinstance(value, float) and value]
    if not sizes or max(sizes) < _WIDE_SPREAD * min(sizes):
        return cell_texts(values, None)
    return [
        cell_texts([value], ".0f" if isinstance(value, float) and 1e5 <= abs(value) < 1e12 else ".5g")[0]
        for value in values
    ]


def _strips(cells: dict[str, list[str]]) -> list[dict[str, list[str]]]:
    columns = list(cells.items())
    widths = [2 + min(max(map(len, [*texts, *name.split(), ""])), 30) for name, texts in columns]
    return [dict(columns[at] for at in strip) for strip in column_strips(widths, _LETTERS_ACROSS)]


def _recipe(recipe: Recipe) -> list[Markup]:
    names, defaults = zip(*recipe.defaults, strict=True) if recipe.defaults else ((), ())
    table = web.table({"Setting": names, "Default": defaults}, ("Setting", "Default"))
    usual = tag(
        "details",
        tag("summary", "The defaults of any settings that neither the command nor its inputs give"),
        table,
        kind="long",
    )
    return [
        tag("h2", "To repeat this run"),
        tag("p", f"This page was made by fishsim {__version__}, with this command and the inputs below."),
        tag("pre", recipe.command, kind="command"),
        *map(_input, recipe.inputs),
        *[usual] * bool(names),
    ]


def _input(one: Input) -> Markup:
    is_held = len(one.data) <= _MOST_INPUT_BYTES
    link = web.download("Download", PurePath(one.name).name, one.data) if is_held else "It is too large for this page."
    shown = one.text[:_MOST_SHOWN_LETTERS] + "\n..." * (len(one.text) > _MOST_SHOWN_LETTERS)
    return tag(
        "details",
        tag("summary", one.name),
        tag("p", tag("small", f"{len(one.data):,} bytes, with the SHA-256 {one.digest}. ", link)),
        *[tag("pre", shown)] * bool(shown),
        kind="long" * (shown.count("\n") > _SHORT_INPUT_LINES),
    )
