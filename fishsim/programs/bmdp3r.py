"""The `bmdp3r` program: its input, tables, pages and figures."""

import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from fishsim.errors import InputError, Notes, Place
from fishsim.figures import Chart, Series, Sheet
from fishsim.models import bmdp_functions as functions
from fishsim.models.curve_fitting import scatter_of
from fishsim.models.expression import Expression
from fishsim.models.least_squares import Fit, fit_least_squares
from fishsim.models.recruitment import SPAWNERS, annual_variable
from fishsim.models.statistics import goodness, serial_correlation
from fishsim.programs import Option, Program
from fishsim.programs.fit_reports import warn_of_parameters
from fishsim.readers.bmdp_deck import bmdp_cards, read_bmdp_cards
from fishsim.readers.bmdp_problem import Regression
from fishsim.readers.bmdp_yaml import bmdp_yaml, read_bmdp_yaml
from fishsim.readers.curve import saved_curve
from fishsim.readers.fields import Range
from fishsim.readers.settings import Node
from fishsim.readers.source import Source
from fishsim.readers.yaml_file import read_yaml
from fishsim.results import Result, Table, columns, from_rows, rows_of, stacked
from fishsim.writers.printer import heading, matrix_lines, page_text, table_lines
from fishsim.writers.printer_plot import scatter_lines


class Solved(NamedTuple):
    regression: Regression
    fit: Fit
    tables: dict[str, Table]


def read(source: Source, options: Mapping[str, Node], notes: Notes) -> dict[int, Regression]:
    overrides = {key: node for key, node in options.items() if key == "function"}
    problems = (
        read_bmdp_yaml(read_yaml(source, notes), overrides)
        if source.is_yaml
        else read_bmdp_cards(source, overrides, notes)
    )
    chosen = options["problem"].whole(Range(1, len(problems))) if "problem" in options else None
    return {number: problem for number, problem in enumerate(problems, 1) if chosen in (None, number)}


def convert(source: Source, options: Mapping[str, Node], to_yaml: bool, notes: Notes) -> str:
    problems = list(read(source, options, notes).values())
    return bmdp_yaml(problems, source.place) if to_yaml else bmdp_cards(problems)


def run(problems: dict[int, Regression], notes: Notes) -> Result:
    solved, failures = [], []
    for number, regression in problems.items():
        fit = fit_least_squares(regression.problem, regression.start, regression.controls)
        if fit.iterations[-1].method == "scipy" and not fit.failure:
            notes.warn(None, f"problem {number}: Gauss-Newton stalled, and SciPy finished the fit")
        warn_of_parameters(f"problem {number}", regression.parameter_names, fit, notes)
        failures += (
            [f"problem {number} has not converged: {fit.failure}; try other initial values"] if fit.failure else []
        )
        solved.append(Solved(regression, fit, _tables(number, regression, fit)))
    return Result(
        "bmdp3r",
        {name: stacked(one.tables[name] for one in solved) for name in solved[0].tables},
        pages=lambda: page_text(line for one in solved for line in _page(one)),
        figures=lambda: list(map(_figure, solved)),
        saved=lambda: _saved(solved, notes),
        failure="\n".join(failures) or None,
    )


def _tables(number: int, regression: Regression, fit: Fit) -> dict[str, Table]:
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


def _page(solved: Solved) -> list[str]:
    regression, fit, _ = solved
    settings, names = regression.settings, regression.parameter_names
    tables = {name: {k: v for k, v in table.items() if k != "problem"} for name, table in solved.tables.items()}
    (summary,) = rows_of(solved.tables["fits"])
    lines = heading(
        f"BMDP3R nonlinear regression, problem {summary['problem']}",
        settings["title"] or "",
        settings["subtitle"] or "",
    )
    lines += [
        "",
        "INSTRUCTIONS",
        "",
        *(regression.instructions or bmdp_cards([regression]).partition("/END")[0].splitlines()),
        "",
    ]
    lines += [summary["function"], f"F IS {settings['dependent']}"]
    lines += [f"X({n}) IS {name}" for n, name in enumerate(settings["independent"], 1)]
    lines += ["", f"CASES READ {len(regression.data.values)}, USED {summary['cases']}"]
    lines += [f"CASES LEFT OUT {reason.upper()} {count}" for reason, count in regression.left_out.items() if count]
    lines += table_lines("Statistics of each variable", tables["variables"], dict.fromkeys(tables["variables"], ".7g"))
    steps = from_rows(
        [
            {"iteration": n, "halvings": step.halvings, "residual_sum_of_squares": step.rss}
            | {f"{name} ": value for name, value in zip(names, step.values.tolist(), strict=True)}
            for n, step in enumerate(fit.iterations)
        ]
    )
    lines += table_lines("Iterations", steps, dict.fromkeys(steps, "#.8g"))
    lines += ["", "GAUSS-NEWTON STALLED, AND THE LAST STEP IS SCIPY'S"] if summary["method"] == "scipy" else []
    lines += ["", f"NOT CONVERGED: {fit.failure.upper()}" if fit.failure else "CONVERGED"]
    estimates = columns(
        parameter=np.array(names, dtype=object),
        estimate=fit.estimates,
        asymptotic_standard_deviation=fit.std_errors,
    )
    lines += table_lines("Estimates", estimates, dict.fromkeys(estimates, "#.8g"))
    lines += matrix_lines(
        "Asymptotic correlations",
        "parameter",
        names,
        (f"{name} " for name in names),
        fit.correlations,
        "z.4f",
    )
    shown = (
        "residual_mean_square",
        "degrees_of_freedom",
        "r2",
        "f_statistic",
        "p_value",
        "serial_correlation",
    )
    formats = dict(zip(shown, ("#.8g", "", ".4f", ".5g", ".3g", ".4f"), strict=True))
    lines += table_lines(
        "Fit, and serial correlation of the residuals",
        {name: tables["fits"][name] for name in shown},
        formats,
    )
    lines += table_lines("Cases", tables["cases"])
    if settings["plot_residuals"]:
        lines += scatter_lines("Residuals against predicted values", fit.predicted, {"R": tables["cases"]["residual"]})
    for name in settings["plot_variables"]:
        marks = {"O": regression.problem.observed, "P": fit.predicted}
        lines += scatter_lines(f"Observed (O) and predicted (P) against {name}", regression.variables[name], marks)
    return lines


def _figure(solved: Solved) -> Sheet:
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


def _saved(solved: Sequence[Solved], notes: Notes) -> str:
    """The fit as a recruitment curve, with X(1) for the spawners."""
    place = Place("option --save")
    if len(solved) > 1:
        raise InputError(place, f"the input has {len(solved)} problems; choose the one to save with --problem")
    regression, fit, _ = solved[0]
    settings, xs = regression.settings, regression.settings["independent"]
    function = functions.FUNCTIONS.get(settings["function"])
    names = [f"p{number}" for number in range(1, len(fit.estimates) + 1)]
    symbols = {functions.parameter(n): Expression(name) for n, name in enumerate(names, 1)}
    symbols[functions.independent(1)] = Expression(SPAWNERS)
    formula, environment = regression.problem.formula, {}
    if function:
        formula = functions.density_formula(function)
        terms = [re.sub(r"\W+", "_", name).strip("_").lower() for name in xs[1:]]
        names[function.density_parameters :] = [
            f"{term}_term" if term in (*names, "proa", "prob") else term for term in terms
        ]
        environment = dict(zip(names[function.density_parameters :], function.series, strict=True))
        if function.is_per_spawner:
            formula = Expression(SPAWNERS) * formula
            notes.warn(place, f"{settings['dependent']} is taken to be recruits per spawner")
    else:
        for number, name in enumerate(xs[1:], 2):
            variable = name.upper() if name.upper() in ("PROA", "PROB") else annual_variable(number - 1)
            symbols[functions.independent(number)] = Expression(variable)
            notes.warn(place, f"the saved curve reads {name} from {variable}")
    made = {line.partition(" = ")[0] for line in settings["transform"]}
    for name in made & {*xs[:1], *([] if function and function.is_per_spawner else [settings["dependent"]])}:
        notes.warn(place, f"{name} comes from a transformation, which the saved curve does not undo")
    formula = formula.substitute(symbols)
    used = {
        name: value
        for name, value in zip(names, fit.estimates.tolist(), strict=True)
        if name in {*formula.variables(), *environment}
    }
    scatter = scatter_of(regression.problem.observed, fit.predicted, fit.freedom, regression.cases, in_logs=False)
    means = {term: float(regression.variables[name].mean()) for term, name in zip(environment, xs[1:], strict=False)}
    return saved_curve(
        {"formula": f"REC={formula.text()}", "mean_environment": means or None},
        used,
        environment,
        scatter,
        settings["title"],
    )


PROGRAM = Program(
    read,
    run,
    "samples/bmdp3r_ricker.dat",
    (
        Option("function", "FORMULA", "A function's number, or a formula such as 'F=P(1)*(1-EXP(-P(2)*X(1)))'."),
        Option("problem", "N", "Solve only this problem of the deck."),
    ),
    saves="the fitted curve",
    convert=convert,
)
