"""An assessed history's summary by year, in the form that `recruit` reads."""

import numpy as np

from fishsim.arrays import Floats
from fishsim.models.population.catch import exploitation_rate
from fishsim.models.population.history import History
from fishsim.models.population.stock import Stock
from fishsim.programs.common.assessments.reruns import Yearly


def by_year_of_birth(history: History, recruit_age: int, values: Floats) -> Floats:
    """The recruits' values, from [year, age]."""
    of_recruits = np.where(history.number > 0, values, np.nan)[:, recruit_age - history.ages[0]]
    return np.append(of_recruits, np.full(recruit_age, np.nan))[recruit_age:]


def mean_m(history: History) -> Floats:
    """By year, over the ages of mean F."""
    return np.asarray(history.m[:, history.columns(history.mean_f_ages)].mean(axis=1))


def summary_of(history: History, recruit_age: int) -> Yearly:
    """Each year's spawners, beside the recruits that they bore."""
    spawners = history.spawners()
    with np.errstate(invalid="ignore"):
        return {
            "spawning_biomass": history.spawning_biomass(),
            "recruits": by_year_of_birth(history, recruit_age, history.number),
            "recruit_biomass": by_year_of_birth(history, recruit_age, history.number * history.weight),
            "recruit_age": np.full(len(spawners), recruit_age),
            "total_biomass": history.total_biomass(),
            "total_number": history.number.sum(axis=1),
            "spawning_number": spawners.sum(axis=1),
            "spawner_mean_age": spawners @ np.array(history.ages) / spawners.sum(axis=1),
            "mean_f": history.mean_f(),
            "exploitation_rate": exploitation_rate(history.mean_f(), mean_m(history)),
        }


def survivor_biomass(stock: Stock) -> dict[str, Floats]:
    """By age, at the start of the stock's first year."""
    stock = stock.in_year(0)
    return {"biomass": stock.number * stock.weight, "spawning_biomass": stock.number * stock.maturity * stock.weight}
