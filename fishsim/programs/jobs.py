"""Running, checking and converting any program's input: the steps behind both the commands and the API."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from fishsim.arrays import stopping_at_overflow
from fishsim.errors import InputError, Notes, Place, quoted, suggestion
from fishsim.programs import Program, program_named
from fishsim.readers.settings import Node, option_nodes
from fishsim.readers.source import Location, has_yaml_name, open_source
from fishsim.results import Result, from_rows
from fishsim.writers.files import write_files
from fishsim.writers.printer import page_text


def _options(program: Program[Any], options: Mapping[str, object], notes: Notes) -> dict[str, Node]:
    known = [option.name for option in program.options]
    for name in options.keys() - set(known):
        hint = suggestion(name, known) if known else "this program has none"
        raise InputError(Place("options"), f"{quoted(name)} is not known; {hint}")
    return option_nodes(options, notes)


def _account_for_tables(notes: Notes) -> None:
    if notes.tables:
        from fishsim.readers.tables.unused import warn_of_unused

        warn_of_unused(notes)


@stopping_at_overflow()
def read_input(name: str, location: Location, options: Mapping[str, object], notes: Notes) -> Any:
    program = program_named(name)
    read = program.check if notes.checking and program.check else program.read
    checked = read(open_source(location, notes, folders=program.takes_folder), _options(program, options, notes), notes)
    _account_for_tables(notes)
    return checked


@stopping_at_overflow()
def run_program(name: str, location: Location, options: Mapping[str, object], notes: Notes) -> Result:
    result = program_named(name).run(read_input(name, location, options, notes), notes)
    later = {key: getattr(result, key) for key in ("pages", "figures", "cards", "saved")}
    guarded: dict[str, Any] = {key: stopping_at_overflow()(make) for key, make in later.items() if make}
    return replace(result, warnings=notes.warnings, **guarded)


def check_input(name: str, location: Location, options: Mapping[str, object], notes: Notes) -> Result:
    """Read an input, and list how each piece of it was understood."""
    notes.checking = True
    read_input(name, location, options, notes)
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
    table = from_rows(rows)
    return Result(name, {"fields": table}, lambda: _listing(rows, len(notes.warnings)), warnings=notes.warnings)


def _listing(rows: list[dict[str, Any]], warnings: int) -> str:
    place, field = (max((len(row[key]) for row in rows), default=0) for key in ("place", "field"))
    lines, file = [], None
    for row in rows:
        if row["file"] != file:
            file = row["file"]
            lines.append(file)
        value = f"{row['value']:.15g}" if isinstance(row["value"], float) else " ".join(str(row["value"]).split())
        shown = quoted(row["text"]).ljust(17) if row["text"].strip() != value or len(value) < 16 else "text"
        lines.append(f"  {row['place']:<{place}}  {row['field']:<{field}}  {shown} read as {value}")
    return page_text([*lines, f"{len(rows)} values read, with {warnings} warning(s)"])


@stopping_at_overflow()
def convert_input(name: str, location: Location, output: Location, options: Mapping[str, object], notes: Notes) -> str:
    """Write the input as YAML or as cards, by the output's name, and return the text.

    For the output `-`, nothing is written and the form is the one that the input is not in.
    """
    program = program_named(name)
    if program.convert is None:
        raise InputError(Place(name), "this program has no card deck to convert")
    source = open_source(location, notes)
    to_yaml = not source.is_yaml if output == "-" else has_yaml_name(output)
    text = program.convert(source, _options(program, options, notes), to_yaml, notes)
    _account_for_tables(notes)
    if output != "-":
        write_files([(Path(output), text)], notes.files)
    return text
