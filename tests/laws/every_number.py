"""Law 1. Change any number in an input, and the result changes, or the output says that this number is not used.

Numbers are found in the text of each file that a case names. Of those that play the same part, as do the cells of a
column, the first and the last are tried, and one of the others at random.
"""

import re
from collections import defaultdict
from functools import partial
from itertools import groupby, product
from typing import NamedTuple

import numpy as np
import yaml

from tests.laws.case import from_files, saved_text
from tests.laws.cases import MONTHS, readers_of_saved
from tests.laws.random_stock import FIRST_YEAR
from tests.laws.trial import Trial, denies_use, says_unused

_NUMBER = re.compile(r"(?<![A-Za-z_0-9.(])(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?")
_ROWS_OF_A_BLOCK = 6


class Number(NamedTuple):
    part: str  # what it is, as in ages.last.biomass
    start: int
    stop: int
    names: tuple  # any of which would identify it in a remark


def _zone(position, count):
    if count == 1:
        return "only"
    return "first" if position == 0 else "last" if position == count - 1 else "middle"


def _in_yaml(node, text, path=(), names=()):
    if isinstance(node, yaml.ScalarNode):
        found = list(_NUMBER.finditer(text, node.start_mark.index, node.end_mark.index))
        for position, match in enumerate(found):
            part = [*path, str(position + 1)] if len(found) > 1 else path
            yield Number(".".join(part), *match.span(), names)
        return
    is_list = isinstance(node, yaml.SequenceNode)
    ages = [] if is_list else [inner.value for key, inner in node.value if key.value == "age"]
    for position, entry in enumerate(node.value):
        key, inner = (None, entry) if is_list else (entry[0].value, entry[1])
        if key in ("format", "title", "fitted_to"):
            continue
        if is_list or key.isdigit():
            yield from _in_yaml(inner, text, (*path, _zone(position, len(node.value))), names)
        else:
            yield from _in_yaml(inner, text, (*path, key), (key, *ages))


def _lines(text):
    """The numbers of each line."""
    return [list(_NUMBER.finditer(text, *line.span())) for line in re.finditer(r".*\n", text)]


def _in_table(text):
    header, *rows = re.finditer(r".*\n", text)
    columns = header[0].strip().split(",")
    is_matrix = all(name in ("area", "year", *MONTHS) or name.startswith("age") for name in columns)
    for position, row in enumerate(rows):
        cells = dict(zip(columns, re.compile(r"[^,\n]+").finditer(text, *row.span()), strict=True))
        labels = [cells[name][0] for name in ("area", "year", "slot") if name in cells]
        values = {name: cell for name, cell in cells.items() if name not in ("area", "year", "age")}
        for column, (name, cell) in enumerate(values.items()):
            if match := _NUMBER.match(text, cell.start() + cell[0].startswith("-")):
                part = f"{_zone(position, len(rows))}.{_zone(column, len(values)) if is_matrix else name}"
                if "slot" in cells:  # FLR's export stacks several quantities in one column
                    part = f"{cells['slot'][0]}.{part}"
                yield Number(part, *match.span(), (name, *labels))


def _in_lines(text):
    """Cards, and Lowestoft's files. A run of lines with as many numbers each is a block."""
    lines = enumerate(_lines(text), 1)
    for _, run in groupby(lines, lambda line: len(line[1])):
        block = list(run)
        for row, (line, matches) in enumerate(block):
            for column, match in enumerate(matches):
                if len(block) < _ROWS_OF_A_BLOCK:
                    yield Number(f"line{line}.{column + 1}", *match.span(), (f"line {line}", f"card {line}"))
                else:
                    part = f"line{block[0][0]}+.{_zone(row, len(block))}.{_zone(column, len(matches))}"
                    yield Number(part, *match.span(), (f"line {line}", f"card {line}", FIRST_YEAR + row))


def _in_configuration(text):
    """SAM's model.cfg, whose numbers go by their keys."""
    for key in re.finditer(r"\$(\w+)\n([^$]*)", text):
        for position, match in enumerate(_NUMBER.finditer(text, *key.span(2)), 1):
            yield Number(f"{key[1]}.{position}", *match.span(), (key[1],))


def numbers_in(name, text):
    if name.endswith(".yaml"):
        return _in_yaml(yaml.compose(text, getattr(yaml, "CSafeLoader", yaml.SafeLoader)), text)
    if name.endswith(".cfg"):
        return _in_configuration(text)
    return _in_table(text) if name.endswith(".csv") else _in_lines(text)


def _others(number, keeps_width):
    """Other numbers to put in its place, nearest first. A limit may have to move far before it binds."""
    digits = [n for n, character in enumerate(re.split("[eE]", number)[0]) if character.isdigit()]
    leading = next((n for n in digits if number[n] != "0"), digits[-1])
    position = digits[-1] if number.isdigit() else leading
    for digit in (int(number[position]) + 1, int(number[position]) - 1):
        if 0 <= digit <= 9:
            yield f"{number[:position]}{digit}{number[position + 1 :]}"
    for factor in () if number.isdigit() else (3, 0.3, 0.01):
        other = (float(number) or 1) * factor
        if not keeps_width:
            yield f"{other:.6g}"
        elif "." in (text := f"{other:f}".lstrip("0")[: len(number)]):
            yield text


def _fault(readers, file, text, number):
    """It must count, or be said not to, in one of the cases that read it. A number that cannot be changed counts."""
    was, fault = text[number.start : number.stop], None
    for other, case in product(_others(was, file.endswith(".dat")), readers):
        base, outcome = from_files(case), from_files(case, {file: text[: number.start] + other + text[number.stop :]})
        if outcome.refusal:
            continue
        if outcome.difference(base):
            return f"{was} counts, but is said to be unused" if denies_use(base, number.names, file) else None
        if len(outcome.result.warnings) > len(base.result.warnings) or says_unused(outcome, number.names, file):
            return None
        fault = f"{was} can be changed, and nothing else changes or is said"
    return fault


def _trials(name, readers, file, text, random, zones=True):
    by_part = defaultdict(list)
    for number in numbers_in(file, text):
        by_part[number.part if zones else re.sub(r"\.(first|middle|last|only)\b", "", number.part)].append(number)
    for part, numbers in by_part.items():
        yield Trial(
            f"{name}/{file}:{part}", partial(_fault, readers, file, text, numbers[random.integers(len(numbers))])
        )


def trials(case, random):
    for file, text in case.named_files().items():
        if (file in case.only or not case.only) and isinstance(case.files.get(file, ""), str):
            yield from _trials(f"{case.program}/{case.name}", [case], file, text, random)


def program_trials(cases, seed):
    """A saved file serves several programs, so each of its numbers must count in one of them."""
    program = cases[0].program
    for file, readers in readers_of_saved(program, seed).items():
        text = saved_text(readers[0].files[file])
        yield from _trials(f"{program}/saved", readers, file, text, np.random.default_rng(seed), zones=False)
