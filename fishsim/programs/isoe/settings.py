"""The settings of `isoe`. Those of a run are the fields of its cards, in deck.py."""

from fishsim.readers.declarations import FLAG, LIST, TEXT, Described, Setting

SETTINGS = (
    Setting("units", TEXT, "The units of weight, for the headings.", Described("those of 1976")),
    Setting("runs", LIST, "The runs, each with the fields of its cards."),
    Setting("punch", FLAG, "Whether the result has cards to punch.", True, is_option=False),
)
TABLES = ("growth", "per_recruit", "unfished")  # which every result has
