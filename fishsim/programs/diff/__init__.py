"""`fishsim diff`: reads two stored results, compares them and words the outcome."""

from fishsim.errors import InputError, Notes, Place, listing
from fishsim.models.comparison import Comparison, compare
from fishsim.readers.fields import NOT_NEGATIVE
from fishsim.readers.source import Location
from fishsim.readers.stored_results import read_stored


def compare_files(
    first: Location,
    second: Location,
    rtol: float,
    atol: float,
    table: str | None,
    published: bool,
    notes: Notes,
) -> Comparison:
    for name, tolerance in (("rtol", rtol), ("atol", atol)):
        if complaint := NOT_NEGATIVE.complaint(tolerance):
            raise InputError(Place(f"option --{name}"), complaint)
    return compare(read_stored(first, notes), read_stored(second, notes), rtol, atol, table, published)


def report(comparison: Comparison) -> str:
    verdict = "equal" if comparison.equal else f"{len(comparison.differences):,} difference(s)"
    scope = f"{comparison.numbers:,} numbers compared" + (f" in {listing(comparison.tables)}" * bool(comparison.tables))
    gaps = f"; {comparison.gaps:,} empty cell(s) of the published table passed over" if comparison.gaps else ""
    return "".join(f"{line}\n" for line in [*comparison.differences, f"{verdict}: {scope}{gaps}"])
