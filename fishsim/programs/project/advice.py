"""ICES's advice rule, and the figures of each catch scenario."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from fishsim.arrays import Floats
from fishsim.models.population.stock import Stock
from fishsim.programs.project.scenarios import AdviceInput, Scenario
from fishsim.programs.project.targets import Target

# Given the advice year's target: F and SSB, each for the intermediate year, the advice year and the next.
Trial = Callable[[Target], tuple[Floats, Floats]]


class Advised(NamedTuple):
    scenario: Scenario
    step: str  # the last that bound: fmsy, btrigger, blim or closure


def advise(points: dict[str, float], year: int, trial: Trial) -> Advised | None:
    """Fmsy, times SSB / Btrigger below that; and less still, if that would leave an SSB under Blim."""
    if "fmsy" not in points:
        return None
    fmsy = points["fmsy"]
    advised = Advised(Scenario("MSY approach: Fmsy", Target(fmsy, "f")), "fmsy")

    def ssb_under(f: float) -> Floats:
        return trial(Target(f, "f"))[1]

    if ssb_under(fmsy)[1] < points.get("btrigger", 0):
        from scipy.optimize import brentq

        # Where fishing comes before spawning, the SSB that sets F also depends on it.
        f = brentq(lambda f: f - fmsy * min(ssb_under(f)[1] / points["btrigger"], 1), 0, fmsy, xtol=1e-13)
        advised = Advised(Scenario("MSY approach: Fmsy x SSB / Btrigger", Target(f, "f")), "btrigger")
    blim = points.get("blim", 0)
    if ssb_under(advised.scenario.target.value)[2] >= blim:
        return advised
    if ssb_under(0.0)[2] <= blim:
        return Advised(Scenario("MSY approach: no catch", Target(0.0, "f")), "closure")
    f = trial(Target(blim, "spawning_biomass"))[0][1]
    return Advised(Scenario(f"MSY approach: SSB ({year + 1}) = Blim", Target(f, "f")), "blim")


def scenario_columns(advice: AdviceInput, stock: Stock, outcome: dict[str, Floats]) -> dict[str, Floats]:
    """By scenario. `outcome` is [scenario, year], from the intermediate year."""
    catch, landings, f = (outcome[name][:, 1] for name in ("catch", "yield", "f"))
    ssb = outcome["spawning_biomass"]
    landed = landed_share_of_f(stock)
    compared = catch if advice.tac_of == "catch" else landings
    return {
        "catch": catch,
        "landings": landings,
        "discards": discards_of(catch, landings),
        "f": f,
        "f_landings": f * landed,
        "f_discards": f * (1 - landed),
        "spawning_biomass": ssb[:, 2],
        "ssb_change": _change(ssb[:, 2], ssb[:, 1]),
        "tac_change": _change(compared, advice.previous_tac),
        "advice_change": _change(compared, advice.previous_advice),
    }


def discards_of(catch: Floats, landings: Floats) -> Floats:
    """With no trace of rounding where all is landed."""
    return np.where(np.isclose(catch, landings, rtol=1e-12, atol=0), 0.0, catch - landings)


def landed_share_of_f(stock: Stock) -> float:
    """Over the ages of mean F, or over all if those are not known."""
    counts = np.isin(stock.ages, stock.mean_f_ages or stock.ages) * stock.selectivity
    return float(counts @ stock.landed_fraction / counts.sum()) if counts.any() else 1.0


def _change(new: Floats, old: Floats | float) -> Floats:
    """In percent. There is none from 0."""
    return np.asarray(100 * (new / np.where(np.greater(old, 0), old, np.nan) - 1))
