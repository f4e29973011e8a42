"""The scenarios: those of the files, under every combination of the shifts and trends that are listed."""

import math
from collections.abc import Mapping
from itertools import product
from pathlib import Path
from typing import NamedTuple

import numpy as np

from fishsim import limits
from fishsim.errors import InputError, listing, quoted, suggestion
from fishsim.models.population.environment import Series, Term
from fishsim.models.simulation.climate import Course, Values
from fishsim.programs.common.environment.past import Past
from fishsim.programs.common.environment.projections import runs_ahead
from fishsim.programs.common.sweep_values import lists_by_name, swept_values
from fishsim.readers.declarations import Settings
from fishsim.readers.fields import ANY
from fishsim.readers.tables.environment_series import EnvironmentFiles, Run
from fishsim.readers.tables.labels import plain_name

AS_OBSERVED = "past climate"
_MOST_SCENARIOS = 50
Courses = dict[str, Course]  # by the term's name


class _Change(NamedTuple):
    field: str  # shift or trend
    series: str
    amount: float

    @property
    def words(self) -> str:
        return f"{self.series} {self.amount:+g}" + (" a year" if self.field == "trend" else "")


def read_scenarios(
    section: Settings, files: EnvironmentFiles, pasts: Mapping[str, Past], courses: Courses, first_year: int
) -> dict[str, Courses]:
    """By name. With no scenario at all, the one is the past going on."""
    of_files = _of_files(section, files, pasts, courses, first_year) or {"": courses}
    choices = [*_changes(section, "shift", courses), *_changes(section, "trend", courses)]
    count = len(of_files) * math.prod(map(len, choices))
    key = next((key for key in ("environment_shift", "environment_trend") if key in section), "environment")
    limits.enforce(section.place_of(key), count, _MOST_SCENARIOS, "scenarios")
    scenarios = {}
    for (name, own), changes in product(of_files.items(), product(*choices)):
        words = [name, *(change.words for change in changes if change.amount)]
        scenarios[", ".join(filter(None, words)) or AS_OBSERVED] = _changed(own, changes)
    return scenarios


def _changed(courses: Courses, changes: tuple[_Change, ...]) -> Courses:
    changed = {}
    for name, course in courses.items():
        own = [change for change in changes if change.series in (name, course.term.series)]
        shift, trend = (sum(one.amount for one in own if one.field == field) for field in ("shift", "trend"))
        changed[name] = course._replace(shift=shift, trend=trend)
    return changed


def _changes(section: Settings, field: str, courses: Courses) -> list[list[_Change]]:
    """For each series that is named, its amounts. The name may be left out where there is only one series."""
    key = f"environment_{field}"
    if key not in section:
        return []
    series = list(dict.fromkeys(course.term.series for course in courses.values()))
    choices = []
    for label, node in lists_by_name(section[key], series[0] if len(series) == 1 else None):
        name = plain_name(label.text())
        if name not in (*courses, *series):
            label.fail(f"nothing here reads a series {quoted(name)}; {suggestion(name, series)}")
        choices.append([_Change(field, name, amount) for amount in swept_values(node, ANY, what="scenarios")])
    return choices


def _of_files(
    section: Settings, files: EnvironmentFiles, pasts: Mapping[str, Past], courses: Courses, first_year: int
) -> dict[str, Courses]:
    by_term = {name: _runs_ahead(pasts[name], files, first_year) for name in courses}
    names = list(dict.fromkeys(run.scenario for runs in by_term.values() for run in runs))
    if "environment_scenario" in section:
        if not names:
            section["environment_scenario"].fail("this needs a file with a scenario column, in --environment")
        chosen = [node for item in section["environment_scenario"].items() for node in item.separated()]
        for node in (node for node in chosen if node.text() not in names):
            node.fail(f"{quoted(node.text())} is not a scenario; {suggestion(node.text(), names)}")
        if left_out := [name for name in names if name not in (node.text() for node in chosen)]:
            chosen[0].notes.note(None, f"these scenarios are left out: {listing(left_out)}")
        names = list(dict.fromkeys(node.text() for node in chosen))
    scenarios = {}
    for scenario in names:
        members = sorted({run for runs in by_term.values() for run in runs if run.scenario == scenario})
        scenarios[scenario] = {
            name: _with_members(course, _members(section, name, by_term[name], members))
            for name, course in courses.items()
        }
    return scenarios


def _runs_ahead(past: Past, files: EnvironmentFiles, first_year: int) -> dict[Run, Values]:
    term = past.term
    observed = files.observed(term.series)
    runs = runs_ahead(term, files, first_year)
    if past.projected:
        name = Path(files.source(term.series).split(" and ")[-1]).stem
        runs = {Run(name): {year: values for year, values in observed.items() if year >= first_year}} | runs
    return {run: _made_ahead(term, series, observed) for run, series in runs.items()}


def _made_ahead(term: Term, series: Series, observed: Series) -> Values:
    """A term such as dec-feb takes its first months from the year before: as observed, or else as in the first year."""
    first = min(series)
    before = observed.get(first - 1, series[first])
    before = np.where(np.isnan(before), series[first], before) if before.shape == series[first].shape else series[first]
    made = term.made_from({**series, first - 1: before})
    return {year: values for year, values in made.items() if year >= first}


def _members(section: Settings, name: str, runs: Mapping[Run, Values], members: list[Run]) -> tuple[Values, ...]:
    """A series that has no scenarios goes on as it was observed. One that has any needs them all."""
    if not runs:
        return ()
    for run in (run for run in members if run not in runs):
        member = f", member {run.member}" if run.member else ""
        problem = f"{name} has no values under the scenario {quoted(run.scenario)}{member}, though other series have"
        raise InputError(section.place_of("environment"), f"{problem}; give each series every scenario")
    return tuple(runs[run] for run in members)


def _with_members(course: Course, members: tuple[Values, ...]) -> Course:
    """Where nothing is known of the past, it is taken to have been as the scenario begins."""
    if members and np.isnan(course.mean).any():
        course = course._replace(mean=np.mean([member[min(member)] for member in members], axis=0))
    return course._replace(members=members)
