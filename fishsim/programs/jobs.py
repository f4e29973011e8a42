"""Running, checking and converting any program's input: the steps behind both the commands and the API."""

from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

from fishsim.arrays import stopping_at_overflow
from fishsim.errors import InputError, Notes, Place, quoted
from fishsim.programs import Program, program_named
from fishsim.readers.declarations import Settings, read_options
from fishsim.readers.foreign import explained
from fishsim.readers.idle import note_idle
from fishsim.readers.opening import open_input
from fishsim.readers.source import Location, Source, has_yaml_name
from fishsim.result import Recipe, Result
from fishsim.tables import Table, from_rows
from fishsim.writers.printer import answer_lines, page_text, within_terminal

if TYPE_CHECKING:
    from fishsim.answers import Answer

_Made = TypeVar("_Made")


def _opened(
    program: Program[Any, Any], value: object, options: Mapping[str, object], notes: Notes
) -> tuple[Source, Settings]:
    source = open_input(value, notes, program.takes_folder, program.takes_summary)
    return source, read_options(program.settings, options, source.place, notes)


def _account_for_tables(notes: Notes) -> None:
    if notes.tables:
        from fishsim.readers.tables.unused import warn_of_unused

        warn_of_unused(notes)


@stopping_at_overflow()
def read_input(name: str, value: object, options: Mapping[str, object], notes: Notes) -> Any:
    program = program_named(name)
    read = program.check if notes.checking and program.check else program.read
    try:
        inputs = read(*_opened(program, value, options, notes), notes)
    except InputError as error:
        raise explained(error) from None
    _account_for_tables(notes)
    note_idle(notes)
    return inputs


def _on_demand(make: Callable[..., _Made], *arguments: object) -> Callable[[], _Made]:
    return stopping_at_overflow()(partial(make, *arguments))


def _answer(program: Program[Any, Any], analysis: object, tables: dict[str, Table], notes: list[str]) -> "Answer":
    assert program.answer is not None
    return program.answer(analysis, tables).with_notes(notes)


def _pages(program: Program[Any, Any], analysis: object, tables: dict[str, Table], notes: list[str]) -> str:
    if program.has_pages_of_1976 or not program.answer:
        return program.pages(analysis, tables)
    opening = page_text(answer_lines(_answer(program, analysis, tables, notes)))
    return opening + within_terminal(program.pages(analysis, tables))


@stopping_at_overflow()
def run_program(
    name: str,
    value: object,
    options: Mapping[str, object],
    notes: Notes,
    outputs: Mapping[str, Path] | None = None,
    figure: str | None = None,
) -> Result:
    """The `outputs` and the `figure` that will be asked of the result are checked before the work starts."""
    program = program_named(name)
    if outputs:
        from fishsim.programs.foresight import read_for_outputs

        inputs = read_for_outputs(name, partial(read_input, name, value, options, notes), outputs, figure, notes)
    else:
        inputs = read_input(name, value, options, notes)
    analysis = program.analyse(inputs, notes)
    tables = program.tables(analysis)
    if program.has_pages_of_1976 or not program.answer:  # its pages have no place for them
        notes.hints += notes.assumed
    return Result(
        name,
        tables,
        pages=_on_demand(_pages, program, analysis, tables, notes.assumed),
        figures=_on_demand(program.figures, analysis, tables),
        cards=program.cards and _on_demand(program.cards, analysis),
        product=program.product and _on_demand(program.product, analysis, notes),
        saved=program.product and _on_demand(_saved, program.product, analysis, notes),
        failure=getattr(analysis, "failure", None),
        warnings=notes.warnings,
        notes=notes.assumed,
        inputs=tuple(path.absolute() for path in notes.files),
        answer=program.answer and _on_demand(_answer, program, analysis, tables, notes.assumed),
        recipe=partial(_recipe, name, value, options, notes),
    )


def _saved(product_of: Callable[[Any, Notes], Any], analysis: object, notes: Notes) -> str:
    from fishsim.formats import CURVE_KIND
    from fishsim.writers.saved import yaml_text
    from fishsim.writers.saved_stock import saved_stock

    product = product_of(analysis, notes)
    return yaml_text(CURVE_KIND, product) if isinstance(product, Mapping) else saved_stock(product, notes)


def _recipe(name: str, value: object, options: Mapping[str, object], notes: Notes) -> Recipe:
    from fishsim.programs.recipes import recipe_of

    return recipe_of(name, program_named(name).settings, value, options, notes)


def check_input(name: str, value: object, options: Mapping[str, object], notes: Notes) -> Result:
    """Read an input, and list how each piece of it was understood."""
    notes.checking = True
    read_input(name, value, options, notes)
    readings = list({(r.place.source, r.place.where, r.place.what, r.place.span): r for r in notes.readings}.values())
    rows = [
        {
            "file": r.place.source,
            "place": r.place.where,
            "field": r.place.what,
            "text": r.text,
            "value": r.value,
        }
        for r in readings
    ]
    pages, files = (
        partial(_listing, rows, len(notes.warnings), notes.assumed),
        tuple(path.absolute() for path in notes.files),
    )
    return Result(name, {"fields": from_rows(rows)}, pages, warnings=notes.warnings, inputs=files, notes=notes.assumed)


def _listing(rows: list[dict[str, Any]], warnings: int, notes: list[str]) -> str:
    place, field = (max((len(row[key]) for row in rows), default=0) for key in ("place", "field"))
    lines, file = [], None
    for row in rows:
        if row["file"] != file:
            file = row["file"]
            lines.append(file)
        value = f"{row['value']:.15g}" if isinstance(row["value"], float) else " ".join(str(row["value"]).split())
        shown = quoted(row["text"]).ljust(17) if row["text"].strip() != value or len(value) < 16 else "text"
        lines.append(f"  {row['place']:<{place}}  {row['field']:<{field}}  {shown} read as {value}")
    lines += [f"note: {note}" for note in notes]
    return page_text([*lines, f"{len(rows)} values read, with {warnings} warning(s)"])


@stopping_at_overflow()
def convert_input(name: str, value: object, output: Location, options: Mapping[str, object], notes: Notes) -> str:
    """Write the input as YAML or as cards, by the output's name, and return the text.

    For the output `-`, nothing is written and the form is the one that the input is not in.
    """
    program = program_named(name)
    if program.convert is None:
        raise InputError(Place(name), "this program has no card deck to convert")
    source, settings = _opened(program, value, options, notes)
    to_yaml = not source.is_yaml if output == "-" else has_yaml_name(output)
    text = program.convert(source, settings, to_yaml, notes)
    _account_for_tables(notes)
    notes.hints += notes.assumed
    if output != "-":
        from fishsim.writers.files import write_files

        write_files([(Path(output), text)], notes.files)
    return text
