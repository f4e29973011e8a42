"""Carries the stock forward under each option."""

from typing import NamedTuple

import numpy as np

from fishsim.arrays import Bools, Floats
from fishsim.errors import Notes
from fishsim.models.population.projection import Recruitment, Targets, project
from fishsim.models.population.year import ALL_BUT_A_TRACE
from fishsim.models.simulation.statistics import share_where
from fishsim.programs.project.inputs import ProjectInput

_MOST_REPORTED = 10  # of the options that run out of fish


class Analysis(NamedTuple):
    """Arrays are [option, year]."""

    inputs: ProjectInput
    targets: Targets
    outcome: dict[str, Floats]  # with one year more, in which the last F goes on
    percent_change: Floats  # of the spawning biomass, to the next year
    percent_change_from_start: Floats
    spread: dict[str, Floats]  # over the stock's bootstrap draws, if it has any


def analyse(inputs: ProjectInput, notes: Notes) -> Analysis:
    targets = Targets(
        values=np.array([[target.value for target in option] for option in inputs.options]),
        kinds=np.array([[target.kind for target in option] for option in inputs.options]),
    )
    recruitment = _recruitment(inputs, notes)
    outcome = project(inputs.stock, targets, recruitment)
    is_possible = _check_catches(inputs, targets, outcome, notes)
    _check_ssb_targets(inputs, targets, outcome, notes)
    outcome = _up_to_the_impossible(outcome, is_possible)
    ssb = outcome["spawning_biomass"]
    before = np.where(ssb > 0, ssb, np.nan)
    return Analysis(
        inputs,
        targets,
        outcome,
        percent_change=100 * (ssb[:, 1:] / before[:, :-1] - 1),
        percent_change_from_start=100 * (ssb[:, 1:] / before[:, :1] - 1),
        spread=_spread(inputs, targets, recruitment),
    )


def _spread(inputs: ProjectInput, targets: Targets, recruitment: Recruitment) -> dict[str, Floats]:
    """Percentiles, and the risks of passing the limits. A draw that cannot yield a catch gives all that it can."""
    draws = inputs.draws
    if draws is None:
        return {}
    drawn = inputs.stock._replace(number=draws.numbers, recent_spawners=tuple(draws.recent_spawners.T))
    for_each_draw = (len(draws.numbers), 1)
    rows = []
    for values, kinds in zip(targets.values, targets.kinds, strict=True):
        outcome = project(drawn, Targets(np.tile(values, for_each_draw), np.tile(kinds, for_each_draw)), recruitment)
        series = {name: outcome[name][:, :-1] for name in ("f", "catch", "spawning_biomass")}
        series["next_spawning_biomass"] = outcome["spawning_biomass"][:, 1:]
        row = {f"{name}_p{p}": np.percentile(series[name], p, axis=0) for name in series for p in (5, 50, 95)}
        row["risk"] = share_where(np.less, series["spawning_biomass"], inputs.limit, axis=0)
        row["next_risk"] = share_where(np.less, series["next_spawning_biomass"], inputs.limit, axis=0)
        row["f_risk"] = share_where(np.greater, series["f"], inputs.f_limit, axis=0)
        falls_short = (kinds == "catch") & (series["catch"] < values * ALL_BUT_A_TRACE)
        row["share_impossible"] = falls_short.mean(axis=0)
        rows.append(row)
    return {name: np.array([row[name] for row in rows]) for name in rows[0]}


def _recruitment(inputs: ProjectInput, notes: Notes) -> Recruitment:
    joined = inputs.joined

    def numbers(year: int, parents: Floats | None) -> Floats | float:
        if joined and parents is not None:
            return joined.curve.in_typical_year(parents)
        if joined:
            when = inputs.stock.year + year
            notes.note(None, f"the parents of {when}'s recruits are not known, so the curve is not used for them")
        return inputs.recruits[min(year, len(inputs.recruits)) - 1]

    return Recruitment(joined.lag if joined else 1, numbers)


def _check_catches(inputs: ProjectInput, targets: Targets, outcome: dict[str, Floats], notes: Notes) -> Bools:
    """Whether each option is still possible in each year. One that runs out of fish need not stop the others."""
    most = outcome["selected_biomass"][:, :-1]
    too_large = (targets.kinds == "catch") & (targets.values > 0) & (targets.values >= most * ALL_BUT_A_TRACE)
    is_possible = np.asarray(~np.logical_or.accumulate(too_large, axis=1))
    failures = sorted((int(years.argmax()), option) for option, years in enumerate(too_large) if years.any())
    for year, option in failures[:_MOST_REPORTED]:
        value, _, node = inputs.options[option][year]
        assert node is not None
        limit = f"the most that can be taken is {most[option, year]:.7g}"
        problem = f"a catch of {value:g} is impossible in {inputs.stock.year + year}: {limit}"
        if year == 0 or not is_possible[:, -1].any():
            node.fail(problem)
        notes.warn(node.place, f"{problem}, so option {option + 1} has no results from then on")
    return is_possible


def _up_to_the_impossible(outcome: dict[str, Floats], is_possible: Bools) -> dict[str, Floats]:
    """A year's starting numbers stand if the year before was possible."""
    during = np.column_stack([is_possible, is_possible[:, -1]])
    before = np.column_stack([is_possible[:, 0], is_possible])
    masks = {"numbers": before[..., None], "recruits": before, "total_biomass": before}
    return {name: np.where(masks.get(name, during), values, np.nan) for name, values in outcome.items()}


def _check_ssb_targets(inputs: ProjectInput, targets: Targets, outcome: dict[str, Floats], notes: Notes) -> None:
    """A target may take some closed years to reach, but must be met by the last year for which it is set."""
    reached = outcome["spawning_biomass"][:, 1:]
    missed = (targets.kinds == "spawning_biomass") & ~np.isclose(reached, targets.values, rtol=1e-6, atol=0)
    for option, year in np.argwhere(missed):
        target, *later = inputs.options[option][year:]
        node = target.node
        assert node is not None
        ssb = reached[option, year]
        wanted = f"a spawning biomass of {target.value:g}"
        if ssb < target.value and later and later[0].node is node:
            notes.note(node.place, f"{wanted} cannot be reached in one year, so the fishery closes until it can")
        else:
            bound = "with no fishing it is" if ssb < target.value else "the hardest fishing still leaves"
            node.fail(f"no F gives {wanted} in {inputs.stock.year + year + 1}: {bound} {ssb:.7g}")
