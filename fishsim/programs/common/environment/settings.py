"""The settings that give a simulation or a steady state its environment."""

from fishsim.readers.declarations import FLAG, SPAN, WHOLE, Described, Kind, Setting, Settings
from fishsim.readers.fields import YEAR

BY_NAME = Kind("numbers by name", "NAME=X,X", None, "list")
ENVIRONMENT = Setting(
    "environment",
    Kind("files", "FILE", None, "list"),
    "A table of yearly or monthly series, observed or by scenario.",
    Described("the series that a saved curve keeps"),
    common=True,
)
FIRST_YEAR = Setting("first_year", WHOLE, "The year of the stock's numbers.", Described("the stock's, else 1"), YEAR)
SCENARIO_SETTINGS = (
    Setting("environment_shift", BY_NAME, "Scenarios that move a series by these amounts, such as sst=0,1,2."),
    Setting("environment_trend", BY_NAME, "Scenarios that move a series by this much each year, such as sst=0.03."),
    Setting(
        "environment_scenario",
        Kind("names", "NAME,NAME", None, "join"),
        "Use only these scenarios of the file.",
        Described("all"),
    ),
    Setting(
        "environment_years",
        SPAN,
        "The past years whose mean and scatter go on.",
        Described("those that were fitted, and those of the file"),
    ),
    Setting(
        "environment_scatter",
        FLAG,
        "Resample the past's scatter about each scenario. Turn it off for scenarios that have their own.",
        True,
    ),
)


def lists_series_in_order(section: Settings) -> bool:
    """Whether `environment` has the form of QUOTAE's YAML, in which each series is listed for the years of the run."""
    return "environment" in section and any(section["environment"].has_key(key) for key in ("annual", "prorated"))


def refuse_scenario_settings(section: Settings, reason: str) -> None:
    for key in (setting.name for setting in SCENARIO_SETTINGS if setting.name in section):
        if key != "environment_scatter" or not section.flag(key):
            section[key].fail(reason)
