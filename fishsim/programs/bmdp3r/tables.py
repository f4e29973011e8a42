"""The tables of `bmdp3r`."""

import numpy as np

from fishsim.programs.bmdp3r.analysis import Analysis, Solved
from fishsim.tables import Table, columns, from_rows, stacked


def bmdp3r_tables(analysis: Analysis) -> dict[str, Table]:
    by_problem = list(map(_problem_tables, analysis.problems))
    return {name: stacked(tables[name] for tables in by_problem) for name in by_problem[0]}


def _problem_tables(solved: Solved) -> dict[str, Table]:
    number, regression, fit = solved.number, solved.regression, solved.fit
    problem, names = regression.problem, np.array(regression.parameter_names, dtype=object)
    summary = {
        "problem": number,
        "title": regression.settings["title"],
        "function": f"F={problem.formula.text()}",
        "cases": len(problem.observed),
        "cases_left_out": sum(regression.left_out.values()),
        "converged": fit.failure is None,
        "method": "scipy" if fit.iterations[-1].method == "scipy" else "gauss-newton",
        "rss": fit.rss,
        "degrees_of_freedom": fit.freedom,
        "residual_mean_square": solved.residual_mean_square,
        **solved.goodness._asdict(),
        "serial_correlation": solved.serial_correlation,
    }
    return {
        "estimates": columns(problem=number, parameter=names, estimate=fit.estimates, std_error=fit.std_errors),
        "fits": from_rows([summary]),
        "correlations": columns(problem=number, parameter=names[:, None], other=names, correlation=fit.correlations),
        "variables": from_rows(
            [{"problem": number, "name": name, **one._asdict()} for name, one in solved.variables.items()]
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
            residual=solved.residuals,
        ),
    }
