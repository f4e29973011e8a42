"""The stock that a cohort analysis leaves, for other programs to read."""

import numpy as np

from fishsim.arrays import Floats
from fishsim.models.population.stock import Stock, age_one_year
from fishsim.models.quota.inputs import YearlingMaturity
from fishsim.programs.vpa.inputs import VpaInput
from fishsim.programs.vpa.solution import Solution, mean_f


def final_stock(inputs: VpaInput, solution: Solution) -> Stock:
    """The survivors at the start of the next year, with the biology and selectivity of the last few."""
    data, (problem, cohorts, biology, _) = inputs.data, solution
    kept = slice(inputs.recruit_column, None)

    def recent(values: Floats) -> Floats:
        return np.asarray(values[-inputs.averaged_years :, kept].mean(axis=0))

    weights = biology.weights / data.biomass_factor[:, None]
    catch_weights = np.where(
        np.isnan(data.biology.get("catch_weights", weights)),
        weights,
        data.biology.get("catch_weights", weights),
    )
    sizes = cohorts.numbers[:, inputs.recruit_column]
    typical = float(np.exp(np.log(sizes[sizes > 0]).mean())) if sizes.any() else 0.0
    typical = typical if inputs.next_recruits is None else inputs.next_recruits
    plus_group = problem.plus_group != ""
    numbers = age_one_year(cohorts.numbers[-1], cohorts.f[-1] + problem.m[-1], plus_group or inputs.pool_survivors)[
        kept
    ]
    numbers[0] = numbers[0] or typical
    level = float(mean_f(inputs, cohorts)[-inputs.averaged_years :].mean())
    decline, maximum = data.maturity_decline[kept], recent(biology.maturity.maximum)
    ages = np.array(data.ages[kept])
    only_yearlings = ages[decline > 0].tolist() == [1]
    return Stock(
        ages=ages,
        m=recent(problem.m),
        weight=recent(weights),
        maturity=recent(biology.maturity.at((cohorts.numbers * biology.weights).sum(axis=1))),
        selectivity=recent(cohorts.f) / level if level > 0 else problem.terminal_f[kept] / problem.terminal_f.max(),
        catch_weight=recent(catch_weights),
        landed_fraction=recent(data.biology.get("landed_fraction", np.ones(weights.shape))),
        landings_weight=recent(data.biology.get("landings_weights", catch_weights)),
        f_before_spawning=recent(biology.f_before_spawning),
        m_before_spawning=recent(biology.m_before_spawning),
        fecundity=np.full(len(ages), np.nan),
        number=numbers,
        plus_group=plus_group,
        year=data.years[-1] + 1,
        title=inputs.title,
        units=inputs.units,
        status_quo_f=level,
        recruits=typical,
        recent_spawners=tuple(
            biology.spawning_biomass(cohorts, problem.m)[len(weights) - min(ages[0], len(weights)) :].tolist()
        ),
        averaged_years=f"{data.years[-inputs.averaged_years]}-{data.years[-1]}",
        yearling_maturity=YearlingMaturity(float(maximum[ages == 1][0]), float(decline.max()))
        if only_yearlings
        else None,
    )
