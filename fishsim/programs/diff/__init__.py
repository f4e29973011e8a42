"""`fishsim diff`: reads two stored results, compares them and words the outcome."""

from collections.abc import Mapping
from statistics import median

from fishsim.arrays import stopping_at_overflow
from fishsim.errors import InputError, Notes, Place, listing
from fishsim.programs.diff.comparison import Comparison, Tolerance
from fishsim.programs.diff.matrices import compare_published
from fishsim.programs.diff.stored_results import StoredResult, as_table, read_stored
from fishsim.programs.diff.tidy_tables import Choice, compare_tidy, has_own_form
from fishsim.readers.fields import NOT_NEGATIVE, POSITIVE
from fishsim.readers.settings import Section, node_of
from fishsim.readers.tables.selection import read_selection


@stopping_at_overflow()
def compare_files(first: object, second: object, options: Mapping[str, object], notes: Notes) -> Comparison:
    places = {name: Place(f"option --{name}") for name, value in options.items() if value is not None}
    section = Section(
        {name: node_of(options[name], place, notes, name) for name, place in places.items()}, Place("options")
    )
    by_digits = "atol" in section and str(section["atol"].value).lower() == "printed"
    choice = Choice(
        section.text("table", None),
        section.text("column", None),
        read_selection(section["where"]) if "where" in section else {},
        section.flag("published"),
    )
    sides = [read_stored(location, section, notes) for location in (first, second)]
    for n in (1, 0):
        sides[n] = as_table(sides[n], sides[1 - n], section, notes) or sides[n]
    lone = _published_side(sides, choice)
    rounded = {n for n, side in enumerate(sides) if n == lone or side.kind in ("printout", "punch")}
    if by_digits and not rounded:
        section["atol"].fail("this needs a published table or a printout, whose digits it goes by")
    if by_digits and lone is not None and sides[lone].is_workbook:
        notes.warn(
            Place(sides[lone].name),
            "a workbook or a DataFrame keeps no closing zeros, so 0.30 gets the tolerance of 0.3",
        )
    tolerance = Tolerance(
        section.number("rtol", 0.0, NOT_NEGATIVE),
        0.0 if by_digits else section.number("atol", 0.0, NOT_NEGATIVE),
        rounded if by_digits else set(),
        section.number("scale", 1.0, POSITIVE),
        1 if lone is None else lone,
    )
    if lone is None or has_own_form(sides[lone], sides[1 - lone], choice):
        comparison = compare_tidy(sides[0], sides[1], choice, tolerance)
    else:
        comparison = compare_published(sides[lone], sides[1 - lone], choice, tolerance, notes)
    if not comparison.numbers:
        reason = f"the first that is not matched is {comparison.differences[0]}" if comparison.differences else ""
        reason = reason or ("every cell is empty" if comparison.gaps else "they have none in common")
        raise InputError(Place(f"{sides[0].name} and {sides[1].name}"), f"no numbers could be compared; {reason}")
    return comparison


def _published_side(sides: list[StoredResult], choice: Choice) -> int | None:
    """Which is a single table. Of two, it is B, unless only A is laid out as a matrix."""
    lone = [n for n, side in enumerate(sides) if side.kind == "table"]
    if len(lone) == 2 and not choice.published and sides[0].is_matrix and not sides[1].is_matrix:
        return 0
    return lone[-1] if lone else None


def report(comparison: Comparison) -> str:
    lines = [*map(str, comparison.differences)]
    lines += [f"passed over: {listing(comparison.passed_over, 40)}"] if comparison.passed_over else []
    lines += _hint_of_units(comparison)
    verdict = "equal" if comparison.equal else f"{len(comparison.differences):,} difference(s)"
    summary = [f"{verdict}: {comparison.numbers:,} numbers compared in {listing(comparison.tables)}"]
    summary += [f"{comparison.gaps:,} empty cell(s) of the published table passed over"] * bool(comparison.gaps)
    worst = comparison.worst
    summary.append(f"the worst difference is {comparison.worst_miss:.6g}" + f", in {worst}" * bool(worst))
    return "".join(f"{line}\n" for line in [*lines, "; ".join(summary)])


def _hint_of_units(comparison: Comparison) -> list[str]:
    ratios = comparison.ratios
    if 2 * len(ratios) <= comparison.numbers:
        return []
    unit = float(f"{median(ratios):.1g}")
    is_power_of_ten = unit != 1 and f"{unit:e}".startswith("1.0")
    return [f"the numbers differ by a factor near {unit:g}; is --scale {unit:.10g} needed?"] * is_power_of_ten
