"""Warnings of a fit that has converged, but that its data hardly determine."""

import numpy as np

from fishsim.errors import Notes
from fishsim.models.assessment.sam.estimate import Estimate
from fishsim.models.assessment.sam.failures import REMEDIES
from fishsim.models.assessment.sam.meanings import meaning
from fishsim.programs.common.assessments.reruns import Yearly

_WIDEST_SE = 1.0  # of a logarithm: a 95% interval from a seventh to seven times the estimate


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
    if not se < _WIDEST_SE:
        loosest = model.labels[int(np.nan_to_num(errors.of_parameters()).argmax())]
        factor = f"only within a factor of {np.exp(2 * se):.2g}" if se < 10 else "hardly at all"
        least = f"say least of {loosest.name} {loosest.key} ({meaning(model, loosest)})"
        notes.warn(None, f"the data give the last year's {words} {factor}, and {least}; {REMEDIES[loosest.name]}")
