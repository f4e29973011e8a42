"""What should make an assessor wary of Fmsy: the choice of curve, and fishing that the stock has never known."""

import numpy as np

from fishsim.errors import Notes
from fishsim.programs.common.f_seen import doubt_fmsy_beyond_f_seen
from fishsim.programs.mse.curves_alone import NO_SAFE_F, CurveAlone
from fishsim.programs.mse.inputs import MseInput
from fishsim.programs.mse.reference_points import Points
from fishsim.programs.mse.swept import Row

_FAR_SHARE = 0.25  # of Fmsy; a smaller change usually stays in its uncapped range, and so costs little yield
_BEYOND_CHANCE = 2  # Monte Carlo standard errors
_LEAST_WEIGHT = 0.05  # curves that win fewer of the resamples than this are rejected by the data


def doubt_curves(sweeps: list[Points], by_curve: dict[int, list[CurveAlone]], notes: Notes) -> None:
    """Warn once, if curves that the data allow give quite another Fmsy."""
    for points in sweeps:
        msy = points.by_name["fmsy"]
        far = [curve for curve in by_curve.get(points.first_rule, []) if _is_far(curve, msy)]
        if sum(curve.weight for curve in far) < _LEAST_WEIGHT:
            continue
        others = " and ".join(_in_words(curve) for curve in far)
        likeliest = max(far, key=lambda curve: curve.weight)
        heaviest = max(by_curve[points.first_rule], key=lambda curve: curve.weight)
        mixture = f"all the curves ({heaviest.weight:.0%} {heaviest.model})"
        notes.warn(
            None,
            f"Fmsy hangs on the choice of curve: it is {msy['f']:.3g} with {mixture}, but {others}; "
            f"keep the curves that suit the stock's biology, as with --curves {likeliest.model}",
        )
        return


def _is_far(curve: CurveAlone, msy: Row) -> bool:
    if np.isnan(msy["f"]):
        return False
    if curve.basis == NO_SAFE_F:
        return True
    difference = abs(curve.fmsy - msy["f"])
    error = np.hypot(curve.fmsy_se, msy["f_se"])
    return bool(difference > _FAR_SHARE * msy["f"] and difference > _BEYOND_CHANCE * error)


def _in_words(curve: CurveAlone) -> str:
    found = NO_SAFE_F if curve.basis == NO_SAFE_F else f"{curve.fmsy:.3g}"
    return f"{found} with {curve.model} alone (weight {curve.weight:.0%})"


def doubt_f_seen(inputs: MseInput, sweeps: list[Points], notes: Notes) -> None:
    """For the first sweep that has the fleet's own selectivity, since the F of a knife edge is on another scale."""
    comparable = [points for points in sweeps if not inputs.rules[points.first_rule].is_knife_edge]
    if not comparable:
        return
    points = comparable[0]
    if inputs.history and not points.realised_fmsy > inputs.history.mean_f().max():
        return  # a trigger may keep the true F far under a high target
    advice = "check it against F0.1 and F40%, from fishsim run refpoints"
    if inputs.recruitment.weights:
        leading = max(inputs.recruitment.weights, key=lambda row: row["weight"])
        advice = f"it rests on the curves ({leading['weight']:.0%} {leading['model']}), so {advice}"
    doubt_fmsy_beyond_f_seen(points.by_name["fmsy"]["f"], inputs.history, advice, notes)
