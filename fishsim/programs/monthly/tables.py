"""The tables of `monthly`: its derived inputs, and what each scenario gave."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from fishsim.models.simulation.monthly import NUMBERS, AgedStock
from fishsim.programs.monthly.analysis import Analysis
from fishsim.programs.monthly.inputs import MonthlyInput
from fishsim.readers.tables.monthly_series import MONTHS
from fishsim.tables import Table, columns, from_rows, stacked


def monthly_tables(analysis: Analysis) -> dict[str, Table]:
    return {name: table for name, table in (_result_tables(analysis) | _input_tables(analysis)).items() if table}


def _month_names(inputs: MonthlyInput) -> Any:
    return np.roll([name.title() for name in MONTHS], -inputs.calendar.first_month)


def _inputs(analysis: Analysis) -> Iterator[tuple[str, Table]]:
    inputs = analysis.inputs
    for name, described in inputs.base.stocks.items():
        figures = {key: value for key, value in described.figures.items() if key not in ("a", "b")}
        if described.life and isinstance(described.stock, AgedStock):
            life, steady, fitted = described.life
            figures |= (
                life.growth._asdict() | {f"fitted_{key}": value for key, value in fitted.items()} | steady.figures
            )
            by_age = {
                key: getattr(steady, key) for key in ("length", "weight", "number", "spawning_weight", "fecundity")
            }
            yield "at_age", columns(stock=name, age=life.ages, **by_age, catchability=described.stock.catchability)
            yield (
                "by_month",
                columns(
                    stock=name,
                    month=np.arange(1, 13),
                    month_name=_month_names(inputs),
                    birthdays=life.birthdays,
                    spawnings=described.stock.spawnings,
                    recruits=steady.recruits,
                    availability=described.access.availability,
                ),
            )
            for season, (observed, _) in described.catch_at_age.items():
                catches = analysis.young_catches[name, season]
                yield "selectivity", columns(stock=name, season=season, age=life.ages[: len(observed)], **catches)
        yield "parameters", columns(stock=name, name=list(figures), value=list(figures.values()))
        if name in analysis.vessel_powers:
            yield "vessel_power", columns(stock=name, hold=inputs.holds, **analysis.vessel_powers[name])
    for name in inputs.base.stocks:
        curves = {}
        for described in {id(case.stocks[name]): case.stocks[name] for case in inputs.cases}.values():
            if isinstance(stock := described.stock, AgedStock):
                line = {key: described.figures.get(key, np.nan) for key in ("a", "b")}
                curves[*stock.ratios, *stock.multipliers] = line | {
                    "ratio": stock.ratios,
                    "multiplier": stock.multipliers,
                }
        for number, curve in enumerate(curves.values(), 1):
            yield "multipliers", columns(stock=name, curve=number, **curve)


def _input_tables(analysis: Analysis) -> dict[str, Table]:
    parts: dict[str, list[Table]] = {}
    for name, table in _inputs(analysis):
        parts.setdefault(name, []).append(table)
    return {name: stacked(tables) for name, tables in parts.items()}


def _result_tables(analysis: Analysis) -> dict[str, Table]:
    inputs, history = analysis.inputs, analysis.history
    names, numbers = np.array([[case.scenario] for case in inputs.cases]), np.c_[[case.number for case in inputs.cases]]
    steps, years = np.arange(12 * inputs.years), np.arange(1, inputs.years + 1)
    when = {"year": steps // 12 + 1, "month": steps % 12 + 1}
    parts: dict[str, list[Table]] = {name: [] for name in ("annual", "monthly", "fleet_annual", "fleet_monthly")}

    def add(table: str, **values: Any) -> None:
        parts[table].append(columns(scenario=names, case=numbers, **values))

    for name, series in history.stocks.items():
        unknown = np.full(series["biomass"].shape, np.nan)
        counts = {key: series.get(key, unknown) for key in NUMBERS}
        weights = {key: series[key] for key in ("biomass", "catch", "share_open")}
        add("monthly", stock=name, **when, month_name=np.tile(_month_names(inputs), inputs.years), **weights, **counts)
        add("annual", stock=name, year=years, **analysis.stock_years[name])
    for posting, series in history.fleets.items():
        add("fleet_monthly", fleet=posting.fleet, stock=posting.stock, **when, **series)
        add("fleet_annual", fleet=posting.fleet, stock=posting.stock, year=years, **analysis.fleet_years[posting])

    rows = [
        {"scenario": case.scenario, "case": case.number, "stock": name, "swept": swept_words(case.swept) or None}
        | {"final_biomass": totals["mean_biomass"][row, -1], "final_catch": totals["catch"][row, -1]}
        for name, totals in analysis.stock_years.items()
        for row, case in enumerate(inputs.cases)
    ]
    settings = [
        {"scenario": case.scenario, "case": case.number, "setting": key, "value": value}
        for case in inputs.cases
        for key, value in case.swept.items()
    ]
    return {"scenarios": from_rows(rows), "sweeps": from_rows(settings)} | {k: stacked(v) for k, v in parts.items()}


def swept_words(swept: dict[str, float | str]) -> str:
    return "; ".join(
        f"{key} {value if isinstance(value, str) else format(value, '.10g')}" for key, value in swept.items()
    )
