"""Reference points from sweeps of F, and ICES's sequence of them from Blim."""

from typing import NamedTuple

import numpy as np

from fishsim.arrays import Ints
from fishsim.errors import Notes, listing
from fishsim.models.fitting.curve_weighting import breaking_at
from fishsim.models.simulation.deviates import ErrorModel
from fishsim.models.simulation.harvest import HarvestJob, Statistics
from fishsim.models.simulation.rules.rule import Rule, values_of
from fishsim.models.simulation.rules.target_f import TargetF
from fishsim.models.simulation.sweeps import Sweep
from fishsim.programs.common.trials import Trials, end_to_end
from fishsim.programs.mse.inputs import MseInput, is_short
from fishsim.programs.mse.recruitment import fitted_curve
from fishsim.programs.mse.swept import Row, Swept, fmsy_errors, refined

_YEARS_AT_FMSY = 5
_SELDOM_NEEDED = {"fp10", "fp50"}


class Points(NamedTuple):
    """The reference points of one sweep of F."""

    rule_numbers: Ints
    rows: list[Row]
    realised_fmsy: float  # less than the target, where a trigger often reduces F

    @property
    def first_rule(self) -> int:
        return int(self.rule_numbers[0])

    @property
    def by_name(self) -> dict[str, Row]:
        return {row["name"]: row for row in self.rows}


class IcesSweeps(NamedTuple):
    """The two sweeps that ICES's Fmsy comes from."""

    rules: list[Rule]
    statistics: Statistics
    yields: Swept  # with no trigger
    risks: Swept  # with this one
    trigger: float
    trigger_basis: str


def reference_points(inputs: MseInput, trials: Trials, statistics: Statistics) -> list[Points]:
    """For each sweep of F."""
    notes = trials.notes
    found = []
    for numbers in inputs.sweeps_with_points:
        rules = [inputs.rules[number] for number in numbers]
        own = {name: values[numbers] for name, values in statistics.items()}
        swept = refined(inputs, trials, rules, own, needed=("fmsy_upper", "fp05", "fp50"))
        points = swept.sweep.points()
        _doubt_missing(swept.sweep, points, notes)
        if not inputs.is_blim_stated and points["fmsy"] < points["fmsy_uncapped"]:
            doubt = f"Fmsy is capped from {points['fmsy_uncapped']:.3g} to {points['fmsy']:.3g} by the default Blim"
            notes.warn(None, f"{doubt}, which is 20% of the unfished stock; give this stock's own with --blim")
        rows = _with_errors(swept.rows(points), fmsy_errors(trials, swept, swept))
        realised = swept.realised_f(points["fmsy"]) if rules[0].watches_stock else points["fmsy"]
        found.append(Points(numbers, rows, realised))
    if found and is_short(inputs.job):
        doubt = "the reference points are those of the years just ahead, and not of a steady state"
        notes.warn(None, f"{doubt}; give --start steady for that")
    return found


def _with_errors(rows: list[Row], errors: dict[str, float]) -> list[Row]:
    return [row | {"f_se": errors.get(row["name"], np.nan)} for row in rows]


def _doubt_missing(sweep: Sweep, points: dict[str, float], notes: Notes) -> None:
    missing = [name for name, f in points.items() if np.isnan(f)]
    if sweep.cap() == 0:
        doubt = f"even at F = {sweep.f[0]:g} the risk is {sweep.risk[0]:.3g}, so no F tried is precautionary"
        advice = "sweep lower values, or check blim" if sweep.f[0] > 0 else "check blim"
        notes.warn(None, f"{doubt}, and fmsy is missing; {advice}")
    elif missing:
        doubt = f"the sweep of F from {sweep.f[0]:g} to {sweep.f[-1]:g} does not reach {listing(missing, 12)}"
        if set(missing) <= _SELDOM_NEEDED:  # a trigger may hold the risk under 50% at any F
            notes.note(None, doubt)
        else:
            notes.warn(None, f"{doubt}; widen --f")


def ices_sweeps(inputs: MseInput, trials: Trials) -> IcesSweeps:
    f = values_of(inputs.rules, "f")

    # Fmsy and its range come from a constant F.
    constant_f: list[Rule] = [TargetF(f=level) for level in f]
    without_trigger = trials.statistics(constant_f)
    yields = refined(inputs, trials, constant_f, without_trigger, needed=("fmsy_upper_uncapped",))

    # Fp05 comes from the advice rule, with its trigger, and caps them.
    trigger, trigger_basis = _msy_btrigger(inputs, _without_error(trials), yields.sweep.peak())
    advice_rules: list[Rule] = [TargetF(f=level, btrigger=trigger) for level in f]
    with_trigger = trials.statistics(advice_rules)
    risks = refined(inputs, trials, advice_rules, with_trigger, needed=("fp05",))
    statistics = end_to_end([without_trigger, with_trigger])
    return IcesSweeps(constant_f + advice_rules, statistics, yields, risks, trigger, trigger_basis)


def _without_error(trials: Trials) -> Trials:
    return trials.where(f_cv=0.0, ssb_cv=0.0)


def ices_sequence(inputs: MseInput, trials: Trials) -> tuple[list[Rule], Statistics, Points]:
    """The sweeps with no trigger and with MSY Btrigger, their statistics, and the usual table."""
    assert inputs.bpa is not None
    blim = inputs.job.blim
    rules, statistics, yields, risks, trigger, trigger_basis = ices_sweeps(inputs, trials)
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
    constant_f = rules[: len(inputs.rules)]
    rows.append(_flim(inputs, _without_error(trials), constant_f) | {"basis": "hockey stick at Blim, no error"})
    rows = _with_errors(rows, fmsy_errors(trials, yields, risks))
    return rules, statistics, Points(np.arange(len(constant_f)), rows, points["fmsy"])


def _msy_btrigger(inputs: MseInput, without_error: Trials, fmsy: float) -> tuple[float, str]:
    """The trigger, and its basis."""
    assert inputs.bpa is not None
    if given := inputs.rules[0].value("btrigger"):
        return given, "given"
    recent_f = inputs.history.mean_f()[-_YEARS_AT_FMSY:] if inputs.history else np.array([])
    if len(recent_f) < _YEARS_AT_FMSY or not (recent_f <= fmsy).all():
        return inputs.bpa, "Bpa: not five years at Fmsy or below"
    lowest = float(without_error.statistics([TargetF(f=fmsy)])["ssb_p5"][0])
    if lowest <= inputs.bpa:
        return inputs.bpa, "Bpa"
    if not lowest > inputs.low_ssb_today:
        return lowest, "5th percentile of SSB at Fmsy"
    if inputs.low_ssb_today > inputs.bpa:
        return inputs.low_ssb_today, "5th percentile of today's SSB, which is below that at Fmsy"
    return inputs.bpa, "Bpa: today's SSB is not yet surely above it"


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
    curve = fitted_curve(fit, recruitment.joined.lag).times(_effect_of_scenario(inputs.job))
    trials = without_error.where(curve=curve, errors=errors, environment={}, climate=None)
    swept = refined(inputs, trials, constant_f, trials.statistics(constant_f), needed=("fp50",))
    flim = swept.sweep.at_risk(0.5)
    if np.isnan(flim):
        _doubt_missing_flim(swept.sweep, notes)
    return swept.rows({"flim": flim})[0]


def _effect_of_scenario(job: HarvestJob) -> float:
    """The factor on the recruits of a stock at Blim. The hockey stick was fitted under the past's climate."""
    climate = job.model.climate
    if climate is None:
        return 1.0
    blim = np.array(job.blim)
    past = climate.as_observed().curve_in(job.model.curve, climate.first_year)
    return float(job.model.curve_of(0).in_typical_year(blim) / past.in_typical_year(blim))


def _doubt_missing_flim(sweep: Sweep, notes: Notes) -> None:
    lowest = sweep.f[0]
    highest = sweep.f[-1]
    if sweep.risk[0] >= 0.5:
        doubt = f"flim is missing: on its hockey stick the risk is {sweep.risk[0]:.3g} even at F = {lowest:g}"
        advice = "sweep lower values, or check blim" if lowest > 0 else "check blim"
    else:
        doubt = f"flim is not reached by the sweep of F up to {highest:g}, where the risk is {sweep.risk[-1]:.2g}"
        advice = f"widen --f, as with --f 0:{2 * highest:g}:{highest / 20:g}"
    notes.warn(None, f"{doubt}; {advice}")
