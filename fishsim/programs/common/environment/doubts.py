"""Warnings of an environment that misstates the risk, or that the curve was not fitted to."""

import numpy as np

from fishsim.answers import amount, span
from fishsim.arrays import Floats
from fishsim.errors import Notes, listing
from fishsim.models.fitting.statistics import linear_regression, serial_correlation
from fishsim.models.population.environment import Term
from fishsim.models.population.recruitment import Curve
from fishsim.models.simulation.climate import Climate, Course
from fishsim.programs.common.environment.outlook import Outlook
from fishsim.programs.common.environment.past import roughness
from fishsim.programs.common.environment.projections import FEWEST_YEARS

_EXTRAPOLATED = "the curve is extrapolated there, so take those results as a guess"
_OFTEN_OUTSIDE = 0.25  # of a year's values
_OWN_SCATTER = 0.5  # as a share of the past's
_RECENT_YEARS = 10
_FAR_RECRUITS = 1.2  # as a factor
_OTHER_SCALE = 5.0
_TREND_IN_ERRORS = 3.0


def doubt_environment(outlook: Outlook, curve: Curve, years: range | None, is_drawn: bool, notes: Notes) -> None:
    """`years` are those that are simulated, or None in a steady state."""
    if is_drawn:
        _doubt_scatter(outlook, notes)
    _doubt_scale(outlook, curve, notes)
    _doubt_range(outlook, years, is_drawn, notes)
    courses = [course for climate in outlook.climates for course in climate.courses.values()]
    if not any(course.members or course.shift for course in courses):
        _doubt_past_trend(outlook, curve, notes)


def doubt_values_in_order(term: Term, values: Floats, notes: Notes) -> None:
    fitted = term.fitted_range
    if fitted and np.mean((values < fitted[0]) | (values > fitted[1])) > _OFTEN_OUTSIDE:
        doubt = f"{term.name} leaves the range that was fitted, {range_words(np.array(fitted))}"
        notes.warn(None, f"{doubt}; {_EXTRAPOLATED}")


def range_words(values: Floats) -> str:
    return f"{amount(values.min())} to {amount(values.max())}"


def levels_of(climate: Climate, course: Course, years: range | None) -> Floats:
    """[member, year]. A steady state has one year."""
    years = years or range(climate.first_year, climate.first_year + 1)
    return course.term.weighted(course.levels(years, climate.first_year))


def _doubt_scatter(outlook: Outlook, notes: Notes) -> None:
    climate = outlook.climates[0]
    for name in climate.variables.values():
        course = climate.courses[name]
        own = [roughness(course.term, member) for one in outlook.climates for member in one.courses[name].members]
        own_scatter = float(np.nan_to_num(np.median(own))) if own else 0.0
        spreads = [np.std(list(member.values())) for one in outlook.climates for member in one.courses[name].members]
        if not len(course.departures) and own and own_scatter > _OWN_SCATTER * np.median(spreads) > 0:
            notes.note(None, f"the series {name} has its own scatter, which is the same in every replicate of a member")
        elif climate.has_scatter and course.is_scattered and not len(course.departures):
            doubt = f"the past of {name} is not known, so its scatter is left out, and the risk is understated"
            if not own:
                doubt = f"the curve is taken at the mean of {name}, so the risk is understated"
            advice = f"give {FEWEST_YEARS} or more past years with --environment FILE, or fit and save the curve again"
            if own:
                advice += "; if the scenario has all its scatter, give --no-environment-scatter"
            notes.warn(outlook.place, f"{doubt}; {advice}")
        elif climate.scatters(course) and own_scatter > _OWN_SCATTER * course.past_values.std() > 0:
            doubt = f"the scenarios of {name} vary from year to year by {own_scatter:.2g} on their own"
            twice = f"the past's scatter of {course.past_values.std():.2g} is added to that, which overstates the risk"
            notes.warn(outlook.place, f"{doubt}, and {twice}; give smooth scenarios, or --no-environment-scatter")


def _doubt_range(outlook: Outlook, years: range | None, is_drawn: bool, notes: Notes) -> None:
    """The curve's exponential is a guess beyond the values that it was fitted to."""
    for name in outlook.climates[0].variables.values():
        beyond = []
        for climate in outlook.climates:
            course = climate.courses[name]
            if (fitted := _fitted_range(course)) is None:
                continue
            levels = levels_of(climate, course, years)
            values = levels[..., None]
            if is_drawn and climate.scatters(course):
                values = values + course.departures @ course.term.month_weights
            margin = 1e-9 * np.abs(fitted).max()
            shares = ((values < fitted[0] - margin) | (values > fitted[1] + margin)).mean(axis=(0, 2))
            shares[[year in course.observed for year in years or [0]]] = 0
            if shares.max() > _OFTEN_OUTSIDE:
                means = levels.mean(axis=0)
                farthest = means[np.abs(means - np.mean(fitted)).argmax()]
                when = f"from {years[int((shares > _OFTEN_OUTSIDE).argmax())]} " if years else ""
                often = f", and {shares.max():.0%} of the simulated values lie outside" if shares.max() < 1 else ""
                beyond.append(f'{when}under "{climate.name}" (its mean reaches {amount(farthest)}{often})')
        if beyond and fitted:
            which = "the range that was fitted" if course.term.fitted_range else "its past range"
            doubt = f"{name} leaves {which}, {range_words(np.array(fitted))}, {listing(beyond, 4)}"
            notes.warn(None, f"{doubt}; {_EXTRAPOLATED}")


def _fitted_range(course: Course) -> tuple[float, float] | None:
    """For a curve that does not keep it, that of the past years."""
    if course.term.fitted_range or not len(course.departures):
        return course.term.fitted_range
    return float(course.past_values.min()), float(course.past_values.max())


def _effect(curve: Curve, variable: str, before: float, after: float) -> float:
    """The factor by which this change moves recruitment."""
    return curve.in_environment({variable: before}).effect_of({variable: after})


def _doubt_scale(outlook: Outlook, curve: Curve, notes: Notes) -> None:
    """An older curve knows only its mean, against which anomalies or other units still show."""
    climate = outlook.climates[0]
    for variable, name in climate.variables.items():
        course = climate.courses[name]
        if course.term.fitted_range or variable not in curve.mean_environment:
            continue
        fitted = curve.mean_environment[variable]
        given = float(levels_of(climate, course._replace(shift=0.0), None).mean())
        if abs(np.log(_effect(curve, variable, fitted, given))) > np.log(_OTHER_SCALE):
            doubt = f"{name} is about {amount(given)} here, but the curve was fitted to a mean of {amount(fitted)}"
            notes.warn(outlook.place, f"{doubt}; check that both are in the same units, and that neither is an anomaly")


def _doubt_past_trend(outlook: Outlook, curve: Curve, notes: Notes) -> None:
    """Resampling takes a series that has drifted to fall back to its mean."""
    climate = outlook.as_observed
    years = np.array(outlook.past_years, dtype=float)
    if len(years) < 2 * _RECENT_YEARS or years[0] < 0:
        return
    for variable, name in climate.variables.items():
        course = climate.courses[name]
        if not len(course.departures):
            continue
        values = course.past_values
        line = linear_regression(values, years)
        rho = np.clip(np.nan_to_num(serial_correlation(values - line.predicted)), 0, 0.9)
        is_trend = abs(line.coefficients[1]) > _TREND_IN_ERRORS * line.std_errors[1] * np.sqrt((1 + rho) / (1 - rho))
        recent = values[-_RECENT_YEARS:].mean()
        effect = _effect(curve, variable, values.mean(), recent)
        if is_trend and abs(np.log(effect)) > np.log(_FAR_RECRUITS):
            last = span(outlook.past_years[-_RECENT_YEARS:])
            doubt = f"{name} has a trend, but is taken to fall back to its mean of {amount(values.mean())}"
            size = f"that of {last} is {amount(recent)}, which changes recruitment by {effect - 1:+.0%}"
            notes.warn(None, f"{doubt}; {size}; if that will last, give --environment-years {last}")
