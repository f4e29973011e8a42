"""A random stock whose truth is known, and the files that describe it."""

import numpy as np

from tests.support import table_text

FIRST_YEAR = 2001
SURVEY_TIME = 0.25


def rounded(values):
    """Five figures, as Python's floats, so that a file and a list hold the same numbers."""
    return np.vectorize(lambda value: float(f"{value:.5g}"))(values).tolist()


class RandomStock:
    """Its weights differ by year, and its oldest age is a plus group, with the M of the age below as XSA assumes.

    Weights run a year past the catch, as they often do for a forecast. `noise` is that of the surveys;
    catches, and F at each age, have a third of it.
    """

    def __init__(self, random, noise=0.15, closed_years=()):
        self.random, self.noise = random, noise
        first_age, ages, years = int(random.integers(1, 3)), int(random.integers(6, 8)), int(random.integers(14, 17))
        self.ages = list(range(first_age, first_age + ages))
        self.years = list(range(FIRST_YEAR, FIRST_YEAR + years))
        rank = np.arange(ages)
        self.m = np.array(rounded(random.uniform(0.15, 0.25) + 0.3 * 0.5 ** np.minimum(rank, ages - 2)))
        self.maturity = np.array(rounded(np.minimum(0.05 + rank * random.uniform(0.25, 0.3), 0.95)))
        size = random.uniform(3, 5) * (1 - np.exp(-0.3 * (rank + 1.5))) ** 3
        self.weights = np.array(rounded(size * self.scatter(0.06, (years + 1, ages))))
        self.catch_weights = np.array(rounded(1.1 * size * self.scatter(0.06, (years, ages))))
        self.selectivity = np.array(rounded(np.minimum(random.uniform(0.2, 0.3) * (1 + 1.5 * rank), 1)))
        levels = np.interp(range(years), [0, years // 2, years], [0.2, 0.7, 0.35]) * self.scatter(0.15, years)
        levels[list(closed_years)] = 0
        self.f = np.outer(levels, self.selectivity) * self.scatter(noise / 3, (years, ages))
        self.numbers = self._simulated_numbers()
        z = self.f + self.m
        self.catch = self.numbers * self.f / z * (1 - np.exp(-z)) * self.scatter(noise / 3, z.shape)
        self.spawners = (self.numbers * self.weights[:-1] * self.maturity).sum(axis=1)
        self.biomass = float(f"{self.spawners.mean():.2g}")  # a typical spawning biomass
        self.curve = f"REC=1500*SPOP/({self.biomass / 2:g}+SPOP)"
        self.mean_f_ages = f"{self.ages[2]}-{self.ages[-2]}"

    def scatter(self, sigma, shape):
        return np.exp(sigma * self.random.standard_normal(shape))

    def _simulated_numbers(self):
        numbers = np.zeros(self.f.shape)
        numbers[0] = 1000 * np.exp(-0.45 * np.arange(len(self.ages)))
        numbers[:, 0] = 1000 * self.scatter(0.35, len(self.years))
        for year in range(1, len(self.years)):
            left = numbers[year - 1] * np.exp(-self.f[year - 1] - self.m)
            numbers[year, 1:] = left[:-1]
            numbers[year, -1] += left[-1]
        return numbers

    def index(self, ages):
        """A survey of the first so many ages."""
        present = (self.numbers * np.exp(-SURVEY_TIME * (self.f + self.m)))[:, :ages]
        return 0.01 * present * self.scatter(self.noise, present.shape)

    def by_year(self, values, low=0.8, high=1.2):
        """Random multiples of the values, by year."""
        return dict(zip(self.years, rounded(values * self.random.uniform(low, high, len(self.years))), strict=True))

    def wide_table(self, values):
        columns = {f"age{age}": column for age, column in zip(self.ages, rounded(values.T), strict=True)}
        return table_text(year=range(FIRST_YEAR, FIRST_YEAR + len(values)), **columns)

    def survey_table(self):
        header, *rows = self.long_table(
            len(self.ages) - 1, timing=SURVEY_TIME, index=self.index(len(self.ages) - 1)
        ).splitlines()
        return "\n".join([f"survey,{header}", *(f"trawl,{row}" for row in rows), ""])

    def long_table(self, ages, **columns):
        """A row for each year and each of the first so many ages."""
        shape = len(self.years), ages
        labels = {"year": np.repeat(self.years, ages), "age": np.tile(self.ages[:ages], len(self.years))}
        values = {name: rounded(np.broadcast_to(value, shape).ravel()) for name, value in columns.items()}
        return table_text(**labels, **values)

    def table_by_age(self):
        return table_text(
            age=[*self.ages[:-1], f"{self.ages[-1]}+"],
            number=rounded(self.numbers[-1]),
            m=self.m,
            weight=self.weights[-1],
            catch_weight=self.catch_weights[-1],
            maturity=self.maturity,
            selectivity=self.selectivity,
        )

    def table_by_year_and_age(self):
        biology = {"m": self.m, "weight": self.weights[:-1], "maturity": self.maturity}
        return self.long_table(len(self.ages), number=self.numbers, f=self.f, **biology)

    def lowestoft_file(self, code, values):
        """Values by year and age, or by age for every year."""
        rows = np.atleast_2d(values)
        last_year = self.years[-1] if len(rows) == 1 else FIRST_YEAR + len(rows) - 1
        header = ["A random stock", f"1 {code}", f"{FIRST_YEAR} {last_year}", f"{self.ages[0]} {self.ages[-1]}"]
        layout = "2" if len(rows) == 1 else "1"
        return "\n".join([*header, layout, *(" ".join(map(str, row)) for row in rounded(rows)), ""])

    def tuning_file(self):
        lines = ["Random surveys", "102"]
        for name, ages in (("Spring", len(self.ages) - 1), ("Autumn", 3)):
            lines += [name, f"{FIRST_YEAR} {self.years[-1]}", "1 1 0.2 0.3", f"{self.ages[0]} {self.ages[ages - 1]}"]
            lines += [" ".join(map(str, [1, *row])) for row in rounded(self.index(ages))]
        return "\n".join([*lines, ""])
