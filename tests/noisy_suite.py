"""`python -m tests.noisy_suite` writes decks/noisy: a made-up stock whose catches err, and whose F is falling."""

from dataclasses import dataclass

import numpy as np

from tests.simulated_suite import STOCK
from tests.support import DECKS, table_text

FIRST_YEAR = 1990
TYPICAL_SEED = 52  # of the first 200, the one at which the errors of sam and of XSA are nearest to their medians
M, WEIGHT, CATCH_WEIGHT, MATURITY = map(np.array, (STOCK.m, STOCK.weight, STOCK.catch_weight, STOCK.maturity))
# By name: the first row, the time of year, and the catchability at each age from 1.
SURVEYS = {
    "Spring trawl": (0, 0.15, (0.002, 0.004, 0.005, 0.005, 0.005, 0.005, 0.005)),
    "Autumn trawl": (10, 0.75, (0.006, 0.008, 0.008, 0.007, 0.007)),
}


@dataclass
class NoisyStock:
    """It shares no code with the model. Each sd is that of a logarithm. The spring survey has a year with no catch yet."""

    seed: int = 1
    years: int = 35
    catch_sd: float = 0.25
    survey_sd: float = 0.3
    survival_sd: float = 0.08
    f_sd: float = 0.08

    def __post_init__(self):
        random = np.random.default_rng(self.seed)
        rows = self.years + 1
        trend = np.interp((np.arange(rows) - rows) % 36, [0, 15, 24, 35], [0.25, 0.8, 0.8, 0.25])
        departures = np.zeros((rows, 7))
        for row in range(1, rows):  # half of each step is common to the ages, and it fades, so that F stays in bounds
            step = np.sqrt(0.5) * (random.standard_normal() + random.standard_normal(7))
            departures[row] = 0.9 * departures[row - 1] + self.f_sd * step
        self.f = trend[:, None] * STOCK.selectivity * np.exp(departures[:, [0, 1, 2, 3, 4, 5, 6, 6]])
        z = self.f + M

        self.numbers = np.zeros((rows, 8))
        self.numbers[0] = 50_000 * np.exp(-np.r_[0, z[0, :-1].cumsum()])
        self.numbers[0, -1] /= 1 - np.exp(-z[0, -1])
        for row in range(1, rows):
            left = self.numbers[row - 1] * np.exp(-z[row - 1])
            survivors = np.r_[left[:-2], left[-2:].sum()] * np.exp(self.survival_sd * random.standard_normal(7))
            recruits = STOCK.recruits(self.numbers[row - 1] @ (WEIGHT * MATURITY))
            self.numbers[row] = recruits * np.exp(0.4 * random.standard_normal()), *survivors
        self.ssb = self.numbers @ (WEIGHT * MATURITY)
        self.mean_f = self.f[:, 2:6].mean(axis=1)

        caught = (self.numbers * self.f / z * (1 - np.exp(-z)))[:-1]
        self.catch = caught * np.exp(self.catch_sd * random.standard_normal(caught.shape))
        self.indices = {}
        for name, (first, time, q) in SURVEYS.items():
            present = (self.numbers * np.exp(-time * z))[first : None if time < 0.5 else -1, : len(q)]
            self.indices[name] = q * present * np.exp(self.survey_sd * random.standard_normal(present.shape))

    def tuning_text(self):
        lines = ["Simulated surveys", "102"]
        for name, (first, time, q) in SURVEYS.items():
            index = self.indices[name]
            years = f"{FIRST_YEAR + first} {FIRST_YEAR + first + len(index) - 1}"
            lines += [name, years, f"1 1 {time - 0.05:.2f} {time + 0.05:.2f}", f"1 {len(q)}"]
            lines += [" ".join(["1", *(f"{value:.4g}" for value in row)]) for row in index]
        return "\n".join([*lines, ""])

    def files(self, names=("cn.dat", "cw.dat", "sw.dat", "nm.dat", "mo.dat", "survey.dat")):
        """The text of each file, by default under SAM's names."""
        last = FIRST_YEAR + self.years - 1
        contents = [
            (2, "catch at age (thousands)", last, self.catch),
            (3, "catch weights (kg)", last, [CATCH_WEIGHT]),
            (4, "stock weights (kg)", last + 1, [WEIGHT]),
            (5, "natural mortality", last + 1, [M]),
            (6, "maturity", last + 1, [MATURITY]),
        ]
        files = {}
        for name, (code, what, end, rows) in zip(names, contents, strict=False):
            header = [
                f"Simulated stock: {what}",
                f"1 {code}",
                f"{FIRST_YEAR} {end}",
                "1 8",
                "2" if len(rows) == 1 else "1",
            ]
            files[name] = "\n".join([*header, *(" ".join(f"{value:.5g}" for value in row) for row in rows), ""])
        return files | {names[-1]: self.tuning_text()}

    def write(self, folder):
        folder.mkdir(exist_ok=True)
        for name, text in self.files().items():
            (folder / name).write_text(text)
        return folder


def suite():
    stock = NoisyStock(TYPICAL_SEED)
    truth = {
        "spawning_biomass": stock.ssb.round(),
        "mean_f": stock.mean_f.round(4),
        "age_1": stock.numbers[:, 0].round(),
    }
    return stock.files() | {"truth.csv": table_text(year=range(FIRST_YEAR, FIRST_YEAR + stock.years + 1), **truth)}


if __name__ == "__main__":
    (DECKS / "noisy").mkdir(exist_ok=True)
    for name, text in suite().items():
        (DECKS / "noisy" / name).write_text(text)
