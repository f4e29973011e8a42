"""One regression problem, checked and made ready to fit. Decks and YAML both arrive here as settings."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from fishsim.arrays import Floats, Ints
from fishsim.errors import InputError, Notes, Place, Reading, listing, quoted, suggestion
from fishsim.models.fitting import bmdp_functions as functions
from fishsim.models.fitting.expression import Expression
from fishsim.models.fitting.least_squares import Controls, Problem
from fishsim.readers.fields import Range
from fishsim.readers.formula import parse_formula
from fishsim.readers.settings import Node, Section, tidy_number

MOST_VARIABLES = MOST_PARAMETERS = 100
PROBLEM_KEYS = (
    *("title", "subtitle", "variables", "use", "missing", "minimum", "maximum", "transform", "dependent"),
    *(
        "independent",
        "weight",
        "function",
        "parameters",
        *Controls._fields,
        "plot_residuals",
        "plot_variables",
    ),
)
_CONTROL_BOUNDS = (Range(0, 100_000), Range(0, 100), Range(0, 1), Range(0, below=1))


class Data(NamedTuple):
    names: list[str]
    values: Floats  # [case, variable]; NaN where missing
    place: Callable[[int], Place]  # of a case


@dataclass(frozen=True)
class Regression:
    settings: dict[str, Any]  # as YAML would give them, with every variable by name
    data: Data
    variables: dict[str, Floats]  # those in use, transformed, for the cases fitted
    cases: Ints  # their numbers, from 1
    left_out: dict[str, int]  # counts by reason
    problem: Problem
    parameter_names: list[str]
    start: Floats
    controls: Controls
    instructions: Sequence[str] = ()


def find_name(node: Node, names: Sequence[str], kind: str = "variable") -> str:
    """One of `names`, given by itself in any letter case or by its number."""
    by_upper = {name.upper(): name for name in names}
    text = node.text()
    if text.upper() in by_upper:
        return by_upper[text.upper()]
    if numbered := re.fullmatch(r"X\(([0-9]{1,4})\)|([0-9]{1,4})\.?", text.upper()):
        if 1 <= (number := int(numbered[1] or numbered[2])) <= len(names):
            return names[number - 1]
        node.fail(f"there is no {kind} {number}; there are {len(names)}")
    return node.fail(f"{quoted(text)} is not a {kind}; {suggestion(text, names)}")


def read_regression(
    section: Section, data: Data, extra_names: Sequence[str], notes: Notes, echo: Sequence[str] = ()
) -> Regression:
    """`extra_names` are those, in order, of variables that transformations will add."""
    if len({name.upper() for name in [*data.names, *extra_names]}) < len(data.names) + len(extra_names):
        section["variables"].fail("two variables have the same name")
    settings: dict[str, Any] = {key: section.line(key, None) for key in ("title", "subtitle")}
    columns = dict(zip(data.names, data.values.T.copy(), strict=True)) | dict.fromkeys(extra_names, np.empty(0))
    targets = _targets(section, columns)
    names = list(columns)
    for key in ("missing", "minimum", "maximum"):
        settings[key] = (
            {find_name(k, names): tidy_number(v.number()) for k, v in section[key].pairs()} if key in section else {}
        )
    outside = np.zeros(len(data.values), dtype=bool)

    def screen(name: str) -> None:
        values = columns[name]
        values[values == settings["missing"].get(name, np.nan)] = np.nan
        outside[
            (values < settings["minimum"].get(name, -np.inf)) | (values > settings["maximum"].get(name, np.inf))
        ] = True

    for name in data.names:
        screen(name)
    settings["transform"] = []
    for node, target in targets:
        text = str(node.value).partition("=")[2].strip().removesuffix(".")
        columns[target] = _transformed(node, text, target, columns, outside, data)
        settings["transform"].append(f"{target} = {text}")
        if target not in data.names:
            screen(target)
    for name in (name for name in extra_names if not len(columns[name])):
        section["variables"].fail(f"{name} is neither read from the data nor set by a transformation")
    _choose_variables(section, settings, columns)

    needed = [settings["dependent"], *settings["independent"], *filter(None, [settings["weight"]])]
    missing = ~outside & np.isnan([columns[name] for name in needed]).any(axis=0)
    weights = columns[settings["weight"]] if settings["weight"] else np.ones(len(outside))
    for case in np.flatnonzero(~outside & (weights < 0))[:1]:
        raise InputError(data.place(case), f"the weight, {settings['weight']}, is negative")
    reasons = {
        "outside a minimum or maximum": outside,
        "with a missing value": missing,
        "of weight 0": ~outside & ~missing & (weights == 0),
    }
    for reason, cases in reasons.items():
        if cases.any():
            notes.note(
                section.place,
                f"{cases.sum()} case(s) {reason} are left out: {listing(np.flatnonzero(cases) + 1)}",
            )
    kept = ~np.any(list(reasons.values()), axis=0)
    variables = {name: columns[name][kept] for name in settings["use"] or columns}
    problem, parameter_names, start = _model(
        section, settings, variables, weights[kept], lambda n: data.place(np.flatnonzero(kept)[n])
    )
    for key, default, bounds in zip(Controls._fields, Controls(), _CONTROL_BOUNDS, strict=True):
        settings[key] = (section.whole if isinstance(default, int) else section.number)(key, None, bounds)
    controls = Controls(**{key: settings[key] for key in Controls._fields if settings[key] is not None})
    for name, values in variables.items():
        known = values[~np.isnan(values)]
        summary = f"{len(known)} values" + (f" from {known.min():.10g} to {known.max():.10g}" if len(known) else "")
        notes.readings.append(Reading(section.place._replace(what=f"data of {name}"), "", summary))
    left_out = {reason: int(cases.sum()) for reason, cases in reasons.items()}
    return Regression(
        settings,
        data,
        variables,
        np.flatnonzero(kept) + 1,
        left_out,
        problem,
        parameter_names,
        start,
        controls,
        echo,
    )


def _targets(section: Section, columns: dict[str, Floats]) -> list[tuple[Node, str]]:
    """Each transformation and the variable that it sets, which is added to `columns` if new."""
    targets = []
    for node in section["transform"].items() if "transform" in section else ():
        match = re.match(r"([A-Za-z_]\w*)\s*(?:\(\s*([0-9]{1,3})\s*\))?\s*=", node.text())
        if not match or (match[2] and not (match[1].upper() == "X" and 0 < int(match[2]) <= len(columns) + 1)):
            node.fail("expected an assignment to a variable, such as Y = LN(X)")
        known = {name.upper(): name for name in columns} | {f"X({n})": name for n, name in enumerate(columns, 1)}
        name = f"X({int(match[2])})" if match[2] else match[1]
        if name.upper() == "USE" and "USE" not in known:
            node.fail("choosing cases by USE is not supported; give the variables a MINIMUM or MAXIMUM")
        targets.append((node, known.get(name.upper(), name)))
        columns.setdefault(targets[-1][1], np.empty(0))
    return targets


def _transformed(node: Node, text: str, target: str, columns: dict[str, Floats], outside: Any, data: Data) -> Floats:
    ready = {name: values for name, values in columns.items() if len(values)}
    known = {name.upper(): Expression(name) for name in ready}
    known |= {f"X({n})": Expression(name) for n, name in enumerate(columns, 1) if name in ready}
    formula = parse_formula(text, node.place, known, log="ALOG10")
    values = np.array(np.broadcast_to(formula.evaluate(ready), outside.shape))
    absent = outside | np.isnan([ready[name] for name in formula.variables()]).any(axis=0)
    for case in np.flatnonzero(~np.isfinite(values) & ~absent)[:1]:
        inputs = ", ".join(f"{name} is {ready[name][case]:g}" for name in sorted(formula.variables()))
        raise InputError(data.place(case), f"{target} = {text} has no value for case {case + 1}, where {inputs}")
    return np.where(absent, np.nan, values)


def _choose_variables(section: Section, settings: dict[str, Any], columns: dict[str, Floats]) -> None:
    def named(key: str, among: Sequence[str]) -> list[str]:
        chosen = [find_name(node, list(columns)) for node in section[key].items()] if key in section else []
        for name in (name for name in chosen if name not in among):
            section[key].fail(f"{name} is not among the variables in use")
        return chosen

    settings["use"] = named("use", list(columns))
    used = [name for name in columns if name in (settings["use"] or columns)]
    for key in ("dependent", "weight"):
        if key in section and len(section[key].items()) > 1:
            section[key].fail("only one variable can be named here")
    settings["dependent"] = find_name(section["dependent"].items()[0], list(columns))
    named("dependent", used)
    settings["weight"] = next(iter(named("weight", used)), None)
    others = [
        n for n in used if n not in (settings["dependent"], settings["weight"]) and not np.isnan(columns[n]).all()
    ]
    settings["independent"] = named("independent", used) or others
    if settings["dependent"] in settings["independent"]:
        section["independent"].fail(f"{settings['dependent']} is the dependent variable")
    settings["plot_residuals"], settings["plot_variables"] = (
        section.flag("plot_residuals"),
        named("plot_variables", used),
    )
    _read_function(section, settings)


def _read_function(section: Section, settings: dict[str, Any]) -> None:
    """Settle the function and its parameters, and keep only the independent variables that it needs."""
    node = section["function"]
    rows = (
        [row.section(("name", "initial", "minimum", "maximum")) for row in section["parameters"].items()]
        if "parameters" in section
        else []
    )
    xs = settings["independent"]
    if not node.is_number:
        known = {
            f"{kind}{form.format(n)}": Expression(f"{kind}({n})")
            for kind, most in (("P", MOST_PARAMETERS), ("X", len(xs)))
            for form in ("({})", "{}")
            for n in range(1, most + 1)
        }
        known |= {
            name.upper(): Expression(functions.independent(n))
            for n, name in enumerate(xs, 1)
            if not name.startswith("X(")
        }
        known |= {
            row["name"].text().upper(): Expression(functions.parameter(n))
            for n, row in enumerate(rows, 1)
            if "name" in row
        }
        settings["function"], formula = node.text(), parse_formula(node.text(), node.place, known, "F")
    elif (number := node.whole()) == 1:
        if not rows or len(rows) % 2:
            node.fail("function 1, a sum of exponentials, needs an even number of parameters, with initial values")
        settings["function"], formula = 1, functions.sum_of_exponentials(min(len(rows), MOST_PARAMETERS))
    elif number in functions.FUNCTIONS:
        settings["function"], formula = number, functions.formula_of(functions.FUNCTIONS[number])
    else:
        why = "no listing of it is known" if 2 <= number <= 19 else "there is no such function"
        node.fail(f"function {number} is refused: {why}. Use 1 or 6 to 16, or write the formula with --function")
    highest = {
        kind: max((int(name[2:-1]) for name in formula.variables() if name[0] == kind), default=0) for kind in "PX"
    }
    if highest["X"] > len(xs) or (node.is_number and "independent" in section and highest["X"] < len(xs)):
        node.fail(f"the function takes {highest['X']} independent variable(s), but there are {len(xs)}")
    if not highest["P"] or (rows and (len(rows) < highest["P"] or (node.is_number and len(rows) > highest["P"]))):
        node.fail(f"the function has {highest['P']} parameter(s), but {len(rows)} are declared")
    if "independent" not in section:
        _doubt_choice(node, xs, highest["X"])
    settings["independent"], settings["formula"] = xs[: highest["X"]], formula
    settings["parameters"] = [
        {"name": row.text("name", None)} | {key: row.number(key, None) for key in ("initial", "minimum", "maximum")}
        for row in rows or [Section({}, node.place)] * highest["P"]
    ]
    for row, parameter_settings in zip(rows, settings["parameters"], strict=False):
        values = [
            (key, parameter_settings[key])
            for key in ("minimum", "initial", "maximum")
            if parameter_settings[key] is not None
        ]
        for (key, value), (next_key, next_value) in zip(values, values[1:], strict=False):  # noqa: RUF007
            if value > next_value:
                row[key].fail(f"the {key} value, {value:g}, is above the {next_key} value, {next_value:g}")


def independent_in_words(names: Sequence[str]) -> list[str]:
    """Which variable each X of the function is. One with no name is itself called X(n), by its place in the data."""
    plain_names = [re.sub(r"^X\((\d+)\)$", r"variable \1", name) for name in names]
    return [f"X({n}) is {name}" for n, name in enumerate(plain_names, 1)]


def _doubt_choice(function: Node, variables: list[str], taken: int) -> None:
    """Warn where the order of the variables alone has settled which of them the function takes."""
    by_position = function.is_number or re.search(r"(?i)\bX\s*(\(|[0-9]+\b)", function.text())
    if not by_position or not 0 < taken < len(variables):
        return
    chosen = ", ".join(independent_in_words(variables[:taken]))
    doubt = f"the function takes {taken} of the {len(variables)} other variables, and none was chosen"
    outcome = f"so by their order {chosen}, which leaves out {listing(variables[taken:])}"
    example = f"INDEPENDENT {'IS' if taken == 1 else 'ARE'} {', '.join(variables[-taken:])}."
    advice = f'name those that you mean in the REGRESS paragraph, as in "{example}" (in YAML, independent)'
    function.notes.warn(function.place, f"{doubt}, {outcome}; {advice}")


def _model(
    section: Section,
    settings: dict[str, Any],
    variables: dict[str, Floats],
    weights: Floats,
    place: Callable[[int], Place],
) -> tuple[Problem, list[str], Floats]:
    rows, y = settings["parameters"], variables[settings["dependent"]]
    xs = [variables[name] for name in settings["independent"]]
    if len(y) <= len(rows):
        raise InputError(section.place, f"{len(y)} usable case(s) are too few for {len(rows)} parameter(s)")
    for name, values in zip(settings["independent"], xs, strict=True):
        if not np.ptp(values):
            raise InputError(
                section.place_of("independent"),
                f"{name} is {values[0]:g} in every case, so it can explain nothing",
            )
    lower, upper, start = (
        np.array([row[key] for row in rows], dtype=float) for key in ("minimum", "maximum", "initial")
    )
    symbols = [functions.parameter(n) for n in range(1, len(rows) + 1)]
    named = {functions.independent(n): values for n, values in enumerate(xs, 1)}
    problem = Problem(
        settings.pop("formula"), symbols, named, y, weights, np.fmax(lower, -np.inf), np.fmin(upper, np.inf)
    )
    function = functions.FUNCTIONS.get(settings["function"])
    if function and function.model.endswith("cushing"):
        for case in np.flatnonzero(xs[0] < 0)[:1]:
            raise InputError(place(case), f"{settings['independent'][0]} is negative, and has no power or logarithm")
    if np.isnan(start).any():
        guess = functions.starting_values(function, y, xs) if function else None
        if guess is None:
            raise InputError(
                section.place_of("parameters"), f"each of the {len(rows)} parameter(s) needs an initial value"
            )
        start = problem.clip(np.where(np.isnan(start), guess, start))
    for case in np.flatnonzero(~np.isfinite(problem.predict(start)))[:1]:
        inputs = ", ".join(
            f"{name} is {values[case]:g}" for name, values in zip(settings["independent"], xs, strict=True)
        )
        raise InputError(place(case), f"at the initial values, the function has no value for this case, where {inputs}")
    names = [row["name"] or f"P{n}" for n, row in enumerate(rows, 1)]
    if len({name.upper() for name in names}) < len(names):
        raise InputError(section.place_of("parameters"), "two parameters have the same name")
    return problem, names, start
