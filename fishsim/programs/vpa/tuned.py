"""Fits a method to the surveys, and then again to fewer years, fewer surveys and resampled residuals."""

from contextlib import suppress
from typing import NamedTuple

import numpy as np

from fishsim.errors import InputError, Notes
from fishsim.models.assessment.indices import Surveys
from fishsim.models.assessment.method import Fit, Method, UnfitData
from fishsim.models.population.history import History
from fishsim.programs.vpa.bootstrap import Resamples, resample
from fishsim.programs.vpa.fit_diagnostics import FitDiagnostics, diagnose
from fishsim.programs.vpa.inputs import VpaInput
from fishsim.programs.vpa.reruns import Yearly, yearly
from fishsim.programs.vpa.tuning_inputs import Tuning


class TunedRuns(NamedTuple):
    stated: Tuning
    fit: Fit
    failure: str | None
    diagnostics: FitDiagnostics
    retrospective: list[Yearly]  # the whole analysis first, and then each with one year fewer
    leave_one_out: dict[str, Yearly]
    resamples: Resamples | None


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

    def refit(history: History, surveys: Surveys, what: str) -> Yearly:
        refitted = _refit(method, history, surveys, accepts_stop=bool(failure))
        if refitted is None:
            doubt = f"the fit {what} does not converge, or leaves a cohort with no estimate, so it has no results"
            notes.warn(None, doubt)
            missing = np.full(history.m.shape, np.nan)
            refitted = history.assessed(missing, missing)
        return yearly(refitted)

    # Each peel cuts the catch and the surveys, and moves the taper and the years of shrinkage.
    retrospective = [yearly(history)] if inputs.peels else []
    for peel in range(1, inputs.peels + 1):
        shorter = history.through(len(history.years) - peel)
        retrospective.append(refit(shorter, stated.surveys, f"up to {shorter.years[-1]}"))

    leave_one_out = {}
    if stated.leaves_one_out and not failure:
        for name in dict.fromkeys(series.survey for series in stated.surveys):
            others = tuple(series for series in stated.surveys if series.survey != name)
            leave_one_out[name] = refit(history, others, f"without {name}")

    resamples = None
    if stated.resamples and not failure:
        batches = method.draws(fit, stated.resamples, inputs.seed)
        resamples = resample(history, batches, stated.resamples, inputs.recruit_column, notes)
    return TunedRuns(stated, fit, failure, diagnostics, retrospective, leave_one_out, resamples)


def _refit(method: Method, history: History, surveys: Surveys, accepts_stop: bool) -> History | None:
    """Where the user's limit on passes stopped the main fit short, a further run may stop there too."""
    usable = method.usable(history, surveys)
    if usable:
        with suppress(UnfitData):
            fit = method.fit(history, usable)
            if fit.converged[0] or (accepts_stop and method.was_stopped(fit)):
                return fit.history.replicate(0)
    return None
