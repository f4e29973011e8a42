"""From a log sum L to a prediction h(L): a straight line, or a curve of recruitment on spawning biomass."""

from collections.abc import Callable
from typing import NamedTuple, Protocol

import numpy as np

from fishsim.arrays import Floats, Real
from fishsim.models.assessment.sam.parameters import Effect


class Coefficient(NamedTuple):
    """The slopes of h, h' and h'' in one of a link's coefficients. None is 0."""

    effect: Effect
    of_value: Real
    of_first: Floats | None = None
    of_second: Floats | None = None


class LinkAt(NamedTuple):
    """h and its derivatives in L, [..., year, row]. A `first` of None is 1, and any other None is 0."""

    value: Floats
    coefficients: list[Coefficient]
    first: Floats | None = None
    second: Floats | None = None
    third: Floats | None = None


class Link(Protocol):
    def at(self, log_sum: Floats, theta: Floats) -> LinkAt:
        """For L[..., year, row] and theta[..., parameter]."""


class Line(NamedTuple):
    """h = shift + b L, where the shift is a catchability, a scaling of the catch or a mean, and b is a power."""

    shift: Effect | None = None
    log_power: Effect | None = None

    def at(self, log_sum: Floats, theta: Floats) -> LinkAt:
        """With neither coefficient, h is L."""
        value, power, coefficients = log_sum, None, []
        if self.log_power:
            power = np.exp(self.log_power.values(theta))
            value = power * log_sum
            coefficients.append(Coefficient(self.log_power, value, power))
        if self.shift:
            value = value + self.shift.values(theta)
            coefficients.append(Coefficient(self.shift, 1.0))
        return LinkAt(value, coefficients, power)


class Ricker(NamedTuple):
    """ln R = p0 + ln S - S exp(p1)."""

    p0: Effect
    p1: Effect

    def at(self, log_sum: Floats, theta: Floats) -> LinkAt:
        """The last term is its own derivative, in ln S and in p1."""
        crowding = -np.exp(log_sum + self.p1.values(theta))
        coefficients = [Coefficient(self.p0, 1.0), Coefficient(self.p1, crowding, crowding, crowding)]
        return LinkAt(self.p0.values(theta) + log_sum + crowding, coefficients, 1 + crowding, crowding, crowding)


class BevertonHolt(NamedTuple):
    """ln R = p0 + ln S - ln(1 + S exp(p1))."""

    p0: Effect
    p1: Effect

    def at(self, log_sum: Floats, theta: Floats) -> LinkAt:
        """The slope of the last term is the logistic function of ln S + p1."""
        x = log_sum + self.p1.values(theta)
        crowding = np.logaddexp(0, x)
        logistic = np.exp(x - crowding)
        second = -logistic * (1 - logistic)
        third = second * (1 - 2 * logistic)
        coefficients = [Coefficient(self.p0, 1.0), Coefficient(self.p1, -logistic, second, third)]
        return LinkAt(self.p0.values(theta) + log_sum - crowding, coefficients, 1 - logistic, second, third)


class HockeyStick(NamedTuple):
    """ln R = p0 - p1 + min(ln S, p1): exp(p0) recruits from any biomass above exp(p1)."""

    p0: Effect
    p1: Effect
    is_below: Floats | None = None  # 1 or 0 by year, if each is held to one side of the corner

    def at(self, log_sum: Floats, theta: Floats) -> LinkAt:
        """It is straight on each side of its corner."""
        excess = log_sum - self.p1.values(theta)
        is_below = np.where(excess < 0, 1.0, 0.0) if self.is_below is None else self.is_below
        coefficients = [Coefficient(self.p0, 1.0), Coefficient(self.p1, -is_below)]
        return LinkAt(self.p0.values(theta) + is_below * excess, coefficients, is_below)


CURVES: dict[str, Callable[[Effect, Effect], Link]] = {
    "ricker": Ricker,
    "beverton-holt": BevertonHolt,
    "hockey-stick": HockeyStick,
}
