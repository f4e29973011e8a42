"""The `monthly` program: its options, warnings and pages."""

from itertools import groupby
from typing import TYPE_CHECKING

import numpy as np

from fishsim.errors import ComputationError, Notes
from fishsim.models.simulation.monthly import History, simulate_months
from fishsim.programs import Option, Program
from fishsim.programs.monthly.inputs import Case, MonthlyInput, read_monthly_input
from fishsim.programs.monthly.tables import by_year, input_tables, result_tables, swept_words
from fishsim.results import Result, Table, filled, from_rows, rows_where
from fishsim.writers.printer import heading, page_text, table_lines

if TYPE_CHECKING:
    from fishsim.figures import Sheet

_INPUT_TITLES = {
    "parameters": "Constants",
    "at_age": "Sizes, numbers, eggs and catchability by age",
    "by_month": "Birthdays, spawning and first recruits by month",
    "multipliers": "Multipliers of egg survival",
    "selectivity": "Catches of young fish against those expected",
    "vessel_power": "Fishing power by hold",
}
_MOST_LISTED = 8  # a larger sweep prints only its last year
_HEAVY_SHARE = 0.2


def _judge(found: MonthlyInput, history: History, notes: Notes) -> None:
    for name, series in history.stocks.items():
        if (failed := ~np.isfinite(series["biomass"] + series["catch"]).all(axis=1)).any():
            raise ComputationError(f"in scenario {found.cases[failed.argmax()].scenario}, {name} grows without limit")
        share = (by_year(series["catch"] / np.maximum(series["biomass"], 1e-300)).sum(axis=2)).max(axis=1)
        if "recruits" not in series and share.max() > _HEAVY_SHARE:
            where = f"in scenario {found.cases[share.argmax()].scenario}, {share.max():.0%} of {name}"
            notes.warn(None, f"{where} is caught in a year; a constant biomass holds only under light fishing")


def _scenario_lines(scenario: str, cases: list[Case], tables: dict[str, Table], years: int) -> list[str]:
    swept = from_rows([{key.replace(".", " "): value for key, value in case.swept.items()} for case in cases])
    annual = rows_where(tables["annual"], scenario=scenario)
    lines = heading(f"Scenario {scenario}")
    for stock in cases[0].stocks:
        own = rows_where(annual, stock=stock)
        if np.isnan(own["recruits"]).all() and not own["catch"].any():
            continue
        if len(cases) > 1:
            last = filled(rows_where(own, year=years))
            lines += table_lines(f"{stock} in year {years}", {"case": last["case"]} | swept | last)
        for case in cases if len(cases) <= _MOST_LISTED else ():
            title = f"{stock} by year" + f", {swept_words(case.swept)}" * bool(case.swept)
            lines += table_lines(title, filled(rows_where(own, case=case.number)))
    for name, title in (("fleet_annual", "Fleets in"), ("monthly", "Months of")) if len(cases) == 1 else ():
        rows = rows_where(tables.get(name, {}), scenario=scenario, case=1, year=years)
        lines += table_lines(f"{title} year {years}", filled(rows))
    return lines


def _pages(found: MonthlyInput, tables: dict[str, Table]) -> str:
    units = "BIOMASS AND CATCH IN TONNES, WEIGHTS OF FISH IN GRAMS"
    lines = heading("Monthly stock and fleet model", found.title, units, *found.remarks)
    for name, title in _INPUT_TITLES.items():
        lines += table_lines(title, tables.get(name, {}), {"value": ".6g"})
    for scenario, group in groupby(found.cases, lambda case: case.scenario):
        lines += _scenario_lines(scenario, list(group), tables, found.years)
    return page_text(lines)


def run(found: MonthlyInput, notes: Notes) -> Result:
    with np.errstate(all="ignore"):
        history = simulate_months([case.model for case in found.cases], found.years, found.calendar.days_in_month)
        _judge(found, history, notes)
    tables = {name: table for name, table in (result_tables(found, history) | input_tables(found)).items() if table}

    def figures() -> "list[Sheet]":
        from fishsim.programs.monthly.figures import monthly_figures

        return monthly_figures(found, history, tables.get("multipliers", {}))

    return Result("monthly", tables, lambda: _pages(found, tables), figures)


PROGRAM = Program(
    read_monthly_input,
    run,
    "samples/monthly_anchovy.yaml --scenario fleet_of_1972",
    (
        Option("years", "N", "Years to simulate. [default: 10]"),
        Option("scenario", "NAME", "Run only this scenario. May be repeated.", repeats=True),
    ),
)
