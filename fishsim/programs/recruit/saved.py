"""The best fit, as a curve that other programs read."""

from typing import Any

import numpy as np

from fishsim.errors import InputError, Notes, Place
from fishsim.models.fitting.curve_fitting import scatter_of
from fishsim.models.fitting.term_selection import prorating_weights
from fishsim.models.population.environment import Term, undated_term
from fishsim.models.population.recruitment import PRORATED, SPAWNERS, annual_variable
from fishsim.programs.common.curve_doubts import shape_doubts
from fishsim.programs.recruit.analysis import Analysis
from fishsim.programs.recruit.inputs import RecruitInput
from fishsim.writers.saved import saved_curve

_MOST_SAVED = 2000  # draws and residuals, to keep the file readable
_MOST_SAVED_RESIDUALS = 100_000


def best_curve(analysis: Analysis, notes: Notes) -> dict[str, Any]:
    inputs, best = analysis.inputs, analysis.fits[0]
    fitter, data = best.fitter, best.fitter.data
    prorated = [name for name in data.terms if name in inputs.prorated]
    if len(prorated) > len(PRORATED):
        raise InputError(
            Place("option --save"),
            f"QUOTAE takes {len(PRORATED)} prorated series, but the fit has {len(prorated)}",
        )
    # Series keep the order in which the input lists them, which a deck's cards are likeliest to share.
    listed = [name for name in inputs.data.terms if name in data.terms]
    variables = dict(zip((name for name in listed if name in prorated), PRORATED, strict=False))
    variables |= {
        name: annual_variable(n) for n, name in enumerate((name for name in listed if name not in prorated), 1)
    }
    scatter = scatter_of(data.recruits, best.predicted[inputs.fitted], best.fit.freedom, data.years)
    if scatter:
        draws = (
            dict(zip(fitter.names, map(tuple, best.draws[:_MOST_SAVED].T.tolist()), strict=True))
            if len(best.draws)
            else {}
        )
        scatter = scatter._replace(draws=draws, residuals=scatter.residuals[:_MOST_SAVED_RESIDUALS])
    means = {name: float(values.mean()) for name, values in data.variables.items() if name != SPAWNERS}
    curve = fitter.curve(best.fit.estimates)._replace(mean_environment=means)
    for doubt in shape_doubts(curve, float(data.spawners.mean()), float(data.spawners.max())):
        notes.warn(None, f"the saved {fitter.model} fit is unfit for advice: {doubt}")
    link_test = analysis.forecasts.test if analysis.forecasts and data.terms else None
    if link_test and not link_test.is_passed:
        doubt = "the saved curve's environmental terms are not shown to predict later years"
        notes.warn(None, f"{doubt}; try the advice with a curve that has none too")
    form: dict[str, object] = {
        "model": fitter.model,
        "lag": inputs.spawning_lag,
        "recruit_age": inputs.recruit_age,
        "recruits_in": inputs.recruits_in,
        "units": inputs.units,
    }
    form["mean_environment"] = {name: float(values.mean()) for name, values in data.terms.items()} or None
    return saved_curve(
        form,
        fitter.curve(best.fit.estimates).parameters,
        variables,
        scatter,
        f"{inputs.title}: {best.form}",
        "median" if inputs.lognormal else "mean",
        [_fitted_term(inputs, name) for name in variables],
        link_test,
    )


def _fitted_term(inputs: RecruitInput, name: str) -> Term:
    """A prorated term's months are given the mean of the weights that they had."""
    term = inputs.terms[name]
    data = inputs.data.select(inputs.fitted)
    if term.weights:
        by_age = np.column_stack(list(inputs.spawners_by_age.values()))[inputs.fitted]
        weights = prorating_weights(len(term.weights), by_age)
        term = term._replace(weights=tuple((weights / weights.sum(axis=1, keepdims=True)).mean(axis=0).tolist()))
    if data.years is None or len(set(data.years.tolist())) < len(data):
        return undated_term(name, data.terms[name])
    return term._replace(fitted_years=tuple(data.years.tolist()))
