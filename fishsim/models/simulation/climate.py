"""The future of the environment: a level that a scenario sets, about which the past's scatter goes on.

Years here are calendar years. A value is an array by month, which has one member unless its term is prorated.
"""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from fishsim.arrays import Floats, Ints
from fishsim.models.population.environment import Term
from fishsim.models.population.recruitment import Curve
from fishsim.models.simulation.deviates import Streams

Values = Mapping[int, Floats]  # by year
_FINE_SHARES = 1_000_000  # into which the members are divided, so that scenarios with different counts draw alike


class Course(NamedTuple):
    """How one term goes on."""

    term: Term
    mean: Floats  # of the past
    departures: Floats  # from that mean, [past year, month]; there are no rows if the past is not known
    observed: Mapping[int, Floats] = {}  # these years are as they were, whatever the scenario
    rho: float = 0.0  # the lag-1 correlation with which the last observed departure fades
    members: tuple[Values, ...] = ()  # the levels that a scenario's file gives
    shift: float = 0.0
    trend: float = 0.0  # a year
    is_scattered: bool = True  # false where the members have all their scatter

    @property
    def past_values(self) -> Floats:
        """By past year, with the months weighted."""
        return self.term.weighted(self.mean + self.departures)

    def levels(self, years: range, first_year: int) -> Floats:
        """[member, year, month]. A shift or a trend holds from the first year, which has one year of the trend."""
        stated = np.array([[member.get(year, self.mean) for year in years] for member in self.members or ({},)])
        ahead = np.array(years) - first_year + 1
        levels = stated + np.where(ahead > 0, self.shift + self.trend * ahead, 0)[:, None]
        for place, year in enumerate(years):
            if year in self.observed:
                levels[:, place] = self.observed[year]
        return np.asarray(levels)

    def as_observed(self) -> "Course":
        """With no scenario."""
        return self._replace(members=(), shift=0.0, trend=0.0, is_scattered=True)


class Climate(NamedTuple):
    """One scenario of every term. Terms share their past years, so that they keep their correlation."""

    name: str
    first_year: int  # of the simulation
    courses: Mapping[str, Course]  # by the term's name
    variables: Mapping[str, str]  # the term that each of the curve's variables reads
    block: int  # the length of a run of past years
    has_scatter: bool
    raised_by: float = 1.0  # the factor by which a deterministic curve has been raised, to allow for that scatter

    @property
    def past_years(self) -> int:
        """How many are resampled."""
        return max((len(course.departures) for course in self.courses.values()), default=0) * self.has_scatter

    @property
    def is_random(self) -> bool:
        return bool(self.past_years) or any(len(course.members) > 1 for course in self.courses.values())

    @property
    def changes_with_time(self) -> bool:
        return any(course.members or course.trend for course in self.courses.values())

    def scatters(self, course: Course) -> bool:
        """Whether past years are resampled for this term."""
        return self.has_scatter and course.is_scattered and len(course.departures) > 0

    def as_observed(self) -> "Climate":
        """The past's climate, going on."""
        return self._replace(courses={name: course.as_observed() for name, course in self.courses.items()})

    def in_steady_state(self) -> "Climate":
        """For a simulation that has no calendar, in which no year has been observed."""
        return self.observed_before(0)

    def observed_before(self, year: int) -> "Climate":
        """With only the observations of earlier years."""
        courses = {}
        for name, course in self.courses.items():
            courses[name] = course._replace(
                observed={when: one for when, one in course.observed.items() if when < year}
            )
        return self._replace(courses=courses)

    def expected(self, name: str, years: range) -> Floats:
        """By year: the mean of what `drawn` gives, with its months weighted."""
        course = self.courses[name]
        levels = course.levels(years, self.first_year).mean(axis=0)
        if self.scatters(course) and course.observed:
            levels += self._lasting(course, years)[:, None] * self._last_departure(course)
        return course.term.weighted(levels)

    def curve_in(self, curve: Curve, year: int) -> Curve:
        """In the environment that is expected of a year of spawning. One that was observed has no scatter."""
        one_year = range(year, year + 1)
        values = {variable: float(self.expected(name, one_year)[0]) for variable, name in self.variables.items()}
        return curve.in_environment(values).times(1 / self.raised_by if self.is_observed(year) else 1)

    def is_observed(self, year: int) -> bool:
        """Whether all that the curve reads of this year is known."""
        return all(year in self.courses[name].observed for name in self.variables.values())

    def drawn(self, streams: Streams, years_before: int) -> dict[str, Floats]:
        """By term, [year, replicate, month], from so many years before the first.

        The random numbers are the same for every scenario, and do not depend on `years_before`.
        """
        years = range(self.first_year - years_before, self.first_year + streams.years)
        shares = (streams.picks("member", _FINE_SHARES) + 0.5) / _FINE_SHARES
        rows = self._past_rows(streams, years_before) if self.past_years else None
        drawn = {}
        for name, course in self.courses.items():
            levels = course.levels(years, self.first_year)
            values = levels[(shares * len(levels)).astype(int)].swapaxes(0, 1)
            if rows is not None and self.scatters(course):
                values = values + self._scatter(course, years, rows)
            drawn[name] = values
        return drawn

    def _past_rows(self, streams: Streams, years_before: int) -> Ints:
        """[year, replicate]. The first run of past years reaches back through the years before the first."""
        rows = streams.in_blocks("environment", self.past_years, self.block)
        earlier = (rows[0] + np.arange(-years_before, 0)[:, None]) % self.past_years
        return np.vstack([earlier, rows])

    def _scatter(self, course: Course, years: range, rows: Ints) -> Floats:
        """The run that follows the last observed year is shifted by what is left of the gap between the two."""
        scatter = course.departures[rows]
        if course.observed and course.rho:
            last = max(course.observed)
            runs = np.maximum(np.array(years) - self.first_year, 0) // self.block
            is_same_run = runs == max(last - self.first_year, 0) // self.block
            in_its_place = course.departures[(rows - (np.array(years) - last)[:, None]) % self.past_years]
            gap = self._last_departure(course) - in_its_place * is_same_run[:, None, None]
            scatter += gap * self._lasting(course, years)[:, None, None]
        scatter[[year in course.observed for year in years]] = 0
        return np.asarray(scatter)

    def _last_departure(self, course: Course) -> Floats:
        """From the past's mean or from the level at which a file's scenario begins, whichever is nearer."""
        last = max(course.observed)
        levels = [course.mean]
        if course.members:
            levels.append(np.mean([member.get(last, member[min(member)]) for member in course.members], axis=0))
        departures = [course.observed[last] - level for level in levels]
        return np.asarray(min(departures, key=lambda departure: abs(departure @ course.term.month_weights)))

    def _lasting(self, course: Course, years: range) -> Floats:
        """The share of the last observed departure that is left in each later year."""
        later = np.array(years) - max(course.observed)
        return np.where(later > 0, course.rho ** np.maximum(later, 1), 0)
