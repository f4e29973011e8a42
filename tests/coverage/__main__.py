"""Count how often stated intervals, risks and chances come true: python -m tests.coverage [CASE ...]"""

import argparse
import os
import sys
from concurrent.futures import ProcessPoolExecutor
from functools import partial

from threadpoolctl import threadpool_limits

from tests.coverage.report import is_too_close_to_call, markdown, missed_goals, percentages
from tests.coverage.stocks import CASES
from tests.coverage.trials import METHODS, ONLY_IN, trial

MORE_WHERE_CLOSE = 3  # times as many stocks, where a count is too near its goal to say that it is met or missed


def read_arguments(words):
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cases", nargs="*", metavar="CASE", help=f"any of {', '.join(CASES)} [default: all]")
    parser.add_argument("--methods", nargs="+", choices=METHODS, default=list(METHODS), help="[default: all]")
    parser.add_argument("--stocks", type=int, default=200, help="how many for each case [default: 200]")
    parser.add_argument("--first-seed", type=int, default=0, help="develop on other seeds than the manual's 0")
    parser.add_argument("--workers", type=int, default=os.cpu_count(), help="processes [default: one a core]")
    arguments = parser.parse_args(words)
    if unknown := set(arguments.cases) - set(CASES):
        parser.error(f"unknown case: {', '.join(unknown)}")
    if arguments.stocks < 1 or arguments.workers < 1 or arguments.first_seed < 0:
        parser.error("--stocks and --workers must be at least 1, and --first-seed at least 0")
    return arguments


def count(arguments, each):
    """`each` is `map`, or that of a pool of workers."""
    first, later = arguments.first_seed, arguments.first_seed + arguments.stocks
    results = {}
    for case in arguments.cases or CASES:
        for method in arguments.methods:
            if case not in ONLY_IN.get(method, CASES):
                continue
            one = partial(trial, case, method)
            trials = list(each(one, range(first, later)))
            if is_too_close_to_call(case, method, percentages(trials)):
                trials += each(one, range(later, first + MORE_WHERE_CLOSE * arguments.stocks))
            results[case, method] = percentages(trials)
            print(f"done: {case}, {method}", file=sys.stderr, flush=True)
    return results


def main(words=None):
    arguments = read_arguments(words)
    if arguments.workers == 1:
        with threadpool_limits(1):
            results = count(arguments, map)
    else:
        with ProcessPoolExecutor(arguments.workers, initializer=threadpool_limits, initargs=(1,)) as pool:
            results = count(arguments, pool.map)
    print(f"Each figure is a percentage, over at least {arguments.stocks} stocks for each case.\n")
    print(markdown(results))
    missed = list(missed_goals(results))
    for miss in missed:
        print(f"MISSED: {miss}", file=sys.stderr)
    return 1 if missed else 0


if __name__ == "__main__":
    sys.exit(main())
