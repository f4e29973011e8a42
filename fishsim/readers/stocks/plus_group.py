"""Whether the oldest age is a plus group, where a file does not say, and whether the answer hangs on that."""

import numpy as np

from fishsim.answers import amount
from fishsim.arrays import Floats
from fishsim.errors import Notes, Place
from fishsim.models.population.history import History
from fishsim.models.population.reference_points import f40_of
from fishsim.models.population.stock import Stock, age_one_year

_ROUNDING = 0.01  # in ln N
_MATTERS = 0.02


def _misfit(expected: Floats, found: Floats) -> float:
    with np.errstate(all="ignore"):
        gaps = np.abs(np.log(expected / found))
    known = gaps[np.isfinite(gaps)]
    return float(np.median(known)) if known.size else np.nan


def shows_plus_group(history: History) -> bool | None:
    """None unless the oldest age follows just one of the two accounts, as closely as younger ages follow theirs.

    XSA sizes a plus group from its catch, so that it may follow neither.
    """
    z = history.f + history.m
    alone, pooled = (age_one_year(history.number, z, is_pooled)[:-1] for is_pooled in (False, True))
    found = history.number[1:]
    usual = np.fmax(2 * _misfit(alone[:, 1:-1][:, -2:], found[:, 1:-1][:, -2:]), _ROUNDING)
    as_true_age = _misfit(alone[:, -1], found[:, -1])
    as_plus_group = _misfit(pooled[:, -1], found[:, -1])
    if as_true_age <= usual and as_plus_group > 2 * as_true_age + 1e-4:
        return False
    if as_plus_group <= usual and as_true_age > 2 * as_plus_group + 1e-4:
        return True
    return None


def doubt_plus_group(stock: Stock, history: History | None, place: Place, notes: Notes) -> None:
    """For a stock whose plus group nothing has settled, or whose numbers contradict its file."""
    if stock.m[-1] == 0:
        return
    taken, other = stock, stock._replace(plus_group=not stock.plus_group)
    f40 = [f40_of(one) for one in (taken, other)]
    values = [f"F40% is {f40[0]:.3g}, and would otherwise be {f40[1]:.3g}"] if _differ(*f40) else []
    if history:
        mature = stock.weight * stock.maturity
        z = history.f[-1] + history.m[-1]
        ssb = [float(age_one_year(history.number[-1], z, one.plus_group) @ mature) for one in (taken, other)]
        if _differ(*ssb):
            values.append(f"the mature survivors weigh {amount(ssb[0])}, and would otherwise weigh {amount(ssb[1])}")
    age = stock.ages[-1]
    guess = f"the file does not say whether age {age} is a plus group, and it is taken as one"
    if history and shows_plus_group(history) is False:
        guess = f"age {age} is taken as a plus group, as the file says, but its numbers follow the age below alone"
    if history and values:
        notes.warn(place, f"{guess}: {'; '.join(values)}; say --plus-group or --no-plus-group")
    elif history:
        notes.note(place, f"{guess}, which changes F40% by under {_MATTERS:.0%}")
    elif values:  # in a table by age, the label is the file's word
        notes.note(place, f"age {age} is not written {age}+, and so is no plus group: {values[0]}")


def _differ(taken: float, other: float) -> bool:
    return bool(np.isnan(taken) != np.isnan(other) or abs(other - taken) > _MATTERS * taken)
