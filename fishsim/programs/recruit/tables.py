"""The tables of `recruit`."""

import numpy as np

from fishsim.programs.recruit.analysis import Analysis, Fitted
from fishsim.programs.recruit.inputs import RecruitInput
from fishsim.tables import Table, columns, from_rows, stacked


def recruit_tables(analysis: Analysis) -> dict[str, Table]:
    fits = analysis.fits
    steps = [
        {"model": one.fitter.model, "step": n, **step._asdict()} for one in fits for n, step in enumerate(one.steps, 1)
    ]
    tables = {
        "estimates": stacked(map(_estimates, fits)),
        "fits": from_rows([one.summary for one in fits]),
        "predictions": stacked(_predictions(analysis.inputs, one) for one in fits),
        "stepwise": from_rows(steps),
        "screen": from_rows(analysis.screen),
        "transformed": from_rows(analysis.transformed),
        "periods": from_rows(analysis.periods),
        **_link_test(analysis),
    }
    return {name: table for name, table in tables.items() if table}


def _estimates(one: Fitted) -> Table:
    return columns(
        model=one.fitter.model,
        parameter=np.array(one.fitter.names, dtype=object),
        estimate=one.fit.estimates,
        std_error=one.fit.std_errors,
        lower_95=one.interval[0],
        upper_95=one.interval[1],
    )


def _predictions(inputs: RecruitInput, one: Fitted) -> Table:
    data = inputs.data
    return columns(
        model=one.fitter.model,
        year=np.arange(1, len(data) + 1) if data.years is None else data.years,
        spawners=data.spawners,
        recruits=data.recruits,
        predicted=one.predicted,
        residual=one.residuals,
        held_out=~inputs.fitted,
    )


def _link_test(analysis: Analysis) -> dict[str, Table]:
    forecasts = analysis.forecasts
    if forecasts is None:
        return {}
    model = analysis.fits[0].fitter.model
    data = analysis.inputs.data.select(analysis.inputs.fitted)
    years = (np.arange(1, len(data) + 1) if data.years is None else data.years)[forecasts.first_row :]
    test = forecasts.test
    summary = {"model": model, "first_year": int(years[0]), "last_year": int(years[-1]), "n": test.years}
    summary |= {name: value for name, value in test._asdict().items() if name != "years"}
    return {
        "link_test": from_rows([summary | {"passed": test.is_passed}]),
        "forecasts": columns(
            year=years,
            recruits=data.recruits[forecasts.first_row :],
            with_terms=forecasts.with_terms,
            without_terms=forecasts.without_terms,
            terms=np.array([", ".join(terms) or None for terms in forecasts.terms], dtype=object),
        ),
    }
