"""What in the simulations should make a user wary of their answer."""

import numpy as np

from fishsim.answers import counted
from fishsim.errors import Notes
from fishsim.models.assessment.method import Method
from fishsim.models.simulation.harvest import Statistics
from fishsim.models.simulation.rules.rule import NO_EFFECT, Rule, values_of
from fishsim.programs.common.rule_choice import doubt_edges
from fishsim.programs.mse.inputs import MseInput

_SKEWED = 3  # a mean this many times the median comes from a few replicates
_MOST_LANDED = 1.02  # times the catch, which allows for weights that were rounded or come from other years
_OFTEN_CAPPED = 0.05
_OFTEN_FAILED = 0.05
_FAR_BIAS = 0.2


def doubt_exact_start(inputs: MseInput, notes: Notes) -> None:
    doubt = f"every replicate starts from the same numbers in {inputs.job.model.stock.year}, as if they were exact"
    effect = "so the first years' risks are too low, often by far"
    if inputs.rebuilding:
        effect += ", the probability of rebuilding is too sure"
    if inputs.aims:
        effect += ", and no rule is recommended"
    advice = "save the stock from sam, or from vpa with --bootstrap; or give --start-cv, such as 0.2, or 0 if they are"
    notes.warn(None, f"{doubt}, {effect}; {advice}")


def doubt_growth(statistics: Statistics, featured: int, notes: Notes) -> None:
    unbounded = statistics["share_unbounded"].max()
    mean = statistics["ssb_mean"][featured]
    median = statistics["ssb_p50"][featured]
    if unbounded:
        doubt = f"in up to {100 * unbounded:.3g}% of replicates the stock grows without limit"
        notes.warn(None, f"{doubt}, and its recruits are held at 10,000 times the usual; give a curve with a ceiling")
    elif mean > _SKEWED * median > 0:
        doubt = f"the mean SSB is {mean / median:.2g} times the median"
        notes.warn(None, f"{doubt}, since a few replicates are far above the rest; go by the medians")


def doubt_landings(statistics: Statistics, featured: int, notes: Notes) -> None:
    """Landings above the catch mean that discards are counted as landed, which can raise Fmsy by far."""
    landings = statistics["landings_mean"][featured]
    catch = statistics["catch_mean"][featured]
    if landings > _MOST_LANDED * catch > 0:
        doubt = f"the landings weigh {landings / catch - 1:.0%} more than the whole catch under rule {featured + 1}"
        advice = "check the stock's discards and its weights at age, or give --landed-fraction or --landings-weight"
        notes.warn(None, f"{doubt}, so the yields and any Fmsy are wrong; {advice}")


def doubt_quotas(inputs: MseInput, rules: list[Rule], statistics: Statistics, featured: int, notes: Notes) -> None:
    """A sweep is bound to hold quotas that are too large. It matters if the rule in the answer is one of them."""
    capped = statistics["share_f_capped"]
    if not (inputs.feedback or inputs.job.model.first_catch):
        insists_on_catch = [not rule.sets_f or bool(rule.text) or rule.value("max_decrease") < 1 for rule in rules]
        capped = np.where(insists_on_catch, capped, 0)
    is_part_of_rule = rules[featured].text and rules[featured].value("max_f") != rules[featured].usual_max_f
    if capped[featured] > _OFTEN_CAPPED and not is_part_of_rule:
        doubt = f"under rule {featured + 1} the quota cannot always be taken: F is held at max_f"
        notes.warn(None, f"{doubt} in {100 * capped[featured]:.3g}% of years; try a smaller quota, or raise --max-f")
    elif capped.any():
        notes.note(
            None,
            f"under {counted(int(np.count_nonzero(capped)), 'rule')} the quota cannot always be taken, in up to "
            f"{100 * capped.max():.3g}% of years; F is then held at max_f, and share_f_capped counts those years",
        )


def doubt_assessments(method: Method, statistics: Statistics, featured: int, notes: Notes) -> None:
    fits = statistics["fits"].sum()
    failed = statistics["failed_fits"].sum()
    bias = statistics["ssb_bias"][featured]
    if failed > _OFTEN_FAILED * fits:
        doubt = f"{failed:,} of the {fits:,} assessments did not converge, and kept the quota of the year before"
        notes.warn(None, f"{doubt}; {method.remedy_for_failures}")
    if abs(bias) > _FAR_BIAS:
        doubt = f"the assessment misjudges the SSB by {bias:+.0%}, so the rule does not give the F that it names"
        notes.warn(None, f"{doubt}; {method.remedy_for_bias} before you choose a rule")


def doubt_recommended(inputs: MseInput, rules: list[Rule], best: Rule, notes: Notes) -> None:
    model = inputs.job.model
    alike = [rule for rule in rules if rule.settings.keys() == best.settings.keys() and rule.text == best.text]
    names = list(best.settings) if inputs.bpa is None else [best.level_name]  # ICES's trigger is not a sweep
    tried = {name: values_of(alike, name) for name in names}
    for parameter in best.parameters:
        follows = parameter.default
        if follows in tried and np.array_equal(tried[parameter.name], tried[str(follows)]):
            del tried[parameter.name]
    natural_ends = {name: {value} for name, value in NO_EFFECT.items()}
    natural_ends["age_at_recruitment"] |= {int(model.stock.ages[0]), int(model.stock.ages[-1])}
    doubt_edges({name: best.value(name) for name in tried}, tried, natural_ends, notes)

    has_error = (
        inputs.feedback
        or (model.f_cv and best.sets_f)
        or (model.ssb_cv and best.watches_stock)
        or model.errors.catch_cv
    )
    needs_no_estimate = best.text and not (best.sets_f or best.watches_stock)
    if not (has_error or needs_no_estimate or model.errors.is_deterministic):
        doubt = "the rule is chosen as if the stock were known exactly, which understates its risk"
        advice = "give --f-cv 0.212 --f-phi 0.423 for rules on F, --ssb-cv for quotas, or --assessment"
        notes.warn(None, f"{doubt}; {advice}")


def doubt_late_risk(inputs: MseInput, risk: float, year: int | None, notes: Notes) -> None:
    """Where the environment follows a course, the years that are still safe can hide those that are not."""
    model = inputs.job.model
    is_in_order = any(len(values) > 1 for values in model.environment.values()) and not model.errors.environment_years
    if not (inputs.aims and year and is_in_order and inputs.aims.risk == "prob1"):
        return
    if risk > inputs.aims.limits["prob1"] and year >= model.stock.year + model.years // 2:
        doubt = f"the recommended rule is within the risk only on average: in {year} its risk is {risk:.2g}"
        notes.warn(None, f"{doubt}; to judge the rules by their worst year, give --risk-measure worst-year")
