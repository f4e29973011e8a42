"""Fits each problem, and works out its statistics."""

from typing import NamedTuple

import numpy as np

from fishsim.arrays import Floats
from fishsim.errors import Notes
from fishsim.models.fitting import bmdp_functions as functions
from fishsim.models.fitting.least_squares import Fit, fit_least_squares
from fishsim.models.fitting.statistics import Goodness, goodness, serial_correlation
from fishsim.programs.bmdp3r.problem import Regression
from fishsim.programs.common.fit_reports import warn_of_parameters

_CURVE_POINTS = 200


class VariableStatistics(NamedTuple):
    mean: float
    std_deviation: float
    minimum: float
    maximum: float


class Solved(NamedTuple):
    number: int
    regression: Regression
    fit: Fit
    residuals: Floats
    residual_mean_square: float
    goodness: Goodness
    serial_correlation: float
    variables: dict[str, VariableStatistics]
    curve: tuple[Floats, Floats] | None  # x and the fitted function, where it has one independent variable


class Analysis(NamedTuple):
    problems: list[Solved]
    failure: str | None


def analyse(problems: dict[int, Regression], notes: Notes) -> Analysis:
    solved = [_solve(number, regression, notes) for number, regression in problems.items()]
    failures = (
        f"problem {one.number} has not converged: {one.fit.failure}; try other initial values"
        for one in solved
        if one.fit.failure
    )
    return Analysis(solved, "\n".join(failures) or None)


def _solve(number: int, regression: Regression, notes: Notes) -> Solved:
    problem = regression.problem
    fit = fit_least_squares(problem, regression.start, regression.controls)
    if fit.iterations[-1].method == "scipy" and not fit.failure:
        notes.note(None, f"problem {number}: Gauss-Newton stalled, and SciPy finished the fit")
    warn_of_parameters(f"problem {number}", regression.parameter_names, fit, notes)
    known = {name: values[~np.isnan(values)] for name, values in regression.variables.items()}
    return Solved(
        number,
        regression,
        fit,
        problem.observed - fit.predicted,
        fit.rss / fit.freedom,
        goodness(problem.observed, fit.predicted, len(problem.observed) - fit.freedom, np.asarray(problem.weights)),
        serial_correlation(problem.residuals(fit.estimates)),
        {
            name: VariableStatistics(v.mean(), v.std(ddof=1), v.min(), v.max())
            for name, v in known.items()
            if len(v) > 1
        },
        _curve(regression, fit),
    )


def _curve(regression: Regression, fit: Fit) -> tuple[Floats, Floats] | None:
    if len(regression.settings["independent"]) != 1:
        return None
    problem, x = regression.problem, regression.variables[regression.settings["independent"][0]]
    grid = np.linspace(x.min(), x.max(), _CURVE_POINTS)
    values = {functions.independent(1): grid, **dict(zip(problem.names, fit.estimates, strict=True))}
    return grid, problem.formula.evaluate(values)
