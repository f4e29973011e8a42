"""What a result says that it assumed of the environment."""

from collections.abc import Iterator

import numpy as np

from fishsim.answers import amount, counted
from fishsim.errors import Notes, in_runs, listing
from fishsim.models.population.recruitment import Curve
from fishsim.models.quota.inputs import Environment
from fishsim.models.simulation.climate import Climate, Course
from fishsim.programs.common.environment.doubts import doubt_environment, doubt_values_in_order, levels_of, range_words
from fishsim.programs.common.environment.outlook import Outlook

NO_TERM = "recruitment has no environmental term, so the climate is taken to stay as it was"
_MOST_IN_WORDS = 6
_LASTING_RHO = 0.05


def tell_of_environment(outlook: Outlook, curve: Curve, years: range | None, is_drawn: bool, notes: Notes) -> None:
    """`years` are those that are simulated, or None in a steady state. `is_drawn` is whether there are replicates."""
    for remark in _assumptions(outlook, years, is_drawn):
        notes.note(None, remark)
    doubt_environment(outlook, curve, years, is_drawn, notes)


def tell_of_series_in_order(environment: Environment, curve: Curve, years: range | None, notes: Notes) -> None:
    """For series that are listed as QUOTAE has them. With no `years`, they are resampled."""
    for variable, series in environment.by_variable().items():
        if variable not in curve.series:
            continue
        name = series.name or variable
        values = np.mean(series.rows[: len(years) if years else None], axis=1)
        if years is None:
            notes.note(None, f"the series {name} is resampled from its {len(values)} values, {range_words(values)}")
            continue
        ends = f"from {amount(values[0])} in {years[0]} to {amount(values[-1])} in {years[len(values) - 1]}"
        words = f"the series {name} is the same in every replicate; it goes {ends}"
        notes.note(None, f"{words}, has a range of {range_words(values)}, and has no further scatter")
        if variable in curve.terms:
            doubt_values_in_order(curve.terms[variable], values, notes)


def _assumptions(outlook: Outlook, years: range | None, is_drawn: bool) -> Iterator[str]:
    climate = outlook.climates[0]
    if not climate.variables:
        yield "recruitment has no environmental term, so the series below act on the rules alone"
    for name, course in climate.courses.items():
        yield f"the series {name} {_past_words(outlook, course)}"
        if years and course.observed and max(course.observed) >= years[0] - 1:
            words = f"the series {name} is as observed up to {max(course.observed)}"
            if course.rho > _LASTING_RHO and climate.scatters(course):
                words += f", and that year's anomaly fades with an autocorrelation of {course.rho:.2f}"
            yield words
        elif years and course.observed:
            yield f"the series {name} is not known after {max(course.observed)}; give later years with --environment"
    if outlook.has_scenarios:
        for one in outlook.climates[:_MOST_IN_WORDS]:
            yield f'under the scenario "{one.name}", {_scenario_words(one, years)}'
    if is_drawn and climate.past_years:
        level = "each scenario" if outlook.has_scenarios else "the mean"
        which = listing(name for name, course in climate.courses.items() if climate.scatters(course))
        runs = f"runs of {counted(climate.block, 'year')}"
        yield f"past anomalies of {which} are resampled in {runs}, and added to {level}"
    elif is_drawn:
        yield "no past anomalies are added to the environment"
    elif not outlook.has_scenarios:
        yield "later years have the mean environment" if years else "the curve is taken at the mean environment"
    if outlook.link_test and not outlook.link_test.is_passed:
        yield "the environmental link is taken as real, though it failed recruit's test on later years"


def _past_words(outlook: Outlook, course: Course) -> str:
    term = course.term
    mean = amount(float(term.weighted(course.mean)))
    if not len(course.departures):
        return f"has too few past values to resample, and its past is taken as {mean}"
    past = course.past_values
    when = in_runs(outlook.past_years) if outlook.past_years[0] > 0 else f"{len(past)} years"
    source = outlook.sources[term.name]
    return f"is from {source}, and over {when} has a mean of {mean} and a range of {range_words(past)}"


def _scenario_words(climate: Climate, years: range | None) -> str:
    parts = []
    for name, course in climate.courses.items():
        levels = levels_of(climate, course._replace(observed={}) if not course.members else course, years).mean(axis=0)
        if years and (course.members or course.trend) and np.ptp(levels):
            words = f"{name} goes from {amount(levels[0])} in {years[0]} to {amount(levels[-1])} in {years[-1]}"
        else:
            words = f"{name} has a mean of {amount(levels[0])}"
        parts.append(words + (f", as the mean of {len(course.members)} members" if len(course.members) > 1 else ""))
    return "; ".join(parts)
