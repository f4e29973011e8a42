"""The figures of `recruit`: curves, predictions, residuals and monthly correlations."""

import numpy as np

from fishsim.figures import Chart, Series, Sheet, plain_words
from fishsim.models.population.recruitment import FORMS
from fishsim.programs.recruit.analysis import Analysis
from fishsim.programs.recruit.inputs import RecruitInput
from fishsim.readers.tables.monthly_series import MONTHS
from fishsim.tables import Table, rows_of, rows_where

_COLOURS = {model: number for number, model in enumerate(FORMS)}  # the same in every figure and every run


def figure_names(inputs: RecruitInput) -> list[str]:
    names = ["curves", "predictions", "success_by_spawners", "success_by_year", "residuals"]
    if inputs.spawners_per_recruit:
        names.append("replacement")
    if inputs.first_tested is not None:
        names.append("forecasts")
    return names + [f"correlation_{name}" for name in inputs.months]


def recruit_figures(analysis: Analysis, tables: dict[str, Table]) -> list[Sheet]:
    inputs, fits, grid = analysis.inputs, analysis.fits, analysis.spawner_grid
    data, best = inputs.data, fits[0]
    units = inputs.units or "the table's units"
    measure = "numbers" if inputs.recruits_in == "numbers" else units if inputs.recruits_in else "the table's units"
    spawners = f"{plain_words(inputs.names[0])} ({units})"
    recruits = f"{plain_words(inputs.names[1])} ({measure})"
    sound = [one for one in fits if not one.fit.failure] or [best]
    curves = {one.fitter.model: one.curve for one in sound}
    ceiling = 1.5 * data.recruits.max()
    lines = [
        Series(grid, np.where(curve < ceiling, curve, np.nan), model.title(), colour=_COLOURS[model])
        for model, curve in curves.items()
    ]
    colour = _COLOURS[best.fitter.model]
    points = Series(data.spawners, data.recruits, "Observed", "points", colour=7)
    note = " at the mean environment" if best.fitter.data.terms else ""
    rows = rows_where(tables["predictions"], model=best.fitter.model)
    time, when = rows["year"], "Row" if data.years is None else "Year class"
    by_year = [
        Series(time, data.recruits, "Observed", "joined", colour=7),
        Series(time, best.predicted, f"Predicted, {best.fitter.model.title()}", colour=colour),
    ]
    if not inputs.fitted.all():
        by_year.append(Series(time[~inputs.fitted], best.predicted[~inputs.fitted], "Held out of the fit", "best"))
    success = analysis.success(data.spawners, data.recruits)
    by_spawners = [points._replace(y=success), lines[0]._replace(y=analysis.success(grid, np.asarray(lines[0].y)))]
    panels = [
        Chart(f"Curves{note}", spawners, recruits, [*lines, points], name="curves"),
        Chart("Observed and predicted", when, recruits, by_year, name="predictions"),
        Chart(
            "Spawning success against spawners",
            spawners,
            "ln(recruits / spawners)",
            by_spawners,
            from_zero=False,
            name="success_by_spawners",
        ),
        Chart(
            "Spawning success by year",
            when,
            "ln(recruits / spawners)",
            [Series(time, success, style="joined", colour=7)],
            from_zero=False,
            name="success_by_year",
        ),
        Chart(
            f"Residuals, {best.fitter.model.title()}",
            when,
            "ln(observed / predicted)" if inputs.lognormal else f"Observed less predicted ({measure})",
            [Series(time, rows["residual"], style="bars" if len(time) < 300 else "points", colour=colour)],
            guides=[0],
            name="residuals",
        ),
    ]
    if ratio := inputs.spawners_per_recruit:
        resultant = [line._replace(y=analysis.resultant_spawners(np.asarray(line.y))) for line in lines]
        replacement = Series(grid, grid, "Replacement", "dashed", colour=7)
        panels.append(
            Chart(
                f"With no fishing, at {ratio:g} spawners for each recruit",
                spawners,
                f"Resultant spawners ({units})",
                [*resultant, replacement],
                name="replacement",
            )
        )
    if forecasts := tables.get("forecasts"):
        compared = [
            Series(forecasts["year"], forecasts["recruits"], "Observed", "joined", colour=7),
            Series(forecasts["year"], forecasts["with_terms"], "With the terms", colour=colour),
            Series(forecasts["year"], forecasts["without_terms"], "Without them", "dashed", colour=6),
        ]
        title = "Each year as predicted from the years before it"
        chart = Chart(title, when, recruits, compared, name="forecasts")
        in_logs = chart._replace(from_zero=False, is_logarithmic=True)
        panels.append(in_logs if inputs.lognormal else chart._replace(y_most=ceiling))
    screen = {row["name"]: row["with_ln_r"] for row in rows_of(tables.get("screen", {}))}
    limit = analysis.significant_r
    monthly = [
        Chart(
            plain_words(name),
            "Month (dotted lines: 5% significance)",
            "Correlation with ln R",
            [
                Series(
                    np.arange(1, 13),
                    np.array([screen.get(f"{name}_{m}") for m in MONTHS], dtype=float),
                    style="bars",
                )
            ],
            False,
            (-limit, 0, limit),
            [m.title() for m in MONTHS],
            name=f"correlation_{name}",
        )
        for name in inputs.months
    ]
    return [Sheet(inputs.title, panels), Sheet("Monthly correlations", monthly)]
