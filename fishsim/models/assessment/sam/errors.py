"""The uncertainty of a fit: of its parameters, of its states, and of what follows from those."""

from typing import NamedTuple

import numpy as np

from fishsim.arrays import Bools, Floats
from fishsim.models.assessment.sam.band import Factor
from fishsim.models.assessment.sam.laplace import Density, Joint, Laplace
from fishsim.models.assessment.sam.log_sums import LogSums
from fishsim.models.assessment.sam.model import Model

_NUDGE = 3e-6
_VALUES_AT_ONCE = 100_000  # in one array of a batch: enough to hide the cost of calling numpy, and within the cache
_FLAT = 1e-3  # a curvature at which a parameter's standard error is over 30
_FLATTEST = 1e-6


def nll_hessian(model: Model, laplace: Laplace, mode_slopes: Floats, is_free: Bools) -> Floats | None:
    """Differences of the exact gradient; 0 for a parameter that is not free. None if a nudge loses the mode.

    A nudge moves the mode along its known slopes, so no states need be searched for.
    """
    count = len(laplace.theta)
    nudges = np.vstack([np.zeros(count), _NUDGE * np.eye(count)[is_free]])
    size = max(residuals.slopes.size for residuals in laplace.joint.residuals)
    gradients = []
    for batch in np.array_split(nudges, min(len(nudges), -(-len(nudges) * size // _VALUES_AT_ONCE))):
        states = laplace.states + np.moveaxis(mode_slopes @ batch.T, -1, 0)
        joint = Joint(Density.at(model.groups, laplace.theta + batch), states)
        factor = Factor.of(joint.hessian())
        if factor is None:
            return None
        gradients.append(Laplace(joint, factor, -factor.solve(joint.gradient)).gradient)
    at_rest, *nudged = np.concatenate(gradients)
    hessian = np.zeros((count, count))
    hessian[is_free] = (np.reshape(nudged, (-1, count)) - at_rest) / _NUDGE * is_free
    return (hessian + hessian.T) / 2


class Errors(NamedTuple):
    """A quantity g of the states has the variance g' H^-1 g + G V G', with G its slopes in the parameters."""

    laplace: Laplace
    root: Floats  # [parameter, :], whose product with its transpose is V, the inverse Hessian of the nll
    state_roots: Floats  # [year, state, :], the slopes of the mode times `root`
    is_at_bound: Bools  # a variance that has run to 0, say, and is then taken as known
    lowest_curvature: float  # negative at a saddle

    @classmethod
    def of(cls, model: Model, laplace: Laplace, mode_slopes: Floats, hessian: Floats, is_fixed: Bools) -> "Errors":
        """A direction that the data do not determine is given a huge variance, so that it shows in what it moves."""
        has_bounds = np.isfinite(model.lowest)
        is_at_bound = ~is_fixed & has_bounds & (np.abs(hessian.diagonal()) < _FLAT)
        is_at_bound |= ~is_fixed & ((laplace.theta <= model.lowest) | (laplace.theta >= model.highest))
        is_known = is_fixed | is_at_bound
        curvatures, directions = np.linalg.eigh(hessian[np.ix_(~is_known, ~is_known)])
        root = np.zeros((len(is_known), len(curvatures)))
        root[~is_known] = directions / np.sqrt(np.maximum(np.abs(curvatures), _FLATTEST))
        return cls(laplace, root, mode_slopes @ root, is_at_bound, float(curvatures.min(initial=np.inf)))

    def of_parameters(self) -> Floats:
        """Standard errors; NaN for a parameter that is fixed or at its bound."""
        return np.where(self.root.any(axis=1), np.linalg.norm(self.root, axis=1), np.nan)

    def of_states(self) -> Floats:
        """Standard errors, [year, state]."""
        states = self.state_roots.shape[1]
        own = np.einsum("yii->yi", self.laplace.inverse[..., :states])
        return np.asarray(np.sqrt(own + np.square(self.state_roots).sum(axis=-1)))

    def of_log_sums(self, sums: LogSums) -> Floats:
        """Standard errors, [year, row]."""
        slopes = sums.at(self.laplace.states).gradient
        own = np.vecdot(slopes @ self.laplace.inverse[..., : slopes.shape[-1]], slopes)
        return np.asarray(np.sqrt(own + np.square(slopes @ self.state_roots).sum(axis=-1)))

    def drawn_states(self, count: int, random: np.random.Generator) -> Floats:
        """[draw, year, state], from the normal distribution that has the estimates and their whole covariance."""
        states = self.laplace.states
        own = self.laplace.factor.correlate(random.standard_normal((*states.shape, count)))
        through_parameters = self.state_roots @ random.standard_normal((self.root.shape[1], count))
        return np.asarray(states + np.moveaxis(own + through_parameters, -1, 0))
