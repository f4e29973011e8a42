"""ICES's reference points, as `project` reads them."""

from typing import Any

import numpy as np

from fishsim.answers import span
from fishsim.errors import InputError, Notes, Place
from fishsim.formats import POINTS_KIND, latest_format
from fishsim.programs.mse.analysis import Analysis
from fishsim.programs.mse.inputs import MseInput

_OF_F = ("fmsy", "fmsy_lower", "fmsy_upper", "fpa", "flim")
_OF_SSB = {"btrigger": "msy_btrigger", "bpa": "bpa", "blim": "blim"}


def check_saving(inputs: MseInput) -> None:
    if inputs.bpa is None:
        raise InputError(Place("option --save"), "mse saves ICES's reference points; give --ices and --blim")
    if len(inputs.by_scenario()) > 1:
        raise InputError(Place("option --save"), "each scenario has its own reference points; give just one to save")


def saved_points(analysis: Analysis, notes: Notes) -> dict[str, Any]:
    """A point that was not found is left out."""
    check_saving(analysis.inputs)
    stock = analysis.inputs.job.model.stock
    rows = analysis.points[0].by_name
    points = {name: rows[name].get("f", np.nan) for name in _OF_F}
    points |= {name: rows[own]["ssb"] for name, own in _OF_SSB.items()}
    title = f'{stock.title}, under "{analysis.scenario}"' if analysis.scenario else stock.title
    details = {"title": title, "units": stock.units, "mean_f_ages": stock.mean_f_ages and span(stock.mean_f_ages)}
    return {
        "format": latest_format(POINTS_KIND),
        "program": POINTS_KIND,
        **{name: text for name, text in details.items() if text},
        **{name: float(value) for name, value in points.items() if not np.isnan(value)},
    }
