"""The YAML that fishsim writes to read again: stocks, curves and converted decks."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np
import yaml

from fishsim.arrays import Floats
from fishsim.formats import CURVE_KIND, STOCK_KIND, latest_format
from fishsim.models.population.history import History
from fishsim.models.population.recruitment import Scatter
from fishsim.models.population.stock import Stock

if TYPE_CHECKING:
    from fishsim.models.assessment.tuning import Assessment

_MOST_HISTORY_CELLS, _MOST_DRAWN_CELLS = 10_000, 100_000  # so that the file stays within the limits of YAML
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
    if (history := stock.history) and history.values["f"].size <= _MOST_HISTORY_CELLS:
        content["history"] = _history(history)
        content["assessment"] = stock.assessment and _assessment(stock.assessment, history)
    if draws := stock.draws:
        kept_draws = slice(_MOST_DRAWN_CELLS // (len(stock.ages) + len(stock.recent_spawners)))
        content["draws"] = {name: _rounded(values[kept_draws]) for name, values in draws._asdict().items()}
    return yaml_text(STOCK_KIND, content)


def _span(whole: range) -> str:
    return f"{whole[0]}-{whole[-1]}"


def _rounded(values: Floats) -> list[list[float]]:
    return [[float(f"{value:.8g}") for value in row] for row in values.tolist()]


def _history(history: History) -> dict[str, Any]:
    """A quantity that is the same in every year has one row."""
    rows = {
        name: (values if np.ptp(values, axis=0).any() else values[:1]).tolist()
        for name, values in history.values.items()
    }
    return {"years": _span(history.years), "mean_f_ages": _span(history.mean_f_ages), **rows}


def _assessment(assessment: "Assessment", history: History) -> dict[str, Any]:
    tuning = assessment.tuning
    controls = {
        name: list(value) if isinstance(value, tuple) else value for name, value in tuning.controls._asdict().items()
    }
    series = [
        {"survey": one.survey, "number": one.number, "measures": one.measures, "timing": [one.start, one.end]}
        | {"ages": _span(history.ages[one.columns.start : one.columns.stop])}
        | {"years": (one.rows + history.years[0]).tolist(), "values": one.values.tolist()}
        for one in tuning.series
    ]
    return {
        "method": tuning.method,
        "controls": {name: value for name, value in controls.items() if value != []},
        **({"oldest_f_ages": _span(history.ages[assessment.oldest_ages])} if assessment.oldest_ages else {}),
        "weighted_mean_f": assessment.weighted_mean,
        "series": series,
    }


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
