"""The share of each age that spawns, which may fall as the stock grows."""

from typing import NamedTuple

import numpy as np

from fishsim.arrays import Floats


class Maturity(NamedTuple):
    """Proportion = `maximum` x exp(-`decline` x total biomass). Both broadcast against [year, age]."""

    maximum: Floats
    decline: Floats

    def at(self, total_biomass: Floats) -> Floats:
        """The share that spawns, [..., year, age], at `total_biomass[..., year]` (Parrish and MacCall 1978)."""
        return np.asarray(self.maximum * np.exp(-self.decline * total_biomass[..., None]))


class YearlingMaturity(NamedTuple):
    """The share of age 1 that spawns is `maximum` x exp(-`decline` x total biomass)."""

    maximum: float = 0.54
    decline: float = 7.1709e-6
