"""The settings of `sam`."""

from fishsim.models.assessment.sam.structure import CORRELATIONS, F_CORRELATIONS, RECRUITMENTS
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
from fishsim.readers.declarations import FILE, FLAG, NAME, SEED, TABLE_SETTINGS, TITLE, WHOLE, Described, Kind, Setting
from fishsim.readers.fields import Range

_GROUPS = Kind("groups of ages", "A-B,C-D", None, "join")
_GROUPS_BY_SURVEY = Kind("groups of ages, or those by survey", "A-B,C-D", None, "join")
THOROUGH = {"retrospective": 5, "one_step_ahead": True, "leave_one_out": True, "restarts": 10, "self_test": 50}

STRUCTURE = (
    Setting(
        "shared_f",
        _GROUPS,
        "Ages that share an F, such as 5-8. Other ages each have their own; give none for no sharing.",
        Described("the oldest two"),
        common=True,
    ),
    Setting(
        "shared_catchability",
        _GROUPS_BY_SURVEY,
        "The ages of a survey that share a catchability.",
        Described("each survey's oldest two"),
        common=True,
    ),
    Setting(
        "recruitment",
        NAME,
        "The recruitment model: a random walk, a stock-recruitment curve, or a constant mean.",
        Described("random-walk"),
        choices=tuple(RECRUITMENTS),
        common=True,
    ),
    Setting(
        "survey_correlation",
        Kind("a name, or names by survey", "NAME"),
        "The correlation between ages of a survey's errors in one year. With ar, it falls with the gap in age.",
        Described("none"),
        choices=tuple(CORRELATIONS),
        common=True,
    ),
    Setting(
        "catch_correlation",
        NAME,
        "The correlation between ages of the catch's errors in one year.",
        Described("none"),
        choices=tuple(CORRELATIONS),
    ),
    Setting(
        "f_correlation",
        NAME,
        "The correlation between ages of the yearly changes in F. With parallel, selectivity hardly changes.",
        Described("ar"),
        choices=tuple(F_CORRELATIONS),
    ),
    Setting("shared_f_variance", _GROUPS, "The ages whose steps in F share a variance.", Described("all")),
    Setting("shared_n_variance", _GROUPS, "The ages that share a process variance.", Described("all but the recruits")),
    Setting("shared_catch_variance", _GROUPS, "The ages of the catch that share a variance.", Described("all")),
    Setting(
        "shared_survey_variance", _GROUPS_BY_SURVEY, "The ages of a survey that share a variance.", Described("all")
    ),
    Setting(
        "survey_plus_group",
        Kind("true or false, or those by survey", "BOOL"),
        "A survey's oldest age holds all older fish.",
        Described("if it is marked so, or reaches the catch's plus group"),
    ),
    Setting(
        "recruitment_breaks",
        Kind("years", "YEAR,YEAR", None, "join"),
        "With recruitment mean: the years after which a new mean starts.",
    ),
)
SETTINGS = (
    Setting(
        "surveys",
        FILES,
        "A Lowestoft tuning file, SAM's survey.dat, or a table of indices.",
        Described("the one among the catch files"),
        common=True,
    ),
    USE_SURVEYS,
    Setting(
        "configuration",
        FILE,
        "SAM's model.cfg, or none. Other settings override it, and fishsim convert sam writes one.",
        Described("the model.cfg in the catch's folder"),
        common=True,
    ),
    Setting("plus_group", FLAG, "The oldest age holds all older fish.", Described("true"), common=True),
    AGES,
    YEARS,
    MEAN_F_AGES,
    *STRUCTURE,
    *BIOLOGY,
    Setting(
        "diagnostics",
        FLAG,
        "Run every check: one-step-ahead residuals, 5 peels, leave-one-out, 10 restarts and 50 self-tests.",
        False,
        common=True,
    ),
    Setting("compare", FLAG, "Fit a short list of other structures too, and rank them by AIC.", False, common=True),
    RETROSPECTIVE._replace(default=Described("0")),
    Setting("one_step_ahead", FLAG, "Give each observation's one-step-ahead residual.", Described("false")),
    Setting("leave_one_out", FLAG, "Refit without each survey in turn.", Described("false")),
    Setting(
        "restarts",
        WHOLE,
        "Refit from this many sets of random starting values (a jitter analysis).",
        Described("0"),
        Range(0, 1000),
    ),
    Setting(
        "self_test", WHOLE, "Simulate this many sets of data from the fit, and refit.", Described("0"), Range(0, 10_000)
    ),
    Setting(
        "observation_weights",
        FILE,
        "A table of fleet, year, age and weight, or none. A cell's variance is divided by its weight.",
        Described("such a weights.csv in the catch's folder"),
    ),
    Setting(
        "start",
        FILE,
        "A table of name, index, value and fixed, or none. It sets parameters' starting values, or fixes them.",
        Described("such a start.csv in the catch's folder"),
    ),
    Setting("maxit", WHOLE, "The most steps that the search may take.", 200, Range(1, 10_000)),
    Setting("draws", WHOLE, "The saved stock has this many draws of the last year's N and F.", 1000, Range(0, 2000)),
    Setting(
        "average_years",
        WHOLE,
        "The saved stock's biology and selectivity are means of these last years.",
        3,
        Range(1),
        "years",
    ),
    SEED,
    CATCH,
    GROWTH,
    UNDER_REPORTING,
    LANDINGS,
    SUM_OF_PRODUCTS,
    TITLE,
    UNITS,
    *TABLE_SETTINGS,
    SUM_OVER,
)
# The tables that every result has.
TABLES = ("numbers", "fishing_mortality", "summary", "catch", "fit", "parameters", "residuals", "surveys")
