"""EqSim's job on the North Sea plaice, and full feedback on the Irish Sea's, beside the compiled reference."""

import tempfile
from pathlib import Path

from tests.benchmarks.timing import SWEEP_STOCK_YEARS, Figure, in_turns, peak_megabytes, peer_data, run_fishsim
from tests.benchmarks.tuning import assess

WORKERS = 2
RUN_B = (
    "--plus-group --mean-f-ages 2-6 --biology-years 2008-2017 --selectivity-years 2013-2017 --biology resampled "
    "--recruitment 13.44*SPOP/(1+1.064e-5*SPOP) --predicts median --sigma 0.475 --rho 0.4 --f-cv 0.212 --f-phi 0.423 "
    f"--blim 207000 --f 0:0.8:0.025 --workers {WORKERS}"
)
FEEDBACK = f"--assessment xsa --f 0.3 --btrigger 3000 --blim 2000 --replicates 500 --years 20 --workers {WORKERS}"


def measure(reference):
    job = ("run", "mse", peer_data("harvest/eqsim_ple4_plaice/stock.csv"), *RUN_B.split())
    for replicates, goal, rounds in ((1000, 1.5, 7), (10_000, 4, 3)):

        def sweep(replicates=replicates):
            run_fishsim(*job, "--replicates", replicates)

        fortran, ours = in_turns(reference.run_sweep, sweep, rounds=rounds)
        ratio = 33 * replicates * 200 / ours * fortran / SWEEP_STOCK_YEARS
        yield Figure(f"mse with {replicates:,} replicates, speed over the reference's", ratio, f"{ours:.2f} s", goal)
    peak = max(peak_megabytes(*job, "--replicates", replicates) for replicates in (1000, 10_000))
    yield Figure("mse, peak MB", peak * (WORKERS + 1), "the largest process, times the processes", at_most=1000)
    with tempfile.TemporaryDirectory() as folder:
        assess("--save", stock := Path(folder) / "stock.yaml")
        fortran, ours = in_turns(
            reference.run_sweep, lambda: run_fishsim("run", "mse", stock, *FEEDBACK.split()), rounds=2
        )
    yield Figure("full feedback, time over the reference's", ours / fortran, f"{ours:.1f} s", at_most=250)
