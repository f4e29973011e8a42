"""A rough cohort analysis, and a weak prior about it for the first year's numbers that nothing observes.

The first year's states have no density of their own. That is enough for a cohort that is ever observed at a true age.
One that is seen only in the plus group, or never, may have no most likely size at all.
"""

import numpy as np

from fishsim.arrays import Floats
from fishsim.models.assessment.sam.abundance import Abundance
from fishsim.models.assessment.sam.covariance import Covariance
from fishsim.models.assessment.sam.links import Line
from fishsim.models.assessment.sam.log_sums import Row, Term
from fishsim.models.assessment.sam.observations import Table
from fishsim.models.assessment.sam.parameters import Parameters
from fishsim.models.assessment.sam.residuals import Group
from fishsim.models.assessment.sam.structure import NONE, Structure
from fishsim.models.population.catch import exploitation_rate
from fishsim.models.population.history import History

_FIRST_F = 0.3
PRIOR_SD = 1.0  # of ln N: within a factor of 7 either way


def rough_states(history: History, structure: Structure) -> Floats:
    """Pope's equation on catches whose gaps are filled, from an F of 0.3."""
    is_fished = np.array(structure.f_states) != NONE
    catch = _filled(history.catch_number) * is_fished
    numbers = _filled(catch / exploitation_rate(np.full(catch.shape, _FIRST_F), history.m))
    true_ages = len(history.true_ages)
    for year in reversed(range(len(catch) - 1)):
        young, m = slice(true_ages - 1), history.m[year, : true_ages - 1]
        numbers[year, young] = numbers[year + 1, 1:true_ages] * np.exp(m) + catch[year, young] * np.exp(m / 2)
    f = np.clip(-np.log1p(-np.minimum(catch * np.exp(history.m / 2) / numbers, 0.9)), 1e-5, None)
    return Abundance(history, structure).states(numbers, f)


def _filled(values: Floats) -> Floats:
    """Gaps and zeros are interpolated on a log scale: over the years, and for an age with no value, over the ages."""
    logs = np.log(np.where(values > 0, values, np.nan))
    for lines in (logs.T, logs):
        for line in lines:
            known = np.flatnonzero(~np.isnan(line))
            if 0 < len(known) < len(line):
                line[:] = np.interp(np.arange(len(line)), known, line[known])
    return np.asarray(np.exp(logs))


def unseen_columns(history: History, table: Table) -> list[int]:
    """The first year's ages whose fish are never observed apart from other cohorts."""
    seen = set()
    for cell, is_present in zip(table.cells, table.is_present.T, strict=True):
        if cell.age is not None and len(cell.row.terms) == 1:
            rows = np.flatnonzero(is_present)
            seen |= set((cell.column - (rows if cell.age in history.true_ages else rows[rows == 0])).tolist())
    return [column for column in range(len(history.ages)) if column not in seen]


def weak_prior(history: History, structure: Structure, centres: dict[int, float], parameters: Parameters) -> Group:
    """As if the first year's ln N in these columns had been observed."""
    first_year = slice(0, 1)
    sums = Abundance(history, structure, first_year).log_sums([Row([Term(column)]) for column in centres])
    no_keys = np.full((1, len(centres)), NONE)
    covariance = Covariance(no_keys == NONE, parameters.effect(("logSdLogN", no_keys, 1)), np.log(PRIOR_SD))
    return Group(sums, Line(), covariance, first_year, observed=np.array([list(centres.values())]))
