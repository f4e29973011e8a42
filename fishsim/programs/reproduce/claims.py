"""Claims: which published figure a sample should give, where in its tables, and how closely.

golden/published/README.md describes the format.
"""

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import NamedTuple

from fishsim.errors import Notes
from fishsim.programs.reproduce.published import published_table
from fishsim.readers.fields import NOT_NEGATIVE
from fishsim.readers.settings import Node, Section
from fishsim.readers.source import open_source
from fishsim.readers.tables.printed import Printed, labels_of, printed_column
from fishsim.readers.tables.selection import fits
from fishsim.readers.tables.table import YEAR_NAMES
from fishsim.readers.yaml_file import read_yaml, top_section

STATUSES = ("reproduced", "calibrated", "differs", "unavailable")
_PICK_KEYS = ("sample", "table", "column", "reduce")


class Sample(NamedTuple):
    program: str
    file: str
    options: dict[str, str]
    figures: str | None  # which of the paper's figures its plots redraw
    sheets: int  # how many of them to show


class Pick(NamedTuple):
    """One number from a sample's tables."""

    sample: str
    table: str
    column: str  # a column, or a formula in the columns
    reduce: str  # over the rows that fit; empty if they must all agree
    where: dict[str, str]  # by column: a value, or a range such as 1939..1968


class Cell(NamedTuple):
    label: str
    printed: float
    relation: str  # equals, above or below
    tolerance: float
    formula: str  # in the picks
    picks: dict[str, Pick]
    recipe: tuple[float, float] | None = None  # where it differs: what it is known to come to, and how closely
    place: tuple[tuple[int, str], tuple[int, str]] | None = None  # in a printed table: its row and its column
    digits: str = ""  # as printed


class Claim(NamedTuple):
    name: str
    status: str
    sample: str | None
    tolerance: str | None
    reason: str
    cells: list[Cell]
    rms: float | None = None  # if given, the cells are judged together, by their root mean square relative error


class Paper(NamedTuple):
    name: str
    citation: str
    samples: dict[str, Sample]
    claims: list[Claim]


def read_paper(folder: Path, name: str) -> Paper:
    notes = Notes()
    top = top_section(
        read_yaml(open_source(folder / f"{name}.yaml", notes), notes), "claims", ("citation", "samples", "claims")
    )
    samples = {}
    for key, node in top["samples"].pairs():
        section = node.section(("run", "file", "options", "figures", "sheets"))
        options = _texts(section["options"]) if "options" in section else {}
        samples[key.text()] = Sample(
            section["run"].text(),
            section["file"].text(),
            options,
            section.text("figures", None),
            section.whole("sheets", 2),
        )
    claims = [claim for node in top["claims"].items() for claim in _claims(node, folder, name, samples)]
    return Paper(name, top.line("citation", ""), samples, claims)


def _texts(node: Node) -> dict[str, str]:
    return {key.text(): value.text() for key, value in node.pairs()}


def _claims(node: Node, folder: Path, paper: str, samples: Mapping[str, Sample]) -> Iterator[Claim]:
    section = node.section(
        ("claim", "status", "reason", "tolerance", "rms", "from", "cells", "printed", "except", "except_reason")
    )
    name, status, reason = section["claim"].text(), section["status"].choice(STATUSES), section.line("reason", "")
    if status != "reproduced" and not reason:
        node.fail("a claim that is not simply reproduced needs its reason")
    if status == "unavailable":
        yield Claim(name, status, None, None, reason, [])
        return
    base, tolerance = _texts(section["from"]), section.text("tolerance", "printed")
    cells = list(
        _listed(section["cells"], base, tolerance)
        if "cells" in section
        else _tabled(section["printed"], base, tolerance, folder, paper)
    )
    exceptions = [item.text() for item in section["except"].items()] if "except" in section else []
    if not cells or not set(exceptions) <= {cell.label for cell in cells}:
        node.fail("the claim has no cells, or makes an exception of one that it does not have")
    file, rms = samples[base["sample"]].file, section.number("rms", None, NOT_NEGATIVE)
    yield Claim(
        name,
        status,
        file,
        tolerance if rms is None else f"rms {rms:.0%}",
        reason,
        [c for c in cells if c.label not in exceptions],
        rms,
    )
    if exceptions:
        apart = [cell for cell in cells if cell.label in exceptions]
        yield Claim(
            f"{name}: exceptions", "differs", file, tolerance, " ".join(section["except_reason"].text().split()), apart
        )


def _width(tolerance: str, printed: str) -> float:
    if tolerance == "printed":  # half a unit of the last digit
        return Printed.of(printed).half_unit
    return abs(float(printed)) * float(tolerance[:-1]) / 100 if tolerance.endswith("%") else float(tolerance)


def _pick(values: Mapping[str, str]) -> Pick:
    sample, table, column, reduce = (values.get(key, "") for key in _PICK_KEYS)
    return Pick(sample, table, column, reduce, {key: value for key, value in values.items() if key not in _PICK_KEYS})


def _listed(node: Node, base: dict[str, str], tolerance: str) -> Iterator[Cell]:
    for item in node.items():
        entry = Section({key.text(): value for key, value in item.pairs()}, item.place)
        relation = entry.one_of("equals", "above", "below")
        printed, formula = entry.pop(relation).text(), entry.pop("formula").text() if "formula" in entry else "x"
        own, label, recipe = (
            entry.pop(key).text() if key in entry else None for key in ("tolerance", "label", "recipe")
        )
        named = {key: _pick(base | _texts(value)) for key, value in entry.items() if value.is_mapping}
        plain = {key: value.text() for key, value in entry.items() if not value.is_mapping}
        known = None if recipe is None else (float(recipe), _width("printed", recipe))
        picks = named or {"x": _pick(base | plain)}
        yield Cell(
            label or " ".join(plain.values()),
            float(printed),
            relation,
            _width(own or tolerance, printed),
            formula,
            picks,
            known,
            digits=printed,
        )


def fits_claim(value: object, wanted: str) -> bool:
    """Whether a cell holds this value, or one in a range such as 1939..1968, or one of `a or b`."""
    return any(fits(value, part) for part in wanted.split(" or "))


def _tabled(node: Node, base: dict[str, str], tolerance: str, folder: Path, paper: str) -> Iterator[Cell]:
    section = node.section(("table", "keys", "rows", "across", "columns"))
    table = published_table(folder, f"{paper}_{section['table'].text()}")
    keys, rows = _texts(section["keys"]), _texts(section["rows"]) if "rows" in section else {}

    def labels(name: str) -> list[str]:
        """A season goes by its first year."""
        if name == "year":
            return list(map(str, table.years(table.need(YEAR_NAMES))))
        return table.texts(table.find(node.like(name)))

    if "across" in section:
        key, wanted = section["across"].text(), section.text("columns", "")
        heads = (head for head in labels_of(table.header) if head.prefix in (key, "") and head.number is not None)
        columns = {h.text: {key: f"{h.number:g}"} for h in heads if not wanted or fits_claim(h.number, wanted)}
    else:
        columns = {key.text(): _texts(value) for key, value in section["columns"].pairs()}
    texts = {name: labels(name) for name in (*keys, *rows)}
    numbers = {column: printed_column(table, table.need([column])) for column in columns}
    for row in range(len(table)):
        for column in columns if all(fits_claim(texts[name][row], wanted) for name, wanted in rows.items()) else ():
            if isinstance(number := numbers[column][row], Printed):
                pick = _pick(base | {ours: texts[theirs][row] for theirs, ours in keys.items()} | columns[column])
                label = " ".join([*(texts[name][row] for name in keys), column])
                relation = {"<": "below", ">": "above"}.get(number.relation, "equals")
                yield Cell(
                    label,
                    float(number),
                    relation,
                    _width(tolerance, number.digits),
                    "x",
                    {"x": pick},
                    None,
                    ((row, " ".join(texts[name][row] for name in keys)), (list(columns).index(column), column)),
                    number.digits,
                )
