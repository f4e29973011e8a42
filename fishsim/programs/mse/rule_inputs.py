"""The rules to try: every combination of the values that are listed."""

import math
from collections.abc import Callable, Mapping
from functools import partial
from itertools import product

from fishsim import limits
from fishsim.errors import InputError
from fishsim.models.population.stock import Stock
from fishsim.models.simulation.operating_model import OperatingModel
from fishsim.models.simulation.rules import KINDS
from fishsim.models.simulation.rules.own import LIFT_LIMITS
from fishsim.models.simulation.rules.rule import FLEET, SHARED_SETTINGS, Rule
from fishsim.programs.common.sweep_values import swept_values
from fishsim.programs.mse.settings import RULE_SETTINGS
from fishsim.readers.declarations import Settings
from fishsim.readers.fields import ANY, Range
from fishsim.readers.settings import Node

_MOST_RULES = 20_000
Unfished = Callable[[], float]
Values = Mapping[str, list[float]]


def read_biomass(node: Node, bounds: Range, unfished: Unfished) -> float:
    """A number, or a percentage of the unfished stock."""
    text = node.text()
    if text.endswith("%"):
        return node.like(text[:-1]).number(Range(0, 200)) / 100 * unfished()
    return node.number(bounds)


def names_a_rule(section: Settings) -> bool:
    return "rule" in section or any(kind.parameters[0].name in section for kind in KINDS)


def read_rules(
    section: Settings, model: OperatingModel, unfished: Unfished, usual_f: Callable[[], list[float]]
) -> list[Rule]:
    stock = model.stock
    values = {one.name: _values(section, one.name, stock, unfished) for one in RULE_SETTINGS if one.name in section}
    if not names_a_rule(section):
        values["f"] = usual_f()
    rules: list[Rule] = []
    for kind in KINDS:
        level, *others = (parameter.name for parameter in kind.parameters)
        if level in values:
            # The level comes last, so that it changes fastest down the tables.
            own = {key: values[key] for key in (*others, *SHARED_SETTINGS, level) if key in values}
            _check_count(section, level, len(rules), own)
            rules += _combinations(section, kind, own)
        else:
            for key in sorted(values.keys() & set(others)):
                section[key].fail(f"this goes with {section.declared[level].option}")
    if "rule" in section:
        shared = {key: values[key] for key in SHARED_SETTINGS if key in values}
        rules += _own_rules(section, model, unfished, shared, len(rules))
    else:
        for key in sorted(section.keys() & {"rule_parameter", LIFT_LIMITS.name}):
            section[key].fail("this goes with --rule")
    if "max_f" not in section:
        _check_usual_cap(section, rules)
    return rules


def _check_count(section: Settings, key: str, so_far: int, values: Values) -> None:
    limits.enforce(section.place_of(key), so_far + math.prod(map(len, values.values())), _MOST_RULES, "rules")


def _own_rules(section: Settings, model: OperatingModel, unfished: Unfished, shared: Values, so_far: int) -> list[Rule]:
    from fishsim.programs.mse.own_rules import combinations, parameter_nodes, written_rules

    def biomasses(node: Node, bounds: Range) -> list[float]:
        return swept_values(node, bounds, partial(read_biomass, bounds=bounds, unfished=unfished))

    parameters = {name: biomasses(node, ANY) for name, node in parameter_nodes(section).items()}
    if LIFT_LIMITS.name in section:
        shared = {**shared, LIFT_LIMITS.name: biomasses(section[LIFT_LIMITS.name], section.bounds(LIFT_LIMITS.name))}
    rules: list[Rule] = []
    for written in written_rules(section, model, parameters):
        own = {**shared, **{name: parameters[name] for name in written.names}}
        _check_count(section, "rule", so_far + len(rules), own)
        rules += combinations(written, own)
    return rules


def _combinations(section: Settings, kind: type[Rule], values: Values) -> list[Rule]:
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


def _values(section: Settings, key: str, stock: Stock, unfished: Unfished) -> list[float]:
    bounds = section.bounds(key)
    if key == "age_at_recruitment":
        return _ages_at_recruitment(section[key], bounds, stock)
    is_biomass = any(one.name == key and one.is_biomass for kind in KINDS for one in kind.parameters)
    read = partial(read_biomass, bounds=bounds, unfished=unfished) if is_biomass else None
    return swept_values(section[key], bounds, read)


def _ages_at_recruitment(node: Node, bounds: Range, stock: Stock) -> list[float]:
    ages = Range(stock.ages[0], stock.ages[-1])
    values: list[float] = []
    for part in (part for item in node.items() for part in item.separated()):
        if part.is_mapping:
            values += swept_values(part, bounds)
        else:
            values.append(FLEET if part.text() == "fleet" else part.whole(ages))
    return list(dict.fromkeys(values))
