"""The printout of `vpa`."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from fishsim.answers import Answer, amount, answer, span, units_words
from fishsim.errors import listing
from fishsim.programs.common.stock_words import later_biology_words
from fishsim.programs.vpa.analysis import Analysis
from fishsim.programs.vpa.tables import residual_matrices
from fishsim.programs.vpa.tuned import TunedRuns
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
_COMPARED = {"spawning_biomass": "Spawning biomass", "mean_f": "Mean F"}


def mean_ages(analysis: Analysis) -> str:
    ages = analysis.history.mean_f_ages
    return f"ages {ages[0]}-{ages[-1]}"


def _interval_words(analysis: Analysis, name: str) -> str:
    if not (analysis.tuned and analysis.tuned.resamples):
        return ""
    interval = analysis.tuned.resamples.intervals[name]
    return f" (95% interval {amount(interval['lower_95'][-1])} to {amount(interval['upper_95'][-1])})"


def _findings(analysis: Analysis) -> Iterator[str]:
    summary, years = analysis.summary, analysis.history.years
    if analysis.failure:
        yield f"NOT CONVERGED, so do not rely on these numbers: {analysis.failure}"

    ssb = summary["spawning_biomass"]
    if ssb[-1] >= 0 and np.nanmax(ssb) > 0:
        size = amount(ssb[-1], analysis.inputs.units) + _interval_words(analysis, "spawning_biomass")
        peak = f"{100 * ssb[-1] / np.nanmax(ssb):.3g}% of the highest, in {years[int(np.nanargmax(ssb))]}"
        yield f"in {years[-1]} the spawning biomass is {size}, which is {peak}"
    else:
        yield f"in {years[-1]} the stock numbers {amount(summary['total_number'][-1])}, in the units of the catch"

    mean_f = amount(summary["mean_f"][-1]) + _interval_words(analysis, "mean_f")
    yield f"mean F over {mean_ages(analysis)} is {mean_f} in that year{'' if analysis.tuned else ', as assumed'}"
    provisional = np.array(years)[analysis.provisional]
    if provisional.size:
        yield f"{len(provisional)} year class(es) still hang on the terminal F: {listing(provisional, 6)}"
    if analysis.tuned and analysis.mohns_rho:
        labels = {"spawning_biomass": "spawning biomass", "mean_f": "mean F"}
        rho = {label: analysis.mohns_rho[name] for name, label in labels.items()}
        known = [f"{value:+.2f} for {label}" for label, value in rho.items() if np.isfinite(value)]
        yield f"Mohn's rho is {' and '.join(known) or 'not known, since a peel has no results'}"


def _assumptions(analysis: Analysis) -> Iterator[str]:
    inputs, history = analysis.inputs, analysis.history
    yield f"numbers are in the units of the catch; {units_words(inputs.units)}"
    m = " to ".join(dict.fromkeys(f"{m:.4g}" for m in (history.m.min(), history.m.max())))
    plus_group = f"age {history.ages[-1]} is {'' if history.plus_group else 'not '}a plus group"
    yield f"the catch is exact, M is {m}, and {plus_group}"
    if analysis.tuned:
        yield from _tuning_assumptions(analysis.tuned)
    if analysis.untuned:
        terminal_f = ", ".join(f"{f:.4g}" for f in analysis.untuned.solution.problem.terminal_f)
        yield f"the method is {analysis.untuned.stated.method}, and the terminal F by age is {terminal_f}"
    if history.weights_mean_f:
        yield "mean F is weighted by numbers"
    yield f"the survivors' biology and selectivity are means of {span(history.years[-inputs.averaged_years :])}"
    yield later_biology_words(analysis.assessed.stock)


def _tuning_assumptions(runs: TunedRuns) -> Iterator[str]:
    method = runs.stated.method
    tuned_to = f"{method.name.upper()} is tuned to {listing(dict.fromkeys(one.survey for one in runs.fit.surveys))}"
    yield tuned_to if runs.failure else f"{tuned_to}, and converged in {runs.fit.passes[0]} passes"
    controls = {name: span(value) if isinstance(value, range) else value for name, value in method.controls().items()}
    yield "its controls are " + ", ".join(f"{name} {str(value).lower()}" for name, value in controls.items())


def vpa_answer(analysis: Analysis, tables: dict[str, Table]) -> Answer:
    return answer("Cohort analysis", analysis.inputs.title, _findings(analysis), _assumptions(analysis))


def _runs_side_by_side(analysis: Analysis, tables: dict[str, Table]) -> Iterator[str]:
    def compared(name: str, key: str, title: str, label: Callable[[Any], str], shown: dict[str, str]) -> Iterator[str]:
        for column, words in shown.items():
            if column in filled(tables.get(name, {})):
                runs = side_by_side(tables[name], key, column, label)
                has_main = name != "retrospective" and column in analysis.summary
                main = {"main run": analysis.summary[column]} if has_main else {}
                yield from table_lines(f"{words}, {title}", {"year": runs["year"]} | main | runs)

    last_year = analysis.history.years[-1]
    with_recruits = _COMPARED | {"first_age_number": "Number at the first age"}
    yield from compared("sensitivity", "terminal_f", "by terminal F", "F={:g}".format, with_recruits)
    yield from compared("retrospective", "peel", "by the last year of data", lambda n: f"to {last_year - n}", _COMPARED)
    yield from compared("leave_one_out", "without", "without each survey", "without {}".format, _COMPARED)


def _residual_lines(residuals: Table) -> list[str]:
    lines = []
    for name, years, ages, values in residual_matrices(residuals):
        headings = ["all" if age is None else age for age in ages]
        lines += matrix_lines(f"Log residuals of {name}, by age", "year", years, headings, values, "z.2f")
    return lines


def vpa_pages(analysis: Analysis, tables: dict[str, Table]) -> str:
    history = analysis.history
    years = history.years
    ages = [str(age) for age in history.ages]
    if history.plus_group:
        ages[-1] += "+"
    hidden = ("units", "title", "provisional") if analysis.tuned else ("units", "title")

    def listed(name: str, title: str) -> list[str]:
        shown = {key: values for key, values in filled(tables.get(name, {})).items() if key not in hidden}
        return table_lines(title, shown, {"a": ".7g", "b": ".7g", "terminal_f_effect": ".2f"})

    lines = listed("summary", "Summary: each year's spawners, and the recruits that they bore")
    lines += matrix_lines("Numbers at the start of the year, by age", "year", years, ages, history.number)
    lines += matrix_lines("Fishing mortality, by age", "year", years, ages, history.f, ".3f")
    if analysis.predicted_weights is not None:
        lines += matrix_lines("Weights from the equations, by age", "year", years, ages, analysis.predicted_weights)
    lines += _runs_side_by_side(analysis, tables)
    for name, title in _LISTED.items():
        is_meaningless = name == "mohns_rho" and not analysis.tuned
        lines += listed(name, f"{title}, which means nothing without tuning" if is_meaningless else title)
    return page_text(lines + _residual_lines(tables.get("residuals", {})))
