"""What a stock's units say: the size of its numbers and weights, and whether its harvest is F or a rate."""

import re
from collections.abc import Mapping

import numpy as np

from fishsim.arrays import Floats
from fishsim.errors import InputError, Notes, quoted
from fishsim.models.population.catch import fishing_mortality
from fishsim.readers.at_age.quantities import in_words
from fishsim.readers.at_age.stock_file import TOTALS, InParts

Quantities = Mapping[str, InParts]
_NUMBERS = ("stock_number", "catch", "landed_number", "discarded_number")
_WEIGHTS = ("weights", "catch_weights", "landings_weights", "discard_weights")
_COUNTS = {"": 1.0, "number": 1.0, "n": 1.0, "thousand": 1e3, "'000": 1e3, "000": 1e3, "million": 1e6, "billion": 1e9}
_KILOGRAMS = {"g": 1e-3, "gram": 1e-3, "kg": 1.0, "kilogram": 1.0, "t": 1e3, "tonne": 1e3, "mt": 1e3, "kt": 1e6}
_BIOMASS = {-3: "g", 0: "kg", 3: "tonnes", 6: "thousand tonnes", 9: "million tonnes"}  # by the power of ten of a kg
_RATES = ("hr", "harvest rate", "h", "u")
_FAR_IN_WEIGHT = 30
_EXACT = 0.002  # in ln N, which allows for rounding


def _count(units: str) -> float | None:
    """Fish, for units such as 1000, 10^3 or thousands."""
    word = units.lower().strip().removesuffix("s")
    if match := re.fullmatch(r"10 *\^ *([0-9])|1e\+?0?([0-9])", word):
        return float(10 ** int(match[1] or match[2]))
    if re.fullmatch("10{0,9}", word):
        return float(word)
    return _COUNTS.get(word) if word else None


def _kilograms(units: str) -> float | None:
    """For units such as kg or 1000 t."""
    times, _, word = units.lower().strip().rpartition(" ")
    size = _KILOGRAMS.get(word.removesuffix("s"))
    count = _count(times.strip(" *")) if times else 1.0
    return size * count if size and count else None


def in_common_units(quantities: Quantities, notes: Notes) -> tuple[dict[str, InParts], str | None]:
    """All numbers in the units of the first that states any, and all weights too; and the units of their product."""
    converted = dict(quantities)

    def convert(name: str, own: float | None, wanted: float | None) -> None:
        if own and wanted and not np.isclose(own, wanted):
            one = quantities[name]
            converted[name] = one._replace(values=one.values * (own / wanted))
            remark = f"the units of the {in_words(name)} are {quoted(one.units)}, unlike the rest"
            notes.note(one.table.file, f"{remark}, so its values are multiplied by {own / wanted:g}")

    sizes = []
    for names, size_of in ((_NUMBERS, _count), (_WEIGHTS, _kilograms)):
        stated = {name: size_of(quantities[name].units) for name in names if name in quantities}
        sizes.append(next(filter(None, stated.values()), None))
        for name, own in stated.items():
            convert(name, own, sizes[-1])
    _doubt_weights(converted, notes)
    fish, kilograms = sizes
    if not (fish and kilograms):
        return converted, None
    for name in quantities.keys() & set(TOTALS.values()):
        convert(name, _kilograms(quantities[name].units), fish * kilograms)
    return converted, _BIOMASS.get(round(np.log10(fish * kilograms)), f"{fish * kilograms:g} kg")


def _doubt_weights(quantities: Quantities, notes: Notes) -> None:
    """A fish weighs about the same in the catch as in the stock."""
    for name in (name for name in ("catch_weights", "landings_weights") if quantities.keys() >= {name, "weights"}):
        own = quantities[name]
        with np.errstate(all="ignore"):
            ratios = own.values / _on_frame_of(own, quantities["weights"])
        known = ratios[np.isfinite(ratios) & (ratios > 0)]
        if known.size and not 1 / _FAR_IN_WEIGHT < (ratio := float(np.median(known))) < _FAR_IN_WEIGHT:
            doubt = f"its {in_words(name)} are {ratio:.4g} times its stock weights, so catch and SSB are in other units"
            notes.warn(own.table.file, f"{doubt}; state the units of both, or convert one")


def with_instantaneous_f(quantities: Quantities, notes: Notes) -> dict[str, InParts]:
    """A harvest rate becomes F. The units say whether it is one; if they do not, the next year's numbers may."""
    if not quantities.keys() >= {"f", "m", "stock_number"}:
        return dict(quantities)
    harvest = quantities["f"]
    units = harvest.units.lower().strip()
    place = harvest.table.file
    if (harvest.values >= 1).any():
        if units in _RATES:
            raise InputError(place, f"the harvest is a rate, and must be below 1, but is {np.nanmax(harvest.values):g}")
        return dict(quantities)

    rate = np.maximum(np.nan_to_num(harvest.values), 0)
    m = np.clip(np.nan_to_num(_on_frame_of(harvest, quantities["m"])), 0, 50)
    meanings = {
        "the numbers at the start of the year": fishing_mortality(*np.broadcast_arrays(rate, m)),
        "the fish alive when it is taken": -np.log1p(-rate),
    }
    misfits = {name: _misfit(quantities, f) for name, f in meanings.items()}
    best = min(misfits, key=lambda name: np.nan_to_num(misfits[name]))
    is_proven = misfits[best] < _EXACT < _misfit(quantities, rate) / 5
    if units in _RATES and _misfit(quantities, rate) < _EXACT < misfits[best] / 5:
        doubt = "the harvest is read as a rate, as its units say, but the next year's numbers fit it as F"
        notes.warn(place, f'{doubt}; if it is F, change its units to "f"')
    if units in _RATES or (is_proven and units != "f"):
        evidence = "its units say" if units in _RATES else "the next year's numbers show"
        notes.note(place, f"the harvest is the catch over {best}, as {evidence}, and is turned into F")
        f = np.where(harvest.values >= 0, meanings[best], harvest.values)
        return {**quantities, "f": harvest._replace(values=f, units="f")}
    if is_proven:
        doubt = "the harvest is read as F, as its units say, but the next year's numbers fit it as a harvest rate"
        notes.warn(place, f'{doubt}; if it is one, change its units to "hr"')
    return dict(quantities)


def _on_frame_of(frame: InParts, other: InParts) -> Floats:
    return other.table._replace(values=other.values).on(frame.table.years, frame.table.ages)


def _misfit(quantities: Quantities, f: Floats) -> float:
    """How far this F leaves each cohort from its next year's numbers: the mean in ln N, short of the oldest age."""
    number, m = (_on_frame_of(quantities["f"], quantities[name]) for name in ("stock_number", "m"))
    seasons = max(values.shape[2] for values in (number, f, m))
    z = np.broadcast_to(f + m, (*(f + m).shape[:2], seasons, *(f + m).shape[3:])).sum(axis=2)
    with np.errstate(all="ignore"):
        gaps = np.log(number[:, :, 0, :, 1:, 1:-1] / (number[:, :, 0] * np.exp(-z))[..., :-1, :-2])
    known = np.abs(gaps[np.isfinite(gaps)])
    return float(known.mean()) if known.size else np.nan
