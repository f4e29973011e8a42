"""The settings of `bmdp3r`. Those of a problem are the sentences of its deck."""

from fishsim.readers.declarations import LIST, WHOLE, Described, Kind, Setting
from fishsim.readers.fields import Range

SETTINGS = (
    Setting(
        "function",
        Kind("a number or a formula", "FORMULA"),
        "A function's number, or a formula such as 'F=P(1)*(1-EXP(-P(2)*X(1)))'.",
        Described("each problem's own"),
        common=True,
    ),
    Setting("problem", WHOLE, "Solve only this problem of the deck.", Described("all"), Range(1), common=True),
    Setting("problems", LIST, "In YAML, the list of regressions to fit."),
)
TABLES = ("estimates", "fits", "correlations", "variables", "iterations", "cases")  # which every result has
