"""Where the recruits of `mse` come from: a given curve, or a bootstrap of three on the stock's own history."""

from typing import Any, NamedTuple

import numpy as np

from fishsim.arrays import Floats
from fishsim.errors import InputError, Notes, listing
from fishsim.models.fitting import curve_weighting
from fishsim.models.fitting.curve_weighting import CURVES, FORM, PARAMETERS, CurveFits
from fishsim.models.population.history import History
from fishsim.models.population.recruitment import TOTAL_BIOMASS, Curve, Scatter
from fishsim.models.population.stock import Stock
from fishsim.models.simulation.histories import Chance
from fishsim.programs.common.chance import read_chance
from fishsim.programs.common.curve_settings import as_stated
from fishsim.programs.common.joining import Joined, join
from fishsim.readers.declarations import Settings
from fishsim.readers.stocks.curve import read_curve
from fishsim.readers.stocks.environment import read_environment

_RESAMPLES, _FEWEST_PAIRS, _FEW_PAIRS = 2000, 5, 15
_MOST_SIGMAS = 3.0


class Pairs(NamedTuple):
    years: range  # of spawning
    spawners: Floats
    recruits: Floats


class Recruitment(NamedTuple):
    joined: Joined
    chance: Chance
    environment: dict[str, Floats]
    pairs: Pairs | None  # if the stock has a history, and they are needed
    weights: list[dict[str, Any]]  # of a bootstrap: each curve's fit to all the pairs, and its share of the resamples
    stated_rho: float | None


def read_recruitment(section: Settings, stock: Stock, history: History | None, years: int, notes: Notes) -> Recruitment:
    own = Settings(section, section.place, section.declared.values())
    is_estimated = "rho" in own and own["rho"].text() == "estimated"
    if is_estimated:
        del own["rho"]
    rho = own.number("rho", None, own.bounds("rho"))
    is_bootstrap = "recruitment" not in own or own["recruitment"].value == "bootstrap"
    lag = own.value("recruit_lag", int(stock.ages[0]))
    pairs = _pairs(own, history, lag, notes) if is_bootstrap or (own.flag("ices") and history) else None
    if is_bootstrap and pairs:
        return _bootstrapped(own, stock, pairs, lag, rho, notes)
    for key in sorted(own.keys() & ({"curves"} if pairs else {"curves", "recruitment_years"})):
        own[key].fail("this goes with --recruitment bootstrap")
    joined, environment = _given_curve(own, stock, years, notes)
    if is_estimated and not joined.curve.scatter:
        section["rho"].fail("a formula has no residuals to estimate this from; give a number")
    if "replay" in own:
        return Recruitment(joined, Chance(1, 0), environment, pairs, [], rho)
    size = float(np.nan_to_num(joined.settled["unfished_spawning_biomass"])) or stock.unfished_spawners(
        stock.recruits or 1
    )
    chance = read_chance(own, joined.curve, min(map(len, environment.values()), default=0), size, notes)
    return Recruitment(joined, chance._replace(most_sigmas=_MOST_SIGMAS), environment, pairs, [], rho)


def _given_curve(section: Settings, stock: Stock, years: int, notes: Notes) -> tuple[Joined, dict[str, Floats]]:
    node, is_drawn = section["recruitment"], section.value("deviates") == "environment"
    environment = read_environment(section, *((None, 1) if is_drawn else (stock.year, years)))
    curve = as_stated(read_curve(node, environment), section, has_chance=True)
    if TOTAL_BIOMASS in curve.formula.variables():
        node.fail("here a curve can depend on spawning biomass and the environment, and not on TPOP")
    stated = {name: np.mean(series.rows, axis=1) for name, series in environment.by_variable().items()}
    series = {name: values for name, values in stated.items() if name in curve.series}
    if missing := sorted(curve.series - series.keys() - curve.mean_environment.keys()):
        node.fail(f"the curve needs {listing(missing)}; give the series under environment")
    if at_means := {name: np.array([curve.mean_environment[name]]) for name in curve.series - series.keys()}:
        if is_drawn:
            section["deviates"].fail("give the series to resample under environment")
        notes.warn(
            node.place, "the curve is taken at the mean environment; to vary that, give the series under environment"
        )
    if unused := stated.keys() - series.keys():
        notes.warn(section["environment"].place, f"the curve does not read {listing(sorted(unused))}")
    means = {name: float(values.mean()) for name, values in series.items()}
    curve = curve._replace(mean_environment={**means, **curve.mean_environment})
    if "recruit_lag" in section:
        age = int(stock.ages[0]) if curve.recruit_age is None else curve.recruit_age
        curve = curve._replace(lag=section.value("recruit_lag"), recruit_age=age)
    return join(stock, curve, node.place, notes), series | at_means


def _pairs(section: Settings, history: History | None, lag: int, notes: Notes) -> Pairs:
    place = section.place_of("recruitment_years" if "recruitment_years" in section else "recruitment")
    if not history:
        raise InputError(place, "this stock has no history to fit curves to; give a curve with --recruitment")
    spawners, recruits = history.pairs(lag)
    years = np.array(history.years[: len(spawners)])
    first, last = section.value("recruitment_years", (-np.inf, np.inf))
    is_chosen, is_known = (years >= first) & (years <= last), (spawners > 0) & (recruits > 0)
    if (unknown := years[is_chosen & ~is_known]).size:
        notes.warn(place, f"the spawners or recruits of {listing(unknown)} are 0, and are left out of the curves")
    if (count := (kept := is_chosen & is_known).sum()) < _FEWEST_PAIRS:
        raise InputError(
            place, f"there are {count} pairs of spawners and recruits, and the curves need {_FEWEST_PAIRS}"
        )
    if count < _FEW_PAIRS:
        notes.warn(place, f"{count} pairs of spawners and recruits say little of the curve; try a given one too")
    return Pairs(range(years[kept][0], years[kept][-1] + 1), spawners[kept], recruits[kept])


def _bootstrapped(
    section: Settings, stock: Stock, pairs: Pairs, lag: int, rho: float | None, notes: Notes
) -> Recruitment:
    for key in sorted(
        section.keys() & {"predicts", "recruits_in", "environment", "parameter_draws", "replay", "block"}
    ):
        section[key].fail("this goes with a given curve, and not with the bootstrap")
    if section.value("deviates") != "lognormal":
        section["deviates"].fail("the bootstrap has lognormal deviates; for others, fit a curve with recruit")
    names = [
        name for name in CURVES if name in {n.replace("segmented", "hockey-stick") for n in section.value("curves")}
    ]
    data, whole = (pairs.spawners, pairs.recruits), np.ones((1, len(pairs.spawners)))
    counts = curve_weighting.resampled_counts(len(pairs.spawners), _RESAMPLES, section.value("seed"))
    with np.errstate(all="ignore"):
        drawn = curve_weighting.best_curves(*data, counts, names)
        each = [curve_weighting.best_curves(*data, whole, [name]) for name in names]
    curve = fitted_curve(min(each, key=lambda fit: fit.sigma[0]), lag)._replace(recruit_age=int(stock.ages[0]))
    chance = Chance(
        section.value("replicates"),
        section.value("seed"),
        sigma=section.value("sigma", float(drawn.sigma.mean())),
        rho=float(drawn.rho.mean()) if rho is None else rho,
        about_median=True,
        catch_cv=section.value("catch_cv"),
        draws={name: tuple(values.tolist()) for name, values in zip(PARAMETERS, drawn.parameters.T, strict=True)},
        sigma_by_draw=() if "sigma" in section else tuple(drawn.sigma.tolist()),
        rho_by_draw=tuple(drawn.rho.tolist()) if rho is None else (),
        most_sigmas=_MOST_SIGMAS,
    )
    weights = [_weight_row(fit, float((drawn.curve == fit.curve[0]).mean())) for fit in each]
    return Recruitment(join(stock, curve, section.place_of("recruitment"), notes), chance, {}, pairs, weights, rho)


def fitted_curve(fit: CurveFits, lag: int) -> Curve:
    parameters = dict(zip(PARAMETERS, fit.parameters[0].tolist(), strict=True))
    scatter = Scatter(float(fit.sigma[0]), float(fit.rho[0]))
    return Curve(FORM, parameters, lag=lag, recruits_in="numbers", scatter=scatter, predicts="median")


def _weight_row(fit: CurveFits, weight: float) -> dict[str, Any]:
    """In the parameters that `recruit` has, so that the two can be compared."""
    (a, b, c, d), name = fit.parameters[0], CURVES[fit.curve[0]]
    own = (a, c) if name == "hockey-stick" else (a, b) if name == "ricker" else (a / d, 1 / d)
    return {"model": name, "weight": weight, "a": own[0], "b": own[1], "sigma": fit.sigma[0], "rho": fit.rho[0]}
