"""The summary of a stock's history that an advice sheet shows."""

import numpy as np

from fishsim.arrays import Floats
from fishsim.models.assessment.assessed import Intervals
from fishsim.models.population.history import RECENT_YEARS, History
from fishsim.models.population.stock import Stock
from fishsim.programs.project.advice import discards_of


def past_of(history: History | None, intervals: Intervals) -> dict[str, Floats]:
    """By year. A catch that lacks an age is missing."""
    if history is None:
        return {}
    past = {"year": np.array(history.years)}
    series = {"recruits": history.number[:, 0], "spawning_biomass": history.spawning_biomass()}
    for name, values in (series | {"mean_f": history.mean_f()}).items():
        lower, upper = intervals.get(name, np.full((2, len(values)), np.nan))
        past |= {name: values, f"{name}_lower": lower, f"{name}_upper": upper}
    catch = (history.catch_number * history.catch_weight).sum(axis=1)
    landings = (history.catch_number * history.landed_fraction * history.landings_weight).sum(axis=1)
    return past | {"catch": catch, "landings": landings, "discards": discards_of(catch, landings)}


def status_quo_years(stock: Stock, history: History | None) -> range | None:
    """The last years whose mean F the status quo is, which are the usual three if those will do."""
    if history is None or stock.status_quo_f is None:
        return None
    mean_f = history.mean_f()
    counts = (RECENT_YEARS, *range(1, len(mean_f) + 1))
    return next((history.years[-n:] for n in counts if np.isclose(mean_f[-n:].mean(), stock.status_quo_f)), None)
