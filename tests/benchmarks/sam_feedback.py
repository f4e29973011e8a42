"""Full feedback with the state-space model on North Sea cod: its time, memory, failures and accuracy."""

import csv
import tempfile
import time
from pathlib import Path

import numpy as np

from tests.benchmarks.timing import Figure, in_turns, peak_megabytes, peer_data, run_fishsim
from tests.cold_fits import misses_from_cold, refits_of

WORKERS = 2
F = 0.3
YEARS = 20
REPLICATES = 500
SAMPLED_REPLICATES = 10  # the first of the same run


def whole_job(reference, stock, tables):
    """It is long enough to be run once, between two spells of the reference."""
    options = f"--assessment sam --f {F} --replicates {REPLICATES} --years {YEARS} --workers {WORKERS}"
    before = in_turns(reference.run_sweep, rounds=5)
    start = time.perf_counter()
    peak = peak_megabytes("run", "mse", stock, *options.split(), "--csv", tables)
    ours = time.perf_counter() - start
    fortran = min(before + in_turns(reference.run_sweep, rounds=5))
    yield Figure("feedback with sam, time over the reference's", ours / fortran, f"{ours:.0f} s", at_most=500)
    yield Figure("its peak MB", peak * (WORKERS + 1), "the largest process, times the processes", at_most=1000)
    (rule,) = csv.DictReader((tables / "rules.csv").read_text().splitlines())
    failed, fits = int(rule["failed_fits"]), int(rule["fits"])
    yield Figure("its fits that fail, in percent", 100 * failed / fits, f"{failed} of {fits:,}", at_most=1)


def measure(reference):
    with tempfile.TemporaryDirectory() as folder:
        stock = Path(folder) / "stock.yaml"
        run_fishsim("run", "sam", peer_data("state_space/cod_ns"), "--save", stock)
        yield from whole_job(reference, stock, Path(folder) / "tables")
        _, years = refits_of(stock, f=F, years=YEARS, replicates=SAMPLED_REPLICATES)
    misses = 100 * misses_from_cold(years)
    detail = f"{len(misses)} refits, with a median of {np.median(misses):.2g}"
    yield Figure("its SSB from that of a cold fit, the most in percent", misses.max(), detail, at_most=0.1)
