"""The stock that a cohort analysis leaves, for other programs to read."""

import numpy as np

from fishsim.arrays import Floats
from fishsim.models.population.maturity import Maturity
from fishsim.models.population.stock import Stock, age_one_year
from fishsim.programs.vpa.inputs import VpaInput
from fishsim.programs.vpa.solution import Solution, mean_f


def final_stock(inputs: VpaInput, solution: Solution) -> Stock:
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
    landed = "landings_weights" if "landings_weights" in data.biology else "catch_weights"
    level, decline = float(mean_f(inputs, cohorts)[window].mean()), data.maturity_decline[first:]
    plus_group = problem.plus_group != ""
    survivors = age_one_year(cohorts.numbers[-1], cohorts.f[-1] + problem.m[-1], plus_group or inputs.pool_survivors)
    stock = Stock(
        ages=np.array(data.ages[first:]),
        m=recent(problem.m),
        weight=recent(weights, "weights"),
        maturity=recent(biology.maturity.at((cohorts.numbers * biology.weights).sum(axis=1))),
        selectivity=recent(cohorts.f) / level if level > 0 else problem.terminal_f[first:] / problem.terminal_f.max(),
        catch_weight=recent(catch_weights, "catch_weights"),
        landed_fraction=recent(data.biology.get("landed_fraction", np.ones(weights.shape))),
        landings_weight=recent(data.biology.get("landings_weights", catch_weights), landed),
        f_before_spawning=recent(biology.f_before_spawning),
        m_before_spawning=recent(biology.m_before_spawning),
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
    stock = _with_recruits(stock, cohorts.numbers[:, first], inputs.next_recruits)
    parents = biology.spawning_biomass(cohorts, problem.m)[
        -max(stock.ages[0] + stock.assumed_ages - 1, stock.ages[0], 1) :
    ]
    return stock._replace(recent_spawners=tuple(parents.tolist()))


def _first_column(inputs: VpaInput, solution: Solution) -> int:
    """That of the recruits, unless younger fish spawn."""
    spawns = (solution.biology.maturity.maximum * solution.biology.weights > 0).any(axis=0)
    return min(inputs.recruit_column, int(spawns.argmax())) if spawns.any() else inputs.recruit_column


def _with_recruits(stock: Stock, sizes: Floats, stated: float | None) -> Stock:
    """Fill the youngest ages, whose year classes have not yet been caught, with a typical year's recruits."""
    typical = float(np.exp(np.log(sizes[sizes > 0]).mean())) if sizes.any() else 0.0
    if stated is not None:
        typical = stated / stock.survival_to(stock.recruit_age or int(stock.ages[0]))
    unseen = int((stock.number > 0).argmax()) if stock.number.any() else 1
    numbers = stock.number.copy()
    numbers[:unseen] = typical * np.exp(-np.r_[0, stock.m.cumsum()][:unseen])
    return stock._replace(number=numbers, recruits=typical, assumed_ages=unseen if stated is None else 0)
