"""Why a fit has failed, and what to simplify."""

import numpy as np

from fishsim.models.assessment.sam.estimate import NO_MINIMUM, NO_MODE, OUT_OF_STEPS, Estimate
from fishsim.models.assessment.sam.meanings import meaning

REMEDIES = {
    "logFpar": "let more ages share a catchability, with --shared-catchability",
    "logQpow": "leave out the powers (keyQpow)",
    "logSdLogFsta": "let all ages share one variance of F, with --shared-f-variance",
    "logSdLogN": "let the older ages share one process variance, with --shared-n-variance, or fix it with --start",
    "logSdLogObs": "let more ages share a variance, with --shared-catch-variance or --shared-survey-variance",
    "transfIRARdist": "try --survey-correlation none and --catch-correlation none",
    "sigmaObsParUS": "try --survey-correlation ar",
    "rec_pars": "try --recruitment random-walk, or fix the curve with --start",
    "itrans_rho": "try --f-correlation none",
    "logScale": "scale the catch in fewer years (keyScaledYears)",
    "logXtraSd": "give fewer cells an extra variance (keyXtraSd)",
}


def failure_words(estimate: Estimate) -> str:
    """It names the parameter in which the nll is steepest."""
    opening = "the state-space model has not converged"
    if estimate.fault == NO_MODE or estimate.laplace is None:
        advice = "pool the oldest ages (--ages), leave out first years that have few data (--years), or check --start"
        return f"{opening}: at the starting parameters, the data do not determine every N and F; {advice}"
    model, theta = estimate.model, estimate.theta
    is_free = ~estimate.is_fixed & (theta > model.lowest) & (theta < model.highest)
    label = model.labels[int(np.argmax(np.abs(estimate.laplace.gradient) * is_free))]
    if model.structure.recruitment == "hockey-stick" and estimate.fault != OUT_OF_STEPS:
        label = next(
            (one for one in model.labels if one == ("rec_pars", 1) and is_free[model.labels.index(one)]), label
        )
    steepest = f"{label.name} {label.key} ({meaning(model, label)})"
    if estimate.fault == OUT_OF_STEPS:
        return (
            f"{opening} in {estimate.steps} steps, least of all in {steepest}; raise --maxit, or {REMEDIES[label.name]}"
        )
    why = (
        "the search ended where the likelihood has no peak"
        if estimate.fault == NO_MINIMUM
        else "the search has stalled"
    )
    return f"{opening}: {why}, least settled in {steepest}; {REMEDIES[label.name]}"
