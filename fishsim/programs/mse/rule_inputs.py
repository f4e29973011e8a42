"""The rules to try: every combination of the values that are listed."""

import math
from collections.abc import Callable, Mapping
from itertools import product

from fishsim import limits
from fishsim.arrays import steps
from fishsim.errors import InputError
from fishsim.models.population.stock import Stock
from fishsim.models.simulation.rules import KINDS
from fishsim.models.simulation.rules.rule import FLEET, SHARED_SETTINGS, Rule
from fishsim.programs.mse.settings import RULE_SETTINGS
from fishsim.readers.declarations import Settings
from fishsim.readers.fields import POSITIVE, Range
from fishsim.readers.settings import Node

_MOST_RULES = 20_000


def read_biomass(node: Node, bounds: Range, unfished: Callable[[], float]) -> float:
    """A number, or a percentage of the unfished stock."""
    text = node.text()
    if text.endswith("%"):
        return node.like(text[:-1]).number(Range(0, 200)) / 100 * unfished()
    return node.number(bounds)


def names_a_rule(section: Settings) -> bool:
    return any(kind.parameters[0].name in section for kind in KINDS)


def read_rules(
    section: Settings, stock: Stock, unfished: Callable[[], float], usual_f: Callable[[], list[float]]
) -> list[Rule]:
    values = {one.name: _values(section, one.name, stock, unfished) for one in RULE_SETTINGS if one.name in section}
    if not names_a_rule(section):
        values["f"] = usual_f()
    rules: list[Rule] = []
    for kind in KINDS:
        level, *others = (parameter.name for parameter in kind.parameters)
        if level in values:
            # The level comes last, so that it changes fastest down the tables.
            own = {key: values[key] for key in (*others, *SHARED_SETTINGS, level) if key in values}
            count = math.prod(map(len, own.values()))
            limits.enforce(section.place_of(level), len(rules) + count, _MOST_RULES, "rules")
            rules += _combinations(section, kind, own)
        else:
            for key in sorted(values.keys() & set(others)):
                section[key].fail(f"this goes with {section.declared[level].option}")
    if "max_f" not in section:
        _check_usual_cap(section, rules)
    return rules


def _combinations(section: Settings, kind: type[Rule], values: Mapping[str, list[float]]) -> list[Rule]:
    """A sweep may hold levels that cross, and those combinations are left out."""
    rules = [kind(**dict(zip(values, row, strict=True))) for row in product(*values.values())]
    for parameter in kind.parameters:
        if parameter.not_above:
            rules = [rule for rule in rules if rule.value(parameter.name) <= rule.value(parameter.not_above)]
            if not rules:
                raise InputError(section.place_of(parameter.name), f"this must not be above {parameter.not_above}")
    return rules


def _check_usual_cap(section: Settings, rules: list[Rule]) -> None:
    too_high = [rule for rule in rules if rule.level_is_f and rule.level[0] > rule.value("max_f")]
    if too_high:
        rule = max(too_high, key=lambda one: one.level[0])
        problem = f"{rule.level[0]:g} is above the cap on F, {rule.value('max_f'):g}; raise it with --max-f"
        section[rule.level_name].fail(problem)


def _values(section: Settings, key: str, stock: Stock, unfished: Callable[[], float]) -> list[float]:
    bounds = section.bounds(key)
    is_biomass = any(one.name == key and one.is_biomass for kind in KINDS for one in kind.parameters)
    nodes = [part for item in section[key].items() for part in item.separated()]
    values: list[float] = []
    for node in nodes:
        if node.is_mapping:
            grid = node.section(("first", "step", "count"))
            first = grid["first"].number(bounds)
            values += _grid(node, first, grid["step"].number(POSITIVE), grid["count"].whole(POSITIVE), bounds)
        elif key == "age_at_recruitment":
            values.append(FLEET if node.text() == "fleet" else node.whole(Range(stock.ages[0], stock.ages[-1])))
        elif node.text().count(":") == 2:
            values += _first_to_last(node, bounds)
        elif is_biomass:
            values.append(read_biomass(node, bounds, unfished))
        else:
            values.append(node.number(bounds))
    return list(dict.fromkeys(values))


def _first_to_last(node: Node, bounds: Range) -> list[float]:
    parts = [node.like(part) for part in node.text().split(":")]
    first = parts[0].number(bounds)
    last = parts[1].number(bounds)
    step = parts[2].number(POSITIVE)
    if last < first or step > last - first > 0:
        node.fail("write FIRST:LAST:STEP, such as 0:1:0.05")
    count = int(min((last - first) / step + 1e-9, 1e9)) + 1
    return _grid(node, first, step, count, bounds)


def _grid(node: Node, first: float, step: float, count: int, bounds: Range) -> list[float]:
    limits.enforce(node.place, count, _MOST_RULES, "rules")
    values = steps(first, step, count)
    if complaint := bounds.complaint(values[-1]):
        node.fail(complaint)
    return list(values.tolist())
