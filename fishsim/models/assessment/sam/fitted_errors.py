"""What a fit says of the errors of years to come, for a simulation to draw them."""

import numpy as np

from fishsim.arrays import Floats
from fishsim.models.assessment.method import FittedErrors, IndexModel
from fishsim.models.assessment.sam.estimate import Estimate
from fishsim.models.assessment.sam.model import OBSERVATIONS, Model
from fishsim.models.assessment.sam.observations import WITH_POWER, Cell, CellWeights
from fishsim.models.assessment.sam.parameters import Label

# Of the last year's F. A catch of 0 has no logarithm, and the model would take F to have gone on as before.
_LEAST_SHARE_OF_F = 0.03


def fitted_errors(estimate: Estimate) -> FittedErrors:
    """A scaling of the catch and an extra variance belong to the years that they name, and do not go on."""
    model, parameters = estimate.model, estimate.parameters
    history, table, structure = model.history, model.table, model.structure
    of_series = [table.place_of(series.number, history.ages[series.columns[0]]) for series in model.surveys]
    of_catch = [table.place_of(0, age) for age in history.ages]
    weights = last_weights(model)
    sigmas = [np.nan if place is None else _sigma(estimate, place, weights) for place in (*of_series, *of_catch)]

    intercepts, slopes = np.array([_line(estimate, table.cells[place]) for place in of_series if place is not None]).T
    misses = table.log_values - model.predictions(estimate.theta, estimate.states)
    return FittedErrors(
        indices=IndexModel(intercepts, slopes, np.array(sigmas[: len(of_series)]), misses.T[np.array(of_series)]),
        catch_sigma=np.array(sigmas[len(of_series) :]),
        correlation=_correlation(estimate, [*of_series, *of_catch]),
        survival_sigma=np.exp([parameters[Label("logSdLogN", key)] for key in structure.n_variances[1:]]),
        least_f=_LEAST_SHARE_OF_F * model.numbers_and_f(estimate.states[-1])[1],
        remarks=tuple(_remarks(model, bool(weights))),
    )


def last_weights(model: Model) -> dict[int, float]:
    """By its place, the weight of each cell whose last value has one."""
    weights = {}
    for place, cell in enumerate(model.table.cells):
        rows = np.flatnonzero(model.table.is_present[:, place])
        if len(rows) and (key := (cell.fleet, model.history.years[rows[-1]], cell.age)) in model.weights:
            weights[place] = model.weights[key]
    return weights


def later_weights(model: Model, last_year: int) -> CellWeights:
    """Those weights, for each year from the cell's last value up to this one."""
    later = []
    for place, weight in last_weights(model).items():
        cell = model.table.cells[place]
        last_seen = model.history.years[np.flatnonzero(model.table.is_present[:, place])[-1]]
        later += [(cell.fleet, year, cell.age, weight) for year in range(last_seen + 1, last_year + 1)]
    return tuple(later)


def _sigma(estimate: Estimate, place: int, weights: dict[int, float]) -> float:
    """NaN if the cell has never had a value, and shares its variance with none that has."""
    cell = estimate.model.table.cells[place]
    fleet = estimate.model.structure.fleets[cell.fleet]
    if place in weights and fleet.weights_are_variances:
        return float(np.sqrt(weights[place]))
    log_sd = estimate.parameters.get(Label("logSdLogObs", fleet.variances[cell.column]), np.nan)
    return float(np.exp(log_sd) / np.sqrt(weights.get(place, 1.0)))


def _line(estimate: Estimate, cell: Cell) -> tuple[float, float]:
    """ln q, and the power."""
    fleet = estimate.model.structure.fleets[cell.fleet]
    log_q = estimate.parameters.get(Label("logFpar", fleet.catchabilities[cell.column]), 0.0)
    log_power = estimate.parameters.get(Label("logQpow", fleet.powers[cell.column]), 0.0)
    return log_q, float(np.exp(log_power)) if fleet.follows in WITH_POWER else 1.0


def _correlation(estimate: Estimate, places: list[int | None]) -> Floats:
    """Between these cells. An age that is not fished has no cell, and stands alone."""
    of_cells = estimate.model.groups[OBSERVATIONS].covariance.at(estimate.theta).correlation
    has_cell = np.array([place is not None for place in places])
    known = [place for place in places if place is not None]
    correlation = np.eye(len(places))
    correlation[np.ix_(has_cell, has_cell)] = of_cells[np.ix_(known, known)]
    return correlation


def _remarks(model: Model, has_weights: bool) -> list[str]:
    remarks = [f"a closed year or age is reported with the catch of {_LEAST_SHARE_OF_F:.0%} of today's F"]
    if model.structure.catch_scales:
        remarks.append("each refit scales the catches of the same past years, and simulated catches need no scaling")
    if model.structure.extra_variances:
        remarks.append("the past values that have an extra variance keep it, and simulated ones have none")
    if has_weights:
        remarks.append("a simulated value has the observation weight of the last real one of its fleet and age")
    return remarks
