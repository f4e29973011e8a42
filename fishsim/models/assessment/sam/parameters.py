"""The model's parameters, under SAM's names, and the cells that each one acts on."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from fishsim.arrays import Floats, Ints


class Kind(NamedTuple):
    start: float
    lowest: float = -np.inf
    highest: float = np.inf
    lowest_start: float = -np.inf  # for a search that starts from another fit
    highest_start: float = np.inf


_LOG_SD_FLOOR = -8.0  # a standard deviation of 0.0003, which no data can tell from none
KINDS = {
    "logFpar": Kind(-5.0),
    "logQpow": Kind(0.0, -5, 5),
    "logSdLogFsta": Kind(-0.7, _LOG_SD_FLOOR, 5, lowest_start=-4),
    "logSdLogN": Kind(-0.35, _LOG_SD_FLOOR, 5, lowest_start=-4),
    "logSdLogObs": Kind(-0.35, _LOG_SD_FLOOR, 5, lowest_start=-4),
    "transfIRARdist": Kind(0.05, -12, 4, lowest_start=-5, highest_start=2),
    "sigmaObsParUS": Kind(0.0, -10, 10),
    "rec_pars": Kind(0.0, -100, 100),
    "itrans_rho": Kind(0.5, -8, 8, lowest_start=-3, highest_start=3),
    "logScale": Kind(0.0),
    "logXtraSd": Kind(0.0, _LOG_SD_FLOOR, 8, lowest_start=-3),
}


class Label(NamedTuple):
    name: str
    key: int


class Start(NamedTuple):
    value: float
    is_fixed: bool = False


Starts = tuple[tuple[Label, Start], ...]


class Parameters:
    """A parameter exists only once something uses it, so one that has lost its data is dropped."""

    def __init__(self) -> None:
        self._places: dict[Label, int] = {}

    @property
    def labels(self) -> list[Label]:
        return list(self._places)

    def places(self, name: str, keys: Ints) -> Ints:
        """Where these stand in the vector of parameters; -1 for a key of none."""
        places = np.full(keys.shape, -1)
        for key in np.unique(keys[keys >= 0]).tolist():
            places[keys == key] = self._places.setdefault(Label(name, key), len(self._places))
        return places

    def effect(self, *parts: tuple[str, Ints, float]) -> "Effect":
        """The sum of parameters of these names, each with its keys [year, cell] and its sign."""
        return Effect(self, [(self.places(name, keys), sign) for name, keys, sign in parts])


class Effect:
    """A value for each [year, cell] that is a sum of parameters."""

    def __init__(self, parameters: Parameters, parts: list[tuple[Ints, float]]) -> None:
        self._parameters = parameters
        self._parts = parts
        self._shape = parts[0][0].shape

    @cached_property
    def design(self) -> Floats:
        """[year, cell, parameter]. It is made once every parameter is known."""
        places = np.arange(len(self._parameters.labels))
        return np.asarray(sum(sign * (own[..., None] == places) for own, sign in self._parts), dtype=float)

    def values(self, theta: Floats) -> Floats:
        """[..., year, cell], from theta[..., parameter]."""
        flat = theta @ self.design.reshape(-1, theta.shape[-1]).T
        return np.asarray(flat.reshape(*theta.shape[:-1], *self._shape))

    def slopes(self, by_cell: Floats) -> Floats:
        """The slopes of anything in the parameters, from its slopes in each cell's value."""
        flat = by_cell.reshape(*by_cell.shape[:-2], -1)
        return np.asarray(flat @ self.design.reshape(flat.shape[-1], -1))
