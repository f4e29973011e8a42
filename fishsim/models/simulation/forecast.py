"""The managers' forecast within full feedback: from the stock that they believe in, to a quota.

Totals are [replicate, 1], and numbers [replicate, 1, age].
"""

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np

from fishsim.arrays import Floats
from fishsim.models.population.stock import Stock
from fishsim.models.population.year import Population
from fishsim.models.simulation.rules.rule import Rule
from fishsim.models.simulation.rules.seen import Estimate, Seen


def mean_selectivity(stock: Stock) -> Floats:
    """The mean F over the ages of mean F, when the level of F is 1."""
    assert stock.mean_f_ages is not None
    return np.asarray(stock.selectivity[..., np.isin(stock.ages, stock.mean_f_ages)].mean(axis=-1))


def on_scale_of(rule: Rule, truth: Stock, believed: Stock) -> Stock:
    """The believed stock, with a selectivity under which F means what it does in the rule and in the true stock.

    An assessment scales selectivity to a mean of 1, and a stated one need not have that. A rule's knife edge is known.
    """
    scale = mean_selectivity(truth)
    if rule.is_knife_edge or scale == 0:
        return believed._replace(selectivity=rule.selectivity(truth))
    return believed._replace(selectivity=believed.selectivity * (scale / mean_selectivity(believed))[..., None])


def advised_quota(
    rule: Rule,
    believed: Stock,
    recruits: Floats,
    last_f_at_age: Floats,
    standing: Sequence[Floats],
    last_quota: Floats,
    **known: Any,
) -> Floats:
    """Forecast through the years whose quotas are `standing`, and apply the rule to the year after.

    `known` are further fields of `Seen`.
    """
    forecast = Population(believed.in_year(0), believed.number.copy(), last_f_at_age)

    def f_for(quota: Floats) -> Floats:
        f, _ = forecast.f_for_catch(quota, rule["max_f"])
        return f

    for years_ahead, quota in enumerate(standing, 1):
        forecast.fish(partial(f_for, quota))
        forecast.end_year()
        forecast.stock = believed.in_year(years_ahead)
        forecast.recruit(lambda parents: recruits)
    estimate = Estimate(forecast.stock, forecast.numbers, forecast.f_at_age)
    seen = Seen(believed.year + len(standing), lambda: last_quota, estimate, **known)
    advice = np.broadcast_to(rule.advise(seen), last_quota.shape)
    return rule.within_limits(forecast.catch_at(advice) if rule.sets_f else advice, seen)
