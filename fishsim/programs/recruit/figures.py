"""The figures of `recruit`: curves, predictions, residuals and monthly correlations."""

import numpy as np

from fishsim.figures import Chart, Series, Sheet
from fishsim.programs.recruit.analysis import Analysis
from fishsim.readers.tables.monthly_series import MONTHS
from fishsim.tables import Table, rows_of, rows_where


def recruit_figures(analysis: Analysis, tables: dict[str, Table]) -> list[Sheet]:
    inputs, fits, grid = analysis.inputs, analysis.fits, analysis.spawner_grid
    data, best = inputs.data, fits[0]
    spawners, recruits = (name.replace("_", " ").capitalize() for name in inputs.names)
    sound = [one for one in fits if not one.fit.failure] or [best]
    curves = {one.fitter.model: one.curve for one in sound}
    ceiling = 1.5 * data.recruits.max()
    lines = [Series(grid, np.where(curve < ceiling, curve, np.nan), model) for model, curve in curves.items()]
    points = Series(data.spawners, data.recruits, "Observed", "points", colour=7)
    note = " at the mean environment" if best.fitter.data.terms else ""
    rows = rows_where(tables["predictions"], model=best.fitter.model)
    time, when = rows["year"], "Row" if data.years is None else "Year class"
    by_year = [
        Series(time, data.recruits, "Observed", "joined", colour=7),
        Series(time, best.predicted, f"Predicted, {best.fitter.model}", colour=0),
    ]
    by_year += [
        Series(time[~inputs.fitted], best.predicted[~inputs.fitted], "Held out of the fit", "points", colour=1)
    ] * (not inputs.fitted.all())
    success = analysis.success(data.spawners, data.recruits)
    by_spawners = [points._replace(y=success), lines[0]._replace(y=analysis.success(grid, np.asarray(lines[0].y)))]
    panels = [
        Chart(f"Curves{note}", spawners, recruits, [*lines, points], name="curves"),
        Chart("Observed and predicted", when, recruits, by_year, name="predictions"),
        Chart(
            "Spawning success against spawners",
            spawners,
            "ln(R/P)",
            by_spawners,
            from_zero=False,
            name="success_by_spawners",
        ),
        Chart(
            "Spawning success by year",
            when,
            "ln(R/P)",
            [Series(time, success, style="joined")],
            from_zero=False,
            name="success_by_year",
        ),
        Chart(
            f"Residuals, {best.fitter.model}",
            when,
            "ln(observed / predicted)" if inputs.lognormal else "Observed less predicted",
            [Series(time, rows["residual"], style="bars" if len(time) < 300 else "points")],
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
                "Resultant spawners",
                [*resultant, replacement],
                name="replacement",
            )
        )
    screen = {row["name"]: row["with_ln_r"] for row in rows_of(tables.get("screen", {}))}
    limit = analysis.significant_r
    monthly = [
        Chart(
            name.replace("_", " ").capitalize(),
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
    return [
        Sheet(inputs.title, panels),
        *(Sheet("Monthly correlations", monthly[n : n + 6]) for n in range(0, len(monthly), 6)),
    ]
