"""The surveys that the settings name, each trimmed as they ask."""

import re
from collections.abc import Callable, Iterator
from typing import NamedTuple

from fishsim.errors import Notes, listing, quoted, suggestion
from fishsim.models.assessment.indices import AT_AGE, SUMS
from fishsim.readers.at_age.survey_files import read_surveys
from fishsim.readers.at_age.survey_rows import name_key
from fishsim.readers.at_age.survey_tables import timing_between
from fishsim.readers.at_age.tuning_file import Survey
from fishsim.readers.declarations import Settings
from fishsim.readers.fields import PROPORTION
from fishsim.readers.settings import Node, Section
from fishsim.readers.source import Source
from fishsim.readers.tables.opening import TABLE_KEYS

_ADJUSTMENTS = ("years", "ages", "timing", "measures")
_OTHER_WORDS = {"fishable_biomass": "exploitable_biomass", "total_biomass": "biomass", "ssb": "spawning_biomass"}


class ChosenSurvey(NamedTuple):
    """Its `survey` may yet lack a timing, or not say what it measures: see `survey_kinds`."""

    number: int  # among all the surveys of the files, from 1
    survey: Survey
    is_named: bool  # under use_surveys
    among: int  # so many surveys
    stated: frozenset[str]  # what the settings say of it: any of years, ages, timing and measures
    has_its_oldest_age: bool = True  # that of its file, which the settings may have trimmed off

    def how_to_state(self, setting: str) -> str:
        """The end of a piece of advice. It lists every survey, since use_surveys leaves out any that it does not."""
        if self.is_named:
            return f"with {setting} in its entry under use_surveys"
        entries = [f"{number}: {{}}" for number in range(1, self.among + 1)]
        entries[self.number - 1] = f"{self.number}: {{{setting}}}"
        return f"with --use-surveys '{{{', '.join(entries)}}}'"


def chosen_surveys(section: Settings, notes: Notes) -> Iterator[ChosenSurvey]:
    surveys = _surveys(section, notes)
    chosen: dict[int, ChosenSurvey] = {}
    for number, stated in _wanted(section, surveys):
        whole, _ = surveys[number - 1]
        survey = _adjusted(whole, stated, notes)
        has_oldest = not (whole.ages and survey.ages) or survey.ages[-1] == whole.ages[-1]
        is_named = "use_surveys" in section
        chosen[number] = ChosenSurvey(number, survey, is_named, len(surveys), frozenset(stated), has_oldest)
    if others := [survey.name for number, (survey, _) in enumerate(surveys, 1) if number not in chosen]:
        notes.note(section.place_of("use_surveys"), f"these surveys are not used: {listing(others, 20)}")
    _warn_of_like_names([one.survey for one in chosen.values()], notes)
    return iter(chosen.values())


def _wanted(section: Settings, surveys: list[tuple[Survey, Section]]) -> Iterator[tuple[int, Section]]:
    """The number of each survey that is to be used, with all that the settings say of it."""
    if "use_surveys" not in section:
        yield from ((number, entry) for number, (_, entry) in enumerate(surveys, 1))
        return
    names = [survey.name for survey, _ in surveys]
    taken = set()
    for key, adjustments in _picks(section["use_surveys"], [name.lower() for name in names]):
        number = _number_named(key, names)
        survey, entry = surveys[number - 1]
        if number in taken:
            key.fail(f"{survey.name} is named twice")
        taken.add(number)
        yield number, Section({**entry, **adjustments}, key.place)


def _number_named(key: Node, names: list[str]) -> int:
    """A name as it is written comes first, then in any letter case, and then with any blanks and punctuation."""
    text = key.text()
    simplifications: list[Callable[[str], str]] = [str, str.lower]
    if not text.isdecimal():
        simplifications.append(name_key)
    for simplify in simplifications:
        numbers = [number for number, name in enumerate(names, 1) if simplify(name) == simplify(text)]
        if len(numbers) > 1:
            key.fail(f"{quoted(text)} could be any of the surveys {listing(numbers)}; give its number")
        if numbers:
            return numbers[0]
    if not (text.isdecimal() and 1 <= int(text) <= len(names)):
        key.fail(
            f"there is no survey {quoted(text)}; {suggestion(text, names)}, or their numbers from 1 to {len(names)}"
        )
    return int(text)


def _surveys(section: Settings, notes: Notes) -> list[tuple[Survey, Section]]:
    """Each survey of each file, with what the file's own entry says of it."""
    surveys = []
    for node in _entries(section["surveys"]):
        keys = ("file", "name", "column", *_ADJUSTMENTS, *TABLE_KEYS)
        entry = node.section(keys) if node.is_mapping else Section({"file": node}, node.place)
        own = read_surveys(entry)
        if "name" in entry and len(own) > 1:
            entry["name"].fail("this file holds several surveys, which have their own names; use_surveys picks some")
        if own and own[0].tuning_file:
            entry.note_no_effect("on a tuning file, which is no table", "column", *TABLE_KEYS)
        if own and own[0].tuning_file and "surveys" not in notes.given:
            notes.note(node.place, "the surveys are taken from this file, which came with the catch")
        surveys += [(one._replace(name=entry.line("name", one.name)), entry) for one in own]
    names = [survey.name for survey, _ in surveys]
    for name in dict.fromkeys(name for name in names if names.count(name) > 1):
        notes.note(None, f"{names.count(name)} surveys are called {name}, and each has a catchability of its own")
    return [
        (one._replace(name=f"{one.name} ({number})") if names.count(one.name) > 1 else one, entry)
        for number, (one, entry) in enumerate(surveys, 1)
    ]


def _entries(node: Node) -> list[Node]:
    """The members of a list. An option that may be repeated comes as texts, and one in braces or brackets is YAML."""
    entries = []
    for item in node.items():
        if isinstance(item.value, str) and not item.held and item.value[:1] + item.value[-1:] in ("{}", "[]"):
            from fishsim.readers.yaml_file import read_yaml

            entries += read_yaml(Source(item.place.source, item.value.encode()), item.notes).items()
        else:
            entries.append(item)
    return entries


def _warn_of_like_names(surveys: list[Survey], notes: Notes) -> None:
    """Those that could be joined were joined as their table was read."""
    first_of: dict[str, Survey] = {}
    for survey in surveys:
        first = first_of.setdefault(name_key(survey.name), survey)
        if first is not survey:
            doubt = f"its name differs from {quoted(first.name)} only in letter case, blanks or punctuation"
            advice = "join their rows under one name and timing if they are one survey, or else rename one"
            notes.warn(survey.place, f"{doubt}, but each has a catchability of its own; {advice}")


def _picks(node: Node, names: list[str]) -> Iterator[tuple[Node, dict[str, Node]]]:
    """From a list of names or numbers, `2:1-8` for some ages, or mappings that say how each is trimmed."""
    for item in _entries(node):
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
    survey = survey._replace(values=values, ages=ages)
    if "measures" in adjustments:
        survey = survey._replace(measures=_stated_measures(adjustments["measures"], survey))
    if "timing" in adjustments:
        ends = [node.number(PROPORTION) for node in adjustments["timing"].separated()]
        if len(ends) > 2:
            adjustments["timing"].fail("expected one share of the year, or the start and the end of sampling")
        survey = survey._replace(timing=timing_between(ends, adjustments["timing"].place, notes))
    return survey


def _stated_measures(node: Node, survey: Survey) -> str:
    word = node.choice((AT_AGE, *SUMS, *_OTHER_WORDS))
    measures = _OTHER_WORDS.get(word, word)
    columns = len(survey.ages or ()) if measures == AT_AGE else 1
    if survey.values.shape[1] != columns:
        node.fail(f"a sum over ages has one value a year, and {AT_AGE} has one for each age")
    return measures


def _overlap(node: Node, survey: Survey, what: str, whole: range) -> range:
    first, last = node.span()
    kept = range(max(first, whole[0]), min(last, whole[-1]) + 1)
    return kept or node.fail(f"{survey.name} has the {what} {whole[0]} to {whole[-1]}, and none of {first} to {last}")
