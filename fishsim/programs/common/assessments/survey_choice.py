"""The surveys that the settings name, each trimmed as they ask."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from fishsim.errors import InputError, Notes, quoted, suggestion
from fishsim.models.assessment.indices import AT_AGE, SUMS
from fishsim.readers.at_age.survey_files import read_surveys
from fishsim.readers.at_age.tuning_file import Survey
from fishsim.readers.declarations import Settings
from fishsim.readers.fields import PROPORTION
from fishsim.readers.settings import Node, Section
from fishsim.readers.tables.table import TABLE_KEYS

_ADJUSTMENTS = ("years", "ages", "timing", "measures")


class ChosenSurvey(NamedTuple):
    number: int  # among all the surveys of the files, from 1
    survey: Survey
    is_named: bool  # under use_surveys
    among: int  # so many surveys
    stated: frozenset[str]  # what the settings say of it: any of years, ages, timing and measures


def chosen_surveys(section: Settings, notes: Notes) -> Iterator[ChosenSurvey]:
    surveys = _surveys(section)
    if "use_surveys" not in section:
        for number, (survey, entry) in enumerate(surveys, 1):
            yield ChosenSurvey(number, _adjusted(survey, entry, notes), False, len(surveys), frozenset(entry))
        return
    names = [survey.name.lower() for survey, _ in surveys]
    taken = set()
    for key, adjustments in _picks(section["use_surveys"], names):
        number = _number_named(key, [survey for survey, _ in surveys])
        survey, entry = surveys[number - 1]
        if number in taken:
            key.fail(f"{survey.name} is named twice")
        taken.add(number)
        stated = Section({**entry, **adjustments}, key.place)
        yield ChosenSurvey(number, _adjusted(survey, stated, notes), True, len(surveys), frozenset(stated))


def _number_named(key: Node, surveys: list[Survey]) -> int:
    text = key.text()
    names = [survey.name.lower() for survey in surveys]
    if text.lower() in names:
        return names.index(text.lower()) + 1
    if not (text.isdecimal() and 1 <= int(text) <= len(surveys)):
        hint = suggestion(text, (survey.name for survey in surveys))
        key.fail(f"there is no survey {quoted(text)}; {hint}, or their numbers from 1 to {len(surveys)}")
    return int(text)


def _surveys(section: Settings) -> list[tuple[Survey, Section]]:
    """Each survey of each file, with what the file's own entry says of it."""
    surveys = []
    for node in section["surveys"].items():
        keys = ("file", "name", "column", *_ADJUSTMENTS, *TABLE_KEYS)
        entry = node.section(keys) if node.is_mapping else Section({"file": node}, node.place)
        own = read_surveys(entry)
        if "name" in entry and len(own) > 1:
            entry["name"].fail("this file holds several surveys, which have their own names; use_surveys picks some")
        surveys += [(one._replace(name=entry.line("name", one.name)), entry) for one in own]
    names = [survey.name for survey, _ in surveys]
    return [
        (one._replace(name=f"{one.name} ({number})") if names.count(one.name) > 1 else one, entry)
        for number, (one, entry) in enumerate(surveys, 1)
    ]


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
        survey = survey._replace(plus_group=survey.plus_group and kept[-1] == ages[-1])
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
