"""Where the observations of a series end and a projection begins, in files that do not say."""

from collections.abc import Sequence

import numpy as np

from fishsim.models.population.environment import Series, Term
from fishsim.models.simulation.climate import Values
from fishsim.readers.tables.environment_series import EnvironmentFiles, Run

FEWEST_YEARS = 5  # that show how a series varies
_LATE_OBSERVATIONS = 2  # years from the stock's own on, which may have been observed since its data end
_LONG_AHEAD = 10  # so many such years cannot have been
_SLIGHT_BEND = 0.03  # as a share of a series' range


def runs_ahead(term: Term, files: EnvironmentFiles, first_year: int) -> dict[Run, Series]:
    """A scenario that ends before the first year, or before another begins, is only a past."""
    runs = {run: series for run, series in files.runs.get(term.series, {}).items() if run != Run()}
    needed = max([first_year, *(min(series) for series in runs.values())])
    return {run: series for run, series in runs.items() if max(series) >= needed}


def projected_part(term: Term, in_file: Values, first_year: int) -> Values:
    """The years of a file from the first on, unless they can be observations that came after the stock's data."""
    last_known = max(term.values, default=0)
    ahead = {year: value for year, value in in_file.items() if year >= first_year and year > last_known}
    if len(ahead) <= _LATE_OBSERVATIONS:
        return {}
    if len(ahead) >= _LONG_AHEAD or len(ahead) == len(in_file):
        return ahead
    smooth_from = _smooth_from(term, in_file, FEWEST_YEARS)
    return ahead if smooth_from and smooth_from <= min(ahead) else {}


def first_year_of(files: EnvironmentFiles, terms: Sequence[Term]) -> int:
    """For a stock that names no year: that in which a projection takes over, or else the one after the last value."""
    kept = [year for term in terms for year in term.values if year > 0]
    scenario_starts = [min(series) for runs in files.runs.values() for run, series in runs.items() if run != Run()]
    ends = [span.stop for span in files.spans] + ([max(kept) + 1] if kept else [])
    if not ends:
        return _parting_year(files, scenario_starts)
    smooth = [_smooth_from(term, term.made_from(files.observed(term.series)), _LONG_AHEAD) for term in terms]
    first_year = min((year for year in smooth if year), default=max(ends))
    if kept and max(ends) - max(kept) > _LONG_AHEAD:
        first_year = max(kept) + 1
    scenario_ends = [max(series) for runs in files.runs.values() for run, series in runs.items() if run != Run()]
    leaves_no_scenario = scenario_ends and first_year > max(scenario_ends)
    return max(scenario_starts) if leaves_no_scenario else first_year


def _parting_year(files: EnvironmentFiles, starts: list[int]) -> int:
    """For files that have scenarios alone, which may each repeat the past."""
    if len(set(starts)) != 1:  # the earliest are then a past, such as one called historical
        return max(starts, default=1)
    years = {year for runs in files.runs.values() for series in runs.values() for year in series}
    shared = years.intersection(*(files.agreed(name) for name in files.runs))
    parting = min(years - shared, default=starts[0])
    return parting if parting - starts[0] >= FEWEST_YEARS else starts[0]


def _smooth_from(term: Term, values: Values, fewest: int) -> int | None:
    """The first of a last run of years that lie on a smooth curve, as no observations do."""
    years = sorted(values)
    bends = np.abs(np.diff([term.weighted(values[year]) for year in years], 2))
    if len(years) < fewest:
        return None
    whole_range = np.ptp([term.weighted(value) for value in values.values()])
    sharp = np.flatnonzero(bends > _SLIGHT_BEND * whole_range)
    first = sharp[-1] + 1 if sharp.size else 0
    return years[first] if len(years) - first >= fewest else None
