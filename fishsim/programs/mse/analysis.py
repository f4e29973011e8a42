"""Every number that `mse` reports."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from fishsim.arrays import Floats, Ints
from fishsim.errors import Notes
from fishsim.models.population.reference_points import per_recruit_of, top_selectivity_of
from fishsim.models.simulation.harvest import PERCENTILES, Statistics
from fishsim.models.simulation.rules.rule import Rule, sweeps_of_f, values_of
from fishsim.programs.common.environment.across import over_scenarios, said_of
from fishsim.programs.common.environment.steady_states import SteadyStates
from fishsim.programs.common.rule_choice import Recommendation, best_of_the_safest, recommend
from fishsim.programs.common.trials import Trials
from fishsim.programs.mse import doubts, fmsy_doubts
from fishsim.programs.mse.curves_alone import CurveAlone, fmsy_by_curve
from fishsim.programs.mse.inputs import MseInput, starts_as_if_exact
from fishsim.programs.mse.rebuilding import RebuildingPlan, plan_rebuilding
from fishsim.programs.mse.reference_points import Points, ices_sequence, reference_points

_FAN_REPLICATES = 1000
_FAN_EXAMPLES = 3


class Fan(NamedTuple):
    percentiles: dict[str, Floats]  # [PERCENTILES, year]
    examples: dict[str, Floats]  # [replicate, year]


class Analysis(NamedTuple):
    inputs: MseInput
    trials: Trials
    rules: list[Rule]
    statistics: Statistics
    points: list[Points]  # for each sweep of F
    by_curve: dict[int, list[CurveAlone]]  # by a sweep's first rule
    recommendation: Recommendation | None
    best: int | None  # the recommended rule
    featured: int  # that, or else the one to draw
    rebuilding: RebuildingPlan | None
    trajectories: dict[int, dict[str, Floats]]  # by rule: [replicate, year]
    # With scenarios, the fields above are of that in which the featured rule is riskiest.
    scenarios: Mapping[str, "Analysis"] = {}
    over_scenarios: Mapping[str, Floats] = {}  # by rule: its worst risks, and the mean of its other statistics
    steady_states: Sequence[dict[str, Any]] = ()  # by scenario and period, in a climate that changes

    @property
    def years(self) -> Ints:
        """Calendar years from today, and otherwise years from 1."""
        model = self.inputs.job.model
        return np.arange(model.years) + (1 if model.starts_steady else model.stock.year)

    @property
    def sweeps(self) -> list[Ints]:
        return sweeps_of_f(self.rules)

    @property
    def scenario(self) -> str:
        """Its name, or nothing if the run has no scenarios."""
        climate = self.inputs.job.model.climate
        return climate.name if climate and self.inputs.outlook and self.inputs.outlook.has_scenarios else ""

    def setting(self, name: str) -> Floats:
        """By rule; NaN for a rule that does not have it."""
        return values_of(self.rules, name)

    def worst_year(self, rule: int) -> int | None:
        """The calendar year of Prob3, if there is any risk."""
        job = self.inputs.job
        if job.model.starts_steady or not self.statistics["prob3"][rule] > 0:
            return None
        return int(self.years[job.burn_in + self.statistics["yearly_risk"][rule, job.burn_in :].argmax()])

    def fan(self) -> Fan:
        """The spread of the featured rule's years. Only figures need this second pass."""
        rule = self.rules[self.featured]
        if self.inputs.job.periods:  # each year is summarised already
            series = self.trials.trajectories(rule, _FAN_EXAMPLES)
            spread = {
                name: np.array([self.statistics[f"yearly_{name}_p{percent}"][self.featured] for percent in PERCENTILES])
                for name in series
            }
        else:
            series = self.trials.trajectories(rule, _FAN_REPLICATES)
            spread = {name: np.percentile(values, PERCENTILES, axis=0) for name, values in series.items()}
        return Fan(spread, {name: values[:_FAN_EXAMPLES] for name, values in series.items()})


class _Simulated(NamedTuple):
    """Every rule under one scenario."""

    inputs: MseInput
    trials: Trials
    rules: list[Rule]
    statistics: Statistics
    points: list[Points]
    by_curve: dict[int, list[CurveAlone]]


def analyse(inputs: MseInput, notes: Notes) -> Analysis:
    """Every rule meets every scenario with the same random numbers, and one rule is chosen for them all."""
    scenarios = inputs.by_scenario() or {"": inputs}
    label = {name: name if len(scenarios) > 1 else None for name in scenarios}
    runs = {}
    for name, own in scenarios.items():
        with said_of(label[name], notes):
            runs[name] = _simulate(own, notes)
    rules = next(iter(runs.values())).rules
    overall = over_scenarios([_by_rule(run.statistics) for run in runs.values()])

    def afresh(numbers: Ints) -> Statistics:
        parts = [run.trials.afresh().statistics([run.rules[number] for number in numbers]) for run in runs.values()]
        return over_scenarios(parts)

    recommendation = None
    if starts_as_if_exact(inputs.job):
        doubts.doubt_exact_start(inputs, notes)
    elif inputs.aims:
        recommendation = recommend(inputs.aims, overall, afresh, notes, candidates=3 if inputs.feedback else 20)
    best = recommendation.best if recommendation else None
    featured = best_of_the_safest(overall[inputs.safety_measure], overall["landings_p50"]) if best is None else best

    analyses = {}
    for name, run in runs.items():
        with said_of(label[name], notes):
            analyses[name] = _followed(run, recommendation, featured, notes)
    if best is not None:
        doubts.doubt_recommended(inputs, rules, rules[best], notes)
    riskiest = max(analyses.values(), key=lambda one: np.nan_to_num(one.statistics[inputs.safety_measure][featured]))
    if best is not None:
        doubts.doubt_late_risk(inputs, riskiest.statistics["prob3"][best], riskiest.worst_year(best), notes)
    by_name = analyses if riskiest.scenario else {}
    return riskiest._replace(scenarios=by_name, over_scenarios=overall, steady_states=_steady_states(inputs))


def _by_rule(statistics: Statistics) -> Statistics:
    return {name: values for name, values in statistics.items() if values.ndim == 1}


def _simulate(inputs: MseInput, notes: Notes) -> _Simulated:
    trials = Trials(inputs.job, inputs.feedback, inputs.sharing, notes)
    if inputs.bpa is not None or inputs.sweeps_with_points:
        trials = trials.for_fmsy(inputs.msy_of, are_draws_random=bool(inputs.recruitment.weights))
    if inputs.bpa is None:
        rules = inputs.rules
        statistics = trials.statistics(rules)
        points = reference_points(inputs, trials, statistics)
    else:
        rules, statistics, ices_points = ices_sequence(inputs, trials)
        points = [ices_points]
    return _Simulated(inputs, trials, rules, statistics, points, fmsy_by_curve(inputs, trials, points))


def _followed(run: _Simulated, recommendation: Recommendation | None, featured: int, notes: Notes) -> Analysis:
    """With the doubts of this scenario, and the years of the rules that are asked for."""
    inputs, trials, rules, statistics, points, by_curve = run
    overall = _by_rule(statistics)
    fmsy_doubts.doubt_curves(points, by_curve, notes)
    fmsy_doubts.doubt_f_seen(inputs, points, notes)
    doubts.doubt_growth(overall, featured, notes)
    doubts.doubt_landings(overall, featured, notes)
    doubts.doubt_quotas(inputs, rules, overall, featured, notes)
    if inputs.feedback:
        doubts.doubt_assessments(inputs.feedback.assessment.method, overall, featured, notes)

    exported = dict.fromkeys(featured if number is None else number for number in inputs.trajectories)
    trajectories = {number: trials.trajectories(rules[number], inputs.trajectory_replicates) for number in exported}
    rebuilding = plan_rebuilding(inputs.rebuilding, rules[featured], trials) if inputs.rebuilding else None
    best = recommendation.best if recommendation else None
    return Analysis(
        inputs, trials, rules, statistics, points, by_curve, recommendation, best, featured, rebuilding, trajectories
    )


def _steady_states(inputs: MseInput) -> list[dict[str, Any]]:
    outlook = inputs.outlook
    model = inputs.job.model
    if not (outlook and outlook.changes_with_time and model.curve.series):
        return []
    steady = SteadyStates(model.curve, partial(per_recruit_of, model.stock), top_selectivity_of(model.stock))
    return steady.by_scenario(outlook, [outlook.years(model.years)[period] for period in inputs.job.periods])
