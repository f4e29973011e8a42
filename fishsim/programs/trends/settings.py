"""The settings of `trends`."""

from fishsim.readers.declarations import (
    BY_AGE,
    COLUMN,
    FILE,
    MAPPING,
    SEED,
    SPAN,
    TABLE_SETTINGS,
    TITLE,
    WHOLE,
    Described,
    Kind,
    Setting,
)
from fishsim.readers.fields import NOT_NEGATIVE, PROPORTION, Range

_BY_NAME = Described("found by its name")
_BY_SERIES = Kind("a whole number, or one for each series", "N")
_RATIO = Range(0, 1e6)
SETTINGS = (
    Setting(
        "series",
        Kind("columns", "COLUMN", None, "list"),
        "A column to analyse.",
        Described("those that other settings name, else all of numbers"),
        common=True,
    ),
    Setting("stock", COLUMN, "The spawning stock.", _BY_NAME, common=True),
    Setting("year_class", COLUMN, "The year classes, by year of birth.", _BY_NAME, common=True),
    Setting(
        "pairs",
        Kind("pairs of columns", "X:Y", None, "list"),
        "Two series to correlate.",
        Described("stock and year class, else the first series with each other one"),
        common=True,
    ),
    Setting("years", SPAN, "Use these years only.", Described("all"), common=True),
    Setting("degree", _BY_SERIES, "The degree of the polynomial trend.", 3, Range(0, 10), common=True),
    Setting(
        "lags",
        Kind("one or two whole numbers", "N"),
        "The largest lag, or the first and the last, as -2,5. At lag k, x is taken k years after y.",
        Described("up to 5"),
        unit="years",
        common=True,
    ),
    Setting("periods", Kind("ranges", "A-B", None, "list"), "A period in which to correlate the values themselves."),
    Setting("data", FILE, "The table of series, or of catch at age. INPUT may be this itself."),
    Setting("year", COLUMN, "The column of years.", _BY_NAME),
    Setting("decimals", _BY_SERIES, "The decimal places to which a trend is rounded.", bounds=Range(-15, 15)),
    Setting(
        "doubtful",
        Kind("names", "STATUS", None, "join"),
        "Correlate again without values that have these statuses, which a column NAME_status gives.",
    ),
    Setting(
        "catch_at_age",
        FILE,
        "Catch at age, for indices of stock and year class and for survival. With no data, those are the series.",
    ),
    Setting(
        "stock_shares",
        BY_AGE,
        "The share of each age's accumulated catch that counts in the stock index.",
        Described("MacGregor's"),
        PROPORTION,
    ),
    Setting(
        "year_class_shares",
        BY_AGE,
        "The share of each age's catch that counts in the year-class index.",
        Described("MacGregor's"),
        PROPORTION,
    ),
    Setting(
        "complete_at_age",
        WHOLE,
        "The age by which a cohort's catch counts as complete.",
        Described("the oldest"),
        NOT_NEGATIVE,
    ),
    Setting(
        "survival_age",
        WHOLE,
        "The age from which apparent survival is found.",
        Described("3, or the nearest age"),
        NOT_NEGATIVE,
    ),
    Setting(
        "spawner_weights",
        BY_AGE,
        "From age 1, the share of a year class that counts in the stock.",
        Described("from the catch, else fitted"),
        _RATIO,
    ),
    Setting(
        "catch_ratios",
        BY_AGE,
        "From age 0, next year's catch of a cohort over this year's, to find spawner_weights from.",
        bounds=_RATIO,
    ),
    Setting("cycle_lengths", SPAN, "The lengths of cycle to model.", (4, 12), Range(3, 200), "years"),
    Setting("simulations", WHOLE, "Trials for the test of no effect of the stock.", 10_000, Range(0, 1_000_000)),
    SEED,
    Setting("units", MAPPING, "Each series' units, for the figures."),
    TITLE,
    *TABLE_SETTINGS,
)
TABLES = ("trends", "deviations")  # which every result has
