"""The printout of `vpa`."""

from fishsim.programs.vpa.analysis import Analysis
from fishsim.programs.vpa.inputs import VpaInput
from fishsim.programs.vpa.tables import residual_matrices
from fishsim.tables import Table, filled
from fishsim.writers.printer import heading, matrix_lines, page_text, table_lines

_LISTED = {
    "summary": "Summary: each year's spawners, and the recruits that they bore",
    "survivors": "Survivors at the start of the next year",
    "catch_totals": "Catch in all",
    "growth": "Size at the start of the year and at capture",
    "seasonal_k": "k from monthly catches",
    "fleets": "Mean F by fleet",
    "sensitivity": "Sensitivity to terminal F",
    "surveys": "Surveys",
    "catchability": "Catchability, and the standard error of each log index",
    "survivor_errors": "Survivors of the last year's cohorts, with their errors",
    "survivor_sources": "Where those survivors come from",
    "consistency": "Correlation along cohorts, from each age to the next",
    "mohns_rho": "Retrospective: Mohn's rho",
    "intervals": "Bootstrap intervals, which take catch and M as exact",
    "uncertainty": "Standard deviation of spawning biomass",
    "survey_fits": "Survey regressions",
    "exploitation_index": "F from the exploitation index",
    "year_class_predictions": "Year classes from surveys",
    "mortality_checks": "Checks on mortality",
}


def mean_ages(inputs: VpaInput) -> str:
    ages = inputs.data.ages[inputs.mean_f_ages]
    return f"ages {ages[0]}-{ages[-1]}"


def _tuning_details(analysis: Analysis) -> list[str]:
    if not (tuned := analysis.tuned):
        return []
    controls = {name: value for name, value in tuned.tuning.controls._asdict().items() if value != ()}
    verdict = f"NOT CONVERGED: {tuned.failure}" if tuned.failure else f"converged in {tuned.fit.passes[0]} passes"
    return [verdict.upper(), ", ".join(f"{name} {value}" for name, value in controls.items()).upper()]


def _residual_lines(residuals: Table) -> list[str]:
    return [
        line
        for name, years, ages, values in residual_matrices(residuals)
        for line in matrix_lines(
            f"Log residuals of {name}, by age",
            "year",
            years,
            ["all" if age is None else age for age in ages],
            values,
            "z.2f",
        )
    ]


def vpa_pages(analysis: Analysis, tables: dict[str, Table]) -> str:
    inputs, solution = analysis.inputs, analysis.solution
    data, problem = inputs.data, solution.problem
    ages = [f"{age}{'+' * (age == data.ages[-1] and problem.plus_group != '')}" for age in data.ages]
    lines = heading(
        f"Cohort analysis, {inputs.method} method",
        inputs.title,
        f"M FROM {problem.m.min():.4g} TO {problem.m.max():.4g}",
        *_tuning_details(analysis),
        f"TERMINAL F BY AGE {', '.join(f'{f:.4g}' for f in problem.terminal_f)}",
        f"MEAN F IS OVER {mean_ages(inputs).upper()}{', WEIGHTED BY NUMBERS' * problem.weighted_mean}",
        f"THE SURVIVORS' BIOLOGY AND SELECTIVITY ARE MEANS OF {data.years[-inputs.averaged_years]}-{data.years[-1]}",
    )
    lines += matrix_lines(
        "Numbers at the start of the year, by age", "year", data.years, ages, solution.cohorts.numbers
    )
    lines += matrix_lines("Fishing mortality, by age", "year", data.years, ages, solution.cohorts.f, ".3f")
    if solution.predicted_weights is not None:
        lines += matrix_lines(
            "Weights from the equations, by age", "year", data.years, ages, solution.predicted_weights
        )
    for name, title in _LISTED.items():
        shown = {key: values for key, values in filled(tables.get(name, {})).items() if key != "units"}
        title += ", which means nothing without tuning" * (name == "mohns_rho" and not analysis.tuned)
        lines += table_lines(title, shown, {"a": ".7g", "b": ".7g", "terminal_f_effect": ".2f"})
    return page_text(lines + _residual_lines(tables.get("residuals", {})))
