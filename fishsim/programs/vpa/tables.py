"""The tables of `vpa`."""

from collections.abc import Iterator

import numpy as np

from fishsim.arrays import Floats, Ints
from fishsim.programs.vpa.analysis import Analysis, YearClassFit
from fishsim.tables import Table, columns, from_rows, rows_where, stacked


def vpa_tables(analysis: Analysis) -> dict[str, Table]:
    inputs, stock, (problem, cohorts, _, predicted_weights) = analysis.inputs, analysis.stock, analysis.solution
    data, years = inputs.data, np.array(inputs.data.years)

    def by_cell(values: Floats | None) -> Table:
        known = values is not None and not np.isnan(values).all()
        return columns(year=years[:, None], age=np.array(data.ages), value=np.asarray(values)) if known else {}

    passed_on = {"units": inputs.units, "title": inputs.title * (inputs.title != data.name)}
    tables = {
        "numbers": by_cell(cohorts.numbers),
        "fishing_mortality": by_cell(cohorts.f),
        "summary": columns(
            year=years,
            **analysis.summary,
            terminal_f_effect=analysis.terminal_f_effect,
            provisional=analysis.provisional,
        )
        | {name: np.full(len(years), text, dtype=object) for name, text in passed_on.items() if text},
        "catch": by_cell(problem.catch),
        "biomass": by_cell(analysis.biomass),
        "selectivity": by_cell(analysis.selectivity),
        "survivors": columns(
            year=stock.year,
            age=stock.ages,
            value=stock.number,
            **analysis.survivor_biomass,
            assumed=np.arange(len(stock.ages)) < stock.assumed_ages,
        ),
        "catch_totals": columns(year=years, **data.products),
        "growth": columns(**data.sizes) if data.sizes else {},
        "predicted_weights": by_cell(predicted_weights),
        "seasonal_k": {} if problem.monthly_shares is None else columns(year=years[:-1], k=cohorts.k[:-1]),
        "fleets": stacked(
            columns(fleet=name, year=years, share=inputs.fleet_shares[name], f=f)
            for name, f in analysis.fleet_f.items()
        ),
        "sensitivity": stacked(columns(terminal_f=f, year=years, **run) for f, run in analysis.sensitivity),
        "retrospective": stacked(
            columns(peel=peel, year=years[: len(years) - peel], **run)
            for peel, run in enumerate(analysis.retrospective)
        ),
        "mohns_rho": from_rows([{"name": name, "rho": rho} for name, rho in analysis.mohns_rho.items()]),
        "uncertainty": columns(year=years, **analysis.uncertainty) if analysis.uncertainty else {},
        "survey_fits": _survey_fits(analysis),
        "exploitation_index": _exploitation_index(analysis),
        "year_class_predictions": stacked(map(_year_class_predictions, analysis.year_class_fits)),
        "mortality_checks": from_rows([check._asdict() for check in analysis.mortality_checks]),
    }
    return {name: table for name, table in (tables | _tuning_tables(analysis)).items() if table}


def _tuning_tables(analysis: Analysis) -> dict[str, Table]:
    diagnostics, stated, resamples = analysis.diagnostics, analysis.inputs.tuning, analysis.resamples
    if not (diagnostics and stated):
        return {}
    years, failed = np.array(analysis.inputs.data.years), resamples.failed if resamples else stated.resamples
    listed = ("catchability", "survivor_errors", "survivor_sources", "survivor_estimates", "consistency")
    return {
        "fit": from_rows([diagnostics.fit | {"resamples": stated.resamples, "failed_resamples": failed}]),
        "surveys": from_rows(stated.surveys),
        "residuals": diagnostics.residuals,
        **{name: from_rows(getattr(diagnostics, name)) for name in listed},
        "leave_one_out": stacked(
            columns(without=name, year=years, **run) for name, run in analysis.leave_one_out.items()
        ),
        "intervals": stacked(
            columns(name=name, year=years, **values)
            for name, values in (resamples.intervals if resamples else {}).items()
        ),
    }


def _survey_fits(analysis: Analysis) -> Table:
    fits = []
    if fit := analysis.exploitation:
        fits.append(("survey_trend", "index = a exp(b (year - first survey year))", fit.trend.multiplier, fit.trend))
        fits.append(("f_on_exploitation", "F = a + b catch / smoothed index", fit.regression.intercept, fit.regression))
    for survey, _, curve, _ in analysis.year_class_fits:
        fits.append((survey.name, f"number at age {survey.age} = a index^b", curve.multiplier, curve))
    return from_rows(
        [{"name": name, "equation": text, "a": a, "b": line.slope, "r": line.r} for name, text, a, line in fits]
    )


def _exploitation_index(analysis: Analysis) -> Table:
    survey, fit = analysis.inputs.exploitation_survey, analysis.exploitation
    if not (survey and fit):
        return {}
    table = columns(
        year=analysis.inputs.data.years,
        index=survey.values,
        smoothed_index=fit.smoothed,
        exploitation_index=fit.exploitation,
        mean_f=analysis.summary["mean_f"],
        predicted_f=fit.predicted_f,
    )
    return {name: values[~np.isnan(survey.values)] for name, values in table.items()}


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
