"""The settings of `vpa`."""

from typing import TYPE_CHECKING

from fishsim import limits
from fishsim.errors import InputError, Place
from fishsim.models.assessment.biomass import ERROR_SOURCES
from fishsim.readers.declarations import (
    BY_AGE,
    BY_YEAR,
    BY_YEAR_AND_AGE,
    FILE,
    FLAG,
    MAPPING,
    NAME,
    NUMBER,
    NUMBERS,
    SEED,
    SPAN,
    TABLE_SETTINGS,
    TEXT,
    TITLE,
    WHOLE,
    Described,
    Kind,
    Setting,
)
from fishsim.readers.fields import MORTALITY, NOT_NEGATIVE, POSITIVE, PROPORTION, Range

if TYPE_CHECKING:
    from fishsim.programs.vpa.inputs import VpaInput

TUNED = ("xsa", "adapt")
_F = Range(least=1e-6, most=20)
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
        "The share that spawns. An age's may be {maximum, decline}, for maximum x exp(-decline x total biomass).",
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
    Setting("fecundity", BY_YEAR_AND_AGE, "A relative index that multiplies maturity.", 1, NOT_NEGATIVE),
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
TUNING = (
    Setting(
        "surveys",
        Kind("files", "FILE", None, "list"),
        "For xsa and adapt: a Lowestoft tuning file, SAM's survey.dat, or a table of indices.",
        Described("the one among the catch files"),
        common=True,
    ),
    Setting(
        "use_surveys",
        Kind("names or numbers", "NAME,N", None, "list"),
        "Use these surveys only. 2:1-8 is ages 1 to 8 of the second; a mapping can also set years and timing.",
        Described("all"),
        common=True,
    ),
    Setting("xsa", MAPPING, "The controls of XSA, by FLXSA's names.", Described("FLXSA's, run to convergence")),
    Setting("adapt", MAPPING, "The controls of ADAPT: objective, selectivity, flat_from, vpa, tol and maxit."),
    Setting(
        "bootstrap",
        WHOLE,
        "For xsa and adapt: refit to this many resamples of the surveys' residuals, for intervals.",
        0,
        Range(0, 20_000),
        common=True,
    ),
    Setting("leave_one_out", FLAG, "For xsa and adapt: refit without each survey in turn.", True),
)
SETTINGS = (
    Setting(
        "method",
        NAME,
        "How each cohort is run back from a terminal F; or xsa or adapt, which find that F from surveys.",
        "exact",
        choices=("exact", "pope", "murphy", "maccall", "least-squares", "xsa", "adapt"),
        common=True,
    ),
    Setting(
        "terminal_f",
        BY_AGE,
        "F in the last year. Unless a rule gives another, the oldest age's holds in every year.",
        bounds=_F,
        unit="per year",
        common=True,
    ),
    Setting(
        "terminal_selectivity",
        NAME,
        "How one terminal_f is spread over ages: alike, or as the mean F under the selectivity of the years before.",
        "flat",
        choices=("flat", "recent"),
        common=True,
    ),
    *BIOLOGY,
    Setting(
        "plus_group",
        FLAG,
        "The oldest age holds all older fish, and shares its F with the age below.",
        Described("if the table marks it, or ages are pooled"),
        common=True,
    ),
    Setting("ages", SPAN, "Leave out younger ages, and pool older ones.", Described("all"), common=True),
    Setting("years", SPAN, "Use these years only.", Described("all"), common=True),
    Setting(
        "mean_f_ages",
        SPAN,
        "The ages of mean F.",
        Described("from a third of the way up to the last but one"),
        _AGE,
        common=True,
    ),
    Setting(
        "sensitivity",
        NUMBERS,
        "Run again with each of these terminal Fs: the oldest age's, with the rest in proportion (or the mean F).",
        [],
        _F,
        "per year",
        common=True,
    ),
    *TUNING,
    Setting("retrospective", WHOLE, "Run again without the last 1 to N years.", 0, NOT_NEGATIVE, "years"),
    Setting("catch", FILE, "The catch at age, in numbers. INPUT may be this itself."),
    Setting("terminal_numbers", BY_AGE, "The last year's numbers, in place of its F.", bounds=POSITIVE),
    Setting(
        "oldest_f",
        NAME,
        "Where the oldest age's F comes from in earlier years.",
        Described("linked for murphy, mean with oldest_f_ages, else terminal"),
        choices=("terminal", "linked", "mean"),
    ),
    Setting("oldest_f_ages", SPAN, "Give the oldest age the mean F of these ages.", bounds=_AGE),
    Setting("pinned_f", BY_YEAR, "The oldest age's F in the years named.", bounds=_F, unit="per year"),
    Setting("weighted_mean_f", FLAG, "Weight the means of F by numbers.", False),
    Setting(
        "plus_group_is_lifetime_catch",
        FLAG,
        "The oldest catch is all that one cohort yields from then on, so N = C Z/F.",
        False,
    ),
    Setting(
        "fully_recruited_age",
        WHOLE,
        "For least-squares, the age from which F should be alike.",
        Described("the oldest but two"),
        _AGE,
    ),
    Setting("k", BY_YEAR, "For maccall, the factor on the catch.", Described("that of an even catch"), Range(1, 1e9)),
    Setting("monthly_catch", FILE, "For maccall, catches by calendar month, to find k from."),
    Setting(
        "first_month",
        Kind("a month", "MONTH"),
        "The month in which a season of monthly_catch starts.",
        Described("January"),
    ),
    Setting(
        "year_classes",
        MAPPING,
        "By year of birth, a size at the first age or the name of a survey. The cohort is run forward from there.",
    ),
    Setting("keep_survivors", FLAG, "A cohort outlives its last catch.", True),
    Setting("growth", MAPPING, "The constants of a growth equation, to give the weights."),
    Setting("weight_equations", MAPPING, "By age, Prager's linear equations, which fill gaps in the weights."),
    Setting("under_reporting", BY_YEAR, "The share of the true catch that is not reported.", 0, Range(0, below=1)),
    Setting(
        "landings",
        BY_YEAR,
        "The weight of the whole catch, to hold the sum of products against.",
        Described(_FROM_FILES),
        NOT_NEGATIVE,
    ),
    Setting(
        "sum_of_products", NAME, "Scale this by landings over the sum of catch x weight.", choices=("catch", "biomass")
    ),
    Setting("product_decimals", WHOLE, "Round that sum to these decimal places first.", bounds=Range(-10, 10)),
    Setting("recruit_age", WHOLE, "The age of the recruits.", Described("the first"), _AGE),
    Setting(
        "next_recruits",
        NUMBER,
        "The recruits in the year after the last.",
        Described("their geometric mean"),
        NOT_NEGATIVE,
    ),
    Setting(
        "average_years",
        WHOLE,
        "The saved stock's biology and selectivity are means of these last years, and so is a recent selectivity.",
        3,
        Range(1),
        "years",
    ),
    Setting(
        "pool_survivors",
        FLAG,
        "Pool the two oldest ages among the last year's survivors, even with no plus group.",
        False,
    ),
    Setting("fleets", MAPPING, "By name and year, each fleet's catch; or its share, with rest_of_fleet."),
    Setting("rest_of_fleet", TEXT, "The name of the fleet that takes the remaining share."),
    Setting("exploitation_survey", MAPPING, "A survey index that sets the terminal F."),
    Setting("year_class_surveys", MAPPING, "By name, survey indices that predict the sizes of year classes."),
    Setting(
        "cv",
        MAPPING,
        f"The CVs of any of {', '.join(ERROR_SOURCES)}, for the uncertainty of spawning biomass.",
        bounds=Range(0, 2),
    ),
    Setting("simulations", WHOLE, "Trials that check the delta method.", 1000, Range(0, 100_000)),
    SEED,
    Setting(
        "mortality_checks", MAPPING, "Data for other estimates of mortality: mean_lengths, effort and convergence_at."
    ),
    TITLE,
    Setting("units", TEXT, "The units of biomass, for headings."),
    *TABLE_SETTINGS,
    Setting(
        "sum_over",
        Kind("columns", "COLUMN", None, "join"),
        "Add up the catch over this column.",
        Described("seasons, areas and fleets, with a warning"),
    ),
)
# The tables that every result has.
TABLES = (
    "numbers",
    "fishing_mortality",
    "summary",
    "catch",
    "selectivity",
    "survivors",
    "catch_totals",
)
NOTHING_TO_SAVE = "a stock needs weights and maturity; give --weights and --maturity"


def check_saving(inputs: "VpaInput") -> None:
    biology = inputs.data.biology
    if "weights" not in biology or not biology.keys() & {"maturity", "fecundity"}:
        raise InputError(Place("option --save"), NOTHING_TO_SAVE)
