"""Isopleths over a grid of policies, as the bulletin draws them."""

import numpy as np

from fishsim.arrays import Bools, Floats, Ints
from fishsim.figures import Isopleths

_TIE = 1e-7  # results closer than this differ by less than the kernels can tell


def best_cell(values: Floats, allowed: Bools | None = None) -> tuple[int, int] | None:
    """The row and column of the largest value; of equals, that of the lightest fishing."""
    ranked = (values if allowed is None else np.where(allowed, values, -np.inf)).T
    column, row = np.unravel_index(np.argmax(ranked >= ranked.max() * (1 - _TIE)), ranked.shape)
    return (int(row), int(column)) if np.isfinite(ranked.max()) else None


def policy_isopleths(
    title: str, rate_label: str, rates: Floats, ages: Ints, values: Floats, best: tuple[int, int] | None
) -> Isopleths:
    mark = None
    if best:
        value = float(f"{values[best]:.4g}")
        age, rate = ages[best[0]], rates[best[1]]
        mark = rate, age, f"Best yield: age {age}, {rate_label.lower()} {rate:g} ({value:,.10g})"
    return Isopleths(title, rate_label, "Age at recruitment", rates, ages, values, mark)
