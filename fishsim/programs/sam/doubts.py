"""Warnings of a fit that has converged, but that its data hardly determine or that does not follow them."""

import numpy as np

from fishsim.arrays import Floats
from fishsim.errors import Notes, listing
from fishsim.models.assessment.method import Fit
from fishsim.models.assessment.sam.estimate import Estimate
from fishsim.models.assessment.sam.failures import REMEDIES
from fishsim.models.assessment.sam.meanings import ages_words, meaning
from fishsim.models.assessment.sam.method import Sam
from fishsim.models.assessment.sam.model import Model
from fishsim.models.assessment.sam.parameters import Label
from fishsim.models.assessment.sam.structure import NONE
from fishsim.programs.common.assessments.doubts import (
    Doubt,
    one_sided_ages,
    one_sided_years,
    residuals_by_survey,
    retrospective_doubts,
    year_effects,
)
from fishsim.programs.common.assessments.reruns import Yearly

WIDEST_SE = 1.0  # of a logarithm: a 95% interval from a seventh to seven times the estimate
_LOOSE_F_STEP = 0.5  # the standard error of ln(sd of F's step); beyond it, a 95% interval of F holds about 75 in 100


def note_first_year_prior(model: Model, notes: Notes) -> None:
    history = model.history
    cells = f"{ages_words(history.ages[column] for column in model.unseen)} in {history.years[0]}"
    held = "so a weak prior holds them near a rough cohort analysis of the catches around; SAM has no such prior"
    notes.note(None, f"the data do not determine the numbers at {cells}, {held}")


def doubt_parameters(estimate: Estimate, intervals: dict[str, Yearly], notes: Notes) -> None:
    model, errors = estimate.model, estimate.errors
    assert errors is not None
    for label, value, is_at_bound in zip(model.labels, estimate.theta, errors.is_at_bound, strict=True):
        is_of_survey = label.name == "logSdLogObs" and label.key not in model.structure.fleets[0].variances
        if is_of_survey and is_at_bound and value < 0:
            doubt = f"the fit takes an index as exact, so its intervals may be too narrow ({meaning(model, label)})"
            notes.warn(None, f"{doubt}; {REMEDIES[label.name]}")
    name, words = ("spawning_biomass", "spawning biomass") if "spawning_biomass" in intervals else ("mean_f", "mean F")
    se = intervals[name]["se_log"][-1]
    if not se < WIDEST_SE:
        loosest = model.labels[int(np.nan_to_num(errors.of_parameters()).argmax())]
        gives = f"give the last year's {words} only within a factor of {np.exp(2 * min(se, 10)):.2g}"
        gives = gives if se < 10 else f"do not determine the last year's {words}"
        least = f"say least of {loosest.name} {loosest.key} ({meaning(model, loosest)})"
        notes.warn(None, f"the data {gives}, and {least}; {REMEDIES[loosest.name]}")


def doubts_of_fit(method: Sam, fit: Fit, peel_errors: dict[str, Floats]) -> list[Doubt]:
    surveys = residuals_by_survey(method, fit)
    on_rho = "look for the cause with --one-step-ahead, and try other structures with --compare"
    on_ages = "give those ages their own catchability with --shared-catchability, or trim them with --use-surveys"
    doubts = [*retrospective_doubts(peel_errors, on_rho), *one_sided_ages(surveys, on_ages), *one_sided_years(surveys)]
    independent = [one for one in surveys if method.structure.fleets[one.number].correlation == "none"]
    if found := year_effects(independent):
        correlations = listing(f"{correlation:.2f}" for correlation in found.values())
        doubt = f"the ages of {listing(found)} err together within a year, with a correlation of {correlations}"
        harm = "the fit takes them as independent, so its intervals are too narrow"
        doubts.append(Doubt("survey year effects", f"{doubt}; {harm}; give --survey-correlation ar"))
    return doubts


def doubt_f_steps(estimate: Estimate) -> list[Doubt]:
    """The interval of F is that of the estimated size of F's steps. Noisy catches can hide steps twice that size."""
    model, errors = estimate.model, estimate.errors
    assert errors is not None
    structure, history = model.structure, model.history
    states = [state for age, state in zip(history.ages, structure.f_states, strict=True) if age in history.mean_f_ages]
    fished = set(states) - {NONE}
    labels = {Label("logSdLogFsta", structure.f_variances[structure.f_states.index(state)]) for state in fished}
    places = [model.labels.index(label) for label in labels]
    is_loose = (errors.of_parameters() > _LOOSE_F_STEP) | (errors.is_at_bound & (estimate.theta < 0))
    if not is_loose[places].all():
        return []
    step = f"{np.exp(estimate.theta[places]).max():.2g}"
    doubt = f"the data hardly show how far F moves in a year, which is put at a standard deviation of {step}"
    advice = "to see what larger steps give, fix logSdLogFsta at a higher value with --start"
    return [Doubt("an F that may be too smooth", f"{doubt}, so the interval of mean F may be too narrow; {advice}")]
