"""The assessment that full feedback repeats, and the errors of its data."""

import numpy as np

from fishsim.errors import ComputationError, InputError, Notes, listing
from fishsim.models.assessment.assessed import AssessedStock
from fishsim.models.assessment.method import Fit, Method, UnfitData
from fishsim.models.assessment.methods import cohort_methods
from fishsim.models.population.history import History
from fishsim.models.simulation.assessor import Assessment
from fishsim.models.simulation.feedback import FeedbackJob
from fishsim.models.simulation.harvest import HarvestJob
from fishsim.models.simulation.observation import ObservationModel, observation_model
from fishsim.readers.at_age.tuning_controls import note_idle_controls, read_controls
from fishsim.readers.declarations import Settings


def read_feedback(section: Settings, assessed: AssessedStock, job: HarvestJob, notes: Notes) -> FeedbackJob:
    if not (assessed.method and assessed.method.takes_catch_as_exact and assessed.history):
        section["assessment"].fail(
            f"this needs a stock that vpa tuned and saved, with --method {' or '.join(cohort_methods())}"
        )
    name = section.value("assessment")
    for key in sorted(section.keys() & {"f_cv", "f_phi", "ssb_cv"}):
        if section.value(key):
            section[key].fail("this stands for the assessment's error, which full feedback has already")
    for key in sorted(section.keys() & ({*cohort_methods(), "replay"} - {name})):
        section[key].fail(f"this has no use with --assessment {name}")
    if "number" in section:
        doubt = "the managers do not know of these numbers, and set the first quotas from the stock as it was assessed"
        notes.warn(section["number"].place, f"{doubt}; to have them know, leave out --assessment")

    with np.errstate(all="ignore"):
        observation = observation_model(assessed.method, assessed.history, assessed.surveys)
    observation = _with_stated_errors(section, observation)
    _tell_of_surveys(section, observation, notes)
    usual = assessed.method if name == assessed.method.name else cohort_methods()[name]()
    try:
        method = read_controls(usual, section.get(name), assessed.history.ages).suited_to(assessed.history)
        note_idle_controls(method, section.get(name), assessed.history, notes)
        first_fit = _first_fit(section, method, assessed.history, observation)
    except UnfitData as error:
        raise InputError(section.place_of(name if name in section else "assessment"), error.problem) from None
    return FeedbackJob(job, Assessment(method, first_fit, observation), section.value("assessment_lag", 1))


def _with_stated_errors(section: Settings, model: ObservationModel) -> ObservationModel:
    if "survey_cv" in section:
        sigma = np.full(len(model.surveys), section.value("survey_cv"))
        model = model._replace(indices=model.indices._replace(sigma=sigma))
    if "catch_at_age_cv" in section:
        model = model._replace(catch_sigma=np.full(len(model.catch_sigma), section.value("catch_at_age_cv")))
    return model


def _tell_of_surveys(section: Settings, model: ObservationModel, notes: Notes) -> None:
    schedule = zip(model.surveys, model.schedule.continues, model.schedule.interval, strict=True)
    intervals = {series.survey: interval for series, continues, interval in schedule if continues}
    if not intervals:
        section["assessment"].fail("no survey has a value in the last three years, so none would go on")
    if ended := [name for name in dict.fromkeys(one.survey for one in model.surveys) if name not in intervals]:
        notes.note(None, f"{listing(ended)} ended over three years ago, and will have no new values")
    for name, interval in intervals.items():
        if interval > 1:
            notes.note(None, f"the survey {name} goes on being made every {interval} years")
    if model.correlation:
        notes.note(None, f"a survey's errors at its ages in one year have a correlation of {model.correlation:.2f}")


def _first_fit(section: Settings, method: Method, history: History, model: ObservationModel) -> Fit:
    """To the real data, as `vpa` makes it."""
    surveys = method.usable(history, model.surveys)
    if not surveys:
        section["assessment"].fail(f"{method.name.upper()} can use none of this stock's surveys with these controls")
    with np.errstate(all="ignore"):
        fit = method.fit(history, surveys)
    if not fit.converged[0]:
        raise ComputationError(f"on the stock's own data, {method.failure(fit)}")
    return fit
