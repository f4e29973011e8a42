"""Simulated stocks whose truth is known, with the data that they yield and the futures that they may have.

Nothing here comes from fishsim. Each sd is that of a logarithm.
"""

from dataclasses import dataclass

import numpy as np

YEARS = np.arange(2000, 2025)
AGES = np.arange(1, 11)  # the last is a plus group
MEAN_F_AGES = "4-6"
MEAN_F_COLUMNS = slice(3, 6)
WEIGHT = 3 * (1 - np.exp(-0.3 * AGES)) ** 3
MATURITY = np.array([0, 0.1, 0.5, 0.9, 1, 1, 1, 1, 1, 1])
SURVEYS = {  # the time of year, and the catchability at each age from 1
    "Spring": (0.2, np.array([1, 1.6, 2, 2, 2, 2, 2, 2, 2]) / 1000),
    "Autumn": (0.8, np.array([3, 4, 4, 3.5, 3.5]) / 1000),
}
SURVEY_SD = 0.3
RECRUIT_SD = 0.5
F_SD = 0.12  # of a whole year's F about its trend
F_AT_AGE_SD = 0.05
_USUAL_RECRUITS = 100_000
_BURN_IN = 15
_CHANGING_YEARS = 4
_HIGHEST_F = 5.0


@dataclass(frozen=True)
class Case:
    title: str
    catch_sd: float = 0.0
    year_effect_sd: float = 0.0  # of an error that all the ages of a survey share in a year
    f_before: float = 0.4
    f_last: float = 0.4  # reached over the last four years
    recruit_rho: float = 0.0
    last_deviation: float | None = None  # of ln recruitment, in each of the last four years


CASES = {
    "clean": Case("Clean"),
    "noisy-catches": Case("Noisy catches", catch_sd=0.25),
    "year-effects": Case("Survey year effects", year_effect_sd=0.25),
    "f-rising": Case("F rising", f_before=0.3, f_last=0.7),
    "f-falling": Case("F falling", f_before=0.6, f_last=0.25),
    "poor-recruitment": Case("Poor recruitment", recruit_rho=0.8, last_deviation=-0.8),
}


def spawning_biomass(numbers):
    return numbers @ (WEIGHT * MATURITY)


class TrueStock:
    """Arrays are [year, age]. Its M, selectivity and level of F differ from seed to seed."""

    def __init__(self, case: Case, seed: int | list[int]):
        self.case = case
        self._random = random = np.random.default_rng(seed)
        self.m = round(random.uniform(0.15, 0.3), 2)
        ogive = 1 / (1 + np.exp(-2 * (AGES - random.uniform(1.8, 2.6))))
        self.selectivity = ogive / ogive[MEAN_F_COLUMNS].mean()
        self._half_saturation = 0.1 * spawning_biomass(self._steady_numbers(0.0))
        f = self._history_of_f(_BURN_IN + len(YEARS))

        numbers = [self._steady_numbers(case.f_before)]
        self._deviation = RECRUIT_SD * random.standard_normal()
        for row in range(1, len(f)):
            self._deviation = self._next_deviation(self._deviation)
            if case.last_deviation is not None and row >= len(f) - _CHANGING_YEARS:
                self._deviation = case.last_deviation + 0.1 * random.standard_normal()
            numbers.append(self._a_year_on(numbers[-1], f[row - 1], self._deviation))
        self.numbers = np.array(numbers[_BURN_IN:])
        self.f = f[_BURN_IN:]
        self.ssb = spawning_biomass(self.numbers)
        self.mean_f = self.f[:, MEAN_F_COLUMNS].mean(axis=1)

        self.catch = self._caught(self.numbers, self.f) * self._errors(case.catch_sd, self.f.shape)
        self.indices = {name: self._index(time, q) for name, (time, q) in SURVEYS.items()}

    def _errors(self, sd, shape):
        return np.exp(sd * self._random.standard_normal(shape))

    def _steady_numbers(self, f):
        z = self.m + f * self.selectivity
        numbers = _USUAL_RECRUITS * np.exp(-np.r_[0, z[:-1].cumsum()])
        numbers[-1] /= 1 - np.exp(-z[-1])
        return numbers

    def _history_of_f(self, years):
        """The plus group shares the F of the age below, as all three methods assume."""
        trend = np.interp(
            range(years), [years - 1 - _CHANGING_YEARS, years - 1], [self.case.f_before, self.case.f_last]
        )
        level = self._random.uniform(0.85, 1.15) * trend * self._errors(F_SD, years)
        f = level[:, None] * self.selectivity * self._errors(F_AT_AGE_SD, (years, len(AGES)))
        f[:, -1] = f[:, -2]
        return f

    def _next_deviation(self, last):
        rho = self.case.recruit_rho
        return rho * last + RECRUIT_SD * np.sqrt(1 - rho**2) * self._random.standard_normal(np.shape(last))

    def _a_year_on(self, numbers, f, deviation):
        """Recruits follow a Beverton-Holt curve."""
        ssb = spawning_biomass(numbers)
        left = numbers * np.exp(-f - self.m)
        following = np.roll(left, 1, axis=-1)
        following[..., -1] += left[..., -1]
        following[..., 0] = _USUAL_RECRUITS * ssb / (self._half_saturation + ssb) * np.exp(deviation)
        return following

    def _caught(self, numbers, f):
        return numbers * f / (f + self.m) * (1 - np.exp(-f - self.m))

    def _index(self, time, q):
        present = (self.numbers * np.exp(-time * (self.f + self.m)))[:, : len(q)]
        year_effects = self._errors(self.case.year_effect_sd, (len(YEARS), 1))
        return q * present * year_effects * self._errors(SURVEY_SD, present.shape)

    def future_ssb(self, years, futures, f=None, catch=None):
        """[future, year] from the first year after the data, under one mean F or one catch in weight."""
        numbers = np.tile(self.numbers[-1], (futures, 1))
        f_at_age = self.f[-1]
        deviation = np.full(futures, self._deviation)
        ssb = []
        for _ in range(years):
            deviation = self._next_deviation(deviation)
            numbers = self._a_year_on(numbers, f_at_age, deviation)
            level = np.full(futures, f) if catch is None else self._f_for(catch, numbers)
            f_at_age = level[:, None] * self.selectivity
            ssb.append(spawning_biomass(numbers))
        return np.transpose(ssb)

    def _f_for(self, catch, numbers):
        low = np.zeros(len(numbers))
        high = np.full(len(numbers), _HIGHEST_F)
        for _ in range(20):
            middle = (low + high) / 2
            is_too_high = self._caught(numbers, middle[:, None] * self.selectivity) @ WEIGHT > catch
            high = np.where(is_too_high, middle, high)
            low = np.where(is_too_high, low, middle)
        return (low + high) / 2

    def write(self, folder):
        """The data, as Lowestoft files under SAM's names."""
        tables = {
            "cn.dat": (2, self.catch),
            "cw.dat": (3, [WEIGHT]),
            "sw.dat": (4, [WEIGHT]),
            "nm.dat": (5, [np.full(len(AGES), self.m)]),
            "mo.dat": (6, [MATURITY]),
        }
        years = f"{YEARS[0]} {YEARS[-1]}"
        for name, (code, rows) in tables.items():
            header = ["Simulated stock", f"1 {code}", years, f"1 {AGES[-1]}", "2" if len(rows) == 1 else "1"]
            (folder / name).write_text("\n".join([*header, *map(_line, rows), ""]))
        lines = ["Simulated surveys", str(100 + len(SURVEYS))]
        for name, (time, q) in SURVEYS.items():
            lines += [name, years, f"1 1 {time - 0.05:.2f} {time + 0.05:.2f}", f"1 {len(q)}"]
            lines += [_line([1, *row]) for row in self.indices[name]]
        (folder / "survey.dat").write_text("\n".join([*lines, ""]))
        return folder


def _line(values):
    return " ".join(f"{value:.7g}" for value in values)
