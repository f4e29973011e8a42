"""The input of a tuned analysis: the method with its controls, and the surveys lined up with the catch."""

from typing import Any, NamedTuple

import numpy as np

from fishsim.errors import InputError, Notes, listing
from fishsim.models.assessment.indices import AT_AGE, IndexSeries, Surveys
from fishsim.models.assessment.method import Method, UnfitData
from fishsim.models.assessment.methods import METHODS
from fishsim.models.population.history import History
from fishsim.programs.vpa.survey_choice import ChosenSurvey, chosen_surveys
from fishsim.readers.at_age.tuning_controls import read_controls, with_controls
from fishsim.readers.at_age.tuning_file import Survey
from fishsim.readers.declarations import Settings

OLDEST_F_SETTINGS = ("oldest_f", "oldest_f_ages")  # of an untuned analysis, and of any method with such controls
_LEFT_OUT = {"dropped": "are missing, 0 or negative", "outside": "lie outside the catch's years or true ages"}


class Tuning(NamedTuple):
    method: Method
    surveys: Surveys
    coverage: list[dict[str, Any]]  # what was used of each survey, and what was left out
    resamples: int
    leaves_one_out: bool


def read_tuning(section: Settings, history: History, notes: Notes) -> Tuning:
    method = _read_method(section, history)
    surveys: Surveys = ()
    coverage = []
    for chosen in chosen_surveys(section, notes):
        if _is_of_use(method, chosen, notes):
            series, row = _lined_up(chosen, history, method.ages_seen(history))
            surveys += _usable(method, history, series, chosen.survey, notes)
            coverage.append(row)
    if not surveys:
        raise InputError(section.place_of("surveys"), "no survey is left to tune to")
    for key, what in _LEFT_OUT.items():
        if counts := [f"{row[key]} of {row['survey']}" for row in coverage if row[key]]:
            notes.note(None, f"survey values that {what} are left out ({listing(counts, 20)})")
    leaves_one_out = section.value("leave_one_out") and len({series.number for series in surveys}) > 1
    return Tuning(method, surveys, coverage, section.value("bootstrap"), leaves_one_out)


def _read_method(section: Settings, history: History) -> Method:
    name = section.value("method")
    method = read_controls(METHODS[name](), section.get(name), history.ages)
    stated = {key: section[key] for key in OLDEST_F_SETTINGS if key in section}
    for key in stated.keys() & method.controls().keys():
        stated[key].fail(f"this is given under {name} too; give it once")
    try:
        return with_controls(method, stated, history.ages).suited_to(history)
    except UnfitData as error:
        raise InputError(section.place_of(error.setting), error.problem) from None


def _is_of_use(method: Method, chosen: ChosenSurvey, notes: Notes) -> bool:
    measures = chosen.survey.measures
    if measures in method.measures:
        return True
    able = " or ".join(name.upper() for name, other in METHODS.items() if measures in other.measures)
    problem = f"{method.name.upper()} cannot use an index of {measures.replace('_', ' ')} summed over ages; {able} can"
    if chosen.is_named:
        raise InputError(chosen.survey.place, problem)
    notes.note(chosen.survey.place, f"{problem}, so it is left out")
    return False


def _lined_up(chosen: ChosenSurvey, history: History, ages_seen: range) -> tuple[Surveys, dict[str, Any]]:
    """A survey's series within the history, and its row of the table `surveys`."""
    survey = chosen.survey
    is_at_age = survey.measures == AT_AGE
    own_ages = survey.ages or history.ages
    allowed = ages_seen if is_at_age else history.ages
    ages = range(max(own_ages[0], allowed[0]), min(own_ages[-1], allowed[-1]) + 1)
    rows = np.array(survey.years) - history.years[0]
    is_within = (rows >= 0) & (rows < len(history.years))
    covers = f"it has {survey.years[0]}-{survey.years[-1]} at ages {own_ages[0]}-{own_ages[-1]}"
    if not (ages and is_within.any()):
        catch = f"the catch has {history.years[0]}-{history.years[-1]} at the true ages {allowed[0]}-{allowed[-1]}"
        raise InputError(survey.place, f"{covers}, but {catch}; leave it out with --use-surveys")
    _check_biology(survey, history)

    start, end = survey.timing or (0.0, 0.0)
    groups = [range(age, age + 1) for age in ages] if is_at_age else [ages]
    series = []
    for group in groups:
        values = survey.values[is_within, group[0] - own_ages[0] if is_at_age else 0]
        columns = range(len(history.ages))[history.columns(group)]
        is_used = values > 0
        if is_used.any():
            own = rows[is_within][is_used], values[is_used]
            series.append(IndexSeries(survey.name, chosen.number, survey.measures, columns, start, end, *own))
    if not series:
        raise InputError(survey.place, f"{covers}, but no value above 0 within the catch's years and ages")

    used = sum(len(one.rows) for one in series)
    inside = int(is_within.sum()) * len(groups)
    row = {
        "survey": survey.name,
        "number": chosen.number,
        "measures": survey.measures,
        "start": start,
        "end": end,
        "first_year": max(survey.years[0], history.years[0]),
        "last_year": min(survey.years[-1], history.years[-1]),
        "first_age": ages[0],
        "last_age": ages[-1],
        "values": used,
        "dropped": inside - used,
        "outside": survey.values.size - inside,
    }
    return tuple(series), row


def _check_biology(survey: Survey, history: History) -> None:
    index = f"an index of {survey.measures.replace('_', ' ')}"
    if survey.measures in ("biomass", "spawning_biomass") and np.isnan(history.weight).any():
        raise InputError(survey.place, f"{index} needs --weights")
    if survey.measures == "spawning_biomass" and np.isnan(history.maturity).any():
        raise InputError(survey.place, f"{index} needs --maturity")


def _usable(method: Method, history: History, series: Surveys, survey: Survey, notes: Notes) -> Surveys:
    """One survey's series. Too few values are an error, but a taper that leaves too few only drops the series."""
    try:
        method.check_survey(history, series)
    except UnfitData as error:
        raise InputError(survey.place, error.problem) from None
    kept = method.usable(history, series)
    lost = sorted({one.columns[0] for one in series} - {one.columns[0] for one in kept})
    if lost:
        ages = listing((history.ages[column] for column in lost), 20)
        notes.note(survey.place, f"the taper leaves too little weight at age {ages}, which is not used")
    return kept
