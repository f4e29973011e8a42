"""What one fit says: its series with their intervals, its parameters, and how it follows each observation."""

from typing import Any

import numpy as np

from fishsim.arrays import Bools, Floats
from fishsim.models.assessment.method import Rows
from fishsim.models.assessment.sam.estimate import Estimate
from fishsim.models.assessment.sam.log_sums import Row, Term
from fishsim.models.assessment.sam.meanings import meaning, natural
from fishsim.models.assessment.sam.model import OBSERVATIONS, Model
from fishsim.models.assessment.sam.parameters import KINDS
from fishsim.programs.common.assessments.reruns import Yearly

_STANDARD_ERRORS = 2  # each way, as SAM has it, and not 1.96


def series_of(model: Model, states: Floats) -> Yearly:
    """Those that the biology allows, by year."""
    return {
        name: np.exp(model.abundance.log_sums([row]).at(states).value[..., 0]) for name, row in _rows(model).items()
    }


def _rows(model: Model) -> dict[str, Row]:
    abundance, history = model.abundance, model.history
    rows = {}
    if not np.isnan(history.weight + history.maturity).any():
        rows["spawning_biomass"] = abundance.spawning_biomass(abundance.ages)
    rows |= {"mean_f": abundance.mean_f(), "recruits": Row([Term(0)])}
    if not np.isnan(history.catch_weight).any():
        rows["catch"] = abundance.catch(abundance.ages)
    if not np.isnan(history.weight).any():
        rows["total_biomass"] = abundance.biomass(abundance.ages, 0.0)
    return rows


def intervals_of(estimate: Estimate) -> dict[str, Yearly]:
    """Each is normal on the log scale. Without errors, as after a failure, they have only the estimates."""
    rows = _rows(estimate.model)
    sums = estimate.model.abundance.log_sums(list(rows.values()))
    logs = sums.at(estimate.states).value
    errors = (
        estimate.errors.of_log_sums(sums) if estimate.errors and not estimate.fault else np.full(logs.shape, np.nan)
    )
    if "catch" in rows:  # a catch that is yet to come is no estimate
        logs[np.flatnonzero(has_catch(estimate.model))[-1] + 1 :, list(rows).index("catch")] = np.nan
    errors[np.isnan(logs)] = np.nan
    return {
        name: {
            "estimate": np.exp(log),
            "lower_95": np.exp(log - _STANDARD_ERRORS * se),
            "upper_95": np.exp(log + _STANDARD_ERRORS * se),
            "se_log": se,
        }
        for name, log, se in zip(rows, logs.T, errors.T, strict=True)
    }


def parameter_rows(estimate: Estimate) -> Rows:
    """In SAM's order and on its scales, and then each on the scale of its meaning."""
    model, errors = estimate.model, estimate.errors
    standard_errors = errors.of_parameters() if errors and not estimate.fault else np.full(len(model.labels), np.nan)
    rows = []
    for place, label in enumerate(model.labels):
        value, se = estimate.theta[place], standard_errors[place]
        ends = np.sort(natural(label, value + _STANDARD_ERRORS * se * np.array([-1, 1])))
        rows.append(
            {
                "name": label.name,
                "index": label.key,
                "estimate": value,
                "se": se,
                "meaning": meaning(model, label),
                "natural_value": float(natural(label, value)),
                "lower_95": ends[0],
                "upper_95": ends[1],
                "fixed": bool(estimate.is_fixed[place]),
                "at_bound": bool(errors and errors.is_at_bound[place]),
            }
        )
    return sorted(rows, key=lambda row: (list(KINDS).index(row["name"]), row["index"]))


def by_observation(model: Model, **values: Floats) -> dict[str, Any]:
    """Columns with a row for each observation, fleet by fleet and age by age, from values[year, cell]."""
    cells, rows = np.nonzero(model.table.is_present.T)
    labels = {
        "survey": [cell.name for cell in model.table.cells],
        "survey_number": [cell.fleet for cell in model.table.cells],
        "age": [cell.age for cell in model.table.cells],
    }
    table: dict[str, Any] = {name: np.array(column, dtype=object)[cells] for name, column in labels.items()}
    return table | {"year": rows + model.history.years[0]} | {name: grid[rows, cells] for name, grid in values.items()}


def fitted_values(estimate: Estimate) -> dict[str, Any]:
    """Against the estimated states, which have been drawn towards these very observations."""
    model = estimate.model
    predicted = model.predictions(estimate.theta, estimate.states)
    residuals = model.table.log_values - predicted
    sd = model.groups[OBSERVATIONS].covariance.at(estimate.theta).sd
    observed = np.exp(model.table.log_values)
    return by_observation(model, observed=observed, fitted=np.exp(predicted), residual=residuals, sd=sd)


def times_seen(model: Model) -> Floats:
    """[year, age]: how many observations by age there are of each cohort, in all its years."""
    years, ages = model.history.m.shape
    counts = np.zeros(years + ages)
    for cell, is_present in zip(model.table.cells, model.table.is_present.T, strict=True):
        if cell.age is not None:
            counts[np.flatnonzero(is_present) + ages - 1 - cell.column] += 1
    return np.asarray(counts[np.arange(years)[:, None] + ages - 1 - np.arange(ages)])


def has_catch(model: Model) -> Bools:
    """By year."""
    return np.asarray(model.table.is_present[:, model.table.of_fleet(0)].any(axis=1))
