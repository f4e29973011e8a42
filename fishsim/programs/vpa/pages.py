"""The printout of `vpa`."""

from collections.abc import Iterator

import numpy as np

from fishsim.answers import Answer, amount, answer, span, units_words
from fishsim.errors import listing
from fishsim.models.assessment.newest_survey import NewestSurvey
from fishsim.models.population.history import History
from fishsim.programs.common.assessments.doubts import signs_in_words
from fishsim.programs.common.assessments.lone_values import provisional_words
from fishsim.programs.common.assessments.pages import (
    age_headings,
    further_runs_lines,
    mohns_rho_words,
    numbers_and_f_lines,
    residual_lines,
)
from fishsim.programs.common.stock_words import later_biology_words
from fishsim.programs.vpa.analysis import Analysis
from fishsim.programs.vpa.tuned import TunedRuns
from fishsim.tables import Table, filled
from fishsim.writers.printer import matrix_lines, page_text, table_lines

_LISTED = {
    "survivors": "Survivors at the start of the next year",
    "newest_survey": "What the surveys of that year add to those numbers",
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


def _mean_ages(analysis: Analysis) -> str:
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
    yield f"mean F over {_mean_ages(analysis)} is {mean_f} in that year{'' if analysis.tuned else ', as assumed'}"
    if analysis.tuned:
        yield from _tuned_findings(analysis, analysis.tuned)
    elif analysis.provisional.any():
        provisional = np.array(years)[analysis.provisional]
        yield f"{len(provisional)} year class(es) depend strongly on the assumed terminal F: {listing(provisional, 6)}"


def _tuned_findings(analysis: Analysis, runs: TunedRuns) -> Iterator[str]:
    history = analysis.history
    if runs.resamples:
        yield "these intervals are too narrow if the catch has errors; fishsim run sam allows for such errors"
    if analysis.mohns_rho:
        yield mohns_rho_words(analysis.mohns_rho)
    if runs.doubts:
        yield f"{signs_in_words(runs.doubts)}; compare it with fishsim run sam"
    elif runs.diagnostics.is_doubted and runs.resamples:
        yield "this fit has a warning, so its intervals may be too narrow; compare it with fishsim run sam"
    if runs.newest and runs.newest.values.any():
        yield _newest_survey_words(runs.newest, history)
    yield provisional_words(history.years, analysis.provisional)
    yield _unmarked_classes_words(analysis, runs)


def _unmarked_classes_words(analysis: Analysis, runs: TunedRuns) -> str:
    """Year classes that are too young to have recruits in the summary still enter a forecast."""
    history = analysis.history
    born = np.flatnonzero(runs.provisional) + history.years[0] - history.ages[0]
    if not (runs.newest and runs.newest.values[0]):
        born = born[born + history.ages[0] <= history.years[-1]]
    unmarked = np.setdiff1d(born, np.array(history.years)[analysis.provisional])
    if not unmarked.size:
        return ""
    return f"the numbers of the fish born in {listing(unmarked, 6)} rest on one survey value or none"


def _newest_survey_words(newest: NewestSurvey, history: History) -> str:
    effects = []
    if newest.values[0]:
        effects.append(f"put its recruits at {amount(newest.numbers[0])}, against a mean of {amount(newest.before[0])}")
    if newest.values[1:].any():
        change = newest.numbers[1:].sum() / newest.before[1:].sum() - 1
        effects.append(f"change the number of survivors by {change:+z.1%}")
    return f"the surveys of {history.years[-1] + 1} {', and '.join(effects)}"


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


def vpa_pages(analysis: Analysis, tables: dict[str, Table]) -> str:
    history = analysis.history
    hidden = ("units", "title", "provisional") if analysis.tuned else ("units", "title")

    def listed(name: str, title: str) -> list[str]:
        shown = {key: values for key, values in filled(tables.get(name, {})).items() if key not in hidden}
        return table_lines(title, shown, {"a": ".7g", "b": ".7g", "terminal_f_effect": ".2f"})

    lines = listed("summary", "Summary: each year's spawning biomass, and the recruits spawned in that year")
    lines += numbers_and_f_lines(history)
    if analysis.predicted_weights is not None:
        years, ages = history.years, age_headings(history)
        lines += matrix_lines("Weights from the equations, by age", "year", years, ages, analysis.predicted_weights)
    lines += further_runs_lines(tables)
    for name, title in _LISTED.items():
        is_meaningless = name == "mohns_rho" and not analysis.tuned
        lines += listed(name, f"{title}, which means nothing without tuning" if is_meaningless else title)
    return page_text(lines + residual_lines("Log residuals", tables.get("residuals", {})))
