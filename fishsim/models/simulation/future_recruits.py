"""How a forecast's recruits may differ from those that it expects, allowing for how little of that is known."""

from typing import NamedTuple

import numpy as np

from fishsim.arrays import Floats, Real
from fishsim.models.fitting.statistics import correlation

FEWEST_YEARS = 5
_MOST_RHO = 0.9


class RecruitScatter(NamedTuple):
    """Deviations of ln recruits, which follow d(t) = rho d(t - 1) + a shock, and have the standard deviation sigma."""

    sigma: float
    rho: float
    years: float  # that these were estimated from; infinite if they are known
    years_of_level: float | None = None  # that the expected recruits were estimated from, if those are fewer
    last: Floats | None = None  # by draw of the stock, the deviation of its newest year class
    about_mean: bool = False  # whether the expected recruits are the mean, and not the median

    def multipliers(self, count: int, years: int, random: np.random.Generator) -> Floats:
        """[draw, year class], from the first that has not been seen. `count` is a multiple of the stock's draws.

        Each draw has its own sigma, rho and level, from the sampling distributions of their estimates.
        """
        sigma = np.full(count, self.sigma)
        rho = np.full(count, self.rho)
        level = np.zeros(count)
        if self.years < np.inf:
            sigma *= np.sqrt((self.years - 1) / random.chisquare(self.years - 1, count))
            rho += np.sqrt((1 - self.rho**2) / self.years) * random.standard_normal(count)
            rho = np.clip(rho, -_MOST_RHO, max(_MOST_RHO, self.rho))
            share_of_variance = np.minimum((1 + rho) / (1 - rho) / (self.years_of_level or self.years), 1)
            level = sigma * np.sqrt(share_of_variance) * random.standard_normal(count)
        if self.about_mean:
            level -= self.sigma**2 / 2
        deviation = sigma * random.standard_normal(count)
        if self.last is not None:
            deviation = np.resize(self.last, count) - level
        drawn = []
        for _ in range(years):
            deviation = rho * deviation + sigma * np.sqrt(1 - rho**2) * random.standard_normal(count)
            drawn.append(level + deviation)
        return np.asarray(np.exp(np.column_stack(drawn)))


def unbiased_rho(rho: Real, years: int) -> Floats:
    """The lag-1 correlation of n years is too low by about (1 + 3 rho)/n, which is added back."""
    return np.asarray(np.clip(rho + (1 + 3 * rho) / years, -_MOST_RHO, np.maximum(rho, _MOST_RHO)))


def scatter_of(deviations: Floats) -> RecruitScatter | None:
    """From a series by year, which may have gaps. None if it is too short."""
    known = deviations[np.isfinite(deviations)]
    if len(known) < FEWEST_YEARS:
        return None
    sigma = float(np.sqrt((known**2).sum() / (len(known) - 1)))
    is_pair = np.isfinite(deviations[:-1] + deviations[1:])
    rho = 0.0
    if is_pair.sum() > 2 and sigma > 1e-9:
        rho = float(np.nan_to_num(correlation(deviations[:-1][is_pair], deviations[1:][is_pair])))
        rho = float(unbiased_rho(rho, len(known)))
    return RecruitScatter(sigma, rho, len(known))
