"""Proportions spawning that were typed as percentages, which an F6.4 field reads as a hundredth of what was meant."""

from collections.abc import Mapping
from typing import NamedTuple

from fishsim.errors import Notes, Place, listing
from fishsim.readers.cards.layout import lacks_point

_HUNDRED = 0.01  # what 100 is read as
_THOUSAND = 0.1
_LEAST_USUAL = 0.001


class Share(NamedTuple):
    value: float
    place: Place


def doubt_maturity(shares: Mapping[int, Share], older_fish_spawn: bool, notes: Notes) -> None:
    """`shares` are by age. With `older_fish_spawn`, the stock has older ages than these, which all spawn."""
    spawning = {age: share for age, share in shares.items() if share.value > 0}
    bare = {age: share for age, share in spawning.items() if lacks_point(share.place, share.value)}
    values = [share.value for share in spawning.values()]
    most = max(values)
    # A stock that matures late has small shares too, but they go on rising.
    stays_small = most <= _HUNDRED and (values.count(most) > 1 or not older_fish_spawn)
    if stays_small or (bare == spawning and most <= _THOUSAND):
        age, first = next(iter(spawning.items()))
        then = ", and then all do" if older_fish_spawn else ""
        doubt = f"at most {100 * most:g}% of fish spawn up to age {max(shares)}{then}"
        cause = "the numbers probably lack their decimal points" if bare else "the numbers look too small"
        meant = _meant(first.value, most)
        advice = f"type each as a proportion with its point, such as {meant} for {first.value:g} at age {age}"
        notes.warn(first.place, f"{doubt}, so {cause}; {advice}")
        return

    has_points = bare != spawning
    doubtful = {}
    for age, share in bare.items():
        falls = any(other.value > 2 * share.value for younger, other in spawning.items() if younger < age)
        if share.value < _LEAST_USUAL or (share.value <= _HUNDRED and (has_points or falls)):
            doubtful[age] = share
    if doubtful:
        first = next(iter(doubtful.values()))
        doubt = f'"{first.place.marked.strip()}" has no decimal point, and is read as {first.value:g}'
        advice = f"type the point at age {listing(doubtful)}, as in {_meant(first.value, first.value)}"
        notes.warn(first.place, f"{doubt}, so that almost no fish spawn; {advice}")
    for age, share in spawning.items():
        if share.value < _LEAST_USUAL and age not in doubtful:
            notes.warn(share.place, f"{share.value:g} is outside the usual range, {_LEAST_USUAL:g} to 1")


def _meant(value: float, most: float) -> str:
    """The proportion, if all fish were typed as 1, 100 or 1000."""
    whole = next(whole for whole in (0.0001, _HUNDRED, _THOUSAND) if most <= whole)
    return str(round(value / whole, 4))
