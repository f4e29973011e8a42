"""What a survey's file leaves unsaid: what a sum over ages measures, its time of year, and its plus group.

A setting comes first, then SAM's configuration, and then the file. The user is told of whatever is left to assume.
"""

import re
from collections.abc import Collection

from fishsim.errors import InputError, Notes, Reading, quoted
from fishsim.models.assessment.indices import AT_AGE
from fishsim.programs.common.assessments.survey_choice import ChosenSurvey
from fishsim.readers.sam.configuration import Configuration
from fishsim.readers.sam.index_kinds import measures_of
from fishsim.readers.sam.keys import Word

_USUAL_KINDS = "spawning_biomass, biomass, exploitable_biomass or numbers"
_SPAWNING_BIOMASS = re.compile(r"(?<![a-z])ssb(?![a-z])|spawning.(?:stock.)?biomass", re.IGNORECASE)
_PART_OF_THE_STOCK = re.compile(r"juv|immat|recruit|adult|(?<![a-z])(?:age|non)|catch|land|number|abund", re.IGNORECASE)


def kind_in_words(measures: str) -> str:
    return {"biomass": "total biomass", "mean_f": "mean F"}.get(measures, measures.replace("_", " "))


def with_configured_kinds(
    surveys: list[ChosenSurvey], configuration: Configuration | None, notes: Notes
) -> list[ChosenSurvey]:
    """Each sum over ages measures what keyBiomassTreat says, unless a setting says it."""
    words = _by_survey(surveys, configuration, "keyBiomassTreat")
    settled = []
    for chosen in surveys:
        word = words.get(chosen.number)
        if word and chosen.survey.measures != AT_AGE and "measures" in chosen.stated:
            notes.note(word.place, f"this has no effect on {chosen.survey.name}, since a setting gives its measures")
        elif word and chosen.survey.measures != AT_AGE and (measures := measures_of(word)):
            notes.note(word.place, f"{chosen.survey.name} is an index of {kind_in_words(measures)}")
            chosen = chosen._replace(survey=chosen.survey._replace(measures=measures, heading=""))
        settled.append(chosen)
    return settled


def configured_plus_groups(surveys: list[ChosenSurvey], configuration: Configuration | None) -> dict[int, bool]:
    """By a survey's number, whether maxAgePlusGroup says that the oldest age in its file holds all older fish."""
    words = _by_survey(surveys, configuration, "maxAgePlusGroup")
    return {number: word.among({"no": 0, "yes": 1}) == "yes" for number, word in words.items()}


def _by_survey(surveys: list[ChosenSurvey], configuration: Configuration | None, key: str) -> dict[int, Word]:
    """A key's values by the numbers of the surveys. It may be written for all of them, or for just those in use."""
    if not (surveys and configuration and key in configuration.keys):
        return {}
    words = configuration.keys[key].words[1:]  # the first is the catch's
    numbers = sorted(chosen.number for chosen in surveys)
    if len(words) == len(numbers):
        return dict(zip(numbers, words, strict=True))
    if len(words) == surveys[0].among:
        return {number: words[number - 1] for number in numbers}
    return {}


def completed(chosen: ChosenSurvey, timeless: Collection[str], notes: Notes) -> ChosenSurvey:
    """A survey that is to be used, with its kind and its timing. The `timeless` kinds have a time of their own."""
    survey = chosen.survey._replace(measures=_measures(chosen, notes))
    kind = kind_in_words(survey.measures)
    if survey.measures != AT_AGE:
        notes.readings.append(Reading(survey.place, "", f"an index of {kind}"))
    if survey.measures in timeless and survey.timing:
        notes.note(survey.place, f"its timing is not used, since {kind} has its own time of year")
    elif survey.measures not in timeless and not survey.timing:
        advice = f"give the missing timing in its file, or {chosen.how_to_state('timing: 0.5')}"
        notes.warn(survey.place, f"its time of year is not given, and is taken as 1 January; {advice}")
    return chosen._replace(survey=survey._replace(timing=survey.timing or (0.0, 0.0)))


def _measures(chosen: ChosenSurvey, notes: Notes) -> str:
    survey = chosen.survey
    advice = f"{chosen.how_to_state('measures: KIND')}, where KIND is {_USUAL_KINDS}"
    if survey.heading and "measures" not in chosen.stated:
        remark = f"its heading {quoted(survey.heading)} is taken to mean {kind_in_words(survey.measures)}"
        if _PART_OF_THE_STOCK.search(survey.heading):
            notes.warn(survey.place, f"{remark}; confirm or correct that {advice}, and give any ages there too")
        else:
            notes.note(survey.place, f"{remark}; its setting measures can say otherwise")
    if survey.measures:
        return survey.measures
    if not survey.presumed:
        raise InputError(survey.place, f"an index with no ages must say what it measures; say so {advice}")
    if survey.presumed == "spawning_biomass" and _SPAWNING_BIOMASS.search(survey.name):
        notes.note(survey.place, "it is taken for an index of spawning biomass, as its name says")
        return survey.presumed
    doubt = f"it has no ages, and is assumed to be an index of {kind_in_words(survey.presumed)}"
    if survey.tuning_file:
        doubt += ", since no keyBiomassTreat of a model.cfg says what it is"
    notes.warn(survey.place, f"{doubt}; confirm or correct that {advice}")
    return survey.presumed
