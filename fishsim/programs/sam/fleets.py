"""The surveys as the model's fleets: lined up with the history, and with the ages that each one covers."""

from typing import Any, NamedTuple

import numpy as np

from fishsim.errors import InputError, Notes
from fishsim.models.assessment.indices import AT_AGE, TIMELESS, Surveys
from fishsim.models.population.history import History
from fishsim.programs.common.assessments.gaps import Surveyed
from fishsim.programs.common.assessments.survey_choice import ChosenSurvey
from fishsim.programs.common.assessments.survey_kinds import completed, with_configured_kinds
from fishsim.programs.common.assessments.survey_series import lined_up, note_left_out
from fishsim.readers.at_age.tuning_file import Survey
from fishsim.readers.sam.configuration import Configuration


class SurveyFleet(NamedTuple):
    chosen: ChosenSurvey
    series: Surveys
    coverage: dict[str, Any]  # its row of the table `surveys`

    @property
    def name(self) -> str:
        return self.chosen.survey.name

    @property
    def is_at_age(self) -> bool:
        return self.chosen.survey.measures == AT_AGE

    @property
    def columns(self) -> range:
        """Those of its keys."""
        return range(self.series[0].columns[0], self.series[-1].columns[0] + 1) if self.is_at_age else range(1)


def reach_of(surveys: list[ChosenSurvey]) -> Surveyed:
    years, ages = [], []
    for survey in (one.survey for one in surveys):
        years += np.array(survey.years)[(survey.values > 0).any(axis=1)].tolist()
        if survey.ages and survey.measures == AT_AGE:
            ages += np.array(survey.ages)[(survey.values > 0).any(axis=0)].tolist()
        if not years:
            raise InputError(survey.place, "it has no value above 0")
    return Surveyed(range(min(years), max(years) + 1), min(ages, default=10**6))


def survey_fleets(
    surveys: list[ChosenSurvey], history: History, configuration: Configuration | None, notes: Notes
) -> list[SurveyFleet]:
    fleets = []
    for chosen in sorted(with_configured_kinds(surveys, configuration, notes), key=lambda one: one.number):
        chosen = completed(chosen, (*TIMELESS, "spawning_biomass"), notes)  # SAM takes that at spawning
        if configuration:
            _refuse_ages_outside(chosen.survey, history.ages, configuration)
        chosen = chosen._replace(survey=_pooled(chosen.survey, history, notes))
        fleets.append(SurveyFleet(chosen, *lined_up(chosen, history, history.ages)))
    note_left_out([fleet.coverage for fleet in fleets], "the years and ages that have biology", notes)
    return fleets


def _refuse_ages_outside(survey: Survey, ages: range, configuration: Configuration) -> None:
    if not (survey.ages and survey.measures == AT_AGE):
        return
    for key, is_outside in (("minAge", survey.ages[0] < ages[0]), ("maxAge", survey.ages[-1] > ages[-1])):
        if is_outside:
            problem = (
                f"{survey.name} has the ages {survey.ages[0]}-{survey.ages[-1]} ({survey.place._replace(what='')})"
            )
            advice = "trim it with --use-surveys"
            raise InputError(
                configuration.place_of(key), f"{problem}, outside the model's {ages[0]}-{ages[-1]}; {advice}"
            )


def _pooled(survey: Survey, history: History, notes: Notes) -> Survey:
    """Ages past the plus group are added into it. A year that lacks one of them has no sum."""
    oldest = history.ages[-1]
    if not (survey.ages and survey.measures == AT_AGE and survey.ages[0] <= oldest < survey.ages[-1]):
        return survey
    if not history.plus_group:
        return survey._replace(plus_group=False)
    column = oldest - survey.ages[0]
    older = survey.values[:, column:]
    pooled = np.where((older >= 0).all(axis=1), older.sum(axis=1), np.nan)
    notes.note(survey.place, f"its ages {oldest}-{survey.ages[-1]} are added up, as the plus group")
    values = np.column_stack([survey.values[:, :column], pooled])
    return survey._replace(ages=range(survey.ages[0], oldest + 1), values=values, plus_group=True)
