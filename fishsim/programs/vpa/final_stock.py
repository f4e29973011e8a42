"""The stock that a cohort analysis leaves, for other programs to read."""

from typing import Any

import numpy as np

from fishsim.arrays import Floats
from fishsim.models.assessment.tuning import Assessment
from fishsim.models.population.history import QUANTITIES, History
from fishsim.models.population.maturity import Maturity
from fishsim.models.population.stock import Stock, StockDraws, age_one_year, with_typical_recruits
from fishsim.programs.vpa.inputs import VpaInput
from fishsim.programs.vpa.solution import Solution, mean_f
from fishsim.programs.vpa.tuned import Resamples


def final_stock(inputs: VpaInput, solution: Solution, resamples: Resamples | None) -> Stock:
    """The survivors at the start of the next year, with the biology and selectivity of the last few."""
    data, problem, cohorts, biology = inputs.data, solution.problem, solution.cohorts, solution.biology
    first, window = _first_column(inputs, solution), slice(-inputs.averaged_years, None)

    def recent(values: Floats, quantity: str = "") -> Floats:
        """A placeholder is left out of the mean, unless the age has nothing else in these years."""
        counts = ~data.placeholders.get(quantity, np.zeros(values.shape, dtype=bool))[window]
        return np.asarray(np.average(values[window], 0, counts | ~counts.any(axis=0))[first:])

    weights = biology.weights / data.biomass_factor[:, None]
    catch_weights = data.biology.get("catch_weights", weights)
    catch_weights = np.where(np.isnan(catch_weights), weights, catch_weights)
    by_year = {
        "m": problem.m,
        "weight": weights,
        "maturity": biology.maturity.at((cohorts.numbers * biology.weights).sum(axis=1)),
        "catch_weight": catch_weights,
        "landed_fraction": data.biology.get("landed_fraction", np.ones(weights.shape)),
        "landings_weight": data.biology.get("landings_weights", catch_weights),
        "f_before_spawning": biology.f_before_spawning,
        "m_before_spawning": biology.m_before_spawning,
    }
    sources = {"weight": "weights", "catch_weight": "catch_weights"}
    sources["landings_weight"] = "landings_weights" if "landings_weights" in data.biology else "catch_weights"
    means: dict[str, Any] = {name: recent(values, sources.get(name, "")) for name, values in by_year.items()}
    level, decline = float(mean_f(inputs, cohorts)[window].mean()), data.maturity_decline[first:]
    plus_group = problem.plus_group != ""
    is_pooled = plus_group or inputs.pool_survivors
    survivors = age_one_year(cohorts.numbers[-1], cohorts.f[-1] + problem.m[-1], is_pooled)
    stock = Stock(
        ages=np.array(data.ages[first:]),
        **means,
        selectivity=recent(cohorts.f) / level if level > 0 else problem.terminal_f[first:] / problem.terminal_f.max(),
        fecundity=np.full(len(decline), np.nan),
        number=survivors[first:],
        plus_group=plus_group,
        year=data.years[-1] + 1,
        title=inputs.title,
        units=inputs.units,
        status_quo_f=level,
        averaged_years=f"{data.years[-inputs.averaged_years]}-{data.years[-1]}",
        maturity_curve=Maturity(recent(biology.maturity.maximum), decline) if decline.any() else None,
        recruit_age=data.ages[inputs.recruit_column] if first < inputs.recruit_column else None,
        younger_m=tuple(problem.m[window, :first].mean(axis=0).tolist()),
    )
    stock = with_typical_recruits(stock, cohorts.numbers[:, first], inputs.next_recruits)
    parents = slice(-max(stock.ages[0] + stock.assumed_ages - 1, stock.ages[0], 1), None)
    stock = stock._replace(recent_spawners=tuple(biology.spawning_biomass(cohorts, problem.m)[parents].tolist()))
    if resamples:
        drawn = age_one_year(resamples.last_numbers, resamples.last_f + problem.m[-1], is_pooled)
        stock = stock._replace(
            draws=StockDraws(np.where(survivors > 0, drawn, stock.number), resamples.spawning_biomass[:, parents])
        )
    if inputs.tuning:
        stock = stock._replace(assessment=Assessment(inputs.tuning.tuning, problem.mean_ages, problem.weighted_mean))
    by_year |= {"number": cohorts.numbers, "f": cohorts.f, "catch_number": problem.catch, "weight": biology.weights}
    f_ages = data.ages[inputs.mean_f_ages]
    if f_ages[0] < stock.ages[0]:
        return stock
    history = History(data.years, data.ages[first:], {name: by_year[name][:, first:] for name in QUANTITIES}, f_ages)
    return stock._replace(history=history, windows=(data.years[window],) * 2)


def _first_column(inputs: VpaInput, solution: Solution) -> int:
    """That of the recruits, unless younger fish spawn. A tuned stock keeps every age, to be assessed again."""
    if inputs.tuning:
        return 0
    spawns = (solution.biology.maturity.maximum * solution.biology.weights > 0).any(axis=0)
    return min(inputs.recruit_column, int(spawns.argmax())) if spawns.any() else inputs.recruit_column
