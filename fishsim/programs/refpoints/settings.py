"""The settings of `refpoints`."""

from fishsim.programs.common.environment.settings import FIRST_YEAR
from fishsim.programs.common.stock_settings import STOCK_AND_CURVE
from fishsim.readers.declarations import MAPPING, NUMBERS, Described, Setting
from fishsim.readers.fields import Range

SETTINGS = (
    Setting(
        "spawner_percent",
        NUMBERS,
        "Find the F that leaves these shares of the unfished spawners per recruit.",
        [20.0, 30.0, 35.0, 40.0, 50.0],
        Range(above=0, below=100),
        "percent",
        common=True,
    ),
    Setting(
        "f",
        NUMBERS,
        "The values of F to tabulate.",
        Described("about 50, to beyond the reference points"),
        Range(0, 1000),
        "per year",
        common=True,
    ),
    *STOCK_AND_CURVE,
    FIRST_YEAR._replace(help="With an environment: the first year of the future.", default=Described("the stock's")),
    Setting("beverton_holt", MAPPING, "The constants of Beverton and Holt's model, in place of a stock."),
)
TABLES = ("reference_points", "curves")  # which every result has
