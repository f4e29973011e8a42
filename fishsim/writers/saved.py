"""The YAML that fishsim writes to read again: stocks, curves and converted decks."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import yaml

from fishsim.formats import CURVE_KIND, STOCK_KIND, latest_format
from fishsim.models.population.recruitment import Scatter
from fishsim.models.population.stock import Stock

_STOCK_DETAILS = ("title", "units", "year", "plus_group", "averaged_years", "status_quo_f", "recruits", "recruit_age")
_STOCK_COLUMNS = (
    *("number", "m", "weight", "maturity", "selectivity", "catch_weight", "landed_fraction", "landings_weight"),
    *("f_before_spawning", "m_before_spawning", "fecundity"),
)


def yaml_text(kind: str, content: Mapping[str, Any]) -> str:
    """A file of this kind, with its format. Keys whose value is None are left out."""
    present = {key: value for key, value in content.items() if value is not None}
    document = {"format": latest_format(kind), "program": kind, **present}
    return yaml.dump(document, Dumper=_Dumper, sort_keys=False, allow_unicode=True, width=110)


class _Dumper(yaml.SafeDumper):
    """Writes short rows of numbers on one line, and everything else a key to a line."""

    def ignore_aliases(self, data: Any) -> bool:
        return True

    def represent_sequence(self, tag: str, sequence: Any, flow_style: bool | None = None) -> yaml.SequenceNode:
        return super().represent_sequence(tag, sequence, all(isinstance(v, int | float | None) for v in sequence))

    def represent_mapping(self, tag: str, mapping: Any, flow_style: bool | None = None) -> yaml.MappingNode:
        is_row = "age" in mapping or "initial" in mapping or all(isinstance(key, int) for key in mapping)
        return super().represent_mapping(tag, mapping, is_row)


def saved_stock(stock: Stock) -> str:
    """Columns that are unknown, or that hold only their default, are left out."""
    implied = {
        "landed_fraction": 1,
        "landings_weight": stock.catch_weight,
        "f_before_spawning": 0,
        "m_before_spawning": 0,
    }
    columns = {name: getattr(stock, name) for name in _STOCK_COLUMNS}
    kept = {
        name: values.tolist()
        for name, values in columns.items()
        if not (np.isnan(values).any() or (values == implied.get(name, np.nan)).all())
    }
    if stock.maturity_curve and not stock.yearling_maturity:
        kept |= {f"maturity_{name}": values.tolist() for name, values in stock.maturity_curve._asdict().items()}
    content = {key: getattr(stock, key) for key in _STOCK_DETAILS} | {
        "recent_spawners": list(stock.recent_spawners) or None,
        "younger_m": list(stock.younger_m) or None,
        "yearling_maturity": stock.yearling_maturity and stock.yearling_maturity._asdict(),
        "ages": [
            {"age": age}
            | ({"assumed": True} if row < stock.assumed_ages else {})
            | {name: values[row] for name, values in kept.items()}
            for row, age in enumerate(stock.ages.tolist())
        ],
    }
    return yaml_text(STOCK_KIND, content)


def saved_curve(
    form: Mapping[str, Any],
    parameters: Mapping[str, float],
    environment: Mapping[str, str],
    scatter: Scatter | None,
    source: str | None,
    predicts: str = "mean",
) -> str:
    """`form` has the model or formula, and what recruits are."""
    variation = scatter and {
        "sigma": scatter.sigma,
        "rho": scatter.rho,
        "predicts": predicts,
        "residuals": list(scatter.residuals),
        **({"draws": {name: list(values) for name, values in scatter.draws.items()}} if scatter.draws else {}),
    }
    content = {
        "fitted_to": source,
        **form,
        "parameters": dict(parameters),
        "environment": dict(environment) or None,
    }
    return yaml_text(CURVE_KIND, {**content, "scatter": variation})
