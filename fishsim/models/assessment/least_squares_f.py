"""The oldest age's F in each year, chosen by least squares."""

from dataclasses import replace
from typing import Any

import numpy as np

from fishsim.arrays import Floats
from fishsim.errors import ComputationError
from fishsim.models.assessment.cohort import CohortInput, cohort_analysis

_MOST_DENSE_YEARS = 150  # past which a dense solver, whose cost goes as their cube, begins to show


def least_squares_oldest_f(problem: CohortInput, first_full_age: int) -> Floats:
    """Each year's F at the oldest age that makes ln F most alike over the fully recruited ages.

    This is the alternative of Parrish and MacCall (1978). They give no weights; these are the root of the catch.
    """
    from scipy.optimize import least_squares
    from scipy.sparse import csr_array

    weights = np.sqrt(problem.catch[:-1, first_full_age:])
    free = np.isnan(problem.oldest_f) & (problem.catch[:, -1] > 0)
    free[-1] = False

    def filled(logs: Floats) -> Floats:
        oldest = np.tile(problem.oldest_f, (*logs.shape[:-1], 1))
        oldest[..., free] = np.exp(logs)
        return oldest

    def scatter(logs: Floats) -> Floats:
        f = cohort_analysis(replace(problem, oldest_f=filled(logs))).f[..., :-1, first_full_age:]
        log_f = np.log(np.where(weights > 0, f, 1))
        means = (weights * log_f).sum(axis=-1, keepdims=True) / np.maximum(weights.sum(axis=-1, keepdims=True), 1e-300)
        return np.asarray(np.sqrt(weights / weights.max()) * (log_f - means)).reshape(*logs.shape[:-1], -1)

    # An oldest F is felt only along its cohort, so years that are a lifetime apart can be nudged together.
    ages, free_years = problem.catch.shape[1], np.flatnonzero(free)
    nudges = 1e-5 * (free_years % ages == np.arange(ages)[:, None])
    years_back = free_years - np.arange(len(weights)).repeat(weights.shape[1])[:, None]
    is_felt = (years_back >= 0) & (years_back < ages)

    def slopes(logs: Floats) -> Floats:
        by_trial = (scatter(logs + nudges) - scatter(logs - nudges)).T / 2e-5
        return np.asarray(by_trial[:, free_years % ages] * is_felt)

    if not free.any():
        return problem.oldest_f
    start = np.full(free.sum(), np.log(np.clip(problem.terminal_f[-1], 1e-3, 10)))
    options: dict[str, Any] = {"jac": slopes, "ftol": 1e-12, "xtol": 1e-12, "gtol": 1e-12}
    if len(start) > _MOST_DENSE_YEARS:
        options |= {"jac": lambda logs: csr_array(slopes(logs)), "tr_options": {"atol": 1e-13, "btol": 1e-13}}
    outcome = least_squares(scatter, start, bounds=np.log([1e-5, 20]), **options)
    if not outcome.success:
        raise ComputationError("the least-squares cohort analysis has not converged")
    return filled(outcome.x)
