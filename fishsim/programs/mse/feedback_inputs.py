"""The assessment that full feedback repeats, and the errors of its data."""

import numpy as np

from fishsim.errors import Notes, listing
from fishsim.models.assessment.indices import AT_AGE
from fishsim.models.assessment.tuning import Assessment
from fishsim.models.population.history import History
from fishsim.models.population.stock import Stock
from fishsim.models.simulation.feedback import FeedbackJob
from fishsim.models.simulation.harvest import HarvestJob
from fishsim.models.simulation.observation import observation_model
from fishsim.readers.at_age.tuning_controls import read_controls
from fishsim.readers.declarations import Settings


def read_feedback(section: Settings, job: HarvestJob, notes: Notes) -> FeedbackJob:
    stock, node = job.world.stock, section["assessment"]
    if not (stock.assessment and stock.history):
        node.fail("this needs a stock that vpa tuned and saved, with --method xsa or adapt")
    for key in sorted(section.keys() & {"f_cv", "f_phi", "ssb_cv"}):
        if section.value(key):
            section[key].fail("this stands for the assessment's error, which full feedback has already")
    for key in sorted(section.keys() & ({"xsa", "adapt", "replay"} - {section.value("assessment")})):
        section[key].fail(f"this has no use with --assessment {section.value('assessment')}")
    with np.errstate(all="ignore"):
        model = observation_model(stock.assessment.tuning, stock.history)
    if "survey_cv" in section:
        model = model._replace(sigma=np.full(len(model.sigma), section.value("survey_cv")))
    if "catch_at_age_cv" in section:
        model = model._replace(catch_sigma=np.full(len(stock.ages), section.value("catch_at_age_cv")))
    going = {one.survey for one, continues in zip(model.tuning.series, model.continues, strict=True) if continues}
    if not going:
        node.fail("no survey has a value in the last three years, so none would go on")
    if ended := [name for name in dict.fromkeys(one.survey for one in model.tuning.series) if name not in going]:
        notes.warn(node.place, f"{listing(ended)} ended over three years ago, and will have no new values")
    assessment = _assessment(section, stock, stock.assessment, stock.history)
    return FeedbackJob(job, stock.history, assessment, model, section.value("assessment_lag", 1))


def _assessment(section: Settings, stock: Stock, saved: Assessment, history: History) -> Assessment:
    """The saved one, unless another method or other controls are asked for."""
    method, tuning, ages = section.value("assessment"), saved.tuning, len(stock.ages)
    if method == tuning.method and method not in section:
        return saved
    controls = read_controls(
        method, section.get(method), history.ages, tuning.controls if method == tuning.method else None
    )
    series = tuple(
        one
        for one in tuning.series
        if method == "adapt" or (one.measures == AT_AGE and one.columns[0] < ages - stock.plus_group)
    )
    tuning = tuning._replace(controls=controls, series=series).through(len(history.years), ages - stock.plus_group)
    if not tuning.series:
        section["assessment"].fail(f"{method.upper()} can use none of this stock's surveys with these controls")
    oldest = saved.oldest_ages or (None if stock.plus_group else slice(max(ages - 4, 0), ages - 1))
    return saved._replace(tuning=tuning, oldest_ages=oldest)
