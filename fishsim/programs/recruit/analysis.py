"""The fits that `recruit` makes, with their statistics."""

from functools import partial
from typing import Any, NamedTuple

import numpy as np

from fishsim.arrays import Floats
from fishsim.errors import Notes
from fishsim.models.fitting.curve_fitting import TRANSFORMABLE, CurveFitter, Observations, transformed_fit
from fishsim.models.fitting.forward_test import Forecasts, forward_test
from fishsim.models.fitting.least_squares import Fit
from fishsim.models.fitting.statistics import (
    correlation,
    correlation_p_value,
    goodness,
    serial_correlation,
    significant_correlation,
)
from fishsim.models.fitting.term_selection import Step, forward_selection, leave_one_out
from fishsim.models.population.equilibrium import equilibrium_spawners, steepness
from fishsim.models.population.recruitment import SPAWNERS
from fishsim.programs.common.fit_reports import warn_of_parameters
from fishsim.programs.recruit.inputs import RecruitInput, usual_max_terms
from fishsim.readers.tables.monthly_series import MONTHS

_MOST_FOLDS = 500  # leave-one-out refits the curve once for each row
_INTERVAL = (2.5, 97.5)

_LEAST_SHARE_OF_REFITS = 0.975  # more lost than this could be a whole tail of a 95% interval


class Fitted(NamedTuple):
    fitter: CurveFitter
    fit: Fit
    form: str  # the equation, in its parameters' names
    typical_equation: str  # with each environmental term at its mean; empty if there are none
    steps: list[Step]
    draws: Floats  # [resample, parameter]
    interval: Floats  # [lower and upper, parameter]; NaN without a bootstrap
    predicted: Floats  # recruits, for held-out rows too
    residuals: Floats  # on the scale that was fitted
    curve: Floats  # recruits at the mean environment, for `Analysis.spawner_grid`
    summary: dict[str, Any]


class Analysis(NamedTuple):
    inputs: RecruitInput
    fits: list[Fitted]  # best first: those that converged, by AICc
    spawner_grid: Floats
    screen: list[dict[str, Any]]
    significant_r: float
    transformed: list[dict[str, Any]]
    periods: list[dict[str, Any]]
    failure: str | None
    forecasts: Forecasts | None  # by the best curve, of each year from the years before it

    def success(self, spawners: Floats, recruits: Floats) -> Floats:
        """Spawning success, ln(R/P)."""
        with np.errstate(all="ignore"):
            return np.asarray(np.log(recruits / spawners))

    def resultant_spawners(self, recruits: Floats) -> Floats:
        return recruits * (self.inputs.spawners_per_recruit or np.nan)


def analyse(inputs: RecruitInput, notes: Notes) -> Analysis:
    data = inputs.data
    grid = np.linspace(data.spawners.min() / 2, 1.05 * data.spawners.max(), 200)
    fits = [_fit(model, inputs, grid, notes) for model in inputs.models]
    fits.sort(key=lambda one: (not one.summary["converged"], np.nan_to_num(one.summary["aicc"], nan=np.inf)))
    for one in fits:
        gap = one.summary["aicc"] - fits[0].summary["aicc"]
        one.summary["delta_aicc"] = gap if one.summary["converged"] else np.nan
    _doubt_replacement(inputs, notes)
    stuck = [f"{one.fitter.model} has not converged: {one.fit.failure}" for one in fits if one.fit.failure]
    if len(stuck) < len(fits):
        for message in stuck:
            notes.warn(None, f"{message}; it is not ranked")
    return Analysis(
        inputs,
        fits,
        grid,
        _screen(inputs),
        significant_correlation(int(inputs.fitted.sum())),
        [row for one in fits if inputs.transformed for row in _transformed(one.fitter)],
        [_period(inputs, data.years, *period) for period in inputs.periods if data.years is not None],
        "\n".join(stuck) if len(stuck) == len(fits) else None,
        _forecasts(fits[0], inputs),
    )


def _forecasts(best: Fitted, inputs: RecruitInput) -> Forecasts | None:
    model = best.fitter.model
    if inputs.first_tested is None or best.fit.failure:
        return None

    def choose(earlier: Observations) -> list[str]:
        if not inputs.stepwise:
            return list(earlier.terms)
        most = inputs.max_terms if inputs.is_max_terms_stated else usual_max_terms(len(earlier))
        return [step.term for step in forward_selection(model, earlier, most)]

    return forward_test(model, inputs.lognormal, inputs.data.select(inputs.fitted), inputs.first_tested, choose)


def _fit(model: str, inputs: RecruitInput, grid: Floats, notes: Notes) -> Fitted:
    data = inputs.data.select(inputs.fitted)

    def choose(rows: Observations) -> list[str]:
        return (
            [step.term for step in forward_selection(model, rows, inputs.max_terms)]
            if inputs.stepwise
            else list(rows.terms)
        )

    def r2(observed: Floats, predicted: Floats) -> float:
        with np.errstate(all="ignore"):
            scale = np.log if inputs.lognormal else np.asarray
            return goodness(scale(observed), scale(predicted), 1).r2

    terms = choose(data)
    fitter = CurveFitter(model, inputs.lognormal, data.with_terms(terms))
    fit = fitter.fit()
    warn_of_parameters(model, fitter.names, fit, notes)
    if (model.endswith("ricker") and fit.estimates[1] <= 0) or (model.endswith("cushing") and fit.estimates[1] >= 1):
        notes.warn(
            None,
            f"{model}: recruits per spawner do not fall as the stock grows, so under this curve it has no limit; "
            "try another --model",
        )
    draws = (
        fitter.bootstrap(inputs.bootstrap, inputs.seed)
        if inputs.bootstrap and not fit.failure
        else np.empty((0, len(fitter.names)))
    )
    if len(draws) < inputs.bootstrap and not fit.failure:
        remark = f"{model}: {inputs.bootstrap - len(draws)} bootstrap refits did not converge, and are left out"
        if len(draws) < _LEAST_SHARE_OF_REFITS * inputs.bootstrap:
            notes.warn(None, f"{remark}, so the intervals may be too narrow; try a simpler --model")
        else:
            notes.note(None, remark)
    predicted = fitter.predict(fit.estimates, inputs.data)
    observed = np.log(data.recruits) if inputs.lognormal else data.recruits
    count, k = len(data), len(fitter.names) + 1  # the variance is a parameter too
    deviance = count * (np.log(2 * np.pi * max(fit.rss, 1e-300) / count) + 1)
    tested = len(data) <= _MOST_FOLDS and len(data) > k and not fit.failure
    same_terms = r2(data.recruits, leave_one_out(model, inputs.lognormal, data, lambda _: terms)) if tested else np.nan
    summary = {
        "model": model,
        "error": "lognormal" if inputs.lognormal else "additive",
        "lag": inputs.lag,
        "equation": _equation(fitter, fit.estimates),
        "n": count,
        "converged": fit.failure is None,
        "rss": fit.rss,
        "sigma": float(np.sqrt(fit.rss / fit.freedom)),
        **goodness(observed, fit.predicted, len(fitter.names))._asdict(),
        "serial_correlation": serial_correlation(observed - fit.predicted, data.years),
        "aicc": deviance + 2 * k * count / (count - k - 1) if count > k + 1 else np.nan,
        "loo_r2": r2(data.recruits, leave_one_out(model, inputs.lognormal, data, choose))
        if tested and inputs.stepwise
        else same_terms,
        "loo_r2_same_terms": same_terms,
        "held_out_r2": r2(inputs.data.recruits[~inputs.fitted], predicted[~inputs.fitted])
        if (~inputs.fitted).sum() > 1
        else np.nan,
        **_unfished(fitter, fit, inputs.spawners_per_recruit),
    }
    steps = forward_selection(model, data, inputs.max_terms) if inputs.stepwise else []
    interval = np.percentile(draws, _INTERVAL, axis=0) if len(draws) > 1 else np.full((2, len(fitter.names)), np.nan)
    with np.errstate(all="ignore"):
        residuals = np.log(inputs.data.recruits / predicted) if inputs.lognormal else inputs.data.recruits - predicted
        curve = _at_mean_environment(fitter, fit, grid)
    typical = _typical_equation(fitter, fit.estimates)
    return Fitted(fitter, fit, _equation(fitter), typical, steps, draws, interval, predicted, residuals, curve, summary)


def _equation(fitter: CurveFitter, estimates: Floats | None = None) -> str:
    formula = fitter.form if estimates is None else fitter.curve(estimates).formula
    return "R=" + formula.text(6).replace("SPOP", "P")


def _typical_equation(fitter: CurveFitter, estimates: Floats) -> str:
    if not fitter.data.terms:
        return ""
    means = {name: float(values.mean()) for name, values in fitter.data.variables.items() if name != SPAWNERS}
    return "R=" + fitter.curve(estimates).formula.substitute(means).text(6).replace("SPOP", "P")


def _at_mean_environment(fitter: CurveFitter, fit: Fit, spawners: Floats) -> Floats:
    means = {name: float(values.mean()) for name, values in fitter.data.variables.items()}
    return fitter.curve(fit.estimates).recruits(spawners, means)


def _unfished(fitter: CurveFitter, fit: Fit, spawners_per_recruit: float | None) -> dict[str, float]:
    if spawners_per_recruit is None:
        return dict.fromkeys(("unfished_spawners", "r0", "steepness"), np.nan)
    recruits = partial(_at_mean_environment, fitter, fit)
    spawners = float(equilibrium_spawners(recruits, np.array(spawners_per_recruit)))
    return {
        "unfished_spawners": spawners,
        "r0": spawners / spawners_per_recruit,
        "steepness": steepness(recruits, spawners),
    }


def _doubt_replacement(inputs: RecruitInput, notes: Notes) -> None:
    data = inputs.data
    lifetime = (inputs.spawners_per_recruit or np.nan) * data.recruits.sum() / data.spawners.sum()
    if lifetime > 200 or lifetime < 0.1:
        doubt = f"at this many spawners per recruit, each spawner in the data would leave {lifetime:.3g} unfished"
        notes.warn(None, f"{doubt}; give it in the table's own units, as refpoints does (isoe's is per 1000 of weight)")


def _screen(inputs: RecruitInput) -> list[dict[str, Any]]:
    """Each month and each term against R, ln R and ln(R/P), over the years fitted."""
    data = inputs.data.select(inputs.fitted)
    candidates = {
        f"{name}_{month}": values[inputs.fitted, n]
        for name, values in inputs.months.items()
        for n, month in enumerate(MONTHS)
    }
    rows = []
    for name, values in (candidates | dict(data.terms)).items():
        known = ~np.isnan(values)
        if known.sum() > 2:
            recruits = data.recruits[known]
            targets = {
                "r": recruits,
                "ln_r": np.log(recruits),
                "ln_r_over_p": np.log(recruits / data.spawners[known]),
            }
            found_r = {f"with_{key}": float(correlation(values[known], target)) for key, target in targets.items()}
            p_values = {f"p_{key}": correlation_p_value(r, known.sum()) for key, r in found_r.items()}
            rows.append({"name": name, "n": int(known.sum()), **found_r, **p_values})
    return rows


def _transformed(fitter: CurveFitter) -> list[dict[str, Any]]:
    if fitter.model not in TRANSFORMABLE:
        return []
    dependent, names, line, predicted = transformed_fit(fitter.model, fitter.data)
    back = goodness(fitter.data.recruits, predicted, len(line.coefficients))
    return [
        {
            "model": fitter.model,
            "parameter": name,
            "dependent": dependent,
            "estimate": estimate,
            "std_error": error,
        }
        | line.goodness._asdict()
        | {"r2_of_recruits": back.r2, "f_of_recruits": back.f_statistic}
        for name, estimate, error in zip(["intercept", *names], line.coefficients, line.std_errors, strict=True)
    ]


def _period(inputs: RecruitInput, years: Any, first: int, last: int) -> dict[str, Any]:
    rows = (years >= first) & (years <= last)
    summary: dict[str, Any] = {"period": f"{first}-{last}", "n": int(rows.sum())}
    if rows.sum() > 1:
        success = np.log(inputs.data.recruits / inputs.data.spawners)[rows]
        by_age = {age: values[rows].sum() for age, values in inputs.spawners_by_age.items()}
        summary |= {
            "mean_ln_r_over_p": success.mean(),
            "sd_ln_r_over_p": success.std(ddof=1),
            "mean_spawners": inputs.data.spawners[rows].mean(),
        }
        summary["mean_age"] = (
            np.average(list(by_age), weights=list(by_age.values())) if any(by_age.values()) else np.nan
        )
    return summary
