"""The model.cfg of a folder made for SAM, which says things of its surveys that their own file cannot."""

from pathlib import Path

from fishsim.errors import InputError, Notes, Place, listing
from fishsim.programs.common.assessments.survey_choice import ChosenSurvey
from fishsim.readers.at_age.suite_names import sams_file
from fishsim.readers.declarations import Settings
from fishsim.readers.sam.configuration import Configuration
from fishsim.readers.sam.keys import read_keys
from fishsim.readers.source import Source, open_source

_KEYS_USED = ("keyBiomassTreat", "maxAgePlusGroup")


class _AnyConfiguration(Configuration):
    """A key that `sam` would refuse is no obstacle to a cohort analysis."""

    def __init__(self, source: Source) -> None:
        self.name = source.name
        self.keys = read_keys(source)


def find_configuration(section: Settings, surveys: list[ChosenSurvey], notes: Notes) -> Configuration | None:
    """The configuration that was written for these surveys, if there is one."""
    path = _model_cfg(section, surveys)
    if path is None:
        return None
    try:
        configuration = _AnyConfiguration(open_source(path, notes))
    except InputError as error:
        notes.warn(error.place, f"this file is not used, so correct it or move it away: {error.problem}")
        return None
    _tell_of_keys(configuration, surveys, notes)
    return configuration


def _model_cfg(section: Settings, surveys: list[ChosenSurvey]) -> Path | None:
    """Beside the tuning file, or else with the catch. Surveys from any other files are not those that it means."""
    tuning_file = surveys[0].survey.tuning_file
    if tuning_file is None or len(section["surveys"].items()) > 1:
        return None
    return sams_file(tuning_file, "model.cfg") or sams_file(section["catch"].source(folders=True), "model.cfg")


def _tell_of_keys(configuration: Configuration, surveys: list[ChosenSurvey], notes: Notes) -> None:
    for key in (configuration.keys[name] for name in _KEYS_USED if name in configuration.keys):
        count = len(key.words) - 1  # the first is the catch's
        if count > 0 and count not in (len(surveys), surveys[0].among):
            doubt = f"this is not used, since it is for {count} survey(s) and there are {surveys[0].among}"
            notes.warn(key.place, f"{doubt}; give a value for the catch and one for each survey")
    if others := [name for name in configuration.keys if name not in _KEYS_USED]:
        notes.note(Place(configuration.name), f"these keys are not used: {listing(others, 50)}")
