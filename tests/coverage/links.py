"""Count how often recruit's test passes an environmental link, real or not: python -m tests.coverage.links"""

from typing import NamedTuple

import numpy as np

import fishsim

YEARS = np.arange(1980, 2020)
STOCKS = 100


class Case(NamedTuple):
    title: str
    series: int
    rho: float = 0.0  # of the series, and of the recruitment deviations
    effect: float = 0.0  # of one standard deviation of the first series on ln recruits, whose own scatter is 0.5


CASES = (
    Case("One series of noise", 1),
    Case("The best of 50 series of noise", 50),
    Case("One series of noise, where it and recruitment have an autocorrelation of 0.7", 1, rho=0.7),
    Case("The best of 50 such series", 50, rho=0.7),
    Case("A real link that explains 39% of the deviations", 1, effect=0.4),
    Case("A real link that explains 59%, among 49 series of noise", 50, effect=0.6),
)


def noise(random, rho):
    values = random.standard_normal(len(YEARS))
    for year in range(1, len(YEARS)):
        values[year] = rho * values[year - 1] + np.sqrt(1 - rho**2) * values[year]
    return values


def fitted(case, seed):
    random = np.random.default_rng(seed)
    series = {f"x{number}": noise(random, case.rho) for number in range(case.series)}
    ssb = 1000 * np.exp(0.5 * noise(random, 0.7))
    recruits = 3 * ssb * np.exp(-ssb / 1500 + case.effect * series["x0"] + 0.5 * noise(random, case.rho))
    return fishsim.run("recruit", {"year": YEARS, "ssb": ssb, "rec": recruits}, environment={"year": YEARS, **series})


def passes(case, seed):
    return "The environmental link predicts later years" in fitted(case, seed).pages()


if __name__ == "__main__":
    print("| Case | Passed |\n|---|--:|")
    for case in CASES:
        print(f"| {case.title} | {sum(passes(case, seed) for seed in range(STOCKS))} |", flush=True)
