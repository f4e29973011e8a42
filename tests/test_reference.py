"""Random decks through both fishsim and the restored FORTRAN, whose runner FISHSIM_REFERENCE names."""

import os
import random
import re
import subprocess

import pytest

from tests.support import DECKS

RUNNER = os.environ.get("FISHSIM_REFERENCE")
DECK_COUNT = int(os.environ.get("FISHSIM_RANDOM_DECKS", "60"))
CURVES = [
    f"{form}-{fit}" for form in ("ricker", "cushing") for fit in ("nonlinear", "linear", "transport", "sea-level")
]
pytestmark = pytest.mark.skipif(not RUNNER, reason="FISHSIM_REFERENCE is not set")


def real(rng, value, width, decimals):
    """A field with its point punched or implied, as a coin falls."""
    explicit = re.sub(r"^(-?)0\.", r"\1.", f"{value:#.{decimals}f}")
    implied = str(round(value * 10**decimals))
    return (explicit if len(explicit) <= width and rng.random() < 0.5 else implied).rjust(width)


def isoe_deck(rng):
    runs = rng.randint(1, 3)
    cards = [f"{runs:2d} 1"]
    for _ in range(runs):
        equation, first = rng.randint(0, 1), rng.randint(1, 4)
        last, count = rng.randint(first + 1, 40), rng.choice([1, 7, 10, 11, 20])
        m = real(rng, rng.uniform(0.05, 1), 5, 3) + real(rng, rng.uniform(0, 0.2), 5, 3)
        rates = real(rng, rng.uniform(0.005, 0.85 / count), 5, 3) + f"{count:3d}"
        ages = f"{last:3d}{first:3d}{rng.randint(first, min(last, 12)):3d}"
        cards += ["RANDOM STOCK", "SECOND TITLE", f"{equation:3d}{ages}{m}{rng.randint(1, 3):3d}{rates}"]
        if equation:
            spans = [
                (200, 900, 10, 2),
                (0.08, 0.6, 10, 6),
                (-3, 0.2, 15, 9),
                (1e-7, 1e-6, 15, 12),
                (2.7, 3.3, 10, 6),
            ]
            cards.append("".join(real(rng, rng.uniform(low, high), *form) for low, high, *form in spans))
        else:
            weights = [real(rng, 30 * (1 - 0.85**age) ** 2, 6, 2) for age in range(1, 16)]
            cards += ["".join(weights[:10]), "".join(weights[10:])]
        cards.append("".join(real(rng, min(1, rng.uniform(0.1, 0.3) * age), 6, 4) for age in range(1, 11)))
    return cards


def quotae_deck(rng):
    runs, years, first = rng.randint(1, 3), rng.choice([1, 12, 30, 30, 100]), rng.choice([1, 1, 1, 2])
    last = rng.randint(first + 2, 12)
    cards = [f"{runs:2d}"]
    for run in range(runs):
        length, oldest = (rng.randint(1, years), rng.randint(first + 1, last)) if run else (years, last)
        flags = [rng.randint(0, 2), rng.randint(0, 1), 2, 2, rng.randint(0, 2)]
        cards.append("".join(f"{n:4d}" for n in [1950, length, first, rng.randint(first, oldest), oldest, *flags]))
        lower = rng.choice([0, rng.uniform(0, 30000)])
        levels = [9999999, lower, lower + rng.choice([0, rng.uniform(0, 50000)])]
        shares = [
            rng.uniform(0.1, 0.9),
            rng.choice([0, 0.1, 0.3]),
            rng.uniform(0, 0.3),
            rng.uniform(0, 0.1),
            0.02,
        ]
        rule = [real(rng, level, 8, 0) for level in levels] + [real(rng, share, 4, 2) for share in shares]
        cards.append("".join(rule) + f"{rng.choice([1, 3, 10, 16]):4d}")
        if not run:
            for age in range(first, last + 1):
                ratios = [min(1, 0.3 * age), 1 + 0.6 / age, 1 + 0.3 / age]
                cards.append(real(rng, rng.uniform(1e3, 9e4), 6, 0) + "".join(real(rng, r, 6, 4) for r in ratios))
            cards += [real(rng, rng.gauss(6.6, 0.1), 8, 2) + real(rng, rng.gauss(16, 0.5), 8, 2) for _ in range(years)]
            for low, high in ((11, 15), (-600, 0)):
                cards += [" " * 35 + "".join(f"{rng.randint(low, high):5d}" for _ in "123") for _ in range(years)]
    return cards


def reference(program, deck, *curve):
    environment = {**os.environ, "PUNCH": str(deck.with_suffix(".pun"))}
    return subprocess.run(["bash", RUNNER, program, deck, *curve], capture_output=True, env=environment, check=False)


def assert_within_one(ours, theirs):
    for line, expected in zip(ours.split("\n"), theirs.split("\n"), strict=True):
        if line != expected:
            assert len(line) == len(expected), (line, expected)
            for word, other in zip(line.split(), expected.split(), strict=True):
                assert word == other or abs(int(word) - int(other)) <= 1, (line, expected)


@pytest.mark.parametrize("seed", range(DECK_COUNT))
@pytest.mark.parametrize("program", ["isoe", "quotae"])
def test_random_deck(cli, write, tmp_path, program, seed):
    rng = random.Random(seed)
    for _ in range(20):  # the reference stops at a quota above the stock, and prints NaN for an extinct one
        deck = write("deck.dat", "\n".join((isoe_deck if program == "isoe" else quotae_deck)(rng)) + "\n")
        curve = [rng.choice(CURVES)] if program == "quotae" else []
        expected = reference(program, deck, *curve)
        if not re.search(rb"EXCEEDED|BLEWUP|NaN|\*\*|(?<![.\d])\d{9}", expected.stdout):
            break
    assert expected.returncode == 0, expected.stderr
    ours = cli("run", program, deck, *(["--recruitment", *curve] if curve else []), "--punch", "ours.pun")
    assert_within_one(ours.stdout, expected.stdout.decode())
    assert_within_one((tmp_path / "ours.pun").read_text(), (tmp_path / "deck.pun").read_text())


def test_the_sweep(cli, write):
    deck = write("sweep.dat", (DECKS / "quotae_sweep.dat").read_bytes())
    ours = cli("run", "quotae", deck, "--recruitment", "ricker-nonlinear")
    assert_within_one(ours.stdout, reference("quotae", deck, "ricker-nonlinear").stdout.decode())
