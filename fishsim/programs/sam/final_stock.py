"""The assessed stock that a fit leaves, at the start of the first year that has no catch."""

from dataclasses import replace

import numpy as np

from fishsim.arrays import Floats
from fishsim.models.assessment.assessed import AssessedStock, LastYearDraws, kept_draws, rounded
from fishsim.models.assessment.sam.estimate import Estimate
from fishsim.models.assessment.sam.method import as_fit
from fishsim.models.assessment.sam.parameters import Label, Start
from fishsim.models.population.history import TIMING, History
from fishsim.models.population.stock import StockDraws, with_typical_recruits
from fishsim.programs.sam.inputs import SamInput
from fishsim.programs.sam.results import has_catch, times_seen

_OF_THE_STOCK = ("m", "weight", "maturity", *TIMING)


def final_stock(inputs: SamInput, estimate: Estimate) -> AssessedStock:
    """If that year has surveys, its numbers are the model's. Recruits that nothing has seen have the geometric mean."""
    model = estimate.model
    whole = model.assessed(estimate.states)
    caught = _years_to_last_catch(estimate)
    history = _with_later_years(whole, caught)
    window = history.recent_window(inputs.averaged_years)
    stock = history.stock(window)._replace(title=inputs.title, units=inputs.units)
    if caught < len(whole.years):
        is_seen = np.cumsum(times_seen(model)[caught]) > 0
        stock = stock._replace(number=np.where(is_seen, whole.number[caught], 0))
    stock = with_typical_recruits(stock, history.number[:, 0])
    parent_years = max(history.ages[0] + stock.assumed_ages - 1, history.ages[0], 1)
    stock = stock._replace(recent_spawners=tuple(history.spawning_biomass()[-parent_years:].tolist()))
    fitted = zip(model.labels, estimate.theta.tolist(), estimate.is_fixed.tolist(), strict=True)
    method = replace(inputs.method, start=tuple((label, Start(value, is_fixed)) for label, value, is_fixed in fitted))
    return AssessedStock(stock, history, window, method, model.surveys)


def _years_to_last_catch(estimate: Estimate) -> int:
    return int(np.flatnonzero(has_catch(estimate.model))[-1]) + 1


def _with_later_years(whole: History, count: int) -> History:
    """The first so many years. The biology of the others goes before any that lies beyond the model."""
    if count == len(whole.years):
        return whole
    later = {name: np.vstack([getattr(whole, name)[count:], *whole.later.get(name, ())]) for name in _OF_THE_STOCK}
    return replace(whole.through(count), later=later)


def with_draws(inputs: SamInput, estimate: Estimate, assessed: AssessedStock) -> AssessedStock:
    """Survivors of the model's last year also have their process error."""
    stock, model = assessed.stock, estimate.model
    caught = _years_to_last_catch(estimate)
    random = np.random.default_rng([inputs.seed, 4])
    parts: list[tuple[Floats, ...]] = []
    for batch in inputs.method.draws(as_fit([estimate], model.history, model.surveys), inputs.draws, inputs.seed):
        drawn = batch.history
        if caught < len(drawn.years):
            numbers = drawn.number[:, caught].copy()
        else:
            numbers = drawn.survivors()
            numbers *= np.exp(_process_sd(estimate) * random.standard_normal(numbers.shape))
        numbers[:, : stock.assumed_ages] = stock.number[: stock.assumed_ages]
        spawners = drawn.spawning_biomass()[:, :caught][:, -len(stock.recent_spawners) :]
        parts.append((numbers, spawners, drawn.number[:, -1].copy(), drawn.f[:, -1].copy()))
    numbers, spawners, last_numbers, last_f = map(np.concatenate, zip(*parts, strict=True))
    draws = kept_draws(StockDraws(numbers, spawners))
    count = len(draws.numbers)
    return assessed._replace(
        draws=draws, last_year_draws=LastYearDraws(rounded(last_numbers[:count]), rounded(last_f[:count]))
    )


def _process_sd(estimate: Estimate) -> Floats:
    return np.exp([estimate.parameters[Label("logSdLogN", key)] for key in estimate.model.structure.n_variances])
