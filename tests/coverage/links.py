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
    drift: float = 0.0  # the rise of each series over all the years; ln recruits fall by half as much
    reversed_years: int = 0  # the last, in which the effect has the other sign


CASES = (
    Case("One series of noise", 1),
    Case("The best of 50 series of noise", 50),
    Case("One series of noise, where it and recruitment have an autocorrelation of 0.7", 1, rho=0.7),
    Case("The best of 50 such series", 50, rho=0.7),
    Case("A series that rises while recruitment falls, with no link between them", 1, drift=3),
    Case("A link that reverses in the last eight years", 1, effect=0.6, reversed_years=8),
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
    drift = case.drift * np.linspace(0, 1, len(YEARS))
    series = {f"x{number}": noise(random, case.rho) + drift for number in range(case.series)}
    ssb = 1000 * np.exp(0.5 * noise(random, 0.7))
    effect = np.where(YEARS[-1] - case.reversed_years < YEARS, -case.effect, case.effect)
    recruits = 3 * ssb * np.exp(-ssb / 1500 + effect * series["x0"] - drift / 2 + 0.5 * noise(random, case.rho))
    return fishsim.run("recruit", {"year": YEARS, "ssb": ssb, "rec": recruits}, environment={"year": YEARS, **series})


def passes(case, seed):
    return "The environmental link predicts later years" in fitted(case, seed).pages()


if __name__ == "__main__":
    print("| Case | Passed |\n|---|--:|")
    for case in CASES:
        print(f"| {case.title} | {sum(passes(case, seed) for seed in range(STOCKS))} |", flush=True)
