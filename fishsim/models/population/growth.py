"""Growth in length and weight."""

from typing import NamedTuple

import numpy as np

from fishsim.arrays import Floats, Ints, Real


def von_bertalanffy(age: Real, asymptotic_length: float, k: float, t0: float) -> Floats:
    """Length at an age in years: L = Linf (1 - exp(-k (age - t0))), in the units of Linf, with k per year."""
    return np.asarray(-asymptotic_length * np.expm1(-k * (age - t0)))


def weight_at_length(length: Real, coefficient: Real, exponent: Real) -> Floats:
    """W = a L^b, in the units for which the coefficient a was fitted."""
    return np.asarray(coefficient * np.power(length, exponent))


class Schedule(NamedTuple):
    """Size at the start of each age, and the ratios by which weight grows from then."""

    length: Floats  # NaN where only weights are known
    weight: Floats
    annual_growth: Floats
    growth_to_capture: Floats


class GrowthEquation(NamedTuple):
    """Von Bertalanffy growth with a length-weight relation. Fish are caught at mid-year."""

    asymptotic_length: float
    k: float
    t0: float
    weight_coefficient: float
    weight_exponent: float

    def length(self, age: Real) -> Floats:
        """Length at ages in years."""
        return von_bertalanffy(age, self.asymptotic_length, self.k, self.t0)

    def weight(self, age: Real) -> Floats:
        """Weight at ages in years."""
        return weight_at_length(self.length(age), self.weight_coefficient, self.weight_exponent)

    def schedule(self, ages: Ints) -> Schedule:
        """Sizes at these ages, with the growth W(age + 1)/W(age), and W(age + 0.5)/W(age) to capture."""
        years = ages.astype(float)
        weight = self.weight(years)
        return Schedule(self.length(years), weight, self.weight(years + 1) / weight, self.weight(years + 0.5) / weight)


class WeightsAtAge(NamedTuple):
    """Listed weights. Past the list, fish grow at the ratio of its last two.

    As in 1976, fish are caught after a whole year's growth, unless `catch_weights` lists their weights.
    """

    first_age: int
    weights: tuple[float, ...]
    catch_weights: tuple[float, ...] = ()

    def weight(self, ages: Ints) -> Floats:
        """Weight at the start of these ages."""
        listed = np.array(self.weights)
        position = ages - self.first_age
        beyond = np.maximum(position - (len(listed) - 1), 0)
        ratio = listed[-1] / listed[-2] if beyond.any() else 1.0
        return np.asarray(listed[position - beyond] * ratio**beyond)

    def schedule(self, ages: Ints) -> Schedule:
        """Weights at these ages, with the growth W(age + 1)/W(age), and that to capture."""
        weight = self.weight(ages)
        annual = self.weight(ages + 1) / weight
        caught = np.array(self.catch_weights)[ages - self.first_age] / weight if self.catch_weights else annual
        return Schedule(np.full(len(ages), np.nan), weight, annual, caught)
