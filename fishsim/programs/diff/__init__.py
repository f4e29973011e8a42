"""`fishsim diff`: reads two stored results, or a result and a published table, and compares them."""

from fishsim.arrays import stopping_at_overflow
from fishsim.errors import InputError, Notes, Place
from fishsim.programs.diff.comparison import Comparison, Tolerance
from fishsim.programs.diff.locating import locate
from fishsim.programs.diff.published import Pair, compare_pair
from fishsim.programs.diff.request import Options, Request, read_request
from fishsim.programs.diff.stored_results import StoredResult, as_table, read_stored
from fishsim.programs.diff.tidy_tables import compare_tidy


@stopping_at_overflow()
def compare_files(first: object, second: object, options: Options, notes: Notes) -> Comparison:
    request = read_request(options, notes)
    sides = [read_stored(location, request, notes) for location in (first, second)]
    sides[1] = as_table(sides[1], sides[0], request, notes)
    sides[0] = as_table(sides[0], sides[1], request, notes)
    lone = _published_side(sides, request)
    _warn_of_idle_options(sides, request, notes)
    if lone is None:
        comparison = _compare_results(sides, request)
        _refuse_no_numbers(comparison, sides)
        return comparison
    if request.by_digits and sides[lone].is_workbook:
        doubt = "a workbook or a DataFrame keeps no trailing zeros, so 0.30 gets the tolerance of 0.3"
        notes.warn(Place(sides[lone].name), doubt)
    comparison = _compare_published(Pair(sides[lone], sides[1 - lone], lone), options, request, notes)
    notes.hints += [*notes.assumed, *comparison.assumptions]
    return comparison


def _warn_of_idle_options(sides: list[StoredResult], request: Request, notes: Notes) -> None:
    if request.sheet is not None and not any(side.source and side.source.is_workbook for side in sides):
        notes.warn(Place("option --sheet"), "this has no effect, since neither input is a workbook; leave it out")
    if request.decimal and not any(side.kind == "table" for side in sides):
        notes.warn(Place("option --decimal"), "this has no effect, since neither input is a single table; leave it out")


def _published_side(sides: list[StoredResult], request: Request) -> int | None:
    """Which is a single table. Of two, it is B, unless only A is laid out as a matrix."""
    lone = [n for n, side in enumerate(sides) if side.kind == "table"]
    if len(lone) == 2 and not request.published and sides[0].is_matrix and not sides[1].is_matrix:
        return 0
    return lone[-1] if lone else None


def _compare_results(sides: list[StoredResult], request: Request) -> Comparison:
    rounded = {n for n, side in enumerate(sides) if side.kind in ("printout", "punch")}
    if request.by_digits and not rounded:
        raise InputError(
            Place("option --atol"),
            "this needs a published table or a printout, whose digits set the tolerance; give a number instead",
        )
    for name, labels in (("header", request.header), ("rows", request.rows)):
        if labels is not None:
            raise InputError(Place(f"option --{name}"), "this labels a published table, but both inputs are results")
    tolerance = Tolerance(request.rtol, request.atol, rounded if request.by_digits else set(), request.scale, 1)
    comparison = compare_tidy(sides[0], sides[1], request, tolerance)
    if sides[0].kind == sides[1].kind == "printout":
        locate(comparison, sides[0], sides[1], tolerance)
    return comparison


def _compare_published(pair: Pair, options: Options, request: Request, notes: Notes) -> Comparison:
    from fishsim.programs.diff.advice import advice_for
    from fishsim.programs.diff.explanation import explained, unmatched_error

    try:
        comparison = compare_pair(pair, request, notes)
        if comparison.unmatched:
            raise unmatched_error(comparison)
        _refuse_no_numbers(comparison, list(pair.sides))
    except InputError as error:
        if pair.result.kind == "punch":
            raise
        raise explained(error, pair, options, advice_for(pair, options), notes.from_command_line) from None
    return comparison


def _refuse_no_numbers(comparison: Comparison, sides: list[StoredResult]) -> None:
    if comparison.numbers:
        return
    if comparison.differences:
        reason = f"the first that is not matched is {comparison.differences[0]}"
    else:
        reason = "every cell is empty" if comparison.gaps else "they have none in common"
    raise InputError(Place(f"{sides[0].name} and {sides[1].name}"), f"no numbers could be compared; {reason}")
