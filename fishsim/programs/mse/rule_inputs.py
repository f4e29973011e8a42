"""The rules to try: every combination of the values that are listed."""

import math
from collections.abc import Callable
from itertools import product

import numpy as np

from fishsim import limits
from fishsim.arrays import steps
from fishsim.errors import InputError
from fishsim.models.population.stock import Stock
from fishsim.models.simulation.harvest_rules import FLEET, Rules, rules_of
from fishsim.programs.mse.settings import RULE_SETTINGS
from fishsim.readers.declarations import Settings
from fishsim.readers.fields import POSITIVE, Range
from fishsim.readers.settings import Node

# Each kind of rule, with the settings that are its alone.
KINDS = {
    "f": ("btrigger", "closed_below"),
    "catch": (),
    "quota_proportion": ("lower_quota_level", "upper_quota_level", "lower_quota_proportion"),
}
_FOR_ANY = ("age_at_recruitment", "max_decrease", "max_increase", "max_f")
_BIOMASSES = ("btrigger", "closed_below", "lower_quota_level", "upper_quota_level")
_MOST_RULES = 20_000


def read_biomass(node: Node, bounds: Range, unfished: Callable[[], float]) -> float:
    text = node.text()
    return node.like(text[:-1]).number(Range(0, 200)) / 100 * unfished() if text.endswith("%") else node.number(bounds)


def read_rules(
    section: Settings, stock: Stock, unfished: Callable[[], float], usual_f: Callable[[], list[float]]
) -> Rules:
    values = {one.name: _values(section, one.name, stock, unfished) for one in RULE_SETTINGS if one.name in section}
    if not values.keys() & KINDS.keys():
        values["f"] = usual_f()
    rows: list[dict[str, float]] = []
    for kind, own in KINDS.items():
        for key in sorted(values.keys() & set(own)) if kind not in values else ():
            section[key].fail(f"this goes with --{kind.replace('_', '-')}")
        if kind in values:
            keys = [key for key in (*own, *_FOR_ANY, kind) if key in values]
            count = math.prod(len(values[key]) for key in keys)
            limits.enforce(section.place_of(kind), len(rows) + count, _MOST_RULES, "rules")
            rows += _uncrossed(
                section, [dict(zip(keys, row, strict=True)) for row in product(*map(values.__getitem__, keys))]
            )
    rules = rules_of(rows)
    if (rules.f > rules.max_f).any() and "max_f" not in section:
        section["f"].fail(f"{np.nanmax(rules.f):g} is above the cap on F, {rules.max_f[0]:g}; raise it with --max-f")
    return rules


def _uncrossed(section: Settings, rows: list[dict[str, float]]) -> list[dict[str, float]]:
    """A sweep may hold levels that cross, and those combinations are left out."""
    for row in rows:
        row.setdefault("upper_quota_level", row.get("lower_quota_level", 0))
    for lower, upper in (("closed_below", "btrigger"), ("lower_quota_level", "upper_quota_level")):
        if not (rows := [row for row in rows if row.get(lower, 0) <= row.get(upper, 0)]):
            raise InputError(section.place_of(lower), f"this must not be above {upper}")
    return rows


def _values(section: Settings, key: str, stock: Stock, unfished: Callable[[], float]) -> list[float]:
    values, bounds = list[float](), section.bounds(key)
    for node in (part for item in section[key].items() for part in item.separated()):
        if node.is_mapping:
            grid = node.section(("first", "step", "count"))
            values += _grid(
                node, grid["first"].number(bounds), grid["step"].number(POSITIVE), grid["count"].whole(POSITIVE), bounds
            )
        elif key == "age_at_recruitment":
            values.append(FLEET if node.text() == "fleet" else node.whole(Range(stock.ages[0], stock.ages[-1])))
        elif len(parts := node.text().split(":")) == 3:
            first, last = (node.like(part).number(bounds) for part in parts[:2])
            step = node.like(parts[2]).number(POSITIVE)
            if last < first or step > last - first > 0:
                node.fail("write FIRST:LAST:STEP, such as 0:1:0.05")
            values += _grid(node, first, step, int(min((last - first) / step + 1e-9, 1e9)) + 1, bounds)
        else:
            values.append(read_biomass(node, bounds, unfished) if key in _BIOMASSES else node.number(bounds))
    return list(dict.fromkeys(values))


def _grid(node: Node, first: float, step: float, count: int, bounds: Range) -> list[float]:
    limits.enforce(node.place, count, _MOST_RULES, "rules")
    values = steps(first, step, count)
    return node.fail(complaint) if (complaint := bounds.complaint(values[-1])) else list(values.tolist())
