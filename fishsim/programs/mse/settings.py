"""The settings of `mse`."""

from fishsim import limits
from fishsim.models.assessment.methods import METHODS, cohort_methods
from fishsim.models.fitting.curve_weighting import CURVES
from fishsim.models.simulation.operating_model import LONGEST_LAG
from fishsim.models.simulation.rules import KINDS
from fishsim.models.simulation.rules.own import LIFT_LIMITS
from fishsim.models.simulation.rules.rule import Parameter
from fishsim.programs.common.curve_settings import WHAT_IT_GIVES
from fishsim.programs.common.environment.settings import BY_NAME, ENVIRONMENT, FIRST_YEAR, SCENARIO_SETTINGS
from fishsim.programs.common.error_model import CATCH_CV, DEVIATE_SETTINGS, REPLICATES, SIGMA
from fishsim.programs.common.rule_choice import CHOICE_OF_RULE, MAX_RISK, RISK_MEASURE
from fishsim.programs.common.sharing import SHARING_SETTINGS
from fishsim.programs.common.start_error import START_CV
from fishsim.readers.declarations import (
    CURVE,
    FILE,
    FLAG,
    MAPPING,
    NAME,
    NAMES,
    NUMBER,
    SEED,
    SPAN,
    WHOLE,
    Described,
    Kind,
    Setting,
)
from fishsim.readers.fields import NOT_NEGATIVE, PROPORTION, YEAR, Range
from fishsim.readers.stocks.stock import STOCK_SETTINGS

_SWEEP = Kind("numbers, or FIRST:LAST:STEP", "X,X", None, "join")
_BIOMASS_SWEEP = Kind("biomasses, or percentages of unfished", "B,B", None, "join")
_BIOMASS = Kind("a biomass, or a percentage of unfished", "B")
_SIZE = Range(0, 1e18)
_CV = Range(0, 5)
_CORRELATION = Range(above=-1, below=1)
MSY_OF = {
    "median_landings": "landings_p50",
    "mean_landings": "landings_mean",
    "median_catch": "catch_p50",
    "mean_catch": "catch_mean",
}


def _setting_for(parameter: Parameter) -> Setting:
    return Setting(
        parameter.name,
        _BIOMASS_SWEEP if parameter.is_biomass else _SWEEP,
        parameter.meaning,
        Described(parameter.default_words) if parameter.default_words else parameter.default,
        Range(0, parameter.most),
        parameter.unit,
        common=parameter.common,
    )


RULE_SETTINGS = (
    *(_setting_for(parameter) for kind in KINDS for parameter in kind.parameters),
    Setting(
        "age_at_recruitment",
        Kind("ages, or fleet", "AGE,AGE", None, "join"),
        "Fish every age from this one alike, and none below it; or keep the fleet's selectivity.",
        "fleet",
    ),
    Setting(
        "max_decrease",
        _SWEEP,
        "The share by which the catch may fall in a year. No limit holds below btrigger or the lower level.",
        Described("no limit"),
        PROPORTION,
    ),
    Setting(
        "max_increase", _SWEEP, "The share by which the catch may rise in a year.", Described("no limit"), Range(0, 1e6)
    ),
    Setting(
        "max_f",
        _SWEEP,
        "The cap on mean F. A quota that needs more is not all taken.",
        Described("5, or 20 for a two-step quota"),
        Range(above=0, most=100),
        "per year",
    ),
)
OWN_RULE_SETTINGS = (
    Setting(
        "rule",
        Kind("formulas", "FORMULA", None, "list"),
        "A rule of your own, such as 'F=0.45*MIN(1,SSB/70000)' or 'CATCH=...'.",
        common=True,
    ),
    Setting("rule_parameter", BY_NAME, "The values of a name in such a rule, to sweep, such as target=0.2:0.6:0.1."),
    _setting_for(LIFT_LIMITS),
)
BOOTSTRAP_SETTINGS = (
    Setting("curves", NAMES, "The curves that the bootstrap weighs.", list(CURVES), choices=(*CURVES, "segmented")),
    Setting("recruitment_years", SPAN, "The years of spawning whose pairs are fitted.", Described("all")),
)
FEEDBACK_SETTINGS = (
    Setting(
        "survey_cv",
        NUMBER,
        "With an assessment, or a rule that reads a survey: the standard deviation of each ln index.",
        Described("that of the real fit"),
        _CV,
    ),
    Setting(
        "catch_at_age_cv",
        NUMBER,
        "With an assessment: that of each ln catch at age.",
        Described("the fit's own, else that of recent years about year and age effects"),
        _CV,
    ),
    *(
        Setting(
            name, MAPPING, f"With an assessment: the controls of {name.upper()}, as in vpa.", Described("the stock's")
        )
        for name in cohort_methods()
    ),
)
SETTINGS = (
    Setting(
        "recruitment",
        CURVE,
        "A saved fit, a formula in SPOP, or bootstrap, which weighs three curves on the stock's own history.",
        "bootstrap",
        common=True,
    ),
    SIGMA,
    Setting(
        "rho",
        Kind("a number, or estimated", "X"),
        "The lag-1 correlation of the recruitment deviations.",
        Described("the fit's own, else 0"),
        _CORRELATION,
    ),
    Setting("blim", _BIOMASS, "The spawning biomass to stay above.", "20%", _SIZE, common=True),
    Setting("ices", FLAG, "Find ICES's reference points from the given blim.", False, common=True),
    *RULE_SETTINGS,
    *OWN_RULE_SETTINGS,
    Setting(
        "f_cv",
        NUMBER,
        "Advice error in F, which stands for the errors of assessment and forecast: its CV, as EqSim's Fcv.",
        Described("0, or 0.212 with ices"),
        _CV,
        common=True,
    ),
    Setting(
        "f_phi",
        NUMBER,
        "The autocorrelation of that error, as EqSim's Fphi.",
        Described("0, or 0.423 with ices"),
        _CORRELATION,
        common=True,
    ),
    Setting(
        "ssb_cv",
        NUMBER,
        (
            "The standard deviation of ln(spawning biomass seen / true). "
            "The ratio has a median of 1; for a two-step quota, a mean of 1."
        ),
        0.0,
        _CV,
    ),
    CATCH_CV,
    Setting(
        "assessment",
        NAME,
        "Full feedback: assess the simulated data each year by this method.",
        choices=tuple(METHODS),
        common=True,
    ),
    Setting(
        "assessment_lag",
        WHOLE,
        (
            "The rule sees the biomass of this many years before. "
            "With an assessment, these are the intermediate years of the forecast."
        ),
        Described("0, or 1 with an assessment"),
        Range(0, LONGEST_LAG),
        "years",
    ),
    MAX_RISK,
    RISK_MEASURE,
    *CHOICE_OF_RULE,
    REPLICATES,
    Setting(
        "start",
        NAME,
        "Start from today's numbers and report each year, or from each rule's steady state.",
        Described(
            "today if years or burn_in is under 100, or with an assessment, a rebuilding or a scenario that changes"
        ),
        choices=("today", "steady"),
        common=True,
    ),
    Setting(
        "years",
        WHOLE,
        "How many years to simulate.",
        Described("200; from today 20, or to the end of a file of scenarios"),
        Range(2, limits.YEARS),
        common=True,
    ),
    Setting(
        "burn_in",
        WHOLE,
        "Leave these first years out of the statistics.",
        Described("three quarters of them, or 0 from today"),
        NOT_NEGATIVE,
        "years",
    ),
    Setting(
        "biology",
        NAME,
        "Use the means of biology_years and selectivity_years, or draw one year of each every year.",
        Described("mean, or resampled with ices"),
        choices=("mean", "resampled"),
    ),
    FIRST_YEAR._replace(help="From today: the year of the numbers of a stock that names none."),
    START_CV,
    Setting(
        "survival_cv",
        NUMBER,
        "From today: the standard deviation of the process error in the true ln numbers, at each age after the first.",
        Described("that of a fit by sam, else 0"),
        _CV,
    ),
    Setting("short_term", WHOLE, "From today: the first years, which are summarised apart.", 5, Range(1), "years"),
    Setting("long_term", WHOLE, "From today: the last years, likewise.", Described("half of them"), Range(1), "years"),
    Setting(
        "first_catch",
        NUMBER,
        "From today: the catch that is already set for the first year.",
        Described("the rule's"),
        _SIZE,
    ),
    Setting(
        "previous_catch",
        NUMBER,
        "The catch from which the first year's change is limited.",
        Described("the stock's last, from today"),
        _SIZE,
    ),
    Setting(
        "rebuild_by",
        WHOLE,
        "Find the F that rebuilds the stock by this year, under the rule's other settings.",
        bounds=YEAR,
    ),
    Setting("rebuild_to", _BIOMASS, "The spawning biomass that counts as rebuilt.", Described("blim"), _SIZE),
    Setting("rebuild_chance", NUMBER, "The probability of being rebuilt in that year.", 0.5, Range(above=0, below=1)),
    Setting("bpa", _BIOMASS, "With ices: Bpa.", Described("1.4 blim"), _SIZE),
    Setting(
        "ssb_sigma",
        NUMBER,
        "With ices: the standard error of the latest ln SSB, which makes Bpa blim x exp(1.645 x this).",
        bounds=_CV,
    ),
    Setting("msy_of", NAME, "What Fmsy makes highest.", "median_landings", choices=tuple(MSY_OF)),
    *BOOTSTRAP_SETTINGS,
    Setting(
        "recruit_lag",
        WHOLE,
        "The years from spawning to the recruits' age.",
        Described("the curve's, else the first age"),
        Range(0, 100),
        "years",
    ),
    *WHAT_IT_GIVES,
    *DEVIATE_SETTINGS,
    ENVIRONMENT,
    *SCENARIO_SETTINGS,
    *FEEDBACK_SETTINGS,
    SEED,
    Setting(
        "trajectories",
        Kind("rules", "RULE,RULE", None, "join"),
        "Export the years of best, or of the rules with these numbers.",
    ),
    Setting("trajectory_replicates", WHOLE, "How many replicates to export.", 100, Range(1)),
    Setting(
        "replay",
        FILE,
        (
            "One replicate's logarithmic deviates, in place of random ones: "
            "the columns recruit_deviate, f_error and ssb_error, and perhaps parent_ssb."
        ),
    ),
    *SHARING_SETTINGS,
    *STOCK_SETTINGS,
)
TABLES = ("rules", "recruitment", "settings")  # which every result has
