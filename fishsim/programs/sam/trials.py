"""Tests of the fit itself: whether other starts end where it did, and whether it recovers data that it has made."""

from typing import NamedTuple

import numpy as np

from fishsim.errors import Notes
from fishsim.models.assessment.method import Rows
from fishsim.models.assessment.sam.estimate import Estimate
from fishsim.models.assessment.sam.method import Sam
from fishsim.models.assessment.sam.model import OBSERVATIONS
from fishsim.programs.common.assessments.reruns import Yearly
from fishsim.programs.sam.results import series_of

_SCATTER = 0.5  # of each parameter's start, on the scale on which it is fitted
SAME_NLL = 1e-3
_TESTED = ("spawning_biomass", "mean_f", "recruits")
_PERCENTILES = {"p5": 5, "p50": 50, "p95": 95}


def with_restarts(method: Sam, first: Estimate, count: int, seed: int, notes: Notes) -> tuple[Estimate, Rows]:
    """The best of the fits, and a row for each. Run 0 is from the usual start."""
    model, random = first.model, np.random.default_rng([seed, 1])
    best, rows = first, [_restart_row(0, first)]
    for run in range(1, count + 1):
        other = method.estimator(has_errors=False).afresh(model, _SCATTER * random.standard_normal(len(model.labels)))
        rows.append(_restart_row(run, other))
        if not other.fault and (
            other.nll < best.nll - SAME_NLL or (best.fault and not other.nll > best.nll + SAME_NLL)
        ):
            checked = method.estimator(has_errors=True).starting_at(model, other.theta, other.states)
            best = best if checked.fault else checked
        notes.progress(run, count)
    if best is not first and not first.fault:
        doubt = f"a random restart ends at an nll of {best.nll:.3f}, below the {first.nll:.3f} of the usual start"
        advice = "the results are of the better fit, but try a structure that shares more parameters"
        notes.warn(None, f"{doubt}, so the likelihood has several peaks; {advice}")
    return best, rows


def _restart_row(run: int, estimate: Estimate) -> dict[str, object]:
    series = series_of(estimate.model, estimate.states)
    last = {name: series[name][-1] for name in _TESTED if name in series}
    return {"run": run, "converged": not estimate.fault, "nll": estimate.nll, **last}


class SelfTest(NamedTuple):
    failed: int
    spreads: dict[str, Yearly]  # by quantity, and then by statistic


def self_test(method: Sam, estimate: Estimate, count: int, seed: int, notes: Notes) -> SelfTest:
    """New observations are drawn about the estimated states, with the estimated errors and the same gaps."""
    model, random = estimate.model, np.random.default_rng([seed, 2])
    predicted = model.predictions(estimate.theta, estimate.states)
    covariance = model.groups[OBSERVATIONS].covariance.at(estimate.theta)
    root = np.linalg.cholesky(covariance.correlation)
    refits = []
    for run in range(count):
        errors = covariance.sd * (random.standard_normal(predicted.shape) @ root.T)
        refit = method.estimator(has_errors=False).like(model.with_values(predicted + errors), estimate)
        if not refit.fault:
            refits.append(series_of(model, refit.states))
        notes.progress(run + 1, count)
    truth = series_of(model, estimate.states)
    spreads = {}
    for name in (name for name in _TESTED if name in truth and refits):
        percentiles = np.percentile([series[name] for series in refits], list(_PERCENTILES.values()), axis=0)
        spreads[name] = {"truth": truth[name], **dict(zip(_PERCENTILES, percentiles, strict=True))}
        spreads[name]["bias"] = spreads[name]["p50"] / truth[name] - 1
    return SelfTest(count - len(refits), spreads)
