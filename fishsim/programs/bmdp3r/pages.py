"""The printout of `bmdp3r`, with a page for each problem."""

import numpy as np

from fishsim.answers import Answer, amount, answer
from fishsim.programs.bmdp3r.analysis import Analysis, Solved
from fishsim.programs.bmdp3r.deck import bmdp_cards
from fishsim.programs.bmdp3r.problem import independent_in_words
from fishsim.tables import Table, columns, from_rows, rows_of, rows_where
from fishsim.writers.printer import heading, matrix_lines, page_text, table_lines
from fishsim.writers.printer_plot import scatter_lines


def bmdp3r_answer(analysis: Analysis, tables: dict[str, Table]) -> Answer:
    findings, problems = [], analysis.problems
    for solved, summary in zip(problems, rows_of(tables["fits"]), strict=True):
        fit, regression = solved.fit, solved.regression
        values = zip(regression.parameter_names, fit.estimates, fit.std_errors, strict=True)
        estimates = ", ".join(f"{name} = {value:.6g} (s.e. {amount(error)})" for name, value, error in values)
        verdict = f"no estimates to rely on, since it has NOT CONVERGED ({fit.failure})" if fit.failure else estimates
        explained = (
            ""
            if summary["r2"] is None or fit.failure
            else f". It explains {summary['r2']:.0%} of the variance in {summary['cases']} cases"
        )
        which = f"problem {solved.number}: " if len(problems) > 1 else ""
        independent = independent_in_words(regression.settings["independent"])
        where = f", where {' and '.join(independent)}," if independent else ""
        findings.append(
            f"{which}for {regression.settings['dependent']}, "
            f"the fit of {summary['function']}{where} gives {verdict}{explained}"
        )
    assumptions = [
        "the fit is by least squares, in the units of the data; its standard errors take the cases as independent"
    ]
    return answer(
        "Nonlinear regression",
        problems[0].regression.settings["title"] if len(problems) == 1 else None,
        findings,
        assumptions,
    )


def bmdp3r_pages(analysis: Analysis, tables: dict[str, Table]) -> str:
    return page_text(line for solved in analysis.problems for line in _problem_page(solved, tables))


def _problem_page(solved: Solved, all_tables: dict[str, Table]) -> list[str]:
    regression, fit = solved.regression, solved.fit
    settings, names = regression.settings, regression.parameter_names
    tables = {name: rows_where(table, problem=solved.number) for name, table in all_tables.items()}
    (summary,) = rows_of(tables["fits"])
    lines = heading(
        f"BMDP3R nonlinear regression, problem {solved.number}",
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
