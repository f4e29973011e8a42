"""A stock at age: a table with a row for each age, or the YAML that `vpa --save` writes."""

from collections.abc import Callable, Mapping
from itertools import pairwise
from typing import Any

import numpy as np

from fishsim import limits
from fishsim.arrays import Floats
from fishsim.errors import InputError, Notes, Place
from fishsim.models.population.stock import Stock
from fishsim.models.quota.inputs import YearlingMaturity
from fishsim.readers.at_age.layouts import AGE_NAMES, ages_in
from fishsim.readers.at_age.settings import values_for
from fishsim.readers.fields import MORTALITY, NOT_NEGATIVE, PROPORTION, YEAR, Range
from fishsim.readers.settings import Node, Section
from fishsim.readers.source import Source
from fishsim.readers.tables.table import TABLE_KEYS, table_of
from fishsim.readers.yaml_file import read_yaml, top_section, yaml_text

STOCK_KIND = "stock"
_SIZE = Range(0, 1e30)
# Each column's bounds, and the other names that it goes by in a table.
COLUMNS: dict[str, tuple[Range, tuple[str, ...]]] = {
    "number": (_SIZE, ("numbers", "n", "stock_n")),
    "m": (MORTALITY, ("natural_mortality",)),
    "weight": (_SIZE, ("stock_weight", "stock_wt", "wt", "weights")),
    "maturity": (Range(0, 100), ("mat",)),  # above 1 only as an index of fecundity, in a saved stock
    "selectivity": (Range(0, 1000), ("sel", "selection", "partial_recruitment")),
    "catch_weight": (_SIZE, ("catch_wt",)),
    "landed_fraction": (PROPORTION, ("landed_frac",)),
    "landings_weight": (_SIZE, ("landings_wt",)),
    "f_before_spawning": (PROPORTION, ("f_spwn",)),
    "m_before_spawning": (PROPORTION, ("m_spwn",)),
    "fecundity": (_SIZE, ("eggs",)),
}
STOCK_KEYS = ("title", "stock", "plus_group", *COLUMNS, *TABLE_KEYS)
_FILE_KEYS = (
    "title",
    "units",
    "year",
    "plus_group",
    "averaged_years",
    "status_quo_f",
    "recruits",
    "recent_spawners",
    "yearling_maturity",
    "ages",
)


def read_yearling_maturity(node: Node) -> YearlingMaturity:
    curve = node.section(YearlingMaturity._fields)
    return YearlingMaturity(curve["maximum"].number(PROPORTION), curve["decline"].number(NOT_NEGATIVE))


def read_stock(section: Section, given: Source | None, notes: Notes) -> Stock:
    """The stock that a program's settings name, with any columns that they override."""
    source = given or section["stock"].source()
    ages, columns, details = (_from_yaml if source.is_yaml else _from_table)(section, source, notes)
    for name, (bounds, _) in COLUMNS.items():
        if name in section:
            columns[name] = values_for(section[name], ages, "age", PROPORTION if name == "maturity" else bounds)
    for name in ("m", "weight", "maturity", "selectivity"):
        if name not in columns:
            raise InputError(source.place, f"the stock needs {name} at each age; it has {', '.join(['age', *columns])}")
    if not columns["selectivity"].any():
        raise InputError(source.place, "the selectivity is 0 at every age")
    count = len(ages)
    defaults = {
        "catch_weight": columns["weight"],
        "landings_weight": columns.get("catch_weight", columns["weight"]),
        "landed_fraction": np.ones(count),
    }
    defaults |= dict.fromkeys(("f_before_spawning", "m_before_spawning"), np.zeros(count))
    defaults |= dict.fromkeys(("fecundity", "number"), np.full(count, np.nan))
    details["title"] = section.line("title", details.get("title") or source.name)
    details["plus_group"] = section.flag("plus_group", details["plus_group"])
    stock = Stock(np.array(ages), **{**defaults, **columns, **details})
    if stock.plus_group and stock.m[-1] == 0:
        raise InputError(
            source.place,
            f"a plus group needs natural mortality above 0, or its fish never die (age {ages[-1]})",
        )
    return stock


def _check_order(ages: list[int], place: Callable[[int], Place]) -> None:
    for row, age in enumerate(ages):
        if age != ages[0] + row:
            raise InputError(place(row), f"expected age {ages[0] + row} here; list each age once, in order")


def _from_table(section: Section, source: Source, notes: Notes) -> tuple[list[int], dict[str, Floats], dict[str, Any]]:
    table = table_of(section, "stock", source)
    age_column = table.need(AGE_NAMES)
    labels = ages_in(table, age_column)
    ages = [label.age for label in labels]
    order = np.argsort(ages, kind="stable")
    for row, other in (pair for pair in pairwise(order.tolist()) if ages[pair[0]] == ages[pair[1]]):
        problem = f"age {ages[row]} is given twice{table.how_to_choose(row, other)}"
        raise InputError(table.place(other, age_column), problem)
    _check_order(sorted(ages), lambda row: table.place(order[row], age_column))
    columns = {}
    for name, (bounds, others) in COLUMNS.items():
        if (column := table.look_for((name, *others))) is not None:
            columns[name] = table.numbers(column, PROPORTION if name == "maturity" else bounds, True, name)[order]
    return sorted(ages), columns, {"plus_group": any(label.is_plus_group for label in labels)}


def _from_yaml(section: Section, source: Source, notes: Notes) -> tuple[list[int], dict[str, Floats], dict[str, Any]]:
    top = top_section(read_yaml(source, notes), STOCK_KIND, _FILE_KEYS)
    rows = [node.section(("age", *COLUMNS)) for node in top["ages"].items()]
    ages = [row["age"].whole(Range(0, limits.AGE)) for row in rows]
    _check_order(ages, lambda row: rows[row]["age"].place)
    named = [name for name in COLUMNS if any(name in row for row in rows)]
    details = {
        **{key: top.line(key, None) for key in ("title", "units", "averaged_years")},
        **{key: top.number(key, None, NOT_NEGATIVE) for key in ("status_quo_f", "recruits")},
        "year": top.whole("year", 1, YEAR),
        "plus_group": top.flag("plus_group"),
        "recent_spawners": tuple(top["recent_spawners"].numbers(NOT_NEGATIVE)) if "recent_spawners" in top else (),
        "yearling_maturity": read_yearling_maturity(top["yearling_maturity"]) if "yearling_maturity" in top else None,
    }
    return (
        ages,
        {name: np.array([row[name].number(COLUMNS[name][0]) for row in rows]) for name in named},
        details,
    )


def stock_yaml(stock: Stock) -> str:
    implied: Mapping[str, Any] = {
        "landed_fraction": 1,
        "landings_weight": stock.catch_weight,
        "f_before_spawning": 0,
        "m_before_spawning": 0,
    }
    columns = {name: getattr(stock, name) for name in COLUMNS}
    kept = {
        name: v.tolist()
        for name, v in columns.items()
        if not (np.isnan(v).any() or (v == implied.get(name, np.nan)).all())
    }
    content = {key: getattr(stock, key) for key in _FILE_KEYS} | {
        "recent_spawners": list(stock.recent_spawners) or None,
        "yearling_maturity": stock.yearling_maturity and stock.yearling_maturity._asdict(),
        "ages": [
            {"age": age} | {name: values[row] for name, values in kept.items()}
            for row, age in enumerate(stock.ages.tolist())
        ],
    }
    return yaml_text(STOCK_KIND, content)
