"""Reference points from sweeps of F, and ICES's sequence of them from Blim."""

from typing import Any, NamedTuple

import numpy as np

from fishsim.errors import Notes, listing
from fishsim.models.fitting.curve_weighting import breaking_at
from fishsim.models.simulation.deviates import ErrorModel
from fishsim.models.simulation.harvest import Statistics
from fishsim.models.simulation.rules.rule import Rule, values_of
from fishsim.models.simulation.rules.target_f import TargetF
from fishsim.models.simulation.sweeps import Sweep
from fishsim.programs.common.trials import Trials, end_to_end
from fishsim.programs.mse.inputs import MseInput, fewest_in_sweep, is_short
from fishsim.programs.mse.recruitment import fitted_curve

_HIGHEST_USUAL_F = 2
_YEARS_AT_FMSY = 5
_AT_EACH_POINT = {"landings": "landings_p50", "catch": "catch_p50", "ssb": "ssb_p50", "prob1": "prob1"}
_SELDOM_NEEDED = {"fp10", "fp50"}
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


def _refined(
    inputs: MseInput, trials: Trials, rules: list[Rule], statistics: Statistics, needed: tuple[str, ...]
) -> Swept:
    """Try more values of F where the sweep is coarse. The usual sweep also goes on up until it has what is needed."""
    model = trials.job.model
    is_deterministic = model.errors.is_deterministic and not (model.f_cv or model.biology_years)
    rounds = 8 if is_deterministic else 3
    if trials.feedback:
        rounds = 0
    f = values_of(rules, rules[0].level_name)
    kept = {name: statistics[name] for name in {inputs.msy_of, *_AT_EACH_POINT.values()}}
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


def reference_points(inputs: MseInput, trials: Trials, statistics: Statistics) -> list[tuple[int, list[Row]]]:
    """For each sweep of F: the number of its first rule, and its points."""
    notes = trials.notes
    found = []
    for numbers in inputs.sweeps:
        if len(numbers) < fewest_in_sweep(inputs.job):
            continue
        rules = [inputs.rules[number] for number in numbers]
        own = {name: values[numbers] for name, values in statistics.items()}
        swept = _refined(inputs, trials, rules, own, needed=("fmsy_upper", "fp05", "fp50"))
        points = swept.sweep.points()
        _doubt_missing(swept.sweep, points, notes)
        if not inputs.is_blim_stated and points["fmsy"] < points["fmsy_uncapped"]:
            doubt = f"Fmsy is capped from {points['fmsy_uncapped']:.3g} to {points['fmsy']:.3g} by the default Blim"
            notes.warn(None, f"{doubt}, which is 20% of the unfished stock; give this stock's own with --blim")
        found.append((int(numbers[0]), swept.rows(points)))
    if found and is_short(inputs.job):
        doubt = "the reference points are those of the years just ahead, and not of a steady state"
        notes.warn(None, f"{doubt}; give --start steady for that")
    return found


def _doubt_missing(sweep: Sweep, points: dict[str, float], notes: Notes) -> None:
    missing = [name for name, f in points.items() if np.isnan(f)]
    if sweep.cap() == 0:
        doubt = f"even at F = {sweep.f[0]:g} the risk is {sweep.risk[0]:.3g}, so no F tried is precautionary"
        advice = "sweep lower values, or check blim" if sweep.f[0] > 0 else "check blim"
        notes.warn(None, f"{doubt}, and fmsy is missing; {advice}")
    elif missing:
        doubt = f"{listing(missing, 12)}: not reached by the sweep of F from {sweep.f[0]:g} to {sweep.f[-1]:g}"
        if set(missing) <= _SELDOM_NEEDED:  # a trigger may hold the risk under 50% at any F
            notes.note(None, f"{doubt}, and so missing")
        else:
            notes.warn(None, f"{doubt}, and so missing; widen --f")


def ices_sequence(inputs: MseInput, trials: Trials) -> tuple[list[Rule], Statistics, list[Row]]:
    """The sweeps with no trigger and with MSY Btrigger, their statistics, and the usual table."""
    assert inputs.bpa is not None
    f = values_of(inputs.rules, "f")
    blim = inputs.job.blim
    without_error = trials.where(f_cv=0.0, ssb_cv=0.0)

    # Fmsy and its range come from a constant F.
    constant_f: list[Rule] = [TargetF(f=level) for level in f]
    without_trigger = trials.statistics(constant_f)
    yields = _refined(inputs, trials, constant_f, without_trigger, needed=("fmsy_upper_uncapped",))

    # Fp05 comes from the advice rule, with its trigger, and caps them.
    trigger, trigger_basis = _msy_btrigger(inputs, without_error, yields.sweep.peak())
    advice_rules: list[Rule] = [TargetF(f=level, btrigger=trigger) for level in f]
    with_trigger = trials.statistics(advice_rules)
    risks = _refined(inputs, trials, advice_rules, with_trigger, needed=("fp05",))
    fp05 = risks.sweep.at_risk(0.05)
    points = yields.sweep.points(cap=risks.sweep.cap())
    _doubt_missing(
        risks.sweep, {"fmsy": points["fmsy"], "fmsy_upper": points["fmsy_upper"], "fp05": fp05}, trials.notes
    )

    rows: list[Row] = [
        {"name": "blim", "f": np.nan, "ssb": blim, "basis": "given"},
        {"name": "bpa", "ssb": inputs.bpa, "basis": f"{inputs.bpa / blim:.3g} Blim"},
        {"name": "msy_btrigger", "ssb": trigger, "basis": trigger_basis},
    ]
    for row in yields.rows({name: value for name, value in points.items() if name.startswith("fmsy")}):
        name = row["name"]
        is_capped = name in ("fmsy", "fmsy_upper") and points[name] != points[f"{name}_uncapped"]
        rows.append(row | {"basis": "capped at Fp05" if is_capped else "advice error, no trigger"})
    for row in risks.rows({"fp05": fp05, "fpa": fp05}):
        rows.append(row | {"basis": "advice error, MSY Btrigger"})
    rows.append(_flim(inputs, without_error, constant_f) | {"basis": "hockey stick at Blim, no error"})
    return constant_f + advice_rules, end_to_end([without_trigger, with_trigger]), rows


def _msy_btrigger(inputs: MseInput, without_error: Trials, fmsy: float) -> tuple[float, str]:
    """The trigger, and its basis."""
    assert inputs.bpa is not None
    if given := inputs.rules[0].value("btrigger"):
        return given, "given"
    recent_f = inputs.history.mean_f()[-_YEARS_AT_FMSY:] if inputs.history else np.array([])
    if len(recent_f) < _YEARS_AT_FMSY or not (recent_f <= fmsy).all():
        return inputs.bpa, "Bpa: not five years at Fmsy or below"
    lowest = float(without_error.statistics([TargetF(f=fmsy)])["ssb_p5"][0])
    if lowest > inputs.bpa:
        return lowest, "5th percentile of SSB at Fmsy"
    return inputs.bpa, "Bpa"


def _flim(inputs: MseInput, without_error: Trials, constant_f: list[Rule]) -> Row:
    recruitment = inputs.recruitment
    notes = without_error.notes
    if not recruitment.pairs:
        notes.note(None, "flim is missing: its hockey stick needs a stock by year and age to be fitted to")
        return {"name": "flim"}
    fit = breaking_at(inputs.job.blim, recruitment.pairs.ssb, recruitment.pairs.recruits)
    errors = ErrorModel(
        recruitment.errors.replicates,
        recruitment.errors.seed,
        sigma=float(fit.sigma[0]),
        rho=float(fit.rho[0]) if recruitment.stated_rho is None else recruitment.stated_rho,
        about_median=True,
        most_sigmas=recruitment.errors.most_sigmas,
    )
    trials = without_error.where(curve=fitted_curve(fit, recruitment.joined.lag), errors=errors, environment={})
    swept = _refined(inputs, trials, constant_f, trials.statistics(constant_f), needed=("fp50",))
    flim = swept.sweep.at_risk(0.5)
    if np.isnan(flim):
        notes.warn(None, f"flim is not reached by the sweep of F up to {swept.sweep.f[-1]:g}; widen --f")
    return swept.rows({"flim": flim})[0]
