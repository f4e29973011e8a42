"""Recruitment curves as users give them: a name, a formula, a YAML mapping or a saved fit."""

import re
from collections.abc import Mapping

from fishsim import limits
from fishsim.errors import InputError, Notes, Place, quoted, suggestion
from fishsim.formats import CURVE_KIND
from fishsim.models.fitting.expression import Expression
from fishsim.models.population.recruitment import (
    FORMS,
    PRORATED,
    PUBLISHED,
    SPAWNERS,
    TOTAL_BIOMASS,
    Curve,
    Scatter,
    Steepness,
    annual_variable,
    parameter_names,
    published_curve,
    with_environment,
)
from fishsim.models.quota.inputs import Environment
from fishsim.readers.fields import POSITIVE, Range
from fishsim.readers.settings import Node, Section
from fishsim.readers.source import has_yaml_name

_CURVE_KEYS = (
    "model",
    "formula",
    "parameters",
    "environment",
    "mean_environment",
    "fitted_environment",
    "lag",
    "recruits_in",
    "scatter",
    "fitted_to",
    *("recruit_age", "units", "predicts", "sigma", "rho", "spawners_per_recruit"),
)
_STEEPNESS_NAMES = {"steepness": "steepness", "h": "steepness", "r0": "r0"}
PREDICTS = ("median", "mean")
MEASURES = ("numbers", "biomass")
_SHORT_NAMES = {
    "beverton-holt": "beverton-holt-linear",
    "clark-ricker": "clark-ricker-nonlinear",
    "clark-cushing": "clark-cushing-nonlinear",
    "ricker-sea-level-reduced": "reduced-ricker-sea-level",
}
_ANNUAL_SERIES = 6
_PARENTS = "P"
_AGE = Range(0, limits.AGE)


def read_curve(node: Node, environment: Environment) -> Curve:
    """The curve that a setting names or describes, with its terms tied to these series."""
    if node.is_mapping:
        return _from_section(node.section(_CURVE_KEYS), environment)
    text = node.text()
    if node.held or has_yaml_name(text) or ("=" not in text and _is_file(node) and _published_name(text) is None):
        from fishsim.readers.yaml_file import read_yaml, top_section

        if node.held and node.held.holds_table:
            node.fail("a curve is needed here, and not a table; fit one with recruit")
        saved = top_section(read_yaml(node.source(), node.notes), CURVE_KIND, _CURVE_KEYS)
        return _from_section(saved, environment)
    return curve_from_text(text, node.place, environment, node.notes)


def _is_file(node: Node) -> bool:
    try:
        return (node.folder / str(node.value)).is_file()
    except (OSError, ValueError):
        return False


def _published_name(text: str) -> str | None:
    name = text.strip().lower().replace("_", "-")
    name = _SHORT_NAMES.get(name, name)
    return name if name in PUBLISHED else None


def curve_from_text(text: str, place: Place, environment: Environment, notes: Notes | None = None) -> Curve:
    """A published curve's name or a formula, with or without `REC=` or `R=` before it."""
    body = re.sub(r"(?i)^\s*R(EC)?\s*=", "", text).strip()
    if name := _published_name(body):
        return published_curve(name)
    variables = _variables(environment)
    words = re.split(r"[-_]", body.upper())
    is_variable = body.upper() in variables or words[0] in (*variables, _PARENTS)
    if re.fullmatch(r"[A-Za-z][A-Za-z_-]*", body) and not is_variable:
        problem = f"{quoted(body)} is not a recruitment curve; {suggestion(body, PUBLISHED)}"
        raise InputError(place, f"{problem}, a formula such as REC=0.88*SPOP*EXP(-2.5E-6*SPOP), or a saved fit")
    return Curve(_formula(text, place, variables, environment, notes))


def _formula(
    text: str, place: Place, variables: Mapping[str, Expression], environment: Environment, notes: Notes | None
) -> Expression:
    """In QUOTAE's notation, REC and SPOP, or in that of the bulletin's tables and of recruit, R and P."""
    from fishsim.readers.formula import parse_formula

    known = dict(variables)
    known.setdefault(_PARENTS, Expression(SPAWNERS))  # a series or parameter of this name comes first
    if "[" in text:
        from fishsim.readers.stocks.curve_terms import tie_terms

        known |= tie_terms(text, place, environment, notes)
    result = "R" if re.match(r"(?i)\s*R\s*=", text) else "REC"
    if result == "R":
        text = text.rstrip().removesuffix(".")  # recruit's answer is a sentence
    try:
        formula = parse_formula(text, place, known, result)
    except InputError as error:
        name = error.place.marked
        if name.upper() in known or name not in ("a", "b", "c"):
            raise
        advice = "type its number in its place, as in R=0.88*P*EXP(-2.5E-6*P), or give formula and parameters in YAML"
        raise InputError(error.place, f"the parameter {name} has no value; {advice}") from None
    if result == "R" and _PARENTS in variables and SPAWNERS not in formula.variables():
        raise InputError(place, "P names a series or a parameter here, so write SPOP for the spawning biomass")
    return formula


def _variables(environment: Environment) -> dict[str, Expression]:
    names = {name: name for name in (SPAWNERS, TOTAL_BIOMASS, *PRORATED)}
    for number in range(1, max(_ANNUAL_SERIES, len(environment.annual)) + 1):
        variable = annual_variable(number)
        names |= dict.fromkeys((variable, f"ENV(I,{number})", f"ENV{number}"), variable)
    for variable, series in environment.by_variable().items():
        names.setdefault(series.name.upper(), variable)
    names.pop("", None)
    return {name: Expression(variable) for name, variable in names.items()}


def _from_section(section: Section, environment: Environment) -> Curve:
    stated = {key.text(): node for key, node in section["parameters"].pairs()} if "parameters" in section else {}
    parameters = {name: node.number() for name, node in stated.items()}
    variables = _variables(environment)
    for name, node in stated.items():
        if name.upper() in (SPAWNERS, TOTAL_BIOMASS, *PRORATED) or name.upper().startswith("ENV("):
            node.fail(f"{name} is the name of a variable, and cannot name a parameter")

    if section.one_of("model", "formula") == "formula":
        node = section["formula"]
        known = variables | {name.upper(): Expression(name) for name in parameters}
        curve = Curve(_formula(node.text(), node.place, known, environment, node.notes), parameters)
    elif (model := section["model"].choice([*FORMS, *PUBLISHED])) in FORMS:
        if by_steepness := _steepness(section, model, stated):
            ratio = section.number("spawners_per_recruit", None, POSITIVE)
            parameters |= by_steepness.parameters((ratio or 1) * by_steepness.r0)
            parameters = {name: value for name, value in parameters.items() if name.lower() not in _STEEPNESS_NAMES}
            stated = {name: node for name, node in stated.items() if name in parameters}
            by_steepness = None if ratio else by_steepness
        if missing := [name for name in parameter_names(model) if name not in parameters]:
            problem = f"REC={FORMS[model].text()} needs a value for {', '.join(missing)} under parameters"
            raise InputError(section.place_of("parameters"), problem)
        curve = Curve(FORMS[model], parameters, by_steepness=by_steepness)
    else:
        curve = published_curve(model)
        if parameters or "environment" in section:
            curve = curve._replace(parameters={**curve.parameters, **parameters}, name="", heading="")

    if "environment" in section:
        terms = _terms(section["environment"], curve, environment, variables)
        means = section["mean_environment"].section(dict(terms)) if "mean_environment" in section else {}
        typical = {variable: means[name].number() for name, variable in terms if name in means}
        curve = curve._replace(form=with_environment(curve.form, terms), mean_environment=typical)
        curve = _with_named_terms(curve, section, terms)
    elif "fitted_environment" in section:
        section["fitted_environment"].fail("this goes with environment, which lists the curve's terms")
    used = curve.form.variables() & set(curve.parameters)
    for name in stated.keys() - used:
        hint = suggestion(name, sorted(used)) if used else "it has none"
        stated[name].fail(f"the curve has no parameter {quoted(name)}; {hint}")
    scatter, predicts = _scatter(section, curve)
    return curve._replace(
        lag=section.whole("lag", None, _AGE),
        recruit_age=section.whole("recruit_age", None, _AGE),
        recruits_in=section.choice("recruits_in", MEASURES, "") or curve.recruits_in,
        units=section.line("units", curve.units),
        scatter=scatter,
        predicts=predicts,
    )


def _with_named_terms(curve: Curve, section: Section, terms: list[tuple[str, str]]) -> Curve:
    from fishsim.readers.stocks.fitted_terms import read_fitted_terms, term_named

    named = {variable: term_named(name) for name, variable in terms}
    link_test = None
    if "fitted_environment" in section:
        named, link_test = read_fitted_terms(section["fitted_environment"], named)
    named = {variable: term.with_mean(curve.mean_environment.get(variable)) for variable, term in named.items()}
    return curve._replace(terms={**curve.terms, **named}, link_test=link_test)


def _steepness(section: Section, model: str, stated: Mapping[str, Node]) -> Steepness | None:
    nodes = {_STEEPNESS_NAMES[name.lower()]: node for name, node in stated.items() if name.lower() in _STEEPNESS_NAMES}
    if not nodes:
        return (
            section["spawners_per_recruit"].fail("this goes with steepness and r0")
            if "spawners_per_recruit" in section
            else None
        )
    if model not in ("ricker", "beverton-holt"):
        section["model"].fail("only ricker and beverton-holt can be given by steepness")
    if len(nodes) < 2 or stated.keys() & {"a", "b"}:
        section["parameters"].fail("give either a and b, or steepness and r0")
    steepness = nodes["steepness"].number(Range(above=0.2, most=1 if model == "beverton-holt" else 100))
    return Steepness(model, steepness, nodes["r0"].number(POSITIVE))


def _terms(
    node: Node, curve: Curve, environment: Environment, variables: Mapping[str, Expression]
) -> list[tuple[str, str]]:
    """Pair each environmental parameter with the series of its own name or, failing that, the one named."""
    by_name = {series.name.lower(): variable for variable, series in environment.by_variable().items()}
    if environment.only_names:
        by_name = {}
    terms: list[tuple[str, str]] = []
    for key, target in node.pairs():
        name = key.text()
        wanted = target.text().upper().replace(" ", "")
        if name not in curve.parameters or name in curve.form.variables():
            key.fail(f"{quoted(name)} needs a coefficient of its own under parameters")
        if wanted not in variables:
            target.fail(f"{quoted(wanted)} is not a series; {suggestion(wanted, [*PRORATED, 'ENV(1)', *by_name])}")
        variable = by_name.get(name.lower(), str(variables[wanted].head))
        if by_name and name.lower() not in by_name and wanted.lower() not in by_name:
            node.notes.warn(target.place, f"no series has this name, so {variable} is taken to be it")
        if variable in (other for _, other in terms):
            target.fail(f"two terms would read {variable}; name each series after its term")
        terms.append((name, variable))
    return terms


def _scatter(top: Section, curve: Curve) -> tuple[Scatter | None, str | None]:
    """The scatter, whose keys may also stand beside the curve's own, and whether the curve is its median or mean."""
    section = Section({key: top[key] for key in ("sigma", "rho", "predicts") if key in top}, top.place)
    if "scatter" in top:
        inner = top["scatter"].section(("sigma", "rho", "predicts", "residuals", "draws"))
        section = Section(inner | section, inner.place)
    elif not section.keys() & {"sigma", "rho"}:
        return None, section.choice("predicts", PREDICTS, "") or None
    draws = {}
    if "draws" in section:
        for key, values in section["draws"].pairs():
            if key.value not in curve.parameters:
                key.fail(f"the curve has no parameter {quoted(str(key.value))}")
            draws[key.text()] = tuple(values.numbers())
    if len({len(values) for values in draws.values()}) > 1:
        section["draws"].fail("every parameter needs the same number of draws")
    scatter = Scatter(
        section["sigma"].number(Range(0, 30)),
        section.number("rho", 0.0, Range(above=-1, below=1)),
        tuple(section["residuals"].numbers()) if "residuals" in section else (),
        draws,
    )
    return scatter, section.choice("predicts", PREDICTS, "mean")


def curve_text(curve: Curve) -> str:
    """The name or formula that `curve_from_text` reads back as this curve."""
    return curve.name or f"REC={curve.formula.text()}"
