"""An assessed stock as YAML."""

from typing import Any

import numpy as np

from fishsim.arrays import Floats
from fishsim.errors import Notes
from fishsim.formats import STOCK_KIND
from fishsim.models.assessment.assessed import AssessedStock
from fishsim.models.assessment.indices import IndexSeries
from fishsim.models.assessment.method import FILE_KINDS, Method
from fishsim.models.population.history import QUANTITIES, History
from fishsim.models.population.stock import AT_AGE, Stock
from fishsim.writers.sam_configuration import control_text
from fishsim.writers.saved import yaml_text

_MOST_HISTORY_CELLS = 10_000  # so that the file stays within the limits of YAML
_DETAILS = ("title", "units", "year", "plus_group", "averaged_years", "status_quo_f", "recruits", "recruit_age")


def saved_stock(assessed: AssessedStock, notes: Notes) -> str:
    stock, history = assessed.stock, assessed.history
    content = {key: getattr(stock, key) for key in _DETAILS} | {
        "recent_spawners": list(stock.recent_spawners) or None,
        "younger_m": list(stock.younger_m) or None,
        "yearling_maturity": stock.yearling_maturity and stock.yearling_maturity._asdict(),
        "ages": _ages(stock),
        "later_biology": _later_biology(stock) or None,
    }
    if history and history.f.size > _MOST_HISTORY_CELLS:
        doubt = f"a history of over {_MOST_HISTORY_CELLS:,} years x ages is not saved, so mse cannot draw on it"
        notes.warn(None, f"{doubt}; give fewer --years, or pass the result on in Python")
    elif history:
        content["history"] = _history(history)
        if assessed.intervals:
            content["intervals"] = {name: _rows(ends) for name, ends in assessed.intervals.items()}
        if assessed.method:
            content["assessment"] = {
                "method": assessed.method.name,
                "controls": _controls(assessed.method, history),
                "series": [_series(series, history) for series in assessed.surveys],
            }
    if assessed.draws:
        drawn = assessed.draws._asdict() | (assessed.last_year_draws._asdict() if assessed.last_year_draws else {})
        content["draws"] = {name: values.tolist() for name, values in drawn.items()}
    return yaml_text(STOCK_KIND, content)


def _ages(stock: Stock) -> list[dict[str, Any]]:
    """Columns that are unknown, or that hold only their default, are left out."""
    implied = {
        "landed_fraction": 1,
        "landings_weight": stock.catch_weight,
        "f_before_spawning": 0,
        "m_before_spawning": 0,
    }
    columns = {}
    for name in AT_AGE:
        values = getattr(stock, name)
        if not (np.isnan(values).any() or (values == implied.get(name, np.nan)).all()):
            columns[name] = values.tolist()
    if stock.maturity_curve and not stock.yearling_maturity:
        columns |= {f"maturity_{name}": values.tolist() for name, values in stock.maturity_curve._asdict().items()}
    rows = []
    for row, age in enumerate(stock.ages.tolist()):
        mark = {"assumed": True} if row < stock.assumed_ages else {}
        rows.append({"age": age, **mark, **{name: values[row] for name, values in columns.items()}})
    return rows


def _later_biology(stock: Stock) -> list[dict[str, Any]]:
    return [
        {"year": year, **{name: row.tolist() for name, row in known.items()}}
        for year, known in enumerate(stock.later_biology, stock.year)
    ]


def _span(whole: range) -> str:
    return f"{whole[0]}-{whole[-1]}"


def _rows(values: Floats) -> list[list[float | None]]:
    return [[None if np.isnan(value) else value for value in row] for row in values.tolist()]


def _history(history: History) -> dict[str, Any]:
    """A quantity that is the same in every year has one row. Maturity is the share that spawned."""
    content: dict[str, Any] = {"years": _span(history.years), "mean_f_ages": _span(history.mean_f_ages)}
    if history.weights_mean_f:
        content["weighted_mean_f"] = True
    for name in QUANTITIES:
        values = history.mature() if name == "maturity" else getattr(history, name)
        rows = values if np.ptp(values, axis=0).any() else values[:1]
        content[name] = _rows(rows)
    years = np.array(history.years)
    placeholders = {
        name: {age: years[filled].tolist() for age, filled in zip(history.ages, cells.T, strict=True) if filled.any()}
        for name, cells in history.placeholders.items()
        if cells.any()
    }
    if placeholders:
        content["placeholders"] = placeholders
    return content


def _controls(method: Method, history: History) -> dict[str, Any]:
    controls = method.controls()
    for name, value in controls.items():
        if (kind := method.declared()[name].kind) in FILE_KINDS:
            controls[name] = control_text(kind, value, history)
        elif isinstance(value, range):
            controls[name] = _span(value)
        elif isinstance(value, tuple):
            controls[name] = list(value)
    return controls


def _series(series: IndexSeries, history: History) -> dict[str, Any]:
    return {
        "survey": series.survey,
        "number": series.number,
        "measures": series.measures,
        "timing": [series.start, series.end],
        "ages": _span(history.ages[series.columns.start : series.columns.stop]),
        "years": (series.rows + history.years[0]).tolist(),
        "values": series.values.tolist(),
    }
