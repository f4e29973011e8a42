"""`reproduce` beside its samples run one by one."""

from fishsim.programs import PAPERS
from fishsim.programs.reproduce.claims import read_paper
from tests.benchmarks.timing import ROOT, Figure, in_turns, run_fishsim


def measure(reference):
    samples = [sample for name in PAPERS for sample in read_paper(ROOT / "golden" / "published", name).samples.values()]

    def one_by_one():
        for sample in samples:
            options = [f"--{key.replace('_', '-')}={value}" for key, value in sample.options.items()]
            run_fishsim("run", sample.program, ROOT / "decks" / sample.file, *options)

    apart, together = in_turns(one_by_one, lambda: run_fishsim("reproduce"), rounds=3)
    detail = f"{together:.2f} s against {apart:.2f} s for {len(samples)} runs"
    yield Figure("reproduce, time over that of its samples", together / apart, detail, at_most=1)
