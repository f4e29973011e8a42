"""A state-space model's structure as SAM's model.cfg."""

from collections.abc import Iterable, Sequence

from fishsim.models.assessment.sam.structure import (
    BIOMASS_KINDS,
    CORRELATIONS,
    F_CORRELATIONS,
    NONE,
    RECRUITMENTS,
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
        "keyCorObs": [fleet.distances for fleet in fleets],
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


def _row(values: Iterable[object]) -> str:
    return "".join(f" {value!s:>3}" for value in values)
