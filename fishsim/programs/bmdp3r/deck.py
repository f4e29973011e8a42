"""BMDP3R decks: the one place that reads and writes them."""

import textwrap
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from fishsim import limits
from fishsim.errors import InputError, Notes, Place
from fishsim.models.fitting.least_squares import Controls
from fishsim.programs.bmdp3r.data_cards import FREE_FORMS, MOST_LABELS, read_fixed, read_free
from fishsim.programs.bmdp3r.language import Instructions, Sentence, opens_instructions, read_instructions
from fishsim.programs.bmdp3r.problem import (
    MOST_PARAMETERS,
    MOST_VARIABLES,
    Data,
    Regression,
    find_name,
    read_regression,
)
from fishsim.readers.cards.deck import cards_of
from fishsim.readers.cards.fortran_format import plan_format
from fishsim.readers.cards.layout import SEQUENCE_COLUMN, Card
from fishsim.readers.fields import Range
from fishsim.readers.settings import Node, Section, tidy_number
from fishsim.readers.source import Source

_SINGLE = {key.upper(): key for key in ("dependent", "weight", *Controls._fields)} | {"TITLE": "subtitle"}


def read_bmdp_cards(source: Source, overrides: Mapping[str, Node], notes: Notes) -> list[Regression]:
    cards, at = cards_of(source), 0
    problems: list[Regression] = []
    earlier: Instructions | None = None
    while any(card.text.strip(" /") for card in cards[at : at + 50]):
        instructions = read_instructions(cards[at:], notes)
        at += len(instructions.cards)
        if instructions.finished:
            if spare := [card for card in cards[at:] if card.text]:
                notes.note(spare[0].whole(), f"{len(spare)} card(s) after FINISH are not read")
            break
        if not instructions.paragraphs and problems:  # an END that closes the data
            continue
        limits.enforce(source.place, len(problems) + 1, limits.RUNS, "problems")
        place = Place(source.name, f"problem {len(problems) + 1}, from line {instructions.cards[0].number}")
        if "INPUT" in instructions.paragraphs or earlier is None:
            data, used = _data(instructions, cards[at:], source.folder, place, notes)
            at, earlier = at + used, instructions
        elif "VARIABLE" in instructions.paragraphs:
            raise InputError(place, "a problem with its own VARIABLE paragraph needs its own INPUT and data")
        else:  # another regression on the same data
            data = problems[-1].data
            instructions.paragraphs["VARIABLE"] = earlier.paragraphs.get("VARIABLE", {})
            instructions.transforms[:0] = earlier.transforms
        names = _names(instructions, len(data.names))
        section = _section(instructions, names, place, overrides, notes)
        problems.append(
            read_regression(section, data, names[len(data.names) :], notes, [card.text for card in instructions.cards])
        )
    if not problems:
        raise InputError(source.place, "the deck has no problem to solve")
    return problems


def _need(instructions: Instructions, paragraph: str, key: str, place: Place) -> Sentence:
    if key not in instructions.paragraphs.get(paragraph, {}):
        raise InputError(place, f"the {paragraph} paragraph, with its sentence {key}, is needed")
    return instructions.paragraphs[paragraph][key]


def _values(sentence: Sentence) -> list[Node]:
    if not sentence.items:
        raise InputError(sentence.place, "this sentence needs a value")
    for mark in sentence.positions.values():
        mark.fail("a position in brackets cannot be used in this sentence")
    return sentence.items


def _one(sentence: Sentence) -> Node:
    first, *others = _values(sentence)
    return others[0].fail("this sentence takes one value") if others else first


def _by_position(sentence: Sentence, names: Sequence[str], kind: str) -> dict[int, Node]:
    """The items of a list that has a value for each variable or parameter. `(3)` jumps to the third."""
    items, position = {}, 0
    for number, item in enumerate(sentence.items or _values(sentence)):
        if number in sentence.positions:
            position = names.index(find_name(sentence.positions[number], names, kind))
        if position >= len(names) or position in items:
            item.fail(f"there are more values than the {len(names)} {kind}(s)")
        items[position], position = item, position + 1
    return items


def _names(instructions: Instructions, count: int) -> list[str]:
    sentence = instructions.paragraphs.get("VARIABLE", {}).get("NAMES")
    written = [node.text() for node in _values(sentence)] if sentence else []
    return written + [f"X({number})" for number in range(len(written) + 1, count + 1)]


def _data(
    instructions: Instructions, deck: Sequence[Card], folder: Path, place: Place, notes: Notes
) -> tuple[Data, int]:
    """The problem's data, and how many of the deck's cards they take up."""
    count = _one(_need(instructions, "INPUT", "VARIABLES", place)).whole(Range(1, MOST_VARIABLES))
    form, names = _one(_need(instructions, "INPUT", "FORMAT", place)), _names(instructions, count)[:count]
    stated, file = (_one(s) if (s := instructions.paragraphs["INPUT"].get(key)) else None for key in ("CASES", "FILE"))
    most = stated.whole(Range(1)) if stated else None
    cards = deck = deck[: next((n for n, card in enumerate(deck) if opens_instructions(card)), len(deck))]
    if file:
        for spare in (card for card in deck if card.text.strip(" /")):
            raise InputError(spare.whole(), f"the data are in the file {file.value}, so none may follow END")
        cards = cards_of(file._replace(folder=folder).source())
    declared = instructions.paragraphs.get("VARIABLE", {}).get("LABEL")
    labels = [find_name(node, names) for node in _values(declared)] if declared else []
    if declared and len(labels) > MOST_LABELS:
        raise InputError(declared.place, f"there can be {MOST_LABELS} labels at most")
    filled = max((n + 1 for n, card in enumerate(cards) if card.text.strip(" /")), default=0)
    if form.text().upper() == "BINARY":
        form.fail(f"binary data cannot be read; give a FORTRAN format, or one of {', '.join(FREE_FORMS)}")
    if form.text().upper() in FREE_FORMS:
        cases = read_free(cards, most, names, form.text().upper(), labels, notes)
    else:
        slots, per_case = plan_format(form.text(), count, form.place)
        slots = [
            slot._replace(is_label=slot.is_label or name in labels) for slot, name in zip(slots, names, strict=True)
        ]
        limits.enforce(place, len(cards) // per_case * count, limits.TABLE_CELLS, "values")
        cases = read_fixed(cards[: -(-filled // per_case) * per_case], most, slots, per_case, names, notes)
    if stated and len(cases.values) != most:
        stated.fail(f"{most} cases are announced, but the data hold {len(cases.values)}")
    if cases.cards_used < filled:
        spare = next(card for card in cards[cases.cards_used :] if card.text)
        raise InputError(spare.whole(), f"this is neither one of the {most} cases announced nor the start of a problem")
    if not len(cases.values):
        raise InputError(place, "no data cards follow END")
    return Data(names, cases.values, lambda case: cases.first_cards[case].whole()), len(deck)


def _section(
    instructions: Instructions, names: list[str], place: Place, overrides: Mapping[str, Node], notes: Notes
) -> Section:
    """The paragraphs, as the settings that YAML would give."""

    def listed(sentence: Sentence) -> Node:
        return Node(_values(sentence), sentence.place, notes)

    _need(instructions, "REGRESS", "DEPENDENT", place)
    problem, variable, regress, plot = (
        instructions.paragraphs.get(name, {}) for name in ("PROBLEM", "VARIABLE", "REGRESS", "PLOT")
    )
    nodes = {key: _one(regress[word]) for word, key in _SINGLE.items() if word in regress}
    nodes |= {"title": _one(problem["TITLE"])} if problem else {}
    lists = {
        "variables": variable.get("NAMES"),
        "use": variable.get("USE"),
        "independent": regress.get("INDEPENDENT"),
        "plot_variables": plot.get("VARIABLE"),
    }
    nodes |= {key: listed(sentence) for key, sentence in lists.items() if sentence}
    nodes.setdefault("variables", Node(None, place, notes))
    for word in variable.keys() & {"MISSING", "MINIMUM", "MAXIMUM"}:
        items = _by_position(variable[word], names, "variable")
        nodes[word.lower()] = Node({names[n]: (item.place, item) for n, item in items.items()}, place, notes)
    if instructions.transforms:
        nodes["transform"] = Node(instructions.transforms, place, notes)
    if "RESIDUAL" in plot:
        nodes["plot_residuals"] = _one(plot["RESIDUAL"]) if plot["RESIDUAL"].items else Node("yes", place, notes)
    if "function" in overrides:
        nodes["function"] = overrides["function"]
    elif regress.keys() & {"FUNCTION", "NUMBER"}:
        nodes["function"] = _one(regress.get("FUNCTION") or regress["NUMBER"])
    else:
        raise InputError(place, "the function is not named; give REGRESS a NUMBER, or use --function")
    return Section(nodes | _parameters(instructions, place, notes), place)


def _parameters(instructions: Instructions, place: Place, notes: Notes) -> dict[str, Node]:
    sentences, declared = (
        instructions.paragraphs.get("PARAMETER", {}),
        instructions.paragraphs["REGRESS"].get("PARAMETERS"),
    )
    if not (sentences or declared):
        return {}
    count = (
        _one(declared).whole(Range(1, MOST_PARAMETERS)) if declared else max(len(s.items) for s in sentences.values())
    )
    names = [f"P{number}" for number in range(1, count + 1)]
    for number, node in _by_position(sentences["NAMES"], names, "parameter").items() if "NAMES" in sentences else ():
        names[number] = str(node.value)
    rows: list[dict[str, tuple[Place, Node]]] = [{} for _ in names]
    for word, sentence in sentences.items():
        items = _by_position(sentence, names, "parameter")
        if word == "INITIAL" and len(items) < count:
            raise InputError(sentence.place, f"there are {len(items)} initial value(s) for {count} parameters")
        for number, item in items.items():
            rows[number][word.lower().removesuffix("s")] = item.place, item
    where = (declared or next(iter(sentences.values()))).place
    return {"parameters": Node([Node(row, where, notes) for row in rows], where, notes)}


def bmdp_cards(problems: Sequence[Regression]) -> str:
    """The problems in the 1977 spelling, with free-format data at full precision."""
    return "".join(f"{line}\n" for problem in problems for line in _problem_cards(problem)) + "/FINISH\n"


def _spelled(value: object) -> str:
    return "'" + value.replace("'", "''") + "'" if isinstance(value, str) else repr(tidy_number(value)).upper()


def _sentence(word: str, values: Iterable[Any] | Mapping[int, Any]) -> list[str]:
    """Its lines; none if it has no values. A mapping gives values by position."""
    pairs = [(n, v) for n, v in (values.items() if isinstance(values, Mapping) else enumerate(values)) if v is not None]
    items = [f"({n + 1})" * (n != row) + _spelled(value) for row, (n, value) in enumerate(pairs)]
    lines = [f"  {word} {'IS' if len(items) == 1 else 'ARE'}"]
    for number, item in enumerate(items, 1):
        if number > 1 and len(lines[-1]) + len(item) + 2 > SEQUENCE_COLUMN:
            lines.append("   ")
        lines[-1] += f" {item}{'.' if number == len(items) else ','}"
    return lines if items else []


def _problem_cards(problem: Regression) -> Iterator[str]:
    settings, data = problem.settings, problem.data
    names = list(dict.fromkeys([*data.names, *(line.partition(" = ")[0] for line in settings["transform"])]))
    function = "NUMBER" if isinstance(settings["function"], int) else "FUNCTION"
    paragraphs: dict[str, dict[str, Any]] = {
        "PROBLEM": {"TITLE": [settings["title"]]},
        "INPUT": {"VARIABLES": [len(data.names)], "CASES": [len(data.values)], "FORMAT": ["FREE"]},
        "VARIABLE": {"NAMES": names, "USE": settings["use"]}
        | {key.upper(): [settings[key].get(name) for name in names] for key in ("missing", "minimum", "maximum")},
        "REGRESS": {word: [settings[key]] for word, key in _SINGLE.items()}
        | {
            "INDEPENDENT": settings["independent"],
            function: [settings["function"]],
            "PARAMETERS": [len(problem.start)],
        },
        "PARAMETER": {
            word: [row[word.lower().removesuffix("s")] for row in settings["parameters"]]
            for word in ("NAMES", "MINIMUM", "MAXIMUM")
        }
        | {
            "INITIAL": problem.start.tolist()
            if any(row["initial"] is not None for row in settings["parameters"])
            else []
        },
        "PLOT": {"VARIABLE": settings["plot_variables"], "RESIDUAL": ["YES"] * settings["plot_residuals"]},
    }
    for name, sentences in paragraphs.items():
        lines = [line for word, values in sentences.items() for line in _sentence(word, values)]
        yield from [f"/{name}", *lines] if lines else ()
        if name == "VARIABLE" and settings["transform"]:
            yield from ["/TRANSFORM", *(f"  {line}." for line in settings["transform"])]
    yield "/END"
    for case in data.values.tolist():
        words = " ".join("*" if np.isnan(value) else _spelled(value) for value in case)
        yield from textwrap.wrap(words, SEQUENCE_COLUMN, break_on_hyphens=False)
