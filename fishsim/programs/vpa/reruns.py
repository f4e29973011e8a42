"""The series by which a further run is held against the analysis itself."""

import numpy as np

from fishsim.arrays import Floats
from fishsim.models.population.history import History

Yearly = dict[str, Floats]


def yearly(history: History) -> Yearly:
    return {
        "mean_f": history.mean_f(),
        "spawning_biomass": history.spawning_biomass(),
        "first_age_number": history.number[..., 0],
    }


def mohns_rho(runs: list[Yearly]) -> dict[str, float]:
    """The mean relative error of each shortened analysis in its last year. The first run has every year."""
    if not runs:
        return {}
    whole, *peels = runs
    with np.errstate(all="ignore"):
        return {
            name: float(np.mean([peel[name][-1] / series[len(peel[name]) - 1] - 1 for peel in peels]))
            for name, series in whole.items()
        }


def relative_change(before: Floats, after: Floats) -> Floats:
    return np.asarray(np.abs(after / np.where(before > 0, before, np.nan) - 1))
