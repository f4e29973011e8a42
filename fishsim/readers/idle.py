"""Notes of the settings that were given and have no effect, and of the years of a file that are not used."""

from collections import defaultdict
from collections.abc import Iterable

from fishsim.errors import Notes, Place, in_runs


def account_for_years(notes: Notes, file: str, held: Iterable[int], used: Iterable[int]) -> None:
    """Record that a file has values for the years `held`, and that a setting takes those that are `used`."""
    notes.years_read.append((file, set(held), set(used)))


def note_idle(notes: Notes) -> None:
    """This waits until all of an input is read, since any part of a program may yet ask for a setting or a year."""
    for name, place in notes.given.items():
        if name not in notes.asked_for:
            notes.note(place, "this has no effect on this run")
    held: dict[str, set[int]] = defaultdict(set)
    used: dict[str, set[int]] = defaultdict(set)
    for file, some_held, some_used in notes.years_read:
        held[file] |= some_held
        used[file] |= some_used
    for file, years in held.items():
        if spare := years - used[file]:
            notes.note(Place(file), f"its values for {in_runs(spare)} are not used")
