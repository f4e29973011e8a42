"""Warnings of a fit that its shrinkage has bent, or has failed to hold."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from fishsim.models.assessment.method import Fit
from fishsim.models.assessment.xsa.controls import XsaControls
from fishsim.models.assessment.xsa.passes import Pass, Passes

_RECENT_YEARS = 5
_FAR_BELOW_TARGET = 0.5
_MUCH_OF_THE_STOCK = 0.2
# Both are in ln mean F, and are calibrated on simulated stocks with a steady F and one or two surveys.
_LARGE_PULL = 0.15
_LARGE_CHANGE = 0.4
_REFIT_TOLERANCE = 1e-4
_PARTLY_FISHED = 0.6  # an F below this share of that of the next oldest ages
_LARGE_SHIFT = 0.2  # in ln spawning biomass


def doubt_oldest_f(fit: Fit, passes: Passes, last: Pass) -> Iterator[str]:
    """A low F at the oldest age makes many old fish out of a small catch, and nothing in the catch can refute them."""
    history = fit.history.replicate(0)
    oldest = len(history.true_ages) - 1
    f = history.f[-_RECENT_YEARS:, oldest].mean()
    target = passes.target_f(last.f)[: len(history.years), 0][-_RECENT_YEARS:].mean()
    spawners = history.spawners()[-1] * history.weight[-1]
    share = spawners[oldest:].sum() / spawners.sum()
    if 0 < f < _FAR_BELOW_TARGET * target and share > _MUCH_OF_THE_STOCK:
        age = history.ages[oldest]
        doubt = f"F at age {age} is {f:.2g} in the last years, far below its shrinkage target of {target:.2g}"
        harm = f"the ages from {age} up are {share:.0%} of the spawning biomass, and those fish may not exist"
        yield f"{doubt}; {harm}; lower fse, or pool the oldest ages with --ages"


def doubt_shrinkage_ages(fit: Fit, controls: XsaControls) -> Iterator[str]:
    """Young ages that are barely fished drag the oldest age's F down. The fit is repeated without them."""
    history = fit.history.replicate(0)
    oldest = len(history.true_ages) - 1
    f_below = history.f[:, max(oldest - controls.shk_ages, 0) : oldest].mean(axis=0)
    is_fished = f_below >= _PARTLY_FISHED * f_below[-2:].sum() / 2
    if is_fished[:1].all() or not is_fished.any():
        return
    fished_ages = len(f_below) - int(is_fished.argmax())
    narrower = replace(controls, shk_ages=fished_ages, tol=max(controls.tol, _REFIT_TOLERANCE))
    refit = Passes(fit.history, fit.surveys, narrower).solve(fit.state, is_near=True)
    ratio = history.spawning_biomass()[-1] / refit.history.spawning_biomass()[0, -1]
    if refit.converged[0] and np.log(ratio) > _LARGE_SHIFT:
        ages = f"ages {history.ages[oldest - len(f_below)]}-{history.ages[oldest - 1]}"
        doubt = (
            f"F at age {history.ages[oldest]} is shrunk to the mean of {ages}, of which the youngest are little fished"
        )
        harm = f"that makes the last spawning biomass {ratio - 1:.0%} higher than the other ages would"
        yield f"{doubt}; {harm}; set shk_ages to {fished_ages}"


def doubt_changing_f(fit: Fit, controls: XsaControls) -> Iterator[str]:
    """The fit is repeated with the last year's shrinkage off, and that of the oldest age as it was."""
    if not (controls.shk_f and controls.shk_yrs):
        return
    history = fit.history
    free = replace(controls, shk_yrs=0, tol=max(controls.tol, _REFIT_TOLERANCE))
    unshrunk = Passes(history, fit.surveys, free).solve(fit.state, is_near=True)
    shrunk_f, free_f = history.mean_f()[0, -1], unshrunk.history.mean_f()[0, -1]
    earlier_f = unshrunk.history.mean_f()[0, :-1][-controls.shk_yrs :].mean()
    is_pulled = abs(np.log(free_f / shrunk_f)) > _LARGE_PULL
    has_changed = abs(np.log(free_f / earlier_f)) > _LARGE_CHANGE
    if unshrunk.converged[0] and is_pulled and has_changed:
        sizes = f"mean F in {history.years[-1]} is {shrunk_f:.3g}, and would be {free_f:.3g} without it"
        doubt = f"shrinkage to the F of earlier years hides a {'rise' if free_f > shrunk_f else 'fall'} in F"
        yield f"{doubt}: {sizes}; raise fse, or use fishsim run sam, which follows a changing F"
