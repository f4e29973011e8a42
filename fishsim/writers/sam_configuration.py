"""A state-space model's controls as SAM's files: model.cfg, and tables of weights and starting values."""

from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import Any

from fishsim.models.assessment.sam.structure import (
    BIOMASS_KINDS,
    CORRELATIONS,
    F_CORRELATIONS,
    NONE,
    RECRUITMENTS,
    Fleet,
    Structure,
)
from fishsim.models.population.history import History

_COMMENT = "# Written by fishsim. Keep this line: SAM ignores a file that has no comment line."


def configuration_text(structure: Structure, history: History) -> str:
    """With a row for each of the structure's fleets. The keys that it leaves out have SAM's defaults."""
    fleets = structure.fleets
    no_keys = [(NONE,) * len(history.ages)] * (len(fleets) - 1)
    keys: dict[str, Sequence[Iterable[object]]] = {
        "minAge": [[history.ages[0]]],
        "maxAge": [[history.ages[-1]]],
        "maxAgePlusGroup": [[int(history.plus_group), *(int(fleet.plus_group) for fleet in fleets[1:])]],
        "keyLogFsta": [structure.f_states, *no_keys],
        "corFlag": [[F_CORRELATIONS[structure.f_correlation]]],
        "keyLogFpar": [fleet.catchabilities for fleet in fleets],
        "keyQpow": [fleet.powers for fleet in fleets],
        "keyVarF": [structure.f_variances, *no_keys],
        "keyVarLogN": [structure.n_variances],
        "keyVarObs": [fleet.variances for fleet in fleets],
        "obsCorStruct": [[f'"{CORRELATIONS[fleet.correlation]}"' for fleet in fleets]],
        "keyCorObs": [_distances(fleet) for fleet in fleets],
        "stockRecruitmentModelCode": [[RECRUITMENTS[structure.recruitment]]],
        "constRecBreaks": [structure.recruitment_breaks],
        "noScaledYears": [[len(structure.catch_scales)]],
        "keyScaledYears": [[year for year, _ in structure.catch_scales]],
        "keyParScaledYA": [by_age for _, by_age in structure.catch_scales],
        "fbarRange": [[history.mean_f_ages[0], history.mean_f_ages[-1]]],
        "keyBiomassTreat": [[BIOMASS_KINDS.get(fleet.follows, NONE) for fleet in fleets]],
        "fixVarToWeight": [[int(fleet.weights_are_variances) for fleet in fleets]],
        "keyXtraSd": [(cell.fleet + 1, cell.year, cell.age, cell.key) for cell in structure.extra_variances],
    }
    lines = [_COMMENT]
    for name, rows in keys.items():
        lines += [f"${name}", *filter(None, map(_row, rows))]
    return "\n".join(lines) + "\n"


def _distances(fleet: Fleet) -> list[object]:
    """SAM has NA between two ages of a fleet whose errors have no distances."""
    is_between = [NONE not in pair for pair in pairwise(fleet.variances)]
    return ["NA" if key == NONE and between else key for key, between in zip(fleet.distances, is_between, strict=True)]


def control_text(kind: str, value: Any, history: History) -> str:
    """The file that would give a control of this kind."""
    if kind == "configuration":
        return configuration_text(value, history)
    if kind == "weights":
        rows = [f"{fleet + 1},{year},{-1 if age is None else age},{weight!r}" for fleet, year, age, weight in value]
        return "\n".join(["fleet,year,age,weight", *rows, ""])
    rows = [f"{label.name},{label.key},{start.value!r},{int(start.is_fixed)}" for label, start in value]
    return "\n".join(["name,index,value,fixed", *rows, ""])


def _row(values: Iterable[object]) -> str:
    return "".join(f" {value!s:>3}" for value in values)
