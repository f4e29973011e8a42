"""A cohort analysis tuned to surveys, by either method."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from fishsim.arrays import Floats
from fishsim.models.assessment.adapt import Adapt, AdaptControls
from fishsim.models.assessment.biomass import Biology
from fishsim.models.assessment.cohort import CohortInput
from fishsim.models.assessment.indices import IndexSeries, TunedFits, resampled_indices
from fishsim.models.assessment.xsa import Xsa, XsaControls

FEWEST_POWER_POINTS = 5
REFIT_TOLERANCE = 1e-8  # on a step, which leaves the numbers within 1e-6 of the solution
FITS_AT_ONCE = 125  # enough to hide the cost of calling numpy, and few enough to stay in cache


class Tuning(NamedTuple):
    controls: XsaControls | AdaptControls
    series: tuple[IndexSeries, ...]
    first_age: int

    @property
    def method(self) -> str:
        return "xsa" if isinstance(self.controls, XsaControls) else "adapt"

    def is_power(self, series: IndexSeries) -> bool:
        """Whether its catchability depends on the strength of the year class."""
        return isinstance(self.controls, XsaControls) and series.columns[0] + self.first_age <= self.controls.rage

    def fewest_points(self, series: IndexSeries) -> int:
        """How many years a series needs."""
        if isinstance(self.controls, AdaptControls):
            return 2 + (self.controls.objective == "likelihood")
        return FEWEST_POWER_POINTS if self.is_power(series) else 2

    def year_weights(self, years: int) -> Floats:
        """The taper of XSA; ADAPT weights all years alike."""
        return self.controls.taper(years) if isinstance(self.controls, XsaControls) else np.ones(years)

    def through(self, years: int, true_ages: int) -> "Tuning":
        """With the first so many years of each series, less the series that are then too short to fit."""
        kept, taper = [], self.year_weights(years)
        for one in (series.through(years) for series in self.series):
            weights, fewest = taper[one.rows], self.fewest_points(one)
            if np.count_nonzero(weights) >= fewest and weights.sum() > 1 + (fewest == FEWEST_POWER_POINTS):
                kept.append(one)
        if isinstance(self.controls, XsaControls):  # an age above the plateau needs its survey's q there
            plateau = min(self.controls.qage - self.first_age, true_ages - 1)
            anchored = {one.number for one in kept if one.columns[0] == plateau}
            kept = [one for one in kept if one.columns[0] <= plateau or one.number in anchored]
        return self._replace(series=tuple(kept))

    def for_refits(self) -> "Tuning":
        """With the tolerance that is enough for a bootstrap or a simulation."""
        tolerance = REFIT_TOLERANCE if self.method == "xsa" else 100 * REFIT_TOLERANCE
        return self._replace(controls=self.controls._replace(tol=max(self.controls.tol, tolerance)))

    def model(self, problem: CohortInput, biology: Biology) -> Xsa | Adapt:
        """The method, ready to fit this catch."""
        if isinstance(self.controls, AdaptControls):
            return Adapt(problem, biology, self.series, self.controls, self.first_age)
        return Xsa(problem.catch, problem.m, bool(problem.plus_group), self.series, self.controls, self.first_age)


class Assessment(NamedTuple):
    """What it takes to repeat a tuned analysis, beside the stock's history."""

    tuning: Tuning
    oldest_ages: slice | None  # for ADAPT: those whose mean F the oldest has; None for Murphy's link
    weighted_mean: bool

    def problem(self, catch: Floats, m: Floats, plus_group: bool) -> CohortInput:
        """The cohort analysis of this catch, [..., year, age]."""
        rule = "mean" if self.oldest_ages else "linked" if plus_group else "terminal"
        edges = np.ones(m.shape[1]), np.full(len(m), np.nan)
        return CohortInput(catch, m, *edges, rule, self.oldest_ages, self.weighted_mean, "separate" * plus_group)


def bootstrap(
    tuning: Tuning, problem: CohortInput, biology: Biology, fit: TunedFits, count: int, seed: int
) -> Iterator[TunedFits]:
    """Batches of refits to resampled residuals, each from the estimate. Catch and M are taken as exact."""
    model, random = tuning.for_refits().model(problem, biology), np.random.default_rng(seed)
    weights = tuning.year_weights(len(problem.m))[model.observations.rows]
    for done in range(0, count, FITS_AT_ONCE):
        indices = resampled_indices(model.observations, fit.residuals[0], weights, FITS_AT_ONCE, random)
        yield model.fit(indices[: count - done], fit.state, accelerate=True)
