"""A harvest rule that is written as a formula."""

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from fishsim.arrays import Floats, Real
from fishsim.models.fitting.expression import Expression
from fishsim.models.simulation.rules.own import OwnRule
from fishsim.models.simulation.rules.seen import Seen

BIOMASSES = {"SSB": "ssb", "TOTAL_BIOMASS": "total_biomass"}  # by variable, the attribute of `Seen`
OF_THE_STOCK = BIOMASSES | {"LAST_CATCH": "last_catch", "YEAR": "year"}
_STEADY_OPERATIONS = {"+", "-", "*", "/", "negate", "MIN", "MAX"}  # which single precision does well enough
_AMPLE_BIOMASS = 1e30


class Recent(NamedTuple):
    """The mean of some of the latest values of a survey or an environmental series. The latest is number 1."""

    name: str
    is_survey: bool
    newest: int
    oldest: int

    def of(self, seen: Seen) -> Floats:
        """[replicate, 1]."""
        values = (seen.surveys if self.is_survey else seen.environment)[self.name]
        return np.asarray(values[::-1][self.newest - 1 : self.oldest].mean(axis=0)[:, None])


class FormulaRule(OwnRule):
    kind = "formula"

    def __init__(
        self,
        text: str,
        sets_f: bool,
        formula: Expression,
        recent: Mapping[str, Recent],
        names: Sequence[str],
        given: Mapping[str, Real],
    ) -> None:
        """`recent` is by variable. The formula reads a parameter by its own name."""
        self._formula = formula
        self._of_stock = {name: own for name, own in OF_THE_STOCK.items() if name in formula.variables()}
        self.recent = recent
        self.reads_last_catch = "LAST_CATCH" in self._of_stock
        self.watches_series = bool(recent)
        self.watches_surveys = any(one.is_survey for one in recent.values())
        super().__init__(text, sets_f, names, **given)

    @property
    def watches_stock(self) -> bool:
        return bool(self._of_stock.keys() & BIOMASSES.keys()) or bool(self["lift_limits_below"].any())

    @property
    def needs_double_precision(self) -> bool:
        is_moderate = all(1e-14 < abs(value) < 1e20 for value in self._formula.constants() if value)
        is_of_biomass = not self.recent and self._of_stock.keys() <= BIOMASSES.keys()
        return not (is_moderate and is_of_biomass and _operations(self._formula) <= _STEADY_OPERATIONS)

    def starting_f(self, status_quo: float) -> Real:
        """What a rule on the biomass alone gives for a large stock, as a target F does."""
        if not self.sets_f or self.recent or self._of_stock.keys() - BIOMASSES.keys():
            return status_quo
        ample = self._formula.evaluate({**self.settings, **dict.fromkeys(BIOMASSES, _AMPLE_BIOMASS)})
        return np.where((ample >= 0) & (ample <= self["max_f"]), ample, status_quo)

    def what_it_saw(self, seen: Seen) -> Iterable[tuple[str, Real]]:
        """The formula's variables."""
        yield from ((name, getattr(seen, own)) for name, own in self._of_stock.items())
        yield from ((name, recent.of(seen)) for name, recent in self.recent.items())

    def value_for(self, seen: Seen) -> Floats:
        """The formula's value. The year is made a float, since whole numbers would overflow in a power."""
        values: dict[str, Real] = {**self.settings, **dict(self.what_it_saw(seen)), "YEAR": float(seen.year)}
        return self._formula.evaluate(values)


def _operations(formula: Expression) -> set[str]:
    inner = set[str]().union(*map(_operations, formula.arguments))
    return inner | {str(formula.head)} if formula.arguments else inner
