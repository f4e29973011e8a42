"""Carries the stock forward under each option."""

from typing import NamedTuple

import numpy as np

from fishsim.arrays import Floats
from fishsim.errors import Notes
from fishsim.models.population.projection import ImpossibleCatchError, Targets, project
from fishsim.programs.project.inputs import ProjectInput


class Analysis(NamedTuple):
    """Arrays are [option, year]."""

    inputs: ProjectInput
    targets: Targets
    outcome: dict[str, Floats]  # with one year more, in which the last F goes on
    percent_change: Floats  # of the spawning biomass, to the next year
    percent_change_from_start: Floats


def analyse(inputs: ProjectInput, notes: Notes) -> Analysis:
    stock = inputs.stock
    targets = Targets(*(np.array([[target[n] for target in path] for path in inputs.options]) for n in (0, 1)))

    def recruits(year: int, parents: Floats | None) -> Floats | float:
        if inputs.curve and parents is not None:
            return inputs.curve(parents)
        if inputs.curve and stock.ages[0]:
            notes.warn(
                None,
                f"the parents of {stock.year + year}'s recruits are not known, so the curve is not used",
            )
        return inputs.recruits[min(year, len(inputs.recruits)) - 1]

    try:
        outcome = project(stock, targets, recruits)
    except ImpossibleCatchError as error:
        value, _, node = inputs.options[error.option][error.year]
        assert node is not None
        year = stock.year + error.year
        node.fail(f"a catch of {value:g} is impossible in {year}: the most that can be taken is {error.most:.7g}")
    spawners = outcome["spawning_biomass"]
    before = np.where(spawners > 0, spawners, np.nan)
    changes = (100 * (spawners[:, 1:] / base - 1) for base in (before[:, :-1], before[:, :1]))
    return Analysis(inputs, targets, outcome, *changes)
