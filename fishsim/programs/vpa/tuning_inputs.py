"""The input of a tuned analysis: the method with its controls, and the surveys lined up with the catch."""

from typing import Any, NamedTuple

import numpy as np

from fishsim.errors import InputError, Notes, listing
from fishsim.models.assessment.indices import AT_AGE, TIMELESS, Surveys
from fishsim.models.assessment.method import Method, UnfitData
from fishsim.models.assessment.methods import cohort_methods
from fishsim.models.assessment.newest_survey import NewValue
from fishsim.models.population.history import History
from fishsim.programs.common.assessments.survey_choice import ChosenSurvey, chosen_surveys
from fishsim.programs.common.assessments.survey_kinds import (
    completed,
    configured_plus_groups,
    kind_in_words,
    with_configured_kinds,
)
from fishsim.programs.common.assessments.survey_series import lined_up, note_left_out
from fishsim.programs.vpa.newest_survey import counting_new_values, new_values_of
from fishsim.programs.vpa.sam_configuration import find_configuration
from fishsim.readers.at_age.tuning_controls import note_idle_controls, read_controls, with_controls
from fishsim.readers.at_age.tuning_file import Survey
from fishsim.readers.declarations import Settings

_MOST_YEARS_AHEAD = 3  # of the catch; a survey that is further ahead may have its years mistyped
OLDEST_F_SETTINGS = ("oldest_f", "oldest_f_ages")  # of an untuned analysis, and of any method with such controls


class Tuning(NamedTuple):
    method: Method
    surveys: Surveys
    new_values: tuple[NewValue, ...]  # of the year after the last catch
    coverage: list[dict[str, Any]]  # what was used of each survey, and what was left out
    resamples: int
    leaves_one_out: bool


def read_tuning(section: Settings, history: History, notes: Notes) -> Tuning:
    method = _read_method(section, history)
    note_idle_controls(method, section.get(method.name), history, notes)
    surveys: Surveys = ()
    coverage, used, new_values = [], [], []
    for chosen in _surveys_of_use(section, method, history, notes):
        used.append(chosen.survey)
        series, row = lined_up(chosen, history, method.ages_seen(history))
        surveys += _usable(method, history, series, chosen.survey, notes)
        own = [] if "years" in section else new_values_of(chosen, surveys, history, "next_recruits" not in section)
        new_values += own
        coverage.append(counting_new_values(row, len(own), history))
    if not surveys:
        raise InputError(section.place_of("surveys"), "no survey is left to tune to")
    note_left_out(coverage, "the catch's years or true ages", notes)
    if "years" not in section:
        _tell_of_later_years(used, coverage, history, notes)
    leaves_one_out = section.value("leave_one_out") and len({series.number for series in surveys}) > 1
    return Tuning(method, surveys, tuple(new_values), coverage, section.value("bootstrap"), leaves_one_out)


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


def _surveys_of_use(section: Settings, method: Method, history: History, notes: Notes) -> list[ChosenSurvey]:
    """Those that the method can take, each with its kind and timing, and without any plus group."""
    surveys = list(chosen_surveys(section, notes))
    configuration = find_configuration(section, surveys, notes)
    plus_groups = configured_plus_groups(surveys, configuration)
    if _takes_sums(method):
        surveys = with_configured_kinds(surveys, configuration, notes)
    if not any(_can_use(method, one.survey) for one in surveys):
        _refuse_last(method, surveys[0])
    kept = []
    for chosen in surveys:
        if _is_of_use(method, chosen, notes):
            chosen = completed(chosen, TIMELESS, notes)
            survey = chosen.survey
            if plus_groups.get(chosen.number) and chosen.has_its_oldest_age:
                survey = survey._replace(plus_group=True)
            kept.append(chosen._replace(survey=_without_plus_group(survey, notes)))
    said = {one.number for one in surveys if one.survey.plus_group or not one.has_its_oldest_age} | set(plus_groups)
    _note_true_ages([one.survey for one in kept if one.number not in said], method.ages_seen(history), notes)
    return kept


def _takes_sums(method: Method | type[Method]) -> bool:
    return any(measures != AT_AGE for measures in method.measures)


def _can_use(method: Method | type[Method], survey: Survey) -> bool:
    return survey.measures in method.measures if survey.measures else _takes_sums(method)


def _refusal(method: Method, survey: Survey) -> str | None:
    if _can_use(method, survey):
        return None
    able = " or ".join(name.upper() for name, other in cohort_methods().items() if _can_use(other, survey))
    kind = f"of {kind_in_words(survey.measures)} " if survey.measures else ""
    return f"{method.name.upper()} cannot use an index {kind}summed over ages; {able or 'fishsim run sam'} can"


def _refuse_last(method: Method, chosen: ChosenSurvey) -> None:
    problem = f"no survey is left to tune to, since {_refusal(method, chosen.survey)}"
    if not (chosen.survey.measures or chosen.survey.presumed):
        advice = f"if it is of one age, say so {chosen.how_to_state(f'measures: {AT_AGE}, ages: AGE')}"
        problem += f". An index with no ages must say what it measures; {advice}"
    raise InputError(chosen.survey.place, problem)


def _is_of_use(method: Method, chosen: ChosenSurvey, notes: Notes) -> bool:
    problem = _refusal(method, chosen.survey)
    if problem and chosen.is_named:
        raise InputError(chosen.survey.place, problem)
    if problem:
        notes.note(chosen.survey.place, f"{problem}, so it is left out")
    return not problem


def _note_true_ages(surveys: list[Survey], ages_seen: range, notes: Notes) -> None:
    """Of the surveys whose oldest age nothing marks either way. One that has a single age is of recruits."""
    oldest = [
        f"{survey.ages[-1]} of {survey.name}"
        for survey in surveys
        if survey.measures == AT_AGE and survey.ages and len(survey.ages) > 1 and survey.ages[-1] in ages_seen
    ]
    if oldest:
        remark = f"a survey's oldest age is taken as a true age ({listing(oldest, 20)})"
        notes.note(None, f"{remark}; if it holds older fish too, write + after it in the survey's file")


def _tell_of_later_years(surveys: list[Survey], coverage: list[dict[str, Any]], history: History, notes: Notes) -> None:
    for survey, row in zip(surveys, coverage, strict=True):
        with_values = np.array(survey.years)[(survey.values > 0).any(axis=1)]
        if with_values[-1] > history.years[-1] + _MOST_YEARS_AHEAD:
            doubt = f"it runs to {with_values[-1]}, though the catch ends in {history.years[-1]}"
            notes.warn(survey.place, f"{doubt}; check its years, or trim them with --use-surveys")
        elif with_values[-1] > row["last_year"]:
            notes.note(None, "fishsim run sam can use the surveys of years that have no catch")


def _without_plus_group(survey: Survey, notes: Notes) -> Survey:
    if not (survey.plus_group and survey.ages and survey.measures == AT_AGE):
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
