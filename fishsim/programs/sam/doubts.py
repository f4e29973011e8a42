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
_RUN_YEARS = 4
_STEEP_RUN = 2.0  # in standard deviations of a random walk over those years
_NOISY_CATCH = 0.2  # as a standard deviation of ln catch at age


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


def doubt_f_steps(estimate: Estimate, mean_f: Floats) -> list[Doubt]:
    """The model has F move by random steps. Noisy catches can hide their size, and make it lag a run of them."""
    model, errors = estimate.model, estimate.errors
    assert errors is not None
    structure, history = model.structure, model.history
    columns = [column for column, age in enumerate(history.ages) if age in history.mean_f_ages]
    fished = [structure.f_states.index(structure.f_states[one]) for one in columns if structure.f_states[one] != NONE]
    steps = _places(model, "logSdLogFsta", [structure.f_variances[column] for column in fished])
    catches = _places(model, "logSdLogObs", [structure.fleets[0].variances[column] for column in columns])
    if not (steps and catches):
        return []
    step = float(np.exp(estimate.theta[steps]).max())
    is_loose = (errors.of_parameters() > _LOOSE_F_STEP) | (errors.is_at_bound & (estimate.theta < 0))
    change = np.log(mean_f[-1] / mean_f[-1 - _RUN_YEARS]) if len(mean_f) > _RUN_YEARS else 0.0
    if is_loose[steps].all():
        doubt = f"the data hardly show how far F moves in a year, which is put at a standard deviation of {step:.2g}"
        doubt += ", so the interval of mean F may be too narrow"
    elif abs(change) > _STEEP_RUN * step * np.sqrt(_RUN_YEARS) and np.exp(estimate.theta[catches]).min() > _NOISY_CATCH:
        doubt = f"mean F has changed by {np.expm1(change):+.0%} in {_RUN_YEARS} years, and noisy catches hide how far F"
        doubt += f" moves in a year, so it may be {'higher' if change > 0 else 'lower'} than its interval shows"
    else:
        return []
    advice = "to see what larger steps give, fix logSdLogFsta at a higher value with --start"
    return [Doubt("an F that may be too smooth", f"{doubt}; {advice}")]


def _places(model: Model, name: str, keys: list[int]) -> list[int]:
    return [model.labels.index(Label(name, key)) for key in set(keys) - {NONE}]
