"""The same catch every year."""

from fishsim.answers import amount
from fishsim.arrays import Floats
from fishsim.models.simulation.rules.rule import Parameter, Rule
from fishsim.models.simulation.rules.seen import Seen


class ConstantCatch(Rule):
    kind = "catch"
    parameters = (Parameter("catch", "Rules of a constant catch, discards included.", unit="numbers x weight"),)

    @property
    def watches_stock(self) -> bool:
        return False

    def advise(self, seen: Seen) -> Floats:
        """The catch, whatever is seen."""
        return self["catch"]

    def own_words(self, with_level: bool) -> list[str]:
        """Such as "a catch of 15,000"."""
        return [f"a catch of {amount(self.value('catch'))}" if with_level else "constant catch"]
