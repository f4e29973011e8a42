"""A program's two helps: `--help` explains its common settings, and `--help-all` every one."""

import sys
import textwrap
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any

import click

if TYPE_CHECKING:
    from fishsim.readers.declarations import Setting

HELP_FLAGS = {"help_option_names": ["-h", "--help"]}
_SHOWS_ALL = "fishsim.help_all"  # a key of click's Context.meta
_MOST_SHOWN_WHOLE = 12  # a program with no more settings than this has just one help
_NAME_WIDTH = 22


def setting_help(setting: "Setting", with_range: bool = True) -> str:
    sentences = [setting.help]
    if setting.kind.on_repeat == "list":
        sentences.append("May be repeated.")
    details = []
    if setting.limits and (with_range or setting.choices):
        details.append(setting.limits)
    elif setting.unit:
        details.append(setting.unit)
    if setting.default_words:
        details.append(f"default: {setting.default_words}")
    if details:
        sentences.append(f"[{'; '.join(details)}]")
    return " ".join(sentences)


def _show_all(context: click.Context, parameter: click.Parameter, is_asked: bool) -> None:
    if is_asked and not context.resilient_parsing:
        context.meta[_SHOWS_ALL] = True
        click.echo(context.get_help())
        context.exit()


class ProgramCommand(click.Command):
    """Its help has the common settings first, then the outputs, and then the other settings or just their names."""

    def __init__(
        self,
        name: str,
        callback: Callable[..., None],
        parameters: Sequence[click.Parameter],
        settings: Sequence["Setting"],
        **details: Any,
    ) -> None:
        help_all = click.Option(
            ["--help-all"],
            is_flag=True,
            is_eager=True,
            expose_value=False,
            callback=_show_all,
            help="Show every setting, with its range, and exit.",
        )
        super().__init__(name, HELP_FLAGS, callback, [*parameters, help_all], **details)
        self._settings = {setting.name: setting for setting in settings}

    def _held_back(self, ctx: click.Context) -> list["Setting"]:
        if ctx.meta.get(_SHOWS_ALL) or len(self._settings) <= _MOST_SHOWN_WHOLE:
            return []
        return [setting for setting in self._settings.values() if not setting.common]

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        is_short = bool(self._held_back(ctx))
        sections: dict[str, list[tuple[str, str]]] = {"Common settings": [], "Output": [], "Other settings": []}
        for parameter in self.get_params(ctx):
            record = parameter.get_help_record(ctx)
            if record is None or isinstance(parameter, click.Argument):
                continue
            setting = self._settings.get(str(parameter.name))
            if setting is None:
                sections["Output"].append(record)
            elif setting.common:
                sections["Common settings"].append((record[0], setting_help(setting, with_range=not is_short)))
            elif not is_short:
                sections["Other settings"].append(record)
        for title, rows in sections.items():
            if rows:
                with formatter.section(title):
                    formatter.write_dl(rows, col_max=_NAME_WIDTH)

    def format_epilog(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        super().format_epilog(ctx, formatter)
        names = sorted(setting.option for setting in self._held_back(ctx))
        if not names:
            return
        with formatter.section("Other settings"):
            for line in _name_lines(names, formatter.width - formatter.current_indent):
                formatter.write(f"{' ' * formatter.current_indent}{line}\n")
        formatter.write_paragraph()
        formatter.write_text(f"Use --help-all to see what these {len(names)} other settings do.")


def _name_lines(names: list[str], width: int) -> list[str]:
    """As `ls` lists files: side by side on a terminal, and one to a line for grep or a script that reads them."""
    if sys.stdout and sys.stdout.isatty():
        return textwrap.wrap(" ".join(names), width, break_on_hyphens=False, break_long_words=False)
    return names
