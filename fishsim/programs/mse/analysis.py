"""Every number that `mse` reports."""

from typing import NamedTuple

import numpy as np

from fishsim.arrays import Floats, Ints
from fishsim.errors import Notes
from fishsim.models.simulation.harvest import PERCENTILES, Statistics
from fishsim.models.simulation.rules.rule import Rule, sweeps_of_f, values_of
from fishsim.programs.common.rule_choice import Recommendation, recommend
from fishsim.programs.common.trials import Trials
from fishsim.programs.mse import doubts, fmsy_doubts
from fishsim.programs.mse.curves_alone import CurveAlone, fmsy_by_curve
from fishsim.programs.mse.inputs import MseInput, starts_as_if_exact
from fishsim.programs.mse.rebuilding import RebuildingPlan, plan_rebuilding
from fishsim.programs.mse.reference_points import Points, ices_sequence, reference_points

USUAL_RISK = 0.05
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

    @property
    def years(self) -> Ints:
        """Calendar years from today, and otherwise years from 1."""
        model = self.inputs.job.model
        return np.arange(model.years) + (1 if model.starts_steady else model.stock.year)

    @property
    def sweeps(self) -> list[Ints]:
        return sweeps_of_f(self.rules)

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


def analyse(inputs: MseInput, notes: Notes) -> Analysis:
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
    by_curve = fmsy_by_curve(inputs, trials, points)
    overall = {name: values for name, values in statistics.items() if values.ndim == 1}

    def afresh(numbers: Ints) -> Statistics:
        return trials.afresh().statistics([rules[number] for number in numbers])

    recommendation = None
    if starts_as_if_exact(inputs.job):
        doubts.doubt_exact_start(inputs, notes)
    elif inputs.aims:
        recommendation = recommend(inputs.aims, overall, afresh, notes, candidates=3 if inputs.feedback else 20)
    best = recommendation.best if recommendation else None
    featured = _best_of_the_safest(overall) if best is None else best

    fmsy_doubts.doubt_curves(points, by_curve, notes)
    fmsy_doubts.doubt_f_seen(inputs, points, notes)
    doubts.doubt_growth(overall, featured, notes)
    doubts.doubt_landings(overall, featured, notes)
    doubts.doubt_quotas(inputs, rules, overall, featured, notes)
    if inputs.feedback:
        doubts.doubt_assessments(inputs.feedback.assessment.method, overall, featured, notes)
    if best is not None:
        doubts.doubt_recommended(inputs, rules, rules[best], notes)

    exported = dict.fromkeys(featured if number is None else number for number in inputs.trajectories)
    trajectories = {number: trials.trajectories(rules[number], inputs.trajectory_replicates) for number in exported}
    rebuilding = plan_rebuilding(inputs.rebuilding, rules[featured], trials) if inputs.rebuilding else None
    return Analysis(
        inputs, trials, rules, statistics, points, by_curve, recommendation, best, featured, rebuilding, trajectories
    )


def _best_of_the_safest(statistics: Statistics) -> int:
    """The rule with the highest median landings within the usual risk or, failing that, the lowest risk."""
    is_safe = statistics["prob1"] <= max(USUAL_RISK, statistics["prob1"].min())
    return int(np.where(is_safe, statistics["landings_p50"], -1).argmax())
