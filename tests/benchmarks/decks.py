"""QUOTAE beside the compiled reference, and both deck programs at ten times the grid."""

from dataclasses import replace

from fishsim.errors import Notes
from fishsim.models.population.isoe import yield_per_recruit
from fishsim.models.quota.quotae import simulate_quotas
from fishsim.programs.jobs import read_input
from tests.benchmarks.timing import ROOT, SWEEP, SWEEP_STOCK_YEARS, Figure, in_turns, run_fishsim


def measure(reference):
    deck = read_input("quotae", SWEEP, {"recruitment": "ricker-nonlinear"}, Notes())
    finer = [run._replace(quota_proportion_count=160, quota_proportion_step=0.005) for run in deck.runs]
    reference.run_sweep()
    fortran, kernel, process, tenfold = in_turns(
        reference.run_sweep,
        lambda: simulate_quotas(deck),
        lambda: run_fishsim("run", "quotae", SWEEP, "--recruitment", "ricker-nonlinear"),
        lambda: simulate_quotas(deck._replace(runs=tuple(finer))),
    )
    rates = f"{SWEEP_STOCK_YEARS / kernel / 1e6:.1f} against {SWEEP_STOCK_YEARS / fortran / 1e6:.2f}"
    yield Figure("quotae kernel, speed over the reference's", fortran / kernel, f"{rates} million stock-years/s", 8)
    times = f"{process:.3f} s against {fortran:.3f} s"
    yield Figure("quotae process, time over the reference's", process / fortran, times, at_most=0.75)
    yield Figure("quotae kernel, time for 10 times the grid", tenfold / kernel, f"{tenfold:.3f} s", at_most=12)

    rockfish = read_input("isoe", ROOT / "decks" / "isoe_rockfish.dat", {}, Notes()).runs[0]
    grids = [replace(rockfish, exploitation_rate_count=n, exploitation_rate_step=0.9 / n) for n in (1000, 10000)]
    small, large = in_turns(*(lambda grid=grid: yield_per_recruit(grid) for grid in grids))
    yield Figure("isoe kernel, time for 10 times the grid", large / small, f"{large:.3f} s", at_most=12)
