"""A target F, which may be reduced when the stock is low."""

import numpy as np

from fishsim.answers import amount
from fishsim.arrays import Bools, Floats
from fishsim.models.simulation.rules.rule import Parameter, Rule
from fishsim.models.simulation.rules.seen import Seen


class TargetF(Rule):
    """F = target x (SSB - closed_below) / (btrigger - closed_below), kept between 0 and the target.

    With `closed_below` 0 this is the ICES advice rule; with 10% and 40% of unfished it is the 40:10 rule.
    """

    kind = "f"
    sets_f = True
    level_is_f = True
    parameters = (
        Parameter(
            "f",
            "Rules on F: the target mean F.",
            default_words="a sweep, if no other rule is given",
            most=100,
            unit="per year",
            common=True,
        ),
        Parameter(
            "btrigger", "Below this spawning biomass, F falls in a straight line.", 0, is_biomass=True, common=True
        ),
        Parameter(
            "closed_below",
            "The spawning biomass at which that line reaches 0.",
            0,
            is_biomass=True,
            not_above="btrigger",
        ),
    )

    @property
    def watches_stock(self) -> bool:
        return bool(self["btrigger"].any())

    def advise(self, seen: Seen) -> Floats:
        """The target, times the share of it that the SSB allows."""
        if not self.watches_stock:
            return self["f"]
        width = np.maximum(self["btrigger"] - self["closed_below"], 1e-30)
        share = np.clip((seen.ssb - self["closed_below"]) / width, 0, 1)
        return np.asarray(self["f"] * np.where(seen.ssb >= self["btrigger"], 1, share))

    def lifts_limits(self, seen: Seen) -> Bools | bool:
        """Below the trigger."""
        if not self.watches_stock:
            return False
        return seen.ssb < self["btrigger"]

    def own_words(self, with_level: bool) -> list[str]:
        """Such as "F = 0.3" and "reduced below 50,000"."""
        if with_level:
            phrases = [f"F = {self.value('f'):.4g}"]
        elif self.value("btrigger"):
            phrases = ["F"]
        else:
            phrases = ["constant F"]
        if self.value("btrigger"):
            phrases.append(f"reduced below {amount(self.value('btrigger'))}")
        if self.value("closed_below"):
            phrases.append(f"closed below {amount(self.value('closed_below'))}")
        return phrases
