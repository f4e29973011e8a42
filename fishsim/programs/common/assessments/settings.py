"""The settings of the catch, its biology and the surveys."""

from fishsim import limits
from fishsim.readers.declarations import (
    BY_YEAR,
    BY_YEAR_AND_AGE,
    FILE,
    MAPPING,
    NAME,
    SPAN,
    TEXT,
    WHOLE,
    Described,
    Kind,
    Setting,
)
from fishsim.readers.fields import MORTALITY, NOT_NEGATIVE, PROPORTION, Range

_AGE = Range(0, limits.AGE)
_FROM_FILES = "the catch files'"
# What a suite of catch files may bring with it.
BIOLOGY = (
    Setting("m", BY_YEAR_AND_AGE, "Natural mortality.", Described(_FROM_FILES), MORTALITY, "per year", common=True),
    Setting(
        "weights",
        BY_YEAR_AND_AGE,
        "Weights at the start of the year.",
        Described(f"{_FROM_FILES}, else catch_weights"),
        NOT_NEGATIVE,
        common=True,
    ),
    Setting(
        "maturity",
        BY_YEAR_AND_AGE,
        "The proportion mature. For an age, {maximum, decline} means maximum x exp(-decline x total biomass).",
        Described(_FROM_FILES),
        PROPORTION,
        common=True,
    ),
    Setting(
        "catch_weights",
        BY_YEAR_AND_AGE,
        "Weights in the catch.",
        Described(f"{_FROM_FILES}, else weights"),
        NOT_NEGATIVE,
    ),
    Setting(
        "fecundity",
        BY_YEAR_AND_AGE,
        "Relative fecundity. It multiplies maturity, or replaces it if no maturity is given.",
        Described("1, if there is a maturity"),
        NOT_NEGATIVE,
    ),
    Setting(
        "f_before_spawning",
        BY_YEAR_AND_AGE,
        "The share of F that comes before spawning.",
        Described(f"{_FROM_FILES}, else 0"),
        PROPORTION,
    ),
    Setting(
        "m_before_spawning",
        BY_YEAR_AND_AGE,
        "The share of M that comes before spawning.",
        Described(f"{_FROM_FILES}, else 0"),
        PROPORTION,
    ),
    Setting(
        "landed_fraction",
        BY_YEAR_AND_AGE,
        "The share of the catch in numbers that is landed.",
        Described(f"{_FROM_FILES}, else 1"),
        PROPORTION,
    ),
    Setting(
        "landings_weights",
        BY_YEAR_AND_AGE,
        "Weights in the landings.",
        Described(f"{_FROM_FILES}, else catch_weights"),
        NOT_NEGATIVE,
    ),
)
FILES = Kind("files", "FILE", None, "list")
USE_SURVEYS = Setting(
    "use_surveys",
    Kind("names or numbers", "NAME,N", None, "list"),
    "Use only these surveys. 2:1-8 means ages 1 to 8 of survey 2. A mapping can also set years and timing.",
    Described("all"),
    common=True,
)
AGES = Setting("ages", SPAN, "Leave out younger ages, and pool older ones.", Described("all"), common=True)
YEARS = Setting("years", SPAN, "Use these years only.", Described("all"), common=True)
MEAN_F_AGES = Setting(
    "mean_f_ages",
    SPAN,
    "The ages of mean F.",
    Described("from a third of the way up to the last but one"),
    _AGE,
    common=True,
)
RETROSPECTIVE = Setting(
    "retrospective", WHOLE, "Retrospective analysis: run again without the last 1 to N years.", 0, NOT_NEGATIVE, "years"
)
CATCH = Setting("catch", FILE, "The catch at age, in numbers. INPUT may be this itself.")
GROWTH = Setting("growth", MAPPING, "The constants of a growth equation, to give the weights.")
UNDER_REPORTING = Setting(
    "under_reporting", BY_YEAR, "The share of the true catch that is not reported.", 0, Range(0, below=1)
)
LANDINGS = Setting(
    "landings",
    BY_YEAR,
    "The total catch in weight, to compare with the sum of catch x weight at age.",
    Described(_FROM_FILES),
    NOT_NEGATIVE,
)
SUM_OF_PRODUCTS = Setting(
    "sum_of_products",
    NAME,
    "Correct the catch, or the biomass, by the ratio of landings to the sum of catch x weight.",
    choices=("catch", "biomass"),
)
UNITS = Setting("units", TEXT, "The units of biomass, for headings.")
SUM_OVER = Setting(
    "sum_over",
    Kind("columns", "COLUMN", None, "join"),
    "Add up the catch over this column.",
    Described("seasons, areas and fleets, with a warning"),
)
