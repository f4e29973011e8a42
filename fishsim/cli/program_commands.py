"""`run`, `check` and `convert`, built for each program from what the program declares."""

import sys
from collections.abc import Callable, Collection
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from fishsim.cli.console import emit, example, reporting
from fishsim.cli.delivery import deliver
from fishsim.cli.program_help import ProgramCommand, setting_help
from fishsim.programs import SUMMARIES, program_named

if TYPE_CHECKING:
    from fishsim.figures import Look
    from fishsim.readers.declarations import Setting

_FILE_OPTIONS = ("punch", "save", "csv", "plot", "html")
_FIGURE_OPTIONS = ("figure", "figure_size", "dpi", "figure_title")


class ProgramGroup(click.Group):
    """A command with a subcommand for each program, which is imported only if it is the one asked for."""

    def __init__(
        self, name: str, build: Callable[[str], click.Command], programs: Collection[str], **details: Any
    ) -> None:
        super().__init__(name, subcommand_metavar="PROGRAM INPUT [ARGS]...", **details)
        self._build, self._programs = build, programs

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(self._programs)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name.lower() not in self._programs and not ctx.resilient_parsing:
            ctx.fail(f"{cmd_name!r} is not a program here; the choices are {', '.join(self._programs)}")
        return self._build(cmd_name.lower()) if cmd_name.lower() in self._programs else None

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        with formatter.section("Programs"):
            formatter.write_dl([(name, SUMMARIES[name]) for name in self._programs])


def _only_value(context: click.Context, parameter: click.Parameter, values: tuple[Any, ...]) -> Any:
    if len(set(values)) > 1:
        repeated = " and ".join(map(str, values))
        raise click.UsageError(f"{parameter.opts[0]} takes one value, but is given {repeated}", context)
    return values[0] if values else None


def _joined(context: click.Context, parameter: click.Parameter, values: tuple[str, ...]) -> str | None:
    """With a blank, so that --catch 2 --catch 500 does not look like 2,500."""
    return ", ".join(values) or None


def single_option(*names: str, **details: Any) -> click.Option:
    """An option whose repeat is refused, where click would keep the last value without a word."""
    return click.Option(names, multiple=True, callback=_only_value, **details)


def _option(setting: "Setting") -> click.Option:
    flag, kind = setting.option, setting.kind
    text = setting_help(setting)
    if not kind.metavar:
        return single_option(f"{flag}/--no-{flag[2:]}", setting.name, default=(), type=bool, help=text)
    if kind.on_repeat == "refuse":
        return single_option(flag, setting.name, metavar=kind.metavar, help=text)
    joined = _joined if kind.on_repeat == "join" else None
    return click.Option([flag, setting.name], metavar=kind.metavar, multiple=True, callback=joined, help=text)


def file_option(name: str, metavar: str, text: str) -> click.Option:
    return single_option(f"--{name}", type=click.Path(path_type=Path, readable=False), metavar=metavar, help=text)


def table_options() -> list[click.Option]:
    return [
        click.Option(["--json", "as_json"], is_flag=True, help="Print the tables as JSON, in place of the pages."),
        file_option("csv", "DIR", "Write each table to a CSV file in this folder."),
    ]


def _command(name: str, callback: Callable[..., None], extra: list[Any], text: str, usage: str) -> click.Command:
    settings = [setting for setting in program_named(name).settings if setting.is_option]
    parameters = [click.Argument(["source"], metavar="INPUT"), *map(_option, settings), *extra]
    return ProgramCommand(name, callback, parameters, settings, help=text, epilog=example(usage))


def given_options(options: dict[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in options.items() if value is not None and value != ()}


def _look(options: dict[str, Any], has_plot: bool) -> "Look | None":
    """Takes the options for figures out of `options`."""
    asked = {key: options.pop(key, None) for key in _FIGURE_OPTIONS}
    if not has_plot:
        for key in given_options(asked):
            raise click.UsageError(f"--{key.replace('_', '-')} goes with --plot FILE")
        return None
    from fishsim.figures import read_look

    places = ("option --figure-size", "option --dpi")
    return read_look(asked["figure"], asked["figure_size"], asked["dpi"], asked["figure_title"], places)


def _run(name: str, source: str, as_json: bool, **options: Any) -> None:
    from fishsim.programs.jobs import run_program

    wanted = given_options({key: options.pop(key, None) for key in _FILE_OPTIONS})
    with reporting() as notes:
        look = _look(options, "plot" in wanted)
        result = run_program(name, source, given_options(options), notes, wanted, look.name if look else None)
        deliver(result, as_json, wanted, notes, look)


def _check(name: str, source: str, as_json: bool, csv: Path | None, **options: Any) -> None:
    from fishsim.programs.jobs import check_input
    from fishsim.writers.outputs import check_outputs

    wanted = given_options({"csv": csv})
    with reporting() as notes:
        result = check_input(name, source, given_options(options), notes)
        check_outputs(wanted, result.tables, notes.files)
        deliver(result, as_json, wanted, notes)


def short_form(name: str) -> click.Command:
    """`fishsim run NAME`, which like the 1976 program reads a piped deck without being told to."""
    command = run_command(name)
    if sys.stdin and not sys.stdin.isatty():
        command.params[0] = click.Argument(["source"], metavar="INPUT", default="-")
    return command


def run_command(name: str) -> click.Command:
    program = program_named(name)
    outputs = [
        *table_options(),
        file_option("html", "FILE", "Write one self-contained page: the answer, warnings, figures, tables and inputs."),
        file_option("plot", "FILE", "Draw the main figures as PNG or SVG, or all of them as PDF, by the ending."),
        single_option("--figure", metavar="NAME", help="Draw only this figure. A wrong name lists the right ones."),
        single_option("--figure-size", metavar="WxH", help="The drawing's size: 7x5 in inches, or 17x12cm."),
        single_option("--dpi", metavar="N", help="Its resolution, in dots per inch. [default: 200]"),
        single_option("--figure-title", metavar="TEXT", help="Its title. Give '' for none, as a journal wants."),
    ]
    if program.cards:
        outputs.append(file_option("punch", "FILE", "Write the matrices as punched cards."))
    if program.saves:
        words = f"Write {program.saves} as YAML, for other programs to read."
        if program.saves == "the stock":
            words += " A name that ends in .csv gets FLR's long form."
        outputs.append(file_option("save", "FILE", words))
    text = f"{SUMMARIES[name]}. INPUT is a file, or - for standard input. "
    text += "Each setting can also be given in a YAML input; an option overrides it."
    return _command(name, partial(_run, name), outputs, text, f"fishsim run {name} {program.example}")


def check_command(name: str) -> click.Command:
    text = f"Read an input for {name}, show how each value was understood, and warn of doubtful ones."
    usage = f"fishsim check {name} {program_named(name).example}"
    return _command(name, partial(_check, name), table_options(), text, usage)


def convert_command(name: str) -> click.Command:
    from fishsim.programs.jobs import convert_input

    def callback(source: str, output: str, **options: Any) -> None:
        with reporting() as notes:
            text = convert_input(name, source, output, given_options(options), notes)
            if output == "-":
                emit(text)

    text = "Write INPUT as YAML if OUTPUT ends in .yaml or .yml, and as cards if not. OUTPUT may be -."
    usage = f"fishsim convert {name} {program_named(name).example} {name}.yaml"
    return _command(name, callback, [click.Argument(["output"])], text, usage)
