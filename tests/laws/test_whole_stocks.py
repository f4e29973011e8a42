"""Every number counts, in R's files and in FLR's long form: one is changed in each slot, and in each part of its years."""

import re
from functools import cache
from types import SimpleNamespace

import numpy as np
import pytest

from fishsim.errors import Place
from fishsim.readers.r.packing import unpacked
from fishsim.readers.r.values import objects_of
from tests.laws.case import Outcome
from tests.laws.trial import says_unused
from tests.support import DATA

YEARS = range(2005, 2021)
FORECAST = {"f": 0.3, "years": 2}
CASES = {
    "refpoints": ("refpoints", "hake.RData", {}),
    "recruit": ("recruit", "hake.RData", {}),
    "project": ("project", "hake.RData", FORECAST),
    "vpa": ("vpa", "inputs.RData", {"method": "adapt", "leave_one_out": False}),
    "seasons": ("project", "seasons.rds", FORECAST),
    "sexes": ("project", "sexes.rds", FORECAST),
    "iterations": ("project", "iterations.rds", FORECAST),
    "rate": ("project", "units.RData", FORECAST | {"where": "stock=as_rate"}),
    "vpa-seasons": ("vpa", "seasons.rds", {"terminal_f": 0.5}),
    "vpa-sexes": ("vpa", "sexes.rds", {"terminal_f": 0.5}),
    "vpa-lists": ("vpa", "sam.rds", {"method": "xsa"}),
    "sam": ("sam", "sam.rds", {"draws": 0}),
    "pairs": ("recruit", "pairs.rds", {"where": "stock=hake", "lag": 0}),
}
# Their values are labels or sizes, which other tests hold.
_LABELS = ("dim", "dimnames", "range", "row.names", "year", "years", "fleetTypes", "conf")


def outcome(program, path, settings):
    return Outcome(SimpleNamespace(program=program, watched=()), path, settings)


def arrays(name, value):
    """Each array of real numbers, with the name of its slot."""
    if value.kind == "REAL":
        yield name, value.numbers()
    for own, inner in [*value.members(), *value.attributes.items()]:
        if own not in _LABELS:
            yield from arrays(own, inner)


def cells(values, random):
    """One from the first years, the middle and the last, of the later ones in its file if it has no years."""
    axis = values.shape.index(len(YEARS)) if len(YEARS) in values.shape else 0
    for position in sorted({0, values.shape[axis] // 2, values.shape[axis] - 1}):
        own = [cell for cell in np.argwhere(np.abs(values) > 0).tolist() if cell[axis] == position]
        if own:
            yield tuple(own[random.integers(len(own))]), YEARS[position] if values.shape[axis] == len(YEARS) else None


def is_accounted_for(base, changed, names):
    if changed.refusal or changed.difference(base) or len(changed.result.warnings) > len(base.result.warnings):
        return True
    return says_unused(changed, [name for name in names if name])


@cache
def content_of(file):
    return unpacked((DATA / "r" / file).read_bytes(), Place(file))


@pytest.mark.parametrize("case", CASES)
def test_each_slot_of_an_r_file_counts(case, write):
    program, file, settings = CASES[case]
    content, random, idle, tried = content_of(file), np.random.default_rng(1), [], 0
    base = outcome(program, write(file, content), settings)
    name, value = next(iter(objects_of(content, Place(file)).items()))
    objects = objects_of(content, Place(file)) if case == "vpa" else {name: value}
    for slot, values in (pair for name, value in objects.items() for pair in arrays(name, value)):
        known = values.ravel(order="F")
        start = content.find(known[: np.isnan(known).argmax() or len(known)].astype(">f8").tobytes())
        for cell, year in cells(values, random) if not np.isnan(known[0]) else ():
            at = start + 8 * np.ravel_multi_index(cell, values.shape, order="F")
            assert np.frombuffer(content, ">f8", 1, at)[0] == values[cell]
            other = content[:at] + np.array(0.9 * values[cell], ">f8").tobytes() + content[at + 8 :]
            tried += 1
            if not is_accounted_for(base, outcome(program, write(file, other), settings), (slot, year, "sole")):
                idle.append((slot, cell))
    assert tried
    assert idle == []


@pytest.mark.parametrize("case", ["refpoints", "recruit", "project", "vpa"])
def test_each_slot_of_flrs_long_form_counts(case, write, tmp_path):
    assessed = outcome("vpa", DATA / "r" / "inputs.RData", {"method": "adapt"})
    assessed.result.save(tmp_path / "stock.csv")
    text = (tmp_path / "stock.csv").read_text()
    settings = {"project": FORECAST, "vpa": {"terminal_f": 0.5}}.get(case, {})
    if case != "recruit":
        settings = settings | {"plus_group": True, "mean_f_ages": "2-4"}
    base, idle = outcome(case, tmp_path / "stock.csv", settings), []
    rows = list(re.finditer(r"(?m)^([a-z.]+),(?:3|all),(2005|2012|2020),unique,all,unique,1,([0-9.]+),", text))
    for row in rows:
        other = text[: row.start(3)] + str(0.9 * float(row[3])) + text[row.end(3) :]
        if not is_accounted_for(base, outcome(case, write("stock.csv", other), settings), row.group(1, 2)):
            idle.append(row.group(1, 2))
    assert len(rows) == 17 * 3
    assert idle == []
