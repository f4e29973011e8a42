"""The settings of `project`."""

from fishsim import limits
from fishsim.programs.common.stock_settings import STOCK_AND_CURVE
from fishsim.readers.declarations import LIST, NUMBER, NUMBERS, WHOLE, Described, Kind, Setting
from fishsim.readers.fields import NOT_NEGATIVE, YEAR, Range

SETTINGS = (
    Setting(
        "f",
        Kind("numbers or names", "F,F", None, "join"),
        "Options by F: numbers, or status_quo, f0.1, fmax, f30, fmsy.",
        Described("multiples of a saved stock's status quo"),
        Range(0, 1000),
        "per year",
        common=True,
    ),
    Setting(
        "catch",
        NUMBERS,
        "Options by catch, discards included.",
        bounds=NOT_NEGATIVE,
        unit="numbers x weight",
        common=True,
    ),
    Setting(
        "spawning_biomass",
        NUMBERS,
        "Options by the spawning biomass to leave for the next year. The fishery is closed until that can be done.",
        bounds=NOT_NEGATIVE,
        unit="numbers x weight",
        common=True,
    ),
    Setting(
        "years",
        WHOLE,
        "How many years to project.",
        Described("those of the plan, else 3"),
        Range(1, limits.YEARS),
        common=True,
    ),
    Setting(
        "recruits",
        NUMBERS,
        "Recruits in the years after the first. The last value goes on.",
        Described("the stock's mean"),
        NOT_NEGATIVE,
        common=True,
    ),
    Setting(
        "first_recruits",
        NUMBER,
        "The number at the first age in the first year.",
        Described("the stock's, or the curve's if the stock's is assumed"),
        NOT_NEGATIVE,
    ),
    Setting(
        "limit",
        NUMBER,
        "With a bootstrapped stock: give the probability of a spawning biomass under this.",
        bounds=NOT_NEGATIVE,
    ),
    Setting(
        "f_limit", NUMBER, "With a bootstrapped stock: give the probability of an F above this.", bounds=NOT_NEGATIVE
    ),
    Setting("first_year", WHOLE, "The year of the stock's numbers.", Described("the stock's, else 1"), YEAR),
    Setting(
        "plan",
        LIST,
        "The choices of f, catch and spawning_biomass for each year in turn. Every combination is an option.",
    ),
    *STOCK_AND_CURVE,
)
TABLES = ("projection", "numbers")  # which every result has
