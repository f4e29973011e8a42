"""Surveys from a table: long, years by ages, or one index by year. A column may name several surveys."""

import re
from pathlib import Path

import numpy as np

from fishsim.errors import InputError, Notes, Place, listing, quoted
from fishsim.readers.at_age.layouts import AGE_NAMES, read_age_table
from fishsim.readers.at_age.survey_effort import CATCH_NAMES, effort_by_cell, effort_by_row, effort_to_divide_by
from fishsim.readers.at_age.survey_rows import (
    SURVEY_NAMES,
    is_from_flr,
    one_series,
    rows_by_survey,
    rows_of_indices,
    timing_columns,
)
from fishsim.readers.at_age.tuning_file import Survey
from fishsim.readers.fields import PROPORTION
from fishsim.readers.tables.labels import Age, age_of, ages_of, plain_name, year_in_header
from fishsim.readers.tables.spelled_numbers import is_missing
from fishsim.readers.tables.table import DataTable

_VALUES = ("index", "value", "data", "cpue", "obs", "number")
_ALL_AGES = ("all", "-1")  # as FLR and SAM write it
# What an index without ages measures, by the first of these that is found in its heading.
_HEADINGS = {
    "exploitable_biomass": r"(?:fishable|exploitable|vulnerable).*biomass|(?<![a-z])fsb(?![a-z])",
    "spawning_biomass": r"spawn|ssb|(?<![a-z])mature.*biomass",
    "biomass": r"biomass|(?<![a-z])tsb(?![a-z])",
}


def read_survey_table(table: DataTable, column: int | None = None) -> list[Survey]:
    """`column` holds the index, if the user has said which."""
    table = rows_of_indices(table)
    sole_name = Path(table.name).stem if column is None else table.header[column]
    surveys = rows_by_survey(table) or {sole_name: table}
    return [_survey(rows, name, column) for name, rows in surveys.items()]


def _survey(table: DataTable, name: str, column: int | None) -> Survey:
    place = table.place()._replace(what=f"survey {name}")
    age_column = table.look_for(AGE_NAMES)
    has_ages_across = age_column is None and any(map(age_of, table.header))
    if column is None and not has_ages_across and not any(map(year_in_header, table.header)):
        column = _value_column(table)
    table = one_series(table, name, column)
    timing = _timing(table, place)
    effort = effort_to_divide_by(table, column, name)
    if column is not None and _is_sum_over_ages(table, age_column):
        return _by_year(table, name, place, column, effort)._replace(timing=timing)
    table = _without_younger_plus_groups(table, age_column, place)
    grid = read_age_table(table, "index", column)
    values = grid.values if effort is None else grid.values / effort_by_cell(table, effort, grid)
    return Survey(name, place, grid.years, grid.ages, values, timing, plus_group=grid.marks_plus_group)


def _is_sum_over_ages(table: DataTable, age_column: int | None) -> bool:
    if age_column is None:
        return True
    return all(label.lower() in _ALL_AGES or is_missing(label) for label in table.labels(age_column, "ages"))


def _by_year(table: DataTable, name: str, place: Place, column: int, effort: int | None) -> Survey:
    row_of = table.rows_by_year(table.need_years())
    years = range(min(row_of), max(row_of) + 1)
    values = table.numbers(column, purpose="index")
    if effort is not None:
        values = values / effort_by_row(table, effort)
    by_year = np.array([[values[row_of[year]] if year in row_of else np.nan] for year in years])
    survey = Survey(name, place, years, None, by_year, None, measures="")
    heading = table.header[column]
    for measures, pattern in _HEADINGS.items():
        if re.search(pattern, plain_name(heading)):
            return survey._replace(measures=measures, heading=heading)
    return survey._replace(presumed="biomass") if is_from_flr(table) else survey  # as an FLIndexBiomass is


def _without_younger_plus_groups(table: DataTable, age_column: int | None, place: Place) -> DataTable:
    """Where the plus group starts younger in some years, its values there are of no true age."""
    ages = ages_of(table.header if age_column is None else table.texts(age_column))
    oldest = max((age.age for age in ages if age), default=0)
    younger = {n: age for n, age in enumerate(ages) if age and age.is_plus_group and age.age < oldest}
    if not younger:
        return table
    labels = listing(dict.fromkeys(f"{age.age}+" for age in younger.values()))
    table.notes.note(place, f"its values for {labels} are not used, since other values go on to age {oldest}")
    if age_column is not None:
        return table.only(row for row in range(len(table)) if row not in younger)
    return _with_empty_columns(table, younger)


def _with_empty_columns(table: DataTable, ages: dict[int, Age]) -> DataTable:
    """These columns become those of true ages, with no values."""
    part = table.only(range(len(table)))
    part.header = [str(ages[n].age) if n in ages else header for n, header in enumerate(table.header)]
    part.rows = [
        row._replace(cells=["" if n in ages else cell for n, cell in enumerate(row.cells)]) for row in table.rows
    ]
    return part


def _value_column(table: DataTable) -> int:
    effort = table.look_for(["effort"])
    keys = {table.year_column(), table.look_for(AGE_NAMES), table.look_for(SURVEY_NAMES), effort}
    keys |= {*timing_columns(table), *table.selected}
    numeric = [
        n for n in range(len(table.header)) if n not in keys and table.is_numeric(n) and not table.is_row_count(n)
    ]
    names = _VALUES if effort is None else (*_VALUES, *CATCH_NAMES)
    named = table.look_for(names)
    if named is not None and numeric and _counts_rows(table, named):
        named = table.look_for(name for name in names if name != "index")
    if named is None and len(numeric) != 1:
        columns = listing(quoted(table.header[n]) for n in numeric) or "it has none"
        advice = 'head it "index", or give {file, column}; for catches and their effort, use "catch" and "effort"'
        raise InputError(table.place(), f"no one column holds the index ({columns}); {advice}")
    return numeric[0] if named is None else named


def _counts_rows(table: DataTable, column: int) -> bool:
    """pandas heads the numbers of its rows "index"."""
    return table.is_row_count(column) and bool((np.diff(list(map(int, table.texts(column)))) > 0).all())


def _timing(table: DataTable, place: Place) -> tuple[float, float] | None:
    """A row may leave it out, as that of a year with no survey does."""
    ends = []
    for column in timing_columns(table):
        values = table.numbers(column, PROPORTION, purpose="timing")
        rows = np.flatnonzero(~np.isnan(values))
        if not rows.size:
            continue
        differing = rows[values[rows] != values[rows[0]]]
        if differing.size:
            advice = "give their mean on every row, or give the survey another name where its timing changes"
            problem = f"a survey has one timing in all years; {advice}"
            raise InputError(table.place(int(differing[0]), column), problem)
        ends.append(float(values[rows[0]]))
    return timing_between(ends, place, table.notes) if ends else None


def timing_between(ends: list[float], place: Place, notes: Notes) -> tuple[float, float]:
    """From one moment, or from the start and the end of sampling."""
    if ends[0] > ends[-1]:
        doubt = f"sampling starts at {ends[0]:g} and ends at {ends[-1]:g}, which is read the other way round"
        notes.warn(place, f"{doubt}; for a survey that spans New Year, give a timing of 0 in the later year")
    return min(ends), max(ends)
