"""How one year's states follow from earlier ones: survival, recruitment, and a random walk in ln F."""

import numpy as np

from fishsim.arrays import Ints
from fishsim.models.assessment.sam.abundance import Abundance
from fishsim.models.assessment.sam.correlations import Block, Parallel, PowersOfRho
from fishsim.models.assessment.sam.covariance import Covariance
from fishsim.models.assessment.sam.links import CURVES, Line
from fishsim.models.assessment.sam.log_sums import Row, Term
from fishsim.models.assessment.sam.parameters import Parameters
from fishsim.models.assessment.sam.residuals import Group
from fishsim.models.assessment.sam.structure import NONE, Structure
from fishsim.models.population.history import History


def process_groups(history: History, structure: Structure, parameters: Parameters) -> list[Group]:
    """The step from each year to the next, and then any groups of recruits that come from spawners."""
    if len(history.years) < 2:
        return []
    groups = [_yearly_step(history, structure, parameters)]
    if structure.recruitment in CURVES:
        years, age = len(history.years), history.ages[0]
        # Recruits whose parents spawned before the first year are given that year's.
        groups += [
            _from_spawners(history, structure, parameters, slice(0, 1), lag) for lag in range(1, min(age, years))
        ]
        if age < years:
            source = slice(0, years - age) if age else slice(1, years)
            groups.append(_from_spawners(history, structure, parameters, source, age))
    return groups


def _yearly_step(history: History, structure: Structure, parameters: Parameters) -> Group:
    source = slice(0, len(history.years) - 1)
    abundance = Abundance(history, structure, source)
    ages = len(history.ages)
    f_states = range(ages, abundance.state_count)

    rows = [Row([Term(0)] if structure.recruitment == "random-walk" else [])]
    rows += [abundance.alive(range(age - 1, age), 1.0) for age in range(1, ages)]
    if history.plus_group:
        rows[-1] = abundance.alive(range(ages - 2, ages), 1.0)
    rows += [Row([Term(state)]) for state in f_states]
    first = 1 if structure.recruitment in CURVES else 0

    def by_year(keys: list[int]) -> Ints:
        return np.tile(keys[first:], (source.stop, 1))

    # A state that several ages share has the variance of the youngest.
    f_variances = [structure.f_variances[structure.f_states.index(state)] for state in range(len(f_states))]
    log_sd = parameters.effect(
        ("logSdLogFsta", by_year([NONE] * ages + f_variances), 1),
        ("logSdLogN", by_year([*structure.n_variances] + [NONE] * len(f_states)), 1),
    )
    link = Line()
    if structure.recruitment == "mean":
        periods = by_year([NONE] * len(rows))
        periods[:, 0] = np.searchsorted(structure.recruitment_breaks, history.years[1:])
        link = Line(shift=parameters.effect(("rec_pars", periods, 1)))
    blocks = _f_correlation(structure, parameters, slice(ages - first, len(rows) - first))
    covariance = Covariance(np.ones((source.stop, len(rows) - first), dtype=bool), log_sd, blocks=blocks)
    return Group(abundance.log_sums(rows[first:]), link, covariance, source, lag=1, states=slice(first, None))


def _f_correlation(structure: Structure, parameters: Parameters, rows: slice) -> list[Block]:
    size = structure.f_state_count
    if structure.f_correlation == "none" or size < 2:
        return []
    if structure.f_correlation == "parallel":
        return [Block(rows, np.zeros(0, dtype=int), Parallel(size))]
    apart = np.abs(np.arange(size) - np.arange(size)[:, None])
    powers = apart if structure.f_correlation == "ar" else np.minimum(apart, 1)
    return [Block(rows, parameters.places("itrans_rho", np.zeros(1, dtype=int)), PowersOfRho(powers))]


def _from_spawners(history: History, structure: Structure, parameters: Parameters, source: slice, lag: int) -> Group:
    abundance = Abundance(history, structure, source)
    cells = np.ones((source.stop - source.start, 1), dtype=int)
    curve = CURVES[structure.recruitment](*(parameters.effect(("rec_pars", key * cells, 1)) for key in (0, 1)))
    covariance = Covariance(cells > 0, parameters.effect(("logSdLogN", structure.n_variances[0] * cells, 1)))
    sums = abundance.log_sums([abundance.spawning_biomass(abundance.ages)])
    return Group(sums, curve, covariance, source, lag, states=slice(0, 1))
