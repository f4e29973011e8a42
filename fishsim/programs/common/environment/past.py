"""The past of each term: its observed values, and the years whose mean and scatter go on."""

from collections.abc import Collection, Iterable, Sequence
from typing import NamedTuple

import numpy as np

from fishsim.arrays import Floats
from fishsim.errors import InputError
from fishsim.models.fitting.statistics import serial_correlation
from fishsim.models.population.environment import Term
from fishsim.models.simulation.climate import Course, Values
from fishsim.readers.declarations import Settings
from fishsim.readers.tables.environment_series import EnvironmentFiles

FEWEST_YEARS = 5
SAVED_CURVE = "the saved curve"
_SMOOTH = 0.5  # as a share of the past's change from year to year
_MOST_RHO = 0.9


class Past(NamedTuple):
    term: Term
    source: str  # in words
    observed: Values
    years: set[int]  # that may be resampled
    replayed: set[int]  # the curve's own years from the first on, which a simulation draws afresh
    projected: Values  # what a file with no scenario column gives for the future, if that is no observation


def first_year_of(files: EnvironmentFiles, terms: Iterable[Term]) -> int:
    """For a stock that names no year: the one after the last observation, or else that in which the scenarios part."""
    observed = [year for name in files.runs for year in files.observed(name)]
    observed += [year for term in terms for year in term.values if year > 0]
    if observed:
        return max(observed) + 1
    starts = [min(series) for runs in files.runs.values() for series in runs.values() if series]
    if len(set(starts)) != 1:  # the earliest are then a past, such as one called historical
        return max(starts, default=1)
    years = {year for runs in files.runs.values() for series in runs.values() for year in series}
    shared = years.intersection(*(files.agreed(name) for name in files.runs))
    parting = min(years - shared, default=starts[0])
    return parting if parting - starts[0] >= FEWEST_YEARS else starts[0]


def past_of(term: Term, files: EnvironmentFiles, first_year: int) -> Past:
    """A file goes before the curve's own values, and those before the years that the scenarios have in common."""
    in_file = term.made_from(files.observed(term.series))
    projected = _projected(term, in_file, first_year)
    in_file = {year: value for year, value in in_file.items() if year not in projected}
    kept = {year: np.array(value) for year, value in term.values.items()}
    if in_file and not term.is_dated:
        kept = {}
    years = {*in_file, *(term.fitted_years if kept else ())}
    common = {year: value for year, value in term.made_from(files.agreed(term.series)).items() if year < first_year}
    replayed = {year for year in kept if year >= first_year} - in_file.keys()
    sources = [SAVED_CURVE] if years - in_file.keys() else []
    if in_file or (common and not years):
        sources.append(files.source(term.series))
    return Past(term, " and ".join(sources), common | kept | in_file, years or set(common), replayed, projected)


def _projected(term: Term, in_file: Values, first_year: int) -> Values:
    """A file that begins where the past ends is a scenario. So are the later years of any, if they are far smoother."""
    last_known = max(term.values, default=0)
    ahead = {year: value for year, value in in_file.items() if year >= first_year and year > last_known}
    if ahead and len(ahead) == len(in_file):
        is_smooth = not roughness(term, ahead) > _SMOOTH * np.std([one @ term.month_weights for one in ahead.values()])
        return ahead if term.values or is_smooth or min(ahead) <= first_year + 1 else {}
    before = {year: np.array(value) for year, value in term.values.items() if year < first_year}
    before |= {year: value for year, value in in_file.items() if year < first_year}
    if len(ahead) >= FEWEST_YEARS and roughness(term, ahead) < _SMOOTH * roughness(term, before):
        return ahead
    return {}


def roughness(term: Term, values: Values) -> float:
    """The scatter that shows in the steps from year to year, whatever the trend. It is NaN if there are too few."""
    steps = [(values[year + 1] - value) @ term.month_weights for year, value in values.items() if year + 1 in values]
    return float(np.std(steps, ddof=1) / np.sqrt(2)) if len(steps) > 2 else np.nan


def shared_years(section: Settings, pasts: Sequence[Past]) -> list[int]:
    """Those that all these terms have. A term with no past at all has no say."""
    known = [past for past in pasts if past.years]
    if "environment_years" in section:
        node = section["environment_years"]
        first, last = section.value("environment_years")
        if not all(past.term.is_dated or max(past.years) > 0 for past in known):
            node.fail("the curve was fitted to a table with no years; give the series with --environment")
        years = [year for year in range(first, last + 1) if known and all(year in past.observed for past in known)]
        if len(years) < FEWEST_YEARS:
            node.fail(f"the series are known in {len(years)} of these years, and {FEWEST_YEARS} are needed")
        return years
    if not known:
        return []
    wanted = set[int]().union(*(past.years for past in known))
    years = sorted(year for year in wanted if all(year in past.observed for past in known))
    if not years:
        names = " and ".join(past.term.name for past in known)
        raise InputError(section.place_of("environment"), f"{names} have no year in common; give both in one file")
    return years


def course_of(past: Past, years: Collection[int], fitted_mean: float | None) -> Course:
    """`fitted_mean` is all that an older saved curve knows of the past."""
    term = past.term
    width = len(term.month_weights)
    observed = {year: value for year, value in past.observed.items() if year > 0 and year not in past.replayed}
    if not past.years:
        return Course(term, np.full(width, np.nan if fitted_mean is None else fitted_mean), np.empty((0, width)))
    values: Floats = np.array([past.observed[year] for year in years])
    if len(values) < FEWEST_YEARS:
        mean = values.mean(axis=0) if fitted_mean is None else np.full(width, fitted_mean)
        return Course(term, mean, np.empty((0, width)), observed)
    rho = np.nan_to_num(serial_correlation(values @ term.month_weights, np.array(list(years))))
    mean = values.mean(axis=0)
    return Course(term, mean, values - mean, observed, float(np.clip(rho, 0, _MOST_RHO)))
