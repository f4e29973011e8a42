"""The printout of `vpa`."""

from collections.abc import Iterator

import numpy as np

from fishsim.answers import Answer, amount, answer, span, units_words
from fishsim.errors import listing
from fishsim.programs.vpa.analysis import Analysis
from fishsim.programs.vpa.inputs import VpaInput
from fishsim.programs.vpa.tables import residual_matrices
from fishsim.tables import Table, filled, side_by_side
from fishsim.writers.printer import matrix_lines, page_text, table_lines

_LISTED = {
    "survivors": "Survivors at the start of the next year",
    "catch_totals": "Catch in all",
    "growth": "Size at the start of the year and at capture",
    "seasonal_k": "k from monthly catches",
    "fleets": "Mean F by fleet",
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


def _findings(analysis: Analysis) -> Iterator[str]:
    inputs, summary, tuned = analysis.inputs, analysis.summary, analysis.tuned
    years, spawners, units = inputs.data.years, summary["spawning_biomass"], inputs.units
    yield f"NOT CONVERGED, so do not rely on these numbers: {analysis.failure}" * bool(analysis.failure)

    def interval(name: str) -> str:
        ends = (
            [analysis.resamples.intervals[name][end][-1] for end in ("lower_95", "upper_95")]
            if analysis.resamples
            else []
        )
        return " (95% interval {} to {})".format(*map(amount, ends)) if ends else ""

    if spawners[-1] >= 0 and np.nanmax(spawners) > 0:
        peak = (
            f"{100 * spawners[-1] / np.nanmax(spawners):.3g}% of the highest, in {years[int(np.nanargmax(spawners))]}"
        )
        yield (
            f"in {years[-1]} the spawning biomass is "
            f"{amount(spawners[-1], units)}{interval('spawning_biomass')}, which is {peak}"
        )
    else:
        yield f"in {years[-1]} the stock numbers {amount(summary['total_number'][-1])}, in the units of the catch"
    level = f"mean F over {mean_ages(inputs)} is {amount(summary['mean_f'][-1])}{interval('mean_f')} in that year"
    yield level + ", as assumed" * (not tuned)
    if (provisional := np.array(years)[analysis.provisional]).size:
        yield f"{len(provisional)} year class(es) still hang on the terminal F: {listing(provisional, 6)}"
    if tuned and (rho := analysis.mohns_rho):
        words = {"spawning_biomass": "spawning biomass", "mean_f": "mean F"}
        yield "Mohn's rho is " + " and ".join(
            f"{rho[name]:+.2f} for {label}" for name, label in words.items() if np.isfinite(rho.get(name, np.nan))
        )


def _assumptions(analysis: Analysis) -> Iterator[str]:
    inputs, problem, tuned = analysis.inputs, analysis.solution.problem, analysis.tuned
    data, (lowest, highest) = inputs.data, (f"{m:.4g}" for m in (problem.m.min(), problem.m.max()))
    yield f"numbers are in the units of the catch; {units_words(inputs.units)}"
    plus_group = f"age {data.ages[-1]} is {'' if problem.plus_group else 'not '}a plus group"
    yield f"the catch is exact, M is {lowest}{f' to {highest}' * (highest != lowest)}, and {plus_group}"
    if tuned:
        surveys = listing(dict.fromkeys(one.survey for one in tuned.tuning.series))
        yield f"{inputs.method.upper()} is tuned to {surveys}" + f", and converged in {tuned.fit.passes[0]} passes" * (
            not tuned.failure
        )
        controls = {
            name: value
            for name, value in tuned.tuning.controls._asdict().items()
            if value != () and (name, value) != ("flat_from", -1)
        }
        yield "its controls are " + ", ".join(f"{name} {str(value).lower()}" for name, value in controls.items())
    else:
        yield (
            f"the method is {inputs.method}, and the terminal F by age "
            f"is {', '.join(f'{f:.4g}' for f in problem.terminal_f)}"
        )
    yield "mean F is weighted by numbers" * problem.weighted_mean
    yield f"the survivors' biology and selectivity are means of {span(data.years[-inputs.averaged_years :])}"


def vpa_answer(analysis: Analysis, tables: dict[str, Table]) -> Answer:
    return answer("Cohort analysis", analysis.inputs.title, _findings(analysis), _assumptions(analysis))


def _runs_side_by_side(analysis: Analysis, tables: dict[str, Table]) -> Iterator[str]:
    quantities = {
        "spawning_biomass": "Spawning biomass",
        "mean_f": "Mean F",
        "first_age_number": "Number at the first age",
    }
    for name, key, title, label in (
        ("sensitivity", "terminal_f", "by terminal F", "F={:g}".format),
        (
            "retrospective",
            "peel",
            "by the last year of data",
            lambda peel: f"to {analysis.inputs.data.years[-1 - peel]}",
        ),
        ("leave_one_out", "without", "without each survey", "without {}".format),
    ):
        for column, words in quantities.items() if name in tables else ():
            if column in filled(tables[name]) and (name == "sensitivity" or column != "first_age_number"):
                runs = side_by_side(tables[name], key, column, label)
                main = (
                    {"main run": analysis.summary[column]}
                    if name != "retrospective" and column in analysis.summary
                    else {}
                )
                yield from table_lines(f"{words}, {title}", {"year": runs["year"]} | main | runs)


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

    def listed(name: str, title: str) -> list[str]:
        hidden = ("units", "title", *["provisional"] * bool(analysis.tuned))
        shown = {key: values for key, values in filled(tables.get(name, {})).items() if key not in hidden}
        return table_lines(title, shown, {"a": ".7g", "b": ".7g", "terminal_f_effect": ".2f"})

    lines = listed("summary", "Summary: each year's spawners, and the recruits that they bore")
    lines += matrix_lines(
        "Numbers at the start of the year, by age", "year", data.years, ages, solution.cohorts.numbers
    )
    lines += matrix_lines("Fishing mortality, by age", "year", data.years, ages, solution.cohorts.f, ".3f")
    if solution.predicted_weights is not None:
        lines += matrix_lines(
            "Weights from the equations, by age", "year", data.years, ages, solution.predicted_weights
        )
    lines += _runs_side_by_side(analysis, tables)
    for name, title in _LISTED.items():
        lines += listed(
            name, title + ", which means nothing without tuning" * (name == "mohns_rho" and not analysis.tuned)
        )
    return page_text(lines + _residual_lines(tables.get("residuals", {})))
