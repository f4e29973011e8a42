"""An age-structured stock under harvest rules and chance, with the year of `refpoints` and `project`.

The order of the year, and the errors, are those of ICES's EqSim. Totals are [replicate, rule], in the units of
numbers x weight, and numbers are [replicate, rule, age].
"""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fishsim.arrays import Bools, Floats, Ints
from fishsim.errors import ComputationError
from fishsim.models.population.catch import exploitation_rate, fishing_level
from fishsim.models.population.recruitment import SPAWNERS, Curve, clear_extinct
from fishsim.models.population.stock import Stock, StockDraws, age_one_year, total
from fishsim.models.simulation.harvest_rules import FLEET, Rules
from fishsim.models.simulation.histories import Chance, Histories, Streams, draw_histories

_FEWEST_RECRUITS = 1e-20  # or a collapsed stock would underflow in single precision
_OF_THE_LIVING = ("m", "maturity", "weight", "selectivity")
_OF_THE_CATCH = ("catch_weight", "landings_weight", "landed_fraction")  # drawn only in years that need them
_MOST_RECRUITS = 1e4  # times the typical number; a stock that reaches this has no limit


class World(NamedTuple):
    """All that the rules have in common."""

    stock: Stock
    curve: Curve  # numbers at the first age, `lag` years after spawning
    chance: Chance
    years: int
    typical_recruits: float
    starts_steady: bool = False  # at each rule's F and the typical recruits, and not at the stock's numbers
    biology_years: Mapping[str, Floats] = {}  # fields of the stock, [year, age], from which whole years are drawn
    fishery_years: Mapping[str, Floats] = {}
    environment: Mapping[str, Floats] = {}  # by variable and year
    f_cv: float = 0.0  # the yearly shock to ln F
    f_phi: float = 0.0
    ssb_cv: float = 0.0  # the standard deviation of ln(seen / true)
    assessment_lag: int = 0
    previous_catch: float = 0.0
    first_catch: float | None = None  # if the first year's is already set
    start_draws: StockDraws | None = None  # of the stock's numbers
    replayed: Mapping[str, Floats] = {}  # one history's deviates, in place of random ones


class Draws(NamedTuple):
    """What chance does, by [year, replicate]; None where it plays no part."""

    shared: Histories  # as `risk` has them
    f_error: Floats | None
    ssb_error: Floats | None
    biology_year: Ints | None
    fishery_year: Ints | None
    start: Ints | None  # by replicate, which of the stock's bootstrap draws it starts from


def draw_world(world: World) -> Draws:
    """F is multiplied by exp(u), with u(t) = phi u(t - 1) + f_cv z(t), and the biomass seen by exp(ssb_cv z)."""
    if world.replayed:
        recruitment, f_error, ssb_error = (np.exp(values)[:, None] for values in world.replayed.values())
        return Draws(Histories(recruitment, None, None, None, {}), f_error, ssb_error, None, None, None)
    streams, shared = (
        Streams(world.chance, world.years),
        draw_histories(world.chance, world.years, np.dtype(np.float64)),
    )
    f_sigma, starts = world.f_cv / np.sqrt(1 - world.f_phi**2), world.start_draws

    def whole_years(stream: int, table: Mapping[str, Floats]) -> Ints | None:
        return streams.in_blocks(stream, len(next(iter(table.values()))), 1) if table else None

    return Draws(
        shared,
        np.exp(f_sigma * streams.normal(5, world.f_phi)) if f_sigma else None,
        np.exp(world.ssb_cv * streams.normal(6)) if world.ssb_cv else shared.assessment_error,
        whole_years(7, world.biology_years),
        whole_years(8, world.fishery_years),
        None if starts is None or world.starts_steady else streams.picks(9, len(starts.numbers)),
    )


class HarvestedStocks:
    """Call `begin_year`, `follow_rule` or `take_quota`, and `end_year`.

    The rules must be of one kind, and all knife-edge or none.
    """

    def __init__(
        self, world: World, draws: Draws, rules: Rules, replicates: slice, kind: np.dtype[np.floating]
    ) -> None:
        self._world, self._draws, self._replicates = world, draws, replicates
        self.rules, self._kind = Rules._make(column.astype(kind) for column in rules), str(rules.kinds[0])
        self._limits_change, self._has_trigger = rules.limits_change, bool(rules.btrigger.any())
        shape = (len(range(world.chance.replicates)[replicates]), rules.size)
        self.stock = _in_precision(world.stock, rules, kind)
        is_knife_edge = (rules.age_at_recruitment != FLEET).any()
        fishery = {
            name: rows for name, rows in world.fishery_years.items() if name != "selectivity" or not is_knife_edge
        }
        self._tables = [
            (
                drawn,
                {
                    name: np.ascontiguousarray(values.T, kind)
                    for name, values in table.items()
                    if not np.allclose(values, getattr(world.stock, name), 1e-14, 0)
                },
            )
            for drawn, table in ((draws.biology_year, world.biology_years), (draws.fishery_year, fishery))
            if drawn is not None
        ]
        own = draws.shared.parameters
        self._parameters = {name: values[replicates, None].astype(kind) for name, values in own.items()}
        self._formula = world.curve.with_free(own)
        level = (
            np.nan_to_num(rules.f, nan=world.stock.status_quo_f or 0)
            if world.starts_steady
            else world.stock.status_quo_f
        )
        self.f = np.full(shape, level if level is not None else 0, kind, order="F")
        self._f_at_age = self.stock.f_at_age(self.f)
        self.numbers = np.empty((*shape, len(world.stock.ages)), kind, order="F")
        self._start(shape)
        self.quota = np.full(shape, world.previous_catch, kind, order="F")
        self.is_capped: Bools = np.zeros(shape, dtype=bool)  # this year, by `max_f`
        self.is_unbounded: Bools = np.zeros(shape, dtype=bool)  # in any year so far
        self._seen_before: list[Floats] = []

    def _start(self, shape: tuple[int, int]) -> None:
        world, picks = self._world, self._draws.start
        earlier: Any = [] if world.starts_steady else world.stock.recent_spawners
        self.numbers[:] = (
            world.typical_recruits * self.stock.steady_numbers(self.f[0]) if world.starts_steady else world.stock.number
        )
        if picks is not None and (draws := world.start_draws):
            self.numbers[:] = draws.numbers[picks[self._replicates], None]
            earlier = draws.recent_spawners[picks[self._replicates]].T[..., None]
        known = [np.full(shape, biomass, self.f.dtype, order="F") for biomass in earlier]
        first = known[0] if known else self.stock.spawning_biomass(self.numbers, self._f_at_age)
        self._spawners = [first] * (max(world.curve.lag or 0, world.assessment_lag) - len(known)) + known
        self._recruits_known = not (world.starts_steady or world.stock.assumed_ages)

    def _drawn(self, values: NDArray[Any] | None) -> Any:
        return 1.0 if values is None else values[self.year, self._replicates, None].astype(self.f.dtype)

    def _draw_quantities(self, names: Sequence[str]) -> None:
        """Give the stock these quantities from the years that were drawn for this one."""
        for drawn, table in self._tables:
            chosen = drawn[self.year, self._replicates].astype(np.intp)
            own: dict[str, Any] = {
                name: table[name].take(chosen, axis=1, mode="clip").T[:, None] for name in names if name in table
            }
            self.stock = self.stock._replace(**own)

    def begin_year(self, year: int) -> None:
        """Draw the year's biology and fishery, and add its recruits: the curve's, times a deviate."""
        self.year, world = year, self._world
        self._draw_quantities(_OF_THE_LIVING)
        if not year and self._recruits_known:
            self.recruits = self.numbers[..., 0].copy(order="F")
            return
        self.numbers[..., 0] *= bool(year)
        lag, observed = world.curve.lag or 0, self._draws.shared.environment_year
        parents = self._spawners[-lag] if lag else self.stock.spawning_biomass(self.numbers, self._f_at_age)
        when = max(year - lag, 0) if observed is None else observed[year, self._replicates, None]
        variables = {name: values[when % len(values)] for name, values in world.environment.items()}
        expected = self._formula.evaluate({SPAWNERS: parents, **self._parameters, **variables})
        if not expected.min() >= 0 and not (expected := clear_extinct(expected, parents)).min() >= 0:
            raise ComputationError(f"recruitment in {world.stock.year + year} is negative or has no value")
        recruits, most = expected * self._drawn(self._draws.shared.recruitment), _MOST_RECRUITS * world.typical_recruits
        self.is_unbounded |= recruits > most
        self.recruits = np.broadcast_to(np.clip(recruits, _FEWEST_RECRUITS, most), self.f.shape)
        self.numbers[..., 0] += self.recruits

    def seen_biomass(self) -> Floats:
        """The spawning biomass that sets the rule, with its error.

        To avoid a circle it has last year's F before spawning; for the two-step quota, as in QUOTAE, it has none.
        The error has a median of 1, as in EqSim; for the two-step quota, as in `risk`, it has a mean of 1.
        """
        now = self.stock.spawning_biomass(self.numbers, 0.0 if self._kind == "quota" else self._f_at_age)
        lag = self._world.assessment_lag
        self._seen_before = [*(self._seen_before or self._spawners[-lag:]), now][-1 - lag :]
        centre = np.exp(-(self._world.ssb_cv**2) / 2) if self._kind == "quota" else 1.0
        return np.asarray(self._seen_before[0] * self._drawn(self._draws.ssb_error) * float(centre))

    def follow_rule(self) -> None:
        """Fish as the rule advises, with errors that stand for the assessment."""
        rules, is_plain_f = self.rules, self._kind == "f" and self._draws.shared.catch_error is None
        needs_biomass = self._kind == "quota" or self._has_trigger
        seen = self.seen_biomass() if needs_biomass else self.f
        if not self.year and self._world.first_catch is not None:
            self.take_quota(np.full(self.f.shape, self._world.first_catch))
            return
        if self._kind != "f":
            self.take_quota(rules.within_limits(rules.advised_catch(seen), self.quota, seen))
            return
        f = np.multiply(rules.advised_f(seen), self._drawn(self._draws.f_error), order="F")
        if is_plain_f and not self._limits_change:
            self.is_capped = f > rules.max_f
            self._set_f(np.minimum(f, rules.max_f, order="F"))
        else:
            self._draw_quantities(_OF_THE_CATCH)
            self.take_quota(rules.within_limits(catch_at(self.stock, self.numbers, f), self.quota, seen))

    def take_quota(self, quota: Floats) -> None:
        """Fish at the F that takes the quota, times its error; or at `max_f`, if that takes less."""
        self.quota, wanted = quota, quota * self._drawn(self._draws.shared.catch_error)
        self._draw_quantities(_OF_THE_CATCH)
        f, self.is_capped = level_for_catch(self.stock, self.numbers, wanted, self.rules.max_f)
        self._set_f(f)

    def _set_f(self, f: Floats) -> None:
        self.f, self._f_at_age = f, self.stock.f_at_age(f)

    def caught(self, f: Floats | None = None) -> Floats:
        """This year's catch at age in numbers, or that which another F would take."""
        return self.numbers * exploitation_rate(self._f_at_age if f is None else self.stock.f_at_age(f), self.stock.m)

    def end_year(self, is_recorded: bool) -> dict[str, Floats]:
        """The year's totals, if they are wanted. The survivors then grow a year older."""
        if is_recorded:
            self._draw_quantities(_OF_THE_CATCH)
        stock, totals = self.stock, {}
        self._spawners = [*self._spawners[1:], stock.spawning_biomass(self.numbers, self._f_at_age)]
        if is_recorded:
            caught = self.caught()
            totals = {
                "catch": total(caught, stock.catch_weight),
                "landings": total(caught, stock.landed_fraction * stock.landings_weight),
                "ssb": self._spawners[-1],
                "recruits": self.recruits,
                "f": self.f,
            }
        self.numbers = age_one_year(self.numbers, self._f_at_age + stock.m, stock.plus_group)
        return totals


def catch_at(stock: Stock, numbers: Floats, f: Floats) -> Floats:
    """The weight that these levels of F take from `numbers[..., age]` in a year."""
    return total(numbers * exploitation_rate(stock.f_at_age(f), stock.m), stock.catch_weight)


def level_for_catch(stock: Stock, numbers: Floats, catch: Floats, max_f: Floats) -> tuple[Floats, Bools]:
    """The F that takes this weight, or `max_f` if that takes less; and where it does."""
    highest = np.broadcast_to(max_f, catch.shape)
    is_capped = catch > catch_at(stock, numbers, highest)
    f = fishing_level(np.where(is_capped, 0, catch), numbers * stock.catch_weight, stock.selectivity, stock.m)
    return np.where(is_capped, highest, f), is_capped


def _in_precision(stock: Stock, rules: Rules, kind: np.dtype[np.floating]) -> Stock:
    """The stock in single or double precision, with a row of selectivity for each rule if any is knife-edge."""
    if (rules.age_at_recruitment != FLEET).any():
        entry = rules.age_at_recruitment[:, None]
        stock = stock._replace(selectivity=np.where(entry == FLEET, stock.selectivity, stock.ages >= entry))
    fields: dict[str, Any] = {
        name: values.astype(kind)
        for name, values in stock._asdict().items()
        if getattr(values, "dtype", None) == "float64"
    }
    return stock._replace(**fields)
