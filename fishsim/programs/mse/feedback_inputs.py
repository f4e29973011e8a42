"""The assessment that full feedback repeats, and the errors of its data."""

import numpy as np

from fishsim.arrays import Floats
from fishsim.errors import ComputationError, InputError, Notes, listing
from fishsim.models.assessment.assessed import AssessedStock
from fishsim.models.assessment.indices import Surveys
from fishsim.models.assessment.method import Fit, FittedErrors, Method, UnfitData
from fishsim.models.assessment.methods import METHODS, cohort_methods
from fishsim.models.population.history import History
from fishsim.models.simulation.assessor import Assessment, with_survey_year
from fishsim.models.simulation.feedback import FeedbackJob
from fishsim.models.simulation.fitted_observation import FittedObservationModel, fitted_observation_model
from fishsim.models.simulation.harvest import HarvestJob
from fishsim.models.simulation.observation import ObservationModel, Schedule, observation_model, schedule_of
from fishsim.programs.common.workers import with_one_thread
from fishsim.readers.at_age.tuning_controls import note_idle_controls, read_controls
from fishsim.readers.declarations import Settings
from fishsim.readers.settings import Node


def read_feedback(section: Settings, assessed: AssessedStock, job: HarvestJob, notes: Notes) -> FeedbackJob:
    name = section.value("assessment")
    own_method, history = _own_assessment(section, assessed)
    _check_company(section, notes)
    lag = section.value("assessment_lag", 1)
    schedule = _schedule(section["assessment"], history, assessed.surveys, notes)
    _tell_of_early_surveys(assessed.surveys, schedule, lag, notes)

    usual = own_method if name == own_method.name else METHODS[name]()
    try:
        method = read_controls(usual, section.get(name), history.ages).suited_to(history)
        note_idle_controls(method, section.get(name), history, notes)
        first_fit = _first_fit(section["assessment"], method, history, assessed.surveys, schedule)
    except UnfitData as error:
        raise InputError(section.place_of(name if name in section else "assessment"), error.problem) from None
    method = method.carried_on(first_fit, history.years[-1] + job.model.years)

    observation: ObservationModel | FittedObservationModel
    survival_sigma = np.zeros(len(history.ages) - 1)
    with np.errstate(all="ignore"):
        if errors := method.fitted_errors(first_fit):
            observation = fitted_observation_model(method, assessed.surveys, schedule, errors)
            survival_sigma = errors.survival_sigma
            _tell_of_fitted_errors(section, errors, notes)
        else:
            observation = observation_model(own_method, history, assessed.surveys, method.least_f)
            _tell_of_correlation(observation.correlation, notes)
    assessment = Assessment(method, first_fit, _with_stated_errors(section, observation))
    return FeedbackJob(job, assessment, lag, _stated_or(section, "survival_cv", survival_sigma))


def read_surveys(section: Settings, assessed: AssessedStock, notes: Notes) -> ObservationModel | FittedObservationModel:
    """For a rule that reads a survey under the short cut: its errors are those of the stock's own assessment."""
    method, history, surveys = assessed.method, assessed.history, assessed.surveys
    assert method and history
    schedule = _schedule(section["rule"], history, surveys, notes)
    with np.errstate(all="ignore"):
        if method.takes_catch_as_exact:
            return _with_stated_errors(section, observation_model(method, history, surveys, 0.0))
        errors = method.fitted_errors(_first_fit(section["rule"], method, history, surveys, schedule))
        assert errors is not None
        return _with_stated_errors(section, fitted_observation_model(method, surveys, schedule, errors))


def _own_assessment(section: Settings, assessed: AssessedStock) -> tuple[Method, History]:
    """One cohort analysis can follow another. Any other method needs its own fit, to take the errors from."""
    wanted = METHODS[section.value("assessment")]
    own = assessed.method
    if wanted.takes_catch_as_exact:
        is_suited = own is not None and own.takes_catch_as_exact
        problem = f"this needs a stock that vpa tuned and saved, with --method {' or '.join(cohort_methods())}"
    else:
        is_suited = isinstance(own, wanted)
        problem = f"this needs a stock that {wanted.name} fitted: fishsim run {wanted.name} DATA --save stock.yaml"
    if not (own and assessed.history):
        section["assessment"].fail(problem)
    if not is_suited:
        section["assessment"].fail(f"{problem}; for this stock, give --assessment {own.name}")
    return own, assessed.history


def _check_company(section: Settings, notes: Notes) -> None:
    name = section.value("assessment")
    for key in sorted(section.keys() & {"f_cv", "f_phi", "ssb_cv"}):
        if section.value(key):
            section[key].fail("this stands for the assessment's error, which full feedback has already")
    for key in sorted(section.keys() & ({*cohort_methods(), "replay"} - {name})):
        section[key].fail(f"this has no use with --assessment {name}")
    if "number" in section:
        doubt = "the managers do not know of these numbers, and set the first quotas from the stock as it was assessed"
        notes.warn(section["number"].place, f"{doubt}; to have them know, leave out --assessment")


def _stated_or(section: Settings, key: str, sigma: Floats) -> Floats:
    """NaN marks what is never observed, and stays."""
    return np.where(np.isnan(sigma), np.nan, section.value(key)) if key in section else sigma


def _with_stated_errors(
    section: Settings, model: ObservationModel | FittedObservationModel
) -> ObservationModel | FittedObservationModel:
    indices = model.indices
    if "survey_cv" in section:
        indices = indices._replace(sigma=np.full(len(model.surveys), section.value("survey_cv")))
    return model._replace(indices=indices, catch_sigma=_stated_or(section, "catch_at_age_cv", model.catch_sigma))


def _schedule(node: Node, history: History, surveys: Surveys, notes: Notes) -> Schedule:
    if not surveys:
        node.fail("this needs a stock that was fitted to surveys")
    schedule = schedule_of(surveys, len(history.years))
    if (years_ahead := schedule.last_made.max() + 1 - len(history.years)) > 1:
        problem = f"the surveys go on for {years_ahead} years after the last catch, and a simulation can take only one"
        closed = "if the fishery was closed then, give each age a small catch in those years"
        otherwise = f"assess the stock with --years {history.years[0]}-{history.years.stop}"
        node.fail(f"{problem}; {closed}, and if not, {otherwise}")
    by_series = zip(surveys, schedule.continues, schedule.interval, strict=True)
    intervals = {series.survey: interval for series, continues, interval in by_series if continues}
    if not intervals:
        node.fail("no survey has a value in the last three years, so none would go on")
    if ended := [name for name in dict.fromkeys(one.survey for one in surveys) if name not in intervals]:
        notes.note(None, f"{listing(ended)} ended over three years ago, and will have no new values")
    for name, interval in intervals.items():
        if interval > 1:
            notes.note(None, f"the survey {name} goes on being made every {interval} years")
    return schedule


def _tell_of_early_surveys(surveys: Surveys, schedule: Schedule, lag: int, notes: Notes) -> None:
    early = listing(dict.fromkeys(surveys[number].survey for number in np.flatnonzero(schedule.is_ahead)))
    if early and lag:
        notes.note(None, f"as in the real fit, each assessment has {early} for the year after its last catch")
    elif early:
        notes.note(None, f"with no intermediate year, a simulated year's quota is set before its {early}")


def _tell_of_correlation(correlation: float, notes: Notes) -> None:
    if correlation:
        notes.note(None, f"a survey's errors at its ages in one year have a correlation of {correlation:.2f}")


def _tell_of_fitted_errors(section: Settings, errors: FittedErrors, notes: Notes) -> None:
    def size(key: str, sigma: Floats) -> str:
        if key in section:
            return f"{section.value(key):g}, as given"
        extremes = dict.fromkeys(f"{value:.2g}" for value in (np.nanmin(sigma), np.nanmax(sigma)))
        return f"{' to '.join(extremes)}, as fitted"

    survival = size("survival_cv", errors.survival_sigma)
    notes.note(None, f"the true stock's process error in survival has a sigma of {survival}")
    notes.note(None, "its recruits and selectivity are those of this run, and do not follow the fit's own process")
    of_catch = size("catch_at_age_cv", errors.catch_sigma)
    of_surveys = size("survey_cv", errors.indices.sigma)
    notes.note(
        None,
        f"the catch at age errs with a sigma of {of_catch}, and the surveys with {of_surveys}; "
        "catchabilities and correlations are the fit's",
    )
    for remark in errors.remarks:
        notes.note(None, remark)


def _first_fit(node: Node, method: Method, history: History, surveys: Surveys, schedule: Schedule) -> Fit:
    """To the real data, as the program that saved the stock made it."""
    if schedule.is_ahead.any():
        history = with_survey_year(history, history.stock(history.recent_window(1)).in_year(0))
    surveys = method.usable(history, surveys)
    if not surveys:
        node.fail(f"{method.name.upper()} can use none of this stock's surveys with these controls")
    with np.errstate(all="ignore"), with_one_thread():
        fit = method.fit(history, surveys)
    if not fit.converged[0]:
        raise ComputationError(f"on the stock's own data, {method.failure(fit)}")
    return fit
