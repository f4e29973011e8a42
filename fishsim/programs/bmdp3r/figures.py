"""The figures of one solved BMDP3R problem."""

import numpy as np

from fishsim.figures import Chart, Series, Sheet
from fishsim.models.fitting import bmdp_functions as functions
from fishsim.programs.bmdp3r.tables import Solved


def problem_sheet(solved: Solved) -> Sheet:
    regression, fit, tables = solved
    problem, dependent, xs = (
        regression.problem,
        regression.settings["dependent"],
        regression.settings["independent"],
    )
    panels = []
    for name in xs[:1]:
        x = regression.variables[name]
        grid = np.linspace(x.min(), x.max(), 200)
        fitted = Series(x, fit.predicted, "Predicted", "points")
        if len(xs) == 1:
            values = {functions.independent(1): grid, **dict(zip(problem.names, fit.estimates, strict=True))}
            fitted = Series(grid, problem.formula.evaluate(values), "Fitted")
        panels.append(
            Chart("Data and fit", name, dependent, [Series(x, problem.observed, "Observed", "points"), fitted])
        )
    by_case = [
        Series(regression.cases, problem.observed, "Observed", "joined"),
        Series(regression.cases, fit.predicted, "Predicted", "dashed"),
    ]
    panels.append(Chart("Observed and predicted", "Case", dependent, by_case))
    residuals = Series(fit.predicted, tables["cases"]["residual"], style="points")
    panels.append(Chart("Residuals", f"Predicted {dependent}", "Observed less predicted", [residuals], guides=[0]))
    return Sheet(regression.settings["title"] or f"Problem {tables['fits']['problem'][0]}", panels)
