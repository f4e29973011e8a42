"""What `diff` is asked to compare, and how closely."""

import csv
from collections.abc import Mapping
from typing import NamedTuple

from fishsim.errors import Notes, Place
from fishsim.readers.fields import NOT_NEGATIVE, POSITIVE
from fishsim.readers.settings import Section, node_of
from fishsim.readers.tables.opening import decimal_mark
from fishsim.readers.tables.selection import Selection, read_selection
from fishsim.readers.tables.spelled_numbers import Mark

Options = Mapping[str, object]


class Request(NamedTuple):
    table: str | None
    column: str | None
    where: Selection
    published: bool
    header: list[str] | None
    rows: list[str] | None
    ignore: list[str]
    sheet: str | None
    decimal: Mark | None
    scale: float
    rtol: float
    atol: float
    by_digits: bool  # whether half a unit of the last printed digit stands for atol


def read_request(options: Options, notes: Notes) -> Request:
    places = {name: Place(f"option --{name}") for name, value in options.items() if value is not None}
    section = Section(
        {name: node_of(options[name], place, notes, name) for name, place in places.items()}, Place("options")
    )
    by_digits = "atol" in section and str(section["atol"].value).lower() == "printed"
    return Request(
        table=section.text("table", None),
        column=section.text("column", None),
        where=read_selection(section["where"]) if "where" in section else {},
        published=section.flag("published"),
        header=_labels(section, "header"),
        rows=_labels(section, "rows"),
        ignore=[label.text() for label in section["ignore"].items()] if "ignore" in section else [],
        sheet=section.text("sheet", None),
        decimal=decimal_mark(section),
        scale=section.number("scale", 1.0, POSITIVE),
        rtol=section.number("rtol", 0.0, NOT_NEGATIVE),
        atol=0.0 if by_digits else section.number("atol", 0.0, NOT_NEGATIVE),
        by_digits=by_digits,
    )


def _labels(section: Section, name: str) -> list[str] | None:
    if name not in section:
        return None
    if section[name].is_list:
        return [label.text() for label in section[name].items()]
    line = " ".join(section[name].text().split())
    return [label.strip() for label in next(csv.reader([line], skipinitialspace=True), [])]
