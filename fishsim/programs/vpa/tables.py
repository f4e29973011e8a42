"""The tables of `vpa`."""

import numpy as np

from fishsim.arrays import Floats, Ints
from fishsim.models.population.history import History
from fishsim.programs.common.assessments.tables import (
    by_cell,
    retrospective_table,
    runs_table,
    survivors_table,
    with_units_and_title,
)
from fishsim.programs.vpa.analysis import Analysis, YearClassFit
from fishsim.programs.vpa.newest_survey import newest_survey_table
from fishsim.programs.vpa.tuned import TunedRuns
from fishsim.programs.vpa.untuned import UntunedRuns
from fishsim.tables import Table, columns, from_rows, stacked


def vpa_tables(analysis: Analysis) -> dict[str, Table]:
    inputs, history, stock = analysis.inputs, analysis.history, analysis.assessed.stock
    years = np.array(history.years)

    tables = {
        "numbers": by_cell(history, history.number),
        "fishing_mortality": by_cell(history, history.f),
        "summary": _summary(analysis),
        "catch": by_cell(history, history.catch_number),
        "biomass": by_cell(history, analysis.biomass),
        "selectivity": by_cell(history, analysis.selectivity),
        "survivors": survivors_table(stock, analysis.survivor_biomass),
        "catch_totals": columns(year=years, **inputs.source.totals),
        "growth": columns(**inputs.source.sizes) if inputs.source.sizes else {},
        "predicted_weights": by_cell(history, analysis.predicted_weights),
        "fleets": stacked(
            columns(fleet=name, year=years, share=inputs.fleet_shares[name], f=f)
            for name, f in analysis.fleet_f.items()
        ),
        "retrospective": retrospective_table(history, analysis.retrospective),
        "mohns_rho": from_rows([{"name": name, "rho": rho} for name, rho in analysis.mohns_rho.items()]),
        "survey_fits": _survey_fits(analysis),
        "year_class_predictions": stacked(map(_year_class_predictions, analysis.year_class_fits)),
        "mortality_checks": from_rows([check._asdict() for check in analysis.mortality_checks]),
    }
    if analysis.untuned:
        tables |= _untuned_tables(analysis.untuned, years, analysis.summary["mean_f"])
    if analysis.tuned:
        tables |= _tuned_tables(analysis.tuned, history)
    return {name: table for name, table in tables.items() if table}


def _summary(analysis: Analysis) -> Table:
    inputs, years = analysis.inputs, analysis.history.years
    table = columns(
        year=np.array(years),
        **analysis.summary,
        terminal_f_effect=analysis.terminal_f_effect,
        provisional=analysis.provisional,
    )
    return with_units_and_title(table, inputs.units, None if inputs.title == inputs.source.name else inputs.title)


def _untuned_tables(runs: UntunedRuns, years: Ints, mean_f: Floats) -> dict[str, Table]:
    tables = {"sensitivity": stacked(columns(terminal_f=f, year=years, **run) for f, run in runs.sensitivity)}
    if runs.solution.problem.monthly_shares is not None:
        tables["seasonal_k"] = columns(year=years[:-1], k=runs.solution.seasonal_k[:-1])
    if runs.uncertainty:
        tables["uncertainty"] = columns(year=years, **runs.uncertainty)
    survey, fit = runs.stated.exploitation_survey, runs.exploitation
    if survey and fit:
        table = columns(
            year=years,
            index=survey.values,
            smoothed_index=fit.smoothed,
            exploitation_index=fit.exploitation,
            mean_f=mean_f,
            predicted_f=fit.predicted_f,
        )
        tables["exploitation_index"] = {name: values[~np.isnan(survey.values)] for name, values in table.items()}
    return tables


def _tuned_tables(runs: TunedRuns, history: History) -> dict[str, Table]:
    asked = runs.stated.resamples
    failed = runs.resamples.failed if runs.resamples else asked
    intervals = runs.resamples.intervals if runs.resamples else {}
    return {
        "fit": from_rows([runs.diagnostics.summary | {"resamples": asked, "failed_resamples": failed}]),
        "surveys": from_rows(runs.stated.coverage),
        "residuals": runs.diagnostics.residuals,
        **{name: from_rows(rows) for name, rows in runs.diagnostics.tables.items()},
        "newest_survey": newest_survey_table(runs.newest, history),
        "leave_one_out": runs_table(history, "without", runs.leave_one_out),
        "intervals": runs_table(history, "name", intervals),
    }


def _survey_fits(analysis: Analysis) -> Table:
    fits = []
    if analysis.untuned and (fit := analysis.untuned.exploitation):
        fits.append(("survey_trend", "index = a exp(b (year - first survey year))", fit.trend.multiplier, fit.trend))
        fits.append(("f_on_exploitation", "F = a + b catch / smoothed index", fit.regression.intercept, fit.regression))
    for survey, _, curve, _ in analysis.year_class_fits:
        fits.append((survey.name, f"number at age {survey.age} = a index^b", curve.multiplier, curve))
    return from_rows(
        [{"name": name, "equation": text, "a": a, "b": line.slope, "r": line.r} for name, text, a, line in fits]
    )


def _year_class_predictions(fit: YearClassFit) -> Table:
    survey, seen = fit.survey, ~np.isnan(fit.survey.values)
    return columns(
        name=survey.name,
        year_class=survey.year_classes[seen],
        index=survey.values[seen],
        number=fit.sizes[seen],
        predicted=fit.predicted[seen],
        in_fit=survey.in_fit[seen],
    )
