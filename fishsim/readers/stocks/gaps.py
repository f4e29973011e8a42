"""Refuses a history's gaps only where they fall in the years that are averaged."""

from collections.abc import Collection

import numpy as np

from fishsim.errors import InputError, Place
from fishsim.models.population.history import RECENT_YEARS, TIMING, History, Window


def refuse_gaps(history: History, window: Window, stated: Collection[str], place: Place) -> None:
    """A quantity that is `stated` by a setting is not needed."""
    biology = [name for name in ("m", "weight", "maturity", *TIMING) if name not in stated]
    for names, years, option in ((biology, window.biology, "biology"), (["f"], window.fishery, "selectivity")):
        is_missing = {name: np.isnan(getattr(history, name)) for name in names}
        for name in (name for name in names if is_missing[name][history.rows(years)].any()):
            row, column = np.argwhere(is_missing[name][history.rows(years)])[0]
            problem = f"the {name.replace('_', ' ')} for {years[row]}, age {history.ages[column]}, is missing"
            whole = np.array(history.years)[~np.any(list(is_missing.values()), axis=(0, 2))].tolist()
            raise InputError(place, f"{problem}; fill it in{_other_years(whole, option)}")


def _other_years(whole: list[int], option: str) -> str:
    """Advice to take the last few of the years that have no gap."""
    if not whole:
        return ""
    first = whole[-1]
    while first - 1 in whole and whole[-1] - first + 1 < RECENT_YEARS:
        first -= 1
    return f", or average other years, as with --{option}-years {first}-{whole[-1]}"
