"""Reference points from sweeps of F, and ICES's sequence of them from Blim."""

from typing import Any, NamedTuple

import numpy as np

from fishsim.arrays import Floats, Ints
from fishsim.errors import listing
from fishsim.models.fitting.curve_weighting import breaking_at
from fishsim.models.simulation.harvest import Statistics
from fishsim.models.simulation.harvest_rules import Rules
from fishsim.models.simulation.histories import Chance
from fishsim.models.simulation.sweeps import Sweep
from fishsim.programs.mse.inputs import MseInput
from fishsim.programs.mse.recruitment import fitted_curve
from fishsim.programs.mse.trials import Trials

_FEWEST_IN_SWEEP, _FEWEST_IN_SHORT_SWEEP, _SETTLING_YEARS = 3, 8, 20
_YEARS_AT_FMSY = 5
_AT_EACH_POINT = {"landings": "landings_p50", "catch": "catch_p50", "ssb": "ssb_p50", "prob1": "prob1"}
Row = dict[str, Any]


class Swept(NamedTuple):
    """A rule at many values of F: those asked for, and those added to refine its points."""

    rule: Rules  # the first of them
    sweep: Sweep
    statistics: Statistics

    def rows(self, points: dict[str, float]) -> list[Row]:
        def at(f: float, column: str) -> float:
            values = self.statistics[column]
            if np.isnan(f) or column == "prob1":
                return float(np.interp(f, self.sweep.f, values))
            return max(self.sweep._replace(yields=values).yield_at(f), 0.0)

        return [
            {"name": name, "f": f} | {key: at(f, column) for key, column in _AT_EACH_POINT.items()}
            for name, f in points.items()
        ]


def at_these(rule: Rules, f: Floats, **others: float) -> Rules:
    """The first rule, at each of these values of F."""
    repeated = rule.select(np.zeros(len(f), int))
    return repeated._replace(f=f, **{name: np.full(len(f), value) for name, value in others.items()})


def _refined(inputs: MseInput, trials: Trials, rules: Rules, statistics: Statistics, needed: tuple[str, ...]) -> Swept:
    """Try more values of F where the sweep is coarse. The usual sweep also goes on up until it has what is needed."""
    f, kept = rules.f, {name: statistics[name] for name in {inputs.msy_of, *_AT_EACH_POINT.values()}}
    is_certain = trials.job.world.chance.is_certain and not (trials.job.world.f_cv or trials.job.world.biology_years)
    rounds = 0 if trials.feedback else 8 if is_certain else 3
    for done in range(rounds + 1):
        order = f.argsort()
        f, kept = f[order], {name: values[order] for name, values in kept.items()}
        sweep = Sweep(f, kept[inputs.msy_of], kept["prob1"])
        more, points = sweep.wanted_next(0.01 if is_certain else 1), sweep.points()
        if not inputs.is_f_stated and f[-1] < 2 and np.isnan([points[name] for name in needed]).any():
            more = np.r_[more, f[-1] * np.linspace(1.1, 2, 10)]
        if done == rounds or not len(more):
            break
        added = trials.statistics(at_these(rules, more))
        f, kept = np.r_[f, more], {name: np.r_[values, added[name]] for name, values in kept.items()}
    return Swept(rules.select(slice(1)), sweep, kept)


def sweeps_of_f(rules: Rules) -> list[Ints]:
    """The numbers of the rules that differ in F alone, in groups."""
    others, groups = np.nan_to_num(np.array(rules[1:]).T, nan=-1), dict[bytes, list[int]]()
    for number in np.flatnonzero(rules.kinds == "f").tolist():
        groups.setdefault(others[number].tobytes(), []).append(number)
    return [np.array(numbers) for numbers in groups.values()]


def reference_points(inputs: MseInput, trials: Trials, statistics: Statistics) -> list[tuple[int, list[Row]]]:
    """For each sweep of F: the number of its first rule, and its points."""
    job, found = inputs.job, []
    is_short = job.burn_in < _SETTLING_YEARS and not job.world.starts_steady
    for numbers in sweeps_of_f(inputs.rules):
        if len(numbers) >= (_FEWEST_IN_SHORT_SWEEP if is_short else _FEWEST_IN_SWEEP):
            own, rules = {name: values[numbers] for name, values in statistics.items()}, inputs.rules.select(numbers)
            swept = _refined(inputs, trials, rules, own, ("fmsy_upper", "fp05", "fp50"))
            points = swept.sweep.points()
            wants_all = inputs.is_f_stated and not rules.btrigger[0]  # a trigger may hold the risk under 50% at any F
            _doubt_missing(
                trials,
                swept.sweep,
                {name: f for name, f in points.items() if wants_all or name not in ("fp10", "fp50")},
            )
            if not inputs.is_blim_stated and points["fmsy"] < points["fmsy_uncapped"]:
                doubt = f"Fmsy is capped from {points['fmsy_uncapped']:.3g} to {points['fmsy']:.3g} by the default Blim"
                trials.notes.warn(
                    None, f"{doubt}, which is 20% of the unfished stock; give this stock's own with --blim"
                )
            found.append((int(numbers[0]), swept.rows(points)))
    if found and is_short:
        doubt = "the reference points are those of the years just ahead, and not of a steady state"
        trials.notes.warn(None, f"{doubt}; give --start steady for that")
    return found


def _doubt_missing(trials: Trials, sweep: Sweep, points: dict[str, float]) -> None:
    if sweep.cap() == 0:
        doubt = f"even at F = {sweep.f[0]:g} the risk is {sweep.risk[0]:.3g}, so no F tried is precautionary"
        trials.notes.warn(
            None, f"{doubt}, and fmsy is missing; {'sweep lower values, or ' * bool(sweep.f[0])}check blim"
        )
    elif missing := [name for name, f in points.items() if np.isnan(f)]:
        doubt = f"{listing(missing, 12)}: not reached by the sweep of F from {sweep.f[0]:g} to {sweep.f[-1]:g}"
        trials.notes.warn(None, f"{doubt}, and so missing; widen --f")


def ices_sequence(inputs: MseInput, trials: Trials) -> tuple[Rules, Statistics, list[Row]]:
    """The sweeps with no trigger and with MSY Btrigger, their statistics, and the usual table."""
    assert inputs.bpa is not None
    f, blim, exact = inputs.rules.f, inputs.job.blim, trials.where(f_cv=0.0, ssb_cv=0.0)
    constant = at_these(inputs.rules, f, btrigger=0)
    without = trials.statistics(constant)
    yields = _refined(inputs, trials, constant, without, ("fmsy_upper_uncapped",))
    trigger, basis = (
        (inputs.rules.btrigger[0], "given") if inputs.rules.btrigger[0] else _msy_btrigger(inputs, exact, yields)
    )
    advice = at_these(inputs.rules, f, btrigger=trigger)
    with_trigger = trials.statistics(advice)
    risks = _refined(inputs, trials, advice, with_trigger, ("fp05",))
    points, fp05 = yields.sweep.points(risks.sweep.cap()), risks.sweep.at_risk(0.05)
    msy = {name: value for name, value in points.items() if name.startswith("fmsy")}
    _doubt_missing(trials, risks.sweep, {"fmsy": points["fmsy"], "fmsy_upper": points["fmsy_upper"], "fp05": fp05})
    capped = {name: "capped at Fp05" for name in ("fmsy", "fmsy_upper") if points[name] != points[f"{name}_uncapped"]}
    rows: list[Row] = [
        {"name": "blim", "f": np.nan, "ssb": blim, "basis": "given"},
        {"name": "bpa", "ssb": inputs.bpa, "basis": f"{inputs.bpa / blim:.3g} Blim"},
        {"name": "msy_btrigger", "ssb": trigger, "basis": basis},
        *(row | {"basis": capped.get(row["name"], "advice error, no trigger")} for row in yields.rows(msy)),
        *(row | {"basis": "advice error, MSY Btrigger"} for row in risks.rows({"fp05": fp05, "fpa": fp05})),
        *(row | {"basis": "hockey stick at Blim, no error"} for row in _flim(inputs, exact, constant)),
    ]
    both = Rules._make(np.r_[one, other] for one, other in zip(constant, advice, strict=True))
    return both, {name: np.r_[values, with_trigger[name]] for name, values in without.items()}, rows


def _msy_btrigger(inputs: MseInput, exact: Trials, yields: Swept) -> tuple[float, str]:
    assert inputs.bpa is not None
    history, fmsy = inputs.history, yields.sweep.peak()
    if history and len(history.years) >= _YEARS_AT_FMSY and (history.mean_f()[-_YEARS_AT_FMSY:] <= fmsy).all():
        lowest = float(exact.statistics(at_these(yields.rule, np.array([fmsy])))["ssb_p5"][0])
        return (lowest, "5th percentile of SSB at Fmsy") if lowest > inputs.bpa else (inputs.bpa, "Bpa")
    return inputs.bpa, "Bpa: not five years at Fmsy or below"


def _flim(inputs: MseInput, exact: Trials, constant: Rules) -> list[Row]:
    recruitment, chance = inputs.recruitment, exact.job.world.chance
    if not (pairs := recruitment.pairs):
        exact.notes.warn(None, "flim is missing: its hockey stick needs a stock by year and age to be fitted to")
        return [{"name": "flim"}]
    fit = breaking_at(inputs.job.blim, pairs.spawners, pairs.recruits)
    rho = float(fit.rho[0]) if recruitment.stated_rho is None else recruitment.stated_rho
    own = Chance(chance.replicates, chance.seed, float(fit.sigma[0]), rho, True, most_sigmas=chance.most_sigmas)
    trials = exact.where(curve=fitted_curve(fit, recruitment.joined.lag), chance=own, environment={})
    swept = _refined(inputs, trials, constant, trials.statistics(constant), ("fp50",))
    points = {"flim": swept.sweep.at_risk(0.5)}
    if np.isnan(points["flim"]):
        exact.notes.warn(None, f"flim is not reached by the sweep of F up to {swept.sweep.f[-1]:g}; widen --f")
    return swept.rows(points)
