"""Per-recruit curves, and the fishing mortalities that mark them. Each is solved; one that is not there is NaN."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from fishsim.arrays import Floats
from fishsim.models.population.catch import mean_abundance
from fishsim.models.population.equilibrium import equilibrium_spawners, largest_steady_size, recruits_per_spawner
from fishsim.models.population.stock import Stock, total

PerRecruit = Callable[[Floats], dict[str, Floats]]
Function = Callable[[Floats], Floats]
HIGHEST_F = 50.0  # at the most selected age; nothing is sought above it
FREAK_SELECTIVITY = 10.0  # as a multiple of mean F
_ONE_SIDED = np.array([-25, 48, -36, 16, -3]) / 12  # a fourth-order derivative that needs no F below 0


def thompson_bell(stock: Stock, f: Floats) -> dict[str, Floats]:
    """Catch, yield, biomass and eggs for each recruit at the first age, in the shape of `f`.

    One recruit leaves l(a) = exp(-the sum of Z before age a) fish at each age. Yield per recruit is the sum of l x E
    x the landed weight, and spawners per recruit that of l x maturity x weight (Thompson and Bell 1934).
    """
    return stock._replace(maturity_curve=None).outcome(stock.steady_numbers(f), f)


def per_recruit_of(stock: Stock, recruits: Function | None) -> PerRecruit:
    """Thompson and Bell's model. Maturity that falls with biomass is taken at each F's steady state under the curve."""
    curve = stock.maturity_curve
    if curve is None or recruits is None:
        return partial(thompson_bell, stock)

    def at_steady_state(f: Floats) -> dict[str, Floats]:
        alive, f_at_age = stock.steady_numbers(f), f[..., None] * stock.selectivity
        biomass = total(alive, stock.weight)[..., None]
        most = stock._replace(maturity=curve.maximum, maturity_curve=None).spawners(alive, f_at_age) * stock.weight

        def next_recruits(number: Floats) -> Floats:
            parts = (
                most[..., curve.decline == decline].sum(axis=-1)[..., None] * np.exp(-decline * biomass * number)
                for decline in set(curve.decline.tolist())
            )
            return recruits(number * sum(parts))

        steady = np.nan_to_num(largest_steady_size(next_recruits))
        return thompson_bell(stock._replace(maturity=curve.at(steady * biomass[..., 0])), f)

    return at_steady_state


class BevertonHolt(NamedTuple):
    """The analytic model: cubic von Bertalanffy weight, and knife-edge capture. Ages are in years."""

    asymptotic_weight: float
    k: float
    t0: float
    m: float
    age_at_recruitment: float
    age_at_capture: float
    last_age: float = np.inf
    age_at_maturity: float = np.nan

    def _biomass(self, f: Floats, start: float) -> Floats:
        """The integral of numbers times weight, from this age to the last."""
        capture = max(self.age_at_capture, self.age_at_recruitment)
        start = min(max(start, self.age_at_recruitment), self.last_age)
        fished = max(start, capture)
        total = np.zeros(f.shape)
        for first, last, z in ((start, fished, self.m + 0 * f), (fished, self.last_age, self.m + f)):
            alive = np.exp(-self.m * (first - self.age_at_recruitment) - f * max(first - capture, 0))
            for power, factor in enumerate((1, -3, 3, -1)):
                rate, span = z + power * self.k, last - first
                years = 1 / rate if np.isinf(span) else span * mean_abundance(rate * span)
                total += alive * factor * np.exp(-power * self.k * (first - self.t0)) * years
        return self.asymptotic_weight * total

    def per_recruit(self, f: Floats) -> dict[str, Floats]:
        """Yield and biomass for each recruit, in the units of the asymptotic weight and the shape of `f`.

        Yield is F x the integral of N(t) W(t) from the age at capture on, with W(t) = Winf (1 - exp(-k (t - t0)))^3
        (Beverton and Holt 1957).
        """
        landed, unknown = f * self._biomass(f, self.age_at_capture), np.full(f.shape, np.nan)
        spawners = unknown if np.isnan(self.age_at_maturity) else self._biomass(f, self.age_at_maturity)
        total = self._biomass(f, self.age_at_recruitment)
        return {
            "catch": landed,
            "yield": landed,
            "spawning_biomass": spawners,
            "total_biomass": total,
            "eggs": unknown,
        }


def _slope(function: Function, f: Floats) -> Floats:
    step = 1e-4 * (f + 0.1)
    return np.asarray(function(f[..., None] + step[..., None] * np.arange(5)) @ _ONE_SIDED / step)


def _first_fall_to_zero(function: Function, grid: Floats) -> float:
    from scipy.optimize import brentq

    values = function(grid)
    if not (values[0] > 0 and (values <= 0).any()):
        return np.nan
    after = int((values <= 0).argmax())
    ends = [float(function(np.array(f))) for f in grid[after - 1 : after + 1]]
    if ends[0] * ends[1] >= 0:  # the root is on a grid point, to rounding
        return float(grid[after - (abs(ends[0]) < abs(ends[1]))])
    return float(brentq(lambda f: function(np.array(f)), grid[after - 1], grid[after], xtol=1e-13))


def _peak(function: Function, grid: Floats) -> float:
    """Where the function is highest, unless that is at the end of the grid."""
    from scipy.optimize import minimize_scalar

    values = np.nan_to_num(function(grid))
    top = int(values.argmax())
    if (
        top == 0
        or not np.isfinite(function(grid[top - 1 : top + 2])).all()
        or not values[top] > values[-1] * (1 + 1e-9)
    ):
        return np.nan
    bounds = grid[top - 1], grid[top + 1]
    peak = minimize_scalar(lambda x: -function(np.array(x)), bounds=bounds, options={"xatol": 1e-12 * grid[top]})
    return float(peak.x)


def equilibrium(per_recruit: PerRecruit, recruits: Function, f: Floats) -> dict[str, Floats]:
    """The steady state of the whole stock at each F, under a spawner-recruit curve.

    Spawning biomass solves S = R(S) x spawners per recruit, and each total is R(S) x its value per recruit
    (Sissenwine and Shepherd 1987).
    """
    each = per_recruit(f)
    spawners = equilibrium_spawners(recruits, each["spawning_biomass"])
    number = np.where(spawners == 0, 0.0, recruits(spawners))
    return {"recruits": number} | {name: number * values for name, values in each.items()}


def top_selectivity_of(stock: Stock) -> float:
    """The scale of F. Where F is a mean over some ages, a freak at another must not cut the search short."""
    top = float(stock.selectivity.max())
    return min(top, FREAK_SELECTIVITY) if stock.mean_f_ages else top


def f40_of(stock: Stock) -> float:
    """F40%, by which the effect of a guess about a stock is measured."""
    return f_at_spawner_share(per_recruit_of(stock, None), top_selectivity_of(stock), 0.4)


def _grid(top_selectivity: float) -> Floats:
    return np.asarray(np.r_[0, np.geomspace(1e-4, HIGHEST_F, 300)] / top_selectivity)


def f_at_spawner_share(per_recruit: PerRecruit, top_selectivity: float, share: float) -> float:
    """The F that leaves this share of the unfished spawning biomass per recruit."""
    level = share * float(per_recruit(np.array(0.0))["spawning_biomass"])
    return _first_fall_to_zero(lambda f: per_recruit(f)["spawning_biomass"] - level, _grid(top_selectivity))


def reference_points(
    per_recruit: PerRecruit, top_selectivity: float, shares: Sequence[float], recruits: Function | None
) -> dict[str, float]:
    """F0.1, Fmax, F at each percentage of unfished spawners and, with a curve, Fmsy and Fcrash."""
    grid = _grid(top_selectivity)

    def landed(f: Floats) -> Floats:
        return per_recruit(f)["yield"]

    def spawners_above(level: float) -> Function:
        return lambda f: per_recruit(f)["spawning_biomass"] - level

    origin = _slope(landed, grid[0])
    points = {
        "f0.1": _first_fall_to_zero(lambda f: _slope(landed, f) - 0.1 * origin, grid),
        "fmax": _peak(landed, grid),
    }
    points |= {f"f{share:g}": f_at_spawner_share(per_recruit, top_selectivity, share / 100) for share in shares}
    if recruits:
        points["fmsy"] = _peak(lambda f: equilibrium(per_recruit, recruits, f)["yield"], grid)
        best = _best_success(recruits)
        points["fcrash"] = _first_fall_to_zero(spawners_above(1 / best), grid) if 0 < best < np.inf else np.nan
    return points


def _best_success(recruits: Function) -> float:
    """The most recruits that a unit of spawners can give; infinite if that has no bound."""
    spawners, success = recruits_per_spawner(recruits)
    if success.max() == np.inf or success[-1] > success[:-1].max() * (1 + 1e-9):
        return np.inf
    if success[0] >= success.max() * (1 - 1e-9):
        return float(success[0]) if success[0] <= success[50] * (1 + 1e-3) else np.inf
    peak = np.array(_peak(lambda s: recruits(s) / s, spawners))
    return float(recruits(peak) / peak)
