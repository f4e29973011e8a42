"""How well a tuned analysis follows its surveys."""

from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from fishsim.errors import Notes
from fishsim.models.assessment.indices import AT_AGE, IndexSeries, Observations, cohort_consistency
from fishsim.models.assessment.method import Fit, Method, Rows


class FitDiagnostics(NamedTuple):
    summary: dict[str, Any]
    residuals: dict[str, Any]  # columns, by observation
    tables: dict[str, Rows]
    is_doubted: bool  # by the method itself


def diagnose(method: Method, fit: Fit, notes: Notes) -> FitDiagnostics:
    own = method.diagnose(fit)
    for doubt in own.doubts:
        notes.warn(None, doubt)
    observations = Observations(fit.surveys)
    labels = [_label(fit, series) for series in fit.surveys]
    summary = {
        "method": method.name,
        "converged": bool(fit.converged[0]),
        "passes": int(fit.passes[0]),
        "observations": len(observations.rows),
        "unknowns": fit.state.size,
    }

    residuals = {key: np.array([label[key] for label in labels], object)[observations.series_of] for key in labels[0]}
    with np.errstate(all="ignore"):
        residuals |= {
            "year": observations.rows + fit.history.years[0],
            "observed": np.exp(observations.log_values[0]),
            "fitted": np.exp(observations.log_values[0] - fit.residuals[0]),
            "residual": own.residuals,
            "year_weight": method.year_weights(fit.history)[observations.rows],
        }
    catchability = [
        label | {"n": int(count)} | row
        for label, count, row in zip(labels, observations.counts, own.by_series, strict=True)
    ]
    tables = {"catchability": catchability, **own.tables, "consistency": _consistency(fit)}
    return FitDiagnostics(summary | own.summary, residuals, tables, bool(own.doubts))


def _label(fit: Fit, series: IndexSeries) -> dict[str, Any]:
    age = fit.history.ages[series.columns[0]] if series.measures == AT_AGE else None
    return {"survey": series.survey, "survey_number": series.number, "age": age}


def _consistency(fit: Fit) -> Rows:
    rows = []
    for younger, older in pairwise(fit.surveys):
        if younger.number == older.number and younger.columns[0] + 1 == older.columns[0]:
            cohorts, r = cohort_consistency(younger, older)
            rows.append(_label(fit, younger) | {"n": cohorts, "r": r})
    return rows
