"""The settings of `risk`, which has those of `quotae` too."""

from fishsim.programs.common.curve_settings import DETERMINISTIC_SETTINGS
from fishsim.programs.common.environment.settings import ENVIRONMENT, SCENARIO_SETTINGS
from fishsim.programs.common.error_model import CATCH_CV, DEVIATE_SETTINGS, REPLICATES, SIGMA
from fishsim.programs.common.rule_choice import CHOICE_OF_RULE, MAX_RISK, RISK_MEASURE, RISK_MEASURES
from fishsim.programs.common.sharing import SHARING_SETTINGS
from fishsim.programs.quotae.settings import SETTINGS as QUOTAE_SETTINGS
from fishsim.programs.quotae.yaml_form import RUN_FIELDS
from fishsim.readers.declarations import FILE, NUMBER, NUMBERS, SEED, WHOLE, Described, Kind, Setting
from fishsim.readers.fields import NOT_NEGATIVE, Range

MEASURES = {name: {"prob1": "risk_per_year", "prob2": "risk_ever"}.get(own, own) for name, own in RISK_MEASURES.items()}
_CV = Range(0, 5)
_OF_THE_RUN = Described("each run's own")
_FIELDS = {field.name: field for field in RUN_FIELDS}


def _for_every_run(name: str, kind: Kind, text: str, unit: str = "") -> Setting:
    return Setting(name, kind, text, _OF_THE_RUN, _FIELDS[name].bounds, unit)


SWEPT = (
    _for_every_run(
        "lower_quota_level",
        NUMBERS,
        "Lower quota levels to sweep. Swept alone, they take the upper level up with them.",
        "biomass",
    ),
    _for_every_run(
        "upper_quota_level",
        NUMBERS,
        "Upper quota levels to sweep. Combinations whose levels cross are left out.",
        "biomass",
    ),
    _for_every_run("lower_quota_proportion", NUMBERS, "Lower quota proportions to sweep."),
)
OVERRIDES = (
    _for_every_run("years", WHOLE, "The years in every run."),
    _for_every_run("maximum_recruitment", NUMBER, "The cap on recruitment, RMAX.", "biomass"),
    _for_every_run("first_quota_proportion", NUMBER, "The first upper quota proportion."),
    _for_every_run("quota_proportion_step", NUMBER, "The step between upper quota proportions."),
    _for_every_run("quota_proportion_count", WHOLE, "How many upper quota proportions to try."),
)
SETTINGS = (
    *QUOTAE_SETTINGS[:1],
    SIGMA,
    Setting(
        "rho",
        NUMBER,
        "The lag-1 correlation of the recruitment deviations.",
        Described("a saved fit's, else 0"),
        Range(above=-1, below=1),
        common=True,
    ),
    Setting(
        "limit",
        Kind("a biomass or a percentage", "B"),
        "The spawning biomass to stay above, or a percentage of its long-run mean when run 1 is not fished.",
        "20%",
        Range(0, 1e30),
        common=True,
    ),
    MAX_RISK,
    REPLICATES,
    Setting("burn_in", WHOLE, "Leave these first years out of the statistics.", 0, NOT_NEGATIVE, "years", common=True),
    Setting(
        "assessment_cv",
        NUMBER,
        "Lognormal error, of mean 1, in the biomass that sets the quota.",
        0.0,
        _CV,
        common=True,
    ),
    CATCH_CV,
    RISK_MEASURE,
    *CHOICE_OF_RULE,
    Setting(
        "assessment_lag",
        WHOLE,
        "The quota is set from the biomass of this many years before.",
        0,
        Range(0, 20),
        "years",
    ),
    *SWEPT,
    *OVERRIDES,
    *DEVIATE_SETTINGS,
    SEED,
    Setting(
        "trajectories",
        Kind("policies", "POLICY", None, "list"),
        "Export the years of best, or of [RUN:]AGE:PROPORTION.",
    ),
    Setting("trajectory_replicates", WHOLE, "How many replicates to export.", 100, Range(1)),
    *SHARING_SETTINGS,
    Setting("deck", FILE, "A QUOTAE deck or YAML file. INPUT may be this itself."),
    ENVIRONMENT._replace(default=Described("the deck's own series, else those that a saved curve keeps")),
    *SCENARIO_SETTINGS,
    *(one for one in QUOTAE_SETTINGS[1:] if one not in DETERMINISTIC_SETTINGS and one.name != ENVIRONMENT.name),
)
TABLES = ("policies", "runs", "settings")  # which every result has
