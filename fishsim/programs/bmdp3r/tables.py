"""The tables of one solved BMDP3R problem."""

from typing import NamedTuple

import numpy as np

from fishsim.models.fitting.least_squares import Fit
from fishsim.models.fitting.statistics import goodness, serial_correlation
from fishsim.programs.bmdp3r.problem import Regression
from fishsim.results import Table, columns, from_rows, stacked


class Solved(NamedTuple):
    regression: Regression
    fit: Fit
    tables: dict[str, Table]


def problem_tables(number: int, regression: Regression, fit: Fit) -> dict[str, Table]:
    problem, names = regression.problem, np.array(regression.parameter_names, dtype=object)
    residuals, cases = problem.observed - fit.predicted, len(problem.observed)
    summary = {
        "problem": number,
        "title": regression.settings["title"],
        "function": f"F={problem.formula.text()}",
        "cases": cases,
        "cases_left_out": sum(regression.left_out.values()),
        "converged": fit.failure is None,
        "method": "scipy" if fit.iterations[-1].method == "scipy" else "gauss-newton",
        "rss": fit.rss,
        "degrees_of_freedom": fit.freedom,
        "residual_mean_square": fit.rss / fit.freedom,
        **goodness(problem.observed, fit.predicted, cases - fit.freedom, np.asarray(problem.weights))._asdict(),
        "serial_correlation": serial_correlation(problem.residuals(fit.estimates)),
    }
    known = {name: values[~np.isnan(values)] for name, values in regression.variables.items()}
    return {
        "estimates": columns(problem=number, parameter=names, estimate=fit.estimates, std_error=fit.std_errors),
        "fits": from_rows([summary]),
        "correlations": columns(problem=number, parameter=names[:, None], other=names, correlation=fit.correlations),
        "variables": from_rows(
            [
                {
                    "problem": number,
                    "name": name,
                    "mean": v.mean(),
                    "std_deviation": v.std(ddof=1),
                    "minimum": v.min(),
                    "maximum": v.max(),
                }
                for name, v in known.items()
                if len(v) > 1
            ]
        ),
        "iterations": stacked(
            columns(
                problem=number,
                iteration=n,
                parameter=names,
                value=step.values,
                rss=step.rss,
                halvings=np.array(step.halvings, dtype=object),
                method=step.method,
            )
            for n, step in enumerate(fit.iterations)
        ),
        "cases": columns(
            problem=number,
            case=regression.cases,
            predicted=fit.predicted,
            predicted_sd=fit.predicted_sd,
            observed=problem.observed,
            residual=residuals,
        ),
    }
