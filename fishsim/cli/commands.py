"""The `fishsim` command."""

import sys
from pathlib import Path

import click

from fishsim.cli.console import FAILED, emit, example, reporting
from fishsim.cli.program_commands import HELP_FLAGS, ProgramGroup, check_command, convert_command, run_command
from fishsim.programs import DECK_PROGRAMS, SUMMARIES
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
        DECK_PROGRAMS,
        help="Turn a deck into YAML, or YAML into a deck.",
        epilog=example(f"fishsim convert quotae {_DECK} transport.yaml"),
    ),
):
    fishsim.add_command(group)


@fishsim.command(
    epilog=example(
        f"fishsim run quotae {_DECK} > transport.out",
        "fishsim diff transport.out samples/golden/quotae_transport.out",
    )
)
@click.argument("first", metavar="A")
@click.argument("second", metavar="B")
@click.option("--rtol", type=float, default=0.0, help="Tolerance as a share of B's value.")
@click.option("--atol", type=float, default=0.0, help="Absolute tolerance, added to the relative one.")
@click.option("--table", metavar="NAME", help="Compare this table only.")
@click.option("--published", is_flag=True, help="B is a selection: pass over what it leaves out.")
def diff(first: str, second: str, rtol: float, atol: float, table: str | None, published: bool) -> None:
    """Compare two results cell by cell.

    A and B are printouts, punch files, JSON results, folders of CSV files or single tables. The exit status
    is 0 if they are equal, 1 if they differ, and 2 if they cannot be compared.
    """
    from fishsim.programs.diff import compare_files, report

    with reporting() as notes:
        comparison = compare_files(first, second, rtol, atol, table, published, notes)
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
