"""The published figures and how they were met, as one web page, with each printed table beside the computed one."""

import math
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from fishsim.figures import Sheet, named_panels, spaced
from fishsim.programs.reproduce.claims import Cell, Claim
from fishsim.version import __version__
from fishsim.writers import web
from fishsim.writers.web import Markup, tag

_MEANINGS = {
    "reproduced": "It follows from the printed inputs.",
    "calibrated": "An input was tuned to it, or recovered from it.",
    "differs": "It does not follow, for the reason given.",
    "unavailable": "The inputs were never printed.",
    "failed": "It misses its tolerance.",
}
_SIGNS = {"equals": "", "above": "> ", "below": "< "}
_EXCEPTIONS = ": exceptions"
Pair = tuple[Cell, Mapping[str, Any]]


class Judged(NamedTuple):
    summary: Mapping[str, Any]
    claim: Claim
    outcomes: Sequence[Mapping[str, Any]]  # by cell

    @property
    def pairs(self) -> list[Pair]:
        return list(zip(self.claim.cells, self.outcomes, strict=True))


class Chapter(NamedTuple):
    name: str
    citation: str
    tally: str
    claims: Sequence[Judged]
    figures: Sequence[Sheet]


def _status(status: str) -> Markup:
    return tag("span", status, kind=f"status {status}")


def _texts(cell: Cell, outcome: Mapping[str, Any]) -> tuple[object, object]:
    """The printed and the computed value, the second with one digit more. Both are marked if they differ."""
    places, value = len(cell.digits.partition(".")[2]) + 1, outcome["computed"]
    computed = "none" if math.isnan(value) else f"{value:.6g}" if "e" in cell.digits.lower() else f"{value:z.{places}f}"
    printed = _SIGNS[cell.relation] + cell.digits
    return (printed, computed) if outcome["within"] else (tag("mark", printed), tag("mark", computed))


def _side_by_side(pairs: Sequence[Pair]) -> Markup:
    by_place = {cell.place: _texts(cell, outcome) for cell, outcome in pairs if cell.place}
    if len(by_place) < len(pairs):
        printed, computed = zip(*(_texts(*pair) for pair in pairs), strict=True)
        return web.table({"": [cell.label for cell, _ in pairs], "Printed": printed, "Computed": computed}, [""])
    rows, columns = (sorted({place[axis] for place in by_place}) for axis in (0, 1))
    tables = []
    for side, caption in enumerate(("Printed", "Computed")):
        cells = {spaced(column[1]): [by_place.get((row, column), ("", ""))[side] for row in rows] for column in columns}
        tables.append(web.table({"": [label for _, label in rows]} | cells, [""], caption))
    return tag("div", *tables, kind="pair")


def _claim(one: Judged, following: Judged | None) -> Markup:
    """A table's exceptions are a claim of their own, and are also shown in their places in the table."""
    row, pairs = one.summary, one.pairs
    pairs += following.pairs if following and following.claim.name == one.claim.name + _EXCEPTIONS else []
    count = f" ({row['cells_within']} of {row['cells']} cells agree)" * bool(row["cells"])
    source = (
        [tag("p", tag("small", f"From {row['sample']}, with the tolerance {row['tolerance']}."))]
        if row["sample"]
        else []
    )
    return tag(
        "details",
        tag("summary", _status(row["status"]), " ", row["claim"], tag("small", count)),
        *[tag("p", row["reason"])] * bool(row["reason"]),
        *source,
        *([_side_by_side(pairs)] if pairs else []),
        open=row["status"] in ("differs", "failed") or not all(outcome["within"] for _, outcome in pairs),
    )


def html_report(tally: str, chapters: Sequence[Chapter]) -> str:
    how = (
        "Open a claim to see its printed numbers, with their errata applied, "
        "beside the computed ones. Those outside the tolerance are "
    )
    parts = [
        tag("div", tag("p", f"In all: {tally}."), tag("p", how, tag("mark", "marked"), "."), kind="answer"),
        web.bullets(tag("span", _status(status), " ", meaning) for status, meaning in _MEANINGS.items()),
        tag("nav", web.bullets(tag("a", chapter.name, href=f"#{chapter.name}") for chapter in chapters)),
    ]
    for name, citation, counts, claims, figures in chapters:
        parts += [tag("h2", name, id=name), tag("p", citation), tag("p", f"{counts}.")]
        parts += [*map(_claim, claims, [*claims[1:], None]), *web.figures(named_panels(figures))]
    return web.page(f"Published figures, recomputed by fishsim {__version__}", parts)
