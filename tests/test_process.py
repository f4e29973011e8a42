"""The installed commands, as whole processes."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

from tests.support import DECKS, GOLDEN, RICKER

BIN = Path(sys.executable).parent


@pytest.mark.parametrize("name", ["isoe_rockfish", "quotae_transport"])
def test_short_forms_read_standard_input(name):
    deck = (DECKS / f"{name}.dat").read_bytes()
    for source in (["-"], []):
        result = subprocess.run([BIN / name.split("_")[0], *source], input=deck, capture_output=True, check=True)
        assert result.stdout == (GOLDEN / f"{name}.out").read_bytes()


def test_the_exit_status_reaches_the_shell():
    assert (
        subprocess.run([BIN / "quotae", DECKS / "isoe_mackerel.dat"], capture_output=True, check=False).returncode == 2
    )


@pytest.mark.parametrize("deck", ["isoe_mackerel.dat", "quotae_transport.dat", "quotae_transport.yaml"])
def test_a_deck_run_imports_none_of_scipy_matplotlib_and_pandas(deck):
    command = [sys.executable, "-X", "importtime", "-m", "fishsim", "run", deck.split("_")[0], DECKS / deck]
    imports = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    assert "numpy" in imports
    assert "scipy" not in imports
    assert "matplotlib" not in imports
    assert "pandas" not in imports


@pytest.mark.parametrize(
    "arguments",
    [
        ["isoe", DECKS / "isoe_weights.yaml"],
        ["quotae", DECKS / "quotae_california.dat", *RICKER],
        ["quotae", DECKS / "quotae_california.dat", "--recruitment", "rikker"],
        ["isoe", "no such file"],
    ],
)
def test_a_plain_deck_run_skips_click_and_gives_what_click_would(cli, arguments):
    command = [sys.executable, "-X", "importtime", "-m", "fishsim", "run", *arguments]
    plain, usual = subprocess.run(command, capture_output=True, text=True), cli("run", *arguments, status=None)
    remarks = "".join(line for line in plain.stderr.splitlines(True) if not line.startswith("import time"))
    assert (plain.returncode, plain.stdout, remarks) == (usual.exit_code, usual.stdout, usual.stderr)
    assert "click" not in plain.stderr


def test_a_closed_pipe_ends_the_run_quietly():
    command = [BIN / "quotae", DECKS / "quotae_sweep.dat", *RICKER]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdout.read(10)
        process.stdout.close()
        assert all(line.startswith(b"warning") for line in process.stderr)
    assert process.returncode == 141


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="there is no device that is always full")
@pytest.mark.parametrize("options", [[], ["--punch", "/dev/full"], ["--help"]])
def test_a_full_disk_gives_a_plain_message(options):
    with Path("/dev/full").open("w") as full:
        command = [BIN / "isoe", DECKS / "isoe_mackerel.dat", *options]
        result = subprocess.run(command, stdout=full, stderr=subprocess.PIPE, text=True, check=False)
    assert result.returncode == 1
    assert result.stderr.endswith("cannot be written: no space left on device\n")
    assert "Traceback" not in result.stderr


@pytest.mark.parametrize(
    ("variable", "value"),
    [
        ("MPLBACKEND", "module://matplotlib_inline.backend_inline"),
        ("MPLBACKEND", "nonsense"),
        ("MATPLOTLIBRC", "text.usetex: True\nfont.family: Nonesuch\nsavefig.bbox: tight\nno.such.key: 1\n"),
    ],
)
def test_a_plot_is_the_same_under_any_settings_of_matplotlib(tmp_path, variable, value):
    (tmp_path / "settings").write_text(value)
    changed = {variable: value if variable == "MPLBACKEND" else str(tmp_path / "settings")}
    for name, environment in (("plain.svg", os.environ), ("other.svg", os.environ | changed)):
        command = [BIN / "isoe", DECKS / "isoe_weights.dat", "--plot", tmp_path / name]
        said = subprocess.run(command, capture_output=True, env=environment, check=True, text=True).stderr
        assert not [line for line in said.splitlines() if not line.startswith("note: ") or "weight" not in line]
    assert (tmp_path / "plain.svg").read_bytes() == (tmp_path / "other.svg").read_bytes()
