"""Whether Fmsy lies within the fishing that a stock has known."""

import numpy as np

from fishsim.errors import Notes
from fishsim.models.population.history import History


def doubt_fmsy_beyond_f_seen(fmsy: float, history: History | None, advice: str, notes: Notes) -> None:
    """Warn if Fmsy is above the mean F of every year. `advice` says what to type.

    No data then show how the stock recruits under such fishing. A low Fmsy is not doubted, since it errs on the safe
    side. Nor is one that is missing, or that of a stock with no history.
    """
    if history is None:
        return
    mean_f = np.nan_to_num(history.mean_f())
    highest = float(mean_f.max())
    if not fmsy > highest > 0:
        return
    year = history.years[int(mean_f.argmax())]
    notes.warn(
        None,
        f"Fmsy is {fmsy:.3g}, but the highest mean F that the stock has known is {highest:.3g} (in {year}), "
        f"so no data show that it can bear such fishing; {advice}",
    )
