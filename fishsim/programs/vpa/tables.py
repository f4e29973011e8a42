"""The tables of `vpa`."""

from collections.abc import Iterator

import numpy as np

from fishsim.arrays import Floats, Ints
from fishsim.programs.vpa.analysis import Analysis, YearClassFit
from fishsim.programs.vpa.tuned import TunedRuns
from fishsim.programs.vpa.untuned import UntunedRuns
from fishsim.tables import Table, columns, from_rows, rows_where, stacked


def vpa_tables(analysis: Analysis) -> dict[str, Table]:
    inputs, history, stock = analysis.inputs, analysis.history, analysis.assessed.stock
    years = np.array(history.years)

    def by_cell(values: Floats | None) -> Table:
        if values is None or np.isnan(values).all():
            return {}
        return columns(year=years[:, None], age=np.array(history.ages), value=values)

    tables = {
        "numbers": by_cell(history.number),
        "fishing_mortality": by_cell(history.f),
        "summary": _summary(analysis),
        "catch": by_cell(history.catch_number),
        "biomass": by_cell(analysis.biomass),
        "selectivity": by_cell(analysis.selectivity),
        "survivors": columns(
            year=stock.year,
            age=stock.ages,
            value=stock.number,
            **analysis.survivor_biomass,
            assumed=np.arange(len(stock.ages)) < stock.assumed_ages,
        ),
        "catch_totals": columns(year=years, **inputs.source.totals),
        "growth": columns(**inputs.source.sizes) if inputs.source.sizes else {},
        "predicted_weights": by_cell(analysis.predicted_weights),
        "fleets": stacked(
            columns(fleet=name, year=years, share=inputs.fleet_shares[name], f=f)
            for name, f in analysis.fleet_f.items()
        ),
        "retrospective": stacked(
            columns(peel=peel, year=years[: len(years) - peel], **run)
            for peel, run in enumerate(analysis.retrospective)
        ),
        "mohns_rho": from_rows([{"name": name, "rho": rho} for name, rho in analysis.mohns_rho.items()]),
        "survey_fits": _survey_fits(analysis),
        "year_class_predictions": stacked(map(_year_class_predictions, analysis.year_class_fits)),
        "mortality_checks": from_rows([check._asdict() for check in analysis.mortality_checks]),
    }
    if analysis.untuned:
        tables |= _untuned_tables(analysis.untuned, years, analysis.summary["mean_f"])
    if analysis.tuned:
        tables |= _tuned_tables(analysis.tuned, years)
    return {name: table for name, table in tables.items() if table}


def _summary(analysis: Analysis) -> Table:
    """The units and a title of the user's own pass on to `recruit` as columns."""
    inputs, years = analysis.inputs, analysis.history.years
    table = columns(
        year=np.array(years),
        **analysis.summary,
        terminal_f_effect=analysis.terminal_f_effect,
        provisional=analysis.provisional,
    )
    if inputs.units:
        table["units"] = np.full(len(years), inputs.units, dtype=object)
    if inputs.title and inputs.title != inputs.source.name:
        table["title"] = np.full(len(years), inputs.title, dtype=object)
    return table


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


def _tuned_tables(runs: TunedRuns, years: Ints) -> dict[str, Table]:
    asked = runs.stated.resamples
    failed = runs.resamples.failed if runs.resamples else asked
    intervals = runs.resamples.intervals if runs.resamples else {}
    return {
        "fit": from_rows([runs.diagnostics.summary | {"resamples": asked, "failed_resamples": failed}]),
        "surveys": from_rows(runs.stated.coverage),
        "residuals": runs.diagnostics.residuals,
        **{name: from_rows(rows) for name, rows in runs.diagnostics.tables.items()},
        "leave_one_out": stacked(columns(without=name, year=years, **run) for name, run in runs.leave_one_out.items()),
        "intervals": stacked(columns(name=name, year=years, **values) for name, values in intervals.items()),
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


def residual_matrices(residuals: Table) -> Iterator[tuple[str, Ints, list[int | None], Floats]]:
    """For each survey: its name, years, ages and residuals [year, age]."""
    for name in dict.fromkeys(residuals.get("survey", ())):
        own = rows_where(residuals, survey=name)
        years, ages = np.arange(own["year"].min(), own["year"].max() + 1), list(dict.fromkeys(own["age"]))
        values = np.full((len(years), len(ages)), np.nan)
        values[own["year"] - years[0], [ages.index(age) for age in own["age"]]] = own["residual"]
        yield name, years, ages, values
