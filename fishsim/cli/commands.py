"""The `fishsim` command."""

import sys
from pathlib import Path

import click

from fishsim.cli.console import FAILED, emit, example, reporting
from fishsim.cli.delivery import deliver
from fishsim.cli.program_commands import (
    ProgramGroup,
    check_command,
    convert_command,
    file_option,
    given_options,
    run_command,
    single_option,
    table_options,
)
from fishsim.cli.program_help import HELP_FLAGS
from fishsim.programs import CONVERTED, PAPERS, SUMMARIES
from fishsim.version import __version__

_DECK = "samples/quotae_transport.dat"


@click.group(context_settings=HELP_FLAGS, epilog=example(f"fishsim run quotae {_DECK}"))
@click.version_option(__version__)
def fishsim() -> None:
    """Fisheries yield, quota and recruitment models, from 1976 card decks, YAML or spreadsheets.

    The exit status is 0 for success, 1 where a comparison differs or a computation fails, and 2 for bad
    input or usage.
    """


for group in (
    ProgramGroup(
        "run",
        run_command,
        SUMMARIES,
        help="Run a program on a deck, a YAML file or a data file.",
        epilog=example(f"fishsim run quotae {_DECK}"),
    ),
    ProgramGroup(
        "check",
        check_command,
        SUMMARIES,
        help="Show how an input is read, and warn of doubtful values.",
        epilog=example(f"fishsim check quotae {_DECK}"),
    ),
    ProgramGroup(
        "convert",
        convert_command,
        CONVERTED,
        help="Turn a deck into YAML, or YAML into a deck; or write the model.cfg for an input of sam.",
        epilog=example(f"fishsim convert quotae {_DECK} transport.yaml"),
    ),
):
    fishsim.add_command(group)


@fishsim.command(
    params=[
        click.Argument(["first"], metavar="A"),
        click.Argument(["second"], metavar="B"),
        single_option("--table", metavar="NAME", help="Compare this table of the result."),
        single_option("--column", metavar="NAME", help="Compare this column of the result."),
        click.Option(["--where"], metavar="KEY=VALUE", multiple=True, help="Compare these rows. May be repeated."),
        single_option("--scale", metavar="X", help="Multiply the published numbers by X, to give the result's units."),
        single_option("--atol", metavar="X", help="Absolute tolerance. Give 'printed' to allow for rounding."),
        single_option("--rtol", metavar="X", help="Tolerance as a share of B's value, added to the absolute one."),
        single_option("--header", metavar="A,B,C", help="Label the published table's columns. Give - to skip one."),
        single_option("--rows", metavar="A,B,C", help="Label the published table's rows."),
        click.Option(["--ignore"], metavar="LABEL", multiple=True, help="Skip this row or column. May be repeated."),
        click.Option(
            ["--published"], is_flag=True, help="B has only some of the rows: do not count the rest as missing."
        ),
        single_option("--sheet", metavar="NAME", help="The published workbook's sheet."),
        single_option("--decimal", metavar="MARK", help="The table's decimal mark, point or comma, if it is in doubt."),
    ],
    epilog=example(
        "fishsim run vpa samples/vpa_prager.yaml --json > prager.json",
        "fishsim diff prager.json samples/golden/published/prager1988_table03_numbers.csv --table numbers --rtol 0.005",
    ),
)
def diff(first: str, second: str, **options: object) -> None:
    """Compare two results, or a result and a published table, cell by cell.

    A and B are printouts, punch files, JSON results, folders of CSV files or single tables. A single table
    may be pasted from a paper as it stands. The exit status is 0 if they are equal, 1 if they differ, and 2 if
    some numbers look like data but cannot be matched.
    """
    from fishsim.programs.diff import compare_files
    from fishsim.programs.diff.report import report

    with reporting() as notes:
        comparison = compare_files(first, second, given_options(options), notes)
        emit(report(comparison))
    if not comparison.equal:
        sys.exit(FAILED)


@fishsim.command(epilog=example())
@click.argument("folder", metavar="[DIR]", required=False, type=click.Path(path_type=Path, file_okay=False))
def examples(folder: Path | None) -> None:
    """List the sample inputs, or copy them to DIR."""
    from fishsim.samples import copy_samples, descriptions

    with reporting():
        if folder is None:
            said = descriptions()
            width = max(map(len, said))
            emit("".join(f"{name:<{width}}  {description}\n" for name, description in said.items()))
        else:
            emit(f"{len(copy_samples(folder))} sample and golden files are in {folder}\n")


@fishsim.command(
    params=[
        click.Argument(["papers"], metavar="[PAPER]...", nargs=-1),
        *table_options(),
        file_option("html", "FILE", "Write one web page with the claims and the redrawn figures."),
        file_option("samples", "DIR", "Run the samples in this folder, such as an edited copy."),
    ],
    help=f"Recompute the published figures and compare. PAPER is one of {', '.join(PAPERS)}; the default is all.",
    epilog=example("fishsim reproduce anderson1978 --html report.html"),
)
def reproduce(
    papers: tuple[str, ...], as_json: bool, csv: Path | None, html: Path | None, samples: Path | None
) -> None:
    from fishsim.programs.reproduce import Reproduction
    from fishsim.samples import shipped
    from fishsim.writers.outputs import check_outputs

    wanted = given_options({"csv": csv, "html": html})
    with reporting() as notes:
        check_outputs(wanted, ("claims", "cells"), (samples or shipped("decks")).glob("*"))
        reproduction = Reproduction(papers, samples)
        notes.files += reproduction.inputs
        deliver(reproduction.result, as_json, wanted, notes, page=reproduction.html)
