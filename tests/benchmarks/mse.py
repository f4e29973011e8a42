"""EqSim's job on the North Sea plaice, and full feedback on the Irish Sea's, beside the compiled reference."""

import tempfile
from functools import partial
from pathlib import Path

from tests.benchmarks.timing import SWEEP_STOCK_YEARS, Figure, in_turns, peak_megabytes, peer_data, run_fishsim
from tests.benchmarks.tuning import assess

WORKERS = 2
RUN_B = (
    "--plus-group --mean-f-ages 2-6 --biology-years 2008-2017 --selectivity-years 2013-2017 --biology resampled "
    "--recruitment 13.44*SPOP/(1+1.064e-5*SPOP) --predicts median --sigma 0.475 --rho 0.4 --f-cv 0.212 --f-phi 0.423 "
    f"--blim 207000 --workers {WORKERS}"
)
FEEDBACK = f"--assessment xsa --f 0.3 --btrigger 3000 --blim 2000 --replicates 500 --years 20 --workers {WORKERS}"

# One F with many triggers, since a sweep of F would have the built-in rule look for reference points too.
TRIGGERS = "100000:420000:10000"
ICES_RULES = (
    ("--f", "0.45", "--btrigger", TRIGGERS),
    ("--rule", "F=0.45*MIN(1,SSB/trigger)", "--rule-parameter", f"trigger={TRIGGERS}"),
)


def _simulate(stock, rules):
    run_fishsim("run", "mse", stock, *RUN_B.split(), *rules, "--replicates", 3000)


def measure(reference):
    stock = peer_data("harvest/eqsim_ple4_plaice/stock.csv")
    job = ("run", "mse", stock, *RUN_B.split(), "--f", "0:0.8:0.025")
    for replicates, goal, rounds in ((1000, 1.5, 7), (10_000, 4, 3)):

        def sweep(replicates=replicates):
            run_fishsim(*job, "--replicates", replicates)

        fortran, ours = in_turns(reference.run_sweep, sweep, rounds=rounds)
        ratio = 33 * replicates * 200 / ours * fortran / SWEEP_STOCK_YEARS
        yield Figure(f"mse with {replicates:,} replicates, speed over the reference's", ratio, f"{ours:.2f} s", goal)
    built_in, formula = in_turns(*(partial(_simulate, stock, rules) for rules in ICES_RULES), rounds=7)
    detail = f"{formula:.2f} s against {built_in:.2f} s"
    yield Figure("the ICES rule as a formula, time over the built-in rule's", formula / built_in, detail, at_most=1.5)
    peak = max(peak_megabytes(*job, "--replicates", replicates) for replicates in (1000, 10_000))
    yield Figure("mse, peak MB", peak * (WORKERS + 1), "the largest process, times the processes", at_most=1000)
    with tempfile.TemporaryDirectory() as folder:
        assess("--save", tuned := Path(folder) / "stock.yaml")
        fortran, ours = in_turns(
            reference.run_sweep, lambda: run_fishsim("run", "mse", tuned, *FEEDBACK.split()), rounds=2
        )
    yield Figure("full feedback, time over the reference's", ours / fortran, f"{ours:.1f} s", at_most=250)
