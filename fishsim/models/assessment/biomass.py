"""Biomass from a cohort analysis, and how uncertain the spawning biomass is."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from fishsim.arrays import Floats
from fishsim.models.assessment.cohort import CohortInput, Cohorts, cohort_analysis
from fishsim.models.population.maturity import Maturity
from fishsim.models.population.stock import alive_at_spawning

ERROR_SOURCES = ("catch", "m", "terminal_f", "weights", "fecundity")
_BATCH_CELLS = 2**20
_NUDGE = 1e-6


class Biology(NamedTuple):
    """By [year, age]; NaN where it is not known."""

    weights: Floats
    maturity: Maturity
    f_before_spawning: Floats
    m_before_spawning: Floats

    def through(self, years: int) -> "Biology":
        """The first so many years."""
        maturity = Maturity(self.maturity.maximum[:years], self.maturity.decline)
        return Biology(self.weights[:years], maturity, self.f_before_spawning[:years], self.m_before_spawning[:years])

    def spawners(self, cohorts: Cohorts, m: Floats) -> Floats:
        """Spawning numbers, [..., year, age]: numbers x maturity x the share that lives to spawn."""
        mature = self.maturity.at((cohorts.numbers * self.weights).sum(axis=-1))
        return (
            cohorts.numbers * mature * alive_at_spawning(cohorts.f, m, self.f_before_spawning, self.m_before_spawning)
        )

    def spawning_biomass(self, cohorts: Cohorts, m: Floats) -> Floats:
        """The sum over ages of spawning numbers x weight, [..., year], in the units of numbers x weight."""
        return np.asarray((self.spawners(cohorts, m) * self.weights).sum(axis=-1))


def _error_shapes(problem: CohortInput) -> dict[str, tuple[int, int]]:
    """Each catch and weight errs on its own, and fecundity by age; M errs as a whole, and so does terminal F."""
    years, ages = problem.catch.shape
    return dict(zip(ERROR_SOURCES, ((years, ages), (1, 1), (1, 1), (years, ages), (1, ages)), strict=True))


def _perturbed(problem: CohortInput, biology: Biology, count: int, factors: Mapping[str, Floats]) -> Floats:
    """Spawning biomass [trial, year], with each input multiplied by its factors."""
    catch, m, terminal, weights, fecundity = (factors.get(name, np.ones((1, 1, 1))) for name in ERROR_SOURCES)
    k = None if problem.k is None else problem.k**m  # Pope's k is exp(M/2), and a seasonal one is much like it
    varied = replace(
        problem,
        catch=problem.catch * catch,
        m=problem.m * m,
        k=k,
        terminal_f=problem.terminal_f * terminal[:, 0],
        oldest_f=problem.oldest_f * terminal[:, 0],
    )
    maturity = biology.maturity._replace(maximum=biology.maturity.maximum * fecundity)
    spawners = biology._replace(weights=biology.weights * weights, maturity=maturity).spawning_biomass(
        cohort_analysis(varied), varied.m
    )
    return np.broadcast_to(spawners, (count, spawners.shape[-1]))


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


def delta_variances(problem: CohortInput, biology: Biology, cvs: Mapping[str, float]) -> dict[str, Floats]:
    """Each source's part of the variance of each year's spawning biomass, by the delta method.

    Var(S) is the sum of (CV x dS/dln x)^2 over the independent errors x (Prager and MacCall 1988). Errors that are
    too far apart to meet are nudged in one trial, so that the cost grows in line with the years.
    """
    centre = _perturbed(problem, biology, 1, {})

    def variance(source: str, years: int, ages: int) -> Floats:
        period = min(years, _years_apart(problem, source))

        def nudged(start: int, count: int) -> Floats:
            factors = 1 + _NUDGE * np.eye(count, period * ages, start).reshape(count, period, ages)
            return _perturbed(problem, biology, count, {source: factors[:, np.arange(years) % period]})

        slopes = (_in_batches(problem, period * ages, nudged) - centre) / _NUDGE
        return np.asarray(cvs[source] ** 2 * (slopes**2).sum(axis=0))

    return {source: variance(source, *shape) for source, shape in _error_shapes(problem).items() if source in cvs}


def simulated_deviation(
    problem: CohortInput, biology: Biology, cvs: Mapping[str, float], trials: int, seed: int
) -> Floats:
    """The standard deviation of each year's spawning biomass under lognormal errors of mean 1."""
    random, shapes = np.random.default_rng(seed), _error_shapes(problem)
    sigmas = {source: np.sqrt(np.log1p(cv**2)) for source, cv in cvs.items()}

    def drawn(_: int, count: int) -> Floats:
        factors = {source: random.lognormal(-(s**2) / 2, s, (count, *shapes[source])) for source, s in sigmas.items()}
        return _perturbed(problem, biology, count, factors)

    spawners = _in_batches(problem, trials, drawn)
    possible = spawners[np.isfinite(spawners).all(axis=1)]  # a catch may be drawn above a fixed year class
    return np.asarray(possible.std(axis=0, ddof=1)) if len(possible) > 1 else np.full(spawners.shape[1], np.nan)
