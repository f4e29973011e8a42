"""What rules of the user's own share, whether they are formulas or functions."""

from abc import abstractmethod
from collections.abc import Hashable, Iterable, Sequence

import numpy as np

from fishsim.answers import amount
from fishsim.arrays import Bools, Floats, Real
from fishsim.errors import ComputationError
from fishsim.models.simulation.rules.rule import Parameter, Rule
from fishsim.models.simulation.rules.seen import Seen

LIFT_LIMITS = Parameter(
    "lift_limits_below",
    "With a rule of your own: the limits on the change in catch do not hold below this spawning biomass.",
    0,
    is_biomass=True,
)


class OwnRule(Rule):
    """Its parameters are named by the user. The last of them is its level."""

    reads_last_catch: bool
    watches_series: bool  # of the environment, or surveys

    def __init__(self, text: str, sets_f: bool, names: Sequence[str], **given: Real) -> None:
        self.text = text
        self.sets_f = sets_f
        self.names = tuple(names)
        self.parameters = (*(Parameter(name, "") for name in reversed(names)), LIFT_LIMITS)
        super().__init__(**given)

    @abstractmethod
    def value_for(self, seen: Seen) -> Floats:
        """The advice, before it is checked."""

    @abstractmethod
    def what_it_saw(self, seen: Seen) -> Iterable[tuple[str, Real]]:
        """Each thing that the rule may have used, by name."""

    @property
    def family(self) -> Hashable:
        return type(self), self.text, self.is_knife_edge

    @property
    def telling_names(self) -> tuple[str, ...]:
        return ("formula", *self.names)

    def advise(self, seen: Seen) -> Floats:
        """The stand-ins for an assessment that has failed are not held against the rule."""
        advice = self.value_for(seen)
        if advice.min() >= 0 and advice.max() < np.inf:
            return advice
        is_usable = np.isfinite(advice) & (advice >= 0)
        is_wrong = np.broadcast_to(~is_usable & seen.is_sound, (len(seen.last_catch), self.size))
        if is_wrong.any():
            raise ComputationError(self._problem(seen, advice, is_wrong))
        return np.where(is_usable, advice, 0)

    def _problem(self, seen: Seen, advice: Floats, is_wrong: Bools) -> str:
        def there(values: Real) -> float:
            return float(np.broadcast_to(values, is_wrong.shape)[is_wrong][0])

        value = there(advice)
        what = "an F" if self.sets_f else "a catch"
        gave = f"{what} of {value:.6g}" if np.isfinite(value) else f"{what} that has no value"
        inputs = [*self.what_it_saw(seen), *((name, self[name]) for name in self.names)]
        saw = ", ".join(f"{name} = {there(values):.6g}" for name, values in inputs) or "nothing of the stock"
        remedy = "to close the fishery, have it give 0" if value < 0 else "look for a division by 0, or the like"
        return f"in {seen.year_words} the rule {self.text} gave {gave}, where it saw {saw}; {remedy}"

    def lifts_limits(self, seen: Seen) -> Bools | bool:
        """Where the user says."""
        return seen.ssb < self[LIFT_LIMITS.name] if self[LIFT_LIMITS.name].any() else False

    def own_words(self, with_level: bool) -> list[str]:
        """The rule as it was written, and the value of each parameter."""
        shown = self.names if with_level else self.names[:-1]
        phrases = [self.text, *(f"{name} = {amount(self.value(name))}" for name in shown)]
        if self.value(LIFT_LIMITS.name):
            phrases.append(f"no limits below {amount(self.value(LIFT_LIMITS.name))}")
        return phrases
