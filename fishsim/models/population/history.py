"""A stock by year and age: what every assessment takes and returns, and the stock at age that its years stand for."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple, Self

import numpy as np

from fishsim.arrays import Bools, Floats, Real
from fishsim.models.population.maturity import Maturity
from fishsim.models.population.stock import Stock, age_one_year, alive_at_spawning

WEIGHTS = ("weight", "catch_weight", "landings_weight")
BIOLOGY = ("m", "maturity", *WEIGHTS)
TIMING = ("f_before_spawning", "m_before_spawning")
QUANTITIES = ("number", "f", *BIOLOGY, "landed_fraction", *TIMING, "catch_number")
RECENT_YEARS = 3
MOST_LATER_YEARS = 2  # the intermediate year and the advice year; biology that goes on longer was made for no forecast


class Window(NamedTuple):
    """The years whose means stand for the future."""

    biology: range
    fishery: range  # for selectivity and discarding

    @property
    def words(self) -> str:
        spans = (f"{years[0]}-{years[-1]}" if len(years) > 1 else str(years[0]) for years in self)
        return " and ".join(dict.fromkeys(spans))


@dataclass(frozen=True, eq=False)
class History:
    """Arrays are [year, age], and NaN where a value is not known.

    `catch_number`, `number` and `f` may have leading axes, for a batch of replicates or refits. Whatever is worked
    out from them then has those axes too.
    """

    years: range
    ages: range
    plus_group: bool
    mean_f_ages: range
    catch_number: Floats
    m: Floats
    weight: Floats  # at the start of the year
    maturity: Floats  # the most that spawns, where there is a `maturity_decline`
    catch_weight: Floats
    landings_weight: Floats
    landed_fraction: Floats
    f_before_spawning: Floats
    m_before_spawning: Floats
    number: Floats  # at the start of the year; NaN until it is assessed, as is `f`
    f: Floats
    maturity_decline: Real = 0.0  # by age: how fast maturity falls with total biomass
    weights_mean_f: bool = False  # whether mean F is weighted by numbers
    pools_years: bool = True  # see `selectivity`
    placeholders: Mapping[str, Bools] = field(default_factory=dict)  # for any of WEIGHTS: the cells that were filled in
    later: Mapping[str, Floats] = field(default_factory=dict)  # for any of BIOLOGY and TIMING: years after the last

    @classmethod
    def of(cls, years: range, ages: range, plus_group: bool, mean_f_ages: range, **given: Any) -> Self:
        """From the fields that are known. By default fish spawn as the year starts, and all the catch is landed."""
        shape = len(years), len(ages)
        arrays: dict[str, Any] = dict.fromkeys(QUANTITIES, np.full(shape, np.nan))
        arrays |= dict.fromkeys(TIMING, np.zeros(shape))
        arrays["landed_fraction"] = np.ones(shape)
        arrays["catch_weight"] = given.get("weight", arrays["weight"])
        arrays["landings_weight"] = given.get("catch_weight", arrays["catch_weight"])
        return cls(years, ages, plus_group, mean_f_ages, **(arrays | given))

    @property
    def true_ages(self) -> range:
        """Those below any plus group."""
        return self.ages[:-1] if self.plus_group else self.ages

    def columns(self, ages: range) -> slice:
        """Where these ages stand."""
        return slice(ages[0] - self.ages[0], ages[-1] + 1 - self.ages[0])

    def rows(self, years: range) -> slice:
        """Where these years stand."""
        return slice(years[0] - self.years[0], years[-1] + 1 - self.years[0])

    # Other histories

    def assessed(self, number: Floats, f: Floats) -> Self:
        """With these estimates."""
        return replace(self, number=number, f=f)

    def replicate(self, which: int | Bools) -> Self:
        """One of a batch, or some."""
        catch = self.catch_number if self.catch_number.ndim == 2 else self.catch_number[which]
        return replace(self, catch_number=catch, number=self.number[which], f=self.f[which])

    def through(self, count: int) -> Self:
        """The first so many years."""
        if count == len(self.years):
            return self
        cut: dict[str, Any] = {name: getattr(self, name)[..., :count, :] for name in QUANTITIES}
        placeholders = {name: cells[:count] for name, cells in self.placeholders.items()}
        return replace(self, years=self.years[:count], placeholders=placeholders, later={}, **cut)

    def from_year(self, year: int) -> Self:
        """Without the earlier years."""
        first = year - self.years[0]
        cut: dict[str, Any] = {name: getattr(self, name)[..., first:, :] for name in QUANTITIES}
        placeholders = {name: cells[first:] for name, cells in self.placeholders.items()}
        return replace(self, years=self.years[first:], placeholders=placeholders, **cut)

    def from_age(self, age: int) -> Self:
        """Without the younger ages. Maturity is fixed as it was, since the total biomass is then another."""
        if age == self.ages[0]:
            return self
        first = age - self.ages[0]
        cut: dict[str, Any] = {name: getattr(self, name)[..., first:] for name in QUANTITIES}
        cut["maturity"] = self.mature()[..., first:]
        cut["placeholders"] = {name: cells[:, first:] for name, cells in self.placeholders.items()}
        cut["later"] = {name: values[:, first:] for name, values in self.later.items()}
        return replace(self, ages=self.ages[first:], maturity_decline=0.0, **cut)

    def with_weights_times(self, factors: Floats) -> Self:
        """Every kind of weight multiplied by its year's factor. Later years have the last."""
        if (factors == 1).all():
            return self
        scaled: dict[str, Any] = {name: getattr(self, name) * factors[:, None] for name in WEIGHTS}
        later = {name: rows * factors[-1] if name in WEIGHTS else rows for name, rows in self.later.items()}
        return replace(self, later=later, **scaled)

    def with_maturity_decline(self, decline: Floats) -> Self:
        """The same shares that spawned, as points on a curve that falls so fast with total biomass."""
        maximum = self.mature() * np.exp(decline * self.total_biomass()[..., None])
        return replace(self, maturity=maximum, maturity_decline=decline)

    def followed_by(self, catch_number: Floats, stock: Stock) -> Self:
        """Not yet assessed, with one more year: this catch [replicate, age], and the stock's biology."""
        earlier = np.broadcast_to(self.catch_number, (len(catch_number), *self.m.shape))
        longer: dict[str, Any] = {"catch_number": np.concatenate([earlier, catch_number[:, None]], axis=1)}
        for name in (*BIOLOGY, *TIMING, "landed_fraction"):
            longer[name] = np.vstack([getattr(self, name), getattr(stock, name)])
        if stock.maturity_curve:
            longer["maturity"][-1] = stock.maturity_curve.maximum
        unknown = np.full(longer["m"].shape, np.nan)
        years = range(self.years[0], self.years[-1] + 2)
        return replace(self, years=years, number=unknown, f=unknown, placeholders={}, later={}, **longer)

    # Series by year

    def mean_f(self) -> Floats:
        """The mean of F over `mean_f_ages`, [..., year]."""
        ages = self.columns(self.mean_f_ages)
        if self.weights_mean_f:
            return np.asarray(np.average(self.f[..., ages], axis=-1, weights=self.number[..., ages] + 1e-300))
        return np.asarray(self.f[..., ages].mean(axis=-1))

    def total_biomass(self) -> Floats:
        """The sum over ages of N x weight, [..., year]."""
        return np.asarray((self.number * self.weight).sum(axis=-1))

    def mature(self) -> Floats:
        """The share of each age that spawns, [..., year, age]."""
        if not np.any(self.maturity_decline):
            return self.maturity
        return Maturity(self.maturity, np.asarray(self.maturity_decline)).at(self.total_biomass())

    def spawners(self) -> Floats:
        """The mature fish that live to spawn, [..., year, age]: N x maturity x exp(-pF F - pM M)."""
        alive = alive_at_spawning(self.f, self.m, self.f_before_spawning, self.m_before_spawning)
        return self.number * self.mature() * alive

    def spawning_biomass(self) -> Floats:
        """The weight of `spawners`, [..., year], in the units of numbers x weight."""
        return np.asarray((self.spawners() * self.weight).sum(axis=-1))

    def pairs(self, lag: int) -> tuple[Floats, Floats]:
        """Each year's spawning biomass, and the number at the first age `lag` years later."""
        return self.spawning_biomass()[: max(len(self.years) - lag, 0)], self.number[lag:, 0]

    # Means over a window of years

    def recent_window(self, count: int = RECENT_YEARS) -> Window:
        """The last so many years, for both the biology and the fishery."""
        return Window(self.years[-count:], self.years[-count:])

    def survivors(self, pooled: bool = False) -> Floats:
        """Numbers [..., age] at the start of the next year, with none yet at the first age.

        With `pooled` the oldest age keeps its own survivors, as a plus group always does.
        """
        z = self.f[..., -1, :] + self.m[-1]
        return age_one_year(self.number[..., -1, :], z, self.plus_group or pooled)

    def selectivity(self, years: range) -> Floats:
        """F at age for a mean F of 1, [..., age]; NaN if nothing was fished.

        With `pools_years` it is the mean F at age over the mean of mean F, as a cohort analysis takes it. Otherwise it
        is the mean of each fished year's ratio, as FLR and EqSim take it.
        """
        f = self.f[..., self.rows(years), :]
        level = self.mean_f()[..., self.rows(years), None]
        with np.errstate(divide="ignore", invalid="ignore"):
            if self.pools_years:
                return np.where(level.any(axis=-2), f.mean(axis=-2) / level.mean(axis=-2), np.nan)
            return np.asarray(np.where(level > 0, f / level, 0).sum(axis=-2) / (level > 0).sum(axis=-2))

    def landed_share(self, years: range) -> Floats:
        """The mean fraction landed, by age. Unless it `pools_years`, the years are weighted by their catch."""
        if self.pools_years:
            return np.asarray(self.landed_fraction[self.rows(years)].mean(axis=0))
        fished = self._fished_rows(years)
        catch = self.catch_number[fished]
        return np.asarray(np.average(self.landed_fraction[fished], 0, np.where(catch.any(axis=0), catch, 1)))

    def _fished_rows(self, years: range) -> list[int]:
        level = self.mean_f()
        return [year - self.years[0] for year in years if level[year - self.years[0]] > 0]

    def fishery_by_year(self, years: range) -> dict[str, Floats]:
        """Selectivity and the fraction landed, [year, age], in the fished years among these."""
        fished = self._fished_rows(years)
        selectivity = self.f[fished] / self.mean_f()[fished, None]
        return {"selectivity": selectivity, "landed_fraction": self.landed_fraction[fished]}

    def biology_by_year(self, years: range) -> dict[str, Floats]:
        """Each of BIOLOGY in these years, [year, age]."""
        return {name: self._in_years(name, years) for name in BIOLOGY}

    def _in_years(self, name: str, years: range) -> Floats:
        """A weight of 0 becomes the mean of its age's others. A later year that lacks a row has the last known."""
        known = self.mature() if name == "maturity" else getattr(self, name)
        if name in self.later:
            known = np.vstack([known, self.later[name]])
        values = known.take(range(years[0] - self.years[0], years[-1] + 1 - self.years[0]), axis=0, mode="clip")
        if name not in WEIGHTS:
            return np.asarray(values)
        usual = _mean_of_some(known, known > 0, 0.0)
        return np.where(values == 0, _mean_of_some(values, values > 0, usual), values)

    def _mean_biology(self, name: str, years: range) -> Floats:
        """A weight that was filled in is left out, unless its age has no other in these years."""
        values = self._in_years(name, years)
        is_real = np.ones(values.shape, dtype=bool)
        if name in self.placeholders:
            filled = self.placeholders[name][self.rows(years)]
            is_real[: len(filled)] = ~filled
        return _mean_of_some(values, is_real, values.mean(axis=0))

    def later_years(self) -> int:
        """How many years after the last have any biology of their own."""
        return max(map(len, self.later.values()), default=0)

    def stock(self, window: Window, pooled: bool = False) -> Stock:
        """The survivors, with the mean biology and fishery of the window. Their first age is yet to be filled."""
        biology: dict[str, Any] = {name: self._mean_biology(name, window.biology) for name in (*BIOLOGY, *TIMING)}
        curve = None
        if np.any(self.maturity_decline):
            rows = np.minimum(np.array(window.biology) - self.years[0], len(self.years) - 1)
            curve = Maturity(self.maturity[rows].mean(axis=0), np.asarray(self.maturity_decline))
        return Stock(
            ages=np.array(self.ages),
            **biology,
            selectivity=self.selectivity(window.fishery),
            landed_fraction=self.landed_share(window.fishery),
            fecundity=np.full(len(self.ages), np.nan),
            number=self.survivors(pooled),
            plus_group=self.plus_group,
            year=self.years[-1] + 1,
            status_quo_f=float(self.mean_f()[-len(window.fishery) :].mean()),
            recent_spawners=tuple(self.spawning_biomass()[-max(self.ages[0], 1) :].tolist()),
            averaged_years=window.words,
            mean_f_ages=self.mean_f_ages,
            maturity_curve=curve,
            later_biology=self.later_biology(),
        )

    def later_biology(self) -> tuple[dict[str, Floats], ...]:
        """For each year after the last, the quantities that are known."""
        years: tuple[dict[str, Floats], ...] = tuple({} for _ in range(self.later_years()))
        for name, rows in self.later.items():
            for known, row in zip(years, rows, strict=False):
                known[name] = row
        return years


def carried_on(name: str, known: Floats, later: Floats) -> Floats:
    """The later rows up to the first that is empty. A gap, or a weight of 0, has the value of the year before."""
    rows = [known[-1]]
    for row in later:
        is_gap = np.isnan(row) | ((row == 0) & (name in WEIGHTS))
        if is_gap.all():
            break
        rows.append(np.where(is_gap, rows[-1], row))
    return np.array(rows)[1:]


def _mean_of_some(values: Floats, counts: Bools, otherwise: Real) -> Floats:
    """The mean over years of the values that count, by age."""
    total = np.where(counts, values, 0).sum(axis=0)
    return np.where(counts.any(axis=0), total / np.maximum(counts.sum(axis=0), 1), otherwise)


def usual_mean_f_ages(ages: range) -> range:
    """From a third of the way up to the last but one."""
    return ages[len(ages) // 3 : -1] if len(ages) > 3 else ages[len(ages) // 3 :]
