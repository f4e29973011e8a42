"""The best fit, as a curve that other programs read."""

from typing import Any

from fishsim.errors import InputError, Notes, Place
from fishsim.models.fitting.curve_fitting import scatter_of
from fishsim.models.population.recruitment import PRORATED, SPAWNERS, annual_variable
from fishsim.programs.common.curve_doubts import shape_doubts
from fishsim.programs.recruit.analysis import Analysis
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
    )
