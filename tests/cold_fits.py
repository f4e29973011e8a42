"""The refits of a run of `mse --assessment sam`, held against whole fits to the same data from a cold start."""

from dataclasses import replace
from unittest import mock

import numpy as np

import fishsim
from fishsim.models.assessment.sam.method import Sam
from fishsim.programs.common.workers import with_one_thread


def refits_of(stock, **options):
    """The result, and each year's method with the batch of fits that it made."""
    years = []
    update = Sam.update

    def recorded(method, *data):
        years.append((method, update(method, *data)))
        return years[-1][1]

    with mock.patch.object(Sam, "update", recorded):
        return fishsim.run("mse", stock, assessment="sam", workers=1, **options), years


def misses_from_cold(years):
    """For each refit, the most by which its SSB differs in any year, as a share. A fit that fails misses by inf."""
    misses = []
    for method, fit in years:
        cold_method = replace(method, start=tuple((label, start) for label, start in method.start if start.is_fixed))
        for number, ssb in enumerate(fit.history.spawning_biomass()):
            surveys = tuple(series._replace(values=series.values[number]) for series in fit.surveys)
            with with_one_thread(), np.errstate(all="ignore"):
                cold = cold_method.fit(fit.history.replicate(number), surveys)
            miss = np.abs(ssb / cold.history.spawning_biomass()[0] - 1).max()
            misses.append(miss if cold.converged[0] and fit.converged[number] else np.inf)
    return np.array(misses)
