"""What the benchmarks share."""

import os
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

ROOT = Path(__file__).parents[2]
SWEEP = ROOT / "decks" / "quotae_sweep.dat"
SWEEP_STOCK_YEARS = 99 * 5 * 16 * 100
FISHSIM = Path(sys.executable).with_name("fishsim")

# Linux counts a parent's memory in its child's peak, so a small process starts the one that is measured.
MEMORY_LAUNCHER = """
import resource, subprocess, sys
subprocess.run(sys.argv[1:], stdout=subprocess.DEVNULL, check=True)
print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)
"""


@dataclass
class Figure:
    what: str
    value: float
    detail: str
    at_least: float | None = None
    at_most: float | None = None

    @property
    def met(self):
        return self.value >= self.at_least if self.at_least else self.value <= self.at_most

    def __str__(self):
        goal = f"at least {self.at_least:g}" if self.at_least else f"at most {self.at_most:g}"
        return f"{'met   ' if self.met else 'MISSED'} {self.what}: {self.value:.3g} ({goal}; {self.detail})"


def peer_data(name):
    if "FISHSIM_PEER_DATA" not in os.environ:
        sys.exit("this benchmark needs FISHSIM_PEER_DATA")
    return Path(os.environ["FISHSIM_PEER_DATA"]).resolve() / name


def in_turns(*jobs, rounds=15):
    """Each job's best seconds. The jobs take turns, so that each has the same chance of a quiet spell."""
    seconds = [[] for _ in jobs]
    for _ in range(rounds):
        for job, times in zip(jobs, seconds, strict=True):
            start = time.perf_counter()
            job()
            times.append(time.perf_counter() - start)
    return [min(times) for times in seconds]


def run_fishsim(*arguments):
    """Run the command as a process."""
    with tempfile.TemporaryFile() as output:
        if subprocess.run([FISHSIM, *map(str, arguments)], stdout=output, stderr=output, cwd=ROOT).returncode:
            output.seek(0)
            sys.exit(output.read().decode()[-2000:])


def peak_megabytes(*arguments):
    """Run the command, and return the peak memory of the largest process that it used."""
    command = [sys.executable, "-c", MEMORY_LAUNCHER, FISHSIM, *map(str, arguments)]
    launcher = subprocess.run(command, capture_output=True, text=True, cwd=ROOT)
    if launcher.returncode:
        sys.exit(launcher.stderr[-2000:])
    return int(launcher.stdout) / (2**20 if sys.platform == "darwin" else 2**10)


class Reference:
    """The restored FORTRAN QUOTAE, timed as its bare binary."""

    def __init__(self, path):
        self._path = path

    @cached_property
    def binary(self):
        if not self._path:
            sys.exit("this benchmark needs --reference")
        path = Path(self._path).resolve()
        if path.read_bytes()[:2] != b"#!":
            return path
        return subprocess.check_output(["bash", path, "where", "quotae"], text=True).strip()

    def run_sweep(self):
        with (
            tempfile.TemporaryDirectory() as folder,
            SWEEP.open() as deck,
            tempfile.TemporaryFile() as output,
        ):
            subprocess.run([self.binary, "ricker-nonlinear"], stdin=deck, stdout=output, cwd=folder, check=True)
