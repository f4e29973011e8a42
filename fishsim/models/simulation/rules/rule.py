"""What every kind of harvest rule has: settings, advice, and limits on the catch that comes of it."""

import copy
from abc import ABC, abstractmethod
from collections.abc import Hashable, Mapping, Sequence
from typing import ClassVar, NamedTuple, Self

import numpy as np

from fishsim.arrays import Bools, Floats, Ints, Real
from fishsim.models.population.stock import Stock
from fishsim.models.simulation.rules.seen import Seen

FLEET = -1  # as an age at recruitment: the fleet keeps its own selectivity
# The settings that any kind takes, at the values with which they do nothing.
NO_EFFECT = {"age_at_recruitment": FLEET, "max_decrease": 1.0, "max_increase": np.inf}
SHARED_SETTINGS = (*NO_EFFECT, "max_f")


class Parameter(NamedTuple):
    """A setting of one kind of rule. Its values run from 0 to `most`."""

    name: str
    meaning: str
    default: float | str | None = None  # a number, or the name of an earlier parameter whose value it takes
    default_words: str = ""  # for the help, where no number says it
    most: float = 1e18
    unit: str = ""
    is_biomass: bool = False  # and so may be given as a percentage of the unfished stock
    not_above: str | None = None  # another parameter
    common: bool = False  # among the options that the help shows first


class Rule(ABC):
    """One or more rules of one kind. Each of `settings` is an array with a value for each rule.

    A kind gives `kind`, `parameters`, `advise` and `own_words`, and overrides whatever else is not true of it.
    """

    kind: ClassVar[str]  # its name in the tables
    parameters: tuple[Parameter, ...]  # the first is its level, and giving that asks for this kind
    sets_f: bool = False  # whether it advises an F, and not a catch
    level_is_f: bool = False  # whether its level is a target F, so that a sweep of it has reference points
    usual_max_f: float = 5.0
    text: str = ""  # as it was written, if it is the user's own
    watches_surveys: bool = False  # if it does, it is stepped alone

    def __init__(self, **given: Real) -> None:
        """What is not given has its default. A single number serves for all the rules."""
        values: dict[str, Real] = {}
        for parameter in self.parameters:
            if parameter.name in given or parameter.default is None:
                values[parameter.name] = given[parameter.name]
            elif isinstance(parameter.default, str):
                values[parameter.name] = values[parameter.default]
            else:
                values[parameter.name] = parameter.default
        for name, default in {**NO_EFFECT, "max_f": self.usual_max_f}.items():
            values[name] = given.get(name, default)
        arrays = np.broadcast_arrays(*(np.array(value, dtype=float, ndmin=1) for value in values.values()))
        self.settings: Mapping[str, Floats] = dict(zip(values, arrays, strict=True))

    @abstractmethod
    def advise(self, seen: Seen) -> Floats:
        """The F if the rule `sets_f`, and otherwise the catch: [replicate, rule], or [rule] if all are alike."""

    @abstractmethod
    def own_words(self, with_level: bool) -> list[str]:
        """Phrases for the first rule's own parameters. Without its level, it stands for a whole sweep of that."""

    def lifts_limits(self, seen: Seen) -> Bools | bool:
        """Where the stock is seen so low that the limits on change do not hold."""
        return False

    @property
    def watches_stock(self) -> bool:
        """Whether the advice depends on the size of the stock."""
        return True

    @property
    def needs_double_precision(self) -> bool:
        return False

    @property
    def family(self) -> Hashable:
        """What the rules have in common that can be stepped together."""
        return type(self), self.is_knife_edge

    @property
    def telling_names(self) -> tuple[str, ...]:
        """The columns that a printout needs to show what it is."""
        return (self.level_name,)

    def starting_f(self, status_quo: float) -> Real:
        """That of the steady state from which a long run starts."""
        return self.level if self.level_is_f else status_quo

    def __getitem__(self, name: str) -> Floats:
        return self.settings[name]

    def value(self, name: str) -> float:
        """A setting of the first rule."""
        return float(self[name][0])

    @property
    def level_name(self) -> str:
        return self.parameters[0].name

    @property
    def level(self) -> Floats:
        return self[self.level_name]

    @property
    def size(self) -> int:
        return len(self.level)

    @property
    def is_knife_edge(self) -> bool:
        return bool((self["age_at_recruitment"] != FLEET).any())

    @property
    def limits_change(self) -> bool:
        return bool((self["max_decrease"] < 1).any() or np.isfinite(self["max_increase"]).any())

    def selectivity(self, stock: Stock) -> Floats:
        """The stock's; or, if a rule fishes every age alike from its age at recruitment, a row for each rule."""
        if not self.is_knife_edge:
            return stock.selectivity
        entry = self["age_at_recruitment"][:, None]
        return np.where(entry == FLEET, stock.selectivity, stock.ages >= entry)

    def within_limits(self, quota: Floats, seen: Seen) -> Floats:
        """The quota, held to its band about the last one. There is no band after a closed year."""
        is_held = (seen.last_catch > 0) & np.logical_not(self.lifts_limits(seen))
        last = np.where(is_held, seen.last_catch, 1)
        held = np.clip(quota, last * (1 - self["max_decrease"]), last * (1 + self["max_increase"]))
        return np.where(is_held, held, quota)

    def phrases(self, with_level: bool = True) -> list[str]:
        """The first rule in words, but for its cap on F."""
        phrases = self.own_words(with_level)
        if self.value("age_at_recruitment") != FLEET:
            phrases.append(f"from age {self.value('age_at_recruitment'):g}")
        if self.value("max_decrease") < 1:
            phrases.append(f"catch down by at most {self.value('max_decrease'):.0%}")
        if self.value("max_increase") < np.inf:
            phrases.append(f"catch up by at most {self.value('max_increase'):.0%}")
        return phrases

    def with_settings(self, settings: Mapping[str, Floats]) -> Self:
        """A copy in which these settings are replaced."""
        changed = copy.copy(self)
        changed.settings = {**self.settings, **settings}
        return changed

    def at_levels(self, levels: Floats) -> list[Self]:
        """A single rule, at each of these levels."""
        return [self.with_settings({self.level_name: np.array([level], dtype=float)}) for level in levels]

    def in_precision(self, precision: np.dtype[np.floating]) -> Self:
        """A copy whose settings are in single or double precision."""
        return self.with_settings({name: values.astype(precision) for name, values in self.settings.items()})


def together(rules: Sequence[Rule]) -> Rule:
    """Rules of one kind as one object, so that they can be stepped at once."""
    first = rules[0]
    return first.with_settings({name: np.concatenate([rule[name] for rule in rules]) for name in first.settings})


def sweeps_of_f(rules: Sequence[Rule]) -> list[Ints]:
    """The numbers of the single rules that differ in their target F alone, in groups."""
    groups: dict[object, list[int]] = {}
    for number, rule in enumerate(rules):
        if rule.level_is_f:
            others = tuple(rule.value(name) for name in rule.settings if name != rule.level_name)
            groups.setdefault((type(rule), others), []).append(number)
    return [np.array(numbers) for numbers in groups.values()]


def values_of(rules: Sequence[Rule], name: str) -> Floats:
    """A setting of each of these single rules; NaN for one that does not have it."""
    return np.array([rule.value(name) if name in rule.settings else np.nan for rule in rules])
