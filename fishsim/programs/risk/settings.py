"""The settings of `risk`, which has those of `quotae` too."""

from fishsim import limits
from fishsim.programs.quotae.settings import SETTINGS as QUOTAE_SETTINGS
from fishsim.programs.quotae.yaml_form import RUN_FIELDS
from fishsim.readers.declarations import FILE, FLAG, NAME, NUMBER, NUMBERS, SEED, WHOLE, Described, Kind, Setting
from fishsim.readers.fields import NOT_NEGATIVE, PROPORTION, Range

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
    Setting(
        "sigma",
        NUMBER,
        "The stationary standard deviation of ln recruitment about the curve.",
        Described("a saved fit's"),
        Range(0, 5),
        common=True,
    ),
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
        "The spawning biomass to stay above, or a percentage of its mean when run 1 is not fished.",
        "20%",
        Range(0, 1e30),
        common=True,
    ),
    Setting(
        "max_risk",
        NUMBER,
        "Name the best rule within this risk, and confirm it on fresh histories.",
        bounds=PROPORTION,
        common=True,
    ),
    Setting("replicates", WHOLE, "How many random histories to simulate.", 1000, Range(1), common=True),
    Setting("burn_in", WHOLE, "Leave these first years out of the statistics.", 0, NOT_NEGATIVE, "years", common=True),
    Setting(
        "assessment_cv",
        NUMBER,
        "Lognormal error, of mean 1, in the biomass that sets the quota.",
        0.0,
        _CV,
        common=True,
    ),
    Setting("catch_cv", NUMBER, "Lognormal error, of mean 1, in the catch that is taken.", 0.0, _CV),
    Setting(
        "risk_measure",
        NAME,
        "Whether max_risk is a share of years, or of histories that ever pass the limit.",
        "per_year",
        choices=("per_year", "ever"),
    ),
    *SWEPT,
    *OVERRIDES,
    Setting(
        "deviates",
        NAME,
        "Draw lognormal deviations, a saved fit's residuals, or the observed years of the curve's series.",
        "lognormal",
        choices=("lognormal", "residuals", "environment"),
    ),
    Setting(
        "block",
        WHOLE,
        "Residuals and observed years are drawn in runs of this length, which wrap round.",
        5,
        Range(1, limits.YEARS),
        "years",
    ),
    Setting(
        "parameter_draws",
        FLAG,
        "Give each history one of a saved fit's bootstrap draws.",
        Described("if it has them, and sigma is above 0"),
    ),
    SEED,
    Setting(
        "trajectories",
        Kind("policies", "POLICY", None, "list"),
        "Export the years of best, or of [RUN:]AGE:PROPORTION.",
    ),
    Setting("trajectory_replicates", WHOLE, "How many histories to export.", 100, Range(1)),
    Setting(
        "workers", WHOLE, "Local processes.", Described("on Linux, every core for a large job; else 1"), Range(1, 256)
    ),
    Setting("chunk_size", WHOLE, "Policies in a worker's task, rounded up to whole blocks.", bounds=Range(1)),
    # Never from a file, which could then send work anywhere.
    Setting(
        "scheduler",
        Kind("an address", "ADDRESS"),
        "Send the work to this Dask scheduler. It is never read from YAML.",
        in_files=False,
    ),
    Setting("deck", FILE, "A QUOTAE deck or YAML file. INPUT may be this itself."),
    *QUOTAE_SETTINGS[1:],
)
