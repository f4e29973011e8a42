"""`risk` on the sweep deck beside the compiled reference, and at ten times the replicates."""

from tests.benchmarks.timing import SWEEP, SWEEP_STOCK_YEARS, Figure, in_turns, peak_megabytes, run_fishsim

WORKERS = 2


def measure(reference):
    def risk(replicates, run=run_fishsim):
        options = ("--sigma", 0.6, "--rho", 0.5, "--seed", 1, "--limit", 20000, "--workers", WORKERS)
        return run("run", "risk", SWEEP, "--recruitment", "ricker-nonlinear", "--replicates", replicates, *options)

    fortran, ours = in_turns(reference.run_sweep, lambda: risk(100), rounds=7)
    rate = 100 * SWEEP_STOCK_YEARS / ours
    yield Figure(
        "risk process, speed over the reference's",
        rate * fortran / SWEEP_STOCK_YEARS,
        f"{ours:.2f} s, {rate / 1e6:.1f} million stock-years/s",
        12,
    )
    # One long run cannot catch a quiet spell, so it is held against ten short ones end to end.
    ten_small, large = in_turns(lambda: [risk(100) for _ in range(10)], lambda: risk(1000), rounds=1)
    yield Figure("risk, time for 10 times the replicates", 10 * large / ten_small, f"{large:.1f} s", at_most=11)
    peak = max(risk(replicates, peak_megabytes) for replicates in (100, 1000))
    yield Figure("risk, peak MB", peak * (WORKERS + 1), "the largest process, times the processes", at_most=500)
