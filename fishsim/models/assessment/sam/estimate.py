"""One whole fit: the search, a check that it has ended at a minimum, and the errors."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from fishsim.arrays import Bools, Floats
from fishsim.models.assessment.sam.errors import Errors, nll_hessian
from fishsim.models.assessment.sam.laplace import Laplace
from fishsim.models.assessment.sam.model import Model
from fishsim.models.assessment.sam.parameters import Label, Start
from fishsim.models.assessment.sam.search import ROUGHEST_MODE, Found, Search

_TOLERANCE = 1e-7  # on the nll, which leaves each parameter within 0.0005 standard errors
_CLOSE_ENOUGH = 1e-4  # where rounding stops the search before that
_NEAR_THE_CORNER = 0.1  # in ln R: how far the line of a year that is held to the wrong side may stray
_POLISHES = 3
_SADDLE = -0.01
_LOST = 5.0  # a standard error of ln N at which a state is on its way to 0

NO_MODE = "no mode"
OUT_OF_STEPS = "out of steps"
STALLED = "stalled"
NO_MINIMUM = "no minimum"


class Estimate(NamedTuple):
    model: Model
    theta: Floats
    states: Floats
    is_fixed: Bools
    steps: int
    fault: str = ""  # one of the four above, if it has not converged
    laplace: Laplace | None = None
    errors: Errors | None = None
    curvature_left_out: Floats | None = None  # by the average information, as far as updates have shown it

    @property
    def nll(self) -> float:
        return self.laplace.nll if self.laplace else np.nan

    @property
    def lacks_a_prior(self) -> bool:
        """Whether it has failed, or lost a state, where some of the first year's numbers are not observed."""
        unseen = self.model.unseen
        if not unseen or self.fault == OUT_OF_STEPS:
            return False
        return bool(self.fault or not self.errors or not (self.errors.of_states()[0, unseen] < _LOST).all())

    @property
    def parameter_count(self) -> int:
        return int((~self.is_fixed).sum())

    @property
    def aic(self) -> float:
        return 2 * (self.nll + self.parameter_count)

    @property
    def parameters(self) -> dict[Label, float]:
        return dict(zip(self.model.labels, self.theta.tolist(), strict=True))


class Estimator(NamedTuple):
    """How fits are made. Only a fit that `has_errors` is checked against the exact Hessian."""

    starts: Mapping[Label, Start]
    most_steps: int
    has_errors: bool = True

    def afresh(self, model: Model, scatter: Floats | float = 0.0) -> Estimate:
        """From the model's own start and the user's, with any `scatter` added to the parameters that are free."""
        states = model.first_states()
        theta = model.first_parameters(states, {label: start.value for label, start in self.starts.items()})
        scattered = np.clip(theta + scatter, model.lowest, model.highest)
        return self.starting_at(model, np.where(self._is_fixed(model), theta, scattered), states)

    def like(self, model: Model, last: Estimate) -> Estimate:
        """From a fit to other years or values. If that fails, afresh."""
        last_years = np.clip(np.array(model.history.years) - last.model.history.years[0], 0, len(last.states) - 1)
        states = model.abundance.states(*last.model.numbers_and_f(last.states[last_years]))
        theta = model.first_parameters(states, last.parameters)
        estimate = self.starting_at(model, np.where(self._is_fixed(model), theta, model.off_bounds(theta)), states)
        return self.afresh(model) if estimate.fault else estimate

    def starting_at(self, model: Model, theta: Floats, states: Floats) -> Estimate:
        """A fit that fails keeps the best point that it reached."""
        with np.errstate(all="ignore"):
            if model.structure.recruitment != "hockey-stick":
                return self._searched(model, theta, states)
            # The search may stop where a year meets the corner. It is then finished with no year crossing over.
            rough = self._replace(has_errors=False)._searched(model, theta, states)
            held = model.with_sides_held(rough.theta, rough.states)
            estimate = self._searched(held, rough.theta, rough.states)
            true, as_held = (one.predicted_states(estimate.theta, estimate.states) for one in (model, held))
            fault = estimate.fault or (STALLED if np.abs(true - as_held).max() > _NEAR_THE_CORNER else "")
            return estimate._replace(model=model, steps=rough.steps + estimate.steps, fault=fault)

    def _searched(self, model: Model, theta: Floats, states: Floats) -> Estimate:
        is_fixed = self._is_fixed(model)
        search = Search(model, is_fixed, _TOLERANCE, self.most_steps)
        first = search.evaluate(theta, states, ROUGHEST_MODE)
        if first is None:
            return Estimate(model, theta, states, is_fixed, 0, NO_MODE)
        found = search.run(first)
        errors = None
        if self.has_errors:
            found, errors = _polished(model, search, found, is_fixed)
        fault = ""
        if found.remaining > _CLOSE_ENOUGH:
            fault = OUT_OF_STEPS if search.is_spent(found) else STALLED
        elif self.has_errors and (errors is None or errors.lowest_curvature < _SADDLE):
            fault = NO_MINIMUM
        laplace = found.laplace
        return Estimate(model, laplace.theta, laplace.states, is_fixed, found.steps, fault, laplace, errors)

    def _is_fixed(self, model: Model) -> Bools:
        return np.array([label in self.starts and self.starts[label].is_fixed for label in model.labels])


def _polished(model: Model, search: Search, found: Found, is_fixed: Bools) -> tuple[Found, Errors | None]:
    """The average information can promise too little along a ridge. The search then goes on with the exact Hessian."""
    for polish in range(_POLISHES + 1):
        laplace = found.laplace
        mode_slopes = found.information.mode_slopes()
        hessian = nll_hessian(model, laplace, mode_slopes, search.is_free(laplace))
        if hessian is None or not np.isfinite(hessian).all():
            return found, None
        found = found._replace(remaining=-0.5 * float(search.newton_step(laplace, hessian) @ laplace.gradient))
        if found.remaining < 10 * _TOLERANCE or polish == _POLISHES or search.is_spent(found):
            break
        further = search.run(laplace, hessian)
        if further.laplace is laplace:
            break
        found = further._replace(steps=found.steps + further.steps)
    assert hessian is not None
    return found, Errors.of(model, laplace, mode_slopes, hessian, is_fixed)
