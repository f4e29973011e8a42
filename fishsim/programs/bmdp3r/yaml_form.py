"""BMDP3R's input as YAML."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from fishsim import limits
from fishsim.errors import Place
from fishsim.programs.bmdp3r.problem import MOST_VARIABLES, PROBLEM_KEYS, Data, Regression, read_regression
from fishsim.readers.settings import Node, Section, tidy_number
from fishsim.readers.tables.opening import TABLE_KEYS, table_of
from fishsim.writers.saved import yaml_text


def read_bmdp_yaml(listed: Node, overrides: Mapping[str, Node]) -> list[Regression]:
    nodes = listed.items()
    limits.enforce(listed.place, len(nodes), limits.RUNS, "problems")
    problems = []
    for node in nodes:
        section = node.section((*PROBLEM_KEYS, "data", "file", *TABLE_KEYS))
        section.update(overrides)
        problems.append(read_regression(section, _data(section), (), listed.notes))
    return problems


def _data(section: Section) -> Data:
    nodes = section["variables"].items()
    limits.enforce(section["variables"].place, len(nodes), MOST_VARIABLES, "variables")
    names = [node.text() for node in nodes]
    if section.one_of("data", "file") == "file":
        table = table_of(section, "file")
        return Data(
            names, np.column_stack([table.numbers(table.find(node), purpose="variable") for node in nodes]), table.place
        )
    rows = section["data"].items()
    for row in rows:
        if len(row.items()) != len(names):
            row.fail(f"there are {len(row.items())} values here for {len(names)} variables")
    values = [[np.nan if item.value is None else item.number() for item in row.items()] for row in rows]

    def place(case: int) -> Place:
        return rows[case].place

    return Data(names, np.array(values), place)


def bmdp_yaml(problems: Sequence[Regression], source: Place) -> str:
    size = sum(problem.data.values.size + len(problem.data.values) + 1000 for problem in problems)
    limits.enforce(source, size - 1000, limits.YAML_VALUES, "values, for a YAML file (keep large data in a CSV),")
    return yaml_text("bmdp3r", {"problems": [_values(problem) for problem in problems]})


def _values(problem: Regression) -> dict[str, Any]:
    settings = {**problem.settings, "variables": problem.data.names}
    settings["parameters"] = [{k: v for k, v in row.items() if v is not None} for row in settings["parameters"]]
    stated = {key: settings[key] for key in PROBLEM_KEYS if settings[key] or type(settings[key]) in (int, float)}
    return stated | {
        "data": [[None if np.isnan(v) else tidy_number(v) for v in row] for row in problem.data.values.tolist()]
    }
