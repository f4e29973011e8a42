"""Harvest rules: the F or the catch that each advises for the spawning biomass that is seen."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fishsim.arrays import Floats

FLEET = -1  # as an age at recruitment: the fleet keeps its own selectivity


class Rules(NamedTuple):
    """A value for each rule. Two of a rule's `f`, `catch` and `quota_proportion` are NaN. Biomass is [..., rule]."""

    f: Floats
    btrigger: Floats  # below which F falls in a straight line; 0 for a constant F
    closed_below: Floats  # where that line reaches 0
    catch: Floats
    quota_proportion: Floats
    lower_quota_level: Floats
    upper_quota_level: Floats
    lower_quota_proportion: Floats
    age_at_recruitment: Floats  # knife-edge, or FLEET
    max_decrease: Floats  # of the catch from one year to the next, as a share; 1 for no limit
    max_increase: Floats  # infinite for no limit
    max_f: Floats

    @property
    def size(self) -> int:
        return len(self.f)

    @property
    def kinds(self) -> NDArray[np.str_]:
        return np.where(~np.isnan(self.f), "f", np.where(np.isnan(self.catch), "quota", "catch"))

    @property
    def limits_change(self) -> bool:
        return bool((self.max_decrease < 1).any() or np.isfinite(self.max_increase).any())

    def select(self, rows: slice | NDArray[Any]) -> "Rules":
        """These rules only."""
        return Rules._make(column[rows] for column in self)

    def advised_f(self, seen: Floats) -> Floats:
        """F = target x (B - closed_below) / (btrigger - closed_below), kept between 0 and the target.

        With `closed_below` 0 this is the ICES advice rule; with 10% and 40% of unfished it is the 40:10 rule.
        """
        if not self.btrigger.any():
            return np.broadcast_to(self.f, seen.shape)
        share = (seen - self.closed_below) / np.maximum(self.btrigger - self.closed_below, 1e-30)
        return np.asarray(self.f * np.where(seen >= self.btrigger, 1, np.clip(share, 0, 1)))

    def advised_catch(self, seen: Floats) -> Floats:
        """A constant catch; or none below the lower level, then one proportion of the excess, and then another.

        The second is the two-step quota of Parrish and MacCall (1978).
        """
        if np.isnan(self.quota_proportion).all():
            return np.broadcast_to(self.catch, seen.shape)
        up_to_upper = np.minimum(seen, self.upper_quota_level)
        quota = (up_to_upper - self.lower_quota_level) * self.lower_quota_proportion
        quota += (seen - up_to_upper) * self.quota_proportion
        return np.asarray(np.maximum(quota, 0) * (seen >= self.lower_quota_level))

    def within_limits(self, quota: Floats, previous: Floats, seen: Floats) -> Floats:
        """The quota, held to its band about the previous one.

        The band is lifted below the trigger or the lower quota level, and after a closed year.
        """
        is_held = (previous > 0) & (seen >= np.maximum(self.btrigger, self.lower_quota_level))
        base = np.where(is_held, previous, 1)
        return np.where(is_held, np.clip(quota, base * (1 - self.max_decrease), base * (1 + self.max_increase)), quota)


DEFAULTS = dict.fromkeys(Rules._fields, 0.0) | dict.fromkeys(("f", "catch", "quota_proportion"), np.nan)
DEFAULTS |= {"age_at_recruitment": FLEET, "max_decrease": 1.0, "max_increase": np.inf, "max_f": 5.0}


def usual_max_f(is_two_step_quota: bool) -> float:
    """The bulletin's quota may take every fish of legal size, so its cap is high enough to leave none."""
    return 20.0 if is_two_step_quota else DEFAULTS["max_f"]


def rules_of(rows: list[dict[str, float]]) -> Rules:
    """Rules from their settings. What a row leaves out has its default."""
    rows = [{"max_f": usual_max_f("quota_proportion" in row)} | row for row in rows]
    return Rules._make(np.array([row.get(name, DEFAULTS[name]) for row in rows], float) for name in Rules._fields)
