"""BMDP3R's numbered functions: its own first, and those of the bulletin's Appendix III."""

from collections.abc import Sequence
from functools import reduce
from typing import NamedTuple

import numpy as np

from fishsim.arrays import Floats
from fishsim.models.fitting.expression import Expression, exp
from fishsim.models.fitting.statistics import linear_regression
from fishsim.models.population.recruitment import FORMS, SPAWNERS, with_environment

_TRANSPORT, _SEA_LEVEL = ("PROA", "PROB"), ("ENV(1)", "PROA", "ENV(2)")
_EXPONENTIAL = "exponential"


class Function(NamedTuple):
    title: str
    model: str
    series: tuple[str, ...] = ()  # where QUOTAE holds X(2), X(3), ...

    @property
    def density_parameters(self) -> int:
        return 3 if self.model.startswith("clark") else 2

    @property
    def is_per_spawner(self) -> bool:
        return self.model == _EXPONENTIAL


FUNCTIONS = {
    6: Function("Ricker", "ricker"),
    7: Function("Cushing", "cushing"),
    8: Function("Clark-Ricker", "clark-ricker"),
    9: Function("Clark-Cushing", "clark-cushing"),
    10: Function("Cushing transport", "cushing", _TRANSPORT),
    11: Function("Cushing sea level", "cushing", _SEA_LEVEL),
    12: Function("exponential", _EXPONENTIAL),
    13: Function("recruits per spawner, transport", _EXPONENTIAL, _TRANSPORT),
    14: Function("Ricker transport", "ricker", _TRANSPORT),
    15: Function("Ricker sea level", "ricker", _SEA_LEVEL),
    16: Function("Clark-Ricker transport", "clark-ricker", _TRANSPORT),
}


def parameter(number: int) -> str:
    """The name of a parameter in a formula, counted from 1."""
    return f"P({number})"


def independent(number: int) -> str:
    """The name of an independent variable in a formula, counted from 1."""
    return f"X({number})"


def _term(number: int) -> Expression:
    return Expression(parameter(number)) * exp(Expression(parameter(number + 1)) * Expression(independent(1)))


def sum_of_exponentials(parameters: int) -> Expression:
    """Function 1."""
    return reduce(Expression.__add__, map(_term, range(1, parameters, 2)))


def density_formula(function: Function) -> Expression:
    """The function less its environmental terms. BMDP3R keeps each exponent's sign in its parameter."""
    if function.is_per_spawner:
        return _term(1)
    a, b, c = (Expression(parameter(number)) for number in (1, 2, 3))
    signed = {"a": a, "b": -b if function.model.endswith("ricker") else b, "c": -c}
    return FORMS[function.model].substitute({**signed, SPAWNERS: Expression(independent(1))})


def formula_of(function: Function) -> Expression:
    """The function's density term in X(1), times exp(P X) for each further variable."""
    numbers = range(1, len(function.series) + 1)
    terms = ((parameter(function.density_parameters + n), independent(1 + n)) for n in numbers)
    return with_environment(density_formula(function), terms)


def starting_values(function: Function, y: Floats, xs: Sequence[Floats]) -> Floats | None:
    """Every numbered function but the first is linear in its logarithm, which gives a start."""
    usable = (y > 0) & ((xs[0] > 0) | function.is_per_spawner)
    if usable.sum() < 2:
        return None
    y, (x, *others) = y[usable], (column[usable] for column in xs)
    density = [np.log(x) if function.model.endswith("cushing") else x] + (
        [1 / x] if function.density_parameters == 3 else []
    )
    start = linear_regression(np.log(y / x if function.model.endswith("ricker") else y), *density, *others).coefficients
    start[0] = np.exp(np.clip(start[0], -700, 700))
    return start
