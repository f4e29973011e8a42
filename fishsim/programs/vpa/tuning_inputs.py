"""The input of XSA and ADAPT: their controls, and the surveys lined up with the catch."""

import re
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from fishsim.errors import InputError, Notes, listing, quoted, suggestion
from fishsim.models.assessment.adapt import AdaptControls
from fishsim.models.assessment.cohort import CohortInput
from fishsim.models.assessment.indices import AT_AGE, SUMS, IndexSeries
from fishsim.models.assessment.tuning import Tuning
from fishsim.models.assessment.xsa import XsaControls
from fishsim.programs.vpa.catch_data import CatchData
from fishsim.readers.at_age.survey_tables import read_survey_table
from fishsim.readers.at_age.tuning_controls import read_controls
from fishsim.readers.at_age.tuning_file import Survey, is_tuning_file, read_tuning_file
from fishsim.readers.declarations import Settings
from fishsim.readers.fields import PROPORTION
from fishsim.readers.settings import Node, Section
from fishsim.readers.tables.table import TABLE_KEYS, table_of

_ADJUSTMENTS = ("years", "ages", "timing", "measures")


class TuningInput(NamedTuple):
    tuning: Tuning
    surveys: list[dict[str, Any]]  # what was used of each, and what was dropped
    resamples: int
    leaves_one_out: bool


class _Chosen(NamedTuple):
    number: int
    survey: Survey
    adjustments: Section
    is_named: bool


def read_tuning(section: Settings, data: CatchData, problem: CohortInput, notes: Notes) -> TuningInput:
    method = section.value("method")
    controls = read_controls(method, section.get(method), data.ages)
    tuning, true_ages = Tuning(controls, (), data.ages[0]), len(data.ages) - bool(problem.plus_group)
    _check_controls(section, controls, data.ages[:true_ages])
    series, rows = list[IndexSeries](), []
    for chosen in _chosen(section, _surveys(section)):
        survey = _adjusted(chosen.survey, chosen.adjustments, notes)
        if survey.measures != AT_AGE and method == "xsa":
            problem_text = f"XSA cannot use an index of {survey.measures.replace('_', ' ')} summed over ages; ADAPT can"
            if chosen.is_named:
                raise InputError(survey.place, problem_text)
            notes.warn(survey.place, f"{problem_text}, so it is left out")
            continue
        own, row = _lined_up(chosen.number, survey, data, true_ages)
        series += _usable(tuning._replace(series=own), survey, data, true_ages, notes)
        rows.append(row)
    if not series:
        raise InputError(section.place_of("surveys"), "no survey is left to tune to")
    for key, what in (
        ("dropped", "are missing, 0 or negative"),
        ("outside", "lie outside the catch's years or true ages"),
    ):
        if counts := [f"{row[key]} of {row['survey']}" for row in rows if row[key]]:
            notes.warn(None, f"survey values that {what} are left out: {listing(counts, 20)}")
    leaves_one_out = section.value("leave_one_out") and len({one.number for one in series}) > 1
    return TuningInput(tuning._replace(series=tuple(series)), rows, section.value("bootstrap"), leaves_one_out)


def _check_controls(section: Settings, controls: XsaControls | AdaptControls, true_ages: range) -> None:
    if len(true_ages) < 2:
        raise InputError(section.place_of("ages"), "tuning needs at least two ages below the plus group")
    if isinstance(controls, XsaControls) and min(controls.qage, true_ages[-1]) < true_ages[0]:
        problem = f"the plateau starts at age {controls.qage} (qage), below the first age, {true_ages[0]}"
        raise InputError(section.place_of("xsa"), problem)


def _surveys(section: Settings) -> list[tuple[Survey, Section]]:
    """Each survey of each file, with what the file's own entry says of it."""
    surveys = []
    for node in section["surveys"].items():
        keys = ("file", "name", "column", *_ADJUSTMENTS, *TABLE_KEYS)
        entry = node.section(keys) if node.is_mapping else Section({"file": node}, node.place)
        source = entry["file"].source()
        if not source.holds_table and is_tuning_file(source):
            own = read_tuning_file(source, node.notes)
        else:
            table = table_of(entry, "file", source)
            own = read_survey_table(table, table.find(entry["column"]) if "column" in entry else None)
        if "name" in entry and len(own) > 1:
            entry["name"].fail("this file holds several surveys, which have their own names; use_surveys picks some")
        surveys += [(one._replace(name=entry.line("name", one.name)), entry) for one in own]
    names = [survey.name for survey, _ in surveys]
    return [
        (one._replace(name=f"{one.name} ({number})") if names.count(one.name) > 1 else one, entry)
        for number, (one, entry) in enumerate(surveys, 1)
    ]


def _chosen(section: Settings, surveys: list[tuple[Survey, Section]]) -> list[_Chosen]:
    if "use_surveys" not in section:
        return [_Chosen(number, survey, entry, False) for number, (survey, entry) in enumerate(surveys, 1)]
    names, chosen = [survey.name.lower() for survey, _ in surveys], dict[int, _Chosen]()
    for key, adjustments in _picks(section["use_surveys"], names):
        text = key.text()
        number = names.index(text.lower()) + 1 if text.lower() in names else int(text) if text.isdecimal() else 0
        if not 1 <= number <= len(surveys):
            hint = suggestion(text, (survey.name for survey, _ in surveys))
            key.fail(f"there is no survey {quoted(text)}; {hint}, or their numbers from 1 to {len(surveys)}")
        survey, entry = surveys[number - 1]
        if number in chosen:
            key.fail(f"{survey.name} is named twice")
        chosen[number] = _Chosen(number, survey, Section({**entry, **adjustments}, key.place), True)
    return list(chosen.values())


def _picks(node: Node, names: list[str]) -> Iterator[tuple[Node, dict[str, Node]]]:
    """From a list of names or numbers, `2:1-8` for some ages, or mappings that say how each is trimmed."""
    for item in node.items():
        if item.has_key("survey") or item.has_key("name"):
            entry = item.section(("survey", "name", *_ADJUSTMENTS))
            yield entry[entry.one_of("survey", "name")], entry
        elif item.is_mapping:
            yield from (
                (key, {} if value.value is None else value.section(_ADJUSTMENTS)) for key, value in item.pairs()
            )
        elif item.text().lower() in names:
            yield item, {}
        else:
            is_numbers = re.fullmatch(r"[-0-9:, ]+", item.text())
            for part in re.split(r"[, ]+" if is_numbers else r" *, *", item.text()):
                trimmed = part.lower() not in names and re.fullmatch(r"(.+):([0-9]+(?:-[0-9]+)?)", part)
                yield (item.like(trimmed[1]), {"ages": item.like(trimmed[2])}) if trimmed else (item.like(part), {})


def _adjusted(survey: Survey, adjustments: Section, notes: Notes) -> Survey:
    values, ages = survey.values, survey.ages
    if "years" in adjustments:
        kept = _overlap(adjustments["years"], survey, "years", survey.years)
        survey, values = survey._replace(years=kept), values[kept[0] - survey.years[0] :][: len(kept)]
    if "ages" in adjustments and ages:
        kept = _overlap(adjustments["ages"], survey, "ages", ages)
        values, ages = values[:, kept[0] - ages[0] :][:, : len(kept)], kept
    elif "ages" in adjustments:
        first, last = adjustments["ages"].span()
        ages = range(first, last + 1)
    if not (measures := adjustments.choice("measures", (AT_AGE, *SUMS), survey.measures)):
        advice = "head its column ssb or biomass, or give it measures under use_surveys"
        raise InputError(survey.place, f"an index with no ages must say what it follows; {advice}")
    if (measures == AT_AGE and survey.measures != AT_AGE) or (measures != AT_AGE and values.shape[1] > 1):
        adjustments["measures"].fail(f"a sum over ages has one value a year, and {AT_AGE} has one for each age")
    timing = survey.timing
    if "timing" in adjustments:
        ends = [node.number(PROPORTION) for node in adjustments["timing"].separated()]
        timing = min(ends), max(ends)
    elif timing is None:
        advice = "give it a column timing, or timing: 0.5 under use_surveys"
        notes.warn(survey.place, f"its time of year is not given, and is taken as 1 January; {advice}")
    return survey._replace(values=values, ages=ages, timing=timing or (0.0, 0.0), measures=measures)


def _overlap(node: Node, survey: Survey, what: str, whole: range) -> range:
    first, last = node.span()
    kept = range(max(first, whole[0]), min(last, whole[-1]) + 1)
    return kept or node.fail(f"{survey.name} has the {what} {whole[0]} to {whole[-1]}, and none of {first} to {last}")


def _lined_up(
    number: int, survey: Survey, data: CatchData, true_ages: int
) -> tuple[tuple[IndexSeries, ...], dict[str, Any]]:
    is_at_age, ages = survey.measures == AT_AGE, survey.ages or data.ages
    allowed = data.ages[:true_ages] if is_at_age else data.ages
    columns = range(max(ages[0], allowed[0]) - allowed[0], min(ages[-1], allowed[-1]) + 1 - allowed[0])
    rows = np.array(survey.years) - data.years[0]
    is_within = (rows >= 0) & (rows < len(data.years))
    covers = f"it has {survey.years[0]}-{survey.years[-1]} at ages {ages[0]}-{ages[-1]}"
    if not (columns and is_within.any()):
        catch = f"the catch has {data.years[0]}-{data.years[-1]} at the true ages {allowed[0]}-{allowed[-1]}"
        raise InputError(survey.place, f"{covers}, but {catch}; leave it out with --use-surveys")
    for needed in {"biomass": ["weights"], "spawning_biomass": ["weights", "maturity"]}.get(survey.measures, ()):
        if np.isnan(data.biology.get(needed, np.nan)).any():
            raise InputError(survey.place, f"an index of {survey.measures.replace('_', ' ')} needs --{needed}")
    series, (start, end) = [], survey.timing or (0.0, 0.0)
    for own in [range(column, column + 1) for column in columns] if is_at_age else [columns]:
        values = survey.values[is_within, own[0] + allowed[0] - ages[0] if is_at_age else 0]
        series.append(
            IndexSeries(
                survey.name, number, survey.measures, own, start, end, rows[is_within][values > 0], values[values > 0]
            )
        )
    used, inside = sum(len(one.rows) for one in series), int(is_within.sum()) * len(series)
    if not used:
        raise InputError(survey.place, f"{covers}, but no value above 0 within the catch's years and ages")
    row = {"survey": survey.name, "number": number, "measures": survey.measures, "start": start, "end": end}
    row |= {"first_year": max(survey.years[0], data.years[0]), "last_year": min(survey.years[-1], data.years[-1])}
    row |= {"first_age": allowed[columns[0]], "last_age": allowed[columns[-1]]}
    counts = {"values": used, "dropped": inside - used, "outside": survey.values.size - inside}
    return tuple(one for one in series if len(one.rows)), row | counts


def _usable(tuning: Tuning, survey: Survey, data: CatchData, true_ages: int, notes: Notes) -> tuple[IndexSeries, ...]:
    """One survey's series. Too few values are an error, but a taper that leaves too few only drops the series."""
    controls, ages = tuning.controls, [data.ages[one.columns[0]] for one in tuning.series]
    if isinstance(controls, XsaControls):
        plateau = min(controls.qage, data.ages[true_ages - 1])
        if plateau <= controls.rage:
            problem = f"its catchability cannot level off at age {plateau} (qage), since ages up to {controls.rage}"
            raise InputError(survey.place, f"{problem} (rage) have the power model; make qage greater than rage")
        if ages[-1] > plateau and plateau not in ages:
            older = min(age for age in ages if age > plateau)
            raise InputError(
                survey.place, f"age {older} takes its catchability from age {plateau} (qage), which this survey lacks"
            )
    for age, one in zip(ages, tuning.series, strict=True):
        if len(one.rows) < (fewest := tuning.fewest_points(one)):
            which = f"age {age}" if one.measures == AT_AGE else "the index"
            advice = "trim its ages or leave it out with --use-surveys"
            raise InputError(survey.place, f"{which} has {len(one.rows)} value(s), but needs {fewest}; {advice}")
    kept = tuning.through(len(data.years), true_ages).series
    if lost := sorted(set(ages) - {data.ages[one.columns[0]] for one in kept}):
        notes.warn(survey.place, f"the taper leaves too little weight at age {listing(lost, 20)}, which is not used")
    return kept
