"""The `project` program: its options, table, pages and figures."""

import math

import numpy as np

from fishsim.arrays import Floats
from fishsim.errors import Notes
from fishsim.figures import Chart, Series, Sheet
from fishsim.models.population.projection import ImpossibleCatchError, Targets, project
from fishsim.programs import Option, Program
from fishsim.programs.project.inputs import ProjectInput, read_project_input
from fishsim.programs.refpoints import STOCK_OPTIONS
from fishsim.results import Result, Table, columns
from fishsim.writers.printer import heading, page_text, table_lines

_MOST_LINES = 10


def run(found: ProjectInput, notes: Notes) -> Result:
    stock = found.stock
    targets = Targets(*(np.array([[target[n] for target in path] for path in found.options]) for n in (0, 1)))

    def recruits(year: int, parents: Floats | None) -> Floats | float:
        if found.curve and parents is not None:
            return found.curve(parents)
        if found.curve and stock.ages[0]:
            notes.warn(
                None,
                f"the parents of {stock.year + year}'s recruits are not known, so the curve is not used",
            )
        return found.recruits[min(year, len(found.recruits)) - 1]

    try:
        outcome = project(stock, targets, recruits)
    except ImpossibleCatchError as error:
        value, _, node = found.options[error.option][error.year]
        assert node is not None
        year = stock.year + error.year
        node.fail(f"a catch of {value:g} is impossible in {year}: the most that can be taken is {error.most:.7g}")
    spawners = outcome["spawning_biomass"]
    before = np.where(spawners > 0, spawners, np.nan)
    table = columns(
        option=np.arange(1, len(spawners) + 1)[:, None],
        year=stock.year + np.arange(targets.values.shape[1]),
        target=np.where(targets.is_catch, "catch", "f").astype(object),
        **{
            name: outcome[key][:, :-1]
            for name, key in (
                ("f", "f"),
                ("catch", "catch"),
                ("landings", "yield"),
                ("recruits", "recruits"),
                ("total_biomass", "total_biomass"),
                ("spawning_biomass", "spawning_biomass"),
            )
        },
        previous_catch=np.column_stack([np.full(len(spawners), np.nan), outcome["catch"][:, :-2]]),
        next_spawning_biomass=spawners[:, 1:],
        percent_change=100 * (spawners[:, 1:] / before[:, :-1] - 1),
        percent_change_from_start=100 * (spawners[:, 1:] / before[:, :1] - 1),
    )
    return Result("project", {"projection": table}, lambda: _pages(found, table), lambda: _figures(found, outcome))


def _pages(found: ProjectInput, table: Table) -> str:
    stock = found.stock
    recruits = "FROM THE CURVE" if found.curve else ", ".join(f"{number:.6g}" for number in found.recruits)
    details = (
        f"RECRUITS AFTER {stock.year}: {recruits}",
        f"AGE {stock.ages[-1]} IS {'' if stock.plus_group else 'NOT '}A PLUS GROUP",
    )
    averaged = f"BIOLOGY AND SELECTIVITY ARE MEANS OF {stock.averaged_years}" * bool(stock.averaged_years)
    formats = {"f": ".4f", "percent_change": "z.1f", "percent_change_from_start": "z.1f"}
    return page_text(
        heading("Catch options", stock.title, *details, averaged) + table_lines("Projection", table, formats)
    )


def _figures(found: ProjectInput, outcome: dict[str, Floats]) -> list[Sheet]:
    options, count = outcome["f"].shape
    years, spawners = found.stock.year + np.arange(count), outcome["spawning_biomass"]
    shown = range(0, options, math.ceil(options / _MOST_LINES))

    def label(option: int) -> str:
        words = (f"{'catch' if is_catch else 'F'} {value:.4g}" for value, is_catch, _ in found.options[option])
        return ", then ".join(dict.fromkeys(words))

    def against_f(values: Floats) -> list[Series]:
        return [Series(outcome["f"][:, -2], values, style="points")]

    f_label = f"F in {years[-2]}"
    panels = [
        Chart(f"Catch in {years[-2]}, by option", f_label, "Catch", against_f(outcome["catch"][:, -2])),
        Chart(
            f"Spawning biomass in {years[-1]}, by option",
            f_label,
            "Spawning biomass",
            against_f(spawners[:, -1]),
            guides=[spawners[0, 0]],
        ),
        Chart(
            "Catch",
            "Year",
            "Catch",
            [Series(years[:-1], outcome["catch"][n, :-1], label(n), "joined") for n in shown],
        ),
        Chart(
            "Spawning biomass",
            "Year",
            "Spawning biomass",
            [Series(years, spawners[n], label(n), "joined") for n in shown],
        ),
    ]
    return [Sheet(found.stock.title, panels)]


PROGRAM = Program(
    read_project_input,
    run,
    "samples/atlantic_at_age.csv --f 0,0.2,f0.1 --catch 50 --recruits 700",
    (
        Option("f", "F,F", "Options by F: numbers, or status_quo, f0.1, fmax, f30, fmsy.", joins=True),
        Option("catch", "C,C", "Options by catch in weight, discards included.", joins=True),
        Option("years", "N", "How many years. [default: 3]"),
        Option("first_year", "YEAR", "The year of the stock's numbers."),
        Option("recruits", "N,N", "Recruits in the years after the first. [default: the stock's mean]", joins=True),
        *STOCK_OPTIONS,
    ),
)
