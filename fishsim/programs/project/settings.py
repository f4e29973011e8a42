"""The settings of `project`."""

from fishsim import limits
from fishsim.programs.common.environment.settings import FIRST_YEAR
from fishsim.programs.common.start_error import START_CV
from fishsim.programs.common.stock_settings import STOCK_AND_CURVE
from fishsim.readers.declarations import (
    FILE,
    FLAG,
    LIST,
    MAPPING,
    NAME,
    NUMBER,
    NUMBERS,
    SEED,
    SPAN,
    WHOLE,
    Described,
    Kind,
    Setting,
)
from fishsim.readers.fields import NOT_NEGATIVE, Range

POINTS_OF_F = ("fmsy", "fmsy_lower", "fmsy_upper", "fpa", "flim")
POINTS_OF_SSB = ("blim", "bpa", "btrigger")
POINTS = (*POINTS_OF_F, *POINTS_OF_SSB)
POINT_WORDS = {name: name.capitalize().replace("_", " ") for name in POINTS} | {"btrigger": "MSY Btrigger"}
OWN_CONVENTIONS = "fishsim"
_F = Range(0, 1000)
_WEIGHT = "numbers x weight"
ADVICE_SETTINGS = (
    Setting(
        "intermediate_f",
        Kind("a number or a name", "F"),
        "With advice: the F of the stock's own year, which comes before the year of the advice.",
        Described("the status quo"),
        _F,
        "per year",
        common=True,
    ),
    Setting(
        "intermediate_catch", NUMBER, "With advice: that year's catch, in place of its F.", None, NOT_NEGATIVE, _WEIGHT
    ),
    Setting("previous_tac", NUMBER, "With advice: the last TAC.", None, NOT_NEGATIVE, _WEIGHT),
    Setting("previous_advice", NUMBER, "With advice: the catch that was last advised.", None, NOT_NEGATIVE, _WEIGHT),
    Setting(
        "tac_changes", NUMBERS, "With advice: scenarios that change the last TAC.", None, Range(-100, 1e6), "percent"
    ),
    Setting(
        "tac_of", NAME, "With advice: what the last TAC and advice are of.", "catch", choices=("catch", "landings")
    ),
    Setting("scenarios", MAPPING, "With advice: your own scenarios by name, such as {Plan: {f: 0.8*fmsy}}."),
)
_POINT_SETTINGS = (
    Setting("reference_points", FILE, "Those that mse --ices --save wrote. The next eight override them.", common=True),
    *(Setting(name, NUMBER, f"{POINT_WORDS[name]}.", None, _F, "per year") for name in POINTS_OF_F),
    *(Setting(name, NUMBER, f"{POINT_WORDS[name]}.", None, NOT_NEGATIVE, _WEIGHT) for name in POINTS_OF_SSB),
)
_SIGMA = Setting(
    "sigma",
    NUMBER,
    "The standard deviation of ln recruitment, for percentiles and for bias_correct.",
    Described("a saved fit's, else that of the stock's history"),
    Range(0, 5),
)
SETTINGS = (
    Setting(
        "advice", FLAG, "Give the advice and the catch scenarios for the year after the stock's.", False, common=True
    ),
    Setting(
        "f",
        Kind("numbers or names", "F,F", None, "join"),
        "Options by F: numbers, names such as status_quo, last_year, f0.1 and fpa, or multiples such as 0.8*fmsy.",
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
    Setting("landings", NUMBERS, "Options by landings.", None, NOT_NEGATIVE, _WEIGHT),
    Setting("f_multiplier", NUMBERS, "Options by a factor on the F of the year before.", None, _F),
    Setting(
        "spawning_biomass",
        Kind("numbers or names", "X,X", None, "join"),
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
        "recruitment_years",
        SPAN,
        "Future recruits have the geometric mean of those that reached the first age in these years.",
        Described("all"),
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
        "With draws: give the probability of a spawning biomass under this.",
        Described("blim, with advice"),
        bounds=NOT_NEGATIVE,
    ),
    Setting("f_limit", NUMBER, "With draws: give the probability of an F above this.", bounds=NOT_NEGATIVE),
    FIRST_YEAR,
    Setting(
        "plan",
        LIST,
        "The choices of f, catch and so on for each year in turn. Every combination is an option.",
    ),
    *ADVICE_SETTINGS,
    *_POINT_SETTINGS,
    Setting("percentiles", NUMBERS, "With draws: give these too, besides the 5th, 50th and 95th.", None, Range(0, 100)),
    Setting(
        "conventions",
        NAME,
        "For a stock from sam: let F drift in each draw, and put only the median on target, as SAM's forecast does.",
        OWN_CONVENTIONS,
        choices=(OWN_CONVENTIONS, "sam"),
    ),
    START_CV,
    SEED,
    *(_SIGMA if setting.name == "sigma" else setting for setting in STOCK_AND_CURVE),
)
TABLES = ("projection", "numbers")  # which every result has
