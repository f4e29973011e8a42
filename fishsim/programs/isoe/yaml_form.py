"""ISOE's input as YAML."""

from dataclasses import replace
from typing import Any

from fishsim import limits
from fishsim.errors import Notes
from fishsim.formats import STOCK_KIND
from fishsim.models.population.growth import GrowthEquation
from fishsim.models.population.isoe import IsoeDeck, IsoeRun
from fishsim.models.quota.from_stock import isoe_run
from fishsim.programs.common.deck_stock import read_stock_for_deck, simplifications
from fishsim.programs.isoe.deck import CONTROL, EQUATION, add_run, check_control, spawning_field, weight_field
from fishsim.readers.at_age.settings import values_for
from fishsim.readers.declarations import Settings
from fishsim.readers.fields import NOT_NEGATIVE, PROPORTION, Range, Record
from fishsim.readers.settings import Node, Section, as_yaml_values, tidy_number
from fishsim.readers.source import Source
from fishsim.readers.yaml_file import kind_of, read_yaml
from fishsim.writers.saved import yaml_text

_AGE = Range(0, limits.AGE)  # cards cannot hold age 0, but YAML can
_SETTINGS = tuple(
    field._replace(bounds=_AGE) if field.code in ("MAXA", "IBT", "IET") else field for field in CONTROL.fields[1:]
)
_DEFAULTS = {"first_age": 1, "natural_mortality_step": 0.0, "natural_mortality_count": 1}
_RUN_KEYS = (
    "title",
    *(field.name for field in _SETTINGS),
    "growth",
    "weights",
    "catch_weights",
    "proportion_spawning",
    "f_before_spawning",
)


def read_isoe_yaml(source: Source, options: Settings, notes: Notes) -> IsoeDeck:
    root = read_yaml(source, notes)
    if kind_of(root) == STOCK_KIND:
        for key in options.keys() & {"runs"}:
            options[key].fail("a saved stock has one run; `fishsim convert` writes it out to edit")
        stock = read_stock_for_deck(source, "ISOE", notes).stock
        notes.note(source.place, simplifications(stock, "ISOE"))
        return IsoeDeck((isoe_run(stock),), options.value("punch"), options.value("units", "weight units"))
    top = options.under(root, "isoe")
    nodes = top["runs"].items()
    limits.enforce(top["runs"].place, len(nodes), limits.RUNS, "runs")
    runs: list[IsoeRun] = []
    for node in nodes:
        section = node.section(_RUN_KEYS)
        control = section.record(_SETTINGS, _DEFAULTS)
        check_control(control)
        spawning = _spawning(section["proportion_spawning"], control["first_age"])
        add_run(runs, _title(section), control, _growth(section), spawning, root.notes)
        if "catch_weights" in section:
            runs[-1] = _with_catch_weights(runs[-1], section["catch_weights"])
        if "f_before_spawning" in section:
            shares = values_for(section["f_before_spawning"], runs[-1].ages.tolist(), "age", PROPORTION)
            runs[-1] = replace(runs[-1], f_before_spawning=tuple(shares.tolist()))
    return IsoeDeck(tuple(runs), top.value("punch"), top.value("units"))


def _with_catch_weights(run: IsoeRun, node: Node) -> IsoeRun:
    if isinstance(run.growth, GrowthEquation) or run.growth.first_age != run.first_age:
        node.fail("this goes with weights that are listed from the first age")
    weights = values_for(node, run.ages.tolist(), "age", NOT_NEGATIVE)
    return replace(run, growth=run.growth._replace(catch_weights=tuple(weights.tolist())))


def _title(section: Section) -> tuple[str, str]:
    lines = []
    for node in section["title"].items() if "title" in section else ():
        node.text()
        lines += [line.rstrip() for line in str(node.value).rstrip("\n").split("\n")]
    if len(lines) > 2:
        section["title"].fail("a title has one line or two")
    first, second, *_ = [*lines, "", ""]
    return first, second


def _growth(section: Section) -> Record:
    if section.one_of("growth", "weights") == "growth":
        return section["growth"].section(field.name for field in EQUATION.fields).record(EQUATION.fields)
    record = Record()
    for age, node in section["weights"].by_number(Range(0, limits.AGE + 1)).items():
        record.put(weight_field(age), node.number(), node.place)
    if not record:
        section["weights"].fail("expected a weight for each age, but found none")
    return record


def _spawning(node: Node, first_age: int) -> Record:
    """Proportions from the first age on. Fish older than the last one listed all spawn."""
    listed, record = node.by_number(_AGE), Record()
    for age in range(first_age, max(listed, default=first_age) + 1):
        if age not in listed:
            node.fail(f"age {age} is missing")
        record.put(spawning_field(age), listed[age].number(), listed[age].place)
    if younger := [age for age in listed if age < first_age]:
        node.notes.note(listed[younger[0]].place, f"this is not used, since the first age is {first_age}")
    return record


def isoe_yaml(deck: IsoeDeck) -> str:
    return yaml_text("isoe", {"units": deck.units, "punch": deck.punch, "runs": [*map(_run_values, deck.runs)]})


def _run_values(run: IsoeRun) -> dict[str, Any]:
    values = {"title": list(run.title), **as_yaml_values(_SETTINGS, vars(run))}
    if isinstance(run.growth, GrowthEquation):
        values["growth"] = run.growth._asdict()
    else:
        values["weights"] = dict(enumerate(run.growth.weights, run.growth.first_age))
        if run.growth.catch_weights:
            values["catch_weights"] = dict(enumerate(run.growth.catch_weights[: len(run.ages)], run.first_age))
    if run.f_before_spawning:
        values["f_before_spawning"] = dict(enumerate(run.f_before_spawning, run.first_age))
    shares = list(map(tidy_number, run.proportion_spawning))
    while shares[-2:] == [1, 1]:
        shares.pop()
    return values | {"proportion_spawning": dict(enumerate(shares, run.first_age))}
