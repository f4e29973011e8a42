"""Passes an assessment's intervals on with its stock, for the graphs of an advice sheet."""

from collections.abc import Mapping

import numpy as np

from fishsim.models.assessment.assessed import AssessedStock, rounded
from fishsim.programs.common.assessments.reruns import Yearly


def with_intervals(assessed: AssessedStock, intervals: Mapping[str, Yearly]) -> AssessedStock:
    """Each end keeps its ratio to the estimate, since the stock's weights may be on another scale than the fit's."""
    history = assessed.history
    if history is None:
        return assessed
    series = {
        "recruits": history.number[:, 0],
        "spawning_biomass": history.spawning_biomass(),
        "mean_f": history.mean_f(),
    }
    if assessed.stock.recruit_age is not None:  # the assessment's recruits are of that age, and not of the first
        del series["recruits"]
    kept = {}
    for name in (name for name in series if name in intervals):
        own = np.array([intervals[name][key][: len(history.years)] for key in ("estimate", "lower_95", "upper_95")])
        kept[name] = rounded(series[name] * own[1:] / np.where(own[0] > 0, own[0], np.nan))
    return assessed._replace(intervals=kept)
