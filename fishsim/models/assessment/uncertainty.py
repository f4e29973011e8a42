"""How uncertain a cohort analysis's spawning biomass is, given the errors of its inputs."""

from collections.abc import Callable, Mapping
from dataclasses import replace

import numpy as np

from fishsim.arrays import Floats
from fishsim.models.assessment.cohort import CohortInput, cohort_analysis
from fishsim.models.population.history import History

ERROR_SOURCES = ("catch", "m", "terminal_f", "weights", "fecundity")
_BATCH_CELLS = 2**20
_NUDGE = 1e-6


def _error_shapes(problem: CohortInput) -> dict[str, tuple[int, int]]:
    """Each catch and weight errs on its own, and fecundity by age; M errs as a whole, and so does terminal F."""
    years, ages = problem.catch.shape
    return {"catch": (years, ages), "m": (1, 1), "terminal_f": (1, 1), "weights": (years, ages), "fecundity": (1, ages)}


def _perturbed(problem: CohortInput, history: History, count: int, factors: Mapping[str, Floats]) -> Floats:
    """Spawning biomass [trial, year], with each input multiplied by its factors."""
    factors = dict.fromkeys(ERROR_SOURCES, np.ones((1, 1, 1))) | dict(factors)
    varied = replace(
        problem,
        catch=problem.catch * factors["catch"],
        m=problem.m * factors["m"],
        k=None if problem.k is None else problem.k ** factors["m"],  # Pope's k is exp(M/2), and a seasonal one is alike
        terminal_f=problem.terminal_f * factors["terminal_f"][:, 0],
        oldest_f=problem.oldest_f * factors["terminal_f"][:, 0],
    )
    cohorts = cohort_analysis(varied)
    trials = replace(
        history.assessed(cohorts.numbers, cohorts.f),
        m=varied.m,
        weight=history.weight * factors["weights"],
        maturity=history.maturity * factors["fecundity"],
    )
    return np.broadcast_to(trials.spawning_biomass(), (count, len(history.years)))


def _in_batches(problem: CohortInput, count: int, trials: Callable[[int, int], Floats]) -> Floats:
    stride = max(1, _BATCH_CELLS // problem.catch.size)
    return np.concatenate([trials(start, min(stride, count - start)) for start in range(0, count, stride)])


def _years_apart(problem: CohortInput, source: str) -> int:
    """How many years apart two errors must be for no year's spawning biomass to feel both.

    A weight counts in its own year alone, and a catch along its cohort, unless a rule ties the cohorts together.
    """
    years, ages = map(int, problem.catch.shape)
    if source == "weights":
        return 1
    return min(years, ages) if problem.cohorts_stand_alone else years


def delta_variances(problem: CohortInput, history: History, cvs: Mapping[str, float]) -> dict[str, Floats]:
    """Each source's part of the variance of each year's spawning biomass, by the delta method.

    Var(S) is the sum of (CV x dS/dln x)^2 over the independent errors x (Prager and MacCall 1988). Errors that are
    too far apart to meet are nudged in one trial, so that the cost grows in line with the years.
    """
    centre = _perturbed(problem, history, 1, {})

    def variance(source: str, years: int, ages: int) -> Floats:
        period = min(years, _years_apart(problem, source))

        def nudged(start: int, count: int) -> Floats:
            factors = 1 + _NUDGE * np.eye(count, period * ages, start).reshape(count, period, ages)
            return _perturbed(problem, history, count, {source: factors[:, np.arange(years) % period]})

        slopes = (_in_batches(problem, period * ages, nudged) - centre) / _NUDGE
        return np.asarray(cvs[source] ** 2 * (slopes**2).sum(axis=0))

    return {source: variance(source, *shape) for source, shape in _error_shapes(problem).items() if source in cvs}


def simulated_deviation(
    problem: CohortInput, history: History, cvs: Mapping[str, float], trials: int, seed: int
) -> Floats:
    """The standard deviation of each year's spawning biomass under lognormal errors of mean 1."""
    random = np.random.default_rng(seed)
    shapes = _error_shapes(problem)
    sigmas = {source: np.sqrt(np.log1p(cv**2)) for source, cv in cvs.items()}

    def drawn(_: int, count: int) -> Floats:
        factors = {source: random.lognormal(-(s**2) / 2, s, (count, *shapes[source])) for source, s in sigmas.items()}
        return _perturbed(problem, history, count, factors)

    spawners = _in_batches(problem, trials, drawn)
    possible = spawners[np.isfinite(spawners).all(axis=1)]  # a catch may be drawn above a fixed year class
    return np.asarray(possible.std(axis=0, ddof=1)) if len(possible) > 1 else np.full(spawners.shape[1], np.nan)
