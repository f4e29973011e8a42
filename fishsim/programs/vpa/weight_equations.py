"""Prager's equations, which fill gaps in the weights at age from the numbers that the analysis finds."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from fishsim.arrays import Floats
from fishsim.errors import InputError, Place
from fishsim.estimators import density_dependent_weights
from fishsim.models.population.history import WEIGHTS, History
from fishsim.readers.at_age.settings import grid_values
from fishsim.readers.declarations import Settings
from fishsim.readers.fields import NOT_NEGATIVE, Range


class WeightEquations(NamedTuple):
    place: Place
    by_age: dict[int, dict[str, float]]
    earlier_weights: Floats  # [1, age], of the year before the first


def read_weight_equations(section: Settings, history: History) -> WeightEquations | None:
    ages = history.ages
    nodes = section["weight_equations"].by_number(Range(ages[0], ages[-1])) if "weight_equations" in section else {}
    if not nodes:
        return None
    by_age = {age: {key.text(): value.number() for key, value in node.pairs()} for age, node in nodes.items()}
    earlier = np.full((1, len(ages)), np.nan)
    if "weights" in section and not section["weights"].is_list:
        earlier = grid_values(section["weights"], [history.years[0] - 1], ages, NOT_NEGATIVE, "weights", False)
    return WeightEquations(section.place_of("weight_equations"), by_age, earlier)


def predicted_weights(equations: WeightEquations, history: History, weight_factor: Floats) -> Floats:
    """[year, age], from an assessed history. The equations are for weights as they were measured, with no factor."""
    numbers = np.vstack([np.full(len(history.ages), np.nan), history.number])
    weights = np.vstack([equations.earlier_weights, history.weight / weight_factor[:, None]])
    try:
        return density_dependent_weights(equations.by_age, history.ages, numbers, weights)[1:]
    except InputError as error:
        raise InputError(equations.place, error.problem) from None


def with_gaps_filled(history: History, predicted: Floats, place: Place) -> History:
    """A gap in the weights of the catch takes the stock's weight."""
    weight = np.where(np.isnan(history.weight), predicted, history.weight)
    if not (weight >= 0).all():
        row, column = np.argwhere(~(weight >= 0))[0]
        cell = f"{history.years[row]}, age {history.ages[column]}"
        raise InputError(place, f"neither the weights nor these equations give a weight for {cell}")
    filled = {name: np.where(np.isnan(getattr(history, name)), weight, getattr(history, name)) for name in WEIGHTS}
    return replace(history, **filled)  # type: ignore[arg-type]
