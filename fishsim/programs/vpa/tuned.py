"""Fits a method to the surveys, and then again to fewer years, fewer surveys and resampled residuals."""

from typing import NamedTuple

from fishsim.arrays import Bools
from fishsim.errors import InputError, Notes
from fishsim.models.assessment.method import Fit, UnfitData
from fishsim.models.assessment.newest_survey import NewestSurvey, newest_survey
from fishsim.models.assessment.year_classes import rests_on_one_value, values_of_cohorts
from fishsim.models.population.history import History
from fishsim.programs.common.assessments.doubts import Doubt
from fishsim.programs.common.assessments.fit_diagnostics import FitDiagnostics, diagnose
from fishsim.programs.common.assessments.lone_values import lone_value_warnings
from fishsim.programs.common.assessments.reruns import Reruns, Yearly
from fishsim.programs.vpa.bootstrap import Resamples, resample
from fishsim.programs.vpa.inputs import VpaInput
from fishsim.programs.vpa.newest_survey import outlier_warnings, with_new_values
from fishsim.programs.vpa.tuned_doubts import doubts_of_fit
from fishsim.programs.vpa.tuning_inputs import Tuning


class TunedRuns(NamedTuple):
    stated: Tuning
    fit: Fit
    failure: str | None
    diagnostics: FitDiagnostics
    retrospective: list[Yearly]  # the whole analysis first, and then each with one year fewer
    leave_one_out: dict[str, Yearly]
    resamples: Resamples | None
    newest: NewestSurvey | None
    provisional: Bools  # by the year in which a cohort is of the first age, and for the year after the last
    doubts: list[Doubt]


def fit_to_surveys(inputs: VpaInput, stated: Tuning) -> Fit:
    try:
        return stated.method.fit(inputs.history, stated.surveys)
    except UnfitData as error:
        raise InputError(inputs.place_of(error.setting), error.problem) from None


def tuned_runs(inputs: VpaInput, stated: Tuning, fit: Fit, history: History, notes: Notes) -> TunedRuns:
    """`history` is the fit's, with any weights that its numbers gave."""
    method = stated.method
    failure = None if fit.converged[0] else method.failure(fit)
    diagnostics = diagnose(method, fit, notes)

    reruns = Reruns(method, fit, history, notes)
    retrospective = reruns.retrospective(inputs.peels)
    leave_one_out = reruns.without_each_survey() if stated.leaves_one_out and not failure else {}
    resamples = None
    if stated.resamples and not failure:
        batches = method.draws(fit, stated.resamples, inputs.seed)
        resamples = resample(history, batches, stated.resamples, inputs.recruit_column, notes)
    newest = None
    if stated.new_values and not failure:
        draws = len(resamples.last_f) if resamples else 0
        newest = newest_survey(
            method, history, fit.surveys, stated.new_values, inputs.pool_survivors, draws, inputs.seed
        )
        for warning in outlier_warnings(newest, fit.surveys, history):
            notes.warn(None, warning)

    surveys = with_new_values(fit.surveys, stated.new_values, history) if newest else fit.surveys
    provisional = rests_on_one_value(history, values_of_cohorts(method, history, surveys))
    doubts = []
    if not failure:
        doubts = doubts_of_fit(method, fit, retrospective)
        for warning in [*(doubt.warning for doubt in doubts), *lone_value_warnings(history, surveys, provisional)]:
            notes.warn(None, warning)
    return TunedRuns(
        stated, fit, failure, diagnostics, retrospective, leave_one_out, resamples, newest, provisional, doubts
    )
