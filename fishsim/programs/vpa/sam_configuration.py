"""The model.cfg of a folder made for SAM, which says things of its surveys that their own file cannot."""

from pathlib import Path

from fishsim.errors import InputError, Notes, Place, listing
from fishsim.programs.common.assessments.survey_choice import ChosenSurvey
from fishsim.readers.at_age.suite_names import sams_file
from fishsim.readers.declarations import Settings
from fishsim.readers.r.reading import configuration_beside, sam_data_of
from fishsim.readers.sam.configuration import Configuration
from fishsim.readers.source import Source, open_source

_KEYS_USED = ("keyBiomassTreat", "maxAgePlusGroup")


def find_configuration(section: Settings, surveys: list[ChosenSurvey], notes: Notes) -> Configuration | None:
    """The configuration that was written for these surveys, if there is one."""
    catch = section["catch"].source(folders=True)
    if catch.is_r_file and sam_data_of(section, catch) and surveys[0].survey.place.source == catch.name:
        keys = configuration_beside(section, catch, notes)
        if keys:
            _tell_of_keys(Configuration(catch, keys), surveys, (*_KEYS_USED, "fbarRange"), notes)
        return Configuration(catch, keys) if keys else None
    path = _model_cfg(section, catch, surveys)
    if path is None:
        return None
    try:
        configuration = Configuration(open_source(path, notes))
    except InputError as error:
        notes.warn(error.place, f"this file is not used, so correct it or move it away: {error.problem}")
        return None
    _tell_of_keys(configuration, surveys, _KEYS_USED, notes)
    return configuration


def _model_cfg(section: Settings, catch: Source, surveys: list[ChosenSurvey]) -> Path | None:
    """Beside the tuning file, or else with the catch. Surveys from any other files are not those that it means."""
    tuning_file = surveys[0].survey.tuning_file
    if tuning_file is None or len(section["surveys"].items()) > 1:
        return None
    return sams_file(tuning_file, "model.cfg") or sams_file(catch, "model.cfg")


def _tell_of_keys(
    configuration: Configuration, surveys: list[ChosenSurvey], used: tuple[str, ...], notes: Notes
) -> None:
    for key in (configuration.keys[name] for name in _KEYS_USED if name in configuration.keys):
        count = len(key.words) - 1  # the first is the catch's
        if count > 0 and count not in (len(surveys), surveys[0].among):
            doubt = f"this is not used, since it is for {count} survey(s) and there are {surveys[0].among}"
            notes.warn(key.place, f"{doubt}; give a value for the catch and one for each survey")
    if others := [name for name in configuration.keys if name not in used]:
        notes.note(Place(configuration.name), f"these keys are not used: {listing(others, 50)}")
