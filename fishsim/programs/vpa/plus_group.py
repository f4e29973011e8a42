"""Assesses the stock under the other guess at its plus group too, to tell whether the answer hangs on it."""

from dataclasses import replace

import numpy as np

from fishsim.answers import amount
from fishsim.errors import ComputationError, InputError, Notes
from fishsim.models.assessment.method import UnfitData
from fishsim.models.population.history import History
from fishsim.models.population.reference_points import f40_of
from fishsim.programs.vpa.inputs import VpaInput
from fishsim.programs.vpa.solution import solve_with_surveys
from fishsim.programs.vpa.tuning_inputs import Tuning

_MATTERS = 0.02


def doubt_plus_group(inputs: VpaInput, history: History, notes: Notes) -> None:
    age = history.ages[-1]
    guess = f"age {age} may be a plus group, but is taken as a true age"
    if history.plus_group:
        guess = f"the file does not say whether age {age} is a plus group, and it is taken as one"
    advice = "say --plus-group or --no-plus-group"
    place = inputs.place_of("catch")._replace(what="")
    other = _under_other_guess(inputs)
    if other is None:
        notes.warn(place, f"{guess}; {advice}")
        return
    ours, theirs = _headlines(history), _headlines(other)
    values = [
        f"{name} is {amount(value)}, and would otherwise be {amount(theirs[name])}"
        for name, value in ours.items()
        if abs(theirs.get(name, np.nan) - value) > _MATTERS * value
    ]
    if values:
        notes.warn(place, f"{guess}: {'; '.join(values)}; {advice}")
    else:
        notes.note(place, f"{guess}, which changes the last year's figures by under {_MATTERS:.0%}")


def _under_other_guess(inputs: VpaInput) -> History | None:
    estimator = inputs.other_estimator
    try:
        if isinstance(estimator, Tuning):
            history = replace(inputs.history, plus_group=not inputs.history.plus_group)
            fit = estimator.method.fit(history, estimator.surveys)
            return fit.history.replicate(0) if fit.converged[0] else None
        return solve_with_surveys(estimator, Notes()).history if estimator else None
    except (InputError, ComputationError, UnfitData):
        return None


def _headlines(history: History) -> dict[str, float]:
    year = history.years[-1]
    values = {f"the mean F of {year}": float(history.mean_f()[-1])}
    ssb = float(history.spawning_biomass()[-1])
    if np.isnan(ssb):
        return {f"the number at age {history.ages[0]} in {history.years[0]}": float(history.number[0, 0])} | values
    values = {f"the SSB of {year}": ssb} | values
    stock = history.stock(history.recent_window())
    if stock.m[-1] > 0 and stock.selectivity.max() > 0:
        values["F40%"] = f40_of(stock)
    return values
