"""Steps every scenario through its months, and sums them up by year."""

from typing import NamedTuple

import numpy as np

from fishsim.arrays import Floats
from fishsim.errors import ComputationError, Notes
from fishsim.models.simulation.monthly import History, Posting, simulate_months
from fishsim.programs.monthly.drift import Unfished, follow_unfished
from fishsim.programs.monthly.inputs import MonthlyInput

_HEAVY_SHARE = 0.2
Quantities = dict[str, Floats]


class Analysis(NamedTuple):
    inputs: MonthlyInput
    history: History  # by [scenario, month]
    stock_years: dict[str, Quantities]  # by [scenario, year]
    fleet_years: dict[Posting, Quantities]
    vessel_powers: dict[str, Quantities]  # at each of the input's holds
    young_catches: dict[tuple[str, str], Quantities]  # by stock and season, at age
    unfished: dict[str, Unfished]  # by stock with ages, before any scenario's changes


def analyse(inputs: MonthlyInput, notes: Notes) -> Analysis:
    with np.errstate(all="ignore"):
        history = simulate_months([case.model for case in inputs.cases], inputs.years, inputs.calendar.days_in_month)
        _judge(inputs, history, notes)
    holds, stocks = np.array(inputs.holds), inputs.base.stocks
    return Analysis(
        inputs,
        history,
        {name: _stock_years(series) for name, series in history.stocks.items()},
        {
            posting: {key: _by_year(v).sum(axis=2) for key, v in series.items()}
            for posting, series in history.fleets.items()
        },
        {
            name: {"efficiency": stock.power.efficiency(holds), "power": stock.power.power(holds)}
            for name, stock in stocks.items()
            if stock.power and inputs.holds
        },
        {
            (name, season): {"observed": observed, "expected": expected, "selectivity": observed / expected}
            for name, stock in stocks.items()
            for season, (observed, expected) in stock.catch_at_age.items()
        },
        follow_unfished(inputs, notes),
    )


def _by_year(values: Floats) -> Floats:
    """[scenario, year, month]"""
    return values.reshape(len(values), -1, 12)


def _stock_years(series: Quantities) -> Quantities:
    biomass = _by_year(series["biomass"])
    return {
        "mean_biomass": biomass.mean(axis=2),
        "lowest_biomass": biomass.min(axis=2),
        "highest_biomass": biomass.max(axis=2),
        "catch": _by_year(series["catch"]).sum(axis=2),
        "recruits": _by_year(series.get("recruits", series["biomass"] * np.nan)).sum(axis=2),
        "months_open": _by_year(series["share_open"]).sum(axis=2),
    }


def _judge(inputs: MonthlyInput, history: History, notes: Notes) -> None:
    for name, series in history.stocks.items():
        if (failed := ~np.isfinite(series["biomass"] + series["catch"]).all(axis=1)).any():
            raise ComputationError(f"in scenario {inputs.cases[failed.argmax()].scenario}, {name} grows without limit")
        share = (_by_year(series["catch"] / np.maximum(series["biomass"], 1e-300)).sum(axis=2)).max(axis=1)
        if "recruits" not in series and share.max() > _HEAVY_SHARE:
            where = f"in scenario {inputs.cases[share.argmax()].scenario}, {share.max():.0%} of {name}"
            notes.warn(
                None,
                f"{where} is caught in a year; a constant biomass holds only under light fishing; "
                "give the stock ages, or reduce the effort",
            )
