"""What the managers see when they set a year's F or catch."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property

from fishsim.arrays import Bools, Floats, Real
from fishsim.models.population.stock import Stock, total

LONGEST_MEMORY = 20  # the values of a series or a survey that a rule may look back on


@dataclass(frozen=True)
class Estimate:
    """The stock at the start of a year, as an assessment would give it. Numbers are [replicate, rule, age]."""

    stock: Stock
    numbers: Floats
    last_f_at_age: Floats  # of the year before
    known_ssb: Floats | None = None  # for a year before the simulation, of which only totals are known
    known_biomass: Floats | None = None

    def ssb(self, f_at_age: Real) -> Floats:
        """At the time of spawning, under this F until then."""
        if self.known_ssb is not None:
            return self.known_ssb
        return self.stock.spawning_biomass(self.numbers, f_at_age)


@dataclass(frozen=True)
class Seen:
    """All that a rule may use, by [replicate, rule]. Each is worked out only if the rule asks for it.

    With full feedback the estimate is a forecast from the last assessment. In the short cut it is the true stock, of
    this year or an earlier one, and every biomass is multiplied by `error`.
    """

    year: int
    find_last_catch: Callable[[], Floats]
    estimate: Estimate
    error: Real = 1.0
    mean_error: float = 1.0  # of that multiplier
    # The latest values that are known, [value, replicate], oldest first.
    environment: Mapping[str, Floats] = field(default_factory=dict)
    surveys: Mapping[str, Floats] = field(default_factory=dict)
    is_sound: Bools | bool = True  # false where the assessment has failed
    has_calendar: bool = True  # a steady state counts its years from 1

    @property
    def year_words(self) -> str:
        return str(self.year) if self.has_calendar else f"year {self.year}"

    @cached_property
    def last_catch(self) -> Floats:
        """Last year's quota or, if only an F was set, its catch. It is 0 where none is known."""
        return self.find_last_catch()

    @cached_property
    def ssb(self) -> Floats:
        """SSB at the time of spawning. This year's F is not yet set, so fishing until then is taken as last year's."""
        return self.estimate.ssb(self.estimate.last_f_at_age) * self.error

    @cached_property
    def ssb_before_fishing(self) -> Floats:
        """The SSB that there would be with no fishing this year."""
        return self.estimate.ssb(0.0) * self.error

    @cached_property
    def total_biomass(self) -> Floats:
        """Of all ages, at the start of the year."""
        if self.estimate.known_biomass is not None:
            return self.estimate.known_biomass * self.error
        return total(self.estimate.numbers, self.estimate.stock.weight) * self.error
