"""Measure speed as ratios within one run: python -m tests.benchmarks --reference PATH [NAME ...]"""

import argparse
import compileall
import importlib
import os
import platform
import sys

from tests.benchmarks.timing import ROOT, Reference

SUITES = ("decks", "fitting", "cohorts", "tuning", "state_space", "risk", "mse", "sam_feedback", "monthly", "reproduce")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--reference",
        default=os.environ.get("FISHSIM_REFERENCE"),
        help="the compiled QUOTAE, or a runner that prints its path for the arguments `where quotae`",
    )
    parser.add_argument("suites", nargs="*", metavar="NAME", help=f"any of {', '.join(SUITES)} [default: all]")
    arguments = parser.parse_args()
    if unknown := set(arguments.suites) - set(SUITES):
        parser.error(f"unknown benchmark: {', '.join(unknown)}")
    compileall.compile_dir(ROOT / "fishsim", quiet=1)  # as an install does
    reference = Reference(arguments.reference)
    print(f"Python {platform.python_version()}, {platform.machine()}, {os.cpu_count()} cores")
    missed = 0
    for suite in arguments.suites or SUITES:
        for figure in importlib.import_module(f"tests.benchmarks.{suite}").measure(reference):
            print(figure, flush=True)
            missed += not figure.met
    return 1 if missed else 0


if __name__ == "__main__":
    sys.exit(main())
