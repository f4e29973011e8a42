"""The surveys and catches at age of a simulated stock whose assessment estimated the errors of both."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from fishsim.arrays import Floats
from fishsim.models.assessment.indices import Surveys
from fishsim.models.assessment.method import FittedErrors, IndexModel, Method
from fishsim.models.population.catch import exploitation_rate
from fishsim.models.population.history import History
from fishsim.models.population.stock import Stock
from fishsim.models.simulation.observation import Schedule, YearOfData, log_abundance, true_year


class FittedObservationModel(NamedTuple):
    """It serves as an `ObservationModel` does. The weight of the whole catch errs with its ages."""

    method: Method
    surveys: Surveys
    indices: IndexModel
    schedule: Schedule
    catch_sigma: Floats  # of ln(catch), by age; NaN where none is reported
    root: Floats  # whose product with its transpose is the correlation of the series and then the catch's ages
    least_f_at_age: Floats  # reported where there is less fishing, since a catch of 0 would be taken as unknown

    @property
    def deviates_a_year(self) -> int:
        return len(self.root)

    def year_of_data(self, real: History, stock: Stock, numbers: Floats, f: Floats, deviates: Floats) -> YearOfData:
        """From the true `numbers[replicate, 1, age]` and level of F, and standard normal [replicate, deviate]."""
        errors = np.vecdot(deviates[:, None], self.root)  # row by row, so that no digit depends on the other rows
        of_indices, of_catch = np.split(errors, [len(self.surveys)], axis=1)
        truth = replace(
            true_year(real, stock, numbers, f),
            f_before_spawning=stock.f_before_spawning,
            m_before_spawning=stock.m_before_spawning,
        )
        expected = self.indices.intercept + self.indices.slope * log_abundance(self.method, truth, self.surveys)
        caught = numbers * exploitation_rate(np.maximum(stock.f_at_age(f), self.least_f_at_age), stock.m)
        catch = caught[:, 0] * np.exp(self.catch_sigma * of_catch)
        return YearOfData(catch, expected + self.indices.sigma * of_indices)


def fitted_observation_model(
    method: Method, surveys: Surveys, schedule: Schedule, errors: FittedErrors
) -> FittedObservationModel:
    """With the errors that the method gives for these series."""
    root = np.asarray(np.linalg.cholesky(errors.correlation), dtype=float)
    return FittedObservationModel(method, surveys, errors.indices, schedule, errors.catch_sigma, root, errors.least_f)
