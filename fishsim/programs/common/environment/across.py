"""Results under several scenarios: their tables as one, and the rule that is safe under them all."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

import numpy as np

from fishsim.answers import amount
from fishsim.arrays import Bools, Floats
from fishsim.errors import Notes
from fishsim.programs.common.environment.outlook import Outlook
from fishsim.programs.common.rule_choice import Aims
from fishsim.tables import Table, columns, from_rows, rows_of, stacked

Statistics = Mapping[str, Floats]  # by rule
Row = dict[str, Any]
MOST_IN_WORDS = 8
_JUDGED_AT_WORST = ("prob", "risk", "share_", "catch_change", "yield_change")


@contextmanager
def said_of(scenario: str | None, notes: Notes) -> Iterator[None]:
    """What is warned of or noted meanwhile is marked as being of this scenario, if there is one."""
    lengths = len(notes.warnings), len(notes.assumed)
    yield
    for messages, length in zip((notes.warnings, notes.assumed), lengths, strict=True):
        if scenario:
            messages[length:] = [f'under "{scenario}": {message}' for message in messages[length:]]


def under_all(count: int) -> str:
    """The end of a verdict on so many scenarios."""
    return {0: "", 1: "", 2: " under both scenarios"}.get(count, f" under all {count} scenarios")


def by_scenario(tables: Mapping[str, Table]) -> Table:
    """One table from that of each scenario, with its name in a first column."""
    parts = [
        {"scenario": np.full(len(next(iter(table.values()))), name, object)} | table
        for name, table in tables.items()
        if table
    ]
    if all(part.keys() == parts[0].keys() for part in parts):
        return stacked(parts)
    return from_rows([row for part in parts for row in rows_of(part)])


def environment_table(outlook: Outlook, years: int) -> Table:
    """The expected value of each series in the first so many years."""
    tables = {}
    for climate in outlook.climates:
        when = range(climate.first_year, climate.first_year + years)
        tables[climate.name] = stacked(
            columns(
                series=np.array([name], object),
                year=np.array(when),
                mean=climate.expected(name, when),
                observed=np.array([year in course.observed for year in when]),
            )
            for name, course in climate.courses.items()
        )
    return by_scenario(tables)


def over_scenarios(parts: Sequence[Statistics]) -> dict[str, Floats]:
    """A rule is judged by its worst risk, closures and change in catch, and by its mean of all else."""
    if len(parts) == 1:
        return dict(parts[0])
    return {
        name: (np.max if name.startswith(_JUDGED_AT_WORST) else np.mean)([part[name] for part in parts], axis=0)
        for name, values in parts[0].items()
        if values.ndim == 1
    }


def cost_of(rule: int, yields: Floats, is_allowed: Bools) -> Row:
    """What a rule gives up under one scenario, against the best of those that this scenario alone would allow."""
    if not is_allowed.any():
        return {"best_rule": None, "best_yield": np.nan, "cost": np.nan}
    best = rule if is_allowed[rule] and yields[rule] == yields[is_allowed].max() else None
    if best is None:
        best = int(np.where(is_allowed, yields, -np.inf).argmax())
    cost = 1 - yields[rule] / yields[best] if is_allowed[rule] and yields[best] > 0 else np.nan
    return {"best_rule": best + 1, "best_yield": float(yields[best]), "cost": float(cost)}


def cost_words(row: Row, rule: int, best: str, objective: str, aims: Aims | None) -> str:
    """`row` has what `cost_of` gives, and `best` names its best rule. `objective` is the yield's column."""
    kind = "median" if objective.endswith("p50") else "mean"
    within = "within the limits" if aims and len(aims.limits) > 1 else "within the risk"
    if row["best_rule"] is None:
        return f"no rule is {within} there"
    if row["best_rule"] == rule + 1:
        return "it is the best rule there"
    if np.isnan(row["cost"]):
        return f"{best} is {within} there, with a {kind} yield of {amount(row['best_yield'])}"
    return f"it gives up {row['cost']:.1%} of the {kind} yield of {best}, the best {within} there"
