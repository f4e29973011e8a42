"""The year of an age-structured stock: recruit, fish, spawn, and grow older.

`project`, `mse` and the forecast within full feedback all step through this.
"""

import copy
from collections.abc import Callable, Sequence

import numpy as np

from fishsim.arrays import Bools, Floats, Real
from fishsim.errors import ComputationError
from fishsim.models.population.catch import exploitation_rate, fishing_level
from fishsim.models.population.stock import Stock, age_one_year, total

# A year's recruits, from the SSB that bore them. That is None if they were spawned before any SSB is known.
Recruits = Callable[[Floats | None], Real]
ALL_BUT_A_TRACE = 1 - 1e-9  # of the fish that are selected, since no F takes every one
_MOST_PASSES = 500
_UNDAMPED_PASSES = 30


class Population:
    """Many copies of a stock. Numbers are [..., age], and totals are [...] in the units of numbers x weight.

    Each year, call `recruit` unless the first age is known already, then `fish`, and then `end_year`. Whoever steps
    it gives `stock` the biology of each new year.
    """

    def __init__(
        self, stock: Stock, numbers: Floats, last_f_at_age: Floats, earlier_ssb: Sequence[Floats] = (), lag: int = 1
    ) -> None:
        """`earlier_ssb` runs up to last year, and `lag` is the years from spawning to the first age."""
        self.stock = stock
        self.numbers = numbers
        self.recruits: Real = numbers[..., 0].copy(order="K")
        self.f_at_age = last_f_at_age  # until this year's is set
        self._lag = lag
        self._earlier_ssb = list(earlier_ssb)
        self._survivors_at_first_age: Real = 0.0  # none, unless the first age is a plus group
        self._unsettled: Recruits | None = None  # this year's recruits, while they depend on this year's F

    def copy(self) -> "Population":
        """One to try an F on."""
        twin = copy.copy(self)
        twin.numbers = self.numbers.copy(order="K")
        return twin

    def recruit(self, recruits: Recruits) -> None:
        """Fill the first age. With no lag, last year's F stands in for this year's until `fish` has set that."""
        if self._lag:
            is_known = self._lag <= len(self._earlier_ssb)
            self._set_recruits(recruits(self._earlier_ssb[-self._lag] if is_known else None))
            return
        self._set_recruits(0.0)
        self._set_recruits(recruits(self.ssb()))
        if self.stock.f_before_spawning.any() or self.recruits_affect_ssb:
            self._unsettled = recruits

    @property
    def recruits_affect_ssb(self) -> bool:
        """In their first year: by spawning, or by adding to the biomass with which maturity falls."""
        return bool(self.stock.maturity[..., 0].any() or self.stock.maturity_curve)

    def _set_recruits(self, recruits: Real) -> None:
        self.recruits = recruits
        self.numbers[..., 0] = self._survivors_at_first_age + recruits

    def fish(self, choose_f: Callable[[], Floats]) -> None:
        """Set this year's F, which `choose_f` may work out from the numbers.

        Recruits of age 0 come from this year's SSB. That depends on the F before spawning, and the F that takes a
        catch depends on the recruits. So the three are then found in turn, until they agree.
        """
        self.set_f(choose_f())
        if self._unsettled is None:
            return
        tolerance = max(1e-12, 20 * float(np.finfo(self.numbers.dtype).eps))
        parents = self.ssb()
        for passes in range(_MOST_PASSES):
            self._set_recruits(self._unsettled(parents))
            self.set_f(choose_f())
            ssb = self.ssb()
            if not (np.abs(ssb - parents) > tolerance * ssb).any():
                return
            parents = ssb if passes < _UNDAMPED_PASSES else (parents + ssb) / 2
        raise ComputationError(
            "recruits that join the stock in the year of spawning do not settle with its SSB; "
            "give the curve a lag of at least 1, or the first age a maturity of 0"
        )

    def set_f(self, f: Floats) -> None:
        """The level of F, with the recruits left as they are."""
        self.f = f
        self.f_at_age = self.stock.f_at_age(f)

    def ssb(self) -> Floats:
        """Spawning stock biomass, at the time of spawning."""
        return self.stock.spawning_biomass(self.numbers, self.f_at_age)

    def caught(self, f: Floats | None = None) -> Floats:
        """This year's catch at age in numbers, N F/Z (1 - exp(-Z)); or that which another F would take."""
        f_at_age = self.f_at_age if f is None else self.stock.f_at_age(f)
        return self.numbers * exploitation_rate(f_at_age, self.stock.m)

    def catch_at(self, f: Floats) -> Floats:
        """The weight that this F would take."""
        return total(self.caught(f), self.stock.catch_weight)

    def selected_biomass(self) -> Floats:
        """The weight of every fish that the fleet can catch."""
        return total(self.numbers, self.stock.catch_weight * (self.stock.selectivity > 0))

    def f_for_catch(self, catch: Floats, max_f: Floats | None = None) -> tuple[Floats, Bools]:
        """The F that takes this weight, and where that cannot be done.

        There the F is `max_f` or, with no cap, one that leaves only a trace of the fish that are selected.
        """
        stock = self.stock
        biomass = self.numbers * stock.catch_weight
        if max_f is None:
            most = self.selected_biomass() * ALL_BUT_A_TRACE
            return fishing_level(np.minimum(catch, most), biomass, stock.selectivity, stock.m), catch > most
        highest = np.broadcast_to(max_f, catch.shape)
        is_capped = catch > self.catch_at(highest)
        f = fishing_level(np.where(is_capped, 0, catch), biomass, stock.selectivity, stock.m)
        return np.where(is_capped, highest, f), is_capped

    def end_year(self) -> Floats:
        """The fish spawn, and the survivors grow a year older. Returns the year's SSB."""
        ssb = self.ssb()
        self._earlier_ssb = [*self._earlier_ssb, ssb][-max(self._lag, 1) :]
        self.numbers = age_one_year(self.numbers, self.f_at_age + self.stock.m, self.stock.plus_group)
        if self.numbers.shape[-1] == 1:
            self._survivors_at_first_age = self.numbers[..., 0].copy()
        self._unsettled = None
        return ssb
