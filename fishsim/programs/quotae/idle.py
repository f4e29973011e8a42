"""Notes of what a QUOTAE input holds and no run reads."""

from fishsim.errors import Notes, in_runs, listing
from fishsim.models.quota.inputs import QuotaDeck
from fishsim.readers.fields import Record


def note_unused_ages(deck: QuotaDeck, ages: dict[int, Record], notes: Notes) -> None:
    fished = {age for run in deck.runs for age in range(run.first_age, run.last_age + 1)}
    if spare := sorted(ages.keys() - fished):
        notes.note(None, f"age(s) {in_runs(spare)} are in no run, and so are not used")
    with_yearlings = [run for run in deck.runs if run.first_age <= 1 <= run.last_age]
    is_replaced = with_yearlings and all(run.density_dependent_maturity for run in with_yearlings)
    if is_replaced and ages[1]["proportion_spawning"]:
        remark = "this is not used, since maturity at age 1 depends on the stock's biomass"
        notes.note(ages[1].places["proportion_spawning"], remark)


def note_unused_series(deck: QuotaDeck, in_order: bool, notes: Notes) -> None:
    """Unless they are read `in_order`, any year of a series may be drawn."""
    by_variable = deck.environment.by_variable()
    read = [series for name, series in by_variable.items() if name in deck.curve.series]
    if spare := [name for name, series in by_variable.items() if series not in read]:
        notes.note(None, f"these series of the environment are not used by the curve: {listing(spare)}")
    years = max(run.years for run in deck.runs)
    longest = max((len(series.rows) for series in read), default=0)
    if in_order and longest > years:
        first = deck.runs[0].first_year
        spare_years = in_runs(range(first + years, first + longest))
        notes.note(None, f"the environment's values for {spare_years} are not used, since no run is so long")
