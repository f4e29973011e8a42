"""The tables that every assessment lays out alike."""

from collections.abc import Iterator

import numpy as np

from fishsim.arrays import Floats, Ints
from fishsim.models.population.history import History
from fishsim.models.population.stock import Stock
from fishsim.programs.common.assessments.reruns import Yearly
from fishsim.tables import Table, columns, rows_where, stacked


def by_cell(history: History, values: Floats | None) -> Table:
    """No table, if no value is known."""
    if values is None or np.isnan(values).all():
        return {}
    return columns(year=np.array(history.years)[:, None], age=np.array(history.ages), value=values)


def with_units_and_title(summary: Table, units: str | None, title: str | None) -> Table:
    """These pass on to `recruit` as columns."""
    texts = {"units": units, "title": title}
    return summary | {name: np.full(len(summary["year"]), text, dtype=object) for name, text in texts.items() if text}


def survivors_table(stock: Stock, biomass: dict[str, Floats]) -> Table:
    is_assumed = np.arange(len(stock.ages)) < stock.assumed_ages
    return columns(year=stock.year, age=stock.ages, value=stock.number, **biomass, assumed=is_assumed)


def retrospective_table(history: History, runs: list[Yearly]) -> Table:
    years = np.array(history.years)
    return stacked(columns(peel=peel, year=years[: len(years) - peel], **run) for peel, run in enumerate(runs))


def runs_table(history: History, key: str, runs: dict[str, Yearly]) -> Table:
    """Series by year, each under its name in the column `key`."""
    return stacked(columns(**{key: name}, year=np.array(history.years), **run) for name, run in runs.items())


def residual_matrices(residuals: Table) -> Iterator[tuple[str, Ints, list[int | None], Floats]]:
    """For each survey: its name, years, ages and residuals [year, age]."""
    for name in dict.fromkeys(residuals.get("survey", ())):
        own = rows_where(residuals, survey=name)
        years, ages = np.arange(own["year"].min(), own["year"].max() + 1), list(dict.fromkeys(own["age"]))
        values = np.full((len(years), len(ages)), np.nan)
        values[own["year"] - years[0], [ages.index(age) for age in own["age"]]] = own["residual"]
        yield name, years, ages, values
