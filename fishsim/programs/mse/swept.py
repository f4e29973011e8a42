"""A rule simulated at many values of F, with more added wherever its reference points need them."""

from typing import Any, NamedTuple

import numpy as np

from fishsim.arrays import Floats
from fishsim.models.simulation import monte_carlo
from fishsim.models.simulation.harvest import RISK_PULLS, YIELD_PULLS, Statistics
from fishsim.models.simulation.rules.rule import Rule, values_of
from fishsim.models.simulation.sweeps import Sweep
from fishsim.programs.common.trials import Trials, end_to_end
from fishsim.programs.mse.inputs import MseInput

_HIGHEST_USUAL_F = 2
_NEAR_TOP = 0.9
_AT_EACH_POINT = {"landings": "landings_p50", "catch": "catch_p50", "ssb": "ssb_p50", "prob1": "prob1"}
Row = dict[str, Any]


class Swept(NamedTuple):
    """A rule at many values of F: those asked for, and those added to refine its points."""

    sweep: Sweep
    statistics: Statistics

    def rows(self, points: dict[str, float]) -> list[Row]:
        return [
            {"name": name, "f": f} | {key: self._at(f, column) for key, column in _AT_EACH_POINT.items()}
            for name, f in points.items()
        ]

    def _at(self, f: float, column: str) -> float:
        values = self.statistics[column]
        if np.isnan(f) or column == "prob1":
            return float(np.interp(f, self.sweep.f, values))
        return max(self.sweep._replace(yields=values).yield_at(f), 0.0)

    def realised_f(self, target: float) -> float:
        """The median F that comes of this target."""
        return float(np.interp(target, self.sweep.f, self.statistics["f_p50"]))

    def resampled_peaks(self) -> Floats:
        """Where half the replicates collapse the median jumps, and its pulls would make peaks that no seed gives."""
        is_near_top = np.convolve(self.sweep.yields >= _NEAR_TOP * self.sweep.yields.max(), [1, 1, 1], "same") > 0
        yields = monte_carlo.resampled(self.sweep.yields, self.statistics[YIELD_PULLS] * is_near_top[:, None])
        return monte_carlo.peaks(self.sweep.f, yields)

    def resampled_caps(self) -> Floats:
        risk = monte_carlo.resampled(self.sweep.risk, self.statistics[RISK_PULLS])
        return monte_carlo.caps(self.sweep.f, risk)


def refined(
    inputs: MseInput, trials: Trials, rules: list[Rule], statistics: Statistics, needed: tuple[str, ...]
) -> Swept:
    """Try more values of F where the sweep is coarse. The usual sweep also goes on up until it has what is needed."""
    is_deterministic = _is_deterministic(trials)
    rounds = 8 if is_deterministic else 3
    if trials.feedback:
        rounds = 0
    f = values_of(rules, rules[0].level_name)
    wanted = {inputs.msy_of, *_AT_EACH_POINT.values(), "f_p50", YIELD_PULLS, RISK_PULLS}
    kept = {name: values for name, values in statistics.items() if name in wanted}
    for done in range(rounds + 1):
        order = f.argsort()
        f = f[order]
        kept = {name: values[order] for name, values in kept.items()}
        sweep = Sweep(f, kept[inputs.msy_of], kept["prob1"])
        more = sweep.wanted_next(fineness=0.01 if is_deterministic else 1)
        points = sweep.points()
        if not inputs.is_f_stated and f[-1] < _HIGHEST_USUAL_F and any(np.isnan(points[name]) for name in needed):
            more = np.r_[more, f[-1] * np.linspace(1.1, 2, 10)]
        if done == rounds or not len(more):
            break
        f = np.r_[f, more]
        kept = end_to_end([kept, trials.statistics(rules[0].at_levels(more))])
    return Swept(sweep, kept)


def _is_deterministic(trials: Trials) -> bool:
    model = trials.job.model
    return model.errors.is_deterministic and not (model.f_cv or model.biology_years)


def fmsy_errors(trials: Trials, yields: Swept, risks: Swept) -> dict[str, float]:
    """The Monte Carlo standard errors of Fmsy, before and after it is capped at the Fp05 of `risks`."""
    points = yields.sweep.points(cap=risks.sweep.cap())
    model = trials.job.model
    if _is_deterministic(trials) and not (model.ssb_cv or model.start_draws or trials.feedback):
        errors = {"fmsy": 0.0, "fmsy_uncapped": 0.0}
    elif model.errors.replicates < monte_carlo.FEWEST_REPLICATES:
        return {}
    else:
        peaks = yields.resampled_peaks()
        capped = np.minimum(peaks, risks.resampled_caps())
        errors = {"fmsy": float(capped.std()), "fmsy_uncapped": float(peaks.std())}
    return {name: error for name, error in errors.items() if not np.isnan(points[name])}
