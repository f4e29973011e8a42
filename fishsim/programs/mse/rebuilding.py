"""The highest target F that rebuilds the stock in time."""

from typing import NamedTuple

import numpy as np

from fishsim.models.simulation.rules.rule import SHARED_SETTINGS, Rule
from fishsim.models.simulation.rules.target_f import TargetF
from fishsim.programs.common.trials import Trials
from fishsim.programs.mse.inputs import Rebuilding

_HIGHEST_F = 2.0
_TOLERANCE = 0.001  # in F
_TRIED_AT_ONCE = 12  # by the short cut


class Outcome(NamedTuple):
    probability: float  # of being rebuilt in the year that is aimed at
    median_landings: float  # until then


class RebuildingPlan(NamedTuple):
    aim: Rebuilding
    rule: Rule  # with the F that was found, which is NaN if none will do
    outcome: Outcome
    probability_unfished: float


def plan_rebuilding(aim: Rebuilding, rule: Rule, trials: Trials) -> RebuildingPlan:
    """Vary the rule's target F, and keep its other settings.

    A rule with no target F gives way to a constant F with its selectivity, limits on change and cap.
    """
    if not rule.level_is_f:
        rule = TargetF(f=0.0, **{name: rule[name] for name in SHARED_SETTINGS})
    trials = trials.where(years=aim.year + 1 - trials.job.model.stock.year)
    trials = trials._replace(job=trials.job._replace(burn_in=0, periods=(slice(None),)))
    tried = _search(rule, trials, aim.probability)
    f, too_high = _bracket(tried, aim.probability)
    unfished = _outcomes([TargetF(f=0.0)], trials)[0] if rule.limits_change else tried[0]

    if unfished.probability < aim.probability:
        doubt = f"even with no fishing, the probability of rebuilding by {aim.year} is only {unfished.probability:.3g}"
        trials.notes.warn(None, f"{doubt}; give a later --rebuild-by")
    elif np.isnan(f):
        doubt = f"the catch may fall so slowly that the probability of rebuilding by {aim.year} is at most"
        trials.notes.warn(
            None, f"{doubt} {tried[0].probability:.3g}; give a larger --max-decrease, or a later --rebuild-by"
        )
    elif too_high == np.inf:
        doubt = f"the stock is above {trials.job.rebuilt_at:.6g} in {aim.year} at any target F up to {f:g}"
        trials.notes.warn(None, f"{doubt}; check --rebuild-to")
    (found,) = rule.at_levels(np.array([f]))
    return RebuildingPlan(aim, found, tried.get(f, Outcome(np.nan, np.nan)), unfished.probability)


def _search(rule: Rule, trials: Trials, wanted: float) -> dict[float, Outcome]:
    """By target F. Every F meets the same replicates, so the probability falls as F rises."""
    at_once = 1 if trials.feedback else _TRIED_AT_ONCE
    tried: dict[float, Outcome] = {}
    f = np.array([0.0, _HIGHEST_F])
    while True:
        tried.update(zip(f.tolist(), _outcomes(rule.at_levels(f), trials), strict=True))
        low, high = _bracket(tried, wanted)
        if not _TOLERANCE < high - low < np.inf:
            return tried
        f = np.linspace(low, high, at_once + 2)[1:-1]


def _outcomes(rules: list[Rule], trials: Trials) -> list[Outcome]:
    statistics = trials.statistics(rules)
    return list(map(Outcome, statistics["yearly_share_rebuilt"][:, -1], statistics["landings_p50"]))


def _bracket(tried: dict[float, Outcome], wanted: float) -> tuple[float, float]:
    """The F just below the lowest that fails, or NaN; and that lowest, or infinity."""
    high = min((f for f, outcome in tried.items() if outcome.probability < wanted), default=np.inf)
    low = max((f for f in tried if f < high), default=np.nan)
    return low, high
