"""The environment of a run, from its settings and its curve."""

from collections.abc import Collection, Mapping
from datetime import date
from typing import Any, NamedTuple

import numpy as np

from fishsim.errors import InputError, Place, in_runs, quoted
from fishsim.models.population.environment import LinkTest, Term
from fishsim.models.population.recruitment import Curve
from fishsim.models.population.stock import Stock
from fishsim.models.quota.inputs import Environment
from fishsim.models.simulation.climate import Climate
from fishsim.programs.common.environment.matching import names_for_formula, note_unread, terms_of
from fishsim.programs.common.environment.past import SAVED_CURVE, Past, course_of, past_of, shared_years
from fishsim.programs.common.environment.projections import first_year_of, runs_ahead
from fishsim.programs.common.environment.scenarios import AS_OBSERVED, read_scenarios
from fishsim.programs.common.environment.settings import refuse_scenario_settings
from fishsim.readers.declarations import Settings
from fishsim.readers.settings import Node
from fishsim.readers.tables.environment_series import EnvironmentFiles, read_environment_files

USUAL_BLOCK = 5
_NO_CALENDAR = 1  # the first year of a stock that names none


class Outlook(NamedTuple):
    """The scenarios, of which there is at least one."""

    climates: tuple[Climate, ...]
    past_years: list[int]  # whose mean and scatter go on
    sources: Mapping[str, str]  # of each term's past, in words; empty if it has none
    link_test: LinkTest | None
    place: Place

    @property
    def has_scenarios(self) -> bool:
        return [climate.name for climate in self.climates] != [AS_OBSERVED]

    @property
    def changes_with_time(self) -> bool:
        return any(climate.changes_with_time for climate in self.climates)

    @property
    def as_observed(self) -> Climate:
        return self.climates[0].as_observed()

    @property
    def last_year(self) -> int | None:
        """The last that every scenario of a file has."""
        ends = [max(member) for one in self.climates for course in one.courses.values() for member in course.members]
        return min(ends, default=None)

    def mean_environment(self) -> dict[str, float]:
        """By the curve's variable, over the past years."""
        climate = self.as_observed
        courses = {variable: climate.courses[name] for variable, name in climate.variables.items()}
        return {variable: float(course.term.weighted(course.mean)) for variable, course in courses.items()}

    def mean_effect(self, curve: Curve) -> float:
        """Mean recruitment over the past years, as a factor on that at their mean."""
        climate = self.as_observed
        courses = {variable: climate.courses[name] for variable, name in climate.variables.items()}
        past = {variable: course.past_values for variable, course in courses.items() if climate.scatters(course)}
        effect = curve.effect_of(past) if past else 1.0
        return effect if abs(effect - 1) > 1e-9 else 1.0

    def where(self, **changes: Any) -> "Outlook":
        """With these changes to every climate."""
        return self._replace(climates=tuple(climate._replace(**changes) for climate in self.climates))

    def years(self, count: int) -> range:
        """The first so many of a run."""
        return range(self.climates[0].first_year, self.climates[0].first_year + count)

    def in_steady_state(self) -> "Outlook":
        return self._replace(climates=tuple(climate.in_steady_state() for climate in self.climates))

    def with_every_year_drawn(self) -> "Outlook":
        """From the first on. Earlier years stay as they were observed."""
        return self._replace(climates=tuple(climate.observed_before(climate.first_year) for climate in self.climates))

    def check_covers(self, years: range) -> None:
        for climate in self.climates:
            for name, course in climate.courses.items():
                for member in course.members:
                    lacking = [year for year in years if year not in member and year not in course.observed]
                    if lacking:
                        problem = f"the scenario {quoted(climate.name)} has no value of {name} for {lacking[0]}"
                        advice = "ask for fewer years" if lacking[0] > max(member) else "give one for every year"
                        if not self.past_years and lacking[0] < min(member):
                            advice += ", or --deviates environment to resample observations of other years"
                        raise InputError(self.place, f"{problem}, and the run is of {years[0]}-{years[-1]}; {advice}")


class EnvironmentReader:
    """Read the curve with `names`, and then ask for the `outlook`."""

    def __init__(self, section: Settings) -> None:
        self._section = section
        self._files = EnvironmentFiles({}, {}, [])
        if "environment" in section:
            self._files = read_environment_files(section["environment"])
        self.names: Environment = names_for_formula(self._files, section.get("recruitment"))

    def outlook(
        self, curve: Curve, node: Node, first_year: int, watched: Collection[str] | None = ()
    ) -> Outlook | None:
        """None if nothing reads a series. `watched` are those that a rule may name, or None if it may read any."""
        section, files = self._section, self._files
        of_curve = terms_of(curve, self.names, files, node)
        terms = {term.name: term for term in of_curve.values()}
        others = {name: Term(name, name) for name in files.runs if watched is None or name in watched}
        if "environment" in section:
            note_unread(of_curve, files, set(others), section["environment"])
        if first_year <= _NO_CALENDAR:
            first_year = first_year_of(files, list((others | terms).values()))
        is_all_past = "deviates" in section and section.value("deviates") == "environment"
        pasts = {name: past_of(term, files, first_year, is_all_past) for name, term in (others | terms).items()}
        self._tell_of_pasts(pasts, first_year, node)
        if not pasts:
            refuse_scenario_settings(section, "this needs a curve with an environmental term")
            return None
        # The curve's terms alone settle the years, so that a rule that watches another series meets the same recruits.
        leading = [pasts[name] for name in terms if pasts[name].years]
        years = shared_years(section, leading or list(pasts.values()))
        for name, past in list(pasts.items()):
            if past.years and (lacking := [year for year in years if year not in past.observed]):
                self._leave_out(name, lacking[0], is_needed=watched is not None)
                del pasts[name]
        fitted_means = {term.name: curve.mean_environment.get(variable) for variable, term in of_curve.items()}
        courses = {name: course_of(past, years, fitted_means.get(name)) for name, past in pasts.items()}
        variables = {variable: term.name for variable, term in of_curve.items()}
        block = section.value("block") if "block" in section.declared else USUAL_BLOCK
        climates = [
            _scattered(Climate(name, first_year, own, variables, block, True), section.value("environment_scatter"))
            for name, own in read_scenarios(section, files, pasts, courses, first_year).items()
        ]
        place = section["environment"].place if "environment" in section else node.place
        for name, course in climates[0].courses.items():
            if np.isnan(course.mean).any():
                raise InputError(place, f"{name} has no observed years, and no scenario that reaches {first_year}")
        sources = {name: past.source for name, past in pasts.items()}
        return Outlook(tuple(climates), years, sources, curve.link_test, place)

    def _tell_of_pasts(self, pasts: Mapping[str, Past], first_year: int, node: Node) -> None:
        node = self._section.get("environment") or node
        for name, past in pasts.items():
            if past.disagreement:
                doubt = f"against the values that were observed or fitted, this {name} {past.disagreement}"
                node.notes.warn(node.place, f"{doubt}; correct it for that bias, or fit the curve to this series")
            if past.replayed:
                remark = f"the saved curve's {name} of {in_runs(past.replayed)} is drawn afresh"
                node.notes.note(None, f"{remark}; to use those years as they were, give them with --environment")
            # The date decides only this warning, and never a result.
            if past.observed and max(past.observed) > max(date.today().year, *past.term.fitted_years, 0):
                doubt = f"{name} is taken as observed up to {max(past.observed)}, which has not yet come"
                node.notes.warn(node.place, f"{doubt}; give a projection a scenario column, or give --first-year")
            scenarios = {run.scenario for run in self._files.runs.get(past.term.series, ())} - {"", "historical"}
            if scenarios and not runs_ahead(past.term, self._files, first_year):
                doubt = f"the scenarios of {name} end before {first_year}, when the run begins"
                node.notes.warn(node.place, f"{doubt}, so none is tried; check their years, and that of the stock")

    def _leave_out(self, name: str, year: int, is_needed: bool) -> None:
        node = self._section["environment"]
        problem = f"{name} lacks some of the past years that are resampled" + (f", such as {year}" if year > 0 else "")
        advice = "choose years that every series has with --environment-years"
        if is_needed:
            node.fail(f"{problem}; {advice}")
        node.notes.note(node.place, f"{problem}, so the rule cannot see it; {advice}")


def _scattered(climate: Climate, is_wanted: bool) -> Climate:
    """Where only some series have a file's scenarios, the others keep their scatter."""
    if is_wanted:
        return climate
    stated = {name: course._replace(is_scattered=False) for name, course in climate.courses.items() if course.members}
    if len(stated) in (0, len(climate.courses)):
        return climate._replace(has_scatter=False)
    return climate._replace(courses={**climate.courses, **stated})


def with_calendar(stock: Stock, outlook: Outlook | None, section: Settings) -> Stock:
    """A stock that names no year takes the first of the files' future."""
    if not (outlook and "environment" in section) or stock.year == outlook.climates[0].first_year:
        return stock
    year = outlook.climates[0].first_year
    remark = f"the stock names no year, so its first is taken to be {year}; --first-year sets another"
    section["environment"].notes.note(None, remark)
    return stock._replace(year=year)


def with_mean_environment(curve: Curve, outlook: Outlook | None) -> Curve:
    """The curve, whose typical year is the mean of the past years: its own, unless the user has given others."""
    if outlook is None:
        return curve
    means = outlook.mean_environment()
    for variable, name in outlook.as_observed.variables.items():
        term = outlook.as_observed.courses[name].term
        is_as_fitted = list(term.fitted_years) == outlook.past_years and outlook.sources[name] == SAVED_CURVE
        if is_as_fitted and variable in curve.mean_environment:
            means[variable] = curve.mean_environment[variable]
    return curve._replace(mean_environment=means)
