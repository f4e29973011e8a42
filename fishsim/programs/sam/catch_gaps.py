"""Tells of the catches that the model leaves out, and warns where a gap may mean something else."""

import numpy as np

from fishsim.errors import Notes, Place
from fishsim.models.assessment.sam.meanings import ages_words, runs_of
from fishsim.models.assessment.sam.model import Model
from fishsim.models.population.history import History

_MOST_ZEROS = 0.1


def note_gaps(history: History, model: Model, place: Place, is_configured: bool, notes: Notes) -> None:
    catch = history.catch_number[:, [cell.column for cell in model.table.cells[model.table.of_fleet(0)]]]
    years = np.array(history.years)
    is_absent, is_closed = np.isnan(catch).all(axis=1), (catch == 0).all(axis=1)
    if is_absent.any():
        absent = runs_of(years[is_absent].tolist())
        notes.note(
            None, f"there is no catch for {absent}, so F there is estimated from the surveys and the neighbouring years"
        )
    if is_closed.any():
        closed = runs_of(years[is_closed].tolist())
        doubt = f"the catch of {closed} is 0 at every age, which this model takes as unknown, and not as no fishing"
        notes.warn(place, f"{doubt}; for a closure give each age a small catch, and for an unknown catch write NA")
    others = catch[~(is_absent | is_closed)]
    if gaps := int((~(others > 0)).sum()):
        notes.note(None, f"{gaps} of the other catches at age are missing or 0, and are left out")
    _doubt_zeros(history, place, is_configured, notes)
    stops_short = np.isnan(history.catch_number[:, -1]) & ~is_absent
    era = np.flatnonzero(stops_short)
    if not is_configured and len(era) > 2 and (np.diff(era) == 1).all() and history.plus_group:
        oldest = history.ages[int(np.flatnonzero(~np.isnan(history.catch_number[era]).all(axis=0)).max())]
        doubt = (
            f"in {years[era[0]]}-{years[era[-1]]} the catch stops at age {oldest}, which is taken as a true age there"
        )
        notes.warn(place, f"{doubt}; if it was then the plus group, give --ages {history.ages[0]}-{oldest}")


def _doubt_zeros(history: History, place: Place, is_configured: bool, notes: Notes) -> None:
    """Leaving out an age's smallest catches makes its fish seem more than they are."""
    is_open = (history.catch_number > 0).any(axis=1)
    shares = (history.catch_number[is_open] == 0).mean(axis=0)
    older = np.arange(len(shares)) >= len(shares) // 2
    sparse = np.array(history.ages)[older & (shares > _MOST_ZEROS) & (shares < 1)]
    if sparse.size and not is_configured:
        doubt = f"the catch at {ages_words(sparse.tolist())} is 0 in over {_MOST_ZEROS:.0%} of the years"
        advice = f"pool them, with --ages {history.ages[0]}-{sparse[0] - 1}"
        notes.warn(place, f"{doubt}, and leaving those out makes the old fish seem too many; {advice}")
