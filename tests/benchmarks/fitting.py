"""The bootstrap beside a plain SciPy loop, and the memory of a large fit."""

import tempfile
from pathlib import Path

import numpy as np
from scipy.optimize import least_squares

from fishsim.models.fitting.curve_fitting import CurveFitter, Observations
from tests.benchmarks.timing import ROOT, Figure, in_turns, peak_megabytes


def measure(reference):
    table = np.genfromtxt(ROOT / "decks" / "mackerel_biomass.csv", delimiter=",", names=True)
    spawners, recruits = table["spawning_biomass"], table["recruit_biomass"]
    samples = np.random.default_rng(1).multinomial(41, np.full(41, 1 / 41), size=1000)

    def ours():
        fitter = CurveFitter("ricker", False, Observations(spawners, recruits))
        fitter.fit()
        return fitter.refit(samples.astype(float))[0]

    def plain():
        def fit(s, r, start):
            return least_squares(lambda p: p[0] * s * np.exp(-p[1] * s / 1e5) - r, start).x

        best = fit(spawners, recruits, [0.5, 0.2])
        return np.array([fit(spawners.repeat(n), recruits.repeat(n), best) for n in samples]) / [1, 1e5]

    assert np.median(np.abs(ours() / plain() - 1)) < 1e-3
    fast, slow = in_turns(ours, plain, rounds=3)
    yield Figure(
        "1,000 bootstrap refits, time over a SciPy loop's",
        fast / slow,
        f"{fast:.3f} s against {slow:.2f} s",
        at_most=1,
    )

    random = np.random.default_rng(2)
    s = random.uniform(1, 500, 100_000)
    rows = [
        f"{a:.3f},{b:.3f}\n" for a, b in zip(s, 3 * s * np.exp(-0.005 * s + random.normal(0, 0.3, len(s))), strict=True)
    ]
    control = "/INPUT VAR=2. FORMAT=FREE. /REGRESS DEP=2. NUMBER=6. /END\n"
    with tempfile.TemporaryDirectory() as folder:
        for program, opening in (("recruit", "spawners,recruits\n"), ("bmdp3r", control)):
            path = Path(folder) / program
            path.write_text(opening + "".join(rows))
            peak = max(peak_megabytes("run", program, path, *options) for options in ([], ["--json"]))
            yield Figure(f"{program} with 100,000 cases, peak MB", peak, "pages or JSON", at_most=300)
