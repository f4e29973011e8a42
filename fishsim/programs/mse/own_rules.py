"""Rules of the user's own: formulas, and functions from Python."""

import re
from collections.abc import Callable, Iterator, Mapping
from itertools import product
from typing import NamedTuple

import numpy as np

from fishsim.errors import ComputationError, InputError, listing, quoted
from fishsim.models.fitting.expression import Expression
from fishsim.models.simulation.operating_model import OperatingModel
from fishsim.models.simulation.rules.formula import OF_THE_STOCK, FormulaRule, Recent
from fishsim.models.simulation.rules.function import FunctionRule, Known, call, parameter_names
from fishsim.models.simulation.rules.own import LIFT_LIMITS, OwnRule
from fishsim.models.simulation.rules.rule import SHARED_SETTINGS
from fishsim.models.simulation.rules.seen import LONGEST_MEMORY
from fishsim.programs.common.sweep_values import lists_by_name
from fishsim.readers.declarations import Settings
from fishsim.readers.formula import SeriesWindow, parse_formula
from fishsim.readers.settings import Node
from fishsim.readers.tables.labels import plain_name

_OTHER_SPELLINGS = {"SPOP": "SSB", "TPOP": "TOTAL_BIOMASS", "BIOMASS": "TOTAL_BIOMASS"}
_TAKEN = {*SHARED_SETTINGS, LIFT_LIMITS.name, "rule", "kind", "formula", "scenario", "period"}
_TAKEN |= {name.lower() for name in (*OF_THE_STOCK, *_OTHER_SPELLINGS)}
_LIKE_A_STATISTIC = re.compile(r".*_(mean|p5|p50|p95|se|change|bias)|prob[123]|share_.*|(failed_)?fits|risk|confirmed")
_PROBED_REPLICATES = 2


class Written(NamedTuple):
    """A rule before its parameters have their values."""

    names: list[str]  # of the parameters that it reads, in the order in which they were given
    make: Callable[[Mapping[str, float]], OwnRule]


def names_in_rules(section: Settings) -> set[str] | None:
    """The words of the formulas, in lower case. None if a function may read anything."""
    nodes = section["rule"].items() if "rule" in section else []
    if any(node.function for node in nodes):
        return None
    words = (word for node in nodes for word in re.findall(r"\[[^\[\]]+\]|[A-Za-z_]\w*", node.text()))
    return set(map(plain_name, words))


def parameter_nodes(section: Settings) -> dict[str, Node]:
    """By name, in lower case."""
    nodes = {}
    if "rule_parameter" in section:
        for label, node in lists_by_name(section["rule_parameter"]):
            name = label.text().lower()
            if not re.fullmatch(r"[a-z_]\w*", name, re.ASCII):
                label.fail(f"{quoted(name)} cannot name a parameter; use letters, digits and underscores")
            if name in _TAKEN or _LIKE_A_STATISTIC.fullmatch(name):
                label.fail(f"{name} is already the name of a variable, a setting or a column; choose another")
            nodes[name] = node
    return nodes


def written_rules(section: Settings, model: OperatingModel, parameters: Mapping[str, list[float]]) -> list[Written]:
    series = _series_of(model)
    for name in parameters.keys() & series.keys():
        section["rule_parameter"].fail(f"{name} is already the name of a series; choose another")
    nodes = section["rule"].items()
    written = []
    for number, node in enumerate(nodes, 1):
        if node.function:
            written.append(_function(node, number if len(nodes) > 1 else None, model, parameters))
        else:
            written.append(_formula(node, series, list(parameters)))
    if unread := [name for name in parameters if not any(name in one.names for one in written)]:
        section["rule_parameter"].fail(f"no rule reads {listing(unread)}")
    return written


def combinations(written: Written, values: Mapping[str, list[float]]) -> Iterator[OwnRule]:
    for row in product(*values.values()):
        yield written.make(dict(zip(values, row, strict=True)))


def _series_of(model: OperatingModel) -> dict[str, Recent]:
    """By plain name, each at its latest value."""
    environment = model.climate.courses if model.climate else {}
    series = {name: Recent(name, False, 1, 1) for name in environment}
    return series | {name: Recent(name, True, 1, 1) for name in (model.surveys.indices if model.surveys else ())}


def _formula(node: Node, series: Mapping[str, Recent], parameters: list[str]) -> Written:
    text = " ".join(node.text().split())
    opening = re.match(r"(?i)(F|CATCH) ?=", text)
    if not opening:
        node.fail("a rule is a formula that opens with F= or CATCH=, such as F=0.45*MIN(1,SSB/70000)")
    result = opening[1].upper()
    variables = {name: Expression(name) for name in OF_THE_STOCK}
    variables |= {name: Expression(own) for name, own in _OTHER_SPELLINGS.items()}
    variables |= {name.upper(): Expression(name) for name in parameters}
    recent: dict[str, Recent] = {}

    def window(name: str, newest: int, oldest: int) -> Expression:
        own = series[plain_name(name)]._replace(newest=newest, oldest=oldest)
        recent[_label(own)] = own
        return Expression(_label(own))

    spellings = [spelling for name in series for spelling in (name.upper(), f"[{name.upper()}]")]
    try:
        formula = parse_formula(
            text, node.place, variables, result, series=SeriesWindow(spellings, LONGEST_MEMORY, window)
        )
    except InputError as error:
        if "is not a known" not in error.problem or "function" in error.problem:
            raise
        sources = "A parameter comes from --rule-parameter NAME=X, a series from --environment FILE"
        raise InputError(error.place, f"{error.problem}. {sources}, and a survey from a tuned stock") from None
    names = [name for name in parameters if name in formula.variables()]
    return Written(names, lambda given: FormulaRule(text, result == "F", formula, recent, names, given))


def _label(recent: Recent) -> str:
    """As a formula would have it."""
    name = recent.name.upper()
    if recent.newest == recent.oldest:
        return name if recent.newest == 1 else f"LAG({name},{recent.newest})"
    return f"MEAN({name},{recent.oldest})" if recent.newest == 1 else f"MEAN({name},{recent.newest},{recent.oldest})"


def _function(node: Node, number: int | None, model: OperatingModel, parameters: Mapping[str, list[float]]) -> Written:
    """It is called once on today's stock, to learn whether it gives an F or a catch."""
    function = node.function
    assert function is not None
    text = getattr(function, "__name__", "<lambda>")
    if text == "<lambda>":
        text = "function" if number is None else f"function {number}"
    arguments = parameter_names(function)
    if lacking := [name for name, is_needed in arguments.items() if is_needed and name not in parameters]:
        node.fail(f"{text} needs {listing(lacking)}; give each, in lower case, with rule_parameter")
    names = [name for name in parameters if name in arguments]
    try:
        what, _ = call(function, text, _known_today(model), {name: parameters[name][0] for name in names})
    except ComputationError as error:
        raise InputError(node.place, str(error)) from error.__cause__
    return Written(names, lambda given: FunctionRule(text, what == "f", function, names, given))


def _known_today(model: OperatingModel) -> Known:
    stock = model.stock
    numbers = model.typical_recruits * stock.steady_numbers(np.array(0.0)) if model.starts_steady else stock.number

    def for_each(values: object) -> np.ndarray:
        return np.repeat(np.array(values, dtype=float)[..., None], _PROBED_REPLICATES, axis=-1)

    environment, surveys = {}, {}
    if climate := model.climate:
        before = range(climate.first_year - LONGEST_MEMORY, climate.first_year)
        environment = {name: for_each(climate.expected(name, before)) for name in climate.courses}
    if model.surveys:
        real = {name: list(index.real.values()) for name, index in model.surveys.indices.items()}
        surveys = {name: for_each(values[-LONGEST_MEMORY:]) for name, values in real.items()}
    ssb = for_each(stock.spawning_biomass(numbers, 0.0))
    return Known(
        stock.year, ssb, for_each(numbers @ stock.weight), for_each(model.previous_catch), environment, surveys
    )
