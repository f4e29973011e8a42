"""Mutate valid inputs, and report any outcome but a result or a plain error: python -m tests.fuzz TARGET SECONDS"""

import random
import re
import shutil
import signal
import sys
import tempfile
import time
import traceback
import warnings
from pathlib import Path

import fishsim
from fishsim.writers.tidy import json_text
from tests.support import DECKS, GOLDEN, sample

LOWESTOFT = "Catch in numbers\n1 2\n1990 1995\n1 4\n1\n" + "".join(f"{9 + n} {20 - n} 7.5 {n + 1}\n" for n in range(6))
FORMAT_DECK = (
    "/PROBLEM TITLE IS 'T'.\n/INPUT VARIABLES ARE 2. FORMAT IS '{}'.\n/REGRESS DEPENDENT IS 1. NUMBER IS 7. PARAMETERS ARE 2.\n/PARAMETER INITIAL ARE 1, 1.\n/END\n"
    + "".join(f"{n * n:6d}{n:6d}\n" for n in range(1, 9))
)
RULES = """stock: simulated/stock.csv
mean_f_ages: 3-6
recruitment: {model: ricker, parameters: {a: 2.1, b: 1.6e-5}, sigma: 0.5, rho: 0.2}
years: 12
blim: 20%
f: [0.2, 0.4]
btrigger: 40%
closed_below: 10%
catch: 15000
quota_proportion: 0.3
lower_quota_level: 20000
age_at_recruitment: [fleet, 3]
max_decrease: 0.2
max_f: 2
ssb_cv: 0.2
catch_cv: 0.1
first_catch: 9000
rebuild_by: 2030
max_risk: 0.5
trajectories: best
"""
VPA = {"m": 0.5, "terminal_f": 1}
RICKER = {"recruitment": "ricker-nonlinear"}


def files(program, pattern, options=None):
    paths = sorted(path for path in DECKS.glob(pattern) if "sweep" not in path.name)
    return [(program, path.suffix, "{}", path.read_text(), options or {}) for path in paths]


# Each seed is a program, a file ending, a text with a gap, what to mutate and put in the gap, and options.
TARGETS = {
    "cards": files("isoe", "isoe_*.dat")
    + files("quotae", "quotae_[to]*.dat")
    + files("quotae", "quotae_c*.dat", RICKER),
    "formats": [
        ("bmdp3r", ".dat", FORMAT_DECK, text, {}) for text in ("(2F6.0)", "(T1,F6.2,1X,2(I5/))", "(1(F6.0),E6.1,A4)")
    ],
    "bmdp": files("bmdp3r", "bmdp3r_*.dat"),
    "formulas": [
        ("quotae", ".dat", "REC={}\n" + sample("quotae_california.dat"), text, {})
        for text in ("0.88*SPOP*EXP(-2.5E-6*SPOP)", "MIN(SPOP,4E4)**(1/2)+ALOG(TPOP+1)-ABS(SIN(-2))")
    ],
    "lowestoft": [
        ("vpa", ".dat", "{}", LOWESTOFT, VPA),
        ("trends", ".dat", "{}", LOWESTOFT, {"degree": 0, "years": "1990-1993"}),
    ],
    "tables": files("vpa", "*c_catch.csv", VPA)
    + files("recruit", "mackerel_biomass.csv")
    + files("refpoints", "*_at_age.csv")
    + files("trends", "sardine_*.csv", {"simulations": 10}),
    "yaml": [
        seed
        for name in ("isoe", "quotae", "bmdp3r", "recruit", "vpa", "refpoints", "project")
        for seed in files(name, f"{name}_*.yaml")
    ],
    "simulations": files("risk", "risk_*.yaml", {"replicates": 3, "workers": 1})
    + files("monthly", "monthly_*.yaml", {"years": 1})
    + files("trends", "trends_*.yaml", {"simulations": 10}),
    "tuning": [
        ("vpa", ".yaml", "{}", sample(name), {"leave_one_out": False})
        for name in ("vpa_simulated.yaml", "vpa_anderson_adapt.yaml")
    ]
    + [("surveys", ".txt", "{}", sample("simulated/fleet.txt"), {"method": method}) for method in ("xsa", "adapt")],
    "harvest": [
        *files("mse", "mse_*.yaml", {"replicates": 3, "years": 30, "burn_in": 20}),
        ("mse", ".yaml", "{}", RULES, {"replicates": 3}),
        *files(
            "mse", "simulated/stock.csv", {"replicates": 3, "years": 8, "f": 0.3, "blim": 1e4, "biology": "resampled"}
        ),
    ],
    "results": [
        ("diff", path.suffix, "{}", path.read_text(), {})
        for path in sorted(GOLDEN.glob("*.*"))
        if path.stat().st_size < 30_000
    ],
}
NUMBERS = [
    "0",
    "-1",
    "1",
    "2",
    "0.0",
    "1e-300",
    "1e300",
    "1e999",
    "99999999999999999999",
    "0.999999",
    "1e-9",
    "500",
    "-0",
    "nan",
    "",
    "3-1",
    "1,5",
]
PIECES = [
    *"\n\t ,;.:-+*/()[]{}'\"=#&|!EDFXTI09",
    "**",
    "\u00a0",
    "\u0663",
    "\u00b2",
    "é",
    "null",
    "[]",
    "{}",
    "none",
    "true",
    "\f",
    "\x85",
]


def mutated(text, chance):
    for _ in range(chance.choice((1, 1, 1, 2, 4))):
        kind = chance.randrange(8)
        pattern = (
            (r"-?\d[\d.]*", r"-?\d[\d.]*", r"\w+", r".*\n", r"[\[{(][^\[\]{}()]*[\]})]")[kind] if kind < 5 else r"(?s)."
        )
        if not (spots := list(re.finditer(pattern, text))):
            continue
        spot = chance.choice(spots[: chance.choice((20, 200, len(spots)))])
        other = chance.choice(spots)[0]
        choices = (
            NUMBERS,
            [chance.choice(NUMBERS).rjust(len(spot[0])), other],
            [other, "", *PIECES],
            ["", spot[0] * 2, other],
            [other, *NUMBERS, *PIECES],
            PIECES,
            [spot[0] + piece for piece in PIECES],
            ["", None],
        )
        new = chance.choice(choices[kind])
        text = text[: spot.start()] + ("" if new is None else new + text[spot.end() :])
    return text


def attempt(program, path, options):
    """Raises whatever a user would have met as a traceback or a stray warning."""
    with warnings.catch_warnings():
        warnings.simplefilter("error", RuntimeWarning)
        try:
            if program == "diff":
                fishsim.diff(path, path)
            else:
                suite = {"surveys": path, "plus_group": True, "leave_one_out": False}
                job = ("vpa", path.parent / "simulated") if program == "surveys" else (program, path)
                result = fishsim.run(*job, **options, **suite if program == "surveys" else {})
                result.pages(), result.answer(), result.figures(), json_text(result)
        except (fishsim.InputError, fishsim.ComputationError) as error:
            # An overflow gives a plain error, but from numbers of ordinary size it is still a fault.
            if isinstance(error.__context__, ArithmeticError) and b"1e300" not in path.read_bytes():
                raise error.__context__ from None
            return str(error)
    return None


def cases(target, seed, folder):
    shutil.copytree(DECKS, folder, dirs_exist_ok=True)
    chance = random.Random(seed)
    while True:
        program, ending, frame, text, options = chance.choice(TARGETS[target])
        path = Path(folder, f"mutant{ending}")
        path.write_text(frame.replace("{}", mutated(text, chance), 1), encoding="utf-8")
        yield program, path, options


def main(target, seconds):
    def too_slow(*_):
        raise TimeoutError

    signal.signal(signal.SIGALRM, too_slow)
    folder, seen, end, count, refused = tempfile.mkdtemp(), set(), time.monotonic() + float(seconds), 0, 0
    for program, path, options in cases(target, time.time_ns(), folder):
        signal.alarm(20)
        try:
            refused += attempt(program, path, options) is not None
        except Exception as error:
            frame = [one for one in traceback.extract_tb(error.__traceback__) if "fishsim" in Path(one.filename).parts][
                -1
            ]
            if (key := (type(error), frame.filename, frame.lineno)) not in seen:
                seen.add(key)
                print(
                    f"{program} {shutil.copy(path, path.with_stem(f'fault{len(seen)}'))} {options}\n  {frame.filename}:{frame.lineno} {error!r:.150}",
                    flush=True,
                )
        signal.alarm(0)
        count += 1
        if time.monotonic() > end:
            break
    print(f"{target}: {count} inputs, {refused} refused, {len(seen)} kinds of fault")
    return bool(seen)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
