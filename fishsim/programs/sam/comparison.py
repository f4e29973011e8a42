"""A short list of other structures, each of which changes one thing, ranked by AIC."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from fishsim.errors import Notes
from fishsim.models.assessment.method import Fit, Rows
from fishsim.models.assessment.sam.method import Sam
from fishsim.models.assessment.sam.structure import NONE, Keys, Structure
from fishsim.programs.common.assessments.reruns import Reruns, mohns_rho
from fishsim.programs.sam.inputs import SamInput
from fishsim.programs.sam.results import intervals_of
from fishsim.programs.sam.structure_inputs import starts_that_hold, with_correlation

AS_GIVEN = "as given"
USUAL_PEELS = 5
_FEWEST_PEELED_YEARS = 10


def compare(inputs: SamInput, fit: Fit, notes: Notes) -> Rows:
    """All are fitted to the same data. One that does not converge has no AIC, and comes last."""
    history, surveys = inputs.model.history, inputs.model.surveys
    peels = inputs.peels or max(min(USUAL_PEELS, len(history.years) - _FEWEST_PEELED_YEARS), 0)
    others = {words: one for words, one in _alternatives(inputs) if one != inputs.method.structure}
    rows = [_row(AS_GIVEN, inputs.method, fit, peels)]
    for words, structure in others.items():
        method = replace(
            inputs.method,
            structure=structure,
            start=starts_that_hold(inputs.method.start, inputs.method.structure, structure),
        )
        rows.append(_row(words, method, method.fit(history, surveys), peels))
        notes.progress(len(rows), len(others) + 1)
    rows.sort(key=lambda row: np.nan_to_num(row["aic"], nan=np.inf))
    return [{"rank": rank, **row, "delta_aic": row["aic"] - rows[0]["aic"]} for rank, row in enumerate(rows, 1)]


def _alternatives(inputs: SamInput) -> Iterator[tuple[str, Structure]]:
    """Each with the settings that ask for it."""
    structure, columns = inputs.method.structure, inputs.fleet_columns
    ages = inputs.model.history.ages
    surveys = [number for number in columns if number and len(columns[number]) > 1]
    for name in ("none", "ar"):
        yield f"--survey-correlation {name}", with_correlation(structure, columns, dict.fromkeys(surveys, name))
        yield f"--catch-correlation {name}", with_correlation(structure, columns, {0: name})
    if structure.f_state_count > 1:
        for name in ("none", "ar", "parallel"):
            yield f"--f-correlation {name}", structure._replace(f_correlation=name)
    first = columns[0][0]
    variances = structure.fleets[0].variances
    if len(columns[0]) > 2 and len(set(variances) - {NONE}) == 1:
        words = f"--shared-catch-variance {ages[first + 1]}-{ages[-1]}"
        yield words, structure.with_each_fleet("variances", {0: _first_apart(variances, first)})
    if len(columns[0]) > 2 and len(set(structure.f_variances) - {NONE}) == 1 and structure.f_states.count(0) == 1:
        words = f"--shared-f-variance {ages[first + 1]}-{ages[-1]}"
        yield words, structure._replace(f_variances=_first_apart(structure.f_variances, first))
    for name in ("random-walk", "mean", *(("ricker", "beverton-holt") if inputs.source.gives_spawning_biomass else ())):
        yield f"--recruitment {name}", structure._replace(recruitment=name)


def _first_apart(keys: Keys, first: int) -> Keys:
    return tuple(NONE if key == NONE else int(column > first) for column, key in enumerate(keys))


def _row(words: str, method: Sam, fit: Fit, peels: int) -> dict[str, Any]:
    estimate = fit.kept[0]
    has_failed = bool(estimate.fault) or (estimate.lacks_a_prior and not method.first_year_prior)
    row = {"model": words, "converged": not has_failed, "parameters": estimate.parameter_count}
    if has_failed:
        return row | {"nll": np.nan, "aic": np.nan}
    intervals = intervals_of(estimate)
    name = "spawning_biomass" if "spawning_biomass" in intervals else "mean_f"
    last = {name: intervals[name]["estimate"][-1]} | {end: intervals[name][end][-1] for end in ("lower_95", "upper_95")}
    runs = Reruns(method, fit, fit.history.replicate(0), Notes()).retrospective(peels)
    return row | {"nll": estimate.nll, "aic": estimate.aic, "mohns_rho": mohns_rho(runs).get(name, np.nan), **last}
