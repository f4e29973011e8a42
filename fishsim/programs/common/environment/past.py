"""The past of each term: its observed values, and the years whose mean and scatter go on."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from typing import NamedTuple

import numpy as np

from fishsim.arrays import Floats
from fishsim.errors import InputError, in_runs
from fishsim.models.fitting.statistics import serial_correlation
from fishsim.models.population.environment import Term
from fishsim.models.simulation.climate import Course, Values
from fishsim.programs.common.environment.projections import FEWEST_YEARS, projected_part, runs_ahead
from fishsim.readers.declarations import Settings
from fishsim.readers.tables.environment_series import EnvironmentFiles, Run

SAVED_CURVE = "the saved curve"
_OTHER_LEVEL = 0.2  # in standard deviations, as is the next
_OTHER_VALUES = 0.5
_MOST_RHO = 0.9


class Past(NamedTuple):
    term: Term
    source: str  # in words
    observed: Values
    years: set[int]  # that may be resampled
    replayed: set[int]  # the curve's own years from the first on, which a simulation draws afresh
    projected: Values  # what a file with no scenario column gives for the future, if that is no observation
    disagreement: str  # between a file and the curve's own values, if there is any


def past_of(term: Term, files: EnvironmentFiles, first_year: int, is_all_past: bool) -> Past:
    """Observations in a file go before the curve's own values, and those before the earlier years of a projection.

    With `is_all_past`, no values without a scenario are taken for a projection.
    """
    in_file = term.made_from(files.observed(term.series))
    projected = {} if is_all_past else projected_part(term, in_file, first_year)
    in_file = {year: value for year, value in in_file.items() if year not in projected}
    kept = {year: np.array(value) for year, value in term.values.items()}
    if in_file and not term.is_dated:
        kept = {}
    disagreement = _disagreement(term, in_file, kept, is_modelled=bool(projected))
    if projected:
        in_file = {year: value for year, value in in_file.items() if year not in kept}
    disagreement = disagreement or _disagreement(
        term, _mean_of_scenarios(term, files), kept | in_file, is_modelled=True
    )
    years = {*in_file, *(term.fitted_years if kept else ())}
    if in_file:  # the curve's own values fill any gap between the years fitted and those of the file
        years |= {year for year in kept if min(years) < year < max(years)}
    starts = [min(series) for series in runs_ahead(term, files, first_year).values()]
    first_of_scenarios = max(first_year, min(starts, default=first_year))
    common = term.made_from(files.agreed(term.series))
    common = {year: value for year, value in common.items() if year < first_of_scenarios}
    replayed = {year for year in kept if year >= first_year} - in_file.keys()
    sources = [SAVED_CURVE] if years - in_file.keys() else []
    if in_file or (common and not years):
        sources.append(files.source(term.series))
    observed = common | kept | in_file
    return Past(term, " and ".join(sources), observed, years or set(common), replayed, projected, disagreement)


def _mean_of_scenarios(term: Term, files: EnvironmentFiles) -> Values:
    by_year = defaultdict(list)
    for run, series in files.runs.get(term.series, {}).items():
        if run != Run():
            for year, value in term.made_from(series).items():
                by_year[year].append(value)
    return {year: np.mean(values, axis=0) for year, values in by_year.items()}


def _disagreement(term: Term, in_file: Values, kept: Values, is_modelled: bool) -> str:
    """In words, if a file is not the series that is known. A model need only have its level right."""
    years = sorted(in_file.keys() & kept.keys())
    if len(years) < 3:
        return ""
    gaps = np.array([term.weighted(in_file[year]) - term.weighted(kept[year]) for year in years])
    scatter = np.std([term.weighted(value) for value in kept.values()])
    is_biased = abs(gaps.mean()) > max(_OTHER_LEVEL * scatter, 3 * gaps.std(ddof=1) / np.sqrt(len(years)))
    when = f"in {in_runs(years)}"
    if is_biased:
        return f"is {abs(gaps.mean()):.3g} {'higher' if gaps.mean() > 0 else 'lower'} on average {when}"
    return (
        f"differs by about {gaps.std():.3g} {when}" if not is_modelled and gaps.std() > _OTHER_VALUES * scatter else ""
    )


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
            held = "; ".join(f"{past.term.name} is known for {in_runs(past.observed)}" for past in known)
            node.fail(f"{held or 'the curve has no series of its own'}; choose at least {FEWEST_YEARS} such years")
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
