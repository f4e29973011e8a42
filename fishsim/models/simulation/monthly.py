"""Stocks and fleets stepped by month (Tillman and Paulik 1972), for all scenarios at once.

The records below describe one scenario. Stacked, each field gains a first axis of scenarios. Months count from the
start of the model's year, rates are per year, weights of fish are in grams, and biomass and catch in tonnes.
"""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple, TypeVar

import numpy as np

from fishsim.arrays import Floats, Real
from fishsim.models.population.catch import exploitation_rate, exploitation_slope, newton
from fishsim.models.population.growth import weight_at_length

GRAMS_A_TONNE = 1e6
NUMBERS = ("start_number", "recruits", "caught_number", "dead_number", "end_number", "eggs")


class AgedStock(NamedTuple):
    numbers: Floats  # by age, as are the next four
    lengths: Floats
    m: Floats
    catchability: Floats  # F from one standard boat that fishes every day
    eggs: Floats  # from one spawning, for each fish of either sex
    birthdays: Floats  # by month, the share of each age that moves up
    spawnings: Floats  # by month
    first_recruits: Floats  # for each month until the model's own eggs recruit
    recruit_length: Real
    asymptotic_length: Real
    k: Real
    weight_coefficient: Real
    weight_exponent: Real
    egg_survival: Real
    biomass: Real  # at which the ratio is 1
    ratios: Floats
    multipliers: Floats


class ConstantStock(NamedTuple):
    biomass: Real
    catchability: Real  # the share that one standard boat takes in a whole month


class Access(NamedTuple):
    availability: Floats  # by month
    closed: Floats  # the share of each month
    quota: Real  # for a year; infinite if there is none


class Work(NamedTuple):
    """What one fleet can bring to bear on one stock, by month."""

    boats: Floats
    days: Floats
    power: Floats
    hold: Floats  # tonnes a boat a day; infinite if there is no limit
    share: Real = 1.0  # of a switching fleet's boats, in a month when its own stock is wholly closed


class Posting(NamedTuple):
    fleet: str
    stock: str
    instead_of: str | None = None  # the stock whose closure sends the fleet here


class Scenario(NamedTuple):
    stocks: dict[str, AgedStock | ConstantStock]
    access: dict[str, Access]
    work: dict[Posting, Work]


class History(NamedTuple):
    """Series by [scenario, month]."""

    stocks: dict[str, dict[str, Floats]]
    fleets: dict[Posting, dict[str, Floats]]


_Record = TypeVar("_Record", bound=tuple[Any, ...])


def _stacked(records: Sequence[_Record]) -> _Record:
    fields = []
    for values in zip(*records, strict=True):
        longest = max(map(np.size, values))  # tables of multipliers may differ in length
        even = [v if np.size(v) == longest else np.pad(v, (0, longest - np.size(v)), "edge") for v in values]
        fields.append(np.array(even, dtype=float))
    return type(records[0])(*fields)


class _Aged:
    def __init__(self, stock: AgedStock, months: int) -> None:
        self._stock = stock
        self._numbers = stock.numbers.copy()
        self._lengths = stock.lengths.copy()
        self._m = stock.m / 12
        self._delay = stock.first_recruits.shape[1]
        self._recruits = np.vstack([stock.first_recruits.T, np.zeros((months, len(stock.numbers)))])
        gaps = np.diff(stock.ratios)
        self._slopes = np.diff(stock.multipliers) / np.where(gaps > 0, gaps, 1)

    def begin(self, step: int, availability: Floats) -> dict[str, Floats]:
        """Birthdays, recruitment and spawning."""
        stock = self._stock
        start = self._numbers.sum(axis=1)
        recruits = self._recruits[step]
        moving = self._numbers * stock.birthdays[:, step % 12, None]
        self._aged_out = moving[:, -1]
        joining = np.column_stack([recruits, moving[:, :-1]])
        their_lengths = np.column_stack([stock.recruit_length, self._lengths[:, :-1]])
        self._numbers += joining - moving
        self._lengths += (their_lengths - self._lengths) * joining / np.where(self._numbers > 0, self._numbers, 1)
        grams = weight_at_length(self._lengths, np.c_[stock.weight_coefficient], np.c_[stock.weight_exponent])
        self._biomass = self._numbers * grams / GRAMS_A_TONNE
        self._catchability = stock.catchability * availability[:, None] / 12
        biomass = self._biomass.sum(axis=1)
        eggs = stock.spawnings[:, step % 12] * (self._numbers * stock.eggs).sum(axis=1)
        # Straight between the tabulated ratios, and level beyond them.
        along = np.clip((biomass / stock.biomass)[:, None], stock.ratios[:, :-1], stock.ratios[:, 1:])
        multiplier = stock.multipliers[:, 0] + (self._slopes * (along - stock.ratios[:, :-1])).sum(axis=1)
        self._recruits[step + self._delay] = eggs * stock.egg_survival * np.maximum(multiplier, 0)
        return {"biomass": biomass, "start_number": start, "recruits": recruits, "eggs": eggs}

    def catch(self, effort: Floats) -> Floats:
        return np.asarray((self._biomass * exploitation_rate(self._catchability * effort[:, None], self._m)).sum(1))

    def catch_slope(self, effort: Floats) -> Floats:
        slopes = exploitation_slope(self._catchability * effort[:, None], self._m) * self._catchability
        return np.asarray((self._biomass * slopes).sum(axis=1))

    def end(self, effort: Floats, shares: Floats, kept: Floats) -> dict[str, Floats]:
        """Deaths and growth. By [fleet, scenario], `shares` are of the effort, and `kept` of what each could catch."""
        stock = self._stock
        f = self._catchability * effort[:, None]
        netted = self._numbers * exploitation_rate(f, self._m)
        excess = netted * (shares * (1 - kept))[..., None]
        returned = (excess * np.exp(-self._m * (1 - kept)[..., None])).sum(axis=0)
        dead = self._numbers * exploitation_rate(self._m, f) + excess.sum(axis=0) - returned
        self._numbers = self._numbers * np.exp(-f - self._m) + returned
        self._lengths += (np.c_[stock.asymptotic_length] - self._lengths) * -np.expm1(-np.c_[stock.k] / 12)
        return {
            "caught_number": netted.sum(axis=1) * (shares * kept).sum(axis=0),
            "dead_number": dead.sum(axis=1) + self._aged_out,
            "end_number": self._numbers.sum(axis=1),
        }


class _Constant:
    def __init__(self, stock: ConstantStock) -> None:
        self._stock = stock

    def begin(self, step: int, availability: Floats) -> dict[str, Floats]:
        self._catch_rate = self._stock.biomass * self._stock.catchability * availability
        return {"biomass": np.asarray(self._stock.biomass)}

    def catch(self, effort: Floats) -> Floats:
        return self._catch_rate * effort

    def catch_slope(self, effort: Floats) -> Floats:
        return self._catch_rate

    def end(self, effort: Floats, shares: Floats, kept: Floats) -> dict[str, Floats]:
        return {}


def _time_to_quota(stock: _Aged | _Constant, effort: Floats, shares: Floats, capacity: Floats, left: Floats) -> Floats:
    """The share of their days in which the fleets land what is left of the quota; 1 if they cannot."""
    over = np.minimum(shares * stock.catch(effort), capacity).sum(axis=0) > left
    if not over.any():
        return np.ones(len(left))
    target = np.where(over, left, 0.0)

    def miss_and_slope(time: Floats) -> tuple[Floats, Floats]:
        catch = shares * stock.catch(effort * time)
        slope = shares * stock.catch_slope(effort * time) * effort
        full = np.where(time > 0, catch / np.where(time > 0, time, 1), slope) > capacity
        limit = np.where(full, capacity, 0)
        return np.where(full, limit * time, catch).sum(axis=0) - target, np.where(full, limit, slope).sum(axis=0)

    return np.where(over, newton(miss_and_slope, np.zeros(len(left)), target), 1.0)


def _harvest(
    stock: _Aged | _Constant, boat_days: Floats, power: Floats, hold: Floats, left: Floats
) -> tuple[Floats, dict[str, Floats], dict[str, Floats]]:
    """Fish for a month: the share of the days that the quota allowed, the fleets' figures, and the stock's."""
    efforts = boat_days * power
    capacity = boat_days * np.where(boat_days > 0, hold, 0)
    effort = efforts.sum(axis=0)
    shares = efforts / np.where(effort > 0, effort, 1)
    time = _time_to_quota(stock, effort, shares, capacity, left) * (left > 0)
    possible = shares * stock.catch(effort * time)
    capacity = np.where(time > 0, capacity, 0) * time
    catch = np.minimum(possible, capacity)
    deaths = stock.end(effort * time, shares, catch / np.where(possible > 0, possible, 1))
    return time, {"boat_days": boat_days * time, "catch": catch, "capacity": capacity}, deaths


def _record(series: dict[str, list[Floats]], values: Mapping[str, Floats]) -> None:
    for name, value in values.items():
        series.setdefault(name, []).append(value)


def simulate_months(scenarios: Sequence[Scenario], years: int, days_in_month: float) -> History:
    """Step every scenario through the months, in the order of docs/monthly.md (Tillman and Paulik 1972).

    F = catchability x selectivity x availability x boats x power x days / `days_in_month`, and the catch is
    Baranov's, cut to the fleets' holds and to the quota. Biomass and catch are in tonnes.
    """
    first = scenarios[0]
    access = {name: _stacked([one.access[name] for one in scenarios]) for name in first.stocks}
    work = {posting: _stacked([one.work[posting] for one in scenarios]) for posting in first.work}
    stocks: dict[str, _Aged | _Constant] = {}
    # A stock that fleets switch to is fished once their own has been.
    for name in sorted(first.stocks, key=lambda name: any(p.instead_of and p.stock == name for p in work)):
        stock = _stacked([one.stocks[name] for one in scenarios])
        stocks[name] = _Aged(stock, 12 * years) if isinstance(stock, AgedStock) else _Constant(stock)
    by_stock: dict[str, dict[str, list[Floats]]] = {name: {} for name in first.stocks}
    by_posting: dict[Posting, dict[str, list[Floats]]] = {posting: {} for posting in work}
    left: dict[str, Floats] = {}
    opened: dict[str, Floats] = {}
    for step in range(12 * years):
        month = step % 12
        for name, fished in stocks.items():
            if month == 0:
                left[name] = np.asarray(access[name].quota)
            start = fished.begin(step, access[name].availability[:, month])
            season = 1 - access[name].closed[:, month]
            postings = [posting for posting in work if posting.stock == name]
            boat_days, power, hold = np.zeros((3, len(postings), len(scenarios)))
            for row, posting in enumerate(postings):
                fleet = work[posting]
                free = 1 - opened[posting.instead_of] if posting.instead_of else 1.0
                present = season * np.where(free == 1, fleet.share, free)
                boat_days[row] = fleet.boats[:, month] * fleet.days[:, month] * present
                power[row] = fleet.power[:, month] / days_in_month
                hold[row] = fleet.hold[:, month]
            time, landings, deaths = _harvest(fished, boat_days, power, hold, left[name])
            catch = landings["catch"].sum(axis=0)
            opened[name] = season * time
            left[name] = np.where(time < 1, 0.0, left[name] - catch)
            _record(by_stock[name], start | deaths | {"catch": catch, "share_open": opened[name]})
            for row, posting in enumerate(postings):
                _record(by_posting[posting], {key: values[row] for key, values in landings.items()})
    return History(
        {name: {key: np.array(rows).T for key, rows in series.items()} for name, series in by_stock.items()},
        {name: {key: np.array(rows).T for key, rows in series.items()} for name, series in by_posting.items()},
    )
