"""The settings of `quotae`. Those of a run or an age are the fields of its cards, in deck.py."""

from fishsim.programs.common.curve_settings import DETERMINISTIC_SETTINGS, WHAT_IT_GIVES
from fishsim.readers.declarations import CURVE, FILE, LIST, MAPPING, TEXT, Described, Setting

FOR_ANY_INPUT = (
    Setting(
        "recruitment",
        CURVE,
        "A published curve's name, a formula such as 'REC=0.88*SPOP*EXP(-2.5E-6*SPOP)', or a saved fit.",
        Described("the input's own, else ricker-transport"),
        common=True,
    ),
    *DETERMINISTIC_SETTINGS,
    *WHAT_IT_GIVES,
    Setting("title", TEXT, "A heading for the output.", Described("that of 1976")),
    Setting("units", TEXT, "The units of biomass, for the headings.", Described("thousands of pounds")),
)
SETTINGS = (
    *FOR_ANY_INPUT,
    Setting("ages", LIST, "The ages, each with the fields of its card."),
    Setting("stock", FILE, "A stock that vpa saved, in place of ages. INPUT may be this itself."),
    Setting("runs", LIST, "The runs, each with the fields of its cards. A later run keeps what the first one sets."),
    Setting("environment", MAPPING, "The annual and prorated series that the curve reads."),
    Setting(
        "yearling_maturity",
        MAPPING,
        "The maximum and decline of maturity at age 1, where it falls with total biomass.",
        Described("the bulletin's"),
    ),
)
TABLES = ("runs", "policies")  # which every result has
