"""What `bmdp3r` and `recruit` both say of a fit."""

from collections.abc import Sequence

from fishsim.errors import Notes, listing
from fishsim.models.fitting.least_squares import Fit


def warn_of_parameters(subject: str, names: Sequence[str], fit: Fit, notes: Notes) -> None:
    if loose := [name for name, flagged in zip(names, fit.undetermined, strict=True) if flagged]:
        notes.warn(
            None,
            f"{subject}: the data do not determine {listing(loose)}; other values fit as well, or nearly",
        )
    if held := [name for name, flagged in zip(names, fit.at_bound, strict=True) if flagged]:
        notes.warn(None, f"{subject}: a bound holds {listing(held)}, which therefore has no standard error")
