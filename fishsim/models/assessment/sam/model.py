"""The model set up for one history and its surveys, with the values from which a search starts."""

from collections.abc import Mapping
from copy import copy
from typing import Self

import numpy as np

from fishsim.arrays import Floats
from fishsim.models.assessment.indices import Surveys
from fishsim.models.assessment.sam.abundance import Abundance
from fishsim.models.assessment.sam.first_year import rough_states, unseen_columns, weak_prior
from fishsim.models.assessment.sam.links import HockeyStick
from fishsim.models.assessment.sam.observations import Table, Weights, observation_group, observation_table
from fishsim.models.assessment.sam.parameters import KINDS, Label, Parameters
from fishsim.models.assessment.sam.process import process_groups
from fishsim.models.assessment.sam.residuals import Group
from fishsim.models.assessment.sam.structure import NONE, Structure
from fishsim.models.population.history import History

OBSERVATIONS = 0  # their place among the groups


class Model:
    def __init__(
        self, history: History, surveys: Surveys, structure: Structure, weights: Weights, has_prior: bool = False
    ) -> None:
        """If it `has_prior`, that is on the first year's numbers in the `unseen` columns."""
        self.history = history
        self.surveys = surveys
        self.structure = structure
        self.weights = weights
        self.table = observation_table(history, surveys, structure)
        self.abundance = Abundance(history, structure)
        self.unseen = unseen_columns(history, self.table)
        self._centres = {column: self.first_states()[0, column] for column in self.unseen} if has_prior else {}
        self._parameters = Parameters()
        self.groups = self._groups(history, self.table)
        self.labels = self._parameters.labels
        self.lowest = np.array([KINDS[label.name].lowest for label in self.labels])
        self.highest = np.array([KINDS[label.name].highest for label in self.labels])

    def _groups(self, history: History, table: Table) -> list[Group]:
        observations = observation_group(history, table, self.structure, self.weights, self._parameters)
        groups = [observations, *process_groups(history, self.structure, self._parameters)]
        if self._centres:
            groups.append(weak_prior(history, self.structure, self._centres, self._parameters))
        return groups

    def groups_through(self, years: int) -> list[Group]:
        """Those of the first so many years, in the same parameters."""
        history = self.history.through(years)
        surveys = tuple(series.through(years) for series in self.surveys)
        return self._groups(history, observation_table(history, surveys, self.structure))

    def with_values(self, log_values: Floats) -> Self:
        """For other observations in the same cells."""
        other = copy(self)
        other.table = self.table._replace(log_values=np.where(self.table.is_present, log_values, np.nan))
        other.groups = list(self.groups)
        other.groups[OBSERVATIONS] = self.groups[OBSERVATIONS]._replace(observed=np.nan_to_num(other.table.log_values))
        return other

    def for_data(self, history: History, surveys: Surveys) -> "Model":
        """For other catches and indices, with the same years, biology and series. It is set up anew only if need be."""
        log_values = self.table.log_values_of(history, surveys)
        if self._centres or not np.array_equal(np.isnan(log_values), np.isnan(self.table.log_values)):
            return Model(history, surveys, self.structure, self.weights, bool(self._centres))
        other = self.with_values(log_values)
        other.history = history
        other.surveys = surveys
        return other

    def with_sides_held(self, theta: Floats, states: Floats) -> Self:
        """With each year held to the side of a hockey stick's corner that it is on. The nll jumps where one crosses."""
        other = copy(self)
        other.groups = []
        for group in self.groups:
            if isinstance(group.link, HockeyStick):
                is_below = group.link.at(group.sums.at(states[group.source]).value, theta).first
                group = group._replace(link=group.link._replace(is_below=is_below))
            other.groups.append(group)
        return other

    def predicted_states(self, theta: Floats, states: Floats) -> Floats:
        """Every prediction of the process, along one axis."""
        groups = (group for group in self.groups if group.observed is None)
        return np.concatenate(
            [one.link.at(one.sums.at(states[one.source]).value, theta).value.ravel() for one in groups]
        )

    def assessed(self, states: Floats) -> History:
        """The history, with the numbers and F of states[..., year, state]."""
        return self.history.assessed(*self.numbers_and_f(states))

    def by_age(self, values: Floats, unfished: float) -> tuple[Floats, Floats]:
        """Those of N and those of F, [..., age] each, from values[..., state]."""
        ages = len(self.history.ages)
        keys = np.array(self.structure.f_states)
        return values[..., :ages], np.where(keys == NONE, unfished, values[..., ages + keys])

    def numbers_and_f(self, states: Floats) -> tuple[Floats, Floats]:
        """[..., age] each, from states[..., state]."""
        return self.by_age(np.exp(states), unfished=0.0)

    def predictions(self, theta: Floats, states: Floats) -> Floats:
        """The log value of each [year, cell]."""
        observations = self.groups[OBSERVATIONS]
        return observations.link.at(observations.sums.at(states).value, theta).value

    def off_bounds(self, theta: Floats) -> Floats:
        """A start for other data. The nll is flat near a bound, and would not pull a parameter away from there."""
        kinds = [KINDS[label.name] for label in self.labels]
        return np.clip(theta, [kind.lowest_start for kind in kinds], [kind.highest_start for kind in kinds])

    def first_states(self) -> Floats:
        """Those of a rough cohort analysis."""
        return rough_states(self.history, self.structure)

    def first_parameters(self, states: Floats, known: Mapping[Label, float]) -> Floats:
        """SAM's starts, but catchabilities and recruitment are set to suit the states. Those `known` stay."""
        theta = np.array([known.get(label, KINDS[label.name].start) for label in self.labels])
        suited = self.recruitment_start(states)
        observations = self.groups[OBSERVATIONS]
        link = observations.link.at(observations.sums.at(states).value, theta)
        misses = self.table.log_values - link.value
        shift = link.coefficients[-1].effect
        for place, label in enumerate(self.labels):
            if label in known:
                continue
            if label.name == "logFpar":
                theta[place] += np.nanmean(misses[shift.design[..., place] > 0])
            elif label.name == "rec_pars":
                theta[place] = suited[min(label.key, 1)]
        return theta

    def recruitment_start(self, states: Floats) -> tuple[float, float]:
        """A curve through the mean recruits at the mean spawning biomass, where crowding has halved survival."""
        recruits = float(states[:, 0].mean())
        if self.structure.recruitment in ("random-walk", "mean"):
            return recruits, recruits
        abundance = self.abundance
        biomass = float(abundance.log_sums([abundance.spawning_biomass(abundance.ages)]).at(states).value.mean())
        if self.structure.recruitment == "hockey-stick":
            return recruits, biomass
        crowding = np.log(2) if self.structure.recruitment == "ricker" else 1.0
        return recruits - biomass + np.log(2), np.log(crowding) - biomass
