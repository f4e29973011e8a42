"""What rules of the user's own need of a run: its surveys, a last catch, and processes that can call them."""

from typing import TYPE_CHECKING

from fishsim.errors import InputError, Notes, listing
from fishsim.models.assessment.assessed import AssessedStock
from fishsim.models.simulation.operating_model import OperatingModel
from fishsim.models.simulation.rules.formula import FormulaRule
from fishsim.models.simulation.rules.function import FunctionRule
from fishsim.models.simulation.rules.own import LIFT_LIMITS, OwnRule
from fishsim.models.simulation.rules.rule import Rule
from fishsim.programs.common.sharing import Sharing
from fishsim.programs.common.workers import why_workers_cannot_call
from fishsim.readers.declarations import Settings
from fishsim.readers.tables.labels import plain_name

if TYPE_CHECKING:
    from fishsim.models.simulation.feedback import FeedbackJob


def with_surveys(
    section: Settings, assessed: AssessedStock, model: OperatingModel, feedback: "FeedbackJob | None"
) -> OperatingModel:
    """The model with the stock's surveys, by their plain names, if it has any that go on."""
    history = assessed.history
    if not (history and assessed.method and assessed.surveys) or len(history.ages) != len(model.stock.ages):
        return model
    from fishsim.models.simulation.survey_record import SurveyModel, survey_indices
    from fishsim.programs.mse.feedback_inputs import read_surveys
    from fishsim.programs.mse.own_rules import names_in_rules

    words = names_in_rules(section)
    is_named = bool((words or set()) & {plain_name(series.survey) for series in assessed.surveys})
    try:
        observation = feedback.assessment.observation if feedback else read_surveys(section, assessed, Notes())
    except InputError:
        if is_named:
            raise
        return model
    indices = {plain_name(name): index for name, index in survey_indices(observation, model.stock.weight).items()}
    if shared := indices.keys() & (model.climate.courses if model.climate else {}).keys():
        section["rule"].fail(f"{listing(sorted(shared))} names both a survey and a series; rename the series")
    return model._replace(surveys=SurveyModel(observation, history, indices))


def check_own_rules(section: Settings, model: OperatingModel, rules: list[Rule], lag: int, notes: Notes) -> None:
    """`lag` is the years by which the advice is made ahead."""
    own = [rule for rule in rules if isinstance(rule, OwnRule)]
    formulas = [rule for rule in own if isinstance(rule, FormulaRule)]
    if any(rule.reads_last_catch for rule in formulas) and not model.previous_catch and "previous_catch" not in section:
        section["rule"].fail("the rule reads LAST_CATCH, and this stock has none; give the first with --previous-catch")
    recent = [one for rule in formulas for one in rule.recent.values()]
    has_function = len(formulas) < len(own)
    if model.surveys:
        from fishsim.models.simulation.survey_record import SurveyRecord

        known = SurveyRecord(model.surveys, 1).known(0, lag)
        for one in (one for one in recent if one.is_survey and one.oldest > len(known[one.name])):
            section["rule"].fail(f"the rule reads {one.oldest} values of {one.name}, which has {len(known[one.name])}")
        named = dict.fromkeys(one.name for one in recent if one.is_survey)
        watched = model.surveys.indices if has_function else named
        for name in watched:
            notes.note(None, _survey_words(model, name, lag, "survey_cv" in section))
    if model.climate and (has_function or any(not one.is_survey for one in recent)):
        notes.note(None, f"the latest environment that a rule sees is that of {_years_before(lag + 1)} its catch")
    if any(rule.limits_change for rule in own) and LIFT_LIMITS.name not in section:
        remark = "the limits on change hold at any SSB, even where your rule would close the fishery"
        notes.note(None, f"{remark}; --lift-limits-below sets an SSB below which they do not")


def _years_before(count: int) -> str:
    return "the year before" if count == 1 else f"{count} years before"


def _survey_words(model: OperatingModel, name: str, lag: int, is_error_stated: bool) -> str:
    assert model.surveys is not None
    index = model.surveys.indices[name]
    schedule = model.surveys.observation.schedule
    what = "its index" if len(index.series) == 1 else "the sum over its ages of index times weight"
    last = f", which was last {list(index.real.values())[-1]:.4g}" if index.real else ""
    is_early = lag > 0 and schedule.is_ahead[index.series].all()
    errors = "the errors that were given" if is_error_stated else "the errors of the real fit"
    when = _years_before(lag if is_early else lag + 1)
    return f"a rule sees the survey {name} as {what}{last}; it has {errors}, and is known up to {when} the catch"


def sharing_for(rules: list[Rule], sharing: Sharing, notes: Notes) -> Sharing:
    """Dask sends a function whole, but local workers must find it by its name."""
    functions = {rule.family: rule for rule in rules if isinstance(rule, FunctionRule)}
    if sharing.scheduler or sharing.workers == 1:
        return sharing
    for rule in functions.values():
        if reason := why_workers_cannot_call(rule.function):
            tell = notes.warn if sharing.workers else notes.note
            tell(None, f"this runs in one process, since {reason}")
            return sharing._replace(workers=1)
    return sharing
