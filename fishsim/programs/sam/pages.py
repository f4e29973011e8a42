"""The printout of `sam`."""

from collections.abc import Iterator

import numpy as np

from fishsim.answers import Answer, amount, answer, span, units_words
from fishsim.errors import listing
from fishsim.programs.common.assessments.doubts import signs_in_words
from fishsim.programs.common.assessments.lone_values import provisional_words
from fishsim.programs.common.assessments.pages import (
    further_runs_lines,
    mohns_rho_words,
    numbers_and_f_lines,
    residual_lines,
)
from fishsim.programs.common.stock_words import later_biology_words
from fishsim.programs.sam.analysis import Analysis
from fishsim.programs.sam.comparison import AS_GIVEN
from fishsim.programs.sam.doubts import WIDEST_SE
from fishsim.programs.sam.trials import SAME_NLL
from fishsim.tables import Table, filled
from fishsim.writers.printer import page_text, table_lines

_LABELS = {"spawning_biomass": "SSB", "mean_f": "mean F", "recruits": "recruits", "catch": "catch"}
_LISTED = {
    "survivors": "The stock at the start of the first year with no catch",
    "surveys": "Surveys",
    "mohns_rho": "Retrospective: Mohn's rho",
    "restarts": "Refits from random starting values, with their last year's estimates",
}
_CLOSE_AIC = 2.0


def _with_interval(analysis: Analysis, name: str, row: int, units: str | None = None) -> str:
    estimate, lower, upper = (analysis.intervals[name][column][row] for column in ("estimate", "lower_95", "upper_95"))
    interval = f" (95% interval {amount(lower)} to {amount(upper)})" if np.isfinite(lower) else ""
    return amount(estimate, units) + interval


def _findings(analysis: Analysis) -> Iterator[str]:
    years, ages = analysis.history.years, analysis.history.mean_f_ages
    if analysis.failure:
        yield f"NOT CONVERGED, so do not rely on these numbers: {analysis.failure}"
    if "spawning_biomass" in analysis.intervals:
        ssb = analysis.summary["spawning_biomass"]
        size = _with_interval(analysis, "spawning_biomass", -1, analysis.inputs.units)
        peak = f"{100 * ssb[-1] / ssb.max():.3g}% of the highest, in {years[int(ssb.argmax())]}"
        if analysis.intervals["spawning_biomass"]["se_log"][-1] > WIDEST_SE:
            yield "THE DATA HARDLY DETERMINE THIS FIT, so do not rely on these numbers"
        yield f"in {years[-1]} the spawning biomass is {size}, which is {peak}"
    last_catch = int(np.flatnonzero(analysis.has_catch)[-1])
    when = f"in {years[last_catch]}" + ("" if analysis.has_catch[-1] else ", the last year with a catch")
    yield f"mean F over ages {span(ages)} is {_with_interval(analysis, 'mean_f', last_catch)} {when}"
    yield signs_in_words(analysis.doubts)
    for row in analysis.parameters:
        if row["at_bound"] and not analysis.failure:
            bound = f"{row['name']} {row['index']} is at its bound of {round(row['natural_value'], 2):g}"
            yield f"the parameter {bound}, and is taken as known there ({row['meaning']})"
    yield from _diagnostic_findings(analysis)
    yield provisional_words(years, analysis.summary["provisional"] > 0)


def _diagnostic_findings(analysis: Analysis) -> Iterator[str]:
    if analysis.mohns_rho:
        yield mohns_rho_words(analysis.stated_rho)
    if analysis.restarts:
        best = analysis.diagnostics.summary["nll"]
        same = sum(row["converged"] and abs(row["nll"] - best) < SAME_NLL for row in analysis.restarts[1:])
        yield f"{same} of {len(analysis.restarts) - 1} refits from random starting values reach this same fit"
    if test := analysis.self_test:
        biases = [f"{series['bias'][-1]:+.1%} in {_LABELS[name]}" for name, series in test.spreads.items()]
        errs = f"the median error of the last year is {listing(biases)}" if biases else "no refit converges"
        failed = f"; {test.failed} refit(s) failed" if test.failed and biases else ""
        yield f"on {analysis.inputs.self_tests} sets of data simulated from this fit, {errs}{failed}"
    if analysis.comparison and analysis.comparison[0]["converged"]:
        best, count = analysis.comparison[0], len(analysis.comparison)
        given = next(row for row in analysis.comparison if row["model"] == AS_GIVEN)
        if given["delta_aic"] < _CLOSE_AIC:
            yield f"of {count} structures, none has an AIC lower than the given one's by {_CLOSE_AIC:g} or more"
        else:
            margin = f", by {given['delta_aic']:.1f} against the given one" if given["converged"] else ""
            yield f"of {count} structures, the lowest AIC is with {best['model']}{margin}"


def _assumptions(analysis: Analysis) -> Iterator[str]:
    history, fit = analysis.history, analysis.diagnostics.summary
    yield f"numbers are in the units of the catch; {units_words(analysis.inputs.units)}"
    m = " to ".join(dict.fromkeys(f"{m:.4g}" for m in (history.m.min(), history.m.max())))
    yield f"M is {m}, and the intervals assume that M, the other biology and the model's structure are correct"
    for part, words in analysis.structure.items():
        yield f"{part}: {words}"
    if not analysis.failure:
        counts = f"{fit['parameters']} parameters and {fit['observations']:,} observations"
        scores = f"its negative log-likelihood (nll) is {fit['nll']:.3f}, and its AIC {fit['aic']:.1f}"
        yield f"the fit has {counts}; {scores}"
    stock = analysis.assessed.stock
    yield f"for forecasts, the stock of {stock.year} has the mean biology and selectivity of {stock.averaged_years}"
    yield later_biology_words(stock)


def sam_answer(analysis: Analysis, tables: dict[str, Table]) -> Answer:
    return answer("State-space assessment", analysis.inputs.title, _findings(analysis), _assumptions(analysis))


def _summary_lines(analysis: Analysis) -> list[str]:
    shown: Table = {"year": np.array(analysis.history.years)}
    for name, label in _LABELS.items():
        if series := analysis.intervals.get(name):
            shown |= {
                label: series["estimate"],
                f"{label} low": series["lower_95"],
                f"{label} high": series["upper_95"],
            }
    title = f"Summary, with 95% intervals; recruits are of age {analysis.history.ages[0]} in that year"
    return table_lines(title, filled(shown))


def sam_pages(analysis: Analysis, tables: dict[str, Table]) -> str:
    lines = table_lines(
        "Structures, by AIC",
        filled(tables.get("comparison", {})),
        {"nll": ".2f", "aic": ".2f", "delta_aic": ".2f", "mohns_rho": ".2f"},
    )
    lines += _summary_lines(analysis)
    lines += numbers_and_f_lines(analysis.history)
    shown = {
        name: tables["parameters"][name] for name in ("name", "index", "estimate", "se", "natural_value", "meaning")
    }
    lines += table_lines("Parameters", filled(shown), {"estimate": ".4f", "se": ".4f", "natural_value": ".4g"})
    lines += further_runs_lines(tables)
    for name, title in _LISTED.items():
        lines += table_lines(title, filled(tables.get(name, {})), {"nll": ".4f"})
    if "one_step_ahead" in tables:
        return page_text(lines + residual_lines("One-step-ahead residuals", tables["one_step_ahead"]))
    return page_text(lines + residual_lines("Log residuals", tables["residuals"]))
