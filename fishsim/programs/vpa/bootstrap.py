"""Intervals from a method's draws, and the last year's numbers and F in each."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from fishsim.arrays import Floats
from fishsim.errors import Notes
from fishsim.models.assessment.method import FITS_AT_ONCE, Fit
from fishsim.models.population.history import History
from fishsim.programs.common.assessments.reruns import Yearly

_PERCENTILES = {"lower_95": 2.5, "p5": 5, "p50": 50, "p95": 95, "upper_95": 97.5}
_FAR_FROM_ESTIMATE = 0.25
_WIDEST_RANGE = 5.0  # as a factor
_STEADIER_FIT = "tie the oldest ages' F more closely to that of fully fished ages, or use fishsim run sam"
_FEW_FAILURES = 0.01  # as a share of the refits: too few to move the end of an interval far


class Resamples(NamedTuple):
    """Of the refits that converged."""

    failed: int
    intervals: dict[str, Yearly]  # by quantity, and then by statistic
    last_numbers: Floats  # [resample, age]
    last_f: Floats
    spawning_biomass: Floats  # [resample, year]


def resample(
    history: History, batches: Iterable[Fit], count: int, recruit_column: int, notes: Notes
) -> Resamples | None:
    parts = []
    for batch in batches:
        numbers = batch.history.number[batch.converged]
        f = batch.history.f[batch.converged]
        series = _series(history.assessed(numbers, f), recruit_column)
        parts.append(series | {"last_numbers": numbers[:, -1].copy(), "last_f": f[:, -1].copy()})
        notes.progress(len(parts), -(-count // FITS_AT_ONCE))
    drawn = {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}

    failed = count - len(drawn["mean_f"])
    remark = f"{failed} of the {count} bootstrap refits did not converge, and are left out"
    if failed > _FEW_FAILURES * count:
        notes.warn(None, f"{remark}; the intervals may be too narrow, so {_STEADIER_FIT}")
    elif failed:
        notes.note(None, remark)
    if failed == count:
        return None
    estimates = _series(history, recruit_column)
    intervals = {name: _interval(estimate, drawn[name]) for name, estimate in estimates.items()}
    _doubt_instability(intervals, notes)
    return Resamples(failed, intervals, drawn["last_numbers"], drawn["last_f"], drawn["spawning_biomass"])


def _series(history: History, recruit_column: int) -> Yearly:
    return {
        "spawning_biomass": history.spawning_biomass(),
        "mean_f": history.mean_f(),
        "recruits": history.number[..., recruit_column].copy(),
    }


def _interval(estimate: Floats, drawn: Floats) -> Yearly:
    # Weibull's positions leave the stated share outside, however few the resamples. The usual ones leave more.
    percentiles = np.percentile(drawn, list(_PERCENTILES.values()), axis=0, method="weibull")
    with np.errstate(all="ignore"):
        spread = {"cv": drawn.std(axis=0) / drawn.mean(axis=0), "bias": drawn.mean(axis=0) / estimate - 1}
    return {"estimate": estimate, **dict(zip(_PERCENTILES, percentiles, strict=True)), **spread}


def _doubt_instability(intervals: dict[str, Yearly], notes: Notes) -> None:
    for name, label in {"spawning_biomass": "spawning biomass", "mean_f": "mean F"}.items():
        estimate, low, median, high = (intervals[name][key][-1] for key in ("estimate", "p5", "p50", "p95"))
        if abs(median - estimate) > _FAR_FROM_ESTIMATE * estimate:
            sizes = f"{median:.4g} against an estimate of {estimate:.4g}"
            doubt = f"the bootstrap's median {label} in the last year is {sizes}"
        elif high > _WIDEST_RANGE * low:
            doubt = f"the bootstrap's 5-95% range of {label} in the last year is {low:.4g} to {high:.4g}"
        else:
            continue
        notes.warn(None, f"{doubt}, so the fit is unstable; {_STEADIER_FIT}")
        return
