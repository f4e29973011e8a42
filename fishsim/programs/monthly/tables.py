"""The tables of `monthly`: its derived inputs, and what each scenario gave."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from fishsim.arrays import Floats
from fishsim.models.simulation.monthly import NUMBERS, AgedStock, History
from fishsim.programs.monthly.inputs import MonthlyInput
from fishsim.readers.tables.monthly_series import MONTHS
from fishsim.results import Table, columns, from_rows, stacked


def month_names(found: MonthlyInput) -> Any:
    return np.roll([name.title() for name in MONTHS], -found.calendar.first_month)


def _inputs(found: MonthlyInput) -> Iterator[tuple[str, Table]]:
    for name, given in found.base.stocks.items():
        figures = {key: value for key, value in given.figures.items() if key not in ("a", "b")}
        if given.life and isinstance(given.stock, AgedStock):
            life, steady, fitted = given.life
            figures |= (
                life.growth._asdict() | {f"fitted_{key}": value for key, value in fitted.items()} | steady.figures
            )
            by_age = {
                key: getattr(steady, key) for key in ("length", "weight", "number", "spawning_weight", "fecundity")
            }
            yield "at_age", columns(stock=name, age=life.ages, **by_age, catchability=given.stock.catchability)
            yield (
                "by_month",
                columns(
                    stock=name,
                    month=np.arange(1, 13),
                    month_name=month_names(found),
                    birthdays=life.birthdays,
                    spawnings=given.stock.spawnings,
                    recruits=steady.recruits,
                    availability=given.access.availability,
                ),
            )
            for season, (observed, expected) in given.catch_at_age.items():
                catches = {"observed": observed, "expected": expected, "selectivity": observed / expected}
                yield "selectivity", columns(stock=name, season=season, age=life.ages[: len(observed)], **catches)
        yield "parameters", columns(stock=name, name=list(figures), value=list(figures.values()))
        if given.power and found.holds:
            holds = np.array(found.holds)
            powers = {"efficiency": given.power.efficiency(holds), "power": given.power.power(holds)}
            yield "vessel_power", columns(stock=name, hold=holds, **powers)
    for name in found.base.stocks:
        curves = {}
        for given in {id(case.stocks[name]): case.stocks[name] for case in found.cases}.values():
            if isinstance(stock := given.stock, AgedStock):
                line = {key: given.figures.get(key, np.nan) for key in ("a", "b")}
                curves[*stock.ratios, *stock.multipliers] = line | {
                    "ratio": stock.ratios,
                    "multiplier": stock.multipliers,
                }
        for number, curve in enumerate(curves.values(), 1):
            yield "multipliers", columns(stock=name, curve=number, **curve)


def input_tables(found: MonthlyInput) -> dict[str, Table]:
    parts: dict[str, list[Table]] = {}
    for name, table in _inputs(found):
        parts.setdefault(name, []).append(table)
    return {name: stacked(tables) for name, tables in parts.items()}


def by_year(values: Floats) -> Floats:
    """[scenario, year, month]"""
    return values.reshape(len(values), -1, 12)


def result_tables(found: MonthlyInput, history: History) -> dict[str, Table]:
    names, numbers = np.array([[case.scenario] for case in found.cases]), np.c_[[case.number for case in found.cases]]
    steps, years = np.arange(12 * found.years), np.arange(1, found.years + 1)
    when = {"year": steps // 12 + 1, "month": steps % 12 + 1}
    parts: dict[str, list[Table]] = {name: [] for name in ("annual", "monthly", "fleet_annual", "fleet_monthly")}

    def add(table: str, **values: Any) -> None:
        parts[table].append(columns(scenario=names, case=numbers, **values))

    for name, series in history.stocks.items():
        biomass, unknown = by_year(series["biomass"]), np.full(series["biomass"].shape, np.nan)
        counts = {key: series.get(key, unknown) for key in NUMBERS}
        weights = {key: series[key] for key in ("biomass", "catch", "share_open")}
        add("monthly", stock=name, **when, month_name=np.tile(month_names(found), found.years), **weights, **counts)
        add(
            "annual",
            stock=name,
            year=years,
            mean_biomass=biomass.mean(axis=2),
            lowest_biomass=biomass.min(axis=2),
            highest_biomass=biomass.max(axis=2),
            catch=by_year(series["catch"]).sum(axis=2),
            recruits=by_year(counts["recruits"]).sum(axis=2),
            months_open=by_year(series["share_open"]).sum(axis=2),
        )
    for posting, series in history.fleets.items():
        add("fleet_monthly", fleet=posting.fleet, stock=posting.stock, **when, **series)
        totals = {key: by_year(values).sum(axis=2) for key, values in series.items()}
        add("fleet_annual", fleet=posting.fleet, stock=posting.stock, year=years, **totals)

    last = {
        (name, key): by_year(series[key])[:, -1].sum(axis=1) / divisor
        for name, series in history.stocks.items()
        for key, divisor in (("biomass", 12), ("catch", 1))
    }
    rows = [
        {"scenario": case.scenario, "case": case.number, "stock": name, "swept": swept_words(case.swept) or None}
        | {"final_biomass": last[name, "biomass"][row], "final_catch": last[name, "catch"][row]}
        for name in history.stocks
        for row, case in enumerate(found.cases)
    ]
    settings = [
        {"scenario": case.scenario, "case": case.number, "setting": key, "value": value}
        for case in found.cases
        for key, value in case.swept.items()
    ]
    return {"scenarios": from_rows(rows), "sweeps": from_rows(settings)} | {k: stacked(v) for k, v in parts.items()}


def swept_words(swept: dict[str, float | str]) -> str:
    return "; ".join(
        f"{key} {value if isinstance(value, str) else format(value, '.10g')}" for key, value in swept.items()
    )
