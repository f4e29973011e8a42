"""The state-space model: its speed beside SAM's, how its cost grows, and how often its intervals hold the truth."""

import csv
import tempfile
from pathlib import Path

import numpy as np

import fishsim
from fishsim.errors import Notes
from fishsim.programs.common.workers import with_one_thread
from fishsim.programs.jobs import read_input
from tests.benchmarks.timing import Figure, in_turns, peak_megabytes, peer_data
from tests.noisy_suite import NoisyStock

REFERENCE_BESIDE_SAM = 0.26  # seconds for the sweep deck, on the machine that timed SAM
SIMULATED_STOCKS = 200


def whole_fit(folder):
    inputs = read_input("sam", folder, {}, Notes())
    return lambda: inputs.method.fit(inputs.model.history, inputs.model.surveys)


def beside_sam(reference):
    folders = [path.parent for path in sorted(peer_data("state_space").glob("*/answers_fit.csv"))]
    theirs = [float(next(csv.DictReader((one / "answers_fit.csv").open()))["cpu_fit"]) for one in folders]
    runs = [lambda folder=folder: fishsim.run("sam", folder) for folder in folders]
    fishsim.run("sam", folders[0])
    with with_one_thread():
        fortran, *ours = in_turns(reference.run_sweep, *map(whole_fit, folders), *runs, rounds=5)
    ratios = np.array(theirs) * fortran / REFERENCE_BESIDE_SAM / np.reshape(ours, (2, -1))
    for what, own in zip(("a fit with standard errors", "the same, from files to tables"), ratios, strict=True):
        spread = f"{own.min():.0f} to {own.max():.0f} on {len(own)} stocks"
        yield Figure(f"{what}, speed over SAM's", np.exp(np.log(own).mean()), spread, at_least=15)


def growth(scratch):
    short, long = (NoisyStock(years=years).write(scratch / str(years)) for years in (50, 500))
    with with_one_thread():
        seconds = in_turns(whole_fit(short), whole_fit(long), rounds=3)
    yield Figure(
        "a fit, time for 10 times the years", seconds[1] / seconds[0], f"{seconds[1]:.2f} s for 500", at_most=12
    )
    yield Figure("a fit of 500 years, peak MB", peak_megabytes("run", "sam", long), "one process", at_most=300)


def warm_refits(scratch):
    inputs = read_input("sam", NoisyStock(years=50).write(scratch / "refits"), {}, Notes())
    method, history, surveys = inputs.method, inputs.model.history, inputs.model.surveys
    earlier = method.fit(*method.peeled(history, surveys, 1))
    with with_one_thread():
        warm, cold = in_turns(lambda: method.refit(history, surveys, earlier), lambda: method.fit(history, surveys))
    yield Figure(
        "a refit with one more year, time over a whole fit's", warm / cold, f"{warm * 1000:.0f} ms", at_most=0.5
    )


def coverage(scratch):
    held = {"sam": 0, "vpa": 0}
    xsa = {"method": "xsa", "bootstrap": 125, "leave_one_out": False}
    for seed in range(1, SIMULATED_STOCKS + 1):
        stock = NoisyStock(seed)
        folder = stock.write(scratch / "coverage")
        for program, settings in (("sam", {}), ("vpa", xsa)):
            table = fishsim.run(program, folder, plus_group=True, mean_f_ages="3-6", **settings).tables["intervals"]
            (row,) = np.flatnonzero((table["name"] == "spawning_biomass") & (table["year"] == 2024))
            held[program] += table["lower_95"][row] < stock.ssb[-2] < table["upper_95"][row]
    sam, xsa = (100 * count / SIMULATED_STOCKS for count in held.values())
    yield Figure("95% intervals that hold the last SSB, in percent", sam, f"XSA's: {xsa:g}", at_least=90)


def measure(reference):
    yield from beside_sam(reference)
    with tempfile.TemporaryDirectory() as scratch:
        for part in (growth, warm_refits, coverage):
            yield from part(Path(scratch))
