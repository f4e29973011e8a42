"""The true stock's biology and fishery in each simulated year."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from fishsim.arrays import Floats, Ints
from fishsim.models.population.stock import Stock
from fishsim.models.simulation.deviates import Deviates
from fishsim.models.simulation.operating_model import OperatingModel
from fishsim.models.simulation.rules.rule import Rule

_OF_THE_LIVING = ("m", "maturity", "weight", "selectivity")
_OF_THE_CATCH = ("catch_weight", "landings_weight", "landed_fraction")


class YearlyBiology:
    """A quantity is the one that is known for the year; or else that of a year drawn from the past; or its mean.

    One that is drawn is [replicate, 1, age].
    """

    def __init__(
        self, model: OperatingModel, deviates: Deviates, rule: Rule, replicates: slice, precision: np.dtype[np.floating]
    ) -> None:
        stock = model.stock._replace(selectivity=rule.selectivity(model.stock))
        known_years = () if model.starts_steady else stock.later_biology
        self.mean = stock._replace(
            later_biology=tuple(_in_precision(known, precision) for known in known_years),
            **_in_precision(stock._asdict(), precision),
        )
        # For each quantity that varies: its past values [age, year], and the years drawn [year, replicate].
        self._drawn: dict[str, tuple[Floats, Ints]] = {}
        tables = [(model.biology_years, deviates.biology_year), (model.fishery_years, deviates.fishery_year)]
        for table, drawn_years in tables:
            for name, past in table.items():
                is_set_by_rule = name == "selectivity" and rule.is_knife_edge
                is_constant = np.allclose(past, getattr(model.stock, name), rtol=1e-14, atol=0)
                if drawn_years is not None and not is_set_by_rule and not is_constant:
                    self._drawn[name] = np.ascontiguousarray(past.T, precision), drawn_years[:, replicates]

    def of_the_living(self, year: int) -> Stock:
        """The stock with this year's M, maturity, weight and selectivity."""
        return self._with_drawn(self.mean, _OF_THE_LIVING, year)

    def with_catch_weights(self, stock: Stock, year: int) -> Stock:
        """That stock with the year's weights in the catch, and the fraction that is landed."""
        return self._with_drawn(stock, _OF_THE_CATCH, year)

    def _with_drawn(self, stock: Stock, names: Sequence[str], year: int) -> Stock:
        drawn: dict[str, Any] = {}
        for name in names:
            if name in self._drawn:
                past, drawn_years = self._drawn[name]
                drawn[name] = past.take(drawn_years[year].astype(np.intp), axis=1, mode="clip").T[:, None]
        return stock._replace(**drawn).in_year(year)


def _in_precision(fields: Mapping[str, Any], precision: np.dtype[np.floating]) -> dict[str, Any]:
    """Those fields that are arrays of real numbers."""
    return {
        name: values.astype(precision)
        for name, values in fields.items()
        if isinstance(values, np.ndarray) and values.dtype == np.float64
    }
