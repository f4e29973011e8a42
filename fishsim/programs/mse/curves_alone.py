"""Fmsy under each of the bootstrap's curves, as if it were the only one."""

from typing import NamedTuple

import numpy as np

from fishsim.programs.common.trials import Trials
from fishsim.programs.mse.inputs import MseInput
from fishsim.programs.mse.reference_points import Points, ices_sweeps
from fishsim.programs.mse.swept import Swept, fmsy_errors, refined

MOST_SWEEPS_IN_WORDS = 3  # only these are run again under each curve
NO_SAFE_F = "no F tried is precautionary"
# Curves that matter differ by far more than the Monte Carlo error of this many replicates.
_SHARE_OF_REPLICATES = 0.2
_FEWEST_REPLICATES = 200


class CurveAlone(NamedTuple):
    """A row of the table `fmsy_by_curve`."""

    model: str
    weight: float
    fmsy: float
    fmsy_se: float
    fmsy_lower: float
    fmsy_upper: float
    fmsy_uncapped: float
    fp05: float
    basis: str
    replicates: int

    @property
    def words(self) -> str:
        if np.isnan(self.fmsy):
            return f"{self.model} none ({self.basis})"
        return f"{self.model} {self.fmsy:.3g}"


def fmsy_by_curve(inputs: MseInput, trials: Trials, sweeps: list[Points]) -> dict[int, list[CurveAlone]]:
    """By each sweep's first rule. Blim and the rules stay as they are."""
    if not (inputs.recruitment.alone and sweeps):
        return {}
    if trials.feedback:
        trials.notes.note(None, "with full feedback, Fmsy is not found under each curve alone; --curves NAME gives it")
        return {}
    found = {}
    for points in sweeps[:MOST_SWEEPS_IN_WORDS]:
        found[points.first_rule] = [
            _alone(inputs, trials, points, row["model"], row["weight"]) for row in inputs.recruitment.weights
        ]
    return found


def _alone(inputs: MseInput, trials: Trials, of_all_curves: Points, model: str, weight: float) -> CurveAlone:
    errors = inputs.recruitment.alone[model]
    enough = max(round(_SHARE_OF_REPLICATES * errors.replicates), _FEWEST_REPLICATES)
    replicates = min(errors.replicates, enough)
    trials = trials.where(errors=errors._replace(replicates=replicates)).for_fmsy(inputs.msy_of, are_draws_random=True)
    if inputs.bpa is None:
        rules = [inputs.rules[number] for number in of_all_curves.rule_numbers]
        yields = risks = refined(inputs, trials, rules, trials.statistics(rules), needed=("fmsy_upper", "fp05"))
    else:
        sweeps = ices_sweeps(inputs, trials)
        yields, risks = sweeps.yields, sweeps.risks
    points = yields.sweep.points(cap=risks.sweep.cap())
    return CurveAlone(
        model=model,
        weight=weight,
        fmsy=points["fmsy"],
        fmsy_se=fmsy_errors(trials, yields, risks).get("fmsy", np.nan),
        fmsy_lower=points["fmsy_lower"],
        fmsy_upper=points["fmsy_upper"],
        fmsy_uncapped=points["fmsy_uncapped"],
        fp05=risks.sweep.at_risk(0.05),
        basis=_basis(points, yields, risks),
        replicates=replicates,
    )


def _basis(points: dict[str, float], yields: Swept, risks: Swept) -> str:
    if points["fmsy"] == points["fmsy_uncapped"]:
        return "highest yield"
    if not np.isnan(points["fmsy"]):
        return "capped at Fp05"
    if risks.sweep.cap() == 0:
        return NO_SAFE_F
    if yields.sweep.yields.argmax() == 0:
        return "below the sweep"
    return "above the sweep"
