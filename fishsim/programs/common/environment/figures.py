"""The charts of an environment: its past and its scenarios, and Fmsy and MSY against it."""

import numpy as np

from fishsim.figures import Chart, Series, biomass_units, plain_words
from fishsim.programs.common.environment.outlook import Outlook
from fishsim.tables import Table, groups

MOST_SCENARIOS = 6  # the two colours after these are grey and black


def series_figure_names(outlook: Outlook | None) -> list[str]:
    return [f"environment_{name}" for name in outlook.climates[0].courses] if outlook else []


def series_charts(outlook: Outlook | None, years: int) -> list[Chart]:
    """Each series as it was observed, and its mean under each scenario."""
    if outlook is None:
        return []
    when = outlook.years(years)
    charts = []
    for name, course in outlook.climates[0].courses.items():
        observed = sorted(course.observed)
        past = [course.term.weighted(course.observed[year]) for year in observed]
        series = [Series(observed, past, "Observed", "joined", colour=7)] if observed else []
        for colour, climate in enumerate(outlook.climates[:MOST_SCENARIOS]):
            series.append(Series(np.array(when), climate.expected(name, when), climate.name, colour=colour))
        fitted = course.term.fitted_range or ()
        title = f"{plain_words(name)}: the mean of each scenario" + (", with the fitted range dotted" if fitted else "")
        charts.append(Chart(title, "Year", plain_words(name), series, False, fitted, name=f"environment_{name}"))
    return charts


def steady_state_charts(by_series: Table, units: str | None) -> list[Chart]:
    charts = []
    for name, rows in groups(by_series, "series").items():
        for column, title, label in (("fmsy", "Fmsy", "Fmsy"), ("msy", "MSY", f"MSY ({biomass_units(units)})")):
            line = [Series(rows["value"], rows[column], style="joined", colour=0)]
            charts.append(Chart(f"{title} against {name}", plain_words(name), label, line, name=f"{column}_by_{name}"))
    return charts
