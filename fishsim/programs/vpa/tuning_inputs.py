"""The input of a tuned analysis: the method with its controls, and the surveys lined up with the catch."""

from typing import Any, NamedTuple

import numpy as np

from fishsim.errors import InputError, Notes, listing
from fishsim.models.assessment.indices import Surveys
from fishsim.models.assessment.method import Method, UnfitData
from fishsim.models.assessment.methods import cohort_methods
from fishsim.models.population.history import History
from fishsim.programs.common.assessments.survey_choice import ChosenSurvey, chosen_surveys
from fishsim.programs.common.assessments.survey_series import lined_up, note_left_out
from fishsim.readers.at_age.tuning_controls import note_idle_controls, read_controls, with_controls
from fishsim.readers.at_age.tuning_file import Survey
from fishsim.readers.declarations import Settings

_MOST_YEARS_AHEAD = 3  # of the catch; a survey that is further ahead may have its years mistyped
OLDEST_F_SETTINGS = ("oldest_f", "oldest_f_ages")  # of an untuned analysis, and of any method with such controls


class Tuning(NamedTuple):
    method: Method
    surveys: Surveys
    coverage: list[dict[str, Any]]  # what was used of each survey, and what was left out
    resamples: int
    leaves_one_out: bool


def read_tuning(section: Settings, history: History, notes: Notes) -> Tuning:
    method = _read_method(section, history)
    note_idle_controls(method, section.get(method.name), history, notes)
    surveys: Surveys = ()
    coverage, used = [], []
    for chosen in chosen_surveys(section, notes):
        if _is_of_use(method, chosen, notes):
            chosen = chosen._replace(survey=_without_plus_group(chosen.survey, notes))
            used.append(chosen.survey)
            series, row = lined_up(chosen, history, method.ages_seen(history))
            surveys += _usable(method, history, series, chosen.survey, notes)
            coverage.append(row)
    if not surveys:
        raise InputError(section.place_of("surveys"), "no survey is left to tune to")
    note_left_out(coverage, "the catch's years or true ages", notes)
    if "years" not in section:
        _tell_of_later_years(used, history, notes)
    leaves_one_out = section.value("leave_one_out") and len({series.number for series in surveys}) > 1
    return Tuning(method, surveys, coverage, section.value("bootstrap"), leaves_one_out)


def _read_method(section: Settings, history: History) -> Method:
    name = section.value("method")
    method = read_controls(cohort_methods()[name](), section.get(name), history.ages)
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
    able = " or ".join(name.upper() for name, other in cohort_methods().items() if measures in other.measures)
    problem = f"{method.name.upper()} cannot use an index of {measures.replace('_', ' ')} summed over ages; {able} can"
    if chosen.is_named:
        raise InputError(chosen.survey.place, problem)
    notes.note(chosen.survey.place, f"{problem}, so it is left out")
    return False


def _tell_of_later_years(surveys: list[Survey], history: History, notes: Notes) -> None:
    for survey in surveys:
        with_values = np.array(survey.years)[(survey.values > 0).any(axis=1)]
        if with_values[-1] > history.years[-1] + _MOST_YEARS_AHEAD:
            doubt = f"it runs to {with_values[-1]}, though the catch ends in {history.years[-1]}"
            notes.warn(survey.place, f"{doubt}; check its years, or trim them with --use-surveys")
        elif with_values[-1] > history.years[-1]:
            notes.note(None, "fishsim run sam can use the surveys of years that have no catch")


def _without_plus_group(survey: Survey, notes: Notes) -> Survey:
    if not (survey.plus_group and survey.ages):
        return survey
    notes.note(survey.place, f"its plus group, {survey.ages[-1]}+, follows no one cohort, and is not used")
    if len(survey.ages) == 1:
        raise InputError(survey.place, "there is no true age")
    return survey._replace(ages=survey.ages[:-1], values=survey.values[:, :-1], plus_group=False)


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
