"""A thousand bootstrap refits of XSA on Irish Sea plaice, beside the compiled reference."""

from tests.benchmarks.timing import Figure, in_turns, peer_data, run_fishsim

CONTROLS = "{fse: 1.5, rage: -1, qage: 6, shk_ages: 4, tsrange: 100, tspower: 0}"


def assess(*options):
    return run_fishsim(
        "run", "vpa", peer_data("tuning/plaice_irish"), "--plus-group", "--method", "xsa", "--xsa", CONTROLS, *options
    )


def measure(reference):
    peaks = []
    fortran, ours = in_turns(reference.run_sweep, lambda: peaks.append(assess("--bootstrap", 1000)), rounds=5)
    yield Figure("1,000 XSA refits, time over the reference's", ours / fortran, f"{ours:.2f} s", at_most=20)
    yield Figure("1,000 XSA refits, peak MB", max(peaks), "one process", at_most=500)
