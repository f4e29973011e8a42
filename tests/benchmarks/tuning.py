"""A thousand bootstrap refits of XSA on Irish Sea plaice, beside the compiled reference."""

from tests.benchmarks.timing import Figure, in_turns, peak_megabytes, peer_data, run_fishsim

CONTROLS = "{fse: 1.5, rage: -1, qage: 6, shk_ages: 4, tsrange: 100, tspower: 0}"


def assess(*options, run=run_fishsim):
    return run(
        "run", "vpa", peer_data("tuning/plaice_irish"), "--plus-group", "--method", "xsa", "--xsa", CONTROLS, *options
    )


def measure(reference):
    fortran, ours = in_turns(reference.run_sweep, lambda: assess("--bootstrap", 1000), rounds=5)
    yield Figure("1,000 XSA refits, time over the reference's", ours / fortran, f"{ours:.2f} s", at_most=20)
    yield Figure(
        "1,000 XSA refits, peak MB", assess("--bootstrap", 1000, run=peak_megabytes), "one process", at_most=500
    )
