"""The surveys of the year after the last catch, which size its recruits and correct the survivors."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from fishsim.answers import amount
from fishsim.errors import listing
from fishsim.models.assessment.indices import AT_AGE, Surveys
from fishsim.models.assessment.newest_survey import FEWEST_EARLIER_VALUES, NewestSurvey, NewValue
from fishsim.models.population.history import History
from fishsim.programs.common.assessments.survey_choice import ChosenSurvey
from fishsim.tables import Table, columns


def new_values_of(chosen: ChosenSurvey, surveys: Surveys, history: History, sizes_recruits: bool) -> list[NewValue]:
    """One survey's values in that year, at the ages for which `surveys` has a series long enough to calibrate them."""
    survey, year = chosen.survey, history.years[-1] + 1
    if survey.measures != AT_AGE or not survey.ages or year not in survey.years:
        return []
    new_values = []
    for number, series in enumerate(surveys):
        column = series.columns[0]
        if series.number == chosen.number and len(series.rows) >= FEWEST_EARLIER_VALUES:
            value = survey.values[survey.years.index(year), history.ages[column] - survey.ages[0]]
            if value > 0 and (column > 0 or sizes_recruits):
                new_values.append(NewValue(number, float(value)))
    return new_values


def counting_new_values(row: dict[str, Any], count: int, history: History) -> dict[str, Any]:
    """A survey's row of the table `surveys`."""
    if not count:
        return row
    return row | {
        "last_year": history.years[-1] + 1,
        "values": row["values"] + count,
        "outside": row["outside"] - count,
    }


def with_new_values(surveys: Surveys, new_values: tuple[NewValue, ...], history: History) -> Surveys:
    """The series, carried on into the year after the history."""
    longer = list(surveys)
    for number, value in new_values:
        series = surveys[number]
        rows = np.append(series.rows, len(history.years))
        longer[number] = series._replace(rows=rows, values=np.append(series.values, value))
    return tuple(longer)


def outlier_warnings(newest: NewestSurvey, surveys: Surveys, history: History) -> Iterator[str]:
    """Recruits that rest on one value are left to the warning of such year classes."""
    found = []
    for (number, _), factor in newest.outliers.items():
        series = surveys[number]
        column = series.columns[0]
        if column > 0 or newest.values[0] > 1:
            found.append(f"{series.survey} at age {history.ages[column]} ({amount(factor)} times)")
    if found:
        doubt = f"values of {history.years[-1] + 1} are far from all else that is known of their year classes"
        advice = "they change any forecast, so check them, and write NA in the place of any that is wrong"
        yield f"{doubt}: {listing(found, 8)}; {advice}"


def newest_survey_table(newest: NewestSurvey | None, history: History) -> Table:
    if newest is None:
        return {}
    table = columns(
        year=history.years[-1] + 1,
        age=np.array(history.ages),
        values=newest.values,
        before=newest.before,
        from_surveys=newest.from_surveys,
        survey_weight=newest.weight,
        number=newest.numbers,
    )
    return {name: column[newest.values > 0] for name, column in table.items()}
