"""A survey's values as series on a history's years and ages, with a count of what is left out."""

from typing import Any

import numpy as np

from fishsim.errors import InputError, Notes, listing
from fishsim.models.assessment.indices import AT_AGE, IndexSeries, Surveys
from fishsim.models.population.history import History
from fishsim.programs.common.assessments.survey_choice import ChosenSurvey
from fishsim.readers.at_age.tuning_file import Survey


def lined_up(chosen: ChosenSurvey, history: History, ages_seen: range) -> tuple[Surveys, dict[str, Any]]:
    """A survey's series within the history, and its row of the table `surveys`."""
    survey = chosen.survey
    is_at_age = survey.measures == AT_AGE
    own_ages = survey.ages or history.ages
    allowed = ages_seen if is_at_age else history.ages
    ages = range(max(own_ages[0], allowed[0]), min(own_ages[-1], allowed[-1]) + 1)
    rows = np.array(survey.years) - history.years[0]
    is_within = (rows >= 0) & (rows < len(history.years))
    covers = f"it has {survey.years[0]}-{survey.years[-1]} at ages {own_ages[0]}-{own_ages[-1]}"
    if not (ages and is_within.any()):
        kind = "ages" if allowed == history.ages else "true ages"
        catch = f"the catch has {history.years[0]}-{history.years[-1]} at the {kind} {allowed[0]}-{allowed[-1]}"
        raise InputError(survey.place, f"{covers}, but {catch}; leave it out with --use-surveys")
    _check_biology(survey, history)

    start, end = survey.timing or (0.0, 0.0)
    groups = [range(age, age + 1) for age in ages] if is_at_age else [ages]
    series = []
    for group in groups:
        values = survey.values[is_within, group[0] - own_ages[0] if is_at_age else 0]
        columns = range(len(history.ages))[history.columns(group)]
        is_used = values > 0
        if is_used.any():
            own = rows[is_within][is_used], values[is_used]
            series.append(IndexSeries(survey.name, chosen.number, survey.measures, columns, start, end, *own))
    if not series:
        raise InputError(survey.place, f"{covers}, but no value above 0 within the catch's years and ages")

    used = sum(len(one.rows) for one in series)
    inside = int(is_within.sum()) * len(groups)
    row = {
        "survey": survey.name,
        "number": chosen.number,
        "measures": survey.measures,
        "start": start,
        "end": end,
        "first_year": max(survey.years[0], history.years[0]),
        "last_year": min(survey.years[-1], history.years[-1]),
        "first_age": ages[0],
        "last_age": ages[-1],
        "values": used,
        "dropped": inside - used,
        "outside": survey.values.size - inside,
    }
    return tuple(series), row


def _check_biology(survey: Survey, history: History) -> None:
    index = f"an index of {survey.measures.replace('_', ' ')}"
    if survey.measures in ("biomass", "spawning_biomass") and np.isnan(history.weight).any():
        raise InputError(survey.place, f"{index} needs --weights")
    if survey.measures == "exploitable_biomass" and np.isnan(history.catch_weight).any():
        raise InputError(survey.place, f"{index} needs --catch-weights")
    if survey.measures == "spawning_biomass" and np.isnan(history.maturity).any():
        raise InputError(survey.place, f"{index} needs --maturity")


def note_left_out(coverage: list[dict[str, Any]], beyond: str, notes: Notes) -> None:
    """`coverage` has the rows that `lined_up` gave. `beyond` is what a value can lie outside of."""
    for key, what in {"dropped": "are missing, 0 or negative", "outside": f"lie outside {beyond}"}.items():
        if counts := [f"{row[key]} of {row['survey']}" for row in coverage if row[key]]:
            notes.note(None, f"survey values that {what} are left out ({listing(counts, 20)})")
