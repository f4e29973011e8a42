"""A program's --help is short, and --help-all has the rest."""

import re
import sys

import click
import pytest

from fishsim.cli.program_commands import check_command, run_command
from fishsim.programs import SUMMARIES, program_named


def help_on_a_terminal(command, monkeypatch):
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    return command.get_help(click.Context(command, terminal_width=78, **command.context_settings))


def options_of(program):
    return [setting for setting in program_named(program).settings if setting.is_option]


@pytest.mark.parametrize("build", [run_command, check_command])
@pytest.mark.parametrize("program", SUMMARIES)
def test_help_is_short_and_still_names_every_option(program, build, monkeypatch):
    text = help_on_a_terminal(build(program), monkeypatch)
    assert len(text.splitlines()) <= 90
    assert {setting.option for setting in options_of(program)} <= set(text.split())


@pytest.mark.parametrize("command", ["run", "check"])
def test_help_ends_by_counting_the_settings_that_only_help_all_explains(cli, command):
    others = [setting for setting in options_of("vpa") if not setting.common]
    short, whole = (cli(command, "vpa", flag).stdout for flag in ("--help", "--help-all"))
    assert short.endswith(f"Use --help-all to see what these {len(others)} other settings do.\n")
    assert "Use --help-all" not in whole
    assert "seed of the random numbers" not in short
    assert "seed of the random numbers" in whole


def test_in_a_pipe_each_option_starts_a_line(cli):
    listed = re.findall(r"^  (--[\w-]+)", cli("run", "mse", "--help").stdout, re.MULTILINE)
    assert {setting.option for setting in options_of("mse")} <= set(listed)


def test_a_program_with_few_settings_explains_them_all_at_once(cli):
    assert cli("run", "isoe", "--help").stdout == cli("run", "isoe", "--help-all").stdout


def test_the_input_is_not_listed_as_an_output(cli):
    assert "INPUT" not in cli("run", "isoe", "--help").stdout.partition("Output:")[2].partition("\n\n")[0]
