"""`python -m tests.laws [PROGRAM ...] [--seed N] [--match TEXT] [--excused]` lists the trials that break a law."""

import argparse

from fishsim.programs import SUMMARIES
from tests.laws.excuses import excuse_for
from tests.laws.sweep import LAWS, SEED, trials_of


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("programs", nargs="*", default=list(SUMMARIES))
    parser.add_argument("--seed", type=int, default=SEED, help="that of the random stocks")
    parser.add_argument("--match", default="", help="run only the trials with this in their names")
    parser.add_argument("--excused", action="store_true", help="list those that excuses.py allows, too")
    arguments = parser.parse_args()
    for program in arguments.programs:
        for law in LAWS:
            trials = [trial for trial in trials_of(law, program, arguments.seed) if arguments.match in trial.name]
            for trial in trials:
                if (arguments.excused or not excuse_for(law, trial.name)) and (fault := trial.fault()):
                    print(f"{law}: {trial.name}: {fault}")
            print(f"{program}: {len(trials)} trials of {law}")


if __name__ == "__main__":
    main()
