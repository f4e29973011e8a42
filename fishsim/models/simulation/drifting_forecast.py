"""A forecast under SAM's conventions, in which F at age drifts on in each draw and only the median meets a target."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from fishsim.arrays import Floats
from fishsim.models.assessment.assessed import LastYearDraws
from fishsim.models.population.projection import Targets
from fishsim.models.population.reference_points import HIGHEST_F
from fishsim.models.population.stock import Stock, age_one_year

_HALVINGS = 40
_TOTALS = {"catch": "catch", "landings": "yield"}


class DriftingForecast(NamedTuple):
    stocks: Sequence[Stock]  # the biology of each year, from the model's last
    start: LastYearDraws
    recruits: Floats  # which are resampled
    survival_sd: Floats  # of ln N, by age
    f_steps: Floats  # the covariance of the yearly step in ln F, [age, age]
    mean_f_columns: slice

    def run(self, targets: Targets, count: int, seed: int) -> dict[str, Floats]:
        """Results by [draw, year] for the targets of one option, with one year more in which F is not scaled."""
        random = np.random.default_rng(seed)
        numbers, f = (np.resize(values, (count, values.shape[1])) for values in self.start)
        rows = []
        for year, stock in enumerate(self.stocks):
            if year:
                numbers = age_one_year(numbers, f + stock.m, True)  # the new year's M, and always a plus group
                numbers *= np.exp(self.survival_sd * random.standard_normal(numbers.shape))
                numbers[:, 0] = random.choice(self.recruits, count)
                f = f * np.exp(random.multivariate_normal(np.zeros(f.shape[1]), self.f_steps, count, method="eigh"))
            fished = stock._replace(selectivity=f)
            factor = 1.0
            if year < len(targets.values):
                factor = self._factor(fished, numbers, str(targets.kinds[year]), float(targets.values[year]))
            row = fished.outcome(numbers, np.array(factor))
            row |= {"f": factor * self._mean_f(f), "recruits": numbers[:, 0], "numbers": numbers}
            rows.append(row)
            f = f * max(factor, 1e-12)  # so that a closed year keeps the selectivity
        return {name: np.stack([row[name] for row in rows], axis=1) for name in rows[0]}

    def _mean_f(self, f: Floats) -> Floats:
        return np.asarray(f[:, self.mean_f_columns].mean(axis=1))

    def _factor(self, fished: Stock, numbers: Floats, kind: str, wanted: float) -> float:
        """That on every draw's F which puts the median on target, or as near as any can."""
        if kind == "f_multiplier":
            return wanted
        median_f = float(np.median(self._mean_f(fished.selectivity)))
        if kind == "f":
            return wanted / median_f
        low, high = 0.0, HIGHEST_F / median_f
        for _ in range(_HALVINGS):
            middle = (low + high) / 2
            if np.median(fished.outcome(numbers, np.array(middle))[_TOTALS[kind]]) < wanted:
                low = middle
            else:
                high = middle
        return low
