"""Surveys from a table: long, years by ages, or one index by year. A column may name several surveys."""

from pathlib import Path

import numpy as np

from fishsim.arrays import Floats
from fishsim.errors import InputError, listing, quoted
from fishsim.readers.at_age.layouts import AGE_NAMES, read_age_table
from fishsim.readers.at_age.tuning_file import Survey
from fishsim.readers.fields import PROPORTION
from fishsim.readers.tables.labels import age_of, plain_name, year_in_header
from fishsim.readers.tables.table import DataTable

_NAMES = ("survey", "fleet", "name", "cname", "qname", "series")
_VALUES = ("index", "value", "data", "cpue", "obs", "number")
_TIMING = (("start", "alpha", "startf", "timing", "time"), ("end", "beta", "endf", "timing", "time"))


def read_survey_table(table: DataTable, column: int | None = None) -> list[Survey]:
    """`column` holds the index, if the user has said which."""
    if (named := table.look_for(_NAMES)) is None:
        return [_survey(table, Path(table.name).stem if column is None else table.header[column], column)]
    labels = table.labels(named, "which survey")
    rows = {name: [row for row, label in enumerate(labels) if label == name] for name in dict.fromkeys(labels)}
    return [_survey(table.only(own), name, column) for name, own in rows.items()]


def _survey(table: DataTable, name: str, column: int | None) -> Survey:
    place, timing, effort = table.place()._replace(what=f"survey {name}"), _timing(table), table.look_for(["effort"])
    efforts = np.ones(len(table)) if effort is None else table.numbers(effort, purpose="effort")
    has_ages = table.look_for(AGE_NAMES) is not None
    if (
        column is None
        and (has_ages or not any(map(age_of, table.header)))
        and not any(map(year_in_header, table.header))
    ):
        column = _value_column(table)
    if column is not None and not has_ages:
        row_of = table.rows_by_year(table.need_years())
        years, values = range(min(row_of), max(row_of) + 1), table.numbers(column, purpose="index") / _positive(efforts)
        by_year = np.array([[values[row_of[year]] if year in row_of else np.nan] for year in years])
        header = plain_name(table.header[column])
        named = "spawning_biomass" if "spawn" in header or "ssb" in header else "biomass" if "biomass" in header else ""
        return Survey(name, place, years, None, by_year, timing, named)
    grid = read_age_table(table, "index", column)
    yearly = dict(zip(table.years(table.need_years()).tolist(), efforts, strict=True)) if effort is not None else {}
    values = grid.values / _positive(np.array([[yearly.get(year, 1.0)] for year in grid.years]))
    ages = grid.ages[: len(grid.ages) - grid.marks_plus_group]
    if grid.marks_plus_group:
        table.notes.note(place, f"its plus group, {grid.ages[-1]}+, follows no one cohort, and is not used")
    if not ages:
        raise InputError(place, "there is no true age")
    return Survey(name, place, grid.years, ages, values[:, : len(ages)], timing)


def _positive(effort: Floats) -> Floats:
    return np.where(effort > 0, effort, np.nan)


def _value_column(table: DataTable) -> int:
    keys = {table.year_column(), *map(table.look_for, (AGE_NAMES, _NAMES, ["effort"], *_TIMING)), *table.selected}
    numeric = [
        n for n in range(len(table.header)) if n not in keys and table.is_numeric(n) and not table.is_row_count(n)
    ]
    named = table.look_for(_VALUES)
    if named is None and len(numeric) != 1:
        columns = listing(quoted(table.header[n]) for n in numeric) or "it has none"
        raise InputError(
            table.place(), f'no one column holds the index ({columns}); head it "index", or give {{file, column}}'
        )
    return numeric[0] if named is None else named


def _timing(table: DataTable) -> tuple[float, float] | None:
    ends = []
    for column in (n for names in _TIMING if (n := table.look_for(names)) is not None):
        values = table.numbers(column, PROPORTION, True, "timing")
        if np.ptp(values):
            raise InputError(
                table.place(int(np.argmax(values != values[0])), column), "a survey has one timing in all years"
            )
        ends.append(float(values[0]))
    return (min(ends), max(ends)) if ends else None
