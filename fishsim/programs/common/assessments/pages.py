"""The parts of a printout that every assessment has."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from fishsim.models.population.history import History
from fishsim.programs.common.assessments.tables import residual_matrices
from fishsim.tables import Table, filled, side_by_side
from fishsim.writers.printer import matrix_lines, table_lines

_COMPARED = {"spawning_biomass": "Spawning biomass", "mean_f": "Mean F"}


def age_headings(history: History) -> list[str]:
    return [f"{age}+" if history.plus_group and age == history.ages[-1] else str(age) for age in history.ages]


def numbers_and_f_lines(history: History) -> list[str]:
    ages = age_headings(history)
    numbers = matrix_lines("Numbers at the start of the year, by age", "year", history.years, ages, history.number)
    return numbers + matrix_lines("Fishing mortality, by age", "year", history.years, ages, history.f, ".3f")


def mohns_rho_words(rho: dict[str, float]) -> str:
    labels = {"spawning_biomass": "spawning biomass", "mean_f": "mean F"}
    known = [f"{rho[name]:+.2f} for {label}" for name, label in labels.items() if np.isfinite(rho[name])]
    return f"Mohn's rho is {' and '.join(known) or 'not known, since a peel has no results'}"


def further_runs_lines(tables: dict[str, Table]) -> Iterator[str]:
    """Each kind of further run, side by side."""
    summary = tables["summary"]

    def compared(name: str, key: str, title: str, label: Callable[[Any], str], shown: dict[str, str]) -> Iterator[str]:
        for column, words in shown.items():
            if column in filled(tables.get(name, {})):
                runs = side_by_side(tables[name], key, column, label)
                main = {"main run": summary[column]} if name != "retrospective" and column in summary else {}
                yield from table_lines(f"{words}, {title}", {"year": runs["year"]} | main | runs)

    last_year = summary["year"][-1]
    with_recruits = _COMPARED | {"first_age_number": "Number at the first age"}
    yield from compared("sensitivity", "terminal_f", "by terminal F", "F={:g}".format, with_recruits)
    yield from compared("retrospective", "peel", "by the last year of data", lambda n: f"to {last_year - n}", _COMPARED)
    yield from compared("leave_one_out", "without", "without each survey", "without {}".format, _COMPARED)


def residual_lines(title: str, residuals: Table) -> list[str]:
    lines = []
    for name, years, ages, values in residual_matrices(residuals):
        headings = ["all" if age is None else age for age in ages]
        lines += matrix_lines(f"{title} of {name}, by age", "year", years, headings, values, "z.2f")
    return lines
