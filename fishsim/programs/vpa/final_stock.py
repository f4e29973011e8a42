"""The stock that a cohort analysis leaves, for other programs to read."""

import numpy as np

from fishsim.arrays import Floats
from fishsim.models.population.stock import Stock, age_one_year
from fishsim.models.quota.inputs import YearlingMaturity
from fishsim.programs.vpa.inputs import VpaInput
from fishsim.programs.vpa.solution import Solution, mean_f


def final_stock(found: VpaInput, solution: Solution) -> Stock:
    """The survivors at the start of the next year, with the biology and selectivity of the last few."""
    data, (given, cohorts, biology, _) = found.data, solution
    kept = slice(found.recruit_column, None)

    def recent(values: Floats) -> Floats:
        return np.asarray(values[-found.averaged_years :, kept].mean(axis=0))

    weights = biology.weights / data.biomass_factor[:, None]
    catch_weights = np.where(
        np.isnan(data.biology.get("catch_weights", weights)),
        weights,
        data.biology.get("catch_weights", weights),
    )
    sizes = cohorts.numbers[:, found.recruit_column]
    typical = float(np.exp(np.log(sizes[sizes > 0]).mean())) if sizes.any() else 0.0
    typical = typical if found.next_recruits is None else found.next_recruits
    plus_group = given.plus_group != ""
    numbers = age_one_year(cohorts.numbers[-1], cohorts.f[-1] + given.m[-1], plus_group or found.pool_survivors)[kept]
    numbers[0] = numbers[0] or typical
    level = float(mean_f(found, cohorts)[-found.averaged_years :].mean())
    decline, maximum = data.maturity_decline[kept], recent(biology.maturity.maximum)
    ages = np.array(data.ages[kept])
    only_yearlings = ages[decline > 0].tolist() == [1]
    return Stock(
        ages=ages,
        m=recent(given.m),
        weight=recent(weights),
        maturity=recent(biology.maturity.at((cohorts.numbers * biology.weights).sum(axis=1))),
        selectivity=recent(cohorts.f) / level if level > 0 else given.terminal_f[kept] / given.terminal_f.max(),
        catch_weight=recent(catch_weights),
        landed_fraction=recent(data.biology.get("landed_fraction", np.ones(weights.shape))),
        landings_weight=recent(data.biology.get("landings_weights", catch_weights)),
        f_before_spawning=recent(biology.f_before_spawning),
        m_before_spawning=recent(biology.m_before_spawning),
        fecundity=np.full(len(ages), np.nan),
        number=numbers,
        plus_group=plus_group,
        year=data.years[-1] + 1,
        title=found.title,
        units=found.units,
        status_quo_f=level,
        recruits=typical,
        recent_spawners=tuple(
            biology.spawning_biomass(cohorts, given.m)[len(weights) - min(ages[0], len(weights)) :].tolist()
        ),
        averaged_years=f"{data.years[-found.averaged_years]}-{data.years[-1]}",
        yearling_maturity=YearlingMaturity(float(maximum[ages == 1][0]), float(decline.max()))
        if only_yearlings
        else None,
    )
