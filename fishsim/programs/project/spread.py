"""Percentiles and risks of a forecast, over the stock's draws, its future recruits and any process error."""

from collections.abc import Callable

import numpy as np

from fishsim.arrays import Floats
from fishsim.models.population.projection import Recruitment, Targets, project
from fishsim.models.population.reference_points import HIGHEST_F
from fishsim.models.simulation.deviates import ErrorModel, Streams
from fishsim.models.simulation.future_recruits import RecruitScatter
from fishsim.models.simulation.statistics import share_where
from fishsim.programs.project.inputs import ProjectInput

_TOTALS = {"catch": "catch", "landings": "yield"}
_ALL_TAKEN = 1000  # an F above any that can be asked for, which only an impossible catch brings
_SHORT = 1 - 1e-8  # of a catch, for a draw that cannot yield it


def drawn_forecasts(inputs: ProjectInput, targets: Targets, recruitment: Recruitment) -> list[dict[str, Floats]]:
    """For each option, the rows of the table `percentiles`. Every option meets the same draws."""
    assert inputs.draws is not None
    stock, count = inputs.stock, inputs.draw_count
    years = targets.values.shape[1]
    random = np.random.default_rng(inputs.seed)
    numbers, spawners = (np.resize(values, (count, values.shape[1])) for values in inputs.draws)
    unseen = stock.assumed_ages
    multipliers = _recruit_multipliers(inputs, years, random)
    numbers[:, :unseen] *= multipliers[:, :unseen][:, ::-1]
    in_drawn_climate = _in_drawn_climate(inputs, years)
    if in_drawn_climate and inputs.joined and spawners.size:
        for age in range(unseen):
            parents = spawners[:, -np.clip(inputs.joined.lag + age, 1, spawners.shape[1])]
            expected = inputs.curve_for(-age).in_typical_year(parents)
            numbers[:, age] *= np.divide(in_drawn_climate(-age, parents), expected, np.ones(count), where=expected > 0)
    varies = np.ptp(inputs.draws.numbers, axis=0) > 0
    if inputs.scatter and not unseen and varies.any() and not varies[0]:  # these were stated, and never estimated
        numbers[:, :1] *= _about_stated(inputs.scatter).multipliers(count, 1, random)
    survival = None
    if inputs.survival_sd is not None:
        survival = np.exp(inputs.survival_sd * random.standard_normal((years, *numbers.shape)))

    def recruits(year: int, parents: Floats | None) -> Floats:
        if in_drawn_climate and parents is not None:
            return in_drawn_climate(year, parents) * multipliers[:, unseen - 1 + year]
        return recruitment.numbers(year, parents) * multipliers[:, unseen - 1 + year]

    drawn = stock._replace(number=numbers, recent_spawners=tuple(spawners.T))
    rows = []
    for values, kinds in zip(targets.values, targets.kinds, strict=True):
        own = Targets(np.tile(values, (count, 1)), np.tile(kinds, (count, 1)))
        outcome = project(drawn, own, Recruitment(recruitment.lag, recruits), survival)
        row = summarised(inputs, outcome)
        falls_short = [(kinds == kind) & (outcome[name][:, :-1] < values * _SHORT) for kind, name in _TOTALS.items()]
        rows.append(row | {"share_impossible": np.any(falls_short, axis=0).mean(axis=0)})
    return rows


def _in_drawn_climate(inputs: ProjectInput, years: int) -> Callable[[int, Floats], Floats] | None:
    """The curve's recruits of a year, counted from 0, from each draw's parents and its own environment."""
    climate, joined = inputs.climate, inputs.joined
    if not (climate and joined and climate.is_random):
        return None
    before = joined.lag + inputs.stock.assumed_ages
    drawn = climate.drawn(Streams(ErrorModel(inputs.draw_count, inputs.seed), years + 1), before)
    by_term = {name: climate.courses[name].term.weighted(values) for name, values in drawn.items()}
    curve = joined.curve.times(1 / climate.raised_by)  # the draws have that scatter themselves

    def recruits(year: int, parents: Floats) -> Floats:
        row = before + year - joined.lag
        return curve.recruits(parents, {variable: by_term[name][row] for variable, name in climate.variables.items()})

    return recruits


def _about_stated(scatter: RecruitScatter) -> RecruitScatter:
    """Recruits that a user states are taken as the median, whatever the last year class was."""
    return scatter._replace(last=None, years_of_level=None)


def _recruit_multipliers(inputs: ProjectInput, years: int, random: np.random.Generator) -> Floats:
    """[draw, year class], from the first that the stock assumes."""
    unseen = inputs.stock.assumed_ages
    if inputs.scatter is None:
        return np.ones((inputs.draw_count, unseen + years))
    multipliers = inputs.scatter.multipliers(inputs.draw_count, unseen + years, random)
    if inputs.stated_recruits:
        multipliers[:, unseen:] = _about_stated(inputs.scatter).multipliers(inputs.draw_count, years, random)
    return multipliers


def summarised(inputs: ProjectInput, outcome: dict[str, Floats]) -> dict[str, Floats]:
    """By year, from `outcome[draw, year]`."""
    series = {name: outcome[name][:, :-1] for name in ("f", "catch", "spawning_biomass")}
    series["f"] = np.where(series["f"] > _ALL_TAKEN, HIGHEST_F, series["f"])
    series["next_spawning_biomass"] = outcome["spawning_biomass"][:, 1:]
    series["recruits"] = outcome["recruits"][:, :-1]
    row = {
        f"{name}_p{percent:g}".replace(".", "_"): np.percentile(values, percent, axis=0)
        for name, values in series.items()
        for percent in inputs.percentiles
    }
    row["risk"] = share_where(np.less, series["spawning_biomass"], inputs.limit, axis=0)
    row["next_risk"] = share_where(np.less, series["next_spawning_biomass"], inputs.limit, axis=0)
    row["f_risk"] = share_where(np.greater, series["f"], inputs.f_limit, axis=0)
    return row
