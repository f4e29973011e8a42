"""Outputs are checked before the work starts, and one that fails afterwards takes no other with it."""

import errno
import json
import os
from dataclasses import replace
from importlib import import_module
from pathlib import Path

import pytest

import fishsim
from fishsim.errors import Notes
from fishsim.figures import named_panels
from fishsim.programs import SUMMARIES, program_named
from fishsim.programs.foresight import possible_figures, sure_tables
from fishsim.programs.jobs import read_input
from tests.support import DECKS, sample
from tests.test_python import JOBS

BAD_OUTPUTS = [
    (("--csv", "tables", "--html", "reports/advice.html"), "there is no folder reports"),
    (("--html", "folder"), "it is a folder"),
    (("--csv", "file"), "it is a file, and a folder is needed"),
    (("--csv", "file/tables"), "cannot be written"),
    (("--html", "file/advice.html"), "cannot be written"),
    (("--html", "x" * 300), "cannot be written"),
    (("--csv", "out", "--html", "out"), "two outputs have this same name"),
    (("--csv", "out/tables", "--html", "out"), "two outputs have this same name"),
]
BAD_FIGURES = [
    (("--plot", "a.svg", "--html", "folder/../a.svg"), "two outputs have this same name"),
    (("--plot", "a.gif"), "must end in .png, .svg or .pdf"),
    (("--plot", "a.png", "--figure", "yeild"), 'option --figure: there is no figure "yeild"'),
    (("--plot", "a.png", "--dpi", "many"), "option --dpi"),
    (("--plot", "a.png", "--figure-size", "0x0"), "option --figure-size"),
]


def start_work(*_):
    pytest.fail("the work was started")


@pytest.fixture
def idle(monkeypatch):
    """Makes a program fail the test if it starts its analysis."""

    def stop(program):
        module = import_module(f"fishsim.programs.{program}")
        monkeypatch.setattr(module, "PROGRAM", replace(module.PROGRAM, analyse=start_work))

    return stop


@pytest.fixture
def crowded(write):
    write("file", "mine")
    write("folder/file", "mine")


@pytest.mark.parametrize("program", SUMMARIES)
def test_every_program_refuses_a_bad_output_before_it_starts(cli, idle, crowded, program):
    idle(program)
    cli("examples", "samples")
    source = f"samples/{JOBS[program][0]}"
    table = f"out/{sure_tables(program)[0]}.csv"
    own = [(("--html", source), "never overwritten"), (("--csv", "out", "--html", table), "two outputs")]
    for option, has_it in (("--punch", program_named(program).cards), ("--save", program_named(program).saves)):
        if has_it:
            own.append(((option, "missing/name"), "there is no folder missing"))
    for options, problem in BAD_OUTPUTS + BAD_FIGURES + own:
        assert problem in cli.error(program, source, *options), options
    assert sorted(path.name for path in Path().iterdir()) == ["file", "folder", "samples"]


def test_reproduce_refuses_a_bad_output_before_it_starts(cli, crowded, monkeypatch):
    monkeypatch.setattr("fishsim.programs.reproduce.Reproduction", start_work)
    for options, problem in [*BAD_OUTPUTS, (("--samples", "folder", "--html", "folder/file"), "never overwritten")]:
        assert problem in cli("reproduce", *options, status=2).stderr, options


def test_a_file_that_the_input_names_is_protected_from_a_table(cli, idle, write):
    idle("vpa")
    write("catch.csv", sample("mackerel_catch.csv"))
    job = write("job.yaml", "catch: catch.csv\nages: 1-5\nm: 0.5\nterminal_f: 1\n")
    assert "catch.csv: this file is an input" in cli.error("vpa", job, "--csv", ".")
    assert "a stock needs weights" in cli.error("vpa", job, "--save", "stock.yaml")


def test_a_protected_folder_or_file_is_refused(cli, idle, crowded, monkeypatch):
    def deny(*_):
        raise PermissionError(errno.EACCES, "Permission denied")

    idle("isoe")
    job = ("isoe", DECKS / "isoe_mackerel.dat")
    with monkeypatch.context() as patch:  # modes would not stop an administrator
        patch.setattr(os, "access", lambda *_: False)
        assert "file: cannot be written: it is read-only" in cli.error(*job, "--punch", "file")
    monkeypatch.setattr(Path, "touch", deny)
    for option in ("--punch", "--csv"):
        assert "cannot be written: permission denied" in cli.error(*job, option, "folder/new")


def test_a_file_may_go_in_the_new_folder_of_tables(cli):
    cli("run", "isoe", DECKS / "isoe_mackerel.dat", "--csv", "new/tables", "--punch", "new/cards")
    assert Path("new/cards").read_text()
    assert Path("new/tables/growth.csv").read_text()


def test_a_full_disk_loses_only_the_files_that_did_not_fit(cli, write, monkeypatch):
    def write_a_little(path, data):
        with path.open("wb") as stream:
            stream.write(data[:5000])
        if len(data) > 5000:
            raise OSError(errno.ENOSPC, "No space left on device")

    write("a.svg", "old")
    monkeypatch.setattr(Path, "write_bytes", write_a_little)
    result = cli("run", "isoe", DECKS / "isoe_mackerel.dat", "--json", "--csv", "out", "--plot", "a.svg", status=1)
    assert json.loads(result.stdout)["tables"]["per_recruit"]
    for name in (Path("out/per_recruit.csv"), "a.svg"):
        assert f"failed: {name}: cannot be written: no space left on device" in result.stderr
    assert {path.name for path in Path().rglob("*")} == {"out", "growth.csv", "unfished.csv", "a.svg"}
    assert Path("a.svg").read_text() == "old"


def test_a_figure_that_the_results_leave_out_loses_nothing_else(cli):
    options = ("--csv", "out", "--plot", "a.png", "--figure", "eggs_per_recruit")
    result = cli("run", "refpoints", DECKS / "atlantic_at_age.csv", *options, status=2)
    assert 'there is no figure "eggs_per_recruit"' in result.stderr
    assert "F0.1" in result.stdout
    assert Path("out/curves.csv").exists()


OTHER_JOBS = [
    ("vpa", "vpa_simulated.yaml", {"retrospective": 1}),
    ("vpa", "vpa_anderson_adapt.yaml", {"leave_one_out": False}),
    ("vpa", "mackerel_catch.csv", {"ages": "1-5", "m": 0.5, "terminal_f": 1, "sensitivity": 0.5}),
    ("recruit", "recruit_screen.yaml", {"spawners_per_recruit": 3}),
    ("quotae", "quotae_california.yaml", {}),
    ("refpoints", "atlantic_at_age.csv", {"recruitment": "50*SPOP/(1+0.02*SPOP)", "fecundity": 10}),
    ("mse", "mse_simulated.yaml", {"replicates": 5, "f": 0.2, "btrigger": 0, "years": 5}),
]


@pytest.mark.parametrize(("program", "name", "options"), [(key, *job) for key, job in JOBS.items()] + OTHER_JOBS)
def test_what_a_program_declares_agrees_with_what_it_gives(program, name, options):
    result = fishsim.run(program, DECKS / name, **options)
    declared = possible_figures(program, read_input(program, DECKS / name, options, Notes()))
    assert set(named_panels(result.figures())) <= set(declared)
    assert sure_tables(program)
    assert all(result.tables[table] for table in sure_tables(program))
