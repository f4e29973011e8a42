"""The update assessment of a simulation: a fit to one more year, which stops as soon as its numbers have settled.

Last year's parameters are within a fraction of a standard error of this year's, where the nll is almost quadratic. So
one curvature serves for several Newton steps, and the last step is taken without looking at where it lands.
"""

import numpy as np

from fishsim.arrays import Floats
from fishsim.models.assessment.sam.estimate import Estimate, Estimator
from fishsim.models.assessment.sam.information import Information
from fishsim.models.assessment.sam.model import Model
from fishsim.models.assessment.sam.parameters import Label
from fishsim.models.assessment.sam.search import ROUGHEST_MODE, Search, corrected

_LAST_MOVE = 1e-3  # of any ln N in the last step, which then leaves an error of about a tenth of that
_LAST_FALL = 5e-4  # in the nll, that the last step may promise
_SHORT_STEP = 0.25  # in any parameter, after which the curvature is much as it was
_ROUGH_NLL = 1e-3  # by which the nll may seem to rise, since the states are not quite at their mode
_MOST_STEPS = 8
_FLAT_CROWDING = 3.0  # a curve's crowding is then 20 times that which halves survival, or a twentieth of it


def updated(estimator: Estimator, model: Model, last: Estimate) -> Estimate:
    """From a fit to the same or fewer years. Whatever the quick steps cannot settle has a whole search."""
    if _has_lost_its_curve(last):
        estimate = _with_a_new_curve(estimator, model, last)
    elif last.fault or model.labels != last.model.labels or model.structure.recruitment == "hockey-stick":
        estimate = estimator.like(model, last)
    else:
        estimate = _by_quick_steps(model, last, estimator.most_steps) or estimator.like(model, last)
    return estimate._replace(laplace=None)  # which is most of its memory


def _has_lost_its_curve(last: Estimate) -> bool:
    """Whether its curve has become a straight line. The nll is flat there, and new data could not bend it again."""
    model = last.model
    if model.structure.recruitment not in ("ricker", "beverton-holt"):
        return False
    place = model.labels.index(Label("rec_pars", 1))
    _, halving = model.recruitment_start(last.states)
    return bool(not last.is_fixed[place] and abs(last.theta[place] - halving) > _FLAT_CROWDING)


def _with_a_new_curve(estimator: Estimator, model: Model, last: Estimate) -> Estimate:
    """A whole search, from a curve that bends within the range of the stock."""
    theta = last.theta.copy()
    for key, value in enumerate(last.model.recruitment_start(last.states)):
        place = last.model.labels.index(Label("rec_pars", key))
        if not last.is_fixed[place]:
            theta[place] = value
    return estimator.like(model, last._replace(theta=theta))


def _by_quick_steps(model: Model, last: Estimate, most_steps: int) -> Estimate | None:
    """None if a step goes uphill, or a few do not suffice.

    The curvature is the average information, plus what the steps of earlier years showed that to leave out.
    """
    is_fixed = last.is_fixed
    search = Search(model, is_fixed, _LAST_FALL, most_steps)
    years = np.minimum(np.arange(len(model.history.years)), len(last.states) - 1)
    theta = np.where(is_fixed, last.theta, model.off_bounds(last.theta))
    point = search.evaluate(theta, last.states[years], ROUGHEST_MODE)
    if point is None:
        return None
    information = Information(point)
    average = information.average()
    left_out: Floats = np.zeros(average.shape) if last.curvature_left_out is None else last.curvature_left_out

    for steps in range(1, min(most_steps, _MOST_STEPS) + 1):
        step = search.newton_step(point, average + left_out)
        promised = -0.5 * float(step @ point.gradient)
        theta = np.where(is_fixed, point.theta, np.clip(point.theta + step, model.lowest, model.highest))
        change = theta - point.theta
        move = information.mode_move(change)
        if promised < _LAST_FALL and np.abs(move[:, : len(model.history.ages)]).max() < _LAST_MOVE:
            return Estimate(model, theta, point.states + move, is_fixed, steps, curvature_left_out=left_out)

        lower = search.evaluate(theta, point.states + move, min(promised, ROUGHEST_MODE))
        if lower is None or lower.nll > point.nll + _ROUGH_NLL:
            return None
        if np.abs(change).max() < _SHORT_STEP:
            left_out = corrected(average + left_out, [(change, lower.gradient - point.gradient)]) - average
        else:
            information = Information(lower)
            average = information.average()
        point = lower
    return None
