"""An assessed stock by year and age, and the stock at age that its last years stand for."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from fishsim.arrays import Floats

BIOLOGY = ("m", "maturity", "weight", "catch_weight", "landings_weight")
TIMING = ("f_before_spawning", "m_before_spawning")
QUANTITIES = ("number", "f", *BIOLOGY, "landed_fraction", *TIMING, "catch_number")


class History(NamedTuple):
    years: range
    ages: range
    values: Mapping[str, Floats]  # each of QUANTITIES, [year, age]
    mean_f_ages: range

    def mean_f(self) -> Floats:
        """The plain mean of F over `mean_f_ages`, by year."""
        first = self.mean_f_ages[0] - self.ages[0]
        return np.asarray(self.values["f"][:, first : first + len(self.mean_f_ages)].mean(axis=1))

    def spawning_biomass(self) -> Floats:
        """The sum over ages of N x weight x maturity x exp(-pF F - pM M), by year."""
        v = self.values
        alive = np.exp(-v["f_before_spawning"] * v["f"] - v["m_before_spawning"] * v["m"])
        return np.asarray((v["number"] * v["weight"] * v["maturity"] * alive).sum(axis=1))

    def pairs(self, lag: int) -> tuple[Floats, Floats]:
        """Each year's spawning biomass, and the number at the first age `lag` years later."""
        return self.spawning_biomass()[: max(len(self.years) - lag, 0)], self.values["number"][lag:, 0]

    def window(self, years: range, names: tuple[str, ...]) -> dict[str, Floats]:
        """These quantities in these years. A weight of 0 is a placeholder, and becomes the mean of the age's others."""
        rows, window = slice(years[0] - self.years[0], years[-1] + 1 - self.years[0]), {}
        for name in names:
            window[name] = values = self.values[name][rows]
            if name.endswith("weight"):
                window[name] = np.where(
                    values > 0, values, _mean_above_zero(values, _mean_above_zero(self.values[name], 0.0))
                )
        return window

    def fishery(self, years: range) -> dict[str, Floats]:
        """Selectivity (F over mean F), the fraction landed and the catch, in the fished years among these."""
        window, level = (
            self.window(years, ("f", "landed_fraction", "catch_number")),
            self.mean_f()[years[0] - self.years[0] :],
        )
        fished = level[: len(years)] > 0
        return {
            "selectivity": window["f"][fished] / level[: len(years)][fished, None],
            **{name: window[name][fished] for name in ("landed_fraction", "catch_number")},
        }


def _mean_above_zero(values: Floats, otherwise: Floats | float) -> Floats:
    counts = (values > 0).sum(axis=0)
    return np.where(counts > 0, values.sum(axis=0) / np.maximum(counts, 1), otherwise)
