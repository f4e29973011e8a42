"""Numbers that lack their decimal point on a card whose other numbers have one."""

from collections.abc import Collection

from fishsim.errors import Notes
from fishsim.readers.cards.layout import Layout, doubt_missing_point, lacks_point
from fishsim.readers.fields import Record


def is_bare_among_points(record: Record, layout: Layout, name: str) -> bool:
    if not lacks_point(record.places[name], record[name]):
        return False
    return any("." in record.places[field.name].marked for field in layout.fields if field.decimals)


def doubt_once(record: Record, name: str, consequence: str, notes: Notes) -> None:
    """Warn of a missing point, unless this field has a warning already."""
    if not any(warning.startswith(str(record.places[name])) for warning in notes.warnings):
        doubt_missing_point(record, name, consequence, notes)


def doubt_short_numbers(record: Record, layout: Layout, notes: Notes, sound: Collection[str] = ()) -> None:
    """Fewer digits than a field's decimals gain zeros in front, so that 2 is 0.02 and not .2.

    `sound` names the fields whose values are likelier as they are read.
    """
    for field in layout.fields:
        if not field.decimals or field.name in sound or not 0 < abs(record[field.name]) < 0.1:
            continue
        if is_bare_among_points(record, layout, field.name):
            digits = record.places[field.name].marked.strip().lstrip("+-")
            if digits.isdigit() and len(digits) < field.decimals:
                doubt_once(record, field.name, "though other numbers on the same card have theirs", notes)
