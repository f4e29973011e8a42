"""The two-step quota of Parrish and MacCall (1978)."""

import numpy as np

from fishsim.answers import amount
from fishsim.arrays import Bools, Floats
from fishsim.models.simulation.rules.rule import Parameter, Rule
from fishsim.models.simulation.rules.seen import Seen


class TwoStepQuota(Rule):
    """No catch below the lower level, one proportion of the excess up to the upper level, and another above that."""

    kind = "quota"
    usual_max_f = 20.0  # the bulletin's quota may take every fish of legal size, and this leaves none
    parameters = (
        Parameter(
            "quota_proportion", "Two-step quotas: the share of the spawning biomass above the upper level.", most=100
        ),
        Parameter(
            "lower_quota_level",
            "Below this spawning biomass, the two-step quota is 0.",
            0,
            is_biomass=True,
            not_above="upper_quota_level",
        ),
        Parameter(
            "upper_quota_level",
            "Where its second step begins.",
            "lower_quota_level",
            default_words="the lower level",
            is_biomass=True,
        ),
        Parameter("lower_quota_proportion", "Its share of the spawning biomass between the two levels.", 0, most=100),
    )

    def advise(self, seen: Seen) -> Floats:
        """The sum of the two steps."""
        ssb = _basis(seen)
        up_to_upper = np.minimum(ssb, self["upper_quota_level"])
        first_step = (up_to_upper - self["lower_quota_level"]) * self["lower_quota_proportion"]
        second_step = (ssb - up_to_upper) * self["quota_proportion"]
        return np.where(ssb >= self["lower_quota_level"], np.maximum(first_step + second_step, 0), 0)

    def lifts_limits(self, seen: Seen) -> Bools:
        """Below the lower level."""
        return _basis(seen) < self["lower_quota_level"]

    def own_words(self, with_level: bool) -> list[str]:
        """A phrase for each step that the rule has."""
        lower = self.value("lower_quota_level")
        upper = self.value("upper_quota_level")
        phrases = []
        if lower:
            phrases.append(f"no catch below {amount(lower)}")
        if upper > lower:
            phrases.append(f"{self.value('lower_quota_proportion'):g} of the excess up to {amount(upper)}")
        share = f"{self.value('quota_proportion'):g}" if with_level else "a share"
        phrases.append(f"{share} of the SSB above that" if upper else f"{share} of the SSB")
        return phrases


def _basis(seen: Seen) -> Floats:
    """As in QUOTAE and `risk`, the SSB comes before any fishing, and its error has a mean of 1."""
    return seen.ssb_before_fishing / seen.mean_error
