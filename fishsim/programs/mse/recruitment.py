"""Where the recruits of `mse` come from: a given curve, or a bootstrap of three on the stock's own history."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from fishsim.arrays import Floats
from fishsim.errors import InputError, Notes, listing
from fishsim.models.assessment.assessed import AssessedStock
from fishsim.models.fitting import curve_weighting
from fishsim.models.fitting.curve_weighting import CURVES, CurveFits
from fishsim.models.population.history import History
from fishsim.models.population.recruitment import MIXTURE, Curve, Scatter, in_mixture
from fishsim.models.simulation.deviates import ErrorModel
from fishsim.programs.common.error_model import read_error_model
from fishsim.programs.common.joining import Joined, join, usual_recruit_age
from fishsim.programs.mse.given_curve import GivenCurve, curve_with_series_in_order, is_bootstrap
from fishsim.readers.declarations import Settings

_RESAMPLES = 2000
_FEWEST_PAIRS = 5
_FEW_PAIRS = 15
_MOST_SIGMAS = 3.0
_OF_A_GIVEN_CURVE = {"predicts", "recruits_in", "environment", "parameter_draws", "replay", "block"}


class Pairs(NamedTuple):
    years: range  # of spawning
    ssb: Floats
    recruits: Floats


class Recruitment(NamedTuple):
    joined: Joined
    errors: ErrorModel
    environment: dict[str, Floats]
    pairs: Pairs | None  # if the stock has a history, and they are needed
    weights: list[dict[str, Any]]  # of a bootstrap: each curve's fit to all the pairs, and its share of the resamples
    stated_rho: float | None
    alone: Mapping[str, ErrorModel] = {}  # of a bootstrap of several curves: the errors with each as the only one


def read_recruitment(
    settings: Settings, assessed: AssessedStock, given: GivenCurve | None, years: int, notes: Notes
) -> Recruitment:
    """`given` is the curve, if it has been read already."""
    section = Settings(settings, settings.place, settings.declared.values())
    is_rho_estimated = "rho" in section and section["rho"].text() == "estimated"
    if is_rho_estimated:
        del section["rho"]
    rho = section.number("rho", None, section.bounds("rho"))
    lag = section.value("recruit_lag", int(assessed.stock.ages[0]))
    if is_bootstrap(section):
        of_the_rules = {"environment", "block"} if given else set()
        for key in sorted(section.keys() & _OF_A_GIVEN_CURVE - of_the_rules):
            section[key].fail("this goes with a given curve, and not with the bootstrap")
        return _bootstrapped(section, assessed, lag, rho, notes)

    pairs = None
    if section.flag("ices") and assessed.history:  # for the hockey stick of Flim
        pairs = _pairs(section, assessed.history, lag, notes)
    of_no_use = {"curves"} if pairs else {"curves", "recruitment_years"}
    for key in sorted(section.keys() & of_no_use):
        section[key].fail("this goes with --recruitment bootstrap")
    given = given or curve_with_series_in_order(section, assessed.stock, years, notes)
    joined = _joined(section, assessed, given, notes)
    environment = given.in_order or {}
    if is_rho_estimated and not joined.curve.scatter:
        settings["rho"].fail("a formula has no residuals to estimate this from; give a number")
    if "replay" in section:
        return Recruitment(joined, ErrorModel(replicates=1, seed=0), environment, pairs, [], rho)
    size = joined.settled["unfished_spawning_biomass"]
    if not size > 0:
        size = assessed.stock.unfished_spawners(assessed.stock.recruits or 1)
    observed_years = min(map(len, environment.values()), default=0)
    errors = read_error_model(section, joined.curve, observed_years, float(np.nan_to_num(size)), notes, given.outlook)
    return Recruitment(joined, errors._replace(most_sigmas=_MOST_SIGMAS), environment, pairs, [], rho)


def _joined(section: Settings, assessed: AssessedStock, given: GivenCurve, notes: Notes) -> Joined:
    curve = given.curve
    if "recruit_lag" in section:
        age = usual_recruit_age(assessed.stock) if curve.recruit_age is None else curve.recruit_age
        curve = curve._replace(lag=section.value("recruit_lag"), recruit_age=age)
    climate = given.outlook.as_observed if given.outlook else None
    return join(assessed.stock, assessed.history, curve, section["recruitment"].place, notes, climate=climate)


def _pairs(section: Settings, history: History | None, lag: int, notes: Notes) -> Pairs:
    place = section.place_of("recruitment_years" if "recruitment_years" in section else "recruitment")
    if not history:
        raise InputError(place, "this stock has no history to fit curves to; give a curve with --recruitment")
    ssb, recruits = history.pairs(lag)
    years = np.array(history.years[: len(ssb)])
    first, last = section.value("recruitment_years", (-np.inf, np.inf))
    is_chosen = (years >= first) & (years <= last)
    is_known = (ssb > 0) & (recruits > 0)
    if (unknown := years[is_chosen & ~is_known]).size:
        notes.note(place, f"the SSB or recruits of {listing(unknown)} are 0, and are left out of the curves")
    kept = is_chosen & is_known
    count = kept.sum()
    if count < _FEWEST_PAIRS:
        raise InputError(place, f"there are {count} pairs of SSB and recruits, and the curves need {_FEWEST_PAIRS}")
    if count < _FEW_PAIRS:
        notes.warn(place, f"{count} pairs of SSB and recruits say little of the curve; try a given one too")
    return Pairs(range(years[kept][0], years[kept][-1] + 1), ssb[kept], recruits[kept])


def _bootstrapped(section: Settings, assessed: AssessedStock, lag: int, rho: float | None, notes: Notes) -> Recruitment:
    pairs = _pairs(section, assessed.history, lag, notes)
    if section.value("deviates") != "lognormal":
        section["deviates"].fail("the bootstrap has lognormal deviates; for others, fit a curve with recruit")
    wanted = {name.replace("segmented", "hockey-stick") for name in section.value("curves")}
    models = [name for name in CURVES if name in wanted]
    counts = curve_weighting.resampled_counts(len(pairs.ssb), _RESAMPLES, section.value("seed"))
    each_once = np.ones((1, len(pairs.ssb)))
    with np.errstate(all="ignore"):
        by_curve = {model: curve_weighting.best_curves(pairs.ssb, pairs.recruits, counts, [model]) for model in models}
        fits = [curve_weighting.best_curves(pairs.ssb, pairs.recruits, each_once, [model]) for model in models]
    drawn = curve_weighting.best_of(list(by_curve.values()))
    errors = _errors_of_draws(section, drawn, rho)
    alone = {}
    if len(models) > 1:
        alone = {model: _errors_of_draws(section, draws, rho) for model, draws in by_curve.items()}
    best = min(fits, key=lambda fit: fit.sigma[0])
    curve = fitted_curve(best, lag)._replace(recruit_age=int(assessed.stock.ages[0]))
    joined = join(assessed.stock, assessed.history, curve, section.place_of("recruitment"), notes)
    return Recruitment(joined, errors, {}, pairs, [_weight_row(fit, drawn) for fit in fits], rho, alone)


def _errors_of_draws(section: Settings, drawn: CurveFits, rho: float | None) -> ErrorModel:
    return ErrorModel(
        section.value("replicates"),
        section.value("seed"),
        sigma=section.value("sigma", float(drawn.sigma.mean())),
        rho=float(drawn.rho.mean()) if rho is None else rho,
        about_median=True,
        catch_cv=section.value("catch_cv"),
        draws={name: tuple(values.tolist()) for name, values in in_mixture(drawn.model, drawn.a, drawn.b).items()},
        sigma_by_draw=() if "sigma" in section else tuple(drawn.sigma.tolist()),
        rho_by_draw=tuple(drawn.rho.tolist()) if rho is None else (),
        most_sigmas=_MOST_SIGMAS,
    )


def fitted_curve(fit: CurveFits, lag: int) -> Curve:
    parameters = {name: float(values[0]) for name, values in in_mixture(fit.model, fit.a, fit.b).items()}
    scatter = Scatter(float(fit.sigma[0]), float(fit.rho[0]))
    return Curve(MIXTURE, parameters, lag=lag, recruits_in="numbers", scatter=scatter, predicts="median")


def _weight_row(fit: CurveFits, drawn: CurveFits) -> dict[str, Any]:
    model = str(fit.model[0])
    weight = float((drawn.model == model).mean())
    return {"model": model, "weight": weight, "a": fit.a[0], "b": fit.b[0], "sigma": fit.sigma[0], "rho": fit.rho[0]}
