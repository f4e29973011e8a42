"""The settings of `vpa`."""

from fishsim import limits
from fishsim.models.assessment.methods import cohort_methods
from fishsim.models.assessment.uncertainty import ERROR_SOURCES
from fishsim.programs.common.assessments.settings import (
    AGES,
    BIOLOGY,
    CATCH,
    FILES,
    GROWTH,
    LANDINGS,
    MEAN_F_AGES,
    RETROSPECTIVE,
    SUM_OF_PRODUCTS,
    SUM_OVER,
    UNDER_REPORTING,
    UNITS,
    USE_SURVEYS,
    YEARS,
)
from fishsim.readers.declarations import (
    BY_AGE,
    BY_YEAR,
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
from fishsim.readers.fields import NOT_NEGATIVE, POSITIVE, Range

_F = Range(least=1e-6, most=20)
_AGE = Range(0, limits.AGE)
TUNING = (
    Setting(
        "surveys",
        FILES,
        "For xsa and adapt: a Lowestoft tuning file, SAM's survey.dat, or a table of indices.",
        Described("the one among the catch files"),
        common=True,
    ),
    USE_SURVEYS,
    *(Setting(name, MAPPING, method.description) for name, method in cohort_methods().items()),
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
        "The kind of cohort analysis. xsa and adapt estimate the last year's F from surveys; the others need it.",
        "exact",
        choices=("exact", "pope", "murphy", "maccall", "least-squares", *cohort_methods()),
        common=True,
    ),
    Setting(
        "terminal_f",
        BY_AGE,
        "F in the last year. By default, the oldest age has this F in every earlier year too.",
        bounds=_F,
        unit="per year",
        common=True,
    ),
    Setting(
        "terminal_selectivity",
        NAME,
        "flat gives every age the terminal F. recent takes it as the mean F, with the selectivity of earlier years.",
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
    AGES,
    YEARS,
    MEAN_F_AGES,
    Setting(
        "sensitivity",
        NUMBERS,
        "Run again with each of these as the oldest age's terminal F (or the mean F), and other ages in proportion.",
        [],
        _F,
        "per year",
        common=True,
    ),
    *TUNING,
    RETROSPECTIVE,
    CATCH,
    Setting("terminal_numbers", BY_AGE, "The last year's numbers, in place of its F.", bounds=POSITIVE),
    Setting(
        "oldest_f",
        NAME,
        "Where the oldest age's F comes from in earlier years.",
        Described(
            "mean with oldest_f_ages; linked for murphy, or adapt with a plus group; else mean for adapt, or terminal"
        ),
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
    Setting("keep_survivors", FLAG, "Keep a cohort's survivors in the years after its last catch.", True),
    GROWTH,
    Setting("weight_equations", MAPPING, "By age, Prager's linear equations, which fill gaps in the weights."),
    UNDER_REPORTING,
    LANDINGS,
    SUM_OF_PRODUCTS,
    Setting(
        "scale_forecast",
        FLAG,
        "With sum_of_products biomass, the saved stock's weights are scaled too, to the units of the landings.",
        True,
    ),
    Setting(
        "product_decimals", WHOLE, "Round the sum of catch x weight to this many decimal places.", bounds=Range(-10, 10)
    ),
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
    Setting(
        "simulations", WHOLE, "With cv, the number of simulations that check the delta method.", 1000, Range(0, 100_000)
    ),
    SEED,
    Setting(
        "mortality_checks", MAPPING, "Data for other estimates of mortality: mean_lengths, effort and convergence_at."
    ),
    TITLE,
    UNITS,
    *TABLE_SETTINGS,
    SUM_OVER,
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
