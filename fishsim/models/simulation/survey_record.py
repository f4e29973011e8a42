"""Each survey as one number a year, for rules that read it: the real values, and then the simulated ones."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from fishsim.arrays import Floats, Ints
from fishsim.models.assessment.indices import AT_AGE
from fishsim.models.population.history import History
from fishsim.models.simulation.fitted_observation import FittedObservationModel
from fishsim.models.simulation.observation import ObservationModel
from fishsim.models.simulation.rules.seen import LONGEST_MEMORY

_MOST_MISSING = 0.1  # of an index's usual size, beyond which a year that lacks some ages has no index


class SurveyIndex(NamedTuple):
    """A survey by age gives an index of biomass: the sum over its ages of the index times the stock's mean weight."""

    series: Ints  # of the observation model
    weights: Floats
    real: Mapping[int, float]  # by row of the history


class SurveyModel(NamedTuple):
    observation: ObservationModel | FittedObservationModel
    history: History
    indices: Mapping[str, SurveyIndex]  # by the survey's name


def survey_indices(observation: ObservationModel | FittedObservationModel, weight: Floats) -> dict[str, SurveyIndex]:
    """For each survey that goes on. `weight` is by age."""
    surveys = observation.surveys
    going_on = np.flatnonzero(observation.schedule.continues)
    indices = {}
    for name in dict.fromkeys(surveys[number].survey for number in going_on):
        numbers = np.array([number for number in going_on if surveys[number].survey == name])
        own = [surveys[number] for number in numbers]
        weights = np.array([weight[one.columns[0]] if one.measures == AT_AGE else 1.0 for one in own])
        if len(own) == 1 or not weights.any():
            weights = np.ones(len(own))
        values = np.full((max(one.rows.max() for one in own) + 1, len(own)), np.nan)
        for column, one in enumerate(own):
            values[one.rows, column] = one.values * weights[column]
        usual = np.nanmean(values, axis=0)
        rows = np.flatnonzero(np.isnan(values) @ usual <= _MOST_MISSING * usual.sum())
        indices[name] = SurveyIndex(numbers, weights, {int(row): float(np.nansum(values[row])) for row in rows})
    return indices


class SurveyRecord:
    """The values of some replicates, as they are made."""

    def __init__(self, model: SurveyModel, replicates: int) -> None:
        self._model = model
        self._first_row = len(model.history.years)
        self._values = {
            name: {row: np.full(replicates, value) for row, value in index.real.items()}
            for name, index in model.indices.items()
        }

    def add(self, year: int, log_indices: Floats) -> None:
        """`log_indices[replicate, series]` are of a simulated year, counted from 0. Not every survey is made in it."""
        row = self._first_row + year
        is_due = self._model.observation.schedule.is_due(row)
        for name, index in self._model.indices.items():
            if is_due[index.series].all():
                self._values[name][row] = (np.exp(log_indices[:, index.series]) * index.weights).sum(axis=1)

    def known(self, year: int, lag: int) -> dict[str, Floats]:
        """[value, replicate], oldest first: those that are to hand when the advice for this year is made.

        That is `lag` years ahead. A survey that the real assessment had early then comes as early.
        """
        known = {}
        for name, index in self._model.indices.items():
            is_early = lag > 0 and self._model.observation.schedule.is_ahead[index.series].all()
            last_row = self._first_row + year - lag - (0 if is_early else 1)
            known[name] = np.array(
                [one for row, one in self._values[name].items() if row <= last_row][-LONGEST_MEMORY:]
            )
        return known
