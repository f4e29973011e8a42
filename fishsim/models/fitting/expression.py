"""Formulas as trees, which can be evaluated on arrays, differentiated exactly and printed."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from fishsim.arrays import Floats, Real


class _Operation(NamedTuple):
    apply: Callable[..., Any]
    slopes: tuple[Callable[..., Any], ...]  # one for each argument, given the result and the arguments


def _power_by_exponent(y: Any, base: Any, _: Any) -> Any:
    return np.where(y == 0, 0.0, y * np.log(base))  # 0**b stays 0 whatever b is


_OPERATIONS = {
    "+": _Operation(np.add, (lambda y, a, b: 1.0, lambda y, a, b: 1.0)),
    "-": _Operation(np.subtract, (lambda y, a, b: 1.0, lambda y, a, b: -1.0)),
    "*": _Operation(np.multiply, (lambda y, a, b: b, lambda y, a, b: a)),
    "/": _Operation(np.divide, (lambda y, a, b: np.divide(1, b), lambda y, a, b: -y / b)),
    "**": _Operation(np.power, (lambda y, a, b: b * np.power(a, b - 1), _power_by_exponent)),
    "negate": _Operation(np.negative, (lambda y, a: -1.0,)),
    "EXP": _Operation(np.exp, (lambda y, a: y,)),
    "ALOG": _Operation(np.log, (lambda y, a: np.divide(1, a),)),
    "ALOG10": _Operation(np.log10, (lambda y, a: 1 / (a * np.log(10)),)),
    "SQRT": _Operation(np.sqrt, (lambda y, a: 0.5 / y,)),
    "SIN": _Operation(np.sin, (lambda y, a: np.cos(a),)),
    "COS": _Operation(np.cos, (lambda y, a: -np.sin(a),)),
    "ATAN": _Operation(np.arctan, (lambda y, a: 1 / (1 + a * a),)),
    "ABS": _Operation(np.abs, (lambda y, a: np.sign(a),)),
    "MIN": _Operation(np.minimum, (lambda y, a, b: 1.0 * (a <= b), lambda y, a, b: 1.0 * (a > b))),
    "MAX": _Operation(np.maximum, (lambda y, a, b: 1.0 * (a >= b), lambda y, a, b: 1.0 * (a < b))),
}
FUNCTIONS = {name: len(operation.slopes) for name, operation in _OPERATIONS.items() if name.isupper()}
_BINDING = {"+": 1, "-": 1, "negate": 2, "*": 2, "/": 2, "**": 4}
_ATOM = 5


@dataclass(frozen=True)
class Expression:
    """A number, a variable, or an operation on `arguments`. Python's operators build larger ones."""

    head: str | float
    arguments: tuple["Expression", ...] = ()

    def __add__(self, other: "Expression") -> "Expression":
        return Expression("+", (self, other))

    def __mul__(self, other: "Expression") -> "Expression":
        return Expression("*", (self, other))

    def __truediv__(self, other: "Expression") -> "Expression":
        return Expression("/", (self, other))

    def __pow__(self, other: "Expression") -> "Expression":
        return Expression("**", (self, other))

    def __neg__(self) -> "Expression":
        if isinstance(self.head, float):
            return Expression(-self.head)
        return self.arguments[0] if self.head == "negate" else Expression("negate", (self,))

    def variables(self) -> set[str]:
        """The names that the formula reads."""
        if self.arguments:
            return set().union(*(argument.variables() for argument in self.arguments))
        return {self.head} if isinstance(self.head, str) else set()

    def constants(self) -> list[float]:
        """The numbers that are written in the formula."""
        inner = [value for argument in self.arguments for value in argument.constants()]
        return [self.head] if isinstance(self.head, float) else inner

    def substitute(self, replacements: Mapping[str, "Expression | float"]) -> "Expression":
        """The formula with numbers or other formulas in place of these names."""
        if self.arguments:
            arguments = tuple(argument.substitute(replacements) for argument in self.arguments)
            return -arguments[0] if self.head == "negate" else Expression(self.head, arguments)
        replacement = replacements.get(self.head, self) if isinstance(self.head, str) else self
        return replacement if isinstance(replacement, Expression) else Expression(float(replacement))

    def evaluate(self, values: Mapping[str, Real]) -> Floats:
        """The value; NaN or infinite, without a warning, where the formula has none."""
        with np.errstate(all="ignore"):
            return np.asarray(self._value(values))

    def _value(self, values: Mapping[str, Real]) -> Any:
        if isinstance(self.head, float):
            return self.head
        if not self.arguments:
            return values[self.head]
        return _OPERATIONS[self.head].apply(*[argument._value(values) for argument in self.arguments])

    def differentiate(self, values: Mapping[str, Real], by: Collection[str]) -> tuple[Floats, dict[str, Real]]:
        """The value, and its derivative by each variable of `by` that the formula holds."""
        with np.errstate(all="ignore"):
            value, slopes = self._forward(values, by)
        return np.asarray(value), slopes

    def _forward(self, values: Mapping[str, Real], by: Collection[str]) -> tuple[Any, dict[str, Any]]:
        if isinstance(self.head, float) or not self.arguments:
            return self._value(values), {str(self.head): 1.0} if self.head in by else {}
        operation = _OPERATIONS[self.head]
        parts = [argument._forward(values, by) for argument in self.arguments]
        arguments = [value for value, _ in parts]
        result = operation.apply(*arguments)
        slopes: dict[str, Any] = {}
        for slope_of, (_, inner) in zip(operation.slopes, parts, strict=True):
            outer = slope_of(result, *arguments) if inner else 0.0
            for name, slope in inner.items():
                term = outer * slope
                if self.head in ("**", "SQRT"):  # steep at zero, but a term that does not move adds nothing
                    term = np.where(slope == 0, 0.0, term)
                slopes[name] = slopes[name] + term if name in slopes else term
        return result, slopes

    def text(self, digits: int | None = None) -> str:
        """FORTRAN that reads back as this formula, with numbers in full or cut to `digits`."""
        head = self.head
        if isinstance(head, float):
            return (f"{head:.{digits}g}" if digits else repr(head).removesuffix(".0")).upper()
        if not self.arguments:
            return head
        if head in FUNCTIONS:
            return f"{head}({','.join(argument.text(digits) for argument in self.arguments)})"
        if head == "negate":
            return "-" + self.arguments[0]._operand(3, digits)
        left, right = self.arguments
        binding = _BINDING[head]
        after = right._operand(binding + 1, digits)
        if after.startswith("-"):
            after = f"({after})"
        return left._operand(binding + (head == "**"), digits) + head + after

    def _operand(self, least_binding: int, digits: int | None) -> str:
        if isinstance(self.head, float):
            binding = _BINDING["negate"] if np.signbit(self.head) else _ATOM
        else:
            binding = _BINDING.get(self.head, _ATOM) if self.arguments else _ATOM
        return self.text(digits) if binding >= least_binding else f"({self.text(digits)})"


def exp(argument: Expression) -> Expression:
    """The formula EXP(argument)."""
    return Expression("EXP", (argument,))
