"""Carries the stock forward under each option."""

from typing import NamedTuple

import numpy as np

from fishsim.arrays import Bools, Floats
from fishsim.errors import Notes
from fishsim.models.population.projection import Recruitment, Targets, project
from fishsim.programs.project.inputs import ProjectInput


class Analysis(NamedTuple):
    """Arrays are [option, year]."""

    inputs: ProjectInput
    targets: Targets
    outcome: dict[str, Floats]  # with one year more, in which the last F goes on
    percent_change: Floats  # of the spawning biomass, to the next year
    percent_change_from_start: Floats
    spread: dict[str, Floats]  # over the stock's bootstrap draws, if it has any


def analyse(inputs: ProjectInput, notes: Notes) -> Analysis:
    targets = Targets(*(np.array([[target[n] for target in path] for path in inputs.options]) for n in (0, 1)))
    outcome = project(inputs.stock, targets, _recruitment(inputs, notes))
    is_possible = _check_catches(inputs, targets, outcome, notes)
    _check_spawners(inputs, targets, outcome, notes)
    outcome = _up_to_the_impossible(outcome, is_possible)
    spawners = outcome["spawning_biomass"]
    before = np.where(spawners > 0, spawners, np.nan)
    changes = (100 * (spawners[:, 1:] / base - 1) for base in (before[:, :-1], before[:, :1]))
    return Analysis(inputs, targets, outcome, next(changes), next(changes), _spread(inputs, targets, notes))


def _spread(inputs: ProjectInput, targets: Targets, notes: Notes) -> dict[str, Floats]:
    """Percentiles, and the chances of passing the limits. A draw that cannot yield a catch gives all that it can."""
    stock, rows = inputs.stock, []
    if inputs.draws is None:
        return {}
    drawn = stock._replace(number=inputs.draws.numbers, recent_spawners=tuple(inputs.draws.recent_spawners.T))
    for option in zip(*targets, strict=True):
        own = Targets(*(np.tile(row, (len(drawn.number), 1)) for row in option))
        outcome = project(drawn, own, _recruitment(inputs, notes))
        series = {name: outcome[name][:, :-1] for name in ("f", "catch", "spawning_biomass")}
        series["next_spawning_biomass"] = outcome["spawning_biomass"][:, 1:]
        chances = {
            "risk": (series["spawning_biomass"] < inputs.limit) + 0 * inputs.limit,
            "next_risk": (series["next_spawning_biomass"] < inputs.limit) + 0 * inputs.limit,
            "f_risk": (series["f"] > inputs.f_limit) + 0 * inputs.f_limit,
            "share_impossible": (own.kinds == "catch") & (series["catch"] < own.values * (1 - 1e-9)),
        }
        row = {f"{name}_p{p}": np.percentile(values, p, axis=0) for name, values in series.items() for p in (5, 50, 95)}
        rows.append(row | {name: values.mean(axis=0) for name, values in chances.items()})
    return {name: np.array([row[name] for row in rows]) for name in rows[0]}


def _recruitment(inputs: ProjectInput, notes: Notes) -> Recruitment:
    stock, joined = inputs.stock, inputs.joined

    def numbers(year: int, parents: Floats | None) -> Floats | float:
        if joined and parents is not None:
            return joined.curve.in_typical_year(parents)
        if joined and joined.lag:
            notes.warn(None, f"the parents of {stock.year + year}'s recruits are not known, so the curve is not used")
        return inputs.recruits[min(year, len(inputs.recruits)) - 1]

    return Recruitment(joined.lag if joined else 1, numbers)


def _check_catches(inputs: ProjectInput, targets: Targets, outcome: dict[str, Floats], notes: Notes) -> Bools:
    """Whether each option is still possible in each year. One that runs out of fish need not stop the others."""
    stock = inputs.stock
    most = outcome["numbers"][:, :-1] @ (stock.catch_weight * (stock.selectivity > 0))
    too_large = (targets.kinds == "catch") & (targets.values > 0) & (targets.values >= most * (1 - 1e-9))
    is_possible = np.asarray(~np.logical_or.accumulate(too_large, axis=1))
    for year, option in sorted((int(row.argmax()), n) for n, row in enumerate(too_large) if row.any())[:10]:
        value, _, node = inputs.options[option][year]
        assert node is not None
        limit = f"the most that can be taken is {most[option, year]:.7g}"
        problem = f"a catch of {value:g} is impossible in {stock.year + year}: {limit}"
        if not (year and is_possible[:, -1].any()):
            node.fail(problem)
        notes.warn(node.place, f"{problem}, so option {option + 1} has no results from then on")
    return is_possible


def _up_to_the_impossible(outcome: dict[str, Floats], is_possible: Bools) -> dict[str, Floats]:
    """A year's starting numbers stand if the year before was possible."""
    during = np.column_stack([is_possible, is_possible[:, -1]])
    before = np.column_stack([is_possible[:, 0], is_possible])
    masks = {"numbers": before[..., None], "recruits": before, "total_biomass": before}
    return {name: np.where(masks.get(name, during), values, np.nan) for name, values in outcome.items()}


def _check_spawners(inputs: ProjectInput, targets: Targets, outcome: dict[str, Floats], notes: Notes) -> None:
    """A target may take some closed years to reach, but must be met by the last year for which it is set."""
    reached = outcome["spawning_biomass"][:, 1:]
    missed = (targets.kinds == "spawning_biomass") & ~np.isclose(reached, targets.values, rtol=1e-6, atol=0)
    for option, year in np.argwhere(missed):
        (value, _, node), *later = inputs.options[option][year:]
        assert node is not None
        size, then = reached[option, year], inputs.stock.year + year + 1
        if size < value and later and later[0].node is node:
            doubt = f"a spawning biomass of {value:g} cannot be reached in one year, so the fishery closes until it can"
            notes.warn(node.place, doubt)
        else:
            bound = "with no fishing it is" if size < value else "the hardest fishing still leaves"
            node.fail(f"no F gives a spawning biomass of {value:g} in {then}: {bound} {size:.7g}")
