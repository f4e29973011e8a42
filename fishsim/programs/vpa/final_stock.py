"""The assessed stock that a cohort analysis leaves, for other programs to read."""

import numpy as np

from fishsim.arrays import Floats
from fishsim.errors import Notes
from fishsim.models.assessment.assessed import AssessedStock, kept_draws
from fishsim.models.population.history import History
from fishsim.models.population.stock import Stock, StockDraws, age_one_year, with_typical_recruits
from fishsim.programs.vpa.bootstrap import Resamples
from fishsim.programs.vpa.inputs import VpaInput
from fishsim.programs.vpa.tuned import TunedRuns
from fishsim.programs.vpa.tuning_inputs import Tuning
from fishsim.programs.vpa.untuned_inputs import Untuned


def final_stock(inputs: VpaInput, history: History, tuned: TunedRuns | None, notes: Notes) -> AssessedStock:
    """The survivors at the start of the next year, with the biology and selectivity of the last few."""
    scale = np.ones(len(history.years)) if inputs.scales_forecast else 1 / inputs.source.weight_factor
    history = history.with_weights_times(scale)
    window = history.recent_window(inputs.averaged_years)
    first_age = _first_age(inputs, history)
    resamples = tuned.resamples if tuned else None
    newest = tuned.newest if tuned else None

    stock = history.stock(window, inputs.pool_survivors)
    if newest:
        stock = stock._replace(number=np.where(newest.values > 0, newest.numbers, stock.number))
    if np.isnan(stock.selectivity).all():
        stock = stock._replace(selectivity=_selectivity_before_closure(inputs, history))
    stock = stock.from_age(first_age)._replace(
        title=inputs.title,
        units=inputs.units,
        recruit_age=inputs.recruit_age if inputs.recruit_age > first_age else None,
    )
    stock = with_typical_recruits(stock, history.number[:, first_age - history.ages[0]], inputs.next_recruits)
    parent_years = max(first_age + stock.assumed_ages - 1, first_age, 1)
    stock = stock._replace(recent_spawners=tuple(history.spawning_biomass()[-parent_years:].tolist()))
    if history.mean_f_ages[0] < first_age:
        return AssessedStock(stock._replace(mean_f_ages=None))

    assessed = AssessedStock(stock, history.from_age(first_age), window)
    if isinstance(inputs.estimator, Tuning):
        assessed = assessed._replace(method=inputs.estimator.method, surveys=inputs.estimator.surveys)
    if resamples:
        spawners = (resamples.spawning_biomass * scale)[:, -parent_years:]
        numbers = _drawn_survivors(inputs, history, stock, resamples)
        draws = kept_draws(StockDraws(newest.drawn(numbers) if newest else numbers, spawners))
        if len(draws.numbers) < len(spawners):
            notes.note(None, f"the stock passes on {len(draws.numbers):,} of the bootstrap's draws")
        assessed = assessed._replace(draws=draws)
    return assessed


def _first_age(inputs: VpaInput, history: History) -> int:
    """That of the recruits, unless younger fish spawn. A tuned stock keeps every age, to be assessed again."""
    if isinstance(inputs.estimator, Tuning):
        return history.ages[0]
    spawns = (history.maturity * history.weight > 0).any(axis=0)
    return min(inputs.recruit_age, history.ages[int(spawns.argmax())]) if spawns.any() else inputs.recruit_age


def _selectivity_before_closure(inputs: VpaInput, history: History) -> Floats:
    """For a window with no fishing: the terminal F's, or else that of the last years that were fished."""
    if isinstance(inputs.estimator, Untuned):
        terminal_f = inputs.estimator.cohorts.terminal_f
        if inputs.estimator.terminal_mean_f is None:
            return np.asarray(terminal_f / terminal_f.max())
    fished = np.flatnonzero(history.mean_f() > 0)
    if not fished.size:
        return np.ones(len(history.ages))
    return history.selectivity(history.years[: fished[-1] + 1][-inputs.averaged_years :])


def _drawn_survivors(inputs: VpaInput, history: History, stock: Stock, resamples: Resamples) -> Floats:
    """An age that no cohort has reached holds the stock's own recruits in every draw."""
    is_pooled = history.plus_group or inputs.pool_survivors
    drawn = age_one_year(resamples.last_numbers, resamples.last_f + history.m[-1], is_pooled)
    return np.where(history.survivors(is_pooled) > 0, drawn, stock.number)
