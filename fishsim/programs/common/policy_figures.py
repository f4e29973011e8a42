"""Isopleths over a grid of policies, as the bulletin draws them."""

from fishsim.arrays import Floats, Ints
from fishsim.figures import Isopleths


def policy_isopleths(
    title: str,
    rate_label: str,
    rates: Floats,
    ages: Ints,
    values: Floats,
    best: tuple[int, int] | None,
    name: str,
    which: str = "Highest yield",
) -> Isopleths:
    mark = None
    if best:
        value = float(f"{values[best]:.4g}")
        age = ages[best[0]]
        rate = rates[best[1]]
        mark = rate, age, f"{which}: age {age}, {rate_label.lower()} {rate:g} ({value:,.10g})"
    return Isopleths(title, rate_label, "Age at recruitment (years)", rates, ages, values, mark, name=name)
