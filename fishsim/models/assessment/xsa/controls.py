"""The controls of XSA, under FLXSA's names."""

from dataclasses import dataclass

import numpy as np

from fishsim import limits
from fishsim.arrays import Floats
from fishsim.models.assessment.method import control
from fishsim.models.population.history import History


@dataclass(frozen=True)
class XsaControls:
    """The defaults are FLXSA's, except that it runs to convergence."""

    min_nse: float = control(0.3, "number", 0, 100)  # the least standard error that an index is given
    fse: float = control(0.5, "number", 1e-6, 1e6)  # the standard error of shrinkage to the mean F
    rage: int = control(0, "whole", -1, limits.AGE)  # ages up to this have the power model
    qage: int = control(10, "whole", -1, limits.AGE)  # older ages have this one's catchability
    shk_n: bool = control(True, "flag")
    shk_f: bool = control(True, "flag")
    shk_yrs: int = control(5, "whole", 0, limits.YEARS)  # 0 leaves the last year unshrunk
    shk_ages: int = control(5, "whole", 0, limits.YEARS)  # 0 leaves the oldest age unshrunk
    window: int = control(0, "whole", 2, 1_000_000, is_optional=True)  # only so many last years of the surveys count
    tsrange: int = control(20, "whole", 2, limits.YEARS)
    tspower: float = control(3.0, "number", 0, 100)
    vpa: bool = control(False, "flag")  # the exact catch equation in place of Pope's
    tol: float = control(1e-10, "number", 0, 1)
    maxit: int = control(5000, "whole", 1, 100_000)

    def taper(self, years: int) -> Floats:
        """Each year's weight: (1 - (d/R)^p)^p at d years before the last, or 1 if p = 0; and 0 from d = R on."""
        share_of_range = np.minimum(np.arange(years)[::-1] / self.tsrange, 1)
        if self.tspower == 0:
            return np.where(share_of_range < 1, 1.0, 0.0)
        return np.asarray((1 - share_of_range**self.tspower) ** self.tspower)

    def index_weights(self, years: int) -> Floats:
        """The taper, within the window."""
        weights = self.taper(years)
        if self.window:
            weights[: -self.window] = 0
        return weights

    def plateau(self, history: History) -> int:
        """The age whose catchability all older ones share."""
        return min(self.qage, history.true_ages[-1])
