"""The environmental terms of a recruitment curve: how each is made from a series, and the values that were fitted."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from fishsim.arrays import Floats

Series = Mapping[int, Floats]  # by year: one value, or twelve with January first and NaN where one is missing
ALL_MONTHS = tuple(range(12))
UNDATED = -1_000_000  # the values of a table that has no years are counted from this
_SIGNIFICANT = 0.05


class Term(NamedTuple):
    """Its year is that of spawning. A prorated term keeps a value for each of its months, and any other has one."""

    name: str
    series: str  # that it is made from
    months: tuple[int, ...] = ()  # from 0, in order of time; none for the whole year
    weights: tuple[float, ...] = ()  # of the months of a prorated term, as means of the years fitted
    values: Mapping[int, tuple[float, ...]] = {}  # by year
    fitted_years: tuple[int, ...] = ()
    offset: float = 0.0  # by which the mean that was fitted differs from that under these constant weights

    @property
    def month_weights(self) -> Floats:
        return np.array(self.weights or (1.0,))

    @property
    def is_dated(self) -> bool:
        return all(year > UNDATED // 2 for year in self.values)

    @property
    def fitted_range(self) -> tuple[float, float] | None:
        if not self.fitted_years:
            return None
        fitted = self.of_fitted_years()
        return float(fitted.min()), float(fitted.max())

    def weighted(self, months: Floats) -> Floats:
        """The term's value, from values[..., month]."""
        return np.asarray(months @ self.month_weights + self.offset)

    def of_fitted_years(self) -> Floats:
        """Its value in each."""
        return self.weighted(np.array([self.values[year] for year in self.fitted_years]))

    def with_mean(self, mean: float | None) -> "Term":
        """A prorated term's weights varied with the spawners' ages, so constant ones miss its mean by a little."""
        if mean is None or not (self.weights and self.fitted_years):
            return self
        return self._replace(offset=self.offset + mean - float(self.of_fitted_years().mean()))

    def made_from(self, series: Series) -> dict[int, Floats]:
        """Its values, in the years for which the series has every month that it needs."""
        made = {}
        for year, values in series.items():
            if len(values) > 1:
                values = months_up_to(series, year, self.months or ALL_MONTHS)
            if not self.weights:
                values = values.mean(keepdims=True)
            if not np.isnan(values).any():
                made[year] = np.resize(values, len(self.month_weights))
        return made


def undated_term(name: str, values: Floats) -> Term:
    """One that was fitted to these values, in order of time, of years that are not known."""
    by_place = {place: (value,) for place, value in enumerate(values.tolist(), UNDATED)}
    return Term(name, name, values=by_place, fitted_years=tuple(by_place))


def months_up_to(series: Series, year: int, months: tuple[int, ...]) -> Floats:
    """Months that are listed before a step back in the calendar belong to the year before."""
    new_year = max((n for n in range(1, len(months)) if months[n] < months[n - 1]), default=0)
    unknown = np.full(12, np.nan)
    before = series.get(year - 1, unknown)[list(months[:new_year])]
    return np.concatenate([before, series.get(year, unknown)[list(months[new_year:])]])


class LinkTest(NamedTuple):
    """How well the terms predicted each year from the years before it."""

    years: int  # that were predicted
    skill: float  # the share by which they cut the squared error of the same curve without them
    p_value: float  # of doing so well by chance
    recent_years: int  # the last of those years
    recent_skill: float
    p_value_with_trend: float = np.nan  # where both curves have a trend in time too; tried only if all else passes

    @property
    def beats_chance(self) -> bool:
        return self.skill > 0 and self.p_value < _SIGNIFICANT

    @property
    def has_lasted(self) -> bool:
        return self.recent_skill > 0

    @property
    def is_passed(self) -> bool:
        return self.beats_chance and self.has_lasted and self.p_value_with_trend < _SIGNIFICANT
