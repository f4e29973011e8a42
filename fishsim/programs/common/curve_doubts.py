"""What makes a recruitment curve unfit for advice. `recruit` asks as it saves one, and every program that uses one."""

import re

import numpy as np

from fishsim.models.population.recruitment import Curve

_ABBREVIATIONS = {"t": "tonne", "mt": "tonne", "lb": "pound", "klb": "thousand pound", "000": "thousand"}
_ABBREVIATIONS |= {"1000": "thousand", "kg": "kilogram", "kt": "thousand tonne", "kilotonne": "thousand tonne"}


def shape_doubts(curve: Curve, ssb: float, high_ssb: float) -> list[str]:
    """`ssb` is a usual size of the stock, and `high_ssb` the most that it is likely to reach."""
    if not 0 < ssb <= high_ssb < 1e100:
        return []
    with np.errstate(all="ignore"):
        few, usual, many, far_more = curve.in_typical_year(np.array([1e-6 * ssb, ssb, high_ssb, 1e3 * high_ssb]))
        usual = max(usual, *curve.in_typical_year(ssb * np.array([0.01, 0.1])))  # which may be far past a dome
        from_nothing = few / usual
        growth = far_more / many
    doubts = []
    advice = "fit ricker, beverton-holt or hockey-stick"
    if from_nothing > 0.5 and usual > 0:
        size = f"{from_nothing:.0%} of the usual" if from_nothing < 1e4 else "any number of"
        doubts.append(
            f"the curve gives recruits from no spawners (a millionth of the stock bears {size} recruits), "
            f"so no fishing can collapse the stock; {advice}"
        )
    if growth > 100:
        size = f"{growth:.3g} times as many" if growth < 1e6 else "any number of"
        doubts.append(
            f"the curve has no ceiling (a thousand times the stock bears {size} recruits), "
            f"so a lightly fished stock grows far beyond the data; {advice}"
        )
    return doubts


def units_doubts(curve: Curve, units: str | None) -> list[str]:
    if not (curve.units and units) or _unit_words(curve.units) == _unit_words(units):
        return []
    which = f"the curve {curve.name} is for Pacific mackerel in" if curve.name else "the curve was fitted in"
    return [f"{which} {curve.units}, but this stock is in {units}; fit a curve to this stock with recruit"]


def _unit_words(units: str) -> set[str]:
    words = (word.removesuffix("s") for word in re.findall(r"[a-z]+|[0-9]+", units.lower().replace(",", "")))
    return set(" ".join(_ABBREVIATIONS.get(word, word) for word in words).split()) - {"of", "in", "metric"}
