"""The process errors that a fit carries into a forecast."""

import numpy as np

from fishsim.arrays import Floats
from fishsim.models.assessment.sam.correlations import Parallel, PowersOfRho
from fishsim.models.assessment.sam.parameters import Label, Starts
from fishsim.models.assessment.sam.structure import NONE, Structure


def forecast_errors(structure: Structure, fitted: Starts) -> tuple[Floats, Floats] | None:
    """The standard deviation of ln N by age, and the covariance of the yearly step in ln F between ages.

    None unless `fitted` has all that those need.
    """
    values = {label: start.value for label, start in fitted}
    states = np.array(structure.f_states)
    size = structure.f_state_count
    # A state that several ages share has the variance of the youngest.
    f_keys = [structure.f_variances[structure.f_states.index(state)] for state in range(size)]
    try:
        survival_sd = np.exp([values[Label("logSdLogN", key)] for key in structure.n_variances])
        f_sd = np.exp([values[Label("logSdLogFsta", key)] for key in f_keys])
        correlations = np.eye(size)
        if structure.f_correlation == "parallel" and size > 1:
            correlations = Parallel(size).at(np.zeros(0))[0]
        elif structure.f_correlation != "none" and size > 1:
            apart = np.abs(np.arange(size) - np.arange(size)[:, None])
            powers = apart if structure.f_correlation == "ar" else np.minimum(apart, 1)
            correlations = PowersOfRho(powers).at(np.array([values[Label("itrans_rho", 0)]]))[0]
    except KeyError:
        return None
    by_age = (np.outer(f_sd, f_sd) * correlations)[np.ix_(states, states)]
    return survival_sd, np.where(np.outer(states != NONE, states != NONE), by_age, 0)
